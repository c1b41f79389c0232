"""
The complex numbers that the elements of a ``RootField`` stand for.

A calculation in the field serves all roots of its polynomial. An embedding picks
one of them, so that sizes can be compared and formulas written.

>>> from sympy import QQ, Symbol
>>> x = QQ[Symbol("x")].gens[0]
>>> field = RootField(x**2 - x - 1)
>>> [embedding.expr(field.root**2) for embedding in embeddings(field)]
[3/2 - sqrt(5)/2, sqrt(5)/2 + 3/2]
"""

from __future__ import annotations

from fractions import Fraction
from functools import cached_property, lru_cache
from math import gcd, lcm
from typing import NamedTuple

from mpmath import mp
from sympy import (
    Add,
    CRootOf,
    Expr,
    Float,
    I,
    Poly,
    Rational,
    S,
    Symbol,
    arg,
    cos,
    pi,
    sin,
    sqrt,
)
from sympy.polys.domains import Domain
from sympy.polys.rings import PolyElement

from ..numeric.roots import Number, complex_roots, horner, refined_root
from .extensions import RootField
from .fields import Element, element_to_expr
from .radicals import square_root
from .signs import sign_of
from .towers import minimal_polynomial_of

# The digits of a number that has no short formula, until it is written.
FLOAT_DIGITS = 40
# Numbers that agree to so many digits, and so many more for each digit of their
# coefficients, are equally large. An exact test would square the degree.
_TIE_DIGITS, _TIE_DIGITS_PER_DIGIT = 60, 4
# A root of unity of degree d has an order below this multiple of d, up to d = 5000.
_ORDER_PER_DEGREE = 6


def to_number(expr: Expr) -> Number:
    """Return a constant at mpmath's working precision."""
    if expr.is_Rational:
        return mp.mpf(expr.p) / expr.q
    parts = expr.evalf(mp.dps + 5, maxn=4 * mp.dps + 600).as_real_imag()
    if not all(part.is_Number for part in parts):
        raise NotImplementedError(f"{expr} has no numerical value")
    real, imaginary = (mp.convert(part) for part in parts)
    return mp.mpc(real, imaginary) if imaginary else +real


def from_number(number: Number, digits: int = FLOAT_DIGITS) -> Expr:
    real = Float(number.real, digits) if number.real else S.Zero
    return real + I * Float(number.imag, digits) if number.imag else real


def ground_number(element: Element, domain: Domain) -> Number:
    if domain.is_QQ:
        return mp.mpf(int(element.numerator)) / int(element.denominator)
    return to_number(domain.to_sympy(element))


def _numbers(poly: PolyElement) -> list[Number]:
    return [ground_number(c, poly.ring.domain) for c in poly.to_dense()]


def _constants(poly: PolyElement) -> list[Expr]:
    return [poly.ring.domain.to_sympy(c) for c in poly.values()]


def is_numeric(poly: PolyElement) -> bool:
    domain = poly.ring.domain
    return not domain.is_FractionField or all(c.is_number for c in _constants(poly))


def digits_in(exprs: list[Expr]) -> int:
    """Return the length of the longest numerator or denominator."""
    fractions = (r for expr in exprs for r in expr.atoms(Rational))
    bits = max((max(abs(r.p), r.q).bit_length() for r in fractions), default=0)
    return bits // 3


def _tie_digits(poly: PolyElement) -> int:
    return _TIE_DIGITS + _TIE_DIGITS_PER_DIGIT * digits_in(_constants(poly))


class Polar(NamedTuple):
    modulus: Expr
    angle: Expr


