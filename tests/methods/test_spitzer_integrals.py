"""Solutions as definite integrals, and the transform in two variables."""

import pytest
from mpmath import mpf
from sympy import (
    Eq,
    Function,
    Integral,
    N,
    Rational,
    Symbol,
    exp,
    gamma,
    lambdify,
    oo,
    pi,
    sqrt,
    symbols,
)

from sympy_classic_rsolve import (
    classify_rsolve,
    ode_to_recurrence,
    recurrence_to_ode,
    rsolve,
    rsolve_steps,
)

from ..stepped import stepped
from .checks import C0, C1, C2, G, P, Q, a, b, c, first, m, n, solved_lattice, x, y

HINT = "spitzer_Integral"
t, u, v = symbols("t u v")
phi = Function("phi")


def quadrature(answer):
    """Evaluate by mpmath, which is many times faster than N."""
    index = Symbol("index")
    function = lambdify(index, answer.subs(n, index), "mpmath")
    return lambda place: complex(function(mpf(float(place))))


def test_the_gamma_function():
    answer = rsolve(y(n + 1) - (n + 1) * y(n), y(n), [1], hint=HINT)
    assert answer == Integral(t**n * exp(-t), (t, 0, oo))
    half = Rational(1, 2)
    assert abs(N(answer.subs(n, half)) - N(gamma(1 + half))) < 1e-14


def test_hargreave_example_2():
    steps = rsolve_steps(y(n) - n * y(n - 1) - a * y(n - 2), y(n), hint=HINT)
    assert steps.solution.coeff(C0) == Integral(t**n * exp(-t - a / t), (t, 0, oo))
    assert not all(condition.subs(a, -1) for condition in steps.conditions)


@pytest.mark.parametrize(
    "equation, values",
    [
        ((n + 2) * y(n + 1) - (4 * n + 2) * y(n), [1]),
        ((n + 1) * y(n + 1) - (4 * n + 6) * y(n), [1]),
        ((n + 1) * y(n + 1) - y(n), [2]),
        (y(n + 1) - (n + 1) ** 2 * y(n), [1]),
        ((n + 4) * y(n + 2) - 4 * (n + 1) * y(n), [1, 3]),
        ((n + 5) * y(n + 3) - (n + 1) * y(n), [1, 2, 4]),
        (y(n + 1) - (n - Rational(5, 2)) * y(n), [1]),
        (y(n) - n * y(n - 1) - (-1) ** n, [1]),
        (y(n) - n * y(n - 1) + 2 * y(n - 2), [1, 2]),
        (y(n + 2) + n * y(n + 1) - y(n), [1, 0]),
        (y(n + 2) - 2 * y(n + 1) + (n + 1) * y(n), [0, 1]),
        ((n + 4) * y(n + 2) - (2 * n + 5) * y(n + 1) - 3 * (n + 1) * y(n), [1, 1]),
        ((n + 2) * y(n + 2) - 3 * (2 * n + 3) * y(n + 1) + (n + 1) * y(n), [1, 3]),
    ],
    ids=str,
)
def test_given_values(equation, values):
    answer = rsolve(equation, y(n), values, hint=HINT)
    low = -min(term.args[0] - n for term in equation.atoms(y))
    terms = stepped([equation], [y(n)], first(*values), range(low, low + 4))
    value, last = quadrature(answer), max(terms, key=lambda term: term.args[0])
    assert answer.has(Integral)
    assert abs(value(last.args[0]) - terms[last]) < 1e-6 * (1 + abs(terms[last]))


@pytest.mark.parametrize(
    "equation",
    [
        y(n + 2) + n * y(n + 1) - y(n),
        y(n + 3) - (n + 1) * y(n),
        y(n + 1) - (n + a) * y(n),
        (n + 2) * y(n + 2) - x * (2 * n + 3) * y(n + 1) + (n + 1) * y(n),
    ],
    ids=str,
)
def test_the_general_solution_holds_between_the_integers(equation):
    values = {C0: 2, C1: 3, C2: 5, a: Rational(3, 2), x: Rational(1, 3)}
    value = quadrature(rsolve(equation, y(n), hint=HINT).subs(values))
    row = equation.subs(values).subs(n, Rational(7, 3))
    parts = [complex(row.diff(term)) * value(term.args[0]) for term in row.atoms(y)]
    assert abs(sum(parts)) < 1e-6 * sum(map(abs, parts))


def test_wallis_integrals():
    answer = rsolve((n + 2) * y(n + 2) - (n + 1) * y(n), y(n), [pi / 2, 1], hint=HINT)
    assert answer == Integral(t**n / (sqrt(1 - t) * sqrt(1 + t)), (t, 0, 1))


def test_refusals():
    with pytest.raises(ValueError, match="does not fit"):
        rsolve(y(n + 1) - y(n) ** 2, y(n), hint=HINT)
    with pytest.raises(NotImplementedError, match="degree one"):
        rsolve(y(n + 2) - (n**2 + 1) * y(n + 1) - y(n), y(n), hint=HINT)


def test_the_transform_of_his_second_partial_example():
    equation = a * y(n + 1, m) + b * y(n, m + 1) - c * (n + m) * y(n, m)
    point, function = (-a / c, -b / c), phi(u, v)
    pde = recurrence_to_ode(equation, y(n, m), function, "exponential", point)
    assert pde == Eq(-c * u * function.diff(u) - c * v * function.diff(v), 0)
    back = ode_to_recurrence(pde, function, y(n, m), "exponential", point)
    assert (back.lhs - equation).expand() == 0


def test_the_transform_against_a_function():
    function = exp(u * v + u) * (1 + v)
    pde = phi(u, v).diff(u) - (v + 1) * phi(u, v)
    equation = ode_to_recurrence(pde, phi(u, v), y(n, m), "exponential").lhs

    def term(i, j):
        return function.diff((u, i), (v, j)).subs({u: 0, v: 0})

    assert equation.subs({n: 3, m: 2}).replace(y, term) == 0
    forced = y(n + 1, m + 1) - m**2 * y(n, m) - (2 * (m + 1) - m**3) * 2**n
    pde = recurrence_to_ode(forced, y(n, m), phi(u, v), "exponential")
    assert (pde.lhs - pde.rhs).subs(phi(u, v), v * exp(2 * u + v)).doit().expand() == 0


@pytest.mark.parametrize("p, q, r", [(m, n, n * m), (P(n), Q(m), G(n + m))], ids=str)
def test_his_hint_takes_his_partial_examples(p, q, r):
    rule = ((c * r * y(n, m) - b * q * y(n, m + 1)) / (a * p)).subs(n, n - 1)
    solved_lattice(rule, {y(1, m): m**2 + 1}, [range(1, 4)] * 2, hint="spitzer")
    assert classify_rsolve(y(n, m) - rule, y(n, m)) == ("partial", "laplace", "spitzer")
