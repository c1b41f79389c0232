"""The functions that text may name, with limits on the numbers that they make."""

from __future__ import annotations

from collections.abc import Callable
from math import prod
from typing import Any

import sympy
from sympy import Expr, Float, Product, Rational, S, Sum

MAX_BITS = 40_000
MAX_ARGUMENT = 2000

CONSTANTS = {"pi": sympy.pi, "Pi": sympy.pi, "e": sympy.E, "E": sympy.E, "I": sympy.I}
RANGES = {"sum": Sum, "product": Product, "prod": Product}

_SYMPY_NAMES = (
    "sqrt exp log sin cos tan sinh cosh tanh asin acos atan floor ceiling factorial"
    " factorial2 binomial gamma harmonic fibonacci lucas catalan subfactorial"
    " KroneckerDelta Heaviside Mod Max Min Abs sign"
).split()
FUNCTIONS: dict[str, Callable[..., Expr]] = {
    **{name.lower(): getattr(sympy, name) for name in _SYMPY_NAMES},
    "cbrt": lambda x: raised(x, Rational(1, 3)),
    "root": lambda order, x: raised(x, 1 / order),
    "ln": sympy.log,
    "lg": lambda x: sympy.log(x, 2),
    "log2": lambda x: sympy.log(x, 2),
    "log10": lambda x: sympy.log(x, 10),
    "ceil": sympy.ceiling,
    "binom": sympy.binomial,
    "frac": lambda numer, denom: numer / denom,
}
# These take no longer for a large argument than for a small one.
_CHEAP = (
    "log ln lg log2 log10 floor ceiling ceil mod max min abs sign frac"
    " kroneckerdelta heaviside"
).split()


def _bits(expr: Expr) -> int:
    """Measure the largest number in an expression; floats are solved exactly."""
    exact = [*expr.atoms(Rational), *map(Rational, expr.atoms(Float))]
    return max((max(abs(r.p), r.q).bit_length() for r in exact), default=1)


def _size(expr: Expr) -> Any:
    """Return the size of the constant term."""
    constant = expr if expr.is_number else expr.as_coeff_Add()[0]
    size = abs(constant if constant.is_Number else constant.evalf(5))
    return size if size.is_Number else 0


def checked(value: Expr) -> Expr:
    """Return a value, unless it is infinite or holds too large a number."""
    if value.has(S.NaN, S.ComplexInfinity, S.Infinity, S.NegativeInfinity):
        raise ValueError("a value is not finite, as after a division by zero")
    if _bits(value) > MAX_BITS:
        raise ValueError(f"a number is past the limit of {MAX_BITS} bits")
    return value


def raised(base: Expr, exponent: Expr) -> Expr:
    """Return a power, unless it would be too large."""
    # An irrational number shows no digits until it is rounded.
    bits = max(_bits(base), int(_size(base)).bit_length())
    if _size(exponent) * bits > MAX_BITS or (not exponent.is_Integer and bits > 400):
        raise ValueError(f"a power is past the limit of {MAX_BITS} bits")
    return checked(base**exponent)


def called(name: str, arguments: list[Expr]) -> Expr:
    """Apply a function by name, unless its value would be too large."""
    name, sizes = name.lower(), [_size(argument) for argument in arguments]
    if name == "sqrt" and len(arguments) == 1:
        return raised(arguments[0], S.Half)
    if name not in _CHEAP and max(sizes) > MAX_ARGUMENT:
        raise ValueError(f"an argument of {name} is past the limit of {MAX_ARGUMENT}")
    if name == "harmonic" and prod(sizes) > MAX_BITS:
        raise ValueError(f"a harmonic number is past the limit of {MAX_BITS} bits")
    try:
        return checked(FUNCTIONS[name](*arguments))
    except (TypeError, ZeroDivisionError) as error:
        shown = ", ".join(map(str, arguments))
        raise ValueError(f"{name} does not take the arguments ({shown})") from error


def ranging(name: str, body: Expr, index: Expr, lower: Expr, upper: Expr) -> Expr:
    """Return a sum or a product, unless it has too many terms."""
    if not index.is_Symbol:
        raise ValueError(f"a {name} cannot run over {index}")
    if max(_size(lower), _size(upper)) > MAX_ARGUMENT:
        raise ValueError(f"a bound of a {name} is past the limit of {MAX_ARGUMENT}")
    return RANGES[name](body, (index, lower, upper))
