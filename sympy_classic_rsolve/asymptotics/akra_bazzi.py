"""
The growth of ``T(n) = sum(a*T(b*n + h(n))) + cost(n)``, after Akra and Bazzi.

With ``p`` such that ``sum(a*b**p) == 1``, it is ``n**p`` times one plus the
integral of ``cost(u)/u**(p + 1)`` up to ``n``. The master theorem is the case of
one ``b``. Arguments such as ``sqrt(n)`` take the same form in ``log(n)``.
"""

from __future__ import annotations

from collections.abc import Mapping
from fractions import Fraction
from typing import NamedTuple

import mpmath
from sympy import Add, Dummy, Expr, Float, Rational, S, Symbol, expand_log, log

from ..algebra.radicals import short_roots
from ..algebra.signs import Undecided, is_exactly_zero, sign_of
from .magnitudes import (
    Magnitude,
    compare,
    leading_term,
    partial_sums,
    power_of_n,
    rapid_trend,
    trend,
    without_rounding,
)

# The digits of an exponent that has no closed form, and those it is found with.
_DIGITS, _WORKING_DIGITS = 15, 50
# Exponents with larger denominators are left as floats.
_MAX_DENOMINATOR = 24


class Growth(NamedTuple):
    size: Magnitude
    # Whether the cost outgrows the solutions of the equation without it.
    is_from_cost: bool

    def check_cost(self, cost: Expr, n: Symbol) -> None:
        """Refuse a cost whose sign could make the solution smaller."""
        low, high = leading_term(cost, n).bounds()
        if self.is_from_cost:
            if low != high and sign_of(low * high) <= 0:
                raise NotImplementedError(
                    f"the theorem needs a cost that keeps its size, but {cost} "
                    "oscillates down to zero"
                )
        elif sign_of(low) < 0:
            raise NotImplementedError(
                f"the theorem needs a cost that is not negative, unlike {cost}"
            )


class Call(NamedTuple):
    """``weight`` calls on problems of ``share`` times the size."""

    weight: Expr
    share: Expr


def fails(hypothesis: str) -> NotImplementedError:
    return NotImplementedError(f"the theorem of Akra and Bazzi needs {hypothesis}")


def dividing_growth(terms: Mapping[Expr, Expr], cost: Expr, n: Symbol) -> Growth:
    """Return the growth of ``T(n) = sum(c*T(argument)) + cost``, if it is positive."""
    arguments = {a: leading_term(without_rounding(a), n) for a in terms}
    weights = {a: _weight(c, n) for a, c in terms.items()}
    size = leading_term(cost, n) if cost != 0 else None
    if all(compare(s, power_of_n(S.One), n) == 0 for s in arguments.values()):
        for argument, lead in arguments.items():
            _check_perturbation(argument, lead.coefficient, n)
            if trend(weights[argument], n):
                raise fails(f"constant coefficients, not {terms[argument]}")
        calls = [Call(weights[a].coefficient, arguments[a].coefficient) for a in terms]
        return _akra_bazzi(calls, size, n)
    for lead in arguments.values():
        if not _is_power(lead) or sign_of(lead.power(0) - 1) >= 0:
            raise fails(
                f"arguments that are all like b*n or all like n**b, with 0 < b < 1, "
                f"unlike {', '.join(map(str, arguments))}"
            )
    return _by_logarithms([(weights[a], arguments[a]) for a in terms], size, n)


def _is_power(size: Magnitude) -> bool:
    return size.rapid == 1 and not any(size.powers[1:]) and size.power(0) != 0


def _weight(coefficient: Expr, n: Symbol) -> Magnitude:
    lead = leading_term(coefficient, n)
    low, high = lead.bounds()
    if low != high or sign_of(low, "the theorem of Akra and Bazzi") <= 0:
        raise fails(f"positive coefficients, not {coefficient}")
    rest = (coefficient / (low * lead.scale(n)) - 1).expand()
    if rest != 0 and not _is_summable(leading_term(rest, n), n):
        raise fails(f"constant coefficients, not {coefficient}")
    return lead


def _is_summable(error: Magnitude, n: Symbol) -> bool:
    """Tell whether relative errors of this size, at each level, add up to a bound."""
    return trend(partial_sums(error.times(power_of_n(-S.One)), n), n) == 0


def _check_perturbation(argument: Expr, share: Expr, n: Symbol) -> None:
    rest = (without_rounding(argument) / n - share).expand()
    if rest != 0 and not _is_summable(leading_term(rest, n), n):
        raise fails(f"arguments within n/log(n)**2 of b*n; {argument} is not")


