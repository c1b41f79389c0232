import random

import pytest
from sympy import (
    Abs,
    Add,
    Function,
    Heaviside,
    I,
    IndexedBase,
    Min,
    Mod,
    Product,
    Rational,
    S,
    Sum,
    Symbol,
    bell,
    besselj,
    binomial,
    catalan,
    ceiling,
    chebyshevt,
    cos,
    expand,
    factorial,
    factorial2,
    fibonacci,
    floor,
    gamma,
    harmonic,
    hermite,
    jacobi,
    legendre,
    lucas,
    oo,
    pi,
    rf,
    sqrt,
    subfactorial,
    symbols,
)

from sympy_classic_rsolve import find_recurrence, first_terms, nth_term, zeilberger_sum

y = Function("y")
n, k, j, m = symbols("n k j m", integer=True)
x, a, b, c = symbols("x a b c")
POINT = {x: Rational(3, 7), a: Rational(5, 11), b: Rational(17, 13), c: Rational(2, 19)}
B, F = binomial, factorial


def over(summand, lower=0, upper=n):
    return Sum(summand, (k, lower, upper))


def added_up(expr):
    """Evaluate each sum term by term; an infinite one ends before 30."""
    if isinstance(expr, Sum):
        *inner, (index, lower, upper) = expr.limits
        body = Sum(expr.function, *inner) if inner else expr.function
        indices = range(ceiling(max(lower, -30)), floor(min(upper, 30)) + 1)
        return Add(*(added_up(body.subs(index, i)) for i in indices))
    return expr.func(*map(added_up, expr.args)) if expr.has(Sum) else expr.doit()


def vanishes(value):
    return value == 0 or abs(value.evalf(40, chop=True)) < 1e-20


def checked_order(formula, count=6):
    """Compare the recurrence with the formula's values, and return its order."""
    equation, init = find_recurrence(formula, y(n))
    order = max(term.args[0] - n for term in equation.atoms(y))
    first, stop = min(t.args[0] for t in init), max(t.args[0] for t in init) + count
    true = {
        y(i): added_up(formula.subs(POINT).subs(n, i))
        for i in range(first, stop + order)
    }
    assert all(vanishes(true[term] - value.subs(POINT)) for term, value in init.items())
    for i in range(first, stop):
        at_index = equation.subs(POINT).subs(n, i)
        assert vanishes(at_index.xreplace(true))
        assert at_index.has(y(i + order)) or y(i + order) in init
    return order


def test_franel_numbers():
    equation, init = find_recurrence(over(B(n, k) ** 3), y(n))
    known = (
        (n + 2) ** 2 * y(n + 2)
        - (7 * n**2 + 21 * n + 16) * y(n + 1)
        - 8 * (n + 1) ** 2 * y(n)
    )
    assert expand(equation - known) == 0
    assert init == {y(0): 1, y(1): 2}
    assert nth_term(equation, y(n), init, 9) == 5280932


