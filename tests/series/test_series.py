"""Series solutions, judged by putting them back into their equations."""

import pytest
from hypothesis import given
from hypothesis import strategies as st
from pytest import mark, raises
from sympy import (
    Abs,
    Add,
    CRootOf,
    Dummy,
    Eq,
    Function,
    I,
    Matrix,
    Mul,
    Poly,
    Rational,
    S,
    Sum,
    Symbol,
    cos,
    exp,
    expand,
    factorial,
    harmonic,
    latex,
    log,
    oo,
    rem,
    rf,
    sin,
    sqrt,
    symbols,
)

from sympy_classic_rsolve import dsolve_series, rsolve

x, t = Symbol("x"), Symbol("t", positive=True)
f = Function("f")(x)
f1, f2, f3 = (f.diff(x, j) for j in (1, 2, 3))
a, b, c, p, q, r, nu = symbols("a b c p q r nu")
C = C1, C2, C3, C4 = symbols("C1:5")
HALF = S.Half
NUMBERS = {a: Rational(2, 7), b: 3, c: 5, p: -2, q: 4, r: 9, nu: Rational(1, 3)}


def local(expr, x0=0):
    return expr.subs(x, 1 / t if x0 is oo else x0 + t)


def monomials(expr):
    """Map each power of ``t``, with its logarithms and waves, to its coefficient."""
    found = {}
    for term in Add.make_args(expand(expr)):
        size, rest = term.as_independent(t, as_Add=False)
        found[rest] = found.get(rest, 0) + size
    return {key: size for key, size in found.items() if expand(size) != 0}


def order(expr):
    """Return the lowest power of ``t``."""
    keys = ([part.as_base_exp() for part in Mul.make_args(k)] for k in monomials(expr))
    powers = (sum(e for base, e in key if base == t) for key in keys)
    return min(powers, default=oo)


def check(equation, x0=0, terms=6, count=None, values=None, lowest=0):
    """
    Check each series, and that they are independent.

    ``lowest`` is the least power by which the operator moves a power of ``t``.
    """
    series = dsolve_series(equation, f, x0)
    total, equation = (e.subs(values or {}) for e in (series.as_expr(terms), equation))
    constants = [constant for constant in C if total.has(constant)]
    degree = max(d.derivative_count for d in equation.atoms(type(f1)))
    assert len(constants) == (degree if count is None else count)
    assert series.is_complete == (count is None)
    source = equation.subs(f, 0).doit()
    basis = [total.diff(constant) for constant in constants]
    forced = total.subs(dict.fromkeys(constants, 0))
    assert (forced == 0) == (source == 0)
    for solution, own in [*((s, equation - source) for s in basis), (forced, equation)]:
        residual = local(own.subs(f, solution).doit(), x0)
        assert order(residual) >= order(local(solution, x0)) + terms + lowest
    rows = [monomials(local(solution, x0)) for solution in basis]
    keys = list({key for row in rows for key in row})
    assert Matrix([[row.get(key, 0) for key in keys] for row in rows]).rank() == len(
        rows
    )
    return series


def bessel(nu):
    return x**2 * f2 + x * f1 + (x**2 - nu**2) * f


def test_hargreave_example_1():
    equation = (1 + b * x + c * x**2) * f2 + (p + q * x) * f1 + a * f - x
    series = check(equation, terms=4, values=NUMBERS, lowest=-2)
    A, (m,) = series.coefficient.func, series.coefficient.args
    law = (
        m * (m - 1) * A(m)
        + (b * (m - 1) * (m - 2) + p * (m - 1)) * A(m - 1)
        + (c * (m - 2) * (m - 3) + q * (m - 2) + a) * A(m - 2)
    )
    assert series.exponents == (0, 1)
    assert expand(series.laws[0] - law) == 0


EXAMPLE_2 = (
    (x**2 + q * x**4) * f2
    + (x + p * x**2 + 5 * q * x**3) * f1
    + (p * x - nu**2 + (4 * q + r) * x**2) * f
)


