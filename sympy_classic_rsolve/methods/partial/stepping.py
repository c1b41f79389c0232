"""Which term a partial equation is stepped for, and from which boundaries."""

from __future__ import annotations

from itertools import combinations, product

from sympy import Expr, Function, S

from ...algebra.names import numbered_names
from ...problems.problem import Problem, taken_names
from ...problems.recursion import Recursion
from .layout import (
    Boundaries,
    Point,
    Stencil,
    Vector,
    boundary_value,
    centred,
    read_boundaries,
    read_shifts,
)
from .sources import Source, split_impulses

_MAX_SLOPE = 12


def choose_stencil(
    problem: Problem, shifts: dict[Vector, Expr], rhs: Expr, boundaries: Boundaries
) -> Stencil:
    """Return the way to step from the boundaries, or say what is missing."""
    (unknown,), ways, complaints = problem.unknowns, [], []
    for pivot in sorted(shifts, reverse=True):
        stencil = centred(unknown.args, shifts, rhs, pivot)
        missing = _missing_layers(stencil, boundaries, unknown)
        if missing == []:
            ways.append(stencil)
        elif missing is not None:
            complaints.append(missing)
    if ways:
        # The way that was meant is the one that reads the most of the boundaries.
        return min(
            ways,
            key=lambda way: (
                has_idle_wall(way, boundaries),
                -sum(way.reach(axis)[0] for axis in boundaries.layers),
            ),
        )
    if not complaints:
        raise NotImplementedError(
            "the equation cannot be stepped upward from these boundaries"
        )
    fewest = min(complaints, key=len)
    names = " and ".join(map(str, fewest))
    raise ValueError(
        f"the boundaries do not fix the solution: {names} must be given too"
    )


def _has_two_walls(boundaries: Boundaries, axis: int) -> bool:
    return boundaries.thickness(axis) < len(boundaries.levels(axis))


def is_implicit(stencil: Stencil, axis: int) -> bool:
    """Tell whether a point needs those on both sides of it in its own row."""
    moves = [d[axis] for d in stencil.weights if not any(d[:axis] + d[axis + 1 :])]
    return min(moves, default=0) < 0 < max(moves, default=0)


def _is_single_wall(stencil: Stencil, boundaries: Boundaries, axis: int) -> bool:
    layers = len(boundaries.levels(axis))
    return bool(stencil.reach(axis)[1]) and boundaries.thickness(axis) == layers > 0


def has_two_sides(stencil: Stencil, boundaries: Boundaries, axis: int) -> bool:
    """Tell whether a wall leaves indices below it that a user may ask for."""
    if not _is_single_wall(stencil, boundaries, axis):
        return False
    is_low = (1 - boundaries.levels(axis)[0]).is_nonnegative
    if is_low and not _starts_below(stencil, boundaries, axis):
        return False
    rising = [a for a in boundaries.layers if not stencil.reach(a)[1]]
    return all(any(offset[a] for a in rising) for offset in stencil.weights)


def barrier_axes(problem: Problem, boundaries: Boundaries) -> list[int]:
    """Return the axes whose wall has two sides; none if there is no way to step."""
    if (read := read_shifts(problem)) is None:
        return []
    try:
        stencil = choose_stencil(problem, *read, boundaries)
    except (NotImplementedError, ValueError):
        return []
    return [a for a in boundaries.layers if has_two_sides(stencil, boundaries, a)]


def _starts_below(stencil: Stencil, boundaries: Boundaries, axis: int) -> bool:
    """Tell whether an impulse or a single value is given below a wall."""
    values = (v for layers in boundaries.layers.values() for v in layers.values())
    sources = (Source(value, {}, {}) for value in (stencil.rhs, *values))
    parts = (p for source in sources for p in split_impulses(source, stencil, [axis]))
    places = [part.fixed[axis] for part in parts if part.fixed]
    places += [point[axis] for point in boundaries.points]
    return any((place - boundaries.levels(axis)[0]).is_negative for place in places)


def has_idle_wall(stencil: Stencil, boundaries: Boundaries) -> bool:
    """Tell whether there is a wall whose values no point would take up."""
    return any(
        _is_single_wall(stencil, boundaries, axis)
        and not stencil.reach(axis)[0]
        and not has_two_sides(stencil, boundaries, axis)
        for axis in boundaries.layers
    )


