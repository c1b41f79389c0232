"""
Hypergeometric solutions of an operator with polynomial coefficients.

Petkovsek's candidates are taken one per shift class, and kept only where
their local types fit those of the operator (Fuchs' relations).
"""

from __future__ import annotations

from collections.abc import Iterator, Sequence
from dataclasses import dataclass
from functools import lru_cache
from itertools import islice
from typing import Any

from sympy import Expr, Mul, S
from sympy.ntheory.primetest import is_square
from sympy.polys.rings import PolyElement

from .extensions import RootField
from .factoring import (
    as_integer,
    as_rational,
    factor,
    second_coefficient,
    shift_classes,
)
from .fields import element_to_expr
from .local_types import scale_by_root, twist_polynomials, types_at_infinity
from .operators import Operator
from .radicals import square_root
from .rational_functions import RationalFunction, shift, without_common_factor
from .rational_solutions import over_denominator, polynomial_solutions
from .valuations import valuation_growths

# Per type at infinity; each costs a search for polynomial solutions.
_MAX_CANDIDATES = 200
# Of exponents for half of the places, which are held in memory.
_MAX_PARTIAL_CHOICES = 20_000


@dataclass(frozen=True)
class HypergeometricSolution:
    """
    The term ``z**n * h(n) * numerator(n)/denominator(n)``.

    Here ``h(n + 1) = core*h(n)``, and ``z`` is the root of ``field``, over
    which the numerator is written. It stands for all its conjugates.
    """

    field: RootField
    core: RationalFunction
    numerator: PolyElement
    denominator: PolyElement

    @property
    def dimension(self) -> int:
        return int(self.field.minimal.degree())

    def ratio(self) -> RationalFunction:
        """Return the term ratio of a solution of dimension one."""
        rational = RationalFunction(self.numerator, self.denominator)
        return self.core * self.field.root * rational.shift(1) / rational


@dataclass(frozen=True)
class _Place:
    poly: PolyElement
    # Where the class divides the first and the last coefficient.
    above: PolyElement
    below: PolyElement
    exponents: range


def hypergeometric_solutions(operator: Operator) -> list[HypergeometricSolution]:
    """Return independent solutions whose gamma factors need no new numbers."""
    polys = operator.polynomials
    types = [
        (slope, field, exponents)
        for slope, field, minimals in _types(tuple(polys))
        if (exponents := [-p.coeff(1) for p in minimals if p.degree() == 1])
    ]
    if not types:
        return []
    places = _places(tuple(polys))
    found: list[HypergeometricSolution] = []
    for slope, field, exponents in types:
        for choice in islice(_choices(places, slope, exponents), _MAX_CANDIDATES):
            found += _solutions_of_type(polys, field, places, choice)
            if sum(s.dimension for s in found) == operator.order:
                return found
    return found


def splitting_radicals(operator: Operator) -> list[Expr]:
    """
    Return square roots over which a gamma factor of a solution could split.

    Taking one root of a place and not the other leaves the radical in the exponent
    at infinity, unless another place takes it out again.
    """
    polys = tuple(operator.polynomials)
    ends = [p for end in (polys[0], polys[-1]) for p, _ in factor(end)]
    if polys[0].ring.domain.is_AlgebraicField or all(p.degree() != 2 for p in ends):
        return []
    places = [
        _discriminant(place.poly)
        for place in _places(polys)
        if place.poly.degree() == 2 and len(place.exponents) > 1
    ]
    at_infinity = [
        _discriminant(poly)
        for _, field, minimals in (_types(polys) if places else ())
        for poly in (field.minimal, *minimals)
        if poly.degree() == 2
    ]
    radicals = (
        square_root(radicand).as_coeff_Mul()[1]
        for i, radicand in enumerate(places)
        if any(_is_square(radicand * other) for other in [*places[:i], *at_infinity])
    )
    return list(dict.fromkeys(radicals))


def _discriminant(quadratic: PolyElement) -> Expr:
    _, b, c = quadratic.to_dense()
    return element_to_expr(b * b - 4 * c, quadratic.ring.domain)


