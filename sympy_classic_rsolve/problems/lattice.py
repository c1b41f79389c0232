"""A linear partial equation, solved for the term that its boundaries step to."""

from __future__ import annotations

from collections.abc import Iterator
from dataclasses import dataclass, replace
from functools import cached_property
from itertools import combinations, product

from sympy import Add, Expr, Function, KroneckerDelta, Mod, Mul, S, Symbol, expand_mul

from ..algebra.names import numbered_names
from ..algebra.singularities import poles, zeros
from ..algebra.zero import is_zero
from .boundaries import Boundaries, Point, read_boundaries, with_coordinate
from .linear import linear_form, nonzero_terms
from .problem import Problem, taken_names
from .recurrence import past
from .recursion import Recursion

Vector = tuple[int, ...]

# Steps that all descend, descend along a direction with entries up to this.
_MAX_SLOPE = 12


@dataclass(frozen=True)
class Stencil:
    """``y(p) = sum(c*y(p - offset) for offset, c in weights.items()) + rhs``."""

    indices: tuple[Symbol, ...]
    weights: dict[Vector, Expr]
    rhs: Expr

    def at(self, expr: Expr, point: Point) -> Expr:
        return expr.xreplace(dict(zip(self.indices, map(S, point))))

    def behind(self, offset: Vector) -> Point:
        return tuple(index - d for index, d in zip(self.indices, offset))

    def rule(self, y: type[Expr]) -> Expr:
        """Return the right side, with the earlier terms."""
        terms = (c * y(*self.behind(offset)) for offset, c in self.weights.items())
        return Add(*terms, self.rhs)

    @property
    def is_constant(self) -> bool:
        return not any(weight.has(*self.indices) for weight in self.weights.values())

    def reach(self, axis: int) -> tuple[int, int]:
        """Return how far back and how far ahead the equation looks along an axis."""
        steps = [offset[axis] for offset in self.weights]
        return max([0, *steps]), max([0, *(-step for step in steps)])

    def is_implicit(self, axis: int) -> bool:
        """Tell whether a point needs those on both sides of it in its own row."""
        moves = [d[axis] for d in self.weights if not any(d[:axis] + d[axis + 1 :])]
        return min(moves, default=0) < 0 < max(moves, default=0)


