"""
Add up nested sums of rational terms in Python's own numbers.

SymPy builds an expression for every term, which for a double sum at ``n = 200``
takes minutes. Here an inner sum is done once for each value of what it reads.

>>> from sympy import Sum, Symbol, binomial
>>> k = Symbol("k", integer=True)
>>> rational_total(Sum(binomial(4, k)**2, (k, 0, 4)))
70
"""

from __future__ import annotations

import math
from collections.abc import Callable, Iterator
from fractions import Fraction
from functools import cache, partial

from sympy import (
    Add,
    Basic,
    Expr,
    Piecewise,
    Product,
    Rational,
    RisingFactorial,
    Sum,
    binomial,
    factorial,
    floor,
    true,
)
from sympy.core.function import Application
from sympy.logic.boolalg import BooleanAtom

Number = int | Fraction
Scope = dict[Basic, Number]
Compiled = Callable[[Scope], Number]


class _NotRational(Exception):
    """SymPy must say what the value is."""


def rational_total(total: Sum | Product) -> Expr | None:
    """Return the value, if every term is rational. Reversed limits are empty."""
    try:
        value = _compile(total, frozenset())({})
    except (_NotRational, ZeroDivisionError):
        return None
    return Rational(value.numerator, value.denominator)


def outer_parts(expr: Basic, bound: frozenset[Basic]) -> Iterator[Basic]:
    """Yield the largest parts that hold symbols, but none of the ``bound`` ones."""
    if isinstance(expr, (Sum, Product)):
        bound = bound.union(expr.variables)
    elif bound.isdisjoint(expr.free_symbols):
        yield from [expr] if expr.free_symbols else []
        return
    args = list(expr.args)
    if isinstance(expr, Add):
        outer, inner = expr.as_independent(*bound, as_Add=True)
        args = [outer, *Add.make_args(inner)]
    for arg in args:
        yield from outer_parts(arg, bound)


def _quotient(numer: int, denom: int) -> Number:
    if denom == 1:
        return numer
    value = Fraction(numer, denom)
    return value.numerator if value.denominator == 1 else value


def _whole(value: Number) -> int:
    if value.denominator != 1:
        raise _NotRational
    return value.numerator


def _product(values: list[Number]) -> Number:
    numer = denom = 1
    for value in values:
        numer, denom = numer * value.numerator, denom * value.denominator
    return _quotient(numer, denom)


def _power(base: Number, exponent: Number) -> Number:
    count = _whole(exponent)
    return base**count if count >= 0 else Fraction(base) ** count


def _run(first: Number, count: int, step: int) -> Number:
    numer, denom = first.numerator, first.denominator
    factors = (numer + i * step * denom for i in range(count))
    return _quotient(math.prod(factors), denom**count)


def _apply(func: type[Basic], *values: Number) -> Number:
    last = values[-1]
    if func is floor:
        return math.floor(last)
    if last.denominator == 1 and (count := last.numerator) >= 0:
        if func is factorial:
            return math.factorial(count)
        if func is RisingFactorial:
            return _run(values[0], count, 1)
        if func is binomial and values[0].denominator == 1 and values[0] >= 0:
            return math.comb(values[0].numerator, count)
        if func is binomial:
            return Fraction(_run(values[0], count, -1), math.factorial(count))
    result = func(*(Rational(v.numerator, v.denominator) for v in values))
    if isinstance(result, BooleanAtom):
        return bool(result)
    if not isinstance(result, Rational):
        raise _NotRational
    return _quotient(result.p, result.q)


def _factorial_power(argument: Number, exponent: Number) -> Number:
    if _whole(argument) < 0 and exponent < 0:
        return 0
    return _power(_apply(factorial, argument), exponent)


def _compile(expr: Basic, bound: frozenset[Basic]) -> Compiled:
    if isinstance(expr, Rational) or expr is true:
        value = _quotient(expr.p, expr.q) if isinstance(expr, Rational) else 1
        return lambda scope: value
    if expr in bound:
        return lambda scope: scope[expr]
    if isinstance(expr, (Sum, Product)):
        return _compile_range(expr, bound)
    if isinstance(expr, Piecewise):
        cases = [[_compile(part, bound) for part in case.args] for case in expr.args]
        return partial(_first_case, cases)
    args, apply = expr.args, partial(_apply, expr.func)
    if expr.is_Pow and isinstance(args[0], factorial):
        args, apply = (args[0].args[0], args[1]), partial(_factorial_power)
    elif expr.is_Pow:
        apply = partial(_power)
    elif not (expr.is_Add or expr.is_Mul or expr.is_Relational):
        if not isinstance(expr, Application):
            raise _NotRational
    parts = [_compile(arg, bound) for arg in args]
    if expr.is_Add:
        return lambda scope: sum([part(scope) for part in parts])
    if expr.is_Mul:
        return lambda scope: _product([part(scope) for part in parts])
    remembered = cache(apply)
    return lambda scope: remembered(*[part(scope) for part in parts])


def _first_case(cases: list[list[Compiled]], scope: Scope) -> Number:
    for value, condition in cases:
        if condition(scope):
            return value(scope)
    raise _NotRational


def _compile_range(expr: Sum | Product, bound: frozenset[Basic]) -> Compiled:
    # SymPy's own classes give a value to reversed limits.
    if len(expr.limits) > 1 or (bound and type(expr) in (Sum, Product)):
        raise _NotRational
    (index, lower, upper), adds = expr.limits[0], isinstance(expr, Sum)
    term = _compile(expr.function, bound | {index})
    first, last = _compile(lower, bound), _compile(upper, bound)
    parts = set(outer_parts(expr.function, frozenset([index]))) if bound else set()
    reads = [_compile(part, bound) for part in parts]
    running: dict[tuple[Number, ...], list[Number]] = {}

    def total(scope: Scope) -> Number:
        start = first(scope)
        count = max(_whole(last(scope) - start) + 1, 0)
        key = (start, *[read(scope) for read in reads])
        totals, inner = running.setdefault(key, [0 if adds else 1]), dict(scope)
        for offset in range(len(totals) - 1, count):
            inner[index] = start + offset
            totals.append(
                totals[-1] + term(inner) if adds else totals[-1] * term(inner)
            )
        return totals[count]

    return total
