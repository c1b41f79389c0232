"""
A linear differential equation as ``sum(t**(k*step) * P_k(theta)) f = rhs``.

Here ``t`` is ``x - x0``, or ``1/x`` at infinity, and ``theta`` is ``t*d/dt``
(Hargreave, Art. 11).
"""

from __future__ import annotations

from dataclasses import dataclass
from math import lcm

from sympy import (
    Add,
    Dummy,
    Expr,
    Function,
    Mul,
    PoleError,
    S,
    Sum,
    expand,
    ff,
    log,
    together,
)

from ...algebra.fields import is_rational_in, rational_functions
from ...algebra.rational_functions import clear_denominators
from ...equations.differential import LinearODE

T, THETA = Dummy("t", positive=True), Dummy("theta")
_SPARE_TERMS = 2

# Maps (exponent of t, exponent of log(t)) to the coefficient.
Monomials = dict[tuple[Expr, int], Expr]


@dataclass(frozen=True)
class EulerForm:
    step: Expr
    # P_0, P_1, ... as polynomials in THETA; P_0 is not zero.
    polynomials: list[Expr]
    rhs: Monomials
    # Whether the polynomials are all there are, and not the first of a series.
    is_finite: bool
    has_finite_rhs: bool
    # The coefficient of the highest derivative, in T, with no denominator left.
    leading: Expr


def euler_form(ode: LinearODE, point: Expr, terms: int) -> EulerForm:
    """Return the form, with enough of any infinite series for that many terms."""
    at_infinity = point is S.Infinity
    local = {ode.x: 1 / T if at_infinity else T + point}
    *coefficients, rhs = _cleared([e.subs(local) for e in (*ode.coefficients, ode.rhs)])
    by_exponent: dict[Expr, Expr] = {}
    is_finite = True
    for j, coefficient in enumerate(coefficients):
        monomials, exact = _monomials(coefficient, terms + ode.order + 1)
        is_finite &= exact
        for (exponent, logs), size in monomials.items():
            if logs:
                raise NotImplementedError("a coefficient has a logarithm at the point")
            key = exponent + (j if at_infinity else -j)
            by_exponent[key] = by_exponent.get(key, S.Zero) + size * ff(
                -THETA if at_infinity else THETA, j
            )
    by_exponent = {e: p for e, poly in by_exponent.items() if (p := expand(poly)) != 0}
    lowest, step = _lattice(list(by_exponent))
    places = {
        int(((e - lowest) / step).cancel()): poly for e, poly in by_exponent.items()
    }
    polynomials = [places.get(k, S.Zero) for k in range(max(places) + 1)]
    forcing, exact = _monomials(rhs, terms + 1)
    forcing = {(e - lowest, logs): size for (e, logs), size in forcing.items()}
    return EulerForm(step, polynomials, forcing, is_finite, exact, coefficients[-1])


def _cleared(exprs: list[Expr]) -> list[Expr]:
    """Multiply by the denominators that are polynomials."""
    divisors = [together(e).as_numer_denom()[1] for e in exprs]
    plain = [
        Mul(*(f for f in Mul.make_args(d) if f.is_polynomial(T))) for d in divisors
    ]
    common = clear_denominators(
        rational_functions([*(1 / d for d in plain), S.One], T)
    )[-1].as_expr()
    return [
        (e * common).cancel()
        if is_rational_in(e, T)
        else together(e * common).factor(deep=False)
        for e in exprs
    ]


def _monomials(expr: Expr, count: int) -> tuple[Monomials, bool]:
    """Expand in powers and logarithms of ``T``, and tell whether that is exact."""
    found: Monomials = {}
    is_exact = True
    for term in Add.make_args(expand(expr, log=True, power_base=True, power_exp=False)):
        size, varying = term.as_independent(T, as_Add=False)
        exponent, logs, rest = S.Zero, 0, []
        for factor in Mul.make_args(varying):
            base, power = factor.as_base_exp()
            if base == T and T not in power.free_symbols:
                exponent += power
            elif base == log(T) and power.is_Integer and power > 0:
                logs += int(power)
            elif factor.has(T):
                rest.append(factor)
        inner: Monomials = {(S.Zero, 0): S.One}
        if rest:
            inner, is_exact = _series(Mul(*rest), count), False
        for (e, more), value in inner.items():
            key = exponent + e, logs + more
            found[key] = found.get(key, S.Zero) + size * value
    return {key: size for key, size in found.items() if size != 0}, is_exact


def _series(function: Expr, count: int) -> Monomials:
    for total in function.atoms(Sum):
        ((k, lower, upper),) = total.limits
        if upper is S.Infinity:
            first = Add(*(total.function.subs(k, lower + i) for i in range(count)))
            return _monomials(function.xreplace({total: first}), count)[0]
    try:
        truncated = function.series(T, 0, count + _SPARE_TERMS).removeO()
    except PoleError as error:
        raise NotImplementedError(f"{function} has no series at the point") from error
    if any(f.has(T) and not isinstance(f, log) for f in truncated.atoms(Function)):
        raise NotImplementedError(f"{function} has no series at the point")
    return _monomials(truncated, count)[0]


def _lattice(exponents: list[Expr]) -> tuple[Expr, Expr]:
    """Return the lowest exponent, and the step that leads from it to all others."""
    gaps = [e - exponents[0] for e in exponents]
    if all(gap.is_Rational for gap in gaps):
        return exponents[0] + min(gaps), S.One / lcm(*(gap.q for gap in gaps))
    # A symbolic exponent is taken to be the higher one, as in y'' = a*x**n*y.
    for lowest in sorted(exponents, key=lambda e: (len(e.free_symbols), e.count_ops())):
        for step in (e - lowest for e in exponents if e != lowest):
            places = [((e - lowest) / step).cancel() for e in exponents]
            if all(place.is_Integer and place >= 0 for place in places):
                return lowest, step
    raise NotImplementedError(
        "the exponents of the equation are not multiples of one step"
    )
