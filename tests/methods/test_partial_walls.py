import pytest
from hypothesis import given
from hypothesis import strategies as st
from pytest import raises
from sympy import KroneckerDelta, binomial, catalan

from sympy_classic_rsolve import checkrecsol, nth_term, rsolve

from ..stepped import at, stepped, stepped_lattice
from .checks import (
    N,
    is_closed,
    is_explicit,
    k,
    m,
    n,
    nonzero,
    small,
    solved_lattice,
    w,
    y,
    z,
)

WALK = y(n - 1, m + 1) + 2 * y(n - 1, m - 1)
STRIP = (range(4), range(5))


@pytest.mark.parametrize("far_wall", [{}, {y(n, 4): 0}], ids=str)
@pytest.mark.parametrize(
    "points", [{}, {y(0, 0): 0}, {y(0, 0): 5}, {y(1, 0): 5}, {y(0, 2): 5}], ids=str
)
def test_corners_and_single_values_beside_a_wall(points, far_wall):
    # A wall of 0 yields at its corner, unless that is given.
    solved_lattice(WALK, {**points, y(0, m): 1, y(n, 0): 0, **far_wall}, STRIP)


def test_a_wall_that_disagrees_at_its_corner():
    with raises(ValueError, match=r"y\(0, 0\)"):
        rsolve(y(n, m) - WALK, y(n, m), {y(0, m): 1, y(n, 0): 2})


def test_second_order_between_walls():
    boundaries = {y(0, m): 2**m, y(1, m): 1, y(n, 0): 1, y(n, 4): 0}
    solved_lattice(WALK + y(n - 2, m), boundaries, STRIP)


def test_second_order_on_a_ring():
    rule, layers = WALK + y(n - 2, m), {y(0, m): 2**m, y(1, m): m}
    answer = rsolve(y(n, m) - rule, y(n, m), {**layers, y(n, 3): y(n, 0)})
    term = stepped_lattice(
        y(n, m), rule, {y(n, 3): y(n, 0), y(n, -1): y(n, 2), **layers}
    )
    assert all(
        at(answer, {n: i, m: j}) == term(i, j) for i in range(5) for j in range(3)
    )


def test_one_wall_closes_for_an_impulse():
    assert is_closed(
        solved_lattice(WALK, {y(0, m): KroneckerDelta(m, 2), y(n, 0): 0}, STRIP)
    )


@pytest.mark.parametrize(
    "rule",
    [y(n - 1, m + 2) + y(n - 1, m - 1) + 1, m * y(n - 1, m + 1) + y(n - 1, m - 1)],
)
def test_any_stencil_in_a_strip_of_given_width(rule):
    solved_lattice(rule, {y(n, 0): 1, y(n, 5): n, y(n, 4): 0, y(0, m): 0}, STRIP)


def test_a_wall_that_is_too_thin_is_named():
    equation = y(n, m) - y(n - 1, m + 2) - y(n - 1, m - 1)
    with raises(ValueError, match=r"y\(n, 5\)"):
        rsolve(equation, y(n, m), {y(n, 0): 1, y(n, 4): 0, y(0, m): 0})


@given(nonzero, nonzero, small, st.integers(2, 4), small)
def test_random_strips(p, q, stay, width, value):
    rule = p * y(n - 1, m + 1) + q * y(n - 1, m - 1) + stay * y(n - 1, m)
    boundaries = {y(n, 0): value, y(n, width): 1, y(0, m): 0}
    solved_lattice(rule, boundaries, (range(4), range(width + 1)))


def test_catalan_triangle():
    rule, boundaries = y(n, m - 1) + y(n - 1, m + 1), {y(0, m): 1, y(n, 0): 0}
    answer = solved_lattice(rule, boundaries, STRIP)
    assert is_closed(answer)
    assert at(answer, {n: 20, m: 1}) == catalan(20)
    assert nth_term(y(n, m) - rule, y(n, m), boundaries, (9, 1)) == catalan(9)


def test_fuss_catalan_numbers():
    boundaries = {y(n, -1): 0, y(0, m): KroneckerDelta(m, 0)}
    answer = solved_lattice(y(n - 1, m - 1) + y(n - 1, m + 2), boundaries, STRIP)
    assert is_closed(answer)
    assert at(answer, {n: 30, m: 0}) == binomial(30, 10) / 21


@given(nonzero, nonzero, st.sampled_from([(1, 2), (2, 1), (1, 3)]), small, small)
def test_random_steps_beside_one_wall(p, q, reach, value, rhs):
    back, ahead = reach
    rule = p * y(n - 1, m - back) + q * y(n - 1, m + ahead) + rhs
    wall = {y(n, -i): value * n for i in range(back)}
    boundaries = {y(0, m): KroneckerDelta(m, 2), **wall}
    assert is_explicit(solved_lattice(rule, boundaries, (range(4), range(4))))


def test_long_steps_both_ways_beside_one_wall():
    rule = y(n - 1, m - 2) + 3 * y(n - 1, m + 2) + y(n - 1, m + 1)
    boundaries = {y(0, m): KroneckerDelta(m, 1), y(n, 0): 0, y(n, -1): 0}
    solved_lattice(rule, boundaries, (range(5), range(3)))


def test_one_wall_in_three_indices():
    rule = y(n - 1, m - 1, k) + y(n - 1, m + 2, k - 1) + y(n - 1, m, k + 1)
    start = KroneckerDelta(m, 1) * KroneckerDelta(k, 0)
    box = range(5), range(3), range(-1, 2)
    solved_lattice(rule, {y(0, m, k): start, y(n, 0, k): 0}, box, unknown=y(n, m, k))


