"""
The family of kernels ``K(n, k)`` for sums ``Sum(K(n, k)*c(k), (k, 0, n/step))``.

A kernel is a product of a few factors that mix ``n`` and ``k``. With
``j = n - step*k``, most are binomials of a small linear form over ``j`` or ``k``.
"""

from __future__ import annotations

from collections.abc import Iterator
from fractions import Fraction
from functools import cache
from itertools import combinations_with_replacement, product
from math import comb, factorial
from typing import NamedTuple

import sympy
from sympy import Expr, S, binomial

from ...writing.usefulness import length_of

Exact = int | Fraction
# A line a*n + b*k + c.
Line = tuple[int, int, int]

# The upper limit is n over one of these.
STEPS = (1, 2, 3, 4)
J, K = "j", "k"


@cache
def _binomial(top: int, bottom: int) -> int:
    if bottom < 0:
        return 0
    return (
        comb(top, bottom)
        if top >= 0
        else (-1) ** bottom * comb(bottom - top - 1, bottom)
    )


class Binomial(NamedTuple):
    """
    ``binomial(x, i)*(x - lean*i)/x``, where ``i`` is ``scale`` times ``j`` or ``k``.

    The leaning ones are those of Lagrange inversion and of Gould's inverse pairs.
    """

    x: Line
    over: str
    lean: int = 0
    scale: int = 1
    # Whether 0/0 at the origin is the limit, as for the Lucas numbers, or 1.
    by_limit: bool = False

    def at(self, n: int, k: int, j: int) -> Exact:
        (a, b, c), i = self.x, self.scale * (j if self.over == J else k)
        x = a * n + b * k + c
        if self.by_limit and not n:
            return Fraction(a - self.lean, a)
        plain = _binomial(x, i)
        return plain - self.lean * _binomial(x - 1, i - 1) if self.lean else plain

    def written(self, n: Expr, k: Expr, j: Expr) -> tuple[Expr, Expr]:
        """Return the binomial and the rational factor."""
        (a, b, c), i = self.x, self.scale * (j if self.over == J else k)
        x = a * n + b * k + c
        # Both forms agree where the top is not negative.
        step = -(j - n).coeff(k)
        forms = [i, x - i] if a >= 0 and a * step + b >= 0 and c >= 0 else [i]
        shortest = min(forms, key=lambda form: (length_of(form), form.is_Add))
        return binomial(x, shortest), (x - self.lean * i) / x if self.lean else S.One


class Divided(NamedTuple):
    """``binomial(x, k)/x``, which Lagrange inversion leaves."""

    x: Line

    def at(self, n: int, k: int, j: int) -> Exact:
        x = self.x[0] * n + self.x[1] * k + self.x[2]
        return Fraction(_binomial(x, k), x) if x else 0

    def written(self, n: Expr, k: Expr, j: Expr) -> tuple[Expr, Expr]:
        x = self.x[0] * n + self.x[1] * k + self.x[2]
        return binomial(x, k), 1 / x


class Factorial(NamedTuple):
    """``factorial(j)**power``."""

    power: int

    def at(self, n: int, k: int, j: int) -> Exact:
        size: int = factorial(j) ** abs(self.power)
        return size if self.power > 0 else Fraction(1, size)

    def written(self, n: Expr, k: Expr, j: Expr) -> tuple[Expr, Expr]:
        return sympy.factorial(j) ** self.power, S.One


class Reciprocal(NamedTuple):
    """``1/(slope*j + 1)**power``."""

    slope: int
    power: int

    def at(self, n: int, k: int, j: int) -> Exact:
        return Fraction(1, (self.slope * j + 1) ** self.power)

    def written(self, n: Expr, k: Expr, j: Expr) -> tuple[Expr, Expr]:
        return S.One, (self.slope * j + 1) ** -self.power


Factor = Binomial | Divided | Factorial | Reciprocal


