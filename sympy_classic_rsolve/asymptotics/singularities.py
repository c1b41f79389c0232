"""
Exact constants from a generating function of first order.

A pole or a branch point gives them by singularity analysis; an essential
singularity, by the saddle point.
"""

from __future__ import annotations

from collections.abc import Sequence
from fractions import Fraction
from functools import cache
from math import ceil, factorial, lcm
from typing import NamedTuple

from sympy import Add, Expr, Float, Mul, Rational, S, exp, gamma, pi, sqrt
from sympy.functions.combinatorial.numbers import stirling
from sympy.polys.rings import PolyElement

from ..algebra import power_series
from ..algebra.comparisons import rational_gap
from ..algebra.embeddings import Embedding, Value, embeddings, is_numeric
from ..algebra.extensions import (
    RootField,
)
from ..algebra.factoring import as_integer, as_rational, value_at
from ..algebra.fields import Element, element_to_expr
from ..algebra.rational_functions import RationalFunction
from ..algebra.towers import lifted
from .dominance import largest
from .estimates import Estimates
from .first_order_functions import (
    GeneratingFunction,
    Laurent,
    first_order_function,
    near,
)
from .formal import FormalSolution
from .formulas import DIGITS
from .frobenius import exact_numbers
from .homogeneous import Tail

# Powers with larger denominators are not gathered under one radical.
_MAX_INDEX = 6


class SingularityAnalysis:
    """Maps a formal solution to its constant, if the generating function gives it."""

    def __init__(
        self, tail: Tail, basis: Sequence[FormalSolution], estimates: Estimates
    ):
        self._function = cache(lambda weight: first_order_function(tail, weight))
        self._tail, self._basis, self._estimates = tail, basis, estimates

    def __call__(self, solution: FormalSolution) -> Expr | None:
        slope = solution.part.slope
        if not solution.part.field.is_trivial and solution.embedding.formula is None:
            return None
        if not (function := self._function(ceil(slope))):
            return None
        if slope.denominator > 1:
            constant = _at_infinity(function, solution)
        elif solution.stretched:
            constant = _at_essential_singularity(function, solution)
        else:
            return _at_pole_or_branch_point(function, solution)
        return constant if constant and self._is_taken(solution, constant) else None

    def _is_taken(self, solution: FormalSolution, constant: Expr) -> bool:
        """Tell whether the path of integration passes this saddle point, and once."""
        if not all(map(is_numeric, self._tail.polys)):
            # Of at most two saddle points, the path passes those that are highest.
            return solution.part.ramification <= 2 and solution in largest(self._basis)
        try:
            found = self._estimates.combined(
                [(solution, solution.part.field.domain.one)]
            )
        except NotImplementedError:
            return False
        ratio = (found / constant).evalf(2 * DIGITS)
        return bool(ratio.is_number and abs(ratio - 1) < 10.0**-DIGITS)


class _Factor(NamedTuple):
    """``element * radicand**(1/depth) * rest``; the radicand is positive."""

    element: Element
    radicand: Element
    depth: int
    rest: Expr

    def times(self, element: Element, embedding: Embedding) -> Expr:
        radical = embedding.expr(self.radicand) ** Rational(1, self.depth)
        return embedding.expr(self.element * element) * radical * self.rest


def _power(element: Element, exponent: int, one: Element) -> Element:
    return element**exponent if exponent >= 0 else (one / element) ** -exponent


