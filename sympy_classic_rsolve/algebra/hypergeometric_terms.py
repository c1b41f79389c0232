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

from collections.abc import Sequence
from dataclasses import dataclass
from functools import reduce
from operator import mul
from typing import cast

from sympy import Expr, S, Symbol, binomial, factorial, gamma

from .factored import Factored
from .factoring import integer_roots, shift_classes
from .fields import ExactField
from .operators import Operator
from .rational_functions import RationalFunction, shift
from .terms import Term, kernel_ratio, power, value_at
from .tidying import factored

# Gamma functions further apart have a quotient of too high a degree to be of use.
_MAX_DISTANCE = 60


@dataclass(frozen=True)
class HypergeometricTerm:
    """A sequence ``expr`` whose next term is ``ratio`` times its present one."""

    expr: Expr
    ratio: RationalFunction
    # The factors of the ratio before they cancel, with their exponents.
    factors: tuple[tuple[RationalFunction, int], ...]

    @property
    def index(self) -> Symbol:
        return cast(Symbol, self.ratio.ring.symbols[0])

    def at(self, index: int) -> Expr:
        return value_at(self.expr, self.index, index)

    def annihilator(self) -> Operator:
        return Operator.first_order(self.ratio)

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

    def regular_from(self, lowest: int) -> int:
        """Return the first index from which the ratio gives every next term."""
        return max([lowest, *(k + 1 for k in self.zeros | self.poles)])

    def quotient(self, other: HypergeometricTerm, index: int) -> Expr | None:
        """Return their quotient where they are regular at ``index``, if rational."""
        rational = rational_with_ratio(self.ratio / other.ratio)
        if rational is None:
            return None
        shape = factored(rational)
        size = self.at(index) / (other.at(index) * value_at(shape, self.index, index))
        if size == 0 or size.has(S.NaN, S.ComplexInfinity):
            return None
        return (
            size.gammasimp() if size.has(gamma, factorial, binomial) else size
        ) * shape


def hypergeometric_terms(terms: Sequence[Term], n: Symbol) -> list[HypergeometricTerm]:
    """Return the powers and factorials of some terms, over one field."""
    factors = [kernel_ratio(term.kernel, n) for term in terms]
    field = ExactField(
        [*(t.base for t in terms), *(f for row in factors for f, _ in row)], n
    )
    found = []
    for term, row in zip(terms, factors):
        exact = tuple((field.rational_function(f, n), e) for f, e in row)
        ratio = reduce(
            mul, (f**e for f, e in exact), field.rational_function(term.base, n)
        )
        found.append(
            HypergeometricTerm(power(term.base, n) * term.kernel, ratio, exact)
        )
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
