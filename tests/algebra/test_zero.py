"""The zero test, on which every check rests."""

import pytest
from sympy import Mod, Rational, binomial, cos, factorial, sin, sqrt, symbols

from sympy_classic_rsolve.algebra.zero import is_zero

m, n = symbols("m n", integer=True)
a, b = symbols("a b")


@pytest.mark.parametrize(
    "expr",
    [
        (a + b) ** 2 - a**2 - 2 * a * b - b**2,
        sqrt(3 + 2 * sqrt(2)) - 1 - sqrt(2),
        sin(a) ** 2 + cos(a) ** 2 - 1,
        binomial(2 * n, n) * factorial(n) ** 2 - factorial(2 * n),
    ],
)
def test_hidden_zeros(expr):
    assert is_zero(expr)
    assert not is_zero(expr + Rational(1, 10**12))


@pytest.mark.parametrize(
    "expr", [m - n, a - b, 1 - (-1) ** n, 1 + (-1) ** n, Mod(n, 2), Mod(n + 1, 2)]
)
def test_expressions_that_vanish_only_here_and_there(expr):
    assert not is_zero(expr)


def test_no_integer_is_a_chance_root():
    assert not any(is_zero(m - root) for root in range(-5, 60))
