"""Choose the hint for a problem, and run it."""

from __future__ import annotations

import warnings

from ..equations.problem import Problem, mirrored
from ..methods.base import ClassicSolver
from ..methods.foreign import foreign_answer
from ..solutions.answer import Answer, CheckFailed, Grade, grade_of
from .registry import hints

_SUM = "_Sum"


def forward(problem: Problem) -> Problem:
    """Return the problem as the hints see it."""
    if problem.options["direction"] == "forward":
        return problem
    if mirrored not in problem._readings:
        problem._readings[mirrored] = mirrored(problem)
    result: Problem = problem._readings[mirrored]
    return result


def matching_hints(problem: Problem) -> tuple[str, ...]:
    seen = forward(problem)
    return tuple(name for name, solver in hints().items() if solver.matches(seen))


def solve_problem(problem: Problem, hint: str = "default") -> tuple[str, Answer]:
    """Return the hint that answered, and its answer to the forward problem."""
    if not isinstance(hint, str):
        raise ValueError(f"hint must be a string, not {hint!r}")
    name, close = hint.removesuffix(_SUM), not hint.endswith(_SUM)
    if name == "default":
        return _best_answer(problem, close)
    if name not in hints():
        raise ValueError(
            f"unknown hint {hint!r}; the hints are default, all, {', '.join(hints())}."
            f" {_advice(problem)}"
        )
    solver = hints()[name]
    if not solver.matches(forward(problem)):
        needs = f": it needs {solver.accepts}" if isinstance(solver, ClassicSolver) else ""
        raise ValueError(f"the hint {name!r} does not fit{needs}. {_advice(problem)}")
    try:
        return hint, _run(name, problem, close)
    except NotImplementedError as error:
        raise NotImplementedError(
            f"the hint {name!r} could not finish: {error}. {_advice(problem, name)}"
        ) from error


def all_answers(problem: Problem) -> dict[str, Answer]:
    """Return the answer of every hint that fits and finishes."""
    answers, reasons = {}, []
    for name in matching_hints(problem):
        try:
            answers[name] = _run(name, problem, close=True)
        except NotImplementedError as error:
            reasons.append(f"{name}: {error}")
    if not answers:
        raise _unsolved(reasons)
    return answers


def _run(name: str, problem: Problem, close: bool) -> Answer:
    solver, seen = hints()[name], forward(problem)
    try:
        if isinstance(solver, ClassicSolver):
            return solver.answer(seen, close)
        return foreign_answer(solver, seen)
    except CheckFailed as error:
        warnings.warn(
            f"the answer of the hint {name!r} failed its check and was dropped ({error})."
            f" Please report this bug, with the equation {list(problem.equations)}.",
            RuntimeWarning,
            stacklevel=2,
        )
        raise


def _best_answer(problem: Problem, close: bool) -> tuple[str, Answer]:
    found: list[tuple[Grade, str, Answer]] = []
    reasons, decided = [], False
    for name, solver in hints().items():
        best = min((grade for grade, _, _ in found), default=None)
        if isinstance(solver, ClassicSolver):
            if decided or (best is not None and best <= solver.best_grade):
                continue
        if not solver.matches(forward(problem)):
            continue
        try:
            answer = _run(name, problem, close)
        except NotImplementedError as error:
            reasons.append(f"{name}: {error}")
            continue
        grade = grade_of(*answer.formulas)
        if grade is Grade.CLOSED:
            return name, answer
        found.append((grade, name, answer))
        decided = decided or (isinstance(solver, ClassicSolver) and solver.is_decisive)
    if not found:
        raise _unsolved(reasons)
    _, name, answer = min(
        found, key=lambda item: (item[0], sum(f.count_ops() for f in item[2].formulas))
    )
    return name, answer


def _unsolved(reasons: list[str]) -> NotImplementedError:
    if not reasons:
        return NotImplementedError("no hint applies to an equation of this form")
    return NotImplementedError(f"no hint could solve the equation ({'; '.join(reasons)})")


def _advice(problem: Problem, excluded: str | None = None) -> str:
    names = [name for name in matching_hints(problem) if name != excluded]
    if not names:
        return f"No {'other ' if excluded else ''}hint fits this equation."
    return f"Hints that fit: {', '.join(names)}."
