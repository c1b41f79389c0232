"""Solve the equation that a convolution gives for its generating function."""

from __future__ import annotations

from dataclasses import dataclass

from sympy import Dummy, Expr, Integral, S, cancel, cos, exp, factor, sin, sqrt

from ...algebra.radicals import square_root
from ...algebra.terms import split_terms
from ...algebra.zero import is_zero
from ...functions.taylor import UnknownSeries, taylor_coefficient

Z = Dummy("z")


@dataclass
class SeriesEquation:
    """``square*U**2 + linear*U + slope*U' + free == 0``."""

    square: Expr = S.Zero
    linear: Expr = S.Zero
    slope: Expr = S.Zero
    free: Expr = S.Zero

    def stretched(self, step: int, offset: int) -> SeriesEquation:
        """Return the equation of ``z**offset*U(z**step)``."""
        if (step, offset) == (1, 0):
            return self
        t = Dummy("t", positive=True)
        a, b, c, d = (
            e.xreplace({Z: t**step}).xreplace({t: Z})
            for e in (self.square, self.linear, self.slope, self.free)
        )
        c /= step * Z ** (step - 1)
        return SeriesEquation(a / Z**offset, b - c * offset / Z, c, d * Z**offset)


def solve_series_equation(equation: SeriesEquation, head: Expr, count: int) -> Expr:
    """Return the solution that begins as ``head`` does, up to the power ``count``."""
    a, b, c, d = equation.square, equation.linear, equation.slope, equation.free
    if a != 0:
        return (
            _riccati(equation, head.subs(Z, 0))
            if c != 0
            else _root(equation, head, count)
        )
    function = (
        factor(-d / b) if c == 0 else _by_quadrature(-b / c, -d / c, head.subs(Z, 0))
    )
    taylor_coefficient(function, Z, 1)
    return function


def _by_quadrature(rate: Expr, forced: Expr, first: Expr) -> Expr:
    """Solve ``U' == rate*U + forced``."""
    s, t = Dummy("s"), Dummy("t")
    rate, forced = rate.expand().xreplace({Z: t}), forced.expand()
    exponent = Integral(rate, (t, 0, Z))
    plain = all(
        e.kernel == e.rest == 1 and e.rational.is_polynomial(t)
        for e in split_terms(rate, t)
    )
    growth = exp(exponent.doit() if plain else exponent)
    if forced == 0:
        return growth * first
    return growth * first + growth * Integral((forced / growth).subs(Z, s), (s, 0, Z))


def _root(equation: SeriesEquation, head: Expr, count: int) -> Expr:
    a, b, d = equation.square, equation.linear, equation.free
    # The root of the discriminant is 2*a*U + b, whose first term is known.
    centred = 2 * a * head + b
    for power in range(-count, count):
        if is_zero(lead := taylor_coefficient(centred, Z, power)) is False:
            first = lead * Z**power
            function = (first * sqrt(((b**2 - 4 * a * d) / first**2).expand()) - b) / (
                2 * a
            )
            taylor_coefficient(function, Z, 1)
            return function
    raise UnknownSeries(centred)


def _riccati(equation: SeriesEquation, first: Expr) -> Expr:
    """Solve ``U' == a*U**2 + b*U + d``, for constant coefficients."""
    a, b, d = (
        cancel(-e / equation.slope)
        for e in (equation.square, equation.linear, equation.free)
    )
    if any(e.has(Z) for e in (a, b, d)):
        raise UnknownSeries("Riccati's equation has variable coefficients")
    # U is a quotient of two solutions of w'' == -square*w.
    square = (a * d - b**2 / 4).expand()
    even, odd = S.One, Z
    if square.is_positive:
        even, odd = cos(sqrt(square) * Z), sin(sqrt(square) * Z) / sqrt(square)
    elif not is_zero(square):
        rate = 2 * square_root(-square)
        even, odd = exp(rate * Z) + 1, 2 * (exp(rate * Z) - 1) / rate
    numer, denom = (
        first * even + (d + b * first / 2) * odd,
        even - (a * first + b / 2) * odd,
    )
    return factor(numer.expand() / denom.expand())
