"""
The equations whose general term ``M_p`` is a plain sum.

``M_p(n)`` adds up the ways down from ``n`` in steps of 1, 2, ... After the
factor of a step of 1 is taken out, what a step of 2 weighs decides the sum.
"""

from __future__ import annotations

from dataclasses import replace

from sympy import Dummy, Expr, S, Symbol, binomial, factorial, ff, floor, rf

from ...algebra.fields import element_to_expr, is_rational_in, rational_functions
from ...algebra.rational_functions import shift
from ...functions.finite import FiniteSum
from ...problems.recurrence import Recurrence, past
from ...solutions.composite import GaugeSpace, gauge_start
from ...solutions.space import SolutionSpace, Task
from ..lagrange.constant import ConstantSpace
from ..laplace.scaling import scaled_family
from .series import GeneralTerm, SeriesSpace

# Each further kind of step nests one more sum.
_MAX_KINDS_OF_STEP = 3


def explicit_series(recurrence: Recurrence, task: Task) -> SolutionSpace | None:
    """Return the series as plain sums, if its general term is of a known kind."""
    if recurrence.is_constant:
        return _constant_series(recurrence, task)
    n = recurrence.index
    if family := scaled_family(recurrence):
        ratio, constant = family
        start = gauge_start(ratio, n, task.start)
        inner = _constant_series(constant, replace(task, start=start))
        return GaugeSpace(recurrence, ratio, inner, task)
    if recurrence.order != 2 or recurrence.coefficients[1] == 0:
        return None
    low, middle, _ = recurrence.operator.coefficients
    weight = (-low / (middle * middle.shift(-1))).as_expr()
    if not is_rational_in(weight, n) or not (term := _weighted_pairs(weight, n)):
        return None
    reduced = recurrence.with_coefficients([-weight, S.NegativeOne, S.One])
    ratio = -recurrence.coefficients[1].xreplace({n: n - 1})
    start = gauge_start(ratio, n, task.start)
    start = past(reduced.blocked(start), start)
    return GaugeSpace(recurrence, ratio, SeriesSpace(reduced, start, term), task)


def _constant_series(recurrence: Recurrence, task: Task) -> SolutionSpace:
    """Hargreave's Ex. 1: count the orders in which the steps can be taken."""
    order = recurrence.order
    steps = [
        (order - i, -c) for i, c in enumerate(recurrence.coefficients[:-1]) if c != 0
    ]
    if len(steps) > _MAX_KINDS_OF_STEP or (order > 1 and steps[-1][0] > 1):
        # His Ex. 6: the general term from the roots.
        response = ConstantSpace(recurrence, task).response
        n = recurrence.index
        return SeriesSpace(recurrence, task.start, lambda p: response(n - order - p))

    def term(p: Expr, taken: Expr = S.Zero, place: int = 0) -> Expr:
        length, weight = steps[place]
        if length == 1:
            return binomial(p + taken, taken) * weight**p
        j = Dummy("j", integer=True)
        orders = binomial(taken + j, j) if place else S.One
        rest = term(p - length * j, taken + j, place + 1)
        return FiniteSum(orders * weight**j * rest, (j, 0, floor(p / length)))

    return SeriesSpace(recurrence, task.start, term)


def _weighted_pairs(weight: Expr, n: Symbol) -> GeneralTerm | None:
    """Return ``M_p`` for ``y(n + 2) = y(n + 1) + weight*y(n)``, in his Ex. 2 and 3."""
    (function,) = rational_functions([weight], n)
    top, bottom, domain = function.numer, function.denom, function.ring.domain
    size = element_to_expr(top.LC, domain)
    j, i = Dummy("j", integer=True), Dummy("i", integer=True)
    if top.degree() == 1 and bottom.is_ground:
        offset = element_to_expr(top.monic().coeff(1), domain)

        def associated_hermite(p: Expr) -> Expr:
            def matchings(m: Expr, upper: Expr) -> Expr:
                ways = factorial(m) / (factorial(i) * factorial(m - 2 * i))
                return FiniteSum((size / 2) ** i * ways, (i, 0, upper))

            if (first := n - p + offset - 1) == 0:
                # From the index at which the weight vanishes, as Hargreave starts.
                return matchings(p, floor(p / 2))
            outer = size**j * rf(first, j) * binomial(p - j, j)
            inner = matchings(p - 2 * j, floor(p / 2) - j)
            return FiniteSum(outer * inner, (j, 0, floor(p / 2)))

        return associated_hermite
    if top.is_ground and bottom.degree() == 2:
        lower = (bottom.get((1,), domain.zero) - domain.one) / domain.convert(2)
        if bottom == shift(bottom.ring.from_list([1, 1, 0]), lower):
            offset = element_to_expr(lower, domain)

            def lommel(p: Expr) -> Expr:
                ends = rf(n - p + offset, j) * ff(n + offset - 1, j)
                return FiniteSum(
                    binomial(p - j, j) * size**j / ends, (j, 0, floor(p / 2))
                )

            return lommel
    return None
