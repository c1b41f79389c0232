"""Given values often satisfy a right factor of the operator, which is easier."""

from __future__ import annotations

from dataclasses import replace

from sympy import Add, S

from ..algebra.fields import ExactField, is_rational_in
from ..algebra.guessing import least_relation
from ..algebra.rational_functions import RationalFunction, clear_denominators
from ..algebra.relations import Relation
from ..algebra.tidying import factored
from ..problems.initial_terms import step_initial_terms
from ..problems.linear import LinearProblem, read_linear
from ..problems.problem import Problem, derived

# At order two, Laplace's method finds the factor anyway.
_LEAST_ORDER = 3
# Past these the terms modulo a prime, or the proof by division, take seconds.
_MAX_ORDER, _MAX_PARAMETERS = 24, 2


def minimal_problem(problem: Problem) -> Problem | None:
    """Return a problem of lower order that is proved to have the same solution."""
    linear = read_linear(problem)
    if linear is None or not _is_worth_a_search(linear) or problem.options["known"]:
        return None
    recurrence, first, start = linear.recurrence, linear.first, linear.determined_from
    n, stop = recurrence.index, start + recurrence.order
    opening = step_initial_terms(linear, stop)
    if opening is None or opening.free or max(linear.values) >= stop:
        return None
    exprs = [*recurrence.coefficients, linear.rhs]
    field = ExactField([*exprs, *opening.values.values()], n)
    if len(getattr(field.domain, "symbols", ())) > _MAX_PARAMETERS:
        return None
    *polys, rhs = clear_denominators([field.rational_function(e, n) for e in exprs])
    whole = Relation(tuple(polys), rhs, start)
    values = [field.element(opening.values[k]) for k in range(first, stop)]
    if whole.regular_from > start:
        return None
    least = least_relation(whole, values, first, forced=bool(rhs))
    if least.order == whole.order:
        return None
    values = whole.extended(values, first, least.regular_from + least.order + 1 - first)
    while least.start > first and least.holds_at(
        least.start - 1, values[least.start - 1 - first :][: least.order + 1]
    ):
        least = replace(least, start=least.start - 1)
    y, (typed,) = recurrence.function, problem.unknowns[0].args
    *weights, source = (
        factored(RationalFunction(poly)).xreplace({n: typed})
        for poly in (*least.polys, least.rhs)
    )
    equation = Add(*(w * y(typed + i) for i, w in enumerate(weights)), -source)
    given = values[: max(least.regular_from + least.order - first, 1)]
    init = {y(k): field.to_expr(value) for k, value in enumerate(given, first)}
    late = {"start": S(least.start)} if least.start > first else {}
    return derived(problem, [equation], [y(typed)], init, **late)


def _is_worth_a_search(linear: LinearProblem) -> bool:
    recurrence = linear.recurrence
    return (
        _LEAST_ORDER <= recurrence.order <= _MAX_ORDER
        and len(linear.values) >= recurrence.order
        and not (linear.constraints or linear.is_inexact)
        and linear.indexing.origin == 0
        and linear.divisor == 1
        and recurrence.is_rational
        and not recurrence.monic.is_constant
        and is_rational_in(linear.rhs, recurrence.index)
    )
