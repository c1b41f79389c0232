"""Continued fractions whose terms are rational in the index."""

from __future__ import annotations

from sympy import (
    Expr,
    Piecewise,
    S,
    Symbol,
    besseli,
    besselj,
    cos,
    cosh,
    exp_polar,
    hyper,
    hyperexpand,
    meijerg,
    simplify,
    sin,
    sinh,
)

from ..algebra.factoring import integer_roots
from ..algebra.fields import is_rational_in, rational_functions
from ..algebra.linear_systems import normal
from ..algebra.zero import is_zero
from ..numeric.arithmetic import Undefined
from ..numeric.evaluation import Probe
from ..problems.recurrence import past
from ..reading.arguments import read_expr
from ..reading.floats import float_digits, to_exact
from ..reading.kinds import Scalar
from ..solutions.answer import CheckFailed
from ..writing.floats import to_floats
from .minimal_solutions import diverges, unit_tail

_CONVERGENTS = (100, 400, 1600)
_MAX_SIMPLIFIED_SIZE = 80
_MAX_ELEMENTARY_ORDER = 12


def continued_fraction_value(a: Scalar, b: Scalar, n: Symbol) -> Expr:
    """
    Return the limit of ``b(0) + a(1)/(b(1) + a(2)/(b(2) + ...))``.

    Explanation
    ===========

    The value comes from the minimal solution of the recurrence of the
    convergents, by Pincherle's theorem, and is checked against them. That
    solution is found where it is hypergeometric or a series of such terms, or
    one of Bessel's, Kummer's or Gauss' functions.

    Parameters
    ==========

    a, b : Expr
        Rational functions of ``n``.
    n : Symbol
        The index.

    Raises
    ======

    ValueError
        The fraction diverges.
    NotImplementedError
        No closed form was found, or convergence depends on a parameter.

    Examples
    ========

    >>> from sympy import Symbol
    >>> from sympy_classic_rsolve import continued_fraction_value
    >>> n = Symbol("n")
    >>> continued_fraction_value(1, 2*n + 1, n)
    1/tanh(1)
    >>> continued_fraction_value(1, n + 1, n)
    besseli(0, 2)/besseli(1, 2)

    References
    ==========

    .. [1] S. Spitzer, Sitzungsberichte der Akademie der Wissenschaften, Wien,
           29 (1858), Ex. 10.
    """
    if not isinstance(n, Symbol):
        raise ValueError(f"the index must be a symbol, not {n!r}")
    typed = [read_expr(a, "a"), read_expr(b, "b")]
    a, b = map(to_exact, typed)
    if not (is_rational_in(a, n) and is_rational_in(b, n)):
        raise NotImplementedError(
            "the terms of the fraction must be rational in the index"
        )
    value, digits = _value(a, b, n), float_digits(typed)
    return to_floats(value, digits) if digits else value


def _value(a: Expr, b: Expr, n: Symbol) -> Expr:
    top, bottom = rational_functions([a, b], n)
    end = (
        min((k for k in integer_roots(top.numer) if k > 0), default=None) if top else 1
    )
    undefined = [k for k in integer_roots(top.denom) if k > 0] + [
        k for k in integer_roots(bottom.denom) if k >= 0
    ]
    if any(end is None or k < end for k in undefined):
        raise ValueError(
            f"a term of the fraction is undefined at {n} = {min(undefined)}"
        )
    if end is not None:
        return _folded(top.as_expr(), bottom.as_expr(), n, past({end - 1}, 1), S.Zero)
    if not bottom:
        raise diverges("every other convergent is infinite")
    first = past({k + 1 for k in integer_roots(bottom.numer) if k >= 0}, 1)
    weight = top / (bottom * bottom.shift(-1))
    tail = _elementary(b.subs(n, first - 1) * unit_tail(weight, first))
    value = _folded(top.as_expr(), bottom.as_expr(), n, first, tail)
    if value.count_ops() <= _MAX_SIMPLIFIED_SIZE and not value.has(
        besseli, besselj, hyper
    ):
        value = min(simplify(value), value, key=lambda e: e.count_ops())
    _check(value, a, b, n)
    return value


