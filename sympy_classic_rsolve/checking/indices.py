"""
Choose the indices at which a formula is compared with its equation.

A closed form and its equation leave a residual of bounded degree, so exact agreement
at enough indices in a row is an identity. Any other formula is followed through a
period, and past each threshold of a function that it or the equation holds.
"""

from __future__ import annotations

from collections.abc import Iterable, Iterator
from functools import reduce
from itertools import combinations
from typing import NamedTuple

from sympy import (
    Basic,
    Expr,
    Lambda,
    Mul,
    Piecewise,
    Product,
    RootSum,
    S,
    Subs,
    Sum,
    Symbol,
    Tuple,
    binomial,
    factorial,
    ff,
    rf,
)
from sympy.core.relational import Relational
from sympy.functions.special.bessel import BesselBase

from ..algebra.fields import is_rational_in
from ..algebra.names import nodes_of
from ..algebra.periodic import period_of
from ..algebra.terms import linear_parts
from ..algebra.zero import SWITCHES
from ..functions.root_trace import RootTrace
from ..numeric.arithmetic import Undefined
from ..numeric.evaluation import Evaluator
from ..problems.limits import degree_bound
from ..problems.linear import LinearProblem
from ..solutions.answer import Grade, grade_of

# By the cost of a term: the most indices in a row, and the furthest threshold.
_REACH = {
    Grade.CLOSED: (250, 20_000),
    Grade.SUMS: (24, 300),
    Grade.DERIVATIVE: (8, 30),
    Grade.FORMAL: (24, 300),
}
# The terms of nested sums cost as much as Taylor coefficients.
_NESTED_REACH = _REACH[Grade.DERIVATIVE]
# Few mistakes survive so many steps.
LEAST_RUN = 5
# Longer identities cost more than all the rest of solving.
_LONGEST_IDENTITY = 64
# An index beyond the first ones, which tells apart formulas that only begin alike.
_FAR = 37

# The degree in the index of the polynomial beside each product of powers.
Degrees = dict[tuple[object, ...], int]
_CONSTANT: Degrees = {(): 0}


class Indices(NamedTuple):
    """The equation is used at ``run`` indices from the start, and at each threshold."""

    run: int
    thresholds: list[int]
    # Whether exact agreement on the run is an identity.
    is_decisive: bool = False


def indices_to_check(
    problem: LinearProblem,
    formula: Expr,
    start: int,
    evaluator: Evaluator,
    is_trusted: bool,
) -> Indices:
    recurrence, n = problem.recurrence, problem.recurrence.index
    needed = _identity_length(problem, formula, start)
    if needed is not None and (needed <= _LONGEST_IDENTITY or not is_trusted):
        return Indices(needed, [], True)
    grade, whole = (
        grade_of(formula),
        Tuple(formula, problem.rhs, *recurrence.coefficients),
    )
    is_nested = any(s.function.has(Sum) for s in formula.atoms(Sum))
    longest, furthest = _NESTED_REACH if is_nested else _REACH[grade]
    period = period_of(whole, n, with_cosines=True, longest=furthest) or 1
    found = list(_thresholds(whole, n, evaluator))
    run = max(LEAST_RUN, 2 * period) if is_trusted and None not in found else longest
    places = {k for k in found if k is not None} | {period}
    if grade is Grade.CLOSED and needed is None and not formula.has(BesselBase):
        places.add(start + _FAR)
    near = sorted(k for k in places if start < k <= start + furthest)
    return Indices(min(run, longest), near)


def _thresholds(expr: Basic, n: Symbol, evaluator: Evaluator) -> Iterator[int | None]:
    """Yield where an argument vanishes or two meet; ``None`` where that is unknown."""
    if isinstance(expr, (*SWITCHES, Relational, binomial, rf, ff)):
        operands = [
            arg
            for arg in expr.args
            if isinstance(arg, Expr) and expr.func is not Piecewise
        ]
        for test in (*operands, *(a - b for a, b in combinations(operands, 2))):
            if n in test.free_symbols:
                line = linear_parts(test, n)
                yield _root(line, evaluator) if line else None
    # Inside a sum, the thresholds are those of the equation.
    if not isinstance(expr, (Sum, Product, Subs, RootSum, Lambda)):
        for arg in expr.args:
            yield from _thresholds(arg, n, evaluator)


