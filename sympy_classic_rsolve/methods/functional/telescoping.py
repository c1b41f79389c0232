"""A rational function whose quotient along the orbit is the equation's coefficient."""

from __future__ import annotations

from sympy import Add, Dummy, Expr, Mul, S, Symbol, factor_list, resultant

from ...algebra.linear_systems import solve_linear
from .arguments import Arguments

# A factor of the coefficient is followed for so many steps along its orbit.
_MAX_STEPS = 4
# Resultants and factorings grow dear past this degree of the map.
_MAX_DEGREE = 12


def rational_factor(arguments: Arguments) -> Expr | None:
    """
    Return ``h`` such that ``h(step)/h(t)`` is the ratio of the two terms.

    That holds up to a constant. The zeros and poles of ``h`` lie on the orbits of
    those of the ratio, and their orders solve a linear system.
    """
    expr, t, terms, maps = arguments
    if len(terms) != 2:
        return None
    ratio, step = -expr.diff(terms[0]) / expr.diff(terms[1]), maps[1]
    if ratio.has(*terms) or not all(e.is_rational_function(t) for e in (ratio, step)):
        return None
    if max(side.as_poly(t).degree() for side in step.as_numer_denom()) > _MAX_DEGREE:
        return None
    wanted = _orders(ratio, t)
    candidates, last = dict.fromkeys([t, *wanted]), list(wanted)
    for _ in range(_MAX_STEPS):
        last = [q for p in last for q in _images(p, step, t) if q not in candidates]
        candidates |= dict.fromkeys(last)
    exponents = {p: Dummy() for p in candidates}
    balance = {p: [S(-order)] for p, order in wanted.items()}
    for p, exponent in exponents.items():
        for q, order in _orders(p.subs(t, step) / p, t).items():
            balance.setdefault(q, []).append(order * exponent)
    unknowns = list(exponents.values())
    found = solve_linear([Add(*parts) for parts in balance.values()], unknowns)
    if not found:
        return None
    unused = dict.fromkeys(unknowns, S.Zero)
    orders = {p: e.xreplace(found).xreplace(unused) for p, e in exponents.items()}
    if not any(orders.values()) or not all(e.is_Integer for e in orders.values()):
        return None
    return Mul(*(p**order for p, order in orders.items()))


def _orders(function: Expr, t: Symbol) -> dict[Expr, int]:
    """Return the order of a rational function at each monic irreducible factor."""
    return {
        p.as_poly(t).monic().as_expr(): sign * count
        for side, sign in zip(function.cancel().as_numer_denom(), (1, -1))
        for p, count in factor_list(side)[1]
        if p.has(t)
    }


def _images(poly: Expr, step: Expr, t: Symbol) -> list[Expr]:
    """Return the polynomial of the points that the map takes the roots to."""
    image = Dummy()
    numer, denom = step.as_numer_denom()
    found = resultant(poly, numer - image * denom, t)
    return list(_orders(found.xreplace({image: t}), t))
