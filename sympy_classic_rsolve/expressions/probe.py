"""
Fast evaluation of expressions at seeded values of their parameters.

>>> from sympy import Symbol, binomial
>>> n = Symbol("n", integer=True)
>>> Probe().sequence(binomial(2*n, n)/(n + 1), n)(5)
Fraction(42, 1)

Values stay exact while they are rational. Where SymPy's ``subs`` and ``doit``
would give no finite number, ``Undefined`` is raised.
"""

from __future__ import annotations

import math
from collections.abc import Callable, Mapping
from fractions import Fraction
from functools import cache, lru_cache
from typing import Any

import mpmath
import sympy
from sympy import Basic, Expr, I, Rational, Symbol
from sympy.core.function import AppliedUndef

from ..functions.derivative import NthDerivative
from ..functions.finite import FiniteProduct, FiniteSum
from ..functions.hargreave import HargreaveCoefficient
from ..functions.root_trace import RootTrace
from .exact_values import exact_value
from .power_sums import compile_trace
from .seeds import seeded_value, stand_in

# An int, a Fraction, or a number of mpmath.
Value = Any
Scope = dict[Symbol, Value]
Compiled = Callable[[Scope], Value]

# A disagreement may be cancellation, so it is tried again with more digits.
DIGITS = (50, 250, 1500)
_TOLERANCE = 1e-24
_EXACT = (int, Fraction)
_MAX_EXACT_BITS = 200_000
_ELEMENTARY = (sympy.exp, sympy.log, sympy.sin, sympy.cos, sympy.sinh, sympy.cosh)


class Undefined(ArithmeticError):
    """The expression has no finite value at this point."""


@cache
def _context(digits: int) -> Any:
    context = mpmath.mp.clone()
    context.dps = digits
    return context


_context(DIGITS[0])
_context(DIGITS[0] + 15)


