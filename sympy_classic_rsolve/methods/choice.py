"""Run the hints that match a problem, and keep the answer of most use."""

from __future__ import annotations

import warnings
from collections.abc import Mapping
from contextlib import suppress
from copy import copy
from dataclasses import replace
from functools import partial
from itertools import chain
from typing import NamedTuple

from sympy import Eq, Expr, Function, Integer, Piecewise, S, Symbol
from sympy.polys.polyerrors import HeuristicGCDFailed

from ..algebra.linear_systems import normal
from ..algebra.steps_and_impulses import stretches
from ..checking.check import check
from ..problems.linear import has_history, read_linear
from ..problems.problem import Problem
from ..solutions.answer import Answer, CheckFailed, Grade, Step
from ..writing.names import with_names
from ..writing.real_forms import (
    Real,
    is_complex_unasked,
    with_real_default,
    with_real_products,
)
from ..writing.usefulness import Use, is_plainly_useful, length_of, use_of
from . import OWN_HINTS, own_solver
from .base import ClassicSolver, RecurrenceSolver
from .foreign import foreign_answer
from .formal import FormalSolver
from .linear import LinearSolver
from .minimal import minimal_problem
from .ranges import solve_on_range

# Longer sums are no better than a short derivative, which is then worth a try.
_SHORT_SUMS_LENGTH = 120
# No tidying brings a formula of this length down to what a person reads.
_HOPELESS_LENGTH = 1000
# More than the formal answer's name, its shifted index and its handicap add to it.
_MARGIN = 300


class _Candidate(NamedTuple):
    name: str
    answer: Answer
    use: Use


def run(
    name: str, solver: RecurrenceSolver, problem: Problem, close: bool = True
) -> Answer:
    """Run one hint; an answer that fails its check is reported and dropped."""
    try:
        if isinstance(solver, ClassicSolver):
            return _own_answer(solver, with_real_default(problem), close)
        return foreign_answer(solver, problem)
    except HeuristicGCDFailed as error:
        # SymPy has no fallback for this rare failure of its sparse polynomials.
        raise NotImplementedError("a polynomial gcd could not be found") from error
    except CheckFailed as error:
        _report(f"the answer of the hint {name!r}", error, problem)
        raise


def _report(what: str, error: CheckFailed, problem: Problem) -> None:
    warnings.warn(
        f"{what} failed its check and was dropped ({error})."
        f" Please report this bug, with the equation {list(problem.equations)}.",
        RuntimeWarning,
        stacklevel=3,
    )


def _own_answer(solver: ClassicSolver, problem: Problem, close: bool) -> Answer:
    """Leave sums and products open where their closed forms are of no use."""
    linear = read_linear(problem)
    if linear is None or not close:
        return solver.answer(problem, close)
    answer = solver.answer(problem, True)
    if not is_complex_unasked(answer.formulas, problem):
        return answer
    answer = replace(answer, formulas=tuple(map(with_real_products, answer.formulas)))
    if is_complex_unasked(answer.formulas, problem):
        with suppress(NotImplementedError):
            unclosed = solver.answer(problem, False)
            return (
                answer if is_complex_unasked(unclosed.formulas, problem) else unclosed
            )
    return answer


def best_answer(
    solvers: Mapping[str, RecurrenceSolver], problem: Problem, close: bool
) -> tuple[str, Answer]:
    """Return the answer of most use, with the names that SymPy has for its parts."""
    name, answer = _most_useful(solvers, problem, close)
    if close and (staged := _in_stages(problem)) is not None:
        with suppress(NotImplementedError):
            other = solve_on_range(staged, "default", partial(_stage, solvers))
            if other[1].formulas and use_of(other[1].formulas) < use_of(
                answer.formulas
            ):
                return other
    n, *others = problem.unknowns[0].args
    first = answer.valid_from
    if close and not others and isinstance(first, (int, Integer)) and n.is_Symbol:
        if n.is_integer or read_linear(problem) or has_history(problem):
            formulas = tuple(_named(f, n, int(first), problem) for f in answer.formulas)
            if formulas != answer.formulas:
                answer = replace(answer, formulas=formulas)
    return name, answer


def _named(formula: Expr, n: Symbol, first: int, problem: Problem) -> Expr:
    """Put in names, and check the new formula against the one that was checked."""
    if (named := with_names(formula, n, first)) != formula:
        term = Function("w'")(n)
        try:
            check([term - formula], {term: named}, first)
        except CheckFailed as error:
            _report("a shorter form of the answer", error, problem)
            return formula
    return named


def _stage(
    solvers: Mapping[str, RecurrenceSolver], part: Problem, hint: str
) -> tuple[str, Answer]:
    values = tuple((term, normal(value)) for term, value in part._conditions)
    return _most_useful(solvers, replace(part, _conditions=values), True)


