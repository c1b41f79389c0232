"""Null spaces over an exact field."""

from __future__ import annotations

from collections.abc import Hashable, Mapping, Sequence
from typing import Any

from sympy.polys.matrices.sdm import sdm_irref


def nullspace(columns: Sequence[Mapping[Any, Any]], one: Any) -> list[list[Any]]:
    """
    Return a basis of the linear relations between sparse vectors.

    Each relation ends in a 1, at a place where the others have a 0.
    """
    rows: dict[Hashable, dict[int, Any]] = {}
    for place, column in enumerate(columns):
        for key, value in column.items():
            if value:
                rows.setdefault(key, {})[place] = value
    reduced, pivots, _ = sdm_irref(dict(enumerate(rows.values())))
    zero, basis = one - one, []
    for free in sorted(set(range(len(columns))) - set(pivots)):
        relation = [zero] * len(columns)
        relation[free] = one
        for row, pivot in enumerate(pivots):
            relation[pivot] = -reduced[row].get(free, zero)
        basis.append(relation)
    return basis