@pytest.mark.parametrize(
    "formula, order",
    [
        (over(B(n, k) ** 2 * B(n + k, k) ** 2), 2),
        (over(B(n, k) ** 2 * x**k), 2),
        (over(B(n, k) * I**k), 1),
        (over(B(n, k), 0, floor(n / 2)), 3),
        (over(B(n, k), ceiling(n / 2), n), 3),
        (over(B(n, k), 0, Min(n, 5)), 1),
        (over(B(n, 2 * k) * catalan(k), 0, n / 2), 2),
        (over((-1) ** k * B(2 * n, n + k) ** 3, -n, n), 1),
        (over(B(n, k) ** 2, -oo, oo), 1),
        (over(1 / (2 * n - k), 0, 2 * n - 1), 1),
        (over(B(2 * n - k, k) * F(n - k) * (-1) ** k * 2 * n / (2 * n - k)), 3),
        (over(catalan(k)), 2),
        (over(1 / B(n, k)), 1),
        (over(B(-n, k)), 2),
        (over(B(n / 2, k)), 4),
        (over(B(n, k) / (k**2 + 1)), 3),
        (over(B(n, floor(k / 2))), 1),
        (over((B(n, k) - B(n, k - 1)) ** 2), 1),
        (over(B(n, k) * fibonacci(k)), 2),
        (over(B(n, k) * fibonacci(n + k)), 2),
        (over(B(n, k) ** 2 * harmonic(k)), 2),
        (over(B(n, k) * subfactorial(n - k)), 1),
        (over(B(n, k) * legendre(k, x)), 2),
        (over(harmonic(k) / k, 1), 2),
        (over(fibonacci(k) * fibonacci(n - k)), 2),
        (over(B(n, k) * fibonacci(k) * lucas(n - k)), 2),
        (over(harmonic(k) * harmonic(n - k), 1, n - 1), 2),
        (over(legendre(k, x) * legendre(n - k, x)), 2),
        (over(Sum(B(n, j), (j, 0, k))), 1),
        (over(B(n, k) * B(n + k, k) * Sum(B(k, j) ** 3, (j, 0, k))), 2),
        (Sum((F(n) / F(k) / F(j) / F(n - k - j)) ** 2, (j, 0, n - k), (k, 0, n)), 2),
        (over(B(n, k) ** 2) - B(2 * n, n), 1),
        (over(B(n, k) ** 3).subs(n, 2 * n + 1), 2),
        (over(Abs(n - 2 * k) * B(n, k)), 2),
        (over(Min(k, n - k)), 1),
        (over((-1) ** k * B(3, k) * k**n, 0, 3), 2),
        (Sum(B(n, j) * B(j, k), (j, k, n), (k, 0, n)), 1),
        (Sum(1 / j, (j, k, n), (k, 1, n)), 1),
        (over(B(a, k) * floor(k / 2)), 3),
        (legendre(n, x) + hermite(n, x) + chebyshevt(n, x), 6),
        (fibonacci(n, x), 2),
        (hermite(n - 2, x), 2),
        (F(n) + 3**n, 2),
        (B(n, 5), 1),
        (1 / (n - 3), 1),
        (B(n, floor(n / 2)), 2),
        (Mod(n, 3) * 2**n, 3),
        (factorial2(n) + gamma(n / 2 + 1), 4),
        (harmonic(2 * n + 1), 1),
        (harmonic(n) ** 2, 2),
        (fibonacci(n + 1) * fibonacci(n - 1) - fibonacci(n) ** 2, 1),
        (fibonacci(2 * n + 1) * lucas(n), 4),
        (hermite(n, x) * sqrt(2) ** n, 2),
        (jacobi(n, a, b, x), 2),
        (besselj(n + a, x), 2),
        (n * cos(pi * n / 3), 2),
        (Heaviside(n - 2) * F(n) + Abs(n - 4), 1),
        (1 / Product(k**2 + 1, (k, 1, n)), 1),
    ],
    ids=str,
)
def test_recurrences_of_formulas(formula, order):
    assert checked_order(formula) == order


def random_sum(draw):
    def line(*slopes):
        return draw.choice(slopes) * k + draw.randint(0, 2) * n + draw.randint(-2, 2)

    summand = draw.choice([1, -1, 2]) ** k * B(line(-1, 0, 1), line(-1, 1))
    summand *= draw.choice(
        [1, k - 2, 1 / line(-1, 1), catalan(k), B(n, k), rf(line(0), k), fibonacci(k)]
    )
    upper = draw.choice([n, 2 * n, floor(n / 2), ceiling(n / 2)])
    return over(summand, draw.randint(-1, 2), upper + draw.randint(-2, 1))


@pytest.mark.parametrize("seed", range(14))
def test_random_limits_and_poles(seed):
    formula = random_sum(random.Random(seed))
    try:
        assert checked_order(formula) >= 1
    except NotImplementedError:
        values = [added_up(formula.subs(n, i)) for i in range(9, 15)]
        assert any(value.has(S.NaN, S.ComplexInfinity) for value in values)


def test_the_first_index_with_a_value():
    assert find_recurrence(over(k * B(n, k) / n), y(n)) == (
        y(n + 1) - 2 * y(n),
        {y(1): 1},
    )


@pytest.mark.parametrize("formula", [B(9, n), B(9, n) * fibonacci(n), over(B(9, k))])
def test_terms_before_a_constant_tail_are_kept(formula):
    equation, init = find_recurrence(formula, y(n))
    true = [added_up(formula.subs(n, i)) for i in range(14)]
    assert first_terms(equation, y(n), init, 14) == true


def test_a_limit_with_a_parameter_moves_the_given_values():
    equation, init = find_recurrence(over(B(n, k) * B(k, m), m), y(n))
    assert expand(equation - (n + 1 - m) * y(n + 1) + 2 * (n + 1) * y(n)) == 0
    assert init == {y(m): 1}


def test_members_at_a_symbolic_index_are_related():
    equation, init = find_recurrence(harmonic(n + m), y(n))
    assert expand(equation - (n + m + 1) * (y(n + 1) - y(n)) + 1) == 0
    assert init == {y(0): harmonic(m)}


