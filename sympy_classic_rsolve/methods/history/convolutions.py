"""Convolutions become products of generating functions."""

from __future__ import annotations

from collections.abc import Callable, Sequence
from dataclasses import dataclass
from functools import partial
from typing import Any

from sympy import (
    Add,
    Dummy,
    Eq,
    Expr,
    Function,
    Integral,
    S,
    Symbol,
    cancel,
    combsimp,
    exp,
    factor,
    factorial,
)

from ...algebra.fields import is_rational_in, rational_functions
from ...algebra.rational_functions import clear_denominators
from ...algebra.terms import shifted, split_terms, value_at
from ...functions.derivative import nth_derivative
from ...functions.taylor import UnknownSeries, taylor_coefficient
from ...problems.history import HistoryTerms
from ...problems.problem import Problem
from ...problems.recurrence import Recurrence
from ...solutions.answer import Step
from ..from_terms import Tail, solve_from_terms
from ..spitzer.series_sums import generating_sum
from ..spitzer.transform import inverse_transform
from .sums import HistorySum, K

_Z = Dummy("z")


@dataclass
class _SeriesEquation:
    """``square*U**2 + linear*U + slope*U' + free == 0``."""

    square: Expr = S.Zero
    linear: Expr = S.Zero
    slope: Expr = S.Zero
    free: Expr = S.Zero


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
    for scale in (S.One, factorial(n)) if lowest == 0 else (S.One,):

        def scaled(k: int, scale: Expr = scale) -> Expr:
            return term(k) / value_at(scale, n, k)

        equation = _transformed(form, sums, n, scale, lowest, start, scaled)
        if equation is None:
            continue
        try:
            tail = _coefficients(problem, equation, n, lowest, start, scaled, close)
        except UnknownSeries:
            continue
        kind = "ordinary" if scale == 1 else "exponential"
        u, z = Function("U'"), Symbol("z'")
        shown = (
            equation.square * u(z) ** 2
            + equation.linear * u(z)
            + equation.slope * u(z).diff(z)
        )
        step = Step(
            f"The sum is a convolution, so the {kind} generating function solves",
            partial(Eq, (shown + equation.free).xreplace({_Z: z}), 0, evaluate=False),
        )
        return Tail(scale * tail.formula, tail.start, [step, *tail.steps])
    raise NotImplementedError(
        "the weights do not separate, and no generating function was found"
    )


def _transformed(
    form: dict[Expr, Expr],
    sums: Sequence[HistorySum],
    n: Symbol,
    scale: Expr,
    lowest: int,
    start: int,
    term: Callable[[int], Expr],
) -> _SeriesEquation | None:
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
    rhs, equation = form.get(S.One, S.Zero) / divisor, _SeriesEquation()
    # The equation at n stands at the power z**(n - lowest).
    for (_, lower, reach, partner), weight in zip(sums, weights):
        kernel = combsimp(weight.subs(K, n - m) / divisor)
        if (
            n in kernel.free_symbols
            or lower < lowest
            or (partner is not None and m in kernel.free_symbols)
        ):
            return None
        if partner is None:
            series = generating_sum(kernel, m, -reach, _Z)
            if series is None:
                return None
            equation.linear += series
            rhs -= Add(*(term(j) * kernel.subs(m, n - j) for j in range(lowest, lower)))
            continue
        if partner - reach < lowest:
            return None
        equation.square += kernel * _Z ** (lowest - partner)
        for j in [*range(lowest, lower), *range(lowest, partner - reach)]:
            shifts[partner - j] = shifts.get(partner - j, S.Zero) - kernel * term(j)
    for shift, coefficient in shifts.items():
        coefficient = combsimp(coefficient)
        rate = coefficient.diff(n)
        if n in rate.free_symbols or (rate != 0 and equation.square != 0):
            return None
        equation.slope += rate * _Z ** (1 - shift)
        equation.linear += coefficient.subs(n, lowest - shift) * _Z**-shift
    forcing = generating_sum(combsimp(rhs), n, start, _Z)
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
    head = Add(
        *(term(k) * _Z ** (k - lowest) for k in range(lowest, start + reach + 1))
    )
    defect = (
        equation.square * head**2
        + equation.linear * head
        + equation.slope * head.diff(_Z)
    )
    early = (
        taylor_coefficient(defect, _Z, p) * _Z**p
        for p in range(-reach - 1, start - lowest)
    )
    equation.free = forcing * _Z**-lowest - Add(*early)
    return equation


def _recurrence(
    equation: _SeriesEquation, n: Symbol, y: Any, lowest: int
) -> tuple[Recurrence, int] | None:
    """Return a recurrence of the coefficients and its start, for rational data."""
    a, b, c, d = equation.square, equation.linear, equation.slope, equation.free
    if not all(is_rational_in(e, _Z) for e in (a, b, c, d)):
        return None
    row = [b, c, -d]
    if a != 0:
        # U + b/(2*a) is the square root of a rational function.
        centre, square = cancel(b / (2 * a)), cancel((b**2 - 4 * a * d) / a**2)
        rate = cancel(square.diff(_Z) / (2 * square)) if square != 0 else S.Zero
        row = [-rate, S.One, rate * centre - centre.diff(_Z)]
    *polys, forcing = clear_denominators(rational_functions(row, _Z))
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
    equation: _SeriesEquation,
    n: Symbol,
    lowest: int,
    start: int,
    term: Callable[[int], Expr],
    close: bool,
) -> Tail:
    if found := _recurrence(equation, n, problem.unknowns[0].func, lowest):
        return solve_from_terms(problem, found[0], S.Zero, found[1], term, close)
    a, b, c, d = equation.square, equation.linear, equation.slope, equation.free
    t = Dummy("t")
    if a != 0:
        raise NotImplementedError("a quadratic convolution needs a rational right side")
    if c == 0:
        function = factor(-d / b)
    else:
        rate = (-b / c).expand().xreplace({_Z: t})
        exponent = Integral(rate, (t, 0, _Z))
        plain = all(
            e.kernel == e.rest == 1 and e.rational.is_polynomial(t)
            for e in split_terms(rate, t)
        )
        growth = exp(exponent.doit() if plain else exponent)
        forced = (-d / c).expand()
        function = growth * term(lowest)
        if forced != 0:
            s = Dummy("s")
            function += growth * Integral((forced / growth).subs(_Z, s), (s, 0, _Z))
    taylor_coefficient(function, _Z, 1)
    formula = nth_derivative(function, _Z, n - lowest) / factorial(n - lowest)
    return Tail(
        formula,
        lowest,
        [Step("The terms are the Taylor coefficients of its solution.")],
    )
