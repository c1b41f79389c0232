"""What an answer assumes of its parameters."""

from __future__ import annotations

from collections.abc import Iterable, Iterator
from typing import Any

from sympy import (
    Basic,
    Dummy,
    Expr,
    Function,
    Integral,
    Matrix,
    Mul,
    Ne,
    Poly,
    Product,
    Symbol,
    besselk,
    bessely,
    hyper,
    log,
    pi,
    sin,
)
from sympy.core.function import AppliedUndef

from ..algebra.terms import value_at
from ..functions.root_trace import RootTrace

# A longer divisor takes seconds to factor, and is named whole.
_MAX_FACTORED_SIZE = 200
# The determinant has as many terms as a factorial.
_MAX_COMPARED_CONSTANTS = 4
# A higher discriminant fills pages, and stays a name.
_MAX_DISCRIMINANT_DEGREE = 6


def conditions_of(
    formulas: Iterable[Expr],
    assumed: Iterable[Any],
    parameters: set[Symbol],
    index: Symbol,
    first: Any,
) -> tuple[Basic, ...]:
    """Return the relations under which the formulas have the right values."""
    above = (
        {index: first + Dummy(integer=True, nonnegative=True)}
        if first is not None
        else {}
    )
    assumed = list(assumed)
    divisors = [d for formula in formulas for d in _divisors(formula, above)]
    found = [relation for relation in assumed if not isinstance(relation, Expr)]
    for divisor in [*(a for a in assumed if isinstance(a, Expr)), *divisors]:
        for part in _nonzero_factors(divisor):
            if (
                part.free_symbols & parameters or part.has(AppliedUndef)
            ) and part.is_zero is not False:
                found.append(_unequal(part, parameters))
    return tuple(sorted(set(found), key=lambda relation: relation.sort_key()))


def independence(
    formula: Expr, constants: list[Symbol], n: Symbol, first: int
) -> list[Expr]:
    """Return the determinant that must not vanish for a solution to be whole."""
    if not 1 < len(constants) <= _MAX_COMPARED_CONSTANTS or formula.has(
        besselk, bessely, hyper, Integral
    ):
        return []
    rows = [
        [value_at(formula.diff(c), n, first + i) for c in constants]
        for i in range(len(constants))
    ]
    return [Matrix(rows).det(method="laplace").expand()]


def _divisors(expr: Basic, above: dict[Symbol, Expr]) -> Iterator[Expr]:
    if expr.is_Pow and not expr.exp.xreplace(above).expand().is_nonnegative:
        yield expr.base
    elif isinstance(expr, (log, besselk, bessely)):
        yield expr.args[-1]
    elif isinstance(expr, hyper):
        # A lower parameter must not be whole, and Gauss' series is singular at 1.
        yield from (sin(pi * b) for b in expr.bq if not b.has(*above))
        yield from [1 - expr.argument] if len(expr.ap) > len(expr.bq) else []
    elif isinstance(expr, RootTrace):
        poly = Poly(expr.expr, expr.args[2])
        yield poly.LC()
        if poly.degree() <= _MAX_DISCRIMINANT_DEGREE:
            yield poly.discriminant()
        else:
            yield Function("discriminant")(expr.expr)
        yield from (
            d for d in _divisors(expr.fun.expr, above) if not d.has(*expr.fun.variables)
        )
        return
    for arg in expr.args:
        yield from _divisors(arg, above)


def _nonzero_factors(expr: Expr) -> Iterator[Expr]:
    if expr.is_Add and expr.count_ops() <= _MAX_FACTORED_SIZE:
        expr = expr.factor()
    for part in Mul.make_args(expr):
        base = part.as_base_exp()[0]
        if isinstance(base, Product):
            yield from _nonzero_factors(base.function)
        elif isinstance(base, log):
            yield base.args[0] - 1
        elif base is not part:
            yield from _nonzero_factors(base)
        else:
            yield part


def _unequal(expr: Expr, parameters: set[Symbol]) -> Basic:
    """Write ``r - 1 != 0`` as ``Ne(r, 1)``."""
    for symbol in sorted(expr.free_symbols & parameters, key=str):
        slope = expr.diff(symbol)
        if slope.is_Rational and slope != 0:
            return Ne(symbol, (symbol - expr / slope).expand(), evaluate=False)
    return Ne(expr, 0, evaluate=False)
