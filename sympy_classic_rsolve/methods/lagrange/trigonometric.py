"""
Right sides with sines, cosines, periodic terms and Fibonacci numbers.

Each such oscillation ``u`` solves a short recurrence of its own, so the particular
solution is a combination of ``n**j * u(n + i)``.
"""

from __future__ import annotations

from collections.abc import Callable, Sequence
from dataclasses import dataclass
from itertools import count
from typing import Any

from sympy import Add, Dummy, Expr, S, Symbol, cos, expand, fibonacci, floor, lucas, sin
from sympy.polys.rings import PolyElement, PolyRing

from ...algebra.distant_terms import power_modulo
from ...algebra.fields import ExactField
from ...algebra.linear_systems import normal
from ...algebra.matrices import nullspace
from ...algebra.periodic import period_of, periodic_expr, with_single_waves
from ...algebra.terms import Term, linear_parts, power, shifted, split_terms
from ...problems.recurrence import Recurrence
from ...summation.collecting import collect_terms, has_high_degree
from .exponentials import polynomials_by_atom

# The linear system is dense, and its entries are polynomials in a cosine.
_MAX_DEGREE = 20


@dataclass(frozen=True)
class _Oscillation:
    """``polynomial*u``, where ``sum(annihilator[i]*u(n + i)) == 0``."""

    polynomial: Term
    annihilator: list[Expr]
    # Writes sum(weights[i]*u(n + i)).
    combine: Callable[[Sequence[Expr]], Expr]


def solve_oscillations(recurrence: Recurrence, rhs: Expr) -> tuple[Expr, Expr]:
    """Return the answer to the oscillations in ``rhs``, and what is left."""
    n, solved, rest = recurrence.index, [], []
    for term in with_single_waves(rhs, n):
        oscillations = None
        is_plain = term.kernel == 1 and term.rational.is_polynomial(n)
        if is_plain and not has_high_degree(term, _MAX_DEGREE):
            oscillations = _shifted_wave(term, n) or _periodic_terms(term, n)
        if oscillations is None:
            rest.append(term.as_expr(n))
        else:
            solved += [_answer(recurrence, oscillation) for oscillation in oscillations]
    return collect_terms(Add(*solved), n, 0), Add(*rest)


def _shifted_wave(term: Term, n: Symbol) -> list[_Oscillation] | None:
    oscillation, base = term.rest, term.base
    if oscillation == 1:
        return [_Oscillation(term, [-base, S.One], lambda w: w[0] * power(base, n))]
    if (
        not isinstance(oscillation, (sin, cos, fibonacci, lucas))
        or len(oscillation.args) > 1
    ):
        return None
    (argument,) = oscillation.args
    slope = (linear_parts(argument, n) or [None])[0]
    if slope is None:
        return None
    if isinstance(oscillation, (sin, cos)):
        trace, norm = 2 * cos(slope), S.One
        turned = cos(argument) if isinstance(oscillation, sin) else -sin(argument)
        following = cos(slope) * oscillation + sin(slope) * turned
    elif slope.is_Integer:
        trace, norm, following = lucas(slope), (-1) ** slope, shifted(oscillation, n, 1)
    else:
        return None

    def combine(weights: Sequence[Expr]) -> Expr:
        return power(base, n) * (
            weights[0] * oscillation + weights[1] * base * following
        )

    return [_Oscillation(term, [norm * base**2, -trace * base, S.One], combine)]


def _periodic_terms(term: Term, n: Symbol) -> list[_Oscillation] | None:
    """Write ``rest`` as a sum of ``n**degree * growth**floor(n/T) * table(n)``."""
    period = period_of(term.rest, n)
    if period is None:
        return None
    m = Dummy("m", integer=True)
    tables: dict[tuple[Expr, Expr], list[Expr]] = {}
    for residue in range(period):
        for part in split_terms(expand(term.rest.subs(n, period * m + residue)), m):
            if part.kernel != 1 or part.rest != 1 or not part.rational.is_polynomial(m):
                return None
            poly = expand(part.constant * part.rational.subs(m, (n - residue) / period))
            for monomial in Add.make_args(poly):
                size, degree = monomial.as_independent(n, as_Add=False)
                table = tables.setdefault((part.base, degree), [S.Zero] * period)
                table[residue] += size
    return [
        _periodic_term(term._replace(rational=term.rational * degree), growth, table, n)
        for (growth, degree), table in tables.items()
    ]


def _periodic_term(
    term: Term, growth: Expr, table: list[Expr], n: Symbol
) -> _Oscillation:
    period, base = len(table), term.base

    def combine(weights: Sequence[Expr]) -> Expr:
        values = [
            Add(
                *(
                    w
                    * base**i
                    * growth ** ((j + i) // period)
                    * table[(j + i) % period]
                    for i, w in enumerate(weights)
                )
            )
            for j in range(period)
        ]
        trend = power(base, n) * growth ** floor(n / period)
        return trend * periodic_expr([normal(v) for v in values], n)

    annihilator = [-growth * base**period, *[S.Zero] * (period - 1), S.One]
    return _Oscillation(term, annihilator, combine)


def _answer(recurrence: Recurrence, oscillation: _Oscillation) -> Expr:
    n = recurrence.index
    field = ExactField([*recurrence.coefficients, *oscillation.annihilator])
    modulus = field.ring(Dummy()).from_list(
        [field.element(c) for c in oscillation.annihilator[::-1]]
    )
    size = modulus.degree()
    operator = {
        i: field.element(c) for i, c in enumerate(recurrence.coefficients) if c != 0
    }
    terms = []
    for atom, poly in polynomials_by_atom([oscillation.polynomial], field, n).items():
        target = {(power_of_n, 0): -c for (power_of_n,), c in poly.items()}
        columns: list[dict[tuple[int, int], object]] = []
        for degree in count():
            columns += [
                _image(operator, modulus, poly.ring, degree, e) for e in range(size)
            ]
            found = (
                nullspace([*columns, target], field.domain.one)
                if degree >= poly.degree()
                else []
            )
            if found and found[-1][-1]:
                break
        weights = [field.to_expr(w) for w in found[-1]]
        for j in range(degree + 1):
            terms.append(
                atom * n**j * oscillation.combine(weights[j * size : (j + 1) * size])
            )
    return Add(*terms)


def _image(
    operator: dict[int, Any],
    modulus: PolyElement,
    ring: PolyRing,
    degree: int,
    shift: int,
) -> dict[tuple[int, int], Any]:
    """Apply the operator to ``n**degree * u(n + shift)``."""
    image: dict[tuple[int, int], Any] = {}
    for i, coefficient in operator.items():
        moved = power_modulo(i + shift, modulus)
        for (j,), a in ((ring.gens[0] + i) ** degree).items():
            for (e,), b in moved.items():
                image[j, e] = image.get((j, e), ring.domain.zero) + coefficient * a * b
    return image
