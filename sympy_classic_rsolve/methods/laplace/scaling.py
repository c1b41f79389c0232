"""The family ``y(n) = A*phi(n)*y(n - 1) + B*phi(n)*phi(n - 1)*y(n - 2) + ...``."""

from __future__ import annotations

from collections.abc import Sequence
from fractions import Fraction

from sympy import Expr, powsimp

from ...algebra.coefficients import Coefficient
from ...algebra.tidying import factored_shape
from ...problems.recurrence import Recurrence


def scaled_family(recurrence: Recurrence) -> tuple[Expr, Recurrence] | None:
    """Return the term ratio of the scale, and the constant equation that is left."""
    order, coefficients = recurrence.order, recurrence.operator.coefficients
    if recurrence.is_rational and not _degrees_fit(coefficients):
        return None
    # Each coefficient is a run of factors ratio(n + i), ending at i = order - 1.
    runs = {order - i: c.shift(-i) for i, c in enumerate(coefficients[:-1]) if c}
    length, run = min(runs), runs[min(runs)]
    for other_length, other in sorted(runs.items()):
        length, run = _common_run(length, run, other_length, other)
    if length > 1:
        return None
    n, scale, quotients = recurrence.index, run**0, [run**0]
    for i in reversed(range(order)):
        scale *= run.shift(i)
        quotients.append(coefficients[i] / scale)
        if _varies(quotients[-1], recurrence):
            return None
    if not quotients[-1]:
        # An impulse times its complement is 0, though neither is.
        return None
    if recurrence.is_rational:
        ratio = factored_shape(run)
    else:
        ratio = run.as_expr().as_independent(n, as_Add=False)[1]
    size = (run.as_expr() / ratio).cancel()
    constants = [powsimp(q.as_expr()) * size**i for i, q in enumerate(quotients)]
    return ratio, recurrence.with_coefficients(constants[::-1])


def _varies(quotient: Coefficient, recurrence: Recurrence) -> bool:
    if recurrence.is_rational:
        return not (quotient.numer.is_ground and quotient.denom.is_ground)
    return recurrence.index in powsimp(quotient.as_expr()).free_symbols


def _degrees_fit(coefficients: Sequence[Coefficient]) -> bool:
    """Tell whether the degrees grow in proportion to the number of factors."""
    growths = {
        Fraction(c.numer.degree() - c.denom.degree(), length)
        for length, c in enumerate(coefficients[-2::-1], 1)
        if c
    }
    return len(growths) == 1


def _common_run(
    length: int, run: Coefficient, other_length: int, other: Coefficient
) -> tuple[int, Coefficient]:
    """Run Euclid's algorithm on the lengths, dividing one run by the other."""
    while other_length % length:
        while other_length > length:
            other, other_length = (other / run).shift(-length), other_length - length
        length, run, other_length, other = other_length, other, length, run
    return length, run
