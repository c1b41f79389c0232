"""
Constants from far terms.

The recurrence is stepped in floats, and the formal solutions are fitted to the
last terms. A second run, farther out, with longer series and more digits, gives
the error of the first. A value is used only if that is far below its last digit.
"""

from __future__ import annotations

from collections.abc import Callable, Iterator, Mapping, Sequence
from functools import cache
from itertools import count, islice, pairwise
from math import lcm
from typing import NamedTuple

from mpmath import mp
from sympy import Add, Expr, S, Symbol
from sympy.polys.rings import PolyElement

from ..algebra.embeddings import (
    digits_in,
    from_number,
    ground_number,
    is_numeric,
    to_number,
)
from ..algebra.rational_functions import as_integers
from ..algebra.stepping import stepped
from ..numeric.evaluation import Evaluator
from ..numeric.roots import Number, horner
from .dominance import Combination, compare_exponentials
from .formal import FormalSolution
from .formulas import DIGITS
from .parameters import by_parameters


class _Run(NamedTuple):
    # The last index, in units of the first run's.
    distance: float
    # The series go down to this power of 1/n.
    depth: int
    digits: int


# Most constants settle in two runs. The last takes about a second.
_RUNS = (
    _Run(1, 11, 36),
    _Run(1.5, 13, 44),
    _Run(3, 16, 56),
    _Run(8, 19, 72),
    _Run(24, 22, 90),
    _Run(64, 24, 110),
)
# The first run ends here, or past the roots of the coefficients, up to a limit.
_NEAREST, _FARTHEST_ROOT = 300, 3000
# No run goes past this index.
_MAX_INDEX = 40_000
# The error must be so many digits below the last one that is shown.
_GUARD_DIGITS = 3
# Solutions of like size make the fit lose about so many digits each.
_DIGITS_PER_SOLUTION = 5

Fit = dict[Expr, dict[FormalSolution, Number]]


class NoEstimate(NotImplementedError):
    """The far terms do not give the digits of a constant."""


