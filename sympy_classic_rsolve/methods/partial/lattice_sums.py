"""Nested sums over the integer points that satisfy linear inequalities."""

from __future__ import annotations

from collections.abc import Iterable, Mapping, Sequence

from sympy import (
    Add,
    And,
    Basic,
    Dummy,
    Expr,
    Max,
    Min,
    Piecewise,
    S,
    Symbol,
    ceiling,
    expand,
    floor,
)
from sympy.logic.boolalg import Boolean

from ...functions.finite import FiniteSum


class Region:
    """The indices of an answer, which are at least the values of one ``lowest``."""

    def __init__(self, *lowest: Mapping[Symbol, Expr]):
        self._parts = lowest

    def proves(self, expr: Expr, counts: Sequence[Symbol] = ()) -> bool:
        """Tell whether an expression is surely not negative."""
        for part in self._parts:
            above = {
                s: low + Dummy(integer=True, nonnegative=True)
                for s, low in {**part, **dict.fromkeys(counts, S.Zero)}.items()
            }
            if not expand(expr.xreplace(above)).is_nonnegative:
                return False
        return True

    def guarded(self, value: Expr, conditions: Sequence[Expr]) -> Expr:
        """Return ``value`` where no condition is negative, and 0 elsewhere."""
        needed = self._strongest([c for c in conditions if not self.proves(c)], ())
        if not needed or value == 0:
            return value
        return Piecewise((value, And(*(_inequality(c) for c in needed))), (0, True))

    def _strongest(
        self, bounds: Sequence[Expr], counts: Sequence[Symbol]
    ) -> list[Expr]:
        """Drop the expressions that are never the least."""
        kept = list(dict.fromkeys(bounds))
        for bound in list(kept):
            if any(
                other is not bound and self.proves(bound - other, counts)
                for other in kept
            ):
                kept.remove(bound)
        return kept

    def sum_over(
        self, summand: Expr, counts: Sequence[Symbol], conditions: Sequence[Expr]
    ) -> Expr:
        """Sum over the counts with no negative condition (Fourier and Motzkin)."""
        conditions = [expand(condition) for condition in conditions]
        for place in reversed(range(len(counts))):
            k, outer = counts[place], counts[:place]
            slopes = [(c, c.diff(k)) for c in conditions]
            # The lower bounds are negated, so that the least is the strongest of both.
            lows = self._strongest(
                [expand(c / s - k) for c, s in slopes if s > 0], outer
            )
            highs = self._strongest(
                [expand(k - c / s) for c, s in slopes if s < 0], outer
            )
            lower = Max(*(_rounded(-b, ceiling) for b in lows))
            upper = Min(*(_rounded(b, floor) for b in highs))
            summand = FiniteSum(summand, (k, lower, upper))
            gaps = [high + low for high in highs for low in lows]
            # Outermost, a range that is at worst just empty needs no condition.
            conditions = [c for c, s in slopes if s == 0] + [
                g for g in gaps if place or not self.proves(g + 1)
            ]
        return self.guarded(summand, conditions)


def added(responses: Iterable[Expr]) -> Expr:
    """Add up the responses; those that are 0 off the same points share a branch."""
    groups: dict[Basic, list[Expr]] = {}
    for response in responses:
        value, condition = response, S.true
        if isinstance(response, Piecewise) and response.args[1:] == ((0, True),):
            value, condition = response.args[0]
        groups.setdefault(condition, []).append(value)
    return Add(*(Piecewise((Add(*group), c), (0, True)) for c, group in groups.items()))


def _rounded(bound: Expr, rounding: type[Expr]) -> Expr:
    whole = all(term.as_coeff_Mul()[0].is_Integer for term in bound.as_ordered_terms())
    return bound if whole else rounding(bound)


def _inequality(condition: Expr) -> Boolean:
    """Write ``n/2 - m/2 >= 0`` as ``n >= m``."""
    terms = Add.make_args(expand(condition.as_numer_denom()[0]))
    falling = Add(*(term for term in terms if term.could_extract_minus_sign()))
    return Add(*terms) - falling >= -falling
