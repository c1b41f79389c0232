"""
The boundaries as sources.

Take the solution to be 0 below its boundaries. Then it solves the equation
everywhere, once a source makes up the difference on the boundaries. A boundary
that itself obeys the equation needs none, which is why Pascal's triangle is
one binomial.
"""

from __future__ import annotations

from collections.abc import Callable, Iterator
from dataclasses import dataclass, replace
from functools import cached_property, partial
from itertools import product

from sympy import (
    Add,
    And,
    Basic,
    Eq,
    Expr,
    KroneckerDelta,
    Mod,
    Piecewise,
    S,
    expand,
    powsimp,
)

from ...algebra.zero import is_zero
from ...problems.boundaries import Point
from ...problems.lattice import Lattice, Stencil, generic, impulse_place
from .relations import links


@dataclass(frozen=True)
class Source:
    """``value`` at the ``fixed`` coordinates, with the others from ``lowest`` on."""

    value: Expr
    fixed: dict[int, Expr]
    lowest: dict[int, Expr]

    def value_at(self, stencil: Stencil) -> Callable[[Point], Expr]:
        return partial(stencil.at, self.value)


def _folded_layers(lattice: Lattice, axis: int) -> dict[Expr, Expr]:
    """Let the layers that feed a layer obey the bare walls, and go round a ring."""
    stencil, boundaries = lattice.stencil, lattice.boundaries
    layers = dict(boundaries.layers[axis])
    feeds_itself = any(not offset[axis] for offset in stencil.weights)
    for level in boundaries.levels(axis)[: None if feeds_itself else -1]:
        for other, (low, length) in boundaries.rings.items():
            index = stencil.indices[other]
            layers[level] = layers[level].subs(index, low + Mod(index - low, length))
        for other in lattice.walled:
            index, row = stencil.indices[other], layers[level]
            for wall in boundaries.levels(other):
                weights = {0: S.NegativeOne, **links(lattice, other, wall)[0]}
                gap = Add(*(c * row.subs(index, wall + d) for d, c in weights.items()))
                layers[level] += generic(gap, stencil) * KroneckerDelta(index, wall)
    return layers


class Domain:
    """The points at or above the lower boundaries along the axes that only rise."""

    def __init__(self, lattice: Lattice):
        self.lattice, self.stencil, self.rising = (
            lattice,
            lattice.stencil,
            lattice.rising,
        )
        self.first = {a: lattice.boundaries.levels(a)[0] for a in self.rising}
        self.thickness = {a: lattice.boundaries.thickness(a) for a in self.rising}
        self.inside = {a: self.first[a] + self.thickness[a] for a in self.rising}

    @cached_property
    def _start(self) -> Lattice:
        """The layers that the stepping starts from, without the walls."""
        layers = {a: _folded_layers(self.lattice, a) for a in self.rising}
        return Lattice(self.stencil, replace(self.lattice.boundaries, layers=layers))

    def beside_walls(self, axis: int) -> Iterator[Source]:
        """Yield what the walls' own values pass on by each step into the domain."""
        stencil, boundaries = self.stencil, self.lattice.boundaries
        levels, thickness = boundaries.levels(axis), boundaries.thickness(axis)
        for (i, level), (offset, weight) in product(
            enumerate(levels), stencil.weights.items()
        ):
            value, place = links(self.lattice, axis, level)[1], level + offset[axis]
            if (
                value != 0
                and place not in levels
                and (offset[axis] > 0) == (i < thickness)
            ):
                passed = weight * stencil.at(value, stencil.behind(offset))
                yield Source(passed, {axis: place}, self.inside)

    def with_walls(self, formula: Expr, axis: int, is_zero_there: bool = False) -> Expr:
        """Add the walls' own values to a formula that holds between them."""
        index, branches = self.stencil.indices[axis], []
        for level in self.lattice.boundaries.levels(axis):
            weights, value = links(self.lattice, axis, level)
            if weights:
                formula += value * KroneckerDelta(index, level)
            elif value != 0 or not is_zero_there:
                branches.append((value, Eq(index, level)))
        tail = formula.args if isinstance(formula, Piecewise) else [(formula, True)]
        return Piecewise(*branches, *tail, evaluate=False) if branches else formula

    def _value(self, point: Point) -> Expr:
        return S.Zero if self._start.is_outside(point) else S(self._start.given(point))

    def _source_at(self, point: Point) -> Expr:
        stencil = self.stencil
        inflow = []
        for offset, weight in stencil.weights.items():
            value = self._value(tuple(p - d for p, d in zip(point, offset)))
            if value != 0:
                inflow.append(stencil.at(weight, point) * value)
        return self._value(point) - Add(*inflow)

    def _carries_source(self, fixed: dict[int, Expr]) -> bool:
        """Tell whether the points with these coordinates lie on a boundary."""
        return any(
            (fixed[a] - self.first[a] - self.thickness[a]).is_negative
            for a in self.rising
            if a in fixed
        )

    def region(self) -> dict[int, Expr]:
        """Return where along each axis the sum of the responses starts to hold."""
        return self.first

    def listed(self) -> list[tuple[Expr, Basic]]:
        return []

    def sources(self) -> list[Source]:
        """Return the sources; those on fewer dimensions correct the others."""
        indices, inside, found = self.stencil.indices, self.inside, []
        if self.stencil.rhs != 0:
            found.append(Source(self.stencil.rhs, {}, inside))
        # Near a corner the source can differ from the formula of its layer.
        depths = {a: self.thickness[a] + self.stencil.reach(a)[0] for a in self.rising}
        choices = [
            [None, *(self.first[a] + i for i in range(d))] for a, d in depths.items()
        ]
        cells = [
            {a: level for a, level in zip(self.rising, cell) if level is not None}
            for cell in product(*choices)
        ]
        cells += [dict(enumerate(point)) for point in self._given_points()]
        for fixed in sorted(cells, key=len):
            if not self._carries_source(fixed):
                continue
            point = tuple(fixed.get(a, index) for a, index in enumerate(indices))
            covering = [
                self.stencil.at(s.value, point) for s in found if self._covers(s, fixed)
            ]
            value = _simplified(self._source_at(point) - Add(*covering))
            if value != 0:
                lowest = {a: v for a, v in inside.items() if a not in fixed}
                found.append(Source(value, fixed, lowest))
        return found

    def _given_points(self) -> list[Point]:
        """Return the single points that were given, and the points that they feed."""
        offsets = [(0,) * len(self.stencil.indices), *self.stencil.weights]
        points = [
            tuple(p + d for p, d in zip(point, o))
            for point in self._start.boundaries.points
            for o in offsets
        ]
        return list(dict.fromkeys(points))

    @staticmethod
    def _covers(source: Source, fixed: dict[int, Expr]) -> bool:
        same = all(fixed.get(a) == level for a, level in source.fixed.items())
        return same and not any(
            (fixed[a] - low).is_negative
            for a, low in source.lowest.items()
            if a in fixed
        )


