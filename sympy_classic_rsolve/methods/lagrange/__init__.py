"""Lagrange's method: first order, and constant coefficients of any order."""

from __future__ import annotations

from ...equations.recurrence import Recurrence
from ...solutions.space import SolutionSpace, Task
from ..linear import LinearSolver
from .constant import ConstantSpace
from .first_order import first_order_space


class LagrangeSolver(LinearSolver):
    """The hint ``lagrange``."""

    priority = 10
    accepts = "a linear equation of first order or with constant coefficients"
    is_decisive = True

    def applies_to(self, recurrence: Recurrence) -> bool:
        return recurrence.order <= 1 or recurrence.monic.is_constant

    def find_space(self, recurrence: Recurrence, task: Task) -> SolutionSpace:
        if recurrence.is_constant or recurrence.order == 0:
            return ConstantSpace(recurrence, task)
        return first_order_space(recurrence, task)
