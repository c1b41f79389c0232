"""Hand the terms of a problem to the search for a single sum."""

from __future__ import annotations

from collections.abc import Sequence
from dataclasses import replace
from functools import lru_cache

from sympy import Add, Expr, S, Symbol

from ...algebra.closure import Holonomic, NoValue, of_source
from ...algebra.fields import rational_functions
from ...algebra.rational_functions import clear_denominators
from ...algebra.terms import value_at
from ...algebra.zero import has_switches
from ...problems.initial_terms import step_initial_terms
from ...problems.linear import LinearProblem, read_linear
from ...problems.problem import Problem
from ...problems.recurrence import Recurrence
from ...solutions.answer import Step
from ...solutions.space import SolutionSpace
from ...summation.definite.formulas import holonomic
from .single_sums import SingleSum, single_sum

# The sums of the family have smaller recurrences than this.
_MAX_ORDER, _MAX_DEGREE = 12, 24
# Stepping back to the first term of a sum, and forward past singular indices.
_MAX_STEPS_BACK, _MAX_START = 6, 40


class SumSpace(SolutionSpace):
    """Stands for the one solution with the given values."""

    def __init__(self, recurrence: Recurrence, found: SingleSum, start: int):
        self.recurrence, self._formula = recurrence, found.formula
        self.start = max(start, found.start)
        self.steps = [
            Step(
                "The first terms suggest a single sum for the general term. Creative"
                " telescoping proves that it satisfies the equation.",
                lambda: found.formula,
            )
        ]

    def with_initial_values(self, rhs: Expr, initial: Sequence[Expr], at: int) -> Expr:
        return self._formula

    def general(self, rhs: Expr, constants: Sequence[Expr]) -> Expr:
        raise NotImplementedError("a single sum is no general solution")


def searched_space(problem: Problem) -> SumSpace | None:
    """Return the solution as a single sum, if the search finds and proves one."""
    linear = read_linear(problem)
    if linear is None or not _is_worth_a_search(linear):
        return None
    recurrence, start = linear.recurrence, linear.determined_from
    opening = step_initial_terms(
        linear, max(start + recurrence.order, max(linear.values) + 1)
    )
    if opening is None or opening.free:
        return None
    values = tuple(opening.values[k] for k in range(start, start + recurrence.order))
    if not all(value.is_Rational for value in values):
        return None
    early = tuple(opening.values[k] for k in range(linear.first, start))
    found = _search(
        recurrence.coefficients,
        linear.rhs,
        recurrence.index,
        early + values,
        linear.first,
    )
    return found and SumSpace(recurrence.monic, found, start)


def _is_worth_a_search(linear: LinearProblem) -> bool:
    recurrence = linear.recurrence
    entries = (*recurrence.coefficients, linear.rhs)
    return (
        2 <= recurrence.order <= _MAX_ORDER
        and len(linear.values) >= recurrence.order
        and not (linear.constraints or has_switches(linear.rhs))
        and max(map(abs, (*linear.values, linear.determined_from))) <= _MAX_START
        and all(entry.free_symbols <= {recurrence.index} for entry in entries)
        and recurrence.is_rational
        and not recurrence.monic.is_constant
    )


# The default asks whether there is a sum, and then for the answer.
@lru_cache(maxsize=8)
def _search(
    coefficients: Sequence[Expr],
    rhs: Expr,
    n: Symbol,
    values: Sequence[Expr],
    first: int,
) -> SingleSum | None:
    *polys, scale = clear_denominators(rational_functions([*coefficients, S.One], n))
    if not scale.ring.domain.is_QQ or max(p.degree() for p in polys) > _MAX_DEGREE:
        return None
    order, known = len(polys) - 1, dict(enumerate(values, first))
    start, row = first + len(values) - order, [poly.as_expr() for poly in polys]
    source = rhs * scale.as_expr()

    def solved(index: int, place: int) -> Expr:
        """Solve the equation at an index for one of its terms."""
        weights = [value_at(weight, n, index) for weight in row]
        others = (w * known[index + i] for i, w in enumerate(weights) if i != place)
        return (value_at(source, n, index) - Add(*others)) / weights[place]

    def term(index: int) -> Expr:
        for k in range(max(known) + 1, index + 1):
            known[k] = solved(k - order, order)
        if not known[index].is_Rational:
            raise NoValue
        return known[index]

    while min(known) > max(first - _MAX_STEPS_BACK, min(first, 0)):
        if not (earlier := solved(min(known) - 1, 0)).is_Rational:
            break
        if not earlier.is_Integer and all(value.is_Integer for value in values):
            # This is a limit, where a sum of whole numbers has binomial(-1, 0).
            known[min(known) - 1] = S.One
            break
        known[min(known) - 1] = earlier
    try:
        image = holonomic(source, n).relation
        relation = of_source(replace(image, start=max(image.start, start)), polys)
        sequence = Holonomic(relation, term).lowered().stepped()
        if sequence.relation.order < 2 or not sequence.relation.ring.domain.is_QQ:
            return None
        return single_sum(sequence, min(known), first, n)
    except NotImplementedError:
        return None
