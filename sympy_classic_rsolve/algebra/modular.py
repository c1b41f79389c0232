"""Images of exact numbers modulo a prime, and the way back."""

from __future__ import annotations

from collections.abc import Iterator, Sequence
from functools import cache
from math import isqrt
from random import Random

from sympy import ZZ, prevprime
from sympy.polys.domains import AlgebraicField, Domain
from sympy.polys.galoistools import gf_factor_sqf, gf_monic
from sympy.polys.rings import PolyElement

from ..numeric.roots import horner
from .fields import Element

PRIME_BITS = 61


@cache
def nth_prime(place: int) -> int:
    """Count the primes of ``PRIME_BITS`` bits downward."""
    return int(prevprime(nth_prime(place - 1) if place else 2**PRIME_BITS))


class Reduction:
    """A map from a field to residues, with the parameters at seeded values."""

    def __init__(self, domain: Domain, prime: int, root: int = 0):
        self.domain, self.prime, self._root = domain, prime, root
        self._point: list[int] = []
        if domain.is_FractionField:
            draw = Random(prime)
            self._point = [draw.randrange(prime) for _ in domain.symbols]

    def __call__(self, element: Element) -> int:
        """Return the residue, or raise ``ZeroDivisionError`` if there is none."""
        return self._image(element, self.domain)

    def polynomial(self, poly: PolyElement) -> list[int]:
        return [self(c) for c in poly.to_dense()]

    def quotient(self, numer: int, denom: int) -> int:
        prime = self.prime
        if denom == 1:
            return numer % prime
        if not denom % prime:
            raise ZeroDivisionError(f"{prime} divides a denominator")
        return numer * pow(denom, -1, prime) % prime

    def _image(self, element: Element, domain: Domain) -> int:
        if domain.is_FractionField:
            numer, denom = (
                self._at_point(poly, domain.domain)
                for poly in (element.numer, element.denom)
            )
            return self.quotient(numer, denom)
        if isinstance(domain, AlgebraicField):
            parts = [self._image(c, domain.dom) for c in element.to_list()]
            return horner(parts, self._root) % self.prime
        return self.quotient(int(element.numerator), int(element.denominator))

    def _at_point(self, poly: PolyElement, ground: Domain) -> int:
        total = 0
        for monomial, coefficient in poly.items():
            term = self._image(coefficient, ground)
            for value, power in zip(self._point, monomial):
                term *= pow(value, power, self.prime)
            total += term
        return total


def reductions(domain: Domain) -> Iterator[Reduction]:
    """Yield a reduction for each prime at which the field has one."""
    ground = domain.domain if domain.is_FractionField else domain
    place = 0
    while True:
        prime, place = nth_prime(place), place + 1
        if not isinstance(ground, AlgebraicField):
            yield Reduction(domain, prime)
            continue
        minimal = [ZZ(Reduction(ground.dom, prime)(c)) for c in ground.mod.to_list()]
        factors = gf_factor_sqf(gf_monic(minimal, prime, ZZ)[1], prime, ZZ)[1]
        if roots := [-int(f[1]) for f in factors if len(f) == 2]:
            yield Reduction(domain, prime, roots[0])


def chinese_remainders(
    old: Sequence[int], modulus: int, new: Sequence[int], prime: int
) -> list[int]:
    """Return the residues modulo ``modulus*prime``."""
    inverse = pow(modulus, -1, prime)
    return [a + modulus * ((b - a) * inverse % prime) for a, b in zip(old, new)]


def smallest_fraction(residue: int, modulus: int) -> tuple[int, int]:
    """Return the numerator and the positive denominator of least height (Wang)."""
    bound = isqrt(modulus // 2)
    previous, numer, before, denom = modulus, residue % modulus, 0, 1
    while numer > bound:
        quotient = previous // numer
        previous, numer = numer, previous - quotient * numer
        before, denom = denom, before - quotient * denom
    return (numer, denom) if denom > 0 else (-numer, -denom)


def integer_multiple(residues: Sequence[int], modulus: int) -> list[int] | None:
    """Return small integers in these proportions, if chance cannot explain them."""
    # A residue drawn at random passes once in about 2**20 times.
    limit, half, scale = modulus >> 22, modulus // 2, 1
    for residue in residues:
        numer, denom = smallest_fraction(residue * scale, modulus)
        scale *= denom
        if abs(numer) * denom > limit or scale > limit:
            return None
    return [(residue * scale + half) % modulus - half for residue in residues]