@pytest.mark.parametrize("width, places", [(N, range(7)), (40, [0, 1, 2, 39, 40])])
def test_unequal_stakes_between_distant_walls(width, places):
    rule = (y(n - 1, m - 1) + y(n - 1, m + 2)) / 2
    walls = {y(n, 0): 1, y(n, width): 0, y(n, width + 1): 0}
    solved_lattice(rule, {**walls, y(0, m): 0}, (range(6), places), values={N: 5})


def test_long_steps_both_ways_between_distant_walls():
    # The determinant of the far wall starts with many terms that cancel.
    rule = y(n - 1, m - 2) + y(n - 1, m + 2)
    walls = {y(n, 0): 1, y(n, -1): 0, y(n, 30): 0, y(n, 31): 1}
    solved_lattice(rule, {**walls, y(0, m): 0}, (range(4), [1, 2, 27, 29]))


@pytest.mark.parametrize("side", [1, -1])
@pytest.mark.parametrize("width", [4, N])
def test_steps_within_a_row_between_walls(side, width):
    rule = y(n, m + side) + 2 * y(n - 1, m - side)
    boundaries = {y(0, m): 1, y(n, 0): 0, y(n, width): 0}
    solved_lattice(rule, boundaries, STRIP, values={N: 4})


def test_an_implicit_scheme_in_a_strip():
    equation = 3 * y(n, m) - y(n, m - 1) - y(n, m + 1) - y(n - 1, m)
    boundaries = {y(0, m): m, y(n, 0): 0, y(n, 3): 3 + n}
    answer = rsolve(equation, y(n, m), boundaries)
    rows = [3 * z(n) - w(n) - z(n - 1), 3 * w(n) - z(n) - 3 - n - w(n - 1)]
    terms = stepped(rows, [z(n), w(n)], {z(0): 1, w(0): 2}, range(1, 5))
    assert [at(answer, {n: 4, m: j}) for j in (1, 2)] == [terms[z(4)], terms[w(4)]]
    with raises(NotImplementedError, match="implicit"):
        nth_term(equation, y(n, m), boundaries, (2, 1))
    with raises(NotImplementedError, match="implicit"):
        rsolve(equation, y(n, m), {y(0, m): 1, y(n, 0): 0, y(n, N): 0})


@pytest.mark.parametrize("level", [3, N])
@pytest.mark.parametrize("start, value", [(KroneckerDelta(m, 0), 0), (m, n + 3)])
def test_a_high_wall_has_two_sides(level, start, value):
    boundaries = {y(n, level): value, y(0, m): start, y(0, level): start.subs(m, 3)}
    solved_lattice(WALK, boundaries, (range(6), range(-2, 6)), values={N: 3})


@pytest.mark.parametrize(
    "start", [{y(0, m): KroneckerDelta(m, -1)}, {y(0, -1): 1, y(0, m): 0}], ids=str
)
def test_a_low_wall_has_two_sides_if_the_paths_start_below_it(start):
    solved_lattice(WALK, {**start, y(n, 1): 0}, (range(5), range(-3, 3)))


@pytest.mark.parametrize("level", [3, N])
def test_single_values_on_both_sides_of_a_wall(level):
    boundaries = {y(0, 1): 2, y(0, 5): 3, y(0, m): 0, y(n, level): 0}
    solved_lattice(WALK, boundaries, (range(4), range(7)), values={N: 3})


@pytest.mark.parametrize("place", [3, 4, 5])
def test_a_single_value_before_a_symbolic_wall(place):
    boundaries = {y(0, place): 9, y(0, m): 1, y(n, 0): 0, y(n, N): 0}
    solved_lattice(WALK, boundaries, (range(1, 4), range(7)), values={N: 6})


def test_an_inner_value_below_a_wall_is_compared():
    boundaries = {y(0, m): KroneckerDelta(m, 0), y(n, 3): 0}
    solved_lattice(WALK, {**boundaries, y(1, 1): 2}, STRIP)
    assert rsolve(y(n, m) - WALK, y(n, m), {**boundaries, y(1, 1): 5}) is None


def test_a_formula_is_judged_below_a_high_wall_too():
    equation, boundaries = y(n, m) - WALK, {y(n, 3): 0, y(0, m): KroneckerDelta(m, 0)}
    assert checkrecsol(equation, y(n, m), 0, boundaries)[0] is False
    answer = solved_lattice(WALK, boundaries, STRIP)
    assert checkrecsol(equation, y(n, m), answer, boundaries)[0] is not False
    far = {y(n, 3): 0, y(0, m): KroneckerDelta(m, -40)}
    assert checkrecsol(equation, y(n, m), 0, far)[0] is not True


def test_terms_below_a_high_wall():
    boundaries = {y(n, 3): 0, y(0, m): KroneckerDelta(m, 0)}
    expected = stepped_lattice(y(n, m), WALK, boundaries)(6, 2)
    assert nth_term(y(n, m) - WALK, y(n, m), boundaries, (6, 2)) == expected


def test_knight_moves_get_the_formal_answer():
    rule = y(n + 1, m - 2) + y(n - 2, m + 1)
    boundaries = {y(0, m): 1, y(1, m): 1, y(n, 0): 1, y(n, 1): 1}
    expected = stepped_lattice(y(n, m), rule, boundaries)(6, 7)
    assert nth_term(y(n, m) - rule, y(n, m), boundaries, (6, 7)) == expected
    assert not is_explicit(solved_lattice(rule, boundaries, STRIP))
