"""
Choose the indices at which a formula is compared with its equation.

Where no identity is found, it is followed through two periods, and past each threshold
of a function that it or the equation holds.
"""

from __future__ import annotations

from collections.abc import Iterator, Mapping, Sequence
from itertools import combinations

from sympy import (
    Basic,
    Expr,
    Lambda,
    Piecewise,
    Product,
    RootSum,
    Subs,
    Sum,
    Symbol,
    Tuple,
    binomial,
    ff,
    rf,
)
from sympy.core.relational import Relational
from sympy.functions.special.bessel import BesselBase

from ..algebra.periodic import period_of
from ..algebra.terms import linear_parts, shift_of
from ..algebra.thresholds import has_tower
from ..algebra.zero import SWITCHES
from ..numeric.arithmetic import Undefined
from ..numeric.evaluation import Evaluator
from ..solutions.answer import Grade, grade_of
from .substitution import sums_of_unknowns

# Few mistakes survive so many steps.
LEAST_RUN = 5
# By the cost of a term: the most indices in a row, and the furthest threshold.
_REACH = {
    Grade.CLOSED: (250, 20_000),
    Grade.SUMS: (24, 300),
    Grade.DERIVATIVE: (8, 30),
    Grade.FORMAL: (24, 300),
}
# The terms of nested sums cost as much as Taylor coefficients.
_NESTED_REACH = _REACH[Grade.DERIVATIVE]
# Terms that double their digits at each step are too large after so many.
TOWER_TERMS = 12
# An index beyond the first ones, which tells apart formulas that only begin alike.
_FAR = 37


def indices_to_check(
    equations: Sequence[Expr],
    solution: Mapping[Expr, Expr],
    start: int,
    evaluator: Evaluator,
    is_trusted: bool = True,
) -> tuple[range, list[int]]:
    """Return a run of indices from the start, and those near later thresholds."""
    (n,), formulas = next(iter(solution)).args, Tuple(*solution.values())
    whole = Tuple(formulas, *equations)
    costly = Tuple(formulas, *sums_of_unknowns(equations, solution))
    grade = grade_of(costly)
    is_nested = any(s.function.has(Sum) for s in costly.atoms(Sum))
    longest, furthest = _NESTED_REACH if is_nested else _REACH[grade]
    if has_tower(whole, n):
        longest = furthest = min(longest, TOWER_TERMS)
    period = period_of(whole, n, with_cosines=True, longest=furthest) or 1
    found = list(_thresholds(whole, n, evaluator))
    length = max(LEAST_RUN, 2 * period) if is_trusted and None not in found else longest
    run = range(start, start + min(length, longest))
    places = {k for k in found if k is not None} | {period}
    if grade is Grade.CLOSED and not formulas.has(BesselBase):
        places.add(start + _FAR)
    terms = Tuple(*equations).atoms(*(unknown.func for unknown in solution))
    shifts = {0, *(int(s) for t in terms if (s := shift_of(t.args[0], n)).is_Integer)}
    # Each term of the equation in turn crosses the threshold.
    near = {
        place - shift + step
        for place in places
        if start < place <= start + furthest
        for shift in shifts
        for step in (-1, 0, 1)
    }
    return run, sorted(k for k in near if k >= run.stop)


def _thresholds(expr: Basic, n: Symbol, evaluator: Evaluator) -> Iterator[int | None]:
    """Yield where an argument vanishes or two meet; ``None`` where that is unknown."""
    if isinstance(expr, (*SWITCHES, Relational, binomial, rf, ff)):
        operands = [
            arg
            for arg in expr.args
            if isinstance(arg, Expr) and expr.func is not Piecewise
        ]
        for test in (*operands, *(a - b for a, b in combinations(operands, 2))):
            if n in test.free_symbols:
                line = linear_parts(test, n)
                yield _root(line, evaluator) if line else None
    # Inside a sum, the thresholds are those of the equation.
    if not isinstance(expr, (Sum, Product, Subs, RootSum, Lambda)):
        for arg in expr.args:
            yield from _thresholds(arg, n, evaluator)


def _root(line: tuple[Expr, Expr], evaluator: Evaluator) -> int | None:
    try:
        return int(evaluator(-line[1] / line[0]).real)
    except Undefined:
        return None
