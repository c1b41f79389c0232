"""
Trade the degree of a recurrence for its order.

Apparent singularities raise the degree. A left multiple without them is
guessed from terms modulo a prime, and then proved by division.
"""

from __future__ import annotations

from collections.abc import Sequence

from sympy import QQ
from sympy.polys.rings import PolyElement

from .guessing import MARGIN, relation_of_order, stepped_terms
from .operators import Operator
from .relations import Relation

# Far from every singular index.
_FIRST_INDEX = 10**9 + 7


def multiple_of_degree(
    polys: Sequence[PolyElement], degree: int, max_order: int
) -> Operator | None:
    """Return a left multiple of least order with coefficients of this degree."""
    ring = polys[0].ring
    if not ring.domain.is_QQ:
        return None
    given = Relation(tuple(polys), ring.zero, _FIRST_INDEX)
    # A solution that is generic for all purposes.
    window = [QQ(pow(48271, 7 * i + 11, _FIRST_INDEX)) for i in range(given.order)]

    def of_order(order: int) -> Relation | None:
        # So few terms leave no room for a higher degree.
        count = (degree + 1) * (order + 1) + MARGIN + order
        terms = stepped_terms(given, window, _FIRST_INDEX, count)
        return relation_of_order(terms, order)

    if of_order(max_order) is None:
        return None
    found = next(filter(None, map(of_order, range(given.order, max_order + 1))))
    multiple = found.operator
    return None if found.degree > degree or multiple % given.operator else multiple
