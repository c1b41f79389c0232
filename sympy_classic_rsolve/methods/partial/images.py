"""
The method of images: walls and rings, by extending the sources over the whole line.

Reflected with its sign changed, a source keeps a wall at 0 (Laplace, Problem VIII);
with its sign kept, the wall reflects. On a ring it repeats.
"""

from __future__ import annotations

from typing import NamedTuple

from sympy import Eq, Expr, Mod, Piecewise, S, floor

from ...algebra.zero import is_zero
from ...problems.boundaries import Point, with_coordinate
from ...problems.lattice import Stencil, Vector
from .paths import Gain
from .relations import links, looks_back
from .sources import Domain


class Reflector(NamedTuple):
    centre: Expr
    sign: int
    # Whether the centre is a wall of zeros.
    absorbs: bool


def crossing_steps(stencil: Stencil, axis: int) -> tuple[Vector, Vector] | None:
    """Return the step up and the step down, if no others move along the axis."""
    steps = sorted((d for d in stencil.weights if d[axis]), key=lambda d: -d[axis])
    is_pair = [d[axis] for d in steps] == [1, -1]
    return (steps[0], steps[1]) if is_pair else None


def read_reflectors(domain: Domain) -> dict[int, list[Reflector]] | None:
    """Return the reflectors along each axis, if every wall is one."""
    stencil, lattice, found = domain.stencil, domain.lattice, {}
    if any(axis in lattice.rising for axis, _ in lattice.boundaries.relations()):
        raise NotImplementedError("a boundary rests on the values that it gives")
    for axis in lattice.walled:
        steps, levels = crossing_steps(stencil, axis), lattice.boundaries.levels(axis)
        if steps is None or with_coordinate(steps[0], axis, -1) != steps[1]:
            return None
        if len(levels) > 2 or lattice.boundaries.thickness(axis) > 1:
            return None
        if len(lattice.rising) != 1 or not stencil.is_constant:
            return None
        if not all(offset[lattice.rising[0]] for offset in stencil.weights):
            return None
        drift = stencil.weights[steps[0]] / stencil.weights[steps[1]]
        reflectors = [_mirror(domain, axis, level, drift) for level in levels]
        if None in reflectors:
            return None
        found[axis] = [reflector for reflector in reflectors if reflector]
    return found


def _mirror(domain: Domain, axis: int, level: Expr, drift: Expr) -> Reflector | None:
    if looks_back(domain.lattice, axis, level):
        return None
    try:
        weights, _ = links(domain.lattice, axis, level)
    except NotImplementedError:
        return None
    if not weights:
        return Reflector(level, -1, True)
    (distance, weight), *others = weights.items()
    for sign in {1: (1, -1), 2: (1,)}.get(abs(distance), ()):
        if not others and is_zero(weight * drift ** (S.Half * distance) - sign):
            return Reflector(level + S.Half * distance, sign, False)
    return None


def reflected(
    value: Gain, stencil: Stencil, axis: int, reflectors: list[Reflector]
) -> Gain:
    """Extend a source beyond one reflector, or round two without end."""
    up, down = (stencil.weights[d] for d in crossing_steps(stencil, axis) or ())
    low, high = reflectors[0], reflectors[-1]

    def at(point: Point) -> Expr:
        j = point[axis] - low.centre

        def image(place: Expr) -> Expr:
            moved = with_coordinate(point, axis, place + low.centre)
            return (up / down) ** ((j - place) / 2) * value(moved)

        if len(reflectors) == 1:
            zeros = [Eq(j, 0, evaluate=False)] * low.absorbs
            cases = [(image(j), j >= 0), (low.sign * image(-j), S.true)]
        else:
            width = high.centre - low.centre
            inside, outside = (Mod(s * j, 2 * width, evaluate=False) for s in (1, -1))
            turns = S(low.sign * high.sign) ** floor(j / (2 * width))
            ends = [S.Zero] * low.absorbs + [width] * high.absorbs
            zeros = [
                Eq(inside, e, evaluate=False) for e in ([outside] if ends[1:] else ends)
            ]
            cases = [
                (turns * image(inside), inside <= width),
                (turns * high.sign * image(outside), S.true),
            ]
        return Piecewise(*((0, test) for test in zeros), *cases, evaluate=False)

    return at


def around_ring(value: Gain, axis: int, low: Expr, length: Expr) -> Gain:
    def at(point: Point) -> Expr:
        return value(with_coordinate(point, axis, low + Mod(point[axis] - low, length)))

    return at
