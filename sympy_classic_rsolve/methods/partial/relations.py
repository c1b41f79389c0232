"""
Boundaries that are equations (Laplace, Art. XXI and XXIII), and single values.

A layer with a recurrence of its own is solved first. A wall with a rule of its own
obeys the equation too, once a ghost layer behind it makes up the difference.
"""

from __future__ import annotations

from dataclasses import replace

from sympy import Add, Eq, Expr, Function, KroneckerDelta, Mul, S

from ...algebra.names import names_in
from ...algebra.zero import is_zero
from ...problems.boundaries import Point, with_coordinate
from ...problems.lattice import Lattice, generic
from ...problems.linear import linear_form, nonzero_terms
from ...problems.problem import Problem, derived, taken_names
from ...solutions.answer import Step
from ..choice import solve_derived

_U = Function("w'")


def with_solved_layers(
    problem: Problem, lattice: Lattice
) -> tuple[Lattice, list[Step]] | None:
    """Solve each layer that rests on itself and on values; ``None`` if none fits."""
    steps, y = [], lattice.boundaries.unknown.func
    for axis, level in lattice.boundaries.relations():
        boundaries, own = lattice.boundaries, lattice.boundaries.layers[axis]
        places = {term.args[axis] for term in own[level].atoms(y)} - {level}
        if not all(place in own and not own[place].has(y) for place in places):
            continue
        answer = solve_derived(_layer_problem(problem, lattice, axis, level))
        if not answer.formulas:
            return None
        (formula,) = answer.formulas
        problem = replace(problem, _reserved=taken_names(problem) | names_in([formula]))
        lattice = replace(
            lattice, boundaries=boundaries.with_layer(axis, level, formula)
        )
        layer = y(*with_coordinate(lattice.stencil.indices, axis, level))
        shown = Eq(layer, formula, evaluate=False)
        steps.append(Step("Solve the boundary's own recurrence.", shown.copy))
    return lattice, steps


def _layer_problem(
    problem: Problem, lattice: Lattice, axis: int, level: Expr
) -> Problem:
    stencil, boundaries = lattice.stencil, lattice.boundaries
    y, own = boundaries.unknown.func, boundaries.layers[axis]
    here = with_coordinate(stencil.indices, axis, level)

    def term(*point: Expr) -> Expr:
        if point[axis] != level:
            return stencil.at(own[point[axis]], point)
        return _U(*point[:axis], *point[axis + 1 :])

    init = {term(*p): v for p, v in boundaries.points.items() if p[axis] == level}
    singles = len(init)
    for other in set(boundaries.layers) - {axis}:
        lags = (here[other] - t.args[other] for t in own[level].atoms(y))
        depth = max([0, *(int(lag) for lag in lags if lag.is_Integer)])
        for start in boundaries.levels(other)[:depth]:
            point, value = (
                with_coordinate(here, other, start),
                boundaries.layers[other][start],
            )
            if not value.has(y) and (value != 0 or singles < depth or len(here) > 2):
                init.setdefault(term(*point), stencil.at(value, point))
    equation = (y(*here) - own[level]).replace(y, term)
    return derived(problem, [equation], [term(*here)], init)


