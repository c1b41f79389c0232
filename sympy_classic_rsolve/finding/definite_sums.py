"""The home of ``zeilberger_sum``."""

from __future__ import annotations

from sympy import Expr, Symbol

from ..reading.kinds import Index, Scalar


def zeilberger_sum(f: Scalar, limits: tuple[Symbol, Index, Index], n: Symbol) -> Expr:
    """Not built yet."""
    raise NotImplementedError
