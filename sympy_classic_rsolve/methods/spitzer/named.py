"""Solutions in terms of Bessel functions and orthogonal polynomials."""

from __future__ import annotations

from collections.abc import Callable, Sequence
from dataclasses import replace
from functools import cached_property

from sympy import Add, Expr, I, S, Symbol

from ...algebra.fields import rational_functions
from ...algebra.linear_systems import normal
from ...algebra.terms import shifted, value_at
from ...algebra.tidying import factored
from ...algebra.zero import is_zero
from ...problems.recurrence import Recurrence
from ...solutions.answer import Step
from ...solutions.composite import VariationSpace, gauge_start
from ...solutions.space import SolutionSpace, Task
from ...summation.gamma_products import GammaProduct
from ..laplace.reduction import reduce_by_known
from .families import recognise

Finder = Callable[[Recurrence, Task], SolutionSpace]


def named_space(
    recurrence: Recurrence, task: Task, transform: Finder
) -> SolutionSpace | None:
    """Return the space of a named family; ``transform`` completes half a basis."""
    n = recurrence.index
    family = recognise(recurrence.operator, n) if recurrence.order == 2 else None
    if family is None:
        return None
    if task.real and family.growth.has(I) and not recurrence.coefficients[1].has(I):
        return None
    (ratio,) = rational_functions(
        [shifted(-recurrence.coefficients[1], n, -1) / family.growth], n
    )
    start = task.start if family.first is None else max(task.start, family.first)
    start = gauge_start(factored(ratio), n, start)
    gauge = GammaProduct(ratio, start).as_expr()
    basis = [gauge * function for function in family.functions]
    steps = [
        Step(
            f"Up to a shift and a factor, this is the recurrence of the {family.name}"
            " functions.",
            lambda: basis,
        )
    ]
    if family.casoratian is not None:
        casoratian = gauge * shifted(gauge, n, 1) * family.casoratian
        return _PairSpace(recurrence, basis, start, task, steps, casoratian)
    if all(is_zero(value_at(basis[0], n, start + i)) for i in range(2)):
        return None
    task = replace(task, start=start)

    def complete() -> SolutionSpace:
        try:
            return transform(recurrence, task)
        except NotImplementedError:
            return reduce_by_known(recurrence, replace(task, known=(basis[0],)))

    # With given values, the weights of a series would hide their plain numbers.
    series = None if task.sought or task.forced else family.second()
    second = series and gauge * series
    return _PolynomialSpace(recurrence, basis[0], second, complete, task, steps)


def _multiple(
    function: Expr, n: Symbol, initial: Sequence[Expr], at: int
) -> Expr | None:
    """Return the factor by which a function gives the initial values, or None."""
    own = [normal(value_at(function, n, at + i)) for i in range(2)]
    if not is_zero(own[0] * initial[1] - own[1] * initial[0]):
        return None
    place = int(own[0] == 0)
    return normal(initial[place] / own[place])


class _PairSpace(VariationSpace):
    """Two named functions, with their determinant in closed form."""

    def __init__(
        self,
        recurrence: Recurrence,
        basis: Sequence[Expr],
        start: int,
        task: Task,
        steps: list[Step],
        casoratian: Expr,
    ):
        super().__init__(recurrence, basis, start, task, steps)
        self._casoratian = casoratian

    def casoratian(self) -> Expr:
        return self._casoratian

    def with_initial_values(self, rhs: Expr, initial: Sequence[Expr], at: int) -> Expr:
        n = self.recurrence.index
        # With constant coefficients, a shifted solution is a solution too.
        moves = (0, 1) if self.recurrence.is_constant else (0,)
        singles = (shifted(f, n, move) for move in moves for f in self.basis)
        for function in singles if rhs == 0 else ():
            if (weight := _multiple(function, n, initial, at)) is not None:
                return weight * function
        particular = self.particular(rhs, at) if rhs != 0 else S.Zero
        first, second = (
            v - value_at(particular, n, at + i) for i, v in enumerate(initial)
        )
        (a, b), (c, d) = (
            [value_at(f, n, at + i) for f in self.basis] for i in range(2)
        )
        determinant = value_at(self._casoratian, n, at)
        weights = [
            (first * d - second * b) / determinant,
            (second * a - first * c) / determinant,
        ]
        return Add(particular, *(normal(w) * f for w, f in zip(weights, self.basis)))


class _PolynomialSpace(SolutionSpace):
    """A space in which the multiples of one solution have a name."""

    answers_switches = False

    def __init__(
        self,
        recurrence: Recurrence,
        named: Expr,
        second: Expr | None,
        complete: Callable[[], SolutionSpace],
        task: Task,
        steps: list[Step],
    ):
        self.recurrence, self.start, self.steps = recurrence, task.start, steps
        self._named, self._complete = named, complete
        if second is not None:
            self.basis = [named, second]
        # The other solutions are costly, and often not asked for.
        initial = task.sought(task.start) if task.sought else None
        if (
            initial is None
            or _multiple(named, recurrence.index, initial, task.start) is None
        ):
            self.start = self._rest.start
            self.steps = [
                *steps,
                Step("Any other solution is found as follows."),
                *self._rest.steps,
            ]

    @cached_property
    def _rest(self) -> SolutionSpace:
        return self._complete()

    @cached_property
    def basis(self) -> Sequence[Expr]:
        start = self._rest.start
        vanishes = is_zero(value_at(self._named, self.recurrence.index, start))
        unit = [S.One, S.Zero] if vanishes else [S.Zero, S.One]
        return [self._named, self._rest.with_initial_values(S.Zero, unit, start)]

    def particular(self, rhs: Expr, start: int) -> Expr:
        return self._rest.particular(rhs, start)

    def with_initial_values(self, rhs: Expr, initial: Sequence[Expr], at: int) -> Expr:
        weight = (
            _multiple(self._named, self.recurrence.index, initial, at)
            if rhs == 0
            else None
        )
        if weight is not None:
            return weight * self._named
        return self._rest.with_initial_values(rhs, initial, at)

    def tidy(self, solution: Expr) -> Expr:
        return solution