def test_hargreave_example_2():
    series = check(EXAMPLE_2 - x, terms=4, values=NUMBERS)
    A, (m,) = series.coefficient.func, series.coefficient.args
    law = (
        ((nu + m) ** 2 - nu**2) * A(m)
        + p * (nu + m) * A(m - 1)
        + (q * (nu + m) ** 2 + r) * A(m - 2)
    )
    assert expand(dict(zip(series.exponents, series.laws))[nu] - law) == 0
    assert series.radius.subs(q, 4) == HALF


def test_hargreave_example_2_descending():
    series = check(EXAMPLE_2.subs(NUMBERS) - x, oo, terms=4, lowest=-2)
    assert set(series.exponents) == {2 + 3 * I / 2, 2 - 3 * I / 2}
    assert series.radius == 2


def test_hargreave_example_2_as_bessel():
    series = check(bessel(nu), values=NUMBERS)
    printed = 1 - x**2 / (4 * (1 + nu)) + x**4 / (4 * 8 * (1 + nu) * (2 + nu))
    assert (series.as_expr(5).diff(C2) / x**nu - printed).cancel() == 0
    assert series.radius is oo


def test_hargreave_example_3():
    equation = x**3 * f3 + 3 * x**2 * f2 + x * f1 + q * x**nu * f
    total = check(equation - x, terms=3, values={q: 2, nu: 1}).as_expr(3)
    check(equation, terms=3, values={q: 2, nu: 5}, lowest=12)
    first, second = q * x**nu / nu**3, q**2 * x ** (2 * nu) / (nu**3 * (2 * nu) ** 3)
    logarithmic = (1 - first + second) * log(x) + 3 * (
        first / nu - (1 / nu + 1 / (2 * nu)) * second
    )
    assert expand(total.diff(C2) - logarithmic) == 0


EXAMPLE_4 = c * x**2 * f2 + (1 + b * x) * f1 + a * f


def test_hargreave_example_4():
    series = check(EXAMPLE_4, count=1, values=NUMBERS, lowest=-1)
    printed = (
        1
        - a * x
        + a * (b + a) * x**2 / 2
        - a * (b + a) * (2 * c + 2 * b + a) * x**3 / 6
    )
    assert expand(series.as_expr(4) - C1 * printed) == 0
    assert series.radius == 0


def test_hargreave_example_4_ends():
    series = check(EXAMPLE_4.subs({a: -4, b: 1, c: 1}), count=1, lowest=-1)
    assert (series.as_expr(9), series.radius) == (C1 * (1 + 4 * x + 6 * x**2), oo)
    assert dsolve_series(EXAMPLE_4.subs({a: -4, b: 1, c: 1}) - x**60, f).radius == 0


@mark.parametrize("numbers", [(-1, 2, 6), (-4, 1, 1), (2, -2, 1)])
def test_hargreave_example_4_descending(numbers):
    assert check(EXAMPLE_4.subs(dict(zip((a, b, c), numbers))) - 1, oo).radius is oo


def test_hargreave_article_19():
    check(
        (a + b * x + c * x**2) * f1 + (p + q * x) * f,
        terms=4,
        values=NUMBERS,
        lowest=-1,
    )


def test_imaginary_exponents():
    assert dsolve_series(x**2 * f2 + x * f1 + 4 * f, f).as_expr() == (
        C1 * cos(2 * log(x)) + C2 * sin(2 * log(x))
    )
    assert not check(x**2 * f2 + 3 * x * f1 + (2 + x) * f).as_expr().has(I)


def test_logarithms():
    assert check(bessel(0)).as_expr().has(log(x))
    assert check(bessel(2)).as_expr().has(log(x))
    assert not check(bessel(HALF)).as_expr().has(log)
    assert check(x**3 * f3 + x * f).as_expr().has(log(x) ** 2)


def test_exponents_with_no_radicals():
    series = dsolve_series(x**3 * f3 + 3 * x**2 * f2 + 2 * x * f1 + (1 + x) * f, f)
    assert series.exponents == tuple(CRootOf(x**3 + x + 1, i) for i in range(3))
    s = Dummy()
    for constant, root in zip(C, series.exponents):
        solution = series.as_expr(2).diff(constant).xreplace({root: s})
        one, next_ = Poly(expand(solution / x**s), x).all_coeffs()[::-1]
        assert one == 1
        assert rem(((s + 1) ** 3 + s + 2) * next_ + 1, s**3 + s + 1, s) == 0