@dataclass(frozen=True)
class Lattice:
    """A stencil, which holds at every point inside the boundaries."""

    stencil: Stencil
    boundaries: Boundaries

    @cached_property
    def rising(self) -> list[int]:
        """The axes with a boundary that the steps only leave."""
        return [
            a for a in sorted(self.boundaries.layers) if not self.stencil.reach(a)[1]
        ]

    @cached_property
    def walled(self) -> list[int]:
        """The axes with a boundary that the steps can run into."""
        return sorted(set(self.boundaries.layers) - set(self.rising))

    @cached_property
    def barriers(self) -> list[int]:
        """The axes whose one wall leaves indices below it that a user may ask for."""
        boundaries, steps = self.boundaries, self.stencil.weights
        if not all(any(offset[a] for a in self.rising) for offset in steps):
            return []
        return [
            axis
            for axis in self.walled
            if not boundaries.has_two_walls(axis)
            and all(a != axis for a, _ in boundaries.relations())
            and (
                not (1 - (wall := boundaries.levels(axis)[0])).is_nonnegative
                or any((place - wall).is_negative for place in self.impulses(axis))
            )
        ]

    @property
    def has_idle_wall(self) -> bool:
        """Tell whether there is a wall whose values no point would take up."""
        return any(
            not self.stencil.reach(axis)[0] and not self.boundaries.has_two_walls(axis)
            for axis in set(self.walled) - set(self.barriers)
        )

    def impulses(self, axis: int) -> Iterator[Expr]:
        """Yield the places along an axis of the impulses and the single values."""
        values = (v for own in self.boundaries.layers.values() for v in own.values())
        for value in (self.stencil.rhs, *values):
            for delta in value.atoms(KroneckerDelta):
                if (place := impulse_place(delta, self.stencil, axis)) is not None:
                    yield place
        yield from (point[axis] for point in self.boundaries.points)

    def is_outside(self, point: Point) -> bool:
        for axis in set(self.boundaries.layers) - set(self.barriers):
            levels, place = self.boundaries.levels(axis), point[axis]
            gaps = [place - levels[0]]
            gaps += [levels[-1] - place] if self.boundaries.has_two_walls(axis) else []
            if any(gap.is_Integer and gap < 0 for gap in gaps):
                return True
        return False

    def given(self, point: Point, seen: tuple[Point, ...] = ()) -> Expr | None:
        """Return what the boundaries say of a point, whose indices may be symbols."""
        boundaries, y = self.boundaries, self.boundaries.unknown.func
        if point in boundaries.points:
            return boundaries.points[point]
        formulas = boundaries.through(point)
        if len(formulas) < 2 or all(formula.has(y) for formula in formulas):
            return self.stencil.at(formulas[0], point) if formulas else None
        values = []
        # A boundary of 0 yields at a corner, and a relation where it reaches outside.
        for formula in sorted(formulas, key=lambda formula: not formula.has(y)):
            value = self.stencil.at(formula, point)
            known = {t: self._known(t.args, (*seen, point)) for t in value.atoms(y)}
            if formula != 0 and None not in known.values():
                values.append(value.xreplace(known))
        gaps = (generic(value - values[0], self.stencil) for value in values[1:])
        if not boundaries.is_general and self._is_used(point):
            if not all(map(is_zero, gaps)):
                raise ValueError(
                    f"the boundaries disagree at {boundaries.chart.term(point)}:"
                    " give its value"
                )
        return values[0] if values else S.Zero

    def _known(self, point: Point, seen: tuple[Point, ...]) -> Expr | None:
        """Return the value at a point, if the boundaries alone give it."""
        y, indices = self.boundaries.unknown.func, self.stencil.indices
        if self.is_outside(point) or point in seen:
            return None
        if any(a != b and a.has(*indices) for a, b in zip(point, seen[0])):
            return None
        value = self.given(point, seen)
        return None if value is None or value.has(y) else value

    def _is_used(self, point: Point) -> bool:
        fed = (tuple(map(Add, point, offset)) for offset in self.stencil.weights)
        return any(not (self.boundaries.through(p) or self.is_outside(p)) for p in fed)

    def corners(self, axis: int, level: Expr) -> list[Point]:
        """Return where a layer meets those that the stepping starts from."""
        layer = with_coordinate(self.stencil.indices, axis, level)
        return [
            with_coordinate(layer, other, start)
            for other in self.rising
            if other != axis
            for start in self.boundaries.levels(other)
        ]

    def term(self, typed: Point) -> Expr:
        """Step to one point."""
        boundaries, y = self.boundaries, self.boundaries.unknown.func
        if any(map(self.stencil.is_implicit, [*boundaries.layers, *boundaries.rings])):
            raise NotImplementedError(
                "an implicit scheme cannot be stepped; use rsolve"
            )
        inside = self.stencil.rule(y)

        def rule(term: Expr) -> Expr:
            point = term.args
            for axis, (low, length) in boundaries.rings.items():
                if not length.is_Integer:
                    raise NotImplementedError(
                        "a ring is stepped at a given length only"
                    )
                point = with_coordinate(
                    point, axis, low + Mod(point[axis] - low, length)
                )
            if self.is_outside(point) or not all(place.is_Integer for place in point):
                if (given := self.given(point)) is not None:
                    return given
                outside = boundaries.chart.term(point)
                raise ValueError(f"{outside} lies outside the boundaries")
            given = self.given(point)
            return self.stencil.at(inside, point) if given is None else given

        return Recursion(y, rule, {})(y(*boundaries.chart.straight(typed)))


