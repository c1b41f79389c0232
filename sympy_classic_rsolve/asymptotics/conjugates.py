"""Write a series and its complex conjugate together, with cosines and sines."""

from __future__ import annotations

from mpmath import mp
from sympy import (
    Abs,
    Add,
    Dummy,
    Expr,
    Float,
    I,
    Mul,
    S,
    arg,
    cos,
    exp,
    expand_mul,
    factor_terms,
    gamma,
    log,
    pi,
    sin,
)

from ..algebra.embeddings import FLOAT_DIGITS, from_number, polar_form, to_number
from .parameters import by_parameters

# A phase below this changes none of the digits shown of its term.
_NEGLIGIBLE_PHASE = 1e-18


def oscillating(
    constant: Expr, terms: list[tuple[Expr, Expr]], angle: Expr, size: Expr
) -> Expr:
    """Return twice the real part of ``constant*size*exp(I*angle)`` times a series."""

    def waves(weight: Expr, shift: Expr = S.Zero) -> Expr:
        return Add(*(_wave(weight * c, angle + shift) * power for c, power in terms))

    if polar := _amplitude_and_phase(constant):
        return Mul(2 * polar[0], size, waves(S.One, polar[1]))
    if constant.has(Float) or constant.is_Rational:
        return size * waves(2 * constant)
    a, b = real_and_imaginary(2 * constant)
    return size * (a * waves(S.One) + b * waves(I))


def _amplitude_and_phase(constant: Expr) -> tuple[Expr, Expr] | None:
    """Return the polar form of a float, or of a product with radicals or gammas."""
    if constant.has(Float):
        parts = by_parameters(constant)
        if len(parts) > 1:
            return None
        ((atom, number),) = parts.items()
        modulus, angle = _floating_polar(number)
        return atom * modulus, angle
    factors = Mul.make_args(constant)
    turning = [f for f in factors if f.has(I) or (f.is_Pow and f.is_real is False)]
    radicals = [f for f in turning if f.has(gamma) or f.is_Pow and not f.exp.is_Integer]
    is_long = any(f.is_Add and f.has(gamma) for f in turning)
    if not radicals or is_long or not all(f.is_number for f in turning):
        return None
    amplitude, shift = Mul(*(f for f in factors if f not in turning)), S.Zero
    for base, exponent in (f.as_base_exp() for f in turning):
        a, b = exponent.as_real_imag()
        if base.has(gamma):
            modulus, angle = (part(base, evaluate=False) for part in (Abs, arg))
        else:
            modulus, angle = polar_form(base)
        amplitude *= modulus**a * exp(-b * angle)
        shift += a * angle + b * log(modulus)
    with mp.workdps(FLOAT_DIGITS):
        turns = int(mp.nint(to_number(shift) / (2 * mp.pi)))
    return amplitude, shift - 2 * pi * turns


def _wave(coefficient: Expr, angle: Expr) -> Expr:
    """Return the real part of ``coefficient*exp(I*angle)``."""
    if not coefficient.has(Float):
        a, b = real_and_imaginary(coefficient)
        return a * cos(angle) - b * sin(angle)
    waves = []
    for atom, number in by_parameters(coefficient).items():
        amplitude, shift = _floating_polar(number)
        waves.append(atom * amplitude * cos(angle + shift))
    return Add(*waves)


def real_and_imaginary(constant: Expr) -> tuple[Expr, Expr]:
    """Split a constant as if its symbols were real; the solution is linear in them."""
    if constant.has(gamma) and (total := expand_mul(constant)).is_Add:
        reals, imaginaries = zip(*map(real_and_imaginary, total.args))
        return factor_terms(Add(*reals)), factor_terms(Add(*imaginaries))
    real = {s: Dummy(real=True) for s in constant.free_symbols if not s.is_real}
    back = {dummy: s for s, dummy in real.items()}
    numer, denom = constant.xreplace(real).together().as_numer_denom()
    if not denom.is_real:
        mirror = denom.conjugate()
        numer, denom = numer * mirror, (denom * mirror).expand().as_real_imag()[0]
    a, b = ((part / denom).xreplace(back) for part in numer.expand().as_real_imag())
    return (a.trigsimp(), b.trigsimp()) if denom.has(cos, sin) else (a, b)


def _floating_polar(number: Expr) -> tuple[Expr, Expr]:
    with mp.workdps(FLOAT_DIGITS):
        modulus, angle = mp.polar(to_number(number))
        quarters = int(mp.nint(2 * angle / mp.pi))
        is_plain = abs(angle - quarters * mp.pi / 2) < _NEGLIGIBLE_PHASE
    return from_number(modulus), quarters * pi / 2 if is_plain else from_number(angle)
