"""Hargreave's series, which solves every linear recurrence."""

from __future__ import annotations

from ...equations.problem import Problem
from ...equations.recurrence import Recurrence
from ...solutions.answer import Grade
from ...solutions.space import SolutionSpace, Task
from ..lagrange.constant import ConstantSpace
from ..linear import LinearSolver
from .general_terms import explicit_series
from .series import SeriesSpace


class HargreaveSolver(LinearSolver):
    """The hint ``hargreave``."""

    priority = 100
    accepts = "a linear equation"

    def is_worth_trying(self, grade: Grade | None, problem: Problem) -> bool:
        return grade is None or grade > Grade.SUMS

    def find_space(self, recurrence: Recurrence, task: Task) -> SolutionSpace:
        if recurrence.order == 0:
            return ConstantSpace(recurrence, task)
        try:
            explicit = explicit_series(recurrence, task)
        except NotImplementedError:
            explicit = None
        return explicit or SeriesSpace(recurrence, task.start)
