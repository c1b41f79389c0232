"""Nonlinear recurrences, by a change of variable that makes them linear."""

from __future__ import annotations

from itertools import chain

from sympy import Dummy, Expr, Gt, Piecewise, Pow, S

from ...algebra.fields import is_rational_in
from ...algebra.names import fresh_constants
from ...algebra.singularities import poles
from ...algebra.terms import value_at
from ...algebra.zero import is_zero, where_zero
from ...checking.check import verify
from ...checking.linear import exceptions
from ...checking.samples import positive_values
from ...checking.substitution import satisfies
from ...checking.verdict import require
from ...problems.linear import (
    Indexing,
    has_history,
    integer_shifts,
    read_indexing,
    read_linear,
    read_start,
    with_given_terms,
)
from ...problems.problem import Problem, is_single_sequence, taken_names
from ...problems.stepping import Contradiction, given_terms, require_nonzero
from ...solutions.answer import NO_SOLUTION, Answer
from ...writing.initial_terms import with_exceptions
from ..base import ClassicSolver
from .cycles import cycle, first_steps
from .equation import NonlinearEquation
from .substitutions import (
    Candidate,
    chebyshev,
    half_angle,
    linear_in_a_function,
    moebius_monomial,
    monomial,
    reciprocal,
    riccati,
    tangent,
)


class NonlinearSolver(ClassicSolver):
    """The hint ``nonlinear``."""

    priority = 60
    accepts = "one nonlinear equation with whole shifts"

    def matches(self, problem: Problem) -> bool:
        if (
            not is_single_sequence(problem)
            or problem.options["periodic"]
            or has_history(problem)
        ):
            return False
        whole = not any(term.args[0].is_integer is False for term in problem.init)
        return whole and bool(integer_shifts(problem)) and read_linear(problem) is None

    def answer(self, problem: Problem, close: bool = True) -> Answer:
        indexing = read_indexing(problem)
        equation, given = _read(problem, indexing, close)
        try:
            stepped = first_steps(equation)
        except Contradiction:
            return _without_solution(equation, given)
        values = dict(enumerate(stepped, equation.first))
        gaps = [values[k] - v for k, v in given.items() if k in values]
        if gap := next((gap for gap in gaps if not is_zero(gap)), None):
            require_nonzero(gap, everywhere=True)
            for k in range(
                min(len(stepped) - equation.order, max(given) - equation.first)
            ):
                equation.require_determined(stepped[k:], equation.first + k)
            return _without_solution(equation, given)
        methods = (
            monomial,
            linear_in_a_function,
            reciprocal,
            riccati,
            tangent,
            moebius_monomial,
            chebyshev,
            half_angle,
        )
        candidates = cycle(equation, stepped)
        if not any(p.has(*equation.terms) for p in equation.expr.atoms(Piecewise)):
            candidates = chain(candidates, *(method(equation) for method in methods))
        for candidate in candidates:
            if answer := _checked(
                candidate, equation, indexing, {**values, **given}, given
            ):
                return answer
        raise NotImplementedError(
            "no change of variable was found that makes it linear"
        )


def _without_solution(equation: NonlinearEquation, given: dict[int, Expr]) -> Answer:
    """Report a contradiction, unless a value that was left free might avoid it."""
    if not set(equation.initial) <= set(given.values()):
        raise NotImplementedError("the given values must be all the first ones")
    return NO_SOLUTION


def _read(
    problem: Problem, indexing: Indexing, close: bool
) -> tuple[NonlinearEquation, dict[int, Expr]]:
    shifts, n = integer_shifts(problem), indexing.index
    assert shifts
    low = min(shifts.values())
    terms = tuple(Dummy(f"y{i}") for i in range(max(shifts.values()) - low + 1))
    (typed,) = with_given_terms(problem)
    expr = indexing.inward(
        typed.xreplace({t: terms[s - low] for t, s in shifts.items()}), -low
    )
    indices = {
        term.args[0]: value for term, value in given_terms(problem, indexing).items()
    }
    if not all(index.is_Integer for index in indices):
        raise NotImplementedError(
            "a nonlinear equation cannot be fitted at symbolic indices"
        )
    given = {int(index): value for index, value in indices.items()}
    first = read_start(problem, indexing, low)
    if given:
        first = min(given) if first is None else max(first, min(given))
    else:
        first = max(poles(expr, n, first or 0), default=(first or 0) - 1) + 1
    span = range(first, first + len(terms) - 1)
    constants = iter(fresh_constants(len(span), taken_names(problem)))
    initial = tuple(given[k] if k in given else next(constants) for k in span)
    return NonlinearEquation(
        problem, n, expr, terms, first, initial, not given, close
    ), given


def _checked(
    candidate: Candidate,
    equation: NonlinearEquation,
    indexing: Indexing,
    values: dict[int, Expr],
    given: dict[int, Expr],
) -> Answer | None:
    """List the terms that come before the formula, and check it from there."""
    n, first, order = equation.n, equation.first, equation.order
    y, lowest = equation.problem.unknowns[0].func, min([first, *given])
    if any(k not in values for k in range(lowest, first)):
        raise NotImplementedError("a value before start= is missing")
    # A principal root may lose the sign of a first value, which is then listed.
    start = first + max(order * candidate.on_a_branch, candidate.entry)
    early = {k: v for k, v in values.items() if k < first + max(order, candidate.entry)}
    listed = (
        {}
        if equation.is_general and not candidate.entry
        else exceptions(candidate.formula, n, early)
    )
    if candidate.on_a_branch and not equation.is_general:
        # A principal root loses the sign of a symbolic first value.
        initial = {
            k: v for k, v in early.items() if k < first + order and v.free_symbols
        }
        listed |= {
            k: v
            for k, v in initial.items()
            if not is_zero(value_at(candidate.formula, n, k) - v)
        }
    formula = with_exceptions(candidate.formula, n, listed, lowest, S.Zero)
    typed = equation.expr.xreplace({t: y(n + i) for i, t in enumerate(equation.terms)})
    # The answer names it as a condition that these are positive.
    symbols = (
        sorted(formula.free_symbols - {n}, key=str) if candidate.on_a_branch else []
    )
    positive = positive_values(symbols)
    is_met = verify([typed], {y(n): formula}, first, fixed=[positive]) is not None
    if candidate.on_a_branch and not is_met:
        return None
    divisors = (p for p in typed.atoms(Pow) if is_rational_in(p, n))
    if not is_met and any(poles(p, n, first) for p in divisors):
        raise NotImplementedError("a coefficient has a pole among the indices")
    require(
        is_met and all(k < start for k in listed),
        "the formula does not satisfy the equation",
    )
    terms = {y(k): v for k, v in given.items()}
    if not satisfies([], {y(n): formula}, [], terms, positive):
        if equation.step is None:
            raise NotImplementedError("the given values lie on another branch")
        gaps = (value_at(formula, n, k) - v for k, v in given.items())
        if not any(where_zero(gap) is S.false for gap in gaps):
            raise NotImplementedError("cannot tell whether the given values agree")
        return _without_solution(equation, given)
    assumed = tuple(Gt(s, 0, evaluate=False) for s in symbols if not s.is_positive)
    outward = indexing.outward(candidate.formula)
    formula = with_exceptions(outward, indexing.typed, listed, lowest, indexing.origin)
    return Answer((formula,), tuple(candidate.steps), lowest + indexing.origin, assumed)
