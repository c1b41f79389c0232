"""Factors beyond the hypergeometric ones."""

import pytest
from sympy import cancel, expand, hyper, rf, sqrt

from sympy_classic_rsolve import factor_recurrence

from .checks import a, b, first, general, is_closed, is_explicit, n, solved, y

HINT = "laplace"


def composed(left, right):
    return left.replace(y, lambda index: right.subs(n, index))


def order(equation):
    return max(term.args[0] - n for term in equation.atoms(y))


@pytest.mark.parametrize(
    "left, right",
    [
        (y(n + 2) - y(n + 1) - (n + 1) * y(n), y(n + 2) - n * y(n + 1) + y(n)),
        (y(n + 3) - y(n + 1) - (n + 1) * y(n), y(n + 2) - n * y(n + 1) + y(n)),
        (y(n + 2) - y(n + 1) - (n + 1) * y(n), y(n + 3) - n * y(n + 1) + y(n)),
    ],
    ids=["2 by 2", "3 by 2", "2 by 3"],
)
def test_factors_of_higher_order(left, right):
    factors = factor_recurrence(expand(composed(left, right)), y(n))
    assert [order(factor) for factor in factors] == [order(left), order(right)]
    assert cancel(composed(*factors) - composed(left, right)) == 0


def test_two_factors_of_order_two_are_solved():
    left, right = y(n + 2) - (n + 1) * y(n), y(n + 2) - y(n + 1) - (n + 1) * y(n)
    solved(expand(composed(left, right)), first(1, 0, 2, 1), HINT, 4)


def test_interlaced_hypergeometric_solutions():
    equation = y(n + 2) - y(n + 1) - n * (n + 1) * y(n)
    assert is_closed(solved(equation, first(1, 1, start=1), HINT))
    assert is_closed(general(equation, HINT, 1))


@pytest.mark.parametrize("q", [b, 3], ids=str)
def test_q_hypergeometric_solutions(q):
    right = (1 + q ** (n + 1)) * y(n + 1) - 2 * q**n * (1 + q ** (n + 2)) * y(n)
    equation = expand(composed(y(n + 1) - (q**n + 5) * y(n), right))
    assert len(factor_recurrence(equation, y(n))) == 2
    assert is_explicit(solved(equation, first(1, 2), HINT, 4))


def test_roots_of_parameters():
    equation = y(n + 2) - (2 * n + 1) * y(n + 1) + (n**2 - a) * y(n)
    assert solved(equation, first(2, 0), HINT) == rf(sqrt(a), n) + rf(-sqrt(a), n)
    equation = y(n + 2) - (2 * n + 2) * y(n + 1) + (n**2 + n - a) * y(n)
    assert is_closed(general(equation, HINT))
    assert len(factor_recurrence(equation, y(n))) == 2


@pytest.mark.parametrize(
    "equation",
    [
        (n + 1) * y(n + 1) - 3 * (2 * n + 1) * y(n) + n * y(n - 1),
        (n + 1) * y(n + 1) - (2 * n + 1 + a - b) * y(n) + (n + a) * y(n - 1),
        y(n + 1) - 2 * a * y(n) + 2 * n * y(n - 1),
    ],
    ids=["legendre", "laguerre", "hermite"],
)
def test_second_solutions_have_names(equation):
    answer = general(equation, "spitzer")
    assert is_closed(answer) and answer.has(hyper)
