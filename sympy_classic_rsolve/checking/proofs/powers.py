"""
Powers, logarithms and gamma functions as monomials.

A power is split at each sum in its exponent, and at each product in its base that
the principal branch allows. Gamma functions whose arguments differ by an integer
share a generator.
"""

from __future__ import annotations

from collections.abc import Iterator
from fractions import Fraction
from math import factorial, gcd

from sympy import E, Symbol, gamma, log, pi

from ...algebra.generators import Generator
from ...algebra.laurent import (
    ONE,
    UNIT,
    Laurent,
    Number,
    exponent_at,
    exponents,
    monomial,
    total,
)
from .ranges import Ranges
from .unproved import Unproved

# Trial division up to this is quick; what is left counts as composite.
_MAX_PRIME = 1000
# Each step between two gamma functions, or in the slope of one, is a new generator.
_MAX_FACTORS = 120
# The factorial of a larger number takes over 10 ms.
_MAX_FACTORIAL = 20_000


def _prime_factors(number: int) -> Iterator[tuple[int, int, bool]]:
    """Yield the factors, their exponents, and whether each is known to be prime."""
    p = 2
    while p * p <= number and p < _MAX_PRIME:
        count = 0
        while number % p == 0:
            number, count = number // p, count + 1
        if count:
            yield p, count, True
        p += 1 + p % 2
    if number > 1:
        yield number, 1, p * p > number


