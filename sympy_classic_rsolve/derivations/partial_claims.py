"""Judge a formula for a partial equation."""

from __future__ import annotations

from collections.abc import Iterator

from sympy import Dummy, Expr, Integer, S, Sum, binomial, expand

from ..algebra.zero import is_zero
from ..checking.identity import vanishes_from
from ..checking.lattice import grid, span, whole_symbols
from ..checking.proofs.unproved import Unproved
from ..problems.boundaries import Boundaries, read_boundaries
from ..problems.lattice import Lattice, Stencil, read_lattice
from ..problems.problem import Problem
from ..solutions.answer import Grade, grade_of
from .claims import Solution, substituted

# The places tried past each boundary: in two indices, in more, and with nested sums.
_GRID, _SPACE_GRID, _NESTED_GRID = 6, 2, 3
# A closed form is cheap, so it is also tried far out, and beside the numbers in it.
_FAR, _MAX_NAMED = (23, 70), 10**3
# Pascal's rule is applied so often; stencils seldom reach further.
_MAX_DEPTH = 6


def _read(problem: Problem, solution: Solution) -> tuple[Expr, Lattice, Solution]:
    """Return the equation, the boundaries and the formula in the chart's indices."""
    equation, boundaries = read_boundaries(problem)
    try:
        lattice = read_lattice(problem)
    except (NotImplementedError, ValueError):
        lattice = Lattice(Stencil(boundaries.unknown.args, {}, S.Zero), boundaries)
    return (
        equation,
        lattice,
        {y: boundaries.chart.inward(f) for y, f in solution.items()},
    )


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
    equation, lattice, solution = _read(problem, solution)
    (unknown,), boundaries = problem.unknowns, lattice.boundaries
    whole = {index: Dummy(index.name, integer=True) for index in unknown.args}
    residual = substituted(equation, solution).xreplace(whole)
    if boundaries.rings or residual.has(Sum):
        return False
    if expand(_with_lowest_binomials(residual)) != 0:
        return False
    barriers = lattice.barriers
    for axis, layers in boundaries.layers.items():
        for level, value in layers.items():
            gap = solution[unknown].subs(unknown.args[axis], level).doit()
            gap -= substituted(value, solution)
            if set(barriers) - {axis} and not is_zero(gap.xreplace(whole)):
                return False
            if gap != 0 and not _vanishes_along(
                gap, axis, boundaries, whole, value == 0
            ):
                return False
    return all(
        is_zero(substituted(unknown.func(*p), solution).doit() - v)
        for p, v in boundaries.points.items()
    )


def _vanishes_along(
    gap: Expr, axis: int, boundaries: Boundaries, whole: dict[Expr, Dummy], yields: bool
) -> bool:
    levels = boundaries.levels(1 - axis) if len(whole) == 2 else []
    if not levels or not levels[0].is_Integer:
        return bool(is_zero(gap.xreplace(whole)))
    m, gap = list(whole.values())[1 - axis], gap.xreplace(whole)
    # At a corner, a boundary of 0 yields.
    first = int(levels[0]) + yields * boundaries.thickness(1 - axis)
    try:
        return all(
            is_zero(gap.subs(m, k).doit())
            for k in range(first, vanishes_from(gap, m, first))
        )
    except Unproved:
        return False


def residuals_on_grid(problem: Problem, solution: Solution) -> Iterator[Expr]:
    """Yield the exact residuals at the points nearest to numerical boundaries."""
    equation, lattice, solution = _read(problem, solution)
    (unknown,), boundaries = problem.unknowns, lattice.boundaries
    if whole_symbols(lattice):
        return
    formula, size = solution[unknown], _GRID if len(unknown.args) == 2 else _SPACE_GRID
    far: list[int] = []
    if any(total.function.has(Sum) for total in formula.atoms(Sum)):
        size = min(size, _NESTED_GRID)
    elif len(unknown.args) == 2 and grade_of(formula) is Grade.CLOSED:
        numbers = sorted(
            abs(int(k)) for k in formula.atoms(Integer) if size <= abs(k) < _MAX_NAMED
        )
        far = [*_FAR, *(k + i for k in numbers[:2] for i in (-1, 0, 1))]
    spans = [
        span(lattice, axis, size) + ([] if axis in boundaries.rings else far)
        for axis in range(len(unknown.args))
    ]

    def is_regular(instance: Expr, layers: int) -> bool:
        """Tell whether all terms lie inside, each on at most so many layers."""
        terms = [term.args for term in instance.atoms(unknown.func)]
        return not instance.has(S.NaN, S.ComplexInfinity) and not any(
            lattice.is_outside(t) or len(boundaries.through(t)) > layers for t in terms
        )

    for point in grid(lattice, spans):
        if len(boundaries.through(point)) == 1:
            if is_regular(gap := unknown.func(*point) - lattice.given(point), 1):
                yield substituted(gap, solution).doit()
        # Past every boundary, whichever term is the one that is stepped.
        if is_regular(instance := lattice.stencil.at(equation, point), 0):
            if instance.has(unknown.func):
                yield substituted(instance, solution).doit()
