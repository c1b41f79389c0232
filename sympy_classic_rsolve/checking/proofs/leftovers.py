"""
Prove zero what the relations of a ring leave over.

Its constants may obey identities that the ring does not know, and its Taylor
coefficients obey those of their functions. Both are slow to find.
"""

from __future__ import annotations

from collections.abc import Mapping
from typing import cast

from sympy import Expr, Product, S, Sum, Symbol, hyper

from ...algebra.fields import is_rational_in
from ...algebra.generators import Generator
from ...algebra.laurent import Laurent, monomial
from ...algebra.zero import is_zero
from .ranges import Ranges
from .taylor_coefficients import R, last_exception
from .unproved import Unproved

# SymPy's simplification of more terms takes seconds.
_MAX_TERMS = 400

Coefficients = Mapping[Generator, tuple[Expr, Laurent]]


def require_zero_by_classes(
    value: Laurent, ranges: Ranges, coefficients: Coefficients
) -> None:
    """Take in turn what multiplies each sequence that is not rational."""
    ring = ranges.ring
    others = [
        g.place
        for g in ring.held_by(value)
        if g.indices and not (g.relation or g in g.indices or g in coefficients)
    ]
    parts = [p for p in ring.classes(value, others).values() if not ring.is_zero(p)]
    if any(g in coefficients for part in parts for g in ring.held_by(part)):
        for part in parts:
            _require_relation(part, ranges, coefficients)
    elif len(value.terms) > _MAX_TERMS:
        raise Unproved
    elif not all(is_zero(ring.as_expr(part)) for part in parts):
        # Such as sqrt(n)*sqrt(n + 1) and sqrt(n**2 + n), two classes may be one.
        whole = ring.as_expr(value)
        if len(parts) == 1 or whole.has(Sum, Product, hyper) or not is_zero(whole):
            raise Unproved


def _require_relation(
    part: Laurent, ranges: Ranges, coefficients: Coefficients
) -> None:
    ring, index = ranges.ring, ranges.index
    functions = {0: 1 / (1 - R)}
    for generator, (function, power) in coefficients.items():
        if (shift := (power - index.to()).as_integer()) is not None:
            functions[monomial(generator.place)] = function / R**shift
    n, weights = cast(Symbol, index.meaning()), dict[Expr, Expr]()
    for term, weight in ring.classes(part, [g.place for g in coefficients]).items():
        expr = ring.as_expr(weight)
        if term not in functions or not is_rational_in(expr, n):
            raise Unproved
        weights[functions[term]] = weights.get(functions[term], S.Zero) + expr
    if ring.indices_of(part) != {index} or (last := last_exception(weights, n)) is None:
        raise Unproved
    ranges.require_nonnegative(index.to() - max(last + 1, 0))
