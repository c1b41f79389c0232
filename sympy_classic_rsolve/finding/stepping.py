"""Choose how to step an equation of any kind."""

from __future__ import annotations

from collections.abc import Iterator
from itertools import chain, count, islice

from sympy import Expr

from ..algebra.terms import value_at
from ..methods.history import finite_recurrence
from ..methods.partial.diagonals import read_quadrant
from ..methods.partial.shearing import read_shear
from ..methods.partial.stepping import partial_term
from ..methods.system import distant_terms
from ..plugin.selection import solve_problem
from ..problems.head import step_head
from ..problems.history import HistoryTerms
from ..problems.linear import (
    LinearProblem,
    has_history,
    integer_shifts,
    read_indexing,
    read_linear,
    read_start,
)
from ..problems.problem import Problem, is_single_sequence
from ..problems.recursion import DividingRule, Recursion
from ..problems.stepping import Contradiction, Stepper, given_terms, shifted_equations
from ..problems.system import LinearSystem, SystemTerms, read_system
from ..problems.terms import distant_term, following_terms

_NEAR = 64
_MAX_GUARD_DIGITS = 1000


def terms_at(problem: Problem, point: list[Expr]) -> list[Expr]:
    """Return the term of each unknown at one point, or raise ``Contradiction``."""
    if len(point) > 1:
        if quadrant := read_quadrant(problem):
            return [quadrant.term(tuple(point))]
        if shear := read_shear(problem):
            return [shear.solved(lambda p: partial_term(p, shear.point(tuple(point))))]
        return [partial_term(problem, tuple(point))]
    (argument,) = point
    if _divides(problem):
        function = problem.unknowns[0].func
        return [
            Recursion(function, DividingRule(problem), dict(problem.init))(
                function(argument)
            )
        ]
    origin = read_indexing(problem).origin
    if not (argument - origin).is_Integer:
        raise ValueError(
            f"k must be a whole number of steps from the given values, not {argument}"
        )
    index = int(argument - origin)
    first, rows = term_rows(problem, 0)
    if index < first:
        raise ValueError("k lies before the given values: try the other direction=")
    linear = read_linear(problem)
    if (
        index > first + _NEAR
        and not linear
        and (system := read_system(problem))
        and not has_history(problem)
    ):
        if not system.constraints:
            return distant_terms(problem, system, index)
    if linear and not linear.constraints and index > first + _NEAR:
        at = max([linear.holds_from, *(k + 1 for k in linear.blocked if k <= index)])
        if at + linear.recurrence.order <= index:
            window = [
                row[0]
                for row in islice(
                    _linear_rows(linear, index),
                    at - first,
                    at - first + linear.recurrence.order,
                )
            ]
            return [
                distant_term(
                    linear.recurrence, linear.rhs, window, at, index, problem._digits
                )
            ]
    return next(islice(term_rows(problem, index - first + 1)[1], index - first, None))


def _divides(problem: Problem) -> bool:
    return (
        is_single_sequence(problem)
        and not has_history(problem)
        and integer_shifts(problem) is None
    )


def term_rows(problem: Problem, amount: int) -> tuple[int, Iterator[list[Expr]]]:
    """Return the first index, and the terms of all unknowns, index by index."""
    if not problem.init and not has_history(problem) and problem.constants:
        raise ValueError("the terms need given values")
    if linear := read_linear(problem):
        if linear.constraints:
            return linear.first, _formula_rows(problem, linear.first)
        return linear.first, _linear_rows(
            linear, linear.first + amount, problem._digits
        )
    if _divides(problem):
        return 0, _dividing_rows(problem)
    if has_history(problem) and is_single_sequence(problem):
        history = HistoryTerms(problem)
        return history.lowest, _history_rows(history, amount)
    if system := read_system(problem):
        if system.constraints:
            return system.first, _formula_rows(problem, system.first)
        return system.first, _system_rows(system, problem)
    return _stepped_rows(problem, amount)


def _linear_rows(
    linear: LinearProblem, stop: int, digits: int | None = None
) -> Iterator[list[Expr]]:
    order = linear.recurrence.order
    at = max([linear.holds_from, *(k + 1 for k in linear.blocked if k <= stop)])
    at = max([at, *(k + 1 - order for k in linear.values)])
    head = step_head(linear, at + order)
    if head is None:
        raise Contradiction
    window = [head.values[k] for k in range(at, at + order)]
    later = following_terms(linear.recurrence, linear.rhs, window, at, digits)
    yield from ([value] for value in chain(head.values.values(), later))


def _history_rows(history: HistoryTerms, amount: int) -> Iterator[list[Expr]]:
    """Go on by a recurrence of finite order, if there is one: each sum is long."""
    found = finite_recurrence(history) if amount > _NEAR // 2 else None
    terms: Iterator[Expr] = map(history, count(history.lowest))
    if found:
        recurrence, rhs, at = found
        head = list(islice(terms, at + recurrence.order - history.lowest))
        window = head[at - history.lowest :]
        terms = chain(head, following_terms(recurrence, rhs, window, at))
    return ([term] for term in terms)


def _system_rows(system: LinearSystem, problem: Problem) -> Iterator[list[Expr]]:
    term = SystemTerms(system, problem, system.first + 1)
    for k in count(system.first):
        yield [term(i, k) for i in range(len(system.functions))]


def _formula_rows(problem: Problem, first: int) -> Iterator[list[Expr]]:
    """A condition at a symbolic index cannot be met by stepping."""
    n, origin = problem.unknowns[0].args[0], read_indexing(problem).origin
    formulas = solve_problem(problem)[1].formulas
    if not formulas:
        raise Contradiction
    for k in count(first):
        yield [value_at(formula, n, k + origin) for formula in formulas]


def _dividing_rows(problem: Problem) -> Iterator[list[Expr]]:
    function, rule = problem.unknowns[0].func, DividingRule(problem)
    term, argument = Recursion(function, rule, dict(problem.init)), rule.first
    while True:
        yield [term(function(argument))]
        following = rule.following(argument)
        if following == argument:
            later = [t.args[0] for t in problem.init if t.args[0] > argument]
            if not later:
                raise ValueError(
                    f"the equation leads nowhere from {function(argument)}"
                )
            following = min(later)
        argument = following


def _stepped_rows(problem: Problem, amount: int) -> tuple[int, Iterator[list[Expr]]]:
    shifts, indexing = integer_shifts(problem), read_indexing(problem)
    values = given_terms(problem, indexing)
    if not shifts or not all(term.args[0].is_Integer for term in values):
        raise NotImplementedError("the equations cannot be stepped")
    functions = [unknown.func for unknown in problem.unknowns]
    low = min(shifts.values())
    first = min((int(term.args[0]) for term in values), default=0)
    declared = read_start(problem, indexing, low)
    start = (first if declared is None else max(first, declared)) - low
    # Exact decimals would double in length at each step. A chaotic map loses a digit.
    digits = problem._digits and 2 * problem._digits + min(amount, _MAX_GUARD_DIGITS)
    stepper = Stepper(
        shifted_equations(problem, indexing),
        indexing.index,
        functions,
        values,
        start,
        digits,
    )
    last_given = max((int(term.args[0]) for term in values), default=0)
    high = max(shifts.values())

    def rows() -> Iterator[list[Expr]]:
        stepper.run_to(last_given - high + 1)
        for k in count(first):
            while stepper.next <= k - low and any(
                y(k) not in stepper.values for y in functions
            ):
                stepper.run_to(stepper.next + 1)
            yield [stepper.value(y(k)) for y in functions]

    return first, rows()
