"""Expected rates are those of the textbooks."""

import pytest
from sympy import (
    E,
    Eq,
    Function,
    Max,
    Mod,
    O,
    Rational,
    Sum,
    Symbol,
    binomial,
    ceiling,
    exp,
    factorial,
    floor,
    harmonic,
    log,
    oo,
    sin,
    sqrt,
)

from sympy_classic_rsolve import growth_rate

T, n = Function("T"), Symbol("n", integer=True)
c, k = Symbol("c", positive=True), Symbol("k", integer=True)
PHI = (1 + sqrt(5)) / 2


def rate(right, init=None, **options):
    return growth_rate(Eq(T(n), right), T(n), init, **options)


@pytest.mark.parametrize(
    "right, expected",
    [
        (T(n / 2) + 1, log(n)),
        (2 * T(n / 2) + 1, n),
        (2 * T(n / 2), n),
        (2 * T(n / 2) + c * n, n * log(n)),
        (8 * T(n / 2) + n**2, n**3),
        (7 * T(n / 2) + 18 * n**2, n ** (log(7) / log(2))),
        (2 * T(n / 4) + sqrt(n), sqrt(n) * log(n)),
        (8 * T(n / 4) + n, n ** Rational(3, 2)),
        (3 * T(n / 4) + n * log(n), n * log(n)),
        (2 * T(n / 2) + n * log(n, 2), n * log(n) ** 2),
        (2 * T(n / 2) + n / log(n), n * log(log(n))),
        (2 * T(n / 2) + n / log(n) ** 2, n),
        (2 * T(n / 2) + n / log(n) / log(log(n)), n * log(log(log(n)))),
        (3 * T(n / 2) + n ** log(3, 2), n ** log(3, 2) * log(n)),
        (2 * T(n / 2) + log(factorial(n)), n * log(n) ** 2),
        (4 * T(n / 2) + binomial(n, 2), n**2 * log(n)),
        (T(n / 2) + harmonic(n), log(n) ** 2),
        (T(n / 2) + 2**n, 2**n),
        (T(n / 2) + log(n + 1) - log(n), 1),
        (T(0.7 * n) + T(0.2 * n) + n, n),
        (T(n / 2) / 2 + 1 / n, log(n) / n),
        (T(n / 2) + n * (2 + sin(n)), n),
        (2 * T(n / 2) + Max(n, 100), n * log(n)),
        (2 * T(n / 2) + 2 ** ceiling(log(n, 2)), n * log(n)),
        (T(floor(n / 2)) + T(ceiling(n / 2)) + n - 1, n * log(n)),
        (T(floor(n / 2)) + T(n - floor(n / 2)) + floor(n / 2), n * log(n)),
        (2 * T(n / 2 + 17) + n, n * log(n)),
        (2 * T(n / 2 + sqrt(n)) + n, n * log(n)),
        (T(n / 5) + T(7 * n / 10) + n, n),
        (T(n / 3) + T(2 * n / 3) + n, n * log(n)),
        (T(n / 3) + T(2 * n / 3) + 1, n),
        (T(3 * n / 5) + T(4 * n / 5) + n, n**2),
        (T(n / 2) + T(n / 4) + 1, n ** (log((1 + sqrt(5)) / 2) / log(2))),
        (T(sqrt(n)) + 1, log(log(n))),
        (2 * T(sqrt(n)) + 1, log(n)),
        (2 * T(floor(sqrt(n))) + log(n), log(n) * log(log(n))),
        (T(sqrt(n)) + n, n),
        (sqrt(n) * T(sqrt(n)) + n, n * log(log(n))),
        (2 * sqrt(n) * T(sqrt(n)) + n * log(n), n * log(n) * log(log(n))),
        (2 * T(n / 2) + n ** (1 + c), n ** (1 + c)),
        (2 * T(n / 2) + T(1) + n, n * log(n)),
        ((2 + c) * T(n / 2) + n, n ** (log(2 + c) / log(2))),
    ],
)
def test_divide_and_conquer(right, expected):
    assert rate(right) == expected


def test_an_exponent_without_a_formula_has_its_digits():
    assert str(rate(T(n / 2) + T(n / 3) + 1).exp) == "0.787884911025870"


def test_the_last_term_need_not_be_at_n():
    assert growth_rate(T(2 * n) - 2 * T(n) - n, T(n)) == n * log(n)
    assert growth_rate(T(2 * n) - T(n) - 4**n, T(n)) == 2**n


@pytest.mark.parametrize(
    "calls, cost, expected",
    [
        (2 * T(n / 2), n, n * log(n)),
        (2 * T(n / 2), n * log(n), n * log(n) ** 2),
        (T(n / 2), 1, log(n)),
        (4 * T(n / 2), n, n**2),
        (T(n - 1), n, n**2),
        (2 * T(n - 1), 1, 2**n),
    ],
)
def test_a_bound_on_the_cost_gives_a_bound(calls, cost, expected):
    assert rate(calls + O(cost, (n, oo))) == O(expected, (n, oo))
    assert growth_rate(T(n) - calls - O(cost, (n, oo)), T(n)) == O(expected, (n, oo))


