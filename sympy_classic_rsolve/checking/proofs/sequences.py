"""
Read an expression as an element of a difference ring.

The index is a generator, so one value stands for all terms of a sequence, and a
shifted sequence is read with ``index + 1`` in its place. A sum is a marker times its
summand, in which the index of summation is one more generator: sums over one range
cancel if their summands do.
"""

from __future__ import annotations

from collections.abc import Callable, Hashable, Mapping
from itertools import repeat
from typing import Any, NamedTuple, NoReturn, cast

import sympy
from sympy import Basic, Expr, Product, S, Sum, Tuple
from sympy.core.function import AppliedUndef

from ...algebra.generators import Generator
from ...algebra.laurent import ONE, UNIT, ZERO, Laurent, total
from ...algebra.names import nodes_of
from ...functions.derivative import NthDerivative
from ...functions.hargreave import HargreaveCoefficient
from ...functions.power_sums import compile_trace
from ...functions.root_trace import RootTrace
from ...numeric.arithmetic import COMPARISONS
from ...numeric.exact_values import exact_value
from .named import NamedFunctions
from .powers import Powers
from .ranges import Ranges
from .rules import RULES, is_below_zero
from .taylor_coefficients import R
from .unproved import Unproved

# Reading a node takes the time of so many products of two terms.
_NODE_WORK = 10
_NO_VALUES = (S.NaN, S.ComplexInfinity, S.Infinity, S.NegativeInfinity)
# SymPy's functions take seconds to evaluate at a larger integer.
_MAX_ARGUMENT = 1000


class Scope(NamedTuple):
    """The values of the bound symbols, and what is known to depend on none of them."""

    values: Mapping[Any, Laurent]
    constants: dict[Basic, Laurent]
    # A bound symbol that has one value wherever these constants are used.
    steady: Basic | None = None


