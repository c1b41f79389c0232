"""
Polynomials ``P[i]`` with ``sum(P[i](x)*column[i][x]) == 0`` at given points.

This is the iteration of Beckermann and Labahn, modulo a prime. It keeps a basis
of the relations that hold at the points so far, and so tries all degrees at
once. The residuals of a relation are packed into one integer.
"""

from __future__ import annotations

from collections.abc import Iterator, Sequence
from typing import NamedTuple

from .modular import PRIME_BITS

# A slot holds a product of two residues, and room to add up a million of them.
_SLOT_BYTES = (2 * PRIME_BITS + 20 + 7) // 8
_SLOT_BITS = 8 * _SLOT_BYTES
_SLOT_MASK = (1 << _SLOT_BITS) - 1


class _Elimination(NamedTuple):
    """Each row gained a multiple of the pivot, which was then made to vanish."""

    point: int
    pivot: int
    weights: list[int]


def _packed(values: Sequence[int]) -> int:
    slots = [value.to_bytes(_SLOT_BYTES, "little") for value in values]
    return int.from_bytes(b"".join(slots), "little")


def _unpacked(packed: int, count: int) -> list[int]:
    data, read = packed.to_bytes(count * _SLOT_BYTES, "little"), int.from_bytes
    return [
        read(data[i : i + _SLOT_BYTES], "little")
        for i in range(0, len(data), _SLOT_BYTES)
    ]


def persistent_relations(
    columns: Sequence[Sequence[int]],
    points: Sequence[int],
    prime: int,
    streak: int,
    needed: int,
) -> Iterator[list[list[int]]]:
    """
    Yield the relations that go on to hold at ``streak`` points that they were
    not made for, and hold at the first ``needed`` points.

    Coefficients are listed from the highest down, without leading zeros.
    """
    rows = [_packed(column) for column in columns]
    degrees, streaks = [0] * len(rows), [0] * len(rows)
    history: list[_Elimination] = []
    for place, point in enumerate(points):
        left = len(points) - place
        if left < streak - max(streaks):
            return
        errors = [(row & _SLOT_MASK) % prime for row in rows]
        streaks = [0 if error else run + 1 for error, run in zip(errors, streaks)]
        for i in [i for i, run in enumerate(streaks) if run == streak]:
            ahead = _unpacked(rows[i], left)[: max(needed - place, 0)]
            if not any(value % prime for value in ahead):
                yield _replayed(history, i, len(rows), prime)
        failing = [i for i, error in enumerate(errors) if error]
        if not failing:
            rows = [row >> _SLOT_BITS for row in rows]
            continue
        pivot = min(failing, key=degrees.__getitem__)
        values = [v % prime for v in _unpacked(rows[pivot] >> _SLOT_BITS, left - 1)]
        reduced, scale = _packed(values), -pow(errors[pivot], -1, prime)
        weights = [error * scale % prime for error in errors]
        weights[pivot] = 0
        rows = [(row >> _SLOT_BITS) + w * reduced for row, w in zip(rows, weights)]
        rows[pivot] = _packed(
            [v * ((x - point) % prime) for v, x in zip(values, points[place + 1 :])]
        )
        degrees[pivot] += 1
        history.append(_Elimination(point, pivot, weights))


def _replayed(
    history: Sequence[_Elimination], row: int, width: int, prime: int
) -> list[list[int]]:
    """Write a row in terms of the first ones, by going through the steps backward."""
    polys: list[list[int]] = [[1] if i == row else [] for i in range(width)]
    for point, pivot, weights in reversed(history):
        old = polys[pivot]
        new = [a - point * b for a, b in zip([0, *old], [*old, 0])]
        for poly, weight in zip(polys, weights):
            if weight and poly:
                new += [0] * (len(poly) - len(new))
                new[: len(poly)] = [a + weight * b for a, b in zip(new, poly)]
        new = [c % prime for c in new]
        while new and not new[-1]:
            new.pop()
        polys[pivot] = new
    return [poly[::-1] for poly in polys]
