"""Add up the responses to the sources of a stencil."""

from __future__ import annotations

from sympy import Basic, Eq, Expr, Function, KroneckerDelta, Piecewise

from ...problems.boundaries import Point
from ...problems.lattice import Stencil
from ...solutions.answer import Step
from .gauges import constant_form
from .images import around_ring, read_reflectors, reflected
from .lattice_sums import Region, added
from .one_index import layered_response
from .paths import Gain, exponential_response, path_sum
from .separation import two_step_paths
from .sources import Domain, Source, split_impulses


def superpose(domain: Domain, close: bool) -> tuple[Expr, list[Step]]:
    """Return the solution, and the steps to it."""
    stencil, boundaries = domain.stencil, domain.lattice.boundaries
    indices, reflectors = stencil.indices, read_reflectors(domain) or {}
    region = Region({indices[a]: first for a, first in domain.region().items()})
    beside = [
        Source(s.value * KroneckerDelta(indices[a], s.fixed[a]), {}, s.lowest)
        for a in reflectors
        for s in domain.beside_walls(a)
    ]
    if len(reflectors) > 1 and beside:
        raise NotImplementedError("walls along several indices must be 0")
    folded = {*reflectors, *boundaries.rings}
    plain = [a for a in range(len(indices)) if a not in folded]
    sources = [
        part
        for source in [*domain.sources(), *beside]
        for part in split_impulses(source, stencil, plain)
    ]
    steps = [
        Step(
            "Solve the equation for its last term.",
            lambda: _shown(stencil, boundaries.unknown.func),
        ),
        Step(
            "Take the solution to be 0 below the boundaries. A right side s' with"
            " these sources then gives it its values on them.",
            lambda: [_shown_source(stencil, source) for source in sources],
        ),
    ]
    if folded and not stencil.is_constant:
        raise NotImplementedError("on a ring the coefficients must be constant")
    if not stencil.is_constant:
        responses, step = _with_variable_weights(domain, sources, region)
        return _with_branches(domain.listed(), added(responses)), [*steps, step]

    def response(source: Source) -> Expr:
        if close and not folded:
            if (closed := exponential_response(stencil, source)) is not None:
                reached = [indices[a] - level for a, level in source.fixed.items()]
                return region.guarded(closed, reached)
        value: Gain = source.value_at(stencil)
        for axis, own in reflectors.items():
            value = reflected(value, stencil, axis, own)
        for axis, ring in boundaries.rings.items():
            value = around_ring(value, axis, *ring)
        return path_sum(stencil, source, region, value, True)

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
    formula = added(map(response, sources))
    for axis in reflectors:
        formula = domain.with_walls(formula, axis, is_zero_there=True)
    return _with_branches(domain.listed(), formula), steps


def _with_variable_weights(
    domain: Domain, sources: list[Source], region: Region
) -> tuple[list[Expr], Step]:
    stencil = domain.stencil
    if found := constant_form(stencil):
        constant, gain = found

        def gained(source: Source) -> Gain:
            return lambda point: stencil.at(source.value, point) * gain(point)

        step = Step(
            "Products of the coefficients, taken out, leave a constant equation,"
            " whose lattice paths multinomials count.",
            lambda: _shown(constant, Function("v'")),
        )
        return [path_sum(constant, s, region, gained(s), False) for s in sources], step
    if paths := two_step_paths(domain):
        return [
            path_sum(stencil, s, region, s.value_at(stencil), False, paths)
            for s in sources
        ], Step("Separate the variables, to count the paths from each source.")
    step = Step("A generating function in the other index leaves a product to expand.")
    return [layered_response(domain, source, region) for source in sources], step


def _with_branches(branches: list[tuple[Expr, Basic]], formula: Expr) -> Expr:
    tail = formula.args if isinstance(formula, Piecewise) else [(formula, True)]
    return Piecewise(*branches, *tail, evaluate=False) if branches else formula


def _shown_source(stencil: Stencil, source: Source) -> Eq:
    point: Point = tuple(source.fixed.get(a, i) for a, i in enumerate(stencil.indices))
    return Eq(Function("s'")(*point), source.value, evaluate=False)


def _shown(stencil: Stencil, y: type[Expr]) -> Eq:
    return Eq(y(*stencil.indices), stencil.rule(y), evaluate=False)
