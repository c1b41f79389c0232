import pytest
from hypothesis import given
from hypothesis import strategies as st
from pytest import raises
from sympy import Function, KroneckerDelta, Matrix, expand

from sympy_classic_rsolve import rsolve

from ..stepped import at
from .checks import (
    G,
    N,
    a,
    assert_steps,
    assert_whole,
    b,
    is_closed,
    is_explicit,
    m,
    n,
    nonzero,
    polynomials,
    small,
    w,
    y,
    z,
)

HINT = "system"
UNKNOWNS = [f(n) for f in (y, z, w, Function("u"), Function("v"))]


def first_order(rows, rhs=()):
    unknowns = UNKNOWNS[: len(rows)]
    forcing = Matrix([*rhs, *[0] * (len(rows) - len(rhs))])
    vector = Matrix(unknowns)
    return list(vector.subs(n, n + 1) - Matrix(rows) * vector - forcing)


def solved_system(equations, init, count=5):
    if isinstance(init, list):
        init = {u.subs(n, 0): value for u, value in zip(UNKNOWNS, init)}
    answer = rsolve(equations, UNKNOWNS[: len(equations)], init, hint=HINT)
    assert_steps(answer, equations, init, range(count))
    return answer


def test_a_markov_chain():
    answer = solved_system(first_order([[1 - a, b], [a, 1 - b]]), [1, 0])
    assert (answer[y(n)] - (b + a * (1 - a - b) ** n) / (a + b)).cancel() == 0


@pytest.mark.parametrize("gap", [3, 40])
def test_a_coupling_that_vanishes_once(gap):
    rows = [[1, 1 - KroneckerDelta(n, gap)], [1, 1]]
    solved_system(first_order(rows, [0, 1]), [1, 1], count=gap + 4)


def test_a_defective_matrix():
    answer = solved_system(first_order([[2, 2], [0, 2]]), [0, 1])
    assert answer == {y(n): 2**n * n, z(n): 2**n}


@pytest.mark.parametrize(
    "rows",
    [
        [[0, 1, 0], [0, 0, 1], [0, 0, 0]],
        [[1, 1], [1, 1]],
        [[1, -1], [1, 1]],
        [[2, 0], [0, 2]],
        [
            [0, 1, 0, 0, 0],
            [0, 0, 1, 0, 0],
            [0, 0, 0, 1, 0],
            [0, 0, 0, 0, 1],
            [1, 1, 0, 0, 0],
        ],
    ],
    ids=["nilpotent", "singular", "rotation", "scalar", "no_radicals"],
)
def test_constant_matrices(rows):
    answer = solved_system(first_order(rows), list(range(1, len(rows) + 1)))
    assert all(map(is_closed, answer.values()))


def test_right_sides():
    solved_system(first_order([[1, 2], [2, 1]], [3**n, n]), [1, 0])
    solved_system(first_order([[1, 2], [2, 1]], [G(n)]), [1, 0])


def test_higher_order():
    equations = [y(n + 2) - z(n + 1) - y(n), z(n + 1) - y(n + 1) - 2 * z(n)]
    solved_system(equations, {y(0): 1, y(1): 0, z(0): 2})
    assert_whole(rsolve(equations, [y(n), z(n)], hint=HINT), equations, 3, range(4))


def test_not_solved_for_the_highest_shifts():
    equations = [y(n + 1) + z(n + 1) - y(n), y(n + 1) - z(n + 1) - 3 * z(n) - 1]
    solved_system(equations, [1, 2])


def test_a_constraint_lowers_the_dimension():
    equations = [y(n + 1) + z(n + 1) - 3 * y(n), y(n) - 2 * z(n) - n]
    assert_whole(rsolve(equations, [y(n), z(n)], hint=HINT), equations, 1, range(4))


@pytest.mark.parametrize(
    "rows",
    [[[n + 1, 1], [0, 2]], [[1, n + 1], [1, 0]], [[n - 2, 1], [0, n + 1]]],
    ids=str,
)
def test_variable_coefficients(rows):
    answer = solved_system(first_order(rows), [1, 2])
    assert all(map(is_explicit, answer.values()))


def test_too_few_independent_equations():
    equation = y(n + 1) - z(n)
    with raises(ValueError, match="independent"):
        rsolve([equation, equation.subs(n, n + 1)], [y(n), z(n)], hint=HINT)


def test_contradicting_values():
    equations = first_order([[0, 1], [1, 0]])
    assert rsolve(equations, [y(n), z(n)], {y(0): 1, z(1): 2}, hint=HINT) is None


@pytest.mark.parametrize("unknown, end", [(z, 6), (y, 5)], ids=str)
def test_a_far_value_that_fixes_the_solution_at_one_parity(unknown, end):
    equations = first_order([[0, 1], [1, 0]], [0, 2**n])
    answer = rsolve(equations, [y(n), z(n)], {y(0): 1, unknown(N): 0}, hint=HINT)
    answer = {u: formula.subs(N, end) for u, formula in answer.items()}
    assert at(answer[unknown(n)], {n: end}) == 0
    init = {y(0): 1, z(0): at(answer[z(n)], {n: 0})}
    assert_steps(answer, equations, init, range(end))


def test_a_far_value_that_is_singular_at_every_third_index():
    equations = first_order([[0, 1], [-1, -1]])
    answer = rsolve(equations, [y(n), z(n)], {y(0): 1, y(N): 0}, hint=HINT)
    answer = {u: formula.subs(N, 4) for u, formula in answer.items()}
    assert_steps(answer, equations, {y(0): 1, z(0): 0}, range(5))


def test_laplace_ring_of_given_size():
    solved_system(first_order([[1, 2, 0], [0, 1, 2], [2, 0, 1]]), [1, 0, 0])


@pytest.mark.parametrize("size", [2, 3])
def test_laplace_ring_of_symbolic_size(size):
    equation = y(n + 1, m) - y(n, m) - 2 * y(n, m + 1)
    answer = rsolve(equation, y(n, m), {y(0, m): G(m), y(n, N): y(n, 0)}, hint=HINT)
    ring = [G(i) for i in range(size)]
    for time in range(4):
        got = [expand(at(answer.subs(N, size), {n: time, m: i})) for i in range(size)]
        assert got == ring
        ring = [ring[i] + 2 * ring[(i + 1) % size] for i in range(size)]


def matrices(size, entries):
    row = st.lists(entries, min_size=size, max_size=size)
    # With no earlier term at all, the equations bind the given values too.
    return st.lists(row, min_size=size, max_size=size).filter(
        lambda rows: any(entry != 0 for row in rows for entry in row)
    )


constant_matrices = st.integers(2, 3).flatmap(
    lambda size: matrices(size, st.integers(-2, 2))
)


@given(constant_matrices, polynomials(n, 1), nonzero, st.data())
def test_random_constant_systems(rows, factor, base, data):
    equations = first_order(rows, [factor * base**n])
    answer = solved_system(equations, [data.draw(small) for _ in rows])
    assert all(map(is_closed, answer.values()))


@given(
    matrices(2, small).filter(lambda rows: Matrix(rows).det() != 0), polynomials(n, 1)
)
def test_random_general_solutions(rows, rhs):
    equations = first_order(rows, [rhs])
    assert_whole(rsolve(equations, [y(n), z(n)], hint=HINT), equations, 2, range(3))


@given(matrices(2, polynomials(n, 1)), small, small)
def test_random_variable_systems(rows, y0, z0):
    solved_system(first_order(rows), [y0, z0])
