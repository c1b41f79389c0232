"""Put a formula into a problem of any kind, and say what must then be zero."""

from __future__ import annotations

from collections.abc import Iterator
from dataclasses import dataclass

from sympy import Dummy, Expr, Pow, S, Sum, Symbol, expand_log, log

from ..algebra.fields import is_rational_in
from ..algebra.singularities import poles
from ..algebra.terms import value_at
from ..algebra.zero import is_zero
from ..checking.identity import vanishes_from
from ..checking.proofs.annihilation import decided_by_terms
from ..checking.proofs.unproved import Unproved
from ..methods.functional import FunctionalSolver
from ..methods.functional.along_orbit import G, OrbitEquation, Z
from ..methods.functional.arguments import read_arguments, without_rounding
from ..methods.functional.finite_groups import finite_group
from ..methods.functional.given_values import given_orbits
from ..methods.functional.orbits import find_orbit
from ..methods.history.convolutions import convolution_recurrence
from ..methods.history.elimination import eliminate, separated
from ..methods.history.sums import HistorySum, split_sums
from ..problems.history import HistoryTerms
from ..problems.linear import (
    has_history,
    integer_shifts,
    read_indexing,
    read_linear,
    read_start,
    with_given_terms,
)
from ..problems.problem import Problem, is_single_sequence
from ..problems.recurrence import past
from ..problems.stepping import at_index, shifted_equations
from ..problems.system import read_system

Solution = dict[Expr, Expr]


@dataclass(frozen=True)
class Claim:
    """The solution makes ``equation`` 0 for each ``n >= start`` not skipped."""

    equation: Expr
    solution: Solution
    n: Symbol
    start: int
    skipped: frozenset[int] = frozenset()
    # The true terms, for an equation with sums.
    terms: HistoryTerms | None = None

    def at(self, index: int) -> Expr:
        """Return the exact residual at one index."""
        return substituted(at_index(self.equation, self.n, index), self.solution).doit()

    def proved_from(self) -> int:
        """Return an index such that the claim holds if it does before; or raise."""
        if not any(
            s.has(*(u.func for u in self.solution)) for s in self.equation.atoms(Sum)
        ):
            return self._without_history()
        # The residual solves a recurrence, so it is zero once enough of its terms are.
        (unknown,), n = self.solution, self.n
        try:
            form, sums = split_sums(self.equation, unknown.func, n)
        except NotImplementedError as error:
            raise Unproved from error
        groups = separated(sums, n)
        if groups is None:
            return self._same_recurrence(form, sums)
        recurrence, rhs, low, multipliers = eliminate(form, groups, unknown.func, n)
        start = max([self.start, *(s.lower - s.reach for s in sums)])
        start = max(
            [
                start,
                *(
                    k + 1
                    for e in [*multipliers, *groups.values()]
                    for k in poles(e, n, start)
                ),
            ]
        )
        first = vanishes_from(
            recurrence.applied_to(self.solution[unknown]) - rhs, n, start + low
        )
        return first - low + len(multipliers)

    def _without_history(self) -> int:
        try:
            return vanishes_from(self.equation, self.n, self.start, self.solution)
        except (Unproved, NotImplementedError):
            start = max([self.start, *(k + 1 for k in self.skipped)])
            return decided_by_terms(self.equation, self.solution, self.n, start)

    def _same_recurrence(self, form: dict[Expr, Expr], sums: list[HistorySum]) -> int:
        """The true terms of a convolution obey a recurrence: so must the formula."""
        terms, ((_, formula),) = self.terms, self.solution.items()
        found = terms and convolution_recurrence(form, sums, terms)
        if not terms or not found:
            raise Unproved
        recurrence, first = found
        first = vanishes_from(recurrence.applied_to(formula), self.n, first)
        stop = past(recurrence.blocked(first), first) + recurrence.order
        gaps = (
            value_at(formula, self.n, k) - terms(k) for k in range(terms.lowest, stop)
        )
        if not all(map(is_zero, gaps)):
            raise Unproved
        return self.start


