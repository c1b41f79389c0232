"""Orbits that parameters turn round, and products that telescope along them."""

import pytest
from sympy import Function, Rational, Symbol, log, symbols

from sympy_classic_rsolve import rsolve, rsolve_steps

from ..stepped import same

f, G = symbols("f G", cls=Function)
x, a, b, c, C0 = symbols("x a b c C0")
EITHER_WAY = f(a * x) - (x + 1) * f(c * x) - 1


@pytest.mark.parametrize("equation", [EITHER_WAY, f(x + a) - x * f(x + c) - 1], ids=str)
@pytest.mark.parametrize("values", [{a: 2, c: 1}, {a: 1, c: 2}], ids=str)
def test_the_parameters_may_turn_the_orbit_round(equation, values):
    answer = rsolve(equation, f(x)).subs({C0: 3, **values})
    for point in (Rational(11, 2), Rational(1, 5)):
        instance = equation.subs({x: point, **values})
        assert same(instance.replace(f, lambda t: answer.subs(x, t).doit()), 0)


def test_given_values_on_an_orbit_that_may_turn_round():
    answer = rsolve(EITHER_WAY, f(x), {f(1): 1})
    assert same(answer.subs({a: 2, c: 1, x: 4}).doit(), 10)
    assert same(answer.subs({a: 1, c: 2, x: 2}).doit(), 0)


def test_a_solution_that_runs_one_way_is_declined_or_says_so():
    with pytest.raises(NotImplementedError, match="one way"):
        rsolve(f(a * a * x) - x * f(a * c * x) - f(c * c * x), f(x))
    steps = rsolve_steps(f(x) - f(x / b) - G(x), f(x), {f(1): 1})
    assert not all(c.subs(b, Rational(1, 2)) for c in steps.conditions)


@pytest.mark.parametrize(
    "equation, expected",
    [
        (f(x**2) - (1 + x) * f(x), x - 1),
        (f(x) - (1 + x) * f(x**2), 1 / (x - 1)),
        (f(x**4) - (1 + x) * (1 + x**2) * f(x), x - 1),
        (f(x**2 - 2) - (x - 1) * f(x), x + 1),
    ],
    ids=str,
)
def test_a_product_that_telescopes(equation, expected):
    assert rsolve(equation, f(x)) == Symbol("C0") * expected


def test_a_telescoping_product_with_a_given_value():
    answer = rsolve(f(x**2) - 2 * (1 + x) * f(x), f(x), {f(2): 3})
    assert answer == 3 * log(x) / log(2) * (x - 1)
