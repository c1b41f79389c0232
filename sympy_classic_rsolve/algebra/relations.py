"""Linear relations with polynomial coefficients between neighbouring terms."""

from __future__ import annotations

from collections.abc import Sequence
from dataclasses import dataclass, replace
from functools import cached_property
from math import lcm

from sympy.polys.rings import PolyElement, PolyRing

from ..numeric.roots import horner
from .factoring import integer_roots
from .fields import Element
from .modular import Reduction
from .operators import Operator
from .rational_functions import (
    RationalFunction,
    divide,
    multiply,
    shift,
    without_common_factor,
)


@dataclass(frozen=True)
class Relation:
    """``sum(polys[i]*y(n + i)) == rhs`` for each ``n >= start``."""

    polys: tuple[PolyElement, ...]
    rhs: PolyElement
    start: int

    @property
    def order(self) -> int:
        return len(self.polys) - 1

    @property
    def degree(self) -> int:
        return int(max(poly.degree() for poly in (*self.polys, self.rhs)))

    @property
    def ring(self) -> PolyRing:
        return self.rhs.ring

    @property
    def operator(self) -> Operator:
        return Operator(map(RationalFunction, self.polys))

    @cached_property
    def regular_from(self) -> int:
        """The first ``n`` from which the relation gives each ``y(n + order)``."""
        return max([self.start, *(k + 1 for k in integer_roots(self.polys[-1]))])

    def trimmed(self) -> Relation:
        """Drop the zero coefficients at both ends."""
        low, *_, high = 2 * [i for i, poly in enumerate(self.polys) if poly]
        if (low, high) == (0, self.order):
            return self
        *polys, rhs = (shift(p, -low) for p in (*self.polys[low : high + 1], self.rhs))
        return Relation(tuple(polys), rhs, self.start + low)

    def primitive(self) -> Relation:
        """Cancel a common factor; what is left holds past its zeros."""
        *polys, rhs = without_common_factor([*self.polys, self.rhs])
        if polys[-1].degree() == self.polys[-1].degree():
            return self
        common = divide(self.polys[-1], polys[-1])
        return Relation(tuple(polys), rhs, self.start).past_zeros_of(common)

    def past_zeros_of(self, poly: PolyElement) -> Relation:
        start = max([self.start, *(k + 1 for k in integer_roots(poly))])
        return self if start == self.start else replace(self, start=start)

    def homogeneous(self) -> Relation:
        """Trade the right side for one more order; the order is then at least 1."""
        rhs, zero = self.rhs, self.ring.zero
        if not rhs:
            ones = (-self.ring.one, self.ring.one)
            return self if self.order else Relation(ones, zero, self.regular_from)
        moved = shift(rhs, 1)
        polys = (
            multiply(rhs, shift(above, 1)) - multiply(moved, below)
            for above, below in zip((zero, *self.polys), (*self.polys, zero))
        )
        return Relation(tuple(polys), zero, self.start).primitive()

    def as_recurrence(self) -> Relation:
        """Raise the order 0 of a rational function to 1."""
        if self.order:
            return self
        (lead,), rhs = self.polys, self.rhs
        if not lead.is_ground:
            return self.homogeneous()
        return Relation((-lead, lead), shift(rhs, 1) - rhs, self.start)

    @cached_property
    def _rows(self) -> list[list[Element]]:
        """The coefficients and the right side; over QQ, scaled to integers."""
        rows = [poly.to_dense() for poly in (*self.polys, self.rhs)]
        if not self.ring.domain.is_QQ:
            return [row or [self.ring.domain.zero] for row in rows]
        scale = lcm(*(int(c.denominator) for row in rows for c in row))
        return [
            [int(c.numerator) * (scale // int(c.denominator)) for c in row]
            for row in rows
        ]

    def weights_at(self, index: Element) -> list[Element]:
        """Return the coefficients and the right side, up to a constant factor."""
        return [horner(row, index) for row in self._rows]

    def solutions_at(self, index: Element, count: int) -> list[list[Element]]:
        """
        Return ``count`` terms of each solution of a basis, from an index on.

        They are polynomials in the index, of at most ``count`` times the degree.
        """
        order, one = self.order, index * 0 + 1
        rows = [[one * int(i == j) for i in range(order)] for j in range(order)]
        for step in range(count - order):
            *weights, lead, _ = self.weights_at(index + step)
            for row in rows:
                last = sum((w * v for w, v in zip(weights, row[step:])), one * 0)
                row[:] = [*(lead * v for v in row), -last]
        return rows

    def divides(self, other: Relation) -> bool:
        """
        Tell whether the other relation is a combination of shifts of this one.

        The pseudo-remainder is a polynomial in ``n``, so it is 0 if it has more zeros
        than its degree allows.
        """
        steps = other.order - self.order + 1
        count = other.degree + steps * self.degree + 1
        rows = [self.weights_at(index) for index in range(count + steps)]
        for index in range(count):
            *rest, free = other.weights_at(index)
            for step in reversed(range(steps)):
                (*weights, lead, source), top = rows[index + step], rest.pop()
                rest = [lead * c for c in rest]
                rest[step:] = [c - top * w for c, w in zip(rest[step:], weights)]
                free = lead * free - top * source
            if free or any(rest):
                return False
        return True

    def holds_at(self, index: int, window: Sequence[Element]) -> bool:
        """Tell whether the terms from ``y(index)`` on satisfy the relation."""
        *weights, free = self.weights_at(index)
        if self.ring.domain.is_QQ:
            # Neighbours share most of a huge denominator, which makes this lcm cheap.
            common = lcm(*(int(v.denominator) for v in window))
            window = [int(v.numerator) * (common // int(v.denominator)) for v in window]
            free *= common
        return not sum((w * v for w, v in zip(weights, window)), -free)

    def extended(
        self, values: Sequence[Element], first: int, count: int
    ) -> list[Element]:
        """Step from the terms ``y(first), ...`` until there are ``count``."""
        values, order = list(values), self.order
        for place in range(len(values) - order, count - order):
            *weights, lead, free = self.weights_at(first + place)
            total = self.ring.domain.zero + free
            for weight, value in zip(weights, values[place:]):
                total -= weight * value
            values.append(total / lead)
        return values

    def extended_modulo(
        self, reduction: Reduction, residues: Sequence[int], first: int, count: int
    ) -> list[int]:
        """The same, for the residues of the terms."""
        rows = [reduction.polynomial(poly) for poly in (*self.polys, self.rhs)]
        residues, order = list(residues), self.order
        for place in range(len(residues) - order, count - order):
            *weights, lead, total = (horner(row, first + place) for row in rows)
            total -= sum(w * v for w, v in zip(weights, residues[place:]))
            residues.append(reduction.quotient(total, lead))
        return residues
