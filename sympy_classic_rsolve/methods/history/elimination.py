"""Cancel the sums by subtracting shifted copies of the equation (Art. XI)."""

from __future__ import annotations

from collections.abc import Sequence
from typing import Any

from sympy import Add, Expr, Mul, S, Symbol, expand, expand_trig, factor

from ...algebra.coefficients import coefficients_from
from ...algebra.operators import annihilator
from ...algebra.terms import shifted
from ...problems.recurrence import Recurrence
from ...summation.collecting import collect_terms
from .sums import HistorySum, K

_MAX_SUMS = 12


def separated(
    sums: Sequence[HistorySum], n: Symbol
) -> dict[tuple[Expr, int, int], Expr] | None:
    """Write the weights as sums of ``g(n)*h(K)``, keyed by ``h`` and the limits."""
    groups: dict[tuple[Expr, int, int], Expr] = {}
    for weight, lower, reach, partner in sums:
        if partner is not None:
            return None
        mixed = [f for f in Mul.make_args(weight) if f.has(n) and f.has(K)]
        plain = weight / Mul(*mixed)
        for term in Add.make_args(expand(expand_trig(Mul(*mixed)))):
            outer, inner = (plain * factor(term)).as_independent(K, as_Add=False)
            if n in inner.free_symbols:
                return None
            groups[inner, lower, reach] = (
                groups.get((inner, lower, reach), S.Zero) + outer
            )
    return groups if len(groups) <= _MAX_SUMS else None


def eliminate(
    form: dict[Expr, Expr], groups: dict[tuple[Expr, int, int], Expr], y: Any, n: Symbol
) -> tuple[Recurrence, Expr, int, list[Expr]]:
    """Return a recurrence, its right side, its lowest shift, and the multipliers."""
    outers, count = list(groups.values()), len(groups)
    entries = coefficients_from(outers, n)
    combination = annihilator([[g.shift(i) for g in entries] for i in range(count + 1)])
    multipliers = [factor(m) for m in combination.as_exprs()]
    coefficients: dict[int, Expr] = {}
    rhs = []
    for i, multiplier in enumerate(multipliers):
        parts = [
            (int(t.args[0] - n) + i, shifted(c, n, i))
            for t, c in form.items()
            if t != 1
        ]
        # What each sum gains from n to n + i; the sums at n cancel.
        for (inner, _, reach), outer in groups.items():
            for j in range(reach + 1, reach + i + 1):
                parts.append((j, shifted(outer, n, i) * inner.xreplace({K: n + j})))
        for shift, coefficient in parts:
            coefficients[shift] = (
                coefficients.get(shift, S.Zero) + multiplier * coefficient
            )
        rhs.append(-multiplier * shifted(form.get(S.One, S.Zero), n, i))
    kept = {
        s: value for s, c in coefficients.items() if (value := factor(expand(c))) != 0
    }
    if not kept:
        raise ValueError(f"the unknown {y} cancels out of the equation")
    low = min(kept)
    exprs = tuple(
        shifted(kept.get(s, S.Zero), n, -low) for s in range(low, max(kept) + 1)
    )
    return (
        Recurrence(n, exprs, y),
        collect_terms(shifted(Add(*rhs), n, -low), n, 0),
        low,
        multipliers,
    )
