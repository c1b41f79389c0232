"""Write polynomials, rational functions and powers as people do."""

from __future__ import annotations

from math import lcm

from sympy import Add, Expr, Integer, Mul, S, multiplicity
from sympy.polys.rings import PolyElement

from .factored import Factored
from .factoring import factor
from .fields import element_to_expr
from .rational_functions import RationalFunction, flatten, has_parameters
from .terms import power

_MAX_FACTORED_DEGREE = 12


def primitive_factor(monic: PolyElement) -> tuple[Expr, Expr]:
    """Write a monic polynomial as a constant times one without denominators."""
    domain = monic.ring.domain
    if domain.is_QQ:
        scale = lcm(*(int(c.denominator) for c in monic.values()))
        return S.One / scale, expanded(monic * scale)
    if not has_parameters(monic) or not domain.domain.is_QQ:
        return S.One, monic.as_expr()
    flat = flatten(monic).clear_denoms()[1]
    lead = flat.coeff_wrt(0, monic.degree()).as_expr()
    return 1 / lead, flat.as_expr()


def expanded(poly: PolyElement) -> Expr:
    """Return the sum of the monomials, each coefficient in factored form."""
    (n,), domain = poly.ring.symbols, poly.ring.domain
    terms = ((element_to_expr(c, domain), k) for (k,), c in poly.items())
    return Add(*(c * (n if k == 1 else n**k) if k else c for c, k in terms))


def factored(function: RationalFunction) -> Expr:
    """Return a rational function as a product of its factors."""
    if not function:
        return S.Zero
    return product_expr(Factored.of(function))


def factored_shape(function: RationalFunction) -> Expr:
    """Return a nonzero rational function factored, without its constant factor."""
    (n,) = function.ring.symbols
    return Mul(
        *(part for part in _factored_parts(Factored.of(function)) if part.has(n))
    )


def product_expr(product: Factored) -> Expr:
    return Mul(*_factored_parts(product))


def _factored_parts(product: Factored) -> list[Expr]:
    parts = [element_to_expr(product.constant, product.ring.domain)]
    for monic, count in product.powers.items():
        parts += [part**count for part in primitive_factor(monic)]
    # SymPy keeps both a - 4 and 4 - a, whose quotient has no value at 4.
    constants = [part for part in parts if not part.has(*product.ring.symbols)]
    if sum(not part.is_Number for part in constants) > 1:
        return [Mul(*constants).factor(), *(p for p in parts if p not in constants)]
    return parts


def polynomial_expr(poly: PolyElement) -> Expr:
    """Return a polynomial factored, if it or its nonconstant part splits."""
    if 2 <= poly.degree() <= _MAX_FACTORED_DEGREE and poly.ring.domain.is_QQ:
        if len(factors := factor(poly)) > 1 or factors[0][1] > 1:
            return factored(RationalFunction(poly))
        varying = poly - poly.coeff(1)
        if len(varying) > 1 and poly.degree() <= 3:
            if all(p.degree() == 1 for p, _ in factor(varying)):
                return factored(RationalFunction(varying)) + expanded(poly - varying)
    return expanded(poly)


def rational_expr(function: RationalFunction) -> Expr:
    if function.denom.is_ground:
        return polynomial_expr(function.numer)
    return factored(function)


def times_power(coefficient: Expr, base: Expr, exponent: Expr) -> Expr:
    """Return ``coefficient * base**exponent``, moving spare powers of the base."""
    if base is S.One or coefficient == 0:
        return coefficient
    if coefficient.is_Add:
        content, primitive = coefficient.as_content_primitive()
        if content != 1 and primitive.is_Add:
            return times_power(content, base, exponent) * primitive
    if base.is_Rational:
        if (base.p == 1 or base.q == 1) and abs(base.p * base.q) > 1:
            size = Integer(abs(base.p * base.q))
            number = coefficient.as_coeff_Mul(rational=True)[0]
            spare = multiplicity(size, abs(number))
            if base > 0 and (spare < 0 or abs(number) == size**spare):
                spare *= 1 if base.q == 1 else -1
                coefficient, exponent = coefficient / base**spare, exponent + spare
    elif not base.is_Mul:
        for part in Mul.make_args(coefficient):
            root, spare = part.as_base_exp()
            if root == base and spare.is_Integer:
                coefficient, exponent = coefficient / part, exponent + spare
    return coefficient * power(base, exponent)