class Probe:
    """Gives each symbol and undefined function a fixed value, and evaluates."""

    def __init__(
        self,
        digits: int = DIGITS[0],
        seed: int = 0,
        values: Mapping[Symbol, Expr] | None = None,
    ):
        self.digits, self.seed = digits, seed
        self.context = _context(digits)
        self._given = dict(values or {})
        self._definitions: dict[Any, Callable[..., Value]] = {}
        self._laws: dict[Basic, Any] = {}
        self.has_rounded = False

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
        compiled = self._compile(expr, frozenset(variables))[0]

        def evaluate(*values: Value) -> Value:
            try:
                return compiled(dict(zip(variables, values)))
            except ZeroDivisionError as error:
                raise Undefined(expr) from error

        return evaluate

    def agree(self, got: Value, true: Value, tolerance: float = _TOLERANCE) -> bool:
        if isinstance(got, _EXACT) and isinstance(true, _EXACT):
            if tolerance <= _TOLERANCE or got == true:
                return bool(got == true)
        got, true = self.inexact(got), self.inexact(true)
        noise = self.context.ldexp(1, -2 * self.digits)
        if tolerance > _TOLERANCE and not true:
            noise = tolerance
        return bool(abs(got - true) <= tolerance * abs(true) + noise)

    def cancel(self, terms: list[Value], tolerance: float = _TOLERANCE) -> bool:
        """Tell whether the terms add up to zero."""
        if tolerance <= _TOLERANCE and all(isinstance(term, _EXACT) for term in terms):
            return not sum(terms)
        terms = [self.inexact(term) for term in terms]
        largest = max(terms, key=abs)
        return self.agree(largest - sum(terms), largest, tolerance)

    def inexact(self, value: Value) -> Value:
        self.has_rounded = True
        if isinstance(value, Fraction):
            return self.context.mpf(value.numerator) / value.denominator
        return self.context.convert(value)

    def divide(self, numer: Value, denom: Value) -> Value:
        if isinstance(numer, _EXACT) and isinstance(denom, _EXACT):
            if type(numer) is int and type(denom) is int and numer % denom == 0:
                return numer // denom
            return Fraction(numer, denom)
        return self.inexact(numer) / self.inexact(denom)

    def power(self, base: Value, exponent: Value) -> Value:
        if isinstance(exponent, _EXACT) and exponent.denominator == 1:
            exponent = int(exponent)
            if isinstance(base, _EXACT):
                size = max(abs(base.numerator), base.denominator).bit_length() - 1
                if size * abs(exponent) <= _MAX_EXACT_BITS:
                    return (
                        base**exponent if exponent >= 0 else Fraction(base) ** exponent
                    )
            return self.inexact(base) ** exponent
        return self._finite(self.inexact(base) ** self.inexact(exponent))

    def is_exact(self, value: Value) -> bool:
        return isinstance(value, _EXACT)

    def to_expr(self, value: Value) -> Expr:
        if isinstance(value, _EXACT):
            return Rational(value.numerator, value.denominator)
        real, imaginary = (
            sympy.Float(part._mpf_, self.digits) for part in (value.real, value.imag)
        )
        return real + I * imaginary if value.imag else real

    def _snapped(self, value: Value) -> Value:
        """Take a limit such as ``log(8)/log(2)`` for the integer that it is."""
        if isinstance(value, _EXACT):
            return value
        nearest = int(self.context.nint(value.real))
        return nearest if abs(value - nearest) < _TOLERANCE else value

    def _finite(self, value: Value) -> Value:
        if self.context.isinf(value) or self.context.isnan(value):
            raise Undefined(value)
        return value

    def _compile(self, expr: Basic, bound: frozenset[Symbol]) -> tuple[Compiled, bool]:
        """Return the evaluator, and whether it depends on a bound symbol."""
        if expr.is_Rational:
            value = self(expr)
            return (lambda scope: value), False
        if expr.is_Symbol:
            if expr in bound:
                return (lambda scope: scope[expr]), True
            return self._compile(self._symbol_value(expr), frozenset())
        if isinstance(expr, (sympy.Sum, sympy.Product)):
            return self._compile_range(expr, bound), True
        if isinstance(expr, sympy.Piecewise):
            return self._compile_piecewise(expr, bound), True
        if isinstance(expr, HargreaveCoefficient):
            return self._compile_series_term(expr, bound), True
        if isinstance(expr, RootTrace):
            return self._compile_trace(expr, bound), True
        if isinstance(expr, NthDerivative):
            return self._compile_derivative(expr, bound), True
        rule = self._rule(expr)
        if rule is None:
            compiled = self._through_sympy(expr, bound)
            varies = not bound.isdisjoint(expr.free_symbols)
        else:
            apply, operands = rule
            parts = [self._compile(operand, bound) for operand in operands]
            steps = [step for step, _ in parts]
            varies = any(depends for _, depends in parts)

            def compiled(scope: Scope) -> Value:
                return apply(*[step(scope) for step in steps])

        return (compiled if varies else _once(compiled)), varies

    def _symbol_value(self, symbol: Symbol) -> Expr:
        given = self._given.get(symbol)
        return seeded_value(symbol, self.seed) if given is None else given

    def _rule(self, expr: Any) -> tuple[Callable[..., Value], Any] | None:
        if expr.is_Add:
            return (lambda first, *rest: sum(rest, first)), expr.args
        if expr.is_Mul:
            return (lambda first, *rest: math.prod(rest, start=first)), expr.args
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
                turns = expr.args[0].as_coefficient(sympy.pi)
                if turns is not None:
                    wave = getattr(self.context, f"{expr.func.__name__}pi")
                    return (lambda x: wave(self.inexact(x))), (turns,)
            if not expr.has(sympy.pi):
                return (lambda *values: self._apply(expr.func, values)), expr.args
        return None

    def _comparison(self, relation: Any) -> Callable[[Value, Value], bool]:
        def compare(left: Value, right: Value) -> bool:
            if isinstance(left, _EXACT) and isinstance(right, _EXACT):
                return bool(relation((left > right) - (left < right), 0))
            return bool(relation(self.to_expr(left), self.to_expr(right)))

        return compare

    def _factorial_power(self, argument: Value, exponent: int) -> Value:
        if exponent < 0 and _is_integer(argument) and argument < 0:
            return 0
        return self.power(self._apply(sympy.factorial, (argument,)), exponent)

    def _undefined_function(self, name: str) -> Callable[..., Value]:
        return lambda *values: stand_in(f"{self.seed} {name}", values)

    def _apply(self, func: Any, values: tuple[Value, ...]) -> Value:
        last = values[-1]
        if all(isinstance(v, _EXACT) for v in values):
            if (value := exact_value(func, values)) is not None:
                return value
        if _is_integer(last) and abs(last) < 50_000:
            count = int(last)
            if func is sympy.binomial:
                if count < 0:
                    return 0
                falling = math.prod(values[0] - i for i in range(count))
                return self.divide(falling, math.factorial(count))
            if func is sympy.RisingFactorial and count >= 0:
                return math.prod(values[0] + i for i in range(count))
        if func in _ELEMENTARY and last and last != 1:
            return self._finite(
                getattr(self.context, func.__name__)(self.inexact(last))
            )
        if func is sympy.factorial and _is_integer(last) and last > 0:
            return self.context.factorial(int(last))
        try:
            return self._from_expr(func(*map(self.to_expr, values)))
        except ValueError as error:
            # SymPy refuses a polynomial of negative degree.
            raise Undefined(func) from error

    def _from_expr(self, value: Expr) -> Value:
        if value.is_Rational:
            return self(value)
        if value.has(sympy.nan, sympy.zoo, sympy.oo, -sympy.oo):
            raise Undefined(value)
        parts = value.evalf(self.digits).as_real_imag()
        if not all(part.is_Number and part.is_finite for part in parts):
            raise Undefined(value)
        real, imaginary = (
            self.context.make_mpf(sympy.Float(p, self.digits)._mpf_) for p in parts
        )
        return self.context.mpc(real, imaginary) if imaginary else real

    def _through_sympy(self, expr: Any, bound: frozenset[Symbol]) -> Compiled:
        def replaced(call: Any) -> Expr:
            name = call.name if isinstance(call, AppliedUndef) else str(call.base)
            args = call.args if isinstance(call, AppliedUndef) else call.indices
            return stand_in(f"{self.seed} {name}", args)

        if expr.has(AppliedUndef, sympy.Indexed):
            expr = expr.replace(
                lambda e: isinstance(e, (AppliedUndef, sympy.Indexed)), replaced
            )
        symbols = expr.free_symbols
        expr = expr.subs({s: self._symbol_value(s) for s in symbols - bound})

        def compiled(scope: Scope) -> Value:
            value = expr.subs({s: self.to_expr(scope[s]) for s in symbols & bound})
            if value in (sympy.true, sympy.false):
                return bool(value)
            return self._from_expr(value.doit())

        return compiled

    def _compile_range(self, expr: Any, bound: frozenset[Symbol]) -> Compiled:
        *inner, (index, lower, upper) = expr.limits
        if upper.is_infinite or lower.is_infinite:
            return self._through_sympy(expr, bound)
        function = expr.func(expr.function, *inner) if inner else expr.function
        body = self._compile(function, bound | {index})[0]
        first, last = (self._compile(limit, bound)[0] for limit in (lower, upper))
        outer = tuple(function.free_symbols & bound - {index})
        adds, ours = isinstance(expr, sympy.Sum), (FiniteSum, FiniteProduct)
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
            if not _is_integer(stop - start):
                raise Undefined(expr)
            if start <= stop:
                return total(start, stop, scope)
            if not isinstance(expr, ours):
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

    def _compile_series_term(self, expr: Any, bound: frozenset[Symbol]) -> Compiled:
        """Step each of Hargreave's sequences once, however many of its terms are
        asked.
        """
        distance, index, law = expr.args
        if not bound.isdisjoint(law.free_symbols):
            return self._through_sympy(expr, bound)
        if law not in self._laws:
            steps = enumerate(law.expr, 1)
            self._laws[law] = (
                [(d, self.function(c, law.variables)) for d, c in steps if c != 0],
                {},
            )
        weights, sequences = self._laws[law]
        places = [self._compile(arg, bound)[0] for arg in (distance, index)]

        def compiled(scope: Scope) -> Value:
            p, n = (place(scope) for place in places)
            if not _is_integer(p):
                raise Undefined(expr)
            terms = sequences.setdefault(n - p, [1])
            for k in range(len(terms), int(p) + 1):
                terms.append(
                    sum(w(n - p + k) * terms[k - d] for d, w in weights if d <= k)
                )
            return terms[int(p)] if p >= 0 else 0

        return compiled

    def _compile_trace(self, expr: Any, bound: frozenset[Symbol]) -> Compiled:
        quick = compile_trace(expr, lambda part: self._compile(part, bound)[0])
        general = cache(lambda: self._through_sympy(expr, bound))

        def compiled(scope: Scope) -> Value:
            value = quick(scope) if quick else None
            return general()(scope) if value is None else value

        return compiled

    def _compile_derivative(self, expr: Any, bound: frozenset[Symbol]) -> Compiled:
        function, order = expr._parts()
        if function.free_symbols - {*expr.variables} or function.has(AppliedUndef):
            return self._through_sympy(expr, bound)
        count = self._compile(order, bound)[0]
        known = cache(lambda k: self._from_expr(expr._at_order(k)) if k >= 0 else 0)

        def compiled(scope: Scope) -> Value:
            if not _is_integer(k := count(scope)):
                raise Undefined(expr)
            return known(int(k))

        return compiled

    def _compile_piecewise(self, expr: Any, bound: frozenset[Symbol]) -> Compiled:
        branches = [
            (self._compile(value, bound)[0], self._compile(condition, bound)[0])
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


def _is_integer(value: Value) -> bool:
    return isinstance(value, _EXACT) and value.denominator == 1


def holds(
    test: Callable[[Probe], bool],
    values: Mapping[Symbol, Expr] | None = None,
    seed: int = 0,
) -> bool:
    """Tell whether a test passes at some precision; an undefined value fails it."""
    try:
        for digits in DIGITS:
            probe = Probe(digits, seed, values)
            passed = test(probe)
            if passed or not probe.has_rounded:
                break
    except Undefined:
        return False
    return passed
