"""Small linear systems whose entries may be any constants."""

from __future__ import annotations

from collections.abc import Sequence

from sympy import Add, Expr, Piecewise, S, Symbol, count_ops

from .fields import ExactField
from .zero import is_zero

_MAX_GENERATORS = 6


def normal(expr: Expr) -> Expr:
    """Return a constant in a compact form, and 0 if it vanishes."""
    if expr.is_Atom:
        return expr
    if is_zero(expr):
        return S.Zero
    if expr.has(Piecewise):
        return expr
    field = ExactField([expr])
    domain = field.domain
    if domain.is_FractionField:
        if len(domain.symbols) > _MAX_GENERATORS or not domain.domain.is_QQ:
            return expr
    return field.to_expr(field.element(expr))


def solve_linear(
    equations: Sequence[Expr], unknowns: Sequence[Symbol]
) -> dict[Symbol, Expr] | None:
    """
    Solve expressions that are affine in the unknowns; ``None`` if they conflict.

    Later unknowns are solved for first, and the others stay free.
    """
    rows = [affine_parts(equation, unknowns) for equation in equations]
    pivots: dict[int, list[Expr]] = {}
    for column in reversed(range(len(unknowns))):
        usable = [row for row in rows if row[column] != 0]
        if not usable:
            continue
        pivot = min(usable, key=lambda row: count_ops(row[column]))
        rows = [row for row in rows if row is not pivot]
        pivot = [normal(entry / pivot[column]) for entry in pivot]
        for row in [*rows, *pivots.values()]:
            if (weight := row[column]) != 0:
                row[:] = [normal(a - weight * b) for a, b in zip(row, pivot)]
        pivots[column] = pivot
    if any(row[-1] != 0 for row in rows):
        return None
    return {
        unknowns[column]: -Add(
            row[-1], *(a * x for a, x in zip(row, unknowns) if x != unknowns[column])
        )
        for column, row in pivots.items()
    }


def affine_parts(expr: Expr, unknowns: Sequence[Symbol]) -> list[Expr]:
    """Return the coefficient of each unknown, and last the constant term."""
    constant = expr.xreplace(dict.fromkeys(unknowns, S.Zero))
    return [*(normal(expr.diff(x)) for x in unknowns), normal(constant)]
