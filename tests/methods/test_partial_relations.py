"""Boundaries that are equations, or slope (Laplace, Art. XXI and XXIII)."""

from itertools import product

import pytest
from hypothesis import given, settings
from hypothesis import strategies as st
from sympy import Eq, Function, KroneckerDelta, Rational, binomial

from sympy_classic_rsolve import HargreaveCoefficient, checkrecsol, nth_term, rsolve

from ..stepped import at, stepped_lattice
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
    small,
    solved_lattice,
    y,
)

WALK = y(n - 1, m - 1) + y(n + 1, m - 1)
DRIFT = b * y(n - 1, m - 1) + c * y(n + 1, m - 1)
START = {y(n, 0): KroneckerDelta(n, 2)}
BOX, FIVE = (range(5), range(5)), {**GENERIC, N: 5}
PATHS = y(n - 1, m) + y(n, m - 1)


def test_a_reflecting_wall_is_no_ring():
    boundaries = {**START, y(0, m): y(1, m), y(5, m): 0}
    answer = solved_lattice(WALK / 2, boundaries, (range(6), range(7)))
    half = Rational(1, 2)
    assert [at(answer, {n: i, m: 1}) for i in (1, 2, 3, 4)] == [half, 0, half, 0]
    assert nth_term(y(n, m) - WALK / 2, y(n, m), boundaries, (0, 1)) == half
    assert checkrecsol(y(n, m) - WALK / 2, y(n, m), 0, boundaries)[0] is False
    assert checkrecsol(y(n, m) - WALK / 2, y(n, m), answer, boundaries)[0] is not False


@pytest.mark.parametrize("last", [5, N], ids=str)
def test_art_23(last):
    walls = {y(1, m): y(2, m - 1), y(last, m): y(last - 1, m - 1)}
    box = range(1, 6), range(6)
    answer = solved_lattice(WALK, {y(n, 0): G(n), **walls}, box, values=FIVE)
    assert is_explicit(answer)
    general = rsolve(y(n, m) - WALK, y(n, m), walls, hint="laplace")
    assert general.replace(Function("F0"), G) == answer


@pytest.mark.parametrize(
    "equations, walls",
    [
        (
            [Eq(y(2, m), y(1, m + 1)), Eq(y(N, m + 1), y(N - 1, m))],
            {y(1, m): y(2, m - 1), y(N, m): y(N - 1, m - 1)},
        ),
        (
            [y(1, m) - y(0, m), y(N - 1, m) - y(N, m)],
            {y(0, m): y(1, m), y(N, m): y(N - 1, m)},
        ),
    ],
)
def test_boundaries_as_further_equations(equations, walls):
    answer = rsolve([Eq(y(n, m), WALK), *equations], y(n, m), START)
    assert answer == rsolve(y(n, m) - WALK, y(n, m), {**START, **walls})


@pytest.mark.parametrize(
    "wall", [y(1, m), -y(1, m), y(1, m - 1), 2 * y(1, m - 1)], ids=str
)
def test_one_mirror_closes_for_an_impulse(wall):
    assert is_closed(solved_lattice(WALK, {**START, y(0, m): wall}, BOX))


@pytest.mark.parametrize(
    "wall", [a * y(1, m), y(1, m - 1), a * y(0, m - 1) + c * y(1, m - 1) + m], ids=str
)
def test_one_elastic_wall_gives_sums(wall):
    assert is_explicit(solved_lattice(DRIFT, {**START, y(0, m): wall}, BOX))


@pytest.mark.parametrize("last", [4, N], ids=str)
def test_two_elastic_walls(last):
    walls = {y(0, m): y(1, m) / 3, y(last, m): y(last - 1, m - 1) / 2}
    answer = solved_lattice(WALK, {**START, **walls}, BOX, values=FIVE)
    assert not answer.has(HargreaveCoefficient)


@settings(max_examples=5)
@given(nonzero, small, small, nonzero, small, st.sampled_from([{}, {y(4, m): 1}]))
def test_random_walls(up, stay, keep, back, value, far):
    rule = up * y(n - 1, m - 1) + stay * y(n, m - 1) + y(n + 1, m - 1)
    wall = {y(0, m): keep * y(0, m - 1) + back * y(1, m - 1) + value}
    start = {y(4, 0): 0, y(n, 0): KroneckerDelta(n, 1)}
    solved_lattice(rule, {**start, **wall, **far}, (range(4), range(4)))


