"""The space beside a wall, or between two, with the walls' values as sources in it."""

from __future__ import annotations

from collections.abc import Iterator
from dataclasses import dataclass

from sympy import Eq, Expr, Piecewise

from .layout import Boundaries, Stencil
from .sources import Domain, Source, split_impulses
from .stepping import is_implicit


@dataclass(frozen=True)
class Channel:
    """The points between ``low`` and ``high`` along an axis; paths end at both."""

    stencil: Stencil
    axis: int
    low: Expr
    high: Expr | None
    # The first level of each axis that only rises.
    first: dict[int, Expr]
    sources: list[Source]
    walls: dict[Expr, Expr]

    def with_walls(self, formula: Expr) -> Expr:
        """Add the values on the walls to a formula that holds between them."""
        index = self.stencil.indices[self.axis]
        branches = [(value, Eq(index, level)) for level, value in self.walls.items()]
        return Piecewise(*branches, (formula, True), evaluate=False)


def read_channel(stencil: Stencil, boundaries: Boundaries, domain: Domain) -> Channel:
    """Return the channel of a constant stencil, or say why there is none."""
    walled = sorted(set(boundaries.layers) - set(domain.rising))
    if len(walled) > 1 or boundaries.rings:
        raise NotImplementedError(
            "with walls along several indices, or walls and a ring, the equation"
            " may step only to the two neighbours, and the walls must be 0"
        )
    if any(weight.has(*stencil.indices) for weight in stencil.weights.values()):
        raise NotImplementedError(
            "beside a wall the coefficients must be constant, unless a second wall"
            " stands a small, given distance away"
        )
    (axis,) = walled
    if is_implicit(stencil, axis):
        raise NotImplementedError(
            "an implicit scheme needs two walls a small, given distance apart"
        )
    levels, thickness = boundaries.levels(axis), boundaries.thickness(axis)
    low, far = levels[thickness - 1], levels[thickness:]
    if any(level != far[0] + i for i, level in enumerate(far)):
        raise NotImplementedError("there are more than two walls along one index")
    if far and len(far) < stencil.reach(axis)[1]:
        missing = domain.unknown.subs(stencil.indices[axis], far[-1] + 1)
        raise ValueError(
            f"the boundaries do not fix the solution: {missing} must be given too"
        )
    high, walls = far[0] if far else None, boundaries.layers[axis]
    spread = (
        Source(source.value, source.fixed, {**source.lowest, axis: low + 1})
        for source in domain.sources()
    )
    beside = (
        source
        for level in levels
        for source in _fed_by(stencil, domain, axis, level, walls[level])
        if (
            source.fixed[axis] - high < 0
            if level in far
            else source.fixed[axis] - low > 0
        )
    )
    axes = list(range(len(stencil.indices)))
    sources = [
        part
        for source in (*spread, *beside)
        for part in split_impulses(source, stencil, axes)
    ]
    return Channel(stencil, axis, low, high, domain.first, _merged(sources), walls)


def _fed_by(
    stencil: Stencil, domain: Domain, axis: int, level: Expr, value: Expr
) -> Iterator[Source]:
    """Yield what one layer of a wall passes on by each step."""
    inside = {a: domain.first[a] + domain.thickness[a] for a in domain.rising}
    for offset, weight in stencil.weights.items():
        behind = tuple(index - d for index, d in zip(stencil.indices, offset))
        passed = weight * stencil.at(value, behind)
        yield Source(passed, {axis: level + offset[axis]}, inside)


def _merged(sources: list[Source]) -> list[Source]:
    """Add up the sources that cover the same points, and drop those that are 0."""
    places: dict[tuple[frozenset[tuple[int, Expr]], ...], list[Expr]] = {}
    for source in sources:
        place = frozenset(source.fixed.items()), frozenset(source.lowest.items())
        places.setdefault(place, []).append(source.value)
    return [
        Source(total, dict(sorted(fixed)), dict(sorted(lowest)))
        for (fixed, lowest), values in places.items()
        if (total := sum(values)) != 0
    ]
