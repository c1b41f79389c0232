import pytest
from hypothesis import given
from hypothesis import strategies as st
from pytest import raises
from sympy import E, Float, S, Symbol, besseli, log, pi, sin, sqrt, tan

from sympy_classic_rsolve import continued_fraction_value

from ..stepped import convergent, same

n = Symbol("n", integer=True)


def test_spitzer_odd_numbers():
    assert same(continued_fraction_value(1, 2 * n + 1, n), (E + 1 / E) / (E - 1 / E))


@pytest.mark.parametrize("x", [1, 2, 5])
def test_spitzer_odd_numbers_from_any_one_on(x):
    r = Symbol("r")
    function = E ** sqrt(2 * r) + E ** -sqrt(2 * r)
    expected = (function.diff(r, x) / function.diff(r, x + 1)).subs(r, S.Half)
    assert same(continued_fraction_value(1, 2 * (n + x) + 1, n), expected)


def test_spitzer_whole_numbers():
    assert continued_fraction_value(1, n + 1, n) == besseli(0, 2) / besseli(1, 2)


def test_spitzer_arithmetic_progression():
    a, x = Symbol("a", positive=True), Symbol("x", positive=True)
    value = continued_fraction_value(1, a * (x + n), n)
    assert value == besseli(x - 1, 2 / a) / besseli(x, 2 / a)
    assert same(value.subs({a: 3, x: 2}), convergent(1, 3 * (2 + n), n, 30))


@pytest.mark.parametrize(
    "a, b, expected",
    [
        (1, 1, (1 + sqrt(5)) / 2),
        (1, -2, -1 - sqrt(2)),
        (-1, 2, 1),
        (-1, 2 * n + 1, 1 / tan(1)),
        (n, n, 1 / (E - 1)),
        (n + 1, n + 1, E - 1),
        (n**2, 2 * n + 1, 4 / pi),
        ((2 * n - 1) ** 2, 2, 1 + 4 / pi),
        (n**2, 1, 1 / log(2)),
    ],
    ids=str,
)
def test_classical_fractions(a, b, expected):
    assert same(continued_fraction_value(a, b, n), expected)


def test_a_vanishing_numerator_ends_the_fraction():
    assert continued_fraction_value(n - 4, n + 2, n) == convergent(n - 4, n + 2, n, 3)


def test_floats_come_back_as_floats():
    value = continued_fraction_value(1.0, 1, n)
    assert isinstance(value, Float) and abs(value - (1 + sqrt(5)) / 2) < 1e-14


@pytest.mark.parametrize(
    "a, b", [(-1, 1), (1, 0), (n**4, 1), (1, 1 / (n + 1) ** 2)], ids=str
)
def test_divergent_fractions(a, b):
    with raises(ValueError, match="diverge"):
        continued_fraction_value(a, b, n)


def test_bad_input():
    with raises(ValueError, match="symbol"):
        continued_fraction_value(1, 1, 3)
    with raises(ValueError, match="undefined at n = 2"):
        continued_fraction_value(1, 1 / (n - 2), n)
    with raises(NotImplementedError, match="rational"):
        continued_fraction_value(1, sin(n), n)


positive = st.integers(1, 4)


@given(st.integers(0, 3), positive, positive, positive, st.sampled_from([1, -1]))
def test_random_linear_terms(p, q, r, s, sign):
    # The denominators outweigh the numerators, so no convergent has a pole.
    a, b = sign * (p * n + q), (r + p) * n + q + s
    assert same(continued_fraction_value(a, b, n), convergent(a, b, n, 80))
