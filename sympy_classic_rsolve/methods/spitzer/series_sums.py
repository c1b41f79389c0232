"""The generating function of a formula, term by term."""

from __future__ import annotations

from sympy import (
    Add,
    Dummy,
    Expr,
    Lambda,
    Mod,
    Piecewise,
    S,
    Symbol,
    ceiling,
    cos,
    exp,
    exp_polar,
    fibonacci,
    floor,
    hyper,
    hyperexpand,
    lowergamma,
    lucas,
    meijerg,
    sin,
    sqrt,
)

from ...algebra.factoring import integer_roots
from ...algebra.fields import element_to_expr, rational_functions
from ...algebra.periodic import on_residue, period_of, with_single_waves
from ...algebra.steps_and_impulses import stretches
from ...algebra.terms import Term, group_terms, linear_parts, term_ratio, value_at
from ...functions.root_trace import RootTrace
from ...summation.gamma_products import gamma_offsets

# The terms before a formula starts are written out, up to this many.
_MAX_LISTED = 200
# SymPy's tables end at 3F2, and its search beyond them is slow.
_MAX_EXPANDED = 5


def generating_sum(formula: Expr, n: Symbol, lower: int, z: Symbol) -> Expr | None:
    """Sum ``formula*z**n`` for ``n >= lower``, if its terms are hypergeometric."""
    listed = S.Zero
    if cut := stretches(formula, n):
        point, tail = cut[1][-1] if cut[1] else (S(lower), cut[0])
        if not point.is_Integer or point > lower + _MAX_LISTED:
            return None
        listed = Add(*(value_at(formula, n, k) * z**k for k in range(lower, point)))
        formula, lower = tail, max(lower, int(point))
    if formula.has(Mod, floor, ceiling) and (period := period_of(formula, n)):
        sums = [
            generating_sum(on_residue(formula, n, period, k), n, 0, z)
            for k in range(lower, lower + period)
        ]
        if None in sums:
            return None
        parts = (
            z**k * s.xreplace({z: z**period}) for k, s in enumerate(sums, lower) if s
        )
        return Add(listed, *parts)
    formula = (
        formula.rewrite(fibonacci, lucas, sqrt)
        if formula.has(fibonacci, lucas)
        else formula
    )
    terms = group_terms(list(with_single_waves(formula, n)))
    sums = [_term_sum(term, n, lower, z) for term in terms]
    return None if None in sums else Add(listed, *filter(None, sums))


def _term_sum(term: Term, n: Symbol, lower: int, z: Symbol) -> Expr | None:
    if isinstance(term.rest, RootTrace):
        return _trace_sum(term, n, lower, z)
    if isinstance(term.rest, (sin, cos)) and not (
        term.kernel == 1 and term.rational.is_polynomial(n)
    ):
        return generating_sum(
            term._replace(rest=term.rest.rewrite(exp)).as_expr(n), n, lower, z
        )
    if term.rest != 1 and not (
        isinstance(term.rest, (sin, cos)) and linear_parts(term.rest.args[0], n)
    ):
        return None
    (rational,) = rational_functions([term.rational], n)
    # A factor n is the operator z*d/dz.
    numerator = [
        element_to_expr(c, rational.ring.domain) for c in rational.numer.to_dense()
    ]
    series = _core_sum(
        term._replace(rational=1 / rational.denom.as_expr()), n, lower, z
    )
    if series is None:
        return None
    total = S.Zero
    for coefficient in numerator:
        total = z * total.diff(z) + coefficient * series
    return total.factor() if total.is_rational_function(z) else total


def _trace_sum(term: Term, n: Symbol, lower: int, z: Symbol) -> Expr | None:
    """Sum inside the sum over the roots."""
    poly, function, x = term.rest.args
    inner = generating_sum(term._replace(rest=function.expr).as_expr(n), n, lower, z)
    return (
        None if inner is None else RootTrace(poly, Lambda(function.variables, inner), x)
    )


def _core_sum(term: Term, n: Symbol, lower: int, z: Symbol) -> Expr | None:
    if term.rest != 1:
        # A wave solves a recurrence of order two.
        trace = 2 * term.base * cos(term.rest.args[0].diff(n))
        first, second = (value_at(term.as_expr(n), n, lower + i) for i in range(2))
        return (
            z**lower
            * (first + (second - trace * first) * z)
            / (1 - trace * z + term.base**2 * z**2)
        )
    growth = term.rational.subs(n, n + 1) / term.rational
    (ratio,) = rational_functions([term_ratio(term, n) * growth], n)
    last = max([lower - 1, *integer_roots(ratio.denom)])
    if last > lower + _MAX_LISTED:
        return None
    formula = term.as_expr(n)
    listed = Add(*(value_at(formula, n, k) * z**k for k in range(lower, last + 1)))
    if (gammas := gamma_offsets(ratio.as_expr(), n)) is None:
        return None
    lower, (base, offsets) = last + 1, gammas
    tops, bottoms = (
        [a + lower for a in side.elements()] for side in (+offsets, -offsets)
    )
    terminates = any(a.is_Integer and a <= 0 for a in tops)
    if len(tops) > len(bottoms) and not terminates:
        return None
    series = hyper([*tops, 1], bottoms, base * z)
    return listed + value_at(formula, n, lower) * z**lower * elementary(series)


def elementary(series: hyper) -> Expr:
    """Write a hypergeometric series with elementary functions, where that is plain."""
    if len(series.ap) + len(series.bq) > _MAX_EXPANDED:
        return series
    x = Dummy("x")
    expanded = hyperexpand(hyper(series.ap, series.bq, x))
    if expanded.has(hyper, Piecewise, exp_polar, meijerg, lowergamma):
        return series
    return expanded.xreplace({x: series.argument})
