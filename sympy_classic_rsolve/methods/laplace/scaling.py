"""The family ``y(n) = A*phi(n)*y(n - 1) + B*phi(n)*phi(n - 1)*y(n - 2) + ...``."""

from __future__ import annotations

from sympy import Expr, Mul, S, Symbol, powsimp

from ...algebra.operators import Coefficient, coefficients_from
from ...equations.recurrence import Recurrence
from ...expressions.tidying import factored_shape


def scaled_family(recurrence: Recurrence) -> tuple[Expr, Recurrence] | None:
    """Return the term ratio of the scale, and the constant equation that is left."""
    order, coefficients = recurrence.order, recurrence.operator.coefficients
    # Each coefficient is a run of factors ratio(n + i), ending at i = order - 1.
    runs = {order - i: c.shift(-i) for i, c in enumerate(coefficients[:-1]) if c}
    length, run = min(runs), runs[min(runs)]
    for other_length, other in sorted(runs.items()):
        length, run = _common_run(length, run, other_length, other)
    if length > 1:
        return None
    n = recurrence.index
    if recurrence.is_rational:
        ratio = factored_shape(run)
    else:
        ratio = run.as_expr().as_independent(n, as_Add=False)[1]
    constants = []
    for i, coefficient in enumerate(recurrence.coefficients):
        scale = Mul(*(ratio.subs(n, n + j) for j in range(i, order)))
        constant = coefficient / scale if coefficient != 0 else S.Zero
        if n in constant.free_symbols:
            constant = _constant_value(constant, n)
        if constant is None:
            return None
        constants.append(constant)
    return ratio, recurrence.with_coefficients(constants)


def _constant_value(expr: Expr, n: Symbol) -> Expr | None:
    (value,) = coefficients_from([expr], n)
    constant = powsimp((value * value**0).as_expr())
    return None if n in constant.free_symbols else constant


def _common_run(
    length: int, run: Coefficient, other_length: int, other: Coefficient
) -> tuple[int, Coefficient]:
    """Run Euclid's algorithm on the lengths, dividing one run by the other."""
    while other_length % length:
        while other_length > length:
            other, other_length = (other / run).shift(-length), other_length - length
        length, run, other_length, other = other_length, other, length, run
    return length, run
