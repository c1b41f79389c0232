"""From the solution space of a linear problem to its answer: fit, check, write."""

from __future__ import annotations

from collections.abc import Collection
from itertools import combinations

from sympy import Dummy, Eq, Expr

from ..algebra.factoring import factor
from ..algebra.fields import ExactField
from ..algebra.names import fresh_constants
from ..algebra.terms import value_at
from ..algebra.zero import is_zero
from ..checking.linear import check_linear
from ..problems.linear import LinearProblem, calls
from ..solutions.answer import NO_SOLUTION, Answer, Step, grade_of
from ..solutions.fitting import Fitted, fit_linear
from ..solutions.space import SolutionSpace
from ..solutions.switching import SwitchedForcing
from ..writing.initial_terms import with_exceptions
from ..writing.usefulness import length_of


def finish(
    problem: LinearProblem,
    space: SolutionSpace,
    taken: Collection[str],
    is_trusted: bool = True,
    longest: int | None = None,
) -> Answer:
    """Return the answer; that of another package is checked at greater length."""
    if (fitted := fit_linear(problem, space, taken)) is None:
        return NO_SOLUTION
    if longest and grade_of(fitted.formula) and length_of(fitted.formula) > longest:
        raise NotImplementedError("the formula is too long to be of use")
    (is_proof, last), listed = check_linear(problem, fitted, is_trusted)
    indexing = problem.indexing
    formula = with_exceptions(
        indexing.outward(fitted.formula),
        indexing.typed,
        listed,
        problem.first,
        indexing.origin,
    )
    if _divides_by_zero(problem, formula):
        return NO_SOLUTION
    return Answer(
        (formula,),
        _steps(problem, space, taken),
        problem.first + indexing.origin,
        (*problem.assumed, *fitted.assumed, *_gaps_between_roots(problem, fitted)),
        None if last is None else last + problem.recurrence.order,
        is_proof,
    )


def _gaps_between_roots(problem: LinearProblem, fitted: Fitted) -> list[Expr]:
    """Return what keeps the roots of two factors apart, if constants rest on that."""
    recurrence = problem.recurrence
    if len(fitted.constants) < 2 or not recurrence.is_constant:
        return []
    field = ExactField(recurrence.coefficients)
    if not field.domain.is_FractionField:
        return []
    row = [field.element(c) for c in recurrence.coefficients[::-1]]
    factors = [f for f, _ in factor(field.ring(Dummy()).from_list(row))]
    pairs = [
        *combinations(factors, 2),
        *((f, f.diff(0)) for f in factors if f.degree() == 2),
    ]
    return [field.to_expr(f.resultant(g)) for f, g in pairs]


def _divides_by_zero(problem: LinearProblem, formula: Expr) -> bool:
    """Tell whether the solution makes a denominator of the typed equation vanish."""
    y, n = problem.recurrence.function, problem.indexing.typed
    if not calls(problem.divisor, [y]):
        return False
    first = problem.holds_from - problem.lowest_shift + problem.indexing.origin
    divisor = problem.divisor.subs(n, first)
    return bool(is_zero(divisor.replace(y, lambda index: value_at(formula, n, index))))


def _steps(
    problem: LinearProblem,
    space: SolutionSpace,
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

        def general() -> Eq:
            forcing = SwitchedForcing(problem.monic_rhs, space)
            smooth = space.general(
                forcing.smooth, fresh_constants(recurrence.order, taken)
            )
            return Eq(y(n), smooth + forcing.response, evaluate=False)

        steps += [
            Step(
                "The general solution is",
                general,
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
