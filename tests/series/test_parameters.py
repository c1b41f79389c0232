"""Series whose exponents hold parameters."""

import pytest
from sympy import Function, Rational, S, Symbol, log, oo, symbols

from sympy_classic_rsolve import dsolve_series

f = Function("f")
x = Symbol("x", positive=True)
a, b, c, C1, C2 = symbols("a b c C1 C2")
M, K = symbols("M K", integer=True)
BESSEL = x**2 * f(x).diff(x, 2) + x * f(x).diff(x) + x**2 * f(x)


def lowest_power(equation, series):
    residual = equation.subs(f(x), series).doit().expand().subs(log(x), 7)
    return min(term.as_coeff_exponent(x)[1] for term in residual.as_ordered_terms())


@pytest.mark.parametrize("order", [-2, 0, 1, 2, 3, 5])
def test_bessel_of_an_integer_order_that_is_a_symbol(order):
    equation = BESSEL - M**2 * f(x)
    series = dsolve_series(equation, f(x)).as_expr(6).subs(M, order)
    assert series.has(log) == (abs(order) < 3) and series.has(C1) and series.has(C2)
    assert lowest_power(equation.subs(M, order), series) >= 6 - abs(order)


def test_a_right_side_that_may_meet_an_exponent():
    equation = BESSEL - 4 * f(x) - x ** (M - K)
    series = dsolve_series(equation, f(x)).as_expr(4).subs({M: 3, K: 1})
    assert series.has(log) and not series.has(S.ComplexInfinity, S.NaN)
    assert lowest_power(equation.subs({M: 3, K: 1}), series.subs(C1, 0)) >= 6


def test_no_general_term_is_given_where_a_logarithm_may_come_in():
    with pytest.raises(NotImplementedError, match="logarithm"):
        dsolve_series(BESSEL - M**2 * f(x), f(x)).as_sum()
    assert dsolve_series(BESSEL - (M + S.Half) ** 2 * f(x), f(x)).as_sum().has(C2)


def test_hargreave_example_4_descending_stays_in_factors():
    equation = c * x**2 * f(x).diff(x, 2) + (1 + b * x) * f(x).diff(x) + a * f(x)
    series = dsolve_series(equation, f(x), oo).as_expr(8)
    assert len(str(series)) < 6000
    values = {a: Rational(-1, 6), b: Rational(7, 6), c: 1}
    residual = equation.subs(values).subs(f(x), series.subs(values)).doit().expand()
    assert max(t.as_coeff_exponent(x)[1] for t in residual.args) == Rational(1, 3) - 8
