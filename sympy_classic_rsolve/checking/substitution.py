"""Check formulas of any kind by putting them into the equations."""

from __future__ import annotations

from collections.abc import Iterable, Mapping, Sequence
from typing import Any

from sympy import Add, Expr, S, Symbol

from ..numeric.evaluation import Evaluator, holds_numerically
from .verdict import require


def satisfies(
    equations: Sequence[Expr],
    solution: Mapping[Expr, Expr],
    points: Iterable[Sequence[Any]],
    conditions: Mapping[Expr, Expr] | None = None,
    values: Mapping[Symbol, Expr] | None = None,
) -> bool:
    """Tell whether the equations hold at the points, and the conditions hold."""
    indices, points = next(iter(solution)).args, list(points)

    def test(evaluator: Evaluator) -> bool:
        for unknown, formula in solution.items():
            evaluator.define(unknown, formula)
        places = [
            [evaluator(S(coordinate)) for coordinate in point] for point in points
        ]
        for equation in equations:
            terms = [
                evaluator.function(term, indices) for term in Add.make_args(equation)
            ]
            if not all(
                evaluator.cancel([term(*place) for term in terms]) for place in places
            ):
                return False
        return all(
            evaluator.agree(evaluator(k), evaluator(v))
            for k, v in (conditions or {}).items()
        )

    return holds_numerically(test, values)


def check_by_substitution(
    equations: Sequence[Expr],
    solution: Mapping[Expr, Expr],
    points: Iterable[Sequence[Any]],
    conditions: Mapping[Expr, Expr] | None = None,
    values: Mapping[Symbol, Expr] | None = None,
) -> None:
    require(
        satisfies(equations, solution, points, conditions, values),
        "the formula does not satisfy the equation and the conditions",
    )
