"""Recognise a linear recurrence in one index, with its conditions."""

from __future__ import annotations

from collections.abc import Collection, Mapping
from dataclasses import dataclass
from functools import cached_property
from itertools import repeat
from typing import Any

from sympy import (
    Add,
    Basic,
    Dummy,
    Expr,
    Mul,
    Ne,
    Pow,
    Product,
    S,
    Sum,
    Symbol,
    expand_mul,
    together,
)

from ..algebra.building import add, mul, raised
from ..algebra.fields import is_rational_in
from ..algebra.names import as_typed, nodes_of
from ..algebra.singularities import EndlesslySingular, poles
from ..algebra.terms import shift_of, shifted
from ..algebra.zero import is_zero
from ..numeric.exact_values import rational_value
from .limits import check_order, check_span
from .problem import Problem, is_single_sequence, terms_of
from .recurrence import Recurrence, past

# Up to these bounds an equation is multiplied out, in case it is linear after all.
_MAX_POWER, _MAX_SIZE = 3, 60
# A coefficient that has a value other than 0 here needs no zero test.
_SOME_INDEX = 101


@dataclass(frozen=True)
class Indexing:
    """The solver counts with an integer ``index``; the user's is ``index + origin``."""

    typed: Symbol
    index: Symbol
    origin: Expr

    def inward(self, expr: Expr, offset: int = 0) -> Expr:
        if self.typed == self.index:
            return shifted(expr, self.index, self.origin + offset)
        return expr.xreplace({self.typed: self.index + self.origin + offset})

    def outward(self, expr: Expr) -> Expr:
        if self.typed == self.index:
            return shifted(expr, self.index, -self.origin)
        return as_typed(expr, self.index, self.typed - self.origin)


def read_indexing(problem: Problem) -> Indexing:
    """Count from the lowest given index, if that is symbolic."""
    typed = problem.unknowns[0].args[0]
    facts = typed.assumptions0
    plain = facts.get("integer") and not facts.keys() & {"negative", "positive", "even"}
    given = [term.args[0] for term in problem.init]
    start = problem.options["start"]
    given += [start] if start is not None and (start.is_number or not given) else []
    origin = S.Zero
    if given and not any(index.is_number for index in given):
        lowest = min(given, key=lambda index: not index.could_extract_minus_sign())
        origin = lowest.as_coeff_Add()[1]
    return Indexing(typed, typed if plain else Dummy(typed.name, integer=True), origin)


@dataclass(frozen=True)
class LinearProblem:
    """``recurrence == rhs``, in the solver's own index."""

    recurrence: Recurrence
    rhs: Expr
    indexing: Indexing
    # The values given at integer indices.
    values: Mapping[int, Expr]
    # Any other condition, as an expression that is zero.
    constraints: tuple[Expr, ...]
    # The index from which the equation holds, if the user said so.
    declared_start: int | None
    # The lowest shift in the equation as typed.
    lowest_shift: int
    # What the typed equation divides by.
    divisor: Expr
    is_inexact: bool

    @cached_property
    def monic_rhs(self) -> Expr:
        """The right side, divided by the last coefficient."""
        lead = self.recurrence.coefficients[-1]
        return self.rhs if self.rhs is S.Zero else mul(self.rhs, raised(lead, -1))

    @cached_property
    def first(self) -> int:
        """The lowest index for which the answer must hold."""
        declared = [] if self.declared_start is None else [self.declared_start]
        given = [*self.values]
        for constraint in self.constraints:
            terms = constraint.atoms(self.recurrence.function)
            given += [int(t.args[0]) for t in terms if t.args[0].is_Integer]
        if given:
            return min(given + declared)
        lowest = declared[0] if declared else 0
        try:
            singular = self.recurrence.singular(lowest)
        except EndlesslySingular:
            # A first coefficient that keeps vanishing does not stop the stepping.
            singular = self.recurrence.blocked(lowest)
        return max(singular | self._poles(lowest), default=lowest - 1) + 1

    @property
    def holds_from(self) -> int:
        if self.declared_start is None:
            return self.first
        return max(self.first, self.declared_start)

    def _poles(self, lowest: int) -> set[int]:
        return poles(self.rhs, self.recurrence.index, lowest)

    @cached_property
    def blocked(self) -> set[int]:
        """The indices in range at which the equation does not give its last term."""
        return self.recurrence.blocked(self.holds_from) | self._poles(self.holds_from)

    @property
    def assumed(self) -> list[Basic]:
        """What stepping divides by, as far as its zeros could not all be found."""
        n, (*lower, lead) = self.recurrence.index, self.recurrence.coefficients
        powers = (e for e in nodes_of(*lower, lead, self.rhs) if e.is_Pow)
        bases = (p.base for p in powers if p.exp.is_Number and p.exp < 0)
        divisors = [lead, *(b for b in bases if n in b.free_symbols)]
        found: list[Basic] = list(divisors)
        for part in (f for d in divisors for f in Mul.make_args(d)):
            if not is_rational_in(part, n) and part.free_symbols == {n}:
                later = shifted(part, n, self.determined_from - self.first)
                any_index = self.first + Dummy(integer=True, nonnegative=True)
                if later.xreplace({n: any_index}).is_zero is not False:
                    found.append(Ne(later, 0, evaluate=False))
        return found

    @property
    def determined_from(self) -> int:
        """The index from which ``order`` terms determine all later ones."""
        return past(self.blocked, self.holds_from)


