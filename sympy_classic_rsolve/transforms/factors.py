"""Factor the homogeneous part of a linear recurrence."""

from __future__ import annotations

from sympy import Add, Expr, factor

from ..algebra.terms import shifted
from ..methods.laplace.complete import factor_completely
from ..problems.linear import LinearProblem, read_linear
from ..problems.problem import Problem
from ..reading.arguments import read_problem
from ..reading.kinds import Equations
from ..writing.floats import to_floats


def linear_problem(problem: Problem, purpose: str) -> LinearProblem:
    """Return the problem as one linear recurrence, or raise ``ValueError``."""
    linear = read_linear(problem)
    if linear is None:
        raise ValueError(f"{purpose} needs one linear recurrence in one index")
    return linear


def factor_recurrence(f: Equations, y: Expr) -> list[Expr]:
    """
    Split the homogeneous part of a linear recurrence into factors.

    Explanation
    ===========

    Each factor is an expression in ``y``, and the leftmost comes first. Putting
    each one for ``y`` into the one before gives back the homogeneous part.
    Factors of first order are split off on either side. What has none stays
    whole, as does a factor whose roots need more than a square root.

    Examples
    ========

    >>> from sympy import Function, Symbol
    >>> from sympy_classic_rsolve import factor_recurrence
    >>> y, n = Function("y"), Symbol("n", integer=True)
    >>> factor_recurrence(y(n + 2) - (n + 1)*(y(n + 1) + y(n)), y(n))
    [y(n) + y(n + 1), (-n - 1)*y(n) + y(n + 1)]
    """
    problem = read_problem(f, y)
    linear = linear_problem(problem, "factor_recurrence")
    recurrence, typed = linear.recurrence, linear.indexing.typed
    n, factors = recurrence.index, []
    for place, coefficients in enumerate(factor_completely(recurrence.monic)):
        # The leftmost factor takes the leading coefficient, and the shift as typed.
        lead, low = (
            (recurrence.coefficients[-1], linear.lowest_shift) if place == 0 else (1, 0)
        )
        terms = (
            linear.indexing.outward(shifted(factor(lead * c), n, low))
            * y.subs(typed, typed + low + i)
            for i, c in enumerate(coefficients)
        )
        factors.append(Add(*terms))
    return (
        [to_floats(e, problem._digits) for e in factors] if problem._digits else factors
    )
