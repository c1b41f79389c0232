"""Fit and check what a hint from another package returns."""

from __future__ import annotations

from sympy import Expr, sympify

from ..equations.problem import Problem
from ..solutions.answer import Answer, CheckFailed
from ..solutions.general_fitting import fit_general_solution
from .base import RecurrenceSolver


def foreign_answer(solver: RecurrenceSolver, problem: Problem) -> Answer:
    """Run a hint that returns only a general solution."""
    result = solver.solve(problem)
    by_unknown = result if isinstance(result, dict) else {problem.unknowns[0]: result}
    formulas = [by_unknown.get(unknown) for unknown in problem.unknowns]
    if not all(isinstance(formula, (Expr, int)) for formula in formulas):
        raise CheckFailed(f"the hint returned {result!r}, which is not a solution")
    return fit_general_solution(problem, [sympify(f, strict=True) for f in formulas])
