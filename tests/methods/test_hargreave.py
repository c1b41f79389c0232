import pickle

import pytest
from hypothesis import given
from hypothesis import strategies as st
from pytest import raises
from sympy import Lambda, expand, fibonacci, latex, prod, sin, sqrt

from sympy_classic_rsolve import HargreaveCoefficient, rsolve

from .checks import (
    G,
    P,
    Q,
    a,
    b,
    c,
    first,
    general,
    is_explicit,
    k,
    n,
    polynomials,
    small,
    solved,
    y,
)

HINT = "hargreave"


def coefficient(p, *law):
    return expand(HargreaveCoefficient(p, n, Lambda(k, law)).doit())


def test_ex_1_is_plain_sums():
    equation = y(n) - a * y(n - 1) - b**2 * y(n - 2) - G(n)
    assert is_explicit(solved(equation, first(1, c), HINT))


def test_ex_1_coefficients():
    assert coefficient(4, a, b**2) == a**4 + 3 * a**2 * b**2 + b**4
    assert coefficient(5, a, b**2) == a**5 + 4 * a**3 * b**2 + 3 * a * b**4


@pytest.mark.parametrize(
    "p, q",
    [(n, a), (a, n), (a / n, c**2), (P(n), n * P(n) * P(n - 1))],
    ids=["ex_2", "ex_3", "ex_4", "ex_5"],
)
def test_art_9(p, q):
    equation = y(n) - p * y(n - 1) - q * y(n - 2)
    solved(equation - G(n), first(1, 2), HINT, 5)
    general(equation, HINT, start=1)


def test_ex_5_coefficients():
    printed = [
        1,
        1,
        n + 1,
        2 * n,
        n**2 + n - 2,
        3 * n**2 - 5 * n - 2,
        n**3 - 11 * n + 6,
    ]
    for p, factor in enumerate(printed):
        expected = expand(factor * prod(P(n - i) for i in range(p)))
        assert coefficient(p, P(k), k * P(k) * P(k - 1)) == expected


def test_ex_6_is_plain_sums():
    equation = (
        y(n)
        - 2 * P(n) * y(n - 1)
        - P(n) * P(n - 1) * y(n - 2)
        + 2 * P(n) * P(n - 1) * P(n - 2) * y(n - 3)
        - G(n)
    )
    assert is_explicit(solved(equation, first(1, 0, 2), HINT, 4))


@pytest.mark.parametrize(
    "rule",
    [
        P(n) * y(n - 1) + Q(n) * y(n - 2) + G(n),
        Q(n) * y(n - 2) + G(n),
        P(n) * y(n - 1) + Q(n) * y(n - 3),
        sin(n) * y(n - 1) + 2**n * y(n - 2) + 1,
        (n - 4) * y(n - 1) + (n - 4) * sqrt(n) * y(n - 2),
    ],
    ids=str,
)
def test_any_coefficients(rule):
    order = max(n - term.args[0] for term in rule.atoms(y))
    solved(y(n) - rule, first(*range(1, order + 1)), HINT, 5)


def test_the_default_ends_in_the_series():
    equation = y(n) - P(n) * y(n - 1) - Q(n) * y(n - 2)
    assert solved(equation, first(1, 1), "default").has(HargreaveCoefficient)


def test_backward():
    equation = y(n) - P(n) * y(n - 1) - Q(n) * y(n - 2) - 1
    solved(equation, first(1, 2), HINT, direction="backward")


def test_the_coefficient_is_a_sum_over_ways_down():
    assert coefficient(-1, P(k), Q(k)) == 0
    assert coefficient(3, P(k), Q(k)) == (
        P(n) * P(n - 1) * P(n - 2) + P(n) * Q(n - 1) + Q(n) * P(n - 2)
    )


def test_the_coefficient_substitutes_pickles_and_typesets():
    term = HargreaveCoefficient(n, n, Lambda(k, (a, 1)))
    assert term.free_symbols == {n, a}
    assert term.subs(a, 1).subs(n, 9) == term.subs(n, 9).subs(a, 1) == fibonacci(10)
    assert pickle.loads(pickle.dumps(term)) == term
    assert latex(term).startswith("M_{n}")


def test_the_coefficient_evaluates_without_recursion():
    assert HargreaveCoefficient(3000, 3000, Lambda(k, (1, 1))) == fibonacci(3001)


def test_a_nonlinear_equation_does_not_fit():
    with raises(ValueError, match="nonlinear"):
        rsolve(y(n + 1) - y(n) ** 2, y(n), hint=HINT)


@given(
    st.lists(polynomials(n, 2), min_size=1, max_size=3),
    polynomials(n, 1),
    small,
    st.data(),
)
def test_random_polynomial_coefficients(row, rhs, start, data):
    row[-1] = row[-1] or n
    equation = (n + 5) * y(n) - rhs - sum(c * y(n - i) for i, c in enumerate(row, 1))
    solved(equation, first(*(data.draw(small) for _ in row), start=start), HINT)
