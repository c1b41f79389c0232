"""Solve a recurrence through a left multiple of it."""

from __future__ import annotations

from collections.abc import Sequence

from sympy import Add, Expr, S

from ...algebra.linear_systems import normal
from ...algebra.terms import value_at
from ...problems.recurrence import Recurrence
from ...solutions.answer import Step
from ...solutions.space import SolutionSpace


class RaisedOrderSpace(SolutionSpace):
    """The part of the space of ``cofactor*recurrence`` that solves ``recurrence``."""

    answers_switches = False

    def __init__(
        self, recurrence: Recurrence, cofactor: Recurrence, wider: SolutionSpace
    ):
        self.recurrence, self._cofactor, self._wider = recurrence, cofactor, wider
        self.start = wider.start
        step = Step(
            "Some singularities are only apparent. This equation of higher order is"
            " free of them, and so of lower degree.",
            wider.recurrence.as_equation,
        )
        self.steps = [step, *wider.steps]

    @property
    def basis(self) -> Sequence[Expr]:
        order = self.recurrence.order
        units = ([S(int(i == j)) for i in range(order)] for j in range(order))
        return [self.through(S.Zero, unit, self.start) for unit in units]

    def general(self, rhs: Expr, constants: Sequence[Expr]) -> Expr:
        return self.through(rhs, constants, self.start)

    def particular(self, rhs: Expr, start: int) -> Expr:
        return self.through(rhs, [S.Zero] * self.recurrence.order, start)

    def through(self, rhs: Expr, window: Sequence[Expr], at: int) -> Expr:
        n, values = self.recurrence.index, list(window)
        for i in range(self._cofactor.order):
            lower = zip(self.recurrence.coefficients[:-1], values[i:])
            rest = Add(*(value_at(c, n, at + i) * value for c, value in lower))
            values.append(normal(value_at(rhs, n, at + i) - rest))
        return self._wider.through(self._cofactor.applied_to(rhs), values, at)

    def tidy(self, solution: Expr) -> Expr:
        return solution
