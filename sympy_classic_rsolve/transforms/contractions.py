"""Continued fractions that take several steps at once: blocks, and Apery's diagonal."""

from __future__ import annotations

from collections.abc import Callable, Iterator
from itertools import combinations
from typing import cast

from sympy import (
    Add,
    Dummy,
    Expr,
    Matrix,
    Mul,
    S,
    Symbol,
    cancel,
    ceiling,
    interpolate,
    solve,
)

from ..algebra.factoring import shift_between
from ..algebra.fields import rational_functions
from ..algebra.radicals import short_roots
from ..algebra.rational_functions import RationalFunction

# Apery's numerators for zeta(3) have degree 6; the splits to try multiply past this.
_MAX_NUMERATOR_DEGREE = 8
# The diagonals next to the main one, which alone keep the degrees low.
_DIAGONALS = (0, -1, 1, -2, 2)

Tail = Callable[[RationalFunction, int], Expr | None]


def scalar_terms(step: Matrix, n: Symbol) -> tuple[Expr, Expr]:
    """
    Return ``a`` and ``b`` with ``x(n + 2) == b*x(n + 1) + a*x(n)``.

    Here ``x`` is the first entry of a vector that ``step`` takes from ``n`` onward.
    """
    following = step.subs(n, n + 1)
    gain = following[0, 1] / step[0, 1]
    determinant = step[0, 0] * step[1, 1] - step[0, 1] * step[1, 0]
    return cancel(-gain * determinant), cancel(following[0, 0] + gain * step[1, 1])


def accelerated_tail(weight: RationalFunction, k: int, slow_tail: Tail) -> Expr | None:
    """
    Sum a fraction that is Apery's acceleration of the fraction of a series.

    Euler's fraction of a hypergeometric series converges slowly. Each transformation
    of Bauer and Muir speeds it up and keeps its value, and so does the diagonal of
    all of them. This looks for a series whose diagonal has the given weight.
    """
    n, level = cast(Symbol, weight.ring.symbols[0]), Dummy("l")
    for a, slow in _euler_fractions(weight):
        if (table := _bauer_muir_table(a, slow, n, level)) is None:
            continue
        b, r = table
        # Both act on (u(n - 1), u(n)): one moves n, the other the level.
        along = Matrix([[0, 1], [a, b]])
        up = Matrix([[r.subs(n, n - 1), 1], [a, b + r]])
        for offset in _DIAGONALS:
            step = (along.subs(level, level + 1) * up).subs(level, n + offset)
            top, bottom = scalar_terms(step, n)
            bottom = bottom.subs(n, n - 1)
            found, slow_weight = rational_functions(
                [
                    top / (bottom * bottom.subs(n, n + 1)),
                    a / slow / slow.subs(n, n - 1),
                ],
                n,
            )
            move = shift_between(found.numer.monic(), weight.numer.monic())
            if move is None or found.shift(move) != weight:
                continue
            if (tail := slow_tail(slow_weight, 1)) is None:
                continue
            at, limit = max(k + move, 1, -offset), Dummy()
            vector = Matrix([1, limit])
            for i in range(1, at):
                vector = (along.subs({n: i, level: 0}) * vector).expand()
            for i in range(at + offset):
                vector = (up.subs({n: at, level: i}) * vector).expand()
            value = -(step.subs(n, at) * vector)[0] / (vector[0] * bottom.subs(n, at))
            for i in range(at - move - 1, k - 1, -1):
                value = weight.as_expr().subs(n, i) / (1 + value)
            return cancel(value).xreplace({limit: -slow.subs(n, 0) * tail})
    return None


def _euler_fractions(weight: RationalFunction) -> Iterator[tuple[Expr, Expr]]:
    """Yield the terms of the fractions of series with these numerators, from 1 on."""
    n, degree = cast(Symbol, weight.ring.symbols[0]), weight.numer.degree()
    if not weight.ring.domain.is_QQ or degree % 2 or degree > _MAX_NUMERATOR_DEGREE:
        return
    found = short_roots(weight.numer.as_expr(), n)
    roots = [root for root, count in found for _ in range(count) if root.is_Rational]
    if not roots or len(roots) < degree:
        return
    roots = [root - ceiling(max(roots)) for root in roots]
    whole = Mul(*(n - root for root in roots))
    for half in dict.fromkeys(combinations(roots, degree // 2)):
        part = Mul(*(n - root for root in half))
        for sign in (1, -1):
            b = (sign * whole / part + part.subs(n, n + 1)).expand()
            if b.subs(n, 0) != 0:
                yield -sign * whole, b


def _bauer_muir_table(
    a: Expr, b: Expr, n: Symbol, level: Symbol
) -> tuple[Expr, Expr] | None:
    """
    Return the denominators at every level, and the ``r`` that leads to the next.

    There ``u(n + 1) + r*u(n)`` takes the place of ``u(n)``, with the same numerators.
    """

    def defect(b: Expr, r: Expr) -> list[Expr]:
        poly = (r.subs(n, n - 1) * (b + r) - a).as_poly(n)
        return list(poly.all_coeffs()[:-1])

    def following(b: Expr, r: Expr) -> Expr:
        return ((b + r).subs(n, n + 1) - r.subs(n, n - 1)).expand()

    unknowns = [Dummy() for _ in range(a.as_poly(n).degree() // 2 + 1)]
    trial, rows = Add(*(c * n**i for i, c in enumerate(unknowns))), []
    # One level more than a polynomial of that degree needs.
    for _ in range(len(unknowns) + 1):
        found = [
            [choice.get(c, S.NaN) for c in unknowns]
            for choice in solve(defect(b, trial), unknowns, dict=True, simplify=False)
        ]
        found = [values for values in found if all(v.is_Rational for v in values)]
        if not found:
            return None
        # The ratio of the minimal solution is near -r, so take the smaller one.
        values = min(found, key=lambda vs: [v * vs[-1] for v in reversed(vs)])
        rows.append((b, trial.xreplace(dict(zip(unknowns, values)))))
        b = following(*rows[-1])
    b, r = (interpolate(list(enumerate(column)), level) for column in zip(*rows))
    is_law = not defect(b, r) and following(b, r) == b.subs(level, level + 1).expand()
    return (b, r) if is_law else None
