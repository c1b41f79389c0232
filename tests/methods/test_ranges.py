"""Ranges that end, and conditions at infinity."""

import pytest
from sympy import (
    Eq,
    Matrix,
    Min,
    Piecewise,
    Rational,
    S,
    Sum,
    Symbol,
    besselj,
    binomial,
    exp,
    factorial,
    floor,
    harmonic,
    linsolve,
    oo,
    pi,
    sqrt,
    symbols,
)

from sympy_classic_rsolve import first_terms, nth_term, rsolve, rsolve_steps

from ..stepped import at, same
from .checks import C0, k, n, y, z

M = Symbol("M", integer=True, positive=True)
p, rate, service = symbols("p rate service", positive=True)


def values(formula, count, size=None):
    return [at(formula.subs(M, size or 0), {n: i}) for i in range(count)]


def between_walls(equation, size):
    """Solve the linear system of a walk that is 0 at both ends."""
    inner = [y(i) for i in range(1, size)]
    rows = [equation.subs(n, i).subs({y(0): 0, y(size): 0}) for i in range(1, size)]
    names = dict(zip(inner, symbols(f"t:{size - 1}")))
    (solution,) = linsolve([row.xreplace(names) for row in rows], list(names.values()))
    return [0, *solution, 0]


def ehrenfest(size):
    return (1 - n / S(size)) * y(n + 1) - y(n) + n / S(size) * y(n - 1) + 1


def moran(size):
    return n * (size - n) * (y(n + 1) - 2 * y(n) + y(n - 1)) + size**2


def coupons(size):
    return y(n + 1) - y(n) - size / (size - n)


def test_the_values_of_the_classic_walks():
    urn = rsolve(ehrenfest(6), y(n), {y(0): 0, y(6): 0})
    assert values(urn, 7) == [0, 31, 36, 37, 36, 31, 0]
    assert at(rsolve(moran(10), y(n), {y(0): 0, y(10): 0}), {n: 1}) == Rational(
        7129, 252
    )


@pytest.mark.parametrize("model", [ehrenfest, moran])
@pytest.mark.parametrize("size", [7])
def test_walks_between_two_ends(model, size):
    expected, ends = between_walls(model(size), size), {y(0): 0, y(size): 0}
    assert values(rsolve(model(size), y(n), ends), size + 1) == expected
    general = rsolve(model(M), y(n), {y(0): 0, y(M): 0})
    assert values(general, size + 1, size) == expected
    assert first_terms(model(size), y(n), ends, 50) == expected


@pytest.mark.parametrize("size", [10, M])
def test_an_end_that_was_not_stated_warns_once(size):
    with pytest.warns(UserWarning, match=f"ends at n = {size}") as caught:
        derivation = rsolve_steps(coupons(size), y(n), [0])
    assert len(caught) == 1 and derivation.valid_to == size
    expected = size * (harmonic(size) - harmonic(size - n))
    assert (derivation.solution - expected).expand() == 0
    assert rsolve(coupons(size), y(n), [0], stop=size - 1) == derivation.solution
    with pytest.warns(UserWarning) as caught:
        rsolve(coupons(size), y(n), [0], hint="all")
    assert len(caught) == 1


def test_terms_end_with_the_range():
    with pytest.warns(UserWarning, match="ends at n = 3"):
        assert first_terms(coupons(3), y(n), [0], 9) == [0, 1, S(5) / 2, S(11) / 2]
    assert first_terms(y(n + 1) - 2 * y(n), y(n), [1], 9, stop=2) == [1, 2, 4, 8]
    with pytest.raises(ValueError, match="past the end"):
        nth_term(coupons(3), y(n), [0], 4)


def test_a_value_at_the_last_state_alone():
    remaining = rsolve(y(n) - y(n + 1) - M / (M - n), y(n), {y(M): 0})
    assert remaining == M * harmonic(M - n)


def test_a_leading_coefficient_that_vanishes():
    with pytest.warns(UserWarning, match="ends at n = 7"):
        answer = rsolve((7 - n) * y(n + 1) - (n + 1) * y(n), y(n), [1])
    assert values(answer, 8) == [1 / binomial(7, i) for i in range(8)]
    assert rsolve((7 - n) * y(n + 1) - y(n), y(n), {y(7): 1}) is None
    assert rsolve((7 - n) * y(n + 1) - y(n), y(n), {y(0): 7, y(1): 2}) is None


def test_a_range_that_ends_backward():
    with pytest.warns(UserWarning, match="ends at n = -3"):
        answer = rsolve(y(n - 1) - y(n) - 1 / (n + 3), y(n), [0], direction="backward")
    assert at(answer, {n: -3}) == Rational(11, 6)


