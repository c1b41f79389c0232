"""Choose the hint for a problem, and run it."""

from __future__ import annotations

from ..methods.base import ClassicSolver
from ..methods.choice import best_answer, run, unsolved
from ..methods.ranges import last_stage, solve_on_range
from ..methods.spitzer.integrals import IntegralSolver
from ..problems.problem import Problem, mirrored
from ..solutions.answer import Answer
from .authors import FURTHER_PROBLEMS, further_solver
from .registry import hints

_SUM, _INTEGRAL = "_Sum", "spitzer_Integral"


def forward(problem: Problem) -> Problem:
    """Return the problem as the hints see it."""
    if problem.options["direction"] == "forward":
        return problem
    if mirrored not in problem._readings:
        problem._readings[mirrored] = mirrored(problem)
    result: Problem = problem._readings[mirrored]
    return result


def matching_hints(problem: Problem) -> tuple[str, ...]:
    """Return the hints whose own kind it is, and then the authors who treat it too."""
    seen = last_stage(forward(problem))
    own = [name for name, solver in hints().items() if solver.matches(seen)]
    further = (name for name in FURTHER_PROBLEMS if name not in own)
    return (*own, *(name for name in further if further_solver(name, seen)))


def solve_problem(problem: Problem, hint: str = "default") -> tuple[str, Answer]:
    """Return the hint that answered, and its answer to the forward problem."""
    if not isinstance(hint, str):
        raise ValueError(f"hint must be a string, not {hint!r}")
    return solve_on_range(forward(problem), hint, _solve_plain)


def _solve_plain(problem: Problem, hint: str) -> tuple[str, Answer]:
    name, close = hint.removesuffix(_SUM), not hint.endswith(_SUM)
    if name == "default":
        return best_answer(hints(), problem, close)
    solvers = {**hints(), _INTEGRAL: IntegralSolver()}
    if name not in solvers:
        raise ValueError(
            f"unknown hint {hint!r}; the hints are default, all, {', '.join(solvers)}."
            f" {_advice(problem)}"
        )
    own = solvers[name]
    if (
        solver := own if own.matches(problem) else further_solver(name, problem)
    ) is None:
        needs = f": it needs {own.accepts}" if isinstance(own, ClassicSolver) else ""
        needs += f", {FURTHER_PROBLEMS[name]}" if name in FURTHER_PROBLEMS else ""
        raise ValueError(f"the hint {name!r} does not fit{needs}. {_advice(problem)}")
    try:
        return hint, run(name, solver, problem, close)
    except NotImplementedError as error:
        raise NotImplementedError(
            f"the hint {name!r} could not finish: {error}. {_advice(problem, name)}"
        ) from error


def all_answers(problem: Problem) -> dict[str, Answer]:
    """Return the answer of every hint that fits and finishes."""
    answers, reasons = {}, []
    for name in matching_hints(problem):
        try:
            answers[name] = solve_problem(problem, name)[1]
        except NotImplementedError as error:
            reasons.append(f"{name}: {error.__cause__ or error}")
    if not answers:
        raise unsolved(reasons)
    return answers


def _advice(problem: Problem, excluded: str | None = None) -> str:
    names = [name for name in matching_hints(problem) if name != excluded]
    if not names:
        return f"No {'other ' if excluded else ''}hint fits this equation."
    return f"Hints that fit: {', '.join(names)}."
