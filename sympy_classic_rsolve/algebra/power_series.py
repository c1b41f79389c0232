"""
Truncated power series as lists of coefficients, lowest power first.

SymPy's ``ring_series`` uses Newton's iteration, which for the sparse arguments
of generating functions takes ten times as long as these recurrences.
"""

from __future__ import annotations

from math import isqrt, lcm
from operator import mul
from typing import Any

from sympy.polys.domains import Domain

Series = list[Any]

# With more terms than this in both factors, clearing the denominators pays.
_SPARSE_TERMS = 8


def product(a: Series, b: Series, domain: Domain) -> Series:
    count = min(len(a), len(b))
    if domain.is_QQ and min(sum(map(bool, s)) for s in (a, b)) > _SPARSE_TERMS:
        (left, s), (right, t) = _as_integers(a[:count]), _as_integers(b[:count])
        return [domain(sum(map(mul, left, right[k::-1])), s * t) for k in range(count)]
    result = [domain.zero] * count
    for i, x in enumerate(a[:count]):
        if x:
            for j, y in enumerate(b[: count - i], i):
                if y:
                    result[j] += x * y
    return result


def _as_integers(a: Series) -> tuple[list[int], int]:
    common = lcm(*(int(c.denominator) for c in a))
    return [int(c.numerator) * (common // int(c.denominator)) for c in a], common


def unit_power(a: Series, exponent: Any, domain: Domain) -> Series:
    """Raise a series that starts with 1 to any power, by Miller's recurrence."""
    result = [domain.one]
    for k in range(1, len(a)):
        total = domain.zero
        for j in range(1, k + 1):
            if a[j]:
                total += a[j] * result[k - j] * (exponent * j + domain.convert(j - k))
        result.append(total / domain.convert(k))
    return result


def exponential(a: Series, domain: Domain) -> Series:
    """Exponentiate a series that starts with 0."""
    result = [domain.one]
    for k in range(1, len(a)):
        total = sum(
            (a[j] * result[k - j] * j for j in range(1, k + 1) if a[j]), domain.zero
        )
        result.append(total / domain.convert(k))
    return result


def logarithm(a: Series, domain: Domain) -> Series:
    """Take the logarithm of a series that starts with 1."""
    slope = [c * k for k, c in enumerate(a)]
    rate = product(slope, unit_power(a, -domain.one, domain), domain)
    return [c / domain.convert(k) if k else c for k, c in enumerate(rate)]


def compose(outer: Series, inner: Series, domain: Domain) -> Series:
    """Substitute a series that starts with 0, by baby steps and giant steps."""
    count = len(inner)
    lowest = next((k for k, c in enumerate(inner) if c), count)
    outer = outer[: (count - 1) // lowest + 1]
    powers = [[domain.one] + [domain.zero] * (count - 1)]
    for _ in range(stride := isqrt(len(outer))):
        powers.append(product(powers[-1], inner, domain))
    result = [domain.zero] * count
    for low in reversed(range(0, len(outer), stride)):
        result = product(result, powers[-1], domain)
        for coefficient, power in zip(outer[low : low + stride], powers):
            result = [r + coefficient * p if p else r for r, p in zip(result, power)]
    return result
