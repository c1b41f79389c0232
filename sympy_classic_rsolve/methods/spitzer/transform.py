"""Between a recurrence and the differential equation of its generating function."""

from __future__ import annotations

from collections.abc import Sequence
from typing import Any

from sympy import Add, Expr, Symbol
from sympy.polys.rings import PolyElement

from ...algebra.factoring import value_at
from ...algebra.fields import element_to_expr
from ...algebra.operators import DERIVATION, Operator
from ...algebra.rational_functions import RationalFunction, polynomial_ring, shift
from ...algebra.tidying import factored
from ...problems.recurrence import Recurrence


def ordinary_transform(
    polys: Sequence[PolyElement], z: Symbol, origin: int = 0
) -> Operator:
    """
    Return the operator on ``sum(y(origin + m)*z**m)``.

    It puts the left side of the recurrence at the power of its last term.
    """
    order, ring = len(polys) - 1, polynomial_ring(z, polys[0].ring.domain)
    in_euler = [ring.zero] * (max(poly.degree() for poly in polys) + 1)
    for i, poly in enumerate(polys):
        for (k,), c in shift(poly, origin - i).items():
            in_euler[k] += ring.dtype({(order - i,): c})
    return Operator.from_euler(in_euler)


def first_value_terms(
    polys: Sequence[PolyElement], initial: Sequence[Expr], origin: int = 0
) -> list[Expr]:
    """Return what the operator leaves of the first terms, by powers of ``z``."""
    order, domain = len(polys) - 1, polys[0].ring.domain
    return [
        Add(
            *(
                element_to_expr(
                    value_at(polys[order - power + j], origin + power - order), domain
                )
                * initial[j]
                for j in range(power + 1)
            )
        )
        for power in range(order)
    ]


def inverse_transform(
    polys: Sequence[PolyElement], n: Symbol, function: Any
) -> tuple[Recurrence, int]:
    """
    Return the recurrence of the Taylor coefficients for ``sum(polys[j]*D**j)``.

    At ``n`` it is the coefficient of ``z**(n - low)``; ``low`` is returned too.
    """
    ring = polynomial_ring(n, polys[0].ring.domain)
    by_shift: dict[int, PolyElement] = {}
    falling = ring.one
    for j, poly in enumerate(polys):
        for (power,), c in poly.items():
            by_shift[j - power] = by_shift.get(
                j - power, ring.zero
            ) + falling.mul_ground(c)
        falling *= ring.gens[0] - j
    low = min(by_shift)
    coefficients = (
        factored(RationalFunction(shift(by_shift.get(s, ring.zero), s - low)))
        for s in range(low, max(by_shift) + 1)
    )
    return Recurrence(n, tuple(coefficients), function), low


def exponential_transform(polys: Sequence[PolyElement], z: Symbol) -> Operator:
    """Return the operator on ``sum(y(n)*z**n/n!)``, where a shift is ``D``."""
    ring = polynomial_ring(z, polys[0].ring.domain)
    total: dict[int, RationalFunction] = {}
    for i, poly in enumerate(polys):
        if poly:
            euler = Operator.from_euler(
                [ring.ground_new(c) for c in poly.to_dense()[::-1]]
            )
            for j, coefficient in enumerate(euler.coefficients, i):
                total[j] = total[j] + coefficient if j in total else coefficient
    return Operator(
        (total.get(j, RationalFunction(ring.zero)) for j in range(max(total) + 1)),
        DERIVATION,
    )
