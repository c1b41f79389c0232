"""Extend a triangle with a diagonal boundary to a whole quadrant."""

from __future__ import annotations

from collections.abc import Mapping
from typing import NamedTuple

from sympy import (
    Add,
    Dummy,
    Eq,
    Expr,
    GreaterThan,
    KroneckerDelta,
    Mul,
    Piecewise,
    S,
    binomial,
)

from ...algebra.terms import power
from ...algebra.zero import is_zero
from ...checking.substitution import check_by_substitution
from ...problems.problem import Problem, derived
from ...solutions.answer import Step
from .layout import Point, Stencil, centred, read_shifts
from .stepping import partial_term

_ROWS_CHECKED = 3


class _Triangle(NamedTuple):
    """The points with ``m >= level`` and ``n - m + gap >= 0``."""

    n: Expr
    m: Expr
    level: Expr
    gap: Expr
    # The values on the row, in terms of n, and on the diagonal, in terms of m.
    row: Expr
    diagonal: Expr
    # The weight of each offset, with its part along n first.
    weights: Mapping[tuple[int, ...], Expr]


class Quadrant(NamedTuple):
    """A problem whose solution is the typed one inside the triangle."""

    problem: Problem
    triangle: _Triangle
    stencil: Stencil
    step: Step
    # Whether the quadrant has 0 in place of other values on the diagonal.
    lacks_diagonal: bool = False

    def in_triangle(self, formula: Expr) -> Expr:
        n, m, _, gap, _, diagonal, _ = self.triangle
        formula = Add(*map(self._unguarded, Add.make_args(formula)))
        if not self.lacks_diagonal:
            return formula
        return Piecewise((diagonal, Eq(m, n + gap)), (formula, True), evaluate=False)

    def _unguarded(self, term: Expr) -> Expr:
        """Drop a condition where it fails only with a binomial that is 0 anyway."""
        if not isinstance(term, Piecewise) or term.args[1:] != ((0, True),):
            return term
        (value, condition), (n, m, level, gap, *_) = term.args[0], self.triangle
        if not isinstance(condition, GreaterThan):
            return term
        # The corner aside, the triangle is these two regions.
        i, j = (Dummy(integer=True, nonnegative=True) for _ in range(2))
        regions = [{m: level + j + up, n: level + j + i + 1 - gap} for up in (0, 1)]
        for factor in Mul.make_args(value):
            if isinstance(factor, binomial) and (value / factor).is_number:
                top, bottom = factor.args
                if condition.gts - condition.lts in (bottom, top - bottom) and all(
                    top.xreplace(region).is_nonnegative for region in regions
                ):
                    return value
        return term

    def term(self, point: Point) -> Expr:
        """Step to one point of the triangle."""
        n, m, _, gap, *_ = self.triangle
        if self.stencil.at(n - m + gap, point).is_negative:
            term = self.problem.unknowns[0].func(*point)
            raise ValueError(f"{term} lies outside the boundaries")
        value = self.in_triangle(partial_term(self.problem, point))
        return value.subs(dict(zip(self.stencil.indices, point)))

    def check(self, formula: Expr) -> None:
        """Check the typed equation inside the triangle, and the diagonal."""
        n, m, level, gap, _, diagonal, _ = self.triangle
        (unknown,), stencil = self.problem.unknowns, self.stencil
        heights = range(level + 1, level + 1 + _ROWS_CHECKED)
        check_by_substitution(
            [unknown - stencil.inflow(unknown.func) - stencil.rhs],
            {unknown: formula},
            [
                unknown.subs({n: j - gap + i, m: j}).args
                for j in heights
                for i in (1, 2)
            ],
            {unknown.subs({n: j - gap, m: j}): diagonal.subs(m, j) for j in heights},
        )


def read_quadrant(problem: Problem) -> Quadrant | None:
    """Return the extended problem, if a row and a diagonal bound this one."""
    (unknown,) = problem.unknowns
    if len(unknown.args) != 2 or len(problem.init) != 2:
        return None
    if any(value.has(unknown.func) for value in problem.init.values()):
        return None
    if (read := read_shifts(problem)) is None:
        return None
    stencil = centred(unknown.args, *read, max(read[0]))
    if (triangle := _read_triangle(problem, stencil)) is None:
        return None
    return _padded(problem, stencil, triangle) or _reflected(problem, stencil, triangle)