def test_the_equation_has_no_pole_at_an_integer_parameter():
    equation, _ = find_recurrence(over(B(k, m)), y(n))
    assert expand(equation.subs(m, 3) - (n - 2) * y(n + 1) + (n + 2) * y(n)) == 0


def test_any_symbol_may_be_the_index():
    u, t = IndexedBase("u"), Symbol("t")
    found = find_recurrence(Sum(B(t, 2 * k) * 2**k, (k, 0, floor(t / 2))), u[t])
    assert found == (u[t + 2] - 2 * u[t + 1] - u[t], {u[0]: 1, u[1]: 1})


@pytest.mark.parametrize(
    "formula, part",
    [
        (bell(n) + 2**n, r"bell\(n\)"),
        (over(k**k), r"k\*\*k"),
        (over(1 / (n - k)), "no value"),
        (over(1 / (n**2 + k**2 + 1)), "not linear"),
        (over(x**k / F(n + k), 0, oo), "terminate"),
        (over(B(n, k), 0, n**2), "limits"),
        (1 / harmonic(n), "divides"),
    ],
)
def test_the_part_in_the_way_is_named(formula, part):
    with pytest.raises(NotImplementedError, match=part):
        find_recurrence(formula, y(n))


def test_floats_are_refused():
    with pytest.raises(ValueError, match="float"):
        find_recurrence(over(0.5**k), y(n))


@pytest.mark.parametrize(
    "summand, lower, upper, closed",
    [
        (B(a, k) * B(b, n - k), 0, n, B(a + b, n)),
        (rf(-n, k) * rf(b, k) / rf(c, k) / F(k), 0, oo, rf(c - b, n) / rf(c, n)),
        (
            rf(-n, k)
            * rf(a, k)
            * rf(b, k)
            / rf(c, k)
            / rf(1 + a + b - c - n, k)
            / F(k),
            0,
            n,
            rf(c - a, n) * rf(c - b, n) / rf(c, n) / rf(c - a - b, n),
        ),
        (
            (-1) ** k * B(a + b, a + k) * B(a + n, n + k) * B(b + n, b + k),
            -n,
            n,
            F(a + b + n) / F(a) / F(b) / F(n),
        ),
        ((-1) ** k * B(2 * n, k) ** 3, 0, 2 * n, (-1) ** n * F(3 * n) / F(n) ** 3),
        ((-1) ** k * B(n, k), 0, n, 0**n),
        (B(n, k) * fibonacci(k), 0, n, fibonacci(2 * n)),
    ],
    ids=["Vandermonde", "Gauss", "Saalschütz", "Dixon", "cubes", "impulse", "named"],
)
def test_closed_forms(summand, lower, upper, closed):
    found = zeilberger_sum(summand, (k, lower, upper), n)
    assert not found.has(Sum, Product)
    assert all(vanishes((found - closed).subs(POINT).subs(n, i)) for i in range(6))


@pytest.mark.parametrize(
    "summand",
    [
        B(k, m),
        B(k, m) * harmonic(k),
        B(n, k) * B(k, m),
        (-1) ** k * B(n, k) * B(k, m),
        B(n, k) * B(n, k + m),
        B(n, k) * B(m, 4 - k + m),
        Abs(k - n + 3),
    ],
    ids=str,
)
def test_closed_forms_hold_at_integers(summand):
    found = zeilberger_sum(summand, (k, 0, n), n)
    for point in ({m: i, n: size} for i in (0, 3) for size in range(7)):
        assert found.subs(point) == added_up(over(summand).subs(point))


def test_sums_without_a_closed_form():
    assert zeilberger_sum(catalan(k), (k, 0, n), n) is None
    assert zeilberger_sum(k**k, (k, 1, n), n) is None
    with pytest.raises(ValueError, match="limits"):
        zeilberger_sum(k, (k, n), n)


def test_gauss_series_that_does_not_terminate():
    summand = rf(a, k) * rf(b, k) / (rf(c + n, k) * F(k))
    found = zeilberger_sum(summand, (k, 0, oo), n).subs(POINT).subs(n, 12)
    partial = sum(summand.subs(POINT).subs({n: 12, k: i}) for i in range(60))
    assert abs(found.evalf() - partial) < 1e-9


@pytest.mark.parametrize("summand", [B(n + k, k) * 2**k, 1 / F(k - n), x**k / F(n + k)])
def test_no_value_for_a_series_that_diverges_or_may_lose_a_term(summand):
    assert zeilberger_sum(summand, (k, 0, oo), n) is None
