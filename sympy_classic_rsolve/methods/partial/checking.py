"""Check the solution of a partial equation on a small grid."""

from __future__ import annotations

from collections.abc import Callable, Mapping
from itertools import product

from sympy import Expr, Integer, S, Symbol, Tuple

from ...checking.substitution import satisfies
from ...numeric.arithmetic import Undefined
from ...numeric.evaluation import Probe
from ...problems.problem import Problem
from .layout import Boundaries

_WIDTH = 4


def holds_on_grid(
    problem: Problem,
    equation: Expr,
    formula: Expr,
    boundaries: Boundaries,
    lowest: Mapping[int, Expr],
    thickness: Mapping[int, int],
) -> bool:
    """Tell whether the formula meets the boundaries, and the equation inside them."""
    (unknown,) = problem.unknowns
    indices, size = unknown.args, _WIDTH if len(unknown.args) == 2 else 2
    whole = _whole_symbols(boundaries)
    inside = []
    for axis in range(len(indices)):
        levels = [level.xreplace(whole) for level in boundaries.levels(axis)]
        if axis in lowest:
            first = S(lowest[axis]).xreplace(whole) + thickness[axis]
            last = max(
                [first + size - 1]
                if len(levels) <= thickness[axis]
                else [min(first + size - 1, levels[-1])]
            )
        elif axis in boundaries.rings:
            first, length = (entry.xreplace(whole) for entry in boundaries.rings[axis])
            last = first + min(length, size) - 1
        elif levels:
            first = levels[0] + 1
            last = min([levels[0] + size, *(level - 1 for level in levels[1:])])
        else:
            first = S.One
            last = first + size - 1
        inside.append(range(first, last + 1))
    probe = Probe(values=whole)
    probe.define(unknown, S.One)
    evaluate = probe.function(equation, indices)
    points = [point for point in product(*inside) if _has_value(evaluate, point)]
    conditions = {}
    for axis, layers in boundaries.layers.items():
        for level, value in layers.items():
            for point in product(*inside[:axis], [level], *inside[axis + 1 :]):
                if point not in boundaries.points:
                    conditions[unknown.func(*point)] = value.xreplace(
                        dict(zip(indices, map(S, point)))
                    )
    walls = {a: boundaries.levels(a)[0] for a in boundaries.layers if a not in lowest}
    for point, value in boundaries.points.items():
        # What lies below a wall belongs to the formula for that side.
        if any((point[a] - walls[a]).xreplace(whole).is_negative for a in walls):
            continue
        if any(point[axis] in layers for axis, layers in boundaries.layers.items()):
            conditions[unknown.func(*point)] = value
    return satisfies([equation], {unknown: formula}, points, conditions, whole)


def _has_value(evaluate: Callable[..., object], point: tuple[int, ...]) -> bool:
    try:
        evaluate(*point)
    except Undefined:
        return False
    return True


def _whole_symbols(boundaries: Boundaries) -> dict[Symbol, Expr]:
    """Give the symbols in the levels small whole values, clear of the given points."""
    levels = [level for layers in boundaries.layers.values() for level in layers]
    levels += [entry for ring in boundaries.rings.values() for entry in ring]
    symbols = sorted({s for level in levels for s in level.free_symbols}, key=str)
    axes = [a for a, layers in boundaries.layers.items() if Tuple(*layers).free_symbols]
    places = (point[a] for point in boundaries.points for a in axes)
    least = max([4, *(abs(place) + 2 for place in places if place.is_Integer)])
    return {symbol: Integer(least + 3 * i) for i, symbol in enumerate(symbols)}
