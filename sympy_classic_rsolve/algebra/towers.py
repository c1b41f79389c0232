"""Roots of polynomials over a ``RootField``, each in one simple extension again."""

from __future__ import annotations

from collections.abc import Callable, Iterator
from functools import partial
from typing import NamedTuple

from sympy.polys.rings import PolyElement

from .extensions import RootField
from .factoring import factor, value_at
from .fields import Element
from .matrices import nullspace


def lifted(field: RootField, element: Element) -> Element:
    """Read an element of the ground field as one of ``field``."""
    if field.is_trivial:
        return element
    return field.lift(field.minimal.ring.ground_new(element)).LC


def minimal_polynomial_of(field: RootField, element: Element) -> PolyElement:
    ring, power, columns = field.minimal.ring, field.domain.one, []
    for _ in range(field.minimal.degree() + 1):
        columns.append(dict(field.as_polynomial(power)))
        power *= element
    return ring.from_list(nullspace(columns, ring.domain.one)[0][::-1])


class Root(NamedTuple):
    """A root of a polynomial over a field, in a field that holds both."""

    field: RootField
    # Takes an element of the old field to the new one.
    include: Callable[[Element], Element]
    root: Element
    multiplicity: int


def adjoined_roots(field: RootField, poly: PolyElement) -> Iterator[Root]:
    """Yield one root of each irreducible factor of a polynomial over ``field``."""
    if poly.degree() == 1:
        yield Root(
            field, lambda x: x, -poly.get((0,), poly.ring.domain.zero) / poly.LC, 1
        )
    elif field.is_trivial:
        for minimal, count in factor(poly):
            larger = RootField(minimal)
            yield Root(larger, partial(lifted, larger), larger.root, count)
    elif poly.degree() > 1:
        yield from _by_primitive_element(
            field, poly.mul_ground(field.domain.one / poly.LC)
        )


def _by_primitive_element(field: RootField, poly: PolyElement) -> Iterator[Root]:
    """Find a ``u = x + weight*root`` that generates ``field[x]/(poly)`` (Trager)."""
    ring, size = field.minimal.ring, field.minimal.degree() * poly.degree()

    def coordinates(element: PolyElement) -> dict[tuple[int, int], Element]:
        return {
            (i, j): c
            for (i,), part in element.items()
            for (j,), c in field.as_polynomial(part).items()
        }

    old = poly.ring.dtype({(0,): field.root})
    for weight in range(size * size):
        powers = [poly.ring.one]
        for _ in range(size):
            powers.append(powers[-1] * (poly.ring.gens[0] + old * weight) % poly)
        found = nullspace([*map(coordinates, [*powers, old])], ring.domain.one)
        if found[0][size]:
            break
    whole, in_powers = (ring.from_list(row[: size + 1][::-1]) for row in found)
    for minimal, count in factor(whole):
        larger = RootField(minimal)
        image = -value_at(larger.lift(in_powers), larger.root)

        def include(x: Element, to: RootField = larger, at: Element = image) -> Element:
            return value_at(to.lift(field.as_polynomial(x)), at)

        yield Root(larger, include, larger.root - image * weight, count)
