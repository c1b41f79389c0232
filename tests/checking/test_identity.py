"""The identity that the check tries first: it never errs, and seldom gives up."""

from functools import partial

import pytest
from hypothesis import given
from hypothesis import strategies as st
from sympy import (
    Abs,
    Function,
    Heaviside,
    I,
    IndexedBase,
    KroneckerDelta,
    Lambda,
    Max,
    Mod,
    Product,
    Rational,
    S,
    Sum,
    acos,
    binomial,
    catalan,
    cos,
    exp,
    factorial,
    ff,
    fibonacci,
    floor,
    gamma,
    harmonic,
    legendre,
    log,
    pi,
    polygamma,
    rf,
    sin,
    sqrt,
    subfactorial,
    symbols,
    tan,
)

from sympy_classic_rsolve import FiniteSum, RootTrace
from sympy_classic_rsolve.checking.check import verify
from sympy_classic_rsolve.checking.identity import decide

y, z, P = symbols("y z P", cls=Function)
n, k, j = symbols("n k j", integer=True)
a, b, x = symbols("a b x")
A, half = IndexedBase("A"), S.Half


def is_zero_from(expr, start=0):
    return decide([y(n) - expr], {y(n): S.Zero}, start)


IDENTITIES = [
    (1 + sqrt(2)) ** (n + 2) - 2 * (1 + sqrt(2)) ** (n + 1) - (1 + sqrt(2)) ** n,
    (a * b) ** n - a**n * b**n,
    (1 - a) ** n - (-1) ** n * (a - 1) ** n,
    4 ** (n * (n + 1) / 2) - 2 ** (n**2) * 2**n,
    sin(n * a + b) - sin(n * a) * cos(b) - cos(n * a) * sin(b),
    (1 + I) ** 4 * exp(I * pi * n) + 4 * (-1) ** n,
    cos((n + 1) * acos(a)) + cos((n - 1) * acos(a)) - 2 * a * cos(n * acos(a)),
    cos(pi * (n + 1) / 6) + cos(pi * (n - 1) / 6) - sqrt(3) * cos(pi * n / 6),
    binomial(2 * n, n) - 4**n * gamma(n + half) / (sqrt(pi) * factorial(n)),
    binomial(-half, n) * (-4) ** n - (n + 1) * catalan(n),
    binomial(-3, n) - (-1) ** n * (n + 1) * (n + 2) / 2,
    (n + 1) * binomial(4, n + 1) - (4 - n) * binomial(4, n),
    rf(a, n) - (-1) ** n * ff(-a, n),
    log(6 * n + 6) - log(2) - log(3) - log(n + 1),
    harmonic(2 * n + 2) - harmonic(2 * n) - 1 / (2 * n + 1) - 1 / (2 * n + 2),
    subfactorial(n + 1) - (n + 1) * subfactorial(n) + (-1) ** n,
    floor(n / 3) + floor((n + 1) / 3) + floor((n + 2) / 3) - n,
    Max(n - 5, 0) - (Abs(n - 5) + n - 5) / 2,
    Sum(k / (k + 1), (k, 0, n))
    + Sum(1 / (j + 1), (j, 1, n + 1))
    - Sum(1, (k, 1, n))
    - 1 / (n + 2),
    Product(P(k), (k, 1, n + 1)) - P(n + 1) * Product(P(j), (j, 1, n)),
    RootTrace(x**3 - a * x - 1, Lambda(x, x**n * (x**3 - a * x - 1 + n)), x)
    - n * RootTrace(x**3 - a * x - 1, Lambda(x, x**n), x),
]


@pytest.mark.parametrize("expr", IDENTITIES, ids=str)
def test_identities(expr):
    assert is_zero_from(expr) is True
    assert is_zero_from(expr + Rational(1, 10**60)) is not True


@pytest.mark.parametrize(
    "expr",
    [
        # Only on part of the complex plane.
        (a * b) ** (n / 2) - a ** (n / 2) * b ** (n / 2),
        sqrt(a**2) ** n - a**n,
        log(a**n) - n * log(a),
        (a**n) ** half - a ** (n / 2),
        ((-1) ** n) ** half - I**n,
        sqrt(n**2 - 20 * n + 100) - n + 10,
        # Not at one index, or with no value there.
        KroneckerDelta(n, 7),
        Heaviside(3 - n),
        (n**2 - 25) / (n - 5) - n - 5,
        gamma(n - 2) - (n - 3) * gamma(n - 3),
        tan(pi * n / 2) * cos(pi * n / 2) - sin(pi * n / 2),
        Sum(1 / (k - 3), (k, 0, n + 1)) - Sum(1 / (k - 3), (k, 0, n)) - 1 / (n - 2),
        FiniteSum(k, (k, 5, n + 1)) - FiniteSum(k, (k, 5, n)) - n - 1,
        # A sum does not commute with a product or a power.
        Sum(k, (k, 0, n)) * Sum(2**k, (k, 0, n))
        - Sum(1, (k, 0, n)) * Sum(k * 2**k, (k, 0, n)),
        Sum(k, (k, 0, n)) ** 2 - Sum(k**2, (k, 0, n)) * Sum(1, (k, 0, n)),
        Sum((j - k) ** 2, (j, 0, n), (k, 0, n)),
        Sum(2 ** Sum(j * k, (j, 0, n)) - 2 ** Sum(j * j, (j, 0, n)), (k, 0, n)),
        # Not whole, or not real.
        Sum(sin(pi * x), (x, half, n + half)),
        log(factorial(n + I + 1)) - log(factorial(n + I)) - log(n + I + 1),
        A[n + 1] - A[n],
        # No value at all.
        (2 / (n + 1) + 2 * n / (n + 1) - 2) / (1 / (n + 1) + n / (n + 1) - 1) - 2,
        (n + 6) * Product(1 / j, (j, 0, n + 6)) - Product(1 / j, (j, 0, n + 5)),
        polygamma(0, n) * (n + 1) - n * polygamma(0, n) - polygamma(0, n),
        (2**n - 2 * 2 ** (n - 1) + a * (n + 1) - a * n - a)
        / (sin(a) ** 2 + cos(a) ** 2 - 1),
    ],
    ids=str,
)
def test_what_is_nearly_an_identity_is_not_proved(expr):
    assert is_zero_from(expr) is not True


