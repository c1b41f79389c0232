"""Closed forms of definite sums, through their recurrences."""

from __future__ import annotations

from contextlib import suppress

from sympy import (
    Dummy,
    Eq,
    Expr,
    Function,
    Mul,
    Piecewise,
    S,
    Sum,
    Symbol,
    Tuple,
    binomial,
    factorial,
    gamma,
    hypersimp,
    ordered,
    rf,
)
from sympy.concrete.summations import eval_sum_hyper

from ..algebra.closure import NoValue
from ..algebra.terms import value_at
from ..algebra.zero import is_zero
from ..reading.expressions import is_list, read_expr
from ..reading.kinds import Index, Scalar
from ..solutions.answer import Grade, grade_of
from ..solver import rsolve
from ..summation.definite.indices import without_moving_origin
from .from_formulas import recurrence_and_terms

_FACTORIALS = (gamma, factorial, binomial, rf)


def zeilberger_sum(
    f: Scalar, limits: tuple[Symbol, Index, Index], n: Symbol
) -> Expr | None:
    """
    Return the sum of ``f`` over ``k`` from ``a`` to ``b`` in closed form.

    Explanation
    ===========

    It proves a recurrence in ``n`` as ``find_recurrence`` does, and solves it.
    The result holds for the integers ``n >= 0`` at which the sum has a value,
    and for generic parameters; with a limit such as ``m``, from the ``n`` at which
    the limits meet. It is ``None`` if no closed form was found.

    A hypergeometric series that does not terminate, such as Gauss', is left to
    SymPy's ``hyperexpand``. A product of gamma functions and powers that it
    finds is returned with its condition of convergence.

    Parameters
    ==========

    f : Expr
        The summand.
    limits : tuple
        ``(k, a, b)``, with limits that are linear in ``n``. They may be infinite.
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
    summand, k = read_expr(f, "the summand"), limits[0]
    closed = _past_first_zeros(summand, k, n) if ends == [0, n] else None
    total = Sum(summand, (k, *ends))
    closed = _closed_form(total, n) if closed is None else closed
    return _series_value(total, n) if closed is None else closed


def _past_first_zeros(summand: Expr, k: Symbol, n: Symbol) -> Expr | None:
    """``binomial(k, m)`` vanishes below an integer ``m``, unlike at a generic one."""
    for factor in Mul.make_args(summand):
        if isinstance(factor, binomial) and factor.args[0] == k:
            m = factor.args[1]
            if m.is_integer and m.free_symbols and not m.has(k, n):
                closed = _closed_form(Sum(summand, (k, m, n)), n)
                if closed is not None:
                    return Piecewise((0, (n < m) | (m < 0)), (closed, True))
    return None


def _closed_form(typed: Sum, n: Symbol) -> Expr | None:
    (total, origin), y = without_moving_origin(typed, n), Function("y'")(n)
    try:
        (equation, init), term = recurrence_and_terms(total, y)
        # The proof took them to be generic: at integers, the terms may start with 0.
        symbols = ordered(Tuple(equation, *init.values()).free_symbols - {n})
        plain = {s: Dummy(s.name) for s in symbols if s.is_integer}
        values = {given: value.xreplace(plain) for given, value in init.items()}
        closed = rsolve(equation.xreplace(plain), y, values)
    except NotImplementedError:
        return None
    if not isinstance(closed, Expr) or grade_of(closed) is not Grade.CLOSED:
        return None
    closed = closed.replace(lambda e: e.is_Mul, _with_whole_gammas)
    closed = closed.xreplace({dummy: symbol for symbol, dummy in plain.items()})
    branches = []
    for index in range(min(given.args[0] for given in init)):
        with suppress(NoValue):
            if not is_zero(value_at(closed, n, index) - term(index)):
                branches.append((term(index), Eq(n, index)))
    closed = Piecewise(*branches, (closed, True)) if branches else closed
    return closed.xreplace({n: n - origin}) if origin != 0 else closed


def _with_whole_gammas(product: Expr) -> Expr:
    """Join ``gamma(x)*rf(x, n)``, which is ``nan`` where only the first has a pole."""
    for rising in ordered(product.atoms(rf)):
        x, length = rising.args
        for first in ordered(product.atoms(gamma)):
            powers, gap = product.as_powers_dict(), x - first.args[0]
            own, other = (S(powers.get(f, 0)) for f in (rising, first))
            if gap.is_Integer and own.is_Integer and (other / own - 1).is_nonnegative:
                parts = rising * first * rf(first.args[0], gap)
                product *= (gamma(x + length) / parts) ** own
    return product


def _series_value(total: Sum, n: Symbol) -> Expr | None:
    """A series that does not end has no first values to prove a recurrence from."""
    ((k, lower, upper),) = total.limits
    if upper is not S.Infinity or not lower.is_Integer:
        return None
    if not (ratio := hypersimp(total.function, k)):
        return None
    # SymPy divides by the first term, so none may vanish at any index.
    steps = {k: lower + Dummy(nonnegative=True), n: Dummy(nonnegative=True)}
    for part in Mul.make_args(ratio.factor()):
        base = part.as_base_exp()[0]
        is_generic = any(not s.is_integer for s in base.free_symbols - {k, n})
        if not is_generic and base.xreplace(steps).is_zero is not False:
            return None
    whole = Dummy("n", integer=True, nonnegative=True)
    value = eval_sum_hyper(total.function.xreplace({n: whole}), (k, lower, upper))
    if value is None:
        return None
    closed = value.args[0].expr if isinstance(value, Piecewise) else value
    # Its other special functions can lose a term at a first index, as 0*oo.
    is_plain = all(isinstance(f, _FACTORIALS) for f in closed.atoms(Function))
    is_open = closed.has(Sum, S.NaN, S.ComplexInfinity, S.Infinity)
    return value.xreplace({whole: n}) if is_plain and not is_open else None
