"""Sums of any function minus its shift, such as ``G(n + 1) - G(n)``."""

from __future__ import annotations

from itertools import permutations

from sympy import Expr, Symbol, log, together

from ..algebra.terms import Term, linear_parts, shifted

# Terms that cancel over this many steps leave as many behind.
_MAX_GAP = 4
# The terms are compared in pairs.
_MAX_TERMS = 12


def telescoped(
    terms: list[Term], n: Symbol, start: int
) -> tuple[list[Expr], list[Term]]:
    """Return the antidifferences of the pairs that telescope, and the other terms."""
    if len(terms) > _MAX_TERMS or all(term.rest == 1 for term in terms):
        return [], terms
    split = [part for term in terms for part in _with_split_logs(term, n, start)]
    exprs = {i: term.as_expr(n) for i, term in enumerate(split) if term.rest != 1}
    closed: list[Expr] = []
    paired: set[int] = set()
    for low, high in permutations(exprs, 2):
        for gap in range(1, _MAX_GAP + 1) if not paired & {low, high} else ():
            if exprs[high] + shifted(exprs[low], n, gap) == 0:
                closed += [-shifted(exprs[low], n, i) for i in range(gap)]
                paired |= {low, high}
    others = [term for i, term in enumerate(split) if i not in paired]
    return (closed, others) if closed else ([], terms)


def _with_split_logs(term: Term, n: Symbol, start: int) -> list[Term]:
    """Split the logarithm of a quotient whose sides are positive from ``start``."""
    if isinstance(term.rest, log):
        sides = [side.expand() for side in together(term.rest.args[0]).as_numer_denom()]
        lines = [linear_parts(side, n) for side in sides]
        if all(
            line and line[0].is_positive and (line[0] * start + line[1]).is_positive
            for line in lines
        ):
            lower = term._replace(constant=-term.constant, rest=log(sides[1]))
            return [term._replace(rest=log(sides[0])), lower]
    return [term]
