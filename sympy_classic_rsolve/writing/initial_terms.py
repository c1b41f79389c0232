"""The terms that come before a formula holds."""

from __future__ import annotations

from collections.abc import Mapping

from sympy import Basic, Eq, Expr, Lt, Piecewise, Symbol


def with_exceptions(
    formula: Expr, n: Symbol, listed: Mapping[int, Expr], first: int, origin: Expr
) -> Expr:
    """List the first terms before a formula that starts late."""
    if not listed:
        return formula
    run = 0
    while first + run in listed and listed[first + run] == listed[first]:
        run += 1
    # Unevaluated, so that an index declared positive keeps its term at 0.
    branches: list[tuple[Expr, Basic]] = [
        (value, Eq(n, index + origin, evaluate=False))
        for index, value in sorted(listed.items())
        if run < 2 or index >= first + run
    ]
    if run > 1:
        branches.insert(0, (listed[first], Lt(n, first + run + origin, evaluate=False)))
    tail = formula.args if isinstance(formula, Piecewise) else [(formula, True)]
    return Piecewise(*branches, *tail, evaluate=False)
