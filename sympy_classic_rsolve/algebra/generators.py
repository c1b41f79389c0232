"""
A ring that gains its generators as they are met, each with its relation.

>>> ring = Generators(Budget(1000))
>>> root = ring.prime(5).to(UNIT // 2)
>>> ring.is_zero((root + 1)*(root + 1) - root*2 - 6)
True

A relation holds older generators only, so the newest is eliminated first. What
reduces to 0 is 0. What does not may still be 0, unless its generators are free.
"""

from __future__ import annotations

from collections.abc import Callable, Collection, Hashable, Mapping, Sequence
from dataclasses import dataclass
from fractions import Fraction
from math import gcd
from typing import Any

from sympy import ZZ, Add, Expr, Mul, Rational, S
from sympy.polys.factortools import dup_zz_cyclotomic_poly

from .laurent import (
    ONE,
    UNIT,
    ZERO,
    Laurent,
    TooLarge,
    exponent_at,
    exponents,
    monomial,
    part_at,
    split_product,
    total,
)

# So many more generators, or bits in a coefficient, make a product as slow again.
_GENERATORS_PER_UNIT, _BITS_PER_UNIT = 16, 1000
# The sizes of so few coefficients are not worth looking at.
_FEW_PAIRS = 16
# SymPy builds one term in the time of so many products.
_EXPR_WORK = 100
# The cyclotomic polynomial of a higher order is itself slow to find.
_MAX_ROOT_OF_UNITY = 2000


@dataclass(slots=True)
class Budget:
    """The work that is left, in products of two terms: some million in a second."""

    left: int


@dataclass(eq=False, slots=True)
class Generator:
    """``meaning()`` to a fractional exponent is its principal power."""

    place: int
    meaning: Callable[[], Expr]
    # The generators that stand for the indices on which it depends.
    indices: frozenset[Generator] = frozenset()
    is_whole: bool = False
    is_positive: bool = False
    is_nonzero: bool = False
    # Whether its powers are independent of other free generators, but for its relation.
    is_free: bool = False
    # The power at this exponent is this number.
    cycle: tuple[int, int] | None = None
    # Its power of this degree is a polynomial in it, with these coefficients.
    relation: tuple[int, Mapping[int, Laurent]] | None = None
    # It stands for a generator to the power of a monomial, and so do its powers.
    power_of: tuple[Generator, int] | None = None

    def to(self, exponent: int = UNIT) -> Laurent:
        return Laurent({monomial(self.place, exponent): 1})


