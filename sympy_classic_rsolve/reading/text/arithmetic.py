"""The functions that text may name, with limits on the numbers that they make."""

from __future__ import annotations

from collections.abc import Callable
from math import prod

import sympy
from sympy import Expr, Float, Product, Rational, S, Sum

# Numbers of this size still multiply in no time; 9^9^9 would not end.
MAX_BITS = 40_000
# The factorial of this number is within MAX_BITS.
MAX_ARGUMENT = 2000
# To take a root, SymPy factors the number.
MAX_RADICAND_BITS = 400

CONSTANTS: dict[str, Expr] = {
    **dict.fromkeys(["pi", "Pi"], sympy.pi),
    **dict.fromkeys(["e", "E"], sympy.E),
    **dict.fromkeys(["oo", "inf", "infinity", "Infinity"], sympy.oo),
    "I": sympy.I,
    "GoldenRatio": sympy.GoldenRatio,
    "EulerGamma": sympy.EulerGamma,
}
RANGES: dict[str, type[Sum] | type[Product]] = {
    **dict.fromkeys(["sum", "add"], Sum),
    **dict.fromkeys(["product", "prod", "mul"], Product),
}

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
    "arcsin": sympy.asin,
    "arccos": sympy.acos,
    "arctan": sympy.atan,
    "lucasl": sympy.lucas,
    "catalannumber": sympy.catalan,
    "harmonicnumber": sympy.harmonic,
    "pochhammer": sympy.rf,
    "risingfactorial": sympy.rf,
    "fallingfactorial": sympy.ff,
    "rational": lambda numer, denom: numer / denom,
    "frac": lambda numer, denom: numer / denom,
}
# These take no longer for a large argument than for a small one.
_CHEAP = (
    "log ln lg log2 log10 floor ceiling ceil mod max min abs sign frac rational"
    " kroneckerdelta heaviside"
).split()


def _bits(expr: Expr) -> int:
    """Measure the largest number in an expression; floats are solved exactly."""
    exact = [*expr.atoms(Rational), *map(Rational, expr.atoms(Float))]
    return max((max(abs(r.p), r.q).bit_length() for r in exact), default=1)


def _size(expr: Expr) -> Expr:
    """Return the size of the constant term."""
    constant = expr if expr.is_number else expr.as_coeff_Add()[0]
    size = abs(constant if constant.is_Number else constant.evalf(5))
    return size if size.is_Number and size is not S.NaN else S.Zero


def checked(value: Expr) -> Expr:
    """Return a value, unless it is undefined or holds too large a number."""
    if value.has(S.NaN, S.ComplexInfinity):
        raise ValueError("a value is not finite, as after a division by zero")
    if _bits(value) > MAX_BITS:
        raise ValueError(f"a number is past the limit of {MAX_BITS} bits")
    return value


def raised(base: Expr, exponent: Expr) -> Expr:
    """Return a power, unless it would be too large."""
    if {base, exponent} & {S.Infinity, S.NegativeInfinity}:
        raise ValueError("a value is not finite")
    # An irrational number shows no digits until it is rounded.
    bits = max(_bits(base), int(_size(base)).bit_length())
    is_hard_root = not exponent.is_Integer and bits > MAX_RADICAND_BITS
    if _size(exponent) * bits > MAX_BITS or is_hard_root:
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
    if any(MAX_ARGUMENT < _size(bound) < S.Infinity for bound in (lower, upper)):
        raise ValueError(f"a bound of a {name} is past the limit of {MAX_ARGUMENT}")
    return RANGES[name](body, (index, lower, upper))
