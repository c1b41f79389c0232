"""
Any constant stencil between two walls, at any distance (Laplace, Problem VIII).

A generating function in the index that rises leaves a recurrence across the
channel. It is stepped from one wall, and the other wall fixes its constants.
"""

from __future__ import annotations

from itertools import permutations

from sympy import Add, Dummy, Expr, LeviCivita, Max, Mul, S, factorial

from ...functions.derivative import nth_derivative
from ...functions.finite import FiniteSum
from ...solutions.answer import Step
from .channels import Channel
from .lattice_sums import Region
from .layout import Stencil, Vector
from .paths import path_sum
from .sources import Source

# The formula holds determinants of this order, written out.
_MAX_CONSTANTS = 3
_MAX_WRITTEN_OUT = 6


def crossing_solution(channel: Channel) -> tuple[Expr, list[Step]]:
    """Return the solution as a Taylor coefficient."""
    if len(channel.stencil.indices) != 2:
        raise NotImplementedError(
            "with more than two indices, these steps and walls are not supported"
        )
    if min(channel.stencil.reach(channel.axis)) > _MAX_CONSTANTS:
        raise NotImplementedError(
            f"beside a wall, the steps in one direction may move up to {_MAX_CONSTANTS}"
            " places, unless a second wall stands a small, given distance away"
        )
    step = Step(
        "The generating function in one index solves a recurrence in the other."
        " Step it from one wall, fix its constants at the other, and expand."
    )
    return _Crossing(channel).solution(), [step]


class _Crossing:
    """Counts the places from the wall that leaves the fewer constants."""

    def __init__(self, channel: Channel):
        self._channel, self._z = channel, Dummy("t")
        stencil, axis = channel.stencil, channel.axis
        self._time, self._index = stencil.indices[1 - axis], stencil.indices[axis]
        self._elapsed = self._time - channel.first[1 - axis]
        back, ahead = stencil.reach(axis)
        high = channel.high
        if high is None:
            # A second wall out of reach changes nothing.
            high = self._index + ahead * self._elapsed + 1
        self._width, self._constants = high - channel.low, min(back, ahead)
        self._origin, self._sign = (high, -1) if back < ahead else (channel.low, 1)
        rows = {self._constants: S.NegativeOne}
        for offset, weight in stencil.weights.items():
            lag = self._sign * offset[axis] + self._constants
            rows[lag] = rows.get(lag, 0) + weight * self._z ** offset[1 - axis]
        self._lead = rows.pop(0)
        self._weights: dict[Vector, Expr] = {
            (lag,): -row / self._lead for lag, row in sorted(rows.items())
        }

    def _place(self, level: Expr) -> Expr:
        return self._sign * (level - self._origin)

    def _fundamental(self, place: Expr, least: int | None = None) -> Expr:
        """Return the solution that is 0 below place 0 and 1 there."""
        j = Dummy(integer=True)
        region = Region({} if least is None else {j: S(least)})
        impulse = Source(S.One, {0: S.Zero}, {})
        stencil = Stencil((j,), self._weights, S.Zero)
        total = path_sum(stencil, impulse, region, lambda _: S.One, True).subs(j, place)
        return total.doit() if place.is_Integer and place <= _MAX_WRITTEN_OUT else total

    def _series(self, source: Source) -> Expr:
        """Return the generating function of a source, to the order that matters."""
        time, z = 1 - self._channel.axis, self._z
        first = self._channel.first[time]
        if time in source.fixed:
            return source.value * z ** (source.fixed[time] - first)
        start = source.lowest[time] - first
        if not source.value.has(self._time):
            return source.value * z**start / (1 - z)
        k = Dummy("k", integer=True)
        value = source.value.xreplace({self._time: first + start + k})
        return z**start * FiniteSum(value * z**k, (k, 0, self._elapsed))

    def _particular(self, place: Expr) -> Expr:
        """Return the response to the sources, stepped from zeros."""
        axis, reach = self._channel.axis, place - self._constants
        parts, spread = [], []
        for source in self._channel.sources:
            if axis not in source.fixed:
                spread.append(self._series(source))
                continue
            start = self._place(source.fixed[axis])
            part = self._series(source) * self._fundamental(reach - start)
            is_beside_far_wall = start == self._width - 1
            inside = [] if is_beside_far_wall else [start - 1]
            parts.append(Region({}).guarded(part, inside))
        if spread:
            k = Dummy("k", integer=True)
            value = Add(*spread).xreplace({self._index: self._origin + self._sign * k})
            summand = value * self._fundamental(reach - k, 0)
            parts.append(FiniteSum(summand, (k, 1, Max(reach, 0))))
        return -Add(*parts) / self._lead

    def solution(self) -> Expr:
        if not self._channel.sources:
            return S.Zero
        here, size = self._place(self._index), self._constants
        ends = [(self._width + i, 2 + i) for i in range(size)]
        # By Cramer's rule: the last row is the point, the others are the far wall.
        rows = [
            [self._fundamental(place - i, least - i) for i in range(1, size + 1)]
            + [self._particular(place)]
            for place, least in (*ends, (here, 1))
        ]
        function = _determinant(rows, size + 1) / _determinant(rows, size)
        return nth_derivative(function, self._z, self._elapsed) / factorial(
            self._elapsed
        )


def _determinant(rows: list[list[Expr]], size: int) -> Expr:
    """Write out a leading minor; ``Matrix.det`` would try to simplify the sums."""
    return Add(
        *(
            LeviCivita(*columns) * Mul(*(row[c] for row, c in zip(rows, columns)))
            for columns in permutations(range(size))
        )
    )
