"""Step the first terms exactly, through singular indices and given values."""

from __future__ import annotations

from dataclasses import dataclass

from sympy import Add, Basic, Dummy, Expr, S, Symbol, cancel, expand_mul

from ..algebra.linear_systems import affine_parts, normal, solve_linear
from ..algebra.stepping import remainder
from ..algebra.terms import value_at
from ..algebra.zero import is_zero
from ..numeric.evaluation import Evaluator
from .linear import LinearProblem

# A pole that so many factors do not clear is taken for an essential one.
_MAX_POLE_ORDER = 20
# A spare value in floats may carry the rounding errors of a few steps.
_FLOAT_TOLERANCE = 1e-11


@dataclass(frozen=True)
class InitialTerms:
    """The terms from the first index on, affine in the symbols that are free."""

    values: dict[int, Expr]
    free: tuple[Symbol, ...]
    # What was divided by, and the relations under which the given values agree.
    assumed: tuple[Basic, ...] = ()


def step_initial_terms(problem: LinearProblem, stop: int) -> InitialTerms | None:
    """Return the terms below ``stop``, or ``None`` if the conditions conflict."""
    order = problem.recurrence.order
    values: dict[int, Expr] = {}
    free: list[Symbol] = []
    assumed: list[Basic] = []
    for index in range(problem.first, stop):
        given, at = problem.values.get(index), index - order
        row = _row(problem, at) if at >= problem.holds_from else None
        residuals = []
        if row is not None:
            lead, rest = row[-2], remainder(row, [values[k] for k in range(at, index)])
        elif at >= problem.holds_from and given is None:
            return None
        if row is not None and lead != 0:
            values[index] = _affine(rest / lead, free)
            if given is not None:
                if not (problem.is_inexact and _nearly(values[index], given, free)):
                    residuals.append(values[index] - given)
        else:
            if row is not None and not (given is not None and _has_pole(problem, at)):
                residuals.append(rest)
            if given is None:
                free.append(Dummy(f"t{index}"))
            values[index] = free[-1] if given is None else given
        if residuals:
            fixed = solve_linear(residuals, free, assumed)
            if fixed is None:
                return None
            free = [t for t in free if t not in fixed]
            if fixed:
                values = {
                    k: _affine(v.xreplace(fixed), free) for k, v in values.items()
                }
    return InitialTerms(values, tuple(free), tuple(assumed))


def _affine(expr: Expr, free: list[Symbol]) -> Expr:
    if not free:
        return normal(expr)
    *weights, constant = affine_parts(expand_mul(expr, deep=False), free)
    return Add(constant, *(w * t for w, t in zip(weights, free)))


def _nearly(value: Expr, given: Expr, free: list[Symbol]) -> bool:
    evaluator = Evaluator()
    return not value.has(*free) and evaluator.agree(
        evaluator(value), evaluator(given), _FLOAT_TOLERANCE
    )


def _entries(problem: LinearProblem) -> list[Expr]:
    return [*problem.recurrence.coefficients, problem.rhs]


def _is_finite(row: list[Expr]) -> bool:
    return not any(
        e.has(S.NaN, S.ComplexInfinity, S.Infinity, -S.Infinity) for e in row
    )


def _has_pole(problem: LinearProblem, at: int) -> bool:
    n = problem.recurrence.index
    return not _is_finite([_value(e, n, at) for e in _entries(problem)])


def _value(expr: Expr, n: Symbol, at: int) -> Expr:
    try:
        return value_at(expr, n, at)
    except ZeroDivisionError:
        return S.NaN


def _row(problem: LinearProblem, at: int) -> list[Expr] | None:
    """Return the coefficients and the right side at an index, with poles cleared."""
    n, entries = problem.recurrence.index, _entries(problem)
    row = [_value(e, n, at) for e in entries]
    if at not in problem.blocked:
        return row
    for order in range(_MAX_POLE_ORDER):
        if _is_finite(row):
            if is_zero(row[-2]) is None:
                raise NotImplementedError(f"cannot tell whether {row[-2]} is zero")
            return [normal(entry) for entry in row]
        row = [_value(cancel(e * (n - at) ** order), n, at) for e in entries]
    return None
