"""Continued fractions whose terms are rational in the index, or in turns."""

from __future__ import annotations

from functools import reduce
from operator import mul

from sympy import (
    Dummy,
    Expr,
    Matrix,
    Piecewise,
    S,
    Symbol,
    Tuple,
    besseli,
    besselj,
    cancel,
    cos,
    cosh,
    exp,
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
from ..algebra.periodic import on_residue, period_of
from ..algebra.thresholds import thresholds
from ..algebra.zero import is_zero
from ..checking.convergents import check_limit, is_limit
from ..problems.recurrence import past
from ..reading.expressions import read_expr
from ..reading.floats import float_digits, to_exact
from ..reading.kinds import Scalar
from ..writing.floats import to_floats
from .contractions import scalar_terms
from .minimal_solutions import bessel_fraction, diverges, unit_tail

# Past these sizes, simplify and hyperexpand take seconds and give longer values.
_MAX_SIMPLIFIED_SIZE = 80
_MAX_ELEMENTARY_ORDER = 12
# The degree of the contracted fraction grows with the period.
_MAX_PERIOD = 12


def continued_fraction_value(a: Scalar, b: Scalar, n: Symbol) -> Expr:
    """
    Return the limit of ``b(0) + a(1)/(b(1) + a(2)/(b(2) + ...))``.

    Explanation
    ===========

    The value comes from the minimal solution of the recurrence of the
    convergents, by Pincherle's theorem, and is checked against them. That
    solution is found where it is hypergeometric or a series of such terms, or
    one of Bessel's, Kummer's or Gauss' functions, and where the fraction is
    Apery's acceleration of such a series.

    Parameters
    ==========

    a, b : Expr
        Rational functions of ``n``. They may take turns, by ``Mod``, ``floor``,
        ``(-1)**n`` or a ``Piecewise``, and the first terms may be exceptions.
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
    >>> continued_fraction_value(-n**6, 34*n**3 + 51*n**2 + 27*n + 5, n)
    6/zeta(3)

    References
    ==========

    .. [1] S. Spitzer, Sitzungsberichte der Akademie der Wissenschaften, Wien,
           29 (1858), Ex. 10.
    """
    if not isinstance(n, Symbol):
        raise ValueError(f"the index must be a symbol, not {n!r}")
    typed = [read_expr(a, "a"), read_expr(b, "b")]
    a, b = map(to_exact, typed)
    is_plain = is_rational_in(a, n) and is_rational_in(b, n)
    value = _value(a, b, n) if is_plain else _value_in_turns(a, b, n)
    digits = float_digits(typed)
    return to_floats(value, digits) if digits else value


def _value_in_turns(a: Expr, b: Expr, typed: Symbol) -> Expr:
    """Contract each period to one step, which leaves a rational fraction."""
    n = Dummy("n", integer=True, nonnegative=True)
    a, b = (term.xreplace({typed: n}) for term in (a, b))
    period = period_of(Tuple(a, b), n, with_cosines=True, longest=_MAX_PERIOD) or 1
    first = past({k + 1 for term in (a, b) for k in thresholds(term, n, 0)}, 1)
    tops, bottoms = (
        [on_residue(term, n, period, first + i) for i in range(2 * period)]
        for term in (a, b)
    )
    if not all(is_rational_in(term, n) for term in (*tops, *bottoms)):
        raise NotImplementedError(
            "the terms of the fraction must be rational in the index, or take turns"
            f" among up to {_MAX_PERIOD} such functions"
        )
    ends = [k for k in range(1, first) if a.subs(n, k) == 0]
    for i, top in enumerate(tops):
        roots = integer_roots(rational_functions([top], n)[0].numer) if top else [0]
        ends += [first + i + period * k for k in roots if k >= 0]
    if ends:
        return _folded(a, b, n, past({min(ends) - 1}, 1), S.Zero)
    # The step at k takes (x(k - 2), x(k - 1)) on; their ratio is minus the tail.
    steps = [Matrix([[0, 1], pair]) for pair in zip(tops, bottoms)]
    blocks = [reduce(mul, steps[i : i + period][::-1]) for i in range(period)]
    # The simplest corner leaves the fewest false singularities.
    i = min(range(period), key=lambda i: cancel(blocks[i][0, 1]).count_ops())
    j, tail = _contracted_tail(blocks[i].applyfunc(cancel), n)
    value = _tidied(_folded(a, b, n, first + i + period * j, tail))
    if not is_limit(value, a, b, n, period):
        raise NotImplementedError(
            "the convergents at the ends of the periods have a limit, but the others"
            " do not seem to share it"
        )
    return value


def _contracted_tail(block: Matrix, n: Symbol) -> tuple[int, Expr]:
    """Return the first regular period, and the tail of the fraction from it on."""
    if block[0, 1] == 0:
        raise NotImplementedError("the fraction does not contract to one of its kind")
    top, bottom = scalar_terms(block, n)
    singular = {
        root
        for function in rational_functions([top, bottom, block[0, 1]], n)
        for poly in (function.numer, function.denom)
        if poly
        for root in integer_roots(poly)
        if root >= 0
    }
    j = past(singular, 0)
    ratio = -top.subs(n, j) / _value(top.subs(n, n + j), bottom.subs(n, n + j), n)
    return j, ((block[0, 0] - ratio) / block[0, 1]).subs(n, j)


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
    if (value := bessel_fraction(top, bottom)) is not None:
        value = _elementary(value)
    else:
        first = past({k + 1 for k in integer_roots(bottom.numer) if k >= 0}, 1)
        weight = top / (bottom * bottom.shift(-1))
        tail = _elementary(b.subs(n, first - 1) * unit_tail(weight, first))
        value = _folded(top.as_expr(), bottom.as_expr(), n, first, tail)
    value = _tidied(value)
    check_limit(value, a, b, n)
    return value


def _tidied(value: Expr) -> Expr:
    if value.count_ops() > _MAX_SIMPLIFIED_SIZE or value.has(besseli, besselj, hyper):
        return value
    forms = [simplify(value), value, value.rewrite(cosh, sinh, exp).expand().factor()]
    return min(forms, key=lambda e: e.count_ops())


def _folded(a: Expr, b: Expr, n: Symbol, first: int, tail: Expr) -> Expr:
    """Return the whole fraction, given its tail from ``a(first)`` on."""
    numer, denom = b.subs(n, first - 1) + tail, S.One
    for k in range(first - 1, 0, -1):
        numer, denom = (b.subs(n, k - 1) * numer + a.subs(n, k) * denom).expand(), numer
    if is_zero(denom):
        raise diverges("its limit is infinite")
    return numer / denom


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
