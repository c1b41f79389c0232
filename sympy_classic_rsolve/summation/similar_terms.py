"""
Add up the terms of a sequence whose quotient is rational.

>>> from sympy import Symbol, catalan
>>> n = Symbol("n", integer=True)
>>> (term,) = similar_terms(catalan(n + 1) - catalan(n), n, 0)
>>> term.as_expr(n).factor()
3*n*catalan(n)/(n + 2)
"""

from __future__ import annotations

from itertools import combinations

from sympy import Expr, Symbol, count_ops, denom

from ..algebra.factoring import integer_roots
from ..algebra.fields import rational_functions
from ..algebra.hypergeometric_terms import HypergeometricTerm, hypergeometric_terms
from ..algebra.terms import Term, group_terms, split_terms, value_at
from ..algebra.zero import is_zero

# Kernels are compared in pairs.
_MAX_KERNELS_COMPARED = 6
# A term is evaluated at its critical indices, which further out is slow.
MAX_CRITICAL_DISTANCE = 2000


def similar_terms(expr: Expr, n: Symbol, start: int) -> list[Term]:
    """Return terms that add up to ``expr`` from ``start`` on, similar ones joined."""
    terms = split_terms(expr, n)
    kernels = list(dict.fromkeys(t.kernel for t in terms if t.kernel != 1))
    if 1 < len(kernels) <= _MAX_KERNELS_COMPARED:
        exact = hypergeometric_terms([Term(kernel=kernel) for kernel in kernels], n)
        for earlier, later in combinations(exact, 2):
            terms = _with_one_kernel(terms, earlier, later, start)
    return group_terms(terms)


def _with_one_kernel(
    terms: list[Term],
    earlier: HypergeometricTerm,
    later: HypergeometricTerm,
    start: int,
) -> list[Term]:
    """Write one kernel as a multiple of the other, if it is that at every index."""
    if not {earlier.expr, later.expr} <= {term.kernel for term in terms}:
        return terms
    n, regular = earlier.index, later.regular_from(earlier.regular_from(start))
    if regular > start + MAX_CRITICAL_DISTANCE:
        return terms
    # A term that ends, or has no value far out, is regular at its start.
    quotient = later.quotient(earlier, regular) or later.quotient(earlier, start)
    if quotient is None:
        return terms
    ways = [(later, earlier, quotient), (earlier, later, 1 / quotient)]
    if are_added := _are_added(terms, earlier.expr, later.expr):
        ways.sort(key=lambda way: count_ops(way[1].expr))
    for old, new, multiplier in ways:
        is_finite = multiplier.is_polynomial(n) or (
            are_added and _is_finite_from(multiplier, n, start)
        )
        if is_finite and _agree_where_critical(old, new, multiplier, start):
            return [
                t._replace(rational=t.rational * multiplier, kernel=new.expr)
                if t.kernel == old.expr
                else t
                for t in terms
            ]
    return terms


def _are_added(terms: list[Term], kernel: Expr, other: Expr) -> bool:
    """Tell whether two terms differ in these kernels and a rational factor alone."""
    beside = (
        {(t.base, t.rest) for t in terms if t.kernel == k} for k in (kernel, other)
    )
    return bool(set.intersection(*beside))


def _is_finite_from(quotient: Expr, n: Symbol, start: int) -> bool:
    """A pole would hide a value at which only one kernel vanishes."""
    if denom(quotient).free_symbols - {n}:
        return False
    (rational,) = rational_functions([quotient], n)
    return all(k < start for k in integer_roots(rational.denom))


def _agree_where_critical(
    old: HypergeometricTerm, new: HypergeometricTerm, multiplier: Expr, start: int
) -> bool:
    """``binomial(2*n - 1, n)`` is half of ``binomial(2*n, n)``, but not at 0."""
    critical = old.critical_indices(start) | new.critical_indices(start)
    return all(
        is_zero(old.at(k) - value_at(multiplier, old.index, k) * new.at(k))
        for k in critical | {k + 1 for k in critical}
    )
