"""
How a hypergeometric solution can behave at infinity, after van Hoeij.

There its term ratio is ``z * n**slope * (1 + exponent/n + ...)``.
"""

from __future__ import annotations

from collections.abc import Iterator, Sequence

from sympy.polys.rings import PolyElement

from .extensions import RootField
from .factoring import factor
from .newton_polygon import newton_polygon
from .rational_functions import gcd, multiply, shift
from .rational_solutions import indicial_polynomial


def types_at_infinity(
    operator: Sequence[PolyElement],
) -> Iterator[tuple[int, RootField, list[PolyElement]]]:
    """Yield each slope, the field of its ``z``, and the exponents' polynomials."""
    ring = operator[0].ring
    n = ring.gens[0]
    degrees = {i: a.degree() for i, a in enumerate(operator) if a}
    for steepness, edge in newton_polygon(degrees):
        if steepness.denominator != 1:
            continue
        slope = int(steepness)
        characteristic = ring.dtype({(i - edge[0],): operator[i].LC for i in edge})
        numer, denom = n ** max(slope, 0), n ** max(-slope, 0)
        twisted = twist_polynomials(operator, numer, denom)
        for minimal, _ in factor(characteristic):
            field = RootField(minimal)
            indicial, _ = indicial_polynomial(scale_by_root(twisted, field))
            common = ring.zero
            for component in field.components(indicial):
                common = gcd(common, component)
            yield slope, field, [p for p, _ in factor(common)]


def twist_polynomials(
    operator: Sequence[PolyElement], numer: PolyElement, denom: PolyElement
) -> list[PolyElement]:
    """Twist by the ratio ``numer/denom`` and clear the denominators."""
    twisted = list(operator)
    for step in range(len(operator) - 1):
        above, below = shift(numer, step), shift(denom, step)
        twisted = [
            multiply(a, above if i > step else below) for i, a in enumerate(twisted)
        ]
    return twisted


def scale_by_root(
    operator: Sequence[PolyElement], field: RootField
) -> list[PolyElement]:
    """Twist by the constant ratio ``field.root``."""
    return [field.lift(a).mul_ground(field.root**i) for i, a in enumerate(operator)]