def _is_square(expr: Expr) -> bool:
    number, rest = expr.factor().as_coeff_Mul() if expr.args else (expr, S.One)
    powers = (part.as_base_exp()[1] for part in Mul.make_args(rest) if part != 1)
    return bool(is_square(number.p * number.q)) and all(e.is_even for e in powers)


# The search for radicals, and then each method, ask about the same operator.
@lru_cache(maxsize=8)
def _types(
    polys: tuple[PolyElement, ...],
) -> list[tuple[int, RootField, list[PolyElement]]]:
    return list(types_at_infinity(polys))


@lru_cache(maxsize=8)
def _places(polys: tuple[PolyElement, ...]) -> list[_Place]:
    trailing, leading = dict(factor(polys[0])), dict(factor(polys[-1]))
    places = []
    for poly, members in shift_classes([*trailing, *leading]).items():
        above = [p for p in members if p in trailing]
        below = [p for p in members if p in leading]
        exponents = valuation_growths(polys, poly, list(members.values()))
        if exponents is None:
            lowest = sum(leading[p] for p in below)
            highest = sum(trailing[p] for p in above)
            exponents = range(-lowest, highest + 1)
        top = min(above, key=members.__getitem__, default=poly)
        bottom = max(below, key=members.__getitem__, default=poly)
        places.append(_Place(poly, top, shift(bottom, 2 - len(polys)), exponents))
    return places


def _choices(
    places: list[_Place], slope: int, exponents: list[Any]
) -> Iterator[tuple[int, ...]]:
    """Yield the exponents of the places that fit a type at infinity."""
    if not places:
        if slope == 0:
            yield ()
        return
    domain = places[0].poly.ring.domain
    half = len(places) // 2
    right: dict[Any, list[tuple[Any, tuple[int, ...]]]] = {}
    for degree, trace, choice in _partial_choices(places[half:], domain):
        right.setdefault((degree, _residue(trace, domain)), []).append((trace, choice))
    distinct = {_residue(e, domain): e for e in exponents} if domain.is_QQ else None
    seen = set()
    for degree, trace, choice in _partial_choices(places[:half], domain):
        for exponent in distinct.values() if distinct else exponents:
            missing = exponent - trace
            for other, rest in right.get(
                (slope - degree, _residue(missing, domain)), []
            ):
                fits = as_integer(missing - other, domain) is not None
                if fits and choice + rest not in seen:
                    seen.add(choice + rest)
                    yield choice + rest


def _residue(element: Any, domain: Any) -> Any:
    """Return a key that elements an integer apart share."""
    value = as_rational(element, domain)
    if value is None:
        return None
    return int(value.numerator % value.denominator), int(value.denominator)


def _partial_choices(
    places: list[_Place], domain: Any
) -> list[tuple[int, Any, tuple[int, ...]]]:
    choices: list[tuple[int, Any, tuple[int, ...]]] = [(0, domain.zero, ())]
    for place in places:
        size, second = place.poly.degree(), second_coefficient(place.poly)
        choices = [
            (degree + size * g, trace + second * g, (*choice, g))
            for degree, trace, choice in choices
            for g in sorted(place.exponents, key=abs)
        ][:_MAX_PARTIAL_CHOICES]
    return choices


def _solutions_of_type(
    polys: Sequence[PolyElement],
    field: RootField,
    places: list[_Place],
    choice: tuple[int, ...],
) -> list[HypergeometricSolution]:
    numer = denom = polys[0].ring.one
    for place, exponent in zip(places, choice):
        numer *= place.above ** max(exponent, 0)
        denom *= place.below ** max(-exponent, 0)
    twisted = without_common_factor(twist_polynomials(polys, numer, denom))
    twisted, denominator, _ = over_denominator(twisted)
    return [
        HypergeometricSolution(
            field, RationalFunction(numer, denom), numerator, denominator
        )
        for numerator, _ in polynomial_solutions(scale_by_root(twisted, field))
    ]
