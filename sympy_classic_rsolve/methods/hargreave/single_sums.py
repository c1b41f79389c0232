"""
Hargreave's general term as a single sum: a search, and then a proof.

The terms are divided by a hypergeometric gauge, and counted from an origin. Then
``inversion`` looks for a kernel, and creative telescoping proves the sum.
"""

from __future__ import annotations

from collections.abc import Sequence
from fractions import Fraction
from functools import reduce
from math import ceil, floor, prod
from typing import NamedTuple

import sympy
from sympy import (
    QQ,
    Dummy,
    Expr,
    Mul,
    Rational,
    S,
    Symbol,
    binomial,
    catalan,
    multiplicity,
)

from ...algebra.closure import Holonomic, agree_from
from ...algebra.factoring import factor, integer_roots, value_at
from ...algebra.fields import rational_functions
from ...algebra.guessing import Terms, relation_of_order
from ...algebra.rational_functions import RationalFunction, gcd, polynomial_ring, shift
from ...algebra.relations import Relation
from ...algebra.terms import value_at as exact_value
from ...functions.finite import FiniteSum
from ...summation.definite.certificates import Effort
from ...summation.definite.formulas import holonomic
from ...summation.gamma_products import GammaProduct
from ...writing.usefulness import length_of
from .inversion import (
    COEFFICIENTS,
    FIRST_TERMS,
    as_integers,
    coefficients,
    geometric_kernels,
    smooth_kernels,
)
from .kernels import Exact, Kernel

# A proof within these takes at most about a second.
_EFFORT = Effort(order=7, degree=45)
# Each scaling costs a few milliseconds with one kind of kernel, and ten with the other.
_MAX_SCALINGS, _MAX_GEOMETRIC_SCALINGS = 120, 24
# Kernels that pass the sieve by chance cost a tenth of a millisecond each.
_MAX_SOLVED = 4000
# Of one scaling, so many sums are written out to find the shortest.
_MAX_WRITTEN = 5
# A sum that fits twenty terms fails its proof only by a pole, or by its size.
_MAX_PROOFS = 3
# The first term, the first given one, and one more.
_MAX_ORIGINS = 3
# After a sum that is longer than two binomials, a few more scalings get a chance.
_SHORT_LENGTH, _FURTHER_SCALINGS = 56, 10
# Besides the characteristic roots, the powers of these may multiply the sum.
_SMALL_BASES = (1, -1, 2, -2, 3, -3, 4, Fraction(1, 2), 5, -4)
# The growth in each of these primes is read off the terms this far from the origin.
_PRIMES, _FAR = (2, 3, 5, 7), 24


class SingleSum(NamedTuple):
    formula: Expr
    # The formula is proved to give the terms from this index on.
    start: int


class _Scaling(NamedTuple):
    """The terms from ``origin`` on, over ``base**n`` and the term with this ratio."""

    origin: int
    ratio: RationalFunction
    base: Fraction

    def terms(self, sequence: Holonomic, count: int) -> list[Exact]:
        gauge, found = Fraction(1), list[Exact]()
        for n in range(self.origin, self.origin + count):
            term = sequence(n)
            scaled = Fraction(term.p, term.q) / gauge
            found.append(scaled.numerator if scaled.denominator == 1 else scaled)
            step = value_at(self.ratio.numer, n) / value_at(self.ratio.denom, n)
            gauge *= self.base * Fraction(int(step.numerator), int(step.denominator))
        return found


def single_sum(
    sequence: Holonomic, lowest: int, first: int, n: Symbol
) -> SingleSum | None:
    """Return a proved sum for the terms from ``first``; they reach ``lowest``."""
    for formula in _candidates(sequence, _origins(sequence, lowest, first), n)[
        :_MAX_PROOFS
    ]:
        try:
            start = agree_from(sequence, holonomic(formula, n, _EFFORT), first)
        except NotImplementedError:
            continue
        if start is not None:
            return SingleSum(formula, start)
    return None


def _candidates(sequence: Holonomic, origins: list[int], n: Symbol) -> list[Expr]:
    """Return sums that fit many terms, the shortest first."""
    budget, found, patience = _MAX_SOLVED, list[Expr](), _FURTHER_SCALINGS
    for place, scaling in enumerate(_scalings(sequence, origins)[:_MAX_SCALINGS]):
        first_terms, terms = scaling.terms(sequence, FIRST_TERMS), list[Exact]()
        kernels = list(smooth_kernels(first_terms))
        if place < _MAX_GEOMETRIC_SCALINGS:
            kernels += geometric_kernels(first_terms)
        fits, whole = [], as_integers(first_terms)
        for kernel in kernels[:budget]:
            if coefficients(kernel, whole) is None:
                continue
            if len(terms) < (count := kernel.step * COEFFICIENTS):
                terms = scaling.terms(sequence, count)
            if (values := coefficients(kernel, terms)) and (law := _ratio_of(values)):
                fits.append((law.degree + len(kernel.factors), kernel, values, law))
        fits.sort(key=lambda fit: fit[0])
        written = (_written(scaling, *fit[1:], n) for fit in fits[:_MAX_WRITTEN])
        found += filter(None, written)
        budget, patience = budget - len(kernels), patience - bool(found)
        is_short = any(length_of(formula) <= _SHORT_LENGTH for formula in found)
        if is_short or min(budget, patience) < 0:
            break
    return sorted(dict.fromkeys(found), key=length_of)


