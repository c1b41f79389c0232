"""
Guess the law of a triangle of numbers, and prove it by the triangle's recurrence.

The entries are counted from the top: ``j`` strides below the end of the row. The
law is sought as a term whose ratios in ``n`` and in ``j`` are rational.
"""

from __future__ import annotations

from collections import Counter
from collections.abc import Callable, Collection, Mapping, Sequence
from itertools import product
from math import gcd, prod
from typing import NamedTuple

from sympy import (
    Add,
    And,
    Dummy,
    Eq,
    Expr,
    KroneckerDelta,
    Mod,
    Mul,
    Piecewise,
    Pow,
    S,
    Symbol,
    cancel,
    ceiling,
    expand,
    expand_func,
    factorial,
    gamma,
    powsimp,
    rf,
)

from ..algebra.fields import ExactField
from ..algebra.linear_systems import normal
from ..algebra.matrices import nullspace
from ..numeric.arithmetic import Undefined
from ..numeric.evaluation import Evaluator
from .gamma_products import gamma_offsets

# The entries that are not 0, by row and then by place.
Table = dict[int, dict[int, Expr]]
# Gives so many rows past the start, with these values for the parameters.
Rows = Callable[[int, dict[Symbol, Expr]], Table]

_J = Dummy("j", integer=True)
# Enough rows for a ratio of the highest degree, with samples to spare.
_ROWS, _MAX_RATIO_DEGREE, _SPARE_SAMPLES = 20, 4, 5
# The first rows are often exceptions, as for Chebyshev's polynomials.
_SKIPPED_ROWS = 2


class _Guess(NamedTuple):
    first: int
    end: Expr
    stride: int
    # The ratios of neighbours down a row, and along the ends of the rows.
    down: Expr
    along: Expr


def hypergeometric_law(
    rows: Rows,
    parameters: Collection[Symbol],
    equation: Mapping[tuple[int, int], Expr],
    n: Symbol,
    k: Symbol,
    start: int,
) -> Expr | None:
    """
    Return the entry at ``(n, k)`` as a quotient of factorials, if it is one.

    The equation gives the coefficient of each shift, and holds past ``start``.
    """
    # Numbers for the parameters tell cheaply whether there is a law.
    evaluator = Evaluator()
    table = numbers = rows(_ROWS, {s: evaluator.symbol_value(s) for s in parameters})
    if (guess := _guess(table, n, start + _SKIPPED_ROWS)) and parameters:
        guess = _guess(table := rows(_ROWS, {}), n, guess.first)
    if guess is None or (found := _as_gammas(guess, n)) is None:
        return None
    rest, counts = found
    if not _solves(
        rest * Mul(*(gamma(x) ** e for x, e in counts.items())), equation, guess, n, k
    ):
        return None
    term, top = rest * _as_factorials(counts), table[guess.first]
    scale = normal(top[max(top)] / term.subs({n: guess.first, _J: 0}).gammasimp())
    term = powsimp(scale * term, combine="exp").xreplace(
        {_J: (guess.end - k) / guess.stride}
    )
    lowest = min(min(row) for i, row in table.items() if i >= guess.first)
    inside = And(k >= lowest, k <= guess.end, Eq(Mod(guess.end - k, guess.stride), 0))
    law = Piecewise(
        (_plain(term, {n: max(table), k: max(table[max(table)])}), inside), (0, True)
    )
    value = evaluator.function(law, (n, k))

    def gives(i: int, row: dict[int, Expr]) -> bool:
        places = [*row, lowest, int(guess.end.subs(n, i))]
        try:
            return all(
                evaluator.agree(value(i, p), evaluator(row.get(p, S.Zero)))
                for p in range(min(places), max(places) + 1)
            )
        except Undefined:
            return False

    missed = [i for i, row in numbers.items() if not gives(i, row)]
    if any(i >= guess.first for i in missed):
        return None
    early = ((impulses(table[i], k), Eq(n, i)) for i in missed)
    return Piecewise(*early, *law.args, evaluate=False)


def impulses(row: Mapping[int, Expr], k: Symbol) -> Expr:
    return Add(*(c * KroneckerDelta(k, place) for place, c in row.items()))


