"""
Coefficients that depend on one index only (Laplace, Art. XXI).

A generating function in the other index leaves a recurrence in this one.
"""

from __future__ import annotations

from sympy import Dummy, Expr, Lambda, S, Tuple, binomial, factorial

from ...algebra.terms import linear_parts
from ...functions.derivative import nth_derivative
from ...functions.finite import FiniteProduct, FiniteSum
from ...functions.hargreave import HargreaveCoefficient
from .gauges import product_between
from .lattice_sums import Region
from .layout import Stencil
from .sources import Domain, Source


def coefficient_axis(stencil: Stencil, domain: Domain) -> int | None:
    """Return the one axis that the coefficients depend on, if this method applies."""
    axes = [
        a
        for a, index in enumerate(stencil.indices)
        if any(c.has(index) for c in stencil.weights.values())
    ]
    if len(stencil.indices) != 2 or len(axes) != 1 or axes[0] not in domain.rising:
        return None
    return None if stencil.reach(1 - axes[0])[1] else axes[0]


def layered_response(
    stencil: Stencil, axis: int, source: Source, region: Region, first: Expr
) -> Expr:
    """Return the response to a source; ``first`` is the lowest level along the axis."""
    point = tuple(source.fixed.get(a, Dummy("k", integer=True)) for a in range(2))
    n, m = stencil.indices[axis], stencil.indices[1 - axis]
    green = _green(stencil, axis, point[axis], m - point[1 - axis], first)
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


def _green(
    stencil: Stencil, axis: int, level: Expr, distance: Expr, first: Expr
) -> Expr:
    """Return the response to an impulse at ``level``, ``distance`` away from it."""
    n, t, i = stencil.indices[axis], Dummy("t"), Dummy("i", integer=True)
    rows = [S.Zero] * (stencil.reach(axis)[0] + 1)
    for offset, weight in stencil.weights.items():
        rows[offset[axis]] += weight.xreplace({n: i}) * t ** offset[1 - axis]
    same, *lower = rows
    if len(lower) == 1 and same != 0 and not (same / t).has(t):
        size, shape = lower[0].as_independent(t, as_Add=False)
        if shape in (1, t) and _are_distinct(same / t, i, first):
            degree = distance + (n - level if shape == 1 else 0)
            gain = product_between(size, i, level, n)
            return gain * _power_sum(same / t, i, level, n, degree)
    laws = [row / (1 - same) for row in lower]
    if len(laws) == 1:
        function = FiniteProduct(laws[0], (i, level + 1, n))
    else:
        function = HargreaveCoefficient(n - level, n, Lambda(i, Tuple(*laws)))
    function /= 1 - same.xreplace({i: level})
    return nth_derivative(function, t, distance) / factorial(distance)


def _are_distinct(root: Expr, i: Dummy, first: Expr) -> bool:
    """Tell whether no two of the roots coincide, where that is evident."""
    if not root.has(i):
        return False
    if linear_parts(root, i) or root.as_base_exp()[1] == i:
        return root.as_base_exp()[0] not in (-1, S.ImaginaryUnit)
    step = Dummy(integer=True, nonnegative=True)
    rise = (root.subs(i, i + 1) - root).subs(i, first + step).expand()
    return bool(rise.is_positive or rise.is_negative)


def _power_sum(root: Expr, i: Dummy, level: Expr, n: Expr, degree: Expr) -> Expr:
    """Expand the product of ``1/(1 - root*t)`` by partial fractions."""
    j, count = Dummy("j", integer=True), n - level
    own = root.xreplace({i: level + j})
    if line := linear_parts(root, i):
        term = (-1) ** (count - j) * binomial(count, j) * own**degree
        return FiniteSum(term, (j, 0, count)) / (factorial(count) * line[0] ** count)
    others = FiniteProduct(own - root, (i, level, level + j - 1)) * FiniteProduct(
        own - root, (i, level + j + 1, n)
    )
    return FiniteSum(own**degree / others, (j, 0, count))
