"""Prove that a constant, or a rational function of symbols, is zero."""

from __future__ import annotations

from sympy import (
    Basic,
    Expr,
    S,
    Subs,
    expand,
    expand_func,
    expand_log,
    simplify,
    together,
)

from ...algebra.fields import ExactField
from ...algebra.names import nodes_of
from ...algebra.zero import is_zero

_MAX_SIMPLIFIED_SIZE = 400


def is_identically_zero(expr: Expr) -> bool:
    """Tell whether exact rewriting turns the expression into 0."""
    if expr.is_Atom:
        return bool(expr == 0)
    # Simplifying would expand an n-th derivative, at great cost and to no end.
    if expr.has(Subs) or not is_zero(expr):
        return False
    if all(
        node.is_Rational or node.is_Symbol or _is_arithmetic(node)
        for node in nodes_of(expr)
    ):
        return not ExactField([expr]).element(expr)
    numerator = expand(together(expr).as_numer_denom()[0])
    if numerator == 0:
        return True
    # Radicals can leave new denominators, and logarithms new products.
    numerator = expand(
        together(expand_log(expand_func(numerator), factor=True)).as_numer_denom()[0]
    )
    if numerator == 0:
        return True
    return bool(
        numerator.count_ops() <= _MAX_SIMPLIFIED_SIZE and simplify(numerator) is S.Zero
    )


def _is_arithmetic(node: Basic) -> bool:
    return bool(node.is_Add or node.is_Mul or (node.is_Pow and node.exp.is_Integer))
