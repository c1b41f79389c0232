"""
SymPy's functions in terms of powers, gamma functions and signs.

A rule gives ``None`` where it does not apply; the function is then a generator.
"""

from __future__ import annotations

from collections.abc import Callable
from fractions import Fraction
from functools import reduce

import sympy

from ...algebra.laurent import ONE, ZERO, Laurent
from .powers import Powers

# A product of more factors is left to the gamma function.
_MAX_RUN = 60
_HALF = Fraction(1, 2)


def _wave(p: Powers, angle: Laurent, parity: int) -> Laurent:
    return (p.exp(angle) + p.exp(-angle) * parity) * _HALF


def _cos(p: Powers, x: Laurent) -> Laurent:
    return _wave(p, x * p.imaginary_unit, 1)


def _sin(p: Powers, x: Laurent) -> Laurent:
    return -p.imaginary_unit * _wave(p, x * p.imaginary_unit, -1)


def _acos(p: Powers, x: Laurent) -> Laurent:
    sine = p.power(ONE - p.ring.times(x, x), Laurent.of(_HALF))
    return -p.imaginary_unit * p.log(x + p.imaginary_unit * sine)


def is_below_zero(p: Powers, x: Laurent) -> bool:
    """Tell whether it settles at negative integers, and keep to where it has."""
    return p.ring.is_integer(x) and p.ranges.sign(x * 2 + 1) == -1


def _gamma(p: Powers, x: Laurent) -> Laurent | None:
    is_linear = p.ranges.is_linear(Laurent(p.ring.varying_terms(x)))
    return p.gamma(x) if is_linear else None


def _over_factorial(p: Powers, x: Laurent) -> Laurent:
    return ZERO if is_below_zero(p, x) else p.whole_power(p.gamma(x + 1), -1)


def _falling(p: Powers, top: Laurent, count: Laurent) -> Laurent:
    factors = count.as_integer()
    if factors is not None and 0 <= factors <= _MAX_RUN:
        return reduce(p.ring.times, (top - i for i in range(factors)), ONE)
    if is_below_zero(p, top) and is_below_zero(p, -count - 1):
        rising = p.gamma(count - top) * _over_factorial(p, -top - 1)
        return p.power(-ONE, count) * rising
    return p.gamma(top + 1) * _over_factorial(p, top - count)


def _binomial(p: Powers, top: Laurent, count: Laurent) -> Laurent:
    scale = _over_factorial(p, count)
    return scale and scale * _falling(p, top, count)


def _catalan(p: Powers, x: Laurent) -> Laurent:
    return _binomial(p, x * 2, x) * p.whole_power(x + 1, -1)


def _floor(p: Powers, x: Laurent) -> Laurent:
    """Take out the terms that are integers."""
    ring = p.ring
    parts = ((t, c // x.divisor) for t, c in x.terms.items() if ring.is_whole(t))
    whole = Laurent({term: c for term, c in parts if c})
    if (rest := x - whole).as_number() is not None:
        return whole
    return (
        whole
        + ring.add(
            (sympy.floor, rest),
            lambda: sympy.floor(ring.as_expr(rest)),
            indices=ring.indices_of(rest),
            is_whole=all(map(ring.is_whole, rest.terms)),
        ).to()
    )


def _mod(p: Powers, x: Laurent, modulus: Laurent) -> Laurent | None:
    if not (number := modulus.as_number()):
        return None
    return x - _floor(p, x * (1 / Fraction(number))) * number


def _by_sign(
    p: Powers, test: Laurent, below: Laurent, at: Laurent, above: Laurent
) -> Laurent | None:
    side = p.ranges.sign(test)
    return None if side is None else (below, at, above)[side + 1]


def _extreme(side: int) -> Callable[..., Laurent | None]:
    def rule(p: Powers, best: Laurent, *others: Laurent) -> Laurent | None:
        for other in others:
            found = _by_sign(p, (other - best) * side, best, best, other)
            if found is None:
                return None
            best = found
        return best

    return rule


RULES: dict[type, Callable[..., Laurent | None]] = {
    sympy.exp: Powers.exp,
    sympy.log: lambda p, x, *base: None if base else p.log(x),
    sympy.cos: _cos,
    sympy.sin: _sin,
    sympy.tan: lambda p, x: _sin(p, x) * p.whole_power(_cos(p, x), -1),
    sympy.cosh: lambda p, x: _wave(p, x, 1),
    sympy.sinh: lambda p, x: _wave(p, x, -1),
    sympy.acos: _acos,
    sympy.gamma: _gamma,
    sympy.factorial: lambda p, x: _gamma(p, x + 1),
    sympy.binomial: _binomial,
    sympy.catalan: _catalan,
    sympy.FallingFactorial: _falling,
    sympy.RisingFactorial: lambda p, x, count: _falling(p, x + count - 1, count),
    sympy.floor: _floor,
    sympy.ceiling: lambda p, x: -_floor(p, -x),
    sympy.Mod: _mod,
    sympy.Abs: lambda p, x: _by_sign(p, x, -x, x, x),
    sympy.sign: lambda p, x: _by_sign(p, x, -ONE, ZERO, ONE),
    sympy.Heaviside: lambda p, x, at: _by_sign(p, x, ZERO, at, ONE),
    sympy.KroneckerDelta: lambda p, i, j: _by_sign(p, i - j, ZERO, ONE, ZERO),
    sympy.Max: _extreme(1),
    sympy.Min: _extreme(-1),
}
