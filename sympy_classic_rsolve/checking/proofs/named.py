"""
Functions that no rule rewrites, as generators.

One with a recurrence of its own goes down to its lowest members, so that shifted
copies can cancel.
"""

from __future__ import annotations

from collections.abc import Callable, Hashable, Mapping, Sequence
from itertools import starmap

import sympy
from sympy import Basic, Dummy, Expr, Product, S, Sum
from sympy.core.function import AppliedUndef
from sympy.functions.special.bessel import BesselBase

from ...algebra.generators import Generator
from ...algebra.laurent import Laurent, total
from ...summation.definite.laws import Law, law_of
from .ranges import Ranges
from .unproved import Unproved

# SymPy builds a function in the time of so many products of two terms.
_SYMPY_WORK = 500
_WHOLE = (sympy.fibonacci, sympy.lucas)
# The laws of these hold between the integers too.
_ANALYTIC = (
    BesselBase,
    sympy.harmonic,
    sympy.loggamma,
    sympy.polygamma,
    sympy.uppergamma,
)
_PLACE = Dummy("place", integer=True)


class NamedFunctions:
    """The generators for one ring; none may hide one of the ``unknowns``."""

    def __init__(
        self,
        ranges: Ranges,
        read: Callable[[Expr, Mapping[Dummy, Laurent]], Laurent],
        unknowns: Sequence[Expr],
    ):
        self._ranges, self._ring, self._read = ranges, ranges.ring, read
        self._unknowns = [unknown.func for unknown in unknowns]
        # For each family: its members so far, and the weights and forcing of its law.
        self._members: dict[Hashable, tuple[list[Laurent], list[Expr], Expr]] = {}

    def value(self, expr: Expr) -> Laurent:
        """Return the value of a function of the ring's own indices."""
        self._ring.spend(_SYMPY_WORK)
        if (law := law_of(expr)) is not None:
            place = self._read(law.place, {})
            is_inside = (self._ranges.slope(place) or (place.as_number() or 0)) >= 0
            if is_inside and (
                isinstance(expr, _ANALYTIC) or self._ring.is_integer(place)
            ):
                return self._by_law(law, place)
        generator = self._opaque(expr)
        if not isinstance(expr, (AppliedUndef, sympy.Indexed)):
            self._ranges.require_defined(generator)
        return generator.to()

    def _opaque(self, expr: Expr) -> Generator:
        if expr.has(S.NaN, S.ComplexInfinity, *self._unknowns):
            raise Unproved
        held = (self._ring.keyed.get(symbol) for symbol in expr.free_symbols)
        return self._ring.add(
            _with_plain_names(expr),
            lambda: expr,
            indices=frozenset().union(*(g.indices for g in held if g)),
            is_whole=expr.func in _WHOLE and all(a.is_integer for a in expr.args),
            is_nonzero=isinstance(expr, (AppliedUndef, sympy.Indexed)),
        )

    def _by_law(self, law: Law, place: Laurent) -> Laurent:
        offset = place.coefficient(0) // 1
        kind = _with_plain_names(law.member(_PLACE))
        steps = offset - self._ranges.lowest(family := (kind, place - offset), offset)
        if family not in self._members:
            lowest, weights = place - steps, law.weights(_PLACE)
            self._ranges.require_no_pole(lowest - self._read(law.start, {}) + 1)
            self._members[family] = [], [*map(S, weights)], S(law.forcing(_PLACE))
        members, weights, forcing = self._members[family]
        while (count := len(members)) <= steps:
            at = place + (count - steps)
            if count < len(weights):
                members.append(self._opaque(law.member(self._ring.as_expr(at))).to())
                continue
            earlier = zip(
                (self._read(w, {_PLACE: at}) for w in weights), reversed(members)
            )
            members.append(
                self._read(forcing, {_PLACE: at})
                + total(starmap(self._ring.times, earlier))
            )
        return members[steps]


def _with_plain_names(expr: Expr) -> Basic:
    return expr.as_dummy() if isinstance(expr, (Sum, Product)) else expr
