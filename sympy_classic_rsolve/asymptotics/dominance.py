"""Which solutions are the largest, and which terms of their series come first."""

from __future__ import annotations

from collections.abc import Iterator, Sequence
from contextlib import suppress
from dataclasses import dataclass, field
from fractions import Fraction
from functools import cmp_to_key
from math import lcm
from typing import NamedTuple, Protocol

from sympy import Expr, S

from ..algebra.comparisons import (
    compare_moduli,
    compare_real_parts,
    imaginary_sign,
    rational_gap,
)
from ..algebra.fields import Element
from ..algebra.signs import Undecided
from .formal import FormalSolution

# A series with fewer terms than asked for, down to so many powers of n for each
# and so many more, is taken to have ended.
_DEPTH_PER_TERM, _SPARE_DEPTH = 4, 8

# Solutions, each with its coefficient of one term.
Combination = list[tuple[FormalSolution, Element]]


class Constants(Protocol):
    """The constants of one sequence over formal solutions."""

    def vanishes(self, solution: FormalSolution) -> bool:
        """Tell whether its constant is proved to be zero."""

    def combined(self, combination: Combination) -> Expr:
        """Return the sum of constant times coefficient; 0 only if it is proved."""


class Term(NamedTuple):
    """``coefficient * n**-depth * log(n)**log_power``, relative to its series."""

    depth: Fraction
    log_power: int
    coefficient: Expr


@dataclass
class Series:
    """``constant * H(n) * n**exponent * sum(terms)``, with those of ``leader``."""

    leader: FormalSolution
    terms: list[Term]
    constant: Expr = S.One
    # 1 if the conjugate is to be added, 0 if the series is real, else None.
    turn: int | None = None


def compare_exponentials(left: FormalSolution, right: FormalSolution) -> int:
    """Return the sign of ``log(abs(left/right))``, but for powers of ``n``."""
    if left.part.slope != right.part.slope:
        return 1 if left.part.slope > right.part.slope else -1
    if order := compare_moduli(left.base, right.base):
        return order
    for power in sorted({*left.stretched, *right.stretched}, reverse=True):
        pair = left.stretched.get(power), right.stretched.get(power)
        if order := compare_real_parts(*pair):
            return order
    return 0


def largest(solutions: Sequence[FormalSolution]) -> list[FormalSolution]:
    """Return those of the largest exponential size. Others need not be comparable."""
    best: list[FormalSolution] = []
    doubtful = []
    for solution in solutions:
        try:
            order = compare_exponentials(solution, best[0]) if best else 1
        except Undecided:
            doubtful.append(solution)
            continue
        best = [solution] if order > 0 else [*best, solution] if order == 0 else best
    for solution in doubtful:
        order = compare_exponentials(solution, best[0])
        best = [solution] if order > 0 else [*best, solution] if order == 0 else best
    return best


def rotations(
    solutions: Sequence[FormalSolution], is_real: bool
) -> dict[FormalSolution, int | None]:
    """Return the sense in which each solution turns, if conjugates can be paired."""
    with suppress(Undecided):
        if is_real:
            return {solution: _rotation(solution) for solution in solutions}
    return dict.fromkeys(solutions)


def _rotation(solution: FormalSolution) -> int:
    values = (solution.base, *solution.stretched.values(), solution.exponent)
    return next(filter(None, map(imaginary_sign, values)), 0)


def exponent_gap(left: FormalSolution, right: FormalSolution) -> Fraction | None:
    """Return by which power of ``n`` they differ, if they belong to one series."""
    if left.part.slope != right.part.slope or {*left.stretched} != {*right.stretched}:
        return None
    pairs = [(c, right.stretched[p]) for p, c in left.stretched.items()]
    if any(rational_gap(*pair) != 0 for pair in [(left.base, right.base), *pairs]):
        return None
    return rational_gap(left.exponent, right.exponent, left.part.ramification)


class _Candidate(NamedTuple):
    depth: Fraction
    log_power: int
    # It is empty for the depth from which nothing is known.
    combination: Combination


@dataclass
class _Strand:
    """The solutions of one series, each with its depth below the first."""

    depths: dict[FormalSolution, Fraction]
    kept: list[_Candidate] = field(default_factory=list)

    @property
    def leader(self) -> FormalSolution:
        return min(self.depths, key=self.depths.__getitem__)

    def candidates(self, terms: int) -> Iterator[_Candidate]:
        """Yield the terms that some solution has, by falling size."""
        q = lcm(*(s.part.ramification for s in self.depths))
        is_finite = all(s.family.polys is None for s in self.depths)
        limit = q * (_DEPTH_PER_TERM * terms + _SPARE_DEPTH)
        if is_finite:
            limit = int(max(self.depths.values()) * q) + 1
        done, length = 0, terms
        while done < limit:
            found: dict[tuple[int, int], Combination] = {}
            for solution, depth in self.depths.items():
                first = int(depth * q)
                series = solution.family.series(max(length - first, 0))
                for place, logs in enumerate(series, first):
                    for power, c in enumerate(logs if place >= done else ()):
                        if c:
                            found.setdefault((place, -power), []).append((solution, c))
            for place, power in sorted(found):
                yield _Candidate(Fraction(place, q), -power, found[place, power])
            done, length = length, min(2 * length + 1, limit)
        if not is_finite:
            yield _Candidate(Fraction(limit, q), 0, [])