def impulse_place(delta: Expr, stencil: Stencil, axis: int) -> Expr | None:
    """Return where a ``KroneckerDelta`` in the index of an axis alone is 1."""
    gap, index = delta.args[0] - delta.args[1], stencil.indices[axis]
    if not (slope := gap.diff(index)).is_Rational or slope == 0 or abs(slope.p) > 1:
        return None
    place = expand_mul(index - gap / slope)
    return None if place.has(*stencil.indices) else place


def generic(value: Expr, stencil: Stencil) -> Expr:
    """Take a symbolic wall to lie apart from every impulse."""
    impulses = (d for d in value.atoms(KroneckerDelta) if not d.has(*stencil.indices))
    return value.xreplace(dict.fromkeys(impulses, S.Zero))


def stencils(equation: Expr, unknown: Expr) -> list[Stencil]:
    """Solve for each term, the last first; none unless all shifts are whole."""
    form, shifts = linear_form(equation, [unknown.func]), {}
    if form is None:
        return []
    for term, coefficient in nonzero_terms(form).items():
        shift = [expand_mul(a - b) for a, b in zip(term.args, unknown.args)]
        if not all(s.is_Integer for s in shift):
            return []
        shifts[tuple(map(int, shift))] = coefficient
    if not shifts:
        raise ValueError(f"the unknown {unknown.func} cancels out of the equation")

    def centred(pivot: Vector) -> Stencil:
        back = {index: index - s for index, s in zip(unknown.args, pivot)}
        weights = {
            tuple(p - s for p, s in zip(pivot, shift)): -c / shifts[pivot]
            for shift, c in shifts.items()
            if shift != pivot
        }
        rhs = -form.get(S.One, S.Zero) / shifts[pivot]
        weights = {offset: c.xreplace(back) for offset, c in weights.items()}
        return Stencil(unknown.args, weights, rhs.xreplace(back))

    return [centred(pivot) for pivot in sorted(shifts, reverse=True)]


def read_lattice(problem: Problem, fills: bool = False) -> Lattice:
    """
    Return the way to step from the boundaries, or say what is missing.

    With ``fills``, arbitrary functions stand in where no value at all is given.
    """
    equation, boundaries = read_boundaries(problem)
    if not (ways := stencils(equation, boundaries.unknown)):
        raise NotImplementedError(
            "the terms lie neither on one curve nor on a linear stencil"
        )
    names = numbered_names("F", taken_names(problem))
    is_bare = len(boundaries.relations()) == sum(map(len, boundaries.layers.values()))
    fills = fills and is_bare and not boundaries.points
    if fills and not boundaries.layers:
        return _with_functions(*_fewest_layers(ways, boundaries), names)
    options = [
        (lattice, missing)
        for way in ways
        if (missing := _missing(lattice := _padded(way, boundaries))) is not None
    ]
    if not options:
        raise NotImplementedError(
            "the equation cannot be stepped upward from these boundaries"
        )
    # The way that was meant is the one that reads the most of the boundaries.
    lattice, missing = min(
        options,
        key=lambda option: (
            any(map(boundaries.has_two_walls, option[0].rising)),
            len(option[1]),
            option[0].has_idle_wall,
            -sum(option[0].stencil.reach(axis)[0] for axis in boundaries.layers),
        ),
    )
    if missing and not fills:
        indices, chart = boundaries.unknown.args, boundaries.chart
        terms = (chart.term(with_coordinate(indices, *layer)) for layer in missing)
        raise ValueError(
            "the boundaries do not fix the solution:"
            f" {' and '.join(map(str, terms))} must be given too"
        )
    return _with_functions(lattice, missing, names) if missing else lattice


def _padded(stencil: Stencil, boundaries: Boundaries) -> Lattice:
    """Take the solution to be 0 beyond a sloped wall of zeros, which steps can jump."""
    for axis in boundaries.layers:
        row, (back, ahead) = boundaries.chart.matrix.row(axis), stencil.reach(axis)
        if 0 in row or not ahead:
            continue
        levels, own = boundaries.levels(axis), boundaries.layers[axis]
        beyond = [levels[0] - i for i in range(back - boundaries.thickness(axis) + 1)]
        if boundaries.has_two_walls(axis):
            beyond += [levels[boundaries.thickness(axis)] + i for i in range(ahead)]
        if not any(value != 0 for value in own.values()):
            for level in beyond:
                boundaries = boundaries.with_layer(axis, level, S.Zero)
    return Lattice(stencil, boundaries)


