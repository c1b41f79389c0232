"""Equations with a sum over all earlier terms."""

from __future__ import annotations

from sympy import Expr, S

from ...algebra.names import as_typed
from ...algebra.singularities import poles
from ...checking.check import check
from ...checking.linear import exceptions
from ...problems.history import HistoryTerms
from ...problems.linear import has_history
from ...problems.problem import Problem
from ...problems.recurrence import Recurrence, past
from ...problems.stepping import Contradiction
from ...solutions.answer import NO_SOLUTION, Answer, Step
from ...writing.initial_terms import with_exceptions
from ..base import ClassicSolver
from ..from_terms import FIRST_TERMS, Tail, solve_from_terms
from .convolutions import convolution_recurrence, convolution_start, solve_convolution
from .elimination import Groups, eliminate, separated
from .sums import HistorySum, split_sums
from .two_indices import solve_two_indices


class HistorySolver(ClassicSolver):
    """The hint ``history``."""

    priority = 65
    accepts = "one equation with a Sum over earlier terms"

    def matches(self, problem: Problem) -> bool:
        single = len(problem.equations) == len(problem.unknowns) == 1
        return single and has_history(problem)

    def answer(self, problem: Problem, close: bool = True) -> Answer:
        if len(problem.unknowns[0].args) > 1:
            return solve_two_indices(problem, close)
        try:
            terms = HistoryTerms(problem)
            tail = _solve(problem, terms, close)
            n, start = terms.n, max(terms.start, tail.start)
            stop = start + terms.reach + 1
            values = {k: terms(k) for k in range(terms.lowest, max(stop, tail.start))}
        except Contradiction:
            return NO_SOLUTION
        early = {k: value for k, value in values.items() if k < tail.start}
        listed, y = exceptions(tail.formula, n, early), terms.function
        solution = {
            y(n): with_exceptions(tail.formula, n, listed, terms.lowest, S.Zero)
        }
        check([terms.equation], solution, start, {y(k): v for k, v in values.items()})
        typed = problem.unknowns[0].args[0]
        formula = with_exceptions(
            as_typed(tail.formula, n, typed), typed, listed, terms.lowest, S.Zero
        )
        return Answer((formula,), (*tail.steps, FIRST_TERMS), S(terms.lowest))


def _solve(problem: Problem, terms: HistoryTerms, close: bool) -> Tail:
    n = terms.n
    form, sums = split_sums(terms.equation, terms.function, n)
    groups = separated(sums, n)
    if groups is None:
        start = convolution_start(sums, terms)
        return solve_convolution(
            problem, form, sums, n, terms.lowest, start, terms, close
        )
    recurrence, rhs, start, multipliers = _eliminated(terms, form, sums, groups)
    tail = solve_from_terms(problem, recurrence, rhs, start, terms, close)
    step = Step(
        "The sums cancel when the equations at n, n + 1, ... are added with "
        "these multipliers.",
        lambda: multipliers,
    )
    return Tail(tail.formula, tail.start, [step, *tail.steps])


def _eliminated(
    terms: HistoryTerms, form: dict[Expr, Expr], sums: list[HistorySum], groups: Groups
) -> tuple[Recurrence, Expr, int, list[Expr]]:
    """Return the recurrence, its right side and first index, and the multipliers."""
    n = terms.n
    recurrence, rhs, low, multipliers = eliminate(form, groups, terms.function, n)
    # From here on no sum has its limits reversed.
    start = max([terms.start, *(s.lower - s.reach - 1 for s in sums)])
    start = past(
        {k for e in [*multipliers, *groups.values()] for k in poles(e, n, start)}, start
    )
    return recurrence, rhs, max(start + low, terms.lowest), multipliers


def finite_recurrence(terms: HistoryTerms) -> tuple[Recurrence, Expr, int] | None:
    """Return a recurrence of the terms, its right side, and where it starts."""
    try:
        form, sums = split_sums(terms.equation, terms.function, terms.n)
        if (groups := separated(sums, terms.n)) is not None:
            recurrence, rhs, start, _ = _eliminated(terms, form, sums, groups)
        elif found := convolution_recurrence(form, sums, terms):
            (recurrence, start), rhs = found, S.Zero
        else:
            return None
        blocked = recurrence.blocked(start) | poles(rhs, terms.n, start)
    except NotImplementedError:
        return None
    return recurrence, rhs, past(blocked, max(start, terms.lowest))
