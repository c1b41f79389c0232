"""The homogeneous recurrence of least order that one sequence satisfies."""

from __future__ import annotations

from collections import Counter
from collections.abc import Sequence
from dataclasses import dataclass
from functools import cached_property

from sympy import Expr, Symbol, cos, exp, fibonacci, lucas, sin, sqrt
from sympy.core.sorting import default_sort_key
from sympy.polys.rings import PolyElement

from ..algebra.factoring import integer_roots
from ..algebra.fields import Element, ExactField, rational_functions
from ..algebra.guessing import least_relation
from ..algebra.operators import Operator
from ..algebra.periodic import on_residue, period_of
from ..algebra.rational_functions import RationalFunction, gcd
from ..algebra.relations import Relation
from ..algebra.terms import Term, group_terms, split_terms, term_ratio
from ..problems.limits import degree_bound
from ..problems.recurrence import past
from .parameters import by_parameters
from .sequences import LinearSequence


@dataclass(frozen=True)
class Tail:
    """The solution of ``polys`` with these values at ``start``; none is singular."""

    polys: Sequence[PolyElement]
    field: ExactField
    start: int
    values: Sequence[Expr]

    @property
    def is_constant(self) -> bool:
        return all(poly.is_ground for poly in self.polys)

    @cached_property
    def parts(self) -> dict[Expr, list[Element]]:
        """The values, as a combination of values in the field of the coefficients."""
        forms = [self.field.linear_form(value.expand()) for value in self.values]
        atoms = sorted({atom for form in forms for atom in form}, key=default_sort_key)
        zero = self.field.domain.zero
        return {atom: [form.get(atom, zero) for form in forms] for atom in atoms}

    def extended(
        self, values: Sequence[Element], first: int, count: int
    ) -> list[Element]:
        """Return so many terms of the solution with these values, from an index on."""
        relation = Relation(tuple(self.polys), self.polys[0].ring.zero, self.start)
        skipped = first - self.start
        return relation.extended(values, self.start, skipped + count)[skipped:][:count]


def regular_from(polys: Sequence[PolyElement], start: int) -> int:
    """Return the first index from ``start`` on that is past the roots of all."""
    return past({k for p in polys for k in integer_roots(p) if k >= start}, start)


def terms_of_right_side(rhs: Expr, n: Symbol) -> list[tuple[Expr, Term]]:
    """Return terms, each with a factor that holds the parameters it can do without."""
    golden = (1 + sqrt(5)) / 2, (1 - sqrt(5)) / 2
    rhs = rhs.replace(
        lambda e: isinstance(e, (fibonacci, lucas)) and len(e.args) == 1 and e.has(n),
        lambda e: (
            (golden[0] ** e.args[0] - golden[1] ** e.args[0]) / sqrt(5)
            if isinstance(e, fibonacci)
            else golden[0] ** e.args[0] + golden[1] ** e.args[0]
        ),
    )
    rhs = rhs.replace(
        lambda e: isinstance(e, (sin, cos)) and e.has(n), lambda e: e.rewrite(exp)
    )
    return [
        (atom, term)
        for atom, part in by_parameters(rhs, n).items()
        for term in group_terms(split_terms(part, n))
        if term.rational.cancel() != 0
    ]


def _periodic_annihilator(rhs: Expr, n: Symbol) -> list[Expr] | None:
    """Return constant coefficients that annul a quasi-polynomial with exponentials."""
    period, bases = period_of(rhs, n, with_cosines=True) or 1, Counter[Expr]()
    for residue in range(period):
        part = on_residue(rhs, n, period, residue) if period > 1 else rhs
        for _, term in terms_of_right_side(part, n):
            rational = term.rational.cancel()
            if term.kernel != 1 or term.rest != 1 or not rational.is_polynomial(n):
                return None
            bases |= Counter({term.base: degree_bound(rational, [n]) + 1})
    field = ExactField(bases)
    poly = field.ring(n).one
    for base in bases.elements():
        poly *= poly.ring.gens[0] ** period - field.element(base)
    return [field.to_expr(c) for c in reversed(poly.to_dense())]


