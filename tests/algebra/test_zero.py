"""The zero test, on which every check rests."""

import pytest
from sympy import (
    KroneckerDelta,
    Mod,
    Rational,
    Symbol,
    besselj,
    bessely,
    binomial,
    cos,
    factorial,
    floor,
    log,
    pi,
    sin,
    sqrt,
    symbols,
)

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
        n - 2 * floor(n / 2) - Mod(n, 2),
        log(12) - 2 * log(2) - log(3),
        cos(pi / 7) - cos(2 * pi / 7) + cos(3 * pi / 7) - Rational(1, 2),
    ],
)
def test_hidden_zeros(expr):
    assert is_zero(expr) is True
    assert is_zero(expr + Rational(1, 10**12)) is False


@pytest.mark.parametrize(
    "expr", [m - n, a - b, 1 - (-1) ** n, 1 + (-1) ** n, Mod(n, 2), Mod(n + 1, 2)]
)
def test_expressions_that_vanish_only_here_and_there(expr):
    assert is_zero(expr) is False


def test_no_integer_is_a_chance_root():
    assert not any(is_zero(m - root) for root in range(-5, 60))


def test_a_value_lost_in_rounding_proves_nothing():
    wronskian = besselj(1, 2) * bessely(0, 2) - besselj(0, 2) * bessely(1, 2)
    assert is_zero(wronskian - 1 / pi) is None
    assert is_zero(cos(Rational(1, 10**100)) - 1) is False


def test_the_whole_range_of_a_parameter_is_tried():
    p = Symbol("p", positive=True)
    assert is_zero(sqrt((p - 900) ** 2) + p - 900) is False
    assert is_zero(KroneckerDelta(n, 77)) is False


def test_an_angle_that_never_repeats():
    halved = 2 * cos(pi / 2 ** (n + 2)) ** 2 - 1
    assert is_zero(halved - cos(pi / 2 ** (n + 1))) is True
