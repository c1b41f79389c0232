"""Solve a recurrence through a left multiple of it."""

from __future__ import annotations

from collections.abc import Callable, Sequence

from sympy import Expr, S

from ...algebra.linear_systems import normal
from ...algebra.operators import Operator
from ...algebra.stepping import stepped
from ...algebra.terms import value_at
from ...problems.recurrence import Recurrence, past
from ...solutions.answer import Step
from ...solutions.space import SolutionSpace


class RaisedOrderSpace(SolutionSpace):
    """The part of the space of ``cofactor*recurrence`` that solves ``recurrence``."""

    answers_switches = False

    def __init__(
        self,
        recurrence: Recurrence,
        multiple: Operator,
        solve: Callable[[Recurrence, int], SolutionSpace],
        start: int,
        reason: str,
    ):
        """``solve`` finds the space of the multiple, from an index on."""
        multiple = multiple.monic()
        self.recurrence = recurrence
        self._cofactor = recurrence.with_operator(multiple // recurrence.operator)
        wider = recurrence.with_operator(multiple, recurrence.function)
        self._wider = solve(wider, past(self._cofactor.blocked(start), start))
        self.start = self._wider.start
        self.steps = [Step(reason, wider.as_equation), *self._wider.steps]

    @property
    def basis(self) -> Sequence[Expr]:
        order = self.recurrence.order
        units = ([S(int(i == j)) for i in range(order)] for j in range(order))
        return [self.with_initial_values(S.Zero, unit, self.start) for unit in units]

    def general(self, rhs: Expr, constants: Sequence[Expr]) -> Expr:
        return self.with_initial_values(rhs, constants, self.start)

    def particular(self, rhs: Expr, start: int) -> Expr:
        return self.with_initial_values(rhs, [S.Zero] * self.recurrence.order, start)

    def with_initial_values(self, rhs: Expr, initial: Sequence[Expr], at: int) -> Expr:
        n, entries = self.recurrence.index, [*self.recurrence.coefficients, rhs]
        indices = range(at, at + self._cofactor.order)
        rows = ([value_at(e, n, k) for e in entries] for k in indices)
        values = [*initial, *stepped(rows, initial, lambda total, _: normal(total))]
        return self._wider.with_initial_values(
            self._cofactor.applied_to(rhs), values, at
        )

    def tidy(self, solution: Expr) -> Expr:
        return solution
