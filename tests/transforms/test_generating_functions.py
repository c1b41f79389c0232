"""Generating functions, against the classical ones and against stepping."""

import pytest
from pytest import mark, raises
from sympy import (
    Eq,
    Function,
    Integral,
    Rational,
    Sum,
    Symbol,
    exp,
    factorial,
    floor,
    hyperexpand,
    log,
    oo,
    sqrt,
    symbols,
)

from sympy_classic_rsolve import generating_function

from ..stepped import stepped

y, w = symbols("y w", cls=Function)
n, k = symbols("n k", integer=True)
z, u = symbols("z u")
CATALAN = (1 - sqrt(1 - 4 * z)) / (2 * z)


@mark.parametrize(
    "equation, init, expected",
    [
        (y(n) - y(n - 1) - y(n - 2), [0, 1], z / (1 - z - z**2)),
        (y(n) - 2 * y(n - 1), {y(3): 1}, z**3 / (1 - 2 * z)),
        (y(n) - 2 * y(n - 1), None, Symbol("C0") / (1 - 2 * z)),
        (y(n) - y(n - 1) - 1 / n, [0], -log(1 - z) / (1 - z)),
        ((n + 2) * y(n + 1) - (4 * n + 2) * y(n), [1], CATALAN),
        (y(n + 1) - Sum(y(k) * y(n - k), (k, 0, n)), [1], CATALAN),
        (
            (n + 1) * y(n + 1) - (2 * n + 1) * u * y(n) + n * y(n - 1),
            [1, u],
            1 / sqrt(1 - 2 * u * z + z**2),
        ),
    ],
)
def test_ordinary(equation, init, expected):
    assert (generating_function(equation, y(n), init, z) - expected).cancel() == 0


def test_exponential():
    def found(equation, init):
        return generating_function(equation, y(n), init, z, "exponential")

    assert found(y(n) - n * y(n - 1) - (-1) ** n, [1]) == exp(-z) / (1 - z)
    hermite = y(n + 1) - 2 * u * y(n) + 2 * n * y(n - 1)
    assert found(hermite, [1, 2 * u]).expand() == exp(2 * u * z - z**2).expand()


@mark.parametrize("kind", ["ordinary", "exponential"])
@mark.parametrize(
    "equation, init",
    [
        (y(n + 1) - 2 * y(n) - n**2, [1]),
        (y(n + 2) + y(n) - 2**n, [1, 0]),
        (y(n + 2) - 2 * y(n + 1) + y(n), [3, 1]),
    ],
)
def test_the_coefficients_are_the_terms(equation, init, kind):
    terms = stepped([equation], [y(n)], {y(i): v for i, v in enumerate(init)}, range(5))
    function = generating_function(equation, y(n), init, z, kind)
    for i in range(6):
        scale = 1 if kind == "exponential" else factorial(i)
        assert function.diff(z, i).subs(z, 0).expand() == scale * terms[y(i)]


def test_a_divergent_series_is_an_integral():
    function = generating_function(y(n) - n * y(n - 1), y(n), [1], z)
    assert function.has(Integral)
    for i in range(4):
        assert function.diff(z, i).subs(z, 0).doit() == factorial(i) ** 2


def test_a_system():
    system = [y(n + 1) - y(n) - w(n), w(n + 1) - y(n)]
    found = generating_function(system, [y(n), w(n)], {y(0): 1, w(0): 0}, z)
    assert [(found[s] * (1 - z - z**2)).cancel() for s in (y(n), w(n))] == [1, z]


def test_start_and_direction():
    doubling = y(n) - 2 * y(n - 1)
    late = generating_function(doubling, y(n), [5, 1], z, start=2)
    assert (late - 5 - z / (1 - 2 * z)).cancel() == 0
    backward = generating_function(doubling, y(n), [1], z, direction="backward")
    assert (backward * (1 - z / 2)).cancel() == 1


def test_refusals():
    assert generating_function(y(n + 1) - y(n), y(n), [1, 2], z) is None
    raises(ValueError, lambda: generating_function(y(n + 1) - z * y(n), y(n), [1], z))
    raises(
        ValueError, lambda: generating_function(y(n + 1) - y(n), y(n), [1], z, "egf")
    )
    with raises(NotImplementedError):
        generating_function(y(n + 1) - y(n) ** 2 - 1, y(n), [1], z)


@pytest.mark.parametrize(
    "equation, init, kind",
    [
        (y(n) - y(n - 1) - floor(n / 2), [0], "ordinary"),
        (
            (n + 2) * y(n) - (2 * n + 1) * y(n - 1) - 3 * (n - 1) * y(n - 2),
            [1, 1],
            "exponential",
        ),
    ],
)
def test_floors_and_bessel_functions_need_no_integrals(equation, init, kind):
    function = generating_function(equation, y(n), init, z, kind)
    assert not function.has(Integral)
    given = {y(i): value for i, value in enumerate(init)}
    for term, value in stepped([equation], [y(n)], given, range(len(init), 7)).items():
        (k,) = term.args
        scale = 1 if kind == "exponential" else factorial(k)
        assert hyperexpand(function.diff(z, k).subs(z, 0)) == scale * value


def test_conditions_and_ranges_are_not_ignored():
    k, t = symbols("k t")
    total = [y(n) - 3 * y(n + 1), Eq(Sum(y(k), (k, 0, oo)), 1)]
    assert generating_function(total, y(n), None, t).subs(t, 0) == Rational(2, 3)
    both = [y(n + 1) - 2 * y(n), Eq(y(0), 1), Eq(y(0), 2)]
    assert generating_function(both, y(n), None, t) is None
    short = generating_function(y(n + 1) - 2 * y(n), y(n), [1], t, stop=1)
    assert short.doit().cancel() == 1 + 2 * t + 4 * t**2
