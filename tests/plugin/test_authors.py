"""An author's hint takes the other problems of his paper."""

import pytest
from sympy import Sum, Symbol, floor

from sympy_classic_rsolve import classify_rsolve, rsolve, rsolve_steps

from ..methods.checks import (
    P,
    assert_steps,
    first,
    general,
    k,
    m,
    n,
    solved,
    solved_lattice,
    y,
    z,
)


def test_laplace_takes_his_functional_equations():
    x = Symbol("x")
    answer = rsolve(y(2 * x) - 4 * y(x) - x, y(x), {y(1): 1}, hint="laplace")
    assert [answer.subs(x, 2**i) for i in range(4)] == [1, 5, 22, 92]


def test_laplace_takes_his_systems():
    equations, init = [y(n) - 2 * z(n - 1), z(n) - y(n - 1) - n], {y(0): 1, z(0): 0}
    answer = rsolve(equations, [y(n), z(n)], init, hint="laplace")
    assert_steps(answer, equations, init, range(1, 6))
    assert classify_rsolve(equations, [y(n), z(n)]) == ("system", "laplace")


def test_laplace_takes_his_partial_equations():
    rule, edges = 2 * y(n, m - 1) + 2 * y(n - 1, m - 1), {y(1, m): m, y(n, 1): 0}
    solved_lattice(rule, edges, [range(1, 4)] * 2, hint="laplace")


def test_laplace_takes_sums_over_earlier_terms_if_they_are_linear():
    equation = y(n) - Sum(y(k), (k, 0, n - 1))
    assert rsolve_steps(equation, y(n), [1], hint="laplace").hint == "laplace"
    assert rsolve(equation, y(n), [1], hint="laplace").subs(n, 5) == 16
    convolution = y(n + 1) - Sum(y(k) * y(n - k), (k, 0, n))
    for later in (convolution, y(n) - y(floor(n / 2)) - 1, y(n + 1) - y(n) ** 2):
        assert "laplace" not in classify_rsolve(later, y(n))
        with pytest.raises(ValueError, match="does not fit.*functional equation"):
            rsolve(later, y(n), hint="laplace")


@pytest.mark.parametrize(
    "equation",
    [
        y(n + 2) - 3 * P(n) * y(n + 1) + 2 * P(n) * P(n - 1) * y(n),
        y(n + 2) - P(n) * y(n + 1) - (n + 1) * P(n) * P(n - 1) * y(n),
        P(n) * P(n + 1) * y(n + 2) - 2 * P(n) * y(n + 1) + (n + 1) * y(n),
        y(n + 2) - 2**n * y(n + 1) - (n + 1) * 4**n * y(n) - 1,
    ],
    ids=str,
)
def test_spitzer_takes_out_a_product_of_any_function(equation):
    assert "spitzer" in classify_rsolve(equation, y(n))
    solved(equation, first(1, 2), "spitzer", count=4)


def test_spitzer_needs_a_rational_equation_to_be_left():
    general(y(n + 1) - P(n) * y(n), "spitzer")
    with pytest.raises(ValueError, match="does not fit"):
        rsolve(y(n + 2) - P(n) * y(n + 1) - y(n), y(n), hint="spitzer")
