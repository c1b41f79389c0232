"""The space beside a wall, or between two, with the walls' values as sources in it."""

from __future__ import annotations

from dataclasses import dataclass

from sympy import Expr

from ...problems.lattice import Stencil
from .relations import links
from .sources import Domain, Source, split_impulses


@dataclass(frozen=True)
class Strip:
    """The points between ``low`` and ``high`` along an axis; paths end at both."""

    domain: Domain
    axis: int
    low: Expr
    high: Expr | None
    sources: list[Source]

    @property
    def stencil(self) -> Stencil:
        return self.domain.stencil

    def links(self, wall: Expr | None) -> dict[int, Expr]:
        """Return the weights by which a wall sends paths back, by their distance."""
        return {} if wall is None else links(self.domain.lattice, self.axis, wall)[0]


def read_strip(domain: Domain) -> Strip:
    """Return the strip of a constant stencil, or say why there is none."""
    stencil, lattice, boundaries = (
        domain.stencil,
        domain.lattice,
        domain.lattice.boundaries,
    )
    axis, *others = lattice.walled
    if (
        others
        or boundaries.rings
        or not stencil.is_constant
        or stencil.is_implicit(axis)
    ):
        raise NotImplementedError("the walls bound no strip of a constant stencil")
    levels, thickness = boundaries.levels(axis), boundaries.thickness(axis)
    low, far = levels[thickness - 1], levels[thickness:]
    if any(level != far[0] + i for i, level in enumerate(far)):
        raise NotImplementedError("there are more than two walls along one index")
    is_simple = stencil.reach(axis) == (1, 1) and thickness == 1 and len(far) < 2
    if boundaries.relations() and not is_simple:
        raise NotImplementedError("a wall that sends paths back must be one layer")
    spread = (
        Source(s.value, s.fixed, {**s.lowest, axis: low + 1}) for s in domain.sources()
    )
    sources = [
        part
        for source in (*spread, *domain.beside_walls(axis))
        for part in split_impulses(source, stencil, list(range(len(stencil.indices))))
    ]
    return Strip(domain, axis, low, far[0] if far else None, _merged(sources))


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
