"""Check that a general solution is whole."""

from __future__ import annotations

from collections.abc import Iterator, Sequence
from itertools import product

from sympy import Expr, Function, Mul, Symbol, cos, sin

from ..algebra.terms import linear_parts
from ..functions.hargreave import HargreaveCoefficient
from ..functions.root_trace import RootTrace
from ..numeric.arithmetic import Value
from ..numeric.evaluation import Evaluator, holds_numerically
from .verdict import require

# Up to this order the values of a basis are cheap, and elimination is too.
_MAX_COMPARED_VALUES = 24
# So many digits of a pivot may be rounding errors.
_LOST_DIGITS = 15


def check_independent(
    formulas: Sequence[Expr], n: Symbol, constants: Sequence[Symbol], indices: range
) -> None:
    """Make sure that each constant moves the first terms in a way of its own."""

    def test(evaluator: Evaluator) -> bool:
        functions = [evaluator.function(f, (n, *constants)) for f in formulas]

        def terms(moved: int) -> list[Value]:
            point = [2 + i + (i == moved) for i in range(len(constants))]
            return [f(k, *point) for f in functions for k in indices]

        base = terms(-1)
        rows = [[a - b for a, b in zip(terms(i), base)] for i in range(len(constants))]
        return _has_full_rank(rows, evaluator)

    is_long = len(constants) > _MAX_COMPARED_VALUES and len(formulas) == 1
    if constants and not (is_long and _are_distinct_powers(formulas[0], n, constants)):
        require(
            holds_numerically(test),
            "the constants of the general solution are not independent",
        )


def _are_distinct_powers(formula: Expr, n: Symbol, constants: Sequence[Symbol]) -> bool:
    """
    Tell whether each constant has its own ``n**i*root**n``, or wave, or sum over roots.

    Such sequences are independent; so are the first shifts of Hargreave's term.
    """
    unused, shapes = set(constants), set()
    for factors in _monomials(formula, unused.copy()):
        if own := unused.intersection(factors):
            shape = Mul(*(f for f in factors if f not in own and not f.is_number))
            if (
                len(own) > 1
                or shape in shapes
                or not all(_is_plain(f, n) for f in factors)
            ):
                return False
            unused -= own
            shapes.add(shape)
    return not unused


def _is_plain(factor: Expr, n: Symbol) -> bool:
    if factor.is_Pow:
        return bool(factor.exp.is_Integer and factor.base.is_Symbol) or bool(
            linear_parts(factor.exp, n)
        )
    return (
        n not in factor.free_symbols
        or factor == n
        or isinstance(factor, (cos, sin, HargreaveCoefficient))
    )


def _monomials(expr: Expr, constants: set[Symbol]) -> Iterator[tuple[Expr, ...]]:
    """Multiply out as far as the constants; a sum over roots adds its polynomial."""
    if isinstance(expr, RootTrace):
        mark = Function("roots")(expr.expr)
        yield from ((mark, *m) for m in _monomials(expr.fun.expr, constants))
    elif expr.is_Add and not constants.isdisjoint(expr.free_symbols):
        yield from (m for term in expr.args for m in _monomials(term, constants))
    elif expr.is_Mul:
        parts = product(*(_monomials(arg, constants) for arg in expr.args))
        yield from (sum(part, ()) for part in parts)
    else:
        yield (expr,)


def _has_full_rank(rows: list[list[Value]], evaluator: Evaluator) -> bool:
    noise = evaluator.context.mpf(10) ** (_LOST_DIGITS - evaluator.digits)
    rows = [[evaluator.inexact(v) for v in row] for row in rows]
    scales = [max(map(abs, row), default=0) for row in rows]
    while rows:
        row, scale = rows.pop(), scales.pop()
        place = max(range(len(row)), key=lambda j: abs(row[j]), default=None)
        if place is None or abs(row[place]) <= noise * max(scale, noise**0.5):
            return False
        rows = [[a - b * r[place] / row[place] for a, b in zip(r, row)] for r in rows]
    return True
