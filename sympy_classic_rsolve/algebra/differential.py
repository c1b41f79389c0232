"""
Rational and hyperexponential solutions of linear differential operators.

>>> from sympy import S, Symbol
>>> from sympy_classic_rsolve.algebra.operators import DERIVATION
>>> z = Symbol("z")
>>> L = Operator.from_exprs([S.One, -z - 1, z], z, DERIVATION)
>>> [rate.as_expr() for rate in hyperexponential_rates(L)]
[1/(z + 1), 1]
"""

from __future__ import annotations

from collections.abc import Iterator, Sequence
from itertools import islice, product
from typing import Any

from sympy.polys.rings import PolyElement

from .extensions import RootField
from .factoring import as_integer, factor, integer_roots
from .newton_polygon import newton_polygon
from .operators import Operator
from .rational_functions import (
    RationalFunction,
    clear_denominators,
    gcd,
    shift,
)
from .rational_solutions import MAX_DENOMINATOR_DEGREE, solve_triangular

# Of local behaviours, one per place; each costs a search for a polynomial.
_MAX_COMBINATIONS = 256
# A polynomial factor of higher degree would make an answer unreadable.
_MAX_POLYNOMIAL_DEGREE = 120


def _order_at_zero(poly: PolyElement) -> int:
    return int(min(poly)[0])


def _indicial(terms: dict[int, Any], ring: Any) -> PolyElement:
    total, falling = ring.zero, ring.one
    for j in range(max(terms) + 1):
        if j in terms:
            total += falling.mul_ground(terms[j])
        falling *= ring.gens[0] - j
    return total


def indicial_at(
    polys: Sequence[PolyElement], place: PolyElement
) -> tuple[PolyElement, int]:
    """Return the polynomial of the ground-field exponents, and the loss of order."""
    field = RootField(place)
    local = {j: shift(field.lift(p), field.root) for j, p in enumerate(polys) if p}
    least = min(_order_at_zero(p) - j for j, p in local.items())
    terms = {
        j: p[least + j,] for j, p in local.items() if _order_at_zero(p) == least + j
    }
    common = place.ring.zero
    for component in field.components(_indicial(terms, local[len(polys) - 1].ring)):
        common = gcd(common, component)
    return common, least


def ground_roots(poly: PolyElement) -> list[Any]:
    return [-p.coeff(1) for p, _ in factor(poly) if p.degree() == 1]


def _at_infinity(polys: Sequence[PolyElement]) -> tuple[PolyElement, int]:
    """Return ``I`` and ``b`` such that ``L(z**d) = I(d)*z**(d + b) + ...``."""
    excess = max(p.degree() - j for j, p in enumerate(polys) if p)
    top = {j: p.LC for j, p in enumerate(polys) if p and p.degree() - j == excess}
    return _indicial(top, polys[-1].ring), excess


def _numerator_solutions(
    polys: Sequence[PolyElement], right_sides: Sequence[PolyElement]
) -> list[tuple[PolyElement, list[Any]]]:
    ring = polys[-1].ring
    indicial, excess = _at_infinity(polys)
    degrees = [*integer_roots(indicial), *(g.degree() - excess for g in right_sides)]
    images = []
    for d in range(
        max((d for d in degrees if d <= _MAX_POLYNOMIAL_DEGREE), default=-1) + 1
    ):
        image, falling = ring.zero, 1
        for j, poly in enumerate(polys[: d + 1]):
            image += poly.mul_monom((d - j,)) * falling
            falling *= d - j
        images.append(image)
    return solve_triangular(images, excess, right_sides)


def rational_solution(
    operator: Operator, right_side: RationalFunction
) -> RationalFunction | None:
    """Return a rational solution of ``operator(f) == right_side``."""
    *polys, target = clear_denominators([*operator.coefficients, right_side])
    denominator = polys[-1].ring.one
    for place, _ in factor(polys[-1]):
        indicial, least = indicial_at(polys, place)
        depth = max(least, *(-k for k in integer_roots(indicial)), 0)
        if depth * place.degree() > MAX_DENOMINATOR_DEGREE:
            return None
        denominator *= place**depth
    scale = RationalFunction(denominator)
    twisted = operator.twist(-scale.derivative() / scale)
    *polys, target = clear_denominators([*twisted.coefficients, right_side * scale])
    for numerator, (multiplier,) in _numerator_solutions(polys, [target]):
        if multiplier:
            return RationalFunction(numerator, denominator)
    return None


