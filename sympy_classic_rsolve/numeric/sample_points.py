"""
Fixed, generic values for symbols and undefined functions.

A seed picks a point. Its remainder by ``BANDS`` says how large the values are and
of which sign, so consecutive seeds cover the range that the assumptions allow.
"""

from __future__ import annotations

from collections.abc import Iterator
from fractions import Fraction
from functools import lru_cache
from hashlib import blake2b
from typing import Any

from sympy import Basic, Expr, I, Integer, Rational, Symbol, pi, sqrt

# A fraction between 1 and 3 is multiplied by one of these.
_SCALES = (1, -1, Rational(1, 3), 3, -3, 8, Rational(-1, 3), 40)
BANDS = len(_SCALES)
# The methods and the zero test take the seeds below this one; the check, the next.
FIRST_CHECK_SEED = 2 * BANDS
# A function of a parameter may change its ways at any number that it holds.
_MAX_NUMBERS_PASSED = 3


@lru_cache(maxsize=1024)
def sample_value(symbol: Symbol, seed: int = 0, scale: int = 1) -> Expr:
    """Return a value that depends on the name and fits the assumptions."""
    code, (stream, band) = _digest(f"{seed} {symbol.name}"), divmod(seed, BANDS)
    # Past the first bands, the symbols part ways in sign and size.
    size = _SCALES[band if band < 2 else (band + _digest(symbol.name) * stream) % BANDS]
    fraction = (
        Rational(1010 + code % 1008 + code // 1008 % 2 * 1009, 1009) * size * scale
    )
    # Neighbouring letters, as indices are, must differ; and seeds take all residues.
    whole = (
        11 + sum(symbol.name.encode()) % 13 + (seed % 11 + code % 3 * 6 if seed else 0)
    )
    wanted = symbol.assumptions0.items()
    if len(wanted) == 1:
        return fraction
    for value in _candidates(fraction, whole * scale * (-1 if size < 0 else 1)):
        if all(getattr(value, f"is_{fact}") in (truth, None) for fact, truth in wanted):
            return value
    if symbol.is_zero:
        return Integer(0)
    return fraction * I if symbol.is_imaginary else fraction + I


def points_past_numbers(expr: Basic, seed: int) -> Iterator[dict[Symbol, Expr]]:
    """Yield values of the symbols that lie beyond the largest numbers in ``expr``."""
    sizes = {max(abs(r.p), r.q) for r in expr.atoms(Rational)} - {1, 2}
    for size in sorted(sizes)[-_MAX_NUMBERS_PASSED:]:
        for scale in (size, -size):
            yield {s: sample_value(s, seed, scale) for s in expr.free_symbols}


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
