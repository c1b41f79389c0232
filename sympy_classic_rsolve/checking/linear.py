"""Check a formula against the terms that the equation itself gives."""

from __future__ import annotations

from collections.abc import Collection, Iterable, Mapping, Sequence
from itertools import count, islice

from sympy import Basic, Eq, Expr, Function, Integer, Lt, Piecewise, Pow, Symbol, Tuple

from ..algebra.terms import value_at
from ..algebra.zero import has_switches, is_zero, seeds_for
from ..numeric.arithmetic import Undefined, Value
from ..numeric.evaluation import Probe, holds
from ..problems.linear import LinearProblem
from ..solutions.answer import CheckFailed

_STEPS_CHECKED = 5
_PLACES_TRIED = 6
_MAX_TESTED_WINDOW = 8
_MAX_TESTED_CONSTANTS = 10


def exceptions(
    formula: Expr,
    n: Symbol,
    values: Mapping[int, Expr],
    given: Mapping[Symbol, Expr] | None = None,
) -> dict[int, Expr]:
    """Return the values that the formula does not give."""
    rough = Probe(values=given)
    sequence = rough.sequence(formula, n)
    parameters = formula.free_symbols.union(
        *(v.free_symbols for v in values.values())
    ) - {n}
    atoms = formula.atoms(Pow, Function) if parameters else ()
    fixed = Tuple(*(atom for atom in atoms if atom.free_symbols <= parameters))

    def agrees(index: int, seed: int) -> bool:
        return holds(
            lambda p: p.agree(p.sequence(formula, n)(index), p(values[index])),
            given,
            seed,
        )

    def is_right(index: int) -> bool:
        try:
            if not rough.agree(sequence(index), rough(values[index])) and not agrees(
                index, 0
            ):
                return False
        except Undefined:
            return False
        if given or not parameters:
            return True
        if has_switches(fixed) or has_switches(values[index]):
            return is_zero(value_at(formula, n, index) - values[index])
        return all(agrees(index, seed) for seed in seeds_for(values[index], fixed)[1:3])

    return {index: value for index, value in values.items() if not is_right(index)}


def with_exceptions(
    formula: Expr, n: Symbol, listed: Mapping[int, Expr], first: int, origin: Expr
) -> Expr:
    """List the first terms before a formula that starts late."""
    if not listed:
        return formula
    run = 0
    while first + run in listed and listed[first + run] == listed[first]:
        run += 1
    # Unevaluated, so that an index declared positive keeps its term at 0.
    branches: list[tuple[Expr, Basic]] = [
        (value, Eq(n, index + origin, evaluate=False))
        for index, value in sorted(listed.items())
        if run < 2 or index >= first + run
    ]
    if run > 1:
        branches.insert(0, (listed[first], Lt(n, first + run + origin, evaluate=False)))
    tail = formula.args if isinstance(formula, Piecewise) else [(formula, True)]
    return Piecewise(*branches, *tail, evaluate=False)


def regular_places(
    symbols: Collection[Symbol], lowest: int, fitted: Basic
) -> list[dict[Symbol, Expr]]:
    """
    Return whole values for the symbols in the given indices, to check at.

    A periodic solution can make the conditions singular at some of them, such as
    the odd ones. There the fitted constants have no value.
    """
    if not symbols:
        return [{}]
    ordered = sorted(symbols, key=str, reverse=True)
    places = [
        dict(zip(ordered, map(Integer, count(lowest + offset, gap))))
        for gap in (3, 2)
        for offset in range(_PLACES_TRIED)
    ]
    divisors = [
        p.base for p in fitted.atoms(Pow) if p.exp.is_negative and p.base.has(*symbols)
    ]
    regular = (p for p in places if not any(is_zero(d.subs(p)) for d in divisors))
    return list(islice(regular, 2)) or places[:1]


def sample(indices: range) -> Sequence[int]:
    """Thin out a long window, whose terms are costly and fitted exactly."""
    if len(indices) <= _MAX_TESTED_WINDOW:
        return indices
    return [*indices[:2], *indices[-2:]]


def check_linear(
    problem: LinearProblem,
    formula: Expr,
    start: int,
    window: Sequence[Expr] | None,
    landmarks: Iterable[int] = (),
    values: Mapping[Symbol, Expr] | None = None,
) -> None:
    """
    Step on from a window of terms, and compare.

    Without a window, step from the formula's own first terms. Around each
    landmark, put the formula into the equation.
    """
    recurrence = problem.recurrence
    n, order = recurrence.index, recurrence.order

    def test(probe: Probe) -> bool:
        got = probe.sequence(formula, n)
        rhs = probe.sequence(problem.rhs, n)
        *lower, (_, lead) = (
            (i, probe.sequence(c, n))
            for i, c in enumerate(recurrence.coefficients)
            if c != 0
        )

        def steps_agree(at: int, terms: list[Value], steps: int) -> bool:
            for k in range(steps):
                # In this order, as a Fraction cannot subtract a number of mpmath.
                rest = -sum(c(at + k) * terms[k + i] for i, c in lower) + rhs(at + k)
                terms.append(probe.divide(rest, lead(at + k)))
                if not probe.agree(got(at + k + order), terms[-1]):
                    return False
            return True

        def own_window(at: int) -> list[Value]:
            # A sparse equation of high order reads only a few of them.
            read = {k + i for k in range(_STEPS_CHECKED) for i, _ in lower}
            return [got(at + i) if i in read else None for i in range(order)]

        seeds = own_window(start) if window is None else [probe(v) for v in window]
        return steps_agree(start, seeds, _STEPS_CHECKED) and all(
            steps_agree(at, own_window(at), 3) for at in landmarks if at >= start
        )

    if not holds(test, values):
        raise CheckFailed("the formula does not satisfy the equation")


def check_independent(
    formulas: Sequence[Expr], n: Symbol, constants: Sequence[Symbol], indices: range
) -> None:
    """Make sure that each constant moves the first terms in a way of its own."""
    if not constants or len(constants) > _MAX_TESTED_CONSTANTS:
        return

    def test(probe: Probe) -> bool:
        functions = [probe.function(f, (n, *constants)) for f in formulas]

        def terms(moved: int) -> list[Value]:
            point = [2 + i + (i == moved) for i in range(len(constants))]
            return [f(k, *point) for f in functions for k in indices]

        base = terms(-1)
        rows = [[a - b for a, b in zip(terms(i), base)] for i in range(len(constants))]
        return _has_full_rank(rows, probe)

    if not holds(test):
        raise CheckFailed("the constants of the general solution are not independent")


def _has_full_rank(rows: list[list[Value]], probe: Probe) -> bool:
    noise = probe.context.mpf(10) ** (15 - probe.digits)
    rows = [[probe.inexact(v) for v in row] for row in rows]
    scales = [max(map(abs, row), default=0) for row in rows]
    while rows:
        row, scale = rows.pop(), scales.pop()
        place = max(range(len(row)), key=lambda j: abs(row[j]), default=None)
        if place is None or abs(row[place]) <= noise * max(scale, noise**0.5):
            return False
        rows = [[a - b * r[place] / row[place] for a, b in zip(r, row)] for r in rows]
    return True
