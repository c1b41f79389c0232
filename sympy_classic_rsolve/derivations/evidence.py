"""The end of a derivation: the check of its answer, and what that check is worth."""

from __future__ import annotations

from sympy import Expr, expand_log

from ..finding.indexed_terms import indexed_rows
from ..finding.terms import finished
from ..methods.ranges import is_plain
from ..problems.linear import read_linear
from ..problems.problem import Problem
from ..solutions.answer import Answer
from .lessons.lines import Line, agree, equal, tidy
from .verdicts import is_proved

# Terms that are shown beyond the given ones, as a student's check.
SHOWN_TERMS = 2
# Terms that are compared; each one of a nonlinear equation may have twice the digits.
STEPPED_TERMS = 8
# A term with parameters grows as fast in length.
STEPPED_SYMBOLIC_TERMS = 3
# A longer term checks nothing by eye.
MAX_SHOWN_SIZE = 20


def _stepped(problem: Problem, answer: Answer) -> list[tuple[Expr, list[Expr]]]:
    """Return the first terms that stepping determines, if the answer has them too."""
    n, *others = problem.unknowns[0].args
    if others or not problem.init:
        return []
    parts = [*problem.equations, *problem.init.values()]
    is_symbolic = any(part.free_symbols - {n} for part in parts)
    amount = STEPPED_SYMBOLIC_TERMS if is_symbolic else STEPPED_TERMS
    # A condition at a far or symbolic index is met by the formula, not by stepping.
    given = [term.args[0] for term in problem.init]
    if problem._constraints or not all(index.is_Rational for index in given):
        return []
    try:
        rows = list(indexed_rows(problem, len(set(given)) + amount))
        for _, row in rows:
            for value in row:
                finished(value, problem)
    except (ValueError, NotImplementedError):
        return []
    is_met = all(
        agree(formula, value, n, [index])
        for index, row in rows
        for formula, value in zip(answer.formulas, row)
    )
    return rows if is_met else []


def _as_written(value: Expr, problem: Problem) -> Expr:
    return finished(tidy(expand_log(value, factor=True)), problem)


def _is_proved(problem: Problem, answer: Answer) -> bool:
    if answer.is_proved or not is_plain(problem):
        return answer.is_proved
    return is_proved(problem, answer.formulas)


def evidence(problem: Problem, answer: Answer, sign: int) -> tuple[list[Line], Line]:
    """
    Return the check on some terms, and the verdict.

    The problem runs forward; ``sign`` is -1 if the user's ran backward.
    """
    n, rows = problem.unknowns[0].args[0], _stepped(problem, answer)
    new = [
        (index, row)
        for index, row in rows
        if any(unknown.func(index) not in problem.init for unknown in problem.unknowns)
    ]
    shown = tuple(
        equal(unknown.func(sign * index), _as_written(value, problem))
        for index, row in new[:SHOWN_TERMS]
        for unknown, value in zip(problem.unknowns, row)
        if value.count_ops() <= MAX_SHOWN_SIZE
    )
    check = [Line("Check: the equation and the formula both give", shown)] * bool(shown)
    if _is_proved(problem, answer):
        return check, Line(
            "The answer is proved: it meets the equation on its whole range."
        )
    reached = [index for index, _ in rows[-1:]]
    if answer.checked_to is not None and (linear := read_linear(problem)):
        reached.append(linear.indexing.origin + answer.checked_to)
    if not reached:
        return check, Line(
            "The answer was stepped at sample points, which is no proof."
        )
    last = sign * max(reached)
    return check, Line(
        f"The answer was stepped as far as {n} = {last}, which is no proof."
    )
