"""Systems with many symbols, with arbitrary coefficients, and nonlinear ones."""

import pytest
from sympy import Function, Lambda, Matrix, Rational, symbols

from sympy_classic_rsolve import rsolve

from .checks import (
    G,
    a,
    assert_steps,
    assert_whole,
    b,
    c,
    constants,
    n,
    w,
    x,
    y,
    z,
)


def ring(forcing=0):
    pairs = ((y, z), (z, w), (w, y))
    return [
        u(n) - a * u(n - 1) - b * v(n - 1) - c * v(n - 2) - forcing for u, v in pairs
    ]


@pytest.mark.parametrize("forcing", [0, G(n)])
def test_laplaces_ring_has_plain_constants(forcing):
    answer = rsolve(ring(forcing), [y(n), z(n), w(n)], hint="system")
    assert_whole(answer, ring(forcing), 6, range(2, 4))
    for formula in answer.values():
        assert all(formula.count(constant) == 1 for constant in constants(formula))


def test_two_equations_with_arbitrary_coefficients():
    functions = A, B, C, D, E, F, X, T = symbols("A B C D E F X T", cls=Function)
    pair = [
        y(n) + A(n) * y(n - 1) - B(n) * z(n) - C(n) * z(n - 1) - X(n),
        y(n) + D(n) * y(n - 1) - E(n) * z(n) - F(n) * z(n - 1) - T(n),
    ]
    values = {f: Lambda(x, x ** (i % 3) + i**2 + 1) for i, f in enumerate(functions)}
    init = {y(0): 1, z(0): 2}
    assert_steps(rsolve(pair, [y(n), z(n)], init), pair, init, range(1, 5), values)


def test_four_by_four_symbols():
    entries, unknowns = symbols("a:16"), [y, z, w, Function("v")]
    state = Matrix([u(n) for u in unknowns])
    system = state.subs(n, n + 1) - Matrix(4, 4, entries) * state
    answer = rsolve(system, state, Matrix([1, 0, 0, 0]))
    numbers = [Rational(i**3 % 11 - 4) for i in range(16)]
    term = answer[1].xreplace(dict(zip(entries, numbers))).subs(n, 5)
    assert term == (Matrix(4, 4, numbers) ** 5)[1, 0]


@pytest.mark.parametrize(
    "equations",
    [
        [y(n + 1) - 2 * y(n) - z(n), z(n + 1) - 2 * z(n)],
        [y(n + 1) - y(n) - z(n) - 1, z(n + 1) - y(n) - n * 2**n],
        [y(n + 1) - y(n) - z(n) - 1, z(n + 1) - z(n) - 2],
        [y(n + 1) - a * y(n) - b * z(n), z(n + 1) - c * y(n) - G(n)],
    ],
)
def test_general_solutions_root_by_root(equations):
    assert_whole(rsolve(equations, [y(n), z(n)]), equations, 2, range(3))


@pytest.mark.parametrize(
    "equations",
    [
        [y(n + 1) - y(n) ** 2, z(n + 1) - z(n) / (1 + z(n))],
        [y(n + 1) - y(n) * z(n), z(n + 1) - z(n) - 1],
        [z(n + 1) - z(n) - y(n) ** 2, y(n + 1) - 3 * y(n) - 1],
    ],
)
def test_nonlinear_systems_that_are_uncoupled_or_triangular(equations):
    init = {y(0): 2, z(0): 1}
    assert_steps(rsolve(equations, [y(n), z(n)], init), equations, init, range(5))


def test_each_block_has_its_own_constants():
    equations = [y(n + 1) - y(n) * z(n), z(n + 1) - 2 * z(n)]
    assert_whole(rsolve(equations, [y(n), z(n)]), equations, 2, range(3))


def test_a_coupled_nonlinear_system_is_declined():
    with pytest.raises(NotImplementedError):
        rsolve([y(n + 1) - y(n) - z(n), z(n + 1) - y(n) * z(n)], [y(n), z(n)])
