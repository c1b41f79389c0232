"""
Solve on a range that ends.

A hint solves from past the last singular index, and here that lies beyond the end.
So the singular indices are moved off the integers, and moved back in the answer.
"""

from __future__ import annotations

from collections.abc import Callable
from dataclasses import replace

from sympy import Dummy, Eq, Expr, Piecewise, S, Symbol

from ...checking.substitution import satisfies
from ...problems.cases import position
from ...problems.history import HistoryTerms
from ...problems.limits import MAX_ORDER
from ...problems.linear import calls, has_history, read_linear
from ...problems.problem import Problem, is_single_sequence, restated
from ...problems.ranges import FiniteRange, ShiftEquations
from ...problems.stepping import Contradiction
from ...problems.system import read_system
from ...solutions.answer import NO_SOLUTION, Answer, Grade, Step, grade_of
from ...solutions.constraints import impose
from .reflection import collected, moved_off_integers, on_integers

Solve = Callable[[Problem, str], tuple[str, Answer]]

# A list of this many terms reads better than a formula with sums.
_MAX_PREFERRED_LIST = 16
# A formula is put into the equation at this many indices at each end.
_ENDS_CHECKED = 8
# On a longer range, nested sums take seconds at the far end.
_MAX_SUMMED_LENGTH = 80
# Past this, the harmonic numbers and factorials in an answer take seconds.
_MAX_SINGULAR_END = 10_000

_LISTED = Step("The range is short, so its terms are stepped and listed.")


def solve_finite(
    problem: Problem, found: FiniteRange, hint: str, solve: Solve
) -> tuple[str, Answer]:
    """Return the answer up to the end of the range; later given values are kept."""
    beyond = {
        term: value
        for term, value in problem.init.items()
        if (term.args[0] - found.last).is_positive
    }
    inside = {term: v for term, v in problem.init.items() if term not in beyond}
    name, answer = _solve(problem, inside, found, hint, solve)
    if not answer.formulas:
        return name, answer
    formulas = tuple(
        _with_listed(formula, unknown, beyond)
        for formula, unknown in zip(answer.formulas, problem.unknowns)
    )
    return name, replace(answer, formulas=formulas, valid_to=found.last)


def _solve(
    problem: Problem,
    inside: dict[Expr, Expr],
    found: FiniteRange,
    hint: str,
    solve: Solve,
) -> tuple[str, Answer]:
    shifted, endless = found.shifted, restated(problem, None, inside, stop=None)
    if shifted is None:
        name, answer = solve(endless, hint)
        return name, answer if answer.formulas else _listed_history(endless, found)
    length = found.last - shifted.first + 1
    can_list = hint == "default" and length.is_Integer and shifted.first.is_Integer
    can_list = (
        can_list and length <= MAX_ORDER and not any(t.free_symbols for t in inside)
    )
    is_short = can_list and length <= _MAX_PREFERRED_LIST
    if (
        is_short
        and shifted.singular
        and not (read_linear(endless) or read_system(endless))
    ):
        return hint, _listed(problem, found, shifted)
    try:
        if any(position(k) >= position(found.stop) for k in shifted.singular):
            name, answer = _near_singular_end(endless, found, shifted, hint, solve)
        else:
            name, answer = solve(endless, hint)
            if answer.formulas or read_linear(endless):
                return name, answer
            raise NotImplementedError("the equation fails, perhaps past stop=")
    except NotImplementedError:
        if not can_list:
            raise
        return hint, _listed(problem, found, shifted)
    if is_short and grade_of(*answer.formulas) is not Grade.CLOSED:
        return name, _listed(problem, found, shifted)
    return name, answer


def _near_singular_end(
    problem: Problem,
    found: FiniteRange,
    shifted: ShiftEquations,
    hint: str,
    solve: Solve,
) -> tuple[str, Answer]:
    if found.last.is_Integer and found.last - shifted.first > _MAX_SINGULAR_END:
        raise NotImplementedError("the range is too long: give its end as a symbol")
    inner = [k for k in shifted.singular if position(k) < position(found.stop)]
    if inner and problem.init:
        raise NotImplementedError("the equation is singular inside its range")
    start = max([shifted.start, *(k + 1 for k in inner)])
    first = shifted.first if problem.init else start + shifted.low
    values = {
        term: value
        for term, value in problem.init.items()
        if (term.args[0] - start - shifted.high).is_negative
        and term.args[0].is_Integer
        and not calls(value, shifted.functions)
    }
    conditions = [term - v for term, v in problem.init.items() if term not in values]
    if shifted.low < shifted.high and not any(t.args[0] == first for t in values):
        values[shifted.functions[0](first)] = Dummy("C")
    stop = found.stop
    if stop in shifted.singular:
        conditions, stop = conditions + shifted.instances(stop), stop - 1
    equations, back = moved_off_integers(shifted, stop)
    ends = {symbol: dummy for dummy, symbol in back.items() if symbol != 0}
    values = {term: value.xreplace(ends) for term, value in values.items()}
    generic = restated(problem, equations, values, start=start)
    for attempt in dict.fromkeys([hint, hint.removesuffix("_Sum") + "_Sum"]):
        name, answer = solve(generic, attempt)
        answer = replace(
            answer,
            formulas=tuple(
                on_integers(f, shifted.n, first, found.last, back)
                for f in answer.formulas
            ),
            steps=(_moved(back), *answer.steps),
            assumed=(),
            checked_to=None,
            is_proved=False,
            valid_to=found.last,
        )
        if answer.formulas and _holds(shifted, answer, start, stop):
            answer = impose(problem, answer, conditions)
            formulas = tuple(collected(f, shifted.n) for f in answer.formulas)
            return name, replace(answer, formulas=formulas)
    raise NotImplementedError("no formula was found that holds to the end of the range")


