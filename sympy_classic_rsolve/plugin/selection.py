"""Choose the hint for a problem, and run it."""

from __future__ import annotations

from ..methods.base import ClassicSolver
from ..methods.choice import best_answer, run, unsolved
from ..problems.problem import Problem, mirrored
from ..solutions.answer import Answer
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
        return best_answer(hints(), forward(problem), close)
    if name not in hints():
        raise ValueError(
            f"unknown hint {hint!r}; the hints are default, all, {', '.join(hints())}."
            f" {_advice(problem)}"
        )
    solver = hints()[name]
    if not solver.matches(forward(problem)):
        needs = (
            f": it needs {solver.accepts}" if isinstance(solver, ClassicSolver) else ""
        )
        raise ValueError(f"the hint {name!r} does not fit{needs}. {_advice(problem)}")
    try:
        return hint, run(name, solver, forward(problem), close)
    except NotImplementedError as error:
        raise NotImplementedError(
            f"the hint {name!r} could not finish: {error}. {_advice(problem, name)}"
        ) from error


def all_answers(problem: Problem) -> dict[str, Answer]:
    """Return the answer of every hint that fits and finishes."""
    answers, reasons = {}, []
    for name in matching_hints(problem):
        try:
            answers[name] = run(name, hints()[name], forward(problem))
        except NotImplementedError as error:
            reasons.append(f"{name}: {error}")
    if not answers:
        raise unsolved(reasons)
    return answers


def _advice(problem: Problem, excluded: str | None = None) -> str:
    names = [name for name in matching_hints(problem) if name != excluded]
    if not names:
        return f"No {'other ' if excluded else ''}hint fits this equation."
    return f"Hints that fit: {', '.join(names)}."
