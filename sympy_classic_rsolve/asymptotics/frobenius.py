"""
Series solutions at infinity, once their exponential part is known.

With the shift written as ``exp(D)``, the operator on ``y(n)/H(n)`` is a series in
the derivative ``D`` and in ``t = n**(-1/q)``. Frobenius' method then applies. It
runs on exact numbers and on floats alike.
"""

from __future__ import annotations

from collections.abc import Callable, Sequence
from dataclasses import dataclass
from fractions import Fraction
from math import factorial, lcm, perm
from typing import Any, NamedTuple

from mpmath import mp
from sympy import QQ
from sympy.polys.rings import PolyElement

from ..algebra import power_series
from ..algebra.embeddings import Embedding, ground_number
from ..algebra.extensions import RootField
from ..algebra.fields import Element
from ..algebra.towers import lifted

# The coefficients of a polynomial in log(n), lowest first.
Logs = list[Element]


@dataclass(frozen=True)
class Exponential:
    """``H(n) = factorial(n)**slope * base**n * exp(sum(c*n**p))``, with p < 1."""

    field: RootField
    slope: Fraction
    base: Element
    # The pairs (p, c), by falling p.
    stretched: tuple[tuple[Fraction, Element], ...] = ()
    # Whether (n/E)**n stands in place of factorial(n).
    is_stirling: bool = False

    @property
    def ramification(self) -> int:
        return lcm(self.slope.denominator, *(p.denominator for p, _ in self.stretched))


class Numbers(NamedTuple):
    """What to calculate in, and the ways into it from the fields below."""

    domain: Any
    rational: Callable[[Fraction], Element]
    ground: Callable[[Element], Element]
    element: Callable[[Element], Element]


def exact_numbers(field: RootField) -> Numbers:
    ground = field.minimal.ring.domain

    def rational(value: Fraction) -> Element:
        number = QQ(value.numerator, value.denominator)
        return lifted(field, number if ground.is_QQ else ground.convert(number, QQ))

    return Numbers(field.domain, rational, lambda c: lifted(field, c), lambda x: x)


class _Floats:
    """The numbers of mpmath, as far as power series need a domain."""

    is_QQ = False
    zero, one, convert = mp.zero, mp.one, staticmethod(mp.convert)


def floating_numbers(embedding: Embedding) -> Numbers:
    ground = embedding.field.minimal.ring.domain
    return Numbers(
        _Floats(),
        lambda value: mp.mpf(value.numerator) / value.denominator,
        lambda c: ground_number(c, ground),
        embedding.number,
    )


def excess(polys: Sequence[PolyElement], slope: Fraction) -> Fraction:
    """Return the power of ``n`` by which the largest term of the operator grows."""
    return max(p.degree() + slope * i for i, p in enumerate(polys) if p)


