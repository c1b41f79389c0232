import pytest
from sympy import (
    Function,
    Heaviside,
    KroneckerDelta,
    Max,
    Rational,
    Sum,
    Symbol,
    binomial,
    catalan,
    floor,
    log,
    oo,
    symbols,
)

from sympy_classic_rsolve import checkrecsol

y = Function("y")
n, k = symbols("n k", integer=True)
x, K = Symbol("x"), Symbol("K", integer=True, nonnegative=True)
FRANEL = n**2 * y(n) - (7 * n**2 - 7 * n + 2) * y(n - 1) - 8 * (n - 1) ** 2 * y(n - 2)
CUBES = Sum(binomial(n, k) ** 3, (k, 0, n))
STEP = y(n + 1) - y(n)


@pytest.mark.parametrize(
    "equation, formula, init",
    [
        (FRANEL, CUBES, [1, 2]),
        (FRANEL, Sum(binomial(n, k) ** 2 * binomial(2 * k, n), (k, 0, n)), [1, 2]),
        (
            (n + 2) * y(n) - (2 * n + 1) * y(n - 1) - 3 * (n - 1) * y(n - 2),
            Sum(binomial(n, 2 * k) * catalan(k), (k, 0, floor(n / 2))),
            [1, 1],
        ),
        (
            y(n) - y(n - 2) - log(n),
            Sum(log(k) * (1 + (-1) ** (n - k)) / 2, (k, 1, n)),
            [0, 0],
        ),
        (y(n + 1) - (x + 1) * y(n), Sum(binomial(n, k) * x**k, (k, 0, n)), [1]),
    ],
)
def test_sums_are_proved(equation, formula, init):
    assert checkrecsol(equation, y(n), formula, init) == (True, 0)


@pytest.mark.parametrize(
    "formula",
    [
        CUBES + binomial(n, 40),
        CUBES + KroneckerDelta(n, 25),
        Sum(binomial(n, k) ** 3, (k, 0, 30)),
    ],
)
def test_a_late_departure_is_refuted(formula):
    assert checkrecsol(FRANEL, y(n), formula, [1, 2])[0] is False


@pytest.mark.parametrize(
    "source, formula",
    [
        (binomial(n, K), binomial(n, K + 1)),
        (Heaviside(n - K, 1), Max(n - K, 0)),
        (KroneckerDelta(n, K), Heaviside(n - K - 1, 1)),
        (Max(n + 1, K) - Max(n, K), Max(n, K) - K),
    ],
)
def test_a_whole_parameter_refutes_only_what_is_wrong(source, formula):
    assert checkrecsol(STEP - source, y(n), formula, [0])[0] is not False
    assert checkrecsol(STEP - source, y(n), formula + n, [0])[0] is False


def test_a_finite_range():
    late = n + binomial(n, 9)
    assert checkrecsol(STEP - 1, y(n), late, [0], stop=7) == (True, 0)
    assert checkrecsol(STEP - 1, y(n), late, [0], stop=8)[0] is False
    assert checkrecsol(STEP - 1, y(n), n, [0], stop=K) == (True, 0)
    assert checkrecsol(STEP - 1, y(n), n**2, [0], stop=K)[0] is False


def test_a_condition_at_infinity():
    equation, init = 2 * y(n + 2) - 5 * y(n + 1) + 2 * y(n), {y(0): 1, y(oo): 0}
    assert checkrecsol(equation, y(n), Rational(1, 2) ** n, init) == (True, 0)
    assert checkrecsol(equation, y(n), 2**n, init)[0] is False