class Powers:
    """The operations on values that need new generators."""

    def __init__(self, ranges: Ranges):
        self.ranges, self.ring = ranges, ranges.ring
        self.imaginary_unit = self.ring.minus_one.to(UNIT // 2)
        self._factored: dict[tuple[Laurent, bool], int] = {}
        # What the exponential of each generator is, where that is a logarithm.
        self._logarithms: dict[Generator, Laurent] = {}
        self._raised_to_terms: dict[tuple[Laurent, int, int, int], Laurent] = {}
        self._exponentials: dict[Laurent, Laurent] = {}
        self._gamma_values: dict[Laurent, Laurent] = {}
        self._expanded: dict[Laurent, list[Laurent]] = {}
        self._gammas: dict[Laurent, Laurent] = {}

    def constant(self, number: Symbol) -> Laurent:
        """Return ``pi`` or ``E``."""
        facts = {"is_positive": True, "is_nonzero": True, "is_free": number is pi}
        return self.ring.add(number, lambda: number, **facts).to()

    def as_term(self, value: Laurent, is_nonzero: bool = False) -> Laurent:
        """Return a value as a single term, which is known or required to be nonzero."""
        if len(value.terms) > 1:
            value = self.ring.folded(value)
        if not value:
            raise Unproved
        if not any(value.terms):
            return value
        if len(value.terms) > 1:
            top, bottom, value = value.primitive()
            if value.terms[max(value.terms)] < 0:
                top, value = -top, -value
            value = Laurent({monomial(self.ring.named(value).place): top}, bottom)
        for generator in self.ring.held_by(value):
            generator.is_nonzero |= is_nonzero
            self.ranges.require_nonzero(generator)
        return value

    def whole_power(self, base: Laurent, power: int) -> Laurent:
        if power < 0 or len(base.terms) == 1:
            return (self.as_term(base) if power < 0 else base) ** power
        if not base:
            return base if power else ONE
        powers = self._expanded.setdefault(base, [ONE, base])
        while len(powers) <= power:
            powers.append(self.ring.folded(self.ring.times(powers[-1], base)))
        return powers[power]

    def power(self, base: Laurent, exponent: Laurent) -> Laurent:
        if (number := exponent.as_number()) is not None:
            if isinstance(number, int):
                return self.whole_power(base, number)
            if not base and number > 0:
                return base
        if not self.ranges.is_linear(exponent):
            exponent = self.ring.folded(exponent)
        known, parts = self._raised_to_terms, []
        is_plain = exponent.divisor == 1 and base.terms.keys() == {0}
        for term, c in exponent.terms.items():
            if is_plain and not term:
                parts.append(base**c)
                continue
            if (key := (base, term, c, exponent.divisor)) not in known:
                known[key] = self._to_term(base, term, exponent.coefficient(term))
            parts.append(known[key])
        return self.ring.product(parts)

    def _to_term(self, base: Laurent, term: int, times: Number) -> Laurent:
        is_whole = isinstance(times, int) and self.ring.is_whole(term)
        if is_whole and not term:
            # The powers of a sum of radicals stay short, and then need no relation.
            if all(generator.cycle for generator in self.ring.held_by(base)):
                return self.whole_power(base, int(times))
            return self.as_term(base) ** int(times)
        factors = exponents(self._factors(base, is_whole))
        return self.ring.product(
            [self._raised(self.ring.listed[i], term, e * times) for i, e in factors]
        )

    def _factors(self, base: Laurent, for_whole_power: bool) -> int:
        """Return a monomial whose generators may be raised one by one."""
        if (key := (base, for_whole_power)) not in self._factored:
            base = self.as_term(base) if for_whole_power else self.ring.folded(base)
            if not base:
                raise Unproved
            top, bottom, rest = base.primitive()
            term = self._prime_powers(top) - self._prime_powers(bottom)
            if for_whole_power:
                ((own, side),) = rest.terms.items()
                term += own + (side < 0) * UNIT
            else:
                term += self._principal_factors(rest)
            self._factored[key] = term
        return self._factored[key]

    def _prime_powers(self, number: int) -> int:
        term = 0
        for p, count, is_prime in _prime_factors(number):
            factor = self.ring.prime(p) if is_prime else self.ring.named(Laurent.of(p))
            term += monomial(factor.place, count * UNIT)
        return term

    def _principal_factors(self, value: Laurent) -> int:
        """Split off what is positive; the rest is an angle, or one generator."""
        positive = 0
        if len(value.terms) == 1:
            ((term, side),), listed = (
                self.as_term(value).terms.items(),
                self.ring.listed,
            )
            positive = sum(
                monomial(place, e)
                for place, e in exponents(term)
                if listed[place].is_positive
            )
            term, value = term - positive, Laurent({term - positive: side})
            (place, e), *others = [*exponents(term)] or [(0, 0)]
            if not others and not place:
                return positive + (e if side > 0 else e - UNIT if e else UNIT)
            if not others and side > 0 and 0 < e <= UNIT and not listed[place].power_of:
                return positive + term
        self.ranges.require_nonzero(whole := self.ring.named(value))
        return positive + monomial(whole.place)

    def _raised(self, base: Generator, term: int, times: Number) -> Laurent:
        """Return a generator to a monomial, times a number in parts of ``UNIT``."""
        ring = self.ring
        if base.power_of:
            base, inner = base.power_of
            term += inner
        if base is ring.keyed.get(E) and (known := self._exponential(term, times)):
            return known
        if term and (base, term) not in ring.keyed:
            held = ring.held_by(exponent := Laurent({term: 1}))
            is_real = all(g.is_whole or g.is_positive for g in held)
            is_sign = base is ring.minus_one and ring.is_whole(term)
            ring.add(
                (base, term),
                lambda: base.meaning() ** ring.as_expr(exponent),
                indices=base.indices.union(*(g.indices for g in held)),
                is_whole=bool(is_sign),
                is_positive=base.is_positive and is_real and _has_whole_exponents(term),
                is_nonzero=True,
                is_free=bool(base.cycle) and term == monomial(self.ranges.index.place),
                cycle=(2 * UNIT, 1) if is_sign else None,
                power_of=(base, term),
            )
        return Laurent(
            {monomial((ring.keyed[base, term] if term else base).place, times): 1}
        )

    def _exponential(self, term: int, times: Number) -> Laurent | None:
        """Return the exponential of a multiple of a logarithm, or of ``I*pi``."""
        exponent = Laurent({term: times.numerator}, times.denominator * UNIT)
        for generator, argument in self._logarithms.items():
            if exponent_at(term, generator.place) == UNIT:
                return self.power(argument, exponent * generator.to(-UNIT))
        turn = self.imaginary_unit * self.constant(pi)
        (angle,) = turn.terms
        if all(exponent_at(term, place) == e for place, e in exponents(angle)):
            return self.power(-ONE, exponent * turn**-1)
        return None

    def exp(self, value: Laurent) -> Laurent:
        if value not in self._exponentials:
            self._exponentials[value] = self.power(self.constant(E), value)
        return self._exponentials[value]

    def log(self, value: Laurent) -> Laurent:
        return total(
            self._log_of(self.ring.listed[place]) * Fraction(e, UNIT)
            for place, e in exponents(self._factors(value, False))
        )

    def _log_of(self, base: Generator) -> Laurent:
        if base.power_of:
            return self._log_of(base.power_of[0]) * Laurent({base.power_of[1]: 1})
        if base is self.ring.minus_one:
            return self.imaginary_unit * self.constant(pi)
        if base is self.ring.keyed.get(E):
            return ONE
        generator = self.ring.add(
            (log, base),
            lambda: log(base.meaning()),
            indices=base.indices,
            is_positive=bool(base.cycle),
            is_nonzero=bool(base.cycle),
        )
        self._logarithms[generator] = base.to()
        return generator.to()

    def gamma(self, value: Laurent) -> Laurent:
        """Return a gamma function, and keep the indices clear of its poles."""
        if value not in self._gamma_values:
            self._gamma_values[value] = self._new_gamma(value)
        return self._gamma_values[value]

    def _new_gamma(self, value: Laurent) -> Laurent:
        value = self.ring.folded(value)
        if (whole := value.as_integer()) is not None:
            if not 0 < whole <= _MAX_FACTORIAL:
                raise Unproved
            return Laurent.of(factorial(whole - 1))
        if len(indices := self.ring.indices_of(value)) > 1:
            # Such a sum needs telescoping: its terms do not cancel one by one.
            raise Unproved
        varying = self.ring.varying_terms(value) if indices else {}
        slope, rest = divmod(gcd(*varying.values()), value.divisor)
        if not rest and self.ranges.slope(value) < 0:
            steps = -Laurent(varying, value.divisor)
            if self.ranges.is_linear(steps):
                return self._reflected(value + steps, steps)
        if rest or slope < 2:
            return self._shifted_gamma(value)
        if slope > _MAX_FACTORS:
            raise Unproved
        # Gauss' multiplication formula.
        result = self.power(Laurent.of(slope), value - Fraction(1, 2))
        result *= self.power(self.constant(pi) * 2, Laurent({0: 1 - slope}, 2))
        for j in range(slope):
            result *= self._shifted_gamma((value + j) * Fraction(1, slope))
        return result

    def _reflected(self, constant: Laurent, steps: Laurent) -> Laurent:
        """Return the gamma function at ``constant - steps``, by Euler's reflection."""
        size = self.gamma(constant) * self.gamma(ONE - constant)
        mirrored = self.gamma(ONE - constant + steps)
        return size * self.power(-ONE, steps) * self.whole_power(mirrored, -1)

    def _shifted_gamma(self, value: Laurent) -> Laurent:
        self.ranges.require_no_pole(value)
        kind = value - value.coefficient(0) // 1
        first = self._gammas.setdefault(kind, value if any(value.terms) else kind)
        if first.as_number() == Fraction(1, 2):
            result = self.power(self.constant(pi), first)
        else:
            result = self.ring.add(
                (gamma, kind),
                lambda: gamma(self.ring.as_expr(first)),
                indices=self.ring.indices_of(first),
                is_nonzero=True,
                is_free=(first - self.ranges.index.to()).as_number() is not None,
            ).to()
        distance = (value - first).as_integer()
        if distance is None or abs(distance) > _MAX_FACTORS:
            raise Unproved
        for i in range(min(distance, 0), max(distance, 0)):
            result *= self.as_term(first + i) ** (1 if distance > 0 else -1)
        return result


def _has_whole_exponents(term: int) -> bool:
    return all(e % UNIT == 0 for _, e in exponents(term))
