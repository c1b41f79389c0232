"""Come back from the generating function to the sequence."""

from __future__ import annotations

from collections.abc import Sequence
from dataclasses import replace

from sympy import Add, Dummy, Eq, Expr, Function, KroneckerDelta, S, Symbol, factorial
from sympy.polys.rings import PolyElement

from ...algebra.differential import ground_roots, rational_solution
from ...algebra.extensions import series_quotient
from ...algebra.factoring import as_rational
from ...algebra.fields import ExactField, element_to_expr
from ...algebra.linear_systems import normal
from ...algebra.operators import Operator
from ...algebra.rational_functions import RationalFunction
from ...algebra.terms import value_at
from ...algebra.tidying import factored
from ...functions.derivative import nth_derivative
from ...functions.finite import FiniteSum
from ...functions.taylor import UnknownSeries, taylor_coefficient
from ...problems.recurrence import Recurrence, past
from ...solutions.answer import Step
from ...solutions.composite import split_off_hypergeometric
from ...solutions.space import SolutionSpace, Task
from ...solutions.variation import Response, impulse_index, vary_constants
from ...writing.usefulness import sums_or_derivative
from ..lagrange.constant import ConstantSpace
from .hyperexponential import Hyperexponential
from .integration import Inverse, inverse_of, with_reciprocal
from .transform import first_value_terms, ordinary_transform

# Deeper or wider sums than these are not built, as a derivative would be chosen.
_MAX_SUM_DEPTH, _MAX_CLOSED_SUM_DEPTH, _MAX_COPIES = 2, 2, 5
# Up to this many terms are listed to get past a fractional exponent.
_MAX_SKIPPED = 40


