"""The coefficients of operators: rational functions, or any expressions."""

from __future__ import annotations

from collections.abc import Sequence
from typing import Any

from sympy import Expr, S, Symbol, cancel, expand_power_exp, factor

from .fields import is_rational_in, rational_functions


class AnyFunction:
    """A coefficient that is not rational, with the methods of one that is."""

    def __init__(self, expr: Expr, variable: Symbol):
        self.expr, self.variable = expr, variable

    def _new(self, expr: Expr) -> AnyFunction:
        return AnyFunction(cancel(expand_power_exp(expr)), self.variable)

    def __bool__(self) -> bool:
        return bool(self.expr != 0)

    def __neg__(self) -> AnyFunction:
        return AnyFunction(-self.expr, self.variable)

    def __add__(self, other: AnyFunction) -> AnyFunction:
        return self._new(self.expr + other.expr)

    def __sub__(self, other: AnyFunction) -> AnyFunction:
        return self._new(self.expr - other.expr)

    def __mul__(self, other: AnyFunction) -> AnyFunction:
        return self._new(self.expr * other.expr)

    def __truediv__(self, other: AnyFunction) -> AnyFunction:
        return self._new(self.expr / other.expr)

    def __pow__(self, power: int) -> AnyFunction:
        return AnyFunction(self.expr**power, self.variable)

    def shift(self, amount: int) -> AnyFunction:
        n = self.variable
        return AnyFunction(self.expr.subs(n, n + amount), n)

    @property
    def is_constant(self) -> bool:
        return self.variable not in self.expr.free_symbols

    def as_expr(self) -> Expr:
        return factor(self.expr)


# All of one operator's coefficients are RationalFunction, or all AnyFunction.
Coefficient = Any


def coefficients_from(exprs: Sequence[Expr], variable: Symbol) -> list[Coefficient]:
    """Convert expressions to coefficients that can be combined."""
    if all(is_rational_in(expr, variable) for expr in exprs):
        return rational_functions(exprs, variable)
    return [AnyFunction(S(expr), variable) for expr in exprs]
