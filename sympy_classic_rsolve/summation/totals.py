"""The sum of a formula in one index, between any limits."""

from __future__ import annotations

from collections.abc import Sequence

from sympy import Add, Expr, Piecewise, S, Sum, Symbol, cos, hyper, hyperexpand, sin

from ..algebra.decay import closed_series
from ..algebra.fields import rational_functions
from ..algebra.periodic import on_residue, period_of
from ..algebra.steps_and_impulses import stretches
from ..algebra.terms import Term, value_at
from .similar_terms import similar_terms
from .sums import close_sum, finite_sum

# Up to this many terms are added one by one.
_MAX_ADDED = 60


def total_of(
    summand: Expr, k: Symbol, lower: Expr, upper: Expr, weights: Sequence[Symbol] = ()
) -> Expr:
    """Sum a formula that is affine in ``weights``; up to ``oo`` it must converge."""
    if weights:
        parts = [summand.diff(w) for w in weights]
        parts.append(summand.xreplace(dict.fromkeys(weights, S.Zero)))
        totals = (total_of(part, k, lower, upper) for part in parts)
        return Add(*(w * total for w, total in zip([*weights, S.One], totals)))
    total = S.Zero
    formula, changes = stretches(summand, k) or (summand, [])
    for point, following in changes:
        if (upper - point).is_negative:
            break
        if not (point - lower).is_nonpositive:
            total, lower = total + _finite(formula, k, lower, point - 1), point
        formula = following
    if upper is S.Infinity:
        return total + _series(formula, k, lower)
    return total + _finite(formula, k, lower, upper)


def _finite(formula: Expr, k: Symbol, lower: Expr, upper: Expr) -> Expr:
    count = upper - lower + 1
    if count.is_Integer and count <= _MAX_ADDED:
        return Add(*(value_at(formula, k, lower + i) for i in range(count)))
    closed, rest = (
        close_sum(formula, k, int(lower)) if lower.is_Integer else ([], formula)
    )
    total = Add(*closed)
    ends = total.subs(k, upper + 1) - value_at(total, k, lower)
    if ends.has(S.NaN, S.ComplexInfinity):
        ends, rest = S.Zero, formula
    remainder = finite_sum(rest, k, lower, upper)
    # SymPy knows the sums whose terms end by themselves, as the binomial theorem.
    known = (
        closed_series(Sum(rest, (k, lower, upper))) if rest.has(upper) else remainder
    )
    return ends + (remainder if known.has(Sum, hyper, Piecewise) else known)


def _series(formula: Expr, k: Symbol, lower: Expr) -> Expr:
    if (
        formula.has(Piecewise)
        and (period := period_of(formula, k))
        and lower.is_Integer
    ):
        residues = range(int(lower), int(lower) + period)
        return Add(
            *(_series(on_residue(formula, k, period, r), k, S.Zero) for r in residues)
        )
    formula = formula.rewrite(sin, cos, "exp") if formula.has(sin, cos) else formula
    start = int(lower) if lower.is_Integer else 0
    terms = [
        t
        for t in similar_terms(formula, k, start)
        if rational_functions([t.rational], k)[0]
    ]
    if any(term.rest != 1 for term in terms):
        # Such terms need not converge one by one.
        return Sum(formula, (k, lower, S.Infinity))
    return Add(*(_term_series(term, k, lower) for term in terms))


def _term_series(term: Term, k: Symbol, lower: Expr) -> Expr:
    formula = term.as_expr(k)
    if term.kernel == 1 and term.rational.is_polynomial(k):
        # Its antidifference dies out as the term does.
        return -Add(*close_sum(formula, k, 0)[0]).subs(k, lower)
    weight, varying = formula.as_independent(k, as_Add=False)
    series = Sum(varying, (k, lower, S.Infinity))
    value = series.doit()
    if isinstance(value, Piecewise):
        value = value.args[0].expr
    value = hyperexpand(value)
    return weight * (series if value.has(S.NaN, S.ComplexInfinity) else value)
