"""Cancel the sums by subtracting shifted copies of the equation (Art. XI)."""

from __future__ import annotations

from collections.abc import Sequence
from math import lcm
from typing import NamedTuple

from sympy import (
    Add,
    Expr,
    Mul,
    S,
    Symbol,
    expand,
    expand_trig,
    factor,
    powsimp,
)

from ...algebra.coefficients import coefficients_from
from ...algebra.operators import annihilator
from ...algebra.terms import shifted
from ...problems.recurrence import Recurrence
from ...summation.collecting import collect_terms
from .sums import HistorySum, K

# Each sum raises the order by one, and elimination is cubic in their number.
_MAX_SUMS = 12


class InnerSum(NamedTuple):
    """A sum whose weight does not depend on the index."""

    weight: Expr
    lower: int
    reach: int
    stride: int


# The factor in front of each sum.
Groups = dict[InnerSum, Expr]


def separated(sums: Sequence[HistorySum], n: Symbol) -> Groups | None:
    """Write the weights as sums of ``g(n)*h(K)``."""
    groups: Groups = {}
    for weight, lower, reach, partner, stride in sums:
        if partner is not None:
            return None
        mixed = [f for f in Mul.make_args(weight) if f.has(n) and f.has(K)]
        plain = weight / Mul(*mixed)
        for term in Add.make_args(expand(expand_trig(Mul(*map(_split_power, mixed))))):
            parts = (_split_power(f) for f in Mul.make_args(plain * factor(term)))
            split = [part.as_independent(K, as_Add=False) for part in parts]
            outer, inner = (Mul(*column) for column in zip(*split))
            if n in inner.free_symbols:
                return None
            key = InnerSum(inner, lower, reach, stride)
            groups[key] = groups.get(key, S.Zero) + outer
    return groups if len(groups) <= _MAX_SUMS else None


def _split_power(factor: Expr) -> Expr:
    """Write ``a**(n - k)`` as ``a**n/a**k``, which SymPy does for numbers only."""
    base, exponent = factor.as_base_exp()
    return Mul(*(base**part for part in Add.make_args(expand(exponent))))


def cancelling(parts: Sequence[Groups], n: Symbol) -> dict[int, Expr]:
    """Return the multiplier of each shifted equation, so that all the sums cancel."""
    outers = [outer for groups in parts for outer in groups.values()]
    step = lcm(*(key.stride for groups in parts for key in groups))
    entries = coefficients_from(outers, n)
    images = [[g.shift(i * step) for g in entries] for i in range(len(outers) + 1)]
    multipliers = map(factor, annihilator(images).as_exprs())
    return {i * step: multiplier for i, multiplier in enumerate(multipliers)}


def combined(
    form: dict[Expr, Expr], groups: Groups, multipliers: dict[int, Expr], n: Symbol
) -> dict[int, Expr]:
    """Return the coefficient of each shift in the sum of the shifted equations."""
    coefficients: dict[int, Expr] = {}
    for i, multiplier in multipliers.items():
        parts = [
            (int(t.args[0] - n) + i, shifted(c, n, i))
            for t, c in form.items()
            if t != 1
        ]
        # What each sum gains from n to n + i; the sums at n cancel.
        for (inner, _, reach, stride), outer in groups.items():
            for j in range(reach + stride, reach + i + 1, stride):
                parts.append((j, shifted(outer, n, i) * inner.xreplace({K: n + j})))
        for shift, coefficient in parts:
            coefficients[shift] = (
                coefficients.get(shift, S.Zero) + multiplier * coefficient
            )
    return {s: value for s, c in coefficients.items() if (value := _tidy(c)) != 0}


def _tidy(coefficient: Expr) -> Expr:
    return factor(powsimp(expand(coefficient)))


def eliminate(
    form: dict[Expr, Expr], groups: Groups, y: type[Expr], n: Symbol
) -> tuple[Recurrence, Expr, int, list[Expr]]:
    """Return a recurrence, its right side, its lowest shift, and the multipliers."""
    multipliers = cancelling([groups], n)
    if not (kept := combined(form, groups, multipliers, n)):
        raise ValueError(f"the unknown {y} cancels out of the equation")
    low, free = min(kept), form.get(S.One, S.Zero)
    exprs = tuple(
        shifted(kept.get(s, S.Zero), n, -low) for s in range(low, max(kept) + 1)
    )
    rhs = Add(
        *(-multiplier * shifted(free, n, i) for i, multiplier in multipliers.items())
    )
    return (
        Recurrence(n, exprs, y),
        collect_terms(shifted(rhs, n, -low), n, 0),
        low,
        [multipliers.get(i, S.Zero) for i in range(max(multipliers) + 1)],
    )
