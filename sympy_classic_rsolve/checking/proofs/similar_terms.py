"""Sort hypergeometric terms into classes whose quotients are rational."""

from __future__ import annotations

from sympy import Add, Expr, S, Symbol

from ...algebra.factoring import integer_roots
from ...algebra.fields import rational_functions
from ...algebra.terms import Term, kernel_ratio, term_ratio, value_at
from ...summation.gamma_products import GammaProduct
from .constants import is_identically_zero
from .unproved import MAX_SKIPPED, Unproved

_MAX_SPREAD = 60


def similar_classes(terms: list[Term], n: Symbol, start: int) -> tuple[int, list[Expr]]:
    """
    Return an index from which the classes hold, and the rational function that
    multiplies one member of each.
    """
    parts: dict[tuple[Expr, Expr], list[Expr]] = {}
    asked = start
    for term in terms:
        parts.setdefault((term.base, term.kernel), []).append(
            term.constant * term.rational
        )
    factors = [f for _, kernel in parts for f, _ in kernel_ratio(kernel, n)]
    for function in rational_functions(factors, n):
        start = max(
            [
                start,
                *(
                    k + 1
                    for poly in (function.numer, function.denom)
                    for k in integer_roots(poly)
                ),
            ]
        )
    if start > asked + MAX_SKIPPED:
        raise Unproved
    classes: dict[Term, list[Expr]] = {}
    for (base, kernel), weights in parts.items():
        term = Term(base=base, kernel=kernel)
        if kernel != 1 and value_at(kernel, n, start) == 0:
            continue
        for other, members in classes.items():
            if (quotient := _rational_quotient(term, other, n, start)) is not None:
                members.append(quotient * Add(*weights))
                break
        else:
            classes[term] = [Add(*weights)]
    return start, [Add(*members) for members in classes.values()]


def _rational_quotient(term: Term, other: Term, n: Symbol, start: int) -> Expr | None:
    """Return the quotient of two terms, if it is rational from ``start`` on."""
    if term.kernel == other.kernel:
        return S.One if is_identically_zero(term.base - other.base) else None
    (ratio,) = rational_functions([term_ratio(term, n) / term_ratio(other, n)], n)
    product = GammaProduct(ratio, start, spread=_MAX_SPREAD)
    if product.kernel != 1 or product.base != 1:
        return None
    size = value_at(term.as_expr(n), n, start) / value_at(
        other.as_expr(n) * product.rational, n, start
    )
    return (
        size * product.rational
        if size.is_finite is not False and not size.has(S.NaN)
        else None
    )
