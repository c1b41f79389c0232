"""Check the solution of a partial equation on a grid of points."""

from __future__ import annotations

from collections.abc import Iterable, Iterator, Mapping
from dataclasses import replace
from itertools import product

from sympy import Add, Expr, Integer, S, Symbol, Tuple

from ..numeric.evaluation import Evaluator
from ..problems.boundaries import Point
from ..problems.lattice import Lattice
from .samples import passes

# The places checked past the layers of each axis, for two indices and for more.
_WIDTHS = (4, 2)
# Impulses further out are not visited: nested sums cost a power of the distance.
_MAX_DISTANCE = 12


def holds_on_grid(
    lattice: Lattice, equation: Expr, formula: Expr, first: Mapping[int, Expr] = {}
) -> bool:
    """
    Tell whether a formula meets the boundaries, and the equation inside them.

    The equation is written for the term at the point. An axis without a boundary
    starts at ``first``, or at 1.
    """
    unknown, whole = lattice.boundaries.unknown, whole_symbols(lattice)
    lattice = replace(lattice, boundaries=lattice.boundaries.substituted(whole))
    width = _WIDTHS[len(unknown.args) > 2]
    spans = [
        span(lattice, a, width, first.get(a, S.One)) for a in range(len(unknown.args))
    ]
    instances = []
    for point in grid(lattice, spans):
        given = lattice.given(point)
        instance = lattice.stencil.at(
            equation if given is None else unknown - given, point
        )
        terms = (term.args for term in instance.atoms(unknown.func))
        if not instance.has(S.NaN, S.ComplexInfinity):
            if not any(map(lattice.is_outside, terms)):
                instances.append(instance)

    def test(evaluator: Evaluator) -> bool:
        evaluator.define(unknown, formula)
        return all(
            evaluator.cancel([*map(evaluator, Add.make_args(e))]) for e in instances
        )

    return passes(test, [equation], unknown.args, whole)


def whole_symbols(lattice: Lattice) -> dict[Symbol, Expr]:
    """Give the symbols in the levels small whole values, clear of the impulses."""
    boundaries = lattice.boundaries
    ends = {
        axis: Tuple(*own)
        for axis, own in (boundaries.layers | boundaries.rings).items()
    }
    symbols = sorted(Tuple(*ends.values()).free_symbols, key=str)
    places = (p for a in ends if ends[a].free_symbols for p in lattice.impulses(a))
    least = max([5, *(abs(place) + 3 for place in places if place.is_Integer)])
    return {symbol: Integer(least + 3 * i) for i, symbol in enumerate(symbols)}


def span(lattice: Lattice, axis: int, width: int, first: Expr = S.One) -> list[int]:
    """Return the places along an axis that lie near its boundaries and impulses."""
    boundaries = lattice.boundaries
    if axis in boundaries.rings:
        low, length = boundaries.rings[axis]
        return list(range(low, low + min(length, width)))
    levels = [int(level) for level in boundaries.levels(axis)]
    start = levels[0] + boundaries.thickness(axis) if levels else int(first)
    places = {*levels, *range(start, start + width)}
    if axis in lattice.barriers or boundaries.has_two_walls(axis):
        places.update(range(levels[-1] - width // 2 - 1, levels[-1]))
    for place in lattice.impulses(axis):
        if place.is_Integer and 0 <= place - start <= _MAX_DISTANCE:
            places.update((int(place), int(place) + 1))
    return sorted(places)


def grid(lattice: Lattice, spans: Iterable[Iterable[int]]) -> Iterator[Point]:
    """Yield the points that the typed indices reach, and single values on layers."""
    boundaries = lattice.boundaries
    singles = (point for point in boundaries.points if boundaries.through(point))
    for place in dict.fromkeys([*product(*spans), *singles]):
        point = tuple(map(S, place))
        is_whole = all(a.is_Integer for a in boundaries.chart.typed(point))
        is_inner = point in boundaries.points and not boundaries.through(point)
        if is_whole and not is_inner and not lattice.is_outside(point):
            yield point
