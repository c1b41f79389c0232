import pytest
from hypothesis import given
from hypothesis import strategies as st
from pytest import raises
from sympy import Function, KroneckerDelta, Lambda, Rational, binomial

from sympy_classic_rsolve import nth_term, rsolve

from ..stepped import at, same, specialise, stepped_lattice
from .checks import (
    GENERIC,
    G,
    N,
    P,
    Q,
    a,
    b,
    c,
    is_closed,
    is_explicit,
    k,
    m,
    n,
    nonzero,
    polynomials,
    small,
    solved_lattice,
    x,
    y,
)

HINT = "partial"
BOX = (range(4), range(4))
FROM_ONE = (range(1, 5), range(1, 5))
PASCAL = y(n - 1, m - 1) + y(n - 1, m)
TRIANGLE = {y(n, 0): 1, y(0, m): 0}
CORNER = {y(0, m): KroneckerDelta(m, 0), y(n, 0): 0}


def test_pascal():
    assert solved_lattice(PASCAL, TRIANGLE, BOX) == binomial(n, m)


def test_lattice_paths():
    answer = solved_lattice(y(n - 1, m) + y(n, m - 1), {y(n, 0): 1, y(0, m): 1}, BOX)
    assert answer in (binomial(n + m, n), binomial(n + m, m))


def test_delannoy_numbers():
    rule = y(n - 1, m) + y(n, m - 1) + y(n - 1, m - 1)
    assert (
        solved_lattice(rule, {y(n, 0): 1, y(0, m): 1}, BOX).subs({n: 4, m: 4}).doit()
        == 321
    )


def test_problem_5_along_a_diagonal():
    solved_lattice(P(n) * y(n - 1, m - 1) + m, {y(0, m): G(m)}, BOX)


def test_problem_6_with_a_right_side():
    rule = a * y(n - 1, m) + b * y(n, m - 1) + c
    solved_lattice(rule, {y(0, m): G(m), y(n, 0): G(n)}, BOX)


def test_problem_7_of_second_order():
    rule = y(n - 1, m) + y(n - 2, m) + 2 * y(n - 1, m - 1)
    solved_lattice(rule, {y(0, m): 1, y(1, m): m + 1, y(n, 0): 1}, BOX)


@pytest.mark.parametrize("width", [4, N], ids=str)
def test_problem_8_duration_of_play(width):
    rule = a * y(n - 1, m + 1) + b * y(n - 1, m - 1)
    boundaries = {y(n, 0): 1, y(n, width): 0, y(0, m): 0}
    solved_lattice(rule, boundaries, (range(5), range(5)), values={**GENERIC, N: 4})


def test_problem_9_three_indices():
    rule = y(n - 1, m, k) + y(n - 1, m - 1, k) + 2 * y(n - 1, m, k - 1)
    solved_lattice(rule, {y(0, m, k): G(m + 2 * k)}, [range(3)] * 3, unknown=y(n, m, k))


def test_art_21_first_table():
    boundaries = {y(1, m): 2 ** (m - 1), y(n, 1): 0}
    answer = solved_lattice(2 * y(n, m - 1) + 2 * y(n - 1, m - 1), boundaries, FROM_ONE)
    assert is_closed(answer) and at(answer, {n: 5, m: 8}) == 4480


def test_art_21_second_table():
    boundaries = {y(1, m): 2 ** (m - 1), y(n, 1): 0}
    answer = solved_lattice(
        (n + 1) * y(n, m - 1) + y(n - 1, m - 1), boundaries, FROM_ONE
    )
    assert at(answer, {n: 4, m: 7}) == 910


def test_stirling_numbers():
    assert (
        at(solved_lattice(m * y(n - 1, m) + y(n - 1, m - 1), CORNER, BOX), {n: 6, m: 3})
        == 90
    )
    rule = (n - 1) * y(n - 1, m) + y(n - 1, m - 1)
    assert at(solved_lattice(rule, CORNER, BOX), {n: 5, m: 2}) == 50


def test_spitzer_table_for_the_powers():
    rule = y(n - 1, m) + n * y(n, m - 1)
    answer = solved_lattice(rule, {y(1, m): 1, y(n, 1): 1}, FROM_ONE)
    assert [at(answer, {n: 4, m: i}) for i in range(1, 7)] == [
        1,
        10,
        65,
        350,
        1701,
        7770,
    ]


