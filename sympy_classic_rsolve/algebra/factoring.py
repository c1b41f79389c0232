"""Roots and factors of polynomials in one variable, at a bounded cost."""

from __future__ import annotations

from collections.abc import Iterable
from functools import lru_cache
from math import gcd, isqrt, lcm
from typing import Any

from sympy import QQ, ZZ, nextprime
from sympy.polys.domains import Domain
from sympy.polys.rings import PolyElement
from sympy.polys.sqfreetools import dup_sqf_part

from ..numeric.roots import horner
from .rational_functions import (
    flatten,
    has_parameters,
    polynomial_ring,
    shift,
    unflatten,
)

Factors = list[tuple[PolyElement, int]]

# Past these degrees a full factorisation can take minutes.
_MAX_DEGREE_OVER_RATIONALS = 40
_MAX_DEGREE_OVER_EXTENSIONS = 16
# Up to this product of the end coefficients, trying their divisors is quicker.
_MAX_TRIED_ENDS = 500
# In more variables, or with algebraic numbers, SymPy takes seconds to find no factor.
_MANY_VARIABLES = 5


def factor(poly: PolyElement) -> Factors:
    """
    Return monic, coprime, squarefree factors with their multiplicities.

    They are irreducible unless their degree is past the limits above.
    """
    if (degree := poly.degree()) <= 0:
        return []
    monic = poly if poly[degree,] == poly.ring.domain.one else poly.monic()
    return [(monic, 1)] if degree == 1 else list(_factor_monic(monic))


# The methods ask about the same first and last coefficients again and again.
@lru_cache(maxsize=128)
def _factor_monic(poly: PolyElement) -> Factors:
    if not poly.ring.domain.is_QQ:
        return _factor_over_extension(poly)
    factors = []
    dense = _integer_coefficients(poly.to_dense())
    for numer, denom in _rational_roots(dense):
        multiplicity = 0
        while (quotient := _divide_by_root(dense, numer, denom)) is not None:
            dense, multiplicity = quotient, multiplicity + 1
        factors.append((poly.ring.from_list([QQ.one, QQ(-numer, denom)]), multiplicity))
    rest = poly.ring.from_list([QQ(c, dense[0]) for c in dense])
    if rest.degree() > _MAX_DEGREE_OVER_RATIONALS:
        factors += rest.sqf_list()[1]
    elif rest.degree() > 3:
        factors += rest.factor_list()[1]
    elif not rest.is_ground:
        factors.append((rest, 1))
    return [(f.monic(), m) for f, m in factors]


def _has_irreducible_image(flat: PolyElement) -> bool:
    """Factors would stay factors with numbers for the parameters, degrees allowing."""
    image = flat.evaluate([(x, i * i + 1) for i, x in enumerate(flat.ring.gens[1:], 1)])
    most = (
        _MAX_DEGREE_OVER_RATIONALS
        if flat.ring.domain.is_QQ
        else _MAX_DEGREE_OVER_EXTENSIONS
    )
    return bool(
        image.degree() == flat.degree() <= most
        and factor(image) == [(image.monic(), 1)]
    )


def without_algebraic_numbers(poly: PolyElement) -> PolyElement:
    """Return the polynomial over the rationals and its parameters, if it lies there."""
    domain = poly.ring.domain
    numbers = domain.domain if domain.is_FractionField else domain
    if not numbers.is_AlgebraicField:
        return poly
    if numbers is domain:
        values, smaller = [*poly.values()], QQ
    else:
        values = [
            v for c in poly.values() for p in (c.numer, c.denom) for v in p.values()
        ]
        smaller = QQ.frac_field(*domain.symbols)
    if any(as_rational(value, numbers) is None for value in values):
        return poly
    return poly.set_ring(polynomial_ring(poly.ring.symbols[0], smaller))


def _factor_over_extension(poly: PolyElement) -> Factors:
    # The norm that splits a polynomial over algebraic numbers has a far higher degree.
    if (plain := without_algebraic_numbers(poly)) is not poly:
        if (parts := factor(plain)) != [(plain, 1)]:
            lifted = ((factor(part.set_ring(poly.ring)), m) for part, m in parts)
            return [(f, m * k) for factors, m in lifted for f, k in factors]
    flat = flatten(poly) if has_parameters(poly) else poly
    many = _MANY_VARIABLES if flat.ring.domain.is_QQ else 1
    if flat.ring.ngens > many and _has_irreducible_image(flat):
        return [(poly, 1)]
    small = poly.degree() <= _MAX_DEGREE_OVER_EXTENSIONS
    factors = (flat.factor_list() if small else flat.sqf_list())[1]
    if flat is not poly:
        factors = [(unflatten(f, poly.ring), m) for f, m in factors]
    return [(f.monic(), m) for f, m in factors if not f.is_ground]


def integer_roots(poly: PolyElement) -> list[int]:
    """Return the integers at which a nonzero polynomial vanishes, ascending."""
    if poly.is_ground:
        return []
    domain = poly.ring.domain
    dense = _integer_coefficients(_rational_component(poly.to_dense(), domain))
    roots = [numer for numer, denom in _rational_roots(dense) if denom == 1]
    return sorted(k for k in roots if domain.is_QQ or not value_at(poly, k))


def value_at(poly: PolyElement, point: Any) -> Any:
    """Evaluate at an integer or an element of the field."""
    return horner(poly.to_dense() or [poly.ring.domain.zero], point)


