"""Bring the sums of a full-history equation into one form."""

from __future__ import annotations

from typing import Any, NamedTuple

from sympy import (
    Add,
    Dummy,
    Eq,
    Expr,
    Function,
    Mod,
    Mul,
    Piecewise,
    Rational,
    S,
    Sum,
    Symbol,
    ceiling,
    expand_mul,
    floor,
)

from ...algebra.terms import linear_parts, value_at
from ...problems.linear import linear_form
from ...summation.sums import close_sum, finite_sum

K = Dummy("k", integer=True)


class HistorySum(NamedTuple):
    """The sum of ``weight*y(K)`` for ``lower <= K <= n + reach``."""

    weight: Expr
    lower: int
    reach: int
    # With a partner p, each term has the further factor y(n + p - K).
    partner: int | None = None
    # Only each so many of the terms count, from the last one down.
    stride: int = 1


def split_sums(
    equation: Expr, y: Any, n: Symbol
) -> tuple[dict[Expr, Expr], list[HistorySum]]:
    """Return the linear form of the terms outside the sums, and the sums."""
    hidden = {
        s: Function(f"S{i}'")(n)
        for i, s in enumerate(sorted(equation.atoms(Sum), key=str))
        if s.has(y)
    }
    form = linear_form(
        equation.xreplace(hidden), [y, *(h.func for h in hidden.values())]
    )
    if form is None:
        raise NotImplementedError("the equation is not linear in its terms and sums")
    sums = []
    for total, name in hidden.items():
        factor = form.pop(name, S.Zero)
        free, bound = expand_mul(total.function).as_independent(y, as_Add=True)
        sums += _normalised(bound, total.limits, factor, y, n)
        if free != 0:
            form[S.One] = form.get(S.One, S.Zero) + factor * _plain_sum(
                free, total.limits[0]
            )
    if not all(term == 1 or (term.args[0] - n).is_Integer for term in form):
        raise NotImplementedError("a term outside the sums has no whole shift")
    return form, sums


def _plain_sum(summand: Expr, limit: Any) -> Expr:
    k, lower, upper = limit
    if not lower.is_Integer:
        return finite_sum(summand, k, lower, upper)
    body = summand.xreplace({k: K})
    closed, rest = close_sum(body, K, int(lower))
    total = Add(*closed)
    return (
        total.subs(K, upper + 1)
        - value_at(total, K, lower)
        + finite_sum(rest, K, lower, upper)
    )


def _normalised(
    summand: Expr, limits: Any, factor: Expr, y: Any, n: Symbol
) -> list[HistorySum]:
    if len(limits) > 1:
        raise NotImplementedError("the sums over the unknown are nested")
    ((k, lower, upper),) = limits
    sums = []
    for term in Add.make_args(summand):
        weight, calls = term.as_independent(y, as_Add=False)
        arguments = [_argument(call, y, k, n) for call in Mul.make_args(calls)]
        (slope, offset), *partners = sorted(arguments, key=lambda a: -a[0])
        ends = (offset + slope * lower, offset + _unrounded(upper, slope))
        first, last = ends if slope > 0 else ends[::-1]
        if not first.is_Integer or not (last - n).is_Integer:
            raise NotImplementedError(
                "a sum must run from a fixed term to one at a fixed distance"
            )
        partner = None
        if partners:
            if len(partners) > 1 or slope != 1 or partners[0][0] != -1:
                raise NotImplementedError("a product of terms must be a convolution")
            partner = int(partners[0][1] + offset - n)
        weight = factor * weight.xreplace({k: (K - offset) / slope})
        if slope > 1:
            weight *= Piecewise((1, Eq(Mod(K, slope), offset % slope)), (0, True))
        sums.append(
            HistorySum(weight, int(first), int(last - n), partner, max(1, -slope))
        )
    return sums


def _unrounded(limit: Expr, slope: int) -> Expr:
    """Return ``slope*limit``, as far as the rounding in the limit lets it reach."""
    whole, rounded = limit.as_coeff_Add()
    if isinstance(rounded, floor | ceiling):
        slack = Rational(abs(slope) - 1, abs(slope)) * int(isinstance(rounded, ceiling))
        limit = whole + rounded.args[0] + slack
    return expand_mul(slope * limit)


def _argument(call: Expr, y: Any, k: Symbol, n: Symbol) -> tuple[int, Expr]:
    """Read ``y(p*k + c)`` as ``(p, c)``, and ``y(n + c - p*k)`` as ``(-p, n + c)``."""
    parts = linear_parts(call.args[0], k) if call.func == y else None
    if parts and parts[0].is_Integer and parts[0] != 0:
        slope, offset = parts
        if (offset if slope > 0 else offset - n).is_Integer:
            return int(slope), offset
    raise NotImplementedError(
        f"{call} in a sum is neither y(p*k + c) nor y(n + c - p*k)"
    )
