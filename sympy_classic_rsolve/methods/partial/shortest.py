"""Solve a stencil in each way that suits it, and keep the shortest formula."""

from __future__ import annotations

from dataclasses import replace

from sympy import Expr, S, Sum

from ...problems.lattice import Lattice
from ...problems.problem import Problem
from ...solutions.answer import Grade, Step, grade_of
from .ballot import ballot_solution
from .closing import with_closed_sums
from .crossing import crossing_solution
from .images import read_reflectors
from .laws import guessed_solution
from .particular import lowered_by, particular_solution
from .relations import with_settled_layers
from .sources import Domain, Interior
from .strip_systems import strip_solution
from .strips import read_strip
from .superposition import superpose

Found = tuple[Expr, list[Step]]


def explicit_solutions(
    problem: Problem, lattice: Lattice, close: bool
) -> tuple[list[Expr], list[Step]]:
    """Return the formula with its sums closed and as it arose, and the steps."""
    domain = Domain(with_settled_layers(lattice))
    try:
        formula, steps = _shortest(problem, domain, close)
    except NotImplementedError:
        if (guessed := guessed_solution(domain)) is None:
            raise
        formula, steps = guessed
    closed = with_closed_sums(formula, domain) if close else formula
    if close and grade_of(closed) is not Grade.CLOSED:
        if guessed := guessed_solution(domain):
            return [guessed[0], formula], guessed[1]
    return list(dict.fromkeys([closed, formula])), steps


def _shortest(problem: Problem, domain: Domain, close: bool) -> Found:
    lattice = domain.lattice
    if read_reflectors(domain) is None:
        return strip_solution(problem, domain, close) or _in_strip(domain)
    found = _superposed(domain, close)
    if not close or domain.stencil.rhs == 0 or lattice.boundaries.rings:
        return found
    if not found[0].has(Sum) or (part := particular_solution(domain.stencil)) is None:
        return found
    if (lowered := lowered_by(lattice, part)) is None:
        return found
    inner = Domain(Lattice(replace(domain.stencil, rhs=S.Zero), lowered))
    try:
        rest, steps = _superposed(inner, close)
    except NotImplementedError:
        return found
    step = Step("Subtract this particular solution.", lambda: part)
    return min(found, (part + with_closed_sums(rest, inner), [step, *steps]), key=_size)


def _in_strip(domain: Domain) -> Found:
    strip = read_strip(domain)
    formula, steps = ballot_solution(strip) or crossing_solution(strip)
    step = Step("Take the values on the walls as sources beside them.")
    return formula, [step, *steps]


def _superposed(domain: Domain, close: bool) -> Found:
    lattice, boundaries = domain.lattice, domain.lattice.boundaries
    if len(lattice.walled) == 1 and not boundaries.rings:
        if not boundaries.has_two_walls(*lattice.walled):
            return _in_strip(domain)
    found = superpose(domain, close)
    if lattice.walled or len(lattice.rising) < 2:
        return found
    if not with_closed_sums(found[0], domain).has(Sum):
        return found
    # Sources beside the boundaries, not on them, can give the shorter sum.
    return min(found, superpose(Interior(lattice), close), key=_size)


def _size(found: Found) -> tuple[int, int]:
    return found[0].count(Sum), found[0].count_ops()
