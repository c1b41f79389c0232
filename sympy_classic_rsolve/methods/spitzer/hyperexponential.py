"""Functions with a rational logarithmic derivative, and their Taylor coefficients."""

from __future__ import annotations

from collections.abc import Callable
from dataclasses import dataclass
from typing import Any, NamedTuple

from sympy import (
    Add,
    Dummy,
    Expr,
    Integral,
    KroneckerDelta,
    Mul,
    S,
    Symbol,
    binomial,
    exp,
    factorial,
    floor,
    powsimp,
)
from sympy.polys.rings import PolyElement

from ...algebra.extensions import partial_fractions, series_quotient
from ...algebra.factoring import as_integer
from ...algebra.fields import element_to_expr
from ...algebra.rational_functions import RationalFunction
from ...algebra.terms import power
from ...algebra.tidying import expanded, factored
from ...functions.finite import FiniteSum

# Powers whose exponents are this near become one, times a polynomial.
_MAX_MERGED_GAP = 2


class Coefficients(NamedTuple):
    """A formula for the Taylor coefficients, which is 0 at negative powers."""

    at: Callable[[Expr], Expr]
    # How deep its sums are nested.
    depth: int
    # How many shifted copies of one formula it adds up.
    copies: int = 1


@dataclass(frozen=True)
class Hyperexponential:
    """``z**order*prod(p**e)*exp(argument + integral of rest)``, with ``p(0) == 1``."""

    order: Any
    powers: dict[PolyElement, Any]
    argument: RationalFunction
    rest: RationalFunction

    @classmethod
    def from_rate(cls, rate: RationalFunction) -> Hyperexponential:
        """Integrate ``h'/h``, by Hermite's reduction at each pole."""
        ring = rate.ring
        z, domain = ring.gens[0], ring.domain
        order, powers, rest = domain.zero, {}, rate * 0
        whole, parts = partial_fractions(rate)
        argument = RationalFunction(
            ring.from_dict(
                {(k + 1,): c / domain.convert(k + 1) for (k,), c in whole.items()}
            )
        )
        for numer, pole, count in parts:
            slope = pole.diff(z)
            for m in range(count - 1, 0, -1):
                top = (numer * slope.half_gcdex(pole)[0] % pole).quo_ground(
                    domain.convert(-m)
                )
                argument += RationalFunction(top, pole**m)
                numer = (numer + top * slope * m).quo(pole) - top.diff(z)
            exponent = numer.LC / slope.LC
            if numer != slope.mul_ground(exponent):
                rest += RationalFunction(numer, pole)
            elif pole == z:
                order = exponent
            elif exponent:
                powers[pole.quo_ground(pole.coeff(1))] = exponent
        return cls(order, powers, argument - _constant_term(argument), rest)

    def _expr(self, element: Any) -> Expr:
        return element_to_expr(element, self.rest.ring.domain)

    @property
    def exponent(self) -> Expr:
        return self._expr(self.order)

    def __truediv__(self, other: Hyperexponential) -> Hyperexponential:
        powers = dict(self.powers)
        for poly, exponent in other.powers.items():
            powers[poly] = powers[poly] - exponent if poly in powers else -exponent
        return Hyperexponential(
            self.order - other.order,
            {poly: e for poly, e in powers.items() if e},
            self.argument - other.argument,
            self.rest - other.rest,
        )

    def unit(self, at: Expr) -> Expr:
        """Return the function at ``at``, without its power of ``z``."""
        (z,), t = self.rest.ring.symbols, Dummy("t")
        by_exponent: dict[Any, PolyElement] = {}
        for poly, e in self.powers.items():
            whole = as_integer(e, poly.ring.domain) is not None
            key = (e, poly if whole else None)
            by_exponent[key] = by_exponent.get(key, poly.ring.one) * poly
        parts = [expanded(p) ** self._expr(e) for (e, _), p in by_exponent.items()]
        argument = self.argument
        parts.append(
            exp(
                expanded(argument.numer)
                if argument.denom.is_ground
                else factored(argument)
            )
        )
        result = Mul(*parts).xreplace({z: at})
        if self.rest:
            result *= exp(Integral(factored(self.rest).xreplace({z: t}), (t, 0, at)))
        return result

    def as_expr(self, at: Expr) -> Expr:
        return at**self.exponent * self.unit(at)

    def coefficients(
        self, multiplier: PolyElement | None = None
    ) -> Coefficients | None:
        """Expand the unit, times a polynomial, as a product of simple series."""
        ring = self.rest.ring
        if self.rest:
            return None
        multiplier = ring.one if multiplier is None else multiplier
        groups: list[list[Any]] = []
        for poly, e in self.powers.items():
            whole = as_integer(e, ring.domain)
            is_essential = not self.argument.denom % poly
            if whole is not None and whole > 0 and not is_essential:
                multiplier *= poly**whole
                continue
            for group in groups:
                gap = as_integer(e - group[1], ring.domain)
                if gap is not None and abs(gap) <= _MAX_MERGED_GAP:
                    multiplier *= poly**gap if gap >= 0 else group[0] ** -gap
                    group[:] = group[0] * poly, group[1] if gap >= 0 else e
                    break
            else:
                groups.append([poly, e])
        series = self._exponential_series(groups)
        if series is None:
            return None
        series += [_power_series(poly, self._expr(e)) for poly, e in groups]
        if None in series:
            return None
        return _times_polynomial(
            _cauchy_product(list(filter(None, series))), multiplier
        )

    def _exponential_series(
        self, groups: list[list[Any]]
    ) -> list[Coefficients | None] | None:
        """Expand ``exp(argument)``; a simple pole takes its power out of ``groups``."""
        argument = self.argument
        whole, parts = partial_fractions(argument)
        series: list[Coefficients | None] = []
        for _, pole, count in parts:
            if count > 1 or pole.degree() > 1 or not pole.coeff(1):
                return None
        for numer, pole, _ in parts:
            base = pole.quo_ground(pole.coeff(1))
            same = [group for group in groups if group[0] == base]
            groups[:] = [group for group in groups if group[0] != base]
            slope = self._expr(base.LC)
            size = -self._expr(numer.LC / pole.coeff(1)) * slope
            series.append(
                _laguerre_series(
                    size, slope, self._expr(same[0][1]) if same else S.Zero
                )
            )
        terms = [
            (k, self._expr(c)) for (k,), c in sorted(whole.items(), reverse=True) if k
        ]
        if terms:
            series.append(_multinomial(terms, lambda total: S.One))
        return series


