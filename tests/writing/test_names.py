"""SymPy's named sequences, each compared with stepping."""

import pytest
from sympy import (
    Derivative,
    Sum,
    andre,
    bell,
    bernoulli,
    binomial,
    chebyshevt,
    chebyshevu,
    cos,
    cosh,
    euler,
    exp,
    factorial2,
    pi,
    sin,
    sqrt,
    tan,
)

from sympy_classic_rsolve import NthDerivative, rsolve
from sympy_classic_rsolve.methods import choice
from sympy_classic_rsolve.writing.names import with_names

from ..methods.checks import a, first, general, k, n, solved, x, y


@pytest.mark.parametrize(
    "function, name",
    [
        (exp(exp(x) - 1), bell),
        (3 * exp(a * exp(2 * x) - a + 2 * x), bell),
        (exp(exp(-x) - 1), bell),
        (x / (exp(x) - 1), bernoulli),
        (x * exp(a * x) / (exp(3 * x) - 1), bernoulli),
        (1 / cosh(x), euler),
        (exp(a * x) / (1 + exp(x)), euler),
        (tan(x) + 1 / cos(x), andre),
        ((cos(x / 2) + sin(x / 2)) / (cos(x / 2) - sin(x / 2)), andre),
        (1 / (1 - sin(2 * x)), andre),
    ],
    ids=str,
)
def test_generating_functions_with_a_name(function, name):
    derivative = NthDerivative(Derivative(function, (x, n)), x, 0)
    named = with_names(derivative, n, 0)
    assert named.has(name) and not named.has(NthDerivative)
    for i in range(5):
        assert (named.subs(n, i) - derivative.subs(n, i).doit()).expand() == 0


@pytest.mark.parametrize(
    "function", [exp(exp(x) - 1) + x**20, exp(exp(x) - 1 + x / 2), 1 / (2 - exp(x))]
)
def test_first_terms_do_not_make_a_name(function):
    derivative = NthDerivative(Derivative(function, (x, n)), x, 0)
    assert with_names(derivative, n, 0) == derivative


def test_names_for_equations_with_a_history():
    earlier = Sum(binomial(n, k) * y(k), (k, 0, n))
    assert rsolve(y(n + 1) - earlier, y(n), [1]) == bell(n)
    assert rsolve(y(n + 1) - earlier, y(n), [1], hint="history").subs(n, 100) == bell(
        100
    )
    answer = rsolve(Sum(binomial(n + 1, k) * y(k), (k, 0, n)), y(n), [1])
    assert answer == (-1) ** n * bernoulli(n)


@pytest.mark.parametrize(
    "values, expected",
    [
        ((1, a), chebyshevt(n, a)),
        ((1, 2 * a), chebyshevu(n, a)),
        ((0, 3), 3 * chebyshevu(n - 1, a)),
        ((a, 2 * a**2 - 1), chebyshevt(n + 1, a)),
    ],
    ids=str,
)
def test_chebyshev(values, expected):
    equation = y(n + 1) - 2 * a * y(n) + y(n - 1)
    assert solved(equation, first(*values), "default") == expected


def test_radicals_stay_where_they_are_the_custom():
    assert not general(y(n + 1) - 2 * a * y(n) + y(n - 1), "default").has(chebyshevt)
    assert solved(y(n) - y(n - 1) - y(n - 2), first(0, 1), "default").has(sqrt(5))


@pytest.mark.parametrize(
    "equation, values",
    [
        (y(n) - n * y(n - 2), first(1, 1)),
        (y(n) - 3 * (n + 2) * y(n - 2), first(1, 2)),
        (n * y(n) - (n - 1) * y(n - 2), first(pi / 2, 1)),
        (y(n) - (n - 1) * y(n - 2), first(1, 0)),
        (y(n + 2) - y(n + 1) - n * (n + 1) * y(n), first(1, 1, start=1)),
    ],
    ids=str,
)
def test_double_factorials(equation, values):
    assert solved(equation, values, "default").has(factorial2)


def test_a_name_with_other_values_is_reported_and_dropped(monkeypatch):
    monkeypatch.setattr(choice, "with_names", lambda *_: chebyshevu(n, a))
    with pytest.warns(RuntimeWarning, match="a shorter form"):
        answer = solved(y(n + 2) - 2 * a * y(n + 1) + y(n), first(1, a), "default")
    assert not answer.has(chebyshevu)
