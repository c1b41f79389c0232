"""
Constant coefficients.

With the characteristic polynomial ``P``, a solution is the sum of the residues
of ``N(x)*x**n/P(x)``, where ``N`` comes from its first terms. So fitting needs
no linear system, and no root is ever computed.
"""

from __future__ import annotations

from collections import Counter
from collections.abc import Sequence
from functools import cached_property
from typing import Any

from sympy import Add, Dummy, Eq, Expr, Mod, Piecewise, S, Symbol, floor, harmonic, root
from sympy.polys.rings import PolyElement

from ...algebra import terms
from ...algebra.building import add, mul
from ...algebra.distant_terms import power_modulo
from ...algebra.extensions import principal_part
from ...algebra.factoring import factor
from ...algebra.linear_systems import normal
from ...algebra.tidying import expanded
from ...functions.finite import FiniteSum
from ...problems.recurrence import Recurrence
from ...solutions.answer import Step
from ...solutions.composite import split_off_hypergeometric
from ...solutions.space import SolutionSpace, Task
from ...solutions.variation import Response, impulse_index, vary_constants
from ...summation.collecting import collect_terms
from ...summation.sums import close_sum
from ...summation.telescoping import telescoped
from ...writing.real_forms import Real
from .exponentials import ExponentialPolynomial, solve_exponentials
from .roots import Roots
from .trigonometric import solve_oscillations

# Up to this distance from 0, powers are written with the plain exponent n.
_MAX_FOLDED_OFFSET = 30
# A longer period is listed by residues; a shorter one has short cosines, unless
# their modulus is a radical.
_LEAST_LISTED_PERIOD = 5
_X = Dummy("x")


