"""
Taylor coefficients at 0 of the generating functions that the solver writes.

>>> from sympy import Symbol, sqrt
>>> z = Symbol("z")
>>> [taylor_coefficient((1 - sqrt(1 - 4*z))/(2*z), z, k) for k in range(5)]
[1, 1, 2, 5, 14]
"""

from __future__ import annotations

from collections.abc import Iterator
from functools import lru_cache, reduce
from typing import Any, NamedTuple

from sympy import (
    Basic,
    Expr,
    Integral,
    S,
    Symbol,
    cos,
    cosh,
    exp,
    factorial,
    hyper,
    log,
    sin,
    sinh,
)

from ..algebra import power_series
from ..algebra.fields import ExactField, NotInField
from ..algebra.power_series import Series

# So many leading terms may cancel before a function is given up as perhaps 0.
_GUARD_TERMS = 12
_RATIONAL_GUARD_TERMS = 1000
# Neighbouring coefficients, which the check asks for, share one expansion.
_BLOCK = 8


class UnknownSeries(Exception):
    """The expression is outside what series arithmetic covers here."""


class _Expansion(NamedTuple):
    """``z**offset`` times a power series; the offset need not be an integer."""

    offset: Expr
    series: Series


def taylor_coefficient(expr: Expr, z: Symbol, power: int) -> Expr:
    """Return the coefficient of ``z**power``, or raise ``UnknownSeries``."""
    field, (offset, _) = _expansion(expr, z, 1)
    if not offset.is_Integer:
        raise UnknownSeries(expr)
    place = power - int(offset)
    if place < 0:
        return S.Zero
    # With parameters, each further coefficient is costly.
    block = _BLOCK
    if not place or field.domain.is_FractionField:
        block = 1
    field, expansion = _expansion(expr, z, (place // block + 1) * block)
    return field.to_expr(expansion.series[place])


@lru_cache(maxsize=64)
def _expansion(expr: Expr, z: Symbol, count: int) -> tuple[ExactField, _Expansion]:
    field = ExactField(_constants(expr, {z}))
    try:
        return field, _Expander(field, z).expand(expr, count)
    except (NotInField, ZeroDivisionError) as error:
        raise UnknownSeries(expr) from error


def _constants(expr: Basic, variables: set[Symbol]) -> Iterator[Expr]:
    if isinstance(expr, Integral):
        yield from _constants(expr.function, variables | set(expr.variables))
        for _, _, upper in expr.limits:
            yield from _constants(upper, variables) if upper.free_symbols else ()
    elif isinstance(expr, (cos, cosh)) and not variables.isdisjoint(expr.free_symbols):
        yield from _constants(expr.args[0] ** 2, variables)
    elif isinstance(expr, Expr) and variables.isdisjoint(expr.free_symbols):
        yield expr
    else:
        for arg in expr.args:
            yield from _constants(arg, variables)


def _in_lowest_terms(offset: Expr) -> Expr:
    return offset if offset.is_Rational else offset.cancel()


class _Expander:
    """Expands in ``z``; under a Laplace integral, with polynomials in its variable."""

    def __init__(self, field: ExactField, z: Symbol, weight: Symbol | None = None):
        self._field, self._z, self._weight = field, z, weight
        self._domain = (
            field.domain if weight is None else field.ring(weight).to_domain()
        )
        self._known: dict[tuple[Expr, int], _Expansion] = {}

    def _constant(self, expr: Expr) -> Any:
        if self._weight is None:
            return self._field.element(expr)
        return self._field.rational_function(expr, self._weight).numer

    def _padded(self, first: Any, count: int) -> Series:
        return [first] + [self._domain.zero] * (count - 1)

    def expand(self, expr: Expr, count: int) -> _Expansion:
        if (expr, count) not in self._known:
            self._known[expr, count] = self._expand(expr, count)
        return self._known[expr, count]

    def _expand(self, expr: Expr, count: int) -> _Expansion:
        if self._z not in expr.free_symbols:
            return _Expansion(S.Zero, self._padded(self._constant(expr), count))
        base, exponent = expr.as_base_exp()
        if base == self._z and exponent.is_Integer:
            return _Expansion(exponent, self._padded(self._domain.one, count))
        if expr.is_Add:
            return self._sum([self.expand(arg, count) for arg in expr.args])
        if expr.is_Mul:
            return reduce(self._product, (self.expand(a, count) for a in expr.args))
        if expr.is_Pow and self._z not in expr.exp.free_symbols:
            return self._power(self._leading(expr.base, count), expr.exp)
        if isinstance(expr, exp):
            argument = self._vanishing(expr.args[0], count)
            return _Expansion(S.Zero, power_series.exponential(argument, self._domain))
        if isinstance(expr, log):
            unit = [self._domain.one, *self._vanishing(expr.args[0] - 1, count)[1:]]
            return _Expansion(S.Zero, power_series.logarithm(unit, self._domain))
        if isinstance(expr, (cos, cosh, sin, sinh)):
            sign = -1 if isinstance(expr, (cos, sin)) else 1
            odd = int(isinstance(expr, (sin, sinh)))
            outer = [sign**k / factorial(2 * k + odd) for k in range(count)]
            even = self._composed([*map(self._constant, outer)], expr.args[0] ** 2)
            return (
                self._product(even, self.expand(expr.args[0], count)) if odd else even
            )
        if isinstance(expr, hyper):
            return self._composed(self._hypergeometric(expr, count), expr.argument)
        if isinstance(expr, Integral):
            return self._integral(expr, count)
        raise UnknownSeries(expr)

    def _sum(self, parts: list[_Expansion]) -> _Expansion:
        gaps = [_in_lowest_terms(part.offset - parts[0].offset) for part in parts]
        if not all(gap.is_Integer for gap in gaps):
            raise UnknownSeries("the powers of a sum do not differ by integers")
        total = [self._domain.zero] * len(parts[0].series)
        for part, gap in zip(parts, gaps):
            for k, value in zip(range(gap - min(gaps), len(total)), part.series):
                total[k] += value
        return _Expansion(parts[0].offset + min(gaps), total)

    def _product(self, a: _Expansion, b: _Expansion) -> _Expansion:
        series = power_series.product(a.series, b.series, self._domain)
        return _Expansion(_in_lowest_terms(a.offset + b.offset), series)

    def _leading(self, expr: Expr, count: int) -> _Expansion:
        """Expand so that the first coefficient is not zero."""
        spare = 0
        while True:
            offset, series = self.expand(expr, count + spare)
            zeros = next((k for k, c in enumerate(series) if c), len(series))
            if zeros <= spare:
                return _Expansion(offset + zeros, series[zeros : zeros + count])
            spare = zeros if zeros < len(series) else 2 * zeros
            if zeros == len(series) and zeros > self._most_zeros(expr):
                raise UnknownSeries(expr)

    def _most_zeros(self, expr: Expr) -> int:
        is_rational = expr.is_rational_function(self._z)
        return _RATIONAL_GUARD_TERMS if is_rational else _GUARD_TERMS

    def _vanishing(self, expr: Expr, count: int) -> Series:
        """Return the Taylor coefficients of a function that is 0 at 0."""
        offset, series = self.expand(expr, count)
        if not offset.is_Integer:
            raise UnknownSeries(expr)
        if offset < 0:
            series = self.expand(expr, count - int(offset)).series
        if any(series[: max(1 - int(offset), 0)]):
            raise UnknownSeries(expr)
        return ([self._domain.zero] * int(offset) + series[max(-int(offset), 0) :])[
            :count
        ]

    def _power(self, base: _Expansion, exponent: Expr) -> _Expansion:
        domain, first = self._domain, base.series[0]
        if first != domain.one and not exponent.is_Integer:
            raise UnknownSeries("the base of a fractional power must start with 1")
        inverse = domain.one / first
        unit = [c * inverse for c in base.series]
        series = power_series.unit_power(unit, self._constant(exponent), domain)
        if first != domain.one:
            scale = (first if exponent > 0 else inverse) ** abs(int(exponent))
            series = [c * scale for c in series]
        return _Expansion(base.offset * exponent, series)

    def _composed(self, outer: Series, argument: Expr) -> _Expansion:
        inner = self._vanishing(argument, len(outer))
        return _Expansion(S.Zero, power_series.compose(outer, inner, self._domain))

    def _hypergeometric(self, function: hyper, count: int) -> Series:
        series = [self._domain.one]
        for k in range(count - 1):
            term = series[-1] / self._domain.convert(k + 1)
            for a in function.ap:
                term *= self._constant(a + k)
            for b in function.bq:
                term /= self._constant(b + k)
            series.append(term)
        return series

    def _integral(self, integral: Integral, count: int) -> _Expansion:
        *inner, (t, lower, upper) = integral.limits
        body = Integral(integral.function, *inner) if inner else integral.function
        if lower == 0 and upper is S.Infinity and self._weight is None:
            return self._laplace(body, t, count)
        if lower != 0 or (t != self._z and self._z in body.free_symbols):
            raise UnknownSeries(integral)
        offset, series = _Expander(self._field, t, self._weight).expand(body, count)
        series = [
            c / self._constant(offset + 1 + k) if c else c for k, c in enumerate(series)
        ]
        if upper == self._z:
            return _Expansion(offset + 1, series)
        scale = self._power(self._leading(upper, count), offset + 1)
        return self._product(scale, self._composed(series, upper))

    def _laplace(self, body: Expr, s: Symbol, count: int) -> _Expansion:
        """Integrate term by term: ``s**j*exp(-s)`` gives ``j!``."""
        offset, series = _Expander(self._field, self._z, s).expand(body * exp(s), count)
        zero = self._domain.zero
        return _Expansion(
            offset,
            [
                sum((c * int(factorial(j)) for (j,), c in p.items()), zero)
                for p in series
            ],
        )
