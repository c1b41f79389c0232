"""What the hints for one linear recurrence share."""

from __future__ import annotations

from abc import abstractmethod
from functools import partial

from sympy import Expr, cos, sin

from ..numeric.evaluation import holds_numerically
from ..problems.initial_terms import step_initial_terms
from ..problems.linear import LinearProblem, read_linear
from ..problems.problem import Problem, taken_names
from ..problems.recurrence import Recurrence
from ..solutions.answer import Answer
from ..solutions.space import SolutionSpace, Task
from . import own_solver
from .base import ClassicSolver
from .finishing import finish

# A known solution is tried this far from the start, clear of its own first zeros.
_TRIED = range(7, 12)


class LinearSolver(ClassicSolver):
    """A hint that finds the solution space of a linear recurrence."""

    # A longer formula is given up before its check, unless it is a closed form.
    longest: int | None = None
    # Whether that is worth setting, as the formulas can fill pages.
    has_long_answers = False

    def applies_to(self, recurrence: Recurrence) -> bool:
        return True

    @abstractmethod
    def find_space(self, recurrence: Recurrence, task: Task) -> SolutionSpace:
        """Solve a monic recurrence, or raise ``NotImplementedError``."""

    def matches(self, problem: Problem) -> bool:
        linear = read_linear(problem)
        return linear is not None and self.applies_to(linear.recurrence)

    def answer(self, problem: Problem, close: bool = True) -> Answer:
        linear = read_linear(problem)
        assert linear is not None
        task = linear_task(problem, linear, close)
        space = self.find_space(linear.recurrence.monic, task)
        return finish(linear, space, taken_names(problem), longest=self.longest)


def linear_task(problem: Problem, linear: LinearProblem, close: bool) -> Task:
    known = tuple(linear.indexing.inward(u) for u in problem.options["known"])
    task = Task(
        linear.determined_from,
        best_space,
        forced=linear.rhs != 0,
        close=close,
        real=problem.options["real"] or linear.rhs.has(sin, cos),
        known=known,
        sought=partial(_initial_values, linear)
        if linear.rhs == 0 and linear.values
        else None,
    )
    for typed, solution in zip(problem.options["known"], known):
        if not _solves(linear.recurrence, solution, task.start):
            raise ValueError(
                f"the known {typed} does not solve the homogeneous equation"
            )
    return task


def _initial_values(linear: LinearProblem, at: int) -> list[Expr] | None:
    indices = range(at, at + linear.recurrence.order)
    opening = step_initial_terms(linear, indices.stop)
    return (
        None
        if opening is None or opening.free
        else [opening.values[k] for k in indices]
    )


def _solves(recurrence: Recurrence, solution: Expr, start: int) -> bool:
    n = recurrence.index
    last = recurrence.coefficients[-1] * solution.subs(n, n + recurrence.order)
    others = last - recurrence.applied_to(solution)
    return solution != 0 and holds_numerically(
        lambda evaluator: all(
            evaluator.agree(
                evaluator.sequence(last, n)(k), evaluator.sequence(others, n)(k)
            )
            for k in range(start + _TRIED.start, start + _TRIED.stop)
        )
    )


def best_space(recurrence: Recurrence, task: Task) -> SolutionSpace:
    """Solve a reduced equation by the first hint that can."""
    for name in ("lagrange", "laplace", "spitzer"):
        if (solver := own_solver(name)).applies_to(recurrence):
            try:
                space: SolutionSpace = solver.find_space(recurrence, task)
            except NotImplementedError:
                continue
            return space
    space = own_solver("hargreave").find_space(recurrence, task)
    return space
