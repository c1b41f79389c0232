"""The convolution of two holonomic sequences, through their generating functions."""

from __future__ import annotations

from math import prod

from sympy import Add, Expr
from sympy.polys.rings import PolyElement

from ...algebra.closure import Holonomic, NoValue, unified
from ...algebra.operators import Operator
from ...algebra.rational_functions import shift
from ...algebra.relations import Relation

# The symmetric product of differential operators takes minutes past this order.
_MAX_ORDER = 12


def convolution(left: Holonomic, right: Holonomic) -> Holonomic:
    """Return the sum of ``left(k)*right(n - k)`` over ``k`` from 0 to ``n``."""
    relations = unified([_everywhere(left.lowered()), _everywhere(right.lowered())])
    first, second = map(_differential, relations)
    if first.order * second.order > _MAX_ORDER:
        raise NotImplementedError("its generating functions are too large")

    def term(n: int) -> Expr:
        if n < -1:
            raise NoValue
        return Add(*(left(k) * right(n - k) for k in range(n + 1)))

    return Holonomic(_of_coefficients(first.symmetric_product(second)), term)


def _everywhere(sequence: Holonomic) -> Relation:
    """Return a relation for all ``n``, with 0 for the terms at negative indices."""
    relation, values = sequence.in_field(0)
    order, ring = relation.order, relation.ring
    padded = [ring.domain.zero] * order + values
    failing = (
        ring.gens[0] - n
        for n in range(-order, relation.start)
        if not relation.holds_at(n, padded[n + order : n + 2 * order + 1])
    )
    factor = prod(failing, start=ring.one)
    return Relation(tuple(poly * factor for poly in relation.polys), ring.zero, 0)


def _differential(relation: Relation) -> Operator:
    """``p(n)*y(n + i)`` is a coefficient of ``p(z*D - i)`` applied to the function."""
    z, order = relation.ring.gens[0], relation.order
    rows = [relation.ring.zero] * (max(relation.degree, 0) + 1)
    for i, poly in enumerate(relation.polys):
        for (power,), c in shift(poly, -i).items():
            rows[power] += (z ** (order - i)).mul_ground(c)
    return Operator.from_euler(rows)


def _of_coefficients(operator: Operator) -> Relation:
    """``z**m*D**j`` takes the coefficient at ``n + j - m`` to that at ``n``."""
    ring = operator.polynomials[0].ring
    n, by_shift = ring.gens[0], dict[int, PolyElement]()
    for j, poly in enumerate(operator.polynomials):
        for (m,), c in poly.items():
            weight = prod((n + (j - m - i) for i in range(j)), start=ring.one)
            by_shift[j - m] = weight.mul_ground(c) + by_shift.get(j - m, ring.zero)
    low = min(by_shift)
    polys = (
        shift(by_shift.get(i, ring.zero), -low) for i in range(low, max(by_shift) + 1)
    )
    return Relation(tuple(polys), ring.zero, 0).trimmed().primitive()
