"""Choose how to step an equation of any kind."""

from __future__ import annotations

from collections.abc import Callable, Iterator
from contextlib import suppress
from itertools import chain, count, islice
from math import log

from sympy import Add, Expr, Rational, S

from ..methods.history import finite_recurrence
from ..methods.ranges import is_plain
from ..methods.system import distant_terms
from ..plugin.selection import solve_problem
from ..problems.cases import joint_stages
from ..problems.history import HistoryTerms
from ..problems.history_grid import HistoryGrid
from ..problems.initial_terms import step_initial_terms
from ..problems.lattice import read_lattice
from ..problems.limits import MAX_TERM_BITS, check_degree
from ..problems.linear import (
    LinearProblem,
    has_history,
    integer_shifts,
    read_indexing,
    read_linear,
    read_start,
    with_given_terms,
)
from ..problems.problem import Problem, is_single_sequence, restated
from ..problems.ranges import as_endless, finite_range, read_shift_equations
from ..problems.recursion import DividingRule, Recursion
from ..problems.stepping import Contradiction, Stepper, given_terms, shifted_equations
from ..problems.system import LinearSystem, SystemTerms, read_system
from ..problems.terms import distant_term, following_terms
from ..solutions.constraints import term_at
from ..writing.presenting import named

# Up to here, stepping is faster than setting up a jump.
_NEAR = 64
# A chaotic map loses a digit at each step; more of them would slow every step.
_MAX_GUARD_DIGITS = 1000
# Terms of this length show how fast they grow, and still multiply in no time.
_WATCHED_BITS = 2**15