@pytest.mark.parametrize(
    "p, q, r",
    [(m, n, n * m), (1, 1, n + m), (P(n), Q(m), G(n + m))],
    ids=["ex_1", "ex_2", "ex_3"],
)
def test_spitzer_families(p, q, r):
    # a*p*y(n + 1, m) + b*q*y(n, m + 1) == c*r*y(n, m), solved for its first term.
    rule = ((c * r * y(n, m) - b * q * y(n, m + 1)) / (a * p)).subs(n, n - 1)
    solved_lattice(rule, {y(1, m): m**2 + 1}, (range(1, 4), range(1, 4)))


def test_spitzer_ex_4_problem_of_points():
    rule = (y(n - 1, m) + y(n, m - 1)) / 2
    answer = solved_lattice(rule, {y(0, m): 1, y(n, 0): 0}, FROM_ONE)
    assert at(answer, {n: 2, m: 3}) == Rational(11, 16)


@pytest.mark.parametrize(
    "equation",
    [
        y(n + 1, m + 1) - 2 * y(n, m),
        y(n + 1, m) - y(n, m + 1) - y(n, m),
        a * m * y(n + 1, m) + b * n * y(n, m + 1) - c * n * m * y(n, m),
        2 * y(n + 1, m + 1) - y(n + 1, m) - y(n, m + 1),
    ],
    ids=str,
)
def test_arbitrary_functions_without_boundaries(equation):
    F0, F1 = Function("F0"), Function("F1")
    answer = rsolve(equation, y(n, m), hint=HINT)
    assert answer.has(F0)
    values = {**GENERIC, F0: Lambda(x, 1 / (x**2 + 2)), F1: Lambda(x, x**3)}
    formula, equation = specialise(answer, values), specialise(equation, values)
    for point in ({n: 2, m: 2}, {n: 2, m: 3}, {n: 3, m: 2}):
        row = equation.subs(point)
        assert same(row.replace(y, lambda i, j: at(formula, {n: i, m: j})), 0)


def test_an_argument_that_moves():
    assert solved_lattice(y(n - 1, 2 * m), {y(0, m): G(m)}, BOX) == G(2**n * m)


def test_an_index_that_never_shifts_is_a_parameter():
    solved_lattice(m * y(n - 1, m) + 1, {y(0, m): m}, BOX)


def test_a_missing_boundary_is_named():
    with raises(ValueError, match=r"y\(1, m\)"):
        rsolve(
            y(n, m) - y(n - 1, m - 1) - y(n - 2, m - 2),
            y(n, m),
            {y(0, m): 1},
            hint=HINT,
        )


def test_boundaries_that_disagree_where_it_matters():
    with raises(ValueError, match=r"y\(0, 0\)"):
        rsolve(y(n, m) - PASCAL, y(n, m), {y(n, 0): 1, y(0, m): 2}, hint=HINT)


@given(small, small, nonzero, polynomials(n, 1), polynomials(m, 1), small, small)
def test_random_quadrants(p, q, r, bottom, side, corner, rhs):
    rule = p * y(n - 1, m) + q * y(n, m - 1) + r * y(n - 1, m - 1) + rhs
    boundaries = {y(n, 0): corner + n * bottom, y(0, m): corner + m * side}
    assert is_explicit(solved_lattice(rule, boundaries, BOX))


@given(
    st.dictionaries(st.integers(-2, 2), nonzero, min_size=1, max_size=3),
    st.sampled_from([G(m), KroneckerDelta(m, 1), 2**m, m**2]),
    small,
)
def test_random_half_planes(weights, layer, rhs):
    rule = rhs + sum(weight * y(n - 1, m + shift) for shift, weight in weights.items())
    assert is_explicit(solved_lattice(rule, {y(0, m): layer}, (range(4), range(-1, 3))))


DIFFERENCE = y(n - 1, m) - y(n - 1, m + 1)


