"""Write the powers of the roots of one factor of a characteristic polynomial."""

from __future__ import annotations

from collections.abc import Iterator, Mapping, Sequence
from functools import cached_property
from math import gcd

from sympy import (
    QQ,
    Add,
    Dummy,
    Expr,
    I,
    Lambda,
    Mul,
    Rational,
    S,
    Symbol,
    acos,
    cos,
    exp,
    expand,
    expand_mul,
    pi,
    sin,
    sqrt,
    totient,
)
from sympy.polys.rings import PolyElement

from ...algebra.building import add, mul, raised, root_of_fraction
from ...algebra.distant_terms import power_modulo
from ...algebra.fields import element_to_expr
from ...algebra.terms import power
from ...algebra.tidying import content_of, expanded, polynomial_expr, primitive_factor
from ...functions.root_trace import RootTrace
from ...writing.real_forms import Real

# More roots on a circle than this are shorter as one sum over them.
_MAX_POLAR_DEGREE = 24

# Niven: the angles in half turns that are rational, by four times the cosine squared.
_RATIONAL_ANGLES = {S(k): Rational(1, q) for k, q in enumerate((2, 3, 4, 6))}

# For each constant outside the field, a polynomial in n per power of the root.
Weights = Mapping[Expr, Sequence[PolyElement]]


