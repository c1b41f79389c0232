"""What a method for linear recurrences returns."""

from __future__ import annotations

from collections.abc import Callable, Sequence
from dataclasses import dataclass, replace

from sympy import Add, Dummy, Expr, S, Symbol

from ..algebra.linear_systems import solve_linear
from ..algebra.terms import value_at
from ..problems.recurrence import Recurrence
from ..summation.collecting import collect_terms
from .answer import Step


@dataclass(frozen=True)
class Task:
    """What is asked of a method, beside the recurrence itself."""

    # The equation gives its last term from this index on.
    start: int
    # Solves a reduced equation by whichever hint does it best.
    solver: Callable[[Recurrence, Task], SolutionSpace]
    # Whether a particular solution will be needed.
    forced: bool = True
    # Whether to look for closed forms of sums and products.
    close: bool = True
    real: bool = False
    known: tuple[Expr, ...] = ()
    # The initial values of the homogeneous solution sought, where they are known.
    sought: Callable[[int], Sequence[Expr] | None] | None = None
    # Whether the solution will be summed again, as the right side of a factor.
    nested: bool = False

    def solve_reduced(
        self, recurrence: Recurrence, start: int, forced: bool = True
    ) -> SolutionSpace:
        """Solve a reduced equation."""
        monic = recurrence.monic
        start = max(monic.blocked(start), default=start - 1) + 1
        return self.solver(
            monic, replace(self, start=start, forced=forced, known=(), sought=None)
        )


class SolutionSpace:
    """
    The solutions of a monic recurrence from the index ``start`` on.

    A right side must have a value at every index from ``start`` on.
    """

    recurrence: Recurrence
    start: int
    steps: list[Step]
    # Whether a fresh solution from each switch on beats one sum over them all.
    answers_switches = True

    @property
    def basis(self) -> Sequence[Expr]:
        raise NotImplementedError

    def particular(self, rhs: Expr, start: int) -> Expr:
        """Return a solution from ``start`` on, which is not below the space's."""
        raise NotImplementedError

    def response(self, k: Symbol) -> Expr | None:
        """Return the answer to a unit impulse at ``k``, for ``n > k``, if at hand."""
        return None

    def general(self, rhs: Expr, constants: Sequence[Symbol]) -> Expr:
        """Return the general solution."""
        homogeneous = Add(*(c * b for c, b in zip(constants, self.basis, strict=True)))
        if rhs == 0:
            return homogeneous
        return homogeneous + self.tidy(self.particular(rhs, self.start))

    def with_initial_values(self, rhs: Expr, initial: Sequence[Expr], at: int) -> Expr:
        """Return the solution whose terms from index ``at`` on are ``initial``."""
        n = self.recurrence.index
        particular = self.particular(rhs, at) if rhs != 0 else S.Zero
        weights: list[Symbol] = [Dummy() for _ in initial]
        residuals = [
            Add(*(w * value_at(b, n, at + i) for w, b in zip(weights, self.basis)))
            + value_at(particular, n, at + i)
            - value
            for i, value in enumerate(initial)
        ]
        # A basis that is not independent leaves a formula that fails its check.
        fitted = dict.fromkeys(weights, S.Zero) | (
            solve_linear(residuals, weights) or {}
        )
        terms = [fitted[w] * b for w, b in zip(weights, self.basis)]
        return self.tidy(Add(particular, *terms))

    def tidy(self, solution: Expr) -> Expr:
        return collect_terms(solution, self.recurrence.index, self.start)