def hyperexponential_rates(
    operator: Operator,
) -> Iterator[RationalFunction]:
    """Yield ``h'/h`` for the solutions ``h`` for which it is rational."""
    lead = operator.polynomials[-1]
    choices = [list(_polar_parts(operator, place)) for place, _ in factor(lead)]
    for growth in _growth_at_infinity(operator):
        degrees = ground_roots(_at_infinity(operator.twist(growth).polynomials)[0])
        for parts in islice(product(*choices), _MAX_COMBINATIONS):
            # Fuchs' relation: what the places leave must be a polynomial's degree.
            spent = sum(map(_residue_sum, parts), lead.ring.domain.zero)
            left = (as_integer(degree - spent, lead.ring.domain) for degree in degrees)
            if any(degree is not None and degree >= 0 for degree in left):
                rate = sum(parts, growth)
                for poly, _ in _numerator_solutions(
                    operator.twist(rate).polynomials, ()
                ):
                    yield rate + RationalFunction(poly.diff(poly.ring.gens[0]), poly)


def _residue_sum(part: RationalFunction) -> Any:
    return part.numer.get((part.denom.degree() - 1,), part.ring.domain.zero)


def _dominant_balances(
    sizes: dict[int, int], leads: dict[int, Any], ring: Any
) -> Iterator[tuple[int, Any]]:
    """Yield each ``(m, c)`` at which the leading terms of the operator cancel."""
    for slope, places in newton_polygon(sizes):
        if slope.denominator == 1:
            edge = ring.dtype({(j,): leads[j] for j in places})
            yield from ((int(slope), c) for c in ground_roots(edge) if c)


def _polar_parts(
    operator: Operator, place: PolyElement, below: float = float("inf")
) -> Iterator[RationalFunction]:
    """Yield what a rate can be at a place, up to a whole power of the place."""
    polys, ring = operator.polynomials, place.ring
    lowest: list[Any] = []
    for root in ground_roots(indicial_at(polys, place)[0]):
        gaps = [as_integer(root - other, ring.domain) for other in lowest]
        if all(gap is None or gap < 0 for gap in gaps):
            lowest = [*(e for e, gap in zip(lowest, gaps) if gap is None), root]
    yield from (RationalFunction(place.diff(ring.gens[0]), place) * e for e in lowest)
    if place.degree() == 1:
        local = {j: shift(p, -place.coeff(1)) for j, p in enumerate(polys) if p}
        sizes = {j: -_order_at_zero(p) for j, p in local.items()}
        leads = {j: p[-sizes[j],] for j, p in local.items()}
        for m, c in _dominant_balances(sizes, leads, ring):
            if 1 < m < below:
                part = RationalFunction(ring.ground_new(c), place**m)
                yield from (
                    part + rest for rest in _polar_parts(operator.twist(part), place, m)
                )


def _growth_at_infinity(
    operator: Operator, below: float = float("inf")
) -> Iterator[RationalFunction]:
    """Yield the polynomial parts that a rate can have."""
    polys = {j: p for j, p in enumerate(operator.polynomials) if p}
    ring = operator.polynomials[-1].ring
    sizes = {j: p.degree() for j, p in polys.items()}
    excess = max(size - j for j, size in sizes.items())
    if any(j and size - j == excess for j, size in sizes.items()):
        yield RationalFunction(ring.zero)
    for m, c in _dominant_balances(sizes, {j: p.LC for j, p in polys.items()}, ring):
        if 0 <= m < below:
            part = RationalFunction(ring.dtype({(m,): c}))
            yield from (
                part + rest for rest in _growth_at_infinity(operator.twist(part), m)
            )
