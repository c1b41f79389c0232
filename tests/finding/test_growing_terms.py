"""Terms that swell get an answer or a refusal, and take no time over it."""

import pytest
from sympy import Function, atan, fibonacci, sqrt, tan

from sympy_classic_rsolve import nth_term

from ..methods.checks import a, first, n, solved, y


def test_a_product_of_terms_past_the_limit_is_refused():
    equation = y(n + 2) - y(n + 1) * y(n)
    assert nth_term(equation, y(n), [2, 3], 26) == 2 ** fibonacci(25) * 3 ** fibonacci(
        26
    )
    with pytest.raises(ValueError, match="bits"):
        nth_term(equation, y(n), [2, 3], 60)


def test_an_arbitrary_map_is_nested():
    f, expected = Function("f"), a
    for _ in range(20):
        expected = f(expected)
    assert nth_term(y(n) - f(y(n - 1)), y(n), [a], 20) == expected


def test_a_root_with_a_parameter():
    assert (
        solved(y(n + 1) - (sqrt(y(n)) + a) ** 2, first(1), "default")
        == (a * n + 1) ** 2
    )


def test_maps_that_multiply_the_angle_of_a_tangent():
    doubling = y(n + 1) - 2 * y(n) / (1 - y(n) ** 2)
    assert solved(doubling, first(a), "nonlinear", count=4) == tan(2**n * atan(a))
    solved(y(n + 1) - (y(n) - 4 / y(n)) / 2, first(3), "nonlinear", count=4)
