"""Closed forms of definite sums, through their recurrences."""

from __future__ import annotations

from contextlib import suppress

from sympy import Eq, Expr, Function, Piecewise, S, Sum, Symbol

from ..algebra.closure import NoValue
from ..algebra.terms import value_at
from ..algebra.zero import is_zero
from ..reading.expressions import is_list, read_expr
from ..reading.kinds import Index, Scalar
from ..solutions.answer import Grade, grade_of
from ..solver import rsolve
from .from_formulas import recurrence_and_terms


def zeilberger_sum(
    f: Scalar, limits: tuple[Symbol, Index, Index], n: Symbol
) -> Expr | None:
    """
    Return the sum of ``f`` over ``k`` from ``a`` to ``b`` in closed form.

    Explanation
    ===========

    It proves a recurrence in ``n`` as ``find_recurrence`` does, and solves it.
    The result holds for the integers ``n >= 0`` at which the sum has a value,
    and for generic parameters. It is ``None`` if no closed form was found.

    Parameters
    ==========

    f : Expr
        The summand.
    limits : tuple
        ``(k, a, b)``, with limits that are linear in ``n``. One may be infinite
        if the sum terminates.
    n : Symbol
        The free index.

    Examples
    ========

    >>> from sympy import binomial, symbols
    >>> from sympy_classic_rsolve import zeilberger_sum
    >>> n, k = symbols("n k", integer=True)
    >>> zeilberger_sum((-1)**k*binomial(2*n, k)**3, (k, 0, 2*n), n)
    (-1)**n*factorial(3*n)/factorial(n)**3
    >>> zeilberger_sum(binomial(n, k)**3, (k, 0, n), n) is None
    True

    See Also
    ========

    find_recurrence, sympy.concrete.gosper.gosper_sum
    """
    if not is_list(limits) or len(limits) != 3 or not isinstance(limits[0], Symbol):
        raise ValueError(f"the limits must be a symbol and two bounds, not {limits!r}")
    if not isinstance(n, Symbol) or n == limits[0]:
        raise ValueError(f"n must be a symbol other than {limits[0]}, not {n!r}")
    ends = [
        end if end in (S.Infinity, S.NegativeInfinity) else read_expr(end, "a limit")
        for end in limits[1:]
    ]
    total, y = Sum(read_expr(f, "the summand"), (limits[0], *ends)), Function("y'")(n)
    try:
        (equation, init), term = recurrence_and_terms(total, y)
        closed = rsolve(equation, y, init)
    except NotImplementedError:
        return None
    if not isinstance(closed, Expr) or grade_of(closed) is not Grade.CLOSED:
        return None
    branches = []
    for index in range(min(given.args[0] for given in init)):
        with suppress(NoValue):
            if not is_zero(value_at(closed, n, index) - term(index)):
                branches.append((term(index), Eq(n, index)))
    return Piecewise(*branches, (closed, True)) if branches else closed
