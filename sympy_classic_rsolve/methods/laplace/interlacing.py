"""An equation in steps of ``d`` is ``d`` equations, one per residue."""

from __future__ import annotations

from collections.abc import Callable, Sequence
from dataclasses import replace
from itertools import islice
from math import gcd

from sympy import Eq, Expr, Mod, Piecewise, Symbol

from ...algebra.hypergeometric_solutions import hypergeometric_solutions
from ...algebra.newton_polygon import newton_polygon
from ...algebra.operators import Operator, annihilator
from ...algebra.periodic import interlaced
from ...problems.recurrence import Recurrence
from ...solutions.answer import Step
from ...solutions.space import SolutionSpace, Task
from .raised_order import RaisedOrderSpace

# Each residue is solved on its own, and adds a case to the answer.
_MAX_STRIDE = 60
# The equation in longer steps has about the order squared times the degree.
_MAX_LIOUVILLIAN_ORDER, _MAX_LIOUVILLIAN_DEGREE = 3, 6


def stride_of(recurrence: Recurrence) -> int:
    return gcd(*(i for i, c in enumerate(recurrence.coefficients) if c != 0))


def interlaced_space(recurrence: Recurrence, task: Task) -> SolutionSpace | None:
    stride = stride_of(recurrence)
    return (
        _InterlacedSpace(recurrence, stride, task)
        if 1 < stride <= _MAX_STRIDE
        else None
    )


def liouvillian_space(recurrence: Recurrence, task: Task) -> SolutionSpace | None:
    """
    Solve by interlacing hypergeometric terms, after Hendriks and Singer.

    An irreducible equation has such solutions only if, in steps of its order, it
    has a basis of hypergeometric terms.
    """
    order, n = recurrence.order, recurrence.index
    # With a right side each residue gets sums of its own, longer than any other form.
    if task.forced or not recurrence.is_rational or order > _MAX_LIOUVILLIAN_ORDER:
        return None
    operator = recurrence.operator
    degrees = {i: p.degree() for i, p in enumerate(operator.polynomials) if p}
    is_cyclic = newton_polygon(degrees)[0].places == (0, order)
    if not is_cyclic or max(degrees.values()) > _MAX_LIOUVILLIAN_DEGREE:
        return None
    powers = islice(operator.reduced_powers(), 0, order * order + 1, order)
    relation = annihilator(list(powers))
    exprs = [e.xreplace({n: order * n}) for e in relation.as_exprs()]
    solutions = hypergeometric_solutions(Operator.from_exprs(exprs, n))
    if sum(solution.dimension for solution in solutions) < relation.order:
        return None
    gap = [relation.coefficients[0] * 0] * (order - 1)
    multiple = Operator(entry for c in relation.coefficients for entry in (c, *gap))

    def by_residues(wider: Recurrence, start: int) -> SolutionSpace:
        return _InterlacedSpace(wider, order, replace(task, start=start))

    reason = f"Eliminating the terms between leaves an equation in steps of {order}."
    start = recurrence.regular_from(task.start)
    return RaisedOrderSpace(recurrence, multiple, by_residues, start, reason)


class _InterlacedSpace(SolutionSpace):
    """Class ``j`` holds the sequence ``y(stride*n + j)``."""

    def __init__(self, recurrence: Recurrence, stride: int, task: Task):
        self.recurrence, self._stride = recurrence, stride
        self._classes = [
            task.solve_reduced(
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

    def with_initial_values(self, rhs: Expr, initial: Sequence[Expr], at: int) -> Expr:
        stride = self._stride
        return self._merged(
            lambda j, space: space.with_initial_values(
                self._restricted(rhs, j),
                initial[(j - at) % stride :: stride],
                self._place(at, j),
            )
        )

    def tidy(self, solution: Expr) -> Expr:
        return solution
