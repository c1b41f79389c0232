"""
Coefficients that depend on one index only (Laplace, Problem VI).

A generating function in the other index leaves a product over this one.
"""

from __future__ import annotations

from sympy import Dummy, Expr, S, factorial

from ...functions.derivative import nth_derivative
from ...functions.finite import FiniteProduct
from ...problems.lattice import Stencil
from .lattice_sums import Region
from .sources import Domain, Source


def layered_response(domain: Domain, source: Source, region: Region) -> Expr:
    """Return the response to a source, as a sum of Taylor coefficients."""
    stencil, weights = domain.stencil, domain.stencil.weights.values()
    axis, *others = (
        a for a, i in enumerate(stencil.indices) if any(c.has(i) for c in weights)
    )
    if others or len(stencil.indices) != 2 or axis not in domain.rising:
        raise NotImplementedError("the coefficients do not separate")
    if stencil.reach(axis)[0] != 1 or stencil.reach(1 - axis)[1]:
        raise NotImplementedError("the generating function is no product")
    point = tuple(source.fixed.get(a, Dummy("k", integer=True)) for a in range(2))
    n, m = stencil.indices[axis], stencil.indices[1 - axis]
    green = _green(stencil, axis, point[axis], m - point[1 - axis])
    counts = [
        q for a, q in enumerate(point) if a not in source.fixed and isinstance(q, Dummy)
    ]
    conditions = [index - q for index, q in zip(stencil.indices, point)]
    conditions += [point[a] - low for a, low in source.lowest.items()]
    if 1 - axis not in source.fixed and 1 - axis not in source.lowest:
        # Without a boundary, the steps back along that axis are limited in number.
        conditions.append(
            point[1 - axis] - m + stencil.reach(1 - axis)[0] * (n - point[axis])
        )
    summand = green * stencil.at(source.value, point)
    # Count from 0, as the region takes every count to be nonnegative.
    moves = {q: q + source.lowest[a] for a, q in enumerate(point) if a in source.lowest}
    moves |= {q: m - q for q in counts if q not in moves}
    return region.sum_over(
        summand.xreplace(moves), counts, [c.xreplace(moves) for c in conditions]
    )


def _green(stencil: Stencil, axis: int, level: Expr, distance: Expr) -> Expr:
    """Return the response to an impulse at ``level``, ``distance`` away from it."""
    n, t, i = stencil.indices[axis], Dummy("t"), Dummy("i", integer=True)
    rows = [S.Zero, S.Zero]
    for offset, weight in stencil.weights.items():
        rows[offset[axis]] += weight.xreplace({n: i}) * t ** offset[1 - axis]
    same, lower = rows
    function = FiniteProduct(lower / (1 - same), (i, level + 1, n))
    function /= 1 - same.xreplace({i: level})
    return nth_derivative(function, t, distance) / factorial(distance)
