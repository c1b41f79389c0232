"""Put formulas into equations, at single points."""

from __future__ import annotations

from collections.abc import Callable, Iterable, Mapping, Sequence
from typing import Any

from sympy import Add, Basic, Expr, Product, S, Sum, Symbol, Tuple

from ..numeric.arithmetic import TOLERANCE, Value
from ..numeric.evaluation import Evaluator
from ..problems.stepping import at_index
from .samples import passes, positive_values
from .verdict import require


def sums_of_unknowns(
    equations: Iterable[Expr], unknowns: Iterable[Expr]
) -> list[Basic]:
    functions = [unknown.func for unknown in unknowns]
    sums = (total for e in equations for total in e.atoms(Sum, Product))
    return [total for total in sums if total.has(*functions)]


def residual_test(
    equations: Sequence[Expr],
    solution: Mapping[Expr, Expr],
    evaluator: Evaluator,
    tolerance: float = TOLERANCE,
) -> Callable[..., bool]:
    """Define the unknowns, and return a test of the equations at any point."""
    for unknown, formula in solution.items():
        evaluator.define(unknown, formula)
    indices = next(iter(solution)).args

    def summands(equation: Expr) -> Callable[..., list[Value]]:
        if len(indices) == 1 and sums_of_unknowns([equation], solution):
            # Here a sum with reversed limits is empty.
            return lambda k: [
                *map(evaluator, Add.make_args(at_index(equation, *indices, k)))
            ]
        terms = [evaluator.function(term, indices) for term in Add.make_args(equation)]
        return lambda *point: [term(*point) for term in terms]

    rows = [*map(summands, equations)]
    return lambda *point: all(evaluator.cancel(row(*point), tolerance) for row in rows)


def has_values(values: Mapping[Expr, Expr], evaluator: Evaluator) -> bool:
    return all(evaluator.agree(evaluator(k), evaluator(v)) for k, v in values.items())


def satisfies(
    equations: Sequence[Expr],
    solution: Mapping[Expr, Expr],
    points: Iterable[Sequence[Any]],
    values: Mapping[Expr, Expr] = {},
    fixed: Mapping[Symbol, Expr] | None = None,
) -> bool:
    """Tell whether the equations hold at the points, and terms have their values."""
    indices, points = next(iter(solution)).args, list(points)

    def test(evaluator: Evaluator) -> bool:
        vanishes = residual_test(equations, solution, evaluator)
        places = ([evaluator(S(x)) for x in point] for point in points)
        return all(vanishes(*p) for p in places) and has_values(values, evaluator)

    # The scale of an orbit, as in f(a*x), is taken to be positive.
    terms = Tuple(*equations).atoms(*(unknown.func for unknown in solution))
    scales = positive_values(Tuple(*terms).free_symbols.difference(indices))
    given = [*equations, *values.values()]
    return passes(test, given, indices, {**scales, **(fixed or {})})


def check_by_substitution(
    equations: Sequence[Expr],
    solution: Mapping[Expr, Expr],
    points: Iterable[Sequence[Any]],
    values: Mapping[Expr, Expr] = {},
) -> None:
    """Check where no run of whole indices stands for the range."""
    require(
        satisfies(equations, solution, points, values),
        "the formula does not satisfy the equation and the conditions",
    )
