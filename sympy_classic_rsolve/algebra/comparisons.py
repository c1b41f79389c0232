"""
Compare algebraic numbers, and constants with parameters.

>>> from sympy import QQ, Symbol
>>> from sympy_classic_rsolve.algebra.embeddings import RootField, embeddings
>>> x = QQ[Symbol("x")].gens[0]
>>> field = RootField(x**2 - x - 1)
>>> small, large = (Value(e, field.root) for e in embeddings(field))
>>> compare_moduli(large, small)
1
"""

from __future__ import annotations

from collections.abc import Callable
from fractions import Fraction

from mpmath import mp
from sympy import Abs, Add, Rational, re

from ..numeric.roots import Number
from .embeddings import Value
from .signs import Undecided, is_exactly_zero, sign_of

# Most moduli differ in their first digits, which cost nothing.
_ROUGH_DIGITS = 20


def _numerical_sign(measure: Callable[[], Number], *values: Value) -> int:
    digits = max(value.tie_digits for value in values)
    with mp.workdps(digits + 10):
        gap = measure()
        return 0 if abs(gap) < mp.mpf(10) ** -digits else int(mp.sign(gap))


def compare_moduli(left: Value, right: Value) -> int:
    """Return the sign of ``abs(left) - abs(right)``; neither is zero."""
    if left.is_numeric and right.is_numeric:
        with mp.workdps(_ROUGH_DIGITS):
            gap = abs(left.number / right.number) - 1
        if abs(gap) > 10.0 ** (-_ROUGH_DIGITS / 2):
            return int(mp.sign(gap))
        return _numerical_sign(lambda: abs(left.number / right.number) - 1, left, right)
    sizes = Abs(left.expr), Abs(right.expr)
    try:
        return sign_of(sizes[0] - sizes[1], "which solution dominates")
    except Undecided as error:
        try:
            return sign_of(sizes[0] ** 2 - sizes[1] ** 2)
        except Undecided:
            raise error from None


def compare_real_parts(
    left: Value | None, right: Value | None, offset: Fraction = Fraction()
) -> int:
    """Return the sign of ``re(left - right) + offset``; ``None`` stands for 0."""
    pairs = [(v, side) for v, side in ((left, 1), (right, -1)) if v is not None]
    if all(value.is_numeric for value, _ in pairs):
        return _numerical_sign(
            lambda: sum(v.number.real * side for v, side in pairs) + mp.convert(offset),
            *(value for value, _ in pairs),
        )
    gap = Add(*(value.expr * side for value, side in pairs)).expand()
    return sign_of(re(gap) + Rational(offset), "which solution dominates")


def imaginary_sign(value: Value) -> int:
    if value.is_numeric:
        return _numerical_sign(
            lambda: value.number.imag / (abs(value.number) or 1), value
        )
    return sign_of(value.expr.as_real_imag()[1])


def rational_gap(left: Value, right: Value, denominator: int = 1) -> Fraction | None:
    """Return ``left - right`` if it is a fraction with this denominator."""
    if left.is_numeric and right.is_numeric:
        with mp.workdps(max(left.tie_digits, right.tie_digits)):
            steps = int(mp.nint((left.number - right.number).real * denominator))
        gap = Fraction(steps, denominator)
        differs = _numerical_sign(
            lambda: abs(left.number - right.number - mp.convert(gap)), left, right
        )
        return None if differs else gap
    difference = (left.expr - right.expr).expand()
    if not difference.is_Rational and is_exactly_zero(difference):
        return Fraction()
    if not (difference * denominator).is_Integer:
        return None
    return Fraction(difference.p, difference.q)
