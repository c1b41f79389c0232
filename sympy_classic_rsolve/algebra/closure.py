"""
Holonomic sequences, and their closure under sums, products and subsequences.

Each function takes homogeneous relations and returns one, with an index from
which it holds. The steps divide only by leading coefficients, so that index lies
past the singular ones of the operands.
"""

from __future__ import annotations

from collections.abc import Callable, Iterator, Mapping, Sequence
from dataclasses import replace
from functools import partial, reduce
from itertools import product
from typing import cast

from sympy import QQ, ZZ, Dummy, Expr, S, Symbol
from sympy.polys.domains import AlgebraicField
from sympy.polys.rings import PolyElement, PolyRing

from ..numeric.roots import horner
from .fields import Element, ExactField, element_to_expr
from .guessing import least_relation, on_longest_tail
from .kronecker import (
    dependency,
    has_rational_parameters,
    integral_multiples,
    polynomial_vectors,
)
from .operators import annihilator
from .rational_functions import (
    RationalFunction,
    multiply,
    polynomial_ring,
    shift,
    unflatten,
    without_common_factor,
)
from .relations import Relation
from .zero import is_zero

# Elimination over rational functions takes minutes past this order or this size.
_MAX_ORDER, _MAX_COEFFICIENTS = 24, 800
# Each of the terms before a recurrence becomes regular must be computed.
_MAX_FIRST_TERMS = 400


class NoValue(NotImplementedError):
    """A formula has a pole at a point where it is needed."""


class Holonomic:
    """A sequence with a proved homogeneous relation, and its exact terms."""

    def __init__(self, relation: Relation, term: Callable[[int], Expr]):
        self.relation, self._term = relation.trimmed(), term
        self._known: dict[int, Expr] = {}

    def __call__(self, index: int) -> Expr:
        """Return one term, or raise ``NoValue``."""
        if index not in self._known:
            self._known[index] = self._term(index)
        return self._known[index]

    def __add__(self, other: Holonomic) -> Holonomic:
        relation = of_sum([self.lowered().relation, other.lowered().relation])
        return Holonomic(relation, lambda n: self(n) + other(n))

    def __mul__(self, other: Holonomic) -> Holonomic:
        is_twist = min(self.relation.order, other.relation.order) <= 1
        left, right = (s if is_twist else s.lowered() for s in (self, other))
        relation = of_product(left.relation, right.relation)
        return Holonomic(relation, lambda n: self(n) * other(n))

    def along(self, step: int, offset: int) -> Holonomic:
        """Return the terms at ``step*n + offset``."""
        relation = self.relation
        relation = of_combination(relation, step, {offset: relation.ring.one})
        return Holonomic(relation, lambda n: self(step * n + offset))

    def reciprocal(self) -> Holonomic:
        relation = self.lowered().relation
        if relation.order != 1:
            raise NotImplementedError(
                "it divides by a sequence that is not hypergeometric"
            )
        relation = replace(
            relation, polys=relation.polys[::-1], start=relation.regular_from
        )

        def term(n: int) -> Expr:
            if self(n) == 0:
                raise NoValue
            return 1 / self(n)

        return Holonomic(relation, term)

    def lowered(self) -> Holonomic:
        """Return the same sequence with the least homogeneous relation found."""
        if self.relation.order <= 1:
            return self
        first = self.relation.regular_from
        relation, values = self.in_field(first)
        return Holonomic(least_relation(relation, values, first, forced=False), self)

    def stepped(self) -> Holonomic:
        """Return the same sequence, with its later terms from the relation."""
        first = self.relation.regular_from
        relation, values = self.in_field(first)

        def term(n: int) -> Expr:
            if n < first + relation.order:
                return self(n)
            values[:] = relation.extended(values, first, n - first + 1)
            return element_to_expr(values[n - first], relation.ring.domain)

        return Holonomic(self.relation, term)

    def in_field(self, first: int) -> tuple[Relation, list[Element]]:
        """Return the relation and the terms that determine the rest, in one field."""
        relation = self.relation
        stop = relation.regular_from + relation.order
        if stop > _MAX_FIRST_TERMS:
            raise NotImplementedError(f"its recurrence is singular as late as {stop}")
        values = [self(n) for n in range(first, stop)]
        field = ExactField([*values, *_constants(relation.ring)])
        ring = field.ring(_index(relation.ring))
        return _converted(relation, field, ring), [*map(field.element, values)]

    def least(self, lowest: int) -> tuple[Relation, Callable[[int], Expr]]:
        """
        Return the least relation found, which may have a right side, and the terms.

        It starts as early as it can, but not before ``lowest``. A lower order is not
        worth more terms left out than it saves, as for a sequence that ends in zeros.
        """
        first = max(self.relation.regular_from, lowest)
        sequence = Holonomic(replace(self.relation, start=first), self)
        sequence.in_field(first)
        while first > lowest and self.has_value(first - 1):
            first -= 1
        whole, values = sequence.in_field(first)
        found = [
            candidate.primitive().as_recurrence()
            for candidate in (least_relation(whole, values, first), whole)
        ]
        stop = max(first + len(values), *(r.regular_from + r.order for r in found))
        values = whole.extended(values, first, stop - first)
        domain = whole.ring.domain
        tails = (on_longest_tail(candidate, values, first) for candidate in found)
        relation = min(tails, key=lambda tail: tail.start + tail.order)
        return relation, lambda n: element_to_expr(values[n - first], domain)

    def has_value(self, index: int) -> bool:
        try:
            self(index)
        except NoValue:
            return False
        return True


