"""The series that a right side forces, term by term."""

from __future__ import annotations

from collections.abc import Callable, Sequence
from functools import cache
from typing import NamedTuple

from sympy import (
    Dummy,
    EulerGamma,
    Expr,
    Mul,
    Poly,
    S,
    Symbol,
    bernoulli,
    factorial,
    harmonic,
    log,
    rf,
    zeta,
)
from sympy.polys.domains import EXRAW

from ..algebra.fields import ExactField, is_rational_in, rational_functions
from ..algebra.power_series import product, unit_power
from ..algebra.rational_functions import clear_denominators
from ..algebra.terms import Term, linear_parts, term_ratio, value_at
from ..problems.recurrence import Recurrence
from .first_integrals import gamma_constant
from .formal import (
    Family,
    FormalSolution,
    formal_basis,
    indicial_polynomial_at,
)
from .frobenius import Logs, excess
from .homogeneous import regular_from, terms_of_right_side

_LOG = Dummy("log")


class _Expansion(NamedTuple):
    """``constant * n**exponent`` times a series in ``1/n``, with ``_LOG`` in it."""

    constant: Expr
    exponent: Expr
    series: Callable[[int], list[Expr]]
    # The constants that the series is made of.
    generators: Sequence[Expr]


def particular_solutions(
    recurrence: Recurrence, rhs: Expr
) -> dict[FormalSolution, Expr]:
    """Return formal solutions with their constants, which add up to a solution."""
    terms = terms_of_right_side(rhs, recurrence.index)
    pairs = ((atom, *_forced_by(recurrence, term)) for atom, term in terms)
    return {solution: atom * constant for atom, solution, constant in pairs}


def _forced_by(recurrence: Recurrence, term: Term) -> tuple[FormalSolution, Expr]:
    n, coefficients = recurrence.index, recurrence.coefficients
    factors = [_expanded(f, n) for f in Mul.make_args(term.rest) if f != 1]
    generators = [g for f in factors for g in (f.exponent, *f.generators)]
    exprs = [*coefficients, S.One, term.rational, term_ratio(term, n)]
    field = ExactField([*exprs, *generators], n)
    *row, weight, step = (field.rational_function(expr, n) for expr in exprs)
    *polys, common = clear_denominators(row)
    weight *= common
    ratio = step * weight.shift(1) / weight
    start = regular_from([weight.numer, weight.denom, step.numer, step.denom], 0)
    if (constant := gamma_constant(ratio, start)) is None:
        raise NotImplementedError(f"the constant of {term.as_expr(n)} is not known")
    first = term._replace(rational=weight.as_expr(), rest=S.One).as_expr(n)
    constant *= value_at(first, n, start) * Mul(*(f.constant for f in factors))
    (plain,) = formal_basis([-ratio.numer, ratio.denom])

    @cache
    def right_side(length: int) -> list[Logs]:
        found = plain.family.series(length)
        series = [field.to_expr(logs[0]) if logs else S.Zero for logs in found]
        for factor in factors:
            series = [c.expand() for c in product(series, factor.series(length), EXRAW)]
        return [[*map(field.element, Poly(c, _LOG).all_coeffs()[::-1])] for c in series]

    level, indicial = indicial_polynomial_at(polys, plain.part)
    drop = sum(f.exponent for f in factors) - S(excess(polys, plain.part.slope)) + level
    exponent = plain.family.exponent + field.element(drop)
    family = Family(polys, plain.part, exponent, None, level, indicial, right_side)
    return FormalSolution(family, plain.embedding), constant


def _expanded(factor: Expr, n: Symbol) -> _Expansion:
    base, exponent = factor.as_base_exp()
    if not exponent.has(n) and is_rational_in(base, n):
        unit = _rational(base, n)
        return _Expansion(
            unit.constant**exponent,
            unit.exponent * exponent,
            lambda length: unit_power(unit.series(length), exponent, EXRAW),
            [*unit.generators, exponent],
        )
    if exponent.is_Integer and exponent > 1:
        single = _expanded(base, n)

        def repeated(length: int) -> list[Expr]:
            total = once = single.series(length)
            for _ in range(exponent - 1):
                total = [c.expand() for c in product(total, once, EXRAW)]
            return total

        return _Expansion(
            single.constant**exponent, single.exponent * exponent, repeated, single[3]
        )
    if isinstance(factor, log) and is_rational_in(factor.args[0], n):
        return _logarithm(_rational(factor.args[0], n))
    if isinstance(factor, harmonic) and (parts := linear_parts(factor.args[0], n)):
        order = factor.args[1] if len(factor.args) > 1 else S.One
        if parts[0].is_positive and order.is_Integer and order > 0:
            return _harmonic(*parts, order)
    raise NotImplementedError(
        f"{factor} has no expansion in powers of n and of log(n) that is known"
    )


def _rational(expr: Expr, n: Symbol) -> _Expansion:
    (function,) = rational_functions([expr], n)
    to_expr = function.ring.domain.to_sympy
    numer, denom = (
        [*map(to_expr, poly.monic().to_dense())]
        for poly in (function.numer, function.denom)
    )

    def series(length: int) -> list[Expr]:
        top, bottom = (
            [*dense, *[S.Zero] * length][:length] for dense in (numer, denom)
        )
        return product(top, unit_power(bottom, S.NegativeOne, EXRAW), EXRAW)

    lead = to_expr(function.numer.LC)
    return _Expansion(lead, S(len(numer) - len(denom)), series, [*numer, *denom])


def _logarithm(inner: _Expansion) -> _Expansion:
    def series(length: int) -> list[Expr]:
        unit = inner.series(length)
        slope = [k * c for k, c in enumerate(unit)]
        rate = product(slope, unit_power(unit, S.NegativeOne, EXRAW), EXRAW)
        first = log(inner.constant) + inner.exponent * _LOG
        return [first, *(c / k for k, c in enumerate(rate) if k)]

    constant = log(inner.constant)
    return _Expansion(
        S.One, S.Zero, series, [*inner.generators, constant, constant.expand()]
    )


def _harmonic(slope: Expr, offset: Expr, order: Expr) -> _Expansion:
    """Expand ``harmonic(slope*n + offset, order)``, by Euler and Maclaurin."""
    limit = EulerGamma + log(slope).expand() if order == 1 else zeta(order)

    def series(length: int) -> list[Expr]:
        total = [limit + _LOG * int(order == 1), *[S.Zero] * (length - 1)]
        for place in range(max(order - 1, 1), length):
            k = place + 1 - order
            weight = (-1) ** k * rf(order, k - 1) / (factorial(k) * slope**place)
            total[place] = -weight * bernoulli(k, offset + 1)
        return total

    return _Expansion(S.One, S.Zero, series, [slope, offset, limit])