class Kernel(NamedTuple):
    step: int
    factors: tuple[Factor, ...]

    def at(self, n: int, k: int) -> Exact:
        j = n - self.step * k
        value: Exact = 1
        for factor in self.factors:
            value *= factor.at(n, k, j)
        return value


def _lines(slopes: range, others: range) -> Iterator[Line]:
    """Yield the lines with these slopes in ``n`` and ``k``, the simplest first."""
    lines = [
        (a, b, c) for a in slopes for b in others for c in range(-1, max(a, 1) + 3)
    ]
    yield from sorted(lines, key=lambda x: abs(x[0] - 1) + abs(x[1]) + abs(x[2]))


@cache
def binomials_over_j(step: int) -> list[Binomial]:
    found = []
    for a, b, c in _lines(range(6), range(-2 * step - 2, 4 if step < 3 else 3)):
        # A top that is j plus a constant gives a polynomial in j.
        if a * step + b >= 0 and (a or b):
            # These leave a factor in k alone, or in n alone.
            leans = {0, a} | ({-b // step} if b % step == 0 else set())
            found += [Binomial((a, b, c), J, lean) for lean in sorted(leans, key=abs)]
            if a and not c:
                found += [
                    Binomial((a, b, c), J, lean, by_limit=True)
                    for lean in leans - {0, a}
                ]
    return found


@cache
def binomials_over_k(step: int) -> list[Binomial | Divided]:
    found: list[Binomial | Divided] = []
    for a, b, c in _lines(range(1, 6), range(-step - 1, 4)):
        if a * step + b > 0 and c <= 3:
            found.append(Binomial((a, b, c), K))
            if b and c > 0:
                found += [Divided((a, b, c)), Binomial((a, b, c), K, b)]
            if step == 1 and a > 1 and not b and c >= 0:
                found.append(Binomial((a, b, c), K, scale=2))
    return found


def _small_factors(step: int) -> list[Factor]:
    """The factors that are tried in pairs."""
    s = step
    over_j = [(1, 0, 0), (1, 1, 0), (1, 0, 1), (1, 0, -1), (1, 1, 1), (1, 1, -1)]
    over_j += [(1, 2, 0), (2, 0, 0), (2, -2 * s, 0), (0, 1, 0), (0, 2, 0), (1, -1, 0)]
    over_k = [(1, 1, 0), (1, 0, 0), (2, 0, 0), (1, 1, 1), (2, 1, 0), (2, -1, 0)]
    return [
        *(Binomial(x, J) for x in dict.fromkeys(over_j)),
        *(Binomial(x, K) for x in over_k),
        Binomial((2, -2 * s, 1), J, 2),
        Binomial((1, 1, 0), K, 1),
        Binomial((4, -4 * s, 0), J, scale=2),
        Factorial(-1),
        Factorial(1),
    ]


@cache
def kernels(step: int) -> list[Kernel]:
    """Return the kernels for which ``c(k)`` may be any hypergeometric term."""
    small = _small_factors(step)
    pairs = list(combinations_with_replacement(small, 2))
    products: list[tuple[Factor, ...]] = [(f,) for f in binomials_over_j(step)]
    products += [(Factorial(power),) for power in (1, -1, -3)]
    products += [(Reciprocal(*shape),) for shape in product((1, 2), (1, 2))]
    products += pairs if step < 3 else [(small[0], f) for f in small]
    if step == 1:
        plain, rising = Binomial((1, 0, 0), J), Binomial((1, 1, 0), K)
        next_row = Binomial((1, 0, 1), K)
        products += [(f,) for f in binomials_over_k(step) if max(f.x) < 4]
        products += [(plain, plain, f) for f in small]
        products += [(plain, rising, rising), (plain, plain, rising, rising)]
        products += [(f,) * count for f in (plain, next_row) for count in range(2, 7)]
        products += [(small[1],) * count for count in (3, 4)]
        products += [
            (Binomial((a, b, c), J, scale=2),)
            for a, b, c in product(range(4), range(-2, 3), range(3))
        ]
    return [Kernel(step, factors) for factors in dict.fromkeys(products)]
