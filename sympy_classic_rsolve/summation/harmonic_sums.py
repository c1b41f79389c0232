"""
Sums of polynomials in harmonic numbers, with rational coefficients.

The difference of ``rational*M`` is that of ``rational`` times the monomial ``M``,
plus lower monomials. So all but a multiple of ``M/(n + 1)**j`` can be summed by
parts, and what is left is a linear problem in constants (Karr's method).

>>> from sympy import Symbol
>>> n = Symbol("n", integer=True)
>>> harmonic_sum(harmonic(n + 1)/(n + 1), n, 0)
[harmonic(n, 2)/2, harmonic(n)**2/2]
"""

from __future__ import annotations

from itertools import product
from math import comb
from typing import TypeAlias

from sympy import Add, Dummy, Expr, Mul, Poly, S, Symbol, harmonic

from ..algebra.differences import polynomial_response
from ..algebra.factoring import integer_roots
from ..algebra.fields import is_rational_in, rational_functions
from ..algebra.matrices import nullspace
from ..algebra.rational_functions import RationalFunction, shift
from ..algebra.tidying import rational_expr
from .rational_sums import merge_shifted_poles

# The exponents of harmonic(n, 1), harmonic(n, 2), ...
Monomial: TypeAlias = tuple[int, ...]
Polynomial: TypeAlias = dict[Monomial, RationalFunction]

# The number of monomials grows as the partitions of the weight.
_MAX_WEIGHT = 6
# Each unit of distance from harmonic(n) adds a fraction.
_MAX_SHIFT = 12


def harmonic_sum(summand: Expr, n: Symbol, start: int) -> list[Expr] | None:
    """Return an antidifference in rational functions and ``harmonic(n, j)``, if any."""
    if start < 0 or (left := _read(summand, n)) is None:
        return None
    one = next(iter(left.values())) ** 0
    total: Polynomial = {}
    stuck: dict[tuple[Monomial, int], object] = {}
    while left := {m: c for m, c in left.items() if c}:
        top = max(left, key=lambda m: (_weight(m), m))
        if (split := _split(left.pop(top))) is None:
            return None
        total[top], constants = split
        stuck.update({(top, j): c for j, c in constants.items()})
        for lower, count, j in _lower_terms(top):
            step = RationalFunction(one.numer, (one.ring.gens[0] + 1) ** j) * count
            left[lower] = left.get(lower, one * 0) - total[top].shift(1) * step
    heaviest = max((_weight(m) + j for m, j in stuck), default=0)
    if heaviest > _MAX_WEIGHT:
        return None
    domain, monomials = one.ring.domain, _monomials(heaviest)
    columns = [
        {(lower, j): domain.convert(-count) for lower, count, j in _lower_terms(m)}
        for m in monomials
    ]
    found = nullspace([*columns, stuck], domain.one)
    if not found or not found[-1][-1]:
        return None
    for monomial, size in zip(monomials, found[-1]):
        total[monomial] = total.get(monomial, one * 0) + size
    if any(k >= start for c in total.values() for k in integer_roots(c.denom)):
        return None
    return [
        rational_expr(c) * Mul(*(harmonic(n, j) ** e for j, e in enumerate(m, 1)))
        for m, c in sorted(total.items())
        if c
    ]


def _weight(monomial: Monomial) -> int:
    return sum(j * e for j, e in enumerate(monomial, 1))


def _monomials(weight: int) -> list[Monomial]:
    ranges = (range(weight // j + 1) for j in range(1, _MAX_WEIGHT + 1))
    return [m for m in product(*ranges) if 0 < _weight(m) <= weight]


def _lower_terms(monomial: Monomial) -> list[tuple[Monomial, int, int]]:
    """Return the difference, as each ``lower*count/(n + 1)**j``."""
    terms = []
    for lower in product(*(range(e + 1) for e in monomial)):
        count = 1
        for e, kept in zip(monomial, lower):
            count *= comb(e, kept)
        terms.append((lower, count, _weight(monomial) - _weight(lower)))
    return terms[:-1]


def _read(summand: Expr, n: Symbol) -> Polynomial | None:
    names = [Dummy() for _ in range(_MAX_WEIGHT)]
    rules = {}
    for number in summand.atoms(harmonic):
        gap, order = number.args[0] - n, (*number.args, S.One)[1]
        if not (gap.is_Integer and order.is_Integer and abs(gap) <= _MAX_SHIFT):
            continue
        if not 0 < order <= _MAX_WEIGHT:
            return None
        above = ((n + i) ** -order for i in range(1, gap + 1))
        below = (-((n + i) ** -order) for i in range(gap + 1, 1))
        rules[number] = Add(names[order - 1], *above, *below)
    plain = summand.xreplace(rules)
    if not rules or not is_rational_in(plain, n) or not plain.is_polynomial(*names):
        return None
    terms = Poly(plain, *names, domain="EX").terms()
    if any(_weight(monomial) > _MAX_WEIGHT for monomial, _ in terms):
        return None
    return dict(
        zip((m for m, _ in terms), rational_functions((c for _, c in terms), n))
    )


def _split(
    function: RationalFunction,
) -> tuple[RationalFunction, dict[int, object]] | None:
    """Write it as a difference plus the sum of ``constants[j]/(n + 1)**j``."""
    ring = function.ring
    whole, remainder = divmod(function.numer, function.denom)
    summed, fraction = merge_shifted_poles(
        RationalFunction(remainder, function.denom), ring.gens[0] + 1
    )
    depth = fraction.denom.degree()
    if fraction.denom != (ring.gens[0] + 1) ** depth:
        return None
    if whole:
        summed += polynomial_response({0: -ring.domain.one, 1: ring.domain.one}, whole)
    return summed, {depth - k: c for (k,), c in shift(fraction.numer, -1).items()}
