"""Read the stencil and the boundaries of a partial equation."""

from __future__ import annotations

from dataclasses import dataclass, field
from typing import Any

from sympy import Add, Expr, S, Symbol, expand_mul

from ...algebra.zero import is_zero
from ...problems.linear import linear_form, nonzero_terms
from ...problems.problem import Problem

Vector = tuple[int, ...]
Point = tuple[Expr, ...]


@dataclass(frozen=True)
class Stencil:
    """``y(p) = sum(c*y(p - offset) for offset, c in weights.items()) + rhs``."""

    indices: tuple[Symbol, ...]
    weights: dict[Vector, Expr]
    rhs: Expr

    def at(self, expr: Expr, point: Point) -> Expr:
        return expr.xreplace(dict(zip(self.indices, map(S, point))))

    def inflow(self, function: Any) -> Expr:
        """Return the sum over the earlier terms."""
        return Add(
            *(
                weight * function(*(i - d for i, d in zip(self.indices, offset)))
                for offset, weight in self.weights.items()
            )
        )

    def reach(self, axis: int) -> tuple[int, int]:
        """Return how far back and how far ahead the equation looks along an axis."""
        steps = [offset[axis] for offset in self.weights]
        return max([0, *steps]), max([0, *(-step for step in steps)])


@dataclass
class Boundaries:
    """The values on the layers ``index == level`` of each axis, and at points."""

    layers: dict[int, dict[Expr, Expr]] = field(default_factory=dict)
    points: dict[Point, Expr] = field(default_factory=dict)
    # For an axis that closes into a ring: its first level and its length.
    rings: dict[int, tuple[Expr, Expr]] = field(default_factory=dict)

    def levels(self, axis: int) -> list[Expr]:
        """Return the levels of an axis, the numerical ones first and ascending."""
        return sorted(
            self.layers.get(axis, {}),
            key=lambda e: (
                bool(e.free_symbols) and not e.could_extract_minus_sign(),
                e.as_coeff_Add()[0],
            ),
        )

    def thickness(self, axis: int) -> int:
        levels = self.levels(axis)
        return next(
            (i for i, level in enumerate(levels) if level != levels[0] + i), len(levels)
        )


def read_shifts(problem: Problem) -> tuple[dict[Vector, Expr], Expr] | None:
    """Return the coefficient of each shift, if all are whole, and the right side."""
    (equation,), (unknown,) = problem.equations, problem.unknowns
    form = linear_form(equation, [unknown.func])
    if form is None:
        return None
    shifts = {}
    for term, coefficient in nonzero_terms(form).items():
        shift = [expand_mul(a - b) for a, b in zip(term.args, unknown.args)]
        if not all(s.is_Integer for s in shift):
            return None
        shifts[tuple(map(int, shift))] = coefficient
    if not shifts:
        raise ValueError(f"the unknown {unknown.func} cancels out of the equation")
    return shifts, -form.get(S.One, S.Zero)


def read_boundaries(problem: Problem) -> Boundaries:
    (unknown,), boundaries = problem.unknowns, Boundaries()
    indices = unknown.args
    for term, value in problem.init.items():
        fixed = [
            i for i, (a, index) in enumerate(zip(term.args, indices)) if a != index
        ]
        if any(term.args[i].has(*indices) for i in fixed) or len(fixed) not in (
            1,
            len(indices),
        ):
            raise NotImplementedError(
                f"the boundary {term} must fix one index, or all of them"
            )
        if len(fixed) > 1:
            boundaries.points[term.args] = value
            continue
        (axis,) = fixed
        level = term.args[axis]
        if not value.has(unknown.func):
            boundaries.layers.setdefault(axis, {})[level] = value
            continue
        if value.func != unknown.func or value != unknown.subs(
            indices[axis], value.args[axis]
        ):
            raise NotImplementedError(
                f"the boundary {term} = {value} does not close a ring"
            )
        low, high = level, value.args[axis]
        if (high - low).could_extract_minus_sign():
            low, high = high, low
        boundaries.rings.setdefault(axis, (low, high - low))
    return boundaries


def centred(
    indices: tuple[Symbol, ...], shifts: dict[Vector, Expr], rhs: Expr, pivot: Vector
) -> Stencil:
    """Solve the equation for one of its terms."""
    back = {index: index - s for index, s in zip(indices, pivot)}
    lead = shifts[pivot]
    weights = {
        tuple(p - s for p, s in zip(pivot, shift)): (-c / lead).xreplace(back)
        for shift, c in shifts.items()
        if shift != pivot
    }
    return Stencil(indices, weights, (rhs / lead).xreplace(back))


def boundary_value(
    stencil: Stencil,
    boundaries: Boundaries,
    point: Point,
    unknown: Expr,
    lenient: bool = False,
) -> Expr | None:
    """Return the given value at a point, whose other coordinates may be symbols."""
    if point in boundaries.points:
        return boundaries.points[point]
    found = [
        stencil.at(layers[point[axis]], point)
        for axis, layers in sorted(boundaries.layers.items())
        if point[axis] in layers
    ]
    formulas = [
        layers[point[axis]]
        for axis, layers in sorted(boundaries.layers.items())
        if point[axis] in layers
    ]
    values = [value for value, formula in zip(found, formulas) if formula != 0] or found
    if not lenient and any(not is_zero(value - values[0]) for value in values[1:]):
        if _is_used(stencil, boundaries, point):
            raise ValueError(
                f"the boundaries disagree at {unknown.func(*point)}: give its value"
            )
    return values[0] if values else None


def _is_used(stencil: Stencil, boundaries: Boundaries, point: Point) -> bool:
    return any(
        all(
            point[axis] + offset[axis] not in layers
            for axis, layers in boundaries.layers.items()
        )
        for offset in stencil.weights
    )
