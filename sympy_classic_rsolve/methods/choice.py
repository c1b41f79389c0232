"""Run the hints that match a problem, and keep the best answer."""

from __future__ import annotations

import warnings
from collections.abc import Mapping

from sympy.polys.polyerrors import HeuristicGCDFailed

from ..algebra.names import nodes_of
from ..problems.problem import Problem
from ..solutions.answer import Answer, CheckFailed, Grade, grade_of
from . import OWN_HINTS, own_solver
from .base import ClassicSolver, RecurrenceSolver
from .foreign import foreign_answer


def run(
    name: str, solver: RecurrenceSolver, problem: Problem, close: bool = True
) -> Answer:
    """Run one hint; an answer that fails its check is reported and dropped."""
    try:
        if isinstance(solver, ClassicSolver):
            return solver.answer(problem, close)
        return foreign_answer(solver, problem)
    except HeuristicGCDFailed as error:
        # SymPy has no fallback for this rare failure of its sparse polynomials.
        raise NotImplementedError("a polynomial gcd could not be found") from error
    except CheckFailed as error:
        warnings.warn(
            f"the answer of the hint {name!r} failed its check and was dropped "
            f"({error})."
            f" Please report this bug, with the equation {list(problem.equations)}.",
            RuntimeWarning,
            stacklevel=2,
        )
        raise


def best_answer(
    solvers: Mapping[str, RecurrenceSolver], problem: Problem, close: bool
) -> tuple[str, Answer]:
    """Return the most explicit answer, stopping at the first closed form."""
    found: list[tuple[Grade, str, Answer]] = []
    reasons, decided = [], False
    for name, solver in solvers.items():
        best = min((grade for grade, _, _ in found), default=None)
        if isinstance(solver, ClassicSolver):
            if decided or not solver.is_worth_trying(best, problem):
                continue
        if not solver.matches(problem):
            continue
        try:
            answer = run(name, solver, problem, close)
        except NotImplementedError as error:
            reasons.append(f"{name}: {error}")
            continue
        grade = grade_of(*answer.formulas)
        if grade is Grade.CLOSED:
            return name, answer
        found.append((grade, name, answer))
        decided = decided or (isinstance(solver, ClassicSolver) and solver.is_decisive)
    if not found:
        raise unsolved(reasons)
    best = min(grade for grade, _, _ in found)
    tied = [(name, answer) for grade, name, answer in found if grade is best]
    if len(tied) == 1:
        return tied[0]
    return min(tied, key=lambda item: _size(item[1], best))


def _size(answer: Answer, grade: Grade) -> int:
    if grade is Grade.FORMAL:
        # These can be huge, and counting operations is slow.
        return len(nodes_of(*answer.formulas))
    return sum(formula.count_ops() for formula in answer.formulas)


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
    return best_answer(ordered, problem, close)[1]
