"""Partial equations with variable coefficients."""

import pickle

import pytest
from hypothesis import given
from sympy import (
    Function,
    KroneckerDelta,
    Lambda,
    Rational,
    factorial,
    latex,
    pretty,
    symbols,
)

from sympy_classic_rsolve import HargreaveCoefficient, rsolve, rsolve_steps

from ..stepped import at, same, specialise
from .checks import (
    GENERIC,
    G,
    P,
    Q,
    a,
    is_closed,
    is_explicit,
    m,
    n,
    nonzero,
    small,
    solved_lattice,
    x,
    y,
)

BOX = (range(6), range(5))
TRIANGLE = {y(0, m): KroneckerDelta(m, 0), y(n, -1): 0}
F0, F1 = Function("F0"), Function("F1")


def triangle(stay, move):
    return stay * y(n - 1, m) + move * y(n - 1, m - 1)


def test_eulerian_numbers():
    answer = solved_lattice(triangle(m + 1, n - m), {y(n, 0): 1, y(0, m): 0}, BOX)
    assert is_explicit(answer) and at(answer, {n: 9, m: 4}) == 156190
    edges = {y(n, 0): 1, y(n, n - 1): 1}
    answer = rsolve(y(n, m) - triangle(m + 1, n - m), y(n, m), edges)
    assert [at(answer, {n: 5, m: j}) for j in range(5)] == [1, 26, 66, 26, 1]


def test_lah_numbers():
    answer = solved_lattice(triangle(n + m - 1, 1), TRIANGLE, BOX)
    assert is_closed(answer) and at(answer, {n: 8, m: 3}) == 141120
    edges = {y(n, 1): factorial(n), y(n, n): 1}
    answer = rsolve(y(n, m) - triangle(n + m - 1, 1), y(n, m), edges)
    assert [at(answer, {n: 5, m: j}) for j in range(1, 6)] == [120, 240, 120, 20, 1]


@pytest.mark.parametrize(
    "stay, move",
    [
        (2 * m + 1, 2 * n - 2 * m + 1),
        (m + 2 * n, 3 - n - m),
        (a**m, 1),
        (1, a ** (n - m)),
        (m**2 + 2 * m + n, m),
        (n * m + 1, n),
        ((n - 3) * (m + 1), n - 3),
    ],
    ids=str,
)
def test_triangles_whose_variables_separate(stay, move):
    assert is_explicit(solved_lattice(triangle(stay, move), TRIANGLE, BOX))


@given(small, small, small, small, small, nonzero)
def test_random_linear_weights(p, q, r, s, t, u):
    rule = triangle(p * n + q * m + r, s * n + t * m + u)
    solved_lattice(rule, TRIANGLE, (range(8), range(5)))


def test_the_formal_answer_is_an_ordinary_expression():
    answer = solved_lattice(triangle(m + a, 2 * n - 1 - m), TRIANGLE, BOX)
    assert isinstance(answer, HargreaveCoefficient)
    assert answer.free_symbols == {n, m, a}
    assert at(answer, {a: 1, n: 5, m: 2}) == 328
    assert at(answer.subs(m, 2).subs(n, 5), {a: 1}) == 328
    assert pickle.loads(pickle.dumps(answer)) == answer
    assert "M" in latex(answer) and "M" in pretty(answer)


def general(equation, points):
    answer = rsolve(equation, y(n, m), hint="laplace")
    values = {
        **GENERIC,
        F0: Lambda(x, 1 / (x**2 + 2)),
        F1: Lambda(x, x**3 + Rational(1, 2)),
    }
    formula = specialise(answer, values)
    for i, j in points:
        row = specialise(equation, values).subs({n: i, m: j})
        assert same(row.replace(y, lambda *p: at(formula, dict(zip((n, m), p)))), 0)
        assert at(formula, {n: i, m: j}) != 0
    return answer


def test_the_general_solution_starts_past_singular_rows():
    equation = y(n + 1, m) - n * y(n, m) - n * y(n, m + 1)
    assert general(equation, [(1, 0), (2, 3), (4, 1)]).subs(n, 1).doit() == F0(m)
    assert rsolve_steps(equation, y(n, m)).valid_from == 1
    general((n - 2) * y(n + 1, m) - y(n, m) - y(n, m + 1), [(3, 0), (5, 2)])


@pytest.mark.parametrize(
    "rule",
    [
        P(n) * y(n, m - 1) + Q(n) * y(n - 1, m - 1),
        P(n) * y(n, m - 1) + Q(n) * y(n - 1, m) + G(n),
        P(n) * y(n - 1, m) + Q(n) * y(n - 1, m - 1),
        P(n) * y(n, m - 1) + Q(n) * y(n - 1, m - 1) + y(n - 2, m - 1),
    ],
    ids=str,
)
def test_art_18_to_20_with_arbitrary_coefficients(rule):
    assert general(y(n, m) - rule, [(2, 2), (3, 2), (2, 4)]).has(F0)


def test_indices_that_are_declared_positive():
    i, j = symbols("i j", integer=True, positive=True)
    edges = {y(i, 0): 1, y(0, j): 0}
    for move, expected in ((2 * n - 1 - m, 328), (n - m, 66)):
        equation = (y(n, m) - triangle(m + 1, move)).subs({n: i, m: j})
        assert at(rsolve(equation, y(i, j), edges), {i: 5, j: 2}) == expected
