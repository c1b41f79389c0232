"""
Zeilberger's algorithm, for a hypergeometric term ``H`` times a sequence ``B(k)``.

If ``sum(m[j](k)*B(k + j)) == 0``, it looks for polynomials ``p[i](n)`` and a
rational multiple ``U`` of ``H`` with

    sum(p[i](n)*H(n + i, k)) == sum(m[j](k - j)*U(n, k - j)).

Times ``B(k)``, the right side telescopes (Abramov and van Hoeij). For ``B = 1``
this is Gosper's equation.
"""

from __future__ import annotations

from collections.abc import Iterator, Sequence
from typing import NamedTuple

from sympy.polys.rings import PolyElement

from .factors import ONE, Factors, K, N, moved
from .key_equation import KeyEquation
from .summands import Summand, pole_lines


class Effort(NamedTuple):
    """Where the search for a telescoper gives up."""

    order: int
    # Of the key equation, in k.
    degree: int


# Past these, one elimination takes over ten seconds.
FULL_EFFORT = Effort(order=12, degree=130)


class Certificate(NamedTuple):
    """``U`` is ``numerator*weight`` times the term without its rational factor."""

    telescoper: list[PolyElement]
    numerator: PolyElement
    weight: Factors


def find_certificate(
    term: Summand, block: Sequence[Factors | None], effort: Effort
) -> Certificate:
    """Find a telescoper of least order; ``block`` has the ``m[j]``, 0 as ``None``."""
    # This declines a denominator for which no telescoper exists.
    pole_lines(term.rational)
    backward = [term.ratio(K, -j) for j in range(len(block))]
    forward = term.ratio(K, 1)

    def left_sides(weight: Factors) -> list[Factors | None]:
        return [
            m and (m * weight).moved(K, -j) * ratio
            for j, (m, ratio) in enumerate(zip(block, backward))
        ]

    rights: list[Factors] = []
    for order in range(effort.order + 1):
        rights.append(term.rational.moved(N, order) * term.ratio(N, order))
        weight = _free_of_n_factors(Factors.common([ONE, *rights]))
        top = (forward * weight.moved(K, 1) / weight).numer
        weight *= Factors.product(top.moved(K, i) for i in range(len(block) - 1))
        weight = _free_of_n_factors(weight)
        weight /= _universal_denominator(left_sides(weight), rights)
        lefts = left_sides(weight)
        common = Factors.common([*filter(None, lefts), *rights])
        equation = KeyEquation(
            term.ring,
            [left and left / common for left in lefts],
            [right / common for right in rights],
        )
        if equation.degree > effort.degree:
            break
        if equation.is_solvable():
            return Certificate(*equation.solve(), weight)
    raise NotImplementedError(f"no telescoper of order below {order} was found")


def _free_of_n_factors(factors: Factors) -> Factors:
    """Keep the factors that hold ``k``."""
    return Factors(powers={p: c for p, c in factors.powers.items() if p.degree(K) > 0})


def _universal_denominator(
    lefts: Sequence[Factors | None], rights: Sequence[Factors]
) -> Factors:
    """Return Abramov's multiple of the denominator of each rational solution."""
    first, *_, last = lefts
    assert first and last
    common = Factors.common([*filter(None, lefts), *rights])
    upper = dict((first / common).powers)
    lower = dict((last / common).moved(K, len(lefts) - 1).powers)
    # For Gosper's equation any matching will do, and the nearest is the smallest.
    matches = sorted(_matches(upper, lower), key=lambda m: m[0], reverse=len(lefts) > 2)
    parts: list[Factors] = []
    for distance, p, q in matches:
        if count := min(upper[p], lower[q]):
            upper[p] -= count
            lower[q] -= count
            if distance > FULL_EFFORT.degree:
                raise NotImplementedError(f"two poles lie {distance} steps apart")
            own = Factors(powers={p: count})
            parts += (own.moved(K, -i) for i in range(distance + 1))
    return Factors.product(parts)


def _matches(
    upper: dict[PolyElement, int], lower: dict[PolyElement, int]
) -> Iterator[tuple[int, PolyElement, PolyElement]]:
    """Yield each ``(h, p, q)`` with ``p(k) == q(k + h)`` and ``h >= 0``."""
    for p in upper:
        if (degree := p.degree(K)) < 1:
            continue
        lead = max(p)
        below = (degree - 1, *lead[1:])
        for q in lower:
            if q.get(lead) == p[lead]:
                gap = p.get(below, 0) - q.get(below, 0)
                distance, rest = map(int, divmod(gap, degree * p[lead]))
                if distance >= 0 and not rest and moved(q, K, distance) == p:
                    yield distance, p, q
