"""The home of ``rsolve_asymptotic``."""

from __future__ import annotations

from sympy import Expr

from ..reading.kinds import Equations, Unknowns


def rsolve_asymptotic(f: Equations, y: Unknowns) -> Expr:
    """Not built yet."""
    raise NotImplementedError