class ConstantSpace(SolutionSpace):
    """The solutions of a recurrence with constant coefficients."""

    def __init__(self, recurrence: Recurrence, task: Task):
        self.recurrence, self.start, self._task = recurrence, task.start, task
        self.answers_switches = task.close
        self._field = field = recurrence.field
        self._coefficients = [field.element(c) for c in recurrence.coefficients]
        self._characteristic = field.ring(_X).dtype(
            {(i,): c for i, c in enumerate(self._coefficients) if c}
        )
        self.steps = [
            Step(
                "The coefficients are constant. Powers of the roots of this polynomial"
                " solve the equation without its right side.",
                lambda: Eq(self._factored_characteristic(), 0, evaluate=False),
            )
        ]
        if task.forced:
            self.steps.append(
                Step(
                    "Each polynomial times a power on the right is answered by another;"
                    " any other term, by a sum."
                )
            )

    def _factored_characteristic(self) -> Expr:
        product = S.One
        for roots in self._roots:
            product *= expanded(roots.minimal) ** roots.multiplicity
        return product.xreplace({_X: Symbol("x'")})

    @cached_property
    def _roots(self) -> list[Roots]:
        if len(factors := factor(self._characteristic)) > 1:
            factors = sorted(factors, key=self._sort_key)
        return [Roots(poly, count, self._task.real) for poly, count in factors]

    def _sort_key(self, item: tuple[PolyElement, int]) -> Any:
        poly = item[0]
        if self._field.domain.is_QQ:
            return poly.degree(), [(abs(c), c) for c in poly.to_dense()]
        return poly.degree(), expanded(poly).sort_key()

    @property
    def basis(self) -> Sequence[Expr]:
        n = self.recurrence.index
        return [b for roots in self._roots for b in roots.basis(n)]

    def general(self, rhs: Expr, constants: Sequence[Symbol]) -> Expr:
        n, unused = self.recurrence.index, iter(constants)
        parts = [roots.general(n, unused) for roots in self._roots]
        return Add(*parts, self.particular(rhs, self.start))

    def response(self, k: Symbol) -> Expr:
        n, order = self.recurrence.index, self.recurrence.order
        impulse = self.with_initial_values(
            S.Zero, [*[S.Zero] * (order - 1), S.One], 1 - order
        )
        return impulse.xreplace({n: n - k - order})

    def particular(self, rhs: Expr, start: int) -> Expr:
        if self.recurrence.order == 0:
            return rhs
        exponentials, other = self._forced(rhs, start)
        return exponentials.as_expr() + other

    def with_initial_values(self, rhs: Expr, initial: Sequence[Expr], at: Any) -> Expr:
        n = self.recurrence.index
        if not initial:
            return rhs
        if not isinstance(at, int) or abs(at) > _MAX_FOLDED_OFFSET:
            moved = self.with_initial_values(terms.shifted(rhs, n, at), initial, 0)
            return terms.shifted(moved, n, -at)
        total, other = self._forced(rhs, at)
        values = [
            add(
                value, mul(S.NegativeOne, add(total.at(k), terms.value_at(other, n, k)))
            )
            for k, value in enumerate(initial, at)
        ]
        if self._repeats_slowly:
            return total.as_expr() + other + self._by_residue(values, at)
        forms = [self._field.linear_form(value) for value in values]
        zero = self._field.domain.zero
        numerators = {
            atom: self._numerator([form.get(atom, zero) for form in forms])
            for atom in dict.fromkeys(atom for form in forms for atom in form)
        }
        offset = at
        if at and self._field.domain.is_QQ:
            back, offset = power_modulo(-at, self._characteristic), 0
            numerators = {
                atom: poly * back % self._characteristic
                for atom, poly in numerators.items()
            }
        parts = [other]
        for roots in self._roots:
            weights = {
                atom: self._weights(poly, roots, offset)
                for atom, poly in numerators.items()
            }
            if roots.minimal.degree() == 1:
                for atom, (poly,) in weights.items():
                    total.add(roots.only_root, atom, poly, offset)
            else:
                parts.append(roots.combination(weights, add(n, S(-offset))))
        solution = add(total.as_expr(), *parts)
        mergeable = other != 0 and all(r.minimal.degree() == 1 for r in self._roots)
        return (
            self.tidy(solution) if mergeable and not other.has(FiniteSum) else solution
        )

    @property
    def _repeats_slowly(self) -> bool:
        """Tell whether ``y(n + order) == c*y(n)``, with no short roots."""
        order, (size, *_) = self.recurrence.order, self.recurrence.coefficients
        if len(self._characteristic) != 2 or self._task.real is not Real.IN_ANY_FORM:
            return False
        if order < 3 or order >= _LEAST_LISTED_PERIOD:
            return order > 2
        return size.is_Rational and not root(abs(size), order).is_Rational

    def _by_residue(self, values: Sequence[Expr], at: int) -> Expr:
        n, period = self.recurrence.index, self.recurrence.order
        ratio = -self.recurrence.coefficients[0]
        table = {
            k % period: normal(value / ratio ** (k // period))
            for k, value in enumerate(values, at)
        }
        usual = Counter(table.values()).most_common(1)[0][0]
        cases = [
            (value, Eq(Mod(n, period), residue, evaluate=False))
            for residue, value in sorted(table.items())
            if value != usual
        ]
        listed = Piecewise(*cases, (usual, True), evaluate=False) if cases else usual
        return terms.power(ratio, floor(n / period)) * listed

    def _numerator(self, values: list[Any]) -> PolyElement:
        nonzero = [(i, c) for i, c in enumerate(self._coefficients) if c]
        zero = self._field.domain.zero
        return self._characteristic.ring.from_dict(
            {
                (power,): sum(
                    (c * values[i - power - 1] for i, c in nonzero if i > power), zero
                )
                for power in range(len(values))
            }
        )

    def _weights(
        self, numerator: PolyElement, roots: Roots, offset: int
    ) -> list[PolyElement]:
        """Return the polynomial in ``n`` that goes with each power of the root."""
        minimal = roots.minimal
        ring = self._field.ring(self.recurrence.index)
        weights, binomial = [ring.zero] * minimal.degree(), ring.one
        parts = principal_part(
            numerator, self._characteristic, minimal, roots.multiplicity
        )
        for j, part in enumerate(parts):
            if j:
                part = part * power_modulo(-j, minimal) % minimal
                binomial = (binomial * (ring.gens[0] - (j - 1 + offset))).quo_ground(
                    ring.domain.convert(j)
                )
            for (power,), value in part.items():
                term = binomial.mul_ground(value)
                weights[power] = weights[power] + term if j else term
        return weights

    def _forced(self, rhs: Expr, start: int) -> tuple[ExponentialPolynomial, Expr]:
        """Return a particular solution, with its exponential part kept apart."""
        recurrence, n = self.recurrence, self.recurrence.index
        if rhs == 0 or not self._task.close:
            return ExponentialPolynomial(n), self._convolution(rhs, start)
        exponentials, rest = solve_exponentials(recurrence, self._field, rhs)
        if rest == 0:
            return exponentials, S.Zero
        waves, rest = solve_oscillations(recurrence, rest)
        solved, rest = split_off_hypergeometric(recurrence, rest, start)
        if rest != 0 and all(roots.minimal.degree() == 1 for roots in self._roots):
            closed, rest = self._sum_root_by_root(rest, start)
            solved += closed
        return exponentials, waves + solved + self._convolution(rest, start)

    def _sum_root_by_root(self, rhs: Expr, start: int) -> tuple[Expr, Expr]:
        """Peel off one factor ``E - root`` after another, while the sums close."""
        n = self.recurrence.index
        chain = [r.only_root for r in self._roots for _ in range(r.multiplicity)]
        solved: list[Expr] = []
        unsolved = []
        parts = terms.group_terms(terms.split_terms(rhs, n))
        if chain == [1]:
            solved, parts = telescoped(parts, n, start)
        # Harmonic numbers may have a closed sum only together.
        together = Add(*(t.as_expr(n) for t in parts if t.rest.has(harmonic)))
        alone = [t.as_expr(n) for t in parts if not t.rest.has(harmonic)]
        for term in filter(None, [*alone, together]):
            solution = term
            for base in chain:
                closed, rest = close_sum(
                    solution * terms.power(1 / base, n) / base, n, start
                )
                solution = collect_terms(Add(*closed) * terms.power(base, n), n, start)
                if rest != 0 and len(chain) == 1:
                    unsolved.append(
                        collect_terms(rest * base * terms.power(base, n), n, start)
                    )
                elif rest != 0:
                    solution = S.Zero
                    unsolved.append(term)
                    break
            solved.append(solution)
        return Add(*solved), Add(*unsolved)

    def _convolution(self, rhs: Expr, start: int) -> Expr:
        if rhs == 0:
            return S.Zero
        n, order = self.recurrence.index, self.recurrence.order
        k = impulse_index()
        response = Response(S.One, self.response(k), order)
        return vary_constants([response], rhs, n, k, start)
