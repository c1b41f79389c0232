"""Sums of proper rational functions, in harmonic numbers and ``polygamma``."""

from __future__ import annotations

from sympy import Expr, S, expand, factorial, harmonic, polygamma, sqrt
from sympy.polys.rings import PolyElement

from ..algebra.extensions import partial_fractions, principal_part
from ..algebra.factoring import shift_classes
from ..algebra.fields import element_to_expr
from ..algebra.rational_functions import RationalFunction
from ..algebra.tidying import factored

# Each unit of distance between merged poles adds a fraction to the sum.
_MAX_MERGED_DISTANCE = 12


def sum_of_fraction(fraction: RationalFunction) -> tuple[list[Expr], Expr]:
    """Return antidifferences, and the part whose poles have no simple form."""
    rational, fraction = merge_shifted_poles(fraction)
    closed, rest = [factored(rational)] if rational else [], fraction * 0
    for numer, pole, multiplicity in partial_fractions(fraction)[1]:
        if pole.degree() > 2:
            rest += RationalFunction(numer, pole**multiplicity)
            continue
        parts = principal_part(numer, pole**multiplicity, pole, multiplicity)
        n = pole.ring.symbols[0]
        for root, slope in _roots(pole):
            for order, part in enumerate(parts):
                weight = part.as_expr().xreplace({n: root}) / slope
                weight = weight.factor() if pole.degree() == 1 else expand(weight)
                closed.append(weight * _sum_of_power(n - root, order + 1))
    return closed, factored(rest)


def merge_shifted_poles(
    fraction: RationalFunction, goal: PolyElement | None = None
) -> tuple[RationalFunction, RationalFunction]:
    """Split off a difference, so that near poles move to the lowest or ``goal``."""
    poles = {p: RationalFunction(a, p**m) for a, p, m in partial_fractions(fraction)[1]}
    summed, remainder = fraction * 0, fraction
    for members in shift_classes([*([goal] if goal else []), *poles]).values():
        target = members[goal] if goal in members else min(members.values())
        for pole, place in members.items():
            if 0 < abs(gap := target - place) <= _MAX_MERGED_DISTANCE:
                part = poles[pole]
                remainder += part.shift(gap) - part
                for i in range(min(gap, 0), max(gap, 0)):
                    summed += part.shift(i) if gap < 0 else -part.shift(i)
    return summed, remainder


def _roots(pole: PolyElement) -> list[tuple[Expr, Expr]]:
    """Return each root with the derivative of the polynomial there."""
    coefficients = [element_to_expr(c, pole.ring.domain) for c in pole.to_dense()]
    if pole.degree() == 1:
        return [(-coefficients[1], S.One)]
    _, b, c = coefficients
    radical = sqrt((b**2 - 4 * c).factor())
    return [((slope - b) / 2, slope) for slope in (radical, -radical)]


def _sum_of_power(base: Expr, order: int) -> Expr:
    """Return an antidifference of ``base**-order``, where ``base`` is ``n + a``."""
    if base.as_coeff_Add()[0].is_Integer and base.as_coeff_Add()[1].is_Symbol:
        return harmonic(base - 1, order)
    return (-1) ** (order - 1) * polygamma(order - 1, base) / factorial(order - 1)