@pytest.mark.parametrize(
    "expr",
    [
        sqrt(3 + 2 * sqrt(2)) * n - (1 + sqrt(2)) * n,
        gamma(Rational(1, 3)) * gamma(Rational(2, 3)) * sqrt(3) - 2 * pi,
        (a**2 - 1) ** n - (a - 1) ** n * (a + 1) ** n,
        Sum(k, (k, 0, n)) - n * (n + 1) / 2,
        sqrt(1 / (n + 1) + n / (n + 1) - 1) * sqrt(2 / (n + 1) + 2 * n / (n + 1) - 2),
        fibonacci(2 * n) - fibonacci(n) * (2 * fibonacci(n + 1) - fibonacci(n)),
    ],
    ids=str,
)
def test_an_identity_that_the_ring_does_not_know_is_not_refuted(expr):
    assert is_zero_from(expr) is not False


def test_the_indices_of_two_sums_are_kept_apart():
    solution = {y(n): Sum(j, (j, 0, n)), z(n): Sum(j**2, (j, 0, n))}
    equation = Sum(k * y(n) - z(n), (k, 0, n))
    assert decide([y(n) - solution[y(n)], equation], solution, 0) is not True
    m = symbols("m", integer=True)
    captured = y(k) - Sum(P(k, k), (k, 0, m))
    assert decide([captured], {y(n): Sum(P(k, n), (k, 0, m))}, 0) is not True


@pytest.mark.parametrize(
    "expr",
    [
        KroneckerDelta(n, 10**20),
        (2**9689 - 1) ** n - 1,
        (n + 10**300) ** 900 - 1,
        acos((a + b + x + n) ** 22),
        harmonic(n + 10**6),
    ],
)
def test_it_gives_up_on_what_is_large(expr):
    assert decide([y(n + 1) - y(n)], {y(n): expr}, 0, {y(0): a}) is not True


def test_a_formula_that_agrees_for_long_is_refuted():
    late = Product(n - k, (k, 0, 70)).doit()
    assert decide([y(n + 1) - y(n)], {y(n): 1 + late * 2**n}, 0) is False


PARTS = [
    *(
        n**2,
        1 / (n + 2),
        a**n,
        (1 - sqrt(3)) ** n,
        2 ** (n / 2),
        cos(n),
        sin(pi * n / 5),
    ),
    *(factorial(n), binomial(3 * n, n), rf(a, n), harmonic(n), legendre(n, a), P(n)),
    *(Mod(n, 3), Max(n, 4), log(n + 1)),
]
sequences = st.lists(st.sampled_from(PARTS), min_size=3, max_size=3).map(
    lambda parts: parts[0] * parts[1] + parts[2]
)


@given(sequences, st.sampled_from(PARTS), st.integers(1, 3))
def test_an_equation_built_from_a_formula(formula, error, order):
    rhs = formula.subs(n, n + order) - (n + b) * formula
    equation = y(n + order) - (n + b) * y(n) - rhs
    assert decide([equation], {y(n): formula}, 0, is_quick=False) is True
    assert verify([equation], {y(n): formula + error}, 0) is None


@pytest.mark.parametrize(
    "error", [floor(n / 50), Heaviside(n - 300), Max(a - 9, 0) * n]
)
def test_systems_and_nonlinear_equations_are_followed_past_thresholds(error):
    verified = partial(verify, start=0, is_trusted=False)
    system = [y(n + 1) - z(n), z(n + 1) - y(n)]
    assert verified(system, {y(n): (-1) ** n, z(n): -((-1) ** n)}).is_proof
    assert verified(system, {y(n): 1 + error, z(n): 1 + error}) is None
    assert verified([y(n + 1) * y(n) - 1], {y(n): 1 + error}) is None
    history = y(n) - Sum(y(k), (k, 0, n - 1)) - 1
    assert verified([history], {y(n): 2**n}) is not None
    assert verified([history], {y(n): 2**n + error}) is None
