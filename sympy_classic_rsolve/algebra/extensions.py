"""Arithmetic with one root of a polynomial, and partial fractions by roots."""

from __future__ import annotations

from typing import Any

from sympy import Dummy, Poly
from sympy.polys.agca.extensions import ExtensionElement, FiniteExtension
from sympy.polys.polyclasses import DMP
from sympy.polys.rings import PolyElement

from .factoring import factor, value_at
from .rational_functions import RationalFunction, polynomial_ring, shift

_ROOT = Dummy("root")


class RootField:
    """The field that a root of a monic irreducible polynomial generates."""

    def __init__(self, minimal: PolyElement):
        self.minimal = minimal
        self._ground = minimal.ring.domain
        self.is_trivial = minimal.degree() == 1
        if self.is_trivial:
            self.domain, self.root = self._ground, -minimal.coeff(1)
        else:
            modulus = Poly.new(DMP(minimal.to_dense(), self._ground), _ROOT)
            self.domain = FiniteExtension(modulus)
            self.root = self.domain.generator

    def lift(self, poly: PolyElement) -> PolyElement:
        """Read a polynomial over the ground field as one over this field."""
        if self.is_trivial:
            return poly
        ring = polynomial_ring(poly.ring.symbols[0], self.domain)
        return ring.dtype(
            {
                power: ExtensionElement(DMP([value], self._ground), self.domain)
                for power, value in poly.items()
            }
        )

    def as_polynomial(self, element: Any) -> PolyElement:
        """Write an element as a polynomial in the root."""
        if self.is_trivial:
            return self.minimal.ring.ground_new(element)
        return self.minimal.ring.from_list(element.rep.to_list())

    def components(self, poly: PolyElement) -> list[PolyElement]:
        """Split a polynomial over this field by the powers of the root."""
        ring = polynomial_ring(poly.ring.symbols[0], self._ground)
        parts: list[dict[Any, Any]] = [{} for _ in range(self.minimal.degree())]
        for power, value in poly.items():
            for (place,), part in self.as_polynomial(value).items():
                parts[place][power] = part
        return [ring.from_dict(part) for part in parts]


def series_quotient(numer: PolyElement, denom: PolyElement, count: int) -> list[Any]:
    """Return the first Taylor coefficients of a quotient that is regular at 0."""
    domain = numer.ring.domain
    inverse = domain.one / denom[(0,)]
    series: list[Any] = []
    for k in range(count):
        total = numer.get((k,), domain.zero)
        for (i,), value in denom.items():
            if 0 < i <= k:
                total -= value * series[k - i]
        series.append(total * inverse)
    return series


def principal_part(
    numer: PolyElement, denom: PolyElement, pole: PolyElement, multiplicity: int
) -> list[PolyElement]:
    """
    Expand ``numer/denom`` at a root ``x`` of ``pole``.

    Entry ``j`` is the coefficient of ``1/(t - x)**(j + 1)`` times ``pole'(x)``,
    as a polynomial in ``x``. Keeping that factor spares a costly inverse.
    """
    if multiplicity == 1:
        if numer.degree() < pole.degree() == denom.degree():
            return [numer.quo_ground(denom.LC / pole.LC)]
        if pole.degree() == 1:
            root = -pole.coeff(1)
            residue = value_at(numer, root) / value_at(denom.diff(0), root)
            return [pole.ring.ground_new(residue)]
        cofactor = denom.quo(pole) % pole
        if cofactor.is_ground:
            return [(numer % pole).quo_ground(cofactor.LC)]
        return [numer * cofactor.half_gcdex(pole)[0] % pole]
    field = RootField(pole)
    top, bottom, local = (
        shift(field.lift(poly), field.root) for poly in (numer, denom, pole)
    )
    bottom = bottom.ring.dtype({(k - multiplicity,): c for (k,), c in bottom.items()})
    series = series_quotient(top, bottom, multiplicity)
    return [field.as_polynomial(c * local[(1,)]) for c in reversed(series)]


def partial_fractions(
    function: RationalFunction,
) -> tuple[PolyElement, list[tuple[PolyElement, PolyElement, int]]]:
    """Return the polynomial part, and ``(p, q, m)`` for each ``p/q**m``."""
    whole, remainder = divmod(function.numer, function.denom)
    parts = []
    for pole, multiplicity in factor(function.denom):
        block = pole**multiplicity
        inverse = (function.denom.quo(block) % block).half_gcdex(block)[0]
        parts.append((remainder * inverse % block, pole, multiplicity))
    return whole, parts
