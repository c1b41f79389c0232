"""Between recurrences and differential equations."""

from pytest import mark, raises
from sympy import Eq, Function, Rational, cos, exp, factorial, log, sin, sqrt, symbols

from sympy_classic_rsolve import ode_to_recurrence, recurrence_to_ode

from ..stepped import at, same, stepped

y, g = symbols("y g", cls=Function)
n, z = symbols("n", integer=True), symbols("z")
G, G1 = g(z), g(z).diff(z)
KINDS = ["ordinary", "exponential"]


def weight(kind, index):
    return 1 if kind == "exponential" else factorial(index)


@mark.parametrize("kind, point", [*((kind, 0) for kind in KINDS), ("exponential", 2)])
@mark.parametrize(
    "equation, init",
    [
        (y(n + 2) - y(n + 1) - y(n), [2, 1]),
        ((n + 2) * y(n + 1) - (4 * n + 2) * y(n), [1]),
        (y(n + 1) - (n + 1) * y(n) + (-1) ** n, [1]),
        (y(n + 2) - y(n) / (n + 1) - n, [1, 3]),
    ],
)
def test_the_series_solves_the_differential_equation(equation, init, kind, point):
    terms = stepped([equation], [y(n)], {y(i): v for i, v in enumerate(init)}, range(8))
    series = sum(
        terms[y(i)] * weight(kind, i) / factorial(i) * (z - point) ** i
        for i in range(9)
    )
    ode = recurrence_to_ode(equation, y(n), G, kind, point)
    residual = (ode.lhs - ode.rhs).subs(terms).subs(G, series).doit()
    assert ode.lhs.has(G)
    assert [residual.diff(z, j).subs(z, point) for j in range(5)] == [0] * 5


def test_spitzer_transform():
    # A shift becomes a derivative, and a factor n becomes z*d/dz.
    ode = recurrence_to_ode(y(n + 2) - n * y(n), y(n), G, "exponential")
    assert ode == Eq(G.diff(z, 2) - z * G1, 0)


@mark.parametrize("kind", KINDS)
@mark.parametrize(
    "operator, solution, point",
    [
        (G1 - 2 * z * G, exp(z**2), 0),
        (2 * z * G1 - G, sqrt(z), 1),
        (G1 - G, exp(2 * z), 1),
        (G1 - G, sin(z), 0),
        (G1 - z * G, z**2 * exp(z), 0),
        (z**2 * G1 + z * G, cos(z), 0),
        (z**2 * G1 + z * G, 1 / (1 - z), 0),
        (G1 - z * G, 1 / (1 - z), 0),
        (G1 + G, log(1 + z), 0),
        (G1 / (1 + z) - G, z**3 + 1, 0),
        (G1 - G, z * exp(z) / (1 + z), 0),
    ],
)
def test_the_taylor_coefficients_solve_the_recurrence(operator, solution, point, kind):
    ode = Eq(operator, operator.subs(G, solution).doit().factor())
    recurrence = ode_to_recurrence(ode, G, y(n), kind, point)
    derivative, terms = solution, {}
    for i in range(8):
        terms[y(i)] = derivative.subs(z, point) / weight(kind, i)
        derivative = derivative.diff(z).factor()
    assert recurrence.lhs.has(y(n))
    for i in range(5):
        assert same(recurrence.lhs.subs(n, i).subs(terms), at(recurrence.rhs, {n: i}))


def test_airy():
    recurrence = ode_to_recurrence(G.diff(z, 2) - z * G, G, y(n))
    assert recurrence == Eq((n + 2) * (n + 3) * y(n + 3) - y(n), 0)


def test_refusals():
    raises(ValueError, lambda: recurrence_to_ode(y(n + 1) - y(n) ** 2, y(n), G))
    raises(ValueError, lambda: recurrence_to_ode(y(n + 1) - 2**n * y(n), y(n), G))
    raises(ValueError, lambda: recurrence_to_ode(y(n + 1) - z * y(n), y(n), G))
    raises(ValueError, lambda: recurrence_to_ode(y(n + 1) - y(n), y(n), G, "Dirichlet"))
    raises(ValueError, lambda: ode_to_recurrence(G1 - sin(z) * G, G, y(n)))
    raises(ValueError, lambda: ode_to_recurrence(G1 - n * G, G, y(n)))
    raises(ValueError, lambda: ode_to_recurrence(G1 - G ** Rational(1, 2), G, y(n)))
