"""The left side of a linear recurrence in one index."""

from __future__ import annotations

from dataclasses import dataclass
from functools import cached_property
from typing import Any

from sympy import Add, Eq, Expr, Function, S, Symbol

from ..algebra.building import mul, raised
from ..algebra.factored import Factored
from ..algebra.fields import ExactField, is_rational_in
from ..algebra.operators import Operator
from ..algebra.singularities import poles, zeros
from ..algebra.tidying import factored, product_expr

# Terms before a singular index are stepped and listed, up to this many.
MAX_LISTED_TERMS = 2100


@dataclass(frozen=True)
class Recurrence:
    """``sum(coefficients[i]*function(index + i))``; neither end is zero."""

    index: Symbol
    coefficients: tuple[Expr, ...]
    function: Any

    @property
    def order(self) -> int:
        return len(self.coefficients) - 1

    @cached_property
    def is_rational(self) -> bool:
        return all(is_rational_in(c, self.index) for c in self.coefficients)

    @cached_property
    def is_constant(self) -> bool:
        return not any(
            not c.is_Number and self.index in c.free_symbols for c in self.coefficients
        )

    @cached_property
    def field(self) -> ExactField:
        """The constants of a rational recurrence."""
        return ExactField(self.coefficients, self.index)

    @cached_property
    def operator(self) -> Operator:
        if not self.is_rational:
            return Operator.from_exprs(self.coefficients, self.index)
        return self.operator_over(self.field)

    def operator_over(self, field: ExactField) -> Operator:
        """Return the operator over a field that holds the coefficients."""
        return Operator(
            field.rational_function(c, self.index) for c in self.coefficients
        )

    @cached_property
    def ratio(self) -> Factored:
        """The term ratio of a rational recurrence of first order."""
        ratio = Factored.from_quotient(
            self.coefficients[0], self.coefficients[1], self.field, self.index
        )
        return ratio._replace(constant=-ratio.constant)

    @cached_property
    def monic(self) -> Recurrence:
        """The same equation, divided by its last coefficient."""
        lead = self.coefficients[-1]
        if lead == 1:
            return self
        if self.is_rational and not self.is_constant:
            if self.order == 1:
                monic = self.with_coefficients(
                    [mul(S.NegativeOne, product_expr(self.ratio)), S.One], self.function
                )
                monic.__dict__["ratio"] = self.ratio
                return monic
            return self.with_operator(self.operator.monic(), self.function)
        inverse = raised(lead, -1)
        return self.with_coefficients(
            [mul(c, inverse) for c in self.coefficients], self.function
        )

    def with_coefficients(self, exprs: list[Expr], function: Any = None) -> Recurrence:
        """Return another recurrence in this index, for a new unknown by default."""
        return Recurrence(self.index, tuple(exprs), function or self._next_function())

    def with_operator(self, operator: Operator, function: Any = None) -> Recurrence:
        if not operator.is_rational:
            return self.with_coefficients(list(operator.as_exprs()), function)
        exprs = [factored(c) for c in operator.coefficients]
        recurrence = self.with_coefficients(exprs, function)
        recurrence.__dict__["operator"] = operator
        return recurrence

    def _next_function(self) -> Any:
        name = self.function.__name__
        return Function({"u'": "v'", "v'": "s'"}.get(name, "u'"))

    def applied_to(self, sequence: Expr) -> Expr:
        n = self.index
        return Add(
            *(c * sequence.subs(n, n + i) for i, c in enumerate(self.coefficients))
        )

    def as_equation(self, rhs: Expr = S.Zero) -> Eq:
        return Eq(self.applied_to(self.function(self.index)), rhs, evaluate=False)

    def blocked(self, lowest: int) -> set[int]:
        """Return the indices at which the equation does not give its last term."""
        if self.is_constant:
            return set()
        found = zeros(self.coefficients[-1], self.index, lowest)
        return found.union(*(poles(c, self.index, lowest) for c in self.coefficients))

    def singular(self, lowest: int) -> set[int]:
        """Return the indices at which it does not give its first or last term."""
        return self.blocked(lowest) | zeros(self.coefficients[0], self.index, lowest)

    def regular_from(self, lowest: int) -> int:
        """Return the first index from ``lowest`` on that is past every singular one."""
        return past(self.singular(lowest), lowest)


def past(indices: set[int], lowest: int) -> int:
    """Return the first index from ``lowest`` on that is past all ``indices``."""
    start = max(indices, default=lowest - 1) + 1
    if start - lowest > MAX_LISTED_TERMS:
        raise NotImplementedError(
            f"the equation is singular more than {MAX_LISTED_TERMS} terms "
            "after its start"
        )
    return start