class Generators:
    """The generators by their keys; the first is -1, whose powers are angles."""

    def __init__(self, budget: Budget):
        self.listed: list[Generator] = []
        self.keyed: dict[Hashable, Generator] = {}
        self._cycles: dict[int, tuple[int, int]] = {}
        self._budget = budget
        # The places of the generators that a relation may hold.
        self._related = {0}
        self.minus_one = self.add(-1, lambda: S(-1), is_nonzero=True, cycle=(UNIT, -1))

    def add(
        self, key: Hashable, meaning: Callable[[], Expr], **facts: Any
    ) -> Generator:
        """Return the generator of this key; the facts serve if it is new."""
        if (generator := self.keyed.get(key)) is None:
            generator = self.keyed[key] = Generator(len(self.listed), meaning, **facts)
            self.listed.append(generator)
            if generator.cycle:
                self._cycles[generator.place] = generator.cycle
            if generator.relation:
                self._related.update(
                    *(c.places() for c in generator.relation[1].values())
                )
            if generator.relation or generator.cycle and not generator.power_of:
                self._related.add(generator.place)
        return generator

    def prime(self, p: int) -> Generator:
        return self.keyed.get(p) or self.add(
            p,
            lambda: S(p),
            is_whole=True,
            is_positive=True,
            is_nonzero=True,
            is_free=True,
            cycle=(UNIT, p),
        )

    def named(self, value: Laurent) -> Generator:
        """Return a generator that equals ``value``, and so has inverse and roots."""
        return self.keyed.get(value) or self.add(
            value,
            lambda: self.as_expr(value),
            indices=self.indices_of(value),
            is_free=self.is_free(value),
            relation=(1, {0: value}),
        )

    def held_by(self, value: Laurent) -> list[Generator]:
        return [self.listed[place] for place in sorted(value.places())]

    def exponents_in(self, value: Laurent) -> Laurent:
        """Return the sum of the monomials to which its generators are powers."""
        return Laurent({g.power_of[1]: 1 for g in self.held_by(value) if g.power_of})

    def indices_of(self, value: Laurent) -> frozenset[Generator]:
        return frozenset().union(*(g.indices for g in self.held_by(value)))

    def varying_terms(self, value: Laurent) -> dict[int, int]:
        return {
            term: c
            for term, c in value.terms.items()
            if any(self.listed[place].indices for place, _ in exponents(term))
        }

    def is_whole(self, term: int) -> bool:
        """Tell whether a monomial has integer values."""
        return all(
            self.listed[place].is_whole and e > 0 and e % UNIT == 0
            for place, e in exponents(term)
        )

    def is_integer(self, value: Laurent) -> bool:
        terms, divisor = value.terms.items(), value.divisor
        return all(c % divisor == 0 and self.is_whole(term) for term, c in terms)

    def is_free(self, value: Laurent) -> bool:
        """Tell whether a folded value is 0 only if it reduces to 0."""
        return all(
            generator.is_free and not (generator.relation and e % UNIT)
            if (generator := self.listed[place]).place
            else 2 * e == UNIT
            for term in value.terms
            for place, e in exponents(term)
        )

    def spend(self, terms: int) -> None:
        """Count work on so many terms, which grow longer with each generator."""
        self._budget.left -= terms * (1 + len(self.listed) // _GENERATORS_PER_UNIT)
        if self._budget.left < 0:
            raise TooLarge

    def times(self, left: Laurent, right: Laurent) -> Laurent:
        if (pairs := len(left.terms) * len(right.terms)) > _FEW_PAIRS:
            size = max(map(abs, [*left.terms.values(), *right.terms.values()]))
            pairs *= 1 + size.bit_length() // _BITS_PER_UNIT
        self.spend(pairs)
        return left * right

    def product(self, factors: Sequence[Laurent]) -> Laurent:
        result, others = split_product(factors)
        for factor in others:
            result = self.times(result, factor)
        return result

    def as_expr(self, value: Laurent) -> Expr:
        self.spend(_EXPR_WORK * len(value.terms))
        return Add(
            *(
                Mul(Rational(c, value.divisor), *map(self._power, exponents(term)))
                for term, c in value.terms.items()
            )
        )

    def _power(self, digit: tuple[int, int]) -> Expr:
        generator, exponent = self.listed[digit[0]], Rational(digit[1], UNIT)
        if generator.power_of:
            generator, term = generator.power_of
            exponent *= self.as_expr(Laurent({term: 1}))
        return generator.meaning() ** exponent

    def folded(self, value: Laurent) -> Laurent:
        """Move the whole powers of numbers into the coefficients."""
        if any(value.terms):
            self.spend(len(value.terms) * len(self._cycles))
            for place in value.places().intersection(self._cycles):
                value = value.with_power_as_number(place, *self._cycles[place])
        return value

    def is_zero(self, value: Laurent) -> bool:
        """Tell whether the relations make it 0."""
        if not (value := self.folded(value)):
            return True
        places = value.places()
        if not any(self.listed[place].relation for place in places):
            return not self._with_few_angles(value)
        # Each multiple of unrelated generators has denominators of its own.
        parts = self.classes(value, places - self._related).values()
        return not any(map(self._reduced, sorted(parts, key=lambda p: len(p.terms))))

    def with_equal_powers_merged(self, value: Laurent) -> Laurent:
        """Add up the folded terms whose exponents are equal by the relations."""
        if not any(g.relation for g in self.held_by(self.exponents_in(value))):
            return value
        kept: dict[int, Laurent] = {}
        for term, c in value.terms.items():
            self.spend(len(kept))
            same = next((other for other in kept if self._is_one(term - other)), term)
            kept[same] = Laurent({same: c}, value.divisor) + kept.get(same, ZERO)
        return total(kept.values())

    def _is_one(self, term: int) -> bool:
        by_base: dict[Generator, dict[int, int]] = {}
        for place, e in exponents(term):
            base, power = self.listed[place].power_of or (self.listed[place], 0)
            by_base.setdefault(base, {})[power] = e
        return all(self.is_zero(Laurent(terms)) for terms in by_base.values())

    def classes(self, value: Laurent, places: Collection[int]) -> dict[int, Laurent]:
        """Return what multiplies each monomial in the generators at some places."""
        self.spend(len(value.terms) * len(places))
        classes: dict[int, dict[int, int]] = {}
        for term, c in value.terms.items():
            part = part_at(term, places)
            classes.setdefault(part, {})[term - part] = c
        return {part: Laurent(terms, value.divisor) for part, terms in classes.items()}

    def _reduced(self, value: Laurent) -> Laurent:
        """Apply all relations, and multiply by what they need to."""
        left = value.places()
        while left and value:
            left.remove(place := max(left))
            if relation := (generator := self.listed[place]).relation:
                value = self._modulo(value, generator, UNIT, *relation)
                left.update(*(c.places() for c in relation[1].values()))
        return self._with_few_angles(self.folded(value))

    def _modulo(
        self,
        value: Laurent,
        generator: Generator,
        step: int,
        degree: int,
        tail: Mapping[int, Laurent],
    ) -> Laurent:
        """Divide by a monic polynomial in the power ``step`` of a generator."""
        rows = value.by_exponent(generator.place)
        self.spend(3 * len(value.terms))
        if rows.keys() <= {0}:
            return value
        low = min(rows) // step * step
        parts = {e - low: Laurent(row, value.divisor) for e, row in rows.items()}
        while (top := max(parts, default=0)) >= degree * step:
            head = parts.pop(top)
            for power, c in tail.items():
                self.spend(len(parts) + len(head.terms))
                lower = top - (degree - power) * step
                parts[lower] = self.times(head, c) + parts.get(lower, ZERO)
        return total(part * generator.to(e) for e, part in parts.items())

    def _with_few_angles(self, value: Laurent) -> Laurent:
        """Reduce in the cyclotomic field, which holds some square roots."""
        step = gcd(UNIT // 2, *(exponent_at(term, 0) for term in value.terms))
        if (order := 2 * UNIT // step) == 4:
            return value
        if order > _MAX_ROOT_OF_UNITY:
            raise TooLarge
        for place, (_, p) in self._cycles.items():
            if p > 1 and order % (4 * p) == 0 and value.holds(place):
                root = {0: self._gauss_sum(p)}
                value = self._modulo(value, self.listed[place], UNIT // 2, 1, root)
        *lower, _ = dup_zz_cyclotomic_poly(order, ZZ)[::-1]
        tail = {power: Laurent.of(-int(c)) for power, c in enumerate(lower) if c}
        return self._modulo(self.folded(value), self.minus_one, step, len(lower), tail)

    def _gauss_sum(self, p: int) -> Laurent:
        """Return the square root of a prime: ``sum(z**(k*k)) == (2 + 2*I)*sqrt(p)``."""
        angles = (Fraction(k * k % (4 * p) * UNIT, 2 * p) for k in range(4 * p))
        turns = total(Laurent({monomial(0, angle): 1}) for angle in angles)
        return self.folded(
            turns * (ONE - self.minus_one.to(UNIT // 2)) * Fraction(1, 4)
        )