def _regular_factor(
    function: GeneratingFunction, solution: FormalSolution
) -> _Factor | None:
    """Return ``h`` at the singularity ``1/base``, without its singular factors."""
    field, embedding = solution.part.field, solution.embedding
    one, zero = field.domain.one, field.domain.zero
    z, exponent = one / solution.part.base, function.exponent
    origin = value_at(exponent.numer, 0) / value_at(exponent.denom, 0)
    change = near(exponent, field, z, 0).coefficient(0, zero) - lifted(field, origin)
    element, radicand, index = _power(z, function.order, one), one, 1
    rest = exp(embedding.expr(change))
    for place, residue in function.places:
        slope = place.diff(place.ring.gens[0])
        power = as_rational(residue.LC / slope.LC, place.ring.domain)
        if power is not None and residue != slope.mul_ground(residue.LC / slope.LC):
            power = None
        unit = RationalFunction(place.quo_ground(place.coeff(1)))
        value = near(unit, field, z, 1).series[0]
        if power is None or not (
            power.denominator == 1
            or (
                power.denominator <= _MAX_INDEX
                and _stays_positive(place, value, solution)
            )
        ):
            rest *= _over_roots(place, residue, solution)
            continue
        whole, part = divmod(int(power.numerator), depth := int(power.denominator))
        element *= _power(value, whole, one)
        common = lcm(index, depth)
        radicand = radicand ** (common // index) * value ** (part * common // depth)
        index = common
    return None if rest.has(Float) else _Factor(element, radicand, index, rest)


def _stays_positive(place: PolyElement, end: Element, solution: FormalSolution) -> bool:
    """Tell whether it is real all the way; no root of it is nearer than the end."""
    coefficients = map(place.ring.domain.to_sympy, place.values())
    is_real = solution.base.expr.is_real and all(c.is_real for c in coefficients)
    return bool(is_real and solution.embedding.expr(end).is_positive)


def _over_roots(
    place: PolyElement, residue: PolyElement, solution: FormalSolution
) -> Expr:
    """Return the product of the powers of ``1 - z/root`` that do not vanish."""
    roots, factors = RootField(place), []
    slope = roots.lift(place.diff(place.ring.gens[0]))
    power = value_at(roots.lift(residue), roots.root) / value_at(slope, roots.root)
    z = solution.embedding.expr(solution.part.field.domain.one / solution.part.base)
    for other in embeddings(roots):
        inverse = Value(other, roots.domain.one / roots.root)
        if rational_gap(inverse, solution.base) != 0:
            factors.append((1 - inverse.expr * z).expand() ** other.expr(power))
    return Mul(*factors)


def _at_pole_or_branch_point(
    function: GeneratingFunction, solution: FormalSolution
) -> Expr | None:
    field, embedding = solution.part.field, solution.embedding
    z, zero = field.domain.one / solution.part.base, field.domain.zero
    rate = near(function.rate, field, z, -1)
    if rate.valuation < -1:
        return None
    # Here h is like w**-order, and its coefficients are like n**(order - 1).
    order = z * rate.coefficient(-1, zero)
    size, power = embedding.expr(order), solution.exponent.expr
    if solution.family.log_power or (power.is_Integer and power < 0):
        return S.Zero
    if not power.is_Integer:
        if solution.family.exponent - order + field.domain.one:
            return None if (size - power).is_Integer else S.Zero
        regular = _regular_factor(function, solution)
        if regular is None:
            return None
        return (
            function.multiple * regular.times(field.domain.one, embedding) / gamma(size)
        )
    poles = {
        a: _of_power(near(f, field, z, -1), int(power), field)
        for a, f, _ in function.parts
    }
    plain = Add(*(atom * embedding.expr(c) for atom, c in poles.items()))
    if not size.is_Integer or size <= power:
        return plain
    if (regular := _regular_factor(function, solution)) is None:
        return None
    rate = near(function.rate, field, z, int(size))
    slopes = [-z * rate.coefficient(k - 1, zero) / k for k in range(1, int(size))]
    series = power_series.exponential([zero, *slopes], field.domain)
    own = _of_power(Laurent(-int(size), series), int(power), field)
    return Add(
        *(
            atom
            * _sum_of(poles[atom], own * lifted(field, multiple), regular, embedding)
            for atom, _, multiple in function.parts
        )
    )


def _sum_of(
    plain: Element, weight: Element, factor: _Factor, embedding: Embedding
) -> Expr:
    """Return ``plain + weight*factor``. A pole may be on other branches only."""
    scale = weight * factor.element
    if (
        factor.rest == 1
        and scale
        and not (-plain / scale) ** factor.depth - factor.radicand
    ):
        # The radical is the only positive root of its equation.
        root = Value(embedding, -plain / scale)
        if root.expr.is_positive:
            return S.Zero
    return embedding.expr(plain) + factor.times(weight, embedding)


def _of_power(pole: Laurent, power: int, field: RootField) -> Element:
    """Return what a pole in ``w = 1 - z`` adds to the coefficient of ``n**power``."""
    total, numbers = field.domain.zero, exact_numbers(field)
    for order in range(power + 1, 1 - pole.valuation):
        share = Fraction(int(stirling(order, power + 1, kind=1)), factorial(order - 1))
        total += pole.coefficient(-order, field.domain.zero) * numbers.rational(share)
    return total


def _at_essential_singularity(
    function: GeneratingFunction, solution: FormalSolution
) -> Expr | None:
    """Perron's formula for ``w**a*exp(c/w)``."""
    field, embedding = solution.part.field, solution.embedding
    z, zero = field.domain.one / solution.part.base, field.domain.zero
    rate = near(function.rate, field, z, -1)
    if rate.valuation != -2 or not (regular := _regular_factor(function, solution)):
        return None
    c, a = (
        embedding.expr(s * z * rate.coefficient(k, zero))
        for s, k in ((1, -2), (-1, -1))
    )
    root = solution.stretched[Fraction(1, 2)].expr / 2
    scale = function.multiple * regular.times(field.domain.one, embedding)
    return scale * exp(c / 2) * root ** (a + S.Half) / (2 * sqrt(pi))


def _at_infinity(function: GeneratingFunction, solution: FormalSolution) -> Expr | None:
    """Hayman's formula for a polynomial times ``exp(P(z))``."""
    poly, domain = function.exponent.numer, function.rate.ring.domain
    slope, degree = solution.part.slope, poly.degree()
    if not function.exponent.denom.is_ground or (ceil(slope) - slope) * degree != 1:
        return None
    lead, total = S.One, S(function.order)
    for place, residue in function.places:
        derivative = place.diff(place.ring.gens[0])
        power = as_integer(residue.LC / derivative.LC, domain)
        if power is None or residue != derivative * power:
            return None
        lead /= element_to_expr(place.coeff(1), domain) ** power
        total += power * place.degree()
    # The saddle point has n == z*P'(z). What P adds to the constant is a residue.
    z = poly.ring.gens[0]
    index = z * poly.diff(z)
    offset = element_to_expr((poly * z * index.diff(z)).quo(index).coeff(1), domain)
    gauss = (2 * pi) ** Rational(ceil(slope) - 1, 2) / sqrt(degree)
    return (
        function.multiple
        * lead
        * exp(offset / degree)
        * gauss
        / solution.base.expr**total
    )
