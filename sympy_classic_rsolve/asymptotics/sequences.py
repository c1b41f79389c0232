"""Reduce a problem to one linear recurrence for each of its sequences."""

from __future__ import annotations

from collections.abc import Callable
from dataclasses import dataclass, replace
from functools import partial
from itertools import islice

from sympy import Expr, I, Pow, cos, exp, pi, sin

from ..algebra.singularities import poles
from ..algebra.steps_and_impulses import stretches
from ..algebra.terms import shifted
from ..finding.stepping import term_rows
from ..methods.history import finite_recurrence
from ..methods.ranges import is_plain, last_stage, with_first_values
from ..methods.system.elimination import regular_start, scalar_equation
from ..methods.system.reduction import explicit_form
from ..plugin.selection import forward, solve_problem
from ..problems.history import HistoryTerms
from ..problems.linear import has_history, read_linear
from ..problems.problem import Problem, is_single_sequence
from ..problems.ranges import finite_range
from ..problems.recurrence import MAX_LISTED_TERMS, Recurrence, past
from ..problems.stepping import Contradiction
from ..problems.system import SystemTerms, read_system
from ..problems.terms import following_terms
from ..reading.arguments import read_problem
from ..reading.kinds import Direction, Equations, Given, Index, Unknowns


class NotLinear(NotImplementedError):
    """The problem does not reduce to linear recurrences."""


@dataclass(frozen=True)
class LinearSequence:
    """A solution of ``recurrence == rhs`` from ``start`` on."""

    recurrence: Recurrence
    rhs: Expr
    start: int
    # Maps an index to its term. There is none for the general solution.
    term: Callable[[int], Expr] | None

    def settled(self) -> LinearSequence:
        """Start past the last step or impulse, and past every singular index."""
        n, start = self.recurrence.index, self.start
        entries = [*self.recurrence.coefficients, self.rhs]
        for i, entry in enumerate(entries):
            if (found := stretches(entry, n)) and found[1]:
                point, entries[i] = found[1][-1]
                if not point.is_Integer and self.term:
                    raise NotImplementedError(f"the equation changes at {point}")
                start = past({int(point)}, start) if point.is_Integer else start
        *coefficients, rhs = entries
        # The terms then lie in the same field as the roots that annul the right side.
        rhs = rhs.replace(
            lambda e: isinstance(e, (sin, cos)) and e.has(n) and not e.has(pi),
            lambda e: e.rewrite(exp),
        )
        recurrence = Recurrence(n, tuple(coefficients), self.recurrence.function)
        if not recurrence.is_rational or not (coefficients[0] and coefficients[-1]):
            raise NotLinear("an expansion needs coefficients that are rational in n")
        if self.term:
            start = max(start, self.start, 0)
            start = past(recurrence.singular(start) | poles(rhs, n, start), start)
        return replace(self, recurrence=recurrence, rhs=rhs, start=start)

    def values(self, first: int, count: int) -> list[Expr]:
        """Return so many terms of a settled sequence, from an index on."""
        assert self.term
        initial = [self.term(self.start + k) for k in range(self.recurrence.order)]
        later = following_terms(self.recurrence, self.rhs, initial, self.start)
        skipped = first - self.start
        needed = max(skipped + count - len(initial), 0)
        return [*initial, *islice(later, needed)][skipped : skipped + count]


def read_forward(
    f: Equations,
    y: Unknowns,
    init: Given,
    start: Index | None,
    stop: Index | None,
    direction: Direction,
) -> tuple[Problem, Expr]:
    """Return the problem with its index rising, and that index as the user has it."""
    options = {"start": start, "stop": stop, "direction": direction}
    typed = read_problem(f, y, init, options)
    problem, indices = forward(typed), typed.unknowns[0].args
    if len(indices) > 1:
        raise ValueError("the behaviour at infinity needs an unknown with one index")
    if finite_range(problem) is not None:
        raise ValueError("the equation ends, and so has no behaviour at infinity")
    if problem._inward:
        raise NotImplementedError("only rising arguments are followed to infinity")
    return problem, indices[0] if problem is typed else -indices[0]


def plain_problem(problem: Problem) -> Problem:
    """Return one rule with first values, for the same far terms."""
    if is_plain(problem):
        return problem
    if not problem.init and not problem._constraints:
        return last_stage(problem)
    answer = solve_problem(problem)[1]
    if not answer.formulas:
        raise Contradiction
    return with_first_values(problem, answer)


def is_real(problem: Problem) -> bool:
    """Tell whether the solutions are real for real values of the parameters."""
    exprs = [*problem.equations, *problem.init.values()]
    roots = (p for e in exprs for p in e.atoms(Pow) if p.base.is_negative)
    return not any(e.has(I) for e in exprs) and not any(
        p.exp.is_integer is False or p.exp.as_coeff_Mul()[0].q > 1 for p in roots
    )


def linear_sequences(problem: Problem) -> list[LinearSequence]:
    """Return one for each unknown, or raise ``NotLinear`` or ``Contradiction``."""
    if linear := read_linear(problem):
        term = partial(_Terms(problem), 0) if problem.init else None
        start = linear.holds_from if term else 0
        return [LinearSequence(linear.recurrence, linear.rhs, start, term).settled()]
    if has_history(problem) and is_single_sequence(problem):
        terms = HistoryTerms(problem)
        if found := finite_recurrence(terms):
            last = max((int(t.args[0]) for t in problem.init), default=terms.lowest)
            terms(last)
            return [LinearSequence(*found, terms).settled()]
        raise NotLinear("the sums over earlier terms lead to no linear recurrence")
    if not is_single_sequence(problem) and (system := read_system(problem)):
        explicit = explicit_form(system)
        start = regular_start(system, explicit)
        rows: Callable[[int, int], Expr] = (
            _Terms(problem)
            if system.constraints
            else SystemTerms(system, problem, start + explicit.order)
        )
        sequences: list[LinearSequence] = []
        relation: list[object] = []
        for i, y in enumerate(system.functions):
            dimension = len(system.functions) * explicit.order
            relation, rhs = scalar_equation(explicit, i, dimension, relation)
            low = next(k for k, c in enumerate(relation) if c)
            *exprs, rhs = (
                shifted(e, system.n, -low)
                for e in (*map(explicit.scalars.expr, relation[low:]), rhs)
            )
            recurrence = Recurrence(system.n, tuple(exprs), y)
            sequence = LinearSequence(recurrence, rhs, start + low, partial(rows, i))
            sequences.append(sequence.settled())
        return sequences
    raise NotLinear(
        "an expansion needs a linear recurrence, or a system or a full history that "
        "leads to one"
    )


class _Terms:
    """Maps the place of an unknown and an index to the term."""

    def __init__(self, problem: Problem):
        self._problem = problem
        self._rows: list[list[Expr]] = []

    def __call__(self, place: int, index: int) -> Expr:
        if not self._rows:
            # Past every index at which the equation may fail.
            self._first, self._later = term_rows(self._problem, MAX_LISTED_TERMS)
        while len(self._rows) <= index - self._first:
            self._rows.append(next(self._later))
        return self._rows[index - self._first][place]
