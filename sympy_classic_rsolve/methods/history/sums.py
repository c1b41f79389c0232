"""Bring the sums of a full-history equation into one form."""

from __future__ import annotations

from typing import Any, NamedTuple

from sympy import Add, Dummy, Expr, Function, Mul, S, Sum, Symbol, expand_mul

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
    if not lower.is_Integer or not (upper - n).is_Integer:
        raise NotImplementedError(
            "a sum must run from an integer to the index plus an integer"
        )
    sums = []
    for term in Add.make_args(summand):
        weight, calls = term.as_independent(y, as_Add=False)
        arguments = [_argument(call, y, k, n) for call in Mul.make_args(calls)]
        (slope, offset), *partners = sorted(arguments, key=lambda a: -a[0])
        first, last = (
            (lower + offset, upper + offset)
            if slope == 1
            else (offset - upper, offset - lower)
        )
        partner = None
        if partners:
            if len(partners) > 1 or slope != 1 or partners[0][0] != -1:
                raise NotImplementedError("a product of terms must be a convolution")
            partner = int(partners[0][1] + offset - n)
        weight = factor * weight.xreplace({k: slope * (K - offset)})
        sums.append(HistorySum(weight, int(first), int(last - n), partner))
    return sums


def _argument(call: Expr, y: Any, k: Symbol, n: Symbol) -> tuple[int, Expr]:
    """Read ``y(k + c)`` as ``(1, c)``, and ``y(n + c - k)`` as ``(-1, n + c)``."""
    parts = linear_parts(call.args[0], k) if call.func == y else None
    if parts:
        slope, offset = parts
        if (slope == 1 and offset.is_Integer) or (
            slope == -1 and (offset - n).is_Integer
        ):
            return int(slope), offset
    raise NotImplementedError(f"{call} in a sum is neither y(k + c) nor y(n + c - k)")