def test_stop_frees_the_later_values():
    doubling, init = y(n + 1) - 2 * y(n), {y(0): 1, y(4): 5}
    assert rsolve(doubling, y(n), init) is None
    assert values(rsolve(doubling, y(n), init, stop=2), 5) == [1, 2, 4, 8, 5]
    assert rsolve(doubling, y(n), init, stop=3) is None
    assert rsolve_steps(doubling, y(n), [1], stop=M).valid_to == M + 1


def test_stop_with_other_kinds_of_equation():
    assert values(rsolve(y(n + 1) - y(n) ** 2 - 1, y(n), [0], stop=3), 5) == [
        0,
        1,
        2,
        5,
        26,
    ]
    general = rsolve(coupons(5), y(n), stop=4)
    assert values(general.subs(C0, 1), 3) == [1, 2, S(13) / 4]
    history = y(n) - Sum(y(k), (k, 0, n - 1))
    assert first_terms(history, y(n), [1], 9, stop=3) == [1, 1, 2, 4]
    assert first_terms(y(n) - y(floor(n / 2)) - 1, y(n), {1: 1}, 9, stop=4) == [
        1,
        2,
        2,
        3,
    ]


def test_a_system_that_ends():
    pair = [y(n + 1) - y(n) - 1 / (4 - n), z(n + 1) - z(n) - y(n)]
    with pytest.warns(UserWarning, match="ends at n = 4"):
        answer = rsolve(pair, [y(n), z(n)], {y(0): 0, z(0): 0})
    assert values(answer[z(n)], 5) == [0, 0, S(1) / 4, S(5) / 6, S(23) / 12]


def test_the_stationary_law_of_an_urn():
    balance = y(n) - (1 - (n - 1) / M) * y(n - 1) - (n + 1) / M * y(n + 1)
    conditions = [Eq(y(1), M * y(0)), Eq(Sum(y(k), (k, 0, M)), 1)]
    assert rsolve(balance, y(n), conditions) == binomial(M, n) / 2**M


WHOLE = Eq(Sum(y(k), (k, 0, oo)), 1)


def test_a_queue_and_when_it_is_stable():
    balance = Eq((rate + service) * y(n), rate * y(n - 1) + service * y(n + 1))
    derivation = rsolve_steps([balance, Eq(rate * y(0), service * y(1)), WHOLE], y(n))
    law = derivation.solution.subs({rate: 2, service: 3})
    assert values(law, 3) == [S(1) / 3, S(2) / 9, S(4) / 27]
    assert (rate / service < 1) in derivation.conditions
    assert rsolve([balance.subs({rate: 3, service: 2}), WHOLE], y(n)) is None


def test_other_queues():
    poisson = rsolve([rate * y(n) - (n + 1) * y(n + 1), WHOLE], y(n))
    assert poisson == rate**n * exp(-rate) / factorial(n)
    bounded = rsolve([y(n) - 2 * y(n + 1), Eq(Sum(y(k), (k, 0, M)), 1)], y(n))
    assert values(bounded, 3, 2) == [S(4) / 7, S(2) / 7, S(1) / 7]
    from_one = rsolve([y(n) - 3 * y(n + 1), Eq(Sum(y(k), (k, 1, oo)), 1)], y(n))
    assert at(from_one, {n: 1}) == S(2) / 3


@pytest.mark.parametrize(
    "equation, init, expected",
    [
        (y(n) - 2 * y(n + 1) / 3 - y(n - 1) / 3, {y(0): 1, y(oo): 0}, 2**-n),
        (y(n + 2) - y(n + 1) - y(n), {0: 1, oo: 0}, ((1 - sqrt(5)) / 2) ** n),
        (2 * y(n + 2) - y(n + 1) - y(n), {0: 1, oo: 3}, 3 - 2 * (-S.Half) ** n),
        (y(n + 1) - y(n) - 1 / (n + 1) ** 2, {oo: 0}, harmonic(n, 2) - pi**2 / 6),
        (y(n + 1) - 2 * y(n) - 3**-n, {oo: 0}, -(3 ** (1 - n)) / 5),
        (
            y(n + 1) + y(n - 1) - 2 * n * y(n),
            {0: 1, oo: 0},
            besselj(n, 1) / besselj(0, 1),
        ),
    ],
)
def test_the_solution_that_has_a_limit(equation, init, expected):
    assert all(map(same, values(rsolve(equation, y(n), init), 4), values(expected, 4)))
    assert same(nth_term(equation, y(n), init, 3), expected.subs(n, 3))


def test_integrals_that_are_the_minimal_solution():
    # The integral of x**n*exp(x - 1) from 0 to 1.
    answer = rsolve(y(n) - 1 + n * y(n - 1), y(n), {y(oo): 0})
    assert values(answer, 3) == [1 - exp(-1), exp(-1), 1 - 2 * exp(-1)]


