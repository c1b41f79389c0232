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
from ..problems.head import Head, step_head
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
    if (head := step_head(problem, stop)) is None:
        return None
    is_general = len(head.free) == order and not problem.values and not constraints
    if is_general and problem.holds_from == problem.determined_from == problem.first:
        return _general(problem, space, forcing, head, fresh_constants(order, taken))
    fitted: Fitted | None = _through_head(space, forcing, head)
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
    head: Head,
    constants: tuple[Symbol, ...],
) -> Fitted:
    n, start = problem.recurrence.index, space.start
    formula = space.general(forcing.smooth, constants) + forcing.response
    if start > problem.first:
        indices = range(start, start + len(constants))
        gaps = [head.values[k] - value_at(formula, n, k) for k in indices]
        earlier = solve_linear(gaps, head.free)
        if earlier is not None and len(earlier) == len(head.free):
            values = {k: normal(v.xreplace(earlier)) for k, v in head.values.items()}
            return Fitted(formula, start, values, constants)
    return Fitted(formula, problem.first, {}, constants)


def _through_head(space: SolutionSpace, forcing: SwitchedForcing, head: Head) -> Fitted:
    n, start = space.recurrence.index, space.start
    window = [
        add(head.values[k], mul(S.NegativeOne, value_at(forcing.response, n, k)))
        for k in range(start, start + space.recurrence.order)
    ]
    formula = forcing.response
    if head.free and window:
        *moves, window = map(list, zip(*(affine_parts(v, head.free) for v in window)))
        for t, move in zip(head.free, moves):
            if any(value != 0 for value in move):
                formula += t * space.through(S.Zero, move, start)
    formula = add(formula, space.through(forcing.smooth, window, start))
    return Fitted(formula, start, head.values, head.free, assumed=head.assumed)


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
