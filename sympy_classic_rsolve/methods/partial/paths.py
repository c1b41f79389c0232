"""
Constant coefficients: add up the lattice paths from each source.

A path takes ``k[j]`` steps of kind ``j``, in any order, so a multinomial
counts them (Laplace, Problems VI, VII and IX).
"""

from __future__ import annotations

from collections.abc import Callable, Sequence
from itertools import combinations
from math import gcd

from sympy import (
    Add,
    And,
    Dummy,
    Eq,
    Expr,
    KroneckerDelta,
    Matrix,
    Mod,
    Mul,
    Piecewise,
    S,
    Symbol,
    binomial,
    expand,
    powsimp,
)
from sympy.logic.boolalg import Boolean

from ...algebra.terms import power, split_terms
from ...problems.boundaries import Point
from ...problems.lattice import Stencil
from .lattice_sums import Region
from .sources import Source

# The factor that a path gains between a source and the point of the answer.
Gain = Callable[[Point], Expr]
# The weight of all paths from a point, with so many steps of each kind.
Paths = Callable[[Sequence[Expr], Point], Expr]


def path_sum(
    stencil: Stencil,
    source: Source,
    region: Region,
    value_at: Gain,
    is_plain: bool,
    paths: Paths | None = None,
    per_step: bool = False,
) -> Expr:
    """
    Return the response to a source, whose size at a point is ``value_at``.

    Variable weights need ``paths``. With ``per_step``,
    each path is divided by its length, which must not be 0.
    """
    offsets = list(stencil.weights)
    counts = [Dummy("k", integer=True) for _ in offsets]
    origin = [
        index - Add(*(k * offset[axis] for k, offset in zip(counts, offsets)))
        for axis, index in enumerate(stencil.indices)
    ]
    solved, leftover = _solve_counts(
        [origin[a] - level for a, level in source.fixed.items()], counts
    )
    taken = [solved.get(k, k) for k in counts]
    point = tuple(
        source.fixed.get(a, expand(q.xreplace(solved))) for a, q in enumerate(origin)
    )
    if paths:
        summand = paths(taken, point) * value_at(point)
    else:
        weights = (power(c, k) for c, k in zip(stencil.weights.values(), taken))
        sizes = powsimp(Mul(*weights, value_at(point)), combine="exp", deep=False)
        summand = _multinomial(taken) * sizes
    total = expand(Add(*taken))
    if per_step:
        summand /= total
    whole = [_is_whole(k) for k in solved.values() if k.as_numer_denom()[1] != 1]
    if whole or leftover:
        summand = Piecewise(
            (summand, And(*whole, *(Eq(e, 0) for e in leftover))), (0, True)
        )
    conditions = [point[a] - low for a, low in source.lowest.items()]
    free = [k for k in counts if k not in solved]
    if not free and is_plain:
        # The binomials vanish for a negative count, unless the total is negative.
        conditions += [] if region.proves(total - int(per_step)) else taken
        return region.guarded(summand, conditions)
    return region.sum_over(summand, free, [*conditions, *taken])


def _is_whole(count: Expr) -> Boolean:
    """Say that a count is an integer, in a form that equivalent counts share."""
    numer, denom = count.as_numer_denom()
    terms = [term.as_coeff_Mul() for term in expand(numer).as_ordered_terms()]
    units = (u for u in range(1, denom) if gcd(u, denom) == 1)
    unit = min(units, key=lambda u: [u * c % denom for c, _ in terms])
    return Eq(Mod(Add(*(unit * c % denom * rest for c, rest in terms)), denom), 0)


def _solve_counts(
    equations: list[Expr], counts: Sequence[Symbol]
) -> tuple[dict[Symbol, Expr], list[Expr]]:
    """Solve for as many counts as possible, without fractions if that can be."""
    if not equations or not counts:
        return {}, equations
    for size in range(min(len(equations), len(counts)), 0, -1):
        options = []
        for rows in combinations(equations, size):
            for chosen in combinations(counts[::-1], size):
                matrix = Matrix(rows).jacobian(chosen)
                if determinant := matrix.det():
                    options.append((abs(determinant), rows, chosen, matrix))
        if options:
            _, rows, chosen, matrix = min(options, key=lambda option: option[0])
            rest = Matrix(rows).xreplace(dict.fromkeys(chosen, S.Zero))
            solved = dict(zip(chosen, map(expand, -matrix.inv() * rest)))
            return solved, [
                e for eq in equations if (e := expand(eq.xreplace(solved))) != 0
            ]
    return {}, equations


def _multinomial(counts: Sequence[Expr]) -> Expr:
    counts = sorted(counts, key=lambda k: (k.count_ops(), len(k.free_symbols)))
    factors, total = [], expand(Add(*counts))
    for count in counts[:-1]:
        factors.append(binomial(total, count))
        total = expand(total - count)
    return Mul(*factors)


def exponential_response(stencil: Stencil, source: Source) -> Expr | None:
    """Close the sum for polynomials and powers on a layer by the binomial theorem."""
    if len(source.fixed) != 1 or source.lowest:
        return None
    ((axis, level),) = source.fixed.items()
    if any(offset[axis] != 1 for offset in stencil.weights):
        return None
    others = {a: Dummy() for a in range(len(stencil.indices)) if a != axis}
    symbol = Add(
        *(
            c * Mul(*(x ** -d[a] for a, x in others.items()))
            for d, c in stencil.weights.items()
        )
    )
    layer, total = stencil.indices[axis], []
    for monomial in Add.make_args(expand(source.value)):
        factors, bases = [], {}
        for a, x in others.items():
            index = stencil.indices[a]
            term, *more = split_terms(monomial, index)
            base, degree = term.rational.as_base_exp()
            if (
                more
                or term.kernel != 1
                or term.rest != 1
                or (base not in (1, index))
                or degree < 0
            ):
                return None
            factors += [(index, x)] * (degree if base == index else 0)
            monomial, bases[x] = term.constant * power(term.base, index), term.base
        if symbol.xreplace(bases).expand() != 0:
            growth = symbol ** (layer - level)
            total.append(monomial * _with_factors(growth, factors).xreplace(bases))
            continue
        # Each step lowers the degree, so only the first layers are not 0.
        impulses = [KroneckerDelta(layer, level + i) for i in range(len(factors) + 1)]
        growth = Add(*(symbol**i * impulse for i, impulse in enumerate(impulses)))
        response = monomial * _with_factors(growth, factors).xreplace(bases)
        total.append(expand(response).collect(sorted(impulses, key=str)))
    return Add(*total)


def _with_factors(growth: Expr, factors: Sequence[tuple[Symbol, Symbol]]) -> Expr:
    """Turn the response to ``x**index`` into that to ``index*x**index``, for each."""
    for index, x in factors:
        growth = index * growth + x * growth.diff(x)
    return growth
