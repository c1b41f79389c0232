"""The exact terms of an equation in two indices with a sum over earlier terms."""

from __future__ import annotations

from sympy import Dummy, Expr, S, Sum

from .linear import calls
from .problem import Problem
from .recursion import Recursion
from .stepping import at_index, solved_for


class HistoryGrid:
    """Maps a point to its term: a given one, or that of the equation."""

    def __init__(self, problem: Problem):
        (self._equation,), (unknown,) = problem.equations, problem.unknowns
        self.function, self.indices, self._init = (
            unknown.func,
            unknown.args,
            problem.init,
        )
        sums = {
            s: Dummy() for s in self._equation.atoms(Sum) if calls(s, [unknown.func])
        }
        outside = self._equation.xreplace(sums).atoms(unknown.func)
        shifts = [tuple(a - i for a, i in zip(t.args, self.indices)) for t in outside]
        if not shifts or not all(s.is_Integer for shift in shifts for s in shift):
            raise NotImplementedError("the equation must give a term outside its sums")
        self.top: tuple[Expr, ...] = max(shifts)
        # In each index, the given layers; the equation holds past them.
        self.layers = [
            sorted(
                int(t.args[axis])
                for t in problem.init
                if t.args[axis].is_Integer and t.free_symbols
            )
            for axis in range(len(self.indices))
        ]
        self._recursion = Recursion(self.function, self._rule, {})

    def __call__(self, *point: Expr | int) -> Expr:
        return self._recursion(self.function(*point))

    def given(self, term: Expr) -> Expr | None:
        """Return the given value of a term; where boundaries disagree, 0 yields."""
        if term in self._init:
            return self._init[term]
        place = dict(zip(self.indices, term.args))
        values = {
            value.subs(place, simultaneous=True).doit()
            for key, value in self._init.items()
            if key.xreplace(place) == term
        }
        if len(values - {S.Zero}) > 1:
            raise ValueError(f"the boundaries disagree at {term}: give its value too")
        return next(iter(values - {S.Zero} or values), None)

    def _rule(self, term: Expr) -> Expr:
        if (value := self.given(term)) is not None:
            return value
        if any(k < min(layers, default=0) for k, layers in zip(term.args, self.layers)):
            raise ValueError(f"the boundaries do not lead to {term}")
        instance = self._equation
        for index, k, shift in zip(self.indices, term.args, self.top):
            instance = instance.subs(index, k - shift)
        return solved_for(at_index(instance, self.indices[0], 0), term)
