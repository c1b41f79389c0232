"""The expansion of one sequence: exact constants where possible, else estimates."""

from __future__ import annotations

from collections.abc import Callable, Sequence
from functools import cache

from sympy import Add, Expr, Float, S

from ..algebra.fields import rational_functions
from ..algebra.rational_functions import clear_denominators
from ..algebra.signs import is_exactly_zero
from .dominance import Combination
from .estimates import Estimates
from .first_integrals import FirstIntegrals
from .formal import FormalSolution, formal_basis
from .homogeneous import Tail, homogeneous_tail
from .interlacing import Interlacing
from .partial_fractions import PartialFractions
from .right_sides import particular_solutions
from .sequences import LinearSequence
from .singularities import SingularityAnalysis

# Gives the exact constant of a solution, if it can.
Source = Callable[[FormalSolution], Expr | None]


class Decomposition:
    """A sequence as a combination of formal solutions, whose constants come lazily."""

    def __init__(
        self,
        solutions: Sequence[FormalSolution],
        sources: Sequence[Source],
        estimates: Estimates | None = None,
    ):
        self.solutions, self._sources, self._estimates = solutions, sources, estimates
        self.exact = cache(self._exact)

    def _exact(self, solution: FormalSolution) -> Expr | None:
        for source in self._sources:
            if (constant := source(solution)) is not None:
                is_settled = isinstance(source, PartialFractions)
                return S.Zero if not is_settled and _is_zero(constant) else constant
        return None

    def vanishes(self, solution: FormalSolution) -> bool:
        return self.exact(solution) is S.Zero

    def combined(self, combination: Combination) -> Expr:
        parts = []
        for solution, coefficient in combination:
            if (constant := self.exact(solution)) is None:
                assert self._estimates
                return self._estimates.combined(combination)
            parts.append(constant * solution.embedding.expr(coefficient))
        total = Add(*parts)
        if len(parts) > 1 and total.has(Float) and self._estimates:
            return self._estimates.combined(combination)
        return S.Zero if len(parts) > 1 and _is_zero(total) else total


def _is_zero(constant: Expr) -> bool:
    return not constant.has(Float) and is_exactly_zero(constant)


def decomposed(sequence: LinearSequence) -> Decomposition:
    """Decompose a sequence with given values."""
    if tail := homogeneous_tail(sequence):
        return decomposed_tail(tail)
    recurrence, n = sequence.recurrence, sequence.recurrence.index
    particular = particular_solutions(recurrence, sequence.rhs)
    row = rational_functions([*recurrence.coefficients, S.One], n)
    *polys, common = clear_denominators(row)
    basis = formal_basis(polys, is_stirling=True)
    values = sequence.values(sequence.start, recurrence.order)
    rhs = sequence.rhs * common.as_expr()
    estimates = Estimates(polys, sequence.start, values, basis, rhs, particular)
    return Decomposition([*particular, *basis], [particular.get], estimates)


def decomposed_tail(tail: Tail) -> Decomposition:
    basis = formal_basis(tail.polys, is_stirling=True)
    if tail.is_constant:
        return Decomposition(basis, [PartialFractions(tail)])
    estimates = Estimates(tail.polys, tail.start, tail.values, basis)
    sources: list[Source] = [
        Interlacing(tail),
        FirstIntegrals(tail, basis),
        SingularityAnalysis(tail, basis, estimates),
    ]
    return Decomposition(basis, sources, estimates)
