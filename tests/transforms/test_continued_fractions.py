import pytest
from hypothesis import given
from hypothesis import strategies as st
from pytest import raises
from sympy import (
    E,
    Eq,
    Float,
    Mod,
    Piecewise,
    S,
    Symbol,
    besseli,
    floor,
    log,
    pi,
    sin,
    sqrt,
    tan,
    zeta,
)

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


@pytest.mark.parametrize(
    "a, b", [(1, n - 25), (1, n - 60), (-4, 2 * n - 60), (n + S.Half, n - 25)]
)
def test_a_late_zero_of_the_denominators_is_no_divergence(a, b):
    # A wide margin in the convergent, which must not stop at the zero.
    assert same(continued_fraction_value(a, b, n), convergent(a, b, n, 150))


APERY = 34 * n**3 + 51 * n**2 + 27 * n + 5


def test_apery():
    assert continued_fraction_value(-(n**6), APERY, n) == 6 / zeta(3)
    assert continued_fraction_value(n**4, 11 * n**2 + 11 * n + 3, n) == 5 / zeta(2)


def test_apery_in_other_forms():
    a, b = -2 * (n + 1) ** 6 / (n + 2) * 2 / (n + 1), 2 * APERY.subs(n, n + 1) / (n + 2)
    assert same(continued_fraction_value(a, b, n), convergent(a, b, n, 30))
    with raises(NotImplementedError):
        continued_fraction_value(n**4, 11 * n**2 + 11 * n + 4, n)


def test_euler_for_e():
    b = Piecewise((2, Eq(n, 0)), (2 * (n + 1) / 3, Eq(Mod(n, 3), 2)), (1, True))
    assert continued_fraction_value(1, b, n) == E


@pytest.mark.parametrize(
    "a, b",
    [
        (1, Piecewise((n, Eq(Mod(n, 2), 1)), (1, True))),
        (1, Piecewise((1, Eq(n, 0)), (2, True))),
        (2 + (-1) ** n, 3 + Mod(n, 3)),
        (floor((n + 1) / 2) ** 2, n + 1),
        (floor(n / 2) - 3, 5),
    ],
    ids=str,
)
def test_terms_that_take_turns(a, b):
    assert same(continued_fraction_value(a, b, n), convergent(a, b, n, 150))
