"""Write asymptotic series as expressions."""

from __future__ import annotations

from collections.abc import Sequence
from fractions import Fraction

from mpmath import mp
from sympy import (
    Add,
    CRootOf,
    E,
    Expr,
    Float,
    I,
    Mul,
    Rational,
    S,
    exp,
    factorial,
    gamma,
    log,
)

from ..algebra.comparisons import compare_real_parts, imaginary_sign
from ..algebra.embeddings import FLOAT_DIGITS, Value, from_number, to_number
from ..algebra.terms import power
from .conjugates import oscillating, real_and_imaginary
from .dominance import Series, Term
from .formal import FormalSolution
from .parameters import by_parameters

# The digits of every float in an answer.
DIGITS = 15


def as_formula(expansion: Sequence[Series], n: Expr) -> Expr:
    return rounded(Add(*(series_formula(series, n) for series in expansion)))


def rounded(expr: Expr) -> Expr:
    """Round the floats, each together with the exact numbers beside it."""
    if not expr.has(Float):
        return expr
    if expr.is_number:
        return expr.evalf(DIGITS)
    if expr.is_Mul or expr.is_Add:
        numbers = expr.func(*(a for a in expr.args if a.is_number))
        others = [rounded(a) for a in expr.args if not a.is_number]
        # Last, and at once: a product of two factors would be multiplied out.
        return expr.func(*others, rounded(numbers))
    return expr.func(*map(rounded, expr.args))


def series_formula(series: Series, n: Expr) -> Expr:
    leader, top = series.leader, series.terms[0].depth
    constant, coefficients = series.constant, [t.coefficient for t in series.terms]
    if constant.has(Float):
        # Beside a float, long sums of powers of a root are of no use.
        coefficients = [_in_floats(c) if c.has(CRootOf) else c for c in coefficients]
    monomials = [_monomial(term, n, top) for term in series.terms]
    if series.turn:
        size = envelope(leader, n) * n ** -Rational(top)
        return oscillating(
            constant, [*zip(coefficients, monomials)], phase(leader, n), size
        )
    if series.turn == 0:
        constant, *coefficients = map(_without_noise, (constant, *coefficients))
        if constant.is_number and constant.has(I) and not constant.has(gamma):
            is_real = all(c.is_real for c in coefficients)
            constant = real_and_imaginary(constant)[0] if is_real else constant
    terms = [c * monomial for c, monomial in zip(coefficients, monomials)]
    scale, exponent = _exponential(leader, n), leader.exponent.expr - Rational(top)
    if scale == 1 and (
        constant == 1 or (exponent.is_Integer and not constant.has(Float))
    ):
        return Add(*(constant * n**exponent * term for term in terms))
    return Mul(constant, scale, n**exponent, Add(*terms))


def _in_floats(number: Expr) -> Expr:
    with mp.workdps(FLOAT_DIGITS):
        return from_number(to_number(number)) if number.is_number else number


def _without_noise(real: Expr) -> Expr:
    """Drop the imaginary part that rounding gave to a real constant."""
    if not real.has(Float) or not real.has(I):
        return real
    parts = by_parameters(real).items()
    return Add(*(atom * _in_floats(c).as_real_imag()[0] for atom, c in parts))


def _monomial(term: Term, n: Expr, top: Fraction) -> Expr:
    return n ** Rational(top - term.depth) * log(n) ** term.log_power


def _factorial_part(solution: FormalSolution, n: Expr) -> Expr:
    slope = Rational(solution.part.slope)
    return (
        (n / E) ** (slope * n) if solution.part.is_stirling else factorial(n) ** slope
    )


def _exponential(solution: FormalSolution, n: Expr) -> Expr:
    stretched = (c.expr * n ** Rational(p) for p, c in solution.stretched.items())
    return Mul(
        _factorial_part(solution, n), power(solution.base.expr, n), exp(Add(*stretched))
    )


def _parts(value: Value) -> tuple[Expr, Expr]:
    if value.is_numeric and not imaginary_sign(value) and not value.expr.has(I):
        return value.expr, S.Zero
    real, imaginary = value.expr.as_real_imag()
    if value.expr.has(Float):
        # Rounding errors are not digits.
        real = real if compare_real_parts(value, None) else S.Zero
        imaginary = imaginary if imaginary_sign(value) else S.Zero
    return real, imaginary


def envelope(solution: FormalSolution, n: Expr) -> Expr:
    """Return the modulus of the exponential part and of the power of ``n``."""
    stretched = (_parts(c)[0] * n ** Rational(p) for p, c in solution.stretched.items())
    base = solution.base
    modulus = base.polar.modulus if base.is_numeric else abs(base.expr)
    return Mul(
        _factorial_part(solution, n),
        power(modulus, n),
        exp(Add(*stretched)),
        n ** _parts(solution.exponent)[0],
    )


def phase(solution: FormalSolution, n: Expr) -> Expr:
    stretched = (_parts(c)[1] * n ** Rational(p) for p, c in solution.stretched.items())
    turning = _parts(solution.exponent)[1] * log(n)
    return Add(solution.base.polar.angle * n, *stretched, turning)
