"""The general solution of a system at infinity, whose unknowns share constants."""

from __future__ import annotations

from collections.abc import Iterator, Sequence
from functools import cache

from sympy import Add, Expr, S
from sympy.polys.rings import PolyElement

from ..algebra.matrices import nullspace
from ..algebra.rational_functions import RationalFunction, clear_denominators
from ..methods.system.reduction import ExplicitSystem, Form, explicit_form
from ..problems.problem import Problem
from ..problems.system import read_system
from .constants import Decomposition, decomposed_tail
from .dominance import Series, every_series, exponent_gap, in_order, rotations
from .formal import Family, FormalSolution, formal_basis, indicial_polynomial_at
from .formulas import as_formula
from .frobenius import LocalOperator, Logs, exact_numbers, excess
from .homogeneous import homogeneous_tail
from .right_sides import particular_solutions
from .sequences import LinearSequence, is_real


def general_system(
    problem: Problem,
    sequences: Sequence[LinearSequence],
    names: Iterator[Expr],
    terms: int,
    n: Expr,
) -> list[Expr]:
    """Return an expansion for each unknown."""
    real = is_real(problem)
    if all(sequence.recurrence.is_constant for sequence in sequences):
        # The constants stand for the first terms, and every series ends.
        tails = [homogeneous_tail(sequence) for sequence in sequences]
        if all(tail and tail.is_constant for tail in tails):
            found = [decomposed_tail(tail) for tail in tails if tail]
            return [
                as_formula(every_series(d.solutions, d, len(d.solutions), real), n)
                for d in found
            ]
    system = read_system(problem)
    assert system
    if (explicit := explicit_form(system)).scalars.is_constant:
        raise NotImplementedError("a system with this right side needs given values")
    polys, operators = _cyclic(explicit)
    basis = formal_basis(polys)
    turns = rotations(basis, real)
    weights = [
        (solution, factor, next(names))
        for solution in in_order(basis)
        if turns[solution] != -1
        for factor in ((S.Half, -S.ImaginaryUnit / 2) if turns[solution] else (S.One,))
    ]
    formulas = []
    for operator, sequence in zip(operators, sequences):
        parts = [as_formula(_forced_series(sequence, basis, terms, real), n)]
        for solution, factor, name in weights:
            image = _image(*operator, solution)
            alone = Decomposition([image], [{image: factor}.get])
            series = every_series([image], alone, terms, turns[solution] is not None)
            parts.append(name * as_formula(series, n))
        formulas.append(Add(*parts))
    return formulas


def _forced_series(
    sequence: LinearSequence, basis: list[FormalSolution], terms: int, real: bool
) -> list[Series]:
    """Return one unknown's share of the right side; it is unique without resonance."""
    constants = particular_solutions(sequence.recurrence, sequence.rhs)
    if any(exponent_gap(s, other) is not None for s in constants for other in basis):
        raise NotImplementedError("a system in resonance needs given values")
    forced = Decomposition(list(constants), [constants.get])
    return every_series(forced.solutions, forced, terms, real)


def _cyclic(
    system: ExplicitSystem,
) -> tuple[list[PolyElement], list[tuple[list[PolyElement], PolyElement]]]:
    """
    Return the recurrence of a sequence ``u`` that determines all the unknowns.

    Each of them is an operator applied to ``u``, divided by a polynomial.
    """
    scalars, size = system.scalars, len(system.steps)
    dimension = size * system.order
    for weights in _weights(system):
        forms = [Form({(i, 0): w for i, w in enumerate(weights) if w}, S.Zero)]
        for _ in range(dimension):
            forms.append(system.advanced(forms[-1]))
        units = [Form({(i, 0): scalars.one}, S.Zero) for i in range(size)]
        relation = nullspace([form.terms for form in forms], scalars.one)[0]
        order = max(k for k, c in enumerate(relation) if c)
        columns = [form.terms for form in (*forms[:order], *units)]
        found = nullspace(columns, scalars.one)
        if relation[0] and len(found) == size:
            operators = [
                clear_denominators([*(-c for c in row[:order]), scalars.one])
                for row in found
            ]
            polys = clear_denominators(relation[: order + 1])
            return polys, [(row[:-1], row[-1]) for row in operators]
    raise NotImplementedError("this degenerate system needs given values")


def _weights(system: ExplicitSystem) -> Iterator[list[RationalFunction]]:
    """Yield combinations of the unknowns: single ones first, then generic ones."""
    one, size = system.scalars.one, len(system.steps)
    n = one * one.ring.gens[0]
    yield from ([one * int(i == j) for j in range(size)] for i in range(size))
    yield [one * (j + 1) for j in range(size)]
    yield [(n + j) ** j for j in range(size)]


def _image(
    polys: list[PolyElement], divisor: PolyElement, solution: FormalSolution
) -> FormalSolution:
    """Apply an operator to a formal solution, and divide by a polynomial."""
    family, part = solution.family, solution.part
    numbers = exact_numbers(part.field)

    @cache
    def image(length: int) -> list[Logs]:
        local = LocalOperator(polys, part, 0, numbers, length)
        return local.image(family.exponent, family.series(length))

    level, indicial = indicial_polynomial_at([divisor], part)
    drop = numbers.rational(excess(polys, part.slope) - divisor.degree())
    quotient = Family(
        [divisor], part, family.exponent + drop, None, level, indicial, image
    )
    return FormalSolution(quotient, solution.embedding)
