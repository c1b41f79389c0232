"""Divide and conquer with its floors, at every index."""

from functools import cache

import pytest
from hypothesis import given, settings
from hypothesis import strategies as st
from sympy import Eq, Mod, Piecewise, S, ceiling, floor, log

from sympy_classic_rsolve import rsolve

from ..stepped import at
from .checks import C0, a, b, is_closed, n, small, y

LOW, HIGH = y(floor(n / 2)), y(ceiling(n / 2))


def recursion(rule, init):
    @cache
    def term(index):
        if index in init:
            return S(init[index])
        return S(rule).subs(n, index).replace(y, lambda k: term(int(k)))

    return term


def exact(rule, init, count=12, f=None):
    answer = rsolve(y(n) - rule if f is None else f, y(n), init)
    term, numbers = recursion(rule, init), {a: 3, b: 5}
    for index in [*range(min(init), count), 32, 45]:
        assert at(answer.subs(numbers), {n: index}) == term(index).subs(numbers)
    return answer


def test_merge_sort():
    levels = ceiling(log(n, 2))
    assert exact(LOW + HIGH + n - 1, {1: 0}) == n * levels - 2**levels + 1


def test_binary_search():
    assert exact(LOW + 1, {1: 1}) == floor(log(n, 2)) + 1


def test_josephus():
    rules = [Eq(y(2 * n), 2 * y(n) - 1), Eq(y(2 * n + 1), 2 * y(n) + 1)]
    answer = exact(2 * LOW - (-1) ** n, {1: 1}, f=rules)
    assert answer == 2 * (n - 2 ** floor(log(n, 2))) + 1
    even = Eq(Mod(n, 2), 0)
    cases = Piecewise(
        (1, Eq(n, 1)), (2 * y(n / 2) - 1, even), (2 * y((n - 1) / 2) + 1, True)
    )
    assert rsolve(Eq(y(n), cases), y(n)) == answer


def test_the_nodes_of_a_balanced_tree():
    rules = [Eq(y(2 * n), 1 + 2 * y(n)), Eq(y(2 * n + 1), 1 + y(n) + y(n + 1))]
    assert rsolve([*rules, Eq(y(1), 1)], y(n)) == 2 * n - 1


@pytest.mark.parametrize(
    "rule, init",
    [
        (LOW + 1, {0: 0}),
        (a * HIGH + b, {1: 0}),
        (LOW + y(n - floor(n / 2)) + a * n, {1: b}),
        (y(floor((n - 1) / 2)) + y(ceiling((n - 1) / 2)) + n - 1, {0: 0}),
        (y(floor((n + 1) / 3)) + 1, {0: 0, 1: 0}),
        (sum(y(floor((n + j) / 3)) for j in range(3)) + n, {0: 0, 1: 0, 2: 1}),
        (LOW + HIGH + 2, {1: 0, 2: 1}),
    ],
)
def test_closed_forms(rule, init):
    assert is_closed(exact(rule, init))


@pytest.mark.parametrize(
    "rule, init",
    [
        (LOW + Mod(n, 2), {0: 0}),
        (2 * LOW + n, {1: 1}),
        (n * LOW, {0: 1}),
        (LOW + HIGH + floor(n / 2), {1: 0}),
        (LOW + 2 * HIGH + n, {1: 1}),
    ],
)
def test_sums_over_the_levels(rule, init):
    exact(rule, init, count=12)


def test_a_missing_base_case_is_a_constant():
    answer = rsolve(y(n) - LOW - 1, y(n))
    assert answer == C0 + floor(log(n, 2))


def test_exact_halves_keep_their_meaning():
    assert rsolve(y(n) - 2 * y(n / 2) - n, y(n), {1: 0}) == n * log(n) / log(2)


def test_sterns_sequence_is_declined():
    rules = [Eq(y(2 * n), y(n)), Eq(y(2 * n + 1), y(n) + y(n + 1))]
    with pytest.raises(NotImplementedError):
        rsolve(rules, y(n), [0, 1])


@settings(max_examples=4)
@given(st.integers(0, 2), small, small, st.lists(small, min_size=1, max_size=3))
def test_random_halvings(weight, slope, constant, firsts):
    exact(LOW + weight * HIGH + slope * n + constant, dict(enumerate(firsts, 1)), 9)