class Sequences:
    """Reads expressions, in which ``solution`` gives the formula of each unknown."""

    def __init__(self, ranges: Ranges, solution: Mapping[Expr, Expr]):
        self.ranges, self.ring, self.powers = ranges, ranges.ring, Powers(ranges)
        # By name, as the class of an undefined function is slow to hash.
        self._unknowns = {term.name: (term, f) for term, f in solution.items()}
        self._known: dict[Hashable, Laurent] = {}
        # The generators for Taylor coefficients: the function, and the power.
        self.coefficients: dict[Generator, tuple[Expr, Laurent]] = {}
        self._named = NamedFunctions(
            ranges, lambda e, values: self.operand(e, self.binding(values)), [*solution]
        )
        self._traces: dict[RootTrace, Callable[[Scope], Any] | None] = {}
        # The indices and roots whose summands are being read.
        self._open: list[Generator] = []
        self._markers: set[int] = set()
        self._constants: dict[tuple[object, ...], dict[Basic, Laurent]] = {}
        self._bound_uses = 0
        self.unbound = self.binding({})

    def binding(self, values: Mapping[Any, Laurent]) -> Scope:
        return Scope(values, self._constants.setdefault(tuple(values), {}))

    def read(self, expr: Any, scope: Scope) -> Laurent:
        if expr.is_Rational:
            return Laurent({0: expr.p} if expr.p else {}, expr.q)
        if expr.is_Symbol and (value := scope.values.get(expr)) is not None:
            self._bound_uses += expr is not scope.steady
            return value
        if (value := scope.constants.get(expr)) is None:
            uses = self._bound_uses
            value = self._read_node(expr, scope)
            self.ring.spend(_NODE_WORK + len(value.terms))
            if uses == self._bound_uses:
                scope.constants[expr] = value
        return value

    def operand(self, expr: Expr, scope: Scope) -> Laurent:
        """Read what a function is applied to. A marker stands for its sum only here."""
        value = self.read(expr, scope)
        if self._markers and expr.args and self._held_markers(value):
            raise Unproved
        return value

    def _held_markers(self, value: Laurent) -> list[int]:
        return [*self._markers.intersection(value.places())]

    def _product(self, *factors: Laurent) -> Laurent:
        # A product of sums is not the sum of the products.
        if self._markers:
            held = [place for f in factors for place in self._held_markers(f)]
            if len(set(held)) < len(held):
                raise Unproved
        return self.ring.product(factors)

    def _read_node(self, expr: Any, scope: Scope) -> Laurent:
        if expr.is_Add:
            return total(map(self.read, expr._args, repeat(scope)))
        if expr.is_Mul:
            return self._product(*map(self.read, expr._args, repeat(scope)))
        if expr.is_Pow:
            base, exponent = expr._args
            return self._power(base, self.read(exponent, scope), scope)
        if not expr.args:
            return self._atom(expr)
        if isinstance(expr, AppliedUndef) and expr.name in self._unknowns:
            return self._unknown(expr, scope)
        if isinstance(expr, (Sum, Product)):
            return self._over_range(expr, scope)
        if isinstance(expr, RootTrace):
            return self._trace(expr, scope)
        if isinstance(expr, NthDerivative):
            return self._derivative(expr, scope)
        if isinstance(expr, sympy.Piecewise):
            return self._piecewise(expr, scope)
        if not all(isinstance(arg, Expr) for arg in expr.args) or not expr.is_Function:
            return self._substituted(expr, scope)
        operands = [self.operand(arg, scope) for arg in expr.args]
        if None not in (numbers := [value.as_number() for value in operands]):
            if (number := exact_value(type(expr), cast(Any, numbers))) is not None:
                return Laurent.of(number)
        if expr.func in RULES and not _is_log_factorial(expr):
            if (value := RULES[expr.func](self.powers, *operands)) is not None:
                return value
        return self._function(expr, operands, scope)

    def _power(self, base: Expr, exponent: Laurent, scope: Scope) -> Laurent:
        if type(base) is sympy.factorial and (exponent.as_integer() or 0) < 0:
            if is_below_zero(self.powers, self.operand(base.args[0], scope)):
                return ZERO
        value = self.operand(base, scope)
        # A power of a power multiplies two exponents, and a marker is no factor.
        if self._markers and exponent.as_number() is None:
            if self._held_markers(self.ring.exponents_in(value)) or (
                self._held_markers(exponent) and value.as_number() is None
            ):
                raise Unproved
        return self.powers.power(value, exponent)

    def _atom(self, atom: Expr) -> Laurent:
        if atom is S.ImaginaryUnit:
            return self.powers.imaginary_unit
        if atom is S.Pi or atom is S.Exp1:
            return self.powers.constant(atom)
        if atom is S.GoldenRatio:
            return self.read(atom.rewrite(sympy.sqrt), self.unbound)
        if atom in _NO_VALUES or atom.is_Float or not atom.is_commutative:
            raise Unproved
        facts = atom.assumptions0
        return self.ring.add(
            atom,
            lambda: atom,
            is_whole=bool(facts.get("integer")),
            is_positive=bool(facts.get("positive")),
            is_nonzero=not facts.get("zero"),
            is_free=atom.is_Symbol and not facts.get("zero"),
        ).to()

    def _unknown(self, term: Expr, scope: Scope) -> Laurent:
        unknown, formula = self._unknowns[term.name]
        point = [self.operand(arg, scope) for arg in term.args]
        if (key := (term.name, *point)) not in self._known or self._open:
            inner = self.binding(dict(zip(unknown.args, point)))
            self._known[key] = self.read(formula, inner)
        return self._known[key]

    def _piecewise(self, expr: Expr, scope: Scope) -> Laurent:
        for branch, condition in expr.args:
            if (holds := self._truth(condition, scope)) is None:
                return self._substituted(expr, scope)
            if holds:
                return self.read(branch, scope)
        raise Unproved

    def _truth(self, condition: Any, scope: Scope) -> bool | None:
        if condition.is_Relational:
            left, right = (self.operand(arg, scope) for arg in condition.args)
            side = self.ranges.sign(left - right)
            return None if side is None else COMPARISONS[condition.rel_op](side, 0)
        if not isinstance(condition, (sympy.And, sympy.Or, sympy.Not)):
            return bool(condition) if condition in (S.true, S.false) else None
        parts = [self._truth(arg, scope) for arg in condition.args]
        return None if None in parts else bool(condition.func(*parts))

    def _under(self, index: Generator, body: Expr, x: Basic, scope: Scope) -> Laurent:
        """Read a body in which ``x`` runs, which no outer one may share."""
        if index in self._open:
            raise Unproved
        self._open.append(index)
        values = {**scope.values, x: index.to()}
        constants = self._constants.setdefault((*values, index, x), {})
        value = self.read(body, Scope(values, constants, x))
        self._bound_uses += 1
        self._open.pop()
        return value

    def _summed(self, index: Generator, summand: Laurent) -> Laurent:
        self._markers.add((marker := self.ring.add((Sum, index), _no_expr)).place)
        return self._product(marker.to(), summand)

    def _over_range(self, expr: Any, scope: Scope) -> Laurent:
        *nested, limit = expr.limits
        if len(limit) != 3 or limit[1].is_infinite or limit[2].is_infinite:
            return self._substituted(expr, scope)
        body = expr.func(expr.function, *nested) if nested else expr.function
        lower, upper = (self.operand(end, scope) for end in limit[1:])
        self._bound_uses += 1

        def term(index: Laurent) -> Laurent:
            return self.read(body, self.binding({**scope.values, limit[0]: index}))

        if (count := (upper - lower + 1).as_integer()) is not None:
            return self._unrolled(isinstance(expr, Sum), term, lower, count)
        if not self.ring.indices_of(upper - lower):
            return self._substituted(expr, scope)
        index, before, after = self.ranges.common_span(lower, upper)
        ends = [*(lower + i for i in range(before)), *(upper - i for i in range(after))]
        inner, outer = self._under(index, body, limit[0], scope), [*map(term, ends)]
        if isinstance(expr, Product):
            # Its factors have been read only to make sure that each has a value.
            return self._substituted(expr, scope)
        return total([self._summed(index, inner), *outer])

    def _unrolled(
        self, adds: bool, term: Callable[[Laurent], Laurent], lower: Laurent, count: int
    ) -> Laurent:
        self.ring.spend(abs(count))
        result = empty = ZERO if adds else ONE
        for i in range(min(count, 0), max(count, 0)):
            value = term(lower + i)
            self.ring.spend(len(result.terms))
            result = result + value if adds else self._product(result, value)
        # An answer must not rest on a convention for reversed limits.
        if count < 0 and not self.ring.is_zero(result - empty):
            raise Unproved
        return result if count >= 0 else empty

    def _trace(self, trace: RootTrace, scope: Scope) -> Laurent:
        (x,), body = trace.fun.variables, trace.fun.expr
        powers = (e.exp for e in nodes_of(body) if e.is_Pow and e.base == x)
        if all(e.is_Rational or not any(self.operand(e, scope).terms) for e in powers):
            return self._rational_trace(trace, scope)
        poly, _, variable = trace.args
        if variable in scope.values:
            raise Unproved
        # Read as any constant is, the polynomial is known at the next index.
        unknown, rows = self._atom(variable), self.operand(poly, scope)
        if self.ring.indices_of(rows):
            raise Unproved
        root = self._root(rows, *unknown.places())
        return self._summed(root, self._under(root, body, x, scope))

    def _root(self, poly: Laurent, place: int) -> Generator:
        """Return a generator for any root of a squarefree polynomial."""
        if known := self.ring.keyed.get((RootTrace, poly, place)):
            return known
        rows = poly.by_exponent(place)
        if 0 not in rows or any(e < 0 or e % UNIT for e in rows):
            raise Unproved
        coefficients = {e // UNIT: Laurent(row) for e, row in rows.items()}
        self.powers.as_term(coefficients[0])
        scale = -self.powers.whole_power(coefficients[degree := max(coefficients)], -1)
        tail = {e: c * scale for e, c in coefficients.items() if e < degree}
        root = self.ring.add(
            (RootTrace, poly, place), _no_expr, is_nonzero=True, relation=(degree, tail)
        )
        slope = total(c * root.to((e - 1) * UNIT) * e for e, c in coefficients.items())
        self.powers.as_term(slope, is_nonzero=True)
        return root

    def _rational_trace(self, trace: RootTrace, scope: Scope) -> Laurent:
        def compiled(part: Expr) -> Callable[[Scope], object]:
            def evaluate(scope: Scope) -> object:
                number = (value := self.operand(part, scope)).as_number()
                return value if number is None else number

            return evaluate

        if trace not in self._traces:
            self._traces[trace] = compile_trace(trace, compiled)
        quick = self._traces[trace]
        value = quick(scope) if quick else None
        return self._substituted(trace, scope) if value is None else Laurent.of(value)

    def _derivative(self, expr: NthDerivative, scope: Scope) -> Laurent:
        function, order = expr._parts()
        (r,), (point,) = expr.variables, expr.point
        place = self.operand(order, scope)
        if place.as_number() is not None or Tuple(function, point).has(*scope.values):
            return self._substituted(expr, scope)
        coefficient = self.ring.add(
            (function, r, point, place), _no_expr, indices=self.ring.indices_of(place)
        )
        self.coefficients[coefficient] = function.subs(r, R + point), place
        return coefficient.to() * self.powers.gamma(place + 1)

    def _function(self, call: Expr, operands: list[Laurent], scope: Scope) -> Laurent:
        if _is_log_factorial(call):
            inner = self.operand(call.args[0].args[0], scope)
            moved = sympy.log(sympy.factorial(self.ring.as_expr(inner)))
        else:
            moved = self._by_sympy(call.func, operands)
        return self._rebuilt(call, moved)

    def _by_sympy(self, build: Callable[..., Expr], operands: list[Laurent]) -> Expr:
        if any(abs(value.as_integer() or 0) > _MAX_ARGUMENT for value in operands):
            raise Unproved
        try:
            return build(*map(self.ring.as_expr, operands))
        except (TypeError, ValueError) as error:
            # SymPy refuses a polynomial of negative or fractional degree.
            raise Unproved from error

    def _substituted(self, expr: Expr, scope: Scope) -> Laurent:
        """Leave it to SymPy to put the values in, as it knows what is bound."""
        used = sorted(expr.free_symbols.intersection(scope.values), key=str)

        def substituted(*values: Expr) -> Expr:
            bound = (s for e in nodes_of(expr) for s in getattr(e, "bound_symbols", ()))
            if Tuple(*values).has(*used[1:], *bound):
                raise Unproved
            return expr.subs([*zip(used, values)])

        moved = self._by_sympy(substituted, [self.operand(s, scope) for s in used])
        if isinstance(moved, HargreaveCoefficient) and moved.args[0].is_Integer:
            moved = moved.doit()
        return self._rebuilt(expr, moved)

    def _rebuilt(self, expr: Expr, moved: Expr) -> Laurent:
        """Read an expression in the ring's own indices; SymPy may have evaluated it."""
        is_kept = moved.func == expr.func
        return self._named.value(moved) if is_kept else self.read(moved, self.unbound)


def _no_expr() -> NoReturn:
    raise Unproved


def _is_log_factorial(expr: Expr) -> bool:
    return expr.func is sympy.log and expr.args[0].func is sympy.factorial
