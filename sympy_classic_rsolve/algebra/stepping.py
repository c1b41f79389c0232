"""
The one step of a linear recurrence, on values of any kind.

A row ``(a_0, ..., a_r, g)`` stands for ``sum(a_i*y(n + i)) == g`` at one index.

>>> from itertools import islice, repeat
>>> list(islice(stepped(repeat([-1, -1, 1, 0]), [0, 1], lambda a, b: a // b), 6))
[1, 2, 3, 5, 8, 13]
"""

from __future__ import annotations

from collections.abc import Callable, Iterable, Iterator, Sequence
from operator import truediv
from typing import Any, TypeVar

# Field elements, expressions or numbers.
T = TypeVar("T", bound=Any)


def remainder(row: Sequence[T], initial: Sequence[T]) -> T:
    """Return what the last coefficient times the next term must be."""
    total = row[-1]
    for coefficient, term in zip(row[:-2], initial):
        if coefficient:
            # Not a difference, as a Fraction cannot subtract a number of mpmath.
            total = -(coefficient * term) + total
    return total


def stepped(
    rows: Iterable[Sequence[T]],
    initial: Iterable[T],
    divide: Callable[[T, T], T] = truediv,
) -> Iterator[T]:
    """Yield the terms after the initial ones, one for each row."""
    terms = list(initial)
    for row in rows:
        terms.append(divide(remainder(row, terms), row[-2]))
        yield terms[-1]
        del terms[0]
