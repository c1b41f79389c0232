"""The default returns the answer of most use."""

import pytest
from sympy import (
    Eq,
    Heaviside,
    I,
    KroneckerDelta,
    Max,
    Mod,
    Piecewise,
    RootSum,
    Sum,
    besselj,
    cos,
    fibonacci,
    legendre,
    pi,
    sin,
)

from sympy_classic_rsolve import (
    HargreaveCoefficient,
    NthDerivative,
    rsolve,
    rsolve_steps,
)

from .checks import (
    C0,
    C1,
    G,
    a,
    assert_steps,
    first,
    general,
    is_closed,
    m,
    n,
    solved,
    y,
    z,
)

HINT = "default"
IRREDUCIBLE = (
    (n + 1) ** 3 * y(n) - (n**3 + 2) * y(n - 1) - (3 * n**3 + n + 5) * y(n - 3)
)
DELANNOY = n * y(n) - 3 * (2 * n - 1) * y(n - 1) + (n - 1) * y(n - 2)


def length(answer):
    return len(str(answer).replace(" ", ""))


@pytest.mark.parametrize("rhs", [0, 1, G(n)], ids=str)
def test_a_formal_answer_is_one_object(rhs):
    answer = solved(IRREDUCIBLE - rhs, first(2, 5, 3), HINT)
    assert isinstance(answer, HargreaveCoefficient) and length(answer) < 120


def test_a_formal_general_solution_is_one_object():
    assert isinstance(general(IRREDUCIBLE, HINT), HargreaveCoefficient)


def test_formal_answers_of_any_method_are_merged():
    partly = rsolve(IRREDUCIBLE - n, y(n), first(1))
    assert isinstance(partly, HargreaveCoefficient)
    values = first(*(partly.subs({C0: 2, C1: 5}).subs(n, i) for i in range(3)))
    assert_steps(
        {y(n): partly.subs({C0: 2, C1: 5})}, [IRREDUCIBLE - n], values, range(3, 8)
    )
    equations = [y(n + 1) - y(n) - n**2 * z(n), z(n + 1) - (n**3 + 2) * y(n) - z(n)]
    answer = rsolve(equations, [y(n), z(n)], {y(0): 1, z(0): 2})
    assert all(isinstance(formula, HargreaveCoefficient) for formula in answer.values())
    assert_steps(answer, equations, {y(0): 1, z(0): 2}, range(9))


def test_a_formal_answer_in_floats():
    rule = 0.5 * n * m * y(n - 1, m) + (n + m**2) * y(n, m - 1) + y(n - 1, m - 1)
    answer = rsolve(y(n, m) - rule, y(n, m), {y(n, 0): 1, y(0, m): 1})
    assert abs(answer.subs({n: 2, m: 1}) - 7.5) < 1e-12


def test_a_formal_answer_beats_an_unreadable_one():
    equation = (
        (9 * n - 38) * y(n)
        + (n - 4) ** 2 * (n - 3) * y(n - 3)
        - (n**2 + 5) * (y(n - 1) - y(n - 2))
    )
    raised = equation + (n + 7) * equation.subs(n, n - 1)
    answer = solved(raised, first(2, 5, 3, 7), HINT)
    assert length(answer) < 300 and len(answer.atoms(HargreaveCoefficient)) == 1


def test_a_short_derivative_beats_long_sums():
    equation = y(n) - 17 * y(n - 1) + 338 * (n - 1) * y(n - 2)
    answer = solved(equation, first(2, 5), HINT)
    assert answer.has(NthDerivative) and length(answer) < 200


def test_an_irreducible_operator_has_a_rational_particular_solution():
    term = 1 / (n + 5)
    rhs = IRREDUCIBLE.replace(y, lambda index: term.subs(n, index))
    values = first(*(term.subs(n, i) for i in range(3)))
    assert solved(IRREDUCIBLE - rhs, values, HINT) == term
    assert term in general(IRREDUCIBLE - rhs, HINT).args


