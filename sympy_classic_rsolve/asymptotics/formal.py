"""
The formal solutions of a recurrence at infinity, after Birkhoff and Trjitzinsky.

Each is an exponential part, times ``n**exponent``, times a series in a root of
``1/n`` whose coefficients are polynomials in ``log(n)``. One Newton polygon gives
the power of the factorial and the base. Where the base is a multiple root, further
polygons give the terms of ``exp(c*n**p)``, until an indicial polynomial is left.
"""

from __future__ import annotations

from collections.abc import Callable, Iterator, Sequence
from dataclasses import dataclass, field, replace
from fractions import Fraction
from functools import cached_property

from sympy import Expr
from sympy.polys.rings import PolyElement

from ..algebra.embeddings import Embedding, Value, embeddings
from ..algebra.extensions import RootField
from ..algebra.factoring import factor, value_at
from ..algebra.fields import Element
from ..algebra.newton_polygon import newton_polygon
from ..algebra.rational_functions import polynomial_ring
from ..algebra.towers import Root, adjoined_roots
from .frobenius import (
    Exponential,
    LocalOperator,
    Logs,
    derivative_form,
    exact_numbers,
    floating_numbers,
)

# All roots of a characteristic polynomial of this degree take a few seconds.
MAX_ORDER = 120


@dataclass(eq=False)
class Family:
    """A formal solution over a field, which stands for all its conjugates."""

    # The operator; there is none if the leading term is the whole solution.
    polys: Sequence[PolyElement] | None
    part: Exponential
    exponent: Element
    # The power of log(n) in the leading term of a solution without a right side.
    log_power: int | None = 0
    level: int = 0
    indicial: PolyElement | None = None
    # Gives so many terms of the right side, whose first meets n**exponent.
    right_side: Callable[[int], list[Logs]] = lambda _: []
    _series: list[Logs] = field(default_factory=list)
    _multiplicities: list[int] = field(default_factory=list)

    def multiplicities(self, length: int) -> list[int]:
        numbers, q = exact_numbers(self.part.field), self.part.ramification
        for k in range(len(self._multiplicities), length):
            poly, count = self.indicial, 0
            power = self.exponent - numbers.rational(Fraction(k, q))
            while poly and not value_at(poly, power):
                poly, count = _derivative(poly), count + 1
            self._multiplicities.append(count)
        return self._multiplicities

    def series(self, length: int) -> list[Logs]:
        """Return so many coefficients, exactly."""
        domain = self.part.field.domain
        if self.polys is None:
            leading = [*[domain.zero] * (self.log_power or 0), domain.one]
            return [leading, *([] for _ in range(length - 1))][:length]
        if length > len(self._series):
            numbers = exact_numbers(self.part.field)
            local = LocalOperator(self.polys, self.part, self.level, numbers, length)
            self._series = local.solve(
                self.exponent,
                self.multiplicities(length),
                self.log_power,
                self.right_side(length),
            )
        return self._series[:length]


def _derivative(poly: PolyElement) -> PolyElement:
    return poly.ring.dtype({(k - 1,): c * k for (k,), c in poly.items() if k})


@dataclass(frozen=True, eq=False)
class FormalSolution:
    family: Family
    embedding: Embedding

    @property
    def part(self) -> Exponential:
        return self.family.part

    @cached_property
    def base(self) -> Value:
        return Value(self.embedding, self.part.base)

    @cached_property
    def stretched(self) -> dict[Fraction, Value]:
        return {p: Value(self.embedding, c) for p, c in self.part.stretched}

    @cached_property
    def exponent(self) -> Value:
        return Value(self.embedding, self.family.exponent)

    def floating_series(self, length: int) -> list[Logs]:
        """Return so many coefficients, at mpmath's working precision."""
        family, numbers = self.family, floating_numbers(self.embedding)
        if family.polys is None:
            return [[*map(numbers.element, logs)] for logs in family.series(1)]
        local = LocalOperator(family.polys, self.part, family.level, numbers, length)
        return local.solve(
            self.exponent.number,
            family.multiplicities(length),
            family.log_power,
            [[*map(numbers.element, logs)] for logs in family.right_side(length)],
        )


def with_conjugates(families: Sequence[Family]) -> list[FormalSolution]:
    found: dict[RootField, list[Embedding]] = {}
    for family in families:
        if family.part.field not in found:
            found[family.part.field] = embeddings(family.part.field)
    return [FormalSolution(f, e) for f in families for e in found[f.part.field]]


