"""A linear system in one index, and its exact terms."""

from __future__ import annotations

from dataclasses import dataclass

from sympy import Expr, S, Symbol, expand_mul
from sympy.core.function import UndefinedFunction

from ..algebra.names import fresh_constants
from ..algebra.singularities import poles
from .linear import Indexing, linear_form, nonzero_terms, read_indexing, read_start
from .problem import Problem, taken_names
from .stepping import Contradiction, Stepper, given_terms, shifted_equations


@dataclass(frozen=True)
class Row:
    """``sum(c*y[i](n + s) for (i, s), c in terms.items()) == rhs``."""

    terms: dict[tuple[int, int], Expr]
    rhs: Expr


@dataclass(frozen=True)
class LinearSystem:
    """The rows hold from ``start`` on; the lowest shift among them is ``low``."""

    indexing: Indexing
    functions: tuple[UndefinedFunction, ...]
    equations: tuple[Expr, ...]
    rows: tuple[Row, ...]
    low: int
    first: int
    start: int
    values: dict[Expr, Expr]
    # Conditions at symbolic indices or between terms, as expressions that are zero.
    constraints: tuple[Expr, ...]
    is_declared: bool

    @property
    def n(self) -> Symbol:
        return self.indexing.index


def read_system(problem: Problem) -> LinearSystem | None:
    """Return the problem as a linear system, or ``None`` if it is not one."""
    if len(problem.unknowns[0].args) != 1:
        return None
    indexing = read_indexing(problem)
    functions = tuple(u.func for u in problem.unknowns)
    n, equations, rows = indexing.index, shifted_equations(problem, indexing), []
    for equation in equations:
        if (form := linear_form(equation, functions)) is None:
            return None
        terms = {}
        for term, coefficient in nonzero_terms(form).items():
            if not (shift := expand_mul(term.args[0] - n)).is_Integer:
                return None
            terms[functions.index(term.func), int(shift)] = coefficient
        rows.append(Row(terms, -form.get(S.One, S.Zero)))
    low = min((s for row in rows for _, s in row.terms), default=0)
    given = given_terms(problem, indexing)
    values = {
        t: v for t, v in given.items() if t.args[0].is_Integer and not v.has(*functions)
    }
    constraints = tuple(t - v for t, v in given.items() if t not in values)
    indices = [int(t.args[0]) for t in given if t.args[0].is_Integer]
    declared = read_start(problem, indexing, low)
    if indices:
        first = min(indices + ([] if declared is None else [declared]))
    else:
        first = declared or 0
        entries = (e for row in rows for e in (*row.terms.values(), row.rhs))
        first = (
            max(
                (k + low for e in entries for k in poles(e, n, first - low)),
                default=first - 1,
            )
            + 1
        )
    start = max(first, first if declared is None else declared) - low
    return LinearSystem(
        indexing,
        functions,
        tuple(equations),
        tuple(rows),
        low,
        first,
        start,
        values,
        constraints,
        declared is not None,
    )


class SystemTerms:
    """Maps an unknown and an index to its term, with constants for the free ones."""

    def __init__(self, system: LinearSystem, problem: Problem, stop: int):
        """Step far enough to know every term below ``stop``."""
        self._system, self._taken = system, taken_names(problem)
        self._stepper = Stepper(
            system.equations, system.n, system.functions, system.values, system.start
        )
        shifts = [[s for _, s in row.terms] or [0] for row in system.rows]
        # A system that is not solved for its last terms fixes some of them late.
        self._lookahead = (
            sum(max(s) - system.low for s in shifts) if not _is_explicit(system) else 0
        )
        self._reach = min(map(max, shifts))
        last_given = max((int(t.args[0]) + 1 for t in system.values), default=stop)
        self._run_to(max(stop, last_given))
        if not system.is_declared:
            self._use_early_instances(shifts)
        terms = [y(k) for k in range(system.first, stop) for y in system.functions]
        free = [t for t in terms if self._stepper.value(t) == t]
        self.constants = fresh_constants(len(free), self._taken)
        self._names = dict(zip(free, self.constants))

    def _run_to(self, stop: int) -> None:
        self._stepper.run_to(stop - self._reach + self._lookahead)

    def _use_early_instances(self, shifts: list[list[int]]) -> None:
        """An equation of lower order also holds before the others, where it can."""
        system = self._system
        for equation, own in zip(system.equations, shifts):
            for index in (
                range(system.first - min(own), system.start) if len(own) > 1 else ()
            ):
                try:
                    self._stepper.impose(equation, index)
                except Contradiction:
                    continue

    def __call__(self, place: int, index: int) -> Expr:
        self._run_to(index + 1)
        value = self._stepper.value(self._system.functions[place](index)).xreplace(
            self._names
        )
        if value.has(*self._system.functions):
            raise NotImplementedError(f"a singular index leaves {value} free")
        return value


def _is_explicit(system: LinearSystem) -> bool:
    """Tell whether each row gives one last term, of an unknown of its own."""
    lasts = [
        [i for i, s in row.terms if s == max(t for _, t in row.terms)]
        for row in system.rows
    ]
    return sorted(lasts) == [[i] for i in range(len(system.functions))]