@pytest.mark.parametrize("left", [(n**2 + 1, 1, 1)], ids=str)
def test_the_minimal_recurrence_is_solved(left):
    equation = sum(c * DELANNOY.subs(n, n + i) for i, c in enumerate(left))
    steps = rsolve_steps(equation, y(n), first(1, 3, 13, 63))
    assert steps.solution == legendre(n, 3) and "right factor" in str(steps)
    assert solved(equation, first(1, 3, 13, 64), HINT) != legendre(n, 3)


def test_the_minimal_recurrence_keeps_earlier_values():
    equation = DELANNOY.subs(n, n + 1) - (n**2 + 1) * DELANNOY
    solved(equation, first(7, 3, 13, 63), HINT, start=3, indices=range(3, 9))


@pytest.mark.parametrize(
    "equation, values",
    [
        (y(n + 2) + y(n + 1) + y(n), (1, 0)),
        (y(n + 2) + 2 * y(n + 1) + 5 * y(n) - n, (1, 0)),
        (y(n + 2) - 3 * y(n + 1) + 3 * y(n), (a, 1)),
        (y(n + 4) + y(n), (1, 2, 3, 4)),
        (y(n + 7) - 2 * y(n) - n, range(7)),
        (y(n + 1) - (n**2 + n + 1) * y(n), (1,)),
        (y(n + 1) - y(n) - 1 / (n**2 + 1), (1,)),
        (y(n) - y(n - 1) - (n - 1) * y(n - 2), (1, 1)),
        (y(n + 2) - (2 * n + 1) * y(n + 1) + (n**2 + 1) * y(n), (2, 0)),
    ],
    ids=str,
)
def test_a_real_problem_has_a_real_answer(equation, values):
    assert not solved(equation, first(*values), HINT).has(I)


def test_the_option_real():
    equation = y(n + 2) + y(n)
    assert solved(equation, first(1, 2), HINT) == cos(pi * n / 2) + 2 * sin(pi * n / 2)
    assert solved(equation, first(1, 2), HINT, real=False).has(I**n)
    assert solved(equation, first(1, I), HINT) == I**n
    assert general(equation, HINT).has(I**n)
    assert solved(y(n + 5) - y(n), first(*range(5)), HINT, real=True).has(cos)


def test_whole_numbers_do_not_hide_in_bessel_values():
    answer = solved(y(n + 2) - 2 * (n + 1) * y(n + 1) + y(n), first(1, 2), HINT)
    assert not answer.has(besselj) and answer.subs(n, 5).is_Integer


def test_sums_over_the_same_roots_are_merged():
    equation = y(n + 3) * (n + 4) - (n + 2) * y(n + 1) - (n + 1) * y(n)
    assert len(general(equation, "laplace").atoms(RootSum)) == 1


@pytest.mark.parametrize(
    "coefficient",
    [Piecewise((2, n < 5), (3, True)), Max(n, 4), 1 + Heaviside(n - 3, 1)],
    ids=str,
)
def test_coefficients_that_switch(coefficient):
    assert is_closed(solved(y(n + 1) - coefficient * y(n), first(1), HINT, 9))


def test_a_switch_at_second_order():
    equation = y(n + 2) - (1 + KroneckerDelta(n, 2)) * y(n + 1) - 2 * y(n)
    assert is_closed(solved(equation, first(1, 1), HINT, 8))


def test_a_long_period():
    assert rsolve(y(n + 365) - y(n), y(n), [1] + [0] * 364) == Piecewise(
        (1, Eq(Mod(n, 365), 0)), (0, True)
    )
    assert len(rsolve(y(n + 365) - y(n), y(n)).free_symbols) == 366


@pytest.mark.parametrize(
    "rhs", [n**2000, n**2000 * sin(n), 1 / fibonacci(2**n)], ids=str
)
def test_huge_right_sides_stay_under_a_sum(rhs):
    answer = solved(y(n) - y(n - 1) - rhs, first(0), HINT, 3)
    assert answer.has(Sum) and length(answer) < 40
