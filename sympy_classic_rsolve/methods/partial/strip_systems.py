"""Between walls a given distance apart, each place has a recurrence of its own."""

from __future__ import annotations

from dataclasses import replace

from sympy import Eq, Expr, Function, Piecewise, S

from ...problems.boundaries import Point
from ...problems.lattice import Lattice
from ...problems.problem import Problem, derived
from ...solutions.answer import Step
from ..choice import solve_derived
from .relations import looks_back
from .sources import Domain

# The characteristic polynomial of a wider strip is too long to be of use.
_MAX_PLACES = 24


def strip_solution(
    problem: Problem, domain: Domain, close: bool
) -> tuple[Expr, list[Step]] | None:
    """Solve a strip as a system, whatever the stencil; ``None`` if it is no strip."""
    stencil, lattice, boundaries = (
        domain.stencil,
        domain.lattice,
        domain.lattice.boundaries,
    )
    if len(stencil.indices) != 2 or len(domain.rising) != 1:
        return None
    (time,), y = domain.rising, boundaries.unknown.func
    axis = 1 - time
    levels, t, x = boundaries.levels(axis), stencil.indices[time], stencil.indices[axis]
    if not levels or not all(e.is_Integer for e in [*levels, domain.first[time]]):
        return None
    if not 0 < levels[-1] + 1 - levels[0] - len(levels) <= _MAX_PLACES:
        return None
    walls = boundaries.layers[axis]
    # A wall that looks back in time is one more unknown.
    rules = {
        place: walls.get(place, stencil.rule(y).subs(x, place))
        for place in map(S, range(levels[0], levels[-1] + 1))
        if place not in walls or looks_back(lattice, axis, place)
    }
    sequences = {place: Function(f"u{i}'") for i, place in enumerate(rules)}

    def point(step: Expr, place: Expr) -> Point:
        return (step, place) if time == 0 else (place, step)

    def term(*at: Expr) -> Expr:
        if at[axis] in sequences:
            return sequences[at[axis]](at[time])
        inner = stencil.at(walls.get(at[axis], y(*at)), at)
        if any(other.args[axis] not in sequences for other in inner.atoms(y)):
            raise NotImplementedError(
                "a wall rests on another, or on what lies outside"
            )
        return inner.replace(y, term)

    rows = [
        sequences[place](t) - rule.replace(y, term) for place, rule in rules.items()
    ]
    start = Lattice(
        stencil, replace(boundaries, layers={time: boundaries.layers[time]})
    )
    init = {
        u(step): S(start.given(point(step, place)))
        for place, u in sequences.items()
        for step in boundaries.levels(time)
    }
    unknowns = [u(t) for u in sequences.values()]
    system = derived(problem, rows, unknowns, init, start=domain.inside[time])
    if not (answer := solve_derived(system, close)).formulas:
        return None
    solved = dict(zip(unknowns, answer.formulas))
    places = [*(place for place in walls if place not in sequences), *sequences]
    *branches, (last, _) = (
        (term(*point(t, p)).xreplace(solved), Eq(x, p)) for p in places
    )
    step = Step(
        "Each place between the walls is an unknown of one system.",
        lambda: [Eq(row, 0, evaluate=False) for row in rows],
    )
    return Piecewise(*branches, (last, True), evaluate=False), [step, *answer.steps]
