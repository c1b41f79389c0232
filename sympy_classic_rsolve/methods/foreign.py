"""Fit and check what a hint from another package returns."""

from __future__ import annotations

from collections.abc import Mapping, Sequence
from itertools import product

from sympy import Expr, S, Symbol, solve

from ..checking.check import verify
from ..checking.independence import check_independent
from ..checking.substitution import satisfies
from ..checking.verdict import require
from ..problems.linear import LinearProblem, read_linear
from ..problems.problem import Problem, taken_names, terms_of
from ..solutions.answer import Answer, Step
from ..solutions.space import SolutionSpace
from .base import RecurrenceSolver
from .finishing import finish

# An equation in several indices is checked at so many places along each.
_POINTS_CHECKED = 5


def foreign_answer(solver: RecurrenceSolver, problem: Problem) -> Answer:
    """Run a hint that returns only a general solution."""
    result = solver.solve(problem)
    by_unknown = result if isinstance(result, dict) else {problem.unknowns[0]: result}
    returned = [by_unknown.get(unknown) for unknown in problem.unknowns]
    is_formula = all(isinstance(formula, (Expr, int)) for formula in returned)
    require(is_formula, f"the hint returned {result!r}, which is not a solution")
    formulas = [S(formula) for formula in returned]
    steps = [Step("The hint gives this general solution.", lambda: formulas)]
    linear = read_linear(problem)
    if linear is None:
        return _fit_by_solving(problem, formulas, steps)
    space = _GivenSpace(linear, formulas[0], problem.constants, steps)
    return finish(linear, space, taken_names(problem), is_trusted=False)


class _GivenSpace(SolutionSpace):
    """The space that a general solution spans."""

    answers_switches = False

    def __init__(
        self,
        linear: LinearProblem,
        formula: Expr,
        constants: Sequence[Symbol],
        steps: list[Step],
    ):
        self.recurrence, self.steps = linear.recurrence.monic, steps
        self.start = self.recurrence.regular_from(linear.determined_from)
        formula = linear.indexing.inward(formula)
        self._particular = formula.xreplace(dict.fromkeys(constants, S.Zero))
        self._basis = [formula.diff(constant) for constant in constants]
        require(
            len(constants) == self.recurrence.order
            and not any(b.has(*constants) for b in self._basis),
            "the general solution is not linear in its constants",
        )

    @property
    def basis(self) -> Sequence[Expr]:
        return self._basis

    def particular(self, rhs: Expr, start: int) -> Expr:
        return self._particular

    def general(self, rhs: Expr, constants: Sequence[Symbol]) -> Expr:
        return super().general(S.Zero, constants) + self._particular

    def tidy(self, solution: Expr) -> Expr:
        return solution


def _fit_by_solving(
    problem: Problem, formulas: list[Expr], steps: list[Step]
) -> Answer:
    indices, constants = problem.unknowns[0].args, problem.constants
    general = dict(zip(problem.unknowns, formulas))
    given = [term.args[0] for term in problem.init if term.args[0].is_Integer]
    first = int(min(given, default=0))
    shifts = [
        t.args[0] - indices[0] for u in problem.unknowns for t in terms_of(problem, u)
    ]
    low = first - min(shifts) if all(s.is_Integer for s in shifts) else first + 2
    points = list(product(range(low, low + _POINTS_CHECKED), repeat=len(indices)))
    is_sequence = len(indices) == 1 and all(s.is_Integer for s in shifts)

    def holds(solution: dict[Expr, Expr], values: Mapping[Expr, Expr]) -> bool:
        if not is_sequence:
            return satisfies(problem.equations, solution, points, values)
        found = verify(problem.equations, solution, int(low), values, is_trusted=False)
        return found is not None

    require(holds(general, {}), "the formula does not satisfy the equation")
    if not problem.init:
        if len(indices) == 1:
            check_independent(
                formulas, indices[0], constants, range(low, low + len(constants))
            )
        return Answer(tuple(formulas), tuple(steps), first)
    by_function = {unknown.func: formula for unknown, formula in general.items()}
    residuals = [
        by_function[term.func]
        .subs(dict(zip(indices, term.args)), simultaneous=True)
        .doit()
        - value
        for term, value in problem.init.items()
    ]
    for fitted in solve(residuals, constants, dict=True) or [{}]:
        solution = {unknown: f.xreplace(fitted) for unknown, f in general.items()}
        if holds(solution, problem.init):
            return Answer(tuple(solution.values()), tuple(steps), first)
    raise NotImplementedError(
        "the general solution could not be fitted to the given values"
    )
