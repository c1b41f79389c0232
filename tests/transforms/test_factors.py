"""Factors of a recurrence, judged by multiplying them out."""

from functools import reduce

from hypothesis import given
from hypothesis import strategies as st
from pytest import mark, raises
from sympy import Function, Lambda, Symbol, symbols

from sympy_classic_rsolve import factor_recurrence

y, P = symbols("y P", cls=Function)
n, a = Symbol("n", integer=True), Symbol("a")


def composed(factors):
    return reduce(lambda left, right: left.replace(y, Lambda(n, right)), factors)


def check(equation, count):
    factors = factor_recurrence(equation, y(n))
    assert len(factors) == count
    assert (composed(factors) - equation).together().as_numer_denom()[0].expand() == 0


@mark.parametrize(
    "equation, count",
    [
        (y(n) - (n - 1) * (y(n - 1) + y(n - 2)), 2),
        (y(n) - y(n - 1) - y(n - 2), 2),
        (3 * y(n + 3) - 9 * y(n + 2) + 9 * y(n + 1) - 3 * y(n), 3),
        (y(n + 2) - (a + 1) * y(n + 1) + a * y(n), 2),
        ((n + 2) * y(n + 2) - (2 * n + 3) * y(n + 1) + (n + 1) * y(n), 2),
        (y(n) - 3 * P(n) * y(n - 1) + 2 * P(n) * P(n - 1) * y(n - 2), 2),
        (n * y(n + 1) - y(n), 1),
        (y(n + 3) - y(n + 1) - y(n), 1),
        (y(n + 2) - y(n + 1) - (n + 1) * y(n), 1),
    ],
)
def test_the_factors_give_back_the_equation(equation, count):
    check(equation, count)


def test_a_factor_on_either_side():
    whole, first = y(n + 2) - y(n + 1) - (n + 1) * y(n), y(n + 1) - 2 * y(n)
    check(composed([first, whole]).expand(), 2)
    check(composed([whole, first]).expand(), 2)


def test_the_right_side_is_left_out():
    assert factor_recurrence(y(n + 1) - 2 * y(n) - n, y(n)) == [y(n + 1) - 2 * y(n)]


@given(
    st.lists(
        st.sampled_from([1, -2, n + 1, 2 * n + 1, 1 / (n + 2)]), min_size=2, max_size=3
    )
)
def test_products_of_first_order_factors_split(ratios):
    check(composed([y(n + 1) - r * y(n) for r in ratios]).expand(), len(ratios))


def test_only_linear_equations():
    raises(ValueError, lambda: factor_recurrence(y(n + 1) - y(n) ** 2, y(n)))


def test_a_coefficient_with_endless_zeros_is_not_divided_by():
    equation = y(n + 2) - y(n + 1) - (1 - (-1) ** n) * y(n)
    assert len(factor_recurrence(equation, y(n))) == 1
