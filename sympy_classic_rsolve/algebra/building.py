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
_RUNS = (factorial, binomial)
# Trial division finds the square factors of numbers below this at once.
_MAX_RADICAND = 10**7


def add(*terms: Expr) -> Expr:
    if len(terms) == 1:
        return terms[0]
    number, others, shapes = S.Zero, [], []
    for term in terms:
        for part in term.args if term.is_Add else (term,):
            if part.is_Rational:
                number = (
                    part
                    if number is S.Zero
                    else number
                    if part is S.Zero
                    else number + part
                )
                continue
            factors = part.args if part.is_Mul else (part,)
            if factors[0].is_Number or factors[0] is S.ComplexInfinity:
                if not factors[0].is_Rational:
                    return Add(*terms)
                factors = factors[1:]
            shapes.append(factors)
            others.append(part)
    if len(others) > 1 and len(set(shapes)) < len(others):
        return Add(*terms)
    others.sort(key=_ORDER)
    return Add._from_args(others if number is S.Zero else [number, *others], True)


def mul(*factors: Expr) -> Expr:
    number, others, bases = S.One, [], []
    for factor in factors:
        for part in factor.args if factor.is_Mul else (factor,):
            if part.is_Rational:
                number = (
                    part
                    if number is S.One
                    else number
                    if part is S.One
                    else number * part
                )
                continue
            if part.is_Number:
                return Mul(*factors)
            base = part.base if part.is_Pow or part.func is exp else part
            if base.is_Mul or base.is_Pow or base is S.ComplexInfinity or base.is_Float:
                return Mul(*factors)
            is_radical = base.is_Number and part.is_Pow and part.exp.is_Rational
            if is_radical and base.is_negative:
                return Mul(*factors)
            # Any two radicals may combine, and so may any two other powers of numbers.
            bases.append(is_radical if base.is_Number else base)
            others.append(part)
    if number is S.Zero and all(map(is_polynomial, others)):
        return number
    if (len(others) > 1 and len(set(bases)) < len(others)) or number is S.Zero:
        return Mul(*factors)
    if number is not S.One and len(others) == 1 and others[0].is_Add:
        return add(*(mul(number, term) for term in others[0].args))
    others.sort(key=_ORDER)
    return Mul._from_args(others if number is S.One else [number, *others], True)


def raised(base: Expr, exponent: Expr | int) -> Expr:
    """Return a power; a symbol in the exponent must have no known parity."""
    power = Integer(exponent) if isinstance(exponent, int) else exponent
    if power is S.One or base is S.One and power.is_Integer:
        return base
    if not power.is_Integer:
        return _to_symbolic_power(base, power)
    if base.is_Rational and base.p:
        numer, denom = (base.p, base.q) if power.p > 0 else (base.q, base.p)
        return Rational(numer ** abs(power.p), denom ** abs(power.p))
    if base.is_Pow and base.exp.is_Integer:
        return raised(base.base, base.exp.p * power.p)
    if base.is_Symbol or base.is_Add and is_polynomial(base) or base.func in _RUNS:
        return _as_it_is(base, power) if power.p else S.One
    return base**power


def applied(function: type[Expr], argument: Expr) -> Expr:
    """Return a term of an undefined function, to be read by this package alone."""
    return Expr.__new__(function, argument)


def _as_it_is(base: Expr, exponent: Expr) -> Expr:
    power: Pow = Expr.__new__(Pow, base, exponent)
    power.is_commutative = True
    return power


def _to_symbolic_power(base: Expr, exponent: Expr) -> Expr:
    if not _is_linear(exponent):
        return base**exponent
    if _is_root(base):
        return raised(base.base, mul(S.Half, exponent))
    size, rest = base.as_coeff_Mul()
    if size.is_Rational and size.p < 0 and (rest is S.One or _is_root(rest)):
        is_plain = exponent.is_Symbol and "even" not in exponent.assumptions0
    else:
        is_plain = (
            base.is_Add
            or base.is_Symbol
            or base.is_Rational
            and base.p > 0
            and base is not S.One
        )
    return _as_it_is(base, exponent) if is_plain else base**exponent


def _is_root(expr: Expr) -> bool:
    return bool(expr.is_Pow and expr.exp is S.Half and expr.base.is_Integer)


def is_polynomial(expr: Expr) -> bool:
    if expr.is_Add or expr.is_Mul:
        return all(map(is_polynomial, expr.args))
    if expr.is_Pow:
        return bool(expr.base.is_Symbol and expr.exp.is_Integer and expr.exp.p > 0)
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
    parts = [_as_it_is(Integer(radicand), S.Half)] * (radicand > 1)
    parts = sorted(parts + [I] * (number.p < 0), key=_ORDER)
    size = Rational(outside, number.q)
    return Mul._from_args(parts if size is S.One else [size, *parts], True)