def calls(expr: Basic, functions: Collection[object]) -> bool:
    """Tell what ``expr.has(*functions)`` does, in a fraction of its time."""
    if expr.is_Number or expr.is_Symbol:
        return False
    if expr.is_Function and expr.func in functions:
        return True
    return any(map(calls, expr.args, repeat(functions)))


def linear_form(expr: Expr, functions: Collection[object]) -> dict[Expr, Expr] | None:
    """Return the coefficient of each term of the unknowns, and of 1."""
    if expr.is_Function and expr.func in functions:
        return None if any(map(calls, expr.args, repeat(functions))) else {expr: S.One}
    if not calls(expr, functions):
        return {S.One: expr}
    if expr.is_Add:
        parts: dict[Expr, list[Expr]] = {}
        for arg in expr.args:
            if (form := linear_form(arg, functions)) is None:
                return None
            for term, coefficient in form.items():
                parts.setdefault(term, []).append(coefficient)
        return {term: add(*coefficients) for term, coefficients in parts.items()}
    if expr.is_Mul:
        inner = [arg for arg in expr.args if calls(arg, functions)]
        if len(inner) == 1 and (form := linear_form(inner[0], functions)):
            outer = mul(*(arg for arg in expr.args if arg is not inner[0]))
            return {t: outer if c is S.One else mul(outer, c) for t, c in form.items()}
    return None


def nonzero_terms(form: dict[Expr, Expr]) -> dict[Expr, Expr]:
    """Drop the constant part, and the terms whose coefficients cancel."""
    return {
        term: c
        for term, c in form.items()
        if term is not S.One
        and not (c is S.Zero or (not c.is_Number and c.has(Add) and _vanishes(c)))
    }


def _vanishes(coefficient: Expr) -> bool:
    n = next(iter(coefficient.free_symbols), S.Zero)
    if rational_value(coefficient, n, _SOME_INDEX):
        return False
    return bool(is_zero(coefficient))


def has_history(problem: Problem) -> bool:
    """Tell whether an unknown stands inside a sum or product."""
    functions = [unknown.func for unknown in problem.unknowns]
    return any(
        total.has(*functions)
        for equation in problem.equations
        for total in equation.atoms(Sum, Product)
    )


def integer_shifts(problem: Problem) -> dict[Expr, int] | None:
    """Return the shift of each term of the unknowns, if all are integers."""
    n, shifts = problem.unknowns[0].args[0], {}
    for unknown in problem.unknowns:
        for term in terms_of(problem, unknown):
            if term not in problem.init:
                shift = expand_mul(term.args[0] - n)
                if not shift.is_Integer:
                    return None
                shifts[term] = int(shift)
    return shifts


