"""Add up the responses to the sources of a stencil."""

from __future__ import annotations

from collections.abc import Callable
from functools import partial
from typing import Any

from sympy import Add, Basic, Eq, Expr, Function, Piecewise, S

from ...solutions.answer import Step
from .gauges import constant_form
from .lattice_sums import Region
from .layout import Boundaries, Point, Stencil
from .mirrors import around_ring, read_walls
from .one_index import coefficient_axis, layered_response
from .paths import exponential_response, path_sum
from .sources import Domain, Source, split_impulses


def superpose(
    stencil: Stencil, boundaries: Boundaries, domain: Domain, close: bool
) -> tuple[Expr, list[Step]]:
    """Return the solution, and the steps to it."""
    indices = stencil.indices
    region = Region({indices[a]: first for a, first in domain.region().items()})
    walls, beside = read_walls(stencil, boundaries, domain)
    folded = {wall.axis for wall in walls} | set(boundaries.rings)
    plain = [a for a in range(len(indices)) if a not in folded]
    sources = [
        s
        for source in [*domain.sources(), *beside]
        for s in split_impulses(source, stencil, plain)
    ]
    imaged: list[Source] = []
    if len(walls) == 1 and walls[0].width is None and not boundaries.rings:
        imaged, sources = walls[0].with_images(sources, stencil)
    steps = [
        Step(
            "Solve the equation for its last term.",
            lambda: _shown(stencil, domain.unknown.func),
        ),
        Step(
            "Take the solution to be 0 below the boundaries. A right side s' with"
            " these sources then gives it its values on them.",
            lambda: [_shown_source(stencil, source) for source in [*sources, *imaged]],
        ),
    ]
    is_constant = not any(c.has(*indices) for c in stencil.weights.values())
    found = (
        (stencil, None) if is_constant else None if folded else constant_form(stencil)
    )
    if found is None:
        axis = None if folded else coefficient_axis(stencil, domain)
        if axis is None:
            raise NotImplementedError(
                "no factor makes the coefficients constant, and they depend "
                "on several indices"
            )
        parts = [
            layered_response(stencil, axis, s, region, domain.region()[axis])
            for s in sources
        ]
        note = Step(
            "A generating function in the other index leaves a product to expand."
        )
        return _with_branches(domain.listed(), Add(*parts)), [*steps, note]
    constant, gain = found

    def response(source: Source) -> Expr:
        def value(point: Point) -> Expr:
            return stencil.at(source.value, point) * (gain(point) if gain else 1)

        if close and is_constant and not folded:
            if (closed := exponential_response(stencil, source)) is not None:
                return region.guarded(
                    closed, [indices[a] - level for a, level in source.fixed.items()]
                )
        extended: Callable[[Point], Expr] = value
        for wall in walls:
            extended = wall.extended(extended)
        for axis, ring in boundaries.rings.items():
            extended = around_ring(extended, axis, *ring)
        return path_sum(constant, source, region, extended, is_constant)

    formula = _added(
        *map(response, sources),
        *(
            path_sum(stencil, s, region, partial(stencil.at, s.value), True)
            for s in imaged
        ),
    )
    if gain:
        steps.append(
            Step(
                "Products of the coefficients, taken out, leave a constant equation.",
                lambda: _shown(constant, Function("v'")),
            )
        )
    if folded:
        steps.append(
            Step(
                "Images of the sources, reflected in the walls or repeated "
                "round the ring, meet the other conditions."
            )
        )
    steps.append(
        Step("Each source reaches a point by lattice paths, which multinomials count.")
    )
    on_walls = [
        (value, Eq(indices[wall.axis], level))
        for wall in walls
        for level, value in boundaries.layers[wall.axis].items()
        if value != 0
    ]
    return _with_branches([*on_walls, *domain.listed()], formula), steps


def _added(*responses: Expr) -> Expr:
    """Add up the responses; those that are 0 off the same points share a branch."""
    groups: dict[Basic, list[Expr]] = {}
    for response in responses:
        value, condition = response, S.true
        if isinstance(response, Piecewise) and response.args[1:] == ((0, True),):
            value, condition = response.args[0]
        groups.setdefault(condition, []).append(value)
    return Add(*(Piecewise((Add(*group), c), (0, True)) for c, group in groups.items()))


def _with_branches(branches: list[tuple[Expr, Basic]], formula: Expr) -> Expr:
    tail = formula.args if isinstance(formula, Piecewise) else [(formula, True)]
    return Piecewise(*branches, *tail, evaluate=False) if branches else formula


def _shown_source(stencil: Stencil, source: Source) -> Eq:
    point = (source.fixed.get(a, index) for a, index in enumerate(stencil.indices))
    return Eq(Function("s'")(*point), source.value, evaluate=False)


def _shown(stencil: Stencil, y: Any) -> Eq:
    return Eq(y(*stencil.indices), stencil.inflow(y) + stencil.rhs, evaluate=False)
