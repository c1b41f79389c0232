"""Roots that a square root can write."""

from __future__ import annotations

from sympy import Expr, Mul, Symbol, sqrt

from .factoring import factor
from .fields import element_to_expr, rational_functions


def square_root(expr: Expr) -> Expr:
    """Return a short square root, of either sign."""
    if expr.is_number:
        return sqrt(expr)
    roots = []
    for part in Mul.make_args(expr.factor()):
        base, exponent = part.as_base_exp()
        roots.append(base ** (exponent / 2))
    return Mul(*roots)


def short_roots(poly: Expr, x: Symbol) -> list[tuple[Expr, int]]:
    """Return the roots of the linear and quadratic factors, with multiplicities."""
    (function,) = rational_functions([poly], x)
    if not function:
        return []
    found = []
    for part, count in factor(function.numer):
        coefficients = [element_to_expr(c, part.ring.domain) for c in part.to_dense()]
        if part.degree() == 1:
            found.append((-coefficients[1], count))
        elif part.degree() == 2:
            _, b, c = coefficients
            radical = square_root(b**2 - 4 * c)
            found += [((sign * radical - b) / 2, count) for sign in (1, -1)]
    return found
