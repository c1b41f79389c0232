"""Fixed, generic values for symbols and undefined functions."""

from __future__ import annotations

from collections.abc import Iterator
from fractions import Fraction
from functools import lru_cache
from hashlib import blake2b
from typing import Any

from sympy import Expr, I, Integer, Rational, Symbol, pi, sqrt


@lru_cache(maxsize=1024)
def seeded_value(symbol: Symbol, seed: int = 0) -> Expr:
    """
    Return a value that depends on the name and fits the assumptions.

    With seed 0 it is positive if it may be. Further seeds take the following
    integers, or fractions of either sign.
    """
    code = _digest(f"{seed} {symbol.name}")
    fraction = Rational(1010 + code % 1987, 1009)
    if fraction.is_Integer:
        fraction += Rational(1, 7)
    if seed == 1 or (seed and code % 2):
        fraction = -fraction
    # Neighbouring letters, as indices are, must differ at seed 0.
    whole = 11 + sum(symbol.name.encode()) % 13 + (seed + code % 5 * 6 if seed else 0)
    wanted = symbol.assumptions0.items()
    for value in _candidates(fraction, whole):
        if all(getattr(value, f"is_{fact}") in (truth, None) for fact, truth in wanted):
            return value
    if symbol.is_zero:
        return Integer(0)
    return fraction * I if symbol.is_imaginary else fraction + I


def _digest(text: str) -> int:
    return int.from_bytes(blake2b(text.encode(), digest_size=4).digest(), "big")


def _candidates(fraction: Expr, whole: int) -> Iterator[Expr]:
    yield from (fraction, -fraction)
    yield from (Integer(sign * (whole + i)) for sign in (1, -1) for i in range(6))
    yield from (sign * fraction * x for sign in (1, -1) for x in (sqrt(2), pi))


def stand_in(name: str, values: Any) -> Any:
    """Evaluate the rational function that stands in for an undefined one."""
    code = _digest(name)
    a, b = Fraction(1 + code % 96, 97), Fraction(1 + code // 97 % 88, 89)
    x = sum(v * (1 + i * a) for i, v in enumerate(values))
    return (x * x * x + x * a + 3 + b) * (x * x + b + 1) ** -1
