"""Lower the order by the factors that were found, and build the solutions back."""

from __future__ import annotations

from collections.abc import Sequence
from functools import cached_property

from sympy import Dummy, Expr, binomial, combsimp, factorial, gamma, powsimp

from ...algebra.hypergeometric_solutions import HypergeometricSolution
from ...algebra.matrices import relations
from ...algebra.operators import (
    Coefficient,
    ShiftOperator,
    annihilator,
    coefficients_from,
)
from ...algebra.rational_functions import RationalFunction, polynomial_ring, shift
from ...equations.recurrence import Recurrence, past
from ...expressions.gamma_products import GammaProduct
from ...expressions.products import open_product
from ...expressions.singularities import poles
from ...expressions.terms import shifted
from ...expressions.tidying import factored
from ...solutions.answer import Step
from ...solutions.composite import ProductSpace, VariationSpace, gauge_start
from ...solutions.space import SolutionSpace, Task
from ..lagrange.roots import Roots
from .factors import left_factor, rational_search, right_ratio
from .interlacing import stride_of


def split_right(recurrence: Recurrence, task: Task) -> SolutionSpace | None:
    """Split off the solutions whose term ratio can be found."""
    if not recurrence.is_rational:
        ratio = right_ratio(recurrence.operator, recurrence.index)
        if ratio is None:
            return None
        right = ShiftOperator.first_order(ratio)
        left = recurrence.operator.exact_quotient(right)
        return _both_handed_over(recurrence, left, right, task, "right")
    operator, solutions = rational_search(recurrence.operator)
    whole = sum(s.dimension for s in solutions) == recurrence.order
    if not solutions or (stride_of(recurrence) > 1 and not whole):
        return None
    start = recurrence.regular_from(task.start)
    right = operator if whole else annihilator_of(solutions)
    inner = (
        recurrence if whole else recurrence.with_operator(right, recurrence.function)
    )
    start = inner.regular_from(start)
    for solution in solutions:
        start = gauge_start(solution.core.as_expr(), recurrence.index, start)
    space = _HypergeometricSpace(inner, solutions, start, task)
    if whole:
        return space
    rest = recurrence.with_operator(operator.exact_quotient(right))
    return ProductSpace(
        recurrence, task.hand_over(rest, start, task.forced), space, task, []
    )


def split_left(recurrence: Recurrence, task: Task) -> SolutionSpace | None:
    """Split off a first-order left factor, which the adjoint has on its right."""
    pair = left_factor(recurrence.operator, recurrence.index)
    return None if pair is None else _both_handed_over(recurrence, *pair, task, "left")


def _both_handed_over(
    recurrence: Recurrence,
    left: ShiftOperator,
    right: ShiftOperator,
    task: Task,
    side: str,
) -> SolutionSpace:
    outer = recurrence.with_operator(left)
    inner = recurrence.with_operator(right, recurrence.function)
    start = (
        max(
            inner.blocked(task.start) | outer.blocked(task.start),
            default=task.start - 1,
        )
        + 1
    )
    return ProductSpace(
        recurrence,
        task.hand_over(outer, start, task.forced),
        task.hand_over(inner, start),
        task,
        [Step(f"The operator has a factor of first order on its {side}.")],
    )


def reduce_by_known(recurrence: Recurrence, task: Task) -> SolutionSpace:
    """Lower the order by the solutions that the user knows."""
    n, known = recurrence.index, task.known
    size = len(known)
    table = [shifted(u, n, i) / u for i in range(size + 1) for u in known]
    entries = coefficients_from(
        [
            *recurrence.coefficients,
            *(
                combsimp(t) if t.has(factorial, gamma, binomial) else powsimp(t)
                for t in table
            ),
        ],
        n,
    )
    operator, ratios = ShiftOperator(entries[: -len(table)]), entries[-len(table) :]
    right = annihilator([ratios[i * size : (i + 1) * size] for i in range(size + 1)])
    if right.order < size or size > recurrence.order:
        raise ValueError("the known solutions are not independent")
    inner = recurrence.with_operator(right, recurrence.function)
    start = inner.regular_from(recurrence.regular_from(task.start))
    start = max(
        gauge_start(u, n, start) if size == 1 else past(poles(u, n, start), start)
        for u in known
    )
    steps = [Step("These solutions are known.", lambda: list(known))]
    space = VariationSpace(inner, known, start, task, steps)
    if size == recurrence.order:
        return space
    left = recurrence.with_operator(operator.exact_quotient(right))
    return ProductSpace(
        recurrence, task.hand_over(left, start, task.forced), space, task, []
    )


