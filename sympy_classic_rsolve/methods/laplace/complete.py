"""Split a monic operator as far as the factors can be found."""

from __future__ import annotations

from sympy import Dummy, Expr, Mul, S

from ...algebra.factoring import factor
from ...algebra.fields import ExactField
from ...algebra.operators import Operator
from ...algebra.radicals import short_roots
from ...algebra.terms import shifted
from ...problems.recurrence import Recurrence
from .factors import (
    any_right_factor,
    left_factor,
    middle_split,
    over_field_with,
    rational_search,
)
from .hypergeometric import annihilator_of
from .scaling import scaled_family

Factor = tuple[Expr, ...]

# Whoever asks for factors will wait a few seconds for those of higher order.
_MAX_WORK = 450


def factor_completely(recurrence: Recurrence) -> list[Factor]:
    """Return the coefficients of each factor, the leftmost first."""
    if recurrence.order <= 1:
        return [recurrence.coefficients]
    if recurrence.is_constant:
        return _constant_factors(recurrence)
    if family := scaled_family(recurrence):
        return _scaled_factors(recurrence, *family)
    pair = _split(recurrence)
    if pair is None:
        return [recurrence.coefficients]
    return [
        part
        for half in pair
        for part in factor_completely(recurrence.with_operator(half))
    ]


def _constant_factors(recurrence: Recurrence) -> list[Factor]:
    field, x = ExactField(recurrence.coefficients), Dummy("x")
    poly = field.ring(x).from_list(
        [field.element(c) for c in recurrence.coefficients[::-1]]
    )
    factors: list[Factor] = []
    for part, count in factor(poly):
        if part.degree() <= 2:
            factors += [
                (-root, S.One) for root, _ in short_roots(part.as_expr(), x)
            ] * count
        else:
            factors += [tuple(map(field.to_expr, part.to_dense()[::-1]))] * count
    return factors


def _scaled_factors(
    recurrence: Recurrence, ratio: Expr, constant: Recurrence
) -> list[Factor]:
    """Carry over each constant factor, its scale shifted by those to its right."""
    n, factors, offset = recurrence.index, [], recurrence.order
    for part in _constant_factors(constant):
        order = len(part) - 1
        offset -= order
        scales = (
            Mul(*(shifted(ratio, n, offset + j) for j in range(i, order)))
            for i in range(order + 1)
        )
        factors.append(tuple(c * scale for c, scale in zip(part, scales)))
    return factors


def _split(recurrence: Recurrence) -> tuple[Operator, Operator] | None:
    operator, right = recurrence.operator, None
    if recurrence.is_rational:
        operator, solutions = rational_search(operator)
        least = min(solutions, key=lambda solution: solution.dimension, default=None)
        if (
            least
            and least.dimension == 2
            and operator.coefficients[0].ring.domain.is_QQ
        ):
            (root, _), _ = short_roots(least.field.minimal.as_expr(), recurrence.index)
            operator, solutions = rational_search(over_field_with(operator, root))
            least = min(solutions, key=lambda solution: solution.dimension)
        if least and least.dimension < operator.order:
            right = annihilator_of([least])
    elif pair := any_right_factor(operator, recurrence.index):
        return pair
    if right is not None:
        return operator.exact_quotient(right), right
    operator = recurrence.operator
    return left_factor(operator, recurrence.index) or middle_split(operator, _MAX_WORK)
