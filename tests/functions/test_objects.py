"""The classes that an answer may hold behave as SymPy's own."""

import pytest
from sympy import (
    Derivative,
    I,
    Lambda,
    Rational,
    atan,
    bell,
    bernoulli,
    exp,
    lambdify,
    log,
    sin,
    sqrt,
    symbols,
)

from sympy_classic_rsolve import FiniteProduct, FiniteSum, NthDerivative, RootTrace

j, k, n = symbols("j k n", integer=True)
a, r, x = symbols("a r x")


def test_nested_sums_unroll_from_the_outside():
    nested = FiniteSum(FiniteSum(I**j / (j + k), (j, 1, k)), (k, 1, n))
    assert nested.doit() == nested
    assert nested.subs(n, 2).doit() == I / 2 + I / 3 - Rational(1, 4)


def test_reversed_limits_are_empty():
    total = FiniteSum(k, (k, 3, n))
    assert total.subs(n, 0).doit() == lambdify(n, total)(0) == 0
    assert FiniteProduct(k, (k, 3, n)).subs(n, 0).doit() == 1


def test_a_sum_binds_its_index():
    total = FiniteSum(a * k, (k, 1, n))
    assert total.subs(k, 5) == total and total.free_symbols == {a, n}
    assert total.subs(a, k).subs({k: 10, n: 3}).doit() == 60


def test_traces_follow_newtons_identities():
    powers = RootTrace(x**10 - a * x - 1, Lambda(x, x**n), x)
    assert [powers.subs(n, i) for i in (0, 1, 9, 10, -1)] == [10, 0, 9 * a, 10, -a]
    assert powers.subs(a, x).subs(n, 9) == 9 * x


def test_a_trace_evaluates_numerically():
    total = RootTrace(x**2 - 2, Lambda(x, exp(x)), x)
    assert abs(total.evalf(30) - exp(sqrt(2)) - exp(-sqrt(2))) < 1e-28


@pytest.mark.parametrize(
    "function",
    [sqrt(1 - 4 * r) * exp(r), atan(r) / (1 + r) ** a, log(1 + sin(r)), 2**r],
)
def test_derivatives_agree_with_differentiating(function):
    derivative = NthDerivative(Derivative(function, (r, n)), r, 0)
    for order in range(5):
        expected = function.diff(r, order).subs(r, 0)
        assert (derivative.subs(n, order).doit() - expected).expand() == 0
        assert (derivative.xreplace({n: order}).doit() - expected).expand() == 0


@pytest.mark.parametrize(
    "function, numbers", [(exp(exp(r) - 1), bell), (r / (exp(r) - 1), bernoulli)]
)
def test_far_derivatives(function, numbers):
    derivative = NthDerivative(Derivative(function, (r, n)), r, 0)
    assert derivative.subs(n, 40).doit() == numbers(40)
