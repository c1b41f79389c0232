"""Linear systems, reduced to one recurrence per unknown (Laplace, Art. XIV to XVII)."""

from __future__ import annotations

from functools import partial

from sympy import Expr, Integer, Tuple

from ...algebra.linear_systems import solve_linear
from ...algebra.singularities import poles
from ...algebra.terms import value_at
from ...checking.samples import regular_places
from ...checking.substitution import check_by_substitution
from ...problems.problem import Problem
from ...problems.recurrence import Recurrence, past
from ...problems.stepping import Contradiction
from ...problems.system import LinearSystem, SystemTerms, read_system
from ...problems.terms import distant_term
from ...solutions.answer import NO_SOLUTION, Answer, Step
from ...writing.initial_terms import with_exceptions
from ..base import ClassicSolver
from ..from_terms import FIRST_TERMS
from ..partial import PartialSolver, is_ring
from .elimination import regular_start, scalar_equation, solve_unknowns
from .reduction import explicit_form

_STEPS_CHECKED = 4


class SystemSolver(ClassicSolver):
    """The hint ``system``."""

    priority = 75
    accepts = "several linear equations or unknowns in one index, or a ring of them"
    is_decisive = True

    def matches(self, problem: Problem) -> bool:
        if is_ring(problem):
            return PartialSolver().matches(problem)
        several = len(problem.equations) > 1 or len(problem.unknowns) > 1
        return several and read_system(problem) is not None

    def answer(self, problem: Problem, close: bool = True) -> Answer:
        if is_ring(problem):
            return PartialSolver().answer(problem, close)
        system = read_system(problem)
        assert system is not None
        try:
            return _solve(problem, system, close)
        except Contradiction:
            return NO_SOLUTION


def _solve(problem: Problem, system: LinearSystem, close: bool) -> Answer:
    explicit = explicit_form(system)
    start = regular_start(system, explicit)
    term = SystemTerms(system, problem, start + explicit.order)
    tails = solve_unknowns(problem, system, explicit, start, term, close)
    n, indexing = system.n, system.indexing
    listed = [
        tail.missed(n, partial(term, i), system.first) for i, tail in enumerate(tails)
    ]
    formulas = [tail.formula for tail in tails]
    residuals = [_at_terms(c, system, formulas, listed) for c in system.constraints]
    fixed = solve_linear(residuals, term.constants)
    if fixed is None:
        return NO_SOLUTION
    formulas = [formula.xreplace(fixed) for formula in formulas]
    listed = [{k: v.xreplace(fixed) for k, v in early.items()} for early in listed]
    solution = {
        y(n): with_exceptions(formula, n, early, system.first, Integer(0))
        for y, formula, early in zip(system.functions, formulas, listed)
    }
    late = max(tail.start for tail in tails) - system.low
    points = [(k,) for k in range(late, late + _STEPS_CHECKED)]
    early_terms = {
        y(k): term(i, k).xreplace(fixed)
        for i, y in enumerate(system.functions)
        for k in range(
            system.first, max(tails[i].start, late + system.low) + explicit.order
        )
    }
    terms = (t for c in system.constraints for t in c.atoms(*system.functions))
    symbols = {s for t in terms for s in t.free_symbols}
    for whole in regular_places(symbols, system.start + 9, Tuple(*fixed.values())):
        check_by_substitution(system.equations, solution, points, early_terms, whole)
    steps = [Step("Eliminating the other unknowns leaves one equation for each.")]
    steps += [step for tail in tails for step in tail.steps]
    if problem.init:
        steps.append(FIRST_TERMS)
    outward = (
        with_exceptions(
            indexing.outward(formula),
            indexing.typed,
            early,
            system.first,
            indexing.origin,
        )
        for formula, early in zip(formulas, listed)
    )
    return Answer(tuple(outward), tuple(steps), system.first + indexing.origin)


def distant_terms(problem: Problem, system: LinearSystem, index: int) -> list[Expr]:
    """Return the terms at one index, by the recurrence that each unknown solves."""
    explicit = explicit_form(system)
    start = regular_start(system, explicit)
    term = SystemTerms(system, problem, start + explicit.order)
    values: list[Expr] = []
    relation: list[object] = []
    for i, y in enumerate(system.functions):
        relation, rhs = scalar_equation(
            explicit, i, len(system.functions) * explicit.order, relation
        )
        recurrence = Recurrence(
            system.n, tuple(map(explicit.scalars.expr, relation)), y
        )
        at = past(recurrence.blocked(start) | poles(rhs, system.n, start), start)
        window = [term(i, k) for k in range(at, at + recurrence.order)]
        values.append(
            term(i, index)
            if index < at
            else distant_term(recurrence, rhs, window, at, index)
        )
    return values


def _at_terms(
    constraint: Expr,
    system: LinearSystem,
    formulas: list[Expr],
    listed: list[dict[int, Expr]],
) -> Expr:
    for y, formula, early in zip(system.functions, formulas, listed):
        constraint = constraint.replace(
            y,
            lambda k, f=formula, e=early: e[k] if k in e else value_at(f, system.n, k),
        )
    return constraint
