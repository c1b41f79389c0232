"""An author's hint also takes the other problems of his paper, by his method."""

from __future__ import annotations

from collections.abc import Iterator

from sympy import Product, Sum, ceiling, floor

from ..methods import own_solver
from ..methods.base import ClassicSolver
from ..methods.spitzer.substitution import SubstitutionSolver
from ..methods.spitzer.two_variables import TwoVariableSolver
from ..problems.linear import linear_form
from ..problems.problem import Problem

# What each accepts beside one linear recurrence, for messages.
FURTHER_PROBLEMS = {
    "laplace": "or a functional equation, a system, a partial equation or a linear sum"
    " over the earlier terms",
    "spitzer": "or become so when a product is taken out, or a partial equation that"
    " products make constant",
}


def further_solver(name: str, problem: Problem) -> ClassicSolver | None:
    """Return the author's way with a problem that his hint's own class does not fit."""
    return next((s for s in _ways(name, problem) if s.matches(problem)), None)


def _ways(name: str, problem: Problem) -> Iterator[ClassicSolver]:
    if name == "spitzer":
        yield from (SubstitutionSolver(), TwoVariableSolver())
    if name != "laplace":
        return
    functions = [unknown.func for unknown in problem.unknowns]
    totals = [t for e in problem.equations for t in e.atoms(Sum, Product)]
    terms = [t for e in problem.equations for t in e.atoms(*functions)]
    # Convolutions and rounded arguments are solved by later methods than his.
    if totals and all(linear_form(total.function, functions) for total in totals):
        yield own_solver("history")
    if not any(term.has(floor, ceiling) for term in terms):
        yield own_solver("functional")
    yield from map(own_solver, ("partial", "system"))
