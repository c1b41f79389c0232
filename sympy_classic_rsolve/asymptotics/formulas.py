"""Write asymptotic series as expressions."""

from __future__ import annotations

from collections.abc import Sequence
from fractions import Fraction

from mpmath import mp
from sympy import (
    Add,
    CRootOf,
    Dummy,
    E,
    Expr,
    Float,
    I,
    Mul,
    Rational,
    S,
    Symbol,
    cos,
    exp,
    factorial,
    log,
    pi,
    sin,
)

from ..algebra.comparisons import compare_real_parts, imaginary_sign
from ..algebra.embeddings import FLOAT_DIGITS, Value, from_number, polar_form, to_number
from ..algebra.terms import power
from .dominance import Series, Term
from .formal import FormalSolution

# The digits of every float in an answer.
DIGITS = 15
# A phase below this changes none of those digits of its term.
_NEGLIGIBLE_PHASE = 1e-18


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
        amplitude, shift = _amplitude_and_phase(constant)
        angle, inner = phase(leader, n) + shift, S.One
        if amplitude is constant:
            amplitude, inner = S.One, constant
        amplitude, inner = (
            (2 * amplitude, inner) if inner == 1 else (amplitude, 2 * inner)
        )
        waves = (_wave(inner * c, angle) * m for c, m in zip(coefficients, monomials))
        return Mul(amplitude, envelope(leader, n), n ** -Rational(top), Add(*waves))
    if series.turn == 0:
        constant, *coefficients = map(_without_noise, (constant, *coefficients))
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


def _amplitude_and_phase(constant: Expr) -> tuple[Expr, Expr]:
    """Return the polar form of a float or of a product of radicals; else a phase 0."""
    if constant.has(Float):
        parts = by_parameters(constant)
        if len(parts) > 1:
            return constant, S.Zero
        ((atom, number),) = parts.items()
        with mp.workdps(FLOAT_DIGITS):
            modulus, angle = mp.polar(to_number(number))
            quarters = int(mp.nint(2 * angle / mp.pi))
            is_plain = abs(angle - quarters * mp.pi / 2) < _NEGLIGIBLE_PHASE
        shift = quarters * pi / 2 if is_plain else from_number(angle)
        return atom * from_number(modulus), shift
    factors = Mul.make_args(constant)
    turning = [f for f in factors if f.has(I) or (f.is_Pow and f.is_real is False)]
    radicals = [f for f in turning if f.is_Pow and not f.exp.is_Integer]
    if not radicals or not all(f.is_number for f in turning):
        return constant, S.Zero
    amplitude, shift = Mul(*(f for f in factors if f not in turning)), S.Zero
    for base, exponent in (f.as_base_exp() for f in turning):
        (modulus, angle), (a, b) = polar_form(base), exponent.as_real_imag()
        amplitude *= modulus**a * exp(-b * angle)
        shift += a * angle + b * log(modulus)
    with mp.workdps(FLOAT_DIGITS):
        turns = int(mp.nint(to_number(shift) / (2 * mp.pi)))
    return amplitude, shift - 2 * pi * turns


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


def _wave(coefficient: Expr, angle: Expr) -> Expr:
    """Return the real part of ``coefficient*exp(I*angle)``, as if symbols were real."""
    if coefficient.has(Float):
        parts = by_parameters(coefficient).items()
        return Add(*(atom * _floating_wave(number, angle) for atom, number in parts))
    real = {s: Dummy(real=True) for s in coefficient.free_symbols if not s.is_real}
    back = {dummy: s for s, dummy in real.items()}
    numer, denom = coefficient.xreplace(real).together().as_numer_denom()
    if not denom.is_real:
        mirror = denom.conjugate()
        numer, denom = numer * mirror, (denom * mirror).expand().as_real_imag()[0]
    a, b = ((part / denom).xreplace(back) for part in numer.expand().as_real_imag())
    if denom.has(cos, sin):
        a, b = a.trigsimp(), b.trigsimp()
    return a * cos(angle) - b * sin(angle)


def _floating_wave(coefficient: Expr, angle: Expr) -> Expr:
    amplitude, shift = _amplitude_and_phase(_in_floats(coefficient))
    return amplitude * cos(angle + shift)


def by_parameters(expr: Expr, n: Symbol | None = None) -> dict[Expr, Expr]:
    """Write an expression as a sum of parameters' expressions times ones without."""
    symbols = expr.free_symbols - {n}
    if not symbols:
        return {S.One: expr}
    parts: dict[Expr, Expr] = {}
    for term in Add.make_args(expr.expand(power_base=False, log=False)):
        factors = Mul.make_args(term)
        atom = Mul(*(f for f in factors if f.free_symbols and n not in f.free_symbols))
        parts[atom] = parts.get(atom, S.Zero) + term / atom
    return parts
