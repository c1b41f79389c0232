"""
Polynomial and rational solutions of linear recurrences, after Abramov.

An operator is the list of its polynomial coefficients, lowest shift first.
A solution comes with multipliers: ``L(y) == sum(m*g for m, g in zip(...))``.
"""

from __future__ import annotations

from collections import Counter
from collections.abc import Sequence
from functools import reduce
from operator import or_
from typing import Any

from sympy.polys.rings import PolyElement

from .factoring import factor, integer_roots, shift_classes
from .matrices import nullspace
from .operators import Operator
from .rational_functions import (
    RationalFunction,
    clear_denominators,
    multiply,
    shift,
    times_linear,
)

# The triangular system takes the square of the degree, in fractions.
MAX_NUMERATOR_DEGREE = 600
# Each factor of the denominator multiplies every coefficient of the operator.
MAX_DENOMINATOR_DEGREE = 120


def indicial_polynomial(operator: Sequence[PolyElement]) -> tuple[PolyElement, int]:
    """Return ``I`` and ``b`` such that ``L(n**d) = I(d)*n**(d + b) + ...``."""
    ring = operator[0].ring
    # Putting 1 + difference for the shift needs additions only.
    in_differences = list(operator)
    for low in range(len(operator) - 1):
        for j in reversed(range(low, len(operator) - 1)):
            in_differences[j] = in_differences[j] + in_differences[j + 1]
    excess = max(b.degree() - j for j, b in enumerate(in_differences) if b)
    indicial, falling = ring.zero, ring.one
    for j, b in enumerate(in_differences):
        if b and b.degree() - j == excess:
            indicial += falling.mul_ground(b.LC)
        falling *= ring.gens[0] - j
    return indicial, excess


def polynomial_solutions(
    operator: Sequence[PolyElement],
    right_sides: Sequence[PolyElement] = (),
    *,
    lowest_degree_only: bool = False,
) -> list[tuple[PolyElement, list[Any]]]:
    """Return a basis of the polynomial solutions, with their multipliers."""
    indicial, excess = indicial_polynomial(operator)
    degrees = [g.degree() - excess for g in right_sides if g]
    if not lowest_degree_only:
        degrees += [d for d in integer_roots(indicial) if d <= MAX_NUMERATOR_DEGREE]
    images, terms = [], list(operator)
    for _ in range(max(degrees, default=-1) + 1):
        images.append(sum(terms, indicial.ring.zero))
        terms = [times_linear(term, i) for i, term in enumerate(terms)]
    return solve_triangular(images, excess, right_sides)


def solve_triangular(
    images: Sequence[PolyElement], excess: int, right_sides: Sequence[PolyElement]
) -> list[tuple[PolyElement, list[Any]]]:
    """Solve ``L(y) = sum(m*g)``, given ``L(n**d)`` of degree at most ``d + excess``."""
    if not images and not right_sides:
        return []
    ring = (images or right_sides)[0].ring
    leads = [image.get((d + excess,)) for d, image in enumerate(images)]

    def eliminate(target: PolyElement) -> tuple[PolyElement, PolyElement]:
        preimage = {}
        for d in reversed(range(len(images))):
            if leads[d] and (top := target.get((d + excess,))):
                preimage[d,] = top / leads[d]
                target = target - images[d].mul_ground(preimage[d,])
        return ring.dtype(preimage), target

    free = [d for d, lead in enumerate(leads) if not lead]
    reduced = [eliminate(g) for g in [*(-images[d] for d in free), *right_sides]]
    pieces = [preimage for preimage, _ in reduced]
    for place, d in enumerate(free):
        pieces[place] += ring.gens[0] ** d
    return [
        (
            sum((p.mul_ground(c) for p, c in zip(pieces, relation)), ring.zero),
            relation[len(free) :],
        )
        for relation in nullspace([rest for _, rest in reduced], ring.domain.one)
    ]


def universal_denominator(operator: Sequence[PolyElement]) -> Counter[PolyElement]:
    """
    Return the factors of a multiple of the denominator of every rational solution.

    Poles that would take it past ``MAX_DENOMINATOR_DEGREE`` are left out.
    """
    trailing = dict(factor(operator[0]))
    leading = dict(factor(shift(operator[-1], 1 - len(operator))))
    denominator: Counter[PolyElement] = Counter()
    for poly, members in shift_classes([*trailing, *leading]).items():
        # A run of poles opens at a trailing factor and closes at a leading one.
        opens = {members[p]: m for p, m in trailing.items() if p in members}
        closes = {members[p]: m for p, m in leading.items() if p in members}
        if not opens or not closes:
            continue
        places = range(min(opens), max(closes) + 1)
        if len(places) * poly.degree() > MAX_DENOMINATOR_DEGREE:
            continue
        for place in places:
            opened = sum(m for s, m in opens.items() if s <= place)
            to_close = sum(m for s, m in closes.items() if s >= place)
            denominator[shift(poly, place)] = min(opened, to_close)
    return denominator


def over_denominator(
    operator: Sequence[PolyElement],
) -> tuple[list[PolyElement], PolyElement, PolyElement]:
    """Return the operator on numerators, their denominator, and the rhs factor."""
    factors = universal_denominator(operator)
    shifts = [
        Counter({shift(poly, i): m for poly, m in factors.items()})
        for i in range(len(operator))
    ]
    common = reduce(or_, shifts)

    def product(powers: Counter[PolyElement]) -> PolyElement:
        return reduce(multiply, powers.elements(), operator[0].ring.one)

    numerators = [
        multiply(a, product(common - own)) for a, own in zip(operator, shifts)
    ]
    return numerators, product(factors), product(common)


def particular_rational_solution(
    operator: Operator,
    right_side: RationalFunction,
    spare: Sequence[RationalFunction] = (),
) -> tuple[RationalFunction, list[Any]] | None:
    """Solve ``L(y) = right_side + sum(m*s)`` for ``y`` and the ``m`` of the spares."""
    count = operator.order + 1
    cleared = clear_denominators([*operator.coefficients, *spare, right_side])
    polys, sides = cleared[:count], cleared[count:]
    denominator = polys[0].ring.one
    # The cheap search comes first: the full one grows with the dispersion.
    found = polynomial_solutions(polys, sides, lowest_degree_only=True)
    if not any(multipliers[-1] for _, multipliers in found):
        polys, denominator, gain = over_denominator(polys)
        found = polynomial_solutions(polys, [g * gain for g in sides])
    for numerator, multipliers in found:
        if multipliers[-1]:
            return RationalFunction(numerator, denominator), multipliers[:-1]
    return None
