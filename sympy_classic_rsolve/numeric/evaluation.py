"""
Fast evaluation of expressions at seeded values of their parameters.

>>> from sympy import Symbol, binomial
>>> n = Symbol("n", integer=True)
>>> Evaluator().sequence(binomial(2*n, n)/(n + 1), n)(5)
42

Values stay exact while they are rational. Where SymPy's ``subs`` and ``doit``
would give no finite number, ``Undefined`` is raised.
"""

from __future__ import annotations

import math
from collections.abc import Callable, Mapping
from fractions import Fraction
from functools import lru_cache
from typing import Any

import sympy
from sympy import Basic, Expr, I, Symbol
from sympy.core.function import AppliedUndef

from .arithmetic import (
    DIGITS,
    Arithmetic,
    Undefined,
    Value,
    added,
    is_whole,
    multiplied,
)
from .exact_values import half_turns
from .sample_points import FIRST_CHECK_SEED, sample_value, stand_in

Scope = dict[Symbol, Value]
Compiled = Callable[[Scope], Value]
# How to evaluate the classes that SymPy lacks; each enters its own rule.
COMPILERS: dict[type, Callable[[Evaluator, Any, frozenset[Symbol]], Compiled]] = {}


class Evaluator(Arithmetic):
    """Gives each symbol and undefined function a fixed value, and evaluates."""

    def __init__(
        self,
        digits: int = DIGITS[0],
        seed: int = 0,
        values: Mapping[Symbol, Expr] | None = None,
    ):
        super().__init__(digits)
        self.seed = seed
        self._given = dict(values or {})
        self._definitions: dict[Any, Callable[..., Value]] = {}
        # What the rules in COMPILERS keep between expressions.
        self.memory: dict[Basic, Any] = {}

    def define(self, term: Expr, formula: Expr) -> None:
        """Let a function such as ``y`` stand for a formula, given for ``y(n)``."""
        self._definitions[term.func] = lru_cache(None)(
            self.function(formula, term.args)
        )

    def __call__(self, expr: Expr) -> Value:
        if expr.is_Rational:
            return expr.p if expr.q == 1 else Fraction(expr.p, expr.q)
        return self.function(expr, ())()

    def sequence(self, expr: Expr, index: Symbol) -> Callable[[Value], Value]:
        return self.function(expr, (index,))

    def function(
        self, expr: Expr, variables: tuple[Symbol, ...]
    ) -> Callable[..., Value]:
        """Compile ``expr`` to a function of the values of ``variables``."""
        compiled = self.compile(expr, frozenset(variables))[0]

        def evaluate(*values: Value) -> Value:
            try:
                return compiled(dict(zip(variables, values)))
            except ZeroDivisionError as error:
                raise Undefined(expr) from error

        return evaluate

    def compile(self, expr: Basic, bound: frozenset[Symbol]) -> tuple[Compiled, bool]:
        """Return the evaluator, and whether it depends on a bound symbol."""
        if isinstance(expr, sympy.Rational):
            value = self(expr)
            return (lambda scope: value), False
        if isinstance(expr, Symbol):
            if expr in bound:
                return (lambda scope: scope[expr]), True
            return self.compile(self.symbol_value(expr), frozenset())
        if isinstance(expr, (sympy.Sum, sympy.Product)):
            return self._compile_range(expr, bound), True
        if isinstance(expr, sympy.Piecewise):
            return self._compile_piecewise(expr, bound), True
        if type(expr) in COMPILERS:
            return COMPILERS[type(expr)](self, expr, bound), True
        rule = self._rule(expr)
        if rule is None:
            compiled = self.through_sympy(expr, bound)
            varies = not bound.isdisjoint(expr.free_symbols)
        else:
            apply, operands = rule
            parts = [self.compile(operand, bound) for operand in operands]
            steps = [step for step, _ in parts]
            varies = True in [depends for _, depends in parts]

            def compiled(scope: Scope) -> Value:
                return apply(*[step(scope) for step in steps])

        return (compiled if varies else _once(compiled)), varies

    def symbol_value(self, symbol: Symbol) -> Expr:
        given = self._given.get(symbol)
        return sample_value(symbol, self.seed) if given is None else given

    def _rule(self, expr: Any) -> tuple[Callable[..., Value], Any] | None:
        if expr.is_Add:
            return added, expr.args
        if expr.is_Mul:
            return multiplied, expr.args
        if expr.is_Pow:
            if isinstance(expr.base, sympy.factorial) and expr.exp.is_Integer:
                return self._factorial_power, (expr.base.args[0], expr.exp)
            return self.power, expr.args
        if isinstance(expr, AppliedUndef):
            defined = self._definitions.get(expr.func)
            return defined or self._undefined_function(expr.name), expr.args
        if isinstance(expr, sympy.Indexed):
            return self._undefined_function(str(expr.base)), expr.indices
        if isinstance(expr, (sympy.And, sympy.Or)):
            join = all if isinstance(expr, sympy.And) else any
            return (lambda *truths: join(truths)), expr.args
        if expr is sympy.true:
            return (lambda: True), ()
        if isinstance(expr, (sympy.Min, sympy.Max)):
            return (lambda *values: self._apply(expr.func, values)), expr.args
        if expr.is_Relational:
            return self._comparison(expr.func), expr.args
        if expr is I:
            return (lambda: self.context.j), ()
        if expr is sympy.pi:
            return (lambda: +self.context.pi), ()
        if isinstance(expr, sympy.Function) and all(
            isinstance(arg, Expr) for arg in expr.args
        ):
            if isinstance(expr, (sympy.sin, sympy.cos)):
                # Multiples of pi must give exact zeros.
                if (turns := half_turns(expr.args[0])) is not None:
                    wave = getattr(self.context, f"{expr.func.__name__}pi")
                    return (lambda x: wave(self.inexact(x))), (turns,)
            if not expr.has(sympy.pi):
                return (lambda *values: self._apply(expr.func, values)), expr.args
        return None

    def _undefined_function(self, name: str) -> Callable[..., Value]:
        return lambda *values: stand_in(f"{self.seed} {name}", values)

    def through_sympy(self, expr: Any, bound: frozenset[Symbol]) -> Compiled:
        def replaced(call: Any) -> Expr:
            name = call.name if isinstance(call, AppliedUndef) else str(call.base)
            args = call.args if isinstance(call, AppliedUndef) else call.indices
            return stand_in(f"{self.seed} {name}", args)

        if expr.has(AppliedUndef, sympy.Indexed):
            expr = expr.replace(
                lambda e: isinstance(e, (AppliedUndef, sympy.Indexed)), replaced
            )
        symbols = expr.free_symbols
        expr = expr.subs({s: self.symbol_value(s) for s in symbols - bound})

        def compiled(scope: Scope) -> Value:
            value = expr.subs({s: self.to_expr(scope[s]) for s in symbols & bound})
            if value in (sympy.true, sympy.false):
                return bool(value)
            return self.from_expr(value.doit())

        return compiled

    def _compile_range(self, expr: Any, bound: frozenset[Symbol]) -> Compiled:
        *inner, (index, lower, upper) = expr.limits
        if upper.is_infinite or lower.is_infinite:
            return self.through_sympy(expr, bound)
        function = expr.func(expr.function, *inner) if inner else expr.function
        body = self.compile(function, bound | {index})[0]
        first, last = (self.compile(limit, bound)[0] for limit in (lower, upper))
        outer = tuple(function.free_symbols & bound - {index})
        adds = isinstance(expr, sympy.Sum)
        known: dict[Any, Value] = {}
        empty = 0 if adds else 1

        def total(start: Value, stop: Value, scope: Scope) -> Value:
            terms = []
            for offset in range(int(stop - start)):
                key = (start + offset, *(scope[s] for s in outer))
                if key not in known:
                    known[key] = body({**scope, index: key[0]})
                terms.append(known[key])
            return sum(terms) if adds else math.prod(terms)

        def compiled(scope: Scope) -> Value:
            start, stop = self._snapped(first(scope)), self._snapped(last(scope)) + 1
            if not is_whole(stop - start):
                raise Undefined(expr)
            if start <= stop:
                return total(start, stop, scope)
            if type(expr) in (sympy.Sum, sympy.Product):
                between = total(stop, start, scope)
                return -between if adds else self.power(between, -1)
            # Our answers must not rest on a convention for reversed limits.
            try:
                between = total(stop, start, scope)
            except (Undefined, ZeroDivisionError):
                return empty
            if not self.agree(between, empty):
                raise Undefined(expr)
            return empty

        return compiled

    def _compile_piecewise(self, expr: Any, bound: frozenset[Symbol]) -> Compiled:
        branches = [
            (self.compile(value, bound)[0], self.compile(condition, bound)[0])
            for value, condition in expr.args
        ]

        def compiled(scope: Scope) -> Value:
            for value, condition in branches:
                if condition(scope):
                    return value(scope)
            raise Undefined(expr)

        return compiled


def _once(compiled: Compiled) -> Compiled:
    memory: list[Value] = []

    def remembered(scope: Scope) -> Value:
        if not memory:
            memory.append(compiled(scope))
        return memory[0]

    return remembered


def holds_numerically(
    test: Callable[[Evaluator], bool],
    values: Mapping[Symbol, Expr] | None = None,
    seed: int = FIRST_CHECK_SEED,
) -> bool:
    """Tell whether a test passes at some precision; an undefined value fails it."""
    try:
        for digits in DIGITS:
            evaluator = Evaluator(digits, seed, values)
            passed = test(evaluator)
            if passed or not evaluator.has_rounded:
                break
    except Undefined:
        return False
    return passed
