"""Linear systems, reduced to one recurrence per unknown (Laplace, Art. XIV to XVII)."""

from __future__ import annotations

from functools import partial

from sympy import Basic, Eq, Expr, Integer, S, Tuple

from ...algebra.linear_systems import solve_linear
from ...algebra.singularities import poles
from ...algebra.terms import value_at
from ...checking.check import check
from ...checking.independence import check_independent
from ...checking.samples import regular_places
from ...problems.problem import Problem, derived
from ...problems.recurrence import Recurrence, past
from ...problems.stepping import Contradiction
from ...problems.system import LinearSystem, SystemTerms, read_system
from ...problems.terms import distant_term
from ...solutions.answer import NO_SOLUTION, Answer, Step
from ...writing.initial_terms import with_exceptions
from ..base import ClassicSolver
from ..from_terms import FIRST_TERMS
from ..partial import PartialSolver, is_ring
from .arbitrary import with_meanings, with_named_entries
from .elimination import regular_start, scalar_equation, solve_unknowns
from .modes import general_by_modes
from .reduction import explicit_form
from .triangular import solve_triangular, triangular_blocks

# An index that is a symbol is checked this far past the start.
_SYMBOL_GAP = 9


class SystemSolver(ClassicSolver):
    """The hint ``system``."""

    priority = 75
    accepts = "several equations in one index that are linear or triangular, or a ring"
    is_decisive = True

    def matches(self, problem: Problem) -> bool:
        if is_ring(problem):
            return PartialSolver().matches(problem)
        several = len(problem.equations) > 1 or len(problem.unknowns) > 1
        return several and bool(read_system(problem) or triangular_blocks(problem))

    def answer(self, problem: Problem, close: bool = True) -> Answer:
        if is_ring(problem):
            return PartialSolver().answer(problem, close)
        if (system := read_system(problem)) is None:
            return solve_triangular(problem, triangular_blocks(problem) or [], close)
        try:
            return _solve(problem, system, close)
        except Contradiction:
            return NO_SOLUTION


def _solve(problem: Problem, system: LinearSystem, close: bool) -> Answer:
    explicit = explicit_form(system)
    start = regular_start(system, explicit)
    if not explicit.scalars.is_constant and not system.constraints:
        if named := with_named_entries(system, explicit):
            return _solve_named(problem, system, start, *named, close)
    term = SystemTerms(system, problem, start + explicit.order)
    if explicit.scalars.is_constant and not problem.init and start == system.first:
        if found := general_by_modes(problem, system, len(term.constants), close):
            check_independent(
                found[0], system.n, term.constants, range(start, start + explicit.order)
            )
            return _checked(system, *found)
    tails = solve_unknowns(problem, system, explicit, start, term, close)
    n, indexing = system.n, system.indexing
    listed = [
        tail.missed(n, partial(term, i), system.first) for i, tail in enumerate(tails)
    ]
    formulas = [tail.formula for tail in tails]
    residuals = [_at_terms(c, system, formulas, listed) for c in system.constraints]
    assumed: list[Basic] = []
    fixed = solve_linear(residuals, term.constants, assumed)
    if fixed is None:
        return NO_SOLUTION
    formulas = [formula.xreplace(fixed) for formula in formulas]
    listed = [{k: v.xreplace(fixed) for k, v in early.items()} for early in listed]
    solution = {
        y(n): with_exceptions(formula, n, early, system.first, Integer(0))
        for y, formula, early in zip(system.functions, formulas, listed)
    }
    late = max(tail.start for tail in tails) - system.low
    early_terms = {
        y(k): term(i, k).xreplace(fixed)
        for i, y in enumerate(system.functions)
        for k in range(
            system.first, max(tails[i].start, late + system.low) + explicit.order
        )
    }
    terms = (t for c in system.constraints for t in c.atoms(*system.functions))
    symbols = {s for t in terms for s in t.free_symbols}
    places = regular_places(symbols, system.start + _SYMBOL_GAP, Tuple(*fixed.values()))
    checked = check(system.equations, solution, late, early_terms, places)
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
    first = system.first + indexing.origin
    return Answer(
        tuple(outward), tuple(steps), first, tuple(assumed), is_proved=checked.is_proof
    )


def _solve_named(
    problem: Problem,
    system: LinearSystem,
    start: int,
    equations: list[Expr],
    meanings: dict[type[Expr], Expr],
    close: bool,
) -> Answer:
    n = system.n
    unknowns = [y(n) for y in system.functions]
    named = derived(problem, equations, unknowns, system.values, start=S(start))
    answer = SystemSolver().answer(named, close)
    if not answer.formulas:
        raise NotImplementedError("the given values put conditions on the coefficients")
    step = Step(
        "Solve for the last terms, and name the coefficients.",
        lambda: [
            *(Eq(equation, 0, evaluate=False) for equation in equations),
            *(
                Eq(name(n), meaning, evaluate=False)
                for name, meaning in meanings.items()
            ),
        ],
    )
    formulas = [with_meanings(formula, meanings, n) for formula in answer.formulas]
    return _checked(system, formulas, [step, *answer.steps])


def _checked(system: LinearSystem, formulas: list[Expr], steps: list[Step]) -> Answer:
    """Return formulas that hold from the first index on, with no term listed."""
    solution = {y(system.n): f for y, f in zip(system.functions, formulas)}
    checked = check(system.equations, solution, system.start, system.values)
    outward = tuple(map(system.indexing.outward, formulas))
    first = system.first + system.indexing.origin
    return Answer(outward, tuple(steps), first, is_proved=checked.is_proof)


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
        initial = [term(i, k) for k in range(at, at + recurrence.order)]
        values.append(
            term(i, index)
            if index < at
            else distant_term(recurrence, rhs, initial, at, index)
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