def check_order(order: int) -> None:
    if order > MAX_ORDER:
        raise NotImplementedError(f"an expansion needs an order of at most {MAX_ORDER}")


def formal_basis(
    polys: Sequence[PolyElement], is_stirling: bool = False
) -> list[FormalSolution]:
    """
    Return as many independent formal solutions as the order.

    With ``is_stirling``, a fractional power of the factorial is one of ``(n/E)**n``.
    """
    check_order(len(polys) - 1)
    ring, families = polys[0].ring, []
    is_constant = all(poly.is_ground for poly in polys)
    degrees = {i: poly.degree() for i, poly in enumerate(polys) if poly}
    for slope, places in newton_polygon(degrees):
        edge = ring.dtype({(i - places[0],): polys[i].LC for i in places})
        for minimal, count in factor(edge):
            roots = RootField(minimal)
            stirling = is_stirling and slope.denominator > 1
            part = Exponential(roots, slope, roots.root, (), stirling)
            if is_constant:
                powers = (roots.domain.one * k for k in range(count))
                families += [Family(None, part, power) for power in powers]
            else:
                families += _families(polys, part, count, count)
    return with_conjugates(families)


def _families(
    polys: Sequence[PolyElement], part: Exponential, count: int, depth: int
) -> Iterator[Family]:
    """Yield the ``count`` solutions whose exponential parts begin as ``part``."""
    roots, q = part.field, part.ramification
    numbers = exact_numbers(roots)
    form = derivative_form(polys, part, numbers, depth * q + 1)[: count + 1]
    leads = _leading_terms(form)
    ring = polynomial_ring(polys[0].ring.symbols[0], roots.domain)
    sizes = {j: Fraction(-place, q) for j, (place, _) in leads.items()}
    for slope, places in newton_polygon(sizes):
        # The solution's logarithmic derivative is like n**slope.
        if slope > -1:
            edge = ring.dtype({(j - places[0],): leads[j][1] for j in places})
            for root in adjoined_roots(roots, edge):
                inverse = exact_numbers(root.field).rational(1 / (slope + 1))
                moved = _included(part, root)
                term = (slope + 1, root.root * inverse)
                longer = replace(moved, stretched=(*moved.stretched, term))
                yield from _families(polys, longer, root.multiplicity, depth)
    level, indicial = _indicial(leads, part, ring.symbols[0])
    for root in adjoined_roots(roots, indicial):
        larger = polynomial_ring(ring.symbols[0], root.field.domain)
        poly = larger.dtype({k: root.include(c) for k, c in indicial.items()})
        for log_power in range(root.multiplicity):
            yield Family(
                polys, _included(part, root), root.root, log_power, level, poly
            )


def _included(part: Exponential, root: Root) -> Exponential:
    stretched = tuple((p, root.include(c)) for p, c in part.stretched)
    return replace(
        part, field=root.field, base=root.include(part.base), stretched=stretched
    )


def _leading_terms(form: list[list[Element]]) -> dict[int, tuple[int, Element]]:
    firsts = (next(((k, c) for k, c in enumerate(row) if c), None) for row in form)
    return {j: first for j, first in enumerate(firsts) if first}


def _indicial(
    leads: dict[int, tuple[int, Element]], part: Exponential, variable: Expr
) -> tuple[int, PolyElement]:
    q, ring = part.ramification, polynomial_ring(variable, part.field.domain)
    level = min(place + q * j for j, (place, _) in leads.items())
    indicial, falling = ring.zero, ring.one
    for j in range(max(leads) + 1):
        if j in leads and leads[j][0] + q * j == level:
            indicial += falling.mul_ground(leads[j][1])
        falling *= ring.gens[0] - j
    return level, indicial


def indicial_polynomial_at(
    polys: Sequence[PolyElement], part: Exponential
) -> tuple[int, PolyElement]:
    """Return the level and the indicial polynomial at any exponential part."""
    numbers = exact_numbers(part.field)
    form = derivative_form(polys, part, numbers, 1)
    if not form[0][0]:
        precision = (len(polys) - 1) * part.ramification + 1
        form = derivative_form(polys, part, numbers, precision)
    return _indicial(_leading_terms(form), part, polys[0].ring.symbols[0])
