"""
Find the law of a triangle of coefficients by induction, and prove it.

The coefficients are counted from the top: ``j`` strides below the degree. The
law is sought as a term whose ratios in ``n`` and in ``j`` are rational.
"""

from __future__ import annotations

from collections import Counter
from collections.abc import Sequence
from itertools import product
from math import gcd, prod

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
    Poly,
    S,
    Symbol,
    cancel,
    expand,
    expand_func,
    factor_list,
    factorial,
    gamma,
    powsimp,
)

from ..algebra.fields import ExactField
from ..algebra.linear_systems import normal
from ..algebra.matrices import relations
from ..algebra.zero import is_zero
from ..numeric.sample_points import seeded_value
from ..problems.linear import LinearProblem

_J = Dummy("j", integer=True)
_MAX_RATIO_DEGREE = 4
_SKIPPED_ROWS = 2
_SPARE_SAMPLES = 5


def hypergeometric_law(
    table: dict[int, dict[int, Expr]], linear: LinearProblem, u: Symbol, k: Symbol
) -> Expr | None:
    """Return the coefficient of ``u**k`` as a quotient of factorials, if it is one."""
    n = linear.recurrence.index
    rows = {
        i: row
        for i, row in table.items()
        if i >= linear.determined_from + _SKIPPED_ROWS
    }
    if linear.rhs != 0 or not all(rows.values()) or not linear.recurrence.is_rational:
        return None
    first, degrees = min(rows), [max(row) for row in rows.values()]
    slope = degrees[1] - degrees[0]
    degree = degrees[0] + slope * (n - first)
    stride = gcd(*(max(row) - power for row in rows.values() for power in row))
    if not stride or degrees != [degree.subs(n, i) for i in rows]:
        return None
    entries = {
        (i, (max(row) - power) // stride): c
        for i, row in rows.items()
        for power, c in row.items()
    }
    down = _guess_ratio(
        [
            ((i, j), c, entries[i, j + 1])
            for (i, j), c in entries.items()
            if (i, j + 1) in entries
        ],
        (n, _J),
    )
    along = _guess_ratio(
        [((i,), entries[i, 0], entries[i + 1, 0]) for i in rows if i + 1 in rows], (n,)
    )
    if down is None or along is None:
        return None
    parts = [_gammas(along, n, n), _gammas(down, _J, _J), _gammas(down, _J, S.Zero)]
    if None in parts:
        return None
    (lead, counts), (power, more), (_, fewer) = filter(None, parts)
    counts.update(more)
    counts.subtract(fewer)
    shape = lead * power * Mul(*(gamma(x) ** e for x, e in counts.items()))
    if not _solves(shape, linear, u, slope, stride):
        return None
    term = lead * power * _as_factorials(counts)
    term = normal(entries[first, 0] / term.subs({n: first, _J: 0}).gammasimp()) * term
    return _with_range(powsimp(term, combine="exp"), table, n, k, degree, stride, first)


def _guess_ratio(
    samples: list[tuple[tuple[int, ...], Expr, Expr]], variables: Sequence[Symbol]
) -> Expr | None:
    """Find the rational function that takes each value to the next."""
    symbols = {
        s for _, *values in samples for value in values for s in value.free_symbols
    }
    seeds = {symbol: seeded_value(symbol) for symbol in symbols}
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
    found = relations([*plain, *scaled], one)
    if not found:
        return None
    monomials = [Mul(*(v**e for v, e in zip(variables, p))) for p in powers]
    numer, denom = (
        Add(*(field.to_expr(c) * m for c, m in zip(half, monomials)))
        for half in (found[0], found[0][len(powers) :])
    )
    return cancel(numer / denom)


def _gammas(ratio: Expr, index: Symbol, at: Expr) -> tuple[Expr, Counter[Expr]] | None:
    """Return the power and the gamma functions of the product of a ratio, at ``at``."""
    base, counts = S.One, Counter[Expr]()
    for side, sign in zip(ratio.as_numer_denom(), (1, -1)):
        content, factors = factor_list(side)
        base *= content**sign
        for factor, count in factors:
            slope, exponent = factor.diff(index), sign * count
            if index in slope.free_symbols:
                return None
            if slope == 0:
                base *= factor**exponent
                continue
            base *= slope**exponent
            argument = expand(factor / slope)
            # A factor that falls as n grows belongs to a factorial that counts down.
            if index == _J and any(
                argument.diff(s).is_negative
                for s in argument.free_symbols
                if s.is_integer
            ):
                base *= S.NegativeOne**exponent
                counts[(1 - argument).subs(index, at)] -= exponent
            else:
                counts[argument.subs(index, at)] += exponent
    return base**at, counts


def _solves(
    shape: Expr, linear: LinearProblem, u: Symbol, slope: int, stride: int
) -> bool:
    """Prove that the term solves the recurrence of the coefficients."""
    recurrence, total = linear.recurrence, []
    n = recurrence.index
    cleared = (
        Add(*(c * Symbol(f"E{i}'") for i, c in enumerate(recurrence.coefficients)))
        .together()
        .as_numer_denom()[0]
    )
    offset = None
    for i in range(recurrence.order + 1):
        for (power,), c in Poly(cleared.diff(Symbol(f"E{i}'")), u).as_dict().items():
            offset = slope * i + power if offset is None else offset
            move = S(slope * i + power - offset) / stride
            if not move.is_Integer:
                return False
            total.append(
                c
                * powsimp(
                    shape.subs({n: n + i, _J: _J + move}, simultaneous=True) / shape
                ).gammasimp()
            )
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


def _with_range(
    term: Expr,
    table: dict[int, dict[int, Expr]],
    n: Symbol,
    k: Symbol,
    degree: Expr,
    stride: int,
    first: int,
) -> Expr:
    """Make the law 0 outside the triangle, and list the first rows that it misses."""
    lowest = min(min(row) for i, row in table.items() if i >= first)
    inside = And(k >= lowest, k <= degree, Eq(Mod(degree - k, stride), 0))
    law = Piecewise((term.xreplace({_J: (degree - k) / stride}), inside), (0, True))
    early = [
        (Add(*(c * KroneckerDelta(k, power) for power, c in row.items())), Eq(n, i))
        for i, row in table.items()
        if i < first
        and not all(
            is_zero(law.subs({n: i, k: p}) - row.get(p, 0))
            for p in range(max([*row, int(degree.subs(n, i)), 0]) + 1)
        )
    ]
    return Piecewise(*early, *law.args, evaluate=False)
