"""Variation of constants: the right side is a sum of impulses."""

from __future__ import annotations

from collections.abc import Iterable
from typing import NamedTuple

from sympy import Add, Dummy, Expr, I, Pow, S, Symbol, polygamma

from ..summation.sums import close_sum, finite_sum


class Response(NamedTuple):
    """
    A part ``solution(n)*weight(n, k)`` of the answer to a unit impulse at ``k``.

    It counts for ``n >= k + delay``.
    """

    solution: Expr
    weight: Expr
    delay: int = 1


def impulse_index() -> Dummy:
    return Dummy("k", integer=True)


def vary_constants(
    responses: Iterable[Response],
    rhs: Expr,
    n: Symbol,
    k: Symbol,
    start: int,
    close: bool = False,
    nested: bool = False,
) -> Expr:
    """
    Return a solution for ``rhs`` from ``start`` on; unless sums close, it starts at 0.

    A ``nested`` solution will be summed again.
    """
    total = []
    for solution, weight, delay in responses:
        summand = weight * rhs.xreplace({n: k})
        if close and n not in summand.free_symbols:
            closed, rest = close_sum(summand, k, start)
            if not (nested and _has_irrational_poles(closed)):
                total += [solution * t.xreplace({k: n + 1 - delay}) for t in closed]
                summand = rest
        total.append(solution * finite_sum(summand, k, S(start), n - delay, delay))
    return Add(*total)


def _has_irrational_poles(closed: Iterable[Expr]) -> bool:
    """Such a closed form swells the next sum, which then seldom closes."""
    arguments = (g.args[1] for part in closed for g in part.atoms(polygamma))
    return any(argument.has(Pow, I) for argument in arguments)