def _moved(back: dict[Symbol, Expr]) -> Step:
    return Step(
        "The equation is singular at the end of its range. Solve it with that index"
        " off the integers, and let it return.",
        lambda: [Eq(symbol, value, evaluate=False) for symbol, value in back.items()],
    )


def _holds(shifted: ShiftEquations, answer: Answer, start: Expr, stop: Expr) -> bool:
    """A formula that is right nearby may yet have no value at the integers."""
    solution = dict(zip(shifted.problem.unknowns, answer.formulas))
    for values in shifted.samples(stop):
        indices = range(int(start), int(stop.xreplace(values)) + 1)
        points = [
            (k,) for k in sorted({*indices[:_ENDS_CHECKED], *indices[-_ENDS_CHECKED:]})
        ]
        if len(indices) > _MAX_SUMMED_LENGTH and grade_of(*answer.formulas):
            # The sums are long at the far end, and have no pole of their own there.
            points = points[:_ENDS_CHECKED]
        given = {
            term: value
            for term, value in shifted.problem.init.items()
            if term.args[0].is_Integer
            and term.args[0] < start + shifted.high
            and not calls(value, shifted.functions)
        }
        if not satisfies(shifted.equations, solution, points, given, values):
            return False
    return True


def _listed(problem: Problem, found: FiniteRange, shifted: ShiftEquations) -> Answer:
    """Step through the whole range, with constants for the terms that stay free."""
    stepper = shifted.stepper(found.last)
    try:
        stepper.run_to(int(found.stop) + 1)
    except Contradiction:
        return NO_SOLUTION
    indices = range(int(shifted.first), int(found.last) + 1)
    rows = [[stepper.value(y(k)) for k in indices] for y in shifted.functions]
    free = {t for row in rows for value in row for t in value.atoms(*shifted.functions)}
    names = {
        t: Dummy(f"C{i}")
        for i, t in enumerate(sorted(free, key=lambda t: (t.args[0], str(t))))
    }
    tests = [Eq(shifted.n, k, evaluate=False) for k in indices]
    formulas = tuple(
        Piecewise(*zip((value.xreplace(names) for value in row), tests), evaluate=False)
        for row in rows
    )
    return impose(problem, Answer(formulas, (_LISTED,), shifted.first), [])


def _listed_history(problem: Problem, found: FiniteRange) -> Answer:
    """List the terms of an equation with sums, which may fail only past its end."""
    if not has_history(problem) or not is_single_sequence(problem):
        return NO_SOLUTION
    terms, n = HistoryTerms(problem), problem.unknowns[0].args[0]
    if not found.last.is_Integer or found.last - terms.lowest > _MAX_SUMMED_LENGTH:
        raise NotImplementedError(
            "the equation fails, perhaps past the end of its range"
        )
    try:
        indices = range(terms.lowest, int(found.last) + 1)
        branches = [(terms(k), Eq(n, k, evaluate=False)) for k in indices]
    except Contradiction:
        return NO_SOLUTION
    return Answer((Piecewise(*branches, evaluate=False),), (_LISTED,), S(terms.lowest))


def _with_listed(formula: Expr, unknown: Expr, given: dict[Expr, Expr]) -> Expr:
    listed = [
        (value, Eq(unknown.args[0], term.args[0], evaluate=False))
        for term, value in given.items()
        if term.func == unknown.func
    ]
    if any(value.has(unknown.func) for value, _ in listed):
        raise ValueError("a condition ties terms together that lie past stop=")
    tail = formula.args if isinstance(formula, Piecewise) else [(formula, S.true)]
    return Piecewise(*listed, *tail, evaluate=False) if listed else formula
