"""
Exact constants for ``y(n + k) = r(n)*y(n)``.

On each residue modulo ``k`` the solution is a hypergeometric term. The formal
solutions differ by ``k``-th roots of unity, so their constants are the discrete
Fourier transform of those of the terms.
"""

from __future__ import annotations

from functools import cached_property

from sympy import Add, Expr, Float, Rational, S, expand_mul, factor_terms, pi

from ..algebra.factoring import second_coefficient
from ..algebra.rational_functions import RationalFunction, shift
from .first_integrals import gamma_constant
from .formal import FormalSolution
from .homogeneous import Tail


class Interlacing:
    """Maps a formal solution to its constant, if the recurrence has two terms."""

    def __init__(self, tail: Tail):
        self._tail = tail

    def __call__(self, solution: FormalSolution) -> Expr | None:
        if not self._residues:
            return None
        part, parts = solution.part, []
        inverse = part.field.domain.one / part.base
        for index, constant in enumerate(self._residues, self._tail.start):
            parts.append(constant * solution.embedding.expr(inverse**index))
        total = Add(*parts) / len(parts)
        if not part.is_stirling:
            total /= (2 * pi) ** Rational(part.slope / 2)
        return None if total.has(Float) else factor_terms(expand_mul(total))

    @cached_property
    def _residues(self) -> list[Expr] | None:
        """The constants beside ``(n/E)**(slope*n) * base**(n - first) * n**a``."""
        first, *between, last = self._tail.polys
        if any(between) or not between:
            return None
        step, found = len(between) + 1, []
        m, degree = first.ring.gens[0], first.degree() - last.degree()
        for index, value in enumerate(self._tail.values, self._tail.start):
            numer, denom = (
                shift(p, index).compose(m, step * m) for p in (-first, last)
            )
            if (constant := gamma_constant(RationalFunction(numer, denom), 0)) is None:
                return None
            gap = second_coefficient(numer.monic()) - second_coefficient(denom.monic())
            power = self._tail.field.to_expr(gap) - Rational(degree, 2)
            found.append(
                value * constant * (2 * pi) ** Rational(degree, 2) / S(step) ** power
            )
        return found