def _root(line: tuple[Expr, Expr], evaluator: Evaluator) -> int | None:
    try:
        return int(evaluator(-line[1] / line[0]).real)
    except Undefined:
        return None


def _identity_length(problem: LinearProblem, formula: Expr, start: int) -> int | None:
    """Return how many zeros in a row make the residual zero for good, if known."""
    recurrence, n = problem.recurrence, problem.recurrence.index
    parts = [_degrees(e, n) for e in (formula, problem.rhs, *recurrence.coefficients)]
    if None not in parts:
        own, forcing, *coefficients = filter(None, parts)
        residual = _merged([forcing, _product(own, _merged(coefficients))])
        return sum(degree + 1 for degree in residual.values())
    if problem.rhs != 0 or not recurrence.is_rational:
        return None
    # Divided by one hypergeometric term, the residual is a rational function.
    ratio = _ratio_degree(formula, n, start)
    sizes = (_rational_degree(c, n) for c in recurrence.coefficients)
    return None if ratio is None else recurrence.order * ratio + sum(sizes) + 1


def _degrees(expr: Expr, n: Symbol) -> Degrees | None:
    """Bound an exponential polynomial; equal products may be counted twice."""
    if expr.is_Atom:
        return {(): 1} if expr.is_Symbol and expr == n else _CONSTANT
    if isinstance(expr, RootTrace):
        body = expr.fun.expr
        if n in expr.expr.free_symbols or not (inner := _degrees(body, n)):
            return None
        roots = range(degree_bound(expr.expr, [expr.args[2]]))
        return {(*key, expr.expr, i): d for key, d in inner.items() for i in roots}
    if expr.is_Add or expr.is_Mul:
        parts = []
        for arg in expr.args:
            if (part := _degrees(arg, n)) is None:
                return None
            parts.append(part)
        return _merged(parts) if expr.is_Add else reduce(_product, parts)
    is_plain_power = expr.is_Pow and n in expr.args
    if not is_plain_power and n not in expr.free_symbols:
        return _CONSTANT
    if not expr.is_Pow:
        return None
    if expr.exp.is_Integer and expr.exp.p > 0:
        base = _degrees(expr.base, n)
        return {(): base[()] * expr.exp.p} if base and list(base) == [()] else None
    is_linear = _degrees(expr.exp, n) == {(): 1}
    if not is_linear or expr.base is S.Zero or n in nodes_of(expr.base):
        return None
    return {(expr.base, expr.exp.as_coeff_Add()[1]): 0}


def _merged(parts: Iterable[Degrees]) -> Degrees:
    total: Degrees = {}
    for part in parts:
        for key, degree in part.items():
            if degree >= total.get(key, 0):
                total[key] = degree
    return total


def _product(left: Degrees, right: Degrees) -> Degrees:
    if left == _CONSTANT or right == _CONSTANT:
        return right if left == _CONSTANT else left
    return _merged({a + b: d + e} for a, d in left.items() for b, e in right.items())


def _rational_degree(expr: Expr, n: Symbol) -> int:
    """Bound the sum of the degrees of the numerator and the denominator."""
    if (degrees := _degrees(expr, n)) is not None:
        return degrees[()]
    if expr.is_Pow:
        return abs(int(expr.exp)) * _rational_degree(expr.base, n)
    return (1 + expr.is_Add) * sum(_rational_degree(arg, n) for arg in expr.args)


def _ratio_degree(term: Expr, n: Symbol, start: int) -> int | None:
    """Bound the degree of the ratio of a product of powers, factorials and the like."""
    total = 0
    for part in Mul.make_args(term):
        base, exponent = part.as_base_exp()
        if is_rational_in(part, n):
            total += 2 * _rational_degree(part, n)
        elif exponent.is_Integer and isinstance(base, (factorial, binomial)):
            top, *bottom = (linear_parts(arg, n) or (S.NaN, S.NaN) for arg in base.args)
            lines = [top, *bottom, *((top[0] - a, top[1] - b) for a, b in bottom)]
            # A falling argument would reach a pole or a zero of the term.
            if not all(a.is_Integer and a.p >= 0 and b.is_Rational for a, b in lines):
                return None
            if any(a * start + b < 0 for a, b in lines):
                return None
            total += abs(exponent.p) * sum(a.p for a, _ in lines)
        elif not part.is_Pow or _degrees(part, n) is None:
            return None
    return total
