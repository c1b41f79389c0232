"""Write polynomials, rational functions and powers as people do."""

from __future__ import annotations

from math import gcd, lcm

from sympy import Add, Expr, Mul, Rational, S, multiplicity
from sympy.polys.rings import PolyElement

from .building import add, mul, raised
from .factored import Factored
from .factoring import factor, without_algebraic_numbers
from .fields import compact, element_to_expr
from .rational_functions import RationalFunction, flatten, has_parameters
from .terms import power

# Polynomials of higher degree seldom split, and take long to show it.
_MAX_FACTORED_DEGREE = 12


def primitive_factor(monic: PolyElement) -> tuple[Expr, Expr]:
    """Write a monic polynomial as a constant times one without denominators."""
    monic = without_algebraic_numbers(monic)
    domain = monic.ring.domain
    if domain.is_QQ:
        scale = lcm(*(int(c.denominator) for c in monic.values()))
        return Rational(1, scale), expanded(monic * scale if scale > 1 else monic)
    if not has_parameters(monic):
        return S.One, monic.as_expr()
    flat = flatten(monic).clear_denoms()[1]
    lead = flat.coeff_wrt(0, monic.degree()).as_expr()
    return 1 / lead, flat.as_expr()


def expanded(poly: PolyElement) -> Expr:
    """Return the sum of the monomials, each coefficient in factored form."""
    (n,), domain = poly.ring.symbols, poly.ring.domain
    terms = ((element_to_expr(c, domain), k) for (k,), c in poly.items())
    return add(*(mul(c, raised(n, k)) if k else c for c, k in terms))


def factored(function: RationalFunction) -> Expr:
    """Return a rational function as a product of its factors."""
    if not function:
        return S.Zero
    # Numbers that the field holds for other reasons must not split n**2 + 1.
    domain, scale = function.ring.domain, function.numer.LC
    if not domain.is_QQ:
        sides = (function.numer.monic(), function.denom)
        numer, denom = map(without_algebraic_numbers, sides)
        if numer.ring == denom.ring != function.ring:
            plain = Factored.of(RationalFunction(numer, denom))
            return mul(element_to_expr(scale, domain), *_factored_parts(plain))
    return product_expr(Factored.of(function))


def factored_shape(function: RationalFunction) -> Expr:
    """Return a nonzero rational function factored, without its constant factor."""
    (n,) = function.ring.symbols
    return Mul(
        *(part for part in _factored_parts(Factored.of(function)) if part.has(n))
    )


def product_expr(product: Factored) -> Expr:
    return mul(*_factored_parts(product))


def _factored_parts(product: Factored) -> list[Expr]:
    parts = [element_to_expr(product.constant, product.ring.domain)]
    for monic, count in product.powers.items():
        parts += [raised(part, count) for part in primitive_factor(monic)]
    # SymPy keeps both a - 4 and 4 - a, whose quotient has no value at 4.
    constants = [
        part for part in parts if part.is_Number or not part.has(*product.ring.symbols)
    ]
    if sum(not part.is_Number for part in constants) > 1:
        scale = compact(Mul(*constants)).factor()
        return [scale, *(p for p in parts if p not in constants)]
    return parts


def polynomial_expr(poly: PolyElement) -> Expr:
    """Return a polynomial factored, if it or its nonconstant part splits."""
    if 2 <= poly.degree() <= _MAX_FACTORED_DEGREE and poly.ring.domain.is_QQ:
        if len(factors := factor(poly)) > 1 or factors[0][1] > 1:
            return factored(RationalFunction(poly))
        varying = poly - poly.coeff(1)
        if len(varying) > 1 and poly.degree() <= 3:
            if all(p.degree() == 1 for p, _ in factor(varying)):
                return add(
                    factored(RationalFunction(varying)), expanded(poly - varying)
                )
    return expanded(poly)


def rational_expr(function: RationalFunction) -> Expr:
    if function.denom.is_ground:
        return polynomial_expr(function.numer)
    return factored(function)


def content_of(total: Expr) -> tuple[Expr, Expr]:
    """Return the positive fraction that the terms of a sum share, and the rest."""
    terms = [term.as_coeff_Mul() for term in Add.make_args(total)]
    if not all(
        c.is_Rational and (rest.is_Atom or rest.is_Pow and rest.base.is_Symbol)
        for c, rest in terms
    ):
        return total.as_content_primitive()
    top, bottom = gcd(*(c.p for c, _ in terms)), lcm(*(c.q for c, _ in terms))
    if top <= 1 == bottom:
        return S.One, total
    return Rational(top, bottom), mul(Rational(bottom, top), total)


def _whole_power(base: int, number: Expr) -> int:
    """Return the power of ``base`` in the denominator, or that the number is."""
    if number.q > 1:
        return -int(multiplicity(base, number.q))
    spare = int(multiplicity(base, number.p))
    return spare if abs(number.p) == base**spare else 0


def times_power(coefficient: Expr, base: Expr, exponent: Expr) -> Expr:
    """Return ``coefficient * base**exponent``, moving spare powers of the base."""
    if base is S.One or coefficient is S.Zero:
        return coefficient
    if coefficient.is_Add:
        content, primitive = content_of(coefficient)
        if content != 1 and primitive.is_Add:
            return mul(times_power(content, base, exponent), primitive)
    if base.is_Rational:
        if (base.p == 1 or base.q == 1) and abs(base.p * base.q) > 1:
            size, number = base.p * base.q, coefficient.as_coeff_Mul(rational=True)[0]
            spare = _whole_power(size, number) if size > 0 else 0
            if spare:
                coefficient = mul(coefficient, raised(S(size), -spare))
                exponent = add(exponent, S(spare if base.q == 1 else -spare))
    elif not base.is_Mul:
        for part in Mul.make_args(coefficient):
            root, count = part.as_base_exp()
            if root == base and count.is_Integer:
                coefficient, exponent = coefficient / part, exponent + count
    return mul(coefficient, power(base, exponent))