def _scalings(sequence: Holonomic, origins: list[int]) -> list[_Scaling]:
    """Return the scalings to try, the likeliest first."""
    relation, ranked = sequence.relation, []
    for i, origin in enumerate(origins):
        for j, ratio in enumerate(_gauges(relation, origin)):
            plain = _Scaling(origin, ratio, Fraction(1))
            for k, base in enumerate(
                _bases(relation, ratio, plain.terms(sequence, _FAR + 2))
            ):
                ranked.append(
                    ((2 * i + 1) * (j + 1) * (k + 2), plain._replace(base=base))
                )
    return [scaling for _, scaling in sorted(ranked, key=lambda item: item[0])]


def _origins(sequence: Holonomic, lowest: int, first: int) -> list[int]:
    """A sum has a single term where its recurrence is singular, or near the start."""
    relation = sequence.relation
    singular = [k + relation.order for k in integer_roots(relation.polys[-1])]
    near = [
        k for k in range(lowest, first + 2 * relation.order + 3) if sequence(k) != 0
    ]
    given = [k for k in near if k >= first]
    likely = [k for k in near[:1] if k >= first - 1 or k in singular] + given[:1]
    others = [*(k for k in singular if k in near), *near[:2]]
    return list(dict.fromkeys(likely + others))[:_MAX_ORIGINS]


def _growth(relation: Relation) -> Fraction:
    """Return the power of ``factorial(n)`` in the fastest solution."""
    *lower, lead = relation.polys
    return max(
        Fraction(poly.degree() - lead.degree(), relation.order - i)
        for i, poly in enumerate(lower)
        if poly
    )


def _gauges(relation: Relation, origin: int) -> list[RationalFunction]:
    """Return the ratios of factorials and simple factors that may stand outside."""
    n = RationalFunction(relation.ring.gens[0])
    count, growth = n - (origin - 1), _growth(relation)
    powers = sorted(
        range(min(floor(growth), 0), ceil(growth) + 1), key=lambda e: abs(e - growth)
    )
    factorials = [count**e for e in powers[:3]]
    factorials += [(n + 1) ** e for e in powers[:2] if origin > 0]
    found = list(factorials)
    for shared in _shared_factors(relation):
        power = round(growth) - shared.numer.degree() + shared.denom.degree()
        found.insert(1, shared * count**power)
        found.append(shared * count ** (power - 1))
    over_count = count / (count + 1)
    found += [ratio * over_count for ratio in factorials[:2]]
    found += [
        found[0] * other
        for other in (over_count**-1, over_count**2, (count + 1) / (count + 2))
    ]
    # The central binomial coefficient, in its place or as a divisor.
    central = (count * 2 - 1) * 2 / count
    found += [found[0] * central, found[0] / central]
    return [
        ratio
        for ratio in dict.fromkeys(found)
        if all(
            k < origin
            for poly in (ratio.numer, ratio.denom)
            for k in integer_roots(poly)
        )
    ]


def _shared_factors(relation: Relation) -> list[RationalFunction]:
    """
    Return what the coefficients show of a gauge, apart from whole factorials.

    Its numerator divides all of them but the last, and its denominator all but the
    first.
    """
    polys, last = relation.polys, relation.order - 1
    top = reduce(gcd, (shift(poly, -last) for poly in polys[:-1]), polys[0])
    bottom = reduce(gcd, polys[1:], shift(polys[-1], -last))
    parts = []
    for poly in top, bottom:
        fractions = [
            f**m for f, m in factor(poly) if f.degree() == 1 and not integer_roots(f)
        ]
        parts.append(RationalFunction(prod(fractions, start=poly.ring.one)))
    shared = dict.fromkeys([parts[0], parts[1] ** -1, parts[0] / parts[1]])
    return [ratio for ratio in shared if not ratio.is_constant]


