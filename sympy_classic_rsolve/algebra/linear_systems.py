"""Small linear systems whose entries may be any constants."""

from __future__ import annotations

from collections.abc import Sequence

from sympy import Add, Basic, Expr, S, Symbol, count_ops

from .fields import compact
from .zero import is_zero, where_zero


def normal(expr: Expr) -> Expr:
    """Return a constant in a compact form, and 0 if it is proved to vanish."""
    if expr.is_Atom:
        return expr
    return S.Zero if is_zero(expr) else compact(expr)


def solve_linear(
    equations: Sequence[Expr],
    unknowns: Sequence[Symbol],
    assumed: list[Basic] | None = None,
) -> dict[Symbol, Expr] | None:
    """
    Solve expressions that are affine in the unknowns; ``None`` if they conflict.

    Later unknowns are solved for first, and the others stay free. ``assumed`` gains
    what was divided by, and the relations under which spare equations hold. Without
    that list, such a relation raises ``NotImplementedError``.
    """
    rows = [affine_parts(equation, unknowns) for equation in equations]
    pivots: dict[int, list[Expr]] = {}
    used: list[Basic] = []
    for column in reversed(range(len(unknowns))):
        usable = [row for row in rows if row[column] != 0]
        if not usable:
            continue
        usable.sort(key=lambda row: count_ops(row[column]))
        pivot = next((row for row in usable if is_zero(row[column]) is False), None)
        if pivot is None:
            raise NotImplementedError(
                f"cannot tell whether {usable[0][column]} is zero"
            )
        rows = [row for row in rows if row is not pivot]
        used.append(pivot[column])
        pivot = [normal(entry / pivot[column]) for entry in pivot]
        for row in [*rows, *pivots.values()]:
            if (weight := row[column]) != 0:
                row[:] = [normal(a - weight * b) for a, b in zip(row, pivot)]
        pivots[column] = pivot
    relations = [where_zero(row[-1]) for row in rows if row[-1] != 0]
    if S.false in relations:
        return None
    if assumed is not None:
        assumed += [*used, *relations]
    elif relations:
        raise NotImplementedError(f"the conditions can be met only if {relations[0]}")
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
