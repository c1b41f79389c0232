"""Constant coefficients: the constants from the poles of the generating function."""

from __future__ import annotations

from functools import cache

from mpmath import mp
from sympy import Add, CRootOf, Expr, Float, S
from sympy.polys.rings import PolyElement

from ..algebra.embeddings import FLOAT_DIGITS, digits_in, from_number, to_number
from ..algebra.extensions import RootField, principal_part
from ..algebra.factoring import value_at
from ..algebra.fields import Element
from ..algebra.signs import Undecided, is_exactly_zero
from ..numeric.roots import Number
from .formal import FormalSolution
from .homogeneous import Tail, generating_numerator
from .parameters import by_parameters

# SymPy takes seconds even to print a longer polynomial in a CRootOf.
_MAX_EXACT_DEGREE = 12


class PartialFractions:
    """Maps a solution ``n**j * root**n`` to its constant."""

    def __init__(self, tail: Tail):
        self._tail, self._ring = tail, tail.polys[0].ring
        self._dense = [poly.LC for poly in reversed(tail.polys)]
        self._polynomials = cache(self._polynomials_at)

    def _polynomials_at(self, field: RootField) -> dict[Expr, PolyElement]:
        """Return the factors of ``root**(n - start)``, times the derivative there."""
        whole, pole = self._ring.from_list(self._dense), field.minimal
        multiplicity = 1
        while not whole % pole ** (multiplicity + 1):
            multiplicity += 1
        ring, found = field.lift(pole).ring, {}
        for atom, values in self._tail.parts.items():
            numer = self._ring.from_list(generating_numerator(self._dense, values))
            total, binomial = ring.zero, ring.one
            for j, part in enumerate(principal_part(numer, whole, pole, multiplicity)):
                if j:
                    binomial *= ring.gens[0] - (self._tail.start + j - 1)
                    binomial = binomial.mul_ground(field.domain.one / (field.root * j))
                total += binomial.mul_ground(value_at(field.lift(part), field.root))
            found[atom] = total
        return found

    def __call__(self, solution: FormalSolution) -> Expr:
        """Return the constant; if it is zero, plainly so."""
        constant = self._constant(solution)
        is_sum = len(self._tail.parts) > 1 and not constant.has(Float)
        return S.Zero if is_sum and is_exactly_zero(constant) else constant

    def _constant(self, solution: FormalSolution) -> Expr:
        field, embedding = solution.part.field, solution.embedding
        degree, zero = int(solution.exponent.expr), field.domain.zero
        weights = {
            atom: poly.get((degree,), zero)
            for atom, poly in self._polynomials(field).items()
        }
        slope = field.minimal.diff(self._ring.gens[0])
        divisor = value_at(field.lift(slope), field.root)
        if (root := S.One if field.is_trivial else embedding.formula) is None:
            return self._floats(solution, weights, divisor)
        if not root.has(CRootOf):
            inverse = field.domain.one / (divisor * field.root**self._tail.start)
            return Add(*(a * embedding.expr(w * inverse) for a, w in weights.items()))
        if field.minimal.degree() > _MAX_EXACT_DEGREE:
            return self._floats(solution, weights, divisor)
        # The inverse of an element would have long coefficients.
        total = Add(*(atom * embedding.expr(w) for atom, w in weights.items()))
        return total / (embedding.expr(divisor) * solution.base.expr**self._tail.start)

    def _floats(
        self, solution: FormalSolution, weights: dict[Expr, Element], divisor: Element
    ) -> Expr:
        number = solution.embedding.number
        with mp.workdps(2 * FLOAT_DIGITS + 4 * digits_in(list(self._tail.values))):
            scale = number(divisor) * solution.base.number**self._tail.start
            summands: dict[Expr, list[Number]] = {}
            for atom, weight in weights.items():
                for parameter, factor in by_parameters(atom).items() if weight else ():
                    value = to_number(factor) * number(weight) / scale
                    summands.setdefault(parameter, []).append(value)
            lost = mp.eps * mp.mpf(10) ** FLOAT_DIGITS
            if any(abs(sum(s)) < lost * max(map(abs, s)) for s in summands.values()):
                raise Undecided("a constant looks like zero, but that is not proved")
            return Add(*(p * from_number(sum(s)) for p, s in summands.items()))
