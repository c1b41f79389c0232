"""Invert a function by peeling it, with principal branches."""

from __future__ import annotations

from sympy import (
    Expr,
    Symbol,
    acos,
    acosh,
    asin,
    asinh,
    atan,
    atanh,
    cancel,
    cos,
    cosh,
    exp,
    log,
    sin,
    sinh,
    tan,
    tanh,
)

from .fields import is_rational_in

_PAIRS = [
    (exp, log),
    (sin, asin),
    (cos, acos),
    (tan, atan),
    (sinh, asinh),
    (cosh, acosh),
    (tanh, atanh),
]
_INVERSES = dict([*_PAIRS, *(pair[::-1] for pair in _PAIRS)])


def moebius_parts(expr: Expr, x: Symbol) -> tuple[Expr, Expr, Expr, Expr] | None:
    """Return ``(a, b, c, d)`` if ``expr`` is ``(a*x + b)/(c*x + d)``, not constant."""
    if not is_rational_in(expr, x):
        return None
    parts = []
    for side in cancel(expr).as_numer_denom():
        slope = side.diff(x)
        if x in slope.free_symbols:
            return None
        parts += [slope, side.subs(x, 0)]
    a, b, c, d = parts
    return None if a == 0 and c == 0 else (a, b, c, d)


def invert(expr: Expr, x: Symbol, value: Expr) -> Expr | None:
    """Return an ``x`` at which ``expr`` takes the value, if peeling finds one."""
    if expr == x:
        return value
    if parts := moebius_parts(expr, x):
        a, b, c, d = parts
        return (d * value - b) / (a - c * value)
    varying = [arg for arg in expr.args if x in arg.free_symbols]
    if len(varying) != 1:
        return None
    (inner,) = varying
    if expr.is_Add or expr.is_Mul:
        rest = expr.func(*(arg for arg in expr.args if arg is not inner))
        return invert(inner, x, value - rest if expr.is_Add else value / rest)
    if expr.is_Pow:
        undone = (
            value ** (1 / expr.exp)
            if inner is expr.base
            else log(value) / log(expr.base)
        )
        return invert(inner, x, undone)
    inverse = _INVERSES.get(expr.func)
    return invert(inner, x, inverse(value)) if inverse else None
