from functools import cache
from itertools import product

import pytest
from hypothesis import given
from hypothesis import strategies as st
from pytest import raises
from sympy import (
    Eq,
    Heaviside,
    KroneckerDelta,
    Max,
    S,
    Sum,
    Symbol,
    binomial,
    ceiling,
    factorial,
    floor,
    harmonic,
)

from sympy_classic_rsolve import nth_term, rsolve

from ..stepped import at
from .checks import (
    G,
    a,
    first,
    is_closed,
    is_explicit,
    k,
    m,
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


def values(answer, count):
    return [at(answer, {n: i}) for i in range(count)]


def test_weights_that_recur():
    answer = summed(Sum(y(n - 3 * k - 1), (k, 0, floor((n - 1) / 3))), 1)
    assert values(answer, 9) == [1, 1, 1, 1, 2, 3, 4, 6, 9]


@pytest.mark.parametrize(
    "rule",
    [
        earlier((n - k) * 2 ** (n - k) * y(k)),
        earlier((n - k) * a ** (n - k) * y(k)),
        Sum((k + 1) * 2**k * y(n - 2 * k - 1), (k, 0, ceiling(n / 2) - 1)),
        1 + Sum(y(n - 2 * k), (k, 1, floor(n / 2))),
        Sum(y(2 * k), (k, 0, floor((n - 1) / 2))),
        earlier(binomial(n - 1, k) * y(k) * y(n - 1 - k)),
    ],
)
def test_more_weights_with_closed_forms(rule):
    assert is_closed(summed(rule, 1))


def test_eulers_numbers():
    equation = Sum(binomial(2 * n, 2 * k) * y(k), (k, 0, n))
    assert values(rsolve(equation, y(n), [1]), 6) == [1, -1, 5, -61, 1385, -50521]


def test_the_zigzag_numbers():
    equation = 2 * y(n + 1) - Sum(binomial(n, k) * y(k) * y(n - k), (k, 0, n))
    assert values(rsolve(equation, y(n), [1, 1]), 8) == [1, 1, 1, 2, 5, 16, 61, 272]


def test_other_convolutions():
    summed(earlier(binomial(n, k) ** 2 * y(k)), 1, count=4)
    summed(earlier(y(k) * y(n - k), 1) + 1 / factorial(n), 1, start=1, count=4)


@pytest.mark.parametrize(
    "rule, boundaries",
    [
        (Sum(y(n - 1, k), (k, 0, m)), {y(0, m): 1}),
        (Sum(2 ** (m - k) * y(n - 1, k), (k, 0, m)), {y(0, m): 1}),
        (1 + Sum(y(n - 1, k), (k, 0, m)), {y(0, m): 0, y(n, 0): 0}),
        (Sum(y(k, m - 1), (k, 0, n - 1)), {y(n, 0): 1}),
        (Sum(y(n - k, m - 1), (k, 1, n)), {y(n, 0): KroneckerDelta(n, 0)}),
    ],
)
def test_a_sum_in_an_equation_with_two_indices(rule, boundaries):
    @cache
    def term(*point):
        place = dict(zip((n, m), point))
        known = (v for key, v in boundaries.items() if key.subs(place).args == point)
        return S(next(known, rule)).subs(place).doit().replace(y, term)

    answer = rsolve(y(n, m) - rule, y(n, m), boundaries)
    for point in product(range(4), repeat=2):
        assert at(answer, dict(zip((n, m), point))) == term(*point)
    assert nth_term(y(n, m) - rule, y(n, m), boundaries, (5, 4)) == term(5, 4)


def test_stirlings_numbers_by_their_convolution():
    rule = Eq(y(n + 1, m + 1), Sum(binomial(n, k) * y(k, m), (k, m, n)))
    answer = rsolve(rule, y(n, m), {y(0, m): 0, y(n, 0): 0, y(0, 0): 1})
    assert [at(answer, {n: 5, m: j}) for j in range(7)] == [0, 1, 15, 25, 10, 1, 0]


def test_catalans_triangle_by_its_running_sums():
    rule = Eq(y(n, m), Sum(y(n - 1, k), (k, 0, m)))
    answer = rsolve(rule, y(n, m), {y(0, 0): 1, y(n, n + 1): 0})
    assert [at(answer, {n: 4, m: j}) for j in range(5)] == [1, 4, 9, 14, 14]


@pytest.mark.parametrize("switch", [KroneckerDelta, lambda i, j: Heaviside(i - j)])
@pytest.mark.parametrize("is_averaged", [False, True])
def test_a_switch_at_a_parameter_may_act_at_once(switch, is_averaged):
    place, weight = (
        Symbol("N", integer=True, positive=True),
        2 / n if is_averaged else S(1),
    )
    answer = rsolve(y(n) - weight * earlier(y(k)) - switch(n, place), y(n), [1])
    for value in (1, 2, 4):
        terms = [1]
        for i in range(1, 7):
            terms.append(weight.subs(n, i) * sum(terms) + switch(i, value))
        assert [at(answer, {place: value, n: i}) for i in range(7)] == terms


def test_a_right_side_that_is_a_tower():
    answer = rsolve(y(n) - earlier(y(k)) - 2 ** (2**n), y(n), [1])
    assert values(answer, 4) == [1, 5, 22, 284]
