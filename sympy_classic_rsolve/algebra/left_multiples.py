"""
Trade the degree of a recurrence for its order.

Apparent singularities raise the degree. A left multiple without them is
guessed from terms modulo a prime, and then proved by division.
"""

from __future__ import annotations

from collections.abc import Sequence
from math import isqrt

from sympy import QQ
from sympy.polys.rings import PolyElement

from .operators import Operator
from .rational_functions import RationalFunction, as_integers

_SMALL_PRIME, _LARGE_PRIME = 2**61 - 1, 2**521 - 1
# Far from every singular index.
_FIRST_INDEX = 10**9 + 7
_SPARE_EQUATIONS = 6


def multiple_of_degree(
    polys: Sequence[PolyElement], degree: int, max_order: int
) -> Operator | None:
    """Return a left multiple of least order with coefficients of this degree."""
    ring = polys[0].ring
    if not ring.domain.is_QQ:
        return None
    found = _first_relation(polys, degree, max_order, _SMALL_PRIME)
    if found is not None:
        found = _first_relation(
            polys, degree, (len(found) - 1) // (degree + 1), _LARGE_PRIME
        )
    if found is None:
        return None
    values = [_fraction(value, _LARGE_PRIME) for value in found]
    multiple = Operator(
        RationalFunction(ring.from_list(values[i : i + degree + 1][::-1]))
        for i in range(0, len(values), degree + 1)
    )
    remainder = divmod(multiple, Operator(map(RationalFunction, polys)))[1]
    return None if remainder or not multiple.coefficients[0] else multiple


def _terms(polys: Sequence[PolyElement], count: int, prime: int) -> list[int]:
    """Step a solution that is generic for all purposes."""
    rows = [as_integers(poly) for poly in polys]
    terms = [pow(48271, 7 * i + 11, prime) for i in range(len(polys) - 1)]
    for step in range(count):
        values = []
        for dense, divisor in rows:
            total = 0
            for coefficient in dense:
                total = total * (_FIRST_INDEX + step) + coefficient
            values.append(total * pow(divisor, -1, prime))
        rest = sum(a * term for a, term in zip(values[:-1], terms[step:]))
        terms.append(-rest * pow(values[-1], -1, prime) % prime)
    return terms


def _first_relation(
    polys: Sequence[PolyElement], degree: int, max_order: int, prime: int
) -> list[int] | None:
    """Find the first ``n**j*y(n + i)`` that depends on those before it."""
    size = (degree + 1) * (max_order + 1)
    height = size + _SPARE_EQUATIONS
    terms = _terms(polys, height + max_order, prime)
    reduced: list[tuple[int, list[int]]] = []
    for place in range(size):
        i, j = divmod(place, degree + 1)
        vector = [(_FIRST_INDEX + k) ** j * terms[k + i] for k in range(height)]
        vector += [0] * place + [1]
        for pivot, other in reduced:
            weight = vector[pivot] % prime
            vector[: len(other)] = [a - weight * b for a, b in zip(vector, other)]
        vector = [a % prime for a in vector]
        pivot = next(k for k, a in enumerate(vector) if a)
        if pivot >= height:
            return vector[height:]
        inverse = pow(vector[pivot], -1, prime)
        reduced.append((pivot, [a * inverse % prime for a in vector]))
    return None


def _fraction(value: int, prime: int) -> object:
    """Return the smallest fraction with this residue."""
    bound = isqrt(prime // 2)
    previous, numer, before, denom = prime, value, 0, 1
    while numer > bound:
        quotient = previous // numer
        previous, numer = numer, previous - quotient * numer
        before, denom = denom, before - quotient * denom
    return QQ(numer, denom)
