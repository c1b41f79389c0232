"""Coefficients that repeat with the index make a system, one unknown per residue."""

from __future__ import annotations

from collections.abc import Sequence

from sympy import Add, Eq, Expr, Function, S, Symbol, Tuple

from ..algebra.fields import is_rational_in
from ..algebra.periodic import interlaced, on_residue, period_of
from ..problems.problem import Problem
from ..problems.recurrence import Recurrence
from ..solutions.answer import Step
from ..solutions.space import SolutionSpace, Task
from .choice import solve_derived

# The system has one unknown per residue, each of the equation's order.
_MAX_PERIOD = 12
_MAX_ORDER = 6
# Of period times order. Elimination takes in every coefficient and right side of a
# period, which past these sizes takes seconds and gives very long sums.
_MAX_FORCED_SIZE, _MAX_VARIABLE_SIZE = 8, 4


def periodic_space(recurrence: Recurrence, task: Task) -> SolutionSpace | None:
    """Return the space, if the coefficients are rational on each residue."""
    if recurrence.is_rational or not task.close or recurrence.order > _MAX_ORDER:
        return None
    n, coefficients = recurrence.index, recurrence.coefficients
    period = period_of(Tuple(*coefficients), n, with_cosines=True)
    if period is None or period > _MAX_PERIOD:
        return None
    try:
        parts = [
            on_residue(c, n, period, j) for c in coefficients for j in range(period)
        ]
    except NotImplementedError:
        return None
    if not all(is_rational_in(part, n) for part in parts):
        return None
    size = period * recurrence.order
    if recurrence.order > 1 and task.forced and size > _MAX_FORCED_SIZE:
        return None
    if any(part.has(n) for part in parts):
        if size > _MAX_VARIABLE_SIZE or (recurrence.order > 1 and task.forced):
            return None
    return _PeriodicSpace(recurrence, period, task)


class _PeriodicSpace(SolutionSpace):
    answers_switches = False

    def __init__(self, recurrence: Recurrence, period: int, task: Task):
        self.recurrence, self.start = recurrence, task.start
        self._period, self._real = period, task.real
        self._classes = [Function(f"{recurrence.function}{j}'") for j in range(period)]
        self.steps = [
            Step(
                f"The coefficients have the period {period}. With one unknown for each"
                " residue of the index, the equation is this system.",
                lambda: [Eq(row, 0, evaluate=False) for row in self._rows(S.Zero, 0)],
            )
        ]

    def _term(self, round_: Expr | int, offset: int) -> Expr:
        """Return the term at ``period*round_ + offset``."""
        carry, residue = divmod(offset, self._period)
        return self._classes[residue](round_ + carry)

    def _rows(self, rhs: Expr, at: int) -> list[Expr]:
        """Return the equations of one round, counting the terms from ``at``."""
        n, period, rows = self.recurrence.index, self._period, []
        for j in range(period):
            terms = (
                on_residue(c, n, period, at + j) * self._term(n, j + i)
                for i, c in enumerate(self.recurrence.coefficients)
            )
            rows.append(Add(*terms) - rhs.subs(n, period * n + at + j))
        return rows

    def with_initial_values(self, rhs: Expr, initial: Sequence[Expr], at: int) -> Expr:
        n, period = self.recurrence.index, self._period
        system = Problem(
            tuple(self._rows(rhs, at)),
            tuple(u(n) for u in self._classes),
            tuple((self._term(0, k), v) for k, v in enumerate(initial)),
            (("real", self._real), ("start", S.Zero)),
        )
        formulas = solve_derived(system).formulas
        if not formulas:
            raise NotImplementedError("the system of the residues has no solution")
        by_residue = sorted(enumerate(formulas, at), key=lambda e: e[0] % period)
        return interlaced(
            [f.xreplace({n: (n - first) / period}) for first, f in by_residue], n
        )

    @property
    def basis(self) -> Sequence[Expr]:
        order = self.recurrence.order
        units = ([S(int(i == j)) for i in range(order)] for j in range(order))
        return [self.with_initial_values(S.Zero, unit, self.start) for unit in units]

    def particular(self, rhs: Expr, start: int) -> Expr:
        return self.with_initial_values(rhs, [S.Zero] * self.recurrence.order, start)

    def general(self, rhs: Expr, constants: Sequence[Symbol]) -> Expr:
        return self.with_initial_values(rhs, constants, self.start)

    def tidy(self, solution: Expr) -> Expr:
        return solution
