"""The home of ``find_recurrence``."""

from __future__ import annotations

from sympy import Expr

from ..reading.kinds import Scalar


def find_recurrence(expr: Scalar, y: Expr) -> Expr:
    """Not built yet."""
    raise NotImplementedError