def _akra_bazzi(calls: list[Call], cost: Magnitude | None, n: Symbol) -> Growth:
    for _, share in calls:
        if sign_of(share) <= 0 or sign_of(1 - share) <= 0:
            raise fails("arguments that shrink to b*n, with 0 < b < 1")
    if cost is not None:
        excess = rapid_trend(cost, n) or -_surplus(calls, cost.power(0))
        if excess > 0:
            return Growth(cost, True)
        if excess == 0:
            scale = power_of_n(cost.power(0))
            levels = partial_sums(Magnitude(powers=(-S.One, *cost.powers[1:])), n)
            return Growth(scale.times(levels), trend(levels, n) > 0)
    return Growth(power_of_n(critical_exponent(calls)), False)


def _surplus(calls: list[Call], exponent: Expr) -> int:
    """Return 1 if the calls cost more than their caller, at a cost of this degree."""
    if not exponent.is_number and len({share for _, share in calls}) == 1:
        # SymPy sees the sign of a difference of exponents, but not of powers.
        return sign_of(critical_exponent(calls) - exponent)
    return sign_of(Add(*(a * b**exponent for a, b in calls)) - 1)


def critical_exponent(calls: list[Call]) -> Expr:
    """Return the ``p`` with ``sum(a*b**p) == 1``; a float, if it has no formula."""
    unit = calls[0].share
    steps = [_log_ratio(b, unit) for _, b in calls]
    if all(step == 1 for step in steps):
        return _log_ratio(Add(*(a for a, _ in calls)), 1 / unit)
    if not all(a.is_number and b.is_number for a, b in calls):
        for whole in range(3):
            if is_exactly_zero(Add(*(a * b**whole for a, b in calls)) - 1):
                return S(whole)
        total = Add(*(a * b ** Symbol("p") for a, b in calls))
        raise Undecided(f"the exponent is the p with {total} = 1: give numbers")
    value = _by_bisection(calls)
    near = Rational(Fraction(float(value)).limit_denominator(_MAX_DENOMINATOR))
    if abs(near - value) < 10.0**-_DIGITS and not _surplus(calls, near):
        return near
    if all(step.is_Rational and step.p * step.q <= _MAX_DENOMINATOR for step in steps):
        # The shares are powers of one number, so its p-th power is algebraic.
        x, scale = Dummy("x"), S.One
        for step in steps:
            scale *= (step * scale).q
        degrees = [step * scale for step in steps]
        poly = 1 - Add(*(a / x**d for (a, _), d in zip(calls, degrees)))
        for root, _ in short_roots(poly, x):
            if root.is_positive:
                return _log_ratio(root, unit ** (-1 / scale))
    return Float(value, _DIGITS)


def _log_ratio(number: Expr, base: Expr) -> Expr:
    """Return the logarithm to a base, as a fraction where it is one."""
    if number == base:
        return S.One
    ratio = log(number) / log(base)
    split = expand_log(ratio, factor=True).cancel()
    if ratio.is_number and number.is_Rational and base.is_Rational:
        near = Rational(Fraction(float(ratio)).limit_denominator(_MAX_DENOMINATOR))
        if abs(near - ratio) < 10.0**-_DIGITS and number**near.q == base**near.p:
            return near
    return split if split.is_Rational else ratio


def _by_bisection(calls: list[Call]) -> Float:
    context = mpmath.mp.clone()
    context.dps = _WORKING_DIGITS
    pairs = [[context.mpf(x.evalf(_WORKING_DIGITS)) for x in call] for call in calls]

    def surplus(p: mpmath.mpf) -> mpmath.mpf:
        return sum(a * b**p for a, b in pairs) - 1

    low, high = -context.one, context.one
    while surplus(low) < 0 or surplus(high) > 0:
        low, high = 2 * low, 2 * high
    for _ in range(context.prec):
        middle = (low + high) / 2
        low, high = (middle, high) if surplus(middle) > 0 else (low, middle)
    return Float(low, _WORKING_DIGITS)


def _by_logarithms(
    calls: list[tuple[Magnitude, Magnitude]], cost: Magnitude | None, n: Symbol
) -> Growth:
    """Divide by the power of ``n`` that makes the weights constant; count in logs."""
    degrees = {(w.power(0) / (1 - a.power(0))).cancel() for w, a in calls}
    if len(degrees) > 1 or any(w.rapid != 1 or any(w.powers[1:]) for w, _ in calls):
        raise fails("coefficients that are constant once T(n) is divided by a power")
    degree = degrees.pop()
    scaled = [Call(w.coefficient * a.coefficient**degree, a.power(0)) for w, a in calls]
    if cost is not None:
        excess = rapid_trend(cost, n) or sign_of(cost.power(0) - degree)
        if excess > 0:
            return Growth(cost, True)
        cost = Magnitude(powers=cost.powers[1:]) if excess == 0 else None
    size, is_from_cost = _akra_bazzi(scaled, cost, n)
    return Growth(Magnitude(powers=(degree, *size.powers)), is_from_cost)
