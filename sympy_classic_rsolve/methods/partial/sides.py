"""Below a wall, the solution is the one above the wall of the mirrored problem."""

from __future__ import annotations

from dataclasses import replace
from typing import Any

from sympy import Expr, Piecewise, Symbol

from ...solutions.answer import Answer, Step
from .layout import Boundaries, Stencil


def other_side(
    stencil: Stencil, boundaries: Boundaries, axis: int
) -> tuple[Stencil, Boundaries]:
    """Return the problem with one index negated."""
    index = stencil.indices[axis]

    def flipped(point: tuple[Any, ...]) -> tuple[Any, ...]:
        return (*point[:axis], -point[axis], *point[axis + 1 :])

    def mirrored(value: Expr) -> Expr:
        return value.xreplace({index: -index})

    weights = {flipped(offset): mirrored(c) for offset, c in stencil.weights.items()}
    layers = {
        a: {-level if a == axis else level: mirrored(v) for level, v in own.items()}
        for a, own in boundaries.layers.items()
    }
    points = {flipped(point): value for point, value in boundaries.points.items()}
    return (
        Stencil(stencil.indices, weights, mirrored(stencil.rhs)),
        replace(boundaries, layers=layers, points=points),
    )


def joined(mirrored: Answer, above: Answer, index: Symbol, wall: Expr) -> Answer:
    """Return one formula for both sides of a wall."""
    below, formula = mirrored.formulas[0].subs(index, -index), above.formulas[0]
    tail = formula.args if isinstance(formula, Piecewise) else [(formula, True)]
    both = Piecewise((below, index < wall), *tail, evaluate=False)
    step = Step(f"Below the wall, do the same with -{index} for {index}.")
    return replace(above, formulas=(both,), steps=(*above.steps, step))
