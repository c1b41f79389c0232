"""
Prove a linear relation among Taylor coefficients.

With ``theta = r*d/dr``, the coefficient of ``r**n`` in ``p(theta)`` applied to
``f/r**s`` is ``p(n)`` times that of ``r**(n + s)`` in ``f``. So a relation holds from
some ``n`` on if the sum of these functions is a polynomial in ``r`` and ``1/r``.
"""

from __future__ import annotations

from itertools import product

from sympy import Add, Dummy, Expr, Integral, Mul, Poly, S, Symbol, exp, together

from ...algebra.fields import is_rational_in, rational_functions
from ...algebra.rational_functions import RationalFunction

R = Dummy("r")
# Each derivative brings new functions; past this many they do not close.
_MAX_KERNELS = 60

# A function as a sum: the rational factor of each product of other functions.
Expansion = dict[Expr, Expr]


def last_exception(weights: dict[Expr, Expr], n: Symbol) -> int | None:
    """
    Return an ``n`` after which ``sum(w(n)*[R**n] f)`` is proved to be 0, or ``None``.

    ``weights`` maps each function ``f`` of ``R`` to its rational weight ``w``.
    """
    marks = [Dummy() for _ in weights]
    relation = together(Add(*(m * w for m, w in zip(marks, weights.values()))))
    numerator = relation.as_numer_denom()[0]
    polys = [Poly(numerator.diff(mark), n).all_coeffs() for mark in marks]
    functions = [_expansion(function) for function in weights]
    thetas = _closed_under_theta(functions, max(map(len, polys)) - 1)
    if thetas is None:
        return None
    tables = [*functions, *thetas.values()]
    exprs = [*(c for p in polys for c in p), *(c for t in tables for c in t.values())]
    exact = dict(zip([R, *exprs], rational_functions([R, *exprs], R)))
    total: dict[Expr, RationalFunction] = {}
    for poly, function in zip(polys, functions):
        value: dict[Expr, RationalFunction] = {}
        for coefficient in poly:
            value, before = {}, value
            for kernel, factor in before.items():
                _add(value, kernel, exact[R] * factor.derivative())
                for other, weight in thetas[kernel].items():
                    _add(value, other, factor * exact[weight])
            for kernel, weight in function.items():
                _add(value, kernel, exact[coefficient] * exact[weight])
        for kernel, factor in value.items():
            _add(total, kernel, factor)
    rest = total.pop(S.One, None)
    if any(total.values()) or (rest and len(rest.denom) > 1):
        return None
    return int(rest.numer.degree() - rest.denom.degree()) if rest else -1


def _add(
    total: dict[Expr, RationalFunction], key: Expr, term: RationalFunction
) -> None:
    total[key] = total[key] + term if key in total else term


def _closed_under_theta(
    functions: list[Expansion], depth: int
) -> dict[Expr, Expansion] | None:
    """Return ``theta`` of each kernel that so many derivatives can meet."""
    thetas: dict[Expr, Expansion] = {}
    for _ in range(depth):
        kernels = {k for table in (*functions, *thetas.values()) for k in table}
        if len(kernels) > _MAX_KERNELS:
            return None
        thetas |= {k: _expansion(R * k.diff(R)) for k in kernels - set(thetas)}
    return thetas


def _expansion(expr: Expr) -> Expansion:
    parts: dict[Expr, list[Expr]] = {}
    for term in _distributed(expr):
        kernel, rational = _split(term)
        parts.setdefault(kernel, []).append(rational)
    return {kernel: Add(*rationals) for kernel, rationals in parts.items()}


def _distributed(expr: Expr) -> list[Expr]:
    """Multiply out all sums but the rational ones."""
    if is_rational_in(expr, R) or not (expr.is_Add or expr.is_Mul):
        return [expr]
    if expr.is_Add:
        return [term for arg in expr.args for term in _distributed(arg)]
    return [Mul(*terms) for terms in product(*map(_distributed, expr.args))]


def _split(term: Expr) -> tuple[Expr, Expr]:
    """Return the kernel of a product, with no whole power of a rational base in it."""
    exponents: dict[Expr, Expr] = {}
    for factor in Mul.make_args(term):
        base, exponent = factor.as_base_exp()
        if isinstance(base, Integral):
            size, base = _primitive(base)
            exponents[size] = exponents.get(size, S.Zero) + exponent
        exponent = exponent.replace(
            lambda e: isinstance(e, Integral), lambda e: Mul(*_primitive(e))
        )
        exponents[base] = exponents.get(base, S.Zero) + exponent
    kernel, rational = [], []
    for base, exponent in exponents.items():
        if not (base**exponent).has(R):
            rational.append(base**exponent)
        elif base is S.Exp1:
            kernel.append(exp(exponent))
        else:
            whole = exponent.as_coeff_Add()[0] // 1 if is_rational_in(base, R) else 0
            rational.append(base**whole)
            kernel.append(base ** (exponent - whole))
    return Mul(*kernel), Mul(*rational)


def _primitive(integral: Integral) -> tuple[Expr, Expr]:
    """Take out the number, and rename the variable, so that equal integrals match."""
    size, integrand = S.One, integral.function
    if is_rational_in(integrand, integral.variables[0]):
        size, integrand = integrand.factor().as_coeff_Mul()
    return size, Integral(integrand, *integral.limits).as_dummy()
