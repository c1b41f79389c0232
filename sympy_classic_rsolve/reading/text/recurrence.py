"""The home of ``parse_recurrence``."""

from __future__ import annotations

from sympy import Expr


def parse_recurrence(text: str) -> Expr:
    """Not built yet."""
    raise NotImplementedError
