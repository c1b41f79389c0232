"""Hargreave's series, which solves every linear recurrence."""

from __future__ import annotations

from ...problems.linear import read_linear
from ...problems.problem import Problem, taken_names
from ...problems.recurrence import Recurrence
from ...solutions.answer import Answer, Grade
from ...solutions.space import SolutionSpace, Task
from ..finishing import finish
from ..lagrange.constant import ConstantSpace
from ..linear import LinearSolver, linear_task
from .general_terms import explicit_series
from .searched import searched_space
from .series import SeriesSpace


class HargreaveSolver(LinearSolver):
    """The hint ``hargreave``."""

    priority = 100
    accepts = "a linear equation"

    def is_worth_trying(self, grade: Grade | None, problem: Problem) -> bool:
        if grade is Grade.DERIVATIVE and (linear := read_linear(problem)):
            # Only plain sums would be better; a formal series is costly to check.
            task = linear_task(problem, linear, close=True)
            explicit = _explicit(linear.recurrence.monic, task)
            return explicit is not None or searched_space(problem) is not None
        return grade is None or grade > Grade.SUMS

    def answer(self, problem: Problem, close: bool = True) -> Answer:
        linear, space = read_linear(problem), searched_space(problem)
        if linear is None or space is None:
            return super().answer(problem, close)
        return finish(linear, space, taken_names(problem))

    def find_space(self, recurrence: Recurrence, task: Task) -> SolutionSpace:
        if recurrence.order == 0:
            return ConstantSpace(recurrence, task)
        return _explicit(recurrence, task) or SeriesSpace(recurrence, task.start)


def _explicit(recurrence: Recurrence, task: Task) -> SolutionSpace | None:
    try:
        return explicit_series(recurrence, task)
    except NotImplementedError:
        return None
