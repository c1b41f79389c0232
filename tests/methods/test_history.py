import pytest
from hypothesis import given
from hypothesis import strategies as st
from pytest import raises
from sympy import KroneckerDelta, Max, Sum, binomial, factorial, harmonic

from sympy_classic_rsolve import rsolve

from ..stepped import at
from .checks import (
    G,
    a,
    first,
    is_closed,
    is_explicit,
    k,
    n,
    nonzero,
    polynomials,
    small,
    solved,
    y,
)

HINT = "history"


def earlier(summand, low=0, high=n - 1):
    return Sum(summand, (k, low, high))


def summed(rule, *init, start=0, count=6):
    after = start + len(init)
    indices = range(after, after + count)
    return solved(y(n) - rule, first(*init, start=start), HINT, indices=indices)


def test_quicksort():
    answer = summed(n - 1 + 2 * earlier(y(k)) / n, 0)
    assert (answer - 2 * (n + 1) * harmonic(n) + 4 * n).expand(func=True).cancel() == 0


def test_the_first_term_is_not_on_the_formula():
    answer = summed(earlier(y(k)), 1)
    assert [at(answer, {n: i}) for i in range(5)] == [1, 1, 2, 4, 8]


def test_an_empty_sum_gives_the_first_term():
    answer = rsolve(y(n) - 1 - earlier(y(k)), y(n), hint=HINT)
    assert answer == 2**n


def test_given_values_are_taken_as_they_are():
    summed(earlier(y(k)) + 1, 5, -2, 7)


@pytest.mark.parametrize(
    "rule",
    [
        earlier(k * y(k)) + 1,
        n * earlier(y(k) / (k + 1)),
        earlier((n + k) * y(k)),
        earlier((n - k) ** 2 * y(k)),
        earlier(2 ** (n - k) * y(k)) + n,
        earlier(k * y(n - k), 1, n),
        earlier(y(k), 0, n - 2) + 2 * y(n - 1),
        earlier(y(k), 0, n) / 3 + 1,
        a * earlier(y(k)) + G(n),
    ],
    ids=str,
)
def test_weights(rule):
    summed(rule, 1, count=5)


@pytest.mark.parametrize("gap, rhs", [(3, Max(n, 5)), (40, 1)])
def test_a_weight_that_vanishes_once(gap, rhs):
    summed((1 - KroneckerDelta(n, gap)) * earlier(y(k)) + rhs, 1, count=gap + 4)


def test_a_later_first_index():
    assert is_closed(summed(earlier(y(k), 1) / (n - 1) + 1, 3, start=1))


def test_catalan_numbers():
    assert summed(earlier(y(k) * y(n - 1 - k)), 1) == binomial(2 * n, n) / (n + 1)


def test_quadratic_convolutions():
    assert is_explicit(summed(earlier(y(k) * y(n - k), 1), 1, start=1))
    assert is_explicit(summed(y(n - 1) + earlier(y(k) * y(n - 2 - k), 0, n - 2), 1))


def test_linear_convolutions():
    summed(earlier(y(k) / factorial(n - k)), 1, count=4)
    summed(earlier(binomial(n, k) * y(k)), 1, count=4)


def test_other_sums_are_refused():
    with raises(NotImplementedError):
        rsolve(y(n) - earlier(y(k) ** 3 / (n + k)), y(n), first(1), hint=HINT)


def test_an_equation_without_a_sum_does_not_fit():
    with raises(ValueError, match="lagrange"):
        rsolve(y(n + 1) - y(n), y(n), hint=HINT)


weights = st.sampled_from(
    [1, n - k, 2 ** (n - k), (-1) ** k, k + 1, 1 / n, n - 3, k - 2]
)


@given(
    nonzero,
    weights,
    st.integers(1, 2),
    polynomials(n, 2),
    st.lists(small, min_size=1, max_size=3),
)
def test_random_weights(scale, weight, gap, rhs, init):
    summed(scale * earlier(weight * y(k), 0, n - gap) + rhs, *init)


@given(nonzero, small, nonzero)
def test_random_quadratic_convolutions(scale, linear, value):
    summed(scale * earlier(y(k) * y(n - 1 - k)) + linear * y(n - 1), value, count=5)
