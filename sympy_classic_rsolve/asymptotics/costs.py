"""Read an equation as the running time of an algorithm: earlier terms and a cost."""

from __future__ import annotations

from collections.abc import Mapping
from typing import NamedTuple

from sympy import Add, Basic, Dummy, Equality, Expr, MatrixBase, Order, S, Symbol

from ..algebra.inversion import invert
from ..algebra.signs import sign_of
from ..problems.linear import linear_form, nonzero_terms, with_given_terms
from ..problems.problem import Problem
from ..reading.kinds import Equations
from .magnitudes import leading_term, without_rounding

# Stands for the constant that an O term hides.
HIDDEN_CONSTANT = Dummy("c", positive=True)


def without_orders(f: Equations) -> tuple[Equations, bool]:
    """Write each ``O(g)`` as ``HIDDEN_CONSTANT*g``, and tell if there was one."""
    if isinstance(f, (list, tuple)):
        pairs = [without_orders(equation) for equation in f]
        return type(f)(e for e, _ in pairs), any(found for _, found in pairs)
    if not isinstance(f, (Basic, MatrixBase)) or not (orders := f.atoms(Order)):
        return f, False
    for order in orders:
        if any(point is not S.Infinity for point in order.point):
            raise ValueError(
                f"{order} is a bound near 0: write O({order.expr}, "
                f"({order.variables[0]}, oo))"
            )
    exact = {order: HIDDEN_CONSTANT * order.expr for order in orders}
    if isinstance(f, Equality):
        return f.lhs.xreplace(exact) - f.rhs.xreplace(exact), True
    return f.xreplace(exact), True


class RunningTime(NamedTuple):
    """``T(n) = sum(c*T(argument) for argument, c in terms.items()) + cost``."""

    terms: Mapping[Expr, Expr]
    cost: Expr
    n: Symbol


def read_running_time(problem: Problem) -> RunningTime | None:
    """Solve one linear equation for its last term, in a positive index."""
    (equation,), (unknown,) = with_given_terms(problem), problem.unknowns
    n = Dummy(unknown.args[0].name, positive=True)
    form = linear_form(equation.xreplace({unknown.args[0]: n}), [unknown.func])
    if form is None:
        return None
    terms = {t.args[0]: c for t, c in nonzero_terms(form).items()}
    if not terms or not all(argument.has(n) for argument in terms):
        return None
    top, *others = terms
    for argument in others:
        gap = (without_rounding(argument) - without_rounding(top)).expand()
        if gap != 0 and sign_of(leading_term(gap, n).bounds()[0]) > 0:
            top = argument
    if (place := invert(without_rounding(top), n, n)) is None:
        return None
    lead = -terms.pop(top)
    moved = {
        a.xreplace({n: place}): (c / lead).subs(n, place) for a, c in terms.items()
    }
    return RunningTime(moved, (form.get(S.One, S.Zero) / lead).subs(n, place), n)


def upper_bound(cost: Expr, n: Symbol) -> Expr:
    """Return a positive bound for a cost with ``O`` terms, whose signs mean nothing."""
    exact = cost.subs(HIDDEN_CONSTANT, 0)
    parts = [exact, *Add.make_args(cost.diff(HIDDEN_CONSTANT))]
    return Add(*(leading_term(part, n).scale(n) for part in parts if part != 0))
