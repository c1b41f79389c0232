"""
Proper hypergeometric terms in two indices, with their values at integers.

A term is a rational function times powers and quotients of gamma functions. Where
those have poles it takes the value that SymPy gives ``binomial``, ``rf`` and the
others: ``binomial(-1, 2)`` is 1, and ``binomial(-1, -1)`` is 0.
"""

from __future__ import annotations

from collections.abc import Iterator, Sequence
from dataclasses import dataclass, field
from fractions import Fraction
from functools import cached_property
from math import factorial
from typing import NamedTuple

from sympy import Expr, Mul, Rational, S, gamma
from sympy.polys.rings import PolyElement, PolyRing

from ...algebra.closure import NoValue
from .factors import ONE, Factors, K, N

# Each unit between two arguments of a gamma function is a linear factor.
_MAX_OFFSET = 2000


class Linear(NamedTuple):
    """``n*N + k*K + offset + rest``, where ``rest`` is 0 or no integer."""

    n: int
    k: int
    offset: int
    rest: Expr = S.Zero

    def along(self, ray: Ray) -> Linear:
        """Return the form on a ray, with its variable in the place of ``N``."""
        slope = self.n * ray.n_step + self.k * ray.k_step
        return Linear(
            slope, 0, self.n * ray.n + self.k * ray.k + self.offset, self.rest
        )

    @property
    def ends_negative(self) -> bool:
        return self.n < 0 or (self.n == 0 and self.offset < 0)

    @property
    def ends_at_poles(self) -> bool:
        """Tell whether this is a pole of the gamma function far out on its ray."""
        return self.rest is S.Zero and (self.n, self.offset) <= (0, 0)


class Ray(NamedTuple):
    """The points ``(n + n_step*t, k + k_step*t)`` for large ``t``, or one point."""

    n: int
    k: int
    n_step: int = 0
    k_step: int = 0


class Quotient(NamedTuple):
    """
    ``(gamma(top)/(gamma(bottom)*gamma(fixed)))**power``.

    Poles of ``top`` and ``bottom`` cancel, and one of ``fixed`` makes it 0.
    """

    top: Linear
    bottom: Linear | None = None
    fixed: Linear | None = None
    power: int = 1

    def gammas(self) -> list[tuple[Linear, int]]:
        lower = [(form, -self.power) for form in (self.bottom, self.fixed) if form]
        return [(self.top, self.power), *lower]


class Value(NamedTuple):
    """``rational * base**t`` times powers of ``gamma(slope*t + rest + 1)``."""

    rational: Factors
    base: Factors
    gammas: frozenset[tuple[tuple[int, Expr], int]]