def _shifts(
    solution: HypergeometricSolution, count: int
) -> list[list[RationalFunction]]:
    """Return the coordinates of the shifts of a solution, over ``z**n*h(n)``."""
    field, rows, weight = solution.field, [], solution.core**0
    for i in range(count):
        numerator = shift(solution.numerator, i).mul_ground(field.root**i)
        scale = weight / shift(solution.denominator, i)
        rows.append([scale * part for part in field.components(numerator)])
        weight *= solution.core.shift(i)
    return rows


def _all_shifts(
    solutions: Sequence[HypergeometricSolution], count: int
) -> list[list[Coefficient]]:
    tables = [_shifts(solution, count) for solution in solutions]
    return [[entry for table in tables for entry in table[i]] for i in range(count)]


def annihilator_of(solutions: Sequence[HypergeometricSolution]) -> ShiftOperator:
    """Return the monic operator of least order with these solutions."""
    return annihilator(_all_shifts(solutions, sum(s.dimension for s in solutions) + 1))


class _HypergeometricSpace(VariationSpace):
    """A space with a basis of hypergeometric terms and sums of their conjugates."""

    def __init__(
        self,
        recurrence: Recurrence,
        solutions: Sequence[HypergeometricSolution],
        start: int,
        task: Task,
    ):
        self.recurrence, self.start, self.task = recurrence, start, task
        self._solutions = solutions
        basis = [b for solution in solutions for b in self._as_exprs(solution)]
        step = Step("These solutions have a rational term ratio.", lambda: basis)
        super().__init__(recurrence, basis, start, task, [step])

    def _product(
        self, ratio: RationalFunction, multiplier: RationalFunction | None = None
    ) -> Expr:
        if self.task.close:
            return GammaProduct(ratio, self.start, multiplier).as_expr()
        product = open_product(factored(ratio), self.recurrence.index, self.start)
        return product * factored(multiplier) if multiplier else product

    def _as_exprs(self, solution: HypergeometricSolution) -> list[Expr]:
        field, n = solution.field, self.recurrence.index
        if solution.dimension == 1:
            multiplier = RationalFunction(solution.numerator, solution.denominator)
            return [self._product(solution.core * field.root, multiplier)]
        ring = solution.core.ring
        scale = self._product(
            solution.core, RationalFunction(ring.one, solution.denominator)
        )
        parts = [
            factored(RationalFunction(p)) for p in field.components(solution.numerator)
        ]
        minimal = polynomial_ring(Dummy("x"), ring.domain).from_list(
            field.minimal.to_dense()
        )
        return [
            scale * b for b in Roots(minimal, 1, self.task.real).conjugates(parts, n)
        ]

    @cached_property
    def weights(self) -> list[Expr]:
        if any(solution.dimension > 1 for solution in self._solutions):
            return super().weights
        # The weights are rational multiples of the reciprocal gamma products.
        order = self.recurrence.order
        rows = _all_shifts(self._solutions, order + 1)[1:]
        columns = [dict(enumerate(column)) for column in zip(*rows)]
        one = rows[0][0] ** 0
        *found, _ = relations([*columns, {order - 1: -one}], one)[0]
        return [
            factored(weight * first[0]) / b
            for weight, first, b in zip(
                found, (_shifts(s, 1)[0] for s in self._solutions), self.basis
            )
        ]