class Interior(Domain):
    """The points inside the boundaries, with a source wherever a boundary feeds one."""

    def _source_at(self, point: Point) -> Expr:
        stencil, inflow = self.stencil, []
        if self._is_given(point):
            return S.Zero
        for offset, weight in stencil.weights.items():
            behind = tuple(p - d for p, d in zip(point, offset))
            if self._is_given(behind):
                inflow.append(stencil.at(weight, point) * self._value(behind))
        return Add(*inflow, stencil.at(stencil.rhs, point))

    def _carries_source(self, fixed: dict[int, Expr]) -> bool:
        return bool(fixed) and not super()._carries_source(fixed)

    def _is_given(self, point: Point) -> bool:
        return super()._carries_source(
            {
                a: point[a]
                for a in self.rising
                if not point[a].has(*self.stencil.indices)
            }
        )

    def region(self) -> dict[int, Expr]:
        return self.inside

    def listed(self) -> list[tuple[Expr, Basic]]:
        """Return the branches for the boundaries, on which the sources give nothing."""
        indices, branches = self.stencil.indices, []
        for point, value in self._start.boundaries.points.items():
            branches.append((value, And(*map(Eq, indices, point))))
        layers = [
            (v, Eq(indices[a], level))
            for a in self.rising
            for level, v in self._start.boundaries.layers[a].items()
        ]
        # A boundary of 0 yields, so it comes last.
        return [*branches, *sorted(layers, key=lambda branch: branch[0] == 0)]


def _simplified(value: Expr) -> Expr:
    short = powsimp(expand(value))
    if short != 0 and is_zero(short):
        return S.Zero
    return min(value, short, short.factor(), key=lambda e: e.count_ops())


def split_impulses(source: Source, stencil: Stencil, axes: list[int]) -> list[Source]:
    """Turn each factor ``KroneckerDelta(index, level)`` into a fixed coordinate."""
    for delta in sorted(source.value.atoms(KroneckerDelta), key=str):
        for axis in axes:
            index, level = stencil.indices[axis], impulse_place(delta, stencil, axis)
            if level is None:
                continue
            distance = level - source.lowest.get(axis, level)
            if not distance.is_number:
                continue
            away = source.value.xreplace({delta: S.Zero})
            parts = [Source(away, source.fixed, source.lowest)]
            if distance >= 0:
                jump = (source.value - away).subs(index, level)
                lowest = {a: low for a, low in source.lowest.items() if a != axis}
                parts.append(Source(jump, {**source.fixed, axis: level}, lowest))
            return [
                s
                for part in parts
                if part.value != 0
                for s in split_impulses(part, stencil, axes)
            ]
    return [source]
