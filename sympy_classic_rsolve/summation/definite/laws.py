"""The recurrences of SymPy's named sequences and of products."""

from __future__ import annotations

from collections.abc import Callable
from typing import NamedTuple

from sympy import (
    Expr,
    Product,
    S,
    assoc_laguerre,
    besseli,
    besselj,
    besselk,
    bessely,
    chebyshevt,
    chebyshevu,
    exp,
    factorial,
    factorial2,
    fibonacci,
    gegenbauer,
    hankel1,
    hankel2,
    harmonic,
    hermite,
    hermite_prob,
    jacobi,
    jn,
    laguerre,
    legendre,
    log,
    loggamma,
    lucas,
    polygamma,
    subfactorial,
    tribonacci,
    uppergamma,
    yn,
)

from ...algebra.three_term import gegenbauer_step, jacobi_step, laguerre_step
from ...functions.hargreave import HargreaveCoefficient


class Law(NamedTuple):
    """``member(k) == sum(weights(k)[i]*member(k - 1 - i)) + forcing(k)``."""

    place: Expr
    member: Callable[[Expr], Expr]
    weights: Callable[[Expr], list[Expr]]
    forcing: Callable[[Expr], Expr] = lambda k: S.Zero
    # The lowest place that may stand on the right side.
    start: Expr = S.Zero


def _three_term(
    step: Callable[[Expr], tuple[Expr, Expr]],
) -> Callable[[Expr], list[Expr]]:
    return lambda k: [step(k - 1)[0], -step(k - 1)[1]]


def law_of(f: Expr) -> Law | None:
    """Return the recurrence of a named function in its index."""
    first, *others = f.args or (f,)

    def member(k: Expr) -> Expr:
        return f.func(k, *others)

    def summed(forcing: Callable[[Expr], Expr]) -> Law:
        return Law(first, member, lambda k: [S.One], forcing)

    x = f.args[-1] if f.args else f
    if isinstance(f, harmonic):
        return summed(lambda k: k ** -(others[0] if others else 1))
    if isinstance(f, loggamma):
        return summed(lambda k: log(k - 1))._replace(start=S.One)
    if isinstance(f, log) and isinstance(first, factorial):
        return Law(first.args[0], lambda k: log(factorial(k)), lambda k: [S.One], log)
    if isinstance(f, polygamma) and first.is_Integer:
        jump = (-1) ** first * factorial(first)
        return Law(
            x,
            lambda k: polygamma(first, k),
            lambda k: [S.One],
            lambda k: jump / (k - 1) ** (first + 1),
            S.One,
        )
    if isinstance(f, subfactorial):
        return Law(first, member, lambda k: [k], lambda k: (-1) ** k)
    if isinstance(f, uppergamma):
        return Law(first, member, lambda k: [k - 1], lambda k: x ** (k - 1) * exp(-x))
    if isinstance(f, (fibonacci, lucas)):
        # SymPy's numbers go on to negative indices, and its polynomials start at 1.
        weights, start = [x if others else S.One, S.One], 1 if others else -1
        return Law(first, member, lambda k: weights, start=S(start))
    if isinstance(f, Product) and len(f.limits) == 1:
        ((j, lower, upper),) = f.limits
        return Law(
            upper,
            lambda k: f.func(f.function, (j, lower, k)),
            lambda k: [f.function.subs(j, k)],
            start=lower - 1,
        )
    if isinstance(f, HargreaveCoefficient) and isinstance(first, Expr):
        origin = others[0] - first
        return Law(
            first,
            lambda p: f.func(p, origin + p, *others[1:]),
            lambda p: list(f.law(origin + p)),
            lambda p: f.source(origin + p),
            S(len(f.first_values) - len(f.law.expr)),
        )
    if isinstance(f, factorial2):
        return Law(first, member, lambda k: [S.Zero, k])
    if isinstance(f, tribonacci) and not others:
        return Law(first, member, lambda k: [S.One] * 3)
    steps: dict[type, Callable[[Expr], tuple[Expr, Expr]]] = {
        besselj: lambda k: (2 * k / x, S.One),
        bessely: lambda k: (2 * k / x, S.One),
        besseli: lambda k: (-2 * k / x, S.NegativeOne),
        besselk: lambda k: (2 * k / x, S.NegativeOne),
        chebyshevt: lambda k: (2 * x, S.One),
        chebyshevu: lambda k: (2 * x, S.One),
        hermite: lambda k: (2 * x, 2 * k),
        hermite_prob: lambda k: (x, k),
        hankel1: lambda k: (2 * k / x, S.One),
        hankel2: lambda k: (2 * k / x, S.One),
        jn: lambda k: ((2 * k + 1) / x, S.One),
        yn: lambda k: ((2 * k + 1) / x, S.One),
        legendre: lambda k: gegenbauer_step(k, S.Half, x),
        gegenbauer: lambda k: gegenbauer_step(k, *others),
        laguerre: lambda k: laguerre_step(k, S.Zero, x),
        assoc_laguerre: lambda k: laguerre_step(k, *others),
        jacobi: lambda k: jacobi_step(k, *others),
    }
    return Law(first, member, _three_term(steps[f.func])) if f.func in steps else None
