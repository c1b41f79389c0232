"""A nonlinear equation, with a symbol for each term of the unknown."""

from __future__ import annotations

from dataclasses import dataclass
from functools import cached_property

from sympy import Expr, S, Symbol, cancel, together

from ...algebra.fields import is_rational_in
from ...algebra.zero import is_zero
from ...problems.problem import Problem

# Bringing a larger equation to one denominator takes seconds.
_MAX_SOLVED_SIZE = 400


@dataclass(frozen=True)
class NonlinearEquation:
    """``expr == 0`` from ``first`` on, where ``terms[i]`` stands for ``y(n + i)``."""

    problem: Problem
    n: Symbol
    expr: Expr
    terms: tuple[Symbol, ...]
    first: int
    # The terms from first on; constants where none was given.
    initial: tuple[Expr, ...]
    is_general: bool
    close: bool

    @property
    def order(self) -> int:
        return len(self.terms) - 1

    @property
    def lower(self) -> tuple[Symbol, ...]:
        return self.terms[:-1]

    @cached_property
    def step(self) -> Expr | None:
        """The last term in terms of the others, if it is determined by them."""
        last = self.terms[-1]
        slope = self.expr.diff(last)
        if not slope.has(*self.terms):
            return -self.expr.xreplace({last: S.Zero}) / slope
        if (
            not is_rational_in(self.expr, last)
            or self.expr.count_ops() > _MAX_SOLVED_SIZE
        ):
            return None
        numerator = together(self.expr).as_numer_denom()[0]
        slope = numerator.diff(last)
        if slope.has(last):
            return None
        return cancel(-numerator.xreplace({last: S.Zero}) / slope)

    @property
    def is_rational(self) -> bool:
        return self.step is not None and all(
            is_rational_in(self.step, t) for t in self.lower
        )

    def following(self, initial: list[Expr], index: Expr | int) -> Expr:
        """Return the term after initial values that start at ``index``."""
        assert self.step is not None
        return self.step.subs(self.n, index).xreplace(dict(zip(self.lower, initial)))

    def require_determined(self, initial: list[Expr], index: int) -> None:
        """Refuse initial values after which any term at all meets the equation."""
        row = self.expr.subs(self.n, index).xreplace(dict(zip(self.lower, initial)))
        if not row.has(S.NaN, S.ComplexInfinity) and is_zero(row) is not False:
            raise NotImplementedError("the equation leaves one of the terms free")
