"""Small linear systems whose entries may be any constants."""

from __future__ import annotations

from collections.abc import Callable, Sequence
from typing import NamedTuple

from sympy import Add, Basic, Expr, S, Symbol, count_ops

from .fields import Element, ExactField, compact, is_cheap
from .zero import is_zero, where_zero


def normal(expr: Expr) -> Expr:
    """Return a constant in a compact form, and 0 if it is proved to vanish."""
    if expr.is_Atom:
        return expr
    return S.Zero if is_zero(expr) else compact(expr)


class _Arithmetic(NamedTuple):
    """How the entries of one system are read, kept short, and written."""

    read: Callable[[Expr], Element]
    tidy: Callable[[Element], Element]
    write: Callable[[Element], Expr]


def _arithmetic_of(entries: Sequence[Expr]) -> _Arithmetic:
    """Take the field of the entries, unless it is costly or may hide a relation."""
    field = ExactField(entries)
    if is_cheap(domain := field.domain):
        if not domain.is_FractionField or all(s.is_Symbol for s in domain.symbols):
            return _Arithmetic(field.element, lambda value: value, field.to_expr)
    return _Arithmetic(normal, normal, lambda value: value)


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
    entries = [_affine_parts(equation, unknowns) for equation in equations]
    read, tidy, write = _arithmetic_of([entry for row in entries for entry in row])
    rows, zero = [[*map(read, row)] for row in entries], read(S.Zero)
    pivots: dict[int, list[Element]] = {}
    used: list[Basic] = []
    for column in reversed(range(len(unknowns))):
        usable = [(write(row[column]), row) for row in rows if row[column] != zero]
        if not usable:
            continue
        usable.sort(key=lambda pair: count_ops(pair[0]))
        found = next((pair for pair in usable if is_zero(pair[0]) is False), None)
        if found is None:
            raise NotImplementedError(f"cannot tell whether {usable[0][0]} is zero")
        divisor, pivot = found
        rows = [row for row in rows if row is not pivot]
        used.append(divisor)
        pivot = [tidy(entry / pivot[column]) for entry in pivot]
        for row in [*rows, *pivots.values()]:
            if (weight := row[column]) != zero:
                row[:] = [tidy(a - weight * b) for a, b in zip(row, pivot)]
        pivots[column] = pivot
    relations = [where_zero(write(row[-1])) for row in rows if row[-1] != zero]
    if S.false in relations:
        return None
    if assumed is not None:
        assumed += [*used, *relations]
    elif relations:
        raise NotImplementedError(f"the conditions can be met only if {relations[0]}")
    return {
        unknowns[column]: -Add(
            write(row[-1]),
            *(write(a) * x for a, x in zip(row, unknowns) if x != unknowns[column]),
        )
        for column, row in pivots.items()
    }


def affine_parts(expr: Expr, unknowns: Sequence[Symbol]) -> list[Expr]:
    """Return the coefficient of each unknown, and last the constant term."""
    return [*map(normal, _affine_parts(expr, unknowns))]


def _affine_parts(expr: Expr, unknowns: Sequence[Symbol]) -> list[Expr]:
    constant = expr.xreplace(dict.fromkeys(unknowns, S.Zero))
    return [*(expr.diff(x) for x in unknowns), constant]
