"""
Signs and zeros of constants: decided, or declined with what is missing.

>>> from sympy import Symbol, log
>>> sign_of(log(9)/log(3) - 2), sign_of(1 - (1 + Symbol("p", positive=True))**2)
(0, -1)
"""

from __future__ import annotations

from collections.abc import Iterator

from sympy import Expr, exp, expand_log, log
from sympy.core.evalf import PrecisionExhausted

from .zero import is_zero

# Enough to tell from zero the error of any approximation that people type.
_MAX_DIGITS = 600


class Undecided(NotImplementedError):
    """The answer depends on a sign or a zero that is not known."""


def is_exactly_zero(expr: Expr) -> bool:
    """Tell whether a constant is zero, for generic values of its parameters."""
    if (verdict := is_zero(expr)) is None:
        raise Undecided(f"{expr} looks like zero, but that could not be proved")
    return verdict


def sign_of(expr: Expr, question: str = "the growth") -> int:
    """Return the sign of a real constant, or say what must be assumed."""
    if expr.is_Rational:
        return int(expr.p > 0) - int(expr.p < 0)
    if expr.is_number:
        if not (value := _digits(expr)) and (
            any(form == 0 for form in _forms(expr)) or is_exactly_zero(expr)
        ):
            return 0
        if not value or not value.is_Number:
            raise Undecided(f"{question} depends on the sign of {expr}, if it has one")
        return 1 if value > 0 else -1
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


def _digits(number: Expr) -> Expr | None:
    try:
        return number.evalf(15, maxn=_MAX_DIGITS, strict=True)
    except PrecisionExhausted:
        return None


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
    if not expr.is_number:
        yield expr.simplify()
