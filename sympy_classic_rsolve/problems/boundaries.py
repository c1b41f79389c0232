"""
The boundaries of a partial equation, in coordinates that make each a layer.

A layer holds values, or a relation: an expression in other terms of the unknown.
"""

from __future__ import annotations

from collections.abc import Iterable, Iterator
from dataclasses import dataclass, field, replace
from functools import cached_property
from math import gcd
from typing import TypeVar

from sympy import Dummy, Expr, ImmutableMatrix, S, Symbol, expand_mul, eye

from ..algebra.terms import linear_parts
from .linear import linear_form, nonzero_terms
from .problem import Problem

Place = TypeVar("Place")
Point = tuple[Expr, ...]
Layers = dict[int, dict[Expr, Expr]]


@dataclass(frozen=True)
class Chart:
    """The indices stand for ``matrix`` times the indices that were typed."""

    unknown: Expr
    matrix: ImmutableMatrix

    @cached_property
    def is_plain(self) -> bool:
        return bool(self.matrix == eye(self.matrix.rows))

    @cached_property
    def _inverse(self) -> ImmutableMatrix:
        return self.matrix.inv()

    def _times(self, matrix: ImmutableMatrix, point: Iterable[Expr]) -> Point:
        if self.is_plain:
            return tuple(point)
        return tuple(map(expand_mul, matrix * ImmutableMatrix(list(point))))

    def straight(self, point: Iterable[Expr]) -> Point:
        return self._times(self.matrix, point)

    def typed(self, point: Iterable[Expr]) -> Point:
        return self._times(self._inverse, point)

    def term(self, point: Iterable[Expr]) -> Expr:
        """Return the unknown at a point, as the user would type it."""
        return self.unknown.func(*self.typed(point))

    def inward(self, expr: Expr) -> Expr:
        if self.is_plain:
            return expr
        y, indices = self.unknown.func, self.unknown.args
        moved = expr.xreplace(dict(zip(indices, self.typed(indices))))
        return moved.replace(y, lambda *point: y(*self.straight(point)))

    def outward(self, formula: Expr) -> Expr:
        if self.is_plain:
            return formula
        # Whole indices settle the cases that lie between the typed points.
        indices = self.unknown.args
        whole = [Dummy(integer=True) for _ in indices]
        formula = formula.subs(list(zip(indices, self.straight(whole))))
        return formula.xreplace(dict(zip(whole, indices)))


@dataclass(frozen=True)
class Boundaries:
    """What is given on the layers ``index == level`` of each axis, and at points."""

    chart: Chart
    layers: Layers = field(default_factory=dict)
    points: dict[Point, Expr] = field(default_factory=dict)
    # For an axis that closes into a ring: its first level and its length.
    rings: dict[int, tuple[Expr, Expr]] = field(default_factory=dict)
    # Whether the layers hold arbitrary functions, which agree at the corners.
    is_general: bool = False

    @property
    def unknown(self) -> Expr:
        return self.chart.unknown

    def levels(self, axis: int) -> list[Expr]:
        """Return the levels of an axis, the numerical ones first and ascending."""
        return sorted(self.layers.get(axis, {}), key=_height)

    def thickness(self, axis: int) -> int:
        """Return the number of layers that follow the lowest without a gap."""
        levels = self.levels(axis)
        gaps = (i for i, level in enumerate(levels) if level != levels[0] + i)
        return next(gaps, len(levels))

    def has_two_walls(self, axis: int) -> bool:
        return self.thickness(axis) < len(self.levels(axis))

    def through(self, point: Point) -> list[Expr]:
        """Return the formulas of the layers that a point lies on."""
        layers = sorted(self.layers.items())
        return [own[point[axis]] for axis, own in layers if point[axis] in own]

    def relations(self) -> list[tuple[int, Expr]]:
        """Return the axis and the level of each layer that is a relation."""
        return [
            (axis, level)
            for axis in sorted(self.layers)
            for level in self.levels(axis)
            if self.layers[axis][level].has(self.unknown.func)
        ]

    def with_layer(self, axis: int, level: Expr, value: Expr | None) -> Boundaries:
        """Set a layer, or take it away."""
        own = {**self.layers.get(axis, {}), level: value}
        kept = {level: value for level, value in own.items() if value is not None}
        layers = {a: own for a, own in {**self.layers, axis: kept}.items() if own}
        return replace(self, layers=layers)

    def substituted(self, values: dict[Symbol, Expr]) -> Boundaries:
        """Give values to the symbols in the levels."""

        def put(exprs: Iterable[Expr]) -> Point:
            return tuple(expr.xreplace(values) for expr in exprs)

        return replace(
            self,
            layers={
                axis: dict(zip(put(own), put(own.values())))
                for axis, own in self.layers.items()
            },
            points={put(p): v.xreplace(values) for p, v in self.points.items()},
            rings={a: (put(ring)[0], put(ring)[1]) for a, ring in self.rings.items()},
        )


