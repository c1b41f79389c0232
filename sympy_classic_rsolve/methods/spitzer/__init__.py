"""Spitzer's method: solve a differential equation for the generating function."""

from __future__ import annotations

from collections.abc import Iterator
from dataclasses import replace

from ...algebra.left_multiples import multiple_of_degree
from ...algebra.operators import Operator
from ...algebra.rational_functions import RationalFunction
from ...algebra.tidying import factored
from ...problems.linear import read_linear
from ...problems.problem import Problem
from ...problems.recurrence import Recurrence
from ...solutions.answer import Grade
from ...solutions.composite import GaugeSpace, gauge_start
from ...solutions.space import SolutionSpace, Task
from ..laplace.raised_order import RaisedOrderSpace
from ..linear import LinearSolver
from .coefficients import TransformSpace
from .gauges import Gauge, simplest_gauges
from .named import named_space

# Past this degree or order, no gauge leaves a differential equation that we solve.
_MAX_SEARCHED_DEGREE, _MAX_GAUGED_ORDER = 12, 12
# Past this order, a derivative is far slower to evaluate than Hargreave's series.
_MAX_DEFAULT_ORDER = 24
# The gauges after the best few give the same equation in longer words.
_MAX_GAUGES = 3
# The degree of a left multiple is the order of its differential equation; the search
# for it takes the cube of degree times order.
_MAX_REDUCED_DEGREE, _MAX_RAISED_ORDER = 3, 22


class SpitzerSolver(LinearSolver):
    """The hint ``spitzer``."""

    priority = 30
    accepts = "a linear equation whose coefficients are rational in the index"
    has_long_answers = True

    def is_worth_trying(self, grade: Grade | None, problem: Problem) -> bool:
        linear = read_linear(problem)
        if linear and linear.recurrence.order > _MAX_DEFAULT_ORDER:
            return False
        # Laplace has handed over what it could not split, so only the shortest
        # derivative, that of coefficients of degree one, is still to gain.
        if grade is not Grade.DERIVATIVE or not self.matches(problem) or not linear:
            return grade in (None, Grade.FORMAL)
        return all(
            poly.degree() <= 1 for poly in linear.recurrence.operator.polynomials
        )

    def applies_to(self, recurrence: Recurrence) -> bool:
        return recurrence.order > 0 and recurrence.is_rational

    def find_space(self, recurrence: Recurrence, task: Task) -> SolutionSpace:
        named = named_space(recurrence, task, transformed_space) if task.close else None
        return named or transformed_space(recurrence, task)


def transformed_space(recurrence: Recurrence, task: Task) -> SolutionSpace:
    """Try the gauges and left multiples, those of lowest degree first."""
    for gauge, multiple in _simplest_forms(recurrence):
        try:
            return _space_in_gauge(recurrence, gauge, multiple, task)
        except NotImplementedError:
            continue
    raise NotImplementedError(
        "no gauge gives a differential equation that can be solved"
    )


def _simplest_forms(
    recurrence: Recurrence,
) -> Iterator[tuple[Gauge, Operator | None]]:
    polys = recurrence.operator.polynomials
    gauges = [Gauge(RationalFunction(polys[0].ring.one), polys)]
    if gauges[0].degree > _MAX_SEARCHED_DEGREE:
        return
    if recurrence.order <= _MAX_GAUGED_ORDER:
        gauges = simplest_gauges(polys)[:_MAX_GAUGES]
    for degree in range(max(_MAX_REDUCED_DEGREE, gauges[0].degree) + 1):
        yield from ((gauge, None) for gauge in gauges if gauge.degree == degree)
        gauge = gauges[0]
        if 0 < degree < gauge.degree and degree <= _MAX_REDUCED_DEGREE:
            multiple = multiple_of_degree(gauge.polys, degree, _MAX_RAISED_ORDER)
            if multiple is not None:
                yield gauge, multiple
                return


def _space_in_gauge(
    recurrence: Recurrence, gauge: Gauge, multiple: Operator | None, task: Task
) -> SolutionSpace:
    ratio, reduced = factored(gauge.ratio), recurrence
    start = gauge_start(ratio, recurrence.index, task.start)
    if ratio != 1:
        reduced = recurrence.with_operator(
            Operator(map(RationalFunction, gauge.polys)).monic()
        )

    def transformed(equation: Recurrence, start: int) -> SolutionSpace:
        return TransformSpace(equation, replace(task, start=start))

    if multiple is None:
        space = transformed(reduced, start)
    else:
        reason = (
            "Some singularities are only apparent. This equation of higher order is"
            " free of them, and so of lower degree."
        )
        space = RaisedOrderSpace(reduced, multiple, transformed, start, reason)
    return space if ratio == 1 else GaugeSpace(recurrence, ratio, space, task)