def test_other_points():
    legendre = (1 - x**2) * f2 - 2 * x * f1 + 6 * f
    assert check(legendre, lowest=-2).radius == 1
    assert check(legendre, 1, lowest=-1).radius == 2
    assert check(legendre, 4, lowest=-2).radius == 3
    assert check(legendre, oo).radius == 1
    check((1 + x**2) * f2 + f, I, terms=4, lowest=-1)


def test_symbolic_and_fractional_exponents():
    check(f2 - a * x**nu * f, terms=3, values={a: 3, nu: 2}, lowest=7)
    check(f2 - sqrt(x) * f, lowest=-2)


@mark.parametrize("rhs", [x, x * log(x) ** 2, sqrt(x) + x**3, 1 / x + 1])
def test_right_sides(rhs):
    check(bessel(1) - rhs)


def test_resonance():
    total = dsolve_series(Eq(x * f1 - f, x * log(x)), f).as_expr()
    assert total == C1 * x + x * log(x) ** 2 / 2


def taylor(function, terms):
    return function.series(x, 0, terms).removeO()


def test_analytic_coefficients():
    assert dsolve_series(f1 - cos(x) * f, f).as_expr(7) == C1 * taylor(exp(sin(x)), 7)
    series = dsolve_series(sin(x) ** 2 * f2 - 2 * f, f)
    assert series.as_expr(6).diff(C1) == taylor(cos(x) / sin(x), 5)
    assert series.laws == ()


def test_coefficients_that_vanish_to_high_order():
    series = dsolve_series(sin(x) ** 8 * f1 - sin(x) ** 7 * cos(x) * f, f)
    assert series.as_expr(5) == C1 * taylor(sin(x), 6)
    rhs = sin(x) - x + x**3 / 6 - x**5 / 120
    assert dsolve_series(f1 - rhs, f).as_expr(3) == (
        C1 - x**8 / factorial(8) + x**10 / factorial(10)
    )


def test_each_forced_series_has_all_its_terms():
    total = dsolve_series(f1 - exp(x) * (1 + x ** Rational(7, 2)), f).as_expr(4)
    expected = taylor(exp(x), 4) * (1 + x ** Rational(7, 2))
    assert expand(total.diff(x) - expected) == 0


def test_a_series_on_the_right():
    k = Symbol("k", integer=True)
    geometric = Sum(x**k, (k, 0, oo))
    series = dsolve_series(f1 - geometric, f)
    assert series.as_expr(5) == C1 - taylor(log(1 - x), 6)
    assert series.radius is None
    with raises(NotImplementedError, match="rising powers"):
        dsolve_series(f1 - geometric, f, HALF)


@mark.parametrize(
    "equation, radius",
    [
        (f2 - x * f, oo),
        (f2 + sin(x) * f, oo),
        ((x - 1) * f1 - (x - 1) * f, oo),
        ((4 + x**2) * f2 + f, 2),
        (f1 - f - 1 / (3 - x), 3),
        (f1 - exp(x) / (3 - x), 3),
        (f1 - 2 ** (1 / (1 - x)), None),
        (f1 - sqrt(1 + x) * f, None),
        (cos(x) * f2 + f, None),
        (x**2 * f1 - f + x, 0),
    ],
)
def test_radius(equation, radius):
    assert dsolve_series(equation, f).radius == radius


def test_an_irregular_point():
    euler = check(x**2 * f1 - f + x, count=0)
    assert euler.as_expr(5) == sum(factorial(k) * x ** (k + 1) for k in range(5))


def test_the_laws_are_recurrences_for_rsolve():
    series = dsolve_series(x * f2 + f1 - f, f)
    (law,), unknown = series.laws, series.coefficient
    (m,) = unknown.args
    assert rsolve(law, unknown, {unknown.func(0): 1}) == 1 / factorial(m) ** 2


def partial_sums(total, count):
    def cut(series):
        k, first, last = series.limits[-1]
        terms = (series.function.subs(k, i).doit() for i in range(first, count))
        return Add(*terms)

    return total.xreplace(
        {s: cut(s) for s in total.atoms(Sum) if s.limits[-1][2] is oo}
    )


