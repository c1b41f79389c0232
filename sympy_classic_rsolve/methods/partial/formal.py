"""Hargreave's series in several indices: the sum over all ways down to a boundary."""

from __future__ import annotations

from itertools import combinations, product

from sympy import And, Basic, Dummy, Eq, Expr, Lambda, Mod, S, Tuple

from ...checking.lattice import whole_symbols
from ...functions.lattice import LatticeCoefficient
from ...problems.boundaries import Point, with_coordinate
from ...problems.lattice import Lattice
from ...problems.linear import linear_form, nonzero_terms
from ...solutions.answer import Step


def formal_solution(lattice: Lattice) -> tuple[list[Expr], list[Step]]:
    """Return one object that holds the equation and its boundaries."""
    stencil, boundaries = lattice.stencil, lattice.boundaries
    indices, y = stencil.indices, boundaries.unknown.func
    if any(map(stencil.is_implicit, [*boundaries.layers, *boundaries.rings])):
        raise NotImplementedError(
            "an implicit scheme needs two walls a small, given distance apart"
        )

    def ways(value: Expr) -> Tuple:
        if (form := linear_form(value, [y])) is None:
            raise NotImplementedError("a boundary that is an equation must be linear")
        steps = sorted(nonzero_terms(form).items(), key=str)
        return Tuple(form.get(S.One, S.Zero), *((c, *t.args) for t, c in steps))

    cases: list[tuple[Basic, Expr]] = []
    for axis, (low, length) in boundaries.rings.items():
        place = low + Mod(indices[axis] - low, length)
        beyond = (indices[axis] < low) | (indices[axis] >= low + length)
        cases.append((beyond, y(*with_coordinate(indices, axis, place))))
    cases += [
        (And(*map(Eq, indices, p)), v) for p, v in _single_values(lattice).items()
    ]
    layers = [
        (Eq(indices[axis], level), boundaries.layers[axis][level])
        for axis in sorted(boundaries.layers)
        for level in boundaries.levels(axis)
    ]
    cases += sorted(layers, key=lambda case: _rank(case[1], y))
    for axis in sorted(set(boundaries.layers) - set(lattice.barriers)):
        levels = boundaries.levels(axis)
        above = boundaries.has_two_walls(axis) and indices[axis] > levels[-1]
        cases.append(((indices[axis] < levels[0]) | above, S.Zero))
    bound = {index: Dummy("i", integer=True) for index in indices}
    edges, law = (
        Lambda(tuple(bound.values()), rule.xreplace(bound))
        for rule in (Tuple(*((c, *ways(v)) for c, v in cases)), ways(stencil.rule(y)))
    )
    formula = LatticeCoefficient(indices, edges, law)
    # A relation may lead round in a circle, which shows beside the corner.
    whole = whole_symbols(lattice)
    for axis, level in boundaries.relations():
        point = [
            boundaries.levels(a)[-1] + 2 if a in lattice.rising else S.One
            for a in range(len(indices))
        ]
        try:
            formula.subs(whole).subs(
                zip(indices, with_coordinate(tuple(point), axis, level))
            ).subs(whole)
        except ValueError as error:
            raise NotImplementedError("a boundary makes the scheme implicit") from error
    step = Step("No explicit count was found. Sum over all ways down to a boundary.")
    return [formula], [step]


def _rank(value: Expr, y: type[Expr]) -> int:
    """Where layers meet, a value counts first, and a relation last."""
    return 2 if value.has(y) else int(value == 0)


def _single_values(lattice: Lattice) -> dict[Point, Expr]:
    """Return the given points, and the corners at which the ranks would mislead."""
    boundaries, stencil = lattice.boundaries, lattice.stencil
    found = {p: v for p, v in boundaries.points.items() if boundaries.through(p)}
    for a, b in combinations(sorted(boundaries.layers), 2):
        for first, second in product(boundaries.levels(a), boundaries.levels(b)):
            point = with_coordinate(
                with_coordinate(stencil.indices, a, first), b, second
            )
            formulas = boundaries.through(point)
            ranked = min(formulas, key=lambda v: _rank(v, boundaries.unknown.func))
            if (value := lattice.given(point)) != stencil.at(ranked, point):
                found.setdefault(point, S(value))
    return found
