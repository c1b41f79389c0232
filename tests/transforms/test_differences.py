"""Bezout's differences and sums."""

from hypothesis import given
from hypothesis import strategies as st
from pytest import mark, raises
from sympy import (
    Abs,
    Function,
    KroneckerDelta,
    Max,
    Mul,
    Rational,
    Symbol,
    expand,
    factorial,
    harmonic,
    sin,
    symbols,
)

from sympy_classic_rsolve import antidifference, difference

from ..stepped import at, same

x, y, z, a, b, c, e, f, g, m = symbols("x y z a b c e f g m")
h, k, H, K = symbols("h k H K")
n = Symbol("n", integer=True)


def plain_difference(expr, *steps):
    for step in steps:
        moved = {v: v + size for v, size in step.items()}
        expr = expr.subs(moved, simultaneous=True) - expr
    return expand(expr)


def test_bezout_two_differences_of_a_quadratic():
    quadratic = a * x**2 + b * x * y + c * y**2 + e * x + f * y + g
    assert difference(quadratic, {x: h, y: k}, {x: H, y: K}) == (
        2 * a * h * H + b * h * K + b * H * k + 2 * c * k * K
    )


def test_bezout_three_differences_of_a_cubic():
    top = x**3 - 3 * x * y * z + 2 * y**3
    cubic = top - x**2 + 2 * x * z - y + 2 * z - 2
    steps = [dict(zip((x, y, z), symbols(f"h{i} k{i} l{i}"))) for i in range(3)]
    assert difference(cubic, *steps) == plain_difference(top, *steps) != 0
    assert difference(cubic, *steps, {x: 1}) == 0


def test_negative_and_varying_steps():
    assert difference(x**2, {x: -k}) == k**2 - 2 * k * x
    assert difference(x, {x: x}, {x: x}) == x


def test_any_expression():
    F = Function("F")
    assert difference(F(x), {x: 1}, {x: 1}) == F(x + 2) - 2 * F(x + 1) + F(x)
    assert difference(1 / x, {x: k}) == -k / (x * (x + k))
    assert difference(sin(x)) == sin(x)


@mark.parametrize("count", [1, 2, 3, 4])
def test_bezout_products_gain_a_factor(count):
    product = Mul(*(x + a + i * b for i in range(count)))
    assert antidifference(product, x, b) == Mul(
        *(x + a + i * b for i in range(-1, count)), 1 / ((count + 1) * b)
    )


def test_bezout_sum_of_even_products():
    total = antidifference(x * (x + 2) * (x + 4), x, 2)
    assert total.subs(x, 16) - total.subs(x, 2) == 10080


def test_bezout_sum_of_cubes():
    def product(count):
        return Mul(*(x + i * b for i in range(1, count + 1)))

    printed = (
        m / (4 * b) * product(4)
        - 2 * m * product(3)
        + 7 * m * b / 2 * product(2)
        - m * b**2 * product(1)
    )
    # His sum takes in the term at x.
    assert expand(antidifference(m * x**3, x, b).subs(x, x + b) - printed) == 0


def test_reciprocals_lose_a_factor():
    total = antidifference(1 / ((x + a) * (x + a + b) * (x + a + 2 * b)), x, b)
    assert total == -1 / (2 * b * (x + a) * (x + a + b))


def test_other_terms_go_to_the_solver():
    assert antidifference(n * factorial(n), n) == factorial(n)
    assert antidifference(1 / n, n) == harmonic(n - 1)
    assert antidifference(2**x, x, b) == 2**x / (2**b - 1)


@mark.parametrize(
    "term, step, points",
    [
        (sin(x), 3, [0, Rational(1, 3)]),
        (x * (x - 2), -2, [0, 5]),
        (1 / (x**2 + 1), 2, [0, 3, Rational(9, 2)]),
        (Max(x, 50), 1, [3, Rational(99, 2), Rational(101, 2)]),
        (Abs(x - 41), 2, [39, 40, 41, 43]),
        ((-1) ** n, 2, [0, 1, 4, 7]),
        (KroneckerDelta(n, 101), 2, [99, 100, 101, 103]),
        (1 / n, -1, [-1, -4]),
    ],
)
def test_the_difference_is_the_term(term, step, points):
    (v,) = term.free_symbols
    total = antidifference(term, v, step)
    for point in points:
        found = at(total, {v: point + step}) - at(total, {v: point})
        assert same(found, at(term, {v: point}))


@given(
    st.lists(st.integers(-4, 4), max_size=5),
    st.sampled_from([1, 2, -3, Rational(1, 2), b]),
)
def test_any_polynomial_at_any_step(coefficients, step):
    poly = sum((size * x**i for i, size in enumerate(coefficients)), 0 * x)
    total = antidifference(poly, x, step)
    assert plain_difference(total, {x: step}) == difference(total, {x: step}) == poly


def test_refusals():
    raises(ValueError, lambda: difference(x, x))
    raises(ValueError, lambda: difference(x**3000, {x: 1}))
    raises(ValueError, lambda: antidifference(x, x, 0))
    raises(ValueError, lambda: antidifference(x, x, x))
    raises(ValueError, lambda: antidifference(x, x + 1))
