"""Right sides that are polynomials times powers, by undetermined coefficients."""

from __future__ import annotations

from typing import Any

from sympy import Add, Expr, S, Symbol, expand
from sympy.polys.rings import PolyElement

from ...algebra.building import add, mul
from ...algebra.differences import polynomial_response
from ...algebra.factoring import value_at
from ...algebra.fields import ExactField, NotInField, element_to_expr
from ...algebra.terms import Term, split_terms
from ...algebra.tidying import polynomial_expr, times_power
from ...problems.recurrence import Recurrence
from ...summation.collecting import has_high_degree

# The answer to a higher power has half a million digits; a Sum stands for it.
_MAX_DEGREE = 1000


class ExponentialPolynomial:
    """A sum of terms ``atom * polynomial(n) * base**(n - offset)``."""

    def __init__(self, n: Symbol):
        self._n = n
        self._terms: dict[tuple[Expr, int], dict[tuple[Expr, Any], PolyElement]] = {}

    def add(self, base: Expr, atom: Expr, poly: PolyElement, offset: int = 0) -> None:
        polys = self._terms.setdefault((base, 0 if base is S.One else offset), {})
        key = atom, poly.ring
        polys[key] = polys[key] + poly if key in polys else poly

    def at(self, index: int) -> Expr:
        return add(
            *(
                mul(
                    atom,
                    element_to_expr(value_at(poly, index), ring.domain),
                    base ** (index - offset),
                )
                for (base, offset), polys in self._terms.items()
                for (atom, ring), poly in polys.items()
            )
        )

    def as_expr(self) -> Expr:
        parts = []
        for (base, offset), polys in self._terms.items():
            weight = add(
                *(mul(atom, polynomial_expr(p)) for (atom, _), p in polys.items())
            )
            parts.append(times_power(weight, base, add(self._n, S(-offset))))
        return add(*parts)


def solve_exponentials(
    recurrence: Recurrence, field: ExactField, rhs: Expr
) -> tuple[ExponentialPolynomial, Expr]:
    """Return the answer to the exponential polynomial in ``rhs``, and what is left."""
    n = recurrence.index
    by_base: dict[Expr, list[Term]] = {}
    rest = []
    for term in split_terms(rhs, n):
        is_plain = (
            term.kernel == 1 and term.rest == 1 and term.rational.is_polynomial(n)
        )
        if is_plain and not has_high_degree(term, _MAX_DEGREE):
            by_base.setdefault(term.base, []).append(term)
        else:
            rest.append(term.as_expr(n))
    solution = ExponentialPolynomial(n)
    for base, terms in by_base.items():
        try:
            ratio, wider = field.element(base), field
        except NotInField:
            wider = ExactField([*recurrence.coefficients, base])
            ratio = wider.element(base)
        scaled = {
            i: wider.element(c) * ratio**i
            for i, c in enumerate(recurrence.coefficients)
            if c != 0
        }
        for atom, poly in polynomials_by_atom(terms, wider, n).items():
            solution.add(wider.to_expr(ratio), atom, polynomial_response(scaled, poly))
    return solution, Add(*rest)


def polynomials_by_atom(
    terms: list[Term], field: ExactField, n: Symbol
) -> dict[Expr, PolyElement]:
    """Keep the constants that the field lacks out of the arithmetic."""
    polys: dict[Expr, PolyElement] = {}
    for term in terms:
        try:
            parts = [(term.constant, field.rational_function(term.rational, n).numer)]
        except NotInField:
            monomials = (
                t.as_independent(n, as_Add=False)
                for t in Add.make_args(expand(term.rational))
            )
            parts = [
                (term.constant * c, field.rational_function(power, n).numer)
                for c, power in monomials
            ]
        for constant, poly in parts:
            for atom, value in field.linear_form(constant).items():
                part = poly.mul_ground(value)
                polys[atom] = polys[atom] + part if atom in polys else part
    return {atom: poly for atom, poly in polys.items() if poly}
