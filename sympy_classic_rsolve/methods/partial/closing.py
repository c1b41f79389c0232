"""Close the single sums of a partial solution, where Gosper's method does."""

from __future__ import annotations

from sympy import (
    Add,
    And,
    Expr,
    GreaterThan,
    Max,
    Min,
    Mul,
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
from sympy.functions.elementary.piecewise import ExprCondPair

from ...functions.derivative import NthDerivative
from ...functions.finite import FiniteSum
from ...summation.sums import close_sum
from .lattice_sums import Region
from .sources import Domain

# Each try costs a run of Gosper's method, and a formula with more stays long.
_MAX_SUMS = 4

# The least value of each index, if it has one.
Lowest = dict[Symbol, Expr | None]


def with_closed_sums(formula: Expr, domain: Domain) -> Expr:
    """Return the formula with binomials for its sums; it must be checked again."""
    sums = formula.atoms(FiniteSum)
    if not sums or len(sums) > _MAX_SUMS or formula.has(NthDerivative):
        return formula
    lowest = dict.fromkeys(domain.stencil.indices)
    lowest.update({domain.stencil.indices[a]: low for a, low in domain.first.items()})
    return _closed_within(formula, lowest)


def _closed_within(expr: Expr, lowest: Lowest) -> Expr:
    """Close the outermost sums, each for the indices at which its branch is taken."""
    if isinstance(expr, FiniteSum):
        return _closed(expr, lowest)
    if not expr.has(FiniteSum):
        return expr
    if isinstance(expr, ExprCondPair):
        bounds = [c for c in And.make_args(expr.cond) if isinstance(c, GreaterThan)]
        lowest = {
            **lowest,
            **{c.lhs: c.rhs for c in bounds if c.lhs in lowest and c.rhs.is_Integer},
        }
    parts = tuple(_closed_within(part, lowest) for part in expr.args)
    return expr if parts == expr.args else expr.func(*parts)


def _closed(total: FiniteSum, lowest: Lowest) -> Expr:
    ((k, lower, upper),), summand = total.limits, total.function
    if summand.has(FiniteSum, Piecewise) or Tuple(lower, upper).has(
        Min, Max, floor, ceiling
    ):
        return total
    closed, rest = close_sum(summand, k, 0)
    # A divisor that vanishes spoils the sum there, even if it cancels at the ends.
    if rest != 0 or any(_may_divide_by_zero(part, total, lowest) for part in closed):
        return total
    ends = [
        combsimp(part.subs(k, end)) * sign
        for part in closed
        for end, sign in ((upper + 1, 1), (lower, -1))
    ]
    value = Add(*ends)
    is_plain = not value.has(gamma, factorial, S.NaN, S.ComplexInfinity)
    return (
        value if is_plain and not _may_divide_by_zero(value, total, lowest) else total
    )


def _may_divide_by_zero(expr: Expr, total: FiniteSum, lowest: Lowest) -> bool:
    """Tell whether a divisor could vanish at some index, or in the range of a sum."""
    ((k, lower, _),) = total.limits
    region = Region({s: low for s, low in lowest.items() if low is not None})
    counts = [k] if lower.is_nonnegative else []
    return any(
        not (region.proves(factor - 1, counts) or region.proves(-factor - 1, counts))
        for power in expr.atoms(Pow)
        if power.exp.is_negative
        for factor in Mul.make_args(power.base.factor())
        if factor.has(k, *lowest)
    )
