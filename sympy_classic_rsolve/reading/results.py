"""Hand results back in the form in which the unknowns were given."""

from __future__ import annotations

from collections.abc import Sequence
from typing import cast

from sympy import Basic, Expr, Indexed, MatrixBase

from ..algebra.names import Node, with_args
from ..problems.problem import Problem
from .expressions import as_functions, is_list
from .kinds import Unknowns


def shaped(
    values: Sequence[Expr], y: Unknowns, problem: Problem
) -> Expr | dict[Expr, Expr] | MatrixBase:
    """Return a value for each unknown: alone, in a dict or in a matrix, like ``y``."""
    values = [with_kept_terms(value, y, problem) for value in values]
    # Unknowns in a matrix beside scalar equations have always come as a dict.
    if isinstance(y, MatrixBase) and problem._in_matrices:
        matrix: MatrixBase = type(y)(*y.shape, values)  # type: ignore[call-arg]
        return matrix
    return dict(zip(y, values)) if is_list(y) else values[0]


def shaped_rows(
    rows: Sequence[Sequence[Expr]], y: Unknowns, problem: Problem
) -> list[Expr] | dict[Expr, list[Expr]] | list[MatrixBase]:
    """Return terms index by index: a list, a list for each unknown, or matrices."""
    if isinstance(y, MatrixBase) and problem._in_matrices:
        return [cast(MatrixBase, shaped(row, y, problem)) for row in rows]
    columns = [
        [with_kept_terms(row[place], y, problem) for row in rows]
        for place in range(len(problem.unknowns))
    ]
    return dict(zip(y, columns)) if is_list(y) else columns[0]


def with_kept_terms(expr: Node, y: Unknowns, problem: Problem) -> Node:
    """Put back the terms that a condition such as ``{y(0): y(0)}`` keeps."""
    if not problem._kept:
        return expr
    typed = {u.func: t for u, t in zip(problem.unknowns, _entries(y))}
    terms: dict[Basic, Expr] = {}
    for term, symbol in problem._kept:
        unknown = typed.get(term.func)
        terms[symbol] = (
            unknown.base[term.args] if isinstance(unknown, Indexed) else term
        )

    def restored(node: Basic) -> Basic:
        return terms.get(node) or with_args(node, [restored(a) for a in node.args])

    return restored(expr)  # type: ignore[return-value]


def with_kept_symbols(formula: Expr, y: Unknowns, problem: Problem) -> Expr:
    """Undo ``with_kept_terms``, for a formula that the user hands in."""
    return as_functions(formula, _entries(y)).xreplace(dict(problem._kept))


def by_unknown(
    result: Expr | dict[Expr, Expr] | MatrixBase, y: Unknowns
) -> dict[Expr, Expr]:
    """Return what ``shaped`` made as a dict by unknown, whatever its form."""
    return (
        result if isinstance(result, dict) else dict(zip(_entries(y), _entries(result)))
    )


def _entries(value: Unknowns) -> list[Expr]:
    if isinstance(value, MatrixBase):
        return list(value.flat())
    return [value] if isinstance(value, Expr) else list(value)