def _strands(solutions: Sequence[FormalSolution]) -> list[_Strand]:
    strands: list[_Strand] = []
    for solution in solutions:
        for strand in strands:
            if (gap := exponent_gap(strand.leader, solution)) is not None:
                strand.depths[solution] = gap
                top = min(gap, Fraction())
                strand.depths = {s: d - top for s, d in strand.depths.items()}
                break
        else:
            strands.append(_Strand({solution: Fraction()}))
    return strands


def _compare(
    left: tuple[_Strand, _Candidate], right: tuple[_Strand, _Candidate]
) -> int:
    (first, a), (second, b) = left, right
    exponents = first.leader.exponent, second.leader.exponent
    return (
        compare_real_parts(*exponents, b.depth - a.depth) or a.log_power - b.log_power
    )


def leading_series(
    solutions: Sequence[FormalSolution], constants: Constants, terms: int, is_real: bool
) -> list[Series]:
    """
    Return the first terms of solutions of one exponential size.

    No series has more than ``terms``, and no term is left out that is larger than
    one that is kept. For a real sequence, each conjugate pair is one series.
    """
    turns = rotations(solutions, is_real)
    strands = _strands([s for s in solutions if turns[s] != -1])
    sources = [strand.candidates(terms) for strand in strands]
    heads = {i: (strands[i], next(source)) for i, source in enumerate(sources)}
    last = None
    while heads:
        i, *others = heads
        for other in others:
            i = other if _compare(heads[other], heads[i]) > 0 else i
        strand, candidate = head = heads.pop(i)
        if not candidate.combination or (last and _compare(head, last) < 0):
            break
        if len(candidate.combination) == 1 or constants.combined(candidate.combination):
            strand.kept.append(candidate)
        if len(strand.kept) == terms:
            last = head
        elif following := next(sources[i], None):
            heads[i] = (strand, following)
    return [_as_series(s, constants, turns[s.leader]) for s in strands if s.kept]


def _as_series(strand: _Strand, constants: Constants, turn: int | None) -> Series:
    """Set the constant apart if there is only one, as the rest is then exact."""
    if len({s for candidate in strand.kept for s, _ in candidate.combination}) > 1:
        terms = [Term(d, power, constants.combined(c)) for d, power, c in strand.kept]
        return Series(strand.leader, terms, S.One, turn)
    ((solution, lead),) = first = strand.kept[0].combination
    terms = [
        Term(depth, power, solution.embedding.expr(c / lead))
        for depth, power, ((_, c),) in strand.kept
    ]
    return Series(strand.leader, terms, constants.combined(first), turn)


def every_series(
    solutions: Sequence[FormalSolution], constants: Constants, terms: int, is_real: bool
) -> list[Series]:
    """Return the first terms of each series, whatever its size."""
    turns = rotations(
        present := [s for s in solutions if not constants.vanishes(s)], is_real
    )
    is_paired = None not in turns.values()
    strands = _strands([s for s in present if turns[s] != -1])
    found = (leading_series([*s.depths], constants, terms, is_paired) for s in strands)
    return [series for some in found for series in some]


def dominant_series(
    solutions: Sequence[FormalSolution], constants: Constants, terms: int, is_real: bool
) -> list[Series]:
    """Return the first terms of a sequence; none if it ends in zeros."""
    remaining = list(solutions)
    while remaining:
        level = largest(remaining)
        present = [solution for solution in level if not constants.vanishes(solution)]
        if present:
            if found := leading_series(present, constants, terms, is_real):
                return found
            raise Undecided("the largest terms cancel, as far as they were expanded")
        remaining = [solution for solution in remaining if solution not in level]
    return []


def in_order(solutions: Sequence[FormalSolution]) -> list[FormalSolution]:
    """Return the solutions by falling size, if their parameters allow that."""

    def compare(left: FormalSolution, right: FormalSolution) -> int:
        return (
            compare_exponentials(left, right)
            or compare_real_parts(left.exponent, right.exponent)
            or (left.family.log_power or 0) - (right.family.log_power or 0)
        )

    try:
        return sorted(solutions, key=cmp_to_key(compare), reverse=True)
    except Undecided:
        return list(solutions)
