"""
The Newton polygon, which tells where the terms of an operator can balance.

Term ``i`` has the size ``sizes[i] + slope*i``. For Airy's ``f'' = z*f``:

>>> newton_polygon({0: 1, 2: 0})
[Edge(slope=Fraction(1, 2), places=(0, 2))]
"""

from __future__ import annotations

from collections.abc import Mapping
from fractions import Fraction
from typing import NamedTuple


class Edge(NamedTuple):
    """At ``slope``, the terms at ``places`` are equally large, and the largest."""

    slope: Fraction
    places: tuple[int, ...]


def newton_polygon(sizes: Mapping[int, int | Fraction]) -> list[Edge]:
    """Return the edges of the upper hull of the points, by rising slope."""
    edges, left = [], min(sizes)
    while slopes := {
        i: Fraction(sizes[left] - sizes[i], i - left) for i in sorted(sizes) if i > left
    }:
        least = min(slopes.values())
        edges.append(Edge(least, (left, *(i for i in slopes if slopes[i] == least))))
        left = edges[-1].places[-1]
    return edges