def _annihilated(sequence: LinearSequence) -> tuple[Operator, int] | None:
    """Return an operator that annuls the sequence, and from where it does."""
    coefficients, n = sequence.recurrence.coefficients, sequence.recurrence.index
    terms = [term for _, term in terms_of_right_side(sequence.rhs, n)]
    is_hypergeometric = all(term.rest == 1 for term in terms)
    if terms and (sequence.recurrence.is_constant or not is_hypergeometric):
        if left := _periodic_annihilator(sequence.rhs, n):
            both = rational_functions([*left, *coefficients], n)
            operator = Operator(both[: len(left)]) * Operator(both[len(left) :])
            return operator, sequence.start
    if not is_hypergeometric:
        return None
    pairs = [e for term in terms for e in (term.rational, term_ratio(term, n))]
    functions = rational_functions([*pairs, *coefficients], n)
    operator, start = Operator(functions[len(pairs) :]), sequence.start
    left_over = list(zip(functions[: len(pairs) : 2], functions[1 : len(pairs) : 2]))
    while left_over:
        weight, ratio = left_over.pop()
        if weight:
            singular = (weight.numer, weight.denom, ratio.numer, ratio.denom)
            start = regular_from(singular, start)
            step = ratio * weight.shift(1) / weight
            operator = Operator.first_order(step) * operator
            left_over = [(w.shift(1) * r - w * step, r) for w, r in left_over]
    return operator, start


def homogeneous_tail(sequence: LinearSequence) -> Tail | None:
    """Return the sequence as a solution of the least recurrence that is found."""
    if not (found := _annihilated(sequence)):
        return None
    operator, start = found
    n, polys = sequence.recurrence.index, operator.polynomials
    common = operator.coefficients[-1] / RationalFunction(polys[-1])
    start = regular_from([polys[0], polys[-1], common.numer, common.denom], start)
    values = sequence.values(start, operator.order)
    exprs = [poly.as_expr() for poly in polys]
    field = ExactField([*exprs, *values], n)
    polys = [field.rational_function(expr, n).numer for expr in exprs]
    elements = [field.element(value) for value in values]
    if not any(elements):
        polys = [polys[0].ring.one]
    elif all(poly.is_ground for poly in polys):
        polys = _minimal_polynomial(polys, elements)
    elif operator.order > 1 and not _is_independent(field, exprs):
        relation = Relation(tuple(polys), polys[0].ring.zero, start)
        lower = least_relation(relation, elements, start, forced=False)
        polys = list(lower.polys)
        start = regular_from([polys[0], polys[-1]], max(lower.start, start))
    exprs = [poly.quo_ground(polys[-1].LC).as_expr() for poly in polys]
    field = ExactField(exprs, n)
    polys = [field.rational_function(expr, n).numer for expr in exprs]
    return Tail(polys, field, start, sequence.values(start, len(polys) - 1))


def _is_independent(field: ExactField, exprs: list[Expr]) -> bool:
    """Tell whether guessing would have to work with several parameters, at length."""
    return field.domain.is_FractionField and len(field.domain.symbols) > 1


def generating_numerator(
    dense: Sequence[Element], values: Sequence[Element]
) -> list[Element]:
    """Return ``N``, highest first, with ``N/P == sum(y(m)/x**(m + 1))``."""
    return [
        sum((dense[k - m] * values[m] for m in range(1, k + 1)), dense[k] * values[0])
        for k in range(len(values))
    ]


def _minimal_polynomial(
    polys: list[PolyElement], values: list[Element]
) -> list[PolyElement]:
    ring = polys[0].ring
    dense = [poly.LC for poly in reversed(polys)]
    whole = ring.from_list(dense)
    common = gcd(whole, ring.from_list(generating_numerator(dense, values)))
    return [ring.ground_new(c) for c in reversed(whole.quo(common).to_dense())]
