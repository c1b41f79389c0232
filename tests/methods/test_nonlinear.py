import pytest
from hypothesis import assume, given
from hypothesis import strategies as st
from pytest import raises
from sympy import I, Rational, S, asin, factorial, sin, sqrt

from sympy_classic_rsolve import rsolve

from ..stepped import at, same
from .checks import (
    C0,
    a,
    b,
    constants,
    first,
    is_closed,
    is_explicit,
    n,
    nonzero,
    small,
    solved,
    y,
)

HINT = "nonlinear"


def iterated(rule, *init, count=5):
    return solved(y(n + len(init)) - rule, first(*init), HINT, count)


@pytest.mark.parametrize(
    "rule, value",
    [
        (1 + 1 / y(n), 1),
        (2 - 1 / y(n), 3),
        ((y(n) - 1) / (y(n) + 1), 2),
        (a * y(n) / (1 + b * y(n)), 1),
        (y(n) / (1 + n * y(n)), 1),
        (n + 2 - (n + 1) / y(n), 2),
    ],
    ids=str,
)
def test_riccati(rule, value):
    assert is_explicit(iterated(rule, value))


def test_a_square():
    assert iterated(y(n) ** 2, 3) == 3 ** (2**n)


@pytest.mark.parametrize(
    "rule, init",
    [
        (y(n) ** 2, [-3]),
        (-2 * y(n) ** 3, [-1]),
        (3 / y(n) ** 2, [-2]),
        (y(n) * y(n + 1), [-2, 3]),
        (y(n + 1) ** 2 / y(n), [-2, 3]),
        ((n + 1) * y(n) ** 2, [2]),
        (sqrt(y(n) * y(n + 1)), [1, 2]),
        (y(n) * y(n + 1), [2, 0]),
        (sqrt(y(n)), [-4]),
        (y(n) ** Rational(3, 2), [4]),
    ],
    ids=str,
)
def test_products_and_powers(rule, init):
    assert is_explicit(iterated(rule, *init))


@pytest.mark.parametrize("rate", [2, 4, -2])
@pytest.mark.parametrize("value", [Rational(1, 5), 3], ids=str)
def test_logistic_maps(rate, value):
    assert is_closed(iterated(rate * y(n) * (1 - y(n)), value, count=4))


@pytest.mark.parametrize(
    "rule, value",
    [
        (y(n) ** 2 - 2, Rational(5, 2)),
        (y(n) ** 2 - 2, -3),
        (4 * y(n) ** 3 - 3 * y(n), Rational(1, 3)),
        (y(n) ** 2 + 2 * y(n), 1),
        ((y(n) + 2 / y(n)) / 2, 1),
        ((y(n) + a / y(n)) / 2, 1),
        ((y(n) - 1 / y(n)) / 2, 2),
    ],
    ids=str,
)
def test_conjugates_of_powers_and_chebyshev_polynomials(rule, value):
    assert is_closed(iterated(rule, value, count=4))


def test_linear_in_a_function_of_the_unknown():
    assert iterated(sqrt(y(n) ** 2 + 1), 1) == sqrt(n + 1)
    equation = 1 / y(n + 2) - 1 / y(n + 1) - 1 / y(n)
    assert is_closed(solved(equation, first(1, 1), HINT))


def test_an_exponent_that_varies():
    assert iterated(y(n) ** (n + 1), 2, count=4) == 2 ** factorial(n)
    iterated(3 * y(n) ** (n + 1), -2, count=4)


def test_sequences_that_stay_on_the_principal_branch():
    assert iterated((sqrt(y(n)) + 1) ** 2, 4) == (n + 2) ** 2
    assert iterated(sqrt(y(n) ** 2 - 1), 2, count=7) == sqrt(4 - n)


@pytest.mark.parametrize(
    "rule, value",
    [
        # From n = 100 on its terms are 0, 1, 0, 1, ..., not (100 - n)**2.
        ((sqrt(y(n)) - 1) ** 2, 100**2),
        ((sqrt(y(n)) - 1) ** 2, 10**60),
        (sin(asin(y(n)) + Rational(1, 100)), 0),
        ((100 - n) * sqrt(y(n)), 1),
        (y(n) ** Rational(3, 2), 100 + I),
    ],
    ids=str,
)
def test_sequences_that_leave_the_branch_late_are_refused(rule, value):
    with raises(NotImplementedError, match="change of variable"):
        rsolve(y(n + 1) - rule, y(n), first(value), hint=HINT)


