"""The order of growth of a sequence with a linear recurrence."""

from __future__ import annotations

from dataclasses import replace
from math import lcm

from sympy import Abs, Add, Dummy, Expr, Float, I, Rational, S, Symbol, exp, log, pi

from ..algebra.signs import Undecided, is_exactly_zero, sign_of
from ..problems.problem import Problem
from .akra_bazzi import Growth
from .constants import Decomposition
from .costs import is_never_negative, with_positive_symbols
from .dominance import Series, dominant_series
from .expansion import first_series
from .formulas import DIGITS, envelope, phase, rounded
from .general import basis_of, forced_part
from .magnitudes import leading_term, partial_sums, trend
from .sequences import LinearSequence, is_real

# Each residue of a period is tested for a zero.
_MAX_PERIOD = 1000


def linear_growth(
    problem: Problem, place: int, sequence: LinearSequence, n: Expr
) -> Expr:
    """Return the growth from the expansion, or else by comparing positive terms."""
    try:
        if sequence.term:
            expansion, is_positive = first_series(problem, place, sequence, 1), False
        else:
            expansion, is_positive = _generic_series(sequence, is_real(problem))
    except Undecided:
        raise
    except NotImplementedError:
        if (found := _by_positivity(sequence, n)) is None:
            raise
        return found
    if not expansion:
        return S.Zero
    size = _size(expansion[0], n)
    if not is_positive and not _stays_off_zero(expansion):
        raise NotImplementedError(
            "the largest terms oscillate and may cancel, so that the solution is "
            f"O({size}) but has no such lower bound: see rsolve_asymptotic"
        )
    return size


def _size(series: Series, n: Expr) -> Expr:
    depth, log_power, _ = series.terms[0]
    size = envelope(series.leader, n) * n ** -Rational(depth) * log(n) ** log_power
    return rounded(size)


def _generic_series(sequence: LinearSequence, real: bool) -> tuple[list[Series], bool]:
    """Return the largest terms for generic values, and if positive ones settle them."""
    basis = basis_of(sequence, is_stirling=True)
    forced = forced_part(sequence, basis)
    free = {solution: Dummy() for solution in basis}
    whole = Decomposition([*basis, *forced.solutions], [free.get, forced.exact])
    expansion = dominant_series(whole.solutions, whole, 1, real)
    return expansion, any(
        (series.constant * series.terms[0].coefficient).has(*free.values())
        and phase(series.leader, Dummy()) == 0
        for series in expansion
    )


def _stays_off_zero(expansion: list[Series]) -> bool:
    """Tell whether leading terms of one size add up to that size at every index."""
    if len(expansion) == 1 and not expansion[0].turn:
        return True
    k = Dummy("k", positive=True)
    weights = [s.constant * s.terms[0].coefficient for s in expansion]
    angles = [phase(series.leader, k) for series in expansion]
    turns = [(angle / (2 * pi * k)).expand() for angle in angles]
    if all(t.is_Rational for t in turns) and (
        (period := lcm(*(t.q for t in turns))) <= _MAX_PERIOD
    ):
        waves = [w * exp(I * angle) for w, angle in zip(weights, angles)]
        total = Add(
            *(w + w.conjugate() if s.turn else w for w, s in zip(waves, expansion))
        )
        scale = Add(*map(Abs, weights))
        return not any(_may_vanish(total.subs(k, j), scale) for j in range(period))
    sizes = [Abs(w) * (2 if s.turn else 1) for w, s in zip(weights, expansion)]
    margins = (
        2 * size - Add(*sizes) for size, s in zip(sizes, expansion) if not s.turn
    )
    return any(not _may_vanish(m, Add(*sizes)) and sign_of(m) > 0 for m in margins)


def _may_vanish(value: Expr, scale: Expr) -> bool:
    if value.is_number and scale.has(Float):
        return bool(abs((value / scale).evalf(2 * DIGITS)) < 10.0**-DIGITS)
    return is_exactly_zero(value)


def _by_positivity(sequence: LinearSequence, index: Expr) -> Expr | None:
    """
    Return the growth for any cost, if the earlier terms have positive coefficients.

    With a positive solution ``h`` for the cost 0, it is ``h*(1 + sum(cost/h))``.
    """
    recurrence = sequence.recurrence
    n = Symbol(recurrence.index.name, positive=True)
    *lower, lead, rhs = (
        e.xreplace({recurrence.index: n})
        for e in (*recurrence.coefficients, sequence.rhs)
    )
    weights = [-c / lead for c in lower if c != 0]
    if any(sign_of(leading_term(w, n).coefficient) < 0 for w in weights):
        return None
    cost = with_positive_symbols((rhs / lead).subs(n, n - recurrence.order), n)
    if not weights:
        growth = Growth(leading_term(cost, n), True)
    else:
        (series, *_), _ = _generic_series(replace(sequence, rhs=S.Zero), True)
        size = leading_term(_size(series, n), n)._replace(coefficient=S.One)
        growth = Growth(size, False)
        if cost != 0:
            relative = leading_term(cost, n)
            total = partial_sums(relative.times(size.raised(S.NegativeOne)), n)
            total = total._replace(coefficient=relative.coefficient)
            growth = Growth(size.times(total), trend(total, n) > 0)
    growth.check_cost(cost, n)
    if sequence.term and not growth.is_from_cost:
        first = S(sequence.start)
        values = sequence.values(sequence.start, recurrence.order + 1)[1:]
        entries = (*weights, with_positive_symbols(rhs / lead, n))
        if not all(with_positive_symbols(v, n).is_positive for v in values) or not all(
            is_never_negative(entry, n, first + 1) for entry in entries
        ):
            raise NotImplementedError(
                "the given values decide the growth, and are not known to stay positive"
            )
    return growth.size.scale(n).xreplace({n: index})
