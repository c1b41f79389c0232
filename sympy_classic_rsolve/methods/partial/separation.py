"""
Two kinds of step with variable weights, by separation of variables.

Let a path have made ``level`` steps, ``j`` of them of the second kind. Where the
first kind weighs ``A(level) + B(j)``, each ``t`` gives a solution that is a function
of ``j`` times the product of ``A(level) + B(t)``, and the paths add up to a sum of
these (Laplace, Art. XXI). That covers the numbers of Stirling, Lah, Gauss and Euler.
"""

from __future__ import annotations

from collections.abc import Sequence
from typing import NamedTuple

from sympy import (
    Dummy,
    Expr,
    Matrix,
    Mul,
    S,
    binomial,
    expand,
    factor,
    factorial,
    powsimp,
    rf,
)

from ...algebra.terms import linear_parts
from ...functions.derivative import nth_derivative
from ...functions.finite import FiniteProduct, FiniteSum
from ...problems.boundaries import Point
from .gauges import product_between
from .paths import Paths
from .sources import Domain

_LEVEL, _J = Dummy("l", integer=True), Dummy("j", integer=True)


class _Weights(NamedTuple):
    """The steps weigh ``(along + across)*common`` and ``second*common``."""

    along: Expr
    across: Expr
    second: Expr
    common: Expr


def two_step_paths(domain: Domain) -> Paths | None:
    """Return the weight of all paths with given counts of the two steps, if found."""
    stencil = domain.stencil
    if len(stencil.weights) != 2 or Matrix(list(stencil.weights)).rank() < 2:
        return None
    start = tuple(Dummy(integer=True) for _ in stencil.indices)
    i, j = Dummy("i", integer=True), Dummy("j", integer=True)
    found = []
    for order in (1, -1):
        (first, a), (second, b) = list(stencil.weights.items())[::order]
        point = tuple(
            s + (_LEVEL - _J) * p + _J * q for s, p, q in zip(start, first, second)
        )
        weights = _separated(*(factor(stencil.at(c, point)) for c in (a, b)))
        if weights is not None:
            lowest = {start[axis]: low for axis, low in domain.first.items()}
            total = _total(weights, i, j, _are_distinct(weights.across, lowest))
            found += [] if total is None else [(total, (i, j)[::order])]
    if not found:
        return None
    total, counts = min(
        found, key=lambda way: (way[0].has(FiniteProduct), way[0].count_ops())
    )

    def paths(taken: Sequence[Expr], origin: Point) -> Expr:
        return total.subs([*zip(counts, taken), *zip(start, origin)])

    return paths


def _separated(first: Expr, second: Expr) -> _Weights | None:
    second, common = second.as_independent(_LEVEL, as_Add=False)
    if common.has(_J):
        second, common = second * common, S.One
    ratio = (first / common).cancel()
    along = expand(ratio.subs(_J, 0), power_exp=False).as_independent(
        _LEVEL, as_Add=True
    )[1]
    across = (ratio - along).cancel()
    return None if across.has(_LEVEL) else _Weights(along, across, second, common)


def _total(weights: _Weights, i: Expr, j: Expr, are_distinct: bool) -> Expr | None:
    """Return the weight of the paths with ``i`` and ``j`` steps of the two kinds."""
    along, across, second, common = weights
    t, z, level = Dummy("k", integer=True), Dummy("t"), i + j
    line, own = linear_parts(across, _J), across.xreplace({_J: t})
    first = (common * (along + own)).cancel()
    mode = product_between(first, _LEVEL, S.Zero, level)
    if second.has(_LEVEL):
        return _urn(weights, t, i, j, mode) if line else None
    gain = product_between(second, _J, S.Zero, j)
    shared = product_between(common, _LEVEL, S.Zero, level)
    if not across.has(_J):
        function = FiniteProduct(first + z * common, (_LEVEL, 1, level))
        return gain * nth_derivative(function, z, j) / factorial(j)
    if line and expand(along - line[0] * _LEVEL) == 0:
        # The modes are rising factorials in t, whose differences Bezout gives.
        total = line[0] ** i * rf(expand(line[1] / line[0]) + j + 1, i)
        return gain * shared * binomial(level, j) * total
    if line:
        term = (-1) ** (j - t) * binomial(j, t) * mode
        return gain * FiniteSum(term, (t, 0, j)) / (factorial(j) * line[0] ** j)
    q = powsimp(across.subs(_J, _J + 1) / across)
    if are_distinct and along == 0 and not q.has(_J):
        gauss = FiniteProduct((1 - q ** (i + t)) / (1 - q**t), (t, 1, j))
        return gain * shared * across.subs(_J, 0) ** i * gauss
    if are_distinct:
        ranges = (_J, 0, t - 1), (_J, t + 1, j)
        others = Mul(*(FiniteProduct(own - across, limits) for limits in ranges))
        return gain * FiniteSum(mode / others, (t, 0, j))
    # Modes that may coincide leave a symmetric function, as a Taylor coefficient.
    function = FiniteProduct(1 / (1 - across * z), (_J, 0, j))
    return (
        None if along else gain * shared * nth_derivative(function, z, i) / factorial(i)
    )


def _urn(weights: _Weights, t: Dummy, i: Expr, j: Expr, mode: Expr) -> Expr | None:
    """
    Count the paths where both weights, scaled, add up to the level and a constant.

    A power of ``1 - x``, taken out of each row's generating function, separates them.
    """
    first, second = weights.along + weights.across, expand(weights.second)
    slope, fall = first.diff(_J), -second.diff(_J)
    if slope == 0 or fall == 0 or fall.has(_LEVEL, _J):
        return None
    size = (first / slope + second.subs(_J, _J + 1) / fall - _LEVEL + 1).cancel()
    if size.has(_LEVEL, _J):
        return None
    term = (-1) ** (j - t) * binomial(i + j + size, j - t) * rf(size, t) / factorial(t)
    return (fall / slope) ** j * FiniteSum(term * mode, (t, 0, j))


def _are_distinct(root: Expr, lowest: dict[Dummy, Expr]) -> bool:
    """Tell whether the values at ``j >= 0`` all differ, where that is evident."""
    powers = [
        part
        for part in Mul.make_args(factor(root.as_independent(_J, as_Add=True)[1]))
        if part.has(_J)
    ]
    if len(powers) == 1 and powers[0].is_Pow and linear_parts(powers[0].exp, _J):
        base = powers[0].base
        if not base.has(_J) and base.free_symbols.isdisjoint(lowest):
            return not base.is_number or abs(base) != 1
    above = {
        s: low + Dummy(integer=True, nonnegative=True)
        for s, low in {**lowest, _J: S.Zero}.items()
    }
    rise = expand((root.subs(_J, _J + 1) - root).xreplace(above))
    return bool(rise.is_positive or rise.is_negative)