@mark.parametrize(
    "equation",
    [
        bessel(0),
        bessel(1),
        bessel(HALF),
        f2 - x * f,
        f1 - f - x**7,
        x * f2 - 9 * f1 + f,
    ],
)
def test_whole_series(equation):
    series = dsolve_series(equation, f)
    gap = local(partial_sums(series.as_sum(), 15) - series.as_expr(15))
    assert order(gap) >= 14 + min(series.exponents)


def test_general_terms():
    k = Symbol("k", integer=True)
    sums = dsolve_series(x * f2 + f1 - f, f).as_sum().atoms(Sum)
    (total,) = (total for total in sums if total.has(harmonic))
    term = total.function.xreplace({total.variables[0]: k})
    assert term == -2 * harmonic(k) * x**k / factorial(k) ** 2


def test_gauss():
    series = dsolve_series(x * (1 - x) * f2 + (c - (a + b + 1) * x) * f1 - a * b * f, f)
    expected = 1 + a * b * x / c + a * (a + 1) * b * (b + 1) * x**2 / (2 * c * (c + 1))
    assert expand(partial_sums(series.as_sum(), 3).diff(C1) - expected) == 0
    assert series.radius == 1
    last = series.as_expr(41).diff(C1).coeff(x, 40)
    assert last.subs(NUMBERS) == (rf(a, 40) * rf(b, 40) / rf(c, 40)).subs(
        NUMBERS
    ) / factorial(40)


def test_printing():
    assert str(dsolve_series(x**3 * f1 - f, f)).startswith("no series")
    assert str(dsolve_series(f2 + f, f)) == (
        "f(x) = C1*(1 - x**2/2 + x**4/24) + C2*(x - x**3/6 + x**5/120) + ..."
    )
    shifted = dsolve_series((x - 2) * f1 - 3 * f, f, 1)
    assert str(shifted) == "f(x) = C1*(1 - 3*(x - 1) + 3*(x - 1)**2 - (x - 1)**3) + ..."
    assert latex(shifted).startswith(
        r"f{\left(x \right)} = C_{1} \left(1 - 3 \left(x - 1"
    )
    assert latex(shifted) in shifted._repr_latex_()


def test_floats_and_names_in_use():
    assert dsolve_series(f1 - 0.5 * f, f).as_expr(2) == C1 * (0.5 * x + 1.0)
    assert dsolve_series(f1 - C1 * f, f).as_expr(2) == C2 * (1 + C1 * x)


def test_refusals():
    raises(ValueError, lambda: dsolve_series(f1 - f**2, f))
    raises(ValueError, lambda: dsolve_series(f1 - f, f, x))
    raises(ValueError, lambda: dsolve_series(f1 - f, f).as_expr(0))
    raises(ValueError, lambda: dsolve_series(f1 - f, f).as_expr(10**9))
    raises(NotImplementedError, lambda: dsolve_series(f1 - exp(1 / x), f))
    raises(NotImplementedError, lambda: dsolve_series(f1 - 1 / log(x), f))
    raises(NotImplementedError, lambda: dsolve_series(f1 - log(x) * f, f))
    raises(NotImplementedError, lambda: dsolve_series(f1 - cos(x) * f, f).as_sum())


def in_theta(coefficients):
    """Apply a polynomial in ``x*d/dx`` to ``f``."""
    total = S.Zero
    for coefficient in coefficients:
        total = expand(x * total.diff(x)) + coefficient * f
    return total


@given(
    st.lists(st.sampled_from([-1, 0, 0, HALF, 1, 2, 3 * HALF]), min_size=1, max_size=3),
    st.lists(st.lists(st.integers(-2, 2), max_size=2), max_size=2),
    st.sampled_from([0, 0, 1, x, sqrt(x) * log(x)]),
)
def test_chosen_exponents(exponents, later, rhs):
    indicial = Poly(Mul(*(t - e for e in exponents)), t).all_coeffs()
    equation = in_theta(indicial) - rhs
    equation += sum(x**k * in_theta(row) for k, row in enumerate(later, 1))
    assert set(check(equation, terms=5).exponents) == set(exponents)


def test_a_coefficient_with_cases_is_refused():
    with pytest.raises(ValueError, match="analytic"):
        dsolve_series(f.diff(x, 2) + Abs(x) * f, f)
