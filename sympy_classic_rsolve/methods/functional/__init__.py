"""Functional equations and divide and conquer, by Laplace's substitution."""

from __future__ import annotations

import warnings
from dataclasses import replace

from sympy import Add, Expr, Product, S, cancel

from ...checking.spare_values import agreement
from ...checking.substitution import check_by_substitution
from ...problems.linear import has_history, integer_shifts, with_given_terms
from ...problems.problem import Problem, is_single_sequence, terms_of
from ...solutions.answer import NO_SOLUTION, Answer, Step
from ..base import ClassicSolver
from ..floors import solve_rounded
from .along_orbit import OrbitEquation
from .arguments import Arguments, read_arguments, without_rounding
from .finite_groups import finite_group, solve_on_group
from .general import SAMPLES, arbitrary_functions, general_solution
from .given_values import solve_with_values
from .orbits import find_orbit
from .telescoping import rational_factor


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
        if answer := solve_rounded(problem, close):
            return answer
        exact = without_rounding(problem)
        answer = _solve(problem, exact, close)
        if close and any(formula.has(Product) for formula in answer.formulas):
            answer = _without_product(problem, exact) or answer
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
    return (
        solve_with_values(equation)
        if problem.init
        else general_solution(equation, exact)
    )


def _without_product(problem: Problem, exact: Expr) -> Answer | None:
    """Take out a rational factor that leaves the equation constant coefficients."""
    (unknown,), (x,) = problem.unknowns, problem.unknowns[0].args
    arguments = read_arguments(problem, exact)
    if (factor := rational_factor(arguments)) is None:
        return None
    sizes = {term: factor.subs(arguments.t, term.args[0]) for term in problem.init}
    if any(size == 0 or size is S.ComplexInfinity for size in sizes.values()):
        return None
    t, terms, maps = arguments.t, arguments.terms, arguments.maps
    lead = arguments.expr.diff(terms[1]) * factor.subs(t, maps[1])
    parts = [
        cancel(arguments.expr.diff(term) * factor.subs(t, step) / lead)
        * unknown.func(step)
        for term, step in zip(terms, maps)
    ]
    rhs = arguments.expr.xreplace(dict.fromkeys(terms, S.Zero)) / lead
    reduced = Add(*parts, rhs.factor()).xreplace({t: x})
    given = tuple((term, v / sizes[term]) for term, v in problem.init.items())
    inner = replace(problem, equations=(reduced,), _conditions=given)
    try:
        answer = _solve(inner, reduced, True)
    except NotImplementedError:
        return None
    factor = factor.xreplace({t: x})
    step = Step("Divide the unknown by this factor.", lambda: factor)
    formulas = tuple(factor * formula for formula in answer.formulas)
    return replace(answer, formulas=formulas, steps=(step, *answer.steps))


def _on_group(
    problem: Problem, exact: Expr, arguments: Arguments, group: list[Expr]
) -> Answer:
    (unknown,) = problem.unknowns
    arbitrary = next(arbitrary_functions(problem))
    t = arguments.t
    solution = solve_on_group(*arguments, group, arbitrary)
    if solution is None:
        return NO_SOLUTION
    formula = solution.xreplace({t: unknown.args[0]})
    check_by_substitution([exact], {unknown: formula}, SAMPLES)
    if problem.init and formula.has(arbitrary):
        raise NotImplementedError("given values cannot fix an arbitrary function")
    if (assumed := agreement(unknown, formula, problem.init)) is None:
        return NO_SOLUTION
    step = Step(
        "The maps return to their start. The equation at each of these arguments gives"
        " a linear system, whose solution holds wherever it is finite.",
        lambda: [element.xreplace({t: unknown.args[0]}).factor() for element in group],
    )
    return Answer((formula,), (step,), assumed=assumed)
