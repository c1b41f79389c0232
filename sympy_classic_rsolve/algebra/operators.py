"""
Linear operators in a shift, a q-shift or a derivation.

The parent of an operator says how its generator moves past a coefficient.

>>> from sympy import Symbol, S
>>> n = Symbol("n")
>>> L = Operator.from_exprs([-n - 1, -n - 1, S.One], n)
>>> divmod(L, Operator.from_exprs([-n - 1, S.One], n))
(E + 1, 0)
>>> x, D = (Operator.from_exprs(row, n, DERIVATION) for row in ([n], [S.Zero, S.One]))
>>> D*x
n*D + 1
"""

from __future__ import annotations

from collections.abc import Iterable, Iterator, Mapping, Sequence
from dataclasses import dataclass
from functools import cached_property
from itertools import islice, product

from sympy import Expr, Symbol
from sympy.functions.combinatorial.numbers import stirling
from sympy.polys.rings import PolyElement

from .coefficients import Coefficient, coefficients_from
from .fields import Element
from .matrices import nullspace
from .rational_functions import (
    RationalFunction,
    clear_denominators,
    without_common_factor,
)

# A solution, by its coordinates over the first powers of the generator.
Vector = Mapping[int, Coefficient]
Pair = tuple[Vector, Vector]
Triple = tuple[Coefficient, Vector, Vector]


@dataclass(frozen=True)
class Shift:
    """The algebra in which ``E*f(n) == f(n + 1)*E``."""

    letter = "E"

    def act(self, function: Coefficient, times: int = 1) -> Coefficient:
        return function.shift(times)

    def times_generator(self, row: Sequence[Coefficient]) -> list[Coefficient]:
        return [row[0] - row[0], *map(self.act, row)]

    def on_product(self, c: Coefficient, old: Pair, new: Pair) -> list[Triple]:
        """Return the image of ``c*u*v`` as such products; ``new`` are their images."""
        return [(self.act(c), *new)]

    def twist(
        self, row: Sequence[Coefficient], ratio: Coefficient
    ) -> list[Coefficient]:
        twisted, weight = [row[0]], ratio**0
        for i, coefficient in enumerate(row[1:]):
            weight = weight * self.act(ratio, i)
            twisted.append(coefficient * weight)
        return twisted

    def adjoint(self, row: Sequence[Coefficient]) -> list[Coefficient]:
        """Times the generator to the order, which leaves no negative power."""
        return [self.act(c, i) for i, c in enumerate(reversed(row))]


@dataclass(frozen=True)
class QShift(Shift):
    """The algebra in which ``Q*f(x) == f(q*x)*Q``, for a field element ``q``."""

    q: Element
    letter = "Q"

    def act(self, function: Coefficient, times: int = 1) -> Coefficient:
        numer, denom = (
            poly.ring.dtype(
                {(k,): c * self.q ** (k * times) for (k,), c in poly.items()}
            )
            for poly in (function.numer, function.denom)
        )
        return RationalFunction(numer, denom)


@dataclass(frozen=True)
class Differentiation:
    """The algebra in which ``D*f(x) == f(x)*D + f'(x)``."""

    letter = "D"

    def act(self, function: Coefficient) -> Coefficient:
        return function.derivative()

    def times_generator(self, row: Sequence[Coefficient]) -> list[Coefficient]:
        return _added([*map(self.act, row)], [row[0] - row[0], *row])

    def on_product(self, c: Coefficient, old: Pair, new: Pair) -> list[Triple]:
        return [(self.act(c), *old), (c, new[0], old[1]), (c, old[0], new[1])]

    def twist(self, row: Sequence[Coefficient], rate: Coefficient) -> list[Coefficient]:
        total, power = [row[0]], [rate**0]
        for coefficient in row[1:]:
            power = _added(self.times_generator(power), [rate * c for c in power])
            total = _added(total, [coefficient * c for c in power])
        return total

    def adjoint(self, row: Sequence[Coefficient]) -> list[Coefficient]:
        total = [row[-1]]
        for coefficient in row[-2::-1]:
            total = _added([-c for c in self.times_generator(total)], [coefficient])
        return total


SHIFT, DERIVATION = Shift(), Differentiation()


def _added(
    left: Sequence[Coefficient], right: Sequence[Coefficient]
) -> list[Coefficient]:
    common = [a + b for a, b in zip(left, right)]
    return [*common, *left[len(common) :], *right[len(common) :]]


