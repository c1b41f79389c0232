"""The functions that text may name, with limits on the numbers that they make."""

from __future__ import annotations

from collections.abc import Callable
from typing import Any

import sympy
from sympy import Expr, Rational

MAX_BITS = 40_000
MAX_ARGUMENT = 2000

CONSTANTS = {"pi": sympy.pi, "Pi": sympy.pi, "e": sympy.E, "E": sympy.E, "I": sympy.I}

_SYMPY_NAMES = (
    "sqrt exp log sin cos tan sinh cosh tanh asin acos atan floor ceiling factorial"
    " factorial2 binomial gamma harmonic fibonacci lucas catalan subfactorial"
    " KroneckerDelta Heaviside Mod Max Min Abs sign"
).split()
FUNCTIONS: dict[str, Callable[..., Expr]] = {
    **{name.lower(): getattr(sympy, name) for name in _SYMPY_NAMES},
    "ln": sympy.log,
    "lg": lambda x: sympy.log(x, 2),
    "log2": lambda x: sympy.log(x, 2),
    "log10": lambda x: sympy.log(x, 10),
    "ceil": sympy.ceiling,
    "binom": sympy.binomial,
    "frac": lambda numer, denom: numer / denom,
}
# These take no longer for a large argument than for a small one.
_CHEAP = {
    "log",
    "ln",
    "lg",
    "log2",
    "log10",
    "floor",
    "ceiling",
    "ceil",
    "mod",
    "max",
    "min",
    "abs",
    "sign",
    "frac",
    "kroneckerdelta",
    "heaviside",
}


def _bits(expr: Expr) -> int:
    return max(
        (max(abs(r.p), r.q).bit_length() for r in expr.atoms(Rational)), default=1
    )


def _size(number: Expr) -> Any:
    return (
        abs(number)
        if number.is_Number
        else abs(number.evalf(5))
        if number.is_finite
        else 0
    )


def raised(base: Expr, exponent: Expr) -> Expr:
    """Return a power, unless it would be too large."""
    constant = exponent if exponent.is_number else exponent.as_coeff_Add()[0]
    if _size(constant) * _bits(base) > MAX_BITS or (
        not exponent.is_Integer and _bits(base) > 400
    ):
        raise ValueError(f"a power is past the limit of {MAX_BITS} bits")
    return base**exponent


def called(name: str, arguments: list[Expr]) -> Expr:
    """Apply a function by name, unless its value would be too large."""
    name = name.lower()
    if name == "sqrt" and len(arguments) == 1:
        return raised(arguments[0], sympy.S.Half)
    if name not in _CHEAP and any(
        a.is_number and _size(a) > MAX_ARGUMENT for a in arguments
    ):
        raise ValueError(f"an argument of {name} is past the limit of {MAX_ARGUMENT}")
    try:
        return FUNCTIONS[name](*arguments)
    except (TypeError, ZeroDivisionError) as error:
        raise ValueError(
            f"{name} does not take the arguments {tuple(arguments)}"
        ) from error