def _height(level: Expr) -> tuple[int, Expr]:
    number, rest = level.as_coeff_Add()
    return 0 if rest == 0 else -1 if rest.could_extract_minus_sign() else 1, number


def with_coordinate(
    point: tuple[Place, ...], axis: int, value: Place
) -> tuple[Place, ...]:
    return (*point[:axis], value, *point[axis + 1 :])


def _is_rule(equation: Expr, unknown: Expr) -> bool:
    """Tell whether an equation holds all over, and not on a boundary."""
    terms = equation.atoms(unknown.func)
    return any(all(term.has(index) for index in unknown.args) for term in terms)


def is_partial(problem: Problem) -> bool:
    """Tell whether there is one equation in several indices, beside boundaries."""
    unknown, *others = problem.unknowns
    if others or len(unknown.args) < 2:
        return False
    return sum(_is_rule(e, unknown) for e in problem.equations) == 1


def read_boundaries(problem: Problem) -> tuple[Expr, Boundaries]:
    """Return the equation and its boundaries, both in the coordinates of the chart."""
    if not is_partial(problem):
        raise NotImplementedError("systems of partial equations are not supported")
    (unknown,) = problem.unknowns
    (equation,) = (e for e in problem.equations if _is_rule(e, unknown))
    given = dict(problem.init)
    further = [e for e in problem.equations if e is not equation]
    for relation in sorted(further, key=lambda e: len(_latest(e, unknown))):
        term = _defined_by(relation, unknown, [*given], further)
        given[term] = -relation.xreplace({term: S.Zero}) / relation.diff(term)
    given = dict(_inside_the_wedge(given, unknown))
    boundaries = Boundaries(Chart(unknown, _straightening(given, unknown)))
    for term, value in given.items():
        boundaries = _with_given(boundaries, term, value)
    equation = boundaries.chart.inward(equation)
    return equation, _with_rings(boundaries, equation)


def _latest(relation: Expr, unknown: Expr) -> list[Expr]:
    """Return the terms of a boundary's equation that no other one follows."""
    form = linear_form(relation, [unknown.func])
    if not form or not nonzero_terms(form):
        raise NotImplementedError(f"the boundary {relation} = 0 must be linear")
    origin = dict.fromkeys(unknown.args, S.Zero)
    times = {
        term: [_height(a.xreplace(origin)) for a in term.args if a.has(*origin)]
        for term in sorted(nonzero_terms(form), key=lambda t: [*map(_height, t.args)])
    }
    return [term for term, time in times.items() if time == max(times.values())]


def _defined_by(
    relation: Expr, unknown: Expr, taken: list[Expr], further: list[Expr]
) -> Expr:
    """Choose the term that an equation gives: the latest, then the outermost."""

    def levels(term: Expr) -> list[tuple[int, Expr]]:
        return [(i, a) for i, a in enumerate(term.args) if not a.has(*unknown.args)]

    terms = _latest(relation, unknown)
    terms = [t for t in terms if levels(t) not in map(levels, taken)] or terms
    if len(terms) == 1 or not levels(terms[0]):
        return terms[0]
    axis, lowest = levels(terms[0])[0]
    others = [*taken, *(t for e in further for t in e.atoms(unknown.func))]
    walls = [t.args[axis] for t in others if t.has(*unknown.args)]
    heights = [_height(level) for level in walls if not level.has(*unknown.args)]
    is_low = _height(lowest) == min(heights) and (
        _height(terms[-1].args[axis]) < max(heights) or _height(lowest) <= (0, 1)
    )
    return terms[0] if is_low else terms[-1]


def _slope(term: Expr, unknown: Expr) -> tuple[int, int] | None:
    """Return the direction of a boundary along which both of two indices move."""
    moving = [a.free_symbols & set(unknown.args) for a in term.args]
    if len(moving) != 2 or moving[0] != moving[1] or len(moving[0]) != 1:
        return None
    lines = [linear_parts(a, *moving[0]) for a in term.args]
    slopes = [int(line[0]) for line in lines if line and line[0].is_Integer]
    if len(slopes) < 2:
        return None
    if gcd(*slopes) > 1:
        raise NotImplementedError(f"the boundary {term} skips points of its line")
    return slopes[0], slopes[1]


def _fixed_axes(term: Expr, unknown: Expr) -> list[int]:
    return [i for i, a in enumerate(term.args) if not a.has(*unknown.args)]