def _constant_term(function: RationalFunction) -> Any:
    """Return the constant of the Laurent series at 0."""
    (depth,) = min(function.denom)
    unit = function.ring.dtype({(k - depth,): c for (k,), c in function.denom.items()})
    return series_quotient(function.numer, unit, depth + 1)[depth]


def _sum(term: Expr, j: Symbol, last: Expr) -> Expr:
    return FiniteSum(powsimp(term, combine="exp"), (j, 0, last))


def _multinomial(
    terms: list[tuple[int, Expr]], weight: Callable[[Expr], Expr]
) -> Coefficients | None:
    """Expand ``sum(weight(j) * p**j/j!)`` for the polynomial ``p`` with these terms."""
    if terms[-1][0] > 1:
        return None

    def at(m: Expr, taken: Expr = S.Zero, place: int = 0) -> Expr:
        degree, size = terms[place]
        if place == len(terms) - 1:
            return size**m / factorial(m) * weight(taken + m)
        j = Dummy("j", integer=True)
        rest = at(m - degree * j, taken + j, place + 1)
        return _sum(size**j / factorial(j) * rest, j, floor(m / degree))

    return Coefficients(at, len(terms) - 1)


def _binomial(top: Expr, k: Expr) -> Expr:
    # SymPy makes binomial(-1, k) infinite unless it knows that k is an integer.
    if top.is_Integer and top < 0:
        return (-1) ** k * binomial(k - top - 1, k)
    return binomial(top, k)


def _power_series(base: PolyElement, exponent: Expr) -> Coefficients | None:
    domain = base.ring.domain
    terms = [
        (k, element_to_expr(c, domain))
        for (k,), c in sorted(base.items(), reverse=True)
        if k
    ]
    if terms[0][0] == 1:
        return Coefficients(lambda m: _binomial(exponent, m) * terms[0][1] ** m, 0)
    if [k for k, _ in terms] == [2, 1]:
        (_, second), (_, first) = terms

        def at(m: Expr) -> Expr:
            j = Dummy("j", integer=True)
            count = _binomial(exponent, m - j) * binomial(m - j, j)
            return _sum(count * first ** (m - 2 * j) * second**j, j, floor(m / 2))

        return Coefficients(at, 1)
    return _multinomial(
        terms, lambda total: _binomial(exponent, total) * factorial(total)
    )


def _laguerre_series(size: Expr, slope: Expr, exponent: Expr) -> Coefficients:
    """Expand ``(1 + slope*z)**exponent * exp(size*z/(1 + slope*z))``."""

    def at(m: Expr) -> Expr:
        j = Dummy("j", integer=True)
        count = binomial(m - exponent - 1, m - j) * power(-slope, m - j)
        return _sum(size**j / factorial(j) * count, j, m)

    return Coefficients(at, 1)


def _cauchy_product(factors: list[Coefficients]) -> Coefficients:
    if not factors:
        return Coefficients(lambda m: KroneckerDelta(m, 0), 0)
    if len(factors) == 1:
        return factors[0]
    first, rest = factors[0], _cauchy_product(factors[1:])

    def at(m: Expr) -> Expr:
        k = Dummy("k", integer=True)
        return FiniteSum(first.at(k) * rest.at(m - k), (k, 0, m))

    return Coefficients(at, 1 + max(first.depth, rest.depth))


def _times_polynomial(series: Coefficients, poly: PolyElement) -> Coefficients:
    domain = poly.ring.domain
    terms = [(k, element_to_expr(c, domain)) for (k,), c in poly.items()]
    return Coefficients(
        lambda m: Add(*(c * series.at(m - k) for k, c in terms)),
        series.depth,
        len(terms),
    )
