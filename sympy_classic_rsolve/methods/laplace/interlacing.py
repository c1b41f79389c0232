"""An equation in steps of ``d`` is ``d`` equations, one per residue."""

from __future__ import annotations

from collections.abc import Callable, Sequence
from math import gcd

from sympy import Eq, Expr, Mod, Piecewise, Symbol

from ...algebra.periodic import interlaced
from ...problems.recurrence import Recurrence
from ...solutions.answer import Step
from ...solutions.space import SolutionSpace, Task

_MAX_STRIDE = 60


def stride_of(recurrence: Recurrence) -> int:
    return gcd(*(i for i, c in enumerate(recurrence.coefficients) if c != 0))


def interlaced_space(recurrence: Recurrence, task: Task) -> SolutionSpace | None:
    stride = stride_of(recurrence)
    return (
        _InterlacedSpace(recurrence, stride, task)
        if 1 < stride <= _MAX_STRIDE
        else None
    )


class _InterlacedSpace(SolutionSpace):
    """Class ``j`` holds the sequence ``y(stride*n + j)``."""

    def __init__(self, recurrence: Recurrence, stride: int, task: Task):
        self.recurrence, self._stride = recurrence, stride
        self._classes = [
            task.hand_over(
                recurrence.with_coefficients(
                    [self._restricted(c, j) for c in recurrence.coefficients[::stride]]
                ),
                self._place(task.start, j),
                task.forced,
            )
            for j in range(stride)
        ]
        firsts = (stride * space.start + j for j, space in enumerate(self._classes))
        self.start = max(task.start, max(firsts) - stride + 1)
        self.steps = [
            Step(
                f"The equation moves in steps of {stride}, so each residue of the index"
                " has an equation of its own.",
                lambda: [space.recurrence.as_equation() for space in self._classes],
            ),
            *(step for space in self._classes for step in space.steps),
        ]

    def _place(self, index: int, residue: int) -> int:
        """Return the first place in a class whose index is not below ``index``."""
        return -((residue - index) // self._stride)

    def _restricted(self, expr: Expr, residue: int) -> Expr:
        n = self.recurrence.index
        return expr.xreplace({n: self._stride * n + residue})

    def _merged(self, solve: Callable[[int, SolutionSpace], Expr]) -> Expr:
        n, stride = self.recurrence.index, self._stride
        parts = [
            solve(j, space).xreplace({n: (n - j) / stride})
            for j, space in enumerate(self._classes)
        ]
        return interlaced(parts, n)

    @property
    def basis(self) -> Sequence[Expr]:
        n, stride = self.recurrence.index, self._stride
        return [
            Piecewise(
                (b.xreplace({n: (n - j) / stride}), Eq(Mod(n, stride), j)), (0, True)
            )
            for j, space in enumerate(self._classes)
            for b in space.basis
        ]

    def particular(self, rhs: Expr, start: int) -> Expr:
        return self._merged(
            lambda j, space: space.particular(
                self._restricted(rhs, j), self._place(start, j)
            )
        )

    def general(self, rhs: Expr, constants: Sequence[Symbol]) -> Expr:
        return self._merged(
            lambda j, space: space.general(
                self._restricted(rhs, j), constants[j :: self._stride]
            )
        )

    def through(self, rhs: Expr, window: Sequence[Expr], at: int) -> Expr:
        stride = self._stride
        return self._merged(
            lambda j, space: space.through(
                self._restricted(rhs, j),
                window[(j - at) % stride :: stride],
                self._place(at, j),
            )
        )

    def tidy(self, solution: Expr) -> Expr:
        return solution
