"""
Walls and rings, by extending the sources over the whole line.

Reflected in a wall with its sign changed, a source keeps the wall at 0
(Laplace, Problem VIII). On a ring it repeats.
"""

from __future__ import annotations

from dataclasses import dataclass, replace

from sympy import Eq, Expr, KroneckerDelta, Mod, Piecewise

from .layout import Boundaries, Point, Stencil, Vector
from .paths import Gain
from .sources import Domain, Source, split_impulses


@dataclass(frozen=True)
class Walls:
    """One wall at ``low``, and perhaps another ``width`` above it."""

    axis: int
    low: Expr
    width: Expr | None
    # The weight of a step up, over that of a step down.
    drift: Expr

    def with_images(
        self, sources: list[Source], stencil: Stencil
    ) -> tuple[list[Source], list[Source]]:
        """Return the impulses with their images in one wall, and the other sources."""
        impulses, others = [], []
        for source in sources:
            parts = split_impulses(source, stencil, [self.axis])
            if all(self.axis in part.fixed for part in parts):
                impulses += parts
            else:
                others.append(source)
        inside = [s for s in map(self._if_inside, impulses) if s.value != 0]
        return [*inside, *map(self._image, inside)], others

    def _if_inside(self, impulse: Source) -> Source:
        is_inside = impulse.fixed[self.axis] > self.low
        return replace(impulse, value=Piecewise((impulse.value, is_inside), (0, True)))

    def _image(self, impulse: Source) -> Source:
        distance = impulse.fixed[self.axis] - self.low
        return Source(
            -impulse.value / self.drift**distance,
            {**impulse.fixed, self.axis: self.low - distance},
            impulse.lowest,
        )

    def extended(self, value: Gain) -> Gain:
        def at(point: Point) -> Expr:
            j = point[self.axis] - self.low

            def image(place: Expr) -> Expr:
                moved = (*point[: self.axis], place + self.low, *point[self.axis + 1 :])
                return self.drift ** ((j - place) / 2) * value(moved)

            if self.width is None:
                return Piecewise(
                    (image(j), j > 0), (-image(-j), j < 0), (0, True), evaluate=False
                )
            inside = Mod(j, 2 * self.width, evaluate=False)
            outside = Mod(-j, 2 * self.width, evaluate=False)
            return Piecewise(
                (0, Eq(inside, outside, evaluate=False)),
                (image(inside), inside < self.width),
                (-image(outside), True),
                evaluate=False,
            )

        return at


def around_ring(value: Gain, axis: int, low: Expr, length: Expr) -> Gain:
    def at(point: Point) -> Expr:
        return value(
            (*point[:axis], low + Mod(point[axis] - low, length), *point[axis + 1 :])
        )

    return at


def can_reflect(stencil: Stencil, boundaries: Boundaries, domain: Domain) -> bool:
    """Tell whether the stencil is its own mirror image in every wall."""
    for axis in set(boundaries.layers) - set(domain.rising):
        up, down = _ups_and_downs(stencil, axis)
        mirrored = [(*d[:axis], -1, *d[axis + 1 :]) for d in up if d[axis] == 1]
        levels = boundaries.levels(axis)
        if len(up) != 1 or down != mirrored or len(domain.rising) != 1:
            return False
        if len(levels) > 2 or boundaries.thickness(axis) > 1:
            return False
        if not all(offset[domain.rising[0]] for offset in stencil.weights):
            return False
        if any(weight.has(*stencil.indices) for weight in stencil.weights.values()):
            return False
    return True


def _ups_and_downs(stencil: Stencil, axis: int) -> list[list[Vector]]:
    return [[d for d in stencil.weights if d[axis] * sign > 0] for sign in (1, -1)]


def read_walls(
    stencil: Stencil, boundaries: Boundaries, domain: Domain
) -> tuple[list[Walls], list[Source]]:
    """Return the walls, and the sources beside them that stand for their values."""
    walls, sources = [], []
    for axis in sorted(set(boundaries.layers) - set(domain.rising)):
        levels = boundaries.levels(axis)
        up, down = _ups_and_downs(stencil, axis)
        width = levels[1] - levels[0] if len(levels) == 2 else None
        walls.append(
            Walls(
                axis,
                levels[0],
                width,
                stencil.weights[up[0]] / stencil.weights[down[0]],
            )
        )
        inside = {a: domain.first[a] + domain.thickness[a] for a in domain.rising}
        for level, (offset,) in zip(levels, (up, down)):
            behind = tuple(index - d for index, d in zip(stencil.indices, offset))
            value = stencil.weights[offset] * stencil.at(
                boundaries.layers[axis][level], behind
            )
            if value != 0:
                beside = KroneckerDelta(stencil.indices[axis], level + offset[axis])
                sources.append(Source(value * beside, {}, inside))
    if len(walls) > 1 and sources:
        raise NotImplementedError("walls along several indices must be 0")
    return walls, sources