def test_a_bound_near_zero_is_refused():
    with pytest.raises(ValueError, match=r"O\(n, \(n, oo\)\)"):
        rate(2 * T(n / 2) + O(n))


@pytest.mark.parametrize(
    "right, hypothesis",
    [
        (3 * T(n / 2) - T(n / 3) + n, "positive coefficients"),
        (n * T(n / 2) + 1, "constant coefficients"),
        (T(n - 1) + T(n / 2) + 1, "shrink"),
        (T(n - sqrt(n)) + 1, "shrink"),
        (T(log(n)) + 1, "like b\\*n"),
        (2 * T(n / 2 + n / log(n)) + 1, "within"),
        (c * T(n / 2) + n, "assume"),
        (2 * T(n / 2) - 1, "not negative"),
        (T(n - 1) + factorial(floor(sqrt(n))), "not known"),
        (T(n / 2) + factorial(n + 1) - n * factorial(n), "not known"),
        (T(floor(n / 2)) + Mod(n, 2), "oscillates"),
        (O(1, (n, oo)) - T(n - 1), "positive coefficients"),
    ],
)
def test_a_failed_hypothesis_is_named(right, hypothesis):
    with pytest.raises(NotImplementedError, match=hypothesis):
        rate(right)


@pytest.mark.parametrize(
    "right, expected",
    [
        (T(n - 1) + n, n**2),
        (T(n - 1) + 1 / n, log(n)),
        (T(n - 1) + log(n), n * log(n)),
        (T(n - 1) + n / log(n), n**2 / log(n)),
        (T(n - 1) + 1 / (n * log(n)), log(log(n))),
        (T(n - 1) + n**c, n ** (c + 1)),
        (2 * T(n - 1) + 2**n / log(n), 2**n * n / log(n)),
        (T(n - 1) + 2 ** sqrt(n), sqrt(n) * 2 ** sqrt(n)),
        # The integral of exp(log(n)**2) is that times n/(2*log(n)).
        (T(n - 1) + n ** log(n), n * n ** log(n) / log(n)),
        (T(n - 1) + T(1) + c * n, n**2),
        (T(n - 1) + T(0), n),
        (Sum(T(k), (k, 0, n - 1)), 2**n),
        (2 * Sum(T(k), (k, 1, n - 1)), 3**n),
        (Sum(T(k), (k, 0, n - 1)) + 1 - n, 2**n),
        (4 * T(n - 2), 2**n),
        (1.5 * T(n - 1) + 1, 1.5**n),
        (T(n - 1) + T(n - 2) + 1, PHI**n),
        (n * T(n - 1) + 1, factorial(n)),
        (T(n - 1) + (n - 1) * T(n - 2), (n / E) ** (n / 2) * exp(sqrt(n))),
        (n - 1 + 2 * Sum(T(k), (k, 0, n - 1)) / n, n * log(n)),
    ],
)
def test_subtract_and_conquer(right, expected):
    assert rate(right) == expected


def test_a_bound_on_the_cost_of_a_full_history():
    left = T(n) - 2 * Sum(T(k), (k, 0, n - 1)) / n
    assert growth_rate(Eq(left, O(n, (n, oo)), evaluate=False), T(n)) == O(
        n * log(n), (n, oo)
    )


@pytest.mark.parametrize(
    "right, init, expected",
    [
        (2 * T(n / 2) + 1, {T(1): 0}, n),
        # These two stay at their first value.
        (2 * T(n / 2) + 1, {T(1): -1}, 1),
        (2 * T(n - 1) - 1, [1], 1),
        (2 * T(n / 2), {T(1): 0}, 0),
        (3 * T(floor(n / 2)) + n - 1, {T(1): c}, n ** log(3, 2)),
        (2 * T(n - 1) + n / log(n), {T(3): 1}, 2**n),
        (-4 * T(n - 2), [1, 1], 2**n),
        (T(n - 1) ** 2, [2], 2**2**n),
        (T(n - 1) + T(n - 2), [0, 1, 5], None),
    ],
)
def test_given_values(right, init, expected):
    assert rate(right, init) == expected


def test_terms_that_keep_vanishing_have_no_lower_bound():
    with pytest.raises(NotImplementedError, match=r"O\(2\*\*n\)"):
        rate(4 * T(n - 2), [1, 0])


def test_rules_by_parity():
    rules = [Eq(T(2 * n), 2 * T(n) + 2 * n), Eq(T(2 * n + 1), T(n) + T(n + 1) + 2 * n)]
    assert growth_rate(rules, T(n), {T(1): 0}) == n * log(n)


def test_a_system():
    U = Function("U")
    pair = [T(n + 1) - T(n) - U(n), U(n + 1) - U(n) - 1]
    assert growth_rate(pair, [T(n), U(n)]) == {T(n): n**2, U(n): n}
