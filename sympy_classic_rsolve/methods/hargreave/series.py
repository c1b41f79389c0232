"""The solution as ``sum(M_p(n)*G(n - p))``, with the first values as impulses."""

from __future__ import annotations

from collections.abc import Callable, Sequence

from sympy import (
    Add,
    Dummy,
    Eq,
    Expr,
    KroneckerDelta,
    Lambda,
    Mul,
    Poly,
    S,
    Symbol,
    Tuple,
)

from ...algebra.linear_systems import normal
from ...algebra.singularities import poles
from ...algebra.terms import value_at
from ...functions.hargreave import HargreaveCoefficient
from ...problems.recurrence import Recurrence
from ...solutions.answer import Step
from ...solutions.space import SolutionSpace
from ...solutions.variation import Response, impulse_index, vary_constants

# Maps the distance p to M_p(n).
GeneralTerm = Callable[[Expr], Expr]


class SeriesSpace(SolutionSpace):
    """Hargreave's series, with a formal general term unless one is supplied."""

    answers_switches = False

    def __init__(
        self, recurrence: Recurrence, start: int, term: GeneralTerm | None = None
    ):
        n, order = recurrence.index, recurrence.order
        self.recurrence, self.start = recurrence, start
        self._k = k = Dummy("k", integer=True)
        # P, Q, ... of y(k) = P*y(k - 1) + Q*y(k - 2) + ...
        self._law = [
            _in_index(-c, n, k, order) for c in recurrence.coefficients[-2::-1]
        ]
        law = Lambda(k, Tuple(*self._law))
        self._term = term or (lambda p: HargreaveCoefficient(p, n, law))
        p = Symbol("p'", integer=True)
        self.steps = [
            Step(
                "Eliminating one term after another leaves a series in the right side"
                " and the first values. The coefficient at distance p' is",
                lambda: Eq(Symbol("M_p"), self._term(p), evaluate=False),
            )
        ]

    @property
    def basis(self) -> Sequence[Expr]:
        n, order = self.recurrence.index, self.recurrence.order
        if self._reaches_initial_terms(self.start):
            return [self._term(n - self.start - j) for j in range(order)]
        units = ([S(int(i == j)) for i in range(order)] for j in range(order))
        return [self.with_initial_values(S.Zero, unit, self.start) for unit in units]

    def response(self, k: Symbol) -> Expr:
        return self._term(self.recurrence.index - k - self.recurrence.order)

    def particular(self, rhs: Expr, start: int) -> Expr:
        n, order = self.recurrence.index, self.recurrence.order
        k = impulse_index()
        return vary_constants(
            [Response(S.One, self.response(k), order)], rhs, n, k, start
        )

    def _reaches_initial_terms(self, at: int) -> bool:
        """Tell whether the coefficients surely have values among the first terms."""
        return self.recurrence.is_rational and not any(
            poles(c, self._k, at + distance) for distance, c in enumerate(self._law, 1)
        )

    def with_initial_values(self, rhs: Expr, initial: Sequence[Expr], at: int) -> Expr:
        n, order = self.recurrence.index, self.recurrence.order

        def inflow(index: int) -> Expr:
            """What the equation at ``index`` takes from the initial values."""
            return Add(
                *(
                    value_at(c, self._k, index) * initial[index - distance - at]
                    for distance, c in enumerate(self._law, 1)
                    if c != 0 and 0 <= index - distance - at < order
                )
            )

        terms, reaches = [self.particular(rhs, at)], self._reaches_initial_terms(at)
        for index, value in enumerate(initial, at):
            if reaches:
                terms.append(normal(value - inflow(index)) * self._term(n - index))
            else:
                terms.append(value * KroneckerDelta(n, index))
                terms.append(
                    normal(inflow(index + order)) * self._term(n - index - order)
                )
        return Add(*terms)

    def tidy(self, solution: Expr) -> Expr:
        return solution


def _in_index(coefficient: Expr, n: Symbol, k: Symbol, order: int) -> Expr:
    """Shift a coefficient, and multiply out each polynomial factor again."""
    factors = []
    for part in Mul.make_args(coefficient):
        base, exponent = part.as_base_exp()
        if base.is_Add and base.is_polynomial(n):
            base = Poly(base, n).shift(-order).as_expr(k).expand()
        factors.append((base**exponent).xreplace({n: k - order}))
    return Mul(*factors)
