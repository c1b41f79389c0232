"""
Polynomials over the rationals whose exponents are any small fractions.

>>> x, y = Laurent({monomial(0): 1}), Laurent({monomial(1, UNIT // 2): 1})
>>> (x + y)*(x - y) == x*x - Laurent({monomial(1): 1})
True

SymPy's rings fix their generators in advance, and take a millisecond to build.
Here a generator is a place, and a monomial is one integer with a digit for each
place, so that monomials multiply by adding.
"""

from __future__ import annotations

from collections.abc import Iterable, Iterator, Sequence
from fractions import Fraction
from functools import cache
from math import gcd, lcm

Number = int | Fraction

# Exponents are counted in parts of this, which covers the usual roots and angles.
UNIT = 4 * lcm(*range(1, 26))
_BITS = 96
_HALF, _MASK = 1 << _BITS - 1, (1 << _BITS) - 1
# No product that can be computed adds up enough of these to carry into the next digit.
_MAX_EXPONENT = 1 << 64
# A larger power of a number takes over 10 ms.
_MAX_BITS = 200_000


class TooLarge(ArithmeticError):
    """An exponent or a polynomial is past what is worth computing."""


def monomial(place: int, exponent: Number = UNIT) -> int:
    """Return one generator, to an exponent that is counted in parts of ``UNIT``."""
    if exponent.denominator != 1 or abs(exponent.numerator) > _MAX_EXPONENT:
        raise TooLarge
    return exponent.numerator << _BITS * place


def exponent_at(term: int, place: int) -> int:
    # Rounding, as the lower digits may be negative.
    digits = ((2 * term >> _BITS * place) + 1) >> 1
    return (digits + _HALF & _MASK) - _HALF


def part_at(term: int, places: Iterable[int]) -> int:
    """Return the factor of a monomial that some generators make up."""
    return sum(exponent_at(term, place) << _BITS * place for place in places)


def exponents(term: int) -> Iterator[tuple[int, int]]:
    """Yield the place and the exponent of each generator in a monomial."""
    place = 0
    while term:
        if digit := (term + _HALF & _MASK) - _HALF:
            yield place, digit
        term, place = term - digit >> _BITS, place + 1


@cache
def _halves(count: int) -> int:
    return sum(_HALF << _BITS * place for place in range(count))


