"""Rational functions of ``k``, ``n`` and parameters, kept as products."""

from __future__ import annotations

from collections.abc import Iterable, Mapping
from fractions import Fraction
from functools import lru_cache
from math import comb, gcd

from sympy import ZZ, Dummy
from sympy.polys.rings import PolyElement, PolyRing

# The places of the two indices among the variables.
K, N = 0, 1


@lru_cache(maxsize=16)
def index_ring(parameters: int) -> PolyRing:
    names = ["k", "n", *(f"p{i}" for i in range(parameters))]
    return PolyRing([Dummy(name) for name in names], ZZ)


def moved(poly: PolyElement, place: int, amount: int) -> PolyElement:
    """Add an integer to one variable."""
    terms: dict[tuple[int, ...], int] = {}
    for monomial, c in poly.items():
        top = monomial[place]
        for power in range(top + 1):
            key = (*monomial[:place], power, *monomial[place + 1 :])
            terms[key] = terms.get(key, 0) + c * comb(top, power) * amount ** (
                top - power
            )
    return poly.ring.dtype({key: c for key, c in terms.items() if c})


_moved_factor = lru_cache(maxsize=4096)(moved)


class Factors:
    """A nonzero number times powers of primitive polynomials with positive leads."""

    __slots__ = ("number", "powers")

    def __init__(
        self,
        number: Fraction = Fraction(1),
        powers: Mapping[PolyElement, int] | None = None,
    ):
        self.number, self.powers = number, powers or {}

    @classmethod
    def of(cls, poly: PolyElement) -> Factors:
        """Take a nonzero polynomial as one factor."""
        content = gcd(*map(int, poly.values())) * (1 if poly.LC > 0 else -1)
        if poly.is_ground:
            return cls(Fraction(content))
        return cls(Fraction(content), {poly.quo_ground(content): 1})

    @classmethod
    def irreducible(cls, poly: PolyElement) -> Factors:
        if poly.is_linear:
            return cls.of(poly)
        content, factors = poly.factor_list()
        parts = (cls.of(factor) ** count for factor, count in factors)
        return cls.product([cls(Fraction(int(content))), *parts])

    @classmethod
    def product(cls, parts: Iterable[Factors]) -> Factors:
        numer, denom, powers = 1, 1, dict[PolyElement, int]()
        for part in parts:
            numer *= part.number.numerator
            denom *= part.number.denominator
            for poly, count in part.powers.items():
                powers[poly] = powers.get(poly, 0) + count
        return cls(Fraction(numer, denom), {p: c for p, c in powers.items() if c})

    @classmethod
    def common(cls, parts: list[Factors]) -> Factors:
        """Return the greatest divisor that leaves each part a polynomial over ZZ."""
        number, denom = 0, 1
        for part in parts:
            number = gcd(number, part.number.numerator)
            denom *= part.number.denominator // gcd(denom, part.number.denominator)
        polys = dict.fromkeys(poly for part in parts for poly in part.powers)
        powers = {p: min(part.powers.get(p, 0) for part in parts) for p in polys}
        return cls(Fraction(number, denom), {p: c for p, c in powers.items() if c})

    def __mul__(self, other: Factors) -> Factors:
        return Factors.product((self, other))

    def __truediv__(self, other: Factors) -> Factors:
        return self * other**-1

    def __pow__(self, power: int) -> Factors:
        if power == 1:
            return self
        powers = {p: c * power for p, c in self.powers.items() if power}
        return Factors(self.number**power, powers)

    def moved(self, place: int, amount: int) -> Factors:
        if not amount:
            return self
        powers = {_moved_factor(p, place, amount): c for p, c in self.powers.items()}
        return Factors(self.number, powers)

    @property
    def numer(self) -> Factors:
        powers = {p: c for p, c in self.powers.items() if c > 0}
        return Factors(Fraction(self.number.numerator), powers)

    @property
    def denom(self) -> Factors:
        powers = {p: -c for p, c in self.powers.items() if c < 0}
        return Factors(Fraction(self.number.denominator), powers)

    @property
    def key(self) -> tuple[Fraction, frozenset[tuple[PolyElement, int]]]:
        return self.number, frozenset(self.powers.items())

    def degree(self, place: int) -> int:
        return sum(count * poly.degree(place) for poly, count in self.powers.items())

    def expanded(self, ring: PolyRing) -> PolyElement:
        """Multiply out a product that has no denominator."""
        total = ring.ground_new(self.number.numerator)
        for poly, count in self.powers.items():
            total *= poly if count == 1 else poly**count
        return total


ONE = Factors()
