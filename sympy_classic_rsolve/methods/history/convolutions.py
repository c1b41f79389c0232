"""Convolutions become products of generating functions."""

from __future__ import annotations

from collections.abc import Callable, Sequence
from functools import partial
from typing import Any

from sympy import (
    Add,
    Dummy,
    Eq,
    Expr,
    Function,
    Mul,
    S,
    Symbol,
    besseli,
    besselj,
    binomial,
    cancel,
    combsimp,
    expand,
    factorial,
    hyper,
)

from ...algebra.fields import is_rational_in, rational_functions
from ...algebra.rational_functions import clear_denominators
from ...algebra.terms import linear_parts, shifted, value_at
from ...functions.derivative import nth_derivative
from ...functions.taylor import UnknownSeries, taylor_coefficient
from ...problems.history import HistoryTerms
from ...problems.problem import Problem
from ...problems.recurrence import Recurrence
from ...solutions.answer import Step
from ..from_terms import Tail, solve_from_terms
from ..spitzer.series_sums import generating_sum
from ..spitzer.transform import inverse_transform
from .series_equations import SeriesEquation, Z, solve_series_equation
from .sums import HistorySum, K

# So many terms tell the solutions of a quadratic equation apart.
_HEAD = 4


def solve_convolution(
    problem: Problem,
    form: dict[Expr, Expr],
    sums: Sequence[HistorySum],
    n: Symbol,
    lowest: int,
    start: int,
    term: Callable[[int], Expr],
    close: bool,
) -> Tail:
    """Solve an equation that holds from ``start``, for terms from ``lowest`` on."""
    for order in _factorial_scales(sums, n, lowest):
        scale = Mul(*(factorial(x) for x in order))

        def scaled(k: int, scale: Expr = scale) -> Expr:
            return term(k) / value_at(scale, n, k)

        try:
            equation = _transformed(form, sums, n, scale, lowest, start, scaled)
            if equation is None:
                continue
            tail = _coefficients(problem, equation, n, lowest, order, scaled, close)
        except UnknownSeries:
            continue
        kind = "the ordinary" if scale == 1 else "the exponential"
        if scale not in (1, factorial(n)):
            kind = "with the terms divided by factorials, their"
        u, z = Function("U'"), Symbol("z'")
        shown = (
            equation.square * u(z) ** 2
            + equation.linear * u(z)
            + equation.slope * u(z).diff(z)
        )
        step = Step(
            f"The sum is a convolution, so {kind} generating function solves",
            partial(Eq, (shown + equation.free).xreplace({Z: z}), 0, evaluate=False),
        )
        return Tail(tail.formula, tail.start, [step, *tail.steps])
    raise NotImplementedError(
        "the weights do not separate, and no generating function was found"
    )


def _factorial_scales(
    sums: Sequence[HistorySum], n: Symbol, lowest: int
) -> list[tuple[Expr, ...]]:
    """Return arguments of factorials to divide the terms by: none, or the weight's."""
    weight = sums[0].weight.replace(
        binomial, lambda a, b: factorial(a) / factorial(b) / factorial(expand(a - b))
    )
    own = tuple(
        base.args[0].xreplace({K: n})
        for base, exponent in (f.as_base_exp() for f in Mul.make_args(weight))
        if isinstance(base, factorial) and base.has(K) and not base.has(n)
        for _ in range(-int(exponent) if exponent.is_Integer else 0)
    )
    scales = dict.fromkeys([(), own, (n,)])
    return [s for s in scales if all(x.subs(n, lowest).is_nonnegative for x in s)]


def _transformed(
    form: dict[Expr, Expr],
    sums: Sequence[HistorySum],
    n: Symbol,
    scale: Expr,
    lowest: int,
    start: int,
    term: Callable[[int], Expr],
) -> SeriesEquation | None:
    """Rewrite for the generating function of ``y(k)/scale``, from ``lowest`` on."""
    weights = [
        s.weight
        * scale.subs(n, K)
        * (1 if s.partner is None else scale.subs(n, n + s.partner - K))
        for s in sums
    ]
    m = Dummy("m", integer=True)
    divisor = combsimp(weights[0].subs(K, n - m)).as_independent(m, as_Add=False)[0]
    divisor = divisor.as_independent(n, as_Add=False)[1]
    shifts = {
        int(t.args[0] - n): c * scale.subs(n, t.args[0]) / divisor
        for t, c in form.items()
        if t != 1
    }
    rhs, equation = form.get(S.One, S.Zero) / divisor, SeriesEquation()
    # The equation at n stands at the power z**(n - lowest).
    for (_, lower, reach, partner, stride), weight in zip(sums, weights):
        kernel = combsimp(weight.subs(K, n - m) / divisor)
        if (
            n in kernel.free_symbols
            or lower < lowest
            or (partner is not None and m in kernel.free_symbols)
        ):
            return None
        if partner is None:
            if stride > 1 and lower > lowest:
                return None
            series = _kernel_series(kernel, m, -reach, stride)
            if series is None:
                return None
            equation.linear += series
            rhs -= Add(*(term(j) * kernel.subs(m, n - j) for j in range(lowest, lower)))
            continue
        if partner - reach < lowest:
            return None
        equation.square += kernel * Z ** (lowest - partner)
        for j in [*range(lowest, lower), *range(lowest, partner - reach)]:
            shifts[partner - j] = shifts.get(partner - j, S.Zero) - kernel * term(j)
    for shift, coefficient in shifts.items():
        coefficient = combsimp(coefficient)
        rate = coefficient.diff(n)
        if n in rate.free_symbols:
            return None
        equation.slope += rate * Z ** (1 - shift)
        equation.linear += coefficient.subs(n, lowest - shift) * Z**-shift
    forcing = generating_sum(combsimp(rhs), n, start, Z)
    if forcing is None:
        return None
    # The first terms make up for the indices at which the equation does not hold.
    reach = max(
        [
            0,
            *shifts,
            *(s.reach for s in sums),
            *(s.partner - lowest for s in sums if s.partner is not None),
        ]
    )
    head = Add(*(term(k) * Z ** (k - lowest) for k in range(lowest, start + reach + 1)))
    defect = (
        equation.square * head**2
        + equation.linear * head
        + equation.slope * head.diff(Z)
    )
    early = (
        taylor_coefficient(defect, Z, p) * Z**p
        for p in range(-reach - 1, start - lowest)
    )
    equation.free = forcing * Z**-lowest - Add(*early)
    return equation


