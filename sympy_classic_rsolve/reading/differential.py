"""Read a linear ordinary differential equation."""

from __future__ import annotations

from dataclasses import dataclass
from typing import Any

from sympy import Derivative, Expr, Function, S, Symbol
from sympy.core.function import AppliedUndef

from ..algebra.zero import has_switches
from ..problems.limits import check_order
from ..problems.linear import linear_form, nonzero_terms
from .expressions import read_equation
from .floats import float_digits, to_exact


@dataclass(frozen=True)
class LinearODE:
    """``sum(coefficients[j]*func.diff(x, j)) == rhs``."""

    func: Expr
    coefficients: tuple[Expr, ...]
    rhs: Expr
    # The precision of the floats that were typed, if any were.
    digits: int | None

    @property
    def x(self) -> Symbol:
        return self.func.args[0]

    @property
    def order(self) -> int:
        return len(self.coefficients) - 1


def read_function(func: Any) -> Symbol:
    """Return the variable of a function such as ``f(x)``."""
    if (
        not isinstance(func, AppliedUndef)
        or len(func.args) != 1
        or not func.args[0].is_Symbol
    ):
        raise ValueError(f"the function must look like f(x), not {func!r}")
    return func.args[0]


def read_ode(eq: Any, func: Any) -> LinearODE:
    x, typed = read_function(func), read_equation(eq)
    orders = [d.derivative_count for d in typed.atoms(Derivative)]
    check_order([S.Zero, *map(S, orders)])
    equation, order_of = to_exact(typed), Function(f"{func.func}'")
    equation = equation.replace(
        lambda e: isinstance(e, Derivative) and e.expr != func, lambda e: e.doit()
    )
    marks = {
        d: order_of(d.derivative_count)
        for d in equation.atoms(Derivative)
        if d.expr == func and [v for v, _ in d.variable_count] == [x]
    }
    marked = equation.xreplace({**marks, func: order_of(0)})
    form = None if marked.has(func.func) else linear_form(marked, [order_of])
    if form is None or not all(term == 1 or term.args[0].is_Integer for term in form):
        raise ValueError(
            f"the equation is not a linear differential equation in {func}"
        )
    terms = {int(term.args[0]): c for term, c in nonzero_terms(form).items()}
    if not terms:
        raise ValueError(f"{func} does not occur in the equation")
    if any(has_switches(c.as_independent(x)[1]) for c in form.values()):
        raise ValueError(f"the coefficients must be analytic in {x}, and have no cases")
    coefficients = tuple(terms.get(j, S.Zero) for j in range(max(terms) + 1))
    return LinearODE(
        func, coefficients, -form.get(S.One, S.Zero), float_digits([typed])
    )
