"""
One solution of an irreducible differential equation of order two.

Bessel's, Kummer's and Gauss' equations are recognised after a change of
variable that fixes 0: a Moebius map, a power, and another Moebius map. An
equation with a dihedral group, as algebraic functions of degree three have,
is recognised by a hyperexponential product of two solutions.
"""

from __future__ import annotations

from collections.abc import Callable, Iterator
from math import gcd
from typing import Any

from sympy import Dummy, Expr, Integral, S, cosh, exp, hyper, sqrt

from ...algebra.differential import hyperexponential_rates
from ...algebra.factoring import factor, value_at
from ...algebra.fields import element_to_expr
from ...algebra.operators import DERIVATION, Operator
from ...algebra.radicals import square_root
from ...algebra.rational_functions import RationalFunction
from ...algebra.tidying import expanded
from .hyperexponential import Hyperexponential

Function = Callable[[Expr], Expr]

# Counted with multiplicity: the changes of variable here give no more.
_MAX_POLES = 8


def special_solution(operator: Operator) -> Function | None:
    """Return a solution that is a power of ``z`` times a power series."""
    low, middle, lead = operator.coefficients
    a, b = middle / lead, low / lead
    return _hypergeometric(a, b) or _dihedral(a, b)


def _split_at_zero(function: RationalFunction) -> tuple[int, Expr, Function]:
    """Write a function as ``size * z**order * unit``, with ``unit(0) == 1``."""
    ring = function.ring
    (top,), (bottom,) = min(function.numer), min(function.denom)
    numer, denom = (
        expanded(poly.quo_term(((power,), poly[power,])))
        for poly, power in ((function.numer, top), (function.denom, bottom))
    )
    size = element_to_expr(function.numer[top,] / function.denom[bottom,], ring.domain)
    return (
        top - bottom,
        size,
        lambda at: (numer / denom).xreplace({ring.symbols[0]: at}),
    )


def _dihedral(a: RationalFunction, b: RationalFunction) -> Function | None:
    square = Operator(
        [
            a * b * 4 + b.derivative() * 2,
            a * a * 2 + a.derivative() + b * 4,
            a * 3,
            a**0,
        ],
        DERIVATION,
    )
    for rate in hyperexponential_rates(square):
        # The rates of the two solutions are rate/2 + g and rate/2 - g.
        g_squared = -(rate.derivative() * 2 + rate * rate + a * rate * 2 + b * 4) / 4
        if g_squared and _split_at_zero(g_squared)[0] >= -2:
            return _from_product(Hyperexponential.from_rate(rate / 2), g_squared)
    return None


def _from_product(root: Hyperexponential, g_squared: RationalFunction) -> Function:
    order, size, unit = _split_at_zero(g_squared)
    t, scale = Dummy("t"), square_root(size)
    radical = sqrt(unit(t))

    def solution(at: Expr) -> Expr:
        if order == -2:
            tail = Integral((radical - 1) / t, (t, 0, at)) if radical != 1 else S.Zero
            return root.as_expr(at) * at**scale * exp(scale * tail)
        angle = Integral(t ** (S(order) / 2) * radical, (t, 0, at))
        return root.as_expr(at) * cosh(scale * angle)

    return solution


def _substituted(function: RationalFunction, x: RationalFunction) -> RationalFunction:
    def image(poly: Any) -> RationalFunction:
        total = x * 0
        for coefficient in poly.to_dense():
            total = total * x + coefficient
        return total

    return image(function.numer) / image(function.denom)


def _moebius_forms(
    invariant: RationalFunction, x: RationalFunction
) -> Iterator[tuple[RationalFunction, RationalFunction]]:
    """Send a pole, or the centre of a pair of poles, to infinity."""
    yield invariant, x
    z = RationalFunction(invariant.ring.gens[0])
    poles = [p.quo_ground(p.coeff(1)) for p, _ in factor(invariant.denom) if p.coeff(1)]
    if len(poles) == 2:
        poles.append(poles[0] * poles[1])
    for pole in poles:
        if pole.degree() <= 2 and (1,) in pole:
            m = pole[1,] / pole.ring.domain.convert(pole.degree())
            inverse = -z * m + 1
            yield _substituted(invariant, z / inverse) / inverse**2, x / (x * m + 1)


def _deflated(
    invariant: RationalFunction, x: RationalFunction
) -> tuple[RationalFunction, RationalFunction]:
    """Take the highest power of the variable that the equation is a function of."""
    k = gcd(*(power for (power,) in (*invariant.numer, *invariant.denom)))
    if k <= 1:
        return invariant, x
    ring, quarter = invariant.ring, invariant**0 / 4
    numer, denom = (
        ring.dtype({(power // k,): c for (power,), c in poly.items()})
        for poly in (invariant.numer, invariant.denom)
    )
    return (RationalFunction(numer, denom) - quarter) / k**2 + quarter, x**k


def _hypergeometric(a: RationalFunction, b: RationalFunction) -> Function | None:
    # In normal form the equation is z**2*f'' + invariant*f = 0.
    z = RationalFunction(a.ring.gens[0])
    invariant = (b - a.derivative() / 2 - a * a / 4) * z**2
    if not invariant.denom.coeff(1) or invariant.denom.degree() > _MAX_POLES:
        return None
    for first in _moebius_forms(invariant, z):
        for model, x in _moebius_forms(*_deflated(*first)):
            if found := _model_solution(model):
                return _pulled_back(*found, x, a)
    return None


def _model_solution(invariant: RationalFunction) -> tuple[Expr, Function] | None:
    """Return the exponent at 0, and the series that follows its power."""
    ring = invariant.ring

    def number(element: Any) -> Expr:
        return element_to_expr(element, ring.domain)

    gap = square_root(
        1 - 4 * number(invariant.numer.coeff(1) / invariant.denom.coeff(1))
    )
    poles, c = factor(invariant.denom), 1 + gap
    if not poles and invariant.numer.degree() == 1:
        return c / 2, lambda x: hyper([], [c], -number(invariant.numer.LC) * x)
    if not poles and invariant.numer.degree() == 2:
        scale = square_root(-4 * number(invariant.numer.LC))
        top = c / 2 - number(invariant.numer.get((1,), ring.domain.zero)) / scale
        return c / 2, lambda x: exp(-scale * x / 2) * hyper([top], [c], scale * x)
    if len(poles) == 1 and poles[0][0].degree() == 1:
        point = -poles[0][0].coeff(1)
        cleared = invariant * poles[0][0] ** 2
        if cleared.denom.is_ground and cleared.numer.degree() <= 2:
            near = square_root(
                1 - 4 * number(value_at(cleared.numer, point) / point**2)
            )
            far = square_root(1 - 4 * number(cleared.numer.get((2,), ring.domain.zero)))
            tops, pole = [(c + near + far) / 2, (c + near - far) / 2], number(point)
            return (
                c / 2,
                lambda x: (
                    (1 - x / pole) ** ((1 + near) / 2) * hyper(tops, [c], x / pole)
                ),
            )
    return None


def _pulled_back(
    exponent: Expr, series: Function, x: RationalFunction, a: RationalFunction
) -> Function:
    factor_ = Hyperexponential.from_rate(
        -(a + x.derivative().derivative() / x.derivative()) / 2
    )
    order, _, unit = _split_at_zero(x)

    def solution(at: Expr) -> Expr:
        power = at ** (order * exponent) * unit(at) ** exponent
        return factor_.as_expr(at) * power * series(at**order * unit(at))

    return solution