def _inside_the_wedge(
    given: dict[Expr, Expr], unknown: Expr
) -> Iterator[tuple[Expr, Expr]]:
    """Drop a row or column of zeros that lies beyond a sloped boundary."""
    sloped = [term for term in given if _slope(term, unknown)]
    fixed = {term: _fixed_axes(term, unknown) for term in given}
    zeros = [t for t, value in given.items() if value == 0 and len(fixed[t]) == 1]
    beyond = None
    if sloped and zeros and [0] in fixed.values() and [1] in fixed.values():
        beyond = min(zeros, key=fixed.__getitem__)
        (axis,), line = fixed[beyond], sloped[0]
        (t,) = line.free_symbols & set(unknown.args)
        along = line.args[axis]
        crossing = (beyond.args[axis] - along.subs(t, 0)) / along.diff(t)
        first = max(u.args[1 - axis] for u in given if fixed[u] == [1 - axis])
        if not (first + 1 - line.args[1 - axis].subs(t, crossing)).is_nonnegative:
            beyond = None
    return ((term, value) for term, value in given.items() if term != beyond)


def _straightening(given: dict[Expr, Expr], unknown: Expr) -> ImmutableMatrix:
    """Count one index from a sloped boundary, or down from a wall that faces down."""
    matrix = eye(len(unknown.args))
    slopes = {slope for term in given if (slope := _slope(term, unknown))}
    fixed = [_fixed_axes(term, unknown) for term in given]
    if len(slopes) > 1 or (slopes and [0] in fixed and [1] in fixed):
        raise NotImplementedError("the boundaries must run in two directions only")
    for p, q in slopes:
        # The index that the other boundaries fix stays as it is.
        axis, row = (1, [-q, p]) if [0] in fixed else (0, [q, -p])
        matrix[axis, :] = [[entry if row[axis] > 0 else -entry for entry in row]]
    for (term, value), axes in zip(given.items(), fixed):
        if len(axes) == 1 == fixed.count(axes) and not slopes:
            (axis,), terms = axes, value.atoms(unknown.func)
            gaps = [term.args[axis] - other.args[axis] for other in terms]
            is_ring = value in terms and gaps != [1] and _is_copy(term, value, axis)
            if any(gap.is_Integer and gap > 0 for gap in gaps) and not is_ring:
                matrix[axis, axis] = -1
    return ImmutableMatrix(matrix)


def _is_copy(term: Expr, value: Expr, axis: int) -> bool:
    is_term = value.func == term.func
    return is_term and value.args == with_coordinate(term.args, axis, value.args[axis])


def _with_given(boundaries: Boundaries, typed: Expr, value: Expr) -> Boundaries:
    chart, y, indices = boundaries.chart, typed.func, boundaries.unknown.args
    point = chart.straight(typed.args)
    value = value.replace(y, lambda *place: y(*chart.straight(place)))
    fixed = _fixed_axes(y(*point), boundaries.unknown)
    if len(fixed) == len(indices):
        if value.has(y):
            raise NotImplementedError(f"the single term {typed} must be given a value")
        return replace(boundaries, points={**boundaries.points, point: value})
    # Each index that runs along the boundary must come to stand in its own place.
    moves = {}
    for index, coordinate in zip(indices, point):
        for symbol in coordinate.free_symbols & set(indices):
            slope, offset = linear_parts(coordinate, symbol) or (S.Zero, index)
            if not offset.has(*indices) and (slope == 1 or not chart.is_plain):
                moves[symbol] = (index - offset) / slope
    if len(fixed) != 1 or len(moves) != len(indices) - 1:
        raise NotImplementedError(
            f"the boundary {typed} must fix one index or all, or be a line in two"
        )
    value = value.xreplace(moves).replace(y, lambda *at: y(*map(expand_mul, at)))
    return boundaries.with_layer(fixed[0], point[fixed[0]], value)


def _with_rings(boundaries: Boundaries, equation: Expr) -> Boundaries:
    """Tell ``y(N, m) = y(0, m)``, which closes a ring, from a wall that reflects."""
    unknown = boundaries.unknown
    for axis, own in boundaries.layers.items():
        terms = {level: unknown.subs(unknown.args[axis], level) for level in own}
        if not all(_is_copy(terms[level], v, axis) for level, v in own.items()):
            continue
        ends = [sorted((k, v.args[axis]), key=_height) for k, v in own.items()]
        low, length = ends[0][0], ends[0][1] - ends[0][0]
        places = {term.args[axis] for term in equation.atoms(unknown.func)}
        is_mirror = length == 1 or (length == 2 and low in own and len(places) > 2)
        is_mirror |= length == 2 and len(own) > 1
        if not is_mirror and all(high - low == length for low, high in ends):
            boundaries = replace(
                boundaries,
                layers={a: own for a, own in boundaries.layers.items() if a != axis},
                rings={**boundaries.rings, axis: (low, length)},
            )
    return boundaries