class Laurent:
    """The sum of integer multiples of monomials, over a positive ``divisor``."""

    __slots__ = ("divisor", "terms")

    def __init__(self, terms: dict[int, int], divisor: int = 1):
        self.terms, self.divisor = terms, divisor

    @staticmethod
    def of(value: Laurent | Number) -> Laurent:
        if isinstance(value, Laurent):
            return value
        return Laurent({0: value.numerator} if value else {}, value.denominator)

    def coefficient(self, term: int) -> Number:
        whole, rest = divmod(value := self.terms.get(term, 0), self.divisor)
        return Fraction(value, self.divisor) if rest else whole

    def as_number(self) -> Number | None:
        return None if any(self.terms) else self.coefficient(0)

    def as_integer(self) -> int | None:
        return number if isinstance(number := self.as_number(), int) else None

    def primitive(self) -> tuple[int, int, Laurent]:
        """Return the positive content in lowest terms, and what it multiplies."""
        content = gcd(*self.terms.values())
        common = gcd(content, self.divisor)
        rest = Laurent({term: c // content for term, c in self.terms.items()})
        return content // common, self.divisor // common, rest

    def places(self) -> set[int]:
        if not any(self.terms):
            return set()
        count = max(map(int.bit_length, self.terms)) // _BITS + 1
        # With half a digit added to each, none borrows from the next.
        halves = _halves(count)
        used = 0
        for term in self.terms:
            used |= term + halves ^ halves
        return {place for place in range(count) if used >> _BITS * place & _MASK}

    def holds(self, place: int) -> bool:
        return any(exponent_at(term, place) for term in self.terms if term)

    def with_power_as_number(self, place: int, step: int, number: int) -> Laurent:
        """Put -1 or a positive number for one power of a generator."""
        counts = [exponent_at(term, place) // step for term in self.terms]
        if not any(counts):
            return self
        least, terms = min(0, *counts), dict[int, int]()
        if (abs(number).bit_length() - 1) * (max(0, *counts) - least) > _MAX_BITS:
            raise TooLarge
        for (term, c), count in zip(self.terms.items(), counts):
            term -= count * step << _BITS * place
            factor = number ** (count - least) if number > 0 else 1 - count % 2 * 2
            terms[term] = terms.get(term, 0) + c * factor
        divisor = self.divisor * abs(number) ** -least
        return Laurent({term: c for term, c in terms.items() if c}, divisor)

    def by_exponent(self, place: int) -> dict[int, dict[int, int]]:
        """Return the terms that multiply each power of one generator."""
        rows: dict[int, dict[int, int]] = {}
        for term, c in self.terms.items():
            exponent = exponent_at(term, place)
            rows.setdefault(exponent, {})[term - (exponent << _BITS * place)] = c
        return rows

    def __bool__(self) -> bool:
        return bool(self.terms)

    def __eq__(self, other: object) -> bool:
        if not isinstance(other, Laurent):
            return False
        return (
            self.terms == other.terms
            if self.divisor == other.divisor
            else not self - other
        )

    def __hash__(self) -> int:
        return hash((sum(self.terms), sum(self.terms.values()) // self.divisor))

    def __neg__(self) -> Laurent:
        return Laurent({term: -c for term, c in self.terms.items()}, self.divisor)

    def __add__(self, other: Laurent | Number) -> Laurent:
        if type(other) is not int:
            return total([self, Laurent.of(other)])
        terms = self.terms.copy()
        if constant := terms.pop(0, 0) + other * self.divisor:
            terms[0] = constant
        return Laurent(terms, self.divisor)

    def __sub__(self, other: Laurent | Number) -> Laurent:
        return self + -other

    def __mul__(self, other: Laurent | Number) -> Laurent:
        other = other if type(other) is Laurent else Laurent.of(other)
        short, long, divisor = self.terms, other.terms, self.divisor * other.divisor
        if len(short) > len(long):
            short, long = long, short
        if len(short) == 1:
            ((s, a),) = short.items()
            return Laurent({s + t: a * b for t, b in long.items()}, divisor)
        terms: dict[int, int] = {}
        for s, a in short.items():
            for t, b in long.items():
                terms[s + t] = terms.get(s + t, 0) + a * b
        return Laurent({term: c for term, c in terms.items() if c}, divisor)

    __radd__, __rmul__ = __add__, __mul__

    def __pow__(self, power: int) -> Laurent:
        """Raise a single term."""
        ((term, top),), bottom = self.terms.items(), self.divisor
        if ((abs(top) | bottom).bit_length() - 1) * abs(power) > _MAX_BITS:
            raise TooLarge
        if power < 0:
            top, bottom = (bottom, top) if top > 0 else (-bottom, -top)
        if term:
            term = sum(monomial(place, e * power) for place, e in exponents(term))
        return Laurent({term: top ** abs(power)}, bottom ** abs(power))

    def __repr__(self) -> str:
        terms = {(*exponents(term),): c for term, c in self.terms.items()}
        return f"Laurent({terms}, {self.divisor})"


ZERO, ONE = Laurent({}), Laurent({0: 1})


def total(summands: Iterable[Laurent]) -> Laurent:
    parts = list(summands)
    divisor = 1
    for part in parts:
        if divisor % part.divisor:
            divisor = lcm(divisor, part.divisor)
    terms: dict[int, int] = {}
    for part in parts:
        scale = divisor // part.divisor
        for term, c in part.terms.items():
            if term not in terms:
                terms[term] = c * scale
            elif value := terms[term] + c * scale:
                terms[term] = value
            else:
                del terms[term]
    return Laurent(terms, divisor)


def split_product(parts: Sequence[Laurent]) -> tuple[Laurent, list[Laurent]]:
    """Multiply the single terms at once, and return the other factors with that."""
    term, top, bottom, others = 0, 1, 1, []
    for part in parts:
        if len(part.terms) == 1:
            ((own, c),) = part.terms.items()
            term, top, bottom = term + own, top * c, bottom * part.divisor
        else:
            others.append(part)
    return Laurent({term: top}, bottom), others
