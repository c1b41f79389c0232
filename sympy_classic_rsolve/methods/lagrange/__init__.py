"""Lagrange's method: first order, and constant coefficients of any order."""

from __future__ import annotations

from ...algebra.periodic import period_of
from ...problems.recurrence import Recurrence
from ...solutions.space import SolutionSpace, Task
from ...summation.products import closed_product
from ..linear import LinearSolver
from ..periodic import periodic_space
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
        if _stays_open(recurrence, task):
            if (space := periodic_space(recurrence, task)) is not None:
                return space
        return first_order_space(recurrence, task)


def _stays_open(recurrence: Recurrence, task: Task) -> bool:
    """Tell whether a repeating coefficient leaves a product or a sum unclosed."""
    ratio, n = -recurrence.coefficients[0], recurrence.index
    if recurrence.is_rational or not period_of(ratio, n, with_cosines=True):
        return False
    return task.forced or closed_product(ratio, n, task.start)[1] != 1
