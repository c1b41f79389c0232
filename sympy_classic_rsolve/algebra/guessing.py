"""
Find a recurrence from terms: search modulo a prime, and lift.

>>> from sympy import QQ, Symbol
>>> ring = QQ[Symbol("n")].ring
>>> catalan = [QQ(v) for v in (1, 1, 2, 5, 14, 42, 132, 429, 1430, 4862)]
>>> guess_relation(catalan, ring, 0).polys
(-4*n - 2, n + 2)
"""

from __future__ import annotations

from collections import Counter
from collections.abc import Callable, Iterator, Sequence
from dataclasses import replace
from itertools import islice, pairwise
from typing import NamedTuple

from sympy import ZZ
from sympy.polys.matrices import DomainMatrix
from sympy.polys.rings import PolyRing

from ..numeric.roots import horner
from .fields import Element
from .interpolation import persistent_relations
from .kronecker import (
    as_digits,
    dependency,
    has_rational_parameters,
    integral_multiples,
)
from .modular import (
    Reduction,
    chinese_remainders,
    integer_multiple,
    nth_prime,
    reductions,
)
from .relations import Relation

# So many more equations than free coefficients must hold. With fewer, some first
# primes or partition numbers fit a recurrence.
MARGIN = 5
# The search takes the cube of this many equations, and a few seconds if it fails.
MAX_EQUATIONS = 400
# Coefficients of up to about 1,800 digits.
_MAX_PRIMES = 200
# Primes times squared equations: a second or so, for a relation that is only nicer.
_MAX_LIFTING_STEPS = 2_000_000
# The first terms that may break the rule: this many, or this share of all.
_FEW_TERMS, _FEW_SHARE = 3, 4
# Dividing operators of a higher order, to prove a factor, takes too long.
_MAX_LOWERED_ORDER = 40
# Exact elimination over the parameters takes seconds past this many coefficients.
_FEW_COEFFICIENTS = 8
# With more parameters, their powers outgrow the product of the primes.
_MAX_SUBSTITUTED = 2
# The bounds that are tried on the degree in each parameter but the last.
_PARAMETER_DEGREES = (3, 8)

Rows = list[list[int]]


class Terms(NamedTuple):
    """The terms from ``y(first)`` on, as residues and, when needed, exactly."""

    ring: PolyRing
    first: int
    residues: Callable[[Reduction], list[int]]
    exact: Callable[[int], Sequence[Element]]
    # How many of the first terms need not follow the rule.
    exempt: int = 0
    primes: int = _MAX_PRIMES

    def images(self) -> Iterator[tuple[int, list[int]]]:
        """Yield primes with the residues of the terms, where they all have one."""
        for reduction in islice(reductions(self.ring.domain), self.primes):
            try:
                yield reduction.prime, self.residues(reduction)
            except ZeroDivisionError:
                continue


