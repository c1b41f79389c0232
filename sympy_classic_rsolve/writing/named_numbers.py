"""
The names of Taylor coefficients: Bell, Bernoulli, Euler and zigzag numbers.

A name is given only where the generating functions are proved equal.
"""

from __future__ import annotations

from collections.abc import Iterator

from sympy import (
    Expr,
    Rational,
    S,
    Symbol,
    andre,
    bell,
    bernoulli,
    cos,
    euler,
    exp,
    sin,
    tan,
)
from sympy.functions.elementary.hyperbolic import HyperbolicFunction

from ..algebra.linear_systems import normal
from ..algebra.terms import linear_parts, power
from ..algebra.zero import is_zero
from ..functions.derivative import derivative_value

# No function of these families is longer, and the proofs multiply it out.
_MAX_SIZE = 30


def named_coefficient(function: Expr, z: Symbol, m: Expr) -> Expr | None:
    """Return the ``m``-th derivative at 0 by its name, for ``m >= 0``."""
    if function.count_ops() > _MAX_SIZE:
        return None
    if function.has(sin, cos, tan):
        return _zigzag(function, z, m)
    plain = function.rewrite(HyperbolicFunction, exp)
    for scale in _scales(plain, z):
        # With this scale the function is one of z and exp(z).
        unit = plain.xreplace({z: z / scale})
        rate = normal(unit.diff(z) / unit)
        for family in (_bell, _bernoulli, _euler):
            if (name := family(rate, z, m)) is not None:
                first = derivative_value(function, z, 0, S.Zero)
                return first * power(scale, m) * name
    return None


def _scales(function: Expr, z: Symbol) -> Iterator[Expr]:
    lines = (linear_parts(e.args[0], z) for e in function.atoms(exp))
    slopes = {line[0] for line in lines if line and line[0] != 0}
    slopes |= {a - b for a in slopes for b in slopes if a != b}
    upright = {-s if s.could_extract_minus_sign() else s for s in slopes}
    yield from sorted(upright, key=lambda s: s.sort_key())
    yield from sorted((-s for s in upright), key=lambda s: s.sort_key())


def _constant(expr: Expr, z: Symbol) -> Expr | None:
    value = normal(expr)
    return None if value.has(z) else value


def _bell(rate: Expr, z: Symbol, m: Expr) -> Expr | None:
    """``exp(x*(exp(z) - 1))`` and its derivative."""
    x = _constant(rate.diff(z) / exp(z), z)
    if not x or (shift := _constant(rate - x * exp(z), z)) not in (0, 1):
        return None
    return bell(m + shift) if x == 1 else bell(m + shift, x) / x**shift


def _bernoulli(rate: Expr, z: Symbol, m: Expr) -> Expr | None:
    """``z*exp(x*z)/(exp(z) - 1)``."""
    x = _constant(rate - 1 / z + exp(z) / (exp(z) - 1), z)
    if x in (0, 1):
        return bernoulli(m) * (1 if x else (-1) ** m)
    return None if x is None else bernoulli(m, x)


def _euler(rate: Expr, z: Symbol, m: Expr) -> Expr | None:
    """``2*exp(x*z)/(exp(z) + 1)``."""
    x = _constant(rate + exp(z) / (exp(z) + 1), z)
    if x == Rational(1, 2):
        return euler(m) / 2**m
    return None if x is None else euler(m, x)


def _zigzag(function: Expr, z: Symbol, m: Expr) -> Expr | None:
    """``tan(z) + sec(z)`` and its derivative."""
    first, second = (derivative_value(function, z, k, S.Zero) for k in (0, 1))
    if first == 0 or second == 0:
        return None
    scale = normal(second / first)
    sine, cosine = sin(scale * z), cos(scale * z)
    for shift, known in enumerate([(1 + sine) / cosine, 1 / (1 - sine)]):
        if is_zero(function - first * known):
            return first * power(scale, m) * andre(m + shift)
    return None
