"""Rows that convolve the last one with a kernel have its powers as their series."""

from __future__ import annotations

from sympy import (
    Dummy,
    Expr,
    Mul,
    Poly,
    S,
    Symbol,
    binomial,
    combsimp,
    exp,
    factorial,
    integrate,
)

from ...functions.derivative import nth_derivative
from ...functions.finite import FiniteSum
from ...functions.taylor import UnknownSeries, taylor_coefficient
from ..spitzer.series_sums import generating_sum
from .series_equations import Z
from .sums import HistorySum, K


def repeated_convolution(
    total: HistorySum, n: Symbol, first_row: Expr, count: Expr
) -> Expr | None:
    """Return the row that a sum makes of ``first_row`` when applied ``count`` times."""
    if total.lower != 0 or total.stride != 1 or total.partner is not None:
        return None
    m = Dummy("m", integer=True)
    # With the last scale, the convolution gives the derivative of the next row.
    for scale, divisor in (
        (S.One, S.One),
        *((factorial(n), factorial(n - i)) for i in (0, 1)),
    ):
        kernel = combsimp((total.weight * scale.subs(n, K) / divisor).subs(K, n - m))
        if kernel.has(n):
            continue
        series = generating_sum(kernel, m, -total.reach, Z)
        first = generating_sum(first_row / scale, n, 0, Z)
        if series is None or first is None:
            return None
        if scale != divisor:
            if first.has(Z) or total.reach >= 0:
                return None
            series = integrate((series / Z).expand(), Z)
            series, first = series - series.subs(Z, 0), first / factorial(count)
        try:
            taylor_coefficient(series * first.subs(count, 1), Z, 1)
        except UnknownSeries:
            return None
        return _coefficient(first, series.factor(), count, n, scale)
    return None


def _coefficient(
    first: Expr, series: Expr, count: Expr, n: Symbol, scale: Expr
) -> Expr:
    """Return ``scale`` times the coefficient of ``z**n`` in ``first*series**count``."""
    kernel, row = _as_binomial(series), _as_binomial(first.factor())
    if kernel and row and len(rates := {kernel[2], row[2]} - {S.Zero}) == 1:
        rest = n - kernel[1] * count - row[1]
        power = kernel[3] * count + row[3]
        weight = kernel[0] ** count * row[0] * rates.pop() ** rest
        top = rest + power - 1
        # A binomial coefficient is symmetric only where its top is not negative.
        if top == n:
            rest = min(rest, top - rest, key=lambda e: e.count_ops())
        return scale * weight * binomial(top, rest)
    if scale != 1 and not (
        rate := (first.diff(Z) / first + count * series.diff(Z) / series).cancel()
    ).has(Z):
        return first.subs(Z, 0) * series.subs(Z, 0) ** count * rate**n
    constant, wave = series.expand().as_independent(Z, as_Add=True)
    weight, wave = wave.as_independent(Z, as_Add=False)
    if scale != 1 and wave == exp(Z) and constant != 0 and not first.has(Z):
        j = Dummy("j", integer=True)
        term = binomial(count, j) * constant ** (count - j) * weight**j * j**n
        return first * FiniteSum(term, (j, 0, count))
    weight, varying = first.as_independent(Z, as_Add=False)
    return weight * scale * nth_derivative(varying * series**count, Z, n) / factorial(n)


def _as_binomial(series: Expr) -> tuple[Expr, Expr, Expr, Expr] | None:
    """Return ``(c, a, b, e)`` if the series is ``c*z**a/(1 - b*z)**e``."""
    weight, varying = series.as_independent(Z, as_Add=False)
    shift, rate, order = S.Zero, S.Zero, S.Zero
    for base, exponent in (part.as_base_exp() for part in Mul.make_args(varying)):
        if base == Z:
            shift += exponent
        elif base != 1:
            if rate != 0 or not base.is_polynomial(Z) or Poly(base, Z).degree() != 1:
                return None
            slope, offset = Poly(base, Z).all_coeffs()
            weight, rate, order = weight * offset**exponent, -slope / offset, -exponent
    return (
        (weight, shift, rate, order) if shift.is_Integer and order.is_Integer else None
    )