def _guess(table: Table, n: Symbol, first: int) -> _Guess | None:
    rows = {i: row for i, row in table.items() if i >= first}
    if not all(rows.values()) or not all(
        v.is_finite is not False and v is not S.NaN
        for row in rows.values()
        for v in row.values()
    ):
        return None
    ends, starts = ([extreme(row) for row in rows.values()] for extreme in (max, min))
    end = ends[0] + (ends[1] - ends[0]) * (n - first)
    stride = gcd(*(max(row) - place for row in rows.values() for place in row))
    # Rows that spread both ways would need a second moving end.
    if (
        not stride
        or ends != [end.subs(n, i) for i in rows]
        or min(starts) < min(starts[:stride])
    ):
        return None
    entries = {
        (i, (max(row) - place) // stride): c
        for i, row in rows.items()
        for place, c in row.items()
    }
    tops = [((i,), entries[i, 0], entries[i + 1, 0]) for i in rows if i + 1 in rows]
    if (along := _guess_ratio(tops, (n,))) is None:
        return None
    pairs = [(p, c, entries.get((p[0], p[1] + 1), S.Zero)) for p, c in entries.items()]
    down = _guess_ratio([pair for pair in pairs if pair[2] != 0], (n, _J))
    return None if down is None else _Guess(first, end, stride, down, along)


def _guess_ratio(
    samples: Sequence[tuple[tuple[int, ...], Expr, Expr]], variables: Sequence[Symbol]
) -> Expr | None:
    """Find the rational function that takes each value to the next."""
    symbols = {
        s for _, *values in samples for value in values for s in value.free_symbols
    }
    seeds = {symbol: Evaluator().symbol_value(symbol) for symbol in symbols}
    for degree in range(_MAX_RATIO_DEGREE + 1):
        powers = [
            p
            for p in product(range(degree + 1), repeat=len(variables))
            if sum(p) <= degree
        ]
        needed = 2 * len(powers) + _SPARE_SAMPLES
        if len(samples) < needed:
            return None
        # Numbers for the parameters tell cheaply whether there is one of this degree.
        numeric = [(point, (b / a).xreplace(seeds)) for point, a, b in samples]
        if _interpolate(numeric[: 3 * needed], powers, variables) is not None:
            return _interpolate(
                [(point, normal(b / a)) for point, a, b in samples[: 2 * needed]],
                powers,
                variables,
            )
    return None


def _interpolate(
    samples: list[tuple[tuple[int, ...], Expr]],
    powers: list[tuple[int, ...]],
    variables: Sequence[Symbol],
) -> Expr | None:
    field = ExactField(ratio for _, ratio in samples)
    ratios, one = [field.element(ratio) for _, ratio in samples], field.domain.one
    plain = [
        {i: one * prod(map(pow, point, p)) for i, (point, _) in enumerate(samples)}
        for p in powers
    ]
    scaled = [
        {i: -ratios[i] * value for i, value in column.items()} for column in plain
    ]
    found = nullspace([*plain, *scaled], one)
    if not found:
        return None
    monomials = [Mul(*(v**e for v, e in zip(variables, p))) for p in powers]
    numer, denom = (
        Add(*(field.to_expr(c) * m for c, m in zip(half, monomials)))
        for half in (found[0], found[0][len(powers) :])
    )
    return cancel(numer / denom)


def _as_gammas(guess: _Guess, n: Symbol) -> tuple[Expr, Counter[Expr]] | None:
    """Return the powers in the term, and the exponent of each gamma function."""
    along, down = gamma_offsets(guess.along, n), gamma_offsets(guess.down, _J)
    if along is None or down is None or down[0].has(n):
        return None
    base, counts = down[0], Counter({expand(n + a): e for a, e in along[1].items()})
    for a, exponent in down[1].items():
        if not a.is_polynomial(n):
            return None
        for place, power in ((_J, exponent), (S.Zero, -exponent)):
            # Factors that fall as n grows belong to a factorial that counts down.
            if a.diff(n).is_negative:
                counts[expand(1 - place - a)] -= power
            else:
                counts[expand(place + a)] += power
        base *= S.NegativeOne**exponent if a.diff(n).is_negative else 1
    return along[0] ** n * base**_J, counts


def _solves(
    term: Expr,
    equation: Mapping[tuple[int, int], Expr],
    guess: _Guess,
    n: Symbol,
    k: Symbol,
) -> bool:
    """Prove that the term solves the recurrence of the triangle."""
    slope, total = guess.end.diff(n), []
    # The place k lies so far from the entry j of its row.
    offset = next(place - slope * row for row, place in equation)
    for (row, place), c in equation.items():
        move = (slope * row - place + offset) / guess.stride
        if not move.is_Integer:
            return False
        moved = term.subs({n: n + row, _J: _J + move}, simultaneous=True)
        c = c.subs(k, guess.end - guess.stride * _J - offset)
        total.append(c * powsimp(moved / term).gammasimp())
    return bool(cancel(expand_func(Add(*total))) == 0)


def _as_factorials(counts: Counter[Expr]) -> Expr:
    """Use the duplication formula to get rid of halves."""
    scale = S.One
    for x in sorted(counts, key=str):
        shared = min(counts[x], counts[x + S.Half], key=abs)
        if (
            counts[x] * counts[x + S.Half] > 0
            and not x.is_integer
            and not (x + S.Half).is_integer
        ):
            counts.update({x: -shared, x + S.Half: -shared})
            counts[2 * x] += shared
            scale *= 2 ** (-2 * x * shared)
    for x, exponent in list(counts.items()):
        if exponent and (x - S.Half).is_integer and x.free_symbols:
            counts[x] = 0
            counts[2 * x] += exponent
            counts[x + S.Half] -= exponent
            scale *= 2 ** (-2 * x * exponent)
    for x in sorted(counts, key=str):
        if counts[x] * counts[x + 1] < 0:
            shared = min(-counts[x], counts[x + 1], key=abs)
            counts.update({x: shared, x + 1: -shared})
            scale *= x**shared
    functions = (
        (factorial(x - 1) if x.is_integer else gamma(x)) ** e
        for x, e in counts.items()
        if x.free_symbols
    )
    return scale * Mul(*functions)


def _plain(term: Expr, corner: dict[Symbol, int]) -> Expr:
    """Write rising factorials, which multiply out, and exponents of -1 modulo 2."""
    changes: dict[Expr, Expr] = {}
    for call in term.atoms(gamma):
        value = call.args[0].subs(corner)
        base = value - ceiling(value.as_coeff_Add()[0]) + 1
        changes[call] = gamma(base) * rf(base, call.args[0] - base)
    for sign in term.atoms(Pow):
        if sign.base == -1 and sign.exp.is_integer:
            parts = sign.exp.as_coefficients_dict().items()
            reduced = (
                (c % 2 if c.is_Integer and x.is_integer else c) * x for x, c in parts
            )
            changes[sign] = sign.base ** Add(*reduced)
    return term.xreplace(changes)
