"""Prove that a constant, or a rational function of symbols, is zero."""

from __future__ import annotations

from sympy import Expr, S, expand, expand_func, expand_log, simplify, together

from ..expressions.zero import is_zero

_MAX_SIMPLIFIED_SIZE = 400


def is_identically_zero(expr: Expr) -> bool:
    """Tell whether exact rewriting turns the expression into 0."""
    if expr.is_Atom:
        return bool(expr == 0)
    if not is_zero(expr):
        return False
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
