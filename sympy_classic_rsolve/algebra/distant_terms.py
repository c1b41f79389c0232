"""
One far term of a linear recurrence, without the terms before it.

A row ``(a_0, ..., a_r, g)`` stands for ``sum(a_i*y(n + i)) = g`` at one ``n``.
"""

from __future__ import annotations

from collections.abc import Callable, Sequence
from math import lcm
from typing import Any

from sympy import QQ, ZZ
from sympy.polys.domains import Domain
from sympy.polys.rings import PolyElement

Matrix = list[list[Any]]
Rows = Callable[[int], Sequence[Any]]

_STEPS_PER_LEAF = 32
_MAX_SPLITTING_ORDER = 12


def power_modulo(exponent: int, modulus: PolyElement) -> PolyElement:
    """Return ``x**exponent`` modulo a polynomial, which 0 is no root of if negative."""
    ring = modulus.ring
    base = ring.gens[0]
    if exponent < 0:
        constant = modulus.coeff(1)
        base = -(modulus - constant).quo(base).quo_ground(constant)
    result = ring.one
    for bit in bin(abs(exponent))[2:]:
        result = result.square() % modulus
        if bit == "1":
            result = result * base % modulus
    return result


def advance(rows: Rows, window: Sequence[Any], steps: int, domain: Domain) -> list[Any]:
    """Move a window of consecutive terms through ``rows(0), ..., rows(steps - 1)``."""
    if domain.is_QQ and steps > _STEPS_PER_LEAF and len(window) <= _MAX_SPLITTING_ORDER:
        vector = [*window, QQ.one]
        common = lcm(*(int(v.denominator) for v in vector))
        column = [[ZZ(int(v.numerator) * common // int(v.denominator))] for v in vector]
        *numerators, (denominator,) = _multiply(
            _transition(rows, 0, steps, len(window)), column
        )
        return [QQ(numerator, denominator) for (numerator,) in numerators]
    values = list(window)
    for step in range(steps):
        *lower, lead, total = rows(step)
        for coefficient, value in zip(lower, values):
            if coefficient and value:
                total = total - coefficient * value
        values = [*values[1:], total / lead]
    return values


def _transition(rows: Rows, first: int, stop: int, order: int) -> Matrix:
    """Multiply the integer companion matrices by binary splitting."""
    if stop - first > _STEPS_PER_LEAF:
        middle = (first + stop) // 2
        return _multiply(
            _transition(rows, middle, stop, order),
            _transition(rows, first, middle, order),
        )
    matrix = [[int(i == j) for j in range(order + 1)] for i in range(order + 1)]
    for step in range(first, stop):
        row = rows(step)
        common = lcm(*(int(c.denominator) for c in row))
        *lower, lead, forcing = (
            int(c.numerator) * (common // int(c.denominator)) for c in row
        )
        weights = [*(-a for a in lower), forcing]
        new = [sum(w * v for w, v in zip(weights, column)) for column in zip(*matrix)]
        scaled = [[lead * v for v in line] for line in matrix[1:]]
        matrix = [*scaled[:-1], new, scaled[-1]]
    return [[ZZ(v) for v in line] for line in matrix]


def _multiply(left: Matrix, right: Matrix) -> Matrix:
    columns = list(zip(*right))
    return [
        [sum((a * b for a, b in zip(line, col) if a and b), ZZ.zero) for col in columns]
        for line in left
    ]