def agree_from(left: Holonomic, right: Holonomic, lowest: int) -> int | None:
    """Return the first index from which two sequences are proved to be equal."""
    small, large = unified([left.relation, right.relation])
    start = max(small.regular_from, large.regular_from, lowest)
    if small.order > large.order or not small.divides(large):
        large = of_sum([small, large])
    start = max(start, large.regular_from)

    def agree(n: int) -> bool:
        return right.has_value(n) and bool(is_zero(left(n) - right(n)))

    if start > _MAX_FIRST_TERMS or not all(
        map(agree, range(start, start + large.order))
    ):
        return None
    while start > lowest and agree(start - 1):
        start -= 1
    return start


def zero(n: Symbol) -> Holonomic:
    return Holonomic(vanishing(polynomial_ring(n, QQ), 0), lambda _: S.Zero)


def vanishing(ring: PolyRing, start: int) -> Relation:
    return Relation((ring.one,), ring.zero, start)


def interlaced(parts: Sequence[Holonomic]) -> Holonomic:
    """Return the sequence whose term at ``len(parts)*t + r`` is ``parts[r](t)``."""
    relation = of_interlacing([[part.lowered().relation] for part in parts])
    return Holonomic(relation, lambda n: parts[n % len(parts)](n // len(parts)))


def _index(ring: PolyRing) -> Symbol:
    return cast(Symbol, ring.symbols[0])


def _constants(ring: PolyRing) -> list[Expr]:
    domain = ring.domain
    ground = domain.domain if domain.is_FractionField else domain
    numbers = list(ground.orig_ext) if isinstance(ground, AlgebraicField) else []
    numbers = [x.as_expr() for x in numbers]
    return [*numbers, *(domain.symbols if domain.is_FractionField else ())]


def _converted(relation: Relation, field: ExactField, ring: PolyRing) -> Relation:
    if relation.ring == ring:
        return relation
    *polys, rhs = (_poly_in(p, field, ring) for p in (*relation.polys, relation.rhs))
    return Relation(tuple(polys), rhs, relation.start)


def _poly_in(poly: PolyElement, field: ExactField, ring: PolyRing) -> PolyElement:
    as_expr = poly.ring.domain.to_sympy
    return ring.from_dict({m: field.element(as_expr(c)) for m, c in poly.items()})


def unified(relations: Sequence[Relation]) -> list[Relation]:
    """Return the relations over one field."""
    ring = relations[0].ring
    if all(relation.ring == ring for relation in relations):
        return list(relations)
    field = ExactField(c for relation in relations for c in _constants(relation.ring))
    return [_converted(r, field, field.ring(_index(ring))) for r in relations]


def _over(flat: PolyRing, relation: Relation) -> Relation:
    """Return a multiple whose coefficients are polynomials in the parameters."""
    ring = PolyRing([Dummy()], flat.to_domain())
    fractions = [c for poly in relation.polys for c in poly.values()]
    entries = iter(integral_multiples(fractions, flat))
    polys = (ring.dtype(zip(poly, entries)) for poly in relation.polys)
    return Relation(tuple(polys), ring.zero, relation.start)


def _annihilator(
    operands: Sequence[Relation],
    solutions: Callable[..., list[list[Element]]],
    degree: int,
    start: int,
) -> Relation:
    """
    Return the least relation for some solutions, given by their terms from an index.

    They come from the operands and that index. There is one more term than solutions,
    each a polynomial of at most this degree.
    """
    ring, solutions_at = operands[0].ring, partial(solutions, *operands)
    if has_rational_parameters(ring.domain):
        # Fractions in the parameters would cost a gcd at each step.
        flat = PolyRing((*ring.symbols, *ring.domain.symbols), ZZ)
        rows = solutions(*(_over(flat, r) for r in operands), flat.gens[0])
        weights = dependency(rows, len(rows) + 1, flat.one)
        assert weights
        found = [unflatten(weight, ring) for weight in weights]
        return Relation(tuple(found), ring.zero, start).trimmed()
    if not ring.domain.is_QQ:
        rows = solutions_at(ring.gens[0])
        # Constant coefficients give bare numbers.
        images = [[RationalFunction(ring(e)) for e in column] for column in zip(*rows)]
        if not any(images[0]):
            return vanishing(ring, start)
        return Relation(
            tuple(annihilator(images).polynomials), ring.zero, start
        ).trimmed()

    def solve_at(index: int) -> list[int] | None:
        rows = solutions_at(index)
        return dependency(rows, len(rows) + 1, 1)

    for _, polys in polynomial_vectors(solve_at, degree):
        # A polynomial with more zeros than its degree is 0.
        if not any(
            sum(horner(poly[::-1], index) * term for poly, term in zip(polys, row))
            for index in range(degree + max(map(len, polys)))
            for row in solutions_at(index)
        ):
            found = [ring.from_list(poly[::-1]) for poly in polys]
            return Relation(
                tuple(without_common_factor(found)), ring.zero, start
            ).trimmed()
    raise NotImplementedError("the coefficients of its recurrence are too large")


def _require_size(order: int, degree: int) -> None:
    if order > _MAX_ORDER or order * degree > _MAX_COEFFICIENTS:
        raise NotImplementedError(
            f"its recurrence grows too large, to order {order} and degree {degree}"
        )


def _lclm(left: Relation, right: Relation) -> Relation:
    """Return the least common left multiple; its ``start`` says nothing."""
    left, right = sorted((left, right), key=lambda relation: relation.order)
    if not left.order or left.polys == right.polys:
        return right
    _require_size(left.order + right.order, left.degree + right.degree)
    if left.order > 1:
        count = left.order + right.order + 1
        return _annihilator(
            (left, right),
            lambda a, b, n: a.solutions_at(n, count) + b.solutions_at(n, count),
            count * max(left.degree, right.degree),
            0,
        )
    # The right operator takes a hypergeometric term to a similar one.
    low, high = left.polys
    weight = sum(_twisted(right, -low, high), left.rhs)
    if not weight:
        return right
    image = multiply(low, shift(weight, 1)), multiply(shift(high, right.order), weight)
    return of_source(Relation(image, left.rhs, 0).primitive(), right.polys)


def _twisted(
    relation: Relation, below: PolyElement, above: PolyElement
) -> Iterator[PolyElement]:
    """Multiply each coefficient by shifts of one polynomial below it, one above."""
    factors = [(shift(below, j), shift(above, j)) for j in range(relation.order)]
    for i, poly in enumerate(relation.polys):
        yield reduce(multiply, (pair[j >= i] for j, pair in enumerate(factors)), poly)


def of_sum(relations: Sequence[Relation]) -> Relation:
    start = max(relation.regular_from for relation in relations)
    # First-order relations are the cheapest to take in.
    ordered = sorted(unified(relations), key=lambda relation: -relation.order)
    return replace(reduce(_lclm, ordered), start=start)


def of_product(left: Relation, right: Relation) -> Relation:
    left, right = sorted(unified([left, right]), key=lambda relation: relation.order)
    if not left.order:
        return left
    start = max(left.regular_from, right.regular_from)
    if left.order > 1:
        _require_size(left.order * right.order, left.degree + right.degree)
        count = left.order * right.order + 1

        def products(f: Relation, g: Relation, n: Element) -> list[list[Element]]:
            pairs = product(f.solutions_at(n, count), g.solutions_at(n, count))
            return [[a * b for a, b in zip(*pair)] for pair in pairs]

        return _annihilator(
            (left, right), products, count * (left.degree + right.degree), start
        )
    low, high = left.polys
    polys = tuple(_twisted(right, high, -low))
    return Relation(polys, right.rhs, start).trimmed().primitive()


def _at(poly: PolyElement, step: Element, offset: Element) -> PolyElement:
    """Return ``poly(step*n + offset)``."""
    moved = shift(poly, offset)
    return poly.ring.dtype({(i,): c * step**i for (i,), c in moved.items()})


def of_combination(
    relation: Relation, step: int, weights: Mapping[int, PolyElement]
) -> Relation:
    """Return a relation for ``sum(weights[j](n)*y(step*n + j))``, with ``step > 0``."""
    some = next(iter(weights.values()))
    relation, carrier = unified(
        [relation, Relation(tuple(weights.values()), some.ring.zero, 0)]
    )
    ring, order, low = relation.ring, relation.order, min(weights)
    start = -((low - relation.regular_from) // step)
    if not order:
        return vanishing(ring, start)
    places = [j - low for j in weights]
    count = max(places) + step * order + 1

    def combinations(
        relation: Relation, carrier: Relation, n: Element
    ) -> list[list[Element]]:
        scales = [carrier.weights_at(n + i) for i in range(order + 1)]
        return [
            [
                sum(w * row[step * i + j] for w, j in zip(own, places))
                for i, own in enumerate(scales)
            ]
            for row in relation.solutions_at(step * n + low, count)
        ]

    return _annihilator(
        (relation, carrier),
        combinations,
        count * relation.degree + carrier.degree,
        start,
    )


def of_interlacing(parts: Sequence[Sequence[Relation]]) -> Relation:
    """Return a relation for the sequence that takes a term of each sum in turn."""
    period = len(parts)
    residues = [residue for residue, part in enumerate(parts) for _ in part]
    relations = unified([relation for part in parts for relation in part])
    if period == 1:
        return of_sum(relations)
    pairs = list(zip(residues, relations))
    start = max(period * (part.regular_from - 1) + r + 1 for r, part in pairs)
    ring = relations[0].ring
    fraction = ring.domain.convert(QQ(1, period))
    # In the variable n/period, a step of each part is the same shift.
    aligned = [
        replace(part, polys=tuple(shift(p, -r * fraction) for p in part.polys))
        for r, part in sorted(pairs, key=lambda pair: -pair[1].order)
    ]
    polys = reduce(_lclm, aligned).polys
    spread = [ring.zero] * (period * (len(polys) - 1) + 1)
    spread[::period] = [_at(poly, fraction, 0) for poly in polys]
    return Relation(tuple(spread), ring.zero, start)


def of_source(image: Relation, polys: Sequence[PolyElement]) -> Relation:
    """Return a relation for ``y``, given one for ``sum(polys[i]*y(n + i))``."""
    inner = Relation(tuple(polys), polys[0].ring.zero, 0)
    image, inner = unified([image, inner])
    total = [image.ring.zero] * (image.order + inner.order + 1)
    for i, outer in enumerate(image.polys):
        for j, poly in enumerate(inner.polys if outer else ()):
            total[i + j] += multiply(outer, shift(poly, i))
    return Relation(tuple(total), image.rhs, image.start).trimmed().primitive()