def substituted(expr: Expr, solution: Solution) -> Expr:
    """Replace each term of the unknowns by its formula."""
    for unknown, formula in solution.items():
        expr = expr.replace(
            unknown.func, lambda *args, u=unknown, f=formula: _moved(f, u.args, args)
        )
    return expr


def _moved(formula: Expr, indices: tuple[Expr, ...], point: tuple[Expr, ...]) -> Expr:
    # A simultaneous substitution is very slow on branches, so avoid it if possible.
    moves = dict(zip(indices, point))
    is_mixed = any(new.has(*moves.keys() - {old}) for old, new in moves.items())
    return formula.subs(moves, simultaneous=is_mixed)


def claims_in_one_index(problem: Problem, solution: Solution) -> list[Claim]:
    """Return a claim per equation, over the range in which it holds."""
    if FunctionalSolver().matches(problem):
        return list(_functional_claims(problem, solution))
    indexing = read_indexing(problem)
    n = indexing.index
    inner = {u.func(n): indexing.inward(formula) for u, formula in solution.items()}
    if is_single_sequence(problem) and has_history(problem):
        history = HistoryTerms(problem)
        return [
            Claim(
                history.equation,
                {
                    u.func(history.n): f.xreplace({n: history.n})
                    for u, f in inner.items()
                },
                history.n,
                history.start,
                terms=history,
            )
        ]
    equations = shifted_equations(problem, indexing)
    if linear := read_linear(problem):
        start = linear.holds_from - linear.lowest_shift
    elif system := read_system(problem):
        start = system.start
    elif shifts := integer_shifts(problem):
        low = min(shifts.values())
        given = [t.args[0] - indexing.origin for t in problem.init]
        first = min((int(k) for k in given if k.is_Integer), default=0)
        start = max(first, read_start(problem, indexing, low) or first) - low
    else:
        raise NotImplementedError("the range of these equations is not known")
    return [
        Claim(e, inner, n, start, frozenset(_poles_of(e, n, start))) for e in equations
    ]


def _functional_claims(problem: Problem, solution: Solution) -> Iterator[Claim]:
    """Follow the orbits of the given values, or the orbit of any point."""
    ((unknown, formula),), exact = solution.items(), without_rounding(problem)
    arguments, (x,) = read_arguments(problem, exact), unknown.args
    try:
        finite = finite_group(arguments.maps, arguments.t)
        orbit = (
            None if finite else find_orbit(arguments.maps, arguments.t, problem._inward)
        )
    except NotImplementedError:
        orbit = None
    (typed,), given = with_given_terms(problem), [t.args[0] for t in problem.init]
    if orbit is None and typed != exact and all(k.is_Integer for k in given):
        first = int(max(given, default=0)) + 1
        yield Claim(
            typed.xreplace({x: Z}),
            {unknown.func(Z): formula.xreplace({x: Z})},
            Z,
            first,
        )
        return
    if orbit is None:
        yield Claim(exact, solution, Z, 0)
        return
    equation = OrbitEquation(problem, *arguments, orbit, True)
    phase = S.Zero if problem.init or x.is_integer else Dummy("phase", positive=True)
    for start, values in given_orbits(equation)[1]:
        if orbit.turns and phase != 0:
            start, phase = Dummy("start"), S.Zero
        point, along = equation.along(start, phase)
        on_orbit = orbit.split_logs(
            orbit.split_logs(formula.xreplace({x: point}), Z), Z
        )
        on_orbit = on_orbit.replace(
            lambda e: isinstance(e, log) and e.is_number,
            lambda e: expand_log(e, factor=True),
        )
        first = max(len(values), equation.order) - max(orbit.steps)
        first = max(first, equation.declared_start(start) or first)
        yield Claim(
            along,
            {G(Z): on_orbit},
            Z,
            max([first, *(k + 1 for k in poles(along, Z, first))]),
        )


def _poles_of(equation: Expr, n: Symbol, start: int) -> set[int]:
    divisors = [
        p for p in equation.atoms(Pow) if p.exp.is_negative and is_rational_in(p, n)
    ]
    return {k for divisor in divisors for k in poles(divisor, n, start)}
