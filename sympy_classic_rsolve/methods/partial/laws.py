"""A triangle whose terms are quotients of factorials: guessing, then proof."""

from __future__ import annotations

from collections import defaultdict

from sympy import Add, Expr, S, Symbol

from ...algebra.linear_systems import normal
from ...solutions.answer import Step
from ...summation.triangles import Table, hypergeometric_law
from .sources import Domain, split_impulses


def guessed_solution(domain: Domain) -> tuple[Expr, list[Step]] | None:
    """Return the law of rows that grow from impulses, perhaps beside a wall of 0."""
    stencil, lattice, boundaries = (
        domain.stencil,
        domain.lattice,
        domain.lattice.boundaries,
    )
    times = [a for a in domain.first if all(d[a] > 0 for d in stencil.weights)]
    if (
        len(stencil.indices) != 2
        or not times
        or stencil.is_constant
        or stencil.rhs != 0
    ):
        return None
    time, axis = times[0], 1 - times[0]
    n, k = stencil.indices[time], stencil.indices[axis]
    walls = boundaries.layers[axis] if lattice.walled else {}
    if (
        boundaries.rings
        or boundaries.has_two_walls(axis)
        or any(v != 0 for v in walls.values())
    ):
        return None
    sources = [
        s for whole in domain.sources() for s in split_impulses(whole, stencil, [0, 1])
    ]
    places = [*walls, *(place for source in sources for place in source.fixed.values())]
    if any(len(s.fixed) < 2 for s in sources) or not all(p.is_Integer for p in places):
        return None
    if not sources or not all(
        c.is_rational_function(n, k) for c in stencil.weights.values()
    ):
        return None

    def rows(count: int, values: dict[Symbol, Expr]) -> Table:
        weights = {d: c.xreplace(values) for d, c in stencil.weights.items()}
        table: Table = {}
        inflow = defaultdict[int, dict[int, list[Expr]]](lambda: defaultdict(list))
        for s in sources:
            inflow[int(s.fixed[time])][int(s.fixed[axis])].append(
                s.value.xreplace(values)
            )
        first = int(domain.first[time])
        for i in range(first, max(inflow) + count):
            row = {j: normal(Add(*parts)) for j, parts in inflow[i].items()}
            table[i] = {
                j: v for j, v in row.items() if v != 0 and all(j > w for w in walls)
            }
            for d, weight in weights.items():
                for j, value in table[i].items():
                    point = {n: i + d[time], k: j + d[axis]}
                    inflow[i + d[time]][j + d[axis]].append(
                        weight.xreplace(point) * value
                    )
        return table

    terms = {(-d[time], -d[axis]): -c for d, c in stencil.weights.items()}
    start = max(int(source.fixed[time]) for source in sources)
    parameters = Add(
        *stencil.weights.values(), *(s.value for s in sources)
    ).free_symbols
    law = hypergeometric_law(
        rows, parameters - {n, k}, {(0, 0): S.One, **terms}, n, k, start
    )
    step = Step("Guess a quotient of factorials from the first rows, and prove it.")
    return None if law is None else (law, [step])
