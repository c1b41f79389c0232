"""Functional equations and divide and conquer, by Laplace's substitution."""

from __future__ import annotations

import warnings
from collections.abc import Iterator

from sympy import (
    Dummy,
    Eq,
    Expr,
    Function,
    Product,
    Rational,
    Sum,
    Symbol,
    floor,
    frac,
)

from ...equations.linear import has_history, integer_shifts, with_given_terms
from ...equations.problem import Problem, is_single_sequence, taken_names, terms_of
from ...expressions.names import numbered_names
from ...functions.finite import FiniteProduct, FiniteSum
from ...solutions.answer import NO_SOLUTION, Answer, Step
from ...solutions.substitution import check_by_substitution, satisfies
from ..base import ClassicSolver
from .along_orbit import NEEDS_INTEGERS, OrbitEquation, textbook_form
from .arguments import Arguments, read_arguments, without_rounding
from .finite_groups import finite_group, solve_on_group
from .given_values import solve_with_values
from .orbits import find_orbit

_SAMPLES = [(Rational(23, 2),), (Rational(37, 3),), (Rational(101, 7),)]
_SAMPLES_ALL_ROUND = [*_SAMPLES, *((-x,) for (x,) in _SAMPLES)]
_STEPS_CHECKED = 3
_BRANCHES = "the solution along the orbit does not carry over, for its branches"


class FunctionalSolver(ClassicSolver):
    """The hint ``functional``."""

    priority = 70
    accepts = "one equation between the unknown at arguments such as x, 2*x or sqrt(x)"

    def matches(self, problem: Problem) -> bool:
        if not is_single_sequence(problem) or has_history(problem):
            return False
        (unknown,) = problem.unknowns
        terms = [t for t in terms_of(problem, unknown) if t not in problem.init]
        if not all(
            t.has(*unknown.args) and not t.args[0].has(unknown.func) for t in terms
        ):
            return False
        fractional = any(
            t.args[0].is_integer is False for t in (unknown, *problem.init)
        )
        return (
            problem.options["periodic"] or fractional or integer_shifts(problem) is None
        )

    def answer(self, problem: Problem, close: bool = True) -> Answer:
        if problem.options["periodic"] and problem.init:
            raise ValueError(
                "periodic=True gives the whole solution, and takes no given values"
            )
        exact = without_rounding(problem)
        answer = _solve(problem, exact, close)
        if exact != with_given_terms(problem)[0]:
            warnings.warn(
                "floor and ceiling were dropped: the answer holds at the "
                "indices where they"
                " are exact, such as the powers of 2. nth_term gives the others.",
                UserWarning,
                stacklevel=2,
            )
        return answer


def _solve(problem: Problem, exact: Expr, close: bool) -> Answer:
    arguments = read_arguments(problem, exact)
    if group := finite_group(arguments.maps, arguments.t):
        return _on_group(problem, exact, arguments, group)
    equation = OrbitEquation(
        problem,
        *arguments,
        find_orbit(arguments.maps, arguments.t, problem._inward),
        close,
    )
    return solve_with_values(equation) if problem.init else _general(equation, exact)


def _arbitrary_functions(problem: Problem) -> Iterator[type[Expr]]:
    return map(Function, numbered_names("F", taken_names(problem)))


def _on_group(
    problem: Problem, exact: Expr, arguments: Arguments, group: list[Expr]
) -> Answer:
    (unknown,), arbitrary, t = (
        problem.unknowns,
        next(_arbitrary_functions(problem)),
        arguments.t,
    )
    solution = solve_on_group(*arguments, group, arbitrary)
    if solution is None:
        return NO_SOLUTION
    formula = solution.xreplace({t: unknown.args[0]})
    check_by_substitution([exact], {unknown: formula}, _SAMPLES)
    if problem.init and formula.has(arbitrary):
        raise NotImplementedError("given values cannot fix an arbitrary function")
    if not satisfies([], {unknown: formula}, [], problem.init):
        return NO_SOLUTION
    step = Step(
        "The maps return to their start. The equation at each of these arguments gives"
        " a linear system, whose solution holds wherever it is finite.",
        lambda: [element.xreplace({t: unknown.args[0]}).factor() for element in group],
    )
    return Answer((formula,), (step,))


