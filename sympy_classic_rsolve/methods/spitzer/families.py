"""
Recognise the three-term recurrences of the named functions.

For ``y(n + 1) = A(n)*y(n) - B(n)*y(n - 1)``, the invariant ``B(n)/(A(n)*A(n - 1))``
is the same after any hypergeometric factor. Its zeros and poles suggest the
shift and the parameters, and equality of the invariants decides.
"""

from __future__ import annotations

from collections.abc import Callable, Iterator
from dataclasses import dataclass
from itertools import product

from sympy import (
    Expr,
    S,
    Symbol,
    assoc_laguerre,
    besseli,
    besselj,
    besselk,
    bessely,
    chebyshevt,
    chebyshevu,
    cos,
    gamma,
    gegenbauer,
    hermite,
    hyper,
    jacobi,
    pi,
    rf,
    sin,
)

from ...algebra.differential import ground_roots
from ...algebra.fields import element_to_expr
from ...algebra.operators import Operator
from ...algebra.radicals import square_root
from ...algebra.rational_functions import RationalFunction
from ...algebra.three_term import gegenbauer_step, jacobi_step, laguerre_step
from ...numeric.arithmetic import Undefined
from ...numeric.evaluation import Evaluator

# That of Jacobi's polynomials, the largest family here.
_MAX_INVARIANT_DEGREE = 6


@dataclass(frozen=True)
class Family:
    """Functions with ``F(n + 1) = growth*F(n) - decay*F(n - 1)``."""

    name: str
    growth: Expr
    decay: Expr
    functions: tuple[Expr, ...]
    # The index of the polynomial of degree 0, for a family of polynomials.
    first: int | None = None
    # The determinant of two functions at n and n + 1.
    casoratian: Expr | None = None
    # A second solution beside a polynomial, as a hypergeometric series.
    second: Callable[[], Expr | None] = lambda: None


def invariant(operator: Operator) -> RationalFunction | None:
    """Return the invariant of a monic operator of order two."""
    low, middle, _ = operator.coefficients
    return (low / (middle * middle.shift(-1))).shift(-1) if middle else None


def recognise(operator: Operator, n: Symbol) -> Family | None:
    """Return the family that a monic operator of order two belongs to."""
    target = invariant(operator)
    if (
        target is None
        or max(target.numer.degree(), target.denom.degree()) > _MAX_INVARIANT_DEGREE
    ):
        return None
    evaluator, point = Evaluator(), 101
    wanted = evaluator.sequence(target.as_expr(), n)(point)
    for family in _candidates(target, n):
        own = family.decay / (family.growth * family.growth.subs(n, n - 1))
        try:
            if not evaluator.agree(evaluator.sequence(own, n)(point), wanted):
                continue
        except Undefined:
            continue
        if (own - target.as_expr()).together().as_numer_denom()[0].expand() == 0:
            return family
    return None


def _candidates(target: RationalFunction, n: Symbol) -> Iterator[Family]:
    domain = target.ring.domain
    size = element_to_expr(target.numer.LC, domain)
    tops, bottoms = (
        sorted(
            (element_to_expr(-root, domain) for root in ground_roots(poly)),
            key=_offset_key,
        )
        for poly in (target.numer, target.denom)
    )
    excess = target.numer.degree() - target.denom.degree()
    if target.is_constant:
        yield _chebyshev(n, square_root(1 / (4 * size)))
    elif excess == -2:
        yield from (_bessel(n + w, 4 * size, n) for w in bottoms)
    elif excess == 1:
        yield from (
            _hermite(n, u, square_root(1 / (2 * size))) for u in tops if u.is_Integer
        )
    elif excess == 0:
        # A factor of the numerator may have cancelled against the denominator.
        hidden = [w + step for w in bottoms for step in (-1, 1)]
        offsets = sorted(dict.fromkeys([*tops, *hidden]), key=_offset_key)
        shifts = [u for u in offsets if u.is_Integer]
        x = square_root(1 / (4 * size))
        if target.denom.degree() <= 2:
            for u, v in ((u, v) for u in shifts for v in offsets):
                if size == S.One / 4:
                    for w in dict.fromkeys([*bottoms, *hidden]):
                        yield _laguerre(n, u, v - u, 1 + v + u - 2 * w)
                else:
                    yield _gegenbauer(n, u, (v - u + 1) / 2, x)
        if size != S.One / 4 and target.denom.degree() >= 2:
            for u in shifts:
                # Parameters that differ by 1 cancel out of the numerator together.
                cancelled = [((u + t - 1) / 2, (u + t + 1) / 2) for t in tops]
                for v, w in [*product(tops or offsets, offsets), *cancelled]:
                    if v != w and v + w - u in offsets:
                        yield _jacobi(n, u, v - u, w - u, x)
                        yield _jacobi(n, u, w - u, v - u, x)


