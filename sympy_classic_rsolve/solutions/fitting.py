"""From a solution space to the solution that meets the conditions."""

from __future__ import annotations

from collections.abc import Collection, Iterable, Mapping
from dataclasses import dataclass, replace
from functools import partial

from sympy import Basic, Expr, S, Symbol

from ..algebra.building import add, mul
from ..algebra.linear_systems import affine_parts, normal, solve_linear
from ..algebra.names import fresh_constants
from ..algebra.terms import value_at
from ..problems.initial_terms import InitialTerms, step_initial_terms
from ..problems.linear import LinearProblem
from .space import SolutionSpace
from .switching import SwitchedForcing

# A value this far past the initial ones is met by the formula, not by stepping.
_MAX_STEPPED_NUMBERS, _MAX_STEPPED_PARAMETERS = 400, 12
# A longer formula seldom gains from one denominator, and its gcd is slow.
_MAX_COMBINED_SIZE = 60


@dataclass(frozen=True)
class Fitted:
    """A formula that claims the terms from ``start`` on, and has yet to be checked."""

    formula: Expr
    start: int
    # The terms that stepping gives; none when the formula alone defines them.
    values: Mapping[int, Expr]
    constants: tuple[Symbol, ...]
    # The conditions that stepping left out, as expressions that are zero.
    constraints: tuple[Expr, ...] = ()
    # What was divided by, and the relations under which the conditions agree.
    assumed: tuple[Basic, ...] = ()

    def term(self, n: Symbol, index: Expr) -> Expr:
        if not index.is_Integer:
            return self.formula.subs(n, index)
        stepped = self.values.get(int(index))
        return value_at(self.formula, n, index) if stepped is None else stepped

    def substituted(
        self, rules: Mapping[Symbol, Expr], left: Iterable[Symbol]
    ) -> Fitted:
        values = {k: v.xreplace(rules) for k, v in self.values.items()}
        return replace(
            self,
            formula=self.formula.xreplace(rules),
            values=values,
            constants=tuple(left),
        )


def fit_linear(
    problem: LinearProblem, space: SolutionSpace, taken: Collection[str]
) -> Fitted | None:
    """Fit the conditions; ``None`` if no solution meets them."""
    order = problem.recurrence.order
    forcing = SwitchedForcing(problem.monic_rhs, space)
    stop, constraints = _stepped_range(problem, space.start + order)
    if (opening := step_initial_terms(problem, stop)) is None:
        return None
    is_general = len(opening.free) == order and not problem.values and not constraints
    if is_general and problem.holds_from == problem.determined_from == problem.first:
        return _general(problem, space, forcing, opening, fresh_constants(order, taken))
    fitted: Fitted | None = _through_initial_terms(space, forcing, opening)
    if fitted and constraints:
        fitted = _imposed(constraints, fitted, problem)
    if fitted and fitted.constants:
        constants = fresh_constants(len(fitted.constants), taken)
        return fitted.substituted(dict(zip(fitted.constants, constants)), constants)
    return fitted


def _stepped_range(problem: LinearProblem, stop: int) -> tuple[int, list[Expr]]:
    """Return where stepping stops, and the conditions that it leaves out."""
    y, constraints = problem.recurrence.function, list(problem.constraints)
    late = [index for index in problem.values if index >= stop]
    if not late:
        return stop, constraints
    n = problem.recurrence.index
    entries = [*problem.recurrence.coefficients, problem.rhs]
    numeric = all(value_at(e, n, stop).is_Rational for e in entries)
    reach = stop + (_MAX_STEPPED_NUMBERS if numeric else _MAX_STEPPED_PARAMETERS)
    constraints += [
        y(index) - problem.values[index] for index in late if index >= reach
    ]
    return max([stop, *(index + 1 for index in late if index < reach)]), constraints


def _general(
    problem: LinearProblem,
    space: SolutionSpace,
    forcing: SwitchedForcing,
    opening: InitialTerms,
    constants: tuple[Symbol, ...],
) -> Fitted:
    n, start = problem.recurrence.index, space.start
    formula = space.general(forcing.smooth, constants) + forcing.response
    if start > problem.first:
        indices = range(start, start + len(constants))
        gaps = [opening.values[k] - value_at(formula, n, k) for k in indices]
        earlier = solve_linear(gaps, opening.free)
        if earlier is not None and len(earlier) == len(opening.free):
            values = {k: normal(v.xreplace(earlier)) for k, v in opening.values.items()}
            return Fitted(formula, start, values, constants)
    return Fitted(formula, problem.first, {}, constants)


def _through_initial_terms(
    space: SolutionSpace, forcing: SwitchedForcing, opening: InitialTerms
) -> Fitted:
    n, start = space.recurrence.index, space.start
    initial = [
        add(opening.values[k], mul(S.NegativeOne, value_at(forcing.response, n, k)))
        for k in range(start, start + space.recurrence.order)
    ]
    formula = forcing.response
    if opening.free and initial:
        *moves, initial = map(
            list, zip(*(affine_parts(v, opening.free) for v in initial))
        )
        for t, move in zip(opening.free, moves):
            if any(value != 0 for value in move):
                formula += t * space.with_initial_values(S.Zero, move, start)
    formula = add(formula, space.with_initial_values(forcing.smooth, initial, start))
    return Fitted(formula, start, opening.values, opening.free, assumed=opening.assumed)


def _imposed(
    constraints: list[Expr], fitted: Fitted, problem: LinearProblem
) -> Fitted | None:
    """Meet the conditions at symbolic and distant indices, if they can be met."""
    n, y = problem.recurrence.index, problem.recurrence.function
    gaps = [c.replace(y, partial(fitted.term, n)) for c in constraints]
    assumed = list(fitted.assumed)
    if (fixed := solve_linear(gaps, fitted.constants, assumed)) is None:
        return None
    fitted = fitted.substituted(fixed, (t for t in fitted.constants if t not in fixed))
    formula = fitted.formula
    if not fitted.constants and formula.count_ops() <= _MAX_COMBINED_SIZE:
        formula = min(formula, normal(formula), key=lambda e: e.count_ops())
    return replace(
        fitted, formula=formula, constraints=tuple(constraints), assumed=tuple(assumed)
    )
