"""Laplace's method: split the equation into equations of first order."""

from __future__ import annotations

from dataclasses import replace

from ...problems.problem import Problem
from ...problems.recurrence import Recurrence
from ...solutions.answer import Answer
from ...solutions.composite import GaugeSpace, gauge_start
from ...solutions.space import SolutionSpace, Task
from ..lagrange import LagrangeSolver
from ..lagrange.constant import ConstantSpace
from ..linear import LinearSolver
from ..periodic import periodic_space
from .interlacing import interlaced_space, liouvillian_space
from .reduction import reduce_by_known, split_left, split_middle, split_right
from .scaling import scaled_family


class LaplaceSolver(LinearSolver):
    """The hint ``laplace``."""

    priority = 20
    accepts = "a linear equation"
    has_long_answers = True

    def answer(self, problem: Problem, close: bool = True) -> Answer:
        try:
            return super().answer(problem, close)
        except _NoFactor:
            return _HigherFactors().answer(problem, close)

    def find_space(self, recurrence: Recurrence, task: Task) -> SolutionSpace:
        if task.known and recurrence.order > 1:
            return reduce_by_known(recurrence, task)
        # First order is the end of the splitting; constants are the family at phi = 1.
        if LagrangeSolver().applies_to(recurrence):
            return LagrangeSolver().find_space(recurrence, task)
        for method in _SPLITS:
            if (space := method(recurrence, task)) is not None:
                return space
        raise _NoFactor("no factor of the equation was found")


class _NoFactor(NotImplementedError):
    """None of the quick searches split the equation."""


class _HigherFactors(LinearSolver):
    """The costly search, which is not made for the factors of another equation."""

    def find_space(self, recurrence: Recurrence, task: Task) -> SolutionSpace:
        if (space := split_middle(recurrence, task)) is None:
            raise NotImplementedError("no factor of the equation was found")
        return space


def _scaled_space(recurrence: Recurrence, task: Task) -> SolutionSpace | None:
    if (family := scaled_family(recurrence)) is None:
        return None
    ratio, constant = family
    start = gauge_start(ratio, recurrence.index, task.start)
    return GaugeSpace(
        recurrence, ratio, ConstantSpace(constant, replace(task, start=start)), task
    )


_SPLITS = (
    periodic_space,
    _scaled_space,
    split_right,
    interlaced_space,
    split_left,
    liouvillian_space,
)
