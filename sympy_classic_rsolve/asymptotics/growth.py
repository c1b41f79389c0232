"""The home of ``growth_rate``."""

from __future__ import annotations

from sympy import Expr

from ..reading.kinds import Equations, Unknowns


def growth_rate(f: Equations, y: Unknowns) -> Expr:
    """Not built yet."""
    raise NotImplementedError
