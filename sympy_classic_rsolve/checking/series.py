"""Check a generating function against its terms."""

from __future__ import annotations

from collections.abc import Sequence

from sympy import Expr, Rational, Symbol

from ..algebra.zero import is_zero
from ..functions.finite import FiniteSum
from ..functions.taylor import taylor_coefficient
from ..numeric.evaluation import holds_numerically
from .verdict import require

# At this argument, what follows so many terms is far below the gap.
_SMALL, _TERMS = Rational(1, 10**9), 16
# A smaller gap leaves the first five coefficients right.
_SMALL_GAP = 1e-42


def starts_with(function: Expr, z: Symbol, terms: Sequence[Expr]) -> bool | None:
    """Tell whether the Taylor series starts with these coefficients."""
    gaps = [
        is_zero(taylor_coefficient(function, z, k) - t) for k, t in enumerate(terms)
    ]
    return False if False in gaps else all(gaps) or None


def check_series(function: Expr, z: Symbol, terms: Sequence[Expr]) -> None:
    is_refuted = starts_with(function, z, terms) is False
    require(not is_refuted, "the generating function has other coefficients")


def check_sum(function: Expr, z: Symbol, term: Expr, n: Symbol, first: int) -> None:
    """Compare with the first terms of the series, at a tiny argument."""
    total = FiniteSum(term * _SMALL**n, (n, first, first + _TERMS))
    # Two exact values would be told apart by the tail that was left out.
    gap = (function.subs(z, _SMALL) - total) / _SMALL**first
    agrees = holds_numerically(
        lambda evaluator: abs(evaluator.inexact(evaluator(gap))) < _SMALL_GAP
    )
    require(agrees, "the generating function is not the sum of its terms")