@pytest.mark.parametrize(
    "rule, layer",
    [
        (DIFFERENCE + 1, KroneckerDelta(m, 1)),
        (DIFFERENCE + KroneckerDelta(n, 7), 0),
        (DIFFERENCE + m * KroneckerDelta(n, 7), 0),
        (DIFFERENCE + y(n - 1, m) + 2**m * KroneckerDelta(n, 7), 1),
        (DIFFERENCE, m**3),
    ],
)
def test_a_layer_that_the_steps_wipe_out(rule, layer):
    assert is_closed(solved_lattice(rule, {y(0, m): layer}, (range(11), range(-1, 3))))


def test_a_sum_stays_open_where_its_antidifference_has_a_pole():
    rule = DIFFERENCE + KroneckerDelta(n, 7) * binomial(m, 2)
    solved_lattice(rule, {y(0, m): 0}, (range(11), range(3)))


@pytest.mark.parametrize("rhs, bottom", [(0, n), (KroneckerDelta(n, 6), 0)])
def test_a_sum_along_a_column_closes(rhs, bottom):
    rule = y(n - 1, m) + y(n, m - 1) + rhs
    box = range(9), range(4)
    assert is_closed(solved_lattice(rule, {y(n, 0): bottom, y(0, m): 0}, box))


@given(nonzero, small, nonzero, st.sampled_from([n, m]))
def test_random_triangles_with_a_coefficient_in_one_index(slope, offset, weight, index):
    rule = (slope * index + offset) * y(n - 1, m) + weight * y(n - 1, m - 1)
    solved_lattice(rule, CORNER, BOX)


@pytest.mark.parametrize("weight, edge", [(1, 1), (m, 0), (2, n + 1)])
def test_a_boundary_along_the_diagonal(weight, edge):
    rule = weight * y(n - 1, m) + y(n - 1, m - 1)
    boundaries = {y(n, n): 1, y(n, 0): edge}
    answer = rsolve(y(n, m) - rule, y(n, m), boundaries)
    term = stepped_lattice(y(n, m), rule, {y(m, m): 1, y(n, 0): edge})
    for point in [(i, j) for i in range(6) for j in range(i + 1)]:
        assert at(answer, dict(zip((n, m), point))) == term(*point)
    assert nth_term(y(n, m) - rule, y(n, m), boundaries, (7, 3)) == term(7, 3)


def test_stirling_numbers_of_the_first_kind_from_the_diagonal():
    equation = y(n, m) - (n - 1) * y(n - 1, m) - y(n - 1, m - 1)
    answer = rsolve(equation, y(n, m), {y(n, 0): 0, y(n, n): 1})
    assert [at(answer, {n: 5, m: j}) for j in range(6)] == [0, 24, 50, 35, 10, 1]


def test_ballot_numbers():
    equation, boundaries = (
        y(n, m) - y(n - 1, m) - y(n, m - 1),
        {y(n, 0): 1, y(n, n + 1): 0},
    )
    answer = rsolve(equation, y(n, m), boundaries)
    assert answer == binomial(m + n, m) - binomial(m + n, m - 1)
    assert [at(answer, {n: 4, m: j}) for j in range(6)] == [1, 4, 9, 14, 14, 0]
    assert nth_term(equation, y(n, m), boundaries, (5, 5)) == 42
    with raises(ValueError, match="outside"):
        nth_term(equation, y(n, m), boundaries, (2, 5))


@pytest.mark.parametrize(
    "rule, edge, diagonal",
    [
        (2 * y(n - 1, m) + 3 * y(n, m - 1) + y(n - 1, m - 1), n**2, 0),
        (y(n - 1, m) - 2 * y(n, m - 1) + n, 1, m + 1),
        (n * y(n - 1, m) + 2 * y(n - 1, m - 1) + 1, n, m**2),
    ],
    ids=str,
)
def test_triangles_with_values_on_the_diagonal(rule, edge, diagonal):
    boundaries = {y(m, m): diagonal, y(n, 0): edge}
    answer = rsolve(y(n, m) - rule, y(n, m), boundaries)
    term = stepped_lattice(y(n, m), rule, boundaries)
    for i in range(1, 5):
        assert all(at(answer, {n: i, m: j}) == term(i, j) for j in range(i + 1))


def test_a_polynomial_right_side_closes():
    rule, zeros = y(n - 1, m) + y(n, m - 1) + 1, {y(n, 0): 0, y(0, m): 0}
    assert solved_lattice(rule, zeros, BOX) == binomial(m + n, m) - 1
