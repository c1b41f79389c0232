"""Right sides with steps and impulses, answered stretch by stretch."""

from __future__ import annotations

from sympy import Add, Expr, Piecewise, S

from ..algebra.singularities import poles
from ..algebra.steps_and_impulses import stretches
from ..algebra.terms import value_at
from .space import SolutionSpace


class SwitchedForcing:
    """Splits a right side into a ``smooth`` part and the ``response`` to the rest."""

    def __init__(self, rhs: Expr, space: SolutionSpace):
        self.smooth, self.response = rhs, S.Zero
        self._space = space
        n, order = space.recurrence.index, space.recurrence.order
        if order == 0 or not space.answers_switches:
            return
        found = stretches(rhs, n)
        parts = (
            [(rhs, found)]
            if found
            else [(t, stretches(t, n)) for t in Add.make_args(rhs)]
        )
        if any(cut for _, cut in parts):
            self.smooth = Add(
                *(self._add(*cut, part) if cut else part for part, cut in parts)
            )

    def _add(
        self, formula: Expr, changes: list[tuple[Expr, Expr]], whole: Expr
    ) -> Expr:
        """Answer the changes, and return the formula that holds at the start."""
        space = self._space
        n, order = space.recurrence.index, space.recurrence.order
        while changes and changes[0][0].is_Integer and changes[0][0] <= space.start:
            is_impulse = [p for p, _ in changes[:2]] == [space.start, space.start + 1]
            if is_impulse and not formula.has(S.NaN, S.ComplexInfinity):
                break  # An impulse reads better than two steps.
            (_, formula), *changes = changes
        symbolic = any(not point.is_Integer for point, _ in changes)
        pieces = [formula, *(piece for _, piece in changes)]
        if symbolic and not space.recurrence.is_constant:
            return whole
        if any(poles(piece, n, space.start) for piece in pieces):
            return whole
        zeros, current = [S.Zero] * order, formula
        for (point, piece), (after, _) in zip(
            changes, [*changes[1:], (S.Infinity, None)]
        ):
            if after == point + 1:
                jump = value_at(piece - current, n, point)
                initial, at, rhs = [*zeros[1:], jump], point + 1, S.Zero
            else:
                jump = piece - current
                initial, at, rhs, current = zeros, point, jump, piece
            if jump != 0:
                solution = space.with_initial_values(
                    rhs, initial, int(at) if at.is_Integer else at
                )
                self.response += Piecewise((solution, n >= point + order), (0, True))
        return formula