def _folded(a: Expr, b: Expr, n: Symbol, first: int, tail: Expr) -> Expr:
    """Return the whole fraction, given its tail from ``a(first)`` on."""
    numer, denom = b.subs(n, first - 1) + tail, S.One
    for k in range(first - 1, 0, -1):
        numer, denom = (b.subs(n, k - 1) * numer + a.subs(n, k) * denom).expand(), numer
    if is_zero(denom):
        raise diverges("its limit is infinite")
    return _lowered_orders(numer / denom)


def _lowered_orders(value: Expr) -> Expr:
    """Use the three-term recurrence where that shortens a ratio of Bessel functions."""
    candidates = [value]
    for _ in range(3):
        functions = candidates[-1].atoms(besseli, besselj)
        if len(functions) != 2:
            break
        high = max(functions, key=lambda f: f.order.as_coeff_Add()[0])
        order, x = high.args
        step = high.func(order - 2, x) - 2 * (order - 1) / x * high.func(order - 1, x)
        candidates.append(
            normal(
                candidates[-1].xreplace({high: step if high.func is besseli else -step})
            )
        )
    return min(candidates, key=lambda e: e.count_ops())


def _elementary(value: Expr) -> Expr:
    """Write Bessel and hypergeometric functions as elementary ones, if they are."""

    orders = [f.order for f in value.atoms(besseli, besselj)]
    halves = all(
        (a + S.Half).is_Integer and abs(a) <= _MAX_ELEMENTARY_ORDER for a in orders
    )

    def bessel(function: Expr) -> Expr:
        order, x = function.args
        if not halves:
            return function
        # The common factor sqrt(2/(pi*x)) cancels in the ratio.
        sign = 1 if function.func is besseli else -1
        low, high = (cosh(x), sinh(x)) if sign == 1 else (cos(x), sin(x))
        for k in range(int(order + S.Half)):
            low, high = high, (sign * (low - (2 * k + 1) * high / x)).expand()
        for k in range(0, int(order + S.Half), -1):
            low, high = (sign * high + (2 * k - 1) * low / x).expand(), low
        return low

    def series(function: hyper) -> Expr:
        # hyperexpand takes seconds on other parameters, and seldom gains by it.
        parameters = [*function.ap, *function.bq]
        if not all((2 * p).is_Integer for p in parameters if p.is_number):
            return function
        if sum(abs(p) for p in parameters if p.is_number) > _MAX_ELEMENTARY_ORDER:
            return function
        expanded = hyperexpand(function)
        plain = not expanded.has(
            hyper, exp_polar, meijerg, Piecewise, S.NaN, S.ComplexInfinity
        )
        return expanded if plain else function

    value = value.replace(lambda e: isinstance(e, (besseli, besselj)), bessel)
    return value.replace(lambda e: isinstance(e, hyper), series)


def _check(value: Expr, a: Expr, b: Expr, n: Symbol) -> None:
    """The convergents must close in on the value, however slowly."""
    probe = Probe()
    top, bottom = probe.sequence(a, n), probe.sequence(b, n)
    try:
        claimed = probe.inexact(probe(value))
    except Undefined as error:
        raise NotImplementedError(
            "the closed form that was found has no value"
        ) from error
    numers = (probe.inexact(1), probe.inexact(bottom(0)))
    denoms = (0, probe.inexact(1))
    errors = []
    for k in range(1, _CONVERGENTS[-1] + 1):
        x, w = top(k), bottom(k)
        numers, denoms = (
            (pair[1], pair[1] * w + pair[0] * x) for pair in (numers, denoms)
        )
        if k in _CONVERGENTS and denoms[1]:
            errors.append(numers[1] / denoms[1] - claimed)
    if abs(errors[-1]) > 1e-20 * (1 + abs(claimed)):
        # What is left must be in proportion to what the last convergents gained.
        if not abs(errors[-1]) < min(abs(errors[0]), 20 * abs(errors[-1] - errors[-2])):
            raise CheckFailed(
                "the value disagrees with the convergents; please report this bug"
            )
