"""Floats are read as decimals or small fractions."""

from __future__ import annotations

from collections.abc import Iterable
from fractions import Fraction
from math import ulp

from sympy import Basic, Expr, Float, Rational
from sympy.core.evalf import prec_to_dps

from ..algebra.names import nodes_of

# With larger denominators, some fraction is that near by chance.
_MAX_DENOMINATOR = 5000
# The error that a few operations on floats leave, in units of the last place.
_ULPS = 4


def float_digits(exprs: Iterable[Basic]) -> int | None:
    """Return the precision of the floats in the expressions, if there are any."""
    found = [f._prec for f in nodes_of(*exprs) if isinstance(f, Float)]
    return max(15, int(prec_to_dps(max(found)))) if found else None


def to_exact(expr: Expr) -> Expr:
    return expr.xreplace({f: _exact(f) for f in expr.atoms(Float)})


def _exact(number: Float) -> Rational:
    if number._prec != 53 or Float(float(number)) != number:
        return Rational(str(number))
    value = float(number)
    if float(f"{value:.15g}") != value:
        # Such as 0.1 + 0.2 or 1/3.0, whose last bit would turn a resonance into two
        # huge terms that cancel.
        near = Fraction(value).limit_denominator(_MAX_DENOMINATOR)
        if abs(near - Fraction(value)) <= _ULPS * ulp(value) < _MAX_DENOMINATOR**-3:
            return Rational(near)
    return Rational(repr(value))
