"""The distance from a point to the next singular point (Hargreave, Art. 16)."""

from __future__ import annotations

from sympy import (
    CRootOf,
    Expr,
    Min,
    Mul,
    Poly,
    S,
    Symbol,
    cos,
    cosh,
    exp,
    log,
    sin,
    sinh,
)

from ..algebra.fields import is_rational_in
from ..algebra.radicals import short_roots
from ..reading.differential import LinearODE
from .euler_form import T


def distance_to_singularities(ode: LinearODE, point: Expr) -> Expr | None:
    """Return the distance in ``T``; ``None`` if the singular points are not known."""
    local = {ode.x: 1 / T if point is S.Infinity else T + point}
    divisors = []
    for entry in (*ode.coefficients[:-1], ode.rhs):
        ratio = (entry / ode.coefficients[-1]).subs(local).expand(log=True)
        ratio = ratio.cancel() if is_rational_in(ratio, T) else ratio.together()
        numer, denom = ratio.as_numer_denom()
        if not _is_entire(numer):
            return None
        for part in Mul.make_args(denom.factor()):
            base = part.as_base_exp()[0]
            if part.is_polynomial(T) and base != T:
                divisors.append(part)
            elif base == T or not base.has(T):
                if not _is_entire(part):
                    return None
            else:
                return None
    return _distance_to_roots(Mul(*divisors))


def _is_entire(expr: Expr) -> bool:
    """Tell whether an expression is singular at ``T = 0`` at most."""
    if expr in (T, log(T)) or not expr.has(T):
        return True
    if expr.is_Add or expr.is_Mul or isinstance(expr, (exp, sin, cos, sinh, cosh)):
        return all(map(_is_entire, expr.args))
    if not expr.is_Pow:
        return False
    if expr.base == T or not expr.base.has(T):
        return _is_entire(expr.exp)
    return bool(expr.exp.is_Integer and expr.exp > 0) and _is_entire(expr.base)


def _distance_to_roots(poly: Expr) -> Expr | None:
    polynomial = Poly(poly, T).sqf_part()
    roots = [root for root, _ in short_roots(polynomial.as_expr(), T)]
    if len(roots) == polynomial.degree():
        return Min(S.Infinity, *(abs(root) for root in roots))
    sizes = polynomial.monic().all_coeffs()
    if not all(size.is_Rational for size in sizes):
        return None
    # Rounded values pick the nearest root; only that one is kept exact.
    return abs(min(Poly(sizes, Symbol("x")).all_roots(), key=_rounded_size))


def _rounded_size(root: Expr) -> Expr:
    return abs(root.eval_approx(15) if isinstance(root, CRootOf) else root.evalf())
