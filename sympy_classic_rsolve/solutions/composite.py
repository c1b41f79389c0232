"""Solution spaces that are built from simpler ones."""

from __future__ import annotations

from collections.abc import Sequence
from functools import cached_property

from sympy import Add, Eq, Expr, Matrix, S, Symbol

from ..algebra.fields import is_rational_in
from ..algebra.hypergeometric_terms import hypergeometric_terms
from ..algebra.linear_systems import normal
from ..algebra.singularities import poles, zeros
from ..algebra.terms import shifted, value_at
from ..problems.recurrence import Recurrence, past
from ..summation.collecting import has_high_degree
from ..summation.products import closed_product, open_product
from ..summation.similar_terms import similar_terms
from ..summation.sums import hypergeometric_particular
from .answer import Step
from .space import SolutionSpace, Task
from .variation import Response, impulse_index, vary_constants

# The cofactors of a general basis have as many terms as a factorial.
_MAX_COFACTOR_ORDER = 5


def split_off_hypergeometric(
    recurrence: Recurrence, rhs: Expr, start: int
) -> tuple[Expr, Expr]:
    """Answer each term of ``rhs`` by a rational multiple of itself, where one does."""
    if not recurrence.is_rational:
        return S.Zero, rhs
    n = recurrence.index
    solved: list[Expr] = []
    rest: list[Expr] = []
    for term in similar_terms(rhs, n, start):
        found = None
        if term.rest == 1 and not has_high_degree(term):
            (exact,) = hypergeometric_terms([term], n, recurrence.coefficients)
            operator = recurrence.operator_over(exact.field)
            found = hypergeometric_particular(operator, exact, start)
        if found is None:
            rest.append(term.as_expr(n))
        else:
            solved.append(found.as_expr())
    return Add(*solved), Add(*rest)


class VariationSpace(SolutionSpace):
    """A known basis, with particular solutions by varying the constants."""

    def __init__(
        self,
        recurrence: Recurrence,
        basis: Sequence[Expr],
        start: int,
        task: Task,
        steps: list[Step],
    ):
        self.recurrence, self.start, self.steps = recurrence, start, steps
        self._basis, self.task = basis, task

    @property
    def basis(self) -> Sequence[Expr]:
        return self._basis

    @cached_property
    def weights(self) -> list[Expr]:
        """What each varying constant gains at ``n``, per unit of the right side."""
        n, order = self.recurrence.index, self.recurrence.order
        if order > _MAX_COFACTOR_ORDER:
            raise NotImplementedError(f"cannot vary {order} constants of this kind")
        rows = Matrix(
            [[shifted(b, n, i) for b in self.basis] for i in range(1, order + 1)]
        )
        divisor = shifted(self.casoratian(), n, 1)
        return [
            rows.cofactor(order - 1, j, method="laplace") / divisor
            for j in range(order)
        ]

    def casoratian(self) -> Expr:
        """Return the determinant of the basis, by Abel's identity."""
        n, order, start = self.recurrence.index, self.recurrence.order, self.start
        ratio = (-1) ** order * self.recurrence.coefficients[0]
        product, rest = closed_product(ratio, n, start)
        first = Matrix(
            [[value_at(b, n, start + i) for b in self.basis] for i in range(order)]
        )
        scale = normal(
            first.det(method="laplace").expand() / value_at(product, n, start)
        )
        return scale * product * open_product(rest, n, start)

    def particular(self, rhs: Expr, start: int) -> Expr:
        solved = S.Zero
        if self.task.close:
            solved, rhs = split_off_hypergeometric(self.recurrence, rhs, start)
        if rhs == 0:
            return solved
        n, k, task = self.recurrence.index, impulse_index(), self.task
        return solved + vary_constants(
            self.responses(k), rhs, n, k, start, task.close, task.nested
        )

    def responses(self, k: Symbol) -> list[Response]:
        """Return the parts of the answer to a unit impulse at ``k``."""
        n, pairs = self.recurrence.index, zip(self.basis, self.weights)
        return [Response(b, weight.xreplace({n: k})) for b, weight in pairs]


