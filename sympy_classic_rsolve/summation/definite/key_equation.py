"""
Solve ``sum(A[j](k)*x(k - j)) == sum(p[i]*f[i](k))`` for polynomials ``x`` and ``p``.

One elimination without fractions serves three times. With small integers for
``n`` and the parameters it tells whether there is a solution. With a huge integer
for ``n`` its result has the coefficients as digits (Kronecker's substitution).
With parameters it runs on polynomials.
"""

from __future__ import annotations

from collections.abc import Callable, Sequence
from functools import cached_property, reduce
from math import comb, perm, prod

from sympy.polys.rings import PolyElement, PolyRing

from ...algebra.kronecker import (
    Entry,
    content,
    dependency,
    polynomial_vectors,
    primitive,
)
from .factors import Factors, K

# The coefficients of a polynomial in k, from the lowest up.
Dense = list[Entry]

# Degrees that only the indicial equation asks for are tried up to here.
_MAX_INDICIAL_ROOT = 60
# Far from the small integers at which a leading coefficient vanishes.
_TRIAL_POINT = 7919


class KeyEquation:
    """``lefts`` are the ``A[j]``, with ``None`` for 0; ``rights`` are the ``f[i]``."""

    def __init__(
        self, ring: PolyRing, lefts: Sequence[Factors | None], rights: Sequence[Factors]
    ):
        self.ring, self.lefts, self.rights = ring, lefts, rights
        self.degree = max(f.degree(K) for f in (*filter(None, lefts), *rights))

    def _at(self, point: Sequence[int]) -> tuple[list[Dense], list[Dense]]:
        return self._images(
            lambda monomial, c: int(c) * prod(map(pow, point, monomial)), 1
        )

    def _images(
        self, image: Callable[[Sequence[int], int], Entry], one: Entry
    ) -> tuple[list[Dense], list[Dense]]:
        def expanded(factors: Factors | None) -> Dense:
            if factors is None:
                return []
            total = [one * factors.number.numerator]
            for poly, count in factors.powers.items():
                dense = [one * 0] * (poly.degree(K) + 1)
                for monomial, c in poly.items():
                    dense[monomial[K]] = dense[monomial[K]] + image(monomial[1:], c)
                for _ in range(count):
                    total = _times(total, dense)
            return total

        return [*map(expanded, self.lefts)], [*map(expanded, self.rights)]

    @cached_property
    def _trial(self) -> tuple[list[Dense], list[Dense]]:
        point = [_TRIAL_POINT + 1009 * i * i for i in range(self.ring.ngens - 1)]
        return self._at([x**place for place, x in enumerate(point, 1)])

    @cached_property
    def _shape(self) -> tuple[int, int]:
        """Return how far the left side raises a degree, and a bound for ``x``."""
        lefts, rights = self._trial
        # The left side in powers of the backward difference.
        sums: list[Dense] = [[] for _ in lefts]
        for j, left in enumerate(lefts):
            for i in range(j + 1):
                sums[i] = _plus(sums[i], left, (-1) ** i * comb(j, i))
        rise = max(d - i for i, row in enumerate(sums) for d, c in enumerate(row) if c)
        leads = [_entry(row, rise + i) for i, row in enumerate(sums)]
        roots = [
            d
            for d in range(_MAX_INDICIAL_ROOT)
            if not sum(c * perm(d, i) for i, c in enumerate(leads))
        ]
        return rise, max([max(map(len, rights)) - 1 - rise, *roots])

    def is_solvable(self) -> bool:
        """Tell whether it has a solution at one point, as it then has almost surely."""
        return _solution(*self._trial, *self._shape) is not None

    def solve(self) -> tuple[list[PolyElement], PolyElement]:
        """Return the ``p[i]`` and ``x``."""
        ring, count = self.ring, len(self.rights)
        if ring.ngens == 2:
            vector = self._solved_in_digits()
        else:
            images = self._images(lambda m, c: ring.dtype({(0, *m): c}), ring.one)
            vector = _solution(*images, *self._shape) or []
        if not any(vector[:count]):
            raise NotImplementedError("the key equation has no solution")
        k = ring.gens[K]
        x = sum((c * k**d for d, c in enumerate(vector[count:])), ring.zero)
        return [ring(p) for p in vector[:count]], x

    def _solved_in_digits(self) -> list[PolyElement]:
        lefts, rights = (
            [_norm(f) if f else 0 for f in side] for side in (self.lefts, self.rights)
        )
        for base, rows in polynomial_vectors(
            lambda base: _solution(*self._at([base]), *self._shape),
            3 * max(lefts + rights).bit_length(),
        ):
            # The two sides agree at the base. If their coefficients are below half
            # of it, they are the same polynomial.
            sizes = [sum(map(abs, row)) for row in rows]
            bound = sum(map(int.__mul__, sizes, rights)) + sum(
                left * size * (j + 1) ** d
                for j, left in enumerate(lefts)
                for d, size in enumerate(sizes[len(rights) :])
            )
            if 2 * bound < base:
                terms = ({(0, i): c for i, c in enumerate(row)} for row in rows)
                return [*map(self.ring.from_dict, terms)]
        raise NotImplementedError("the telescoper's coefficients are too large")


