"""
Generating functions that solve a differential equation of first order.

If ``y(n)/factorial(n)**e`` has a recurrence with linear coefficients, its generating
function solves ``p*f' + q*f == r``. It is then often a rational function plus a
multiple of ``h = exp(-Integral(q/p))``.
"""

from __future__ import annotations

from dataclasses import dataclass
from math import factorial
from typing import NamedTuple

from sympy import Add, Dummy, Expr
from sympy.polys.rings import PolyElement

from ..algebra.differential import rational_solution
from ..algebra.extensions import (
    RootField,
    principal_part,
    series_quotient,
)
from ..algebra.factoring import as_integer, factor
from ..algebra.fields import Element, element_to_expr
from ..algebra.left_multiples import multiple_of_degree
from ..algebra.operators import Operator
from ..algebra.rational_functions import RationalFunction, shift
from ..methods.spitzer.transform import first_value_terms, ordinary_transform
from .homogeneous import Tail

_Z = Dummy("z")
# Of a recurrence with linear coefficients, and of the index at which it starts.
_MAX_ORDER, _MAX_START = 24, 60


class Laurent(NamedTuple):
    valuation: int
    series: list[Element]

    def coefficient(self, power: int, zero: Element) -> Element:
        place = power - self.valuation
        return self.series[place] if 0 <= place < len(self.series) else zero


def _laurent(numer: PolyElement, denom: PolyElement, last: int) -> Laurent:
    """Expand a quotient at 0, up to a power."""
    if not numer:
        return Laurent(0, [])
    orders = [min(poly)[0] for poly in (numer, denom)]
    top, bottom = (
        poly.ring.dtype({(k - order,): c for (k,), c in poly.items()})
        for poly, order in zip((numer, denom), orders)
    )
    valuation = orders[0] - orders[1]
    return Laurent(valuation, series_quotient(top, bottom, last - valuation + 1))


def near(
    function: RationalFunction, field: RootField, z: Element, last: int
) -> Laurent:
    """Expand a function of ``z*(1 - w)`` in ``w``."""
    moved = (shift(field.lift(poly), z) for poly in (function.numer, function.denom))
    numer, denom = (
        poly.ring.dtype({(k,): c * (-z) ** k for (k,), c in poly.items()})
        for poly in moved
    )
    return _laurent(numer, denom, last)


@dataclass
class GeneratingFunction:
    """The sum of ``atom*(rational + multiple*h)``, with ``h ~ z**order`` at 0."""

    rate: RationalFunction
    order: int
    parts: list[tuple[Expr, RationalFunction, Element]]

    def __post_init__(self) -> None:
        """Write ``h`` as ``z**order*exp(exponent)`` times powers of polynomials."""
        ring = self.rate.ring
        z = ring.gens[0]
        rest = self.rate - RationalFunction(ring.one * self.order, z)
        whole = rest.numer.quo(rest.denom)
        integral = {(k + 1,): c / (k + 1) for (k,), c in whole.items()}
        self.exponent = RationalFunction(ring.dtype(integral))
        # Each with the numerator of its partial fraction.
        self.places: list[tuple[PolyElement, PolyElement]] = []
        for place, count in factor(rest.denom):
            residue, *higher = principal_part(rest.numer, rest.denom, place, count)
            self.places.append((place, residue))
            for j, c in enumerate(higher, 1):
                self.exponent -= RationalFunction(c, place**j * j)

    @property
    def multiple(self) -> Expr:
        domain = self.rate.ring.domain
        return Add(*(a * element_to_expr(c, domain) for a, _, c in self.parts))


def first_order_function(tail: Tail, weight: int) -> GeneratingFunction | None:
    """Return the sum of ``y(n)*z**n/factorial(n)**weight``, if it has that form."""
    ring, start = tail.polys[0].ring, tail.start
    operator = Operator(map(RationalFunction, tail.polys))
    polys = operator.twist(RationalFunction(ring.gens[0] + 1) ** weight).polynomials
    if (degree := max(poly.degree() for poly in polys)) > 1:
        longest = min(len(polys) + 2 * degree + 2, _MAX_ORDER)
        if not (multiple := multiple_of_degree(polys, 1, longest)):
            return None
        polys = [c.numer for c in multiple.coefficients]
    equation = ordinary_transform(polys, _Z, start)
    if equation.order != 1 or start > _MAX_START or len(polys) - 1 > _MAX_ORDER:
        return None
    rate, domain = -equation.coefficients[0] / equation.coefficients[1], ring.domain
    at_zero = _laurent(rate.numer, rate.denom, -1)
    order = as_integer(at_zero.coefficient(-1, domain.zero), domain)
    if at_zero.valuation < -1 or order is None or abs(order) > _MAX_START:
        return None
    z, parts = RationalFunction(rate.ring.gens[0]), []
    for atom, values in tail.parts.items():
        terms = tail.extended(values, start, max(len(polys), order + 1))
        scales = (domain.convert(factorial(start + k)) for k in range(len(terms)))
        terms = [term / scale**weight for term, scale in zip(terms, scales)]
        exprs = first_value_terms(polys, [*map(tail.field.to_expr, terms)], start)
        source = rate.ring.from_list([*map(tail.field.element, reversed(exprs))])
        rational: RationalFunction | None = RationalFunction(source)
        if source:
            rational = rational_solution(equation, RationalFunction(source))
        if rational is None:
            return None
        taken = _laurent(rational.numer, rational.denom, order)
        first = terms[order] if order >= 0 else domain.zero
        parts.append(
            (atom, rational * z**start, first - taken.coefficient(order, domain.zero))
        )
    if any(count > 1 and place.degree() > 1 for place, count in factor(rate.denom)):
        return None
    return GeneratingFunction(rate + z**-1 * start, order + start, parts)
