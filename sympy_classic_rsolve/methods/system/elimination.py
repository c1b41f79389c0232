"""Eliminate the other unknowns, to leave one recurrence for each."""

from __future__ import annotations

from collections.abc import Callable
from functools import partial
from typing import Any

from sympy import Add, Expr, S
from sympy.polys.matrices import DomainMatrix
from sympy.utilities.iterables import strongly_connected_components

from ...algebra.matrices import nullspace
from ...algebra.singularities import poles
from ...algebra.terms import shifted
from ...problems.problem import Problem
from ...problems.recurrence import Recurrence, past
from ...problems.system import LinearSystem
from ...summation.collecting import collect_terms
from ..from_terms import Tail, solve_from_terms
from .reduction import ExplicitSystem, Form, combination

# Elimination over rational functions of the index takes seconds past this.
_MAX_VARIABLE_DIMENSION = 8
# With more parameters than this, each division costs a long gcd.
_MAX_DIVIDED_PARAMETERS = 5


def solve_unknowns(
    problem: Problem,
    system: LinearSystem,
    explicit: ExplicitSystem,
    start: int,
    term: Callable[[int, int], Expr],
    close: bool,
) -> list[Tail]:
    """Return a formula for each unknown, those that others depend on first."""
    n, scalars = system.n, explicit.scalars
    tails: dict[int, Tail] = {}
    for block in _blocks(explicit):
        if (
            not scalars.is_constant
            and len(block) * explicit.order > _MAX_VARIABLE_DIMENSION
        ):
            raise NotImplementedError(
                "too many coupled unknowns have variable coefficients"
            )
        own, first = _with_solved(explicit, block, tails, start)
        relation: list[Any] = []
        for i in block:
            relation, rhs = scalar_equation(own, i, len(block) * own.order, relation)
            recurrence = Recurrence(
                n, tuple(map(scalars.expr, relation)), system.functions[i]
            )
            rhs = collect_terms(rhs, n, first) if rhs != 0 else rhs
            tails[i] = solve_from_terms(
                problem, recurrence, rhs, first, partial(term, i), close
            )
    return [tails[i] for i in range(len(tails))]


def regular_start(system: LinearSystem, explicit: ExplicitSystem) -> int:
    """Return the index from which the explicit form has no pole."""
    n, start = system.n, system.start + system.low
    typed = [
        shifted(e, n, -system.low)
        for row in system.rows
        for e in (*row.terms.values(), row.rhs)
    ]
    return past(
        {k for e in [*typed, *explicit.multipliers] for k in poles(e, n, start)}, start
    )


def _blocks(explicit: ExplicitSystem) -> list[list[int]]:
    """Constant coefficients stay together, so that no formula becomes a right side."""
    places = list(range(len(explicit.steps)))
    if explicit.scalars.is_constant:
        return [places]
    edges = [(i, j) for i, step in enumerate(explicit.steps) for j, _ in step.terms]
    return [sorted(block) for block in strongly_connected_components((places, edges))]


def _with_solved(
    explicit: ExplicitSystem, block: list[int], tails: dict[int, Tail], start: int
) -> tuple[ExplicitSystem, int]:
    """Move the unknowns that are solved to the right side."""
    scalars, steps = explicit.scalars, list(explicit.steps)
    for i in block:
        solved = {key: c for key, c in steps[i].terms.items() if key[0] in tails}
        known = (
            scalars.expr(c) * shifted(tails[j].formula, scalars.n, s)
            for (j, s), c in solved.items()
        )
        terms = {key: c for key, c in steps[i].terms.items() if key not in solved}
        steps[i] = Form(terms, Add(steps[i].free, *known))
        start = max([start, *(tails[j].start for j, _ in solved)])
    return ExplicitSystem(scalars, explicit.order, steps, []), start


def _characteristic(explicit: ExplicitSystem, place: int) -> list[Any]:
    """Return the characteristic polynomial of the terms that an unknown leads to."""
    scalars, keys = explicit.scalars, [(place, 0)]
    rows = {}
    for key in keys:
        rows[key] = explicit.advanced(Form({key: scalars.one}, S.Zero)).terms
        keys += [other for other in rows[key] if other not in keys]
    entries = {
        keys.index(key): {keys.index(other): c for other, c in row.items()}
        for key, row in rows.items()
        if row
    }
    matrix = DomainMatrix(entries, (len(keys), len(keys)), scalars.domain)
    return list(matrix.charpoly_berk()[::-1])


def scalar_equation(
    explicit: ExplicitSystem, place: int, dimension: int, likely: list[Any]
) -> tuple[list[Any], Expr]:
    """
    Return a relation among the shifts of one unknown, and its right side.

    With constant coefficients it is a minimal polynomial, often the last one's.
    """
    scalars = explicit.scalars
    is_generic = scalars.parameter_count > _MAX_DIVIDED_PARAMETERS
    if is_generic:
        likely = _characteristic(explicit, place)
    forms = [Form({(place, 0): scalars.one}, S.Zero)]
    while len(forms) < len(likely):
        forms.append(explicit.advanced(forms[-1]))
    if likely and scalars.is_constant:
        total = combination(list(zip(likely, forms)), scalars)
        if not total.terms and (total.free == 0 or is_generic):
            return likely, total.free
    while True:
        # Sparse systems are often of far lower degree than their dimension.
        while len(forms) <= dimension and (
            len(forms) < 2 or len(forms) & (len(forms) - 1)
        ):
            forms.append(explicit.advanced(forms[-1]))
        if found := nullspace([form.terms for form in forms], scalars.one):
            relation = found[0][
                : max(j for j, weight in enumerate(found[0]) if weight) + 1
            ]
            return relation, combination(list(zip(relation, forms)), scalars).free
        forms.append(explicit.advanced(forms[-1]))
