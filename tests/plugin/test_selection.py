"""Choosing a hint, and what is said when none will do."""

import pytest
from sympy import Sum, sin

from sympy_classic_rsolve import classify_rsolve, rsolve, rsolve_steps

from ..methods.checks import assert_steps, first, n, y

DERANGEMENTS = y(n) - (n - 1) * (y(n - 1) + y(n - 2))


def test_hints_are_listed_best_first():
    assert classify_rsolve(DERANGEMENTS, y(n)) == ("laplace", "spitzer", "hargreave")
    assert classify_rsolve(y(n) - 2 * y(n / 2), y(n)) == ("functional", "laplace")


def test_all_gives_the_answer_of_each_hint():
    answers = rsolve(DERANGEMENTS, y(n), first(1, 0), hint="all")
    assert tuple(answers) == classify_rsolve(DERANGEMENTS, y(n))
    for answer in answers.values():
        assert_steps({y(n): answer}, [DERANGEMENTS], first(1, 0), range(2, 8))


def test_the_default_takes_the_most_explicit_answer():
    assert rsolve_steps(DERANGEMENTS, y(n), [1, 0]).hint == "laplace"
    assert rsolve(y(n) - y(n - 1) - n, y(n), [0], hint="default_Sum").has(Sum)


@pytest.mark.parametrize(
    "hint, message",
    [
        ("euler", "unknown hint.*Hints that fit: laplace"),
        ("lagrange", "does not fit.*Hints that fit: laplace"),
        (3, "must be a string"),
    ],
)
def test_a_bad_hint_names_those_that_fit(hint, message):
    with pytest.raises(ValueError, match=message):
        rsolve(DERANGEMENTS, y(n), hint=hint)


@pytest.mark.parametrize("hint", ["default", "all"])
def test_no_method_applies(hint):
    with pytest.raises(NotImplementedError):
        rsolve(y(n + 1) - sin(y(n)) - n, y(n), [1], hint=hint)
