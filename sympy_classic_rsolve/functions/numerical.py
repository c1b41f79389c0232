"""How the evaluator finds the values of the classes in this folder."""

from __future__ import annotations

from collections.abc import Callable
from functools import cache

from mpmath import MPContext
from sympy import (
    Function,
    Indexed,
    Symbol,
    Tuple,
    acos,
    catalan,
    factorial2,
    fibonacci,
    harmonic,
    lucas,
    subfactorial,
)
from sympy.core.function import AppliedUndef

from ..algebra.stepping import stepped
from ..numeric.arithmetic import Undefined, Value, is_whole
from ..numeric.evaluation import COMPILERS, Compiled, Evaluator, Scope
from .derivative import NthDerivative, derivative_value
from .hargreave import HargreaveCoefficient
from .power_sums import compile_trace
from .root_trace import RootTrace

Bound = frozenset[Symbol]

# An index such as 2**n soon passes this, where SymPy's exact terms take seconds.
_MAX_EXACT_INDEX = 3000
_ROUNDED: dict[type[Function], Callable[[MPContext, Value], Value]] = {
    fibonacci: lambda mp, k: mp.fib(k),
    lucas: lambda mp, k: mp.fib(k - 1) + mp.fib(k + 1),
    harmonic: lambda mp, k: mp.harmonic(k),
    catalan: lambda mp, k: mp.binomial(2 * k, k) / (k + 1),
    factorial2: lambda mp, k: mp.fac2(k),
    subfactorial: lambda mp, k: mp.factorial(k) / mp.e,
}


def _series_term(
    evaluator: Evaluator, expr: HargreaveCoefficient, bound: Bound
) -> Compiled:
    """Step each of Hargreave's sequences once, for all of its terms."""
    (distance, index), law, first = expr.args[:2], expr.law, expr.first_values
    if any(not bound.isdisjoint(arg.free_symbols) for arg in expr.args[2:]):
        return evaluator.through_sympy(expr, bound)
    if (key := Tuple(*expr.args[2:])) not in evaluator.memory:
        weights = [c != 0 and evaluator.function(c, law.variables) for c in law.expr]
        source = evaluator.function(expr.source.expr, expr.source.variables)
        evaluator.memory[key] = weights, source, {}
    weights, source, sequences = evaluator.memory[key]
    places = [evaluator.compile(arg, bound)[0] for arg in (distance, index)]

    def row(origin: Value, p: int) -> list[Value]:
        # No way down meets the coefficient of a step longer than p.
        steps = [
            -w(origin + p) if w and d <= p else 0 for d, w in enumerate(weights, 1)
        ]
        return [*steps[::-1], 1, source(origin + p)]

    def compiled(scope: Scope) -> Value:
        p, n = (place(scope) for place in places)
        if not is_whole(p):
            raise Undefined(expr)
        order, p = len(weights), int(p)
        if n - p not in sequences:
            sequences[n - p] = [*[0] * (order - 1), *map(evaluator, first)]
        terms = sequences[n - p]
        rows = (row(n - p, k) for k in range(len(terms) - order + 1, p + 1))
        terms += stepped(rows, terms[-order:], lambda total, _: total)
        return terms[p + order - 1] if p >= 0 else 0

    return compiled


def _trace(evaluator: Evaluator, expr: RootTrace, bound: Bound) -> Compiled:
    quick = compile_trace(expr, lambda part: evaluator.compile(part, bound)[0])
    general = cache(lambda: evaluator.through_sympy(expr, bound))

    def compiled(scope: Scope) -> Value:
        value = quick(scope) if quick else None
        return general()(scope) if value is None else value

    return compiled


def _derivative(evaluator: Evaluator, expr: NthDerivative, bound: Bound) -> Compiled:
    function, order = expr._parts()
    (r,), (point,) = expr.variables, expr.point
    symbols = function.free_symbols - {r}
    if symbols & bound or point.free_symbols or function.has(AppliedUndef, Indexed):
        return evaluator.through_sympy(expr, bound)
    function = function.xreplace({s: evaluator.symbol_value(s) for s in symbols})
    order_at = evaluator.compile(order, bound)[0]

    @cache
    def known(k: int) -> Value:
        return (
            evaluator.from_expr(derivative_value(function, r, k, point))
            if k >= 0
            else 0
        )

    def compiled(scope: Scope) -> Value:
        if not is_whole(k := order_at(scope)):
            raise Undefined(expr)
        return known(int(k))

    return compiled


def _far_term(evaluator: Evaluator, expr: Function, bound: Bound) -> Compiled:
    """Round a named integer sequence where its exact terms are too long."""
    parts = [evaluator.compile(arg, bound)[0] for arg in expr.args]

    def compiled(scope: Scope) -> Value:
        k, *others = values = [part(scope) for part in parts]
        if is_whole(k) and k > _MAX_EXACT_INDEX and not others:
            return _ROUNDED[type(expr)](evaluator.context, evaluator.inexact(k))
        return evaluator._apply(expr.func, tuple(values))

    return compiled


def _angle(evaluator: Evaluator, expr: acos, bound: Bound) -> Compiled:
    """SymPy would first search its tables, and each real answer has such an angle."""
    cosine = evaluator.compile(expr.args[0], bound)[0]
    angle = cache(evaluator.context.acos)
    return lambda scope: angle(evaluator.inexact(cosine(scope)))


def register() -> None:
    COMPILERS.update(
        {
            HargreaveCoefficient: _series_term,
            RootTrace: _trace,
            acos: _angle,
            **dict.fromkeys(_ROUNDED, _far_term),
            NthDerivative: _derivative,
        }
    )
