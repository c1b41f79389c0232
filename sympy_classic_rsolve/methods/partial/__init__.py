"""
Partial difference equations (Laplace, Art. XVIII to XXIV; Spitzer's last part).

An equation along one curve is an ordinary one. Any other takes its boundaries as
sources, and adds up the paths from each: by multinomials, by separation of
variables, by images beside walls, or by a generating function.
"""

from __future__ import annotations

from dataclasses import replace

from sympy import Eq, Expr, Piecewise, S, Symbol

from ...algebra.names import as_typed
from ...checking.lattice import holds_on_grid
from ...checking.spare_values import agreement
from ...checking.verdict import require
from ...problems.boundaries import is_partial, read_boundaries, with_coordinate
from ...problems.lattice import Lattice, Stencil, read_lattice
from ...problems.linear import has_history
from ...problems.problem import Problem
from ...solutions.answer import NO_SOLUTION, Answer, Step
from ..base import ClassicSolver
from .characteristics import curve_answer
from .formal import formal_solution
from .polynomials import is_differential, polynomial_answer
from .relations import with_ghosts, with_solved_layers
from .shortest import explicit_solutions


def is_ring(problem: Problem) -> bool:
    """Tell whether a boundary is given by other terms of the unknown."""
    values = problem.init.values()
    return is_partial(problem) and any(v.has(problem.unknowns[0].func) for v in values)


class PartialSolver(ClassicSolver):
    """The hint ``partial``."""

    priority = 80
    accepts = "one equation for an unknown with several indices"

    def matches(self, problem: Problem) -> bool:
        return is_partial(problem) and not has_history(problem)

    def answer(self, problem: Problem, close: bool = True) -> Answer:
        if problem.options["start"] is not None:
            raise NotImplementedError(
                "a partial equation holds beyond its boundaries, so start= has no use"
            )
        if signed := [
            i for i in problem.unknowns[0].args if i.is_integer and _has_sign(i)
        ]:
            return self._without_signs(problem, signed[0], close)
        if is_differential(problem):
            return polynomial_answer(problem, close)
        equation, boundaries = read_boundaries(problem)
        answer = curve_answer(problem, equation, boundaries, close)
        answer = answer or _on_lattice(problem, read_lattice(problem, True), close)
        chart, indices = boundaries.chart, boundaries.unknown.args
        if chart.is_plain or not answer.formulas:
            return answer
        step = Step(
            "Count from the boundary, so that it is a layer. The lines below use these"
            " indices.",
            lambda: Eq(boundaries.unknown, chart.term(indices), evaluate=False),
        )
        formula = chart.outward(answer.formulas[0])
        return replace(answer, formulas=(formula,), steps=(step, *answer.steps))

    def _without_signs(self, problem: Problem, typed: Symbol, close: bool) -> Answer:
        """Solve with a plain index, as one declared positive would decide the cases."""
        plain = Symbol(typed.name, integer=True)
        swap = {typed: plain}
        inner = replace(
            problem,
            equations=tuple(e.xreplace(swap) for e in problem.equations),
            unknowns=tuple(u.xreplace(swap) for u in problem.unknowns),
            _conditions=tuple(
                (t.xreplace(swap), v.xreplace(swap)) for t, v in problem.init.items()
            ),
        )
        answer = self.answer(inner, close)
        formulas = tuple(as_typed(f, plain, typed) for f in answer.formulas)
        return replace(answer, formulas=formulas)


def _has_sign(index: Symbol) -> bool:
    return index.is_negative is not None or index.is_positive is not None


def _on_lattice(problem: Problem, typed: Lattice, close: bool) -> Answer:
    if typed.has_idle_wall:
        raise NotImplementedError(
            "one boundary alone fixes the solution, and the equation never reads the"
            " other; leave that one out"
        )
    if any(map(typed.boundaries.has_two_walls, typed.rising)):
        raise NotImplementedError(
            "a second boundary lies where the equation gives the values"
        )
    if (solved := with_solved_layers(problem, typed)) is None:
        return NO_SOLUTION
    lattice, steps = solved
    boundaries, unknown = lattice.boundaries, lattice.boundaries.unknown
    equation = unknown - lattice.stencil.rule(unknown.func)
    try:
        formulas, more = _explicit(problem, lattice, close)
    except NotImplementedError:
        formulas, more = formal_solution(lattice)
    # A sum may have been closed across a pole, so the open one stands behind it.
    checked = (f for f in formulas if holds_on_grid(lattice, equation, f))
    formula = next(checked, None)
    require(formula is not None, "the formula does not meet the equation's boundaries")
    assert formula is not None
    inner = {
        unknown.func(*point): value
        for point, value in boundaries.points.items()
        if not boundaries.through(point)
    }
    if (assumed := agreement(unknown, formula, inner)) is None:
        return NO_SOLUTION
    first = boundaries.levels(0)[:1] if boundaries.is_general else []
    return Answer((formula,), (*steps, *more), next(filter(None, first), None), assumed)


def _explicit(
    problem: Problem, lattice: Lattice, close: bool
) -> tuple[list[Expr], list[Step]]:
    """Return formulas, the best first. Below a wall lies the mirrored problem."""
    if len(lattice.barriers) > 1:
        raise NotImplementedError("only one index may have a wall with two sides")
    ghosted, steps = with_ghosts(lattice)
    formulas, more = explicit_solutions(problem, ghosted, close)
    for axis in lattice.barriers:
        index, wall = lattice.stencil.indices[axis], lattice.boundaries.levels(axis)[0]
        others, _ = explicit_solutions(problem, _mirrored(ghosted, axis), close)
        formulas = [
            Piecewise(
                (below.subs(index, -index), index < wall),
                *(above.args if isinstance(above, Piecewise) else [(above, S.true)]),
                evaluate=False,
            )
            for below, above in ((others[0], formulas[0]), (others[-1], formulas[-1]))
        ]
        more.append(Step(f"Below the wall, do the same with -{index} for {index}."))
    return formulas, [*steps, *more]


def _mirrored(lattice: Lattice, axis: int) -> Lattice:
    stencil, boundaries = lattice.stencil, lattice.boundaries
    flip = {stencil.indices[axis]: -stencil.indices[axis]}
    weights = {
        with_coordinate(d, axis, -d[axis]): c.xreplace(flip)
        for d, c in stencil.weights.items()
    }
    layers = {
        a: {
            -level if a == axis else level: v.xreplace(flip) for level, v in own.items()
        }
        for a, own in boundaries.layers.items()
    }
    points = {
        with_coordinate(p, axis, -p[axis]): v for p, v in boundaries.points.items()
    }
    return Lattice(
        Stencil(stencil.indices, weights, stencil.rhs.xreplace(flip)),
        replace(boundaries, layers=layers, points=points),
    )
