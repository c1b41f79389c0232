"""Check the value of a continued fraction against its convergents."""

from __future__ import annotations

from sympy import Expr, Symbol

from ..numeric.arithmetic import DIGITS, Undefined, Value
from ..numeric.evaluation import Evaluator
from .verdict import require

# Far enough apart to show a convergence as slow as that of 1/log(n).
_CONVERGENTS = (100, 400, 1600)
_SLOWEST = 20
# An error below this is rounding.
_NEGLIGIBLE = 1e-20


def check_limit(value: Expr, a: Expr, b: Expr, n: Symbol) -> None:
    require(is_limit(value, a, b, n), "the value disagrees with the convergents")


def is_limit(value: Expr, a: Expr, b: Expr, n: Symbol, period: int = 1) -> bool:
    """Tell whether the convergents of each residue close in on it, however slowly."""
    # Terms that pass through zero late make the convergents cancel by many digits.
    return any(_closes_in(value, a, b, n, period, digits) for digits in DIGITS)


def _closes_in(
    value: Expr, a: Expr, b: Expr, n: Symbol, period: int, digits: int
) -> bool:
    evaluator = Evaluator(digits)
    top, bottom = evaluator.sequence(a, n), evaluator.sequence(b, n)
    numers = (evaluator.inexact(1), evaluator.inexact(bottom(0)))
    denoms = (0, evaluator.inexact(1))
    try:
        # The terms of a closed form can cancel by a digit for each term folded in.
        fine = Evaluator(max(digits, DIGITS[1]))
        claimed = evaluator.inexact(evaluator(fine.to_expr(fine(value))))
    except Undefined as error:
        raise NotImplementedError(
            "the closed form that was found has no value"
        ) from error
    errors: list[list[Value]] = [[] for _ in range(period)]
    for k in range(1, period * (_CONVERGENTS[-1] + 1)):
        x, w = top(k), bottom(k)
        numers, denoms = (
            (pair[1], pair[1] * w + pair[0] * x) for pair in (numers, denoms)
        )
        if k // period in _CONVERGENTS and denoms[1]:
            errors[k % period].append(numers[1] / denoms[1] - claimed)
    # What is left must be in proportion to what the last convergents gained.
    return all(
        len(own) > 1
        and (
            abs(own[-1]) < _NEGLIGIBLE * (1 + abs(claimed))
            or abs(own[-1]) < min(abs(own[0]), _SLOWEST * abs(own[-1] - own[-2]))
        )
        for own in errors
    )
