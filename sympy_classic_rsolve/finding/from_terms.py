"""The home of ``guess_recurrence``."""

from __future__ import annotations

from collections.abc import Sequence

from sympy import Expr

from ..reading.kinds import Scalar


def guess_recurrence(terms: Sequence[Scalar], y: Expr, start: int = 0) -> Expr:
    """Not built yet."""
    raise NotImplementedError
