"""Truncated power series as lists of coefficients, lowest power first."""

from __future__ import annotations

from typing import Any

from sympy.polys.domains import Domain

Series = list[Any]


def product(a: Series, b: Series, domain: Domain) -> Series:
    count = min(len(a), len(b))
    result = [domain.zero] * count
    for i, x in enumerate(a[:count]):
        if x:
            for j, y in enumerate(b[: count - i], i):
                if y:
                    result[j] += x * y
    return result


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


def compose(outer: Series, inner: Series, domain: Domain) -> Series:
    """Substitute a series that starts with 0."""
    result = [domain.zero] * len(inner)
    power = [domain.one, *result[1:]]
    for coefficient in outer[: len(inner)]:
        result = [r + coefficient * p if p else r for r, p in zip(result, power)]
        power = product(power, inner, domain)
    return result
