"""
One wall, where the steps in one direction move a single place.

If both do, the paths that touch the wall match those to the image of their end.
Otherwise, of the paths with ``k`` steps that gain ``h`` places in that direction, the
share ``h/k`` stays ahead of its start, and the same share stays behind its end (the
ballot theorem). That counts the paths which touch the wall, to subtract them.
"""

from __future__ import annotations

from dataclasses import replace
from typing import cast

from sympy import Add, Dummy, Expr, KroneckerDelta, S, Symbol, expand

from ...algebra.terms import power
from ...algebra.zero import is_zero
from ...functions.finite import FiniteSum
from ...problems.boundaries import Point, with_coordinate
from ...problems.lattice import Vector
from ...solutions.answer import Step
from .images import crossing_steps
from .lattice_sums import Region, added
from .paths import path_sum
from .sources import Source
from .strips import Strip


def ballot_solution(strip: Strip) -> tuple[Expr, list[Step]] | None:
    """Return the solution as finite sums, if the method applies."""
    domain, axis = strip.domain, strip.axis
    back, ahead = strip.stencil.reach(axis)
    if strip.high is not None or min(back, ahead) > 1:
        return None
    paths, pair = _Paths(strip), crossing_steps(strip.stencil, axis)
    if pair and (formula := paths.by_images(*pair)) is not None:
        step = Step("Multinomials count the paths to each point, and to its images.")
        if strip.links(strip.low) or not _meets_wall(strip, formula):
            formula = domain.with_walls(formula, axis)
        return formula, [step]
    if strip.links(strip.low):
        return None
    if back == 0:
        formula = Add(*map(paths.free, strip.sources))
    else:
        formula = paths.by_last_visit() if back == 1 else paths.by_first_visit()
    step = Step(
        "Multinomials count the paths from each source, and the ballot theorem"
        " those that touch the wall."
    )
    return domain.with_walls(formula, axis), [step]


def _meets_wall(strip: Strip, formula: Expr) -> bool:
    """Tell whether a formula that is 0 on the wall past its corner has its values."""
    lattice, stencil = strip.domain.lattice, strip.stencil
    wall, *others = lattice.boundaries.layers[strip.axis].values()
    corners = lattice.corners(strip.axis, strip.low)
    if others or len(corners) != 1:
        return False
    (time,) = strip.domain.first
    value = formula.subs(zip(stencil.indices, corners[0])).doit()
    return bool(wall == value * KroneckerDelta(stencil.indices[time], corners[0][time]))


class _Paths:
    """Sums over the paths that end at a point of the strip, or on its wall."""

    def __init__(self, strip: Strip):
        self._strip, self._stencil = strip, strip.stencil
        indices, axis = self._stencil.indices, strip.axis
        lowest = {indices[a]: first for a, first in strip.domain.first.items()}
        inside = {**lowest, indices[axis]: strip.low + 1}
        wall = {index: low + 1 for index, low in lowest.items()} | {
            indices[axis]: strip.low
        }
        if strip.links(strip.low):
            wall |= lowest
        self._region, self._up_to_wall = Region(inside), Region(inside, wall)
        self._height = indices[axis] - strip.low
        self._wall = with_coordinate(indices, axis, strip.low)

    def _sum(self, source: Source, end: Point, gain: Expr | None = None) -> Expr:
        """Sum over all paths, or the share ``gain/k`` of those with ``k`` steps."""
        return path_sum(
            replace(self._stencil, indices=cast(tuple[Symbol, ...], end)),
            source,
            self._region,
            lambda start: (
                self._stencil.at(source.value, start) * (1 if gain is None else gain)
            ),
            is_plain=True,
            per_step=gain is not None,
        )

    def _on_wall(self, values: list[Expr]) -> Source:
        strip = self._strip
        return Source(Add(*values), {strip.axis: strip.low}, strip.domain.first)

    def free(self, source: Source) -> Expr:
        return self._sum(source, self._stencil.indices)

    def by_images(self, up: Vector, down: Vector) -> Expr | None:
        """
        Add the paths to the image of the end, beyond the wall.

        A wall that sends back the share ``weight`` of what lies ``gap`` places
        before it has a whole row of images, which fades as a geometric series.
        """
        strip, stencil, height = self._strip, self._stencil, self._height
        drift, sources = stencil.weights[up] / stencil.weights[down], strip.sources

        def image(depth: Expr) -> Expr:
            """Sum over the paths that end so far below the wall."""
            turns = (height + depth) / 2
            end = tuple(
                expand(i + turns * (d - u))
                for i, u, d in zip(stencil.indices, up, down)
            )
            moved = replace(stencil, indices=cast(tuple[Symbol, ...], end))
            return added(
                path_sum(moved, s, self._up_to_wall, s.value_at(stencil), True)
                for s in sources
            )

        if not (links := strip.links(strip.low)):
            return added([image(-height), -power(drift, height) * image(height)])
        (gap, weight), *others = links.items()
        times = [a for a in strip.domain.first if all(d[a] for d in stencil.weights)]
        is_square = with_coordinate(up, strip.axis, -1) == down
        if others or gap not in (1, 2) or not times or not is_square:
            return None
        if gap == 2:
            if is_zero(1 + weight * drift) is not False:
                return None
            sources = self._halved(1 / (1 + weight * drift))
        k, loss = Dummy("k", integer=True), (weight**2 * drift**gap - 1).factor()
        elapsed = stencil.indices[times[0]] - strip.domain.first[times[0]]
        row = FiniteSum(
            power(weight * drift**gap, k) * image(height + gap * k), (k, 0, elapsed)
        )
        images = weight * image(height - gap) + (
            S.Zero if is_zero(loss) else loss * row
        )
        return added([image(-height), power(drift, height) * images])

    def _halved(self, share: Expr) -> list[Source]:
        """Scale the sources beside the wall, which are their own images."""
        axis, place, found = self._strip.axis, self._strip.low + 1, []
        for source in self._strip.sources:
            if source.fixed.get(axis, place) == place:
                value = source.value.subs(self._stencil.indices[axis], place) * share
                lowest = {a: low for a, low in source.lowest.items() if a != axis}
                found.append(Source(value, {**source.fixed, axis: place}, lowest))
            if axis not in source.fixed:
                found.append(replace(source, lowest={**source.lowest, axis: place + 1}))
            elif source.fixed[axis] != place:
                found.append(source)
        return found

    def by_last_visit(self) -> Expr:
        """Cut each path where it leaves the wall for good."""
        strip, stencil = self._strip, self._stencil
        up, *other_ups = (d for d in stencil.weights if d[strip.axis] == 1)
        further = tuple(index + d for index, d in zip(stencil.indices, up))
        parts, arrivals = [], []
        for source in strip.sources:
            if source.fixed.get(strip.axis) == strip.low + 1 and not other_ups:
                # With one more step in front, these are paths that leave the wall.
                gain = self._height / stencil.weights[up]
                parts.append(self._sum(source, further, gain))
            else:
                parts.append(self.free(source))
                arrivals.append(self._sum(source, self._wall))
        if (wall := self._on_wall(arrivals)).value != 0:
            parts.append(-self._sum(wall, stencil.indices, self._height))
        return Add(*parts)

    def by_first_visit(self) -> Expr:
        """Cut each path where it first comes down to the wall."""
        sources = self._strip.sources
        weighted = (replace(s, value=s.value * self._height) for s in sources)
        wall = self._on_wall([self._sum(s, self._wall, S.One) for s in weighted])
        touching = self.free(wall) if wall.value != 0 else 0
        return Add(*map(self.free, sources)) - touching
