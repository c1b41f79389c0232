"""
The local behaviour that a hypergeometric solution can have, after van Hoeij.

At infinity the term ratio is ``z * n**slope * (1 + exponent/n + ...)``. At a
finite place, the solution's order of vanishing grows by a bounded amount.
"""

from __future__ import annotations

from collections.abc import Iterator, Sequence
from itertools import combinations
from typing import Any

from sympy.polys.rings import PolyElement

from .extensions import RootField
from .factoring import factor
from .rational_functions import gcd, shift
from .rational_solutions import indicial_polynomial


def types_at_infinity(
    operator: Sequence[PolyElement],
) -> Iterator[tuple[int, RootField, list[Any]]]:
    """Yield each slope, the field of its ``z``, and the exponents in the ground."""
    ring = operator[0].ring
    n = ring.gens[0]
    degrees = {i: a.degree() for i, a in enumerate(operator) if a}
    slopes = {
        (degrees[i] - degrees[j]) // (j - i)
        for i, j in combinations(degrees, 2)
        if (degrees[i] - degrees[j]) % (j - i) == 0
    }
    for slope in sorted(slopes):
        top = max(d + slope * i for i, d in degrees.items())
        edge = [i for i, d in degrees.items() if d + slope * i == top]
        if len(edge) < 2:
            continue
        characteristic = ring.dtype({(i - edge[0],): operator[i].LC for i in edge})
        numer, denom = n ** max(slope, 0), n ** max(-slope, 0)
        twisted = twist_polynomials(operator, numer, denom)
        for minimal, _ in factor(characteristic):
            field = RootField(minimal)
            indicial, _ = indicial_polynomial(scale_by_root(twisted, field))
            common = ring.zero
            for component in field.components(indicial):
                common = gcd(common, component)
            exponents = [-p.coeff(1) for p, _ in factor(common) if p.degree() == 1]
            yield slope, field, exponents


def twist_polynomials(
    operator: Sequence[PolyElement], numer: PolyElement, denom: PolyElement
) -> list[PolyElement]:
    """Twist by the ratio ``numer/denom`` and clear the denominators."""
    twisted = list(operator)
    for step in range(len(operator) - 1):
        above, below = shift(numer, step), shift(denom, step)
        twisted = [a * (above if i > step else below) for i, a in enumerate(twisted)]
    return twisted


def scale_by_root(
    operator: Sequence[PolyElement], field: RootField
) -> list[PolyElement]:
    """Twist by the constant ratio ``field.root``."""
    return [field.lift(a).mul_ground(field.root**i) for i, a in enumerate(operator)]


def valuation_growths(
    operator: Sequence[PolyElement], place: PolyElement, shifts: Sequence[int]
) -> range:
    """
    Bound the exponent of ``place`` in the term ratio of a solution.

    ``shifts`` holds every ``s`` for which ``place(n + s)`` divides the first
    or the last coefficient.
    """
    field = RootField(place)
    points = range(-max(shifts), -min(shifts) + 1)
    lifted = [shift(field.lift(a), field.root) for a in operator]
    rows = [[shift(a, point) for a in lifted] for point in points]
    backward = [row[::-1] for row in reversed(rows)]
    return range(_least_growth(rows), 1 - _least_growth(backward))


def _valuation(poly: PolyElement) -> int:
    return int(min(poly)[0])


def _least_growth(rows: list[list[PolyElement]]) -> int:
    """Step a basis through the rows, and return the least valuation reached."""
    ring, order = rows[0][0].ring, len(rows[0]) - 1
    lost = sum(_valuation(row[-1]) for row in rows)
    precision = lost + sum(_valuation(row[0]) for row in rows) + 1

    def truncate(poly: PolyElement) -> PolyElement:
        return ring.dtype({k: c for k, c in poly.items() if k[0] < precision})

    least = precision
    rows = [[truncate(a) for a in row] for row in rows]
    for unit in range(order):
        window = [ring.one if i == unit else ring.zero for i in range(order)]
        for row in rows:
            new = -sum((a * value for a, value in zip(row, window)), ring.zero)
            window = [*(truncate(v * row[-1]) for v in window[1:]), truncate(new)]
        least = min(least, *(_valuation(v) for v in window if v), precision)
    return least - lost
