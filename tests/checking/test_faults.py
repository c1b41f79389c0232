"""No verdict rests on a sample, and the check sees past the first terms."""

import pytest
from hypothesis import given
from hypothesis import strategies as st
from pytest import raises, warns
from sympy import (
    Heaviside,
    KroneckerDelta,
    Max,
    Mod,
    Rational,
    Symbol,
    binomial,
    cos,
    factorial,
    ff,
    floor,
    sin,
    sqrt,
)

from sympy_classic_rsolve import RecurrenceSolver, rsolve, rsolve_steps
from sympy_classic_rsolve.methods.choice import run
from sympy_classic_rsolve.plugin.selection import solve_problem
from sympy_classic_rsolve.reading.arguments import read_problem

from ..methods.checks import C0, C1, a, c, n, nonzero, y
from ..stepped import at, same

M = Symbol("M", integer=True, positive=True)
b, P = Symbol("b", positive=True), Symbol("P", positive=True)


def allows(derivation, values):
    return all(condition.subs(values).doit() for condition in derivation.conditions)


@pytest.mark.parametrize(
    "value, point",
    [
        (sqrt(1 - cos(b) ** 2) - sin(b), 4),
        (sqrt(b**2 - 2000 * b + 10**6) + b - 1000, 1001),
        (Max(b - 500, 0), 501),
        (floor(b / 7000), 7001),
    ],
    ids=str,
)
def test_a_value_that_vanishes_on_a_stretch_is_kept(value, point):
    answer = rsolve(y(n + 1) - (n + 1) * y(n), y(n), {y(0): value})
    expected = 6 * value.subs(b, point)
    assert not same(expected, 0) and same(at(answer, {b: point, n: 3}), expected)


@pytest.mark.parametrize("period", [2, 3, 5])
def test_a_spare_condition_that_holds_on_every_residue(period):
    rises = floor((n + 1) / period) - floor(n / period) if period > 2 else Mod(n, 2)
    answer = rsolve(y(n + 1) - y(n) - rises, y(n), {y(0): 0, y(M): floor(M / period)})
    assert [at(answer, {n: k}) for k in range(12)] == [k // period for k in range(12)]


def test_a_spare_condition_that_holds_on_a_stretch():
    equation = y(n + 1) - y(n) - sqrt(P**2 - 10 * P + 25)
    derivation = rsolve_steps(equation, y(n), [0, 5 - P])
    assert derivation.conditions == (P <= 5,)
    assert at(derivation.solution, {P: 3, n: 4}) == 8
    assert rsolve(equation, y(n), [0, -1 - P]) is None


def test_a_pole_that_moves_with_a_parameter_is_named():
    derivation = rsolve_steps(y(n + 1) - y(n) - a / (a - n), y(n), [0])
    assert not allows(derivation, {a: 10, n: 10})
    expected = 1 + Rational(21, 19) + Rational(21, 17)
    assert same(at(derivation.solution, {a: Rational(21, 2), n: 3}), expected)


def test_what_fitting_divides_by_is_named():
    derivation = rsolve_steps(y(n + 1) + y(n - 1) - a * y(n), y(n), {y(0): 0, y(3): 0})
    assert derivation.solution == 0
    assert [allows(derivation, {a: k}) for k in (-1, 1, 3)] == [False, False, True]


@pytest.mark.parametrize("others", [[], [2, 3], [2, 3, 4, 5]])
def test_roots_that_may_coincide_are_named(others):
    equation = y(n)
    for root in [a, c, *others]:
        equation = (equation.subs(n, n + 1) - root * equation).expand()
    derivation = rsolve_steps(equation, y(n))
    assert allows(derivation, {a: 7, c: 8}) and not allows(derivation, {a: 7, c: 7})


@pytest.mark.parametrize(
    "lead, index",
    [(factorial(n) - factorial(100), 100), (n - 21 * sqrt(n) + 110, 121)],
    ids=str,
)
def test_a_far_singular_index_is_found(lead, index):
    assert rsolve_steps(lead * y(n + 1) - y(n), y(n)).valid_from == index + 1


def test_a_singular_index_that_may_be_missed_is_named():
    lead = n**n - 5000**5000
    assert not allows(rsolve_steps(lead * y(n + 1) - y(n), y(n), [1]), {n: 5000})


class Fixed(RecurrenceSolver):
    def __init__(self, formula):
        self.formula = formula

    def matches(self, problem):
        return True

    def solve(self, problem):
        return self.formula


def assert_refused(formula, equation, init=None):
    with warns(RuntimeWarning, match="failed its check"), raises(NotImplementedError):
        run("fixed", Fixed(formula), read_problem(equation, y(n), init))


@pytest.mark.parametrize("init", [None, [1]])
@pytest.mark.parametrize(
    "error",
    [
        floor(n / 6),
        floor(n / 5000),
        floor(sqrt(n) / 12),
        KroneckerDelta(n, 900),
        Heaviside(n - 400),
        binomial(n, 300),
        ff(n, 90),
        Max(a - 20, 0) * n,
        (sqrt(a**2) - a) * n,
    ],
    ids=str,
)
def test_a_formula_that_goes_wrong_late_is_refused(error, init):
    assert_refused(C0 * (1 + error), y(n + 1) - y(n), init)


def test_a_wrong_first_term_is_not_patched():
    assert_refused(C0 * (1 + KroneckerDelta(n, 0)), y(n + 1) - y(n), [1])


def test_half_a_basis_is_refused_at_any_order():
    assert_refused((C0 + C1) * 2**n, y(n + 2) - 4 * y(n))
    twice = sum(Symbol(f"C{i}") for i in range(30))
    assert_refused(twice, y(n + 30) - y(n))


@pytest.mark.parametrize(
    "equation, init, is_proved",
    [
        (y(n + 1) - 2 * y(n) - n**3, [1], True),
        (y(n + 3) - y(n + 1) - y(n), [3, 0, 2], True),
        ((n + 2) * y(n + 1) - (4 * n + 2) * y(n), [1], True),
        (y(n + 1) - a * y(n), [1], True),
        (y(n + 2) - y(n + 1) - a * y(n), [0, 1], True),
        (y(n + 1) - y(n) - 1 / (n**3 + 2), [0], True),
        (y(n + 1) - y(n) - Max(n - 400, 0), [0], False),
        # The answer is a sum of cubes of binomials, whose terms do not cancel.
        (
            (n + 2) ** 2 * y(n + 2)
            - (7 * n**2 + 21 * n + 16) * y(n + 1)
            - 8 * (n + 1) ** 2 * y(n),
            [1, 2],
            False,
        ),
    ],
)
def test_only_an_exact_identity_counts_as_a_proof(equation, init, is_proved):
    assert solve_problem(read_problem(equation, y(n), init))[1].is_proved == is_proved


@given(nonzero, nonzero, st.integers(20, 150), st.integers(2, 40), st.booleans())
def test_problems_built_from_their_answers(root, size, threshold, period, is_generic):
    """The answer has a parameter, a late threshold and a long period."""
    known = (a if is_generic else size) * Max(n - threshold, 0) + size * Mod(n, period)
    rhs = known.subs(n, n + 1) - root * known
    answer = rsolve(y(n + 1) - root * y(n) - rhs, y(n), [0])
    for k in (1, period - 1, period, threshold, threshold + 1, threshold + period + 2):
        point = {n: k, a: Rational(-7, 2)}
        assert same(at(answer, point), at(known, point))
