"""``y(n + 1) = ratio*y(n) + g(n)``: a product, and a sum with a varied constant."""

from __future__ import annotations

from collections.abc import Sequence

from sympy import Eq, Expr, Function, Mul, S, Symbol

from ...algebra.building import mul
from ...algebra.linear_systems import normal
from ...algebra.singularities import EndlesslySingular, zeros
from ...algebra.terms import value_at
from ...algebra.tidying import times_power
from ...problems.recurrence import Recurrence
from ...solutions.answer import Step
from ...solutions.composite import VariationSpace
from ...solutions.space import SolutionSpace, Task
from ...solutions.variation import Response
from ...summation.gamma_products import GammaProduct
from ...summation.products import closed_product, open_product

# Up to this many terms are listed to get past a zero of the ratio.
_MAX_SKIPPED = 40


def first_order_space(recurrence: Recurrence, task: Task) -> SolutionSpace:
    n, ratio, start = recurrence.index, -recurrence.coefficients[0], task.start
    if not task.close:
        return _FirstOrderSpace(recurrence, S.One, ratio, start, task)
    if task.forced:
        try:
            last = max(zeros(ratio, n, start), default=start - 1)
        except EndlesslySingular:
            last = start + _MAX_SKIPPED
        if last >= start + _MAX_SKIPPED:
            return _FirstOrderSpace(recurrence, S.One, ratio, start, task)
        start = last + 1
    if recurrence.is_rational:
        product = GammaProduct(recurrence.ratio, start).as_expr()
        return _FirstOrderSpace(recurrence, product, S.One, start, task)
    return _FirstOrderSpace(recurrence, *closed_product(ratio, n, start), start, task)


class _FirstOrderSpace(VariationSpace):
    """The basis is ``closed`` times the open product of ``rest``."""

    def __init__(
        self, recurrence: Recurrence, closed: Expr, rest: Expr, start: int, task: Task
    ):
        y, n = Function("h'") if task.forced else recurrence.function, recurrence.index
        self._closed, self._rest = closed, rest
        product = closed * open_product(rest, n, start)
        steps = [
            Step(
                "Without the right side, the solution is a product of the coefficient.",
                lambda: Eq(y(n), product, evaluate=False),
            )
        ]
        if task.forced:
            steps.append(Step("Varying its constant factor turns the rest into a sum."))
        super().__init__(recurrence, [product], start, task, steps)

    def responses(self, k: Symbol) -> list[Response]:
        n = self.recurrence.index
        if self._rest == 1:
            weight = -1 / (self.recurrence.coefficients[0] * self._closed)
            return [Response(self._closed, weight.xreplace({n: k}))]
        # Dividing by the open product would fail where a factor of it vanishes.
        weight = open_product(self._rest, n, k + 1) / self._closed.xreplace({n: k + 1})
        return [Response(self._closed, weight)]

    def with_initial_values(self, rhs: Expr, initial: Sequence[Expr], at: int) -> Expr:
        n = self.recurrence.index
        product = self._closed * open_product(self._rest, n, at)
        particular = self.particular(rhs, at) if rhs != 0 else S.Zero
        first = initial[0] - value_at(particular, n, at)
        weight = normal(first / value_at(self._closed, n, at))
        if rhs != 0:
            return self.tidy(weight * product + particular)
        for factor in Mul.make_args(product):
            base, exponent = factor.as_base_exp()
            if exponent in (n, -n):
                base = base if exponent == n else 1 / base
                others = (f for f in Mul.make_args(product) if f is not factor)
                return times_power(mul(weight, *others), base, n)
        return mul(weight, product)
