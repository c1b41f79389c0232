"""
The value of a continued fraction, from the minimal solution of its recurrence.

By Pincherle's theorem, ``a(k)/(b(k) + a(k + 1)/(b(k + 1) + ...))`` converges
exactly if ``X(n) = b(n)*X(n - 1) + a(n)*X(n - 2)`` has a solution that all
others outgrow, and then equals ``-X(k - 1)/X(k - 2)``.
"""

from __future__ import annotations

from collections.abc import Iterator

from sympy import Expr, S, besseli, besselj, gamma, hyper, re, sqrt
from sympy.polys.rings import PolyElement

from ..algebra.differential import ground_roots
from ..algebra.factoring import integer_roots, second_coefficient
from ..algebra.fields import element_to_expr
from ..algebra.operators import Operator
from ..algebra.radicals import short_roots, square_root
from ..algebra.rational_functions import RationalFunction
from ..methods.laplace.factors import rational_search
from .contractions import accelerated_tail


def diverges(reason: str) -> ValueError:
    return ValueError(f"the continued fraction diverges: {reason}")


def _decided(condition: bool | None, question: str) -> bool:
    if condition is None:
        raise NotImplementedError(f"whether it converges depends on {question}")
    return bool(condition)


def unit_tail(weight: RationalFunction, k: int) -> Expr:
    """Return ``weight(k)/(1 + weight(k + 1)/(1 + ...))``, past its zeros and poles."""
    if weight.is_constant:
        return (_dominant_root(weight.as_expr()) - 1) / 2
    growth = weight.numer.degree() - weight.denom.degree()
    size = element_to_expr(weight.numer.LC / weight.denom.LC, weight.ring.domain)
    if growth > 2 and size.is_number:
        # With unit numerators, the denominators are like n**(-growth/2).
        raise diverges("its convergents oscillate, by the theorem of Stern and Stolz")
    for method in (_reducible_tail, _hypergeometric_tail, _apery_tail):
        if (value := method(weight, k)) is not None:
            return value
    raise NotImplementedError(
        "no minimal solution of its recurrence was found in closed form"
    )


def _dominant_root(limit: Expr) -> Expr:
    """Return ``sqrt(1 + 4*limit)``, unless both solutions grow alike."""
    square = (1 + 4 * limit).expand()
    if _decided(square.is_negative, f"the sign of {square}"):
        raise diverges("the solutions of its recurrence oscillate, and none is minimal")
    return sqrt(square)


def _offsets(poly: PolyElement) -> list[Expr] | None:
    """Return the ``u`` of the factors ``n + u``, if there are no others."""
    roots = short_roots(poly.as_expr(), poly.ring.symbols[0])
    offsets = [-root for root, count in roots for _ in range(count)]
    return offsets if len(offsets) == poly.degree() else None


def _neighbouring_poles(
    weight: RationalFunction,
) -> Iterator[tuple[Expr, RationalFunction]]:
    """Yield ``w`` and the polynomial ``weight*(n + w)*(n + w - 1)``."""
    n, domain = weight.ring.gens[0], weight.ring.domain
    for root in ground_roots(weight.denom):
        for w in (-root, domain.one - root):
            cleared = weight * ((n + w) * (n + w - 1))
            if cleared.denom.is_ground:
                yield element_to_expr(w, domain), cleared


def bessel_fraction(a: RationalFunction, b: RationalFunction) -> Expr | None:
    """
    Return the whole fraction, if its minimal solution is Bessel's ``J`` or ``I``.

    They are minimal as the order grows, and solve the recurrence at every order.
    """
    weight, n = a / (b * b.shift(-1)), a.ring.symbols[0]
    for w, cleared in _neighbouring_poles(weight):
        if cleared.is_constant:
            size = cleared.as_expr()
            oscillates = size.could_extract_minus_sign()
            kind = besselj if oscillates else besseli
            x = 2 * square_root(-size if oscillates else size)
            scale = (b.as_expr() / (n + w)).cancel().subs(n, 0)
            return scale * x * kind(w - 1, x) / (2 * kind(w, x))
    return None


def _apery_tail(weight: RationalFunction, k: int) -> Expr | None:
    return accelerated_tail(weight, k, _reducible_tail)


