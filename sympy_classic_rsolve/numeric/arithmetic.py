"""Numbers that stay exact while they are rational, and round otherwise."""

from __future__ import annotations

import math
from collections.abc import Callable
from fractions import Fraction
from functools import cache
from operator import eq, ge, gt, le, lt, ne
from typing import Any

import mpmath
import sympy
from sympy import Expr, I, Rational

from .exact_values import exact_value

# An int, a Fraction, or a number of mpmath.
Value = Any

# A disagreement may be cancellation, so it is tried again with more digits.
DIGITS = (50, 250, 1500)
# Half of the first precision may be lost to cancellation.
TOLERANCE = 1e-24
_EXACT = (int, Fraction)
# A larger power is rounded, as a tower of them would fill the memory.
_MAX_EXACT_BITS = 200_000
# Past this denominator, one long gcd costs more than many short ones.
_MAX_UNREDUCED = 2**512
COMPARISONS = {"==": eq, "!=": ne, "<": lt, "<=": le, ">": gt, ">=": ge}
_ELEMENTARY = (sympy.exp, sympy.log, sympy.sin, sympy.cos, sympy.sinh, sympy.cosh)


class Undefined(ArithmeticError):
    """The expression has no finite value at this point."""


@cache
def _context(digits: int) -> Any:
    context = mpmath.mp.clone()
    context.dps = digits
    return context


_context(DIGITS[0])
_context(DIGITS[0] + 15)


def is_whole(value: Value) -> bool:
    return isinstance(value, _EXACT) and value.denominator == 1


