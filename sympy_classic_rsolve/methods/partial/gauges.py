"""Spitzer's factors ``P(n)*Q(m)*R(n + m)``, which make the coefficients constant."""

from __future__ import annotations

from itertools import combinations

from sympy import Add, Dummy, Expr, Mul, S, factor, rf

from ...algebra.fields import is_rational_in
from ...functions.finite import FiniteProduct
from ...problems.boundaries import Point
from ...problems.lattice import Stencil, Vector
from ...summation.gamma_products import gamma_offsets
from ...summation.sums import reindexed
from .paths import Gain

_T = Dummy("t", integer=True)


def _directions(size: int) -> list[Vector]:
    units = [tuple(int(i == j) for i in range(size)) for j in range(size)]
    pairs = [
        tuple(a + sign * b for a, b in zip(u, v))
        for u, v in combinations(units, 2)
        for sign in (1, -1)
    ]
    return list(dict.fromkeys([*units, *pairs, (1,) * size]))


def _along(direction: Vector, point: Point | Vector) -> Expr:
    return Add(*(S(a) * p for a, p in zip(direction, point)))


def constant_form(stencil: Stencil) -> tuple[Stencil, Gain] | None:
    """Return a constant stencil, and what a path from a point gains beside it."""
    indices, constants = stencil.indices, {}
    runs: dict[Vector, dict[Vector, Expr]] = {}
    for offset, weight in stencil.weights.items():
        constants[offset], varying = factor(weight).as_independent(
            *indices, as_Add=False
        )
        for part in Mul.make_args(varying) if varying != 1 else ():
            for direction in _directions(len(indices)):
                axis = direction.index(1)
                solved = _T - _along(direction, indices) + indices[axis]
                image = part.xreplace({indices[axis]: solved}).expand(
                    power_exp=False, multinomial=False
                )
                if not image.has(*indices):
                    run = runs.setdefault(direction, {})
                    run[offset] = run.get(offset, S.One) * image
                    break
            else:
                return None
    ratios = {}
    for direction, run in runs.items():
        lengths = {offset: int(_along(direction, offset)) for offset in stencil.weights}
        unit = next(
            (offset for offset, length in lengths.items() if abs(length) == 1), None
        )
        if unit is None:
            return None
        ratio = run.get(unit, S.One)
        ratio = ratio if lengths[unit] == 1 else 1 / ratio.subs(_T, _T - 1)
        for offset, length in lengths.items():
            expected = Mul(*(ratio.subs(_T, _T - i) for i in range(length)))
            expected /= Mul(*(ratio.subs(_T, _T + i + 1) for i in range(-length)))
            rest = (run.get(offset, S.One) / expected).cancel().powsimp()
            if _T in rest.free_symbols:
                return None
            constants[offset] *= rest
        if (
            min(lengths.values()) < 0 < max(lengths.values())
            and _rising(ratio, S.Zero, _T) is None
        ):
            return None
        ratios[direction] = ratio, min(lengths.values()) < 0

    def gain(source: Point) -> Expr:
        parts = []
        for direction, (ratio, falls) in ratios.items():
            low, high = _along(direction, source), _along(direction, indices)
            parts.append(
                product_between(1 / ratio, _T, high, low)
                if falls
                else product_between(ratio, _T, low, high)
            )
        return Mul(*parts)

    return Stencil(indices, constants, stencil.rhs), gain


def product_between(ratio: Expr, index: Expr, low: Expr, high: Expr) -> Expr:
    """Multiply the ratio over ``low < index <= high``."""
    ratio = ratio.xreplace({index: _T})
    if ratio == 0:
        return S.Zero ** (high - low)
    closed = _rising(ratio, low, high)
    if closed is not None:
        return closed
    t = Dummy("t", integer=True)
    return FiniteProduct(*reindexed(ratio.xreplace({_T: t}), t, low + 1, high, 0))


def _rising(ratio: Expr, low: Expr, high: Expr) -> Expr | None:
    count = (high - low).expand()
    if not is_rational_in(ratio, _T) or (found := gamma_offsets(ratio, _T)) is None:
        return None
    base, offsets = found
    # A slope that varies from path to path may be 0.
    if any(offset.as_numer_denom()[1].has(Dummy) for offset in offsets):
        return None
    return base**count * Mul(*(rf(low + 1 + a, count) ** e for a, e in offsets.items()))
