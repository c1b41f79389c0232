"""Hargreave's series, which solves every linear recurrence."""

from __future__ import annotations

from ...problems.linear import read_linear
from ...problems.problem import Problem
from ...problems.recurrence import Recurrence
from ...solutions.answer import Grade
from ...solutions.space import SolutionSpace, Task
from ..lagrange.constant import ConstantSpace
from ..linear import LinearSolver, linear_task
from .general_terms import explicit_series
from .series import SeriesSpace


class HargreaveSolver(LinearSolver):
    """The hint ``hargreave``."""

    priority = 100
    accepts = "a linear equation"

    def is_worth_trying(self, grade: Grade | None, problem: Problem) -> bool:
        if grade is Grade.DERIVATIVE and (linear := read_linear(problem)):
            # Only plain sums would be better; a formal series is costly to check.
            task = linear_task(problem, linear, close=True)
            return _explicit(linear.recurrence.monic, task) is not None
        return grade is None or grade > Grade.SUMS

    def find_space(self, recurrence: Recurrence, task: Task) -> SolutionSpace:
        if recurrence.order == 0:
            return ConstantSpace(recurrence, task)
        return _explicit(recurrence, task) or SeriesSpace(recurrence, task.start)


def _explicit(recurrence: Recurrence, task: Task) -> SolutionSpace | None:
    try:
        return explicit_series(recurrence, task)
    except NotImplementedError:
        return None
