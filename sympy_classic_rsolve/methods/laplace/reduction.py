"""Lower the order by the factors that were found, and build the solutions back."""

from __future__ import annotations

from dataclasses import replace

from sympy import binomial, combsimp, factorial, gamma, powsimp

from ...algebra.coefficients import coefficients_from
from ...algebra.operators import Operator, annihilator
from ...algebra.singularities import poles
from ...algebra.terms import shifted
from ...problems.recurrence import Recurrence, past
from ...solutions.answer import Step
from ...solutions.composite import ProductSpace, VariationSpace, gauge_start
from ...solutions.space import SolutionSpace, Task
from .factors import (
    any_right_factor,
    left_factor,
    middle_split,
    rational_search,
)
from .hypergeometric import HypergeometricSpace, annihilator_of
from .interlacing import stride_of


def split_right(recurrence: Recurrence, task: Task) -> SolutionSpace | None:
    """Split off the solutions whose term ratio can be found."""
    if not recurrence.is_rational:
        pair = any_right_factor(recurrence.operator, recurrence.index)
        found = "a factor of first order on its right"
        return pair and _product_space(recurrence, *pair, task, found)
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
    space = HypergeometricSpace(inner, solutions, start, task)
    if whole:
        return space
    rest = recurrence.with_operator(operator.exact_quotient(right))
    outer = replace(task, nested=True).solve_reduced(rest, start, task.forced)
    return ProductSpace(recurrence, outer, space, task, [])


def split_left(recurrence: Recurrence, task: Task) -> SolutionSpace | None:
    """Split off a first-order left factor, which the adjoint has on its right."""
    pair = left_factor(recurrence.operator, recurrence.index)
    found = "a factor of first order on its left"
    return None if pair is None else _product_space(recurrence, *pair, task, found)


def split_middle(recurrence: Recurrence, task: Task) -> SolutionSpace | None:
    """Split into two factors of higher order, for other methods to solve."""
    pair = middle_split(recurrence.operator)
    found = "two factors of higher order"
    return None if pair is None else _product_space(recurrence, *pair, task, found)


def _product_space(
    recurrence: Recurrence,
    left: Operator,
    right: Operator,
    task: Task,
    found: str,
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
        task.solve_reduced(outer, start, task.forced),
        task.solve_reduced(inner, start),
        task,
        [Step(f"The operator has {found}.")],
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
    operator, ratios = Operator(entries[: -len(table)]), entries[-len(table) :]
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
        recurrence, task.solve_reduced(left, start, task.forced), space, task, []
    )
