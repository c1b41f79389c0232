"""Rational functions of one variable over an exact field."""

from __future__ import annotations

import math
from functools import lru_cache
from typing import Any

from sympy import QQ, ZZ, Expr, Symbol
from sympy.polys.densearith import dup_mul
from sympy.polys.densetools import dup_shift
from sympy.polys.domains import Domain, PythonIntegerRing
from sympy.polys.euclidtools import dup_gcd
from sympy.polys.rings import PolyElement, PolyRing

_INTEGERS = PythonIntegerRing()


@lru_cache(maxsize=256)
def polynomial_ring(variable: Symbol, domain: Domain) -> PolyRing:
    return PolyRing((variable,), domain)


def as_integers(poly: PolyElement) -> tuple[list[int], int]:
    """Return a polynomial over QQ as integers, highest first, and their divisor."""
    common = math.lcm(*(int(c.denominator) for c in poly.values()))
    dense = [0] * (poly.degree() + 1) if poly else []
    for (power,), c in poly.items():
        dense[-1 - power] = int(c.numerator) * (common // int(c.denominator))
    return dense, common


def _from_integers(ring: PolyRing, dense: list[int], divisor: int) -> PolyElement:
    new = QQ.dtype
    return ring.dtype(
        {(k,): new(c, divisor) for k, c in enumerate(reversed(dense)) if c}
    )


def multiply(f: PolyElement, g: PolyElement) -> PolyElement:
    """Multiply; over QQ in integers, as each fraction would cost a gcd."""
    if min(len(f), len(g)) < 2 or not f.ring.domain.is_QQ:
        return f if g.is_one else f * g
    (a, s), (b, t) = as_integers(f), as_integers(g)
    return _from_integers(f.ring, dup_mul(a, b, _INTEGERS), s * t)


def times_linear(f: PolyElement, constant: int) -> PolyElement:
    """Multiply by the variable plus an integer."""
    raised = f.mul_monom((1,))
    return (
        raised + f.mul_ground(f.ring.domain.convert(constant)) if constant else raised
    )


def divide(f: PolyElement, g: PolyElement) -> PolyElement:
    """Divide by a polynomial that is known to be a factor."""
    if g.is_ground or not f.ring.domain.is_QQ:
        return f if g.is_one else f.quo(g)
    (a, s), (b, t) = as_integers(f), as_integers(g)
    content = math.gcd(*b)
    b, quotient = [c // content for c in b], []
    for i in range(len(a) - len(b) + 1):
        quotient.append(head := a[i] // b[0])
        for j, c in enumerate(b, i):
            a[j] -= head * c
    return _from_integers(f.ring, [c * t for c in quotient], s * content)


def shift(poly: PolyElement, amount: Any) -> PolyElement:
    """Return ``poly(n + amount)``, for an integer or an element of the field."""
    if not amount or poly.is_ground:
        return poly
    domain = poly.ring.domain
    if isinstance(amount, int):
        if domain.is_QQ:
            dense, divisor = as_integers(poly)
            return _from_integers(
                poly.ring, dup_shift(dense, amount, _INTEGERS), divisor
            )
        amount = domain.convert(amount)
    return poly.ring.from_list(dup_shift(poly.to_dense(), amount, domain))


def has_parameters(poly: PolyElement) -> bool:
    return bool(poly.ring.domain.is_FractionField)


def flatten(poly: PolyElement) -> PolyElement:
    """Make the parameters variables too, up to a constant factor."""
    field = poly.ring.domain.field
    common = field.ring.one
    for coefficient in poly.values():
        if coefficient.denom != 1:
            common = common.lcm(coefficient.denom)
    terms = {
        power + monomial: value
        for power, coefficient in poly.items()
        for monomial, value in (
            coefficient.numer * common.quo(coefficient.denom)
        ).items()
    }
    return PolyRing(poly.ring.symbols + field.symbols, field.domain).from_dict(terms)


def unflatten(poly: PolyElement, ring: PolyRing) -> PolyElement:
    """Undo ``flatten``."""
    field = ring.domain.field
    rows: dict[tuple[int], dict[tuple[int, ...], Any]] = {}
    for monomial, value in poly.items():
        rows.setdefault(monomial[:1], {})[monomial[1:]] = value
    return ring.from_dict({k: field(field.ring.from_dict(v)) for k, v in rows.items()})


def gcd(f: PolyElement, g: PolyElement) -> PolyElement:
    """Return the monic greatest common divisor."""
    if not f or not g:
        return (f or g).monic()
    if f.is_ground or g.is_ground:
        return f.ring.one
    if has_parameters(f):
        return _gcd_with_parameters(*sorted((f, g), key=PolyElement.degree))
    if f.ring.domain.is_QQ:
        a, b = ([ZZ(c) for c in as_integers(poly)[0]] for poly in (f, g))
        common = [int(c) for c in dup_gcd(a, b, ZZ)]
        return _from_integers(f.ring, common, common[0])
    return f.gcd(g).monic()


def _gcd_with_parameters(low: PolyElement, high: PolyElement) -> PolyElement:
    f, g = flatten(low), flatten(high)
    if not f.ring.domain.is_QQ:
        # SymPy has only subresultants here, which take seconds. A common factor keeps
        # its degree at any numbers for the parameters at which ``low`` does.
        point = [(x, 7 + 4 * i * i) for i, x in enumerate(f.ring.gens[1:])]
        if (image := f.evaluate(point)).degree() == low.degree():
            degree = image.gcd(g.evaluate(point)).degree()
            if degree == 0:
                return low.ring.one
            if degree == low.degree() and not high % low:
                return low.monic()
    # Euclid's algorithm on fractions swells; the multivariate one does not.
    return unflatten(f.gcd(g), low.ring).monic()


def _without_gcd(f: PolyElement, g: PolyElement) -> tuple[PolyElement, PolyElement]:
    common = gcd(f, g)
    return (f, g) if common.is_ground else (divide(f, common), divide(g, common))


def lcm(f: PolyElement, g: PolyElement) -> PolyElement:
    return multiply(f, divide(g, gcd(f, g)))


class RationalFunction:
    """A quotient in lowest terms, with a monic denominator."""

    __slots__ = ("denom", "numer")

    def __init__(self, numer: PolyElement, denom: PolyElement | None = None):
        if denom is not None and not denom:
            raise ZeroDivisionError("division by the zero polynomial")
        if denom is None or not numer:
            denom = numer.ring.one
        elif not denom.is_one:
            numer, denom = _without_gcd(numer, denom)
            numer, denom = numer.quo_ground(denom.LC), denom.monic()
        self.numer: PolyElement = numer
        self.denom: PolyElement = denom

    @property
    def ring(self) -> PolyRing:
        return self.numer.ring

    @property
    def is_constant(self) -> bool:
        return bool(self.numer.is_ground and self.denom.is_ground)

    def _lift(self, other: Any) -> RationalFunction:
        if isinstance(other, RationalFunction):
            return other
        if isinstance(other, PolyElement) and other.ring == self.ring:
            return RationalFunction(other)
        return RationalFunction(self.ring.ground_new(other))

    def __bool__(self) -> bool:
        return bool(self.numer)

    def __eq__(self, other: object) -> bool:
        return not self - other

    def __hash__(self) -> int:
        return hash((self.numer, self.denom))

    def __neg__(self) -> RationalFunction:
        return self._with(-self.numer, self.denom)

    def __add__(self, other: Any) -> RationalFunction:
        other = self._lift(other)
        if self.denom == other.denom:
            return RationalFunction(self.numer + other.numer, self.denom)
        return RationalFunction(
            multiply(self.numer, other.denom) + multiply(other.numer, self.denom),
            multiply(self.denom, other.denom),
        )

    def __sub__(self, other: Any) -> RationalFunction:
        return self + -self._lift(other)

    def __mul__(self, other: Any) -> RationalFunction:
        other = self._lift(other)
        if not self or not other:
            return other if self else self
        # Both are in lowest terms, so factors can cancel only crosswise.
        a, d = _without_gcd(self.numer, other.denom)
        c, b = _without_gcd(other.numer, self.denom)
        return self._with(multiply(a, c), multiply(b, d))

    def __truediv__(self, other: Any) -> RationalFunction:
        other = self._lift(other)
        if not other:
            raise ZeroDivisionError("division by the zero polynomial")
        lead = other.numer.LC
        return self * self._with(other.denom.quo_ground(lead), other.numer.monic())

    def __pow__(self, power: int) -> RationalFunction:
        if power <= 0:
            one = self._lift(1)
            return (one / self) ** -power if power else one
        return self._with(self.numer**power, self.denom**power)

    def shift(self, amount: int) -> RationalFunction:
        return self._with(shift(self.numer, amount), shift(self.denom, amount))

    def derivative(self) -> RationalFunction:
        n = self.ring.gens[0]
        top = self.numer.diff(n) * self.denom - self.numer * self.denom.diff(n)
        return RationalFunction(top, self.denom**2)

    def as_expr(self) -> Expr:
        return self.numer.as_expr() / self.denom.as_expr()

    @staticmethod
    def _with(numer: PolyElement, denom: PolyElement) -> RationalFunction:
        result = RationalFunction(numer)
        result.denom = denom
        return result

    def __repr__(self) -> str:
        return f"({self.numer})/({self.denom})"


def clear_denominators(functions: list[RationalFunction]) -> list[PolyElement]:
    """Multiply by the least common denominator."""
    common = functions[0].denom
    for function in functions[1:]:
        if function.denom != common:
            common = lcm(common, function.denom)
    if common.is_ground:
        return [f.numer for f in functions]
    return [multiply(f.numer, divide(common, f.denom)) for f in functions]


def without_common_factor(polys: list[PolyElement]) -> list[PolyElement]:
    common = polys[0].ring.zero
    for poly in sorted(polys, key=len):
        common = gcd(common, poly) if poly else common
    return [divide(poly, common) for poly in polys]
