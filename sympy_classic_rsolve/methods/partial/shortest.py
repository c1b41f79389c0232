"""Solve a stencil in each way that suits it, and keep the shortest formula."""

from __future__ import annotations

from dataclasses import replace

from sympy import Expr, S, Sum

from ...equations.problem import Problem
from ...solutions.answer import Step
from .closing import with_closed_sums
from .layout import Boundaries, Stencil
from .particular import lowered_by, particular_solution
from .sources import Domain, Interior
from .strips import strip_solution
from .superposition import superpose


def shortest_solution(
    problem: Problem,
    stencil: Stencil,
    boundaries: Boundaries,
    domain: Domain,
    close: bool,
) -> tuple[Expr, list[Step]]:
    try:
        found = _superposed(stencil, boundaries, domain, close)
    except NotImplementedError:
        if strip := strip_solution(problem, stencil, boundaries, domain, close):
            return strip
        raise
    if not close or stencil.rhs == 0 or boundaries.rings or not found[0].has(Sum):
        return found
    if (part := particular_solution(stencil)) is None:
        return found
    if (lowered := lowered_by(stencil, boundaries, domain, part)) is None:
        return found
    plain = replace(stencil, rhs=S.Zero)
    inner = Domain(plain, lowered, domain.unknown, domain.lenient)
    try:
        rest, steps = _superposed(plain, lowered, inner, close)
    except NotImplementedError:
        return found
    step = Step("Subtract this particular solution.", lambda: part)
    other = part + with_closed_sums(rest, stencil.indices), [step, *steps]
    return min(found, other, key=lambda entry: _size(entry[0]))


def _superposed(
    stencil: Stencil, boundaries: Boundaries, domain: Domain, close: bool
) -> tuple[Expr, list[Step]]:
    found = superpose(stencil, boundaries, domain, close)
    if not len(domain.rising) == len(boundaries.layers) > 1:
        return found
    if not with_closed_sums(found[0], stencil.indices).has(Sum):
        return found
    # Sources beside the boundaries, not on them, can give the shorter sum.
    interior = Interior(stencil, boundaries, domain.unknown, domain.lenient)
    other = superpose(stencil, boundaries, interior, close)
    return min(found, other, key=lambda entry: _size(entry[0]))


def _size(formula: Expr) -> tuple[int, int]:
    return formula.count(Sum), formula.count_ops()
