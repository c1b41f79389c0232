"""Write single values into the layers, since reflection sees only the layers."""

from __future__ import annotations

from dataclasses import replace

from sympy import Expr, KroneckerDelta, Mul, S

from ...algebra.zero import is_zero
from .layout import Boundaries, Point, Stencil, boundary_value


def with_settled_layers(
    stencil: Stencil, boundaries: Boundaries, unknown: Expr
) -> Boundaries:
    """Give the walls their corners, and each layer the points that lie on it."""
    walls = [axis for axis in boundaries.layers if stencil.reach(axis)[1]]
    if not walls and not boundaries.rings:
        return boundaries
    indices, layers = stencil.indices, {}
    for axis, own in boundaries.layers.items():
        layers[axis] = dict(own)
        for level, value in own.items():
            points = [p for p in boundaries.points if p[axis] == level]
            if axis in walls:
                points = [*_corners(stencil, boundaries, walls, axis, level), *points]
            else:
                points = [p for p in points if not _lies_on(p, boundaries, walls)]
            for point in points:
                given = boundary_value(stencil, boundaries, point, unknown)
                jump = _generic(given - stencil.at(value, point), stencil)
                if not is_zero(jump):
                    others = (a for a in range(len(point)) if a != axis)
                    value += jump * Mul(
                        *(KroneckerDelta(indices[a], point[a]) for a in others)
                    )
            layers[axis][level] = value
    inner = {
        point: value
        for point, value in boundaries.points.items()
        if not _lies_on(point, boundaries, list(layers))
    }
    return replace(boundaries, layers=layers, points=inner)


def _corners(
    stencil: Stencil, boundaries: Boundaries, walls: list[int], axis: int, level: Expr
) -> list[Point]:
    """Return where a wall meets the layers that the stepping starts from."""
    return [
        tuple(
            {axis: level, other: start}.get(a, i) for a, i in enumerate(stencil.indices)
        )
        for other in boundaries.layers
        if other not in walls
        for start in boundaries.levels(other)
    ]


def _lies_on(point: Point, boundaries: Boundaries, axes: list[int]) -> bool:
    return any(point[axis] in boundaries.layers[axis] for axis in axes)


def _generic(value: Expr, stencil: Stencil) -> Expr:
    """Take a symbolic wall to lie apart from every impulse."""
    impulses = (d for d in value.atoms(KroneckerDelta) if not d.has(*stencil.indices))
    return value.xreplace(dict.fromkeys(impulses, S.Zero))