def _missing(lattice: Lattice) -> list[tuple[int, Expr]] | None:
    """Return the further layers that stepping needs; ``None`` if none would do."""
    stencil, boundaries, missing = lattice.stencil, lattice.boundaries, []
    for axis in sorted(boundaries.layers):
        levels, thickness = boundaries.levels(axis), boundaries.thickness(axis)
        back, ahead = stencil.reach(axis)
        needed = max(back, ahead) if axis in lattice.barriers else back
        missing += [(axis, levels[0] + i) for i in range(thickness, needed)]
        if far := levels[thickness:]:
            missing += [(axis, far[0] + i) for i in range(len(far), ahead)]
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
            is_across = len(moving) == 1 and boundaries.has_two_walls(*moving)
            return missing if is_across else None
        axis = falling[0]
        if axis not in boundaries.layers:
            missing += [(axis, S(i)) for i in range(stencil.reach(axis)[0])]
        stuck = [offset for offset in stuck if not offset[axis]]
    return missing


def _all_descend(offsets: list[Vector], axes: list[int]) -> bool:
    """Tell whether every step lowers one weighted sum of two bounded indices."""
    return any(
        all(p * offset[a] + q * offset[b] > 0 for offset in offsets)
        for a, b in combinations(axes, 2)
        for p, q in product(range(1, _MAX_SLOPE + 1), repeat=2)
    )


def _fewest_layers(
    ways: list[Stencil], boundaries: Boundaries
) -> tuple[Lattice, list[tuple[int, Expr]]]:
    """Return the fewest layers that the equation steps from, past singular ones."""
    options, size = [], len(boundaries.unknown.args)
    for stencil, chosen in product(ways, product((1, 0), repeat=size)):
        axes = [axis for axis, used in enumerate(chosen) if used]
        if set(axes) & set(boundaries.rings):
            continue
        if all(stencil.reach(a)[0] and not stencil.reach(a)[1] for a in axes):
            if all(any(offset[a] for a in axes) for offset in stencil.weights):
                options.append((stencil, {a: stencil.reach(a)[0] for a in axes}))
    if not options:
        raise NotImplementedError("the equation cannot be stepped from any boundary")
    stencil, depths = min(options, key=lambda way: (len(way[1]), sum(way[1].values())))
    layers = [
        (axis, S(_regular_from(stencil, axis) - depth + i))
        for axis, depth in depths.items()
        for i in range(depth)
    ]
    return Lattice(stencil, boundaries), layers


def _regular_from(stencil: Stencil, axis: int) -> int:
    """Return the level from which on the equation is finite and reads every layer."""
    index, depth = stencil.indices[axis], stencil.reach(axis)[0]
    others = set(stencil.indices) - {index}

    def own_part(expr: Expr) -> Expr:
        return Mul(*(f for f in Mul.make_args(expr.factor()) if not f.has(*others)))

    deepest = [own_part(c) for d, c in stencil.weights.items() if d[axis] == depth]
    singular = set.intersection(*(zeros(c, index, depth) for c in deepest))
    for expr in (*stencil.weights.values(), stencil.rhs):
        singular |= poles(own_part(expr), index, depth)
    return past({k for k in singular if k >= depth}, depth)


def _with_functions(
    lattice: Lattice, missing: list[tuple[int, Expr]], names: Iterator[str]
) -> Lattice:
    boundaries = replace(lattice.boundaries, is_general=True)
    for axis, level in missing:
        others = [index for a, index in enumerate(lattice.stencil.indices) if a != axis]
        boundaries = boundaries.with_layer(axis, level, Function(next(names))(*others))
    return Lattice(lattice.stencil, boundaries)
