"""
Build the sums, products and powers that SymPy would, without its questions.

SymPy's constructors ask about the sign and finiteness of each new operand, which
costs more than solving a small recurrence. Where nothing can combine, these put
the operands in SymPy's order directly.

>>> from sympy import Integer, Symbol
>>> n = Symbol("n", integer=True)
>>> add(mul(Integer(3), raised(Integer(2), n)), Integer(-1)) == 3*2**n - 1
True
"""

from __future__ import annotations

from functools import cmp_to_key
from math import isqrt

from sympy import (
    Add,
    Basic,
    Expr,
    I,
    Integer,
    Mul,
    Pow,
    Rational,
    S,
    binomial,
    exp,
    factorial,
)

_ORDER = cmp_to_key(Basic.compare)
# Trial division finds the square factors of numbers below this at once.
_MAX_RADICAND = 10**7


def add(*terms: Expr) -> Expr:
    number, others, shapes = S.Zero, [], set()
    for term in terms:
        for part in term.args if term.is_Add else (term,):
            if part.is_Rational:
                number = part if number is S.Zero else number + part
                continue
            factors = part.args if part.is_Mul else (part,)
            if factors[0].is_Number or factors[0] is S.ComplexInfinity:
                if not factors[0].is_Rational:
                    return Add(*terms)
                factors = factors[1:]
            shapes.add(factors)
            others.append(part)
    if len(shapes) < len(others):
        return Add(*terms)
    others.sort(key=_ORDER)
    return Add._from_args(others if number is S.Zero else [number, *others], True)


def mul(*factors: Expr) -> Expr:
    number, others, bases = S.One, [], set()
    for factor in factors:
        for part in factor.args if factor.is_Mul else (factor,):
            if part.is_Rational:
                number = part if number is S.One else number * part
                continue
            if part.is_Number:
                return Mul(*factors)
            base = part.base if part.is_Pow or part.func is exp else part
            if base.is_Mul or base.is_Pow or base is S.ComplexInfinity or base.is_Float:
                return Mul(*factors)
            # Powers of any two numbers may combine.
            bases.add(None if base.is_Number or base is I else base)
            others.append(part)
    if len(bases) < len(others) or number is S.Zero:
        return Mul(*factors)
    if number is not S.One and len(others) == 1 and others[0].is_Add:
        return add(*(mul(number, term) for term in others[0].args))
    others.sort(key=_ORDER)
    return Mul._from_args(others if number is S.One else [number, *others], True)


def raised(base: Expr, exponent: Expr | int) -> Expr:
    """Return a power; a symbol in the exponent must have no known parity."""
    exponent = S(exponent)
    if exponent is S.One:
        return base
    if exponent.is_Integer:
        is_simple = base.is_Symbol or base.is_Add and _is_polynomial(base)
        is_plain = exponent.p and (is_simple or base.func in (factorial, binomial))
    else:
        is_simple = (
            base.is_Add
            or base.is_Symbol
            or (base.is_Rational and base.p * base.q not in (0, 1, -1))
        )
        is_plain = (
            is_simple
            and _is_linear(exponent)
            and (
                not base.is_Rational
                or base.p > 0
                or exponent.is_Symbol
                and exponent.is_even is None
            )
        )
    return Pow(base, exponent, evaluate=False) if is_plain else base**exponent


def _is_polynomial(expr: Expr) -> bool:
    if expr.is_Add or expr.is_Mul:
        return all(map(_is_polynomial, expr.args))
    if expr.is_Pow:
        return bool(expr.base.is_Symbol and expr.exp.is_Integer)
    return bool(expr.is_Symbol or expr.is_Rational)


def _is_linear(expr: Expr) -> bool:
    """Tell whether it is a multiple of a symbol plus a fraction."""
    if expr.is_Add or expr.is_Mul:
        first, *rest = expr.args
        return first.is_Rational and len(rest) == 1 and _is_linear(rest[0])
    return bool(expr.is_Symbol)


def root_of_fraction(number: Expr) -> Expr:
    """Return the square root."""
    radicand, outside = abs(number.p) * number.q, 1
    if not 0 < radicand <= _MAX_RADICAND:
        return number**S.Half
    for k in range(2, isqrt(radicand) + 1):
        while radicand % (k * k) == 0:
            radicand, outside = radicand // (k * k), outside * k
    parts = [Pow(Integer(radicand), S.Half, evaluate=False)] * (radicand > 1)
    parts = sorted(parts + [I] * (number.p < 0), key=_ORDER)
    size = Rational(outside, number.q)
    return Mul._from_args(parts if size is S.One else [size, *parts], True)
