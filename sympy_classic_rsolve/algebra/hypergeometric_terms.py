"""
Hypergeometric terms as values.

>>> from sympy import Symbol, binomial, catalan
>>> n = Symbol("n", integer=True)
>>> terms = [Term(kernel=binomial(2*n, n)), Term(kernel=catalan(n))]
>>> central, catalans = hypergeometric_terms(terms, n)
>>> central.at(4), central.quotient(catalans, 0)
(70, n + 1)
"""

from __future__ import annotations

from collections.abc import Iterable, Sequence
from dataclasses import dataclass, replace
from functools import partial
from math import prod
from typing import cast

from sympy import Expr, Mul, S, Symbol, binomial, factorial, gamma

from .building import mul
from .factored import Factored
from .factoring import integer_roots, shift_classes
from .fields import ExactField, compact
from .rational_functions import RationalFunction, shift
from .terms import Term, kernel_ratio, power, value_at
from .tidying import factored, rational_expr

# Gamma functions further apart have a quotient of too high a degree to be of use.
_MAX_DISTANCE = 60


@dataclass(frozen=True)
class HypergeometricTerm:
    """``multiplier*expr``, where ``ratio`` takes ``expr`` to its next value."""

    field: ExactField
    multiplier: RationalFunction
    # The powers and factorials, as they were written.
    expr: Expr
    ratio: RationalFunction
    # The factors of the ratio before they cancel, with their exponents.
    factors: tuple[tuple[RationalFunction, int], ...]

    @property
    def index(self) -> Symbol:
        return cast(Symbol, self.ratio.ring.symbols[0])

    def with_multiplier(self, multiplier: RationalFunction) -> HypergeometricTerm:
        """Return a similar term."""
        return replace(self, multiplier=multiplier)

    def as_expr(self) -> Expr:
        return Mul(rational_expr(self.multiplier), self.expr)

    def at(self, index: int) -> Expr:
        return value_at(self.multiplier.as_expr() * self.expr, self.index, index)

    def _roots(self, sign: int) -> set[int]:
        sides = (f.numer if e * sign > 0 else f.denom for f, e in self.factors)
        return {k for side in sides for k in integer_roots(side)}

    @property
    def zeros(self) -> set[int]:
        """The indices after which the term may vanish, or stop being infinite."""
        return self._roots(1)

    @property
    def poles(self) -> set[int]:
        """The indices after which the term may be infinite, or stop vanishing."""
        return self._roots(-1)

    def critical_indices(self, lowest: int) -> set[int]:
        """Return the indices from ``lowest`` on at which the ratio may mislead."""
        places = self.zeros.union(self.poles, integer_roots(self.multiplier.denom))
        return {k for k in places if k >= lowest}

    def regular_from(self, lowest: int) -> int:
        """Return the first index from which the ratio gives every next term."""
        return max(self.critical_indices(lowest), default=lowest - 1) + 1

    def quotient(self, other: HypergeometricTerm, index: int) -> Expr | None:
        """Return their quotient where they are regular at ``index``, if rational."""
        rational = rational_with_ratio(self.ratio / other.ratio)
        if rational is None:
            return None
        shape = factored(rational * self.multiplier / other.multiplier)
        size = self.at(index) / (other.at(index) * value_at(shape, self.index, index))
        if size == 0 or size.has(S.NaN, S.ComplexInfinity):
            return None
        if size.has(gamma, factorial, binomial):
            size = size.gammasimp()
        return compact(size) * shape


def hypergeometric_terms(
    terms: Sequence[Term], n: Symbol, beside: Iterable[Expr] = ()
) -> list[HypergeometricTerm]:
    """Read terms without their ``rest``, over one field that also holds ``beside``."""
    factors = [kernel_ratio(term.kernel, n) for term in terms]
    parts = (part for t in terms for part in (t.constant, t.rational, t.base))
    field = ExactField([*beside, *parts, *(f for row in factors for f, _ in row)], n)
    read = partial(field.rational_function, variable=n)
    found = []
    for term, row in zip(terms, factors):
        exact = tuple((read(f), e) for f, e in row)
        ratio = prod((f**e for f, e in exact), start=read(term.base))
        multiplier = read(mul(term.constant, term.rational))
        expr = mul(power(term.base, n), term.kernel)
        found.append(HypergeometricTerm(field, multiplier, expr, ratio, exact))
    return found


def rational_with_ratio(ratio: RationalFunction) -> RationalFunction | None:
    """Return an ``R`` with ``R(n + 1) == ratio*R(n)``, if there is one."""
    if ratio.numer.degree() != ratio.denom.degree() or ratio.numer.LC != ratio.denom.LC:
        return None
    powers, result = Factored.of(ratio).powers, ratio**0
    for poly, members in shift_classes(powers).items():
        exponents = {place: powers[member] for member, place in members.items()}
        if sum(exponents.values()) or max(exponents) - min(exponents) > _MAX_DISTANCE:
            return None
        count = 0
        for place in range(min(exponents), max(exponents)):
            count -= exponents.get(place, 0)
            result *= RationalFunction(shift(poly, place)) ** count
    return result
