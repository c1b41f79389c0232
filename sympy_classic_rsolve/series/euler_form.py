"""
A linear differential equation as ``sum(t**(k*step) * P_k(theta)) f = rhs``.

Here ``t`` is ``x - x0``, or ``1/x`` at infinity, and ``theta`` is ``t*d/dt``
(Hargreave, Art. 11).
"""

from __future__ import annotations

from collections.abc import Callable
from dataclasses import dataclass
from math import lcm

from sympy import (
    Add,
    Dummy,
    Expr,
    Mul,
    PoleError,
    S,
    Sum,
    ceiling,
    expand,
    ff,
    log,
    together,
)

from ..algebra.fields import is_rational_in, rational_functions
from ..algebra.rational_functions import clear_denominators
from ..reading.differential import LinearODE

T, THETA = Dummy("t", positive=True), Dummy("theta")
# Leading terms may cancel; each try doubles the allowance for that.
_SPARE_TERMS = (2, 6, 14, 30)

# Maps (exponent of t, exponent of log(t)) to the coefficient.
Monomials = dict[tuple[Expr, int], Expr]
# The monomials, and each exponent at which an infinite series was cut off.
Expansion = tuple[Monomials, list[Expr]]


@dataclass(frozen=True)
class EulerForm:
    step: Expr
    # P_0, P_1, ... as polynomials in THETA; P_0 is not zero.
    polynomials: list[Expr]
    rhs: Monomials
    # Whether the polynomials are all there are, and not the first of a series.
    is_finite: bool
    has_finite_rhs: bool


def euler_form(ode: LinearODE, point: Expr, terms: int) -> EulerForm:
    """Return the form, with enough of any infinite series for that many terms."""
    at_infinity = point is S.Infinity
    local = {ode.x: 1 / T if at_infinity else T + point}
    *coefficients, rhs = _cleared([e.subs(local) for e in (*ode.coefficients, ode.rhs)])
    operator, is_finite = _far_enough(
        lambda count: _operator(coefficients, at_infinity, count), terms
    )
    by_exponent = {e: poly for (e, _), poly in operator.items()}
    lowest, step = _lattice(list(by_exponent))
    places = {
        int(((e - lowest) / step).cancel()): poly for e, poly in by_exponent.items()
    }
    polynomials = [places.get(k, S.Zero) for k in range(max(places) + 1)]
    forcing, exact = _far_enough(lambda count: _monomials(rhs, count), terms)
    forcing = {(e - lowest, logs): size for (e, logs), size in forcing.items()}
    return EulerForm(step, polynomials, forcing, is_finite, exact)


def _far_enough(
    expansion: Callable[[int], Expansion], terms: int
) -> tuple[Monomials, bool]:
    """Expand until that many powers follow the first one that does not cancel."""
    for spare in _SPARE_TERMS:
        found, cuts = expansion(terms + spare)
        if all(any(_is_past(cut, e + terms) for e, _ in found) for cut in cuts):
            return {
                key: size
                for key, size in found.items()
                if not any(_is_past(key[0], cut) for cut in cuts)
            }, not cuts
    raise NotImplementedError(
        f"a series in the equation vanishes through {_SPARE_TERMS[-1]} terms"
    )


def _is_past(exponent: Expr, mark: Expr) -> bool:
    return bool((exponent - mark).is_Integer and exponent - mark >= 0)


def _operator(coefficients: list[Expr], at_infinity: bool, count: int) -> Expansion:
    """Return the polynomial in ``THETA`` that goes with each power of ``T``."""
    found: Monomials = {}
    cuts = []
    for j, coefficient in enumerate(coefficients):
        monomials, own = _monomials(coefficient, count + j)
        move, theta = (j, -THETA) if at_infinity else (-j, THETA)
        cuts += [cut + move for cut in own]
        for (exponent, logs), size in monomials.items():
            if logs:
                raise NotImplementedError("a coefficient has a logarithm at the point")
            key = exponent + move, 0
            found[key] = found.get(key, S.Zero) + size * ff(theta, j)
    return {key: p for key, poly in found.items() if (p := expand(poly)) != 0}, cuts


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


