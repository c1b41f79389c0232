"""
Signs and zeros of constants: decided, or declined with what is missing.

>>> from sympy import Symbol, log
>>> sign_of(log(9)/log(3) - 2), sign_of(1 - (1 + Symbol("p", positive=True))**2)
(0, -1)

Digits can show that a constant is not zero. Only algebra shows that it is.
"""

from __future__ import annotations

from collections.abc import Iterator

from sympy import Expr, Function, Pow, S, exp, expand_log, log, minimal_polynomial
from sympy.core.evalf import PrecisionExhausted

from .zero import is_zero

# Enough to tell from zero the error of any approximation that people type.
_MAX_DIGITS = 600
# Minimal polynomials of sums of more radicals than this take minutes.
_MAX_RADICALS = 5


class Undecided(NotImplementedError):
    """The answer depends on a sign or a zero that is not known."""


def is_exactly_zero(expr: Expr) -> bool:
    """Tell whether a constant is zero, for generic values of its parameters."""
    if expr.is_Rational:
        return bool(expr == 0)
    if expr.is_Mul:
        return any(map(is_exactly_zero, expr.args))
    if _digits(expr) if expr.is_number else not is_zero(expr):
        return False
    if any(form == 0 for form in _forms(expr)):
        return True
    radicals = [p for p in expr.atoms(Pow) if not p.exp.is_Integer]
    if expr.is_number and len(radicals) <= _MAX_RADICALS and not expr.has(Function):
        if expr.is_algebraic:
            return bool(minimal_polynomial(expr).is_Symbol)
    raise Undecided(f"{expr} looks like zero, but that could not be proved")


def sign_of(expr: Expr, question: str = "the growth") -> int:
    """Return the sign of a real constant, or say what must be assumed."""
    if expr.is_Rational:
        return int(expr.p > 0) - int(expr.p < 0)
    if expr.is_number:
        if is_exactly_zero(expr):
            return 0
        real, imaginary = _digits(expr).as_real_imag()
        if abs(imaginary) > abs(real) * 1e-10:
            raise Undecided(f"{question} depends on the sign of {expr}, which has none")
        return 1 if real > 0 else -1
    for form in _forms(expr):
        if form.is_number:
            return sign_of(form, question)
        if form.is_positive or form.is_negative:
            return 1 if form.is_positive else -1
    names = ", ".join(sorted(map(str, expr.free_symbols)))
    raise Undecided(
        f"{question} depends on the sign of {expr}: assume enough of {names} to "
        "settle it (for a > 1, write 1 + p with a positive symbol p)"
    )


def _digits(number: Expr) -> Expr:
    """Return the leading digits, or zero if none could be found."""
    try:
        return number.evalf(15, maxn=_MAX_DIGITS, strict=True)
    except PrecisionExhausted:
        return S.Zero


def _forms(expr: Expr) -> Iterator[Expr]:
    """Yield equal expressions, the cheap ones first."""
    yield expr
    yield expr.expand()
    yield expr.factor()
    if expr.has(log):
        yield expand_log(expr, factor=True).cancel()
        yield expr.replace(
            lambda e: e.is_Pow and e.exp.has(log) and e.base.is_positive,
            lambda e: exp(expand_log(e.exp * log(e.base), factor=True).cancel()),
        )
    yield expr.simplify()
