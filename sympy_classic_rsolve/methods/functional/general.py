"""The general solution, off the orbit too, with constants or periodic functions."""

from __future__ import annotations

from collections.abc import Iterator

from sympy import (
    Basic,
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

from ...algebra.names import numbered_names
from ...checking.substitution import check_by_substitution, satisfies
from ...problems.problem import Problem, taken_names
from ...solutions.answer import Answer, Step
from .along_orbit import NEEDS_INTEGERS, OrbitEquation, textbook_form
from .both_ways import carried_back

SAMPLES = [(Rational(23, 2),), (Rational(37, 3),), (Rational(101, 7),)]
_ALL_ROUND = [*SAMPLES, *((-x,) for (x,) in SAMPLES)]
# More steps than any chance agreement has lasted.
_STEPS_CHECKED = 3
# A place between two whole steps.
_BETWEEN = Rational(3, 7)
_BRANCHES = "the solution along the orbit does not carry over, for its branches"


def general_solution(equation: OrbitEquation, exact: Expr) -> Answer:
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
            c: f(frac(place)) for c, f in zip(constants, arbitrary_functions(problem))
        }
    else:
        periodic = {}
    between = [
        (equation.argument(start, first + equation.order + k + _BETWEEN),)
        for k in range(_STEPS_CHECKED)
    ]
    assumed: tuple[Basic, ...] = ()
    domain = "where each logarithm of a product is the sum of the logarithms"
    if orbit.is_spiral:
        domain = "wherever it is finite"
        if inner.has(Sum, Product, *NEEDS_INTEGERS) or not satisfies(
            [exact], {unknown: formula}, _ALL_ROUND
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
        satisfies([exact], {unknown: formula}, points) for points in (SAMPLES, between)
    ):
        # Count whole steps from the point of the orbit that lies in the first period.
        phase = Dummy("phase", real=True)
        answer = equation.solve(start, {}, phase)
        formula = equation.in_argument(
            answer.formulas[0], start, floor(place)
        ).xreplace({phase: frac(place)})
        if not satisfies([equation.in_t(unknown.func)], {unknown: formula}, between):
            raise NotImplementedError(_BRANCHES)
        formula, assumed = carried_back(equation, formula, start, _BETWEEN)
    step = Step(
        f"Write z' in terms of the argument. The answer holds {domain}.",
        lambda: Eq(Symbol("z'"), place, evaluate=False),
    )
    return Answer(
        (formula.xreplace(periodic),),
        (*answer.steps, step),
        equation.argument(start, first),
        (*answer.assumed, *assumed),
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
        (orbit.coordinate.inverse(orbit.centre + far * w),) for (w,) in _ALL_ROUND
    ]
    (unknown,) = equation.problem.unknowns
    if not satisfies([equation.in_t(unknown.func)], {unknown: formula}, points):
        raise NotImplementedError(_BRANCHES)
    return answer, formula


def arbitrary_functions(problem: Problem) -> Iterator[type[Expr]]:
    return map(Function, numbered_names("F", taken_names(problem)))
