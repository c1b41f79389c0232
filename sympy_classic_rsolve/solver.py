"""The way through: read the input, choose a method, solve, and present."""

from __future__ import annotations

from typing import Any

from .plugin.selection import all_answers, matching_hints, solve_problem
from .problems.problem import Problem
from .reading.arguments import is_list, read_problem
from .reading.kinds import Equations, Formulas, Given, Unknowns
from .solutions.answer import Answer
from .writing.presenting import present


def rsolve(
    f: Equations,
    y: Unknowns,
    init: Given = None,
    hint: str = "default",
    **options: object,
) -> Formulas | dict[str, Formulas]:
    """
    Solve a recurrence, a system of them, or a functional equation.

    Explanation
    ===========

    Every answer is checked before it is returned. The default hint gives the
    most explicit one: a closed form, then finite sums and products, then an
    n-th derivative, and last Hargreave's formal series.

    Parameters
    ==========

    f : Expr, Eq or list
        The equation, or a list of them for a system. An expression equals zero.
    y : Expr or list
        The unknown, as ``y(n)``, ``y(n, m)`` or ``y[n]``, or a list of them.
    init : dict or list, optional
        Given values: ``{y(0): 1}``, ``{0: 1}``, or a list that starts at index 0.
    hint : str
        A name from ``classify_rsolve``, ``"default"``, or ``"all"`` for a dict
        with the answer of each hint that finishes. The suffix ``_Sum`` leaves
        sums and products as they arise.
    start : int, optional
        The equation, as written, holds for ``n >= start`` only.
    known : list, optional
        Solutions of the homogeneous equation, to lower its order with.
    real : bool
        Write conjugate roots with cosines and sines.
    direction : str
        ``"backward"`` solves for the indices below the given values.
    periodic : bool
        Give a functional equation periodic functions in place of constants.

    Returns
    =======

    Expr, dict or None
        The solution, with constants ``C0, C1, ...`` for what the given values
        leave free; a dict by unknown for a system. ``None`` means that no
        solution meets the conditions.

    Raises
    ======

    NotImplementedError
        No method applies, or the chosen one could not finish.
    ValueError
        The input is malformed or past the limits, or the hint does not fit.

    Examples
    ========

    >>> from sympy import Function, Symbol
    >>> from sympy_classic_rsolve import rsolve
    >>> y, n = Function("y"), Symbol("n", integer=True)
    >>> rsolve(y(n) - 2*y(n - 1) - 1, y(n), {y(0): 0})
    2**n - 1
    >>> rsolve((n + 2)*y(n + 1) - (4*n + 2)*y(n), y(n), [1])
    binomial(2*n, n)/(n + 1)
    >>> rsolve(y(n + 2) + y(n), y(n), real=True)
    C0*cos(pi*n/2) + C1*sin(pi*n/2)

    See Also
    ========

    classify_rsolve, rsolve_steps, checkrecsol
    """
    problem = read_problem(f, y, init, options)
    if hint == "all":
        answers = all_answers(problem)
        return {name: as_result(answer, problem, y) for name, answer in answers.items()}
    _, answer = solve_problem(problem, hint)
    return as_result(answer, problem, y)


def as_result(answer: Answer, problem: Problem, y: Any) -> Any:
    """Return ``None``, the formula, or the formulas keyed as the user typed ``y``."""
    formulas = present(answer, problem)
    if not formulas:
        return None
    return dict(zip(y, formulas)) if is_list(y) else formulas[0]


def classify_rsolve(
    f: Equations, y: Unknowns, init: Given = None, **options: object
) -> tuple[str, ...]:
    """
    Return the hints that apply to a recurrence, best first.

    It takes the arguments and options of ``rsolve``. The test is cheap, so a
    hint that applies may still be unable to finish.

    Examples
    ========

    >>> from sympy import Function, Symbol
    >>> from sympy_classic_rsolve import classify_rsolve
    >>> y, n = Function("y"), Symbol("n", integer=True)
    >>> classify_rsolve(y(n + 1) - n*y(n), y(n))[0]
    'lagrange'

    See Also
    ========

    rsolve
    """
    return matching_hints(read_problem(f, y, init, options))
