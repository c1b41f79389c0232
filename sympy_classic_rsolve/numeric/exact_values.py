"""Values at rational points in plain Python numbers, where SymPy would be slow."""

from __future__ import annotations

import math
import operator
from collections.abc import Callable, Sequence
from fractions import Fraction
from typing import Any

import sympy
from sympy import Basic, Expr, Mul, pi

Number = int | Fraction

# Larger numbers take milliseconds, and are better left to mpmath or SymPy.
_MAX_FACTORIAL = 50_000
_MAX_EXPONENT = 2000


def _factorial(x: Number) -> int | None:
    is_small = x.denominator == 1 and 0 <= x < _MAX_FACTORIAL
    return math.factorial(int(x)) if is_small else None


def _binomial(top: Number, k: Number) -> int | None:
    is_plain = top.denominator == k.denominator == 1 and 0 <= k <= top < _MAX_FACTORIAL
    return math.comb(int(top), int(k)) if is_plain else None


_FUNCTIONS: dict[Any, Callable[..., Number | None]] = {
    sympy.floor: math.floor,
    sympy.ceiling: math.ceil,
    sympy.Mod: operator.mod,
    sympy.Min: min,
    sympy.Max: max,
    sympy.KroneckerDelta: lambda i, j: int(i == j),
    sympy.factorial: _factorial,
    sympy.binomial: _binomial,
}


_RUNS = (sympy.factorial, sympy.binomial)


def exact_value(func: Any, values: Sequence[Number]) -> Number | None:
    """Return the value of a function, if it is one of the few known here."""
    return _FUNCTIONS[func](*values) if func in _FUNCTIONS else None


def rational_value(expr: Expr, n: Basic, point: int) -> Number | None:
    """Return the value of arithmetic on numbers and ``n``; else, or at a pole, None."""
    if expr.is_Rational:
        return expr.p if expr.q == 1 else Fraction(expr.p, expr.q)
    if expr.is_Symbol:
        return point if expr == n else None
    if not (expr.is_Add or expr.is_Mul or expr.is_Pow or expr.func in _RUNS):
        return None
    values: list[Any] = []
    for arg in expr.args:
        if (value := rational_value(arg, n, point)) is None:
            return None
        values.append(value)
    if not expr.is_Pow:
        if expr.is_Add:
            return sum(values)
        return math.prod(values) if expr.is_Mul else _FUNCTIONS[expr.func](*values)
    base, exponent = values
    if exponent.denominator != 1 or abs(exponent) > _MAX_EXPONENT:
        return None
    if exponent >= 0:
        return base ** int(exponent)
    return Fraction(base) ** int(exponent) if base else None


def half_turns(angle: Expr) -> Expr | None:
    """Return ``angle/pi``, if ``pi`` is one of its factors."""
    others = [part for part in Mul.make_args(angle) if part is not pi]
    return Mul._from_args(others) if pi in Mul.make_args(angle) else None