def _kernel_series(kernel: Expr, m: Symbol, first: int, stride: int) -> Expr | None:
    series = generating_sum(kernel.subs(m, first + stride * m), m, 0, Z)
    if series is None:
        return None
    t = Dummy("t", positive=True)
    return Z**first * series.xreplace({Z: t**stride}).xreplace({t: Z}).replace(
        lambda e: isinstance(e, besseli | besselj), _as_hypergeometric
    )


def _as_hypergeometric(bessel: Expr) -> Expr:
    order, x = bessel.args
    square = x**2 / 4 if isinstance(bessel, besseli) else -(x**2) / 4
    return (x / 2) ** order / factorial(order) * hyper([], [order + 1], square)


def _recurrence(
    equation: SeriesEquation, n: Symbol, y: Any, lowest: int
) -> tuple[Recurrence, int] | None:
    """Return a recurrence of the coefficients and its start, for rational data."""
    a, b, c, d = equation.square, equation.linear, equation.slope, equation.free
    if (a != 0 and c != 0) or not all(is_rational_in(e, Z) for e in (a, b, c, d)):
        return None
    row = [b, c, -d]
    if a != 0:
        # U + b/(2*a) is the square root of a rational function.
        centre, square = cancel(b / (2 * a)), cancel((b**2 - 4 * a * d) / a**2)
        rate = cancel(square.diff(Z) / (2 * square)) if square != 0 else S.Zero
        row = [-rate, S.One, rate * centre - centre.diff(Z)]
    *polys, forcing = clear_denominators(rational_functions(row, Z))
    recurrence, low = inverse_transform(polys, n, y)
    moved = [shifted(e, n, -lowest) for e in recurrence.coefficients]
    first = lowest + max(forcing.degree() + 1 + low, 0) if forcing else lowest
    return recurrence.with_coefficients(moved, y), first


def convolution_recurrence(
    form: dict[Expr, Expr], sums: Sequence[HistorySum], terms: HistoryTerms
) -> tuple[Recurrence, int] | None:
    """Return a recurrence of the terms and its start, for rational data."""
    start = convolution_start(sums, terms)
    equation = _transformed(form, sums, terms.n, S.One, terms.lowest, start, terms)
    if equation is None:
        return None
    return _recurrence(equation, terms.n, terms.function, terms.lowest)


def convolution_start(sums: Sequence[HistorySum], terms: HistoryTerms) -> int:
    """Return the index from which the equation holds and no sum is short."""
    return max(
        [terms.start, *(s.lower - s.reach + max(terms.lowest, -1) for s in sums)]
    )


def _coefficients(
    problem: Problem,
    equation: SeriesEquation,
    n: Symbol,
    lowest: int,
    order: tuple[Expr, ...],
    term: Callable[[int], Expr],
    close: bool,
) -> Tail:
    """Return the terms, whose quotients by the factorials of ``order`` are ``term``."""
    scale = Mul(*(factorial(x) for x in order))
    function, y = None, problem.unknowns[0].func
    # Terms over (p*n + q)! are derivatives of a series in which z is t**p.
    slope, offset = (linear_parts(order[0], n) if len(order) == 1 else None) or (
        1,
        -lowest,
    )
    is_stretched = slope != 1
    offset = slope * lowest + offset if is_stretched else 0
    if not (found := _recurrence(equation, n, y, lowest)):
        stretched = equation.stretched(int(slope), int(offset))
        head = [term(lowest + i) * Z ** (offset + slope * i) for i in range(_HEAD)]
        function = solve_series_equation(
            stretched, Add(*head), int(offset + slope * _HEAD)
        )
        if not is_stretched and is_rational_in(function, Z):
            found = _recurrence(
                SeriesEquation(linear=S.One, free=-function), n, y, lowest
            )
    if found:
        tail = solve_from_terms(problem, found[0], S.Zero, found[1], term, close)
        return Tail(scale * tail.formula, tail.start, tail.steps)
    assert function is not None
    power = slope * (n - lowest) + offset
    formula = scale * nth_derivative(function, Z, power) / factorial(power)
    step = Step("The terms come from the Taylor coefficients of", lambda: function)
    return Tail(formula, lowest, [step])