def _terms(expr: Expr) -> tuple[Expr, ...]:
    return Add.make_args(expand(expr, log=True, power_base=True, power_exp=False))


def _split(term: Expr) -> tuple[Expr, Expr, int, Expr]:
    """Return the constant, the exponents of ``T`` and ``log(T)``, and the rest."""
    size, varying = term.as_independent(T, as_Add=False)
    exponent, logs, rest = S.Zero, 0, S.One
    for factor in Mul.make_args(varying):
        base, power = factor.as_base_exp()
        if base == T and T not in power.free_symbols:
            exponent += power
        elif base == log(T) and power.is_Integer and power > 0:
            logs += int(power)
        elif factor.has(T):
            rest *= factor
    return size, exponent, logs, rest


def _monomials(expr: Expr, count: int) -> Expansion:
    """Expand in powers and logarithms of ``T``."""
    found: Monomials = {}
    cuts = []
    for size, exponent, logs, rest in map(_split, _terms(expr)):
        inner: Monomials = {(S.Zero, 0): S.One}
        if rest != 1:
            inner = _series(rest, count)
            residues = {e % 1 for e, _ in inner if e.is_Rational} or {S.Zero}
            cuts += [exponent + count + residue for residue in residues]
        for (e, more), value in inner.items():
            key = exponent + e, logs + more
            found[key] = found.get(key, S.Zero) + size * value
    return {key: size for key, size in found.items() if size != 0}, cuts


def _series(function: Expr, count: int) -> Monomials:
    """Return the monomials below ``T**count``, at least."""
    refusal = NotImplementedError(
        "a function in the equation has no series at the point"
    )
    for total in function.atoms(Sum):
        if total.has(T) and total.limits[-1][-1] is S.Infinity:
            # The other factors may have a pole.
            depth = -min(0, function.xreplace({total: S.One}).leadterm(T)[1])
            first = _first_terms(total, count + depth)
            return _monomials(function.xreplace({total: first}), count)[0]
    try:
        truncated = function.series(T, 0, count).removeO()
    except PoleError as error:
        raise refusal from error
    if not all(_split(term)[3] == 1 for term in _terms(truncated)):
        raise refusal
    return _monomials(truncated, count)[0]


def _first_terms(total: Sum, count: int) -> Expr:
    k, lower, _ = total.limits[-1]
    term = total.function
    exponent = (T * term.diff(T) / term).powsimp().cancel()
    slope, first = exponent.diff(k), exponent.subs(k, lower)
    if len(total.limits) > 1 or not (
        slope.is_Rational and first.is_Rational and slope > 0
    ):
        raise NotImplementedError(
            "an infinite sum in the equation must run in rising powers about the point"
        )
    needed = ceiling((count - first) / slope)
    return Add(*(term.subs(k, lower + i) for i in range(needed)))


def _lattice(exponents: list[Expr]) -> tuple[Expr, Expr]:
    """Return the lowest exponent, and the step that leads from it to all others."""
    gaps = [e - exponents[0] for e in exponents]
    if all(gap.is_Rational for gap in gaps):
        return exponents[0] + min(gaps), S.One / lcm(*(gap.q for gap in gaps))
    # A symbolic exponent is taken to be the higher one, as in y'' = a*x**n*y.
    for lowest in sorted(exponents, key=lambda e: (len(e.free_symbols), e.count_ops())):
        for step in (e - lowest for e in exponents if e != lowest):
            places = [((e - lowest) / step).cancel() for e in exponents]
            if not step.is_negative and all(
                place.is_Integer and place >= 0 for place in places
            ):
                return lowest, step
    raise NotImplementedError(
        "the exponents of the equation are not multiples of one step"
    )
