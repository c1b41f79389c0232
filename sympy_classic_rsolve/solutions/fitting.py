"""From a solution space to the checked answer of a linear problem."""

from __future__ import annotations

from collections.abc import Collection
from dataclasses import dataclass

from sympy import Add, Eq, Expr, S, Symbol

from ..algebra.linear_systems import affine_parts, normal, solve_linear
from ..algebra.names import fresh_constants
from ..algebra.terms import value_at
from ..algebra.zero import is_zero
from ..checking.linear import (
    check_independent,
    check_linear,
    exceptions,
    regular_places,
    sample,
    with_exceptions,
)
from ..numeric.evaluation import holds
from ..problems.head import Head, step_head
from ..problems.linear import LinearProblem, calls
from .answer import NO_SOLUTION, Answer, CheckFailed, Step
from .space import SolutionSpace
from .switching import SwitchedForcing

# A value this far past the window is met by the formula, not by stepping.
_MAX_STEPPED_NUMBERS, _MAX_STEPPED_PARAMETERS = 400, 12
_MAX_COMBINED_SIZE = 60


@dataclass
class _Fit:
    formula: Expr
    # The terms that stepping gives; none when the formula alone defines them.
    values: dict[int, Expr]
    free: tuple[Symbol, ...]

    def substitute(self, rules: dict[Symbol, Expr]) -> None:
        self.formula = self.formula.xreplace(rules)
        self.values = {k: v.xreplace(rules) for k, v in self.values.items()}


def fit_linear(
    problem: LinearProblem, space: SolutionSpace, taken: Collection[str]
) -> Answer:
    """Fit the conditions, check the result, and list the terms that come early."""
    recurrence = problem.recurrence
    order, start = recurrence.order, space.start
    forcing = SwitchedForcing(problem.monic_rhs, space)
    stop, constraints = _stepped_range(problem, start + order)
    head = step_head(problem, stop)
    if head is None:
        return NO_SOLUTION
    is_general = len(head.free) == order and not problem.values and not constraints
    if is_general and problem.holds_from == problem.determined_from == problem.first:
        fit = _general(problem, space, forcing, head, fresh_constants(order, taken))
    else:
        fit = _through_head(space, forcing, head)
        if not _impose(constraints, fit, problem, space):
            return NO_SOLUTION
        constants = fresh_constants(len(fit.free), taken)
        fit.substitute(dict(zip(fit.free, constants)))
    listed = _check(problem, fit, start, forcing, constraints)
    indexing = problem.indexing
    formula = with_exceptions(
        indexing.outward(fit.formula),
        indexing.typed,
        listed,
        problem.first,
        indexing.origin,
    )
    if _divides_by_zero(problem, formula):
        return NO_SOLUTION
    return Answer(
        (formula,),
        _steps(problem, space, forcing, taken),
        problem.first + indexing.origin,
        (recurrence.coefficients[-1],),
    )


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
) -> _Fit:
    n, start = problem.recurrence.index, space.start
    formula = space.general(forcing.smooth, constants) + forcing.response
    window = range(start, start + len(constants))
    check_independent([formula], n, constants, window)
    if start == problem.first:
        return _Fit(formula, {}, constants)
    residuals = [head.values[k] - value_at(formula, n, k) for k in window]
    earlier = solve_linear(residuals, head.free)
    if earlier is None or len(earlier) < len(head.free):
        raise CheckFailed("the general solution does not reach back to the first index")
    values = {k: normal(v.xreplace(earlier)) for k, v in head.values.items()}
    return _Fit(formula, values, constants)


def _through_head(space: SolutionSpace, forcing: SwitchedForcing, head: Head) -> _Fit:
    n, start = space.recurrence.index, space.start
    window = [
        head.values[k] - value_at(forcing.response, n, k)
        for k in range(start, start + space.recurrence.order)
    ]
    formula = forcing.response
    if head.free and window:
        *moves, window = map(list, zip(*(affine_parts(v, head.free) for v in window)))
        for t, move in zip(head.free, moves):
            if any(value != 0 for value in move):
                formula += t * space.through(S.Zero, move, start)
    formula += space.through(forcing.smooth, window, start)
    return _Fit(formula, head.values, head.free)


