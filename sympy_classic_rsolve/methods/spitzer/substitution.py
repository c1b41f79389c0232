"""Spitzer's substitution (14): a product of any function, taken out of the unknown."""

from __future__ import annotations

from dataclasses import replace

from sympy import Expr, Mul, S, powsimp

from ...algebra.fields import is_rational_in
from ...algebra.terms import shifted
from ...problems.recurrence import Recurrence
from ...solutions.composite import GaugeSpace, gauge_start
from ...solutions.space import SolutionSpace, Task
from .. import own_solver
from ..laplace.scaling import scaled_family
from ..linear import LinearSolver


class SubstitutionSolver(LinearSolver):
    """The hint ``spitzer``, where only a product makes the coefficients rational."""

    accepts = "a linear equation"

    def applies_to(self, recurrence: Recurrence) -> bool:
        return recurrence.order > 0 and _without_product(recurrence.monic) is not None

    def find_space(self, recurrence: Recurrence, task: Task) -> SolutionSpace:
        found = _without_product(recurrence)
        assert found is not None
        ratio, reduced = found
        start = gauge_start(ratio, recurrence.index, task.start)
        inner = replace(task, start=start, known=(), sought=None)
        space = own_solver("spitzer").find_space(reduced, inner)
        return GaugeSpace(recurrence, ratio, space, task)


def _without_product(recurrence: Recurrence) -> tuple[Expr, Recurrence] | None:
    """Return the ratio of the product, and the rational equation that is left."""
    n = recurrence.index

    def irrational_part(coefficient: Expr) -> Expr:
        parts = Mul.make_args(coefficient.factor())
        return Mul(*(p for p in parts if p == 0 or not is_rational_in(p, n)))

    parts = [irrational_part(c) for c in recurrence.coefficients]
    if (family := scaled_family(recurrence.with_coefficients(parts))) is None:
        return None
    ratio, scale, left = family[0], S.One, [S.One]
    for i in reversed(range(recurrence.order)):
        scale *= shifted(ratio, n, i)
        left.insert(0, powsimp((recurrence.coefficients[i] / scale).factor()))
    reduced = recurrence.with_coefficients(left)
    return (ratio, reduced) if reduced.is_rational else None
