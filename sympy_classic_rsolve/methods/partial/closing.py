"""Close the single sums of a partial solution, where Gosper's method does."""

from __future__ import annotations

from collections.abc import Sequence

from sympy import (
    Add,
    Expr,
    Max,
    Min,
    Piecewise,
    Pow,
    S,
    Symbol,
    Tuple,
    ceiling,
    combsimp,
    factorial,
    floor,
    gamma,
)

from ...expressions.sums import close_sum
from ...functions.derivative import NthDerivative
from ...functions.finite import FiniteSum

_MAX_SUMS = 4


def with_closed_sums(formula: Expr, indices: Sequence[Symbol]) -> Expr:
    """Return the formula with binomials for its sums; it must be checked again."""
    sums = formula.atoms(FiniteSum)
    if not sums or len(sums) > _MAX_SUMS or formula.has(NthDerivative):
        return formula
    return formula.xreplace({total: _closed(total, indices) for total in sums})


def _closed(total: FiniteSum, indices: Sequence[Symbol]) -> Expr:
    ((k, lower, upper),), summand = total.limits, total.function
    if summand.has(FiniteSum, Piecewise) or Tuple(lower, upper).has(
        Min, Max, floor, ceiling
    ):
        return total
    closed, rest = close_sum(summand, k, 0)
    if rest != 0:
        return total
    ends = [
        combsimp(part.subs(k, end)) * sign
        for part in closed
        for end, sign in ((upper + 1, 1), (lower, -1))
    ]
    value = Add(*ends)
    # A denominator in the indices could vanish somewhere in the range.
    divides = any(
        power.exp.is_negative and power.base.has(*indices) for power in value.atoms(Pow)
    )
    return (
        total
        if divides or value.has(gamma, factorial, S.NaN, S.ComplexInfinity)
        else value
    )
