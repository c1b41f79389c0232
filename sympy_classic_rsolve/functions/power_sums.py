"""Evaluate a sum over roots from the power sums of its polynomial."""

from __future__ import annotations

from collections.abc import Callable
from fractions import Fraction
from math import prod
from typing import Any

from sympy import Expr, Mul, S

from ..numeric.arithmetic import is_whole
from .root_trace import RootTrace

# The factors that are free of the root, and the exponents of the root.
Monomial = tuple[tuple[Expr, ...], tuple[Expr, ...]]
Compiled = Callable[[Any], Any]

# Further powers are better found by squaring, as RootTrace itself does.
_MAX_STEPPED_POWER = 5000


def compile_trace(
    trace: RootTrace, compile_part: Callable[[Expr], Compiled]
) -> Compiled | None:
    """
    Compile the sum of ``w(x)*x**e`` or ``w(x)*x**e/p'(x)`` over the roots of ``p``.

    The evaluator gives ``None`` for an exponent that is out of its reach.
    """
    poly, fun, variable = trace.args
    (x,), factors = fun.variables, Mul.make_args(fun.expr)
    below = [
        f for f in factors if f.is_Pow and f.exp is S.NegativeOne and f.base.is_Add
    ]
    modulus = _coefficients(poly, variable)
    monomials = _product([f for f in factors if f not in below], x)
    if modulus is None or monomials is None or len(below) > 1:
        return None
    # The sums are the coefficients of this, over the modulus, at infinity.
    top: list[Any] = [i * c for i, c in enumerate(modulus)][1:]
    if below:
        divisor = _coefficients(below[0].base, x)
        if not divisor or [c * top[-1] for c in divisor] != [
            c * divisor[-1] for c in top
        ]:
            return None
        top = [Fraction(top[-1], divisor[-1]), *[0] * (len(top) - 1)]
    power_sum = _expansion(top, modulus)
    parts = [
        ([*map(compile_part, weights)], [*map(compile_part, exponents)])
        for weights, exponents in monomials
    ]

    def evaluate(scope: Any) -> Any:
        total = 0
        for weights, exponents in parts:
            power = sum(exponent(scope) for exponent in exponents)
            if not is_whole(power) or not 0 <= power <= _MAX_STEPPED_POWER:
                return None
            total += prod(
                (weight(scope) for weight in weights), start=power_sum(int(power))
            )
        return total

    return evaluate


def _expansion(top: list[Any], modulus: list[int]) -> Callable[[int], Any]:
    """Return the coefficient of ``x**(-k - 1)`` in a proper fraction, by ``k``."""
    *lower, lead = modulus
    steps = [(len(lower) - i, c) for i, c in enumerate(lower) if c]
    known: list[Any] = []

    def coefficient(k: int) -> Any:
        for i in range(len(known), k + 1):
            value = top[-1 - i] if i < len(top) else 0
            value -= sum(c * known[i - back] for back, c in steps if back <= i)
            known.append(Fraction(value, lead) if value % lead else value // lead)
        return known[k]

    return coefficient


def _coefficients(poly: Expr, x: Expr) -> list[int] | None:
    """Return the integer coefficients, lowest first, if the polynomial has such."""
    found: dict[int, int] = {}
    for weights, exponents in _monomials(poly, x) or []:
        if not all(number.is_Integer for number in (*weights, *exponents)):
            return None
        power = sum(e.p for e in exponents)
        found[power] = found.get(power, 0) + prod(w.p for w in weights)
    if not found or min(found) < 0 or not found[max(found)]:
        return None
    return [found.get(i, 0) for i in range(max(found) + 1)]


def _monomials(expr: Expr, x: Expr) -> list[Monomial] | None:
    if expr.is_Number or not expr.has(x):
        return [((expr,), ())]
    if expr.is_Mul:
        return _product(expr.args, x)
    if expr.is_Add:
        monomials = []
        for term in expr.args:
            if (found := _monomials(term, x)) is None:
                return None
            monomials += found
        return monomials
    base, exponent = expr.as_base_exp()
    return [((), (exponent,))] if base == x and not exponent.has(x) else None


def _product(factors: Any, x: Expr) -> list[Monomial] | None:
    monomials: list[Monomial] = [((), ())]
    for factor in factors:
        if (found := _monomials(factor, x)) is None:
            return None
        monomials = [(w + v, e + f) for w, e in monomials for v, f in found]
    return monomials
