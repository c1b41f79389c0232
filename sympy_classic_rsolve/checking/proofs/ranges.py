"""
The range of the indices, on which each rule of a proof must be valid.

A rule may start the sequence's index later. The index of a sum has a narrower range
instead, and the terms that it leaves out are written one by one.
"""

from __future__ import annotations

from collections.abc import Callable, Hashable
from functools import cache
from math import gcd
from typing import NamedTuple, cast

from sympy import Dummy, Symbol

from ...algebra.fields import is_rational_in
from ...algebra.generators import Generator, Generators
from ...algebra.laurent import Laurent, Number, monomial
from ...algebra.singularities import poles, zeros
from ...algebra.thresholds import has_tower
from ...algebra.zero import is_zero
from .unproved import Unproved

# Each term that is peeled off a sum, or step of a named function, costs an evaluation.
_MAX_PEELED = 60

# For sums and named functions: the constant that each kind of limit is taken at.
Limits = dict[Hashable, int]


class NewLimit(Exception):
    """A limit has moved, so the proof begins again."""


class _Span(NamedTuple):
    key: Hashable
    lower: Laurent
    upper: Laurent


@cache
def _index_symbol(place: int) -> Dummy:
    """The same at each beginning, as the keys of the limits may hold it."""
    return Dummy("k", integer=True)


