"""
Any constant stencil between two walls, at any distance (Laplace, Problem VIII).

A generating function in the index that rises leaves a recurrence across the
strip. It is stepped from one wall, and the other wall fixes its constants.
"""

from __future__ import annotations

from collections.abc import Callable
from itertools import permutations

from sympy import Add, Dummy, Expr, LeviCivita, Max, Mul, S, factorial

from ...functions.derivative import nth_derivative
from ...functions.finite import FiniteSum
from ...problems.lattice import Stencil, Vector
from ...solutions.answer import Step
from .lattice_sums import Region
from .paths import path_sum
from .sources import Source
from .strips import Strip

# The formula holds determinants of this order, written out.
_MAX_CONSTANTS = 3
# A sum over so few places is shorter when written out.
_MAX_WRITTEN_OUT = 6

# The value of each solution at a place, which is known to be at least the integer.
Row = Callable[[Expr, int], list[Expr]]


def crossing_solution(strip: Strip) -> tuple[Expr, list[Step]]:
    """Return the solution as a Taylor coefficient."""
    if len(strip.stencil.indices) != 2 or not strip.domain.first:
        raise NotImplementedError("a generating function needs one index that rises")
    if min(strip.stencil.reach(strip.axis)) > _MAX_CONSTANTS:
        raise NotImplementedError("the steps are too long in both directions")
    step = Step(
        "The generating function in one index solves a recurrence in the other."
        " Step it from one wall, fix its constants at the other, and expand."
    )
    return strip.domain.with_walls(_Crossing(strip).solution(), strip.axis), [step]


class _Crossing:
    """Counts the places from the wall that leaves the fewer constants."""

    def __init__(self, strip: Strip):
        self._strip, self._z = strip, Dummy("t")
        stencil, axis = strip.stencil, strip.axis
        self._time, self._index = stencil.indices[1 - axis], stencil.indices[axis]
        self._elapsed = self._time - strip.domain.first[1 - axis]
        back, ahead = stencil.reach(axis)
        high = strip.high
        if high is None:
            # A second wall out of reach changes nothing.
            high = self._index + ahead * self._elapsed + 1
        self._width, self._constants = high - strip.low, min(back, ahead)
        self._origin, self._sign = (high, -1) if back < ahead else (strip.low, 1)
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
        time, z = 1 - self._strip.axis, self._z
        first = self._strip.domain.first[time]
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
        axis, reach = self._strip.axis, place - self._constants
        parts, spread = [], []
        for source in self._strip.sources:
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
        if not self._strip.sources:
            return S.Zero
        here, size = self._place(self._index), self._constants
        near, far = map(self._strip.links, (self._strip.low, self._strip.high))

        def values(place: Expr, least: int) -> list[Expr]:
            basis = (
                self._fundamental(place - i, least - i) for i in range(1, size + 1)
            )
            return [*basis, self._particular(place)]

        def gaps(
            wall: Expr, least: int, links: dict[int, Expr], row: Row
        ) -> list[Expr]:
            """Return by how much each solution misses the relation of a wall."""
            weights = {0: S.One, **{d: -c for d, c in links.items()}}
            rows = (
                [c * v for v in row(wall + d, least + d)] for d, c in weights.items()
            )
            return [Add(*column) for column in zip(*rows)]

        def fitted(place: Expr, least: int) -> list[Expr]:
            """Add multiples of a solution that is 1 on the near wall, to meet it."""
            if not near:
                return values(place, least)
            (own,) = gaps(S.Zero, 0, near, lambda *at: [self._fundamental(*at)])
            pairs = zip(values(place, least), gaps(S.Zero, 0, near, values))
            return [v - gap / own * self._fundamental(place, least) for v, gap in pairs]

        # By Cramer's rule: the last row is the point, the others are the far wall.
        rows = [gaps(self._width + i, 2 + i, far, fitted) for i in range(size)]
        rows.append(fitted(here, 0 if near else 1))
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
