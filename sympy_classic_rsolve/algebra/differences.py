"""
Polynomial solutions for constant coefficients, in the basis of binomials.

There a difference only lowers the index, so the system is banded. All of it
runs without fractions, which would each cost a gcd.
"""

from __future__ import annotations

from collections.abc import Mapping, Sequence
from math import comb, factorial, lcm
from typing import Any

from sympy import QQ
from sympy.polys.domains import Domain
from sympy.polys.rings import PolyElement


def polynomial_response(
    coefficients: Mapping[int, Any], rhs: PolyElement
) -> PolyElement:
    """Solve ``sum(c*Q(n + i) for i, c in coefficients.items()) == rhs`` for ``Q``."""
    domain, degree = rhs.ring.domain, rhs.degree()
    whole, gain = _without_fractions(list(coefficients.values()), domain)
    dense, loss = _without_fractions(rhs.to_dense(), domain)

    def in_differences(j: int) -> Any:
        return sum((c * comb(i, j) for i, c in zip(coefficients, whole)), whole[0] * 0)

    resonance = next(j for j in range(max(coefficients) + 1) if in_differences(j))
    lead, *band = map(
        in_differences, range(resonance, min(max(coefficients), resonance + degree) + 1)
    )
    # solution[j] is the weight of binomial(n, j + resonance), times lead**(degree + 1).
    scale, solution = lead ** (degree + 1), _binomial_weights(dense)
    reduced = [*solution]
    powers = [lead**k for k in range(degree + 1)]
    for j in range(degree, -1, -1):
        later = (
            b * powers[i] * reduced[j + 1 + i] for i, b in enumerate(band[: degree - j])
        )
        reduced[j] = solution[j] * powers[degree - j] - sum(later, lead * 0)
    weights = [lead * 0] * resonance + [
        value * powers[j] for j, value in enumerate(reduced)
    ]
    divisor = scale * loss * factorial(len(weights) - 1)
    monomials = _monomial_weights(weights)
    return rhs.ring.from_dict(
        {
            (k,): _fraction(c * gain, divisor, domain)
            for k, c in enumerate(monomials)
            if k >= resonance
        }
    )


def _binomial_weights(dense: list[Any]) -> list[Any]:
    """Return the differences at 0, by repeated division by ``n - j``."""
    weights = []
    for j in range(len(dense)):
        for i in range(1, len(dense)):
            dense[i] += dense[i - 1] * j
        weights.append(dense.pop() * factorial(j))
    return weights


def _monomial_weights(weights: Sequence[Any]) -> list[Any]:
    """Expand ``sum(weights[j]*binomial(n, j))`` times the factorial of its degree."""
    total: list[Any] = []
    size = 1
    for j in reversed(range(len(weights))):
        total = [
            low - high * j
            for low, high in zip([weights[j] * size, *total], [*total, weights[j] * 0])
        ]
        size *= j
    return total


def _without_fractions(elements: list[Any], domain: Domain) -> tuple[list[Any], Any]:
    """Return the elements times a common denominator, and that denominator."""
    if domain.is_QQ:
        common = lcm(*(int(c.denominator) for c in elements))
        return [
            int(c.numerator) * (common // int(c.denominator)) for c in elements
        ], common
    if not domain.is_FractionField:
        return elements, domain.one
    multiple = domain.field.ring.one
    for c in elements:
        multiple = multiple if c.denom == 1 else multiple.lcm(c.denom)
    return [c.numer * multiple.quo(c.denom) for c in elements], multiple


def _fraction(numer: Any, denom: Any, domain: Domain) -> Any:
    if domain.is_QQ:
        return QQ(numer, denom)
    return domain.field.new(numer, denom) if domain.is_FractionField else numer / denom
