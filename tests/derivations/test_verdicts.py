"""``checkrecsol`` proves, refutes, or says that it cannot tell."""

import pytest
from hypothesis import given
from sympy import (
    Derivative,
    Eq,
    I,
    KroneckerDelta,
    Product,
    Sum,
    Symbol,
    besselj,
    binomial,
    cos,
    exp,
    factorial,
    fibonacci,
    floor,
    harmonic,
    legendre,
    log,
    pi,
    rf,
    sin,
    sqrt,
    subfactorial,
)

from sympy_classic_rsolve import NthDerivative, checkrecsol, rsolve

from ..methods.checks import C0, C1, G, N, P, a, k, m, n, nonzero, polynomials, x, y, z

FIBONACCI = y(n + 2) - y(n + 1) - y(n)
BINET = (((1 + sqrt(5)) / 2) ** n - ((1 - sqrt(5)) / 2) ** n) / sqrt(5)
PASCAL = y(n, m) - y(n - 1, m) - y(n - 1, m - 1)

TRUE = [
    (FIBONACCI, BINET, [0, 1]),
    (FIBONACCI, fibonacci(n), [0, 1]),
    (y(n + 2) + y(n), C0 * cos(pi * n / 2) + C1 * sin(pi * n / 2), None),
    (y(n + 1) - 2 * cos(x) * y(n) + y(n - 1), sin(n * x), None),
    ((n + 2) * y(n + 1) - (4 * n + 2) * y(n), binomial(2 * n, n) / (n + 1), [1]),
    (y(n + 1) - (n + a) * y(n), rf(a, n), [1]),
    (y(n) - y(n - 1) - 1 / n**2, harmonic(n, 2), [0]),
    (y(n) - n * y(n - 1) - (-1) ** n, subfactorial(n), [1]),
    (y(n) - a * y(n - 1) - G(n), Sum(a ** (n - k) * G(k), (k, 1, n)), [0]),
    (y(n) - P(n) * y(n - 1), Product(P(k), (k, 1, n)), [1]),
    (
        (n + 1) * y(n + 1) - (2 * n + 1) * x * y(n) + n * y(n - 1),
        legendre(n, x),
        [1, x],
    ),
    (y(n + 1) + y(n - 1) - 2 * n * y(n) / x, besselj(n, x), None),
    (y(n + 2) - y(n) - 1, floor(n / 2), [0, 0]),
    (y(n) - 2 * y(n / 2) - n, n * log(n) / log(2), {y(1): 0}),
    (y(n + 1) - y(n) ** 2, 3 ** (2**n), [3]),
    (y(n) - Sum(y(k), (k, 0, n - 1)) - 1, 2**n, [1]),
]


@pytest.mark.parametrize("equation, formula, init", TRUE)
def test_true_formulas_are_proved(equation, formula, init):
    assert checkrecsol(equation, y(n), formula, init) == (True, 0)


@pytest.mark.parametrize("equation, formula, init", TRUE)
def test_spoilt_formulas_are_refuted(equation, formula, init):
    verdict, residual = checkrecsol(equation, y(n), formula + n**2 - n, init)
    assert verdict is False and residual != 0


@pytest.mark.parametrize(
    "late", [KroneckerDelta(n, 60), binomial(n, 60), floor(n / 60), floor(n / 5000)]
)
def test_a_formula_that_goes_wrong_late(late):
    assert checkrecsol(y(n + 1) - 2 * y(n), y(n), 2**n + late, [1])[0] is False


def test_given_values_are_checked():
    assert checkrecsol(FIBONACCI, y(n), Eq(y(n), BINET), [0, 2]) == (False, -1)


def test_agreement_at_points_is_no_proof():
    almost = factorial(n) + floor(sqrt(n) / 10**9)
    assert checkrecsol(y(n) - n * y(n - 1), y(n), almost, [1])[0] is not True


def test_systems():
    pair, init = [y(n + 1) - y(n) - z(n), z(n + 1) - z(n)], {y(0): 0, z(0): 3}
    assert checkrecsol(pair, [y(n), z(n)], [3 * n, 3], init) == (True, 0)
    assert checkrecsol(pair, [y(n), z(n)], {y(n): n, z(n): 3}, init)[0] is False


