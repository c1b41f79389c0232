"""The answer of last resort: one object that holds the recurrence and its values."""

from __future__ import annotations

from collections.abc import Sequence

from sympy import Dummy, Eq, Expr, Lambda, S, Tuple

from ..algebra.linear_systems import normal
from ..algebra.terms import value_at
from ..algebra.tidying import factored
from ..functions.hargreave import HargreaveCoefficient
from ..problems.recurrence import Recurrence
from ..solutions.answer import Step
from ..solutions.composite import split_off_hypergeometric
from ..solutions.space import SolutionSpace, Task
from .linear import LinearSolver


class FormalSolver(LinearSolver):
    """Hargreave's series as the default writes it."""

    accepts = "a linear equation"

    def applies_to(self, recurrence: Recurrence) -> bool:
        return recurrence.order > 0

    def find_space(self, recurrence: Recurrence, task: Task) -> SolutionSpace:
        return FormalSpace(recurrence, task)


class FormalSpace(SolutionSpace):
    """Each solution is one ``HargreaveCoefficient``."""

    answers_switches = False

    def __init__(self, recurrence: Recurrence, task: Task):
        self.recurrence, self.start, self._close = recurrence, task.start, task.close
        n, order = recurrence.index, recurrence.order
        self._k = Dummy("k", integer=True)
        if recurrence.is_rational:
            row = recurrence.operator.coefficients[-2::-1]
            weights = [factored(-c.shift(-order)).xreplace({n: self._k}) for c in row]
        else:
            weights = [-self._at_last(c) for c in recurrence.coefficients[-2::-1]]
        self._law = Lambda(self._k, Tuple(*weights))
        terms = (
            w.xreplace({self._k: n}) * recurrence.function(n - distance)
            for distance, w in enumerate(weights, 1)
        )
        homogeneous = sum(terms, S.Zero)
        self.steps = [
            Step(
                "No short explicit form was found. Eliminating one term after another"
                " by this law leaves a series in the right side and the first values.",
                lambda: Eq(recurrence.function(n), homogeneous, evaluate=False),
            )
        ]

    def _at_last(self, expr: Expr) -> Expr:
        """Count by the index of the last term of the equation."""
        return expr.xreplace({self.recurrence.index: self._k - self.recurrence.order})

    @property
    def basis(self) -> Sequence[Expr]:
        order = self.recurrence.order
        units = ([S(int(i == j)) for i in range(order)] for j in range(order))
        return [self.with_initial_values(S.Zero, unit, self.start) for unit in units]

    def general(self, rhs: Expr, constants: Sequence[Expr]) -> Expr:
        solved, rest = self._split(rhs, self.start)
        return solved + self._series(rest, constants, self.start)

    def particular(self, rhs: Expr, start: int) -> Expr:
        return self.with_initial_values(rhs, [S.Zero] * self.recurrence.order, start)

    def with_initial_values(self, rhs: Expr, initial: Sequence[Expr], at: int) -> Expr:
        n, (solved, rest) = self.recurrence.index, self._split(rhs, at)
        initial = [
            normal(v - value_at(solved, n, k)) for k, v in enumerate(initial, at)
        ]
        return solved + self._series(rest, initial, at)

    def _split(self, rhs: Expr, start: int) -> tuple[Expr, Expr]:
        """Take out a particular solution, if it answers the whole right side."""
        if rhs != 0 and self._close:
            solved, rest = split_off_hypergeometric(self.recurrence, rhs, start)
            if rest == 0:
                return solved, rest
        return S.Zero, rhs

    def _series(self, rhs: Expr, initial: Sequence[Expr], at: int) -> Expr:
        n, source = self.recurrence.index, Lambda(self._k, self._at_last(rhs))
        return HargreaveCoefficient(n - at, n, self._law, initial, source)

    def tidy(self, solution: Expr) -> Expr:
        return solution