def with_given_terms(problem: Problem) -> tuple[Expr, ...]:
    """Return the equations with terms such as ``y(0)`` replaced by their values."""
    init = dict(problem.init)
    if init.keys().isdisjoint(nodes_of(*problem.equations)):
        return problem.equations
    return tuple(equation.xreplace(init) for equation in problem.equations)


def read_linear(problem: Problem) -> LinearProblem | None:
    """Return the problem as a linear recurrence, or ``None`` if it is not one."""
    if LinearProblem not in problem._readings:
        single = is_single_sequence(problem) and not problem.options["periodic"]
        problem._readings[LinearProblem] = _read_linear(problem) if single else None
    reading: LinearProblem | None = problem._readings[LinearProblem]
    return reading


def _read_linear(problem: Problem) -> LinearProblem | None:
    (equation,), (unknown,) = with_given_terms(problem), problem.unknowns
    y, (typed,) = unknown.func, unknown.args
    form, divisor = linear_form(equation, [y]), S.One
    if form is None and not equation.has(Sum, Product):
        numerator, divisor = together(equation).as_numer_denom()
        form = linear_form(numerator, [y]) or _expanded_form(numerator, y)
    if form is None:
        return None
    shifts: dict[Expr, Expr] = {}
    for term, coefficient in nonzero_terms(form).items():
        shift = shift_of(term.args[0], typed)
        shift = shift if shift.is_Integer else expand_mul(shift)
        shifts[shift] = add(shifts.get(shift, S.Zero), coefficient)
    if not shifts:
        raise ValueError(f"the unknown {y} cancels out of the equation")
    if not all(shift.is_Integer for shift in shifts):
        return None
    check_order(shifts)
    indexing = read_indexing(problem)
    if any((t.args[0] - indexing.origin).is_integer is False for t in problem.init):
        return None
    by_shift = {int(shift): c for shift, c in shifts.items()}
    low, high = min(by_shift), max(by_shift)
    coefficients = tuple(
        indexing.inward(by_shift.get(i, S.Zero), -low) for i in range(low, high + 1)
    )
    values, constraints = read_conditions(problem, indexing, y)
    return LinearProblem(
        Recurrence(indexing.index, coefficients, y),
        indexing.inward(mul(S.NegativeOne, form.get(S.One, S.Zero)), -low),
        indexing,
        values,
        constraints,
        read_start(problem, indexing, low),
        low,
        divisor,
        problem._digits is not None,
    )


def _expanded_form(numerator: Expr, y: object) -> dict[Expr, Expr] | None:
    """Catch nonlinear terms that cancel, where expanding is cheap."""
    powers = [p.exp for p in numerator.atoms(Pow) if p.exp.is_Integer]
    cheap = (
        all(abs(e) <= _MAX_POWER for e in powers) and numerator.count_ops() < _MAX_SIZE
    )
    return linear_form(numerator.expand(), [y]) if cheap else None


def read_start(problem: Problem, indexing: Indexing, low: int) -> int | None:
    """Return the lowest index that the equation touches, if ``start`` is given."""
    start = problem.options["start"]
    if start is None:
        return None
    if not (start - indexing.origin).is_Integer:
        raise ValueError(f"start={start} is no whole distance from the given values")
    return int(start - indexing.origin) + low


def read_conditions(
    problem: Problem, indexing: Indexing, y: Any
) -> tuple[dict[int, Expr], tuple[Expr, ...]]:
    """Sort the conditions on ``y`` into plain values and other constraints."""
    values, constraints = {}, []
    for term, value in problem.init.items():
        if term.func is not y and term.func != y:
            continue
        index = term.args[0] - indexing.origin
        if index.is_Integer and not calls(value, [y]):
            values[int(index)] = value
        elif linear_form(value, [y]) is None:
            raise ValueError(f"the condition {term} = {value} is not linear")
        else:
            constraints.append(
                (term - value).replace(y, lambda k: y(k - indexing.origin))
            )
    check_span(values)
    return values, tuple(constraints)
