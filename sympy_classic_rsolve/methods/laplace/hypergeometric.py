"""The space that hypergeometric solutions and their conjugates span."""

from __future__ import annotations

from collections.abc import Sequence
from functools import cached_property
from itertools import islice

from sympy import Add, Dummy, Expr, Symbol
from sympy.polys.rings import PolyElement

from ...algebra.coefficients import Coefficient
from ...algebra.hypergeometric_solutions import HypergeometricSolution
from ...algebra.matrices import nullspace
from ...algebra.operators import Operator, annihilator
from ...algebra.rational_functions import (
    RationalFunction,
    clear_denominators,
    polynomial_ring,
    shift,
)
from ...algebra.tidying import expanded, factored
from ...problems.recurrence import Recurrence
from ...solutions.answer import Step
from ...solutions.composite import VariationSpace
from ...solutions.space import Task
from ...solutions.variation import Response
from ...summation.gamma_products import GammaProduct
from ...summation.products import open_product
from ..lagrange.roots import Roots


def _shifts(
    solution: HypergeometricSolution, count: int
) -> list[list[RationalFunction]]:
    """Return the coordinates of the shifts of a solution, over ``z**n*h(n)``."""
    field, rows, weight = solution.field, [], solution.core**0
    for i in range(count):
        numerator = shift(solution.numerator, i).mul_ground(field.root**i)
        scale = weight / shift(solution.denominator, i)
        rows.append([scale * part for part in field.components(numerator)])
        weight *= solution.core.shift(i)
    return rows


def _all_shifts(
    solutions: Sequence[HypergeometricSolution], count: int
) -> list[list[Coefficient]]:
    tables = [_shifts(solution, count) for solution in solutions]
    return [[entry for table in tables for entry in table[i]] for i in range(count)]


def annihilator_of(solutions: Sequence[HypergeometricSolution]) -> Operator:
    """Return the monic operator of least order with these solutions."""
    return annihilator(_all_shifts(solutions, sum(s.dimension for s in solutions) + 1))


def _in_powers(coefficients: Sequence[Expr], x: Expr) -> Expr:
    return Add(*(c * x**j for j, c in enumerate(coefficients)))


def _numerator_parts(solution: HypergeometricSolution) -> list[Expr]:
    parts = solution.field.components(solution.numerator)
    return [factored(RationalFunction(part)) for part in parts]


class HypergeometricSpace(VariationSpace):
    """A space with a basis of hypergeometric terms and sums of their conjugates."""

    def __init__(
        self,
        recurrence: Recurrence,
        solutions: Sequence[HypergeometricSolution],
        start: int,
        task: Task,
    ):
        self.recurrence, self.start, self.task = recurrence, start, task
        self._solutions = solutions
        basis = [b for solution in solutions for b in self._as_exprs(solution)]
        step = Step("These solutions have a rational term ratio.", lambda: basis)
        super().__init__(recurrence, basis, start, task, [step])

    def _product(
        self, ratio: RationalFunction, multiplier: RationalFunction | None = None
    ) -> Expr:
        if self.task.close:
            return GammaProduct(ratio, self.start, multiplier).as_expr()
        product = open_product(factored(ratio), self.recurrence.index, self.start)
        return product * factored(multiplier) if multiplier else product

    def _as_exprs(self, solution: HypergeometricSolution) -> list[Expr]:
        field, n = solution.field, self.recurrence.index
        if solution.dimension == 1:
            multiplier = RationalFunction(solution.numerator, solution.denominator)
            return [self._product(solution.core * field.root, multiplier)]
        conjugates = self._roots(solution).conjugates(_numerator_parts(solution), n)
        return [self._scale(solution) * b for b in conjugates]

    def _scale(self, solution: HypergeometricSolution) -> Expr:
        """Return the factor that a solution shares with its conjugates."""
        one = solution.core.ring.one
        return self._product(solution.core, RationalFunction(one, solution.denominator))

    def _roots(self, solution: HypergeometricSolution) -> Roots:
        ring = polynomial_ring(Dummy("x"), solution.core.ring.domain)
        minimal = ring.from_list(solution.field.minimal.to_dense())
        return Roots(minimal, 1, self.task.real)

    def responses(self, k: Symbol) -> list[Response]:
        n = self.recurrence.index
        parts, gains, basis = [], iter(self._gains), iter(self.basis)
        for solution in self._solutions:
            own = list(islice(gains, solution.dimension))
            conjugates = list(islice(basis, solution.dimension))
            if solution.dimension > 2:
                parts.append(self._over_all_roots(solution, own, k))
                continue
            if solution.dimension == 1:
                weight = factored(own[0] * _shifts(solution, 1)[0][0])
                weights = [weight / conjugates[0]]
            else:
                polys, size = self._dual(solution, own)
                partners = self._roots(solution).partners(polys[0], polys[1], n)
                weights = [size * partner for partner in partners]
            parts += [
                Response(b, w.xreplace({n: k})) for b, w in zip(conjugates, weights)
            ]
        return parts

    def _dual(
        self, solution: HypergeometricSolution, gains: Sequence[RationalFunction]
    ) -> tuple[list[PolyElement], Expr]:
        """
        Write the gains of the coordinates as one gain for a root ``x``.

        It is a polynomial in ``x``, over ``minimal'(x)`` (Euler's dual basis). Return
        its coefficients, and the factor that they share.
        """
        *polys, divisor = clear_denominators([*gains, gains[0] ** 0])
        size = RationalFunction(divisor.ring.one, divisor * solution.denominator)
        minimal = solution.field.minimal.to_dense()[::-1]
        dual = [
            sum(
                (p.mul_ground(c) for p, c in zip(polys, minimal[e:])), divisor.ring.zero
            )
            for e in range(1, len(minimal))
        ]
        return dual, factored(size) / self._scale(solution)

    @cached_property
    def _gains(self) -> list[RationalFunction]:
        """The weights of the coordinates, which are rational, unlike the constants'."""
        order = self.recurrence.order
        rows = _all_shifts(self._solutions, order + 1)[1:]
        columns = [dict(enumerate(column)) for column in zip(*rows)]
        one = rows[0][0] ** 0
        return nullspace([*columns, {order - 1: -one}], one)[0][:-1]

    def _over_all_roots(
        self,
        solution: HypergeometricSolution,
        gains: Sequence[RationalFunction],
        k: Symbol,
    ) -> Response:
        """Vary the constants of all conjugates in one sum, without a determinant."""
        n = self.recurrence.index
        polys, size = self._dual(solution, gains)
        x = Dummy("x")
        weight = _in_powers(_numerator_parts(solution), x) * _in_powers(
            [expanded(poly).xreplace({n: k}) for poly in polys], x
        )
        response = self._roots(solution).over_slope(weight, x, n - k)
        return Response(self._scale(solution), size.xreplace({n: k}) * response)
