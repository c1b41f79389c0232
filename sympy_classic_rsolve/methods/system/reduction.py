"""Bring a linear system to the form ``X(n + 1) = A(n)*X(n) + b(n)``."""

from __future__ import annotations

from dataclasses import dataclass
from typing import Any

from sympy import Add, Expr, S, Symbol

from ...algebra.coefficients import coefficients_from
from ...algebra.fields import ExactField
from ...algebra.matrices import nullspace
from ...algebra.terms import shifted
from ...algebra.zero import is_zero
from ...problems.stepping import Contradiction, require_nonzero
from ...problems.system import LinearSystem

# (i, s) stands for y[i](n + s).
Key = tuple[int, int]


class Scalars:
    """The coefficients of one system: plain field elements where they are constant."""

    def __init__(self, exprs: list[Expr], n: Symbol):
        self.n = n
        self.is_constant = not any(n in expr.free_symbols for expr in exprs)
        self._field = ExactField(exprs) if self.is_constant else None
        if self._field:
            self.domain = self._field.domain
            self.one = self.domain.one
            self.values = list(map(self._field.element, exprs))
        else:
            self.one, *self.values = coefficients_from([S.One, *exprs], n)

    @property
    def parameter_count(self) -> int:
        """How many parameters constant coefficients have; 0 for other coefficients."""
        return self.domain.ngens if self._field and self.domain.is_FractionField else 0

    def shift(self, value: Any, amount: int) -> Any:
        return value if self.is_constant else value.shift(amount)

    def expr(self, value: Any) -> Expr:
        return self._field.to_expr(value) if self._field else value.as_expr().factor()


@dataclass
class Form:
    """``sum(c*y[i](n + s) for (i, s), c in terms.items()) + free``."""

    terms: dict[Key, Any]
    free: Expr

    @property
    def top(self) -> int:
        return max(s for _, s in self.terms)

    def shifted(self, amount: int, scalars: Scalars) -> Form:
        terms = {
            (i, s + amount): scalars.shift(c, amount)
            for (i, s), c in self.terms.items()
        }
        return Form(terms, shifted(self.free, scalars.n, amount))


def combination(weighted: list[tuple[Any, Form]], scalars: Scalars) -> Form:
    terms: dict[Key, Any] = {}
    for weight, form in weighted:
        for key, c in form.terms.items() if weight else ():
            terms[key] = terms[key] + weight * c if key in terms else weight * c
    free = Add(*(scalars.expr(w) * f.free for w, f in weighted if f.free != 0 and w))
    return Form({key: c for key, c in terms.items() if c}, free)


@dataclass
class ExplicitSystem:
    """``y[i](n + order) == steps[i]``, which holds only terms below that shift."""

    scalars: Scalars
    order: int
    steps: list[Form]
    # Every multiplier that was used, as it may have poles.
    multipliers: list[Expr]

    def advanced(self, form: Form) -> Form:
        """Return a form at ``n + 1`` in the initial terms at ``n``."""
        moved = form.shifted(1, self.scalars)
        inside = Form(
            {k: c for k, c in moved.terms.items() if k[1] < self.order}, moved.free
        )
        beyond = [
            (c, self.steps[i]) for (i, s), c in moved.terms.items() if s == self.order
        ]
        return combination([(self.scalars.one, inside), *beyond], self.scalars)


def explicit_form(system: LinearSystem) -> ExplicitSystem:
    """Solve for the last terms; the result holds from ``system.start + system.low``."""
    n, size = system.n, len(system.functions)
    scalars = Scalars([c for row in system.rows for c in row.terms.values()], n)
    values = iter(scalars.values)
    rows = [
        Form({key: next(values) for key in row.terms}, -row.rhs).shifted(
            -system.low, scalars
        )
        for row in system.rows
    ]
    multipliers: list[Any] = []
    rows = _row_reduced(rows, scalars, multipliers)
    if len(rows) < size:
        raise ValueError(
            f"the system has only {len(rows)} independent equations for {size} unknowns"
        )
    order = max(1, *(row.top for row in rows))
    rows = [row.shifted(order - row.top, scalars) for row in rows]
    leads = [{i: c for (i, s), c in row.terms.items() if s == order} for row in rows]
    steps = []
    for i, relation in enumerate(
        nullspace([*leads, *({i: scalars.one} for i in range(size))], scalars.one)
    ):
        multipliers += relation[:size]
        total = combination(list(zip(relation, rows)), scalars)
        del total.terms[i, order]
        steps.append(total)
    used = [] if scalars.is_constant else [scalars.expr(m) for m in multipliers if m]
    return ExplicitSystem(scalars, order, steps, used)


def _row_reduced(
    rows: list[Form], scalars: Scalars, multipliers: list[Any]
) -> list[Form]:
    """Cancel last terms against one another until they are independent."""
    while True:
        for row in rows:
            if not row.terms and not is_zero(row.free):
                require_nonzero(row.free, everywhere=True)
                raise Contradiction("the equations contradict one another")
        rows = sorted((row for row in rows if row.terms), key=lambda row: row.top)
        top = max((row.top for row in rows), default=0)
        raised = [row.shifted(top - row.top, scalars) for row in rows]
        leads = [
            {i: c for (i, s), c in row.terms.items() if s == top} for row in raised
        ]
        found = nullspace(leads, scalars.one)
        if not found:
            return rows
        place = max(j for j, weight in enumerate(found[0]) if weight)
        back = rows[place].top - top
        multipliers += [scalars.shift(weight, back) for weight in found[0]]
        rows[place] = combination(list(zip(found[0], raised)), scalars).shifted(
            back, scalars
        )