def _both_ways(formula: Expr) -> Expr:
    """Use SymPy's own sums, whose reversed limits carry on below the first period."""
    ranges = formula.atoms(FiniteSum, FiniteProduct)
    if any(r.function.has(Sum, Product) for r in ranges):
        return formula
    return formula.xreplace(
        {r: (Sum if isinstance(r, Sum) else Product)(*r.args) for r in ranges}
    )


def _from_any_start(equation: OrbitEquation) -> tuple[Answer, Expr]:
    """Count whole steps from the point of the orbit that lies in the first turn."""
    orbit, x, start = equation.orbit, equation.x, Dummy("start")
    answer = equation.solve(start, {})
    steps = floor(orbit.place(x, orbit.default_start))
    back = (
        orbit.centre + (orbit.coordinate.forward(x) - orbit.centre) / orbit.scale**steps
    )
    formula = equation.in_argument(answer.formulas[0], start, steps).xreplace(
        {start: back}
    )
    far = orbit.scale ** (int(answer.valid_from) + equation.order)
    points = [
        (orbit.coordinate.inverse(orbit.centre + far * w),)
        for (w,) in _SAMPLES_ALL_ROUND
    ]
    (unknown,) = equation.problem.unknowns
    if not satisfies([equation.in_t(unknown.func)], {unknown: formula}, points):
        raise NotImplementedError(_BRANCHES)
    return answer, formula


def _general(equation: OrbitEquation, exact: Expr) -> Answer:
    problem, orbit, x = equation.problem, equation.orbit, equation.x
    (unknown,), start = problem.unknowns, orbit.default_start
    place = orbit.place(x, start)
    answer = equation.solve(start, {})
    (inner,) = answer.formulas
    first = int(answer.valid_from)
    formula = textbook_form(equation.in_argument(inner, start), x)
    constants = [
        c
        for c in sorted(inner.free_symbols, key=str)
        if c.name not in taken_names(problem) and not c.is_Dummy
    ]
    if problem.options["periodic"]:
        periodic = {
            c: f(frac(place)) for c, f in zip(constants, _arbitrary_functions(problem))
        }
    else:
        periodic = {}
    between = [
        (equation.argument(start, first + equation.order + k + Rational(3, 7)),)
        for k in range(_STEPS_CHECKED)
    ]
    domain = "where each logarithm of a product is the sum of the logarithms"
    if orbit.is_spiral:
        domain = "wherever it is finite"
        if inner.has(Sum, Product, *NEEDS_INTEGERS) or not satisfies(
            [exact], {unknown: formula}, _SAMPLES_ALL_ROUND
        ):
            answer, formula = _from_any_start(equation)
            domain = f"from z' = {first} on"
    elif x.is_integer and not periodic and inner.has(Sum, Product, *NEEDS_INTEGERS):
        points = [
            (equation.argument(start, first + equation.order + k),)
            for k in range(_STEPS_CHECKED)
        ]
        check_by_substitution([equation.in_t(unknown.func)], {unknown: formula}, points)
        domain = "on the orbit"
    elif inner.has(Sum, Product, *NEEDS_INTEGERS) or not any(
        satisfies([exact], {unknown: formula}, points) for points in (_SAMPLES, between)
    ):
        # Count whole steps from the point of the orbit that lies in the first period.
        phase = Dummy("phase", real=True)
        answer = equation.solve(start, {}, phase)
        formula = equation.in_argument(
            answer.formulas[0], start, floor(place)
        ).xreplace({phase: frac(place)})
        if not satisfies([equation.in_t(unknown.func)], {unknown: formula}, between):
            raise NotImplementedError(_BRANCHES)
        formula = _both_ways(formula)
    step = Step(
        f"Write z' in terms of the argument. The answer holds {domain}.",
        lambda: Eq(Symbol("z'"), place, evaluate=False),
    )
    return Answer(
        (formula.xreplace(periodic),),
        (*answer.steps, step),
        equation.argument(start, first),
        answer.assumed,
    )
