"""
Differences and sums of products with any number of factors, in factors.

A step takes each factor to its neighbour, so only the two ends differ.

>>> from sympy import Product, symbols
>>> x, h, j, M = symbols("x h j M")
>>> progression_sum(Product(x + j*h, (j, 0, M - 1)), x, h)
Product(h*j + x, (j, -1, M - 1))/(h*(M + 1))
"""

from __future__ import annotations

from collections.abc import Callable, Mapping
from typing import NamedTuple

from sympy import Add, Expr, Mul, Poly, Product, S, Symbol, expand, factor, ff, rf

PROGRESSIONS = (Product, rf, ff)


class _Run(NamedTuple):
    """The factors at the places 0 to ``length - 1``; a step moves each up one place."""

    factor: Callable[[Expr], Expr]
    length: Expr
    # Writes the product over the places from one to another.
    between: Callable[[Expr, Expr], Expr]


def _read_run(product: Expr, places: Mapping[Symbol, Expr]) -> _Run | None:
    if isinstance(product, Product):
        if len(product.limits) > 1:
            return None
        ((j, low, high),), body = product.limits, product.function
        if j in places or any(place.has(j) for place in places.values()):
            return None

        def written(first: Expr, last: Expr) -> Expr:
            return product.func(body, (j, low + first, low + last))

        run = _Run(lambda i: body.subs(j, low + i), high - low + 1, written)
    else:
        (start, count), sign = product.args, 1 if isinstance(product, rf) else -1
        run = _Run(
            lambda i: start + sign * i,
            count,
            lambda first, last: product.func(start + sign * first, last - first + 1),
        )
    if run.length.has(*places):
        return None
    end, i = run.length - 1, Symbol("i'")
    backward = _Run(
        lambda i: run.factor(end - i),
        run.length,
        lambda first, last: run.between(end - last, end - first),
    )
    moves = (
        (way, way.factor(i).subs(places, simultaneous=True) - way.factor(i + 1))
        for way in (run, backward)
    )
    return next((way for way, gap in moves if expand(gap) == 0), None)


def _split(term: Expr, places: Mapping[Symbol, Expr]) -> tuple[Expr, _Run, int] | None:
    """Return the other factors, the run, and its exponent, which is 1 or -1."""
    for part in Mul.make_args(term):
        product, exponent = part.as_base_exp()
        if isinstance(product, PROGRESSIONS) and product.has(*places):
            if (
                isinstance(product, Product)
                and product.function.as_numer_denom()[0] == 1
            ):
                product = product.func(1 / product.function, *product.limits)
                exponent = -exponent
            if exponent in (1, -1) and (run := _read_run(product, places)):
                return term / part, run, int(exponent)
    return None


def progression_difference(term: Expr, places: Mapping[Symbol, Expr]) -> Expr | None:
    """Return the difference under a substitution, if the term holds such a product."""
    if (found := _split(term, places)) is None:
        return None
    rest, run, exponent = found
    moved = rest.subs(places, simultaneous=True)
    first, last = run.factor(S.Zero), run.factor(run.length)
    if exponent == 1:
        return factor(moved * last - rest * first) * run.between(S.One, run.length - 1)
    return factor(moved * first - rest * last) / run.between(S.Zero, run.length)


def progression_sum(term: Expr, x: Symbol, step: Expr) -> Expr | None:
    """Return the antidifference of a polynomial times a progression, or over one."""
    if (found := _split(term, {x: x + step})) is None:
        return None
    rest, run, exponent = found
    slope = expand(run.factor(S.One) - run.factor(S.Zero))
    if (
        slope.has(x)
        or not rest.is_polynomial(x)
        or not run.factor(S.Zero).is_polynomial(x)
    ):
        return None
    # Each division by the next factor leaves the multiple of one more product.
    poly, count, total = Poly(rest, x), run.length, []
    while not poly.is_zero:
        divisor = run.factor(count if exponent == 1 else count - 1)
        poly, size = poly.div(Poly(divisor, x))
        scale = factor(size.as_expr() / slope)
        if exponent == 1:
            total.append(scale * run.between(S.NegativeOne, count - 1) / (count + 1))
        else:
            total.append(-scale / ((count - 1) * run.between(S.Zero, count - 2)))
        count += exponent
    result = Add(*total)
    return None if result.has(S.ComplexInfinity, S.NaN) else result
