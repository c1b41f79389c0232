"""
Linear algebra over polynomials, done in integers by Kronecker's substitution.

With a huge integer for the variable, a polynomial becomes a number whose digits
are its coefficients. The elimination also runs on polynomials themselves.
"""

from __future__ import annotations

from collections.abc import Callable, Iterator, Sequence
from functools import reduce
from math import gcd, isqrt, lcm
from typing import Any

from sympy import ZZ
from sympy.polys.domains import Domain
from sympy.polys.rings import PolyRing

from .modular import PRIME_BITS, nth_prime, smallest_fraction

# An integer, or a polynomial over the integers.
Entry = Any

# Each doubling of the base costs four times as much; this one takes about a minute.
_MAX_BASE_BITS = 5_000


def content(entries: Sequence[Entry]) -> Entry:
    """Return the greatest common divisor of entries that are not all 0."""
    nonzero = [entry for entry in entries if entry]
    if isinstance(nonzero[0], int):
        return gcd(*nonzero)
    return reduce(lambda f, g: f if f == 1 else f.gcd(g), sorted(nonzero, key=len))


def primitive(entries: list[Entry]) -> list[Entry]:
    common = content(entries) if any(entries) else 1
    return entries if common == 1 else [entry // common for entry in entries]


def has_rational_parameters(domain: Domain) -> bool:
    return bool(domain.is_FractionField and domain.domain.is_QQ)


def integral_multiples(fractions: Sequence[Entry], ring: PolyRing) -> list[Entry]:
    """Scale fractions in parameters to polynomials over the integers, in ``ring``."""
    common = reduce(lambda f, g: f.lcm(g), {f.denom: None for f in fractions})
    polys = [f.numer * common.quo(f.denom) for f in fractions]
    scale = lcm(*(int(c.denominator) for poly in polys for c in poly.values()))
    padding = (0,) * (ring.ngens - common.ring.ngens)
    return [
        ring.from_dict({padding + m: ZZ(int(c * scale)) for m, c in poly.items()})
        for poly in polys
    ]


def dependency(
    matrix: Sequence[list[Entry]], width: int, one: Entry, first: int = 0
) -> list[Entry] | None:
    """Return the first relation between columns that ends at or after ``first``."""
    zero, rows = one * 0, [primitive(row) for row in matrix if any(row)]
    pivots: list[tuple[int, list[Entry]]] = []
    for place in range(width):
        # The last rows have the smallest entries.
        at = next((i for i in reversed(range(len(rows))) if rows[i][place]), None)
        if at is not None:
            pivots.append((place, pivot := rows.pop(at)))
            for i, row in enumerate(rows):
                if row[place]:
                    # The minors share large factors, so gcds beat Bareiss's divisions.
                    lead, weight = primitive([pivot[place], row[place]])
                    rows[i] = primitive(
                        [lead * a - weight * b for a, b in zip(row, pivot)]
                    )
        elif place >= first:
            weights = [one if i == place else zero for i in range(width)]
            for i, row in reversed(pivots):
                known = sum((a * w for a, w in zip(row, weights)), zero)
                lead, known = primitive([row[i], known])
                weights = [w * lead for w in weights]
                weights[i] = -known
            return weights
    return None


def polynomial_vectors(
    solve_at: Callable[[int], list[int] | None], bits: int
) -> Iterator[tuple[int, list[list[int]]]]:
    """
    Yield ever larger bases, each with polynomials proportional to the solution there.

    Coefficients are listed from the lowest up. They are right once the base is large
    enough, which the caller must prove; ``bits`` is the first size to try.
    """
    base = nth_prime(0) ** (2 + bits // PRIME_BITS)
    while base.bit_length() < _MAX_BASE_BITS:
        if (values := solve_at(base)) and (rows := as_digits(values, base)):
            yield base, rows
        base *= base


def as_digits(values: list[int], base: int) -> list[list[int]] | None:
    """Restore the small factor that the values had in common, and read their digits."""
    limit, half = isqrt(base) // 2, base // 2
    rows: list[list[int]] = []
    scale = 1
    for value in values:
        rows.append([])
        value *= scale
        while value:
            digit = (value + half) % base - half
            if abs(digit) > limit:
                digit, missing = smallest_fraction(digit, base)
                scale, value = scale * missing, value * missing
                if scale > limit:
                    return None
                rows = [[c * missing for c in row] for row in rows]
            rows[-1].append(digit)
            value = (value - digit) // base
    return rows