def test_partial_equations():
    edges = {y(n, 0): 1, y(0, m): 0}
    assert checkrecsol(PASCAL, y(n, m), binomial(n, m), edges) == (True, 0)
    assert checkrecsol(PASCAL, y(n, m), binomial(n + m, m), edges)[0] is False


def test_a_ring_is_not_refuted():
    ring = y(n + 1, m) - y(n, m) - y(n, m + 1)
    edges = {y(0, m): KroneckerDelta(m, 0), y(n, N): y(n, 0)}
    answer = rsolve(ring, y(n, m), edges)
    assert checkrecsol(ring, y(n, m), answer, edges)[0] is not False


@pytest.mark.parametrize(
    "equation, init",
    [
        (y(n + 3) - y(n + 1) - y(n) - n, [3, 0, 2]),
        (y(n) - P(n) * y(n - 1) - y(n - 2), [1, 1]),
        (y(n + 1) - (n - 3) * y(n) - 1, [2]),
        (n * y(n) - y(n - 1) - (n - 1) * y(n - 2) - (n - 2) * y(n - 3), [1, 4, 2]),
    ],
)
def test_our_own_objects_are_proved(equation, init):
    assert checkrecsol(equation, y(n), rsolve(equation, y(n), init), init) == (True, 0)


def test_derivatives_are_judged_by_their_differential_equations():
    def derivative(function):
        return NthDerivative(Derivative(function, (x, n)), x, 0)

    involutions, function = y(n + 2) - y(n + 1) - (n + 1) * y(n), exp(x + x**2 / 2)
    assert checkrecsol(involutions, y(n), derivative(function), [1, 1]) == (True, 0)
    for late in (x**60, x**60 / (1 - x)):
        assert (
            checkrecsol(involutions, y(n), derivative(function + late))[0] is not True
        )


def test_malformed_formulas():
    with pytest.raises(ValueError, match="unknown itself"):
        checkrecsol(FIBONACCI, y(n), y(n - 1))
    with pytest.raises(ValueError, match="string"):
        checkrecsol(FIBONACCI, y(n), "2**n")


@given(polynomials(n, 2), nonzero, nonzero, nonzero)
def test_random_formulas_against_their_own_equations(poly, base, low, middle):
    formula = poly * base**n + factorial(n)
    left = y(n + 2) + middle * y(n + 1) + low * (n + 1) * y(n)
    equation = left - left.replace(y, lambda index: formula.subs(n, index))
    assert checkrecsol(equation, y(n), formula) == (True, 0)
    assert checkrecsol(equation, y(n), formula + 5**n)[0] is False


def test_floors_are_not_proved_on_the_powers_of_two_alone():
    assert checkrecsol(y(n) - 2 * y(floor(n / 2)), y(n), n, {y(1): 1})[0] is None


def test_a_logarithm_that_jumps_is_refuted():
    equation, power = y((1 + I) * x) - 3 * y(x), x ** (log(3) / log(1 + I))
    assert checkrecsol(equation, y(x), power, {y(1): 1})[0] is False


@pytest.mark.parametrize(
    "equation, unknown, formula, init",
    [
        (y(n) - y(floor(n / 2)) - y(floor(n / 3)) - n, y(n), 6 * n, {y(0): 0}),
        (y(n + 1) - y(n), y(n), 1 + exp(-1000) * n, [1]),
        (y(n, m) - y(n - 1, m), y(n, m), binomial(n, 60), {y(0, m): 0}),
    ],
)
def test_faults_that_are_easy_to_miss(equation, unknown, formula, init):
    assert checkrecsol(equation, unknown, formula, init)[0] is False


def test_an_index_that_is_not_whole():
    t = Symbol("t", real=True, integer=False)
    assert checkrecsol(y(t + 1) - y(t), y(t), sin(pi * t))[0] is False


def test_a_namesake_of_the_index():
    with pytest.raises(ValueError, match="two different symbols"):
        checkrecsol(y(n + 1) - 2 * y(n), y(n), 2 ** Symbol("n"), [1])
