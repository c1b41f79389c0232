"""Products that telescope because each factor doubles, or triples, an argument."""

from __future__ import annotations

from sympy import (
    Dummy,
    Expr,
    Poly,
    Pow,
    S,
    Symbol,
    cancel,
    chebyshevt,
    chebyshevu,
    cos,
    cosh,
    expand,
    powsimp,
    sin,
    sinh,
)

from ..algebra.singularities import EndlesslySingular, zeros
from ..algebra.terms import shifted

# Of a factor, as a polynomial in its power or cosine.
_MAX_DEGREE = 16


def doubling_product(ratio: Expr, n: Symbol, start: int) -> tuple[Expr, Expr] | None:
    """Return ``h`` and a constant, with ``h(n + 1)/h(n) == ratio/constant``."""
    for find in (_of_cosines, _of_powers):
        if found := find(ratio, n):
            try:
                is_regular = not any(
                    zeros(e, n, start) for e in found[0].as_numer_denom()
                )
            except EndlesslySingular:
                return None
            return found if is_regular else None
    return None


def _growth(argument: Expr, n: Symbol) -> Expr:
    return powsimp(expand(shifted(argument, n, 1) / argument))


def _of_cosines(ratio: Expr, n: Symbol) -> tuple[Expr, Expr] | None:
    """``sin(b*t)/sin(t)``, and for odd ``b`` the same of cosines, are polynomials."""
    waves = [wave for wave in ratio.atoms(cos, cosh) if wave.has(n)]
    if len(waves) != 1:
        return None
    (wave,), t = waves, Dummy()
    growth = _growth(wave.args[0], n)
    if not (growth.is_Rational and 1 in (growth.p, growth.q)):
        return None
    b = growth.p * growth.q
    if not 1 < b <= _MAX_DEGREE:
        return None
    odd = sin if isinstance(wave, cos) else sinh
    for multiple in (1, 2):
        angle = wave.args[0] / multiple
        given = ratio.xreplace({wave: chebyshevt(multiple, t)})
        quotients = {odd: chebyshevu(b - 1, t), wave.func: chebyshevt(b, t) / t}
        for function, quotient in quotients.items():
            constant = cancel(given / quotient)
            if not constant.has(t, n):
                if growth > 1:
                    return function(angle), constant
                return 1 / function(shifted(angle, n, -1)), constant
    return None


def _of_powers(ratio: Expr, n: Symbol) -> tuple[Expr, Expr] | None:
    """Solve Mahler's equation ``G(x**b) == P(x)*G(x)`` for ``x = u**(b**n)``."""
    powers = sorted(
        (p for p in ratio.atoms(Pow) if p.exp.has(n) and p.exp.has(Pow)), key=str
    )
    if not powers or any(p.base != powers[0].base or p.base.has(n) for p in powers):
        return None
    steps = {p: expand(p.exp / powers[0].exp) for p in powers}
    b = _growth(powers[0].exp, n)
    if not (b.is_Integer and b > 1 and all(s.is_Rational for s in steps.values())):
        return None
    least, x = min(powers, key=steps.__getitem__), Dummy()
    plain = ratio.xreplace({p: x ** (s / steps[least]) for p, s in steps.items()})
    if plain.has(n) or not plain.is_polynomial(x):
        return None
    poly = Poly(plain, x)
    constant, degree = poly.TC(), S(poly.degree()) / (b - 1)
    if constant == 0 or not degree.is_Integer or degree > _MAX_DEGREE:
        return None
    # Each coefficient of G follows from the lower ones.
    weights, series = [c / constant for c in poly.all_coeffs()[::-1]], [S.One]
    for k in range(1, degree + 1):
        known = sum(w * g for w, g in zip(weights[1:], series[::-1]))
        series.append(expand((0 if k % b else series[k // b]) - known))
    solution = Poly(series[::-1], x).as_expr()
    if expand(constant * solution.subs(x, x**b) - plain * solution) != 0:
        return None
    return solution.xreplace({x: least}), constant