class ProductSpace(SolutionSpace):
    """The solutions of ``outer(inner(y)) = rhs``."""

    def __init__(
        self,
        recurrence: Recurrence,
        outer: SolutionSpace,
        inner: SolutionSpace,
        task: Task,
        steps: list[Step],
    ):
        self.recurrence, self.outer, self.inner = recurrence, outer, inner
        self.start, self._task = max(outer.start, inner.start), task
        n = recurrence.index
        split = Step(
            "The equation splits in two.",
            lambda: [
                inner.recurrence.as_equation(outer.recurrence.function(n)),
                outer.recurrence.as_equation(),
            ],
        )
        self.steps = [
            *steps,
            split,
            Step("Take the first equation, without its right side."),
            *inner.steps,
            Step("Take the second equation."),
            *outer.steps,
        ]
        if isinstance(inner, VariationSpace) and inner.recurrence.order == 1:
            text = (
                "Varying the constant in the first equation makes its solution a sum."
            )
            self.steps.append(Step(text, lambda: self._as_sum(inner)))

    def _as_sum(self, inner: VariationSpace) -> Eq:
        n, k, start = self.recurrence.index, impulse_index(), self.start
        y, u = inner.recurrence.function, self.outer.recurrence.function
        (basis,) = inner.basis
        first = y(start) * basis / value_at(basis, n, start)
        total = vary_constants(inner.responses(k), u(n), n, k, start)
        return Eq(y(n), first + total, evaluate=False)

    @cached_property
    def basis(self) -> Sequence[Expr]:
        lifted = [self.inner.particular(u, self.start) for u in self.outer.basis]
        return [
            *self.inner.basis,
            *(_without_content(self._shortened(y), self) for y in lifted),
        ]

    def _shortened(self, solution: Expr) -> Expr:
        """Collecting multiplies out a product such as ``(1 - q**n)*Sum(...)``."""
        tidied = self.tidy(solution)
        if self.recurrence.is_rational:
            return tidied
        return min(tidied, solution, key=lambda e: e.count_ops())

    def particular(self, rhs: Expr, start: int) -> Expr:
        solved = S.Zero
        if self._task.close:
            solved, rhs = split_off_hypergeometric(self.recurrence, rhs, start)
        if rhs == 0:
            return solved
        middle = self.outer.tidy(self.outer.particular(rhs, start))
        return solved + self.inner.particular(middle, start)

    def with_initial_values(self, rhs: Expr, initial: Sequence[Expr], at: int) -> Expr:
        n, inner = self.recurrence.index, self.inner.recurrence
        solved = S.Zero
        if rhs != 0 and self._task.close:
            solved, rhs = split_off_hypergeometric(self.recurrence, rhs, at)
            initial = [v - value_at(solved, n, at + i) for i, v in enumerate(initial)]
        # Fitting the factors in turn gives one nested sum, not one per constant.
        middle_values = [
            normal(
                Add(
                    *(
                        value_at(c, n, at + i) * initial[i + j]
                        for j, c in enumerate(inner.coefficients)
                    )
                )
            )
            for i in range(self.outer.recurrence.order)
        ]
        middle = self.outer.with_initial_values(rhs, middle_values, at)
        result = self.inner.with_initial_values(middle, initial[: inner.order], at)
        return result if solved == 0 else self.tidy(result + solved)


def _without_content(solution: Expr, space: SolutionSpace) -> Expr:
    return solution.as_independent(space.recurrence.index, as_Add=False)[1]


def gauge_start(ratio: Expr, n: Symbol, start: int) -> int:
    """Return the index from which a ratio is finite and nonzero."""
    return past(zeros(ratio, n, start) | poles(ratio, n, start), start)


class GaugeSpace(SolutionSpace):
    """The solutions ``h*u``, with ``h(n + 1) = ratio*h(n)`` and ``u`` in ``inner``."""

    def __init__(
        self, recurrence: Recurrence, ratio: Expr, inner: SolutionSpace, task: Task
    ):
        n = recurrence.index
        self.recurrence, self.inner = recurrence, inner
        self.start = gauge_start(ratio, n, inner.start)
        self._closed, self._rest = S.One, ratio
        if task.close:
            self._closed, self._rest = closed_product(ratio, n, self.start)
        self._gauge = self._closed * open_product(self._rest, n, self.start)
        substitution = Step(
            "Take out a common factor.",
            lambda: [
                Eq(recurrence.function(n), self._gauge * inner.recurrence.function(n)),
                inner.recurrence.as_equation(),
            ],
        )
        self.steps = [substitution, *inner.steps]

    @property
    def basis(self) -> Sequence[Expr]:
        return [self._gauge * u for u in self.inner.basis]

    def general(self, rhs: Expr, constants: Sequence[Symbol]) -> Expr:
        particular = self.particular(rhs, self.start) if rhs != 0 else S.Zero
        return self._gauge * self.inner.general(S.Zero, constants) + particular

    def _divided(self, rhs: Expr) -> Expr:
        return rhs / shifted(self._gauge, self.recurrence.index, self.recurrence.order)

    def _convolution(self, rhs: Expr, start: int) -> Expr | None:
        """Sum without dividing by an open product, whose factors could vanish."""
        n, order = self.recurrence.index, self.recurrence.order
        k = impulse_index()
        response = self.inner.response(k) if self._rest != 1 else None
        if response is None:
            return None
        closed = shifted(self._closed, n, order).xreplace({n: k})
        weight = response * open_product(self._rest, n, k + order) / closed
        return vary_constants([Response(self._closed, weight, order)], rhs, n, k, start)

    def particular(self, rhs: Expr, start: int) -> Expr:
        convolution = self._convolution(rhs, start)
        if convolution is not None:
            return convolution
        return self._times_gauge(self.inner.particular(self._divided(rhs), start))

    def with_initial_values(self, rhs: Expr, initial: Sequence[Expr], at: int) -> Expr:
        n = self.recurrence.index
        initial = [
            normal(value / value_at(self._gauge, n, at + i))
            for i, value in enumerate(initial)
        ]
        convolution = self._convolution(rhs, at) if rhs != 0 else S.Zero
        if convolution is None:
            return self._times_gauge(
                self.inner.with_initial_values(self._divided(rhs), initial, at)
            )
        return (
            self._times_gauge(self.inner.with_initial_values(S.Zero, initial, at))
            + convolution
        )

    def _times_gauge(self, solution: Expr) -> Expr:
        product = self._gauge * solution
        if self._rest != 1 or is_rational_in(product, self.recurrence.index):
            return product
        return min(product, self.tidy(product), key=lambda e: e.count_ops())
