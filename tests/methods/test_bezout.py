import pytest
from hypothesis import given
from hypothesis import strategies as st
from pytest import raises
from sympy import Rational, S, expand, ff, prod, rf, sin

from sympy_classic_rsolve import rsolve

from .checks import (
    C0,
    N,
    a,
    b,
    first,
    general,
    is_closed,
    n,
    nonzero,
    polynomials,
    small,
    solved,
    x,
    y,
)

HINT = "bezout"


def test_products_of_even_numbers():
    answer = rsolve(
        y(n) - y(n - 2) - n * (n + 2) * (n + 4), y(n), first(0, 0), hint=HINT
    )
    assert answer.subs(n, 14) == 10080


def test_a_product_sums_to_the_one_with_a_further_factor():
    answer = rsolve(y(x) - y(x - b) - (x + a) * (x + a + b), y(x), hint=HINT)
    assert answer == C0 + (x + a) * (x + a + b) * (x + a + 2 * b) / (3 * b)


def test_cubes_at_any_step():
    products = [prod(x + i * b for i in range(1, count + 1)) for count in range(5)]
    printed = a * (
        products[4] / (4 * b)
        - 2 * products[3]
        + 7 * b * products[2] / 2
        - b**2 * products[1]
    )
    answer = rsolve(y(x) - y(x - b) - a * x**3, y(x), {y(-b): 0}, hint=HINT)
    assert expand(answer - printed) == 0


def test_reciprocal_products():
    equation = y(n) - y(n - 1) - 1 / (n * (n + 1) * (n + 2))
    assert (
        solved(equation, first(0), HINT) - n * (n + 3) / (4 * (n + 1) * (n + 2))
    ).cancel() == 0


@pytest.mark.parametrize("step", [1, 2, 3])
def test_a_whole_step_has_as_many_constants(step):
    assert is_closed(general(y(n + step) - y(n) - n**2, HINT))


def test_backward():
    solved(y(n + 2) - y(n) - n**2, first(1, 2), HINT, direction="backward")


@pytest.mark.parametrize(
    "equation", [y(n + 1) - 2 * y(n) - n, y(n + 1) - y(n) - sin(n)], ids=str
)
def test_other_equations_do_not_fit(equation):
    with raises(ValueError, match="lagrange"):
        rsolve(equation, y(n), hint=HINT)


@given(st.integers(1, 4), polynomials(n, 5), small, st.data())
def test_random_polynomials(step, rhs, start, data):
    init = first(*(data.draw(small) for _ in range(step)), start=start)
    assert is_closed(solved(y(n) - y(n - step) - rhs, init, HINT))


@given(st.integers(1, 3), st.integers(2, 4), nonzero, small, st.booleans())
def test_random_products(step, count, scale, offset, reciprocal):
    product = prod(scale * (n + offset + i * step) for i in range(count))
    equation = y(n + step) - y(n) - (1 / product if reciprocal else product)
    assert is_closed(solved(equation, first(*range(step), start=4), HINT))


@given(
    st.sampled_from([b, -b, 2 * b, S.Half, Rational(-3, 2)]), polynomials(x, 4), small
)
def test_random_polynomials_at_any_step(step, rhs, value):
    answer = rsolve(y(x + step) - y(x) - rhs, y(x), {y(0): value}, hint=HINT)
    assert expand(answer.subs(x, x + step) - answer - rhs) == 0
    assert answer.subs(x, 0) == value


@pytest.mark.parametrize("product", [rf(n + 2, N), ff(n + a, N)], ids=str)
def test_a_factorial_product_of_symbolic_length(product):
    equation = y(n) - y(n - 1) - 3 * product - n
    solved(equation, first(1), "bezout", values={N: 3, a: Rational(1, 3)})
