"""Solve a linear recurrence that a method has derived, through terms that it steps."""

from __future__ import annotations

from collections.abc import Callable
from dataclasses import dataclass

from sympy import Expr, Symbol

from ..algebra.singularities import poles
from ..algebra.terms import shifted, value_at
from ..checking.linear import exceptions
from ..problems.problem import Problem
from ..problems.recurrence import Recurrence, past
from ..solutions.answer import Step
from ..solutions.space import Task
from ..solutions.switching import SwitchedForcing
from .linear import best_space

FIRST_TERMS = Step("The first terms, found by stepping, fix the constants.")


@dataclass(frozen=True)
class Tail:
    """A formula that gives the terms from ``start`` on."""

    formula: Expr
    start: int
    steps: list[Step]

    def missed(
        self, n: Symbol, term: Callable[[int], Expr], first: int
    ) -> dict[int, Expr]:
        """Return the earlier terms that the formula does not give."""
        return exceptions(
            self.formula, n, {k: term(k) for k in range(first, self.start)}
        )


def solve_from_terms(
    problem: Problem,
    recurrence: Recurrence,
    rhs: Expr,
    start: int,
    term: Callable[[int], Expr],
    close: bool = True,
) -> Tail:
    """Solve ``recurrence == rhs``, which holds where it is defined from ``start``."""
    n, coefficients = recurrence.index, recurrence.coefficients
    low = next(i for i, c in enumerate(coefficients) if c != 0)
    if low:
        moved = [shifted(c, n, -low) for c in coefficients[low:]]
        recurrence = recurrence.with_coefficients(moved, recurrence.function)
        rhs, start = shifted(rhs, n, -low), start + low
    start = past(recurrence.blocked(start) | poles(rhs, n, start), start)
    task = Task(start, best_space, rhs != 0, close, problem.options["real"])
    space = best_space(recurrence.monic, task)
    forcing = SwitchedForcing(rhs / recurrence.coefficients[-1], space)
    indices = range(space.start, space.start + recurrence.order)
    initial = [term(k) - value_at(forcing.response, n, k) for k in indices]
    formula = (
        space.with_initial_values(forcing.smooth, initial, space.start)
        + forcing.response
    )
    steps = [
        Step("This leaves a linear recurrence.", lambda: recurrence.as_equation(rhs))
    ]
    return Tail(formula, space.start, steps + space.steps)
