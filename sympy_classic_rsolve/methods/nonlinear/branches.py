"""
Whether a sequence stays on the principal branch.

A formula can follow the sequence for a hundred steps and then part from it, as
``(100 - n)**2`` does for ``y(n + 1) = (sqrt(y(n)) - 1)**2``. A check of the first
steps does not see that, so these tests look far out.
"""

from __future__ import annotations

from collections.abc import Sequence

from sympy import Expr, Pow, Rational, Symbol

from ...algebra.fields import is_rational_in
from ...numeric.evaluation import Evaluator, holds_numerically
from .equation import NonlinearEquation

# So many first terms are tried, and then those at the powers of 2.
_NEAR = 16
# Past this power, terms that are not rational in the index get costly.
_DOUBLINGS = 8
# Rational ones are followed past their largest number, up to this many bits.
_MAX_DOUBLINGS = 2000


def _far_indices(expr: Expr, n: Symbol, first: int) -> list[int]:
    """Return indices of both parities, past the largest number if that is cheap."""
    doublings = _DOUBLINGS
    if is_rational_in(expr, n):
        bits = sum(abs(r.p * r.q).bit_length() for r in expr.atoms(Rational))
        doublings = min(doublings + bits, _MAX_DOUBLINGS)
    far = (2**j + odd for j in range(4, doublings + 1) for odd in (0, 1))
    return [first + k for k in (*range(_NEAR), *far)]


def is_undone(
    equation: NonlinearEquation, there_and_back: Expr, x: Symbol, w: Expr
) -> bool:
    """Tell whether a function of ``x`` is the identity on the terms of ``w``."""
    if there_and_back == x:
        return True
    indices = _far_indices(w, equation.n, equation.first)

    def test(evaluator: Evaluator) -> bool:
        image, terms = (
            evaluator.sequence(there_and_back, x),
            evaluator.sequence(w, equation.n),
        )
        return all(evaluator.agree(image(term), term) for term in map(terms, indices))

    return holds_numerically(test)


def powers_combine(
    equation: NonlinearEquation, factor: Expr, exponents: Sequence[Expr]
) -> bool:
    """Tell whether the powers of a monomial may be taken factor by factor for ever."""
    roots = (p for p in equation.expr.atoms(Pow) if not p.exp.is_integer)
    if not any(root.base.has(*equation.terms) for root in roots):
        return True
    if not _stays_positive(equation, factor):
        return False
    # A single root only shrinks the argument of a complex value.
    shrinks = len(exponents) == 1 and (1 - abs(exponents[0])).is_positive
    return bool(shrinks) or all(_stays_positive(equation, v) for v in equation.initial)


def _stays_positive(equation: NonlinearEquation, expr: Expr) -> bool:
    """Parameters count as positive, as the conditions of the answer say."""
    n = equation.n
    indices = _far_indices(expr, n, equation.first) if expr.has(n) else [0]

    def test(evaluator: Evaluator) -> bool:
        terms = map(evaluator.inexact, map(evaluator.sequence(expr, n), indices))
        return all(term.imag == 0 and term.real >= 0 for term in terms)

    return holds_numerically(test)
