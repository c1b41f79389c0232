"""
Solve the differential equation of a generating function, factor by factor.

The series that is sought starts past every exponent of the equation at 0, so
each integral runs from 0 and no constant of integration is left.
"""

from __future__ import annotations

from collections.abc import Callable

from sympy import Dummy, Expr, Integral, S, exp

from ...algebra.differential import hyperexponential_rates
from ...algebra.fields import element_to_expr
from ...algebra.operators import DERIVATION, Operator
from ...algebra.rational_functions import RationalFunction
from ...algebra.tidying import factored
from .hyperexponential import Hyperexponential
from .special_equations import special_solution

# A function of z, as a way to write it at any point.
Function = Callable[[Expr], Expr]
Inverse = Callable[[Function], Function]

# Each order adds an integral, and more than four cannot be read.
_MAX_ORDER = 4


def inverse_of(operator: Operator) -> Inverse | None:
    """Return the map from a right side to the solution in integrals, if any."""
    lead = operator.coefficients[-1]
    if operator.order == 0:
        return lambda rhs: lambda at: rhs(at) / at_point(lead, at)
    if operator.order == 1:
        return _first_order(-operator.coefficients[0] / lead, lead)
    if operator.order > _MAX_ORDER:
        return None
    for rate in hyperexponential_rates(operator):
        return _in_turn(
            inverse_of(operator // Operator.first_order(rate, DERIVATION)),
            _first_order(rate, rate**0),
        )
    if operator.order == 2:
        solution = special_solution(operator)
        return None if solution is None else _second_order(operator, solution)
    adjoint = operator.adjoint()
    for rate in hyperexponential_rates(adjoint):
        # The adjoint of Q*(D - rate) is -(D + rate) times that of Q.
        inner = inverse_of(
            (adjoint // Operator.first_order(rate, DERIVATION)).adjoint()
        )
        return _in_turn(_first_order(-rate, -(rate**0)), inner)
    return None


def _in_turn(first: Inverse | None, second: Inverse | None) -> Inverse | None:
    if first is None or second is None:
        return None
    return lambda rhs: second(first(rhs))


def at_point(function: RationalFunction, at: Expr) -> Expr:
    return factored(function).xreplace({function.ring.symbols[0]: at})


def _integral(body: Function, at: Expr) -> Expr:
    t = Dummy("t")
    constant, integrand = body(t).as_independent(t, as_Add=False)
    return constant * Integral(integrand, (t, 0, at))


def with_reciprocal(
    h: Hyperexponential, lead: RationalFunction
) -> tuple[Expr, Hyperexponential]:
    """Return ``1/(lead*h)`` as a constant times a normalised function."""
    size = lead.denom[min(lead.denom)] / lead.numer[min(lead.numer)]
    reciprocal = Hyperexponential.from_rate(-lead.derivative() / lead)
    return element_to_expr(size, lead.ring.domain), reciprocal / h


def _first_order(rate: RationalFunction, lead: RationalFunction) -> Inverse:
    """Invert ``lead*(D - rate)``."""
    h = Hyperexponential.from_rate(rate)
    (depth,) = min(h.argument.denom)
    if depth:
        return _borel(h, lead, depth)
    size, weight = with_reciprocal(h, lead)
    return lambda rhs: (
        lambda at: (
            size * h.as_expr(at) * _integral(lambda t: weight.as_expr(t) * rhs(t), at)
        )
    )


def _borel(h: Hyperexponential, lead: RationalFunction, depth: int) -> Inverse:
    """
    Integrate from an essential singularity, where the series diverges.

    With ``h = exp(c/z**depth + ...)``, the variable ``s = c/t**depth - c/z**depth``
    gives a Laplace integral whose Taylor coefficients are the series'.
    """
    ring = lead.ring
    c = h.argument.numer.coeff(1) / h.argument.denom[depth,]
    main = RationalFunction(ring.ground_new(c), ring.gens[0] ** depth)
    tame = Hyperexponential(h.order, h.powers, h.argument * 0, h.rest)
    lesser, c = h.argument - main, element_to_expr(c, ring.domain)

    def solve(rhs: Function, at: Expr) -> Expr:
        s = Dummy("s")
        stretch = (1 + s * at**depth / c) ** (S.NegativeOne / depth)
        t = at * stretch
        factors = stretch**-tame.exponent * tame.unit(at) / tame.unit(t)
        factors *= exp(at_point(lesser, at) - at_point(lesser, t))
        body = (
            factors
            * rhs(t)
            * at_point(RationalFunction(ring.gens[0] ** (depth + 1)) / lead, t)
        )
        return Integral(exp(-s) * body, (s, 0, S.Infinity)) / (c * depth)

    return lambda rhs: lambda at: solve(rhs, at)


def _second_order(operator: Operator, solution: Function) -> Inverse | None:
    """Lower the order by one known solution."""
    _, middle, lead = operator.coefficients
    wronskian = Hyperexponential.from_rate(-middle / lead)
    if min(wronskian.argument.denom) != (0,):
        return None
    size, weight = with_reciprocal(wronskian, lead)

    def solve(rhs: Function, at: Expr) -> Expr:
        def slope(t: Expr) -> Expr:
            inner = _integral(lambda u: solution(u) * weight.as_expr(u) * rhs(u), t)
            return wronskian.as_expr(t) / solution(t) ** 2 * inner

        return size * solution(at) * _integral(slope, at)

    return lambda rhs: lambda at: solve(rhs, at)
