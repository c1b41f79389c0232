"""A boundary along a diagonal, such as ``y(n, n)``, becomes a layer of ``n - m``."""

from __future__ import annotations

from collections.abc import Callable
from typing import NamedTuple, TypeVar

from sympy import Eq, Expr, Function, Symbol

from ...problems.problem import Problem, derived
from ...solutions.answer import Step
from .layout import Point

_V = Function("d'")
Result = TypeVar("Result")


class Shear(NamedTuple):
    """In ``problem``, the index ``moved`` counts from the diagonal."""

    problem: Problem
    unknown: Expr
    moved: Symbol
    kept: Symbol

    def inward(self, expr: Expr) -> Expr:
        return expr.subs(self.moved, self.moved + self.kept)

    def outward(self, expr: Expr) -> Expr:
        return expr.subs(self.moved, self.moved - self.kept)

    def point(self, point: Point) -> Point:
        place = dict(zip(self.unknown.args, point))
        place[self.moved] -= place[self.kept]
        return tuple(place.values())

    def solved(self, method: Callable[[Problem], Result]) -> Result:
        """Run a method, whose complaints may not hold of the typed boundaries."""
        try:
            return method(self.problem)
        except ValueError as error:
            raise NotImplementedError(
                f"with {self.problem.unknowns[0]} for {self.inward(self.unknown)}, no"
                f" way of stepping from the diagonal was found ({error})"
            ) from error

    @property
    def step(self) -> Step:
        return Step(
            "Count one index from the diagonal, so that this is a layer.",
            lambda: Eq(
                _V(*self.unknown.args), self.inward(self.unknown), evaluate=False
            ),
        )


def read_shear(problem: Problem) -> Shear | None:
    """Return the problem with straight boundaries, if one of them is a diagonal."""
    (unknown,) = problem.unknowns
    indices = unknown.args
    if len(indices) != 2 or not any(_is_diagonal(t, indices) for t in problem.init):
        return None
    # The index that the other boundaries fix stays as it is.
    has_row = any(
        t.args[1].has(*indices) and not t.args[0].has(*indices) for t in problem.init
    )
    moved, kept = indices[::-1] if has_row else indices
    shear = Shear(problem, unknown, moved, kept)

    def renamed(expr: Expr) -> Expr:
        return expr.replace(unknown.func, lambda *point: _V(*shear.point(point)))

    init = {}
    for term, value in problem.init.items():
        term, value = renamed(term), renamed(value)
        # A boundary runs along one index, which must stand in its own place.
        for index, argument in zip(indices, term.args):
            for symbol in argument.free_symbols & set(indices):
                if (offset := argument - symbol).has(*indices):
                    return None
                term, value = (e.subs(symbol, index - offset) for e in (term, value))
        init[term] = value
    equation = renamed(shear.inward(problem.equations[0]))
    return shear._replace(problem=derived(problem, [equation], [_V(*indices)], init))


def _is_diagonal(term: Expr, indices: tuple[Symbol, ...]) -> bool:
    first, second = term.args
    return bool(first.has(*indices) and (first - second).is_Integer)
