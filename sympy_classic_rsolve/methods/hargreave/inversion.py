"""
Find kernels ``K`` for which ``u(n) == Sum(K(n, k)*c(k))`` has a hypergeometric ``c``.

The system for ``c`` is triangular. A hypergeometric term is a product of small
numbers, so one ``c(k)`` with a large prime factor rules a kernel out: that costs a
single scalar product. Where both factors range widely, ``c`` must be geometric.
"""

from __future__ import annotations

from collections.abc import Iterator, Sequence
from fractions import Fraction
from functools import cache, lru_cache
from math import gcd, lcm, prod
from operator import mul

from sympy import primerange

from .kernels import (
    STEPS,
    Exact,
    Factor,
    Kernel,
    binomials_over_j,
    binomials_over_k,
    kernels,
)

# The k at which c(k) is sieved. By then the factors of a wrong one are large.
_SIEVED = 6
# A multiple of each c(k) of interest up to there, and of each up to twice as far.
_SMOOTH = prod(int(p) ** (120 // int(p) + 2) for p in primerange(44))
_SMOOTH_LATER = prod(int(p) ** (400 // int(p) + 2) for p in primerange(160))
# Enough to overdetermine a ratio of degree 6, and to reach every sieve.
COEFFICIENTS = 20
FIRST_TERMS = 2 * max(STEPS) + 2
# The ratio of a geometric c has a numerator and a denominator up to this.
_MAX_RATIO = 16
# Floats only screen the kernels; those that pass are solved exactly.
_TOLERANCE = 1e-9
# More than pass the sieve in one search.
_REMEMBERED_KERNELS = 4096


@lru_cache(maxsize=_REMEMBERED_KERNELS)
def _known_rows(kernel: Kernel) -> list[list[Exact]]:
    """The rows that have been computed; each scaling meets the same kernels."""
    return []


def coefficients(kernel: Kernel, terms: Sequence[Exact]) -> list[Exact] | None:
    """Solve for ``c`` as far as the terms reach; ``None`` if it cannot be smooth."""
    found: list[Exact] = []
    smooth = _SMOOTH_LATER * next(term for term in terms if term).numerator
    rows = _known_rows(kernel)
    for n, term in enumerate(terms[: kernel.step * COEFFICIENTS]):
        if n == len(rows):
            rows.append([kernel.at(n, k) for k in range(n // kernel.step + 1)])
        rest = term - sum(map(mul, found, rows[n]))
        if n % kernel.step:
            if rest:
                return None
            continue
        if not (pivot := rows[n][-1]):
            return None
        found.append(rest // pivot if not rest % pivot else Fraction(rest) / pivot)
        if 2 < len(found) <= 2 * _SIEVED:
            if not rest or smooth % found[-1].numerator:
                return None
    return found


def _sieve(kernel: Kernel) -> list[int] | None:
    """Return weights on the terms that give ``c(_SIEVED)``, or else what must be 0."""
    step = kernel.step
    last = _SIEVED if step == 1 else step + 1
    weights: list[Exact] = [int(n == last) for n in range(last + 1)]
    for k in reversed(range((last - 1) // step + 1)):
        if not (pivot := kernel.at(step * k, k)):
            return None
        rows = range(step * k + 1, last + 1)
        total = -sum([weights[n] * kernel.at(n, k) for n in rows if weights[n]])
        weights[step * k] = total if pivot == 1 else Fraction(total) / pivot
    common = lcm(*[weight.denominator for weight in weights])
    return [int(weight * common) for weight in weights]


@cache
def _sieves(step: int) -> list[tuple[list[int], Kernel]]:
    return [(row, kernel) for kernel in kernels(step) if (row := _sieve(kernel))]


def as_integers(terms: Sequence[Exact]) -> list[int]:
    """Return coprime integers in these proportions, which are quicker to work with."""
    common = lcm(*[term.denominator for term in terms])
    whole = [int(term * common) for term in terms]
    content = gcd(*whole)
    return [term // content for term in whole]


def smooth_kernels(terms: Sequence[Exact]) -> Iterator[Kernel]:
    """Yield the kernels that pass the sieve, given ``FIRST_TERMS`` terms."""
    whole = as_integers(terms[: _SIEVED + 1])
    for row, kernel in _sieves(1):
        if (value := sum(map(mul, row, whole))) and not _SMOOTH % value:
            yield kernel
    for step in STEPS[1:]:
        for kernel in _by_second_term(step).get(Fraction(terms[1]) / terms[0], ()):
            if not sum(map(mul, _cached_sieve(kernel) or [1], whole)):
                yield kernel


_cached_sieve = cache(_sieve)


@cache
def _by_second_term(step: int) -> dict[Exact, list[Kernel]]:
    """With a step over 1, the first two terms hold only ``c(0)``."""
    groups: dict[Exact, list[Kernel]] = {}
    for kernel in kernels(step):
        if first := kernel.at(0, 0):
            groups.setdefault(Fraction(kernel.at(1, 0)) / first, []).append(kernel)
    return groups


Table = list[list[float]]


@cache
def _tables(
    step: int, over_j: bool
) -> dict[tuple[float, ...], list[tuple[Table, Factor]]]:
    """Tabulate each factor's first rows; group by what the first equation reads."""
    groups: dict[tuple[float, ...], list[tuple[Table, Factor]]] = {}
    # The other leaning binomials occur rarely in pairs, and would double the search.
    plain = [f for f in binomials_over_j(step) if f.lean in (0, f.x[0])]
    factors: Sequence[Factor] = plain if over_j else binomials_over_k(step)
    for factor in factors:
        if first := float(factor.at(0, 0, 0)):
            table = [
                [factor.at(n, k, n - step * k) / first for k in range(n // step + 1)]
                for n in range(step + 3)
            ]
            key = tuple(table[1]) if step == 1 else (table[1][0], table[2][0])
            groups.setdefault(key, []).append((table, factor))
    return groups


def geometric_kernels(terms: Sequence[Exact]) -> Iterator[Kernel]:
    """Yield the products of two binomials that fit a few terms with ``c = z**k``."""
    scaled = [Fraction(term) / terms[0] for term in terms[: max(STEPS) + 3]]
    if max(map(abs, scaled)) * _TOLERANCE**2 > 1:
        return
    u = [float(term) for term in scaled]
    for step in STEPS:
        for (l0, l1), lefts in _tables(step, False).items():
            for (r0, r1), rights in _tables(step, True).items():
                if step == 1:
                    if l1 and _is_small(z := (u[1] - l0 * r0) / l1):
                        yield from _fitting_with_ratio(u, z, lefts, rights)
                elif _is_near(l0 * r0, u[1]) and (step == 2 or _is_near(l1 * r1, u[2])):
                    yield from _fitting_at_step(u, step, lefts, rights)


def _is_near(a: float, b: float) -> bool:
    return abs(a - b) <= _TOLERANCE * (1 + abs(b))


@cache
def _is_small(z: float) -> bool:
    return 0 < abs(z) <= _MAX_RATIO and any(
        _is_near(z * q, round(z * q)) for q in (4, 9, 5)
    )


def _fits(u: Sequence[float], z: float, left: Table, right: Table, n: int) -> bool:
    terms = enumerate(zip(left[n], right[n]))
    return _is_near(sum([a * b * z**k for k, (a, b) in terms]), u[n])


def _fitting_with_ratio(
    u: Sequence[float],
    z: float,
    lefts: list[tuple[Table, Factor]],
    rights: list[tuple[Table, Factor]],
) -> Iterator[Kernel]:
    rows, slack = [table[2] for table, _ in rights], _TOLERANCE * (1 + abs(u[2]))
    for left, factor in lefts:
        a, b, rest = left[2][0], left[2][1] * z, u[2] - left[2][2] * z * z
        low, high = rest - slack, rest + slack
        for i in [i for i, (p, q, _) in enumerate(rows) if low < a * p + b * q < high]:
            if _fits(u, z, left, rights[i][0], 3):
                yield Kernel(1, (factor, rights[i][1]))


def _fitting_at_step(
    u: Sequence[float],
    step: int,
    lefts: list[tuple[Table, Factor]],
    rights: list[tuple[Table, Factor]],
) -> Iterator[Kernel]:
    for left, factor in lefts:
        (a, pivot), (b, c, *_) = left[step], left[step + 1]
        for right, other in rights if pivot else ():
            z = (u[step] - a * right[step][0]) / pivot
            row = right[step + 1]
            if z and _is_near(b * row[0] + z * c * row[1], u[step + 1]):
                if _fits(u, z, left, right, step + 2):
                    yield Kernel(step, (factor, other))