def _hypergeometric_tail(weight: RationalFunction, k: int) -> Expr | None:
    """Perron's fraction for Kummer's function, and Noerlund's for Gauss'."""
    size = element_to_expr(weight.numer.LC, weight.ring.domain)
    if weight.denom.is_ground and weight.numer.degree() == 1:
        return _gaussian_tail(size, k + (_offsets(weight.numer) or [S.Zero])[0])
    for w, cleared in _neighbouring_poles(weight):
        offsets = _offsets(cleared.numer) or []
        tops = [u + k - 1 for u in offsets]
        if len(offsets) == 1:
            x, c, scale = size, w + k - 1 + size, w + k - 1
        elif len(offsets) == 2 and (root := _dominant_root(size)) != 0:
            x, scale = (1 - 1 / root) / 2, (w + k - 1) / root
            c = scale + (sum(tops) + 1) * x
        else:
            continue
        if scale == 0 or (c.is_integer and c.is_nonpositive):
            continue
        lower = hyper([a + 1 for a in tops], [c + 1], x)
        return c * hyper(tops, [c], x) / (lower * scale) - 1
    return None


def _gaussian_tail(size: Expr, m: Expr) -> Expr:
    """Integrals of ``t**m*exp(-t**2/2 - x*t)`` from 0 are minimal if ``re(x) > 0``."""
    if _decided(size.is_negative, f"the sign of {size}"):
        raise diverges("the solutions of its recurrence oscillate, and none is minimal")
    x = 1 / sqrt(size)

    def moment(j: Expr) -> Expr:
        even = gamma((j + 1) / 2) * hyper([(j + 1) / 2], [S.Half], x**2 / 2)
        odd = gamma(j / 2 + 1) * hyper([j / 2 + 1], [3 * S.Half], x**2 / 2)
        return 2 ** (j / 2) * (even - sqrt(2) * x * odd)

    return moment(m) / (x * moment(m - 1))


def _reducible_tail(weight: RationalFunction, k: int) -> Expr | None:
    """With a hypergeometric solution ``h``, the others are ``h`` times a series."""
    operator = Operator([-weight.shift(2), -(weight**0), weight**0])
    operator, solutions = rational_search(operator)
    ratios = [s.ratio() for s in solutions if s.dimension == 1]
    if not ratios:
        return None
    ratio, n = ratios[0], weight.ring.symbols[0]
    # The ratio of its terms t(n), where X(n + 1)/h(n + 1) - X(n)/h(n) = t(n).
    growth = operator.coefficients[0] / (ratio * ratio.shift(1))
    last = max(
        [k - 3, *(r for p in (ratio.numer, ratio.denom) for r in integer_roots(p))]
    )
    at = last + 1
    value = -ratio.as_expr().subs(n, at)
    if _converges(growth):
        tops, bottoms = _offsets(growth.numer), _offsets(growth.denom)
        if tops is None or bottoms is None:
            return None
        argument = element_to_expr(growth.numer.LC, growth.ring.domain)
        value *= 1 - 1 / hyper(
            [*(u + at for u in tops), 1], [u + at for u in bottoms], argument
        )
    for index in range(at + 1, k - 1, -1):
        value = weight.as_expr().subs(n, index) / (1 + value)
    return value


def _converges(growth: RationalFunction) -> bool:
    """Tell by Gauss' test whether a series converges, or its sums are unbounded."""
    domain, excess = growth.ring.domain, growth.numer.degree() - growth.denom.degree()
    if excess:
        return bool(excess < 0)
    limit = element_to_expr(growth.numer.LC, domain)
    gap = abs(limit) - 1
    if not _decided(gap.is_zero, f"the size of {limit}"):
        return _decided(gap.is_negative, f"the size of {limit}")
    # The terms are like limit**n * n**power.
    power = element_to_expr(
        second_coefficient(growth.numer.monic()) - second_coefficient(growth.denom),
        domain,
    )
    margin = re(power) + (1 if limit == 1 else 0)
    if margin == 0 and (limit != 1 or power != -1):
        raise diverges("its convergents oscillate")
    return _decided(margin.is_negative, f"the sign of {margin}")