def origin_past_exponents(polys: Sequence[PolyElement], start: int) -> int:
    """Return an index past every exponent that the equation has at ``z = 0``."""
    roots = (
        as_rational(root, polys[0].ring.domain) for root in ground_roots(polys[-1])
    )
    exponents = [root + len(polys) - 1 for root in roots if root is not None]
    # Past a fraction the integrals converge; far ones are left to continuation.
    near = {
        int(e.numerator // e.denominator)
        for e in exponents
        if e.denominator == 1 or e < start + _MAX_SKIPPED
    }
    return past({k for k in near if k >= start}, start)


class TransformSpace(SolutionSpace):
    """The solutions as Taylor coefficients of a function written in integrals."""

    answers_switches = False

    def __init__(self, recurrence: Recurrence, task: Task):
        self.recurrence, self._task = recurrence, task
        self._polys = recurrence.operator.polynomials
        self.start = origin_past_exponents(self._polys, task.start)
        self._z = Dummy("r")
        self._equations: dict[int, tuple[Operator, Inverse]] = {}
        self._equation(self.start)
        n = Symbol(recurrence.index.name)
        exponent = f"({n - self.start})" if self.start else n
        self.steps = [
            Step(
                f"Let phi'(r') be the sum of {recurrence.function}({n})*r'**{exponent}."
                f" A shift becomes a power of r', and a factor {n} a derivative, so"
                " that phi' solves this equation, with a polynomial R' from the first"
                " values.",
                self._shown_equation,
            ),
            Step("Its solution is", self._shown_solution),
            Step("The terms are its Taylor coefficients."),
        ]

    def _shown_equation(self) -> Eq:
        r, phi = Symbol("r'"), Function("phi'")
        coefficients = self._equation(self.start)[0].coefficients
        terms = (
            factored(c).xreplace({self._z: r}) * phi(r).diff(r, j)
            for j, c in enumerate(coefficients)
        )
        return Eq(Add(*terms), Function("R'")(r), evaluate=False)

    def _shown_solution(self) -> Eq:
        r = Symbol("r'")
        solution = self._equation(self.start)[1](Function("R'"))(r)
        return Eq(Function("phi'")(r), solution, evaluate=False)

    def _equation(self, origin: int) -> tuple[Operator, Inverse]:
        if origin not in self._equations:
            operator = ordinary_transform(self._polys, self._z, origin)
            inverse = inverse_of(operator)
            if inverse is None:
                raise NotImplementedError(
                    f"the differential equation, of order {operator.order}, "
                    "has no solution in integrals"
                )
            try:
                taylor_coefficient(inverse(lambda t: S.One)(self._z), self._z, 0)
            except UnknownSeries as error:
                raise NotImplementedError(
                    "the integrals have no Taylor series"
                ) from error
            self._equations[origin] = operator, inverse
        return self._equations[origin]

    @property
    def basis(self) -> Sequence[Expr]:
        order = self.recurrence.order
        units = ([S(int(i == j)) for i in range(order)] for j in range(order))
        return [self.general(S.Zero, unit) for unit in units]

    def general(self, rhs: Expr, constants: Sequence[Symbol]) -> Expr:
        solved, rhs = self._split(rhs, self.start)
        if self._has_moving_exponent:
            return solved + self.with_initial_values(rhs, constants, self.start)
        homogeneous = self._coefficient(constants, self.start)
        return solved + homogeneous + self.particular(rhs, self.start)

    def _split(self, rhs: Expr, start: int) -> tuple[Expr, Expr]:
        if rhs == 0 or not self._task.close:
            return S.Zero, rhs
        return split_off_hypergeometric(self.recurrence, rhs, start)

    def with_initial_values(self, rhs: Expr, initial: Sequence[Expr], at: int) -> Expr:
        n, (solved, rhs) = self.recurrence.index, self._split(rhs, at)
        initial = [v - value_at(solved, n, k) for k, v in enumerate(initial, at)]
        terms = [normal(term) for term in first_value_terms(self._polys, initial, at)]
        if self._has_moving_exponent:
            return (
                solved
                + self._past_initial_terms(terms, initial, at)
                + self.particular(rhs, at)
            )
        return solved + self._coefficient(terms, at) + self.particular(rhs, at)

    @property
    def _has_moving_exponent(self) -> bool:
        """Whether the roots of the leading coefficient depend on parameters."""
        return bool(
            self._polys[-1].monic().as_expr().free_symbols - {self.recurrence.index}
        )

    def _past_initial_terms(
        self, terms: Sequence[Expr], initial: Sequence[Expr], at: int
    ) -> Expr:
        """
        Solve for the terms after the initial ones only.

        An integral over those too would diverge at values of the parameters, such
        as 1 or 2, at which the recurrence is regular.
        """
        closed = self._without_integrals(terms, at) if self._task.close else None
        if closed is not None:
            return closed
        n, order = self.recurrence.index, self.recurrence.order
        row = [poly.as_expr() for poly in self._polys]
        spill = [
            normal(-Add(*(c.subs(n, at + i) * v for c, v in zip(row, initial[i:]))))
            for i in range(order)
        ]
        listed = (v * KroneckerDelta(n, k) for k, v in enumerate(initial, at))
        if all(term == 0 for term in spill):
            return Add(*listed)
        return Add(*listed, self._by_integrals(spill, at, S(order)))

    def response(self, k: Symbol) -> Expr:
        order, n = self.recurrence.order, self.recurrence.index
        lead = factored(RationalFunction(self._polys[-1])).xreplace({n: k})
        return lead * self._by_integrals([S.One], self.start, k + order - self.start)

    def particular(self, rhs: Expr, start: int) -> Expr:
        if rhs == 0:
            return rhs
        n, order = self.recurrence.index, self.recurrence.order
        k = impulse_index()
        response = Response(S.One, self.response(k), order)
        return vary_constants([response], rhs, n, k, start)

    def tidy(self, solution: Expr) -> Expr:
        return solution

    def _coefficient(self, terms: Sequence[Expr], origin: int) -> Expr:
        """Return the solution for the right side with these coefficients."""
        if all(term == 0 for term in terms):
            return S.Zero
        closed = self._without_integrals(terms, origin) if self._task.close else None
        return self._by_integrals(terms, origin, S.Zero) if closed is None else closed

    def _by_integrals(self, terms: Sequence[Expr], origin: int, power: Expr) -> Expr:
        """Solve for the right side ``z**power*sum(terms[j]*z**j)``."""
        operator, inverse = self._equation(origin)
        m = self.recurrence.index - origin
        sums = _by_leibniz(operator, terms, power, m) if operator.order == 1 else None
        if sums is not None and not power.is_number:
            # A derivative under a sum would be taken anew for each term.
            return sums
        phi = inverse(
            lambda t: t**power * Add(*(c * t**j for j, c in enumerate(terms)))
        )(self._z)
        constant, phi = phi.as_independent(self._z, as_Add=False)
        derivative = constant * nth_derivative(phi, self._z, m) / factorial(m)
        return derivative if sums is None else sums_or_derivative(sums, derivative)

    def _without_integrals(self, terms: Sequence[Expr], origin: int) -> Expr | None:
        """Close the integrals, where the function is rational plus hyperexponential."""
        operator = self._equation(origin)[0]
        field = ExactField(self.recurrence.coefficients, self.recurrence.index)
        if field.domain != self._polys[0].ring.domain:
            return None
        forms = [field.linear_form(term) for term in terms]
        m, total = self.recurrence.index - origin, S.Zero
        for atom in dict.fromkeys(atom for form in forms for atom in form):
            rhs = field.ring(self._z).from_dict(
                {(j,): f[atom] for j, f in enumerate(forms) if atom in f}
            )
            split = rational_and_hyperexponential(operator, RationalFunction(rhs))
            if split is None:
                return None
            rational, size, h = split
            n = self.recurrence.index
            part = rational_coefficient(rational, n, self._task).xreplace({n: m})
            if h is not None:
                part += size * self._hyperexponential_coefficient(h, m)
            total += atom * part
        return super().tidy(total)

    def _hyperexponential_coefficient(self, h: Hyperexponential, m: Expr) -> Expr:
        series, order = h.coefficients(), m - h.exponent
        derivative = nth_derivative(h.unit(self._z), self._z, order) / factorial(order)
        if (
            series
            and series.depth <= _MAX_CLOSED_SUM_DEPTH
            and series.copies <= _MAX_COPIES
        ):
            return sums_or_derivative(series.at(order), derivative)
        return derivative


def rational_coefficient(function: RationalFunction, n: Symbol, task: Task) -> Expr:
    """Return the coefficient of ``z**n`` in the Laurent series, for ``n >= 0``."""
    (depth,), ring = min(function.denom), function.ring
    denom = ring.dtype({(k - depth,): c for (k,), c in function.denom.items()})
    whole, numer = divmod(function.numer, denom)
    terms = [
        element_to_expr(c, ring.domain) * KroneckerDelta(n, k - depth)
        for (k,), c in whole.items()
        if k >= depth
    ]
    if not denom.is_ground:
        exprs = tuple(
            element_to_expr(c / denom.coeff(1), ring.domain) for c in denom.to_dense()
        )
        initial = [
            element_to_expr(c, ring.domain)
            for c in series_quotient(numer, denom, denom.degree())
        ]
        space = ConstantSpace(
            Recurrence(n, exprs, Function("u'")), replace(task, start=0)
        )
        terms.append(space.with_initial_values(S.Zero, initial, -depth))
    return Add(*terms)


def rational_and_hyperexponential(
    operator: Operator, rhs: RationalFunction
) -> tuple[RationalFunction, Expr, Hyperexponential | None] | None:
    """Write the series solution as ``rational + size*h``, if it is of that form."""
    rational = rational_solution(operator, rhs)
    if rational is None:
        return None
    (depth,), (height,) = min(rational.denom), min(rational.numer)
    if height >= depth:
        return rational, S.Zero, None
    if operator.order != 1:
        return None
    # The homogeneous solution must cancel the pole at 0.
    h = Hyperexponential.from_rate(-operator.coefficients[0] / operator.coefficients[1])
    size = rational.numer[height,] / rational.denom[depth,]
    return rational, -element_to_expr(size, rational.ring.domain), h


def _by_leibniz(
    operator: Operator, terms: Sequence[Expr], power: Expr, m: Expr
) -> Expr | None:
    """Multiply out the series of ``h`` and of the integral of ``rhs/(lead*h)``."""
    low, lead = operator.coefficients
    h = Hyperexponential.from_rate(-low / lead)
    size, weight = with_reciprocal(h, lead)
    outer, inner = h.coefficients(), weight.coefficients()
    if (
        outer is None
        or inner is None
        or max(outer.depth, inner.depth) >= _MAX_SUM_DEPTH
    ):
        return None
    if outer.copies + inner.copies * sum(c != 0 for c in terms) > _MAX_COPIES:
        return None
    if (
        h.exponent + weight.exponent != -1
        and normal(h.exponent + weight.exponent) != -1
    ):
        return None
    k = Dummy("k", integer=True)
    integrand = Add(*(c * inner.at(k - j) for j, c in enumerate(terms) if c != 0))
    summand = outer.at(m - power - k) * integrand / (k + power - h.exponent)
    return size * FiniteSum(summand, (k, 0, m - power))
