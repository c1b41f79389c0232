"""Sort hypergeometric terms into classes whose quotients are rational."""

from __future__ import annotations

from sympy import Add, Expr, Symbol

from ...algebra.hypergeometric_terms import HypergeometricTerm, hypergeometric_terms
from ...algebra.terms import Term
from .unproved import MAX_SKIPPED, Unproved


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
    members = hypergeometric_terms([Term(base=b, kernel=k) for b, k in parts], n)
    start = max([start, *(member.regular_from(start) for member in members)])
    if start > asked + MAX_SKIPPED:
        raise Unproved
    classes: list[tuple[HypergeometricTerm, list[Expr]]] = []
    for member, weights in zip(members, parts.values()):
        if member.factors and member.at(start) == 0:
            continue
        for other, totals in classes:
            if (quotient := member.quotient(other, start)) is not None:
                totals.append(quotient * Add(*weights))
                break
        else:
            classes.append((member, [Add(*weights)]))
    return start, [Add(*totals) for _, totals in classes]
