"""
How far the order of vanishing of a solution can grow across a finite place.

These are van Hoeij's valuation growths. They are found modulo a large prime,
so that a root of any degree costs no more than an integer. An unlucky prime
could hide a solution, but never bring a false one.
"""

from __future__ import annotations

from collections.abc import Sequence
from typing import Any

from sympy import ZZ
from sympy.polys.domains import Domain
from sympy.polys.galoistools import gf_edf_zassenhaus, gf_gcd, gf_pow_mod, gf_sub
from sympy.polys.rings import PolyElement

_PRIMES = tuple(2**31 - gap for gap in (1, 19, 61, 69, 85, 99, 105, 151, 159, 171))
# A basis is stepped across the span, in series as long as the span.
_MAX_SPAN = 60
# A place of higher degree seldom has a root modulo one of the primes.
_MAX_PLACE_DEGREE = 12

# A truncated power series modulo the prime, lowest power first.
Series = list[int]


def valuation_growths(
    operator: Sequence[PolyElement], place: PolyElement, shifts: Sequence[int]
) -> range | None:
    """
    Bound the exponent of ``place`` in the term ratio of a solution, if cheap.

    ``shifts`` holds every ``s`` for which ``place(n + s)`` divides the first
    or the last coefficient.
    """
    domain = place.ring.domain
    ground = domain.domain if domain.is_FractionField else domain
    points = range(-max(shifts), -min(shifts) + 1)
    if (
        not ground.is_QQ
        or len(points) > _MAX_SPAN
        or place.degree() > _MAX_PLACE_DEGREE
    ):
        return None
    for prime in _PRIMES:
        images = [
            [_image(c, domain, prime) for c in p.to_dense()] for p in (place, *operator)
        ]
        if any(None in image or image[:1] == [0] for image in images):
            continue
        root = _root(images[0], prime)
        if root is not None:
            rows = [[_expand(a, root + k, prime) for a in images[1:]] for k in points]
            backward = [row[::-1] for row in reversed(rows)]
            return range(_least_growth(rows, prime), 1 - _least_growth(backward, prime))
    return None


def _image(element: Any, domain: Domain, prime: int) -> Any:
    """Reduce modulo the prime, with a fixed number for each parameter."""
    if domain.is_FractionField:
        point = [pow(48271, 5 + 3 * i, prime) for i in range(domain.ngens)]
        element = element.numer(*point) / element.denom(*point)
    if element.denominator % prime == 0:
        return None
    return int(element.numerator) * pow(int(element.denominator), -1, prime) % prime


def _root(monic: list[int], prime: int) -> int | None:
    poly, x = [ZZ(c) for c in monic], [ZZ.one, ZZ.zero]
    if len(poly) > 2:
        fixed = gf_sub(gf_pow_mod(x, prime, poly, prime, ZZ), x, prime, ZZ)
        poly = gf_gcd(poly, fixed, prime, ZZ)
        if len(poly) < 2:
            return None
    return int(-gf_edf_zassenhaus(poly, 1, prime, ZZ)[0][1] % prime)


def _expand(dense: list[int], point: int, prime: int) -> Series:
    series: Series = []
    for coefficient in dense:
        series = [
            (a * point + b) % prime
            for a, b in zip([*series, 0], [coefficient, *series])
        ]
    return series


def _valuation(series: Series) -> int:
    return next((k for k, c in enumerate(series) if c), len(series))


def _least_growth(rows: list[list[Series]], prime: int) -> int:
    """Step a basis through the rows, and return the least valuation reached."""
    order = len(rows[0]) - 1
    lost = sum(_valuation(row[-1]) for row in rows)
    precision = lost + sum(_valuation(row[0]) for row in rows) + 1

    def combine(weights: Sequence[Series], terms: Sequence[Series]) -> Series:
        total = [0] * precision
        for weight, term in zip(weights, terms):
            for i, a in enumerate(weight[:precision]):
                for j in range(precision - i):
                    total[i + j] += a * term[j]
        return [c % prime for c in total]

    least = precision
    for unit in range(order):
        window = [[int(i == unit)] + [0] * (precision - 1) for i in range(order)]
        for *lower, lead in rows:
            new = [-c % prime for c in combine(lower, window)]
            window = [*(combine([lead], [term]) for term in window[1:]), new]
        least = min(least, *map(_valuation, window))
    return least - lost