def test_which_root_decays_is_a_condition():
    derivation = rsolve_steps(
        y(n) - p * y(n + 1) - (1 - p) * y(n - 1), y(n), {0: 1, oo: 0}
    )
    assert derivation.solution.subs({p: S(3) / 4, n: 2}) == S(1) / 9
    for value, holds in ((S(3) / 4, True), (S(1) / 4, False)):
        assert all(c.subs(p, value) for c in derivation.conditions) == holds


def test_no_solution_has_the_limit():
    assert rsolve(y(n + 2) - 2 * y(n + 1) + y(n), y(n), {0: 1, oo: 0}) is None
    assert rsolve(y(n + 1) + y(n), y(n), {0: 1, oo: 0}) is None
    assert rsolve(y(n + 1) - y(n) - 1 / (n + 1), y(n), {oo: 0}) is None


def test_a_walk_whose_ruin_is_the_root_of_a_cubic():
    walk = y(n) - (y(n + 3) + y(n - 1)) / 2
    ruin = rsolve(walk, y(n), {y(-1): 1, y(oo): 0})
    # With a far goal in place of infinity, the chances solve a linear system.
    goal = {y(-1): 1, y(60): 0, y(61): 0, y(62): 0}
    rows = [walk.subs(n, i).subs(goal) for i in range(60)]
    (chances,) = linsolve(rows, [y(i) for i in range(60)])
    assert all(abs(ruin.subs(n, i).evalf() - chances[i]) < 1e-12 for i in range(4))
    assert rsolve(walk, y(n), {y(0): 1, y(1): 1, y(oo): 0}) is None


def test_a_queue_that_serves_three_at_once():
    law = rsolve([Eq(3 * y(n), 2 * y(n - 1) + y(n + 3)), WHOLE], y(n))
    terms = [law.subs(n, i).evalf() for i in range(200)]
    assert abs(sum(terms) - 1) < 1e-12
    assert abs(3 * terms[1] - 2 * terms[0] - terms[4]) < 1e-12


def test_a_system_on_its_stable_line():
    pair = [y(n + 1) - y(n) - z(n), z(n + 1) - y(n) / 2 - 3 * z(n) / 2]
    answer = rsolve(pair, [y(n), z(n)], {y(0): 2, y(oo): 0})
    assert Matrix([y(n), z(n)]).subs(answer).subs(n, 3) == Matrix([2, -1]) / 8


def test_a_queue_with_two_servers():
    law = rsolve([Eq(y(n - 1), Min(n, 2) * y(n)), WHOLE], y(n))
    assert values(law, 4) == [S(1) / 3, S(1) / 3, S(1) / 6, S(1) / 12]


def test_an_equation_that_fails_from_some_index_on():
    equation = y(n + 1) - y(n) - 1 / binomial(M, n)
    assert values(rsolve(equation, y(n), [0], stop=M), 4, 2) == [
        0,
        1,
        S(3) / 2,
        S(5) / 2,
    ]
    with pytest.warns(UserWarning, match="ends at n = 3"):
        assert values(rsolve(equation.subs(M, 2), y(n), [0]), 4)[3] == S(5) / 2


def test_the_equation_at_a_reflecting_end_is_a_condition():
    # From 1 to 0 it takes one step less than the mean time of return, 2**M.
    for size in (4, M):
        assert values(rsolve(ehrenfest(size), y(n), [0], stop=size), 2, 4)[1] == 15


def test_the_ends_of_a_walk_as_cases():
    rule = y(n) + ehrenfest(6)
    urn = Eq(y(n), Piecewise((0, Eq(n, 0) | Eq(n, 6)), (rule, True)))
    assert values(rsolve(urn, y(n)), 7) == [0, 31, 36, 37, 36, 31, 0]
    remaining = Piecewise((0, Eq(n, M)), (y(n + 1) + M / (M - n), True))
    assert rsolve(Eq(y(n), remaining), y(n)) == M * harmonic(M - n)


def test_a_sum_over_earlier_terms_that_ends():
    equation, expected = (4 - n) * y(n) - Sum(y(k), (k, 0, n - 1)), [3, 1, 2, 6]
    with pytest.warns(UserWarning, match="ends at n = 3"):
        assert values(rsolve(equation, y(n), [3]), 4) == expected
    assert values(rsolve(equation, y(n), [3], stop=3), 4) == expected
    assert first_terms(equation, y(n), [3], 40, stop=3) == expected


def test_a_formal_answer_is_fitted_at_a_symbolic_end():
    def walk(size):
        return (size - n) ** 2 * (y(n + 1) - y(n)) - 2 * y(n) + y(n - 1) + 2**n

    answer = rsolve(walk(M), y(n), {y(0): 0, y(M): 0})
    assert values(answer, 5, 4) == between_walls(walk(4), 4)
