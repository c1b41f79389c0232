"""
Spitzer's transform in several variables.

Let ``y(n, m)`` be a mixed derivative of one function. A shift becomes a derivative,
and an index becomes its variable times a derivative.
"""

from __future__ import annotations

from collections.abc import Sequence
from dataclasses import replace
from itertools import product

from sympy import Add, Dummy, Eq, Expr, Function, Poly, S, Symbol
from sympy.functions.combinatorial.numbers import stirling

from ...problems.lattice import Stencil, read_lattice, stencils
from ...problems.problem import Problem
from ...solutions.answer import Answer, Step
from ..partial import PartialSolver
from ..partial.gauges import constant_form


def cleared_shifts(stencil: Stencil) -> tuple[dict[tuple[int, ...], Expr], Expr]:
    """Return the cleared coefficients, by shifts from 0 on, and the right side."""
    indices = stencil.indices
    lows = [stencil.reach(axis)[0] for axis in range(len(indices))]
    weights = {(0,) * len(indices): -1, **stencil.weights}
    marks = {
        tuple(low - d for low, d in zip(lows, offset)): Dummy() for offset in weights
    }
    whole = -Add(
        stencil.rhs, *(c * mark for c, mark in zip(weights.values(), marks.values()))
    )
    moved = stencil.at(whole, tuple(i + low for i, low in zip(indices, lows)))
    cleared = moved.together().as_numer_denom()[0]
    rhs = -cleared.xreplace(dict.fromkeys(marks.values(), 0))
    return {shift: cleared.diff(mark) for shift, mark in marks.items()}, rhs


def transformed(
    shifts: dict[tuple[int, ...], Expr],
    indices: Sequence[Symbol],
    function: Expr,
    point: Sequence[Expr | int],
) -> Expr:
    """Return the left side of the differential equation, for derivatives at a point."""
    terms: dict[tuple[int, ...], Expr] = {}
    for shift, coefficient in shifts.items():
        for powers, size in Poly(coefficient, *indices).as_dict().items():
            # Stirling's numbers turn a power of an index into falling factorials.
            for counts in product(*(range(power + 1) for power in powers)):
                term = size
                for x, centre, power, count in zip(
                    function.args, point, powers, counts
                ):
                    term *= stirling(power, count) * (x - centre) ** count
                order = tuple(map(sum, zip(shift, counts)))
                terms[order] = terms.get(order, 0) + term
    return Add(
        *(
            c.factor() * function.diff(*zip(function.args, order))
            for order, c in terms.items()
        )
    )


class TwoVariableSolver(PartialSolver):
    """The hint ``spitzer`` for a partial equation that products make constant."""

    def matches(self, problem: Problem) -> bool:
        if not super().matches(problem) or len(problem.equations) > 1:
            return False
        (unknown,) = problem.unknowns
        if any(value.has(unknown.func) for value in problem.init.values()):
            return False
        try:
            ways = stencils(problem.equations[0], unknown)
        except ValueError:
            return False
        return any(constant_form(stencil) for stencil in ways[:1])

    def answer(self, problem: Problem, close: bool = True) -> Answer:
        lattice = read_lattice(problem, True)
        found = constant_form(lattice.stencil)
        if found is None or lattice.walled or not lattice.boundaries.chart.is_plain:
            raise NotImplementedError(
                "the transform needs boundaries that the steps only leave"
            )
        indices = lattice.stencil.indices
        function = Function("phi'")(
            *(Symbol(f"{x}'") for x, _ in zip("uvw" * len(indices), indices))
        )
        shifts, _ = cleared_shifts(replace(found[0], rhs=S.Zero))
        step = Step(
            "Take out the products, and let what is left be the derivatives of one"
            " function at 0. But for the right side, that solves the equation below."
            " Its series in the derivatives of the boundary's function has the"
            " coefficients that follow.",
            lambda: Eq(
                transformed(shifts, indices, function, [0] * len(indices)),
                0,
                evaluate=False,
            ),
        )
        answer = super().answer(problem, close)
        return replace(answer, steps=(step, *answer.steps))
