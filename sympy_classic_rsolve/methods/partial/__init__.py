"""Partial difference equations (Laplace, Art. XVIII to XXIV; Spitzer's last part)."""

from __future__ import annotations

from dataclasses import replace

from ...checking.substitution import satisfies
from ...problems.linear import has_history
from ...problems.problem import Problem
from ...solutions.answer import NO_SOLUTION, Answer, CheckFailed
from ..base import ClassicSolver
from .characteristics import Curve, curves, solve_along, with_special_values
from .checking import holds_on_grid
from .closing import with_closed_sums
from .corners import with_settled_layers
from .diagonals import read_quadrant
from .layout import Boundaries, Stencil, read_boundaries, read_shifts
from .shearing import read_shear
from .shortest import shortest_solution
from .sides import joined, other_side
from .sources import Domain
from .stepping import arbitrary_boundaries, choose_stencil, has_idle_wall, has_two_sides


def is_ring(problem: Problem) -> bool:
    """Tell whether a boundary is given as another layer of the unknown."""
    unknown = problem.unknowns[0]
    return len(unknown.args) > 1 and any(
        v.has(unknown.func) for v in problem.init.values()
    )


class PartialSolver(ClassicSolver):
    """The hint ``partial``."""

    priority = 80
    accepts = "one equation for an unknown with several indices"

    def matches(self, problem: Problem) -> bool:
        single = len(problem.equations) == len(problem.unknowns) == 1
        return single and len(problem.unknowns[0].args) > 1 and not has_history(problem)

    def answer(self, problem: Problem, close: bool = True) -> Answer:
        if problem.options["start"] is not None:
            raise NotImplementedError(
                "a partial equation holds beyond its boundaries, so start= has no use"
            )
        if quadrant := read_quadrant(problem):
            inner = self.answer(quadrant.problem, close)
            formulas = tuple(map(quadrant.in_triangle, inner.formulas))
            quadrant.check(formulas[0])
            steps = (quadrant.step, *inner.steps)
            return replace(inner, formulas=formulas, steps=steps)
        if shear := read_shear(problem):
            inner = shear.solved(lambda straight: self.answer(straight, close))
            formulas = tuple(map(shear.outward, inner.formulas))
            return replace(inner, formulas=formulas, steps=(shear.step, *inner.steps))
        boundaries = read_boundaries(problem)
        for curve in curves(problem):
            if (
                set(boundaries.layers) <= {curve.axis}
                and not boundaries.points
                and not boundaries.rings
            ):
                if answer := _on_curve(problem, curve, boundaries, close):
                    return answer
        return _on_stencil(problem, boundaries, close)


def _on_curve(
    problem: Problem, curve: Curve, boundaries: Boundaries, close: bool
) -> Answer | None:
    unknown, order = problem.unknowns[0], max(curve.depths.values())
    levels = boundaries.levels(curve.axis)
    if 0 < len(levels) < order:
        missing = unknown.subs(
            unknown.args[curve.axis], levels[0] + boundaries.thickness(curve.axis)
        )
        raise ValueError(
            f"the boundaries do not fix the solution: {missing} must be given too"
        )
    layers = boundaries.layers.get(curve.axis, {})
    for closed in (True, False) if close else (False,):
        answer = solve_along(problem, curve, layers, closed)
        if not answer.formulas:
            return answer
        formula = (
            with_special_values(problem, curve, layers, answer.formulas[0])
            if closed
            else answer.formulas[0]
        )
        lowest, thickness = {curve.axis: answer.valid_from}, {curve.axis: order}
        if formula is not None and holds_on_grid(
            problem, curve.equation, formula, boundaries, lowest, thickness
        ):
            return replace(answer, formulas=(formula,), valid_from=None)
    return None


def _on_stencil(problem: Problem, boundaries: Boundaries, close: bool) -> Answer:
    if (read := read_shifts(problem)) is None:
        raise NotImplementedError(
            "the terms lie neither on one curve nor on a linear stencil"
        )
    is_general = not boundaries.layers and not boundaries.points
    if is_general:
        boundaries = replace(
            arbitrary_boundaries(problem, *read), rings=boundaries.rings
        )
    stencil = choose_stencil(problem, *read, boundaries)
    if has_idle_wall(stencil, boundaries):
        raise NotImplementedError(
            "one boundary alone fixes the solution, and the equation never reads the"
            " other; leave that one out"
        )
    split = [a for a in boundaries.layers if has_two_sides(stencil, boundaries, a)]
    if len(split) > 1:
        raise NotImplementedError("only one index may have a wall with two sides")
    answer = _above_walls(problem, stencil, boundaries, is_general, close)
    for axis in split:
        mirrored = other_side(stencil, boundaries, axis)
        below = _above_walls(problem, *mirrored, False, close)
        answer = joined(
            below, answer, stencil.indices[axis], boundaries.levels(axis)[0]
        )
    (unknown,), layers = problem.unknowns, boundaries.layers
    inner = {
        unknown.func(*point): value
        for point, value in boundaries.points.items()
        if not any(point[axis] in layers[axis] for axis in layers)
    }
    is_met = satisfies([], {unknown: answer.formulas[0]}, [], inner)
    return answer if is_met else NO_SOLUTION


def _above_walls(
    problem: Problem,
    stencil: Stencil,
    boundaries: Boundaries,
    is_general: bool,
    close: bool,
) -> Answer:
    (unknown,) = problem.unknowns
    settled = with_settled_layers(stencil, boundaries, unknown)
    domain = Domain(stencil, settled, unknown, lenient=is_general)
    formula, steps = shortest_solution(problem, stencil, settled, domain, close)
    equation = unknown - stencil.rhs - stencil.inflow(unknown.func)
    candidates = [with_closed_sums(formula, domain)] if close else []
    for candidate in dict.fromkeys([*candidates, formula]):
        if holds_on_grid(
            problem, equation, candidate, boundaries, domain.first, domain.thickness
        ):
            return Answer((candidate,), tuple(steps))
    raise CheckFailed("the formula does not satisfy the equation and its boundaries")