def derivative_form(
    polys: Sequence[PolyElement], part: Exponential, numbers: Numbers, precision: int
) -> list[list[Element]]:
    """
    Return the coefficients of ``D**j`` as series in ``t``, without ``n**excess``.

    A derivative counts as ``1/n``, so each series is shorter than the one before.
    """
    q, top, zero = part.ramification, excess(polys, part.slope), numbers.domain.zero
    form = [[zero] * (precision - q * j) for j in range((precision - 1) // q + 1)]
    base, weight = numbers.element(part.base), numbers.domain.one
    for i, poly in enumerate(polys):
        series = [zero] * precision
        for (degree,), c in poly.items():
            if (place := int((top - degree - part.slope * i) * q)) < precision:
                series[place] = numbers.ground(c) * weight
        if poly and i and (part.slope or part.stretched):
            ratio = _ratio(part, i, numbers, precision)
            series = power_series.product(series, ratio, numbers.domain)
        places = [place for place, c in enumerate(series) if c]
        for j, row in enumerate(form if i else form[:1]):
            moment = numbers.rational(Fraction(i**j, factorial(j)))
            for place in places:
                if place < len(row):
                    row[place] += series[place] * moment
        weight *= base
    return form


def _ratio(part: Exponential, i: int, numbers: Numbers, length: int) -> list[Element]:
    """Return ``H(n + i)/H(n)`` without its leading term."""
    q, logarithm = part.ramification, [numbers.domain.zero] * length
    for k in range(1, (length - 1) // q + 1) if part.slope else ():
        if part.is_stirling:
            total = Fraction(i ** (k + 1), k + 1)
        else:
            total = Fraction(sum(j**k for j in range(1, i + 1)))
        logarithm[k * q] = numbers.rational(part.slope * total * (-1) ** (k + 1) / k)
    for power, coefficient in part.stretched:
        c, binomial, k = numbers.element(coefficient), power * i, 1
        while (place := int((k - power) * q)) < length:
            logarithm[place] += c * numbers.rational(binomial)
            binomial, k = binomial * (power - k) * i / (k + 1), k + 1
    return power_series.exponential(logarithm, numbers.domain)


class LocalOperator:
    """The operator on series in ``t``. It lowers ``n**excess`` by ``t**level``."""

    def __init__(
        self,
        polys: Sequence[PolyElement],
        part: Exponential,
        level: int,
        numbers: Numbers,
        length: int,
    ):
        self._q, self._numbers, self._length = part.ramification, numbers, length
        form = derivative_form(polys, part, numbers, level + length)
        # Row j holds what D**j adds at each distance from the leading term.
        self._rows = [
            [
                (distance, c)
                for place, c in enumerate(series)
                if (distance := place + self._q * j - level) >= 0 and c
            ]
            for j, series in enumerate(form)
        ]

    def _add_image(
        self, total: list[Logs], at: int, power: Element, logs: Logs
    ) -> None:
        """Add the image of ``n**power`` times a polynomial in ``log(n)``."""
        one, zero = self._numbers.domain.one, self._numbers.domain.zero
        for row in self._rows:
            if not any(logs):
                return
            for distance, c in row:
                if at + distance >= len(total):
                    break
                target = total[at + distance]
                target += [zero] * (len(logs) - len(target))
                for d, value in enumerate(logs):
                    target[d] += c * value
            derivative = [value * d for d, value in enumerate(logs) if d]
            logs = [value * power for value in logs]
            for d, value in enumerate(derivative):
                logs[d] += value
            power = power - one

    def _powers(self, exponent: Element) -> list[Element]:
        steps = (Fraction(k, self._q) for k in range(self._length))
        return [exponent - self._numbers.rational(step) for step in steps]

    def image(self, exponent: Element, series: Sequence[Logs]) -> list[Logs]:
        total: list[Logs] = [[] for _ in range(self._length)]
        for k, (power, logs) in enumerate(zip(self._powers(exponent), series)):
            self._add_image(total, k, power, logs)
        return total

    def solve(
        self,
        exponent: Element,
        multiplicities: Sequence[int],
        log_power: int | None,
        right_side: Sequence[Logs] = (),
    ) -> list[Logs]:
        """
        Return the series that begins at ``n**exponent*log(n)**log_power``, if any.

        ``multiplicities`` are those of its powers as roots of the indicial
        polynomial. Each coefficient that they leave free is zero.
        """
        zero, one = self._numbers.domain.zero, self._numbers.domain.one
        residual = [[-c for c in logs] for logs in right_side[: self._length]]
        residual += [[] for _ in range(self._length - len(residual))]
        series: list[Logs] = []
        for k, power in enumerate(self._powers(exponent)):
            rest, m = list(residual[k]), multiplicities[k]
            while rest and not rest[-1]:
                rest.pop()
            logs = [zero] * (len(rest) + m) if rest else []
            if not k and log_power is not None:
                logs = [*[zero] * log_power, one]
            elif rest:
                # The image of log(n)**d holds the Taylor coefficients of the indicial.
                image: list[Logs] = [[]]
                self._add_image(image, 0, power, [*logs[1:], one])
                top = len(logs) - 1
                taylor = [
                    c * self._numbers.rational(Fraction(1, perm(top, i)))
                    for i, c in enumerate(reversed(image[0]))
                ]
                for d in reversed(range(len(rest))):
                    total = rest[d]
                    for i in range(m + 1, top - d + 1):
                        total += taylor[i] * logs[d + i] * perm(d + i, i)
                    logs[d + m] = -total / (taylor[m] * perm(d + m, m))
            self._add_image(residual, k, power, logs)
            series.append(logs)
        return series
