"""
Linear operators in the shift ``E``, where ``E f(n) = f(n + 1) E``.

>>> from sympy import Symbol, S
>>> n = Symbol("n")
>>> L = ShiftOperator.from_exprs([-n - 1, -n - 1, S.One], n)
>>> quotient, remainder = divmod(L, ShiftOperator.from_exprs([-n - 1, S.One], n))
>>> quotient.as_exprs(), remainder.as_exprs()
((1, 1), ())
"""

from __future__ import annotations

from collections.abc import Iterable, Sequence
from functools import cached_property
from typing import Any

from sympy import Expr, S, Symbol, cancel, expand_power_exp, factor
from sympy.polys.rings import PolyElement

from .fields import is_rational_in, rational_functions
from .matrices import relations
from .rational_functions import (
    RationalFunction,
    clear_denominators,
    without_common_factor,
)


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


class ShiftOperator:
    """The operator ``sum(coefficients[i] * E**i)``."""

    def __init__(self, coefficients: Iterable[Coefficient]):
        items = list(coefficients)
        while items and not items[-1]:
            items.pop()
        self.coefficients: tuple[Coefficient, ...] = tuple(items)

    @classmethod
    def from_exprs(cls, exprs: Sequence[Expr], variable: Symbol) -> ShiftOperator:
        return cls(coefficients_from(exprs, variable))

    @classmethod
    def first_order(cls, ratio: Coefficient) -> ShiftOperator:
        """Return ``E - ratio``."""
        return cls([-ratio, ratio**0])

    def as_exprs(self) -> tuple[Expr, ...]:
        return tuple(c.as_expr() for c in self.coefficients)

    @property
    def order(self) -> int:
        return len(self.coefficients) - 1

    @property
    def is_rational(self) -> bool:
        return isinstance(self.coefficients[0], RationalFunction)

    @cached_property
    def polynomials(self) -> list[PolyElement]:
        """The coefficients of a rational operator, as coprime polynomials."""
        return without_common_factor(clear_denominators(list(self.coefficients)))

    def __bool__(self) -> bool:
        return bool(self.coefficients)

    def __mul__(self, other: ShiftOperator) -> ShiftOperator:
        zero = self.coefficients[0] - self.coefficients[0]
        product = [zero] * (self.order + other.order + 1)
        for i, left in enumerate(self.coefficients):
            for j, right in enumerate(other.coefficients):
                product[i + j] += left * right.shift(i)
        return ShiftOperator(product)

    def __divmod__(self, right: ShiftOperator) -> tuple[ShiftOperator, ShiftOperator]:
        """Divide on the right: ``self == quotient*right + remainder``."""
        rest = list(self.coefficients)
        quotient = []
        for i in range(self.order - right.order, -1, -1):
            head = rest.pop() / right.coefficients[-1].shift(i)
            quotient.append(head)
            for j, coefficient in enumerate(right.coefficients[:-1]):
                rest[i + j] -= head * coefficient.shift(i)
        return ShiftOperator(reversed(quotient)), ShiftOperator(rest)

    def exact_quotient(self, right: ShiftOperator) -> ShiftOperator:
        """Divide by a known right factor from the low end, which keeps products."""
        rest, quotient = list(self.coefficients), []
        for i in range(self.order - right.order):
            quotient.append(rest[i] / right.coefficients[0].shift(i))
            for j, coefficient in enumerate(right.coefficients[1:], 1):
                rest[i + j] -= quotient[i] * coefficient.shift(i)
        lead = right.coefficients[-1].shift(self.order - right.order)
        return ShiftOperator([*quotient, self.coefficients[-1] / lead])

    def monic(self) -> ShiftOperator:
        lead = self.coefficients[-1]
        return ShiftOperator(c / lead for c in self.coefficients)

    def gcrd(self, other: ShiftOperator) -> ShiftOperator:
        """Return the monic greatest common right divisor."""
        while other:
            self, other = other.monic(), divmod(self, other)[1]
        return self.monic()

    def adjoint(self) -> ShiftOperator:
        """Return ``E**order`` times the adjoint, which reverses products."""
        return ShiftOperator(
            c.shift(i) for i, c in enumerate(reversed(self.coefficients))
        )

    def left_quotient(self, ratio: Coefficient) -> ShiftOperator:
        """Return ``M`` with ``self == (E - ratio)*M``, given that there is one."""
        quotient = [self.coefficients[-1].shift(-1)]
        for coefficient in self.coefficients[-2:0:-1]:
            quotient.append((coefficient + ratio * quotient[-1]).shift(-1))
        return ShiftOperator(reversed(quotient))

    def twist(self, ratio: Coefficient) -> ShiftOperator:
        """Return the operator on ``u``, where ``y = h*u`` and ``h(n+1) = ratio*h``."""
        twisted, weight = [self.coefficients[0]], ratio**0
        for i, coefficient in enumerate(self.coefficients[1:]):
            weight = weight * ratio.shift(i)
            twisted.append(coefficient * weight)
        return ShiftOperator(twisted)

    def __call__(self, function: Coefficient) -> Coefficient:
        total = self.coefficients[0] * function
        for i, coefficient in enumerate(self.coefficients[1:], 1):
            total += coefficient * function.shift(i)
        return total


def annihilator(images: Sequence[Sequence[Coefficient]]) -> ShiftOperator:
    """Return the first relation among the coordinates of ``y, E*y, E**2*y, ...``."""
    one = next(c for c in images[0] if c) ** 0
    return ShiftOperator(relations([dict(enumerate(v)) for v in images], one)[0])
