"""Run the hints that match a problem, and keep the answer of most use."""

from __future__ import annotations

import warnings
from collections.abc import Mapping
from typing import NamedTuple

from sympy.polys.polyerrors import HeuristicGCDFailed

from ..problems.linear import read_linear
from ..problems.problem import Problem
from ..solutions.answer import Answer, CheckFailed, Grade
from ..writing.real_forms import with_real_default
from ..writing.usefulness import Use, is_plainly_useful, use_of
from . import OWN_HINTS, own_solver
from .base import ClassicSolver, RecurrenceSolver
from .foreign import foreign_answer
from .formal import FormalSolver

# Longer sums are no better than a short derivative, which is then worth a try.
_SHORT_SUMS_LENGTH = 120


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
            return solver.answer(with_real_default(problem), close)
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
    """Return the answer of most use, stopping at the first closed form of use."""
    real = bool(with_real_default(problem).options["real"])
    typed = [*problem.equations, *problem.init, *problem.init.values()]
    best: _Candidate | None = None
    reasons, decided = [], False
    for name, solver in [*solvers.items(), ("hargreave", FormalSolver())]:
        if isinstance(solver, ClassicSolver):
            if decided or not _is_worth_trying(name, solver, best, problem):
                continue
        if not solver.matches(problem):
            continue
        try:
            answer = run(name, solver, problem, close)
        except NotImplementedError as error:
            reasons.append(f"{name}: {error}")
            continue
        if is_plainly_useful(answer.formulas, real):
            return name, answer
        use = use_of(answer.formulas, typed, real)
        if use.grade is Grade.CLOSED and use.is_flawless:
            return name, answer
        if best is None or use < best.use:
            best = _Candidate(name, answer, use)
        decided = decided or (isinstance(solver, ClassicSolver) and solver.is_decisive)
    if best is None:
        raise unsolved(reasons)
    return best.name, best.answer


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
    return best_answer(ordered, problem, close)[1]