def _read_triangle(problem: Problem, stencil: Stencil) -> _Triangle | None:
    for order in (1, -1):
        n, m = stencil.indices[::order]
        given = {term.args[::order]: value for term, value in problem.init.items()}
        rows = [point for point in given if point[0] == n and point[1].is_Integer]
        lines = [p for p in given if p[1].has(n, m) and (p[1] - p[0]).is_Integer]
        if not rows or not lines:
            continue
        height = lines[0][1]
        along = n if height.has(n) else m
        if not (height - along).is_Integer:
            continue
        return _Triangle(
            n,
            m,
            rows[0][1],
            height - lines[0][0],
            given[rows[0]],
            given[lines[0]].subs(along, m - height + along),
            {offset[::order]: c for offset, c in stencil.weights.items()},
        )
    return None


def _with_column(
    problem: Problem, equation: Expr, triangle: _Triangle, column: Expr, corner: Expr
) -> Problem:
    """Bound the quadrant by the row, and by a column through the triangle's corner."""
    (unknown,) = problem.unknowns
    row, side = (
        {triangle.m: triangle.level},
        {triangle.n: triangle.level - triangle.gap},
    )
    init = {
        unknown.subs(row): triangle.row,
        unknown.subs(side): column,
        unknown.subs(row | side): corner,
    }
    return derived(problem, [equation], [unknown], init)


def _padded(problem: Problem, stencil: Stencil, triangle: _Triangle) -> Quadrant | None:
    """Fill the quadrant with zeros, where the equation stays inside the triangle."""
    n, m, level, gap, _, diagonal, weights = triangle
    if set(weights) != {(1, 0), (1, 1)}:
        return None
    (unknown,), distance = problem.unknowns, n - m + gap
    source = diagonal - weights[1, 1].subs(n, m - gap) * diagonal.subs(m, m - 1)
    rhs = S.Zero if is_zero(source) else source * KroneckerDelta(distance, 0)
    if stencil.rhs != 0:
        rhs += Piecewise((stencil.rhs, distance > 0), (0, True))
    # With constant coefficients, a shear needs no source and gives shorter sums.
    if rhs != 0 and not any(weight.has(n, m) for weight in weights.values()):
        return None
    equation = unknown - stencil.inflow(unknown.func) - rhs
    return Quadrant(
        _with_column(problem, equation, triangle, S.Zero, diagonal.subs(m, level)),
        triangle,
        stencil,
        Step("Take the solution to be 0 beyond the diagonal."),
    )


def _reflected(
    problem: Problem, stencil: Stencil, triangle: _Triangle
) -> Quadrant | None:
    """Mirror the triangle in the diagonal, where the equation looks across it."""
    n, m, level, gap, row, diagonal, weights = triangle
    if set(weights) - {(1, 1)} != {(1, 0), (0, 1)}:
        return None
    if any(weight.has(n, m) for weight in weights.values()):
        return None
    distance, drift = n - m + gap, weights[1, 0] / weights[0, 1]

    def image(value: Expr) -> Expr:
        mirrored = value.xreplace({n: m - gap, m: n + gap})
        return -power(drift, distance) * mirrored

    # The values on the diagonal act as a source beside it.
    beside = weights[1, 0] * diagonal * KroneckerDelta(distance, 1)
    rhs = beside + image(beside)
    if stencil.rhs != 0:
        rhs += Piecewise(
            (stencil.rhs, distance > 0), (image(stencil.rhs), distance < 0), (0, True)
        )
    (unknown,) = problem.unknowns
    equation = unknown - Add(rhs, stencil.inflow(unknown.func))
    column = image(row).subs(n, level - gap)
    return Quadrant(
        _with_column(problem, equation, triangle, column, S.Zero),
        triangle,
        stencil,
        Step("An image of the opposite sign, beyond the diagonal, holds it at 0."),
        lacks_diagonal=diagonal != 0,
    )