def _in_stages(problem: Problem) -> Problem | None:
    """Write coefficients that switch at an index as a rule that changes there."""
    linear = read_linear(problem)
    if linear is None or linear.recurrence.is_rational:
        return None
    (equation,), (n,) = problem.equations, problem.unknowns[0].args
    switched = any(
        stretches(c, linear.recurrence.index) for c in linear.recurrence.coefficients
    )
    if not switched or (cut := stretches(equation, n)) is None:
        return None
    rules = [cut[0], *(rule for _, rule in cut[1])]
    ends = [*(n < point for point, _ in cut[1]), S.true]
    return replace(problem, equations=(Piecewise(*zip(rules, ends), evaluate=False),))


def _most_useful(
    solvers: Mapping[str, RecurrenceSolver], problem: Problem, close: bool
) -> tuple[str, Answer]:
    """Try the hints in turn, and stop at the first closed form of use."""
    real = with_real_default(problem).options["real"] is Real.IN_ANY_FORM
    typed = [*problem.equations, *chain(*problem._conditions)]
    best: _Candidate | None = None
    reasons, decided, lower = [], False, None
    formal = FormalSolver()
    for name, solver in [*solvers.items(), ("hargreave", formal)]:
        if isinstance(solver, ClassicSolver):
            is_repeat = bool(lower) and name == "hargreave" and solver is not formal
            if (
                decided
                or is_repeat
                or not _is_worth_trying(name, solver, best, problem)
            ):
                continue
        if not solver.matches(problem):
            continue
        if name == "laplace" and close and (lower := _of_least_order(solvers, problem)):
            best = _better(best, *lower, use_of(lower[1].formulas, typed, real))
            if best.use.is_flawless:
                break
            # Factors and single sums have been sought from the minimal recurrence.
            continue
        try:
            answer = run(name, _bounded(solver, problem, typed), problem, close)
        except NotImplementedError as error:
            reasons.append(f"{name}: {error}")
            continue
        decides = isinstance(solver, ClassicSolver) and solver.is_decisive
        if is_plainly_useful(answer.formulas, at_any_length=decides):
            return name, answer
        best = _better(best, name, answer, use_of(answer.formulas, typed, real))
        if best.use.grade is Grade.CLOSED and (best.use.is_flawless or decides):
            break
        decided = decided or decides
    if best is None:
        raise unsolved(reasons)
    return best.name, best.answer


def _bounded(
    solver: RecurrenceSolver, problem: Problem, typed: list[Expr]
) -> RecurrenceSolver:
    """Spare the costly check of a formula that the formal answer is sure to beat."""
    if not isinstance(solver, LinearSolver) or not solver.has_long_answers:
        return solver
    linear, bounded = read_linear(problem), copy(solver)
    if linear and not linear.constraints:
        shown = [*linear.recurrence.monic.coefficients, linear.monic_rhs]
        formal = sum(map(length_of, [*shown, *linear.values.values()]))
        readable = 2 * sum(map(length_of, typed))
        bounded.longest = max(formal + _MARGIN, readable, _HOPELESS_LENGTH)
    return bounded


def _better(best: _Candidate | None, name: str, answer: Answer, use: Use) -> _Candidate:
    return _Candidate(name, answer, use) if best is None or use < best.use else best


def _of_least_order(
    solvers: Mapping[str, RecurrenceSolver], problem: Problem
) -> tuple[str, Answer] | None:
    """Solve the minimal recurrence of the given values, if its order is lower."""
    try:
        if (minimal := minimal_problem(with_real_default(problem))) is None:
            return None
        own = {name: s for name, s in solvers.items() if isinstance(s, ClassicSolver)}
        name, answer = _most_useful(own, minimal, True)
    except NotImplementedError:
        return None
    step = Step(
        "The given values satisfy a right factor of the equation, as dividing proves.",
        lambda: Eq(minimal.equations[0], 0, evaluate=False),
    )
    linear = read_linear(problem)
    assumed = (*answer.assumed, *(linear.assumed if linear else ()))
    return name, replace(answer, steps=(step, *answer.steps), assumed=assumed)


def _is_worth_trying(
    name: str, solver: ClassicSolver, best: _Candidate | None, problem: Problem
) -> bool:
    if isinstance(solver, FormalSolver):
        return best is None or best.use.is_unreadable or best.use.is_formal
    if name == "hargreave" and read_linear(problem):
        # Only for plain sums: the formal series is written more briefly afterwards.
        return solver.is_worth_trying(Grade.DERIVATIVE, problem)
    if best is None:
        return solver.is_worth_trying(None, problem)
    grade = best.use.grade if best.use.is_flawless else Grade.FORMAL
    if best.use.length > _SHORT_SUMS_LENGTH:
        grade = max(grade, Grade.DERIVATIVE)
    return solver.is_worth_trying(grade, problem)


def unsolved(reasons: list[str]) -> NotImplementedError:
    if not reasons:
        return NotImplementedError("no hint applies to an equation of this form")
    return NotImplementedError(
        f"no hint could solve the equation ({'; '.join(reasons)})"
    )


def solve_derived(problem: Problem, close: bool = True) -> Answer:
    """Solve a problem that a method has made, by this package's own hints."""
    solvers = {name: own_solver(name) for name in OWN_HINTS}
    ordered = dict(sorted(solvers.items(), key=lambda item: item[1].priority))
    return _most_useful(ordered, problem, close)[1]
