"""The forms in which a problem may be written, and malformed ones."""

import pytest
from sympy import (
    DiracDelta,
    Eq,
    IndexedBase,
    KroneckerDelta,
    O,
    Piecewise,
    Sum,
    factorial,
    nan,
    sqrt,
)

from sympy_classic_rsolve import rsolve

from ..methods.checks import C0, G, N, a, b, first, m, n, solved, x, y, z
from ..stepped import at

Y = IndexedBase("Y")


@pytest.mark.parametrize(
    "equation",
    [
        Eq(y(n + 1), 2 * y(n) + 1),
        y(n - 3) - 2 * y(n - 4) - 1,
        3 * (y(n + 5) - 2 * (y(n + 4) + 1)) + 3,
        y(n + 1) / (2 * y(n) + 1) - 1,
        (y(n + 1) - 1) / 2 - y(n),
    ],
)
def test_spellings_of_one_equation(equation):
    assert rsolve(equation, y(n), {y(0): 0}) == 2**n - 1


@pytest.mark.parametrize("init", [[0], (0,), {0: 0}, {y(0): 0}, {y(3): 7}])
def test_forms_of_given_values(init):
    assert rsolve(y(n + 1) - 2 * y(n) - 1, y(n), init) == 2**n - 1


def test_indexed_unknown_and_plain_symbol():
    assert rsolve(Y[n + 1] - (n + 1) * Y[n], Y[n], {Y[0]: 1}) == factorial(n)
    assert rsolve(y(x + 1) - 2 * y(x), y(x)) == C0 * 2**x


def test_symbolic_and_too_few_values():
    answer = rsolve(y(n + 2) - 2 * y(n + 1) + y(n), y(n), {y(0): a, y(N): b})
    assert (answer - a - (b - a) * n / N).expand() == 0
    answer = rsolve(y(n + 2) - 2 * y(n + 1) + y(n), y(n), {y(0): 1})
    assert answer.subs(n, 0) == 1 and answer.diff(C0) == n


def test_duration_of_a_fair_game():
    game = y(n) - 1 - y(n + 1) / 2 - y(n - 1) / 2
    assert (rsolve(game, y(n), {y(0): 0, y(m): 0}) - n * (m - n)).expand() == 0


def test_start_frees_the_first_values():
    equation, init = y(n) - 2 * y(n - 1), first(7, 1, 5)
    assert rsolve(equation, y(n), init) is None
    answer = rsolve(equation, y(n), init, start=3)
    assert [at(answer, {n: i}) for i in range(5)] == [7, 1, 5, 10, 20]


@pytest.mark.parametrize(
    "equation, init",
    [
        (y(n) - y(n - 1) / 2 - KroneckerDelta(n, 0), {y(-1): 0}),
        (y(n) - y(n - 1) - Piecewise((1, n < 3), (n, True)), first(0)),
        (y(n + 2) - y(n + 1) - (1 - (-1) ** n) * y(n), first(1, 2)),
        (y(n + 1) - a * y(n) - G(n), first(sqrt(b))),
        (y(n + 2) - (n - 2) * y(n + 1) - (n - 3) * y(n), first(1, 2)),
    ],
)
def test_coefficients_and_right_sides_that_switch_or_vanish(equation, init):
    solved(equation, init, "default", count=8)


STEP = y(n + 1) - 2 * y(n)


@pytest.mark.parametrize(
    "arguments, options, cause",
    [
        (("y(n + 1) - y(n)", y(n)), {}, "string"),
        ((STEP, y), {}, "unknown"),
        ((STEP, z(n)), {}, "z"),
        ((STEP, y(n + 1)), {}, "unknown"),
        ((STEP > 0, y(n)), {}, "equation"),
        ((STEP - y(n, m), y(n)), {}, "y\\(n, m\\)"),
        ((STEP + y(m + 1), y(n)), {}, "y\\(m \\+ 1\\) does not depend"),
        ((STEP - O(x), y(n)), {}, "O term"),
        ((STEP - DiracDelta(n), y(n)), {}, "KroneckerDelta"),
        ((STEP + nan * y(n), y(n)), {}, "nan"),
        ((STEP, y(n), {z(0): 1}), {}, "z\\(0\\)"),
        ((STEP, y(n), 5), {}, "init"),
        ((STEP, y(n)), {"simplify": True}, "simplify"),
        ((STEP, y(n)), {"direction": "up"}, "direction"),
        ((STEP, y(n)), {"start": 0.5}, "start"),
    ],
)
def test_malformed_input_names_its_cause(arguments, options, cause):
    with pytest.raises(ValueError, match=cause):
        rsolve(*arguments, **options)


def test_a_window_of_fixed_length_is_written_out():
    answer = rsolve(y(n) - Sum(y(n - m), (m, 1, 3)), y(n), [0, 0, 1])
    assert at(answer, {n: 9}) == 44


def test_a_symbolic_index_where_some_values_are_singular():
    answer = rsolve(y(n + 2) + y(n), y(n), {y(0): 0, y(N): 1}, real=True)
    assert [at(answer, {N: 3, n: i}) for i in range(4)] == [0, -1, 0, 1]


def test_a_parameter_that_is_also_the_last_index():
    equation = (n + 1) * y(n + 1) - N * y(n) + (N - n + 1) * y(n - 1)
    answer = rsolve(equation, y(n), {y(0): 1, y(N): 1}, hint="laplace")
    assert [at(answer.subs(N, 5), {n: i}) for i in range(6)] == [1, 5, 10, 10, 5, 1]


def test_a_given_index_that_must_be_odd():
    answer = rsolve(y(n + 2) - (n + 1) * y(n), y(n), {y(0): 0, y(N): 1}, hint="laplace")
    terms = [8 * answer.subs({N: 5, n: i}) for i in range(8)]
    assert terms == [0, 1, 0, 2, 0, 8, 0, 48]