def _bases(
    relation: Relation, ratio: RationalFunction, terms: Sequence[Exact]
) -> list[Fraction]:
    """Return the numbers whose n-th powers may stand outside."""
    far = [Rational(term.numerator, term.denominator) for term in terms[-3:] if term]
    content = Fraction(1)
    for prime in _PRIMES if far else ():
        shared = min(multiplicity(prime, term / terms[0]) for term in far)
        content *= Fraction(prime) ** round(shared / _FAR)
    bases = [Fraction(1), content, -content, Fraction(-1)]
    bases += _characteristic_roots(relation, ratio)
    return list(dict.fromkeys([*bases, *(content * base for base in _SMALL_BASES)]))


def _characteristic_roots(
    relation: Relation, ratio: RationalFunction
) -> list[Fraction]:
    rise = ratio.numer.degree() - ratio.denom.degree()
    sizes = {i: p.degree() + rise * i for i, p in enumerate(relation.polys) if p}
    edge = {
        (i,): relation.polys[i].LC * ratio.numer.LC**i
        for i, size in sizes.items()
        if size == max(sizes.values())
    }
    roots = (
        -f.coeff(1) for f, _ in factor(relation.ring.from_dict(edge)) if f.degree() == 1
    )
    return [Fraction(int(r.numerator), int(r.denominator)) for r in roots if r]


_K = Dummy("k", integer=True)


def _ratio_of(values: Sequence[Exact]) -> Relation | None:
    """Guess a first-order relation for all the values but the first."""
    exact = [QQ(value.numerator, value.denominator) for value in values[1:]]
    terms = Terms(
        polynomial_ring(_K, QQ), 1, lambda to: [*map(to, exact)], lambda _: exact
    )
    found = relation_of_order(terms, 1)
    if found is None or found.order != 1 or found.regular_from > 1:
        return None
    return None if any(k > 0 for k in integer_roots(found.polys[0])) else found


def _primitive(expr: Expr) -> Expr:
    """Take the content out of each linear factor, so that equal ones cancel."""
    parts = []
    for part in Mul.make_args(expr):
        base, power = part.as_base_exp()
        content, base = base.as_content_primitive() if base.is_Add else (S.One, base)
        parts += [content**power, base**power]
    return Mul(*parts)


def _written(
    scaling: _Scaling, kernel: Kernel, values: Sequence[Exact], law: Relation, n: Symbol
) -> Expr | None:
    """Write a sum as a person would; the proof is of what is written here."""
    k, origin, step = _K, scaling.origin, kernel.step
    m, base = n - origin, Rational(scaling.base.numerator, scaling.base.denominator)
    pairs = [factor.written(m, k, m - step * k) for factor in kernel.factors]
    rational = Mul(*(_primitive(weight) for _, weight in pairs))
    in_k, mixed = rational.as_independent(n, as_Add=False)
    # The coefficient takes in the kernel's factor in k, and leaves base**(n - step*k).
    weights = [in_k.subs(k, i) * base ** (step * i) for i in range(len(values))]
    (own,) = rational_functions([in_k.subs(k, k + 1) / in_k], k)
    ratio = RationalFunction(-law.polys[0], law.polys[1]) * own
    ratio *= _element(base**step)
    products = [
        Rational(v.numerator, v.denominator) * w for v, w in zip(values, weights)
    ]
    if not all(term.is_Rational for term in products[1:]):
        return None
    regular = value_at(ratio.denom, 0) and value_at(ratio.numer, 0)
    first = 0 if regular else 1
    term = GammaProduct(ratio, first).as_expr()
    scale = products[1] / exact_value(term, k, 1)
    if not scale.is_Rational:
        return None
    if first and exact_value(term, k, 0) * scale == products[0] != 0:
        first = 0
    gauge = GammaProduct(scaling.ratio, origin).as_expr()
    scale /= exact_value(gauge, n, origin)
    forms = [
        _named(term) * base ** (m - step * k),
        _named(GammaProduct(ratio / _element(base**step), first).as_expr()) * base**m,
    ]
    upper = m if step == 1 else sympy.floor(m / step)
    summands = []
    for form in forms:
        size = exact_value(term * base ** (m - step * k) / form, k, 1).subs(n, origin)
        if not size.is_Rational:
            return None
        summands.append(Mul(scale * size, form, gauge, mixed, *(b for b, _ in pairs)))
    return min(
        (_summed(summand, (k, first, upper)) for summand in summands), key=length_of
    )


def _element(number: Expr) -> object:
    return QQ(number.p, number.q)


def _named(term: Expr) -> Expr:
    """Name the Catalan numbers."""
    for offset in range(3):
        k = _K + offset
        named = term * catalan(k) * (k + 1) / binomial(2 * k, k)
        if term.has(binomial(2 * k, k)) and length_of(named) < length_of(term):
            term = named
    return term


def _summed(summand: Expr, limits: tuple[Symbol, int, Expr]) -> Expr:
    outside, inside = summand.as_independent(_K, as_Add=False)
    return outside * FiniteSum(inside, limits)
