"""Reduce shifted copies of a named function to its lowest ones, by its recurrence."""

from __future__ import annotations

from collections.abc import Callable
from typing import NamedTuple

from sympy import (
    Add,
    Expr,
    Function,
    Product,
    S,
    Symbol,
    assoc_laguerre,
    besseli,
    besselj,
    besselk,
    bessely,
    chebyshevt,
    chebyshevu,
    exp,
    factorial,
    fibonacci,
    gegenbauer,
    harmonic,
    hermite,
    jacobi,
    laguerre,
    legendre,
    log,
    loggamma,
    lucas,
    polygamma,
    subfactorial,
    uppergamma,
)

from ...algebra.terms import linear_parts
from ...algebra.three_term import gegenbauer_step, jacobi_step, laguerre_step
from ...functions.hargreave import HargreaveCoefficient

_MAX_DISTANCE = 80


class Law(NamedTuple):
    """``member(k) == sum(weights(k)[i]*member(k - 1 - i)) + forcing(k)``."""

    place: Expr
    member: Callable[[Expr], Expr]
    weights: Callable[[Expr], list[Expr]]
    forcing: Callable[[Expr], Expr] = lambda k: S.Zero


def _three_term(
    step: Callable[[Expr], tuple[Expr, Expr]],
) -> Callable[[Expr], list[Expr]]:
    return lambda k: [step(k - 1)[0], -step(k - 1)[1]]


def _law(f: Expr) -> Law | None:
    first, *others = f.args or (f,)

    def member(k: Expr) -> Expr:
        return f.func(k, *others)

    def summed(forcing: Callable[[Expr], Expr]) -> Law:
        return Law(first, member, lambda k: [S.One], forcing)

    x = f.args[-1] if f.args else f
    if isinstance(f, harmonic):
        return summed(lambda k: k ** -(others[0] if others else 1))
    if isinstance(f, loggamma):
        return summed(lambda k: log(k - 1))
    if isinstance(f, log) and isinstance(first, factorial):
        return Law(first.args[0], lambda k: log(factorial(k)), lambda k: [S.One], log)
    if isinstance(f, polygamma) and first.is_Integer:
        jump = (-1) ** first * factorial(first)
        return Law(
            x,
            lambda k: polygamma(first, k),
            lambda k: [S.One],
            lambda k: jump / (k - 1) ** (first + 1),
        )
    if isinstance(f, subfactorial):
        return Law(first, member, lambda k: [k], lambda k: (-1) ** k)
    if isinstance(f, uppergamma):
        return Law(first, member, lambda k: [k - 1], lambda k: x ** (k - 1) * exp(-x))
    if isinstance(f, (fibonacci, lucas)):
        return Law(first, member, lambda k: [x if others else S.One, S.One])
    if isinstance(f, Product) and len(f.limits) == 1:
        ((j, lower, upper),) = f.limits
        return Law(
            upper,
            lambda k: f.func(f.function, (j, lower, k)),
            lambda k: [f.function.subs(j, k)],
        )
    if isinstance(f, HargreaveCoefficient):
        return Law(
            first,
            lambda p: f.func(p, others[0] - first + p, x),
            lambda p: list(f.args[2](others[0] - first + p)),
        )
    steps: dict[type, Callable[[Expr], tuple[Expr, Expr]]] = {
        besselj: lambda k: (2 * k / x, S.One),
        bessely: lambda k: (2 * k / x, S.One),
        besseli: lambda k: (-2 * k / x, S.NegativeOne),
        besselk: lambda k: (2 * k / x, S.NegativeOne),
        chebyshevt: lambda k: (2 * x, S.One),
        chebyshevu: lambda k: (2 * x, S.One),
        hermite: lambda k: (2 * x, 2 * k),
        legendre: lambda k: gegenbauer_step(k, S.Half, x),
        gegenbauer: lambda k: gegenbauer_step(k, *others),
        laguerre: lambda k: laguerre_step(k, S.Zero, x),
        assoc_laguerre: lambda k: laguerre_step(k, *others),
        jacobi: lambda k: jacobi_step(k, *others),
    }
    return Law(first, member, _three_term(steps[f.func])) if f.func in steps else None


def reduce_contiguous(expr: Expr, n: Symbol) -> tuple[Expr, list[Expr], list[Expr]]:
    """Return the reduced expression, what must not be negative, and the weights."""
    families: dict[Expr, list[tuple[Expr, Law]]] = {}
    for f in sorted(expr.atoms(Function, Product, HargreaveCoefficient), key=str):
        law = _law(f) if n in f.free_symbols else None
        line = law and linear_parts(law.place, n)
        if law and line and line[0].is_Integer and line[0] > 0:
            whole = law.place.as_coeff_Add()[0] // 1
            key = law.member(law.place - whole)
            if law.member(law.place + 1) == f.subs(
                n, n + 1 / line[0]
            ) or not isinstance(f, Product):
                families.setdefault(key, []).append((f, law))
    rules, bounds, used = {}, [], []
    for members in families.values():
        lowest = min(
            (law for _, law in members), key=lambda law: law.place - members[0][1].place
        )
        order = len(lowest.weights(lowest.place))
        span = max(law.place - lowest.place for _, law in members)
        if span > _MAX_DISTANCE:
            continue
        values = [lowest.member(lowest.place + i) for i in range(order)]
        for i in range(order, span + 1):
            k = lowest.place + i
            used += [*lowest.weights(k), lowest.forcing(k)]
            values.append(
                Add(
                    *(w * v for w, v in zip(lowest.weights(k), values[::-1])),
                    lowest.forcing(k),
                )
            )
        rules.update({f: values[law.place - lowest.place] for f, law in members})
        f = members[0][0]
        # M_p obeys its recurrence at every p but 0; a product, from its lower limit.
        start = (
            f.limits[0][1] - 1
            if isinstance(f, Product)
            else 1 - order
            if isinstance(f, HargreaveCoefficient)
            else 0
        )
        bounds.append(lowest.place - start)
    return expr.xreplace(rules), bounds, used