def stepped_terms(
    relation: Relation, window: Sequence[Element], first: int, count: int
) -> Terms:
    """Return the terms that follow from initial values past every singular index."""
    return Terms(
        relation.ring,
        first,
        lambda to: relation.extended_modulo(to, [*map(to, window)], first, count),
        lambda needed: relation.extended(window, first, needed),
        primes=min(_MAX_LIFTING_STEPS // count**2, _MAX_PRIMES),
    )


def guess_relation(
    values: Sequence[Element], ring: PolyRing, first: int
) -> Relation | None:
    """
    Return a relation of least order that the terms overdetermine by ``MARGIN``.

    It is no proof. Its ``start`` lies past the first few terms if they break it.
    """
    few = max(_FEW_TERMS, len(values) // _FEW_SHARE)
    terms = Terms(ring, first, lambda to: [*map(to, values)], lambda _: values, few)
    for found in fitting_relations(terms, len(values) // 2):
        found = on_longest_tail(found.primitive(), values, first)
        if found.start > first + few:
            continue
        least = found
        if found.regular_from + found.order <= first + len(values):
            least = least_relation(found, values, first)
        if least is found and found.order:
            return found
        return on_longest_tail(least.as_recurrence(), values, first)
    zero = on_longest_tail(Relation((ring.one,), ring.zero, first), values, first)
    zeros = first + len(values) - zero.start
    return zero.as_recurrence() if zeros > max(MARGIN, len(values) / 2) else None


def on_longest_tail(
    relation: Relation, values: Sequence[Element], first: int
) -> Relation:
    """Let a relation start at the first index from which these terms obey it."""
    place, order = len(values) - relation.order, relation.order
    while place and relation.holds_at(
        first + place - 1, values[place - 1 : place + order]
    ):
        place -= 1
    return replace(relation, start=first + place)


def least_relation(
    relation: Relation, values: Sequence[Element], first: int, forced: bool = True
) -> Relation:
    """
    Return a proved relation of the least order found for one solution.

    ``values`` are ``y(first), ...`` and reach ``order`` terms past
    ``relation.regular_from``. The result has a right side only if ``forced``. It is
    ``relation`` itself if none is lower, and else may start later or have order 0.
    """
    order, at = relation.order, max(relation.regular_from, first)
    if not 0 < order <= _MAX_LOWERED_ORDER:
        return relation
    window = values[at - first : at - first + order]
    if not (relation.rhs or any(window)):
        zero = Relation((relation.ring.one,), relation.rhs, at)
        return on_longest_tail(zero, values[: at - first], first)
    # A factor pays for each order that it saves with apparent singularities.
    degree = (relation.degree + 1) * min(order, 3) + 2
    count = min((order + 1) * degree + MARGIN, MAX_EQUATIONS) + order
    terms = stepped_terms(relation, window, at, count)
    prime, residues = next(terms.images())
    if _search(terms, residues, prime, order - 1, forced) is None:
        return relation
    for found in fitting_relations(terms, order - 1, forced):
        if proved := _as_proved_factor(found.primitive(), relation, terms):
            return proved
    return relation


def _as_proved_factor(
    factor: Relation, whole: Relation, terms: Terms
) -> Relation | None:
    """The factor's residual solves the quotient, so it stays 0 if it starts so."""
    if not factor.divides(whole):
        return None
    start = max(terms.first, factor.regular_from)
    if start > terms.first + MAX_EQUATIONS:
        return None
    values = terms.exact(start - terms.first + whole.order)
    found = on_longest_tail(factor, values, terms.first)
    return found if found.start <= start else None


def fitting_relations(
    terms: Terms, max_order: int, forced: bool = True
) -> Iterator[Relation]:
    """Yield relations that fit the terms modulo primes, by rising order."""
    prime, residues = next(terms.images())

    def room(order: int) -> int:
        """The number of coefficients that each polynomial can have."""
        return (min(len(residues) - order, MAX_EQUATIONS) + 1 - MARGIN) // (order + 1)

    tried = -1
    for order in range(max_order + 1):
        if room(order) < 1:
            return
        # With the same room, the next order finds all that this one does.
        if order < max_order and room(order + 1) == room(order):
            continue
        # With terms to spare, a search with a right side finds the others too.
        spare = len(residues) - order > MAX_EQUATIONS
        if (spare or order > tried + 1) and not any(
            _search(terms, residues, prime, order, kind)
            for kind in ({forced} if spare else {False, forced})
        ):
            tried = order
        for lower in range(tried + 1, order + 1):
            for kind in sorted({False, forced}):
                rows = _search(terms, residues, prime, lower, kind)
                if rows is None:
                    continue
                if (found := _lifted(terms, rows, lower, kind)) is None:
                    return
                yield found.trimmed()
        tried = order


def relation_of_order(terms: Terms, order: int) -> Relation | None:
    """Return a homogeneous relation of at most this order that fits the terms."""
    prime, residues = next(terms.images())
    rows = _search(terms, residues, prime, order, False)
    found = _lifted(terms, rows, order, False) if rows else None
    return found and found.trimmed()


def _search(
    terms: Terms, residues: list[int], prime: int, order: int, forced: bool
) -> Rows | None:
    """Return the residues of the coefficients, and last those of the right side."""
    # From the last term backward, as the first ones may break the rule.
    places = range(len(residues) - order)[::-1][:MAX_EQUATIONS]
    columns = [[residues[place + i] for place in places] for i in range(order + 1)]
    columns += [[prime - 1] * len(places)] * forced
    points = [terms.first + place for place in places]
    needed = sum(place >= terms.exempt for place in places)
    for rows in persistent_relations(columns, points, prime, MARGIN, needed):
        rows = rows if forced else [*rows, []]
        if _is_overdetermined(rows, columns, points, prime, needed):
            return rows
    return None


def _is_overdetermined(
    rows: Rows, columns: Rows, points: list[int], prime: int, needed: int
) -> bool:
    """
    Count only the equations that say something: zeros alone fit anything.

    So does any sequence with a few jumps, if the leading coefficient may vanish at
    each. That is allowed once, past the first terms.
    """
    telling, singular = Counter[tuple[int, ...]](), 0
    lead = max((i for i, row in enumerate(rows[:-1]) if row), default=0)
    for place, (point, values) in enumerate(zip(points, zip(*columns))):
        weights = [horner(row, point) % prime for row in rows]
        summands = [w * v for w, v in zip(weights, values)]
        if sum(summands) % prime or not any(weights):
            if place < needed:
                return False
            break
        if any(summands):
            telling[tuple(value for value, row in zip(values, rows) if row)] += 1
        singular += place < needed and not weights[lead]
    free = sum(c != 0 for row in rows for c in row) - 1
    nonzero = [value for value in columns[0] if value]
    count, size = telling.total(), max(map(len, rows))
    if max(map(len, rows[:-1])) > 1 and 2 * len(set(nonzero)) <= len(nonzero):
        # Terms that repeat carry little information, so they must tell twice as much.
        free *= 2
        # On a plateau, the equations past the degree follow from the others.
        count = sum(min(repeats, size) for repeats in telling.values())
    return singular <= 1 and count >= free + MARGIN


def _lifted(terms: Terms, rows: Rows, order: int, forced: bool) -> Relation | None:
    """Find the exact coefficients that have these residues."""
    ring, sizes = terms.ring, [len(row) for row in rows]
    if ring.domain.is_QQ:
        flat = _lifted_by_primes(terms, rows, order, forced)
    else:
        flat = _lifted_by_substitution(terms, rows, order, forced)
        flat = flat or _solved_exactly(terms, rows)
    if flat is None:
        return None
    items = iter(flat)
    *polys, rhs = (ring.from_list(list(islice(items, size))) for size in sizes)
    return Relation(tuple(polys), rhs, terms.first) if any(polys) else None


def _lifted_by_primes(
    terms: Terms, rows: Rows, order: int, forced: bool
) -> list[int] | None:
    total, modulus = [0] * sum(map(len, rows)), 1
    for prime, residues in terms.images():
        found = rows if modulus == 1 else _search(terms, residues, prime, order, forced)
        if found is None or list(map(len, found)) != list(map(len, rows)):
            return None
        flat = [c for row in found for c in row]
        scale = pow([row for row in found[:-1] if row][-1][0], -1, prime)
        total = chinese_remainders(total, modulus, [c * scale for c in flat], prime)
        modulus *= prime
        if integers := integer_multiple(total, modulus):
            return integers
    return None


class _ReductionAt(Reduction):
    """A reduction with the parameters at these integers."""

    def __init__(self, other: Reduction, point: list[int]):
        super().__init__(other.domain, other.prime)
        self._point = point


def _lifted_by_substitution(
    terms: Terms, rows: Rows, order: int, forced: bool
) -> list[Element] | None:
    """With powers of a huge base for the parameters, the coefficients are digits."""
    domain, wanted = terms.ring.domain, [c for row in rows for c in row]
    if not has_rational_parameters(domain) or len(wanted) <= _FEW_COEFFICIENTS:
        return None
    if len(domain.symbols) > _MAX_SUBSTITUTED:
        return None
    # No prime that is used divides it.
    base, ring = nth_prime(_MAX_PRIMES) ** 2, domain.field.ring
    prime = next(terms.images())[0]
    to = Reduction(domain, prime)
    # Fewer terms leave time for more primes.
    count = terms.exempt + order + 2 * (order + 2) * max(map(len, rows)) + MARGIN
    fewer = terms._replace(
        residues=lambda to: terms.residues(to)[:count],
        primes=min(_MAX_LIFTING_STEPS // len(wanted) ** 2, _MAX_PRIMES),
    )
    for degree in _PARAMETER_DEGREES[: ring.ngens]:
        places = [(degree + 1) ** i for i in range(ring.ngens)]
        if (values := _lifted_at(fewer, base, places, order, forced)) is None:
            return None
        found = [
            domain.field(ring.from_dict(_by_monomials(digits, places)))
            for digits in as_digits(values, base) or ()
        ]
        images, top = [*map(to, found)], next(i for i, c in enumerate(wanted) if c)
        if len(images) == len(wanted) and images[top]:
            pairs = zip(images, wanted)
            if not any((a * wanted[top] - b * images[top]) % prime for a, b in pairs):
                return found
    return None


def _by_monomials(digits: list[int], places: list[int]) -> dict[tuple[int, ...], int]:
    def monomial(place: int) -> tuple[int, ...]:
        lower = (place % above // unit for unit, above in pairwise(places))
        return (*lower, place // places[-1])

    return {monomial(place): digit for place, digit in enumerate(digits) if digit}


def _lifted_at(
    terms: Terms, base: int, places: list[int], order: int, forced: bool
) -> list[int] | None:
    def residues(to: Reduction) -> list[int]:
        point = [pow(base, place, to.prime) for place in places]
        return terms.residues(_ReductionAt(to, point))

    special = terms._replace(residues=residues)
    prime, images = next(special.images())
    rows = _search(special, images, prime, order, forced)
    return _lifted_by_primes(special, rows, order, forced) if rows else None


def _solved_exactly(terms: Terms, rows: Rows) -> list[Element] | None:
    """Solve for the coefficients that are not 0, from the first and smallest terms."""
    domain, order = terms.ring.domain, len(rows) - 2
    shape = [
        (i, len(row) - 1 - j, c)
        for i, row in enumerate(rows)
        for j, c in enumerate(row)
    ]
    unknowns = [(i, power) for i, power, residue in shape if residue]
    prime, residues = next(terms.images())

    def equation(values: Sequence[Element], place: int, one: Element) -> list[Element]:
        window = [*values[place : place + order + 1], -one]
        return [window[i] * (terms.first + place) ** power for i, power in unknowns]

    solution = [residue for _, _, residue in shape if residue]
    places = range(len(residues) - order)
    images = [equation(residues, place, 1) for place in places]
    broken = [p for p in places if sum(map(int.__mul__, images[p], solution)) % prime]
    chosen = _independent(images, max(broken, default=-1) + 1, prime)
    if len(chosen) != len(unknowns) - 1:
        return None
    values = terms.exact(max(chosen, default=0) + order + 1)
    matrix = DomainMatrix(
        [equation(values, place, domain.one) for place in chosen],
        (len(chosen), len(unknowns)),
        domain,
    )
    kernel = iter(_kernel_vector(matrix))
    return [next(kernel) if residue else domain.zero for _, _, residue in shape]


def _independent(rows: Rows, first: int, prime: int) -> list[int]:
    """Return the places, from ``first`` on, of the rows that raise the rank."""
    reduced: dict[int, tuple[int, list[int]]] = {}
    for place, row in enumerate(rows[first:], first):
        if len(reduced) == len(row) - 1:
            break
        for pivot, other in reduced.values():
            weight, lead = row[pivot], other[pivot]
            row = [(a * lead - weight * b) % prime for a, b in zip(row, other)]
        if any(row):
            reduced[place] = next(i for i, a in enumerate(row) if a), row
    return list(reduced)


def _kernel_vector(matrix: DomainMatrix) -> list[Element]:
    domain = matrix.domain
    if not matrix.shape[0]:
        return [domain.one]
    if not domain.is_FractionField:
        return list(matrix.nullspace().to_list()[0])
    # Without fractions, each of which would cost a gcd.
    if has_rational_parameters(domain):
        ring = domain.field.ring.clone(domain=ZZ)
        rows = [integral_multiples(row, ring) for row in matrix.to_list()]
        found = dependency(rows[::-1], matrix.shape[1], ring.one)
        assert found
        return [domain.field(entry.set_ring(domain.field.ring)) for entry in found]
    vector = matrix.clear_denoms_rowwise(convert=True)[1].nullspace().to_list()[0]
    return [domain.field(entry) / vector[-1] for entry in vector]