def _norm(factors: Factors) -> int:
    """Bound the sum of the absolute values of the coefficients."""
    sizes = (int(p.l1_norm()) ** c for p, c in factors.powers.items())
    return abs(factors.number.numerator) * prod(sizes)


def _entry(dense: Dense, power: int) -> Entry:
    return dense[power] if 0 <= power < len(dense) else 0


def _times(f: Dense, g: Dense) -> Dense:
    total: Dense = []
    for power, c in enumerate(g):
        if c:
            total = _plus(total, [f[0] * 0] * power + f, c)
    return total


def _plus(f: Dense, g: Dense, weight: Entry) -> Dense:
    """Return ``f + weight*g``."""
    shared = [a + weight * b for a, b in zip(f, g)]
    return [*shared, *f[len(g) :], *(weight * b for b in g[len(f) :])]


def _solution(
    lefts: list[Dense],
    rights: list[Dense],
    rise: int,
    degree: int,
) -> Dense | None:
    """Return the ``p[i]`` and then the coefficients of ``x``, in lowest terms."""
    one = rights[0][-1] ** 0
    images = []
    for _ in range(degree + 1):
        images.append(reduce(lambda f, g: _plus(f, g, 1), lefts))
        lefts = [f and _plus([one * 0, *f], f, -j) for j, f in enumerate(lefts)]
    leads = [_entry(image, d + rise) for d, image in enumerate(images)]
    # With this factor, each division below is exact.
    scale = prod(filter(None, leads), start=one)

    def reduced(dense: Dense) -> tuple[Dense, Dense]:
        """Write ``scale*dense`` as a remainder plus the image of a polynomial."""
        dense, x = [scale * c for c in dense], [one * 0] * len(images)
        for d in reversed(range(len(images))):
            if leads[d] and (top := _entry(dense, d + rise)):
                x[d] = top // leads[d]
                dense = _plus(dense, images[d], -x[d])
        return dense, x

    # The powers of k whose images lose their leading term are unknowns like the p[i].
    free = [d for d, lead in enumerate(leads) if not lead]
    sources = [*(images[d] for d in free), *rights]
    remainders, parts = zip(*map(reduced, sources))
    contents = [content(column) if any(column) else one for column in remainders]
    rows = [
        [(_entry(column, d) or one * 0) // c for column, c in zip(remainders, contents)]
        for d in range(max(map(len, remainders)))
    ]
    weights = dependency(rows, len(sources), one, len(free))
    if weights is None:
        return None
    multiple = reduce(lambda a, b: a * (b // content([a, b])), contents)
    weights = primitive([w * (multiple // c) for w, c in zip(weights, contents)])
    x = [one * 0] * len(images)
    for weight, part in zip(weights, parts):
        x = _plus(x, part, weight)
    for d, weight in zip(free, weights):
        x[d] -= scale * weight
    x = primitive([scale, *x])
    return [*(x[0] * weight for weight in weights[len(free) :]), *x[1:]]
