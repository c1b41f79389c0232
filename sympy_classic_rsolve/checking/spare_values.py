"""Compare a solution that is already fixed with further given values."""

from __future__ import annotations

from collections.abc import Mapping

from sympy import Basic, Expr, S

from ..algebra.zero import where_zero


def agreement(
    unknown: Expr, formula: Expr, values: Mapping[Expr, Expr]
) -> tuple[Basic, ...] | None:
    """Return the conditions under which they agree; ``None`` if shown never to."""
    conditions = []
    for term, value in values.items():
        place = list(zip(unknown.args, term.args))
        gap = formula.subs(place, simultaneous=True).doit() - value
        if gap.has(S.NaN, S.ComplexInfinity):
            raise NotImplementedError(
                f"the solution that was found has a pole at {term}"
            )
        conditions.append(where_zero(gap))
    if S.false in conditions:
        return None
    return tuple(condition for condition in conditions if condition is not S.true)