@dataclass
class Summand:
    """``constant * rational * bases[K]**k * bases[N]**n`` times the quotients."""

    ring: PolyRing
    # What the variables after the indices stand for.
    parameters: Sequence[Expr]
    constant: Expr
    rational: Factors
    bases: tuple[Factors, Factors]
    quotients: list[Quotient]
    # Each ``rest`` as a polynomial and its divisor.
    rests: dict[Expr, tuple[PolyElement, int]]
    _linear: dict[Linear, Factors] = field(default_factory=dict)

    @cached_property
    def gammas(self) -> list[tuple[Linear, int]]:
        return [pair for quotient in self.quotients for pair in quotient.gammas()]

    def linear(self, form: Linear) -> Factors:
        if form not in self._linear:
            rest, divisor = self.rests[form.rest]
            k, n = self.ring.gens[:2]
            poly = (n * form.n + k * form.k + form.offset) * divisor + rest
            self._linear[form] = Factors.of(poly) * Factors(Fraction(1, divisor))
        return self._linear[form]

    def rising(self, form: Linear, count: int, power: int) -> Iterator[Factors]:
        """Yield the factors of ``(gamma(form + count)/gamma(form))**power``."""
        if abs(count) > _MAX_OFFSET:
            raise NotImplementedError(f"a factorial has over {_MAX_OFFSET} factors")
        n, k, offset, rest = form
        for i in range(min(count, 0), max(count, 0)):
            factor = self.linear(Linear(n, k, offset + i, rest))
            yield factor ** (power if count > 0 else -power)

    def ratio(self, place: int, amount: int) -> Factors:
        """Return what moving an index multiplies the term by, but for ``rational``."""
        parts = [self.bases[place] ** amount]
        for form, power in self.gammas:
            slope = form.k if place == K else form.n
            parts += self.rising(form, slope * amount, power)
        return Factors.product(parts)

    def on_ray(self, poly: PolyElement, ray: Ray) -> PolyElement:
        """Restrict a polynomial to a ray, whose variable takes the place of ``n``."""
        ring = self.ring
        if not (ray.n_step or ray.k_step):
            terms: dict[tuple[int, ...], int] = {}
            for (i, j, *others), c in poly.items():
                key = (0, 0, *others)
                terms[key] = terms.get(key, 0) + c * ray.k**i * ray.n**j
            return ring.from_dict(terms)
        t = ring.gens[N]
        k, n = t * ray.k_step + ray.k, t * ray.n_step + ray.n
        rows: dict[tuple[int, int], dict[tuple[int, ...], int]] = {}
        for (i, j, *others), c in poly.items():
            rows.setdefault((i, j), {})[(0, 0, *others)] = c
        total, degree = ring.zero, poly.degree(N)
        for i in range(max(poly.degree(K), 0), -1, -1):
            row = ring.zero
            for j in range(max(degree, 0), -1, -1):
                row = row * n + ring.dtype(rows.get((i, j), {}))
            total = total * k + row
        return total

    def factors_on_ray(self, factors: Factors, ray: Ray) -> Factors | None:
        """Return ``None`` for 0, and raise ``NoValue`` at a pole."""
        parts, vanishes = [Factors(factors.number)], False
        for poly, count in factors.powers.items():
            if image := self.on_ray(poly, ray):
                parts.append(Factors.of(image) ** count)
            elif count < 0:
                raise NoValue
            else:
                vanishes = True
        return None if vanishes else Factors.product(parts)

    def value(self, ray: Ray, rational: Factors) -> Value | None:
        """Return the term on a ray, with this rational factor; ``None`` for 0."""
        regular = [_regular(quotient, ray) for quotient in self.quotients]
        weight = self.factors_on_ray(rational, ray)
        if weight is None or None in regular:
            return None
        parts = [weight, self.bases[K] ** ray.k, self.bases[N] ** ray.n]
        base = self.bases[K] ** ray.k_step * self.bases[N] ** ray.n_step
        powers: dict[tuple[int, Expr], int] = {}
        for gammas, sign in filter(None, regular):
            if sign.n % 2:
                base = base * _MINUS
            if sign.offset % 2:
                parts.append(_MINUS)
            for (slope, _, offset, rest), power in gammas:
                if slope or rest is not S.Zero:
                    powers[slope, rest] = powers.get((slope, rest), 0) + power
                    parts += self.rising(Linear(slope, 0, 1, rest), offset - 1, power)
                else:
                    parts.append(Factors(Fraction(factorial(offset - 1)) ** power))
        kept = frozenset(item for item in powers.items() if item[1])
        return Value(Factors.product(parts), base, kept)

    def value_ratio(self, value: Value) -> Factors:
        """Return the ratio of consecutive values along a ray."""
        parts = [value.base, value.rational.moved(N, 1), value.rational**-1]
        for (slope, rest), power in value.gammas:
            parts += self.rising(Linear(slope, 0, 1, rest), slope, power)
        return Factors.product(parts)

    def at(self, n: int, k: int) -> Expr:
        """Return the term at one point, without its constant."""
        value = self.value(Ray(n, k), self.rational)
        if value is None:
            return S.Zero
        number = Rational(
            value.rational.number.numerator, value.rational.number.denominator
        )
        if not (value.rational.powers or value.gammas):
            return number
        return Mul(
            number,
            *(self.as_expr(p) ** c for p, c in value.rational.powers.items()),
            *(gamma(rest + 1) ** power for (_, rest), power in value.gammas),
        )

    def as_expr(self, poly: PolyElement, n: Expr = S.Zero) -> Expr:
        return poly.as_expr(S.Zero, n, *self.parameters)

    def switches(self) -> list[Linear]:
        """Return the forms whose signs tell which gamma functions have poles."""
        integral = (form for form, _ in self.gammas if form.rest is S.Zero)
        return [form._replace(offset=form.offset - 1) for form in integral]


_MINUS = Factors(-ONE.number)


def _regular(
    quotient: Quotient, ray: Ray
) -> tuple[list[tuple[Linear, int]], Linear] | None:
    """Return gamma functions without poles and the exponent of -1; ``None`` for 0."""
    top, bottom, fixed = (form and form.along(ray) for form in quotient[:3])
    assert top
    power, sign = quotient.power, Linear(0, 0, 0)
    # 1 for a zero, and -1 for a pole.
    order = bool(bottom and bottom.ends_at_poles) - top.ends_at_poles
    if fixed and fixed.ends_at_poles:
        order = 1
    if order * power < 0:
        raise NoValue
    if order:
        return None
    if bottom and top.ends_at_poles:
        # Euler's reflection formula.
        sign = Linear(
            (top.n - bottom.n) * power, 0, (top.offset - bottom.offset) * power
        )
        top, bottom = (Linear(-f.n, 0, 1 - f.offset) for f in (bottom, top))
    return Quotient(top, bottom, fixed, power).gammas(), sign


def pole_lines(factors: Factors) -> list[Linear]:
    """Return the lines that hold the integer zeros of the irreducible divisors."""
    lines = []
    for poly, count in factors.powers.items():
        k, n = poly.ring.gens[:2]
        if count > 0 or poly.is_ground:
            continue
        if poly.is_linear:
            form = Linear(int(poly.coeff(n)), int(poly.coeff(k)), int(poly.coeff(1)))
            if len(poly) == sum(map(bool, form[:3])):
                lines.append(form)
        elif poly.degree(K) > 0 and poly.degree(N) > 0:
            raise NotImplementedError("a denominator is not linear in the two indices")
    return lines


def settled_from(forms: Sequence[Linear]) -> int | None:
    """Return an ``n`` from which no form that is free of ``k`` changes its sign."""
    return max(
        (-form.offset // form.n + 1 for form in forms if form.n and not form.k),
        default=None,
    )