def _offset_key(offset: Expr) -> tuple[bool, object]:
    """Try the lowest shift first, which leaves the parameters nonnegative."""
    return (False, offset) if offset.is_Rational else (True, offset.sort_key())


def _bessel(order: Expr, square: Expr, n: Symbol) -> Family:
    if square.could_extract_minus_sign():
        x = square_root(-square)
        pair = (besseli(order, x), (-1) ** n * besselk(order, x))
        return Family(
            "modified Bessel",
            -2 * order / x,
            S.NegativeOne,
            pair,
            None,
            -((-1) ** n) / x,
        )
    x = square_root(square)
    pair = (besselj(order, x), bessely(order, x))
    return Family("Bessel", 2 * order / x, S.One, pair, None, -2 / (pi * x))


def _chebyshev(n: Symbol, x: Expr) -> Family:
    pair = (chebyshevt(n, x), chebyshevu(n - 1, x))
    return Family("Chebyshev", 2 * x, S.One, pair, None, S.One)


def _hermite(n: Symbol, shift: Expr, x: Expr) -> Family:
    def second() -> Expr:
        k = (n + shift) / 2
        odd = gamma(k + S.Half) * sin(pi * k) * hyper([-k], [S.Half], x**2)
        even = gamma(k + 1) * cos(pi * k) * hyper([S.Half - k], [3 * S.Half], x**2)
        return 2**n * (odd - 2 * x * even)

    step, polynomial = (2 * x, 2 * (n + shift)), hermite(n + shift, x)
    return Family("Hermite", *step, (polynomial,), -int(shift), second=second)


def _laguerre(n: Symbol, shift: Expr, a: Expr, x: Expr) -> Family:
    k, x = n + shift, x.expand()

    def second() -> Expr | None:
        # For a whole parameter it is the polynomial again, or has no value.
        return None if a.is_integer else hyper([-k - a], [1 - a], x)

    step, polynomial = laguerre_step(k, a, x), assoc_laguerre(k, a, x)
    return Family("Laguerre", *step, (polynomial,), -int(shift), second=second)


def _gegenbauer(n: Symbol, shift: Expr, a: Expr, x: Expr) -> Family:
    k = n + shift

    def second() -> Expr | None:
        if _is_on_the_cut(x) or a.is_nonpositive:
            return None
        series = hyper([k / 2 + a, (k + 1) / 2 + a], [k + a + 1], 1 / x**2)
        return rf(2 * a, k) / rf(a + 1, k) * (2 * x) ** -k * series

    step, polynomial = gegenbauer_step(k, a, x), gegenbauer(k, a, x)
    return Family("Gegenbauer", *step, (polynomial,), -int(shift), second=second)


def _jacobi(n: Symbol, shift: Expr, a: Expr, b: Expr, x: Expr) -> Family:
    k = n + shift

    def second() -> Expr | None:
        if _is_on_the_cut(x) or any((c + 1).is_nonpositive for c in (a, b)):
            return None
        series = hyper([k + 1, k + a + 1], [2 * k + a + b + 2], 2 / (1 - x))
        size = rf(a + 1, k) * rf(b + 1, k) / rf(a + b + 2, 2 * k)
        return size * (2 / (x - 1)) ** k * series

    step, polynomial = jacobi_step(k, a, b, x), jacobi(k, a, b, x)
    return Family("Jacobi", *step, (polynomial,), -int(shift), second=second)


def _is_on_the_cut(x: Expr) -> bool:
    """Between -1 and 1 the series of the second kind are not real."""
    return bool(x.is_number) and not (x**2 - 1).is_positive
