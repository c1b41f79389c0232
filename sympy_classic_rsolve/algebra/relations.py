"""Linear relations with polynomial coefficients between neighbouring terms."""

from __future__ import annotations

from collections.abc import Sequence
from dataclasses import dataclass
from functools import cached_property
from math import lcm

from sympy.polys.rings import PolyElement, PolyRing

from .factoring import integer_roots
from .fields import Element
from .modular import Reduction, horner
from .operators import Operator
from .rational_functions import (
    RationalFunction,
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
        *polys, rhs = (shift(p, -low) for p in (*self.polys[low : high + 1], self.rhs))
        return Relation(tuple(polys), rhs, self.start + low)

    def primitive(self) -> Relation:
        """Cancel a common factor; what is left holds past its zeros."""
        *polys, rhs = without_common_factor([*self.polys, self.rhs])
        if polys[-1].degree() == self.polys[-1].degree():
            return self
        zeros = integer_roots(self.polys[-1].quo(polys[-1]))
        return Relation(tuple(polys), rhs, max([self.start, *(k + 1 for k in zeros)]))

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

    def _weights_at(self, index: int) -> list[Element]:
        return [horner(row, index) for row in self._rows]

    def holds_at(self, index: int, window: Sequence[Element]) -> bool:
        """Tell whether the terms from ``y(index)`` on satisfy the relation."""
        *weights, free = self._weights_at(index)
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
            *weights, lead, free = self._weights_at(first + place)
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
