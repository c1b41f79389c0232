"""
Spitzer's substitution of a factorial, to lower the degree of the coefficients.

That degree is the order of the differential equation.
"""

from __future__ import annotations

from collections.abc import Sequence
from typing import NamedTuple

from sympy.polys.rings import PolyElement

from ...algebra.factoring import factor
from ...algebra.local_types import twist_polynomials
from ...algebra.rational_functions import RationalFunction, shift, without_common_factor

# A beam search: each round adds one factor to each of the best few gauges.
_ROUNDS = 6
_KEPT_PER_ROUND = 3


class Gauge(NamedTuple):
    """The recurrence ``polys`` for ``y/h``, where ``h(n + 1) = ratio*h(n)``."""

    ratio: RationalFunction
    polys: list[PolyElement]

    @property
    def degree(self) -> int:
        return int(max(poly.degree() for poly in self.polys))

    @property
    def cost(self) -> tuple[int, bool, int]:
        """Prefer a low order, then a series that converges, then a short factor."""
        diverges = self.polys[-1].degree() < self.degree
        return (
            self.degree,
            diverges,
            self.ratio.numer.degree() + self.ratio.denom.degree(),
        )


def simplest_gauges(polys: Sequence[PolyElement]) -> list[Gauge]:
    """Return the gauges that were tried, best first."""
    one = polys[0].ring.one
    frontier = [Gauge(RationalFunction(one), list(polys))]
    seen = {frontier[0].ratio: frontier[0]}
    for round_ in range(_ROUNDS):
        best = min(gauge.cost[:2] for gauge in seen.values())
        found = []
        for gauge in frontier:
            tops = [(p, one) for p, _ in factor(gauge.polys[0])]
            bottoms = [
                (one, shift(p, 2 - len(polys))) for p, _ in factor(gauge.polys[-1])
            ]
            for numer, denom in [*tops, *bottoms]:
                ratio = gauge.ratio * RationalFunction(numer, denom)
                if ratio not in seen:
                    twisted = twist_polynomials(gauge.polys, numer, denom)
                    seen[ratio] = Gauge(ratio, without_common_factor(twisted))
                    found.append(seen[ratio])
        frontier = sorted(found, key=lambda gauge: gauge.cost)[:_KEPT_PER_ROUND]
        # Two factors can pay where neither does alone.
        if not frontier or (round_ and frontier[0].cost[:2] >= best):
            break
    return sorted(seen.values(), key=lambda gauge: gauge.cost)
