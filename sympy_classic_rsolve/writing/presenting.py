"""The last touches: names, floats, and the user's own direction and unknowns."""

from __future__ import annotations

from sympy import (
    Add,
    Dummy,
    Expr,
    Lambda,
    Mul,
    Piecewise,
    Sum,
    expand_power_exp,
    factor_terms,
    radsimp,
)

from ..algebra.names import name_bound_variables, nodes_of, with_args
from ..algebra.periodic import without_subtracted_remainders
from ..functions.root_trace import RootTrace
from ..numeric.arithmetic import Undefined
from ..numeric.evaluation import Evaluator
from ..problems.linear import read_linear
from ..problems.problem import Problem, taken_names
from ..solutions.answer import Answer
from .floats import to_floats

# The terms of an answer in floats keep about eleven of their fifteen digits.
_FLOAT_TOLERANCE = 1e-11
# Below this share of the largest term, one is taken for rounding noise.
_NEGLIGIBLE = 1e-100
# Of the precision, where terms cancel: up to about 500 digits.
_DOUBLINGS = 6


def present(answer: Answer, problem: Problem) -> list[Expr]:
    """Return the formulas of an answer as the user gets them."""
    formulas = [_with_merged_traces(formula) for formula in answer.formulas]
    if problem._digits:
        formulas = [_as_floats(f, problem, answer) for f in formulas]
    if problem.options["direction"] == "backward":
        n = problem.unknowns[0].args[0]
        formulas = [_mirrored(formula, n) for formula in formulas]
    if all(index.is_nonnegative is None for index in problem.unknowns[0].args):
        formulas = list(map(_with_merged_branches, formulas))
    whole = problem.unknowns[0].args if _has_whole_indices(problem) else ()
    return [named(without_subtracted_remainders(f, whole), problem) for f in formulas]


def _with_merged_traces(formula: Expr) -> Expr:
    """Add up the sums over the roots of one polynomial."""
    if sum(isinstance(node, RootTrace) for node in nodes_of(formula)) < 2:
        return formula
    formula = with_args(formula, [_with_merged_traces(arg) for arg in formula.args])
    if not formula.is_Add:
        return formula
    x, total = Dummy("x"), []
    groups: dict[Expr, list[tuple[Expr, Expr]]] = {}
    for term in formula.args:
        traces = [f for f in Mul.make_args(term) if isinstance(f, RootTrace)]
        if len(traces) == 1 and not (weight := term / traces[0]).has(Sum, RootTrace):
            poly, function, variable = traces[0].args
            parts = groups.setdefault(poly.xreplace({variable: x}), [])
            parts.append((term, weight * function(x)))
        else:
            total.append(term)
    for poly, parts in groups.items():
        terms, bodies = zip(*parts)
        if len(parts) == 1:
            total += terms
            continue
        body = factor_terms(expand_power_exp(Add(*bodies)))
        total.append(RootTrace(poly, Lambda(x, body), x))
    return Add(*total)


def _with_merged_branches(formula: Expr) -> Expr:
    """Build a ``Piecewise`` as unpickling will, so that the two are equal."""
    return Piecewise(*formula.args) if isinstance(formula, Piecewise) else formula


def _has_whole_indices(problem: Problem) -> bool:
    if len(problem.unknowns[0].args) > 1:
        return True
    return read_linear(problem) is not None or len(problem.unknowns) > 1


def named(formula: Expr, problem: Problem) -> Expr:
    return name_bound_variables(formula, taken_names(problem))


def _mirrored(formula: Expr, n: Expr) -> Expr:
    if not isinstance(formula, Piecewise):
        return formula.xreplace({n: -n}).replace(
            lambda e: _is_falling_power(e, n), _inverted
        )
    branches = []
    for value, condition in formula.args:
        if condition.is_Relational and condition.lhs == n:
            condition = condition.reversed.func(n, -condition.rhs, evaluate=False)
        else:
            condition = condition.xreplace({n: -n})
        branches.append((_mirrored(value, n), condition))
    return Piecewise(*branches, evaluate=False)


def _is_falling_power(expr: Expr, n: Expr) -> bool:
    """Tell whether this is a power of ``-n`` that reads better inverted."""
    return bool(
        expr.is_Pow
        and expr.base.is_number
        and (expr.base.is_Add or expr.base == -1)
        and expr.exp.coeff(n) == -1
    )


def _inverted(power: Expr) -> Expr:
    return radsimp(1 / power.base).expand() ** -power.exp


def _as_floats(formula: Expr, problem: Problem, answer: Answer) -> Expr:
    """Use the precision of the input, or more where terms cancel."""
    assert problem._digits
    indices, evaluator = problem.unknowns[0].args, Evaluator(250)
    first = answer.valid_from
    first = int(first) if getattr(first, "is_Integer", isinstance(first, int)) else 1
    points = [[first + k] * len(indices) for k in (0, 1, 2, 3, 7)]
    true = evaluator.function(formula, indices)
    try:
        exact = [evaluator.inexact(true(*point)) for point in points]
        # A term that is 0 can only be met as closely as the others are.
        noise = _FLOAT_TOLERANCE * min(
            (abs(v) for v in exact if abs(v) > _NEGLIGIBLE * max(map(abs, exact))),
            default=1,
        )
        for doubling in range(_DOUBLINGS):
            rounded = to_floats(formula, problem._digits << doubling)
            inexact = evaluator.function(rounded, indices)
            gaps = [evaluator.inexact(inexact(*p)) - v for p, v in zip(points, exact)]
            if all(
                abs(gap) <= _FLOAT_TOLERANCE * abs(v) + noise
                for gap, v in zip(gaps, exact)
            ):
                break
    except Undefined:
        return to_floats(formula, problem._digits)
    return rounded
