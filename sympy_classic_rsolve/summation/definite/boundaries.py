"""
What a telescoper leaves of a sum: the terms at its limits and its poles.

The limits, the poles of the term and those of the certificate lie on lines in the
plane of ``n`` and ``k``. Between the lines the telescoping identity holds between
values, with the term taken as 0 outside the limits. Near each line the certificate
is taken as 0, and what the identity then misses is added up, point by point. For
large ``n`` in one residue class, that is a sum of hypergeometric terms.
"""

from __future__ import annotations

from collections.abc import Iterator, Sequence
from dataclasses import dataclass
from fractions import Fraction
from functools import cached_property
from itertools import pairwise
from math import ceil, floor, lcm
from typing import NamedTuple

from .certificates import Certificate
from .factors import ONE, Factors
from .summands import Linear, Ray, Summand, Value, pole_lines, settled_from

# Each residue class has boundary terms of its own, and may raise the order.
_MAX_PERIOD = 24
# Each point across a band costs a product of about as many factors.
_MAX_BAND = 150


class Band(NamedTuple):
    """The ``k`` from ``slope*t + low`` to ``slope*t + high``, around parallel lines."""

    slope: Fraction
    low: int
    high: int


class BoundaryTerm(NamedTuple):
    """``value`` times the block at ``k_step*t + k``."""

    value: Value
    k_step: int
    k: int


@dataclass
class Boundaries:
    """The sum runs over the points at which no form of ``limits`` is negative."""

    term: Summand
    limits: Sequence[Linear]
    block: Sequence[Factors | None]
    # From where the block obeys its recurrence; None if it always does.
    block_start: int | None
    certificate: Certificate

    @cached_property
    def _lines(self) -> list[tuple[Linear, int]]:
        """Forms whose signs matter, each with the number of shifts in ``n`` it has."""
        shifts = len(self.certificate.telescoper)
        lines = [(form, shifts) for form in (*self.limits, *self.term.switches())]
        if self.block_start is not None:
            lines.append((Linear(0, 1, -self.block_start), 1))
        for factors, count in (
            (self.term.rational, shifts),
            (self.certificate.weight, 1),
        ):
            for form in pole_lines(factors):
                # Both signs, so that the band holds the line itself.
                opposite = Linear(-form.n, -form.k, -form.offset)
                lines += [(form, count), (opposite, count)]
        return lines

    def _is_within_limits(self, slope: Fraction) -> bool:
        return all(form.n + form.k * slope >= 0 for form in self.limits)

    @cached_property
    def period(self) -> int:
        """The number of residue classes in which the lines have whole slopes."""
        slopes = {Fraction(-form.n, form.k) for form, _ in self._lines if form.k}
        period = lcm(*(s.denominator for s in slopes if self._is_within_limits(s)))
        if period > _MAX_PERIOD:
            raise NotImplementedError(f"its boundary terms have the period {period}")
        return period

    def _bands(self, residue: int) -> list[Band]:
        cuts: dict[Fraction, list[int]] = {}
        for form, shifts in self._lines:
            for n in {residue, residue + shifts - 1} if form.k else ():
                slope = Fraction(-form.n * self.period, form.k)
                root = Fraction(-form.n * n - form.offset, form.k)
                # The first k on the upper side.
                cut = ceil(root) if form.k > 0 else floor(root) + 1
                padding = slope.denominator > 1
                cuts.setdefault(slope, []).extend((cut - padding, cut + padding))
        return [Band(s, min(own), max(own) - 1) for s, own in sorted(cuts.items())]

    def first_step(self, residue: int) -> int:
        """Return a ``t`` from which the bands at ``period*t + residue`` lie apart."""
        reach = 2 * (len(self.block) - 1)
        firsts = [
            floor((below.high + reach - above.low) / (above.slope - below.slope)) + 1
            for below, above in pairwise(self._bands(residue))
        ]
        if (settled := settled_from([form for form, _ in self._lines])) is not None:
            firsts.append(-((residue - settled) // self.period))
        return max([0, *firsts])

    def terms(self, residue: int) -> Iterator[BoundaryTerm]:
        """Yield terms that add up to the telescoper applied to the sum."""
        bands = self._bands(residue)
        for band in bands:
            if self._is_within_limits(band.slope / self.period):
                if band.high - band.low > _MAX_BAND:
                    raise NotImplementedError("its zeros and poles lie too far apart")
                ray = Ray(residue, 0, self.period, int(band.slope))
                self._require_end(band, ray, band is bands[0], band is bands[-1])
                yield from self._missed(band, ray)
        if not bands:
            raise NotImplementedError("the sum does not terminate")

    def _require_end(self, band: Band, ray: Ray, is_first: bool, is_last: bool) -> None:
        below, above = ray._replace(k=band.low - 1), ray._replace(k=band.high + 1)
        if (is_first and self._value(below, ONE)) or (
            is_last and self._value(above, ONE)
        ):
            raise NotImplementedError("the sum does not terminate")
        if self.block_start is not None and band.slope <= 0 and self._value(below, ONE):
            raise NotImplementedError("it needs a sequence at ever lower indices")

    def _value(self, ray: Ray, rational: Factors) -> Value | None:
        if any(form.along(ray).ends_negative for form in self.limits):
            return None
        return self.term.value(ray, rational)

    def _missed(self, band: Band, ray: Ray) -> Iterator[BoundaryTerm]:
        term, (telescoper, numerator, weight) = self.term, self.certificate
        order = len(self.block) - 1
        rows = range(band.low, band.high + order + 1)

        def scaled(value: Value, factor: Factors, k: int) -> BoundaryTerm:
            value = value._replace(rational=value.rational * factor)
            return BoundaryTerm(value, ray.k_step, k)

        for i, coefficient in enumerate(telescoper):
            image = term.on_ray(coefficient, ray)
            factor = Factors.of(image) if image else None
            for k in rows:
                value = self._value(ray._replace(n=ray.n + i, k=k), term.rational)
                if value and factor:
                    yield scaled(value, factor, k)
        for k in (*range(band.low - order, band.low), *range(band.high + 1, rows.stop)):
            point = ray._replace(k=k)
            value = self._value(point, weight)
            if not value or not (image := term.on_ray(numerator, point)):
                continue
            for j, m in enumerate(self.block):
                if k + j in rows and m and (factor := term.factors_on_ray(m, point)):
                    yield scaled(value, factor * Factors.of(-image), k + j)
