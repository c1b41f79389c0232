"""Between walls a given distance apart, each place has a recurrence of its own."""

from __future__ import annotations

from sympy import Eq, Expr, Function, Piecewise, S

from ...problems.problem import Problem, derived
from ...solutions.answer import Step
from ..choice import solve_derived
from .layout import Boundaries, Point, Stencil, boundary_value
from .sources import Domain

_MAX_PLACES = 24


def strip_solution(
    problem: Problem,
    stencil: Stencil,
    boundaries: Boundaries,
    domain: Domain,
    close: bool,
) -> tuple[Expr, list[Step]] | None:
    """Solve a strip as a system, whatever the stencil; ``None`` if it is no strip."""
    if len(stencil.indices) != 2 or len(domain.rising) != 1:
        return None
    (time,), unknown = domain.rising, domain.unknown
    axis = 1 - time
    levels, t, x = boundaries.levels(axis), *(unknown.args[a] for a in (time, axis))
    if not levels or not all(e.is_Integer for e in [*levels, domain.first[time]]):
        return None
    if not 0 < levels[-1] + 1 - levels[0] - len(levels) <= _MAX_PLACES:
        return None
    places = [p for p in range(levels[0], levels[-1]) if p not in levels]
    sequences = {place: Function(f"u{i}'") for i, place in enumerate(places)}

    def point(step: Expr, place: Expr | int) -> Point:
        return (step, S(place)) if time == 0 else (S(place), step)

    def term(*at: Expr) -> Expr:
        if at[axis] in sequences:
            return sequences[int(at[axis])](at[time])
        if at[axis] not in levels:
            raise ValueError(
                "the boundaries do not fix the solution: "
                f"{unknown.subs(x, at[axis])} must be given too"
            )
        return stencil.at(boundaries.layers[axis][at[axis]], at)

    equation = unknown - stencil.inflow(unknown.func) - stencil.rhs
    rows = [equation.subs(x, p).replace(unknown.func, term) for p in places]
    init = {
        u(step): S(boundary_value(stencil, boundaries, point(step, place), unknown))
        for place, u in sequences.items()
        for step in boundaries.levels(time)
    }
    start = domain.first[time] + domain.thickness[time]
    system = derived(
        problem, rows, [u(t) for u in sequences.values()], init, start=int(start)
    )
    answer = solve_derived(system, close)
    if not answer.formulas:
        return None
    branches = [(v, Eq(x, level)) for level, v in boundaries.layers[axis].items()]
    branches += [(f, Eq(x, place)) for place, f in zip(places, answer.formulas)]
    step = Step(
        "Each place between the walls is an unknown of one system.",
        lambda: [Eq(row, 0, evaluate=False) for row in rows],
    )
    formula = Piecewise(*branches[:-1], (branches[-1][0], True), evaluate=False)
    return formula, [step, *answer.steps]