class Ranges:
    """
    The index of the sequence from ``start`` on, and those of its sums.

    The zeros and poles of what is not rational are found only if it ``may_scan``.
    """

    def __init__(self, ring: Generators, start: int, limits: Limits, may_scan: bool):
        self.ring, self.start, self._limits = ring, start, limits
        # The monomials of 1 and of the indices, the outermost first.
        self._linear_terms = {0: None}
        self.index, self._may_scan = self._new_index(), may_scan
        self._spans: dict[Generator, _Span] = {}
        # What is costly to make sure of waits until the rest has succeeded.
        self._owed: list[Callable[[], None]] = []

    def _new_index(self) -> Generator:
        symbol = _index_symbol(len(self.ring.listed))
        index = self.ring.add(symbol, lambda: symbol, is_whole=True, is_free=True)
        index.indices = frozenset([index])
        self._linear_terms[monomial(index.place)] = None
        return index

    def lowest(self, key: Hashable, offset: int) -> int:
        """Return the least offset that is met under this key."""
        if offset < self._limits.setdefault(key, offset):
            self._limits[key] = offset
            raise NewLimit
        if offset > self._limits[key] + _MAX_PEELED:
            raise Unproved
        return self._limits[key]

    def common_span(self, lower: Laurent, upper: Laurent) -> tuple[Generator, int, int]:
        """Return the index of all sums with such limits, and the terms left over."""
        if not (self.ring.is_integer(lower) and self.ring.is_integer(upper)):
            raise Unproved
        first, last = lower.coefficient(0) // 1, upper.coefficient(0) // 1
        key = (lower - first, upper - last)
        before = -self.lowest((key, "lower"), -first) - first
        after = last - self.lowest((key, "upper"), last)
        for index, span in self._spans.items():
            if span.key == key:
                return index, before, after
        span = _Span(key, lower + before, upper - after)
        self.require_nonnegative(span.upper - span.lower + 1)
        index = self._new_index()
        self._spans[index] = span
        return index, before, after

    def is_linear(self, value: Laurent) -> bool:
        """Tell whether it is a rational combination of the indices and 1."""
        return value.terms.keys() <= self._linear_terms.keys()

    def slope(self, value: Laurent) -> Number:
        """Return the coefficient of the outermost index that has one."""
        held = (term for term in self._linear_terms if term and term in value.terms)
        return value.coefficient(term) if (term := next(held, 0)) else 0

    def require_nonnegative(self, value: Laurent) -> None:
        end: tuple[Hashable, Number] | None = None
        for index, span in reversed(self._spans.items()):
            if slope := value.coefficient(monomial(index.place)):
                limit, side = (
                    (span.lower, "lower") if slope > 0 else (span.upper, "upper")
                )
                value += (limit - index.to()) * slope
                end = (span.key, side), max(slope, -slope)
        slope, offset = self.slope(value), value.coefficient(0)
        known = (0, monomial(self.index.place))
        rest = Laurent({t: c for t, c in value.terms.items() if t not in known})
        if slope < 0 or (rest and not self._is_nonnegative(rest)):
            raise Unproved
        if slope:
            self.start = max(self.start, -(offset // slope))
        elif offset < 0:
            if end is None:
                raise Unproved
            self.lowest(end[0], self._limits[end[0]] + offset // end[1])

    def _is_nonnegative(self, constant: Laurent) -> bool:
        is_constant = not self.ring.indices_of(constant)
        return is_constant and bool(self.ring.as_expr(constant).is_nonnegative)

    def sign(self, value: Laurent) -> int | None:
        """Return the sign that a linear value settles at, and keep to where it has."""
        if (number := value.as_number()) is not None:
            return (number > 0) - (number < 0)
        if not self.is_linear(value):
            return None
        side = 1 if self.slope(value) > 0 else -1
        self.require_nonnegative(Laurent(value.terms) * side - 1)
        return side

    def require_nonzero(self, generator: Generator) -> None:
        if generator.is_nonzero:
            return
        generator.is_nonzero = True
        degree, tail = generator.relation or (0, {})
        value = tail[0] if degree == 1 else generator.to()
        if generator.indices and self.is_linear(value):
            steps = [c for term, c in value.terms.items() if term]
            if len(steps) > 1 or value.terms.get(0, 0) % steps[0] == 0:
                self.sign(value)
        else:
            self._owed.append(lambda: self._require_nonzero_value(generator, value))

    def _require_nonzero_value(self, generator: Generator, value: Laurent) -> None:
        if self.ring.is_zero(value):
            raise Unproved
        if generator.indices:
            self._avoid(zeros, generator)
        elif not self.ring.is_free(value):
            if is_zero(self.ring.as_expr(value)) is not False:
                raise Unproved

    def require_no_pole(self, value: Laurent) -> None:
        """Keep a value off 0 and the negative integers, which a generic one misses."""
        ring, value = self.ring, self.ring.folded(value)
        others = {t: c for t, c in value.terms.items() if not ring.is_whole(t)}
        if not others:
            steps = (c for term, c in value.terms.items() if term)
            if value.terms.get(0, 0) % gcd(value.divisor, *steps) == 0:
                self.require_nonnegative(Laurent(value.terms) - 1)
        elif ring.indices_of(rest := Laurent(others)):
            raise Unproved
        elif any(g.relation for g in ring.held_by(rest)) or not ring.is_free(rest):
            if ring.as_expr(rest).is_rational is not False:
                raise Unproved

    def require_defined(self, generator: Generator) -> None:
        if generator.indices:
            self._owed.append(lambda: self._avoid(poles, generator))

    def _avoid(self, find: Callable[..., set[int]], generator: Generator) -> None:
        expr = generator.meaning()
        indices = [g for g in generator.indices if expr.has(g.meaning())]
        if len(indices) != 1:
            raise Unproved
        span = self._spans.get(index := indices[0])
        if (lowest := span.lower.as_integer() if span else self.start) is None:
            raise Unproved
        n = cast(Symbol, index.meaning())
        if not is_rational_in(expr, n):
            if not self._may_scan:
                raise Unproved
            if has_tower(expr, n):
                # Its values are too large to scan, so the proof holds where it has one.
                return
        if found := find(expr, n, lowest):
            self.require_nonnegative(index.to() - (max(found) + 1))

    def settle(self) -> None:
        """Make sure of all that was put off."""
        while self._owed:
            self._owed.pop()()
