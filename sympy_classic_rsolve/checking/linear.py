"""Hand the formula for a linear problem to the check, with all that it must meet."""

from __future__ import annotations

from collections.abc import Callable, Mapping, Sequence
from functools import partial

from sympy import Add, Expr, Function, Integer, KroneckerDelta, Mul, S, Symbol

from ..algebra.building import add, applied
from ..algebra.names import nodes_of
from ..algebra.terms import value_at
from ..algebra.zero import SWITCHES, has_switches, is_zero
from ..numeric.arithmetic import Value
from ..numeric.evaluation import Evaluator, holds_numerically
from ..problems.linear import LinearProblem
from ..solutions.fitting import Fitted
from .check import Checked, check
from .independence import check_independent
from .indices import LEAST_RUN
from .samples import passes, regular_places
from .verdict import require

# Of more initial values, which are fitted exactly, those that are used are compared.
_MAX_COMPARED_VALUES = 40
# A symbol in an index gets a value this far past the initial values; further if the
# equation names it too, so that the first steps come before it.
_GAP, _WIDE_GAP = 2, 9
_Y = Function("y'")


def check_linear(
    problem: LinearProblem, fitted: Fitted, is_trusted: bool
) -> tuple[Checked, dict[int, Expr]]:
    """Check the formula from its start on; return the earlier terms that it misses."""
    recurrence, formula, start = problem.recurrence, fitted.formula, fitted.start
    n, order, whole = recurrence.index, recurrence.order, _whole_values(problem, fitted)
    row = {i: c for i, c in enumerate(recurrence.coefficients) if c is not S.Zero}
    terms = [(c, applied(_Y, add(n, Integer(i)))) for i, c in row.items()]
    terms += [(S.NegativeOne, problem.rhs)] * (problem.rhs is not S.Zero)
    # It is only read, so nothing need be sorted or multiplied out.
    equation = Add._from_args([Mul._from_args(term, True) for term in terms], True)
    compared: Sequence[int] = range(order) if fitted.values else ()
    if is_partial := len(compared) > _MAX_COMPARED_VALUES and is_trusted:
        near = {i + step for i in row for step in range(-LEAST_RUN, LEAST_RUN)}
        compared = sorted(near.intersection(compared))
    early = {k: fitted.values[k] for k in range(problem.first, start)}
    listed = exceptions(formula, n, early, whole) if early else {}
    indices = [*(k for k in early if k not in listed), *(start + i for i in compared)]
    values = {applied(_Y, Integer(k)): fitted.values[k] for k in indices}
    solution = {applied(_Y, n): formula}
    checked = check([equation], solution, start, values, [whole], is_trusted)
    _check_constraints(problem, fitted, whole)
    if (
        not problem.values
        and not problem.constraints
        and len(fitted.constants) == order
    ):
        check_independent([formula], n, fitted.constants, range(start, start + order))
    if is_partial:
        checked = Checked(False, start + LEAST_RUN - 1)
    return checked, listed


def _whole_values(problem: LinearProblem, fitted: Fitted) -> dict[Symbol, Expr]:
    """Return whole numbers for the symbols that stand for indices."""
    recurrence, y = problem.recurrence, problem.recurrence.function
    places = [t for c in fitted.constraints for t in c.atoms(y)]
    places += [e for e in nodes_of(problem.rhs) if isinstance(e, KroneckerDelta)]
    symbols = {s for place in places for s in place.free_symbols} - {recurrence.index}
    if not symbols:
        return {}
    is_named = any(c.has(*symbols) for c in recurrence.coefficients)
    lowest = fitted.start + recurrence.order + (_WIDE_GAP if is_named else _GAP)
    return regular_places(symbols, lowest, fitted.formula)[0]


def _check_constraints(
    problem: LinearProblem, fitted: Fitted, whole: Mapping[Symbol, Expr]
) -> None:
    n, y = problem.recurrence.index, problem.recurrence.function
    # Where spare conditions hold only under a relation, no sample need meet them.
    if all(isinstance(entry, Expr) for entry in fitted.assumed):
        for constraint in fitted.constraints:
            terms = Add.make_args(constraint.replace(y, partial(fitted.term, n)))
            is_met = holds_numerically(partial(_cancel, terms), whole)
            require(is_met, "the formula misses a given value")


def _cancel(terms: Sequence[Expr], evaluator: Evaluator) -> bool:
    return evaluator.cancel([evaluator(term) for term in terms])


def exceptions(
    formula: Expr,
    n: Symbol,
    values: Mapping[int, Expr],
    given: Mapping[Symbol, Expr] | None = None,
) -> dict[int, Expr]:
    """Return the values that the formula does not give."""
    sequences: dict[tuple[int, int], Callable[[Value], Value]] = {}
    # A switch in a parameter may act at a single value, which no sample meets.
    formula_switches = any(s.free_symbols - {n} for s in formula.atoms(*SWITCHES))

    def gives(index: int, evaluator: Evaluator) -> bool:
        key = evaluator.seed, evaluator.digits
        if key not in sequences:
            sequences[key] = evaluator.sequence(formula, n)
        return evaluator.agree(sequences[key](index), evaluator(values[index]))

    def is_right(index: int, value: Expr) -> bool:
        if not passes(partial(gives, index), [value], [n], given, [formula]):
            return False
        is_switched = formula_switches or has_switches(value)
        return not is_switched or bool(is_zero(value_at(formula, n, index) - value))

    return {k: value for k, value in values.items() if not is_right(k, value)}