def with_ghosts(lattice: Lattice) -> tuple[Lattice, list[Step]]:
    """Move each wall that looks back in time one place out, where it looks across."""
    stencil, steps = lattice.stencil, []
    y = lattice.boundaries.unknown.func
    for axis, level in lattice.boundaries.relations():
        boundaries, here = (
            lattice.boundaries,
            with_coordinate(stencil.indices, axis, level),
        )
        levels, relation = boundaries.levels(axis), boundaries.layers[axis][level]
        corners = lattice.corners(axis, level)
        if stencil.reach(axis) != (1, 1) or {level - 1, level + 1} & set(levels):
            continue
        if any(p[axis] == level and p not in corners for p in boundaries.points):
            continue
        ghost = level - 1 if level == levels[0] else level + 1
        form = linear_form(relation - stencil.at(stencil.rule(y), here), [y]) or {}
        terms = nonzero_terms(form)
        times = {with_coordinate(term.args, axis, level) for term in terms}
        outer = [term for term in terms if term.args[axis] == ghost]
        if len(times) != 1 or len(outer) != 1:
            continue
        rest = (c * term for term, c in terms.items() if term != outer[0])
        value = Add(
            *(-(t / terms[outer[0]]).cancel() for t in (*rest, form.get(S.One, S.Zero)))
        )
        later = tuple(2 * a - b for a, b in zip(here, times.pop()))
        value = stencil.at(value, later)
        points = {**boundaries.points, **{p: S(lattice.given(p)) for p in corners}}
        moved = boundaries.with_layer(axis, level, None).with_layer(axis, ghost, value)
        inner = Lattice(stencil, replace(moved, points=points))
        outside = {p: _across(inner, value, p) for p in inner.corners(axis, ghost)}
        lattice = Lattice(stencil, replace(moved, points=points | outside))
        shown = Eq(y(*with_coordinate(here, axis, ghost)), value, evaluate=False)
        text = "With this layer behind it, the wall obeys the equation too."
        steps.append(Step(text, shown.copy))
    return lattice, steps


def _across(lattice: Lattice, value: Expr, point: Point) -> Expr:
    """Evaluate a wall at a corner, from the given values beside it."""
    y = lattice.boundaries.unknown.func
    return lattice.stencil.at(value, point).replace(y, lambda *p: S(lattice.given(p)))


def links(lattice: Lattice, axis: int, level: Expr) -> tuple[dict[int, Expr], Expr]:
    """Return a wall's constant weights by their signed distance, and its own value."""
    indices, y = lattice.stencil.indices, lattice.boundaries.unknown.func
    form = linear_form(lattice.boundaries.layers[axis][level], [y])
    found = {}
    for term, weight in (form or {y(*indices): S.One}).items():
        if term != 1:
            distance = term.args[axis] - level
            is_across = term.args == with_coordinate(indices, axis, level + distance)
            if not (is_across and distance.is_Integer) or weight.has(*indices):
                raise NotImplementedError("the wall is no constant relation in a row")
            found[int(distance)] = weight
    return found, (form or {}).get(S.One, S.Zero)


def looks_back(lattice: Lattice, axis: int, level: Expr) -> bool:
    """Tell whether a layer reads terms that do not lie straight across from it."""
    indices, y = lattice.stencil.indices, lattice.boundaries.unknown.func
    terms = lattice.boundaries.layers[axis][level].atoms(y)
    return any(with_coordinate(t.args, axis, indices[axis]) != indices for t in terms)


def with_settled_layers(lattice: Lattice) -> Lattice:
    """Write corners and single values into the layers, as images see only those."""
    stencil, boundaries = lattice.stencil, lattice.boundaries
    if not lattice.walled and not boundaries.rings:
        return lattice
    settled, kept = boundaries, dict[Point, Expr]()
    for axis, own in boundaries.layers.items():
        for level, value in own.items():
            points = [p for p in boundaries.points if p[axis] == level]
            if axis in lattice.walled:
                points = list(dict.fromkeys([*lattice.corners(axis, level), *points]))
            else:
                points = [p for p in points if len(boundaries.through(p)) == 1]
            if looks_back(lattice, axis, level):
                kept |= {p: S(lattice.given(p)) for p in points}
                continue
            for point in points:
                jump = lattice.given(point) - _across(lattice, own[level], point)
                if not is_zero(jump := generic(jump, stencil)):
                    pairs = enumerate(zip(stencil.indices, point))
                    value += jump * Mul(
                        *(KroneckerDelta(*p) for a, p in pairs if a != axis)
                    )
            settled = settled.with_layer(axis, level, value)
    return Lattice(stencil, replace(settled, points=kept))