def as_rational(element: Any, domain: Domain) -> Any:
    """Return the element as one of ``QQ``, or ``None`` if it is not rational."""
    if domain.is_QQ:
        return element
    if not element:
        return QQ.zero
    if domain.is_FractionField:
        if not (element.numer.is_ground and element.denom.is_ground):
            return None
        return as_rational(element.numer.LC / element.denom.LC, domain.domain)
    parts = element.to_list()
    return parts[0] if len(parts) == 1 else None


def as_integer(element: Any, domain: Domain) -> int | None:
    value = as_rational(element, domain)
    if value is None or value.denominator != 1:
        return None
    return int(value.numerator)


def shift_between(p: PolyElement, q: PolyElement) -> int | None:
    """Return the integer ``s`` with ``q(n) = p(n + s)``, for monic polynomials."""
    degree = p.degree()
    if degree != q.degree():
        return None
    domain = p.ring.domain
    gap = as_integer(second_coefficient(q) - second_coefficient(p), domain)
    if gap is None or gap % degree:
        return None
    amount = gap // degree
    return amount if degree == 1 or shift(p, amount) == q else None


def second_coefficient(poly: PolyElement) -> Any:
    return poly.get((poly.degree() - 1,), poly.ring.domain.zero)


def shift_classes(
    polys: Iterable[PolyElement],
) -> dict[PolyElement, dict[PolyElement, int]]:
    """Group monic polynomials that are shifts of one another, with the shifts."""
    classes: dict[PolyElement, dict[PolyElement, int]] = {}
    for poly in polys:
        for representative, members in classes.items():
            if (amount := shift_between(representative, poly)) is not None:
                members[poly] = amount
                break
        else:
            classes[poly] = {poly: 0}
    return classes


def _rational_component(dense: list[Any], domain: Domain) -> list[Any]:
    """Return a nonzero polynomial over QQ with all rational roots of ``dense``."""
    if domain.is_QQ:
        return dense
    if domain.is_FractionField:
        common = domain.field.ring.one
        for coefficient in dense:
            common = common.lcm(coefficient.denom)
        polys = [c.numer * common.quo(c.denom) for c in dense]
        monomial, ground = polys[0].LM, domain.domain
        dense = [p.get(monomial, ground.zero) for p in polys]
        return _rational_component(dense, ground)
    if domain.is_AlgebraicField:
        rows, ground = [c.to_list() for c in dense], QQ
    else:
        rows, ground = [c.rep.to_list() for c in dense], domain.domain
    place = len(rows[0])
    dense = [row[-place] if len(row) >= place else ground.zero for row in rows]
    return _rational_component(dense, ground)


def _integer_coefficients(dense: list[Any]) -> list[int]:
    common = lcm(*(int(c.denominator) for c in dense))
    return [int(c.numerator) * (common // int(c.denominator)) for c in dense]


def _divide_by_root(dense: list[int], numer: int, denom: int) -> list[int] | None:
    quotient, carry = [], 0
    for coefficient in dense[:-1]:
        carry, remainder = divmod(coefficient + carry * numer, denom)
        if remainder:
            return None
        quotient.append(carry)
    return None if dense[-1] + carry * numer else quotient


def _horner(dense: list[int], point: int, modulus: int) -> int:
    total = 0
    for coefficient in dense:
        total = (total * point + coefficient) % modulus
    return total


def _rational_roots(dense: list[int]) -> list[tuple[int, int]]:
    """Find the rational roots by lifting those modulo a prime (Loos)."""
    if not dense[-1]:
        while not dense[-1]:
            dense = dense[:-1]
        return [(0, 1), *_rational_roots(dense)]
    if len(dense) == 3:
        a, b, c = dense
        radical = isqrt(max(square := b * b - 4 * a * c, 0))
        pair = {_lowest_terms(-b + s, 2 * a) for s in (radical, -radical)}
        return sorted(pair) if radical * radical == square else []
    if len(dense) > 2 and abs(dense[0] * dense[-1]) <= _MAX_TRIED_ENDS:
        tops, bottoms = (
            [k for k in range(1, abs(c) + 1) if c % k == 0]
            for c in (dense[-1], dense[0])
        )
        tried = (
            (s * p, q) for p in tops for q in bottoms if gcd(p, q) == 1 for s in (1, -1)
        )
        return [root for root in tried if _divide_by_root(dense, *root)]
    if len(dense) > 2:
        dense = [int(c) for c in dup_sqf_part([ZZ(c) for c in dense], ZZ)]
    lead, degree = dense[0], len(dense) - 1
    if degree <= 1:
        return [_lowest_terms(-dense[1], lead)] if degree else []
    slope = [c * (degree - i) for i, c in enumerate(dense[:-1])]
    prime = 7
    while True:
        prime = int(nextprime(prime))
        if lead % prime:
            residues = [x for x in range(prime) if not _horner(dense, x, prime)]
            if all(_horner(slope, x, prime) for x in residues):
                break
    bound = 2 * abs(lead * dense[-1])
    roots = []
    for x in residues:
        modulus = prime
        while modulus <= bound:
            modulus *= modulus
            step = pow(_horner(slope, x, modulus), -1, modulus)
            x = (x - _horner(dense, x, modulus) * step) % modulus
        scaled = (lead * x + modulus // 2) % modulus - modulus // 2
        root = _lowest_terms(scaled, lead)
        if root[0] and dense[-1] % root[0] == 0 and _divide_by_root(dense, *root):
            roots.append(root)
    return roots


def _lowest_terms(numer: int, denom: int) -> tuple[int, int]:
    common = gcd(numer, denom) * (1 if denom > 0 else -1)
    return numer // common, denom // common