class Arithmetic:
    """Operations and comparisons at one precision."""

    def __init__(self, digits: int):
        self.digits, self.context = digits, _context(digits)
        self.has_rounded = False

    def agree(self, got: Value, true: Value, tolerance: float = TOLERANCE) -> bool:
        if isinstance(got, _EXACT) and isinstance(true, _EXACT):
            if tolerance <= TOLERANCE or got == true:
                return bool(got == true)
        got, true = self.inexact(got), self.inexact(true)
        noise = self.context.ldexp(1, -2 * self.digits)
        if tolerance > TOLERANCE and not true:
            noise = tolerance
        return bool(abs(got - true) <= tolerance * abs(true) + noise)

    def cancel(self, terms: list[Value], tolerance: float = TOLERANCE) -> bool:
        """Tell whether the terms add up to zero."""
        if tolerance <= TOLERANCE and all(isinstance(term, _EXACT) for term in terms):
            return not sum(terms)
        terms = [self.inexact(term) for term in terms]
        largest = max(terms, key=abs)
        return self.agree(largest - sum(terms), largest, tolerance)

    def inexact(self, value: Value) -> Value:
        self.has_rounded = True
        if isinstance(value, Fraction):
            return self.context.mpf(value.numerator) / value.denominator
        return self.context.convert(value)

    def divide(self, numer: Value, denom: Value) -> Value:
        if isinstance(numer, _EXACT) and isinstance(denom, _EXACT):
            if type(numer) is int and type(denom) is int:
                return _quotient(numer, denom)
            return Fraction(numer, denom)
        return self.inexact(numer) / self.inexact(denom)

    def power(self, base: Value, exponent: Value) -> Value:
        if type(base) is int and type(exponent) is int and exponent >= 0:
            if base.bit_length() * exponent <= _MAX_EXACT_BITS:
                return base**exponent
        if isinstance(exponent, _EXACT) and exponent.denominator == 1:
            exponent = int(exponent)
            if isinstance(base, _EXACT):
                size = max(abs(base.numerator), base.denominator).bit_length() - 1
                if size * abs(exponent) <= _MAX_EXACT_BITS:
                    return (
                        base**exponent if exponent >= 0 else Fraction(base) ** exponent
                    )
            return self.inexact(base) ** exponent
        return self._finite(self.inexact(base) ** self.inexact(exponent))

    def is_exact(self, value: Value) -> bool:
        return isinstance(value, _EXACT)

    def to_expr(self, value: Value) -> Expr:
        if isinstance(value, _EXACT):
            return Rational(value.numerator, value.denominator)
        real, imaginary = (
            sympy.Float(part._mpf_, self.digits) for part in (value.real, value.imag)
        )
        return real + I * imaginary if value.imag else real

    def _snapped(self, value: Value) -> Value:
        """Take a limit such as ``log(8)/log(2)`` for the integer that it is."""
        if isinstance(value, _EXACT):
            return value
        nearest = int(self.context.nint(value.real))
        return nearest if abs(value - nearest) < TOLERANCE else value

    def _finite(self, value: Value) -> Value:
        if self.context.isinf(value) or self.context.isnan(value):
            raise Undefined(value)
        return value

    def _comparison(self, relation: Any) -> Callable[[Value, Value], bool]:
        def compare(left: Value, right: Value) -> bool:
            if isinstance(left, _EXACT) and isinstance(right, _EXACT):
                return bool(COMPARISONS[relation.rel_op](left, right))
            return bool(relation(self.to_expr(left), self.to_expr(right)))

        return compare

    def _factorial_power(self, argument: Value, exponent: int) -> Value:
        if exponent < 0 and is_whole(argument) and argument < 0:
            return 0
        return self.power(self._apply(sympy.factorial, (argument,)), exponent)

    def _apply(self, func: Any, values: tuple[Value, ...]) -> Value:
        last = values[-1]
        if all(isinstance(v, _EXACT) for v in values):
            if (value := exact_value(func, values)) is not None:
                return value
        if is_whole(last) and abs(last) < 50_000:
            count = int(last)
            if func is sympy.binomial:
                if count < 0:
                    return 0
                falling = math.prod(values[0] - i for i in range(count))
                return self.divide(falling, math.factorial(count))
            if func is sympy.RisingFactorial and count >= 0:
                return math.prod(values[0] + i for i in range(count))
        if func in _ELEMENTARY and last and last != 1:
            return self._finite(
                getattr(self.context, func.__name__)(self.inexact(last))
            )
        if func is sympy.acos and isinstance(last, self.context.mpf) and abs(last) < 1:
            return self.context.acos(last)
        if func is sympy.factorial and is_whole(last) and last > 0:
            return self.context.factorial(int(last))
        try:
            return self.from_expr(func(*map(self.to_expr, values)))
        except (TypeError, ValueError) as error:
            # SymPy refuses a polynomial of negative or fractional degree.
            raise Undefined(func) from error

    def from_expr(self, value: Expr) -> Value:
        if value.is_Rational:
            return Fraction(value.p, value.q) if value.q > 1 else value.p
        if value.has(sympy.nan, sympy.zoo, sympy.oo, -sympy.oo):
            raise Undefined(value)
        parts = value.evalf(self.digits).as_real_imag()
        if not all(part.is_Number and part.is_finite for part in parts):
            raise Undefined(value)
        real, imaginary = (
            self.context.make_mpf(sympy.Float(p, self.digits)._mpf_) for p in parts
        )
        return self.context.mpc(real, imaginary) if imaginary else real


def rounded(number: Expr, digits: int) -> Expr:
    """Return a fraction that agrees to so many digits; a short one stays as it is."""
    if number.is_Rational and number.q.bit_length() <= 4 * digits:
        return number
    value = number.evalf(digits)
    return value.xreplace({f: Rational(f) for f in value.atoms(sympy.Float)})


def added(first: Value, *rest: Value) -> Value:
    """Add up; fractions are reduced once, at the end."""
    numer, denom = 0, 1
    for value in (first, *rest):
        if type(value) is int:
            numer += value * denom
        elif type(value) is Fraction and denom < _MAX_UNREDUCED:
            top, bottom = value.as_integer_ratio()
            numer, denom = numer * bottom + top * denom, denom * bottom
        else:
            return sum(rest, first)
    return _quotient(numer, denom)


def multiplied(first: Value, *rest: Value) -> Value:
    numer = denom = 1
    for value in (first, *rest):
        if type(value) is int:
            numer *= value
        elif type(value) is Fraction and denom < _MAX_UNREDUCED:
            top, bottom = value.as_integer_ratio()
            numer, denom = numer * top, denom * bottom
        else:
            return math.prod(rest, start=first)
    return _quotient(numer, denom)


def _quotient(numer: int, denom: int) -> int | Fraction:
    if denom == 1:
        return numer
    whole, rest = divmod(numer, denom)
    return Fraction(numer, denom) if rest else whole
