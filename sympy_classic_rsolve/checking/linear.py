"""Check a formula against the terms that its linear equation gives."""

from __future__ import annotations

from collections.abc import Callable, Iterable, Mapping, Sequence
from functools import cache, partial
from typing import NamedTuple

from sympy import Add, Expr, KroneckerDelta, Symbol

from ..algebra.names import nodes_of
from ..algebra.stepping import stepped
from ..algebra.terms import value_at
from ..algebra.zero import has_switches, is_zero
from ..numeric.arithmetic import Undefined, Value
from ..numeric.evaluation import Evaluator, holds_numerically
from ..problems.linear import LinearProblem
from ..solutions.fitting import Fitted
from .independence import check_independent
from .indices import LEAST_RUN, indices_to_check
from .samples import passes, regular_places
from .verdict import require

# Of more initial values than this, which are fitted exactly, the ends are compared.
_MAX_COMPARED_VALUES = 8
# A symbol in an index gets a value this far past the initial values; further if the
# equation names it too, so that the first steps come before it.
_GAP, _WIDE_GAP = 2, 9


class Checked(NamedTuple):
    # The terms before the formula's start that it does not give.
    initial_terms: dict[int, Expr]
    last: int
    is_proof: bool


def check_linear(problem: LinearProblem, fitted: Fitted, is_trusted: bool) -> Checked:
    """Check that the formula is the solution from its start on, or raise."""
    recurrence, formula, start = problem.recurrence, fitted.formula, fitted.start
    n, order, stop = recurrence.index, recurrence.order, start + recurrence.order
    entries = [*recurrence.coefficients, problem.rhs]
    whole = _whole_values(problem, fitted)
    compared: Sequence[int] = range(start, stop) if fitted.values else ()
    if len(compared) > _MAX_COMPARED_VALUES and is_trusted:
        compared = [*compared[:2], *compared[-2:]]
    reached: list[tuple[int, bool]] = []

    def test(evaluator: Evaluator) -> bool:
        got = cache(evaluator.sequence(formula, n))
        row = [e and evaluator.sequence(e, n) for e in entries]
        indices = indices_to_check(problem, formula, start, evaluator, is_trusted)

        def follows(at: int, length: int, initial: Iterable[Value]) -> bool:
            rows = ([e(k) if e else 0 for e in row] for k in range(at, at + length))
            terms = enumerate(stepped(rows, initial, evaluator.divide), at + order)
            done = at - start
            try:
                for k, term in terms:
                    if not evaluator.agree(got(k), term):
                        return False
                    done += 1
            except (Undefined, ZeroDivisionError):
                # A whole parameter, which is not generic, makes later indices singular.
                symbols = (e for e in nodes_of(*entries) if e.is_Symbol and e != n)
                return done >= LEAST_RUN and any(
                    s.is_integer or s in whole for s in symbols
                )
            return True

        def from_formula(at: int, length: int) -> bool:
            # A sparse equation of high order reads only a few of its terms.
            read = {k + i for k in range(length) for i, e in enumerate(row) if e}
            return follows(
                at, length, (got(at + i) if i in read else 0 for i in range(order))
            )

        if fitted.values:
            initial = [evaluator(fitted.values[k]) for k in range(start, stop)]
            begins = all(evaluator.agree(got(k), initial[k - start]) for k in compared)
            if not (begins and follows(start, indices.run, initial)):
                return False
        elif not from_formula(start, indices.run):
            return False
        is_exact = not evaluator.has_rounded and not evaluator.has_sampled
        reached.append((stop + indices.run - 1, indices.is_decisive and is_exact))
        # Each term of the equation in turn crosses the threshold.
        shifts = [i for i, e in enumerate(row[:-1]) if e]
        near = {
            t - i + j for t in indices.thresholds for i in shifts for j in (-1, 0, 1)
        }
        return all(from_formula(k, 1) for k in sorted(near) if k >= start + indices.run)

    exprs = [*entries, *problem.values.values(), *([] if is_trusted else [formula])]
    require(
        passes(test, exprs, [n], whole, [formula]),
        "the formula does not satisfy the equation",
    )
    _check_constraints(problem, fitted, whole)
    if (
        not problem.values
        and not problem.constraints
        and len(fitted.constants) == order
    ):
        check_independent([formula], n, fitted.constants, range(start, stop))
    early = {k: fitted.values[k] for k in range(problem.first, start)}
    last, is_proof = reached[0]
    has_all_initial = len(compared) == order or not fitted.values
    return Checked(
        exceptions(formula, n, early, whole), last, is_proof and has_all_initial
    )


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

    def gives(index: int, evaluator: Evaluator) -> bool:
        key = evaluator.seed, evaluator.digits
        if key not in sequences:
            sequences[key] = evaluator.sequence(formula, n)
        return evaluator.agree(sequences[key](index), evaluator(values[index]))

    def is_right(index: int, value: Expr) -> bool:
        if not passes(partial(gives, index), [value], [n], given, [formula]):
            return False
        # A switch in a parameter may act at a single value, which no sample meets.
        is_switched = not given and has_switches(value)
        return not is_switched or bool(is_zero(value_at(formula, n, index) - value))

    return {k: value for k, value in values.items() if not is_right(k, value)}
