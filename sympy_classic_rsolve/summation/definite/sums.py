"""A definite sum of a hypergeometric term times a block, as a holonomic sequence."""

from __future__ import annotations

from collections.abc import Iterable, Iterator, Sequence
from fractions import Fraction
from functools import partial
from math import ceil, floor

from sympy import Add, Expr, S, Symbol
from sympy.polys.rings import PolyElement

from ...algebra import closure
from ...algebra.closure import Holonomic, NoValue
from ...algebra.fields import ExactField
from ...algebra.relations import Relation
from .boundaries import Boundaries, BoundaryTerm
from .certificates import Effort, find_certificate
from .factors import ONE, Factors, N
from .reading import read_summand
from .summands import Linear, Ray, Summand, pole_lines, settled_from


class _Coefficients:
    """Turns polynomials in ``n`` and independent constants into those of the field."""

    def __init__(self, term: Summand, n: Symbol):
        field = ExactField(term.parameters)
        self.term, self.ring = term, field.ring(n)
        self._images = [field.element(constant) for constant in term.parameters]

    def of_poly(self, poly: PolyElement) -> PolyElement:
        domain = self.ring.domain
        terms: dict[tuple[int], object] = {}
        for (_, power, *others), number in poly.items():
            c = domain.convert(int(number))
            for image, count in zip(self._images, others):
                c *= image**count
            terms[power,] = terms[power,] + c if (power,) in terms else c
        return self.ring.dtype({key: c for key, c in terms.items() if c})

    def of_product(self, factors: Factors) -> PolyElement:
        return self.of_poly(factors.expanded(self.term.ring))

    def of_ratio(self, ratio: Factors, start: int) -> Relation:
        polys = -self.of_product(ratio.numer), self.of_product(ratio.denom)
        return Relation(polys, self.ring.zero, start)


def hypergeometric_sequence(factors: Sequence[Expr], n: Symbol, k: Symbol) -> Holonomic:
    """Return the product of hypergeometric factors that do not hold ``k``."""
    if (read := read_summand(factors, n, k)) is None:
        return closure.zero(n)
    term = read[0]
    start = settled_from([*term.switches(), *pole_lines(term.rational)]) or 0
    ratio = term.ratio(N, 1) * term.rational.moved(N, 1) / term.rational
    relation = _Coefficients(term, n).of_ratio(ratio, max(start, 0))
    # What cancels in the ratio may vanish at an index.
    weight = _Coefficients(term, n).of_product(term.rational.numer)
    relation = relation.past_zeros_of(weight)
    return Holonomic(relation, lambda index: term.constant * term.at(index, 0))


def definite_sum(
    factors: Sequence[Expr],
    block: Holonomic | None,
    limits: Sequence[Linear],
    n: Symbol,
    k: Symbol,
    effort: Effort,
) -> Holonomic:
    """Sum the factors times the block, a sequence in ``n`` that is taken at ``k``."""
    law = block.relation.as_recurrence() if block else None
    exprs = [poly.as_expr(k) for poly in law.polys] if law else [S.NegativeOne, S.One]
    if (read := read_summand(factors, n, k, exprs)) is None:
        return closure.zero(n)
    term, variables = read
    weights = [variables.factors(expr, irreducible=True) for expr in exprs]
    certificate = find_certificate(term, weights, effort)
    start = law.regular_from if law else None
    boundaries = Boundaries(term, limits, weights, start, certificate)
    convert = _Coefficients(term, n)
    parts = []
    for residue in range(boundaries.period):
        first = boundaries.first_step(residue)
        found = _annihilators(boundaries.terms(residue), convert, block, first)
        parts.append([closure.vanishing(convert.ring, first), *found])
    telescoper = [convert.of_poly(poly) for poly in certificate.telescoper]
    if not any(telescoper):
        raise NotImplementedError("its telescoper vanishes at these constants")
    relation = closure.of_source(closure.of_interlacing(parts), telescoper)
    return Holonomic(relation, partial(_added_up, term, block, limits))


def _annihilators(
    terms: Iterable[BoundaryTerm],
    convert: _Coefficients,
    block: Holonomic | None,
    first: int,
) -> Iterator[Relation]:
    """Yield a relation for each class of similar terms that does not cancel."""
    classes: dict[tuple[object, ...], list[BoundaryTerm]] = {}
    for value, k_step, k in terms:
        constant = S.One
        if block and not k_step:
            number, constant = block(k).as_coeff_Mul(rational=True)
            if number == 0:
                continue
            scale = Factors(Fraction(number.p, number.q))
            value = value._replace(rational=value.rational * scale)
        if not (block and k_step):
            k_step = k = 0
        key = value.base.key, value.gammas, constant, k_step
        classes.setdefault(key, []).append(BoundaryTerm(value, k_step, k))
    term = convert.term
    for members in classes.values():
        common = Factors.common([member.value.rational for member in members])
        sums: dict[int, PolyElement] = {}
        for value, _, k in members:
            poly = (value.rational / common).expanded(term.ring)
            sums[k] = sums[k] + poly if k in sums else poly
        weights = {k: convert.of_poly(poly) for k, poly in sums.items()}
        if not any(weights.values()):
            continue
        value, k_step, _ = members[0]
        shared = convert.of_ratio(
            term.value_ratio(value._replace(rational=common)), first
        )
        for part in (common.numer, common.denom):
            for poly in part.powers:
                shared = shared.past_zeros_of(convert.of_poly(poly))
        if block and k_step:
            rest = closure.of_combination(block.relation, k_step, weights)
        else:
            rest = Relation((convert.ring.one,), weights[0], first).homogeneous()
        yield closure.of_product(shared, rest)


def _added_up(
    term: Summand, block: Holonomic | None, limits: Sequence[Linear], n: int
) -> Expr:
    """Return the sum at one index, or raise ``NoValue``."""

    def roots(forms: Iterable[Linear]) -> list[Fraction]:
        return [Fraction(-form.n * n - form.offset, form.k) for form in forms if form.k]

    lower, upper = (roots(f for f in limits if sign * f.k > 0) for sign in (1, -1))
    # Past all these lines, the terms of an infinite sum are 0 if one of them is.
    lines = [*roots(term.switches()), *roots(pole_lines(term.rational)), *lower, *upper]
    low = ceil(max(lower)) if lower else floor(min(lines)) - 1
    high = floor(min(upper)) if upper else ceil(max(lines)) + 1
    ends = [k for k, limit in ((low, lower), (high, upper)) if not limit]
    # Conventions differ on a sum with reversed limits.
    if high < low - 1 or any(term.value(Ray(n, k), ONE) for k in ends):
        raise NoValue
    values = {k: term.at(n, k) for k in range(low, high + 1)}
    summands = (v * block(k) if block else v for k, v in values.items() if v != 0)
    return term.constant * Add(*summands)