def _term(fit: _Fit, n: Symbol, index: Expr) -> Expr:
    if index.is_Integer and int(index) in fit.values:
        return fit.values[int(index)]
    return (
        value_at(fit.formula, n, index)
        if index.is_Integer
        else fit.formula.subs(n, index)
    )


def _impose(
    constraints: list[Expr], fit: _Fit, problem: LinearProblem, space: SolutionSpace
) -> bool:
    """Meet the conditions at symbolic and distant indices, if they can be met."""
    if not constraints:
        return True
    n, y = problem.recurrence.index, problem.recurrence.function
    residuals = [c.replace(y, lambda index: _term(fit, n, index)) for c in constraints]
    fixed = solve_linear(residuals, fit.free)
    if fixed is None:
        return False
    fit.substitute(fixed)
    fit.free = tuple(t for t in fit.free if t not in fixed)
    if not fit.free and fit.formula.count_ops() <= _MAX_COMBINED_SIZE:
        fit.formula = min(fit.formula, normal(fit.formula), key=lambda e: e.count_ops())
    return True


def _check(
    problem: LinearProblem,
    fit: _Fit,
    start: int,
    forcing: SwitchedForcing,
    constraints: list[Expr],
) -> dict[int, Expr]:
    """Check the formula, and return the early terms that it misses."""
    recurrence = problem.recurrence
    n, y, stop = recurrence.index, recurrence.function, start + recurrence.order
    # Symbols that stand in an index must be tried at whole numbers.
    symbols = {s for c in constraints for t in c.atoms(y) for s in t.free_symbols}
    symbols |= forcing.symbols
    # The terms that are checked must come before one that a coefficient names.
    in_equation = any(c.has(*symbols) for c in recurrence.coefficients if symbols)
    whole = regular_places(symbols, stop + (9 if in_equation else 2), fit.formula)[0]
    window = [fit.values[k] for k in range(start, stop)] if fit.values else None
    check_linear(problem, fit.formula, start, window, forcing.landmarks(whole), whole)
    for constraint in constraints:
        left, *others = Add.make_args(constraint.replace(y, lambda k: _term(fit, n, k)))
        if not holds(lambda p: p.agree(p(left), -p(Add(*others))), whole):  # noqa: B023
            raise CheckFailed("the formula misses a given value")
    if not fit.values:
        return {}
    early = [*range(problem.first, start), *sample(range(start, stop))]
    values = {k: fit.values[k] for k in early}
    missed = exceptions(fit.formula, n, values, whole)
    if any(k >= start for k in missed):
        values = {k: v for k, v in fit.values.items() if k < stop}
        missed = exceptions(fit.formula, n, values, whole)
    return missed


def _divides_by_zero(problem: LinearProblem, formula: Expr) -> bool:
    """Tell whether the solution makes a denominator of the typed equation vanish."""
    y, n = problem.recurrence.function, problem.indexing.typed
    if not calls(problem.divisor, [y]):
        return False
    first = problem.holds_from - problem.lowest_shift + problem.indexing.origin
    divisor = problem.divisor.subs(n, first)
    return is_zero(divisor.replace(y, lambda index: value_at(formula, n, index)))


def _steps(
    problem: LinearProblem,
    space: SolutionSpace,
    forcing: SwitchedForcing,
    taken: Collection[str],
) -> tuple[Step, ...]:
    recurrence = problem.recurrence
    y, n, origin = recurrence.function, recurrence.index, problem.indexing.origin
    steps = [
        Step(
            f"The equation is linear, of order {recurrence.order}.",
            lambda: recurrence.as_equation(problem.rhs),
        ),
        *space.steps,
    ]
    if origin != 0:
        steps.insert(
            0, Step("Count the index from the first given one.", lambda: origin)
        )
    if problem.values or problem.constraints:
        constants = fresh_constants(recurrence.order, taken)
        steps += [
            Step(
                "The general solution is",
                lambda: Eq(
                    y(n),
                    space.general(forcing.smooth, constants) + forcing.response,
                    evaluate=False,
                ),
            ),
            Step(
                "The given values fix the constants.",
                lambda: [
                    *(Eq(y(k), v, evaluate=False) for k, v in problem.values.items()),
                    *(Eq(c, 0, evaluate=False) for c in problem.constraints),
                ],
            ),
        ]
    return tuple(steps)
