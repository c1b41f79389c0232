"""
One wall, where the steps in one direction move a single place.

Of the paths with ``k`` steps that gain ``h`` places in that direction, the share
``h/k`` stays ahead of its start, and the same share stays behind its end (the
ballot theorem). That counts the paths which touch the wall, to subtract them.
"""

from __future__ import annotations

from dataclasses import replace
from typing import cast

from sympy import Add, Expr, S, Symbol

from ...solutions.answer import Step
from .channels import Channel
from .lattice_sums import Region
from .layout import Point
from .paths import path_sum
from .sources import Source


def passage_solution(channel: Channel) -> tuple[Expr, list[Step]] | None:
    """Return the solution as finite sums, if the method applies."""
    back, ahead = channel.stencil.reach(channel.axis)
    if channel.high is not None or min(back, ahead) > 1:
        return None
    paths = _Paths(channel)
    if back == 0:
        formula = Add(*map(paths.free, channel.sources))
    else:
        formula = paths.by_last_visit() if back == 1 else paths.by_first_visit()
    step = Step(
        "Multinomials count the paths from each source, and the ballot theorem"
        " those that touch the wall."
    )
    return formula, [step]


class _Paths:
    """Sums over the paths that end at a point of the channel, or on its wall."""

    def __init__(self, channel: Channel):
        self._channel, self._stencil = channel, channel.stencil
        indices, axis = self._stencil.indices, channel.axis
        lowest = {indices[a]: first for a, first in channel.first.items()}
        self._region = Region({**lowest, indices[axis]: channel.low + 1})
        self._height = indices[axis] - channel.low
        self._wall = (*indices[:axis], channel.low, *indices[axis + 1 :])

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
        channel = self._channel
        return Source(Add(*values), {channel.axis: channel.low}, channel.first)

    def free(self, source: Source) -> Expr:
        return self._sum(source, self._stencil.indices)

    def by_last_visit(self) -> Expr:
        """Cut each path where it leaves the wall for good."""
        channel, stencil = self._channel, self._stencil
        up, *other_ups = (d for d in stencil.weights if d[channel.axis] == 1)
        further = tuple(index + d for index, d in zip(stencil.indices, up))
        parts, arrivals = [], []
        for source in channel.sources:
            if source.fixed.get(channel.axis) == channel.low + 1 and not other_ups:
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
        sources = self._channel.sources
        weighted = (replace(s, value=s.value * self._height) for s in sources)
        wall = self._on_wall([self._sum(s, self._wall, S.One) for s in weighted])
        touching = self.free(wall) if wall.value != 0 else 0
        return Add(*map(self.free, sources)) - touching
