"""Exact terms of one linear recurrence, near or far."""

from __future__ import annotations

from collections import Counter
from collections.abc import Iterator, Sequence
from itertools import count, islice

from sympy import Dummy, Expr, Symbol
from sympy.polys.rings import PolyElement

from ..algebra.distant_terms import advance, constant_term, rows_from
from ..algebra.fields import Element, ExactField, is_rational_in
from ..algebra.linear_systems import normal
from ..algebra.periodic import on_residue, period_of
from ..algebra.rational_functions import clear_denominators
from ..algebra.stepping import stepped
from ..algebra.terms import group_terms, split_terms, value_at
from ..numeric.arithmetic import rounded
from .limits import degree_bound
from .recurrence import Recurrence


def following_terms(
    recurrence: Recurrence,
    rhs: Expr,
    initial: Sequence[Expr],
    at: int,
    digits: int | None = None,
) -> Iterator[Expr]:
    """
    Yield the terms after the initial ones; the equation must give each of them.

    With ``digits``, values such as ``sin(3/10)`` are rounded, and do not pile up.
    """
    n, entries = recurrence.index, [*recurrence.coefficients, rhs]
    if exact := _in_one_field(entries, initial, n):
        field, row, elements = exact
        return map(field.to_expr, stepped(rows_from(row, at), elements))

    def entry(expr: Expr, index: int) -> Expr:
        value = value_at(expr, n, index)
        return rounded(value, 3 * digits) if digits and value.is_number else value

    rows = ([entry(e, index) for e in entries] for index in count(at))
    return stepped(rows, initial, lambda total, lead: normal(total / lead))


def _in_one_field(
    entries: Sequence[Expr], initial: Sequence[Expr], n: Symbol
) -> tuple[ExactField, list[PolyElement], list[Element]] | None:
    """Return the row as polynomials and the initial values, if the row is rational."""
    if not all(is_rational_in(e, n) for e in entries):
        return None
    field = ExactField([*entries, *initial], n)
    row = clear_denominators([field.rational_function(e, n) for e in entries])
    return field, row, [field.element(value) for value in initial]


def distant_term(
    recurrence: Recurrence,
    rhs: Expr,
    initial: Sequence[Expr],
    at: int,
    index: int,
    digits: int | None = None,
) -> Expr:
    """Return the term at an index, from the initial values at ``at``."""
    n, order = recurrence.index, recurrence.order
    if index < at + order:
        return initial[index - at]
    if order == 0:
        return value_at(rhs / recurrence.coefficients[0], n, index)
    terms = following_terms(recurrence, rhs, initial, at, digits)
    period = period_of(rhs, n, with_cosines=True) or 1
    roots = _periodic_roots(rhs, n, period) if recurrence.is_constant else None
    if roots is not None and index > at + order + period * len(roots):
        # A factor E**period - root per root makes the equation homogeneous.
        longer = [*initial, *islice(terms, period * len(roots))]
        field = ExactField([*recurrence.coefficients, *roots, *longer])
        ring = field.ring(Dummy("x"))
        poly = ring.from_list([field.element(c) for c in recurrence.coefficients[::-1]])
        for root in roots:
            poly *= ring.gens[0] ** period - field.element(root)
        first = [field.element(value) for value in longer]
        return field.to_expr(
            constant_term(
                poly.monic().to_dense()[::-1], first, index - at, field.domain
            )
        )
    if exact := _in_one_field([*recurrence.coefficients, rhs], initial, n):
        field, row, elements = exact
        return field.to_expr(advance(row, elements, at, index - at - order + 1))
    return next(islice(terms, index - at - order, None))


def _periodic_roots(rhs: Expr, n: Symbol, period: int) -> list[Expr] | None:
    """Return the bases, with repeats, if each residue is an exponential polynomial."""
    roots = Counter[Expr]()
    for residue in range(period):
        try:
            part = on_residue(rhs, n, period, residue) if period > 1 else rhs
        except NotImplementedError:
            return None
        for term in group_terms(split_terms(part, n)):
            if term.kernel != 1 or term.rest != 1 or not term.rational.is_polynomial(n):
                return None
            roots |= Counter({term.base: degree_bound(term.rational, [n]) + 1})
    return list(roots.elements())