class Roots:
    """The roots of a squarefree polynomial, each with the same multiplicity."""

    def __init__(self, minimal: PolyElement, multiplicity: int, real: bool | Real):
        self.minimal, self.multiplicity, self._real = minimal, multiplicity, real
        self._domain, self._degree = minimal.ring.domain, minimal.degree()

    def _expr(self, element: object) -> Expr:
        return element_to_expr(element, self._domain)

    @cached_property
    def only_root(self) -> Expr:
        return self._expr(-self.minimal.coeff(1))

    @cached_property
    def _quadratic(self) -> tuple[Expr, Expr]:
        """The roots are ``middle + radical`` and ``middle - radical``."""
        _, b, c = self.minimal.to_dense()
        half = b / self._domain.convert(2)
        discriminant = self._expr(half * half - c)
        if discriminant.is_Rational:
            return self._expr(-half), root_of_fraction(discriminant)
        if discriminant.is_number:
            return self._expr(-half), sqrt(discriminant)
        # The sign of the radical is free, so squares may leave it.
        outside, inside = [], []
        content, primitive = discriminant.as_content_primitive()
        for factor in Mul.make_args(primitive):
            base, exponent = factor.as_base_exp()
            if exponent.is_Integer and not base.is_Rational:
                outside.append(base ** (exponent // 2))
                inside.append(base ** (exponent % 2))
            else:
                inside.append(factor)
        sign, radicand = Mul(*inside).as_coeff_Mul()
        content *= sign
        if not radicand.is_Mul or all(f.is_Add for f in radicand.args):
            radicand = expand(radicand)
        scale, whole = sqrt(abs(content)).as_coeff_Mul()
        radicand *= whole**2 * (-1 if content < 0 else 1)
        return self._expr(-half), Mul(scale, *outside) * sqrt(radicand)

    @cached_property
    def _rotation(self) -> tuple[Expr, Expr, Expr] | None:
        """The modulus, angle and imaginary part of a pair written with cosines."""
        if self._domain.is_QQ:
            return self._rational_rotation() if self._real else None
        middle, radical = self._quadratic
        if not self._real and middle.is_Atom:
            return None
        square = self._expr(self.minimal.coeff(1))
        for wave in sorted(middle.atoms(cos), key=str):
            modulus = middle / wave
            if expand(modulus**2 - square) == 0:
                return modulus, wave.args[0], modulus * sin(wave.args[0])
        if self._real and (-(radical**2)).is_positive and middle.is_real:
            modulus = sqrt(square)
            return modulus, acos(middle / modulus), sqrt(-(radical**2))
        return None

    def _rational_rotation(self) -> tuple[Expr, Expr, Expr] | None:
        """The same without SymPy's assumptions, which would take most of the time."""
        _, b, c = self.minimal.to_dense()
        if b * b >= 4 * c:
            return None
        squares = c, c - b * b / 4
        modulus, imaginary = (root_of_fraction(self._expr(x)) for x in squares)
        turn = _RATIONAL_ANGLES.get(self._expr(b * b / c))
        if turn is not None:
            return modulus, mul(pi, 1 - turn if b > 0 else turn), imaginary
        cosine = mul(self._expr(-b / c / 2), modulus)
        return modulus, acos(cosine, evaluate=False), imaginary

    @cached_property
    def _polar(self) -> tuple[Expr, list[Rational]] | None:
        """The common modulus of the roots, and their angles in half turns."""
        degree, minimal = self._degree, self.minimal
        if degree > _MAX_POLAR_DEGREE:
            return None
        if len(minimal) == 2:
            constant = -self._expr(minimal.coeff(1))
            odd = int(bool(constant.is_negative))
            angles = [Rational(2 * j + odd, degree) for j in range(degree)]
            return (constant * (-1) ** odd) ** Rational(1, degree), angles
        if self._domain.is_QQ and minimal.coeff(1) == 1 and minimal.is_cyclotomic:
            period = next(
                m
                for m in range(degree + 1, 8 * degree)
                if totient(m) == degree and power_modulo(m, minimal) == 1
            )
            return S.One, [
                Rational(2 * j, period) for j in range(period) if gcd(j, period) == 1
            ]
        return None

    def _simple_basis(self, n: Symbol) -> list[Expr] | None:
        """Return one solution per root, unless the roots have no short form."""
        if self._degree == 1:
            return [power(self.only_root, n)]
        if self._degree == 2:
            if self._rotation:
                modulus, angle, _ = self._rotation
                return [power(modulus, n) * wave(n * angle) for wave in (cos, sin)]
            middle, radical = self._quadratic
            return [(middle - radical) ** n, (middle + radical) ** n]
        if not self._polar:
            return None
        modulus, angles = self._polar
        if not self._real:
            return [power(modulus, n) * _unit(angle) ** n for angle in angles]
        waves = [cos(pi * angle * n) for angle in angles if angle <= 1]
        waves += [sin(pi * angle * n) for angle in angles if 0 < angle < 1]
        return [power(modulus, n) * wave for wave in waves]

    def _trace(self, weight: Expr, x: Symbol, exponent: Expr) -> Expr:
        poly = primitive_factor(self.minimal)[1]
        if x != self.minimal.ring.symbols[0]:
            poly = poly.xreplace({self.minimal.ring.symbols[0]: x})
        return RootTrace(poly, Lambda(x, mul(weight, raised(x, exponent))), x)

    def basis(self, n: Symbol) -> list[Expr]:
        simple, x = self._simple_basis(n), Dummy("x")
        if simple is None:
            simple = [self._trace(S.One, x, n + j) for j in range(self._degree)]
        return [n**i * b for b in simple for i in range(self.multiplicity)]

    def conjugates(self, weights: Sequence[Expr], n: Symbol) -> list[Expr]:
        """Return a basis for the conjugates of ``sum(weights[j]*x**(j + n))``."""
        if self._degree == 2 and not self._rotation:
            middle, radical = self._quadratic
            roots = (middle - radical, middle + radical)
            return [(weights[0] + weights[1] * root) * root**n for root in roots]
        if self._degree == 2:
            return [
                weights[0] * b + weights[1] * b.xreplace({n: n + 1})
                for b in self.basis(n)
            ]
        x = Dummy("x")
        weight = Add(*(w * x**j for j, w in enumerate(weights)))
        return [self._trace(weight, x, n + j) for j in range(self._degree)]

    def over_slope(self, weight: Expr, x: Symbol, exponent: Expr) -> Expr:
        """Sum ``weight*x**exponent/minimal'(x)`` over the roots ``x``."""
        slope = self.minimal.diff(self.minimal.ring.gens[0]).as_expr(x)
        return self._trace(weight / slope, x, exponent)

    def partners(self, low: PolyElement, high: PolyElement, n: Symbol) -> list[Expr]:
        """
        Return the conjugates of ``(low + high*x)/(x**n*minimal'(x))``, for a pair.

        Times the terms that ``conjugates`` gives, they add up to a sum over both roots.
        """
        _, b, c = self.minimal.to_dense()
        gap = b * b - 4 * c
        even = polynomial_expr(
            (low.mul_ground(b) - high.mul_ground(2 * c)).quo_ground(gap)
        )
        odd = polynomial_expr((2 * low - high.mul_ground(b)).quo_ground(gap))
        if not self._rotation:
            middle, radical = self._quadratic
            roots = (middle - radical, middle + radical)
            return [(even + odd * root) * root**-n for root in roots]
        return [
            weight * (even * wave.xreplace({n: -n}) + odd * wave.xreplace({n: 1 - n}))
            for weight, wave in zip((2, -2), self.basis(n))
        ]

    def general(self, n: Symbol, constants: Iterator[Symbol]) -> Expr:
        """Return any combination of the basis, with constants from the iterator."""

        def polynomial() -> Expr:
            return Add(*(next(constants) * n**i for i in range(self.multiplicity)))

        if (simple := self._simple_basis(n)) is not None:
            return Add(*(polynomial() * b for b in simple))
        x = Dummy("x")
        return self._trace(
            Add(*(polynomial() * x**j for j in range(self._degree))), x, n
        )

    def combination(self, weights: Weights, exponent: Expr) -> Expr:
        """Sum ``atom*weights[j]*x**(j + exponent)/minimal'(x)`` over roots ``x``."""
        weights = {atom: polys for atom, polys in weights.items() if any(polys)}
        if not weights:
            return S.Zero
        if self._degree == 2:
            return self._pair(weights, exponent)
        if self._polar:
            is_short = self._degree <= 4 and all(12 % a.q == 0 for a in self._polar[1])
            if is_short or self._real is True:
                return self._around_the_circle(weights, exponent)
        (x,), slope = self.minimal.ring.symbols, self.minimal.diff(0)
        if self._polar or len(self.minimal) == 2:
            weights, slope = self._divided_by_slope(weights), slope.ring(self._degree)
        numerator = add(
            *(
                mul(atom, expanded(poly), raised(x, j))
                for atom, polys in weights.items()
                for j, poly in enumerate(polys)
            )
        )
        scale, divisor = primitive_factor(slope.monic())
        content, numerator = content_of(numerator)
        content /= scale * self._degree
        trace = self._trace(mul(numerator, raised(divisor, -1)), x, exponent)
        return trace if content == 1 else mul(content, trace)

    def _divided_by_slope(self, weights: Weights) -> Weights:
        """Multiply by ``degree/minimal'(x)``, which is short for roots on a circle."""
        minimal, divided = self.minimal, {}
        inverse = (
            minimal.diff(minimal.ring.gens[0]).half_gcdex(minimal)[0] * self._degree
        )
        for atom, polys in weights.items():
            divided[atom] = row = [polys[0].ring.zero] * self._degree
            for j, poly in enumerate(polys):
                for (e,), value in (inverse.mul_monom((j,)) % minimal).items():
                    row[e] += poly.mul_ground(value)
        return divided

    def _pair(self, weights: Weights, exponent: Expr) -> Expr:
        half = self.minimal.get((1,), self._domain.zero) / self._domain.convert(2)
        if self._domain.is_QQ and not self._rotation and list(weights) == [S.One]:
            return self._rational_pair(weights[S.One], exponent)
        even = add(*(mul(a, polynomial_expr(w1)) for a, (_, w1) in weights.items()))
        odd = add(
            *(
                mul(atom, polynomial_expr(w0 - w1.mul_ground(half)))
                for atom, (w0, w1) in weights.items()
            )
        )
        if self._rotation:
            modulus, angle, imaginary = self._rotation
            turn, is_plain = (
                mul(exponent, angle),
                self._domain.is_QQ and exponent.is_Symbol,
            )
            cosine, sine = (f(turn, evaluate=not is_plain) for f in (cos, sin))
            wave = add(mul(even, cosine), mul(odd, _reciprocal(imaginary), sine))
            return mul(power(modulus, exponent), wave)
        middle, radical = self._quadratic
        even, odd = even / 2, odd / (2 * radical)
        return (even + odd) * (middle + radical) ** exponent + (even - odd) * (
            middle - radical
        ) ** exponent

    def _rational_pair(self, weights: Sequence[PolyElement], exponent: Expr) -> Expr:
        """Divide by the radical in the field, where its square is a number."""
        (middle, radical), (low, high) = self._quadratic, weights
        _, b, c = self.minimal.to_dense()
        even = polynomial_expr(high.quo_ground(QQ(2)))
        odd = polynomial_expr((2 * low - high.mul_ground(b)).quo_ground(b * b - 4 * c))
        terms = []
        for root in (radical, mul(S.NegativeOne, radical)):
            weight, base = add(even, mul(odd, root)), add(middle, root)
            sign = 1 if weight == base else -(weight == mul(S.NegativeOne, base))
            if sign:
                terms.append(mul(S(sign), raised(base, add(exponent, S.One))))
            else:
                terms.append(mul(weight, raised(base, exponent)))
        return add(*terms)

    def _around_the_circle(self, weights: Weights, exponent: Expr) -> Expr:
        assert self._polar
        modulus, angles = self._polar
        sizes = [S.Zero] * self._degree
        for atom, polys in self._divided_by_slope(weights).items():
            for j, poly in enumerate(polys):
                sizes[j] += atom * expanded(poly) * modulus**j / self._degree
        terms = []
        for angle in angles:
            real, imaginary = (
                expand_mul(
                    Add(*(s * wave(pi * angle * e) for e, s in enumerate(sizes)))
                )
                for wave in (cos, sin)
            )
            turn = pi * angle * exponent
            if self._real:
                if angle <= 1:
                    count = 1 if angle.is_Integer else 2
                    terms.append(count * (real * cos(turn) - imaginary * sin(turn)))
            else:
                terms.append((real + I * imaginary) * _unit(angle) ** exponent)
        return power(modulus, exponent) * Add(*terms)


def _unit(half_turns: Rational) -> Expr:
    """Return the root of unity at an angle, in radicals where they are short."""
    if half_turns.q <= 6 and half_turns.q != 5:
        return cos(pi * half_turns) + I * sin(pi * half_turns)
    return exp(I * pi * half_turns)


def _reciprocal(radical: Expr) -> Expr:
    """Return ``1/radical``, with the root of a number on top, as SymPy has it."""
    size, root = radical.as_coeff_Mul()
    if root.is_Pow and root.exp is S.Half and root.base.is_Integer:
        return mul(raised(size * root.base, -1), root)
    return raised(radical, -1)