class Operator:
    """The sum of ``coefficients[i]`` times the i-th power of the parent's generator."""

    def __init__(
        self,
        coefficients: Iterable[Coefficient],
        parent: Shift | Differentiation = SHIFT,
    ):
        items = list(coefficients)
        while items and not items[-1]:
            items.pop()
        self.coefficients: tuple[Coefficient, ...] = tuple(items)
        self.parent = parent

    @classmethod
    def from_exprs(
        cls,
        exprs: Sequence[Expr],
        variable: Symbol,
        parent: Shift | Differentiation = SHIFT,
    ) -> Operator:
        return cls(coefficients_from(exprs, variable), parent)

    @classmethod
    def first_order(
        cls, ratio: Coefficient, parent: Shift | Differentiation = SHIFT
    ) -> Operator:
        """Return the generator minus ``ratio``."""
        return cls([-ratio, ratio**0], parent)

    @classmethod
    def from_euler(cls, polys: Sequence[PolyElement]) -> Operator:
        """Return ``sum(polys[k] * (z*D)**k)``."""
        z = polys[0].ring.gens[0]
        rows = (
            sum(p * int(stirling(k, j)) for k, p in enumerate(polys) if k >= j) * z**j
            for j in range(len(polys))
        )
        return cls(map(RationalFunction, rows), DERIVATION)

    def _new(self, coefficients: Iterable[Coefficient]) -> Operator:
        return Operator(coefficients, self.parent)

    def as_exprs(self) -> tuple[Expr, ...]:
        return tuple(c.as_expr() for c in self.coefficients)

    def __repr__(self) -> str:
        terms = []
        for i, expr in reversed(list(enumerate(self.as_exprs()))):
            power = self.parent.letter + (f"**{i}" if i > 1 else "")
            weight = f"({expr})" if expr.is_Add else str(expr)
            if expr != 0:
                scale = {"1": "", "-1": "-"}.get(weight, f"{weight}*")
                terms.append(scale + power if i else str(expr))
        return " + ".join(terms).replace("+ -", "- ") or "0"

    @property
    def order(self) -> int:
        return len(self.coefficients) - 1

    @property
    def is_rational(self) -> bool:
        return isinstance(self.coefficients[0], RationalFunction)

    @cached_property
    def polynomials(self) -> list[PolyElement]:
        """The coefficients of a rational operator, as coprime polynomials."""
        return without_common_factor(clear_denominators(list(self.coefficients)))

    def __bool__(self) -> bool:
        return bool(self.coefficients)

    def __eq__(self, other: object) -> bool:
        return (
            isinstance(other, Operator)
            and self.parent == other.parent
            and not self - other
        )

    def __hash__(self) -> int:
        return hash((self.parent, self.order))

    def __neg__(self) -> Operator:
        return self._new(-c for c in self.coefficients)

    def _require_same_parent(self, other: Operator) -> None:
        if self.parent != other.parent:
            raise TypeError(f"{self} and {other} lie in different algebras")

    def __add__(self, other: Operator) -> Operator:
        self._require_same_parent(other)
        return self._new(_added(self.coefficients, other.coefficients))

    def __sub__(self, other: Operator) -> Operator:
        return self + -other

    def _multiples(self) -> Iterator[Sequence[Coefficient]]:
        """Yield the coefficients of each power of the generator times this operator."""
        row: Sequence[Coefficient] = self.coefficients
        while True:
            yield row
            row = self.parent.times_generator(row) if row else row

    def __mul__(self, other: Operator) -> Operator:
        self._require_same_parent(other)
        total: list[Coefficient] = []
        for left, row in zip(self.coefficients, other._multiples()):
            if left:
                total = _added(total, [left * c if c else c for c in row])
        return self._new(total)

    def __divmod__(self, right: Operator) -> tuple[Operator, Operator]:
        """Divide on the right: ``self == quotient*right + remainder``."""
        self._require_same_parent(right)
        if not right:
            raise ZeroDivisionError("division by the zero operator")
        rows = list(islice(right._multiples(), max(self.order - right.order + 1, 0)))
        rest, quotient = list(self.coefficients), []
        for *lower, lead in reversed(rows):
            quotient.append(head := rest.pop() / lead)
            rest = [a - head * c if c else a for a, c in zip(rest, lower)]
        return self._new(reversed(quotient)), self._new(rest)

    def __floordiv__(self, right: Operator) -> Operator:
        return divmod(self, right)[0]

    def __mod__(self, right: Operator) -> Operator:
        return divmod(self, right)[1]

    def exact_quotient(self, right: Operator) -> Operator:
        """Divide shifts by a right factor from the low end, which keeps products."""
        rest, quotient = list(self.coefficients), []
        *rows, last = islice(right._multiples(), self.order - right.order + 1)
        for i, row in enumerate(rows):
            quotient.append(rest[i] / row[i])
            for j in range(i + 1, len(row)):
                rest[j] -= quotient[i] * row[j]
        return self._new([*quotient, self.coefficients[-1] / last[-1]])

    def left_quotient(self, ratio: Coefficient) -> Operator:
        """Return ``M`` with ``self == (E - ratio)*M``, given that there is one."""
        quotient = [self.coefficients[-1].shift(-1)]
        for coefficient in self.coefficients[-2:0:-1]:
            quotient.append((coefficient + ratio * quotient[-1]).shift(-1))
        return self._new(reversed(quotient))

    def monic(self) -> Operator:
        return self._new(c / self.coefficients[-1] for c in self.coefficients)

    def gcrd(self, other: Operator) -> Operator:
        """Return the monic greatest common right divisor."""
        while other:
            self, other = other.monic(), self % other
        return self.monic()

    def reduced_powers(self) -> Iterator[Sequence[Coefficient]]:
        """Yield the remainder of each power of the generator, as coefficients."""
        power = self._new([self.coefficients[-1] ** 0]) % self
        while True:
            yield power.coefficients
            power = self._new(next(islice(power._multiples(), 1, None))) % self

    def lclm(self, other: Operator) -> Operator:
        """Return the monic least common left multiple, which both sums solve."""
        self._require_same_parent(other)
        pairs = zip(self.reduced_powers(), other.reduced_powers())
        images = [
            {(side, j): c for side, row in enumerate(pair) for j, c in enumerate(row)}
            for pair in islice(pairs, self.order + other.order + 1)
        ]
        return self._first_relation(images)

    def symmetric_product(self, other: Operator) -> Operator:
        """Return the least monic operator that products of their solutions solve."""
        self._require_same_parent(other)
        parent, one = self.parent, self.coefficients[-1] ** 0
        unit = [[{i: one} for i in range(L.order)] for L in (self, other)]
        moved = [
            [dict(enumerate(row)) for row in islice(L.reduced_powers(), 1, L.order + 1)]
            for L in (self, other)
        ]
        images = [{(0, 0): one} if self.order and other.order else {}]
        for _ in range(self.order * other.order):
            image: dict[tuple[int, int], Coefficient] = {}
            for (i, j), c in images[-1].items():
                old, new = (unit[0][i], unit[1][j]), (moved[0][i], moved[1][j])
                for weight, left, right in parent.on_product(c, old, new):
                    for (k, a), (m, b) in product(left.items(), right.items()):
                        term = weight * a * b
                        image[k, m] = image[k, m] + term if (k, m) in image else term
            images.append(image)
        return self._first_relation(images)

    def _first_relation(
        self, images: Sequence[Mapping[tuple[int, int], Coefficient]]
    ) -> Operator:
        return self._new(nullspace(images, self.coefficients[-1] ** 0)[0])

    def adjoint(self) -> Operator:
        """Return the adjoint, which reverses products; for shifts, times a power."""
        return self._new(self.parent.adjoint(self.coefficients))

    def twist(self, ratio: Coefficient) -> Operator:
        """Return the operator on ``y/h``, if the generator multiplies ``h`` by this."""
        return self._new(self.parent.twist(self.coefficients, ratio))

    def __call__(self, function: Coefficient) -> Coefficient:
        total = self.coefficients[0] * function
        for coefficient in self.coefficients[1:]:
            function = self.parent.act(function)
            total += coefficient * function
        return total


def annihilator(images: Sequence[Sequence[Coefficient]]) -> Operator:
    """Return the first relation among the coordinates of ``y, E*y, E**2*y, ...``."""
    one = next(c for c in images[0] if c) ** 0
    return Operator(nullspace([dict(enumerate(v)) for v in images], one)[0])