def _missing_layers(
    stencil: Stencil, boundaries: Boundaries, unknown: Expr
) -> list[Expr] | None:
    """Return the further layers that stepping needs; ``None`` if none would do."""
    missing = []
    for axis in sorted(boundaries.layers):
        back, ahead = stencil.reach(axis)
        needed = max(back, ahead) if has_two_sides(stencil, boundaries, axis) else back
        missing += [
            unknown.subs(stencil.indices[axis], boundaries.levels(axis)[0] + i)
            for i in range(boundaries.thickness(axis), needed)
        ]
    # Set aside the steps that a boundary ends, as long as no other step undoes them.
    stuck = list(stencil.weights)
    axes = sorted(
        set(range(len(stencil.indices))) - set(boundaries.rings),
        key=lambda axis: (axis not in boundaries.layers, axis),
    )
    while stuck and not _all_descend(stuck, sorted(boundaries.layers)):
        moves = {axis: [offset[axis] for offset in stuck] for axis in axes}
        falling = [a for a in axes if any(moves[a]) and min(moves[a]) >= 0]
        if not falling:
            moving = [axis for axis in axes if any(moves[axis])]
            is_across = len(moving) == 1 and _has_two_walls(boundaries, *moving)
            return missing if is_across else None
        axis = falling[0]
        if axis not in boundaries.layers:
            index, back = stencil.indices[axis], stencil.reach(axis)[0]
            missing += [unknown.subs(index, i) for i in range(back)]
        stuck = [offset for offset in stuck if not offset[axis]]
    return missing


def _all_descend(offsets: list[Vector], axes: list[int]) -> bool:
    """Tell whether every step lowers one weighted sum of two bounded indices."""
    return any(
        all(p * offset[a] + q * offset[b] > 0 for offset in offsets)
        for a, b in combinations(axes, 2)
        for p, q in product(range(1, _MAX_SLOPE + 1), repeat=2)
    )


def arbitrary_boundaries(
    problem: Problem, shifts: dict[Vector, Expr], rhs: Expr
) -> Boundaries:
    """Return the fewest layers of arbitrary functions that the equation steps from."""
    indices, options = problem.unknowns[0].args, []
    for pivot, chosen in product(
        sorted(shifts, reverse=True), product((1, 0), repeat=len(indices))
    ):
        stencil = centred(indices, shifts, rhs, pivot)
        axes = [axis for axis, used in enumerate(chosen) if used]
        if all(stencil.reach(a)[0] and not stencil.reach(a)[1] for a in axes):
            if all(any(offset[a] for a in axes) for offset in stencil.weights):
                options.append({a: stencil.reach(a)[0] for a in axes})
    if not options:
        raise NotImplementedError("the equation cannot be stepped from any boundary")
    depths = min(options, key=lambda option: (len(option), sum(option.values())))
    names, boundaries = numbered_names("F", taken_names(problem)), Boundaries()
    for axis, depth in depths.items():
        others = [index for i, index in enumerate(indices) if i != axis]
        boundaries.layers[axis] = {
            S(i): Function(next(names))(*others) for i in range(depth)
        }
    return boundaries


def partial_term(problem: Problem, point: Point) -> Expr:
    """Step a partial equation to one point."""
    (unknown,) = problem.unknowns
    read = read_shifts(problem)
    boundaries = read_boundaries(problem)
    if read is None or boundaries.rings:
        raise NotImplementedError(
            "only a linear stencil between boundaries can be stepped"
        )
    stencil = choose_stencil(problem, *read, boundaries)
    if any(is_implicit(stencil, axis) for axis in boundaries.layers):
        raise NotImplementedError("an implicit scheme cannot be stepped; use rsolve")
    inflow = stencil.inflow(unknown.func) + stencil.rhs
    bounded = [
        a for a in boundaries.layers if not has_two_sides(stencil, boundaries, a)
    ]

    def rule(term: Expr) -> Expr:
        given = boundary_value(stencil, boundaries, term.args, unknown)
        if given is not None:
            return given
        if not all(
            (term.args[a] - boundaries.levels(a)[0]).is_positive for a in bounded
        ):
            raise ValueError(f"{term} lies outside the boundaries")
        return stencil.at(inflow, term.args)

    return Recursion(unknown.func, rule, {})(unknown.func(*point))
