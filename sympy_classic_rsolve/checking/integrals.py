"""Check definite integrals against a recurrence, by quadrature."""

from __future__ import annotations

from collections.abc import Sequence

from mpmath import det, matrix, mpf, workdps
from sympy import Basic, Dummy, Expr, I, S, Tuple, lambdify

from ..numeric.evaluation import Evaluator
from ..numeric.sample_points import BANDS, FIRST_CHECK_SEED
from ..problems.linear import LinearProblem
from .verdict import require

# An end like 1/sqrt(t) halves the digits that quadrature gives.
_DIGITS, _TOLERANCE = 20, 1e-6
# A Casoratian of rows of length 1 that is smaller than this is rounding.
_SINGULAR = 1e-13


def check_integrals(
    linear: LinearProblem,
    basis: Sequence[Expr],
    particular: Expr,
    start: int,
    conditions: Sequence[Basic],
) -> None:
    """Compare at one index, for values of the parameters at which they converge."""
    recurrence, n = linear.recurrence, linear.recurrence.index
    everything = Tuple(*recurrence.coefficients, linear.rhs)
    for seed in (0, *range(FIRST_CHECK_SEED, FIRST_CHECK_SEED + BANDS)):
        evaluator = Evaluator(seed=seed)
        values = {s: evaluator.symbol_value(s) for s in everything.free_symbols - {n}}
        # Off the real line, no path runs through the end of another.
        values = {s: v if s.is_real else v + I / 3 for s, v in values.items()}
        # A margin keeps the ends within the reach of quadrature.
        if all((c.lhs - c.rhs).subs(values) > S.Half for c in conditions):
            break
    else:
        raise NotImplementedError("the integrals converge at none of the sample points")
    index, at = Dummy(), start + 1

    def terms(expr: Expr, count: int) -> list[mpf]:
        function = lambdify(index, expr.subs(values).xreplace({n: index}), "mpmath")
        return [function(mpf(at + i)) for i in range(count)]

    with workdps(_DIGITS):
        row = [terms(c, 1)[0] for c in recurrence.coefficients]
        solutions = [terms(u, recurrence.order + 1) for u in (*basis, particular)]
        sides = [0] * len(basis) + terms(linear.rhs, 1)
        for solution, side in zip(solutions, sides):
            parts = [c * term for c, term in zip(row, solution)] + [-side]
            is_met = abs(sum(parts)) <= _TOLERANCE * sum(map(abs, parts))
            require(is_met, "an integral does not solve the equation")
        rows = [[t / (max(map(abs, u)) or 1) for t in u[:-1]] for u in solutions[:-1]]
        require(abs(det(matrix(rows))) > _SINGULAR, "the integrals are not independent")
