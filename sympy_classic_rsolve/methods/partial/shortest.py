"""Solve a stencil in each way that suits it, and keep the shortest formula."""

from __future__ import annotations

from dataclasses import replace

from sympy import Expr, S, Sum

from ...problems.problem import Problem
from ...solutions.answer import Step
from .channels import Channel, read_channel
from .closing import with_closed_sums
from .crossing import crossing_solution
from .layout import Boundaries, Stencil
from .mirrors import can_reflect
from .particular import lowered_by, particular_solution
from .passages import passage_solution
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
    if not can_reflect(stencil, boundaries, domain):
        strip = strip_solution(problem, stencil, boundaries, domain, close)
        return strip or _in_channel(read_channel(stencil, boundaries, domain))
    found = _superposed(stencil, boundaries, domain, close)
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
    other = part + with_closed_sums(rest, inner), [step, *steps]
    return min(found, other, key=lambda entry: _size(entry[0]))


def _in_channel(channel: Channel) -> tuple[Expr, list[Step]]:
    formula, steps = passage_solution(channel) or crossing_solution(channel)
    step = Step("Take the walls to be 0, and their values as sources beside them.")
    return channel.with_walls(formula), [step, *steps]


def _superposed(
    stencil: Stencil, boundaries: Boundaries, domain: Domain, close: bool
) -> tuple[Expr, list[Step]]:
    found = superpose(stencil, boundaries, domain, close)
    if not len(domain.rising) == len(boundaries.layers) > 1:
        return found
    if not with_closed_sums(found[0], domain).has(Sum):
        return found
    # Sources beside the boundaries, not on them, can give the shorter sum.
    interior = Interior(stencil, boundaries, domain.unknown, domain.lenient)
    other = superpose(stencil, boundaries, interior, close)
    return min(found, other, key=lambda entry: _size(entry[0]))


def _size(formula: Expr) -> tuple[int, int]:
    return formula.count(Sum), formula.count_ops()