def test_second_order_between_mirrors():
    rows = {**START, y(n, 1): KroneckerDelta(n, 3)}
    walls = {y(0, m): y(1, m), y(N, m): y(N - 1, m)}
    solved_lattice(WALK - y(n, m - 2), {**rows, **walls}, BOX, values=FIVE)


def test_a_wall_that_faces_down():
    solved_lattice(WALK, {**START, y(3, m): y(2, m - 1)}, (range(-2, 4), range(5)))


def test_a_wall_that_disagrees_with_the_first_row():
    with pytest.raises(ValueError, match=r"disagree at y\(0, 0\)"):
        rsolve(y(n, m) - WALK, y(n, m), {y(n, 0): n, y(0, m): y(1, m)})
    solved_lattice(WALK, {y(0, 0): 7, y(n, 0): n, y(0, m): y(1, m)}, BOX)


def test_variable_coefficients_beside_a_wall():
    start, rule = {y(n, 0): KroneckerDelta(n, 0)}, WALK + n * y(n + 1, m - 1)
    assert is_closed(solved_lattice(rule, {**start, y(0, m): y(1, m - 1)}, BOX))
    rule = P(n) * y(n - 1, m - 1) + Q(n) * y(n + 1, m - 1)
    walls = {y(n, 0): G(n), y(0, m): y(1, m - 1), y(N, m): 0}
    solved_lattice(rule, walls, BOX, values=FIVE)


def test_art_21_with_the_recurrence_of_the_first_row():
    equations = [
        Eq(y(n, m), 2 * y(n, m - 1) + 2 * y(n - 1, m - 1)),
        Eq(y(1, m), 2 * y(1, m - 1)),
    ]
    given = {y(1, 1): 1, y(n, 1): 0}
    answer = rsolve(equations, y(n, m), given, hint="laplace")
    assert answer == 2 ** (m - 1) * binomial(m - 1, n - 1)
    assert (
        at(answer, {n: 5, m: 8}) == nth_term(equations, y(n, m), given, (5, 8)) == 4480
    )


def test_art_22_with_a_row_that_rests_on_another():
    rows = {y(0, m): 2 * y(0, m - 1) + 1, y(1, m): y(1, m - 1) + y(0, m)}
    solved_lattice(y(n, m - 1) + y(n - 2, m), {y(n, 0): 1, **rows}, BOX)


def test_art_24_with_recurrences_on_the_faces():
    rule = (n + m) * y(n, m, k - 1) + n * y(n - 1, m, k) + y(n, m - 1, k - 1)
    faces = {y(n, m, 0): 1, y(0, m, k): m * y(0, m, k - 1), y(n, 0, k): 0}
    solved_lattice(rule, faces, [range(1, 3)] * 3, unknown=y(n, m, k))


@pytest.mark.parametrize(
    "boundaries, is_inside, beyond",
    [
        ({y(n, 0): 1, y(2 * m - 1, m): 0}, lambda i, j: 2 * j <= i, {}),
        ({y(0, m): 1, y(n, 2 * n - 1): 0}, lambda i, j: 2 * i <= j, {}),
        (
            {y(n, 0): 1, y(n, 2 * n + 1): 0},
            lambda i, j: j <= 2 * i,
            {y(n, 2 * n + 2): 0},
        ),
        ({y(n, 0): 1, y(0, m): 0, y(n, n + 1): 0}, lambda i, j: j <= i, {}),
        ({y(n, 0): 1, y(n, n): y(n, n - 1)}, lambda i, j: j <= i, {}),
    ],
)
def test_sloped_boundaries(boundaries, is_inside, beyond):
    answer = rsolve(y(n, m) - PATHS, y(n, m), boundaries)
    term = stepped_lattice(y(n, m), PATHS, {**boundaries, **beyond})
    points = [point for point in product(range(7), repeat=2) if is_inside(*point)]
    assert all(at(answer, {n: i, m: j}) == term(i, j) for i, j in points)
    assert nth_term(y(n, m) - PATHS, y(n, m), boundaries, points[-1]) == term(
        *points[-1]
    )
