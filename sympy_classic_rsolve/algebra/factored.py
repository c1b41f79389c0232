"""Rational functions kept as products of their factors."""

from __future__ import annotations

from collections import Counter
from typing import Any, NamedTuple

from sympy import Expr, Mul, Symbol
from sympy.polys.rings import PolyElement, PolyRing

from .factoring import factor
from .fields import ExactField
from .rational_functions import RationalFunction


class Factored(NamedTuple):
    """``constant`` times the powers of monic, coprime polynomials."""

    ring: PolyRing
    constant: Any
    powers: Counter[PolyElement]

    @classmethod
    def of(cls, function: RationalFunction) -> Factored:
        powers = Counter(dict(factor(function.numer)))
        powers.subtract(dict(factor(function.denom)))
        return cls(function.ring, function.numer.LC, powers)

    @classmethod
    def from_quotient(
        cls, numer: Expr, denom: Expr, field: ExactField, n: Symbol
    ) -> Factored:
        """Factor each factor of two nonzero products, without expanding them."""
        constant, powers = field.domain.one, Counter[PolyElement]()
        for sign, side in ((1, numer), (-1, denom)):
            for part in Mul.make_args(side):
                base, exponent = (
                    part.args if part.is_Pow and part.exp.is_Integer else (part, 1)
                )
                own, count = (
                    cls.of(field.rational_function(base, n)),
                    sign * int(exponent),
                )
                size = own.constant ** abs(count)
                constant = constant * size if count > 0 else constant / size
                for poly, m in own.powers.items():
                    powers[poly] += m * count
        return cls(
            field.ring(n), constant, Counter({p: m for p, m in powers.items() if m})
        )
