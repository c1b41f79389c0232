"""The general solution at infinity: a constant for each formal solution."""

from __future__ import annotations

from collections.abc import Iterator
from dataclasses import replace

from sympy import Add, Expr, I, S

from ..algebra.fields import rational_functions
from ..algebra.rational_functions import clear_denominators
from .constants import Decomposition, decomposed_tail
from .dominance import (
    Series,
    every_series,
    exponent_gap,
    in_order,
    leading_series,
    rotations,
)
from .formal import FormalSolution, formal_basis
from .formulas import as_formula
from .homogeneous import homogeneous_tail
from .right_sides import particular_solutions
from .sequences import LinearSequence


def basis_of(
    sequence: LinearSequence, is_stirling: bool = False
) -> list[FormalSolution]:
    recurrence = sequence.recurrence
    row = rational_functions(recurrence.coefficients, recurrence.index)
    return formal_basis(clear_denominators(row), is_stirling)


def forced_part(sequence: LinearSequence, basis: list[FormalSolution]) -> Decomposition:
    """Return what the right side adds to every solution."""
    if sequence.rhs != 0 and sequence.recurrence.is_constant:
        from_rest = replace(sequence, term=lambda _: S.Zero).settled()
        if (tail := homogeneous_tail(from_rest)) and tail.is_constant:
            whole = decomposed_tail(tail)
            own = [
                s
                for s in whole.solutions
                if all(exponent_gap(s, b) != 0 for b in basis)
            ]
            return Decomposition(own, [whole.exact])
    constants = particular_solutions(sequence.recurrence, sequence.rhs)
    return Decomposition(list(constants), [constants.get])


def basis_series(
    basis: list[FormalSolution], terms: int, is_real: bool
) -> Iterator[Series]:
    """Yield the series of each solution; of a conjugate pair, two real ones."""
    turns = rotations(basis, is_real)
    ones = Decomposition(basis, [lambda _: S.One])
    for solution in in_order(basis):
        if (turn := turns[solution]) != -1:
            (series,) = leading_series([solution], ones, terms, turn is not None)
            for constant in (S.Half, -I / 2) if turn else (S.One,):
                yield replace(series, constant=constant)


def general_expansion(
    sequence: LinearSequence, names: Iterator[Expr], terms: int, is_real: bool, n: Expr
) -> Expr:
    basis = basis_of(sequence)
    forced = forced_part(sequence, basis)
    free = (as_formula([series], n) for series in basis_series(basis, terms, is_real))
    particular = every_series(forced.solutions, forced, terms, is_real)
    return Add(*(next(names) * formula for formula in free), as_formula(particular, n))