class Embedding:
    """One root of a field's polynomial: by its first digits, or by a formula."""

    def __init__(
        self, field: RootField, near: Number | None = None, formula: Expr | None = None
    ):
        self.field, self._formula = field, formula
        self._near: Number = near
        self._roots: dict[int, Number] = {}

    def _root(self) -> Number:
        if mp.prec not in self._roots:
            with mp.extradps(_tie_digits(self.field.minimal) // 2):
                root = refined_root(_numbers(self.field.minimal), self._near)
            self._roots[mp.prec] = root
        return self._roots[mp.prec]

    def number(self, element: Element) -> Number:
        """Return the value of an element at the working precision."""
        poly = self.field.as_polynomial(element)
        if poly.is_ground:
            return ground_number(poly.LC, poly.ring.domain)
        if element == self.field.root and mp.dps <= _TIE_DIGITS // 2:
            return +self._near
        # Large coefficients cancel where a conjugate is much the larger.
        with mp.workprec(1 << (mp.prec + 4 * _tie_digits(poly)).bit_length()):
            value = horner(_numbers(poly), self._root())
        return +value

    def has_number(self, element: Element) -> bool:
        poly = self.field.as_polynomial(element)
        return is_numeric(poly) and (poly.is_ground or self._near is not None)

    @cached_property
    def polar(self) -> Polar | None:
        """The root's modulus and angle, if they have short formulas."""
        if self._near is None:
            return None
        return _polar(self.field.minimal, self._near)

    @cached_property
    def formula(self) -> Expr | None:
        if self._near is None:
            return self._formula
        if self.field.minimal.degree() == 2:
            return _nearest(_radicals(self.field.minimal), self._near)
        return self.polar and _cartesian(self.polar)

    def expr(self, element: Element) -> Expr:
        """Return an element exactly, or in floats if the root has no formula."""
        poly = self.field.as_polynomial(element)
        parts = {k: element_to_expr(c, poly.ring.domain) for (k,), c in poly.items()}
        if poly.is_ground:
            return parts.get(0, S.Zero)
        if (root := self.formula) is None:
            with mp.workdps(FLOAT_DIGITS):
                powers = {k: from_number(self._root() ** k) for k in parts}
                if is_numeric(poly):
                    return from_number(self.number(element))
        elif poly.degree() > 1 and self.polar and root.has(I):
            modulus, angle = self.polar
            powers = {k: _cartesian(Polar(modulus**k, k * angle)) for k in parts}
        else:
            powers = {k: root**k for k in parts}
        total = Add(*(c * powers[k] for k, c in parts.items()))
        return total.expand() if total.is_number else total.together()


def embeddings(field: RootField) -> list[Embedding]:
    """Return one embedding for each root."""
    minimal = field.minimal
    if field.is_trivial:
        return [Embedding(field)]
    if not is_numeric(minimal):
        return [Embedding(field, formula=root) for root in _radicals(minimal)]
    return [Embedding(field, root) for root in _roots(minimal)]


@lru_cache(maxsize=64)
def _roots(minimal: PolyElement) -> list[Number]:
    """Return the roots; those that are real have no imaginary part at all."""
    with mp.workdps(_tie_digits(minimal)):
        dense = _numbers(minimal)
        roots = complex_roots(dense)
        if any(c.imag for c in dense):
            return roots
        # The others come in pairs, so only a real root is nearest to its conjugate.
        rough = [complex(root / abs(root)) for root in roots]
        for i, root in enumerate(roots):
            if abs(rough[i].imag) < 1e-6:
                mirror = mp.conj(root)
                if min(roots, key=lambda other: abs(other - mirror)) is root:
                    roots[i] = root.real
        return roots


def _radicals(minimal: PolyElement) -> list[Expr]:
    dense = [element_to_expr(c, minimal.ring.domain) for c in minimal.to_dense()]
    degree = len(dense) - 1
    if degree == 2:
        _, b, c = dense
        radical = square_root((b**2 - 4 * c).expand())
        return [(side * radical - b) / 2 for side in (1, -1)]
    if len(minimal) > 2:
        raise NotImplementedError(
            f"the roots of {minimal.as_expr(Symbol('x'))} have no short formula: "
            "give numbers for the parameters"
        )
    modulus = (-dense[-1]) ** Rational(1, degree)
    return [_cartesian(Polar(modulus, 2 * pi * k / degree)) for k in range(degree)]


def _nearest(candidates: list[Expr], near: Number) -> Expr:
    with mp.workdps(_TIE_DIGITS + _TIE_DIGITS_PER_DIGIT * digits_in(candidates)):
        return min(candidates, key=lambda root: abs(to_number(root) - near))


def _cartesian(polar: Polar) -> Expr:
    return polar.modulus * cos(polar.angle) + I * polar.modulus * sin(polar.angle)


def polar_form(number: Expr) -> Polar:
    real, imaginary = number.as_real_imag()
    if imaginary == 0 and number.is_number:
        return Polar(number, S.Zero) if sign_of(real) > 0 else Polar(-number, pi)
    square = (real**2 + imaginary**2).expand()
    square = square if square.is_number else square.factor()
    modulus = sqrt(square.simplify() if square.has(cos, sin) else square)
    angle = arg(number)
    if angle.is_number and not (angle / pi).is_Rational:
        angle = angle.simplify()
    return Polar(modulus, angle)


def _polar(minimal: PolyElement, near: Number) -> Polar | None:
    ring, degree = minimal.ring, minimal.degree()
    if degree == 1:
        return polar_form(-element_to_expr(minimal.coeff(1), ring.domain))
    if degree == 2:
        return polar_form(_nearest(_radicals(minimal), near))
    with mp.workdps(_tie_digits(minimal)):
        near = refined_root(_numbers(minimal), near)
        turn = mp.arg(near) / mp.pi
        guess = Fraction(float(turn)).limit_denominator(_ORDER_PER_DEGREE * degree)
        is_rational = abs(turn * guess.denominator - guess.numerator) < mp.sqrt(mp.eps)
        step = gcd(*(k for (k,) in minimal))
        step = lcm(step, guess.denominator) if is_rational else step
        if step == 1 and not near.imag and ring.domain.is_QQ:
            below = sum(not z.imag and z < near for z in _other_roots(minimal, near))
            root = CRootOf(Poly(minimal.to_dense(), Symbol("x"), domain="QQ"), below)
            return Polar(root, S.Zero) if near > 0 else Polar(-root, pi)
        if step == 1:
            return None
        # A power of the root has a polynomial of lower degree, or is not real.
        field = RootField(minimal)
        lower = minimal_polynomial_of(field, field.root**step)
        if lower.degree() == degree:
            return None
        power = min(_roots(lower), key=lambda root: abs(root - near**step))
        if (inner := _polar(lower, power)) is None:
            return None
        turns = int(mp.nint((step * mp.arg(near) - to_number(inner.angle)) / mp.pi / 2))
    modulus = inner.modulus ** Rational(1, step)
    return Polar(modulus, (inner.angle + 2 * pi * turns) / step)


def _other_roots(minimal: PolyElement, near: Number) -> list[Number]:
    return sorted(_roots(minimal), key=lambda root: abs(root - near))[1:]


class Value:
    """An element under an embedding."""

    def __init__(self, embedding: Embedding, element: Element):
        self.embedding, self.element = embedding, element
        self.is_numeric = embedding.has_number(element)
        self._numbers: dict[int, Number] = {}

    @cached_property
    def expr(self) -> Expr:
        return self.embedding.expr(self.element)

    @property
    def number(self) -> Number:
        if mp.prec not in self._numbers:
            self._numbers[mp.prec] = self.embedding.number(self.element)
        return self._numbers[mp.prec]

    @cached_property
    def tie_digits(self) -> int:
        field = self.embedding.field
        return max(map(_tie_digits, (field.minimal, field.as_polynomial(self.element))))

    @cached_property
    def polar(self) -> Polar:
        embedding, field = self.embedding, self.embedding.field
        if not self.is_numeric or field.as_polynomial(self.element).is_ground:
            return polar_form(self.expr)
        with mp.workdps(self.tie_digits):
            if self.element == field.root:
                found = embedding.polar
            else:
                minimal = minimal_polynomial_of(field, self.element)
                near = min(_roots(minimal), key=lambda root: abs(root - self.number))
                found = _polar(minimal, near)
            return found or Polar(*map(from_number, mp.polar(self.number)))
