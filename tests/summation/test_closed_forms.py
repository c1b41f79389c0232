"""Harmonic sums, and products that telescope."""

import random

import pytest
from sympy import Add, Product, S, Sum, cos, cosh, harmonic, log, pi, sqrt

from sympy_classic_rsolve import rsolve
from sympy_classic_rsolve.summation.harmonic_sums import harmonic_sum

from ..methods.checks import a, b, first, is_closed, n, solved, y

H = harmonic


@pytest.mark.parametrize(
    "rhs",
    [H(n) / n, H(n) ** 3, n * H(n) ** 2, H(n) / (n + 2), H(n) / n**2 + H(n, 2) / n],
    ids=str,
)
def test_harmonic_sums(rhs):
    assert is_closed(solved(y(n) - y(n - 1) - rhs, first(0), "default"))


def test_an_euler_sum_stays_open():
    assert solved(y(n) - y(n - 1) - H(n) / n**2, first(0), "default").has(Sum)


@pytest.mark.parametrize("offset, start", [(10**9, 0), (0, 10**9), (5000, 0)])
@pytest.mark.parametrize("f", [sqrt, log, lambda x: 1 / x, lambda x: 1 / (2 * x + 1)])
def test_a_sum_that_starts_far_out_stays_short(f, offset, start):
    answer = rsolve(y(n + 1) - y(n) - f(n + offset), y(n), {y(start): 1})
    terms = [f(S(start + offset + i)) for i in range(3)]
    assert answer.subs(n, start + 3).doit() == 1 + sum(terms)
    assert len(str(answer)) < 60


@pytest.mark.parametrize("seed", range(6))
def test_the_difference_of_a_harmonic_polynomial_is_summed(seed):
    draw = random.Random(seed)
    total = sum(
        draw.choice([1, n, 1 / (n + 1), n**2 / (n + 3)])
        * H(n) ** draw.randint(1, 2)
        * H(n, 2) ** draw.randint(0, 1)
        for _ in range(2)
    )
    gap = Add(*harmonic_sum(total.subs(n, n + 1) - total, n, 0)) - total
    assert len({gap.subs(n, i) for i in range(6)}) == 1


@pytest.mark.parametrize(
    "ratio",
    [
        1 + b ** (2**n),
        1 + b ** (3**n) + b ** (2 * 3**n),
        cos(a / 2 ** (n + 1)),
        cosh(a * 2**n),
        2 * cos(a / 3**n) + 1,
        2 * cos(a * 3**n) - 1,
        (1 - b ** (n + 3)) / (1 - b ** (n + 1)),
    ],
    ids=str,
)
def test_products_that_telescope(ratio):
    assert is_closed(solved(y(n + 1) - ratio * y(n), first(1), "default", 4))


def test_a_sine_that_vanishes_is_not_divided_by():
    assert solved(y(n + 1) - cos(pi / 2**n) * y(n), first(1), "default").has(Product)
