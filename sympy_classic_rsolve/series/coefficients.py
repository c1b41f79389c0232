"""
The coefficients of the series, logarithms included.

On ``t**e*log(t)**l/l!``, ``theta`` acts as ``e`` plus a step down in ``l``. So
the coefficient of each power of ``t`` is a vector, with one entry per ``l``.
"""

from __future__ import annotations

from collections.abc import Iterator, Mapping
from itertools import count, islice
from math import gcd
from typing import Any

from sympy import Expr, factorial
from sympy.polys.rings import PolyElement

from ..algebra.extensions import RootField
from ..algebra.factoring import factor
from ..algebra.fields import ExactField
from ..algebra.rational_functions import shift
from .euler_form import THETA, EulerForm

Vector = list[Any]


class Branch:
    """The series that start at ``t**root``, for each root of one polynomial."""

    def __init__(
        self, field: RootField, vectors: Iterator[Vector], last_forced: int, reach: int
    ):
        self.field, self._later = field, vectors
        # The last place that the right side enters, or -1; and the last at which
        # it or another exponent can bring in a logarithm.
        self.last_forced, self.reach = last_forced, reach
        self._known: list[Vector] = []

    def vectors(self, terms: int) -> list[Vector]:
        """Return the first coefficients; with parameters, each further one is dear."""
        self._known += islice(self._later, max(terms - len(self._known), 0))
        return self._known[:terms]


class Coefficients:
    """Computes the homogeneous and the forced series of an equation."""

    def __init__(self, form: EulerForm):
        self._form = form
        exponents = [exponent for exponent, _ in form.rhs]
        self.field = ExactField([*form.polynomials, form.step, *exponents], THETA)
        self.polynomials = [
            self.field.rational_function(p, THETA).numer for p in form.polynomials
        ]
        self._step = self.field.element(form.step)
        self.exponents = sorted(
            factor(self.polynomials[0]),
            key=lambda item: (
                item[0].degree(),
                self.field.to_expr(-item[0].coeff(1)).sort_key(),
            ),
        )

    def homogeneous(self) -> list[Branch]:
        branches = []
        for minimal, multiplicity in self.exponents:
            field = RootField(minimal)
            for logs in range(multiplicity):
                first = [field.domain.zero] * logs + [
                    field.domain.one * int(factorial(logs))
                ]
                branches.append(self._branch(field, {}, first))
        return branches

    def forced(self) -> list[tuple[Expr, Branch]]:
        """Return the particular series, each with its constant factor."""
        classes: dict[tuple[Expr, Expr], dict[int, Vector]] = {}
        zero, step = self.field.domain.zero, self._form.step
        for (exponent, logs), size in sorted(
            self._form.rhs.items(), key=lambda item: item[0][0].as_coeff_Add()[0]
        ):
            starts = (
                s
                for s, _ in classes
                if ((exponent - s) / step).cancel().is_Integer
                and ((exponent - s) / step).cancel() >= 0
            )
            start = next(starts, exponent)
            for atom, value in self.field.linear_form(size * factorial(logs)).items():
                vector = classes.setdefault((start, atom), {}).setdefault(
                    int(((exponent - start) / step).cancel()), []
                )
                vector += [zero] * (logs + 1 - len(vector))
                vector[logs] += value
        ring, found = self.polynomials[0].ring, []
        for (start, atom), forcing in classes.items():
            field = RootField(ring.gens[0] - self.field.element(start))
            found.append((atom, self._branch(field, forcing, None)))
        return found

    def gaps(self) -> list[Expr]:
        """
        Return the distances, in steps, from each start up to each exponent.

        Only those are kept that parameters may make a multiple of the law's stride.
        """
        stride = gcd(*(k for k, poly in enumerate(self.polynomials) if poly))
        roots = [
            -self.field.to_expr(minimal.coeff(1))
            for minimal, _ in self.exponents
            if minimal.degree() == 1
        ]
        forced = [exponent for exponent, _ in self._form.rhs]
        found = (
            ((root - start) / self._form.step).cancel()
            for root in roots
            for start in (*roots, *forced)
        )
        stride = stride if self._form.is_finite and self._form.has_finite_rhs else 1
        return [
            gap
            for gap in dict.fromkeys(found)
            if gap.free_symbols
            and all(symbol.is_integer for symbol in gap.free_symbols)
            and gap.is_polynomial()
            and not gap.is_negative
            and not (stride and (gap / stride).expand().is_integer is False)
        ]

    def _branch(
        self, field: RootField, forcing: Mapping[int, Vector], first: Vector | None
    ) -> Branch:
        gaps = (
            self.field.to_expr((_mean(minimal) - _mean(field.minimal)) / self._step)
            for minimal, _ in self.exponents
        )
        last = max(forcing, default=-1)
        reach = max([0, last, *(int(gap) for gap in gaps if gap.is_Integer)])
        return Branch(field, self._vectors(field, forcing, first), last, reach)

    def _vectors(
        self,
        field: RootField,
        forcing: Mapping[int, Vector],
        first: Vector | None,
    ) -> Iterator[Vector]:
        zero = field.domain.zero
        step = field.lift(self.polynomials[0].ring.ground_new(self._step)).coeff(1)
        polys = [(k, field.lift(p)) for k, p in enumerate(self.polynomials) if p]
        vectors = [] if first is None else [first]
        yield from vectors
        for m in count(len(vectors)):
            rest = list(forcing.get(m, []))
            for k, poly in polys[1:]:
                if k <= m and vectors[m - k]:
                    image = _apply(
                        shift(poly, field.root + step * (m - k)), vectors[m - k]
                    )
                    rest += [zero] * (len(image) - len(rest))
                    rest[: len(image)] = [a - b for a, b in zip(rest, image)]
            while rest and not rest[-1]:
                rest.pop()
            vectors.append(
                _solve(shift(polys[0][1], field.root + step * m), rest) if rest else []
            )
            yield vectors[-1]


def _mean(poly: PolyElement) -> Any:
    """Return the mean of the roots, which moves with them."""
    degree = poly.degree()
    return -poly.get((degree - 1,), poly.ring.domain.zero) / (poly.LC * degree)


def _apply(local: PolyElement, vector: Vector) -> Vector:
    zero = local.ring.domain.zero
    return [
        sum(
            (
                c * vector[logs + j]
                for (j,), c in local.items()
                if logs + j < len(vector)
            ),
            zero,
        )
        for logs in range(len(vector))
    ]


def _solve(local: PolyElement, target: Vector) -> Vector:
    """Undo ``_apply``; at a root of the polynomial, further logarithms come in."""
    (depth,), zero = min(local), local.ring.domain.zero
    vector = [zero] * (len(target) + depth)
    for logs in reversed(range(len(target))):
        known = sum(
            (
                c * vector[logs + j]
                for (j,), c in local.items()
                if depth < j < len(vector) - logs
            ),
            zero,
        )
        vector[logs + depth] = (target[logs] - known) / local[depth,]
    return vector