def terms_at(problem: Problem, point: list[Expr]) -> list[Expr]:
    """Return the term of each unknown at one point, or raise ``Contradiction``."""
    if len(point) > 1 and has_history(problem):
        return [HistoryGrid(problem)(*point)]
    if len(point) > 1:
        return [read_lattice(problem).term(tuple(point))]
    (argument,) = point
    if not is_plain(problem):
        is_symbolic = not (argument - read_indexing(problem).origin).is_number
        opening, tail = ({}, None) if is_symbolic else _head_and_tail(problem)
        if tail and (not opening or (argument - max(opening)).is_positive):
            return terms_at(tail, point)
        if argument in opening:
            return opening[argument]
        if opening:
            raise ValueError(
                f"k must be an index from {min(opening)} to {max(opening)}"
            )
        return _from_formulas(problem)[1](argument)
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
            initial = [
                row[0]
                for row in islice(
                    _linear_rows(linear, index),
                    at - first,
                    at - first + linear.recurrence.order,
                )
            ]
            return [
                distant_term(
                    linear.recurrence, linear.rhs, initial, at, index, problem._digits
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
    if not is_plain(problem):
        return _rows_on_range(problem, amount)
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


def _head_and_tail(problem: Problem) -> tuple[dict[Expr, list[Expr]], Problem | None]:
    """
    Return the terms up to a singular end or the last rule, and a problem for more.

    Both are empty where only the formula gives the terms.
    """
    stages, found = joint_stages(problem), finite_range(problem)
    places = [t.args[0] for t in problem.init] + [start for start, _ in stages[1:]]
    if problem._constraints or (
        len(stages) > 1 and any(k.free_symbols for k in places)
    ):
        return {}, None
    initial = read_shift_equations(restated(problem, stages[0][1]))
    initial = found.shifted if found and len(stages) == 1 else initial
    if found and is_single_sequence(problem) and has_history(problem):
        terms = HistoryTerms(problem)
        # A recurrence of finite order would start past a singular end.
        if found.last.is_Integer and (not found.is_stated or found.last < _NEAR):
            indices = range(terms.lowest, int(found.last) + 1)
            return {S(k): [terms(k)] for k in indices}, None
    is_stepped = bool(
        found
        and found.last.free_symbols
        and initial
        and initial.first.is_Integer
        and all(k.is_Integer for k in places)
    )
    if (
        found
        and len(stages) == 1
        and (is_stepped or not (initial and initial.singular))
    ):
        inside = {
            t: v
            for t, v in problem.init.items()
            if not (t.args[0] - found.last).is_positive
        }
        return {}, as_endless(problem, inside)
    if found and len(stages) == 1:
        if not all(k.is_Integer for k in [found.last, *places]):
            return {}, None
        stop, last = found.stop, found.last
    elif initial:
        stop = max(
            initial.start, stages[-1][0], *(k - initial.high for k in initial.given)
        )
        last = stop + initial.high
    if initial is None:
        raise NotImplementedError("a rule that changes at an index needs whole shifts")
    stepper = Stepper(
        with_given_terms(problem),
        initial.n,
        initial.functions,
        dict(problem.init),
        int(initial.start),
    )
    stepper.run_to(int(stop) + 1)
    opening = {
        S(k): [stepper.value(y(k)) for y in initial.functions]
        for k in range(int(initial.first), int(last) + 1)
    }
    if len(stages) == 1:
        return opening, None
    final = read_shift_equations(restated(problem, stages[-1][1]))
    values = {
        y(k): stepper.value(y(k))
        for y in initial.functions
        for k in range(int(stop) + (final or initial).low + 1, int(last) + 1)
    }
    if any(value.has(*initial.functions) for value in values.values()):
        raise ValueError("the given values do not determine the terms")
    return opening, as_endless(restated(problem, stages[-1][1], start=stop + 1), values)


def _rows_on_range(problem: Problem, amount: int) -> tuple[int, Iterator[list[Expr]]]:
    """Do what ``term_rows`` does for a problem that is not plain, up to its end."""
    (opening, tail), found = _head_and_tail(problem), finite_range(problem)
    rows: Iterator[list[Expr]] = iter(opening.values())
    first = min(opening, default=None)
    if tail is None and not opening:
        first, terms = _from_formulas(problem)
        rows = (terms(first + k) for k in count())
    elif tail:
        known = len({term.args[0] for term in tail.init}) if opening else 0
        lowest, later = term_rows(tail, amount + known)
        rows = chain(rows, islice(later, known, None))
        if first is None:
            first = lowest + read_indexing(tail).origin
        if found and _divides(tail):
            rows = _dividing_rows(tail, found.last)
            found = None
    length = found.last - first + 1 if found else S.Infinity
    rows = islice(rows, max(int(length), 0)) if length.is_Integer else rows
    offset = first - read_indexing(problem).origin
    return int(offset) if offset.is_Integer else 0, rows


def _from_formulas(problem: Problem) -> tuple[Expr, Callable[[Expr], list[Expr]]]:
    """Return the first index and the terms, where no stepping meets the conditions."""
    n, answer = problem.unknowns[0].args[0], solve_problem(problem)[1]
    if not answer.formulas:
        raise Contradiction

    def terms(index: Expr) -> list[Expr]:
        if (index - answer.valid_from).is_negative:
            raise ValueError("k lies before the given values: try the other direction=")
        return [named(term_at(f, n, index), problem) for f in answer.formulas]

    return S(answer.valid_from), terms


def _linear_rows(
    linear: LinearProblem, stop: int, digits: int | None = None
) -> Iterator[list[Expr]]:
    order = linear.recurrence.order
    at = max([linear.holds_from, *(k + 1 for k in linear.blocked if k <= stop)])
    at = max([at, *(k + 1 - order for k in linear.values)])
    opening = step_initial_terms(linear, at + order)
    if opening is None:
        raise Contradiction
    initial = [opening.values[k] for k in range(at, at + order)]
    later = following_terms(linear.recurrence, linear.rhs, initial, at, digits)
    yield from ([value] for value in chain(opening.values.values(), later))


def _history_rows(history: HistoryTerms, amount: int) -> Iterator[list[Expr]]:
    """Go on by a recurrence of finite order, if there is one: each sum is long."""
    found = finite_recurrence(history) if amount > _NEAR // 2 else None
    terms: Iterator[Expr] = map(history, count(history.lowest))
    if found:
        recurrence, rhs, at = found
        opening = list(islice(terms, at + recurrence.order - history.lowest))
        initial = opening[at - history.lowest :]
        terms = chain(opening, following_terms(recurrence, rhs, initial, at))
    return ([term] for term in terms)


def _system_rows(system: LinearSystem, problem: Problem) -> Iterator[list[Expr]]:
    term = SystemTerms(system, problem, system.first + 1)
    for k in count(system.first):
        yield [term(i, k) for i in range(len(system.functions))]


def _formula_rows(problem: Problem, first: int) -> Iterator[list[Expr]]:
    origin, terms = read_indexing(problem).origin, _from_formulas(problem)[1]
    yield from (terms(k + origin) for k in count(first))


def _dividing_rows(problem: Problem, last: Expr = S.Infinity) -> Iterator[list[Expr]]:
    function, rule = problem.unknowns[0].func, DividingRule(problem)
    term, argument = Recursion(function, rule, dict(problem.init)), rule.first
    while not (argument - last).is_positive:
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


def _bits(value: Expr) -> int:
    numbers = value.atoms(Rational)
    return sum(max(abs(r.p), r.q).bit_length() for r in numbers)


def _check_growth(sizes: list[int], row: list[Expr], remaining: int) -> None:
    """Refuse early where the terms keep multiplying their length."""
    if remaining > 0 and any(value.free_symbols for value in row):
        check_degree(Add(*row))
    if len(sizes) > 4 and sizes[-1] > _WATCHED_BITS:
        rate = min(sizes[-1] / max(sizes[-3], 1), sizes[-3] / max(sizes[-5], 1))
        if rate > 2 and remaining / 2 * log(rate) > log(MAX_TERM_BITS / sizes[-1]):
            raise ValueError(f"a term would have over {MAX_TERM_BITS} bits, the limit")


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
    equations = shifted_equations(problem, indexing)
    stepper = Stepper(
        equations,
        indexing.index,
        functions,
        values,
        start,
        digits,
    )
    last_given = max((int(term.args[0]) for term in values), default=0)
    high = max(shifts.values())

    def rows() -> Iterator[list[Expr]]:
        # An equation of lower order also holds before the others can.
        for equation in equations if declared is None else ():
            own = [t.args[0] - indexing.index for t in equation.atoms(*functions)]
            for index in range(first - min(own, default=low), start):
                if any(y(index + max(own)) not in values for y in functions):
                    with suppress(Contradiction):
                        stepper.impose(equation, index)
        stepper.run_to(last_given - high + 1)
        sizes: list[int] = []
        for k in count(first):
            while stepper.next <= k - low and any(
                y(k) not in stepper.values for y in functions
            ):
                stepper.run_to(stepper.next + 1)
            row = [stepper.value(y(k)) for y in functions]
            sizes.append(max(map(_bits, row)))
            _check_growth(sizes, row, first + amount - 1 - k)
            yield row

    return first, rows()
