"""
The boundaries as sources.

Take the solution to be 0 below its boundaries. Then it solves the equation
everywhere, once a source makes up the difference on the boundaries. A boundary
that itself obeys the equation needs none, which is why Pascal's triangle is
one binomial.
"""

from __future__ import annotations

from dataclasses import dataclass
from itertools import product

from sympy import Add, And, Basic, Eq, Expr, KroneckerDelta, Mod, S, expand, powsimp

from ...algebra.zero import is_zero
from .layout import Boundaries, Point, Stencil, boundary_value


@dataclass(frozen=True)
class Source:
    """``value`` at the ``fixed`` coordinates, with the others from ``lowest`` on."""

    value: Expr
    fixed: dict[int, Expr]
    lowest: dict[int, Expr]


def _folded_layers(
    stencil: Stencil, boundaries: Boundaries, axis: int
) -> dict[Expr, Expr]:
    """Make the layers that feed a layer 0 on the walls, and periodic on a ring."""
    layers = dict(boundaries.layers[axis])
    feeds_itself = any(not offset[axis] for offset in stencil.weights)
    for level in boundaries.levels(axis)[: None if feeds_itself else -1]:
        for other, index in enumerate(stencil.indices):
            if other in boundaries.rings:
                low, length = boundaries.rings[other]
                layers[level] = layers[level].subs(
                    index, low + Mod(index - low, length)
                )
            elif stencil.reach(other)[1]:
                for wall in boundaries.levels(other):
                    on_wall = layers[level].subs(index, wall)
                    layers[level] -= on_wall * KroneckerDelta(index, wall)
    return layers


class Domain:
    """The points at or above the lower boundaries along the axes that only rise."""

    def __init__(
        self, stencil: Stencil, boundaries: Boundaries, unknown: Expr, lenient: bool
    ):
        self.stencil, self.unknown, self.lenient = stencil, unknown, lenient
        self.rising = [a for a in sorted(boundaries.layers) if not stencil.reach(a)[1]]
        self._boundaries = Boundaries(
            {a: _folded_layers(stencil, boundaries, a) for a in self.rising},
            boundaries.points,
        )
        self.first = {a: boundaries.levels(a)[0] for a in self.rising}
        self.thickness = {a: boundaries.thickness(a) for a in self.rising}
        if any(len(boundaries.layers[a]) > self.thickness[a] for a in self.rising):
            raise NotImplementedError(
                "a second boundary lies where the equation gives the values"
            )

    def _value(self, point: Point) -> Expr:
        if any(
            (point[a] - self.first[a]).is_negative
            and (point[a] - self.first[a]).is_Integer
            for a in self.rising
        ):
            return S.Zero
        value = boundary_value(
            self.stencil, self._boundaries, point, self.unknown, self.lenient
        )
        assert value is not None
        return value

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
        indices, found = self.stencil.indices, []
        inside = {a: self.first[a] + self.thickness[a] for a in self.rising}
        if self.stencil.rhs != 0:
            found.append(Source(self.stencil.rhs, {}, inside))
        # Near a corner the source can differ from the formula of its layer.
        choices = [
            [
                None,
                *(
                    self.first[a] + i
                    for i in range(self.thickness[a] + self.stencil.reach(a)[0])
                ),
            ]
            for a in self.rising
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
                found.append(
                    Source(
                        value,
                        fixed,
                        {a: v for a, v in inside.items() if a not in fixed},
                    )
                )
        return found

    def _given_points(self) -> list[Point]:
        """Return the single points that were given, and the points that they feed."""
        offsets = [(0,) * len(self.stencil.indices), *self.stencil.weights]
        points = [
            tuple(p + d for p, d in zip(point, o))
            for point in self._boundaries.points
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
        return {a: self.first[a] + self.thickness[a] for a in self.rising}

    def listed(self) -> list[tuple[Expr, Basic]]:
        """Return the branches for the boundaries, on which the sources give nothing."""
        indices, branches = self.stencil.indices, []
        for point, value in self._boundaries.points.items():
            branches.append((value, And(*map(Eq, indices, point))))
        layers = [
            (v, Eq(indices[a], level))
            for a in self.rising
            for level, v in self._boundaries.layers[a].items()
        ]
        # A boundary of 0 yields, so it comes last.
        return [*branches, *sorted(layers, key=lambda branch: branch[0] == 0)]


def _simplified(value: Expr) -> Expr:
    short = powsimp(expand(value))
    if short != 0 and is_zero(short) and short.simplify() == 0:
        return S.Zero
    return min(value, short, short.factor(), key=lambda e: e.count_ops())


def split_impulses(source: Source, stencil: Stencil, axes: list[int]) -> list[Source]:
    """Turn each factor ``KroneckerDelta(index, level)`` into a fixed coordinate."""
    for delta in sorted(source.value.atoms(KroneckerDelta), key=str):
        gap = delta.args[0] - delta.args[1]
        for axis in axes:
            index = stencil.indices[axis]
            level = index - gap * gap.diff(index)
            if gap.diff(index) not in (1, -1) or level.has(*stencil.indices):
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
