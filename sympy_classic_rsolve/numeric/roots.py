"""
All complex roots of a squarefree polynomial, by Aberth's iteration.

>>> [round(float(root.real), 6) for root in complex_roots([1, -1, -1])]
[-0.618034, 1.618034]

The working precision is mpmath's. Machine floats do the first, slow part.
"""

from __future__ import annotations

import cmath
from collections.abc import Sequence
from contextlib import suppress
from typing import Any

from mpmath import mp

# A number of mpmath, real or complex.
Number = Any

# Near a cluster of roots the iteration gains only about a bit in each step.
_MACHINE_STEPS, _STEPS_PER_BIT = 200, 2
# Newton's method doubles the digits in each step.
_NEWTON_STEPS = 40


def complex_roots(dense: Sequence[Number]) -> list[Number]:
    """Return the roots by rising real part; the coefficients begin at the highest."""
    degree = len(dense) - 1
    radius = abs(mp.convert(dense[-1]) / dense[0]) ** (mp.one / degree)
    scaled = [c / (dense[0] * radius**i) for i, c in enumerate(dense)]
    # No symmetry of the polynomial may be one of the starting points.
    roots = [cmath.exp(2j * cmath.pi * (k + 0.27) / degree) for k in range(degree)]
    with suppress(OverflowError, ZeroDivisionError):
        rough = list(roots)
        _iterate([*map(complex, scaled)], rough, 1e-11, _MACHINE_STEPS)
        if all(map(cmath.isfinite, rough)) and len(set(rough)) == degree:
            roots = rough
    roots = [mp.mpc(root) * mp.mpc(1, 1e-13) for root in roots]
    if not _iterate(scaled, roots, mp.sqrt(mp.eps), _STEPS_PER_BIT * mp.prec):
        raise NotImplementedError("the roots of a polynomial could not be told apart")
    return sorted((root * radius for root in roots), key=lambda z: (z.real, z.imag))


def _iterate(
    dense: Sequence[Number], roots: list[Number], tolerance: Number, steps: int
) -> bool:
    moving = list(range(len(roots)))
    for _ in range(steps):
        for i in list(moving):
            root = roots[i]
            step = _newton_step(dense, root)
            if abs(step) <= tolerance * abs(root):
                moving.remove(i)
            else:
                others = (1 / (root - z) for j, z in enumerate(roots) if j != i)
                step /= 1 - step * sum(others)
            roots[i] = root - step
        if not moving:
            return True
    return False


def _newton_step(dense: Sequence[Number], point: Number) -> Number:
    value, slope = dense[0], 0
    for coefficient in dense[1:]:
        value, slope = value * point + coefficient, slope * point + value
    return value / slope


def refined_root(dense: Sequence[Number], root: Number) -> Number:
    """Return a simple root to the working precision, from its first digits."""
    for _ in range(_NEWTON_STEPS):
        step = _newton_step(dense, root)
        root -= step
        if abs(step) <= abs(root) * mp.eps ** mp.mpf(0.75):
            break
    return root


def horner(dense: Sequence[Number], point: Number) -> Number:
    """Evaluate a polynomial that is given from its highest coefficient down."""
    total = dense[0] if dense else 0
    for coefficient in dense[1:]:
        total = total * point + coefficient
    return total
