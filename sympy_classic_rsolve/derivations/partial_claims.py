"""Judge a formula for a partial equation."""

from __future__ import annotations

from collections.abc import Iterator, Sequence
from itertools import product

from sympy import Dummy, Expr, Integer, Product, S, Subs, Sum, binomial, expand

from ..checking.proofs.constants import is_identically_zero
from ..checking.proofs.normal_form import vanishes_from
from ..checking.proofs.unproved import Unproved
from ..methods.partial.layout import Boundaries, read_boundaries
from ..methods.partial.stepping import barrier_axes
from ..problems.problem import Problem
from .claims import Solution, substituted

_NESTED_GRID = 4
_FAR = (23, 70)
_MAX_DEPTH = 6
_GRID = 7


def _with_lowest_binomials(expr: Expr) -> Expr:
    """Apply Pascal's rule, which holds for all arguments, down to the lowest top."""
    for _ in range(_MAX_DEPTH):
        found = expr.atoms(binomial)
        higher = [
            b
            for b in found
            if any(
                (b.args[0] - c.args[0]).is_Integer and b.args[0] - c.args[0] > 0
                for c in found
            )
        ]
        expr = expr.xreplace(
            {
                b: binomial(b.args[0] - 1, b.args[1])
                + binomial(b.args[0] - 1, b.args[1] - 1)
                for b in higher
            }
        )
    return expr


def proves_partial(problem: Problem, solution: Solution) -> bool:
    """Tell whether the equation is an identity, and each boundary is met."""
    (unknown,), boundaries = problem.unknowns, read_boundaries(problem)
    whole = {index: Dummy(index.name, integer=True) for index in unknown.args}
    residual = substituted(problem.equations[0], solution).xreplace(whole)
    if boundaries.rings or residual.has(Sum):
        return False
    if expand(_with_lowest_binomials(residual)) != 0:
        return False
    barriers = barrier_axes(problem, boundaries)
    for axis, layers in boundaries.layers.items():
        for level, value in layers.items():
            gap = solution[unknown].subs(unknown.args[axis], level).doit() - value
            if set(barriers) - {axis} and not is_identically_zero(gap.xreplace(whole)):
                return False
            if gap != 0 and not _vanishes_along(
                gap, axis, boundaries, whole, value == 0
            ):
                return False
    return all(
        is_identically_zero(substituted(unknown.func(*p), solution).doit() - v)
        for p, v in boundaries.points.items()
    )


def _vanishes_along(
    gap: Expr, axis: int, boundaries: Boundaries, whole: dict[Expr, Dummy], yields: bool
) -> bool:
    levels = boundaries.levels(1 - axis) if len(whole) == 2 else []
    if not levels or not levels[0].is_Integer:
        return is_identically_zero(gap.xreplace(whole))
    m, gap = list(whole.values())[1 - axis], gap.xreplace(whole)
    # At a corner, a boundary of 0 yields.
    first = int(levels[0]) + yields * boundaries.thickness(1 - axis)
    try:
        return all(
            is_identically_zero(gap.subs(m, k).doit())
            for k in range(first, vanishes_from(gap, m, first))
        )
    except Unproved:
        return False


def residuals_on_grid(problem: Problem, solution: Solution) -> Iterator[Expr]:
    """Yield the exact residuals at the points nearest to numerical boundaries."""
    (unknown,) = problem.unknowns
    (equation,) = problem.equations
    boundaries = read_boundaries(problem)
    indices, size = unknown.args, _GRID if len(unknown.args) == 2 else 3
    levels = [boundaries.levels(axis) for axis in range(len(indices))]
    if not all(level.is_Integer for own in levels for level in own):
        return
    rings = boundaries.rings
    if not all(end.is_Integer for ring in rings.values() for end in ring):
        return
    thick = [boundaries.thickness(axis) for axis in range(len(indices))]
    formula, reach = solution[unknown], list(range(size))
    if any(total.function.has(Sum) for total in formula.atoms(Sum)):
        reach = reach[:_NESTED_GRID]
    elif len(indices) == 2 and not formula.has(Sum, Product, Subs):
        numbers = sorted(
            abs(int(k)) for k in formula.atoms(Integer) if size <= abs(k) < 10**3
        )
        reach += [*_FAR, *(k + i for k in numbers[:2] for i in (-1, 0, 1))]
    spans: list[Sequence[int]] = [
        [int(own[0] if own else 1) + k for k in reach] for own in levels
    ]
    barriers = barrier_axes(problem, boundaries)
    for axis in barriers:
        spans[axis] = [*spans[axis], *(int(levels[axis][0]) - k for k in reach[1:])]
    for axis, (low, length) in rings.items():
        spans[axis] = range(low, low + min(int(length), _GRID))

    def layers_at(point: Sequence[Expr | int]) -> list[int]:
        return [a for a, own in enumerate(levels) if point[a] in own]

    def is_inside(point: Sequence[Expr | int]) -> bool:
        return all(
            not own or own[0] <= p and (len(own) == t or p <= own[-1])
            for axis, (p, own, t) in enumerate(zip(point, levels, thick))
            if axis not in barriers
        )

    for point in product(*spans):
        values = dict(zip(indices, map(S, point)))
        if (
            is_inside(point)
            and len(axes := layers_at(point)) == 1
            and point not in boundaries.points
        ):
            given = boundaries.layers[axes[0]][S(point[axes[0]])].xreplace(values)
            yield substituted(unknown.func(*point), solution).doit() - given
        instance = equation.xreplace(values)
        terms = [term.args for term in instance.atoms(unknown.func)]
        # Past every boundary, whichever term is the one that is stepped.
        if (
            terms
            and all(is_inside(t) and not layers_at(t) for t in terms)
            and not instance.has(S.NaN, S.ComplexInfinity)
        ):
            yield substituted(instance, solution).doit()