def test_fixed_points_and_cycles():
    assert iterated(y(n) ** 2 - 6, 3) == 3
    assert is_closed(iterated(y(n) ** 2 - 1, 0))
    assert is_closed(iterated(y(n) ** 2 - 1, 1))
    assert is_closed(iterated((1 + y(n + 1)) / y(n), 1, 2, count=8))


@pytest.mark.parametrize(
    "rule", [2 * y(n) ** 2, y(n) / (y(n) + 1), y(n) ** 2 - 2], ids=str
)
def test_general_solutions(rule):
    answer = rsolve(y(n + 1) - rule, y(n), hint=HINT)
    assert constants(answer) == [C0]
    terms = [at(answer, {n: i, C0: 3}) for i in range(4)]
    assert all(same(rule.subs(y(n), old), new) for old, new in zip(terms, terms[1:]))


def test_a_further_value_must_agree():
    assert rsolve(y(n + 1) - y(n) ** 2, y(n), first(2, 5), hint=HINT) is None


@pytest.mark.parametrize(
    "rule", [y(n) ** 2 + 1, sin(y(n)), 3 * y(n) * (1 - y(n))], ids=str
)
def test_other_maps_are_refused(rule):
    with raises(NotImplementedError, match="change of variable"):
        rsolve(y(n + 1) - rule, y(n), first(Rational(1, 5)), hint=HINT)


@given(small, small, nonzero, small, small)
def test_random_riccati(p, q, r, s, value):
    assume(p * s != q * r)
    term = S(value)
    for _ in range(12):
        assume(r * term + s != 0)
        term = (p * term + q) / (r * term + s)
    assert is_closed(iterated((p * y(n) + q) / (r * y(n) + s), value))


@given(
    nonzero,
    st.sampled_from([-2, -1, 1, 2]),
    st.sampled_from([-1, 1, 2]),
    nonzero,
    nonzero,
)
def test_random_products(scale, p, q, y0, y1):
    assert is_explicit(iterated(scale * y(n) ** p * y(n + 1) ** q, y0, y1, count=4))


@given(
    st.sampled_from([lambda t: t**2, lambda t: t**3, lambda t: t**2 - 2]),
    nonzero,
    small,
    small,
)
def test_random_affine_conjugates(model, scale, offset, value):
    rule = ((model(scale * y(n) + offset) - offset) / scale).expand()
    assert is_closed(iterated(rule, value, count=3))


@pytest.mark.parametrize("value", [0, -1, 7])
def test_nested_square_roots(value):
    assert is_closed(
        solved(y(n + 1) - sqrt(2 + y(n)), first(value), "nonlinear", count=4)
    )


def test_linear_in_a_reciprocal_square():
    equation = y(n + 1) - y(n) / sqrt(1 + y(n) ** 2)
    assert solved(equation, first(1), "nonlinear") == 1 / sqrt(n + 1)


def test_a_symbolic_first_value_keeps_its_sign():
    answer = rsolve(y(n + 1) - sqrt(y(n) ** 2 + 1), y(n), [a])
    assert [at(answer, {a: -2, n: i}) for i in range(2)] == [-2, sqrt(5)]


def test_a_contradiction_for_generic_values_is_no_proof():
    # The zero sequence is a solution, though no other second value gives one.
    with raises(NotImplementedError, match="first ones"):
        rsolve(y(n + 2) * y(n) - y(n + 1) ** 2, y(n), first(0))


@pytest.mark.parametrize(
    "equation, init",
    [
        (y(n + 2) * y(n) - y(n + 1) ** 2, first(1, 0)),
        (y(n + 1) * y(n) - y(n) ** 3, first(0, 2)),
        (n * y(n + 1) - n * y(n) ** 2, first(1, 3)),
    ],
    ids=str,
)
def test_a_step_that_says_nothing_is_no_contradiction(equation, init):
    with raises(NotImplementedError, match="free"):
        rsolve(equation, y(n), init)


def test_a_step_that_cannot_be_met_is_one():
    assert rsolve(y(n + 2) * y(n) - y(n + 1) ** 2, y(n), first(0, 1)) is None


def test_a_pole_of_a_coefficient_is_declined_without_a_bug_report():
    with pytest.raises(NotImplementedError, match="pole"):
        rsolve(y(n + 1) - y(n) / (1 + y(n) / (4 - n)), y(n), [1])
