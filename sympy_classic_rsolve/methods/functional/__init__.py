"""Functional equations and divide and conquer, by Laplace's substitution."""

from __future__ import annotations

import warnings

from sympy import Expr

from ...checking.substitution import check_by_substitution, satisfies
from ...problems.linear import has_history, integer_shifts, with_given_terms
from ...problems.problem import Problem, is_single_sequence, terms_of
from ...solutions.answer import NO_SOLUTION, Answer, Step
from ..base import ClassicSolver
from .along_orbit import OrbitEquation
from .arguments import Arguments, read_arguments, without_rounding
from .finite_groups import finite_group, solve_on_group
from .general import SAMPLES, arbitrary_functions, general_solution
from .given_values import solve_with_values
from .orbits import find_orbit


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
    return (
        solve_with_values(equation)
        if problem.init
        else general_solution(equation, exact)
    )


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
    if not satisfies([], {unknown: formula}, [], problem.init):
        return NO_SOLUTION
    step = Step(
        "The maps return to their start. The equation at each of these arguments gives"
        " a linear system, whose solution holds wherever it is finite.",
        lambda: [element.xreplace({t: unknown.args[0]}).factor() for element in group],
    )
    return Answer((formula,), (step,))