class Estimates:
    """The constants of the solution of ``polys == rhs`` with values at ``start``."""

    def __init__(
        self,
        polys: Sequence[PolyElement],
        start: int,
        values: Sequence[Expr],
        basis: Sequence[FormalSolution],
        rhs: Expr = S.Zero,
        particular: Mapping[FormalSolution, Expr] | None = None,
    ):
        self._polys, self._start, self._basis = polys, start, basis
        self._n: Symbol = polys[0].ring.symbols[0]
        self._values = [by_parameters(value) for value in values]
        self._rhs = by_parameters(rhs, self._n)
        self._particular = {s: by_parameters(c) for s, c in (particular or {}).items()}
        self._extra_digits = 2 * digits_in(list(values))
        self._fit = cache(self._fit_at)
        self._leaders: list[FormalSolution] = []

    def combined(self, combination: Combination) -> Expr:
        """Return the sum of constant times coefficient, with floats for numbers."""
        free = {s for part in self._rhs.values() for s in part.free_symbols}
        if not all(map(is_numeric, self._polys)) or free - {self._n}:
            raise NoEstimate(
                "a constant of the expansion has no known formula, and its digits "
                "need numbers for the parameters"
            )
        leader = self._leader_for(combination[0][0])
        nearest = self._nearest()
        runs = [run for run in _RUNS if run.distance * nearest <= _MAX_INDEX]
        sums = (self._sums(combination, leader, run) for run in runs)
        is_small = False
        for coarse, fine in pairwise(filter(None, sums)):
            tolerance = mp.mpf(10) ** -(DIGITS + _GUARD_DIGITS)
            errors = {
                p: abs(coarse[p][0] - v) + noise for p, (v, noise) in fine.items()
            }
            if all(errors[p] < tolerance * abs(v) for p, (v, _) in fine.items()):
                return Add(*(p * from_number(v) for p, (v, _) in fine.items()))
            is_small = any(abs(v) <= errors[p] for p, (v, _) in fine.items())
        if is_small:
            raise NoEstimate(
                "a constant of the expansion cannot be told from zero: the given "
                "values may pick a smaller solution, but that could not be proved"
            )
        raise NoEstimate("the far terms do not settle the constants' digits")

    def _leader_for(self, solution: FormalSolution) -> FormalSolution:
        for leader in self._leaders:
            if not compare_exponentials(leader, solution):
                return leader
        self._leaders.append(solution)
        return solution

    def _nearest(self) -> int:
        bound = 0
        for poly in (self._polys[0], self._polys[-1]):
            lead, *rest = (ground_number(c, poly.ring.domain) for c in poly.to_dense())
            sizes = (abs(c / lead) ** (1 / k) for k, c in enumerate(rest, 1))
            bound = max(bound, 4 * int(max(sizes, default=0)))
        return max(_NEAREST, 2 * self._start, min(bound, _FARTHEST_ROOT))

    def _sums(
        self, combination: Combination, leader: FormalSolution, run: _Run
    ) -> dict[Expr, tuple[Number, Number]] | None:
        """Return the value beside each parameter, and its rounding error."""
        if (fit := self._fit(leader, run)) is None:
            return None
        found = {}
        with mp.workdps(run.digits):
            for parameter, constants in fit.items():
                parts = [
                    constants.get(s, 0) * s.embedding.number(c) for s, c in combination
                ]
                found[parameter] = sum(parts), mp.eps * max(map(abs, parts))
        return found

    def _fit_at(self, leader: FormalSolution, run: _Run) -> Fit | None:
        index, digits = int(run.distance * self._nearest()), run.digits
        digits += self._extra_digits
        # The logarithms of their sizes, by which rounding errors grow.
        gaps = {
            s: float((_logarithm(s, index) - _logarithm(leader, index)).real / mp.ln10)
            for s in (*self._basis, *self._particular)
        }
        present = [
            s
            for s, gap in gaps.items()
            if compare_exponentials(s, leader) <= 0 and gap > -digits
        ]
        unknown = [s for s in present if s not in self._particular]
        lost = max(gaps.values()) + _DIGITS_PER_SOLUTION * len(unknown)
        points = range(index, index + len(unknown))
        with mp.workdps(digits + int(lost)):
            scales = [mp.exp(-_logarithm(leader, k).real) for k in points]
            columns = {
                s: [v * w for v, w in zip(_values(s, run.depth, points), scales)]
                for s in present
            }
            units = [max(map(abs, columns[s])) for s in unknown]
            rows = [[v / unit for v in columns[s]] for s, unit in zip(unknown, units)]
            fit: Fit = {}
            for parameter in self._parameters():
                terms = islice(self._terms(parameter), index - self._start, None)
                known = {
                    s: to_number(parts.get(parameter, S.Zero))
                    for s, parts in self._particular.items()
                    if s in columns
                }
                targets = [
                    term * scale - sum(c * columns[s][i] for s, c in known.items())
                    for i, (scale, term) in enumerate(zip(scales, terms))
                ]
                try:
                    solved = mp.lu_solve(mp.matrix(rows).T, targets)
                except ZeroDivisionError:
                    return None
                constants = (c / unit for c, unit in zip(solved, units))
                fit[parameter] = known | dict(zip(unknown, constants))
        return fit

    def _parameters(self) -> list[Expr]:
        forms = [*self._values, self._rhs]
        return list({p: None for form in forms for p, c in form.items() if c != 0})

    def _terms(self, parameter: Expr) -> Iterator[Number]:
        """Yield the factor of a parameter in each term, from ``start`` on."""
        values = [to_number(form.get(parameter, S.Zero)) for form in self._values]
        yield from values
        scale, rows = _coefficient_rows(self._polys)
        rhs = self._rhs.get(parameter, S.Zero) * scale
        source: Callable[[int], Number] = Evaluator(mp.dps).sequence(rhs, self._n)
        yield from stepped(
            (
                [
                    *(horner(row, k) for row in rows),
                    mp.convert(source(k) if rhs else 0),
                ]
                for k in count(self._start)
            ),
            values,
        )


def _coefficient_rows(polys: Sequence[PolyElement]) -> tuple[int, list[list[Number]]]:
    """Return a multiple of the coefficients; integers, where they can be."""
    domain = polys[0].ring.domain
    if not domain.is_QQ:
        return 1, [[ground_number(c, domain) for c in p.to_dense()] for p in polys]
    parts = [as_integers(poly) for poly in polys]
    scale = lcm(*(divisor for _, divisor in parts))
    return scale, [[c * (scale // divisor) for c in dense] for dense, divisor in parts]


def _logarithm(solution: FormalSolution, index: int) -> Number:
    """Return the logarithm of the exponential part times the power of ``n``."""
    n, part = mp.mpf(index), solution.part
    total = n * mp.log(solution.base.number) + solution.exponent.number * mp.log(n)
    if part.slope:
        size = n * (mp.log(n) - 1) if part.is_stirling else mp.loggamma(n + 1)
        total += size * part.slope.numerator / part.slope.denominator
    for power, c in solution.stretched.items():
        total += c.number * mp.root(n, power.denominator) ** power.numerator
    return total


def _values(solution: FormalSolution, depth: int, points: range) -> Iterator[Number]:
    q = solution.part.ramification
    series = solution.floating_series(depth * q + 1)
    for k in points:
        logarithm, t = mp.log(k), 1 / mp.root(k, q)
        terms = [horner(logs[::-1], logarithm) for logs in reversed(series)]
        yield mp.exp(_logarithm(solution, k)) * horner(terms, t)
