"""The way through: read the input, choose a method, solve, and present."""

from __future__ import annotations

from typing import Any

from .plugin.selection import all_answers, forward, matching_hints, solve_problem
from .problems.problem import Problem
from .problems.ranges import warn_of_end
from .reading.arguments import read_problem
from .reading.kinds import Equations, Formulas, Given, Unknowns
from .reading.results import shaped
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
    one of most use: a closed form, then short finite sums and products, then
    a short n-th derivative, and last Hargreave's formal series.

    Parameters
    ==========

    f : Expr, Eq, list, RecursiveSeq or HolonomicSequence
        The equation, which may be one of matrices or hold a ``Piecewise``. An
        expression equals zero. A list holds the equations of a system or the
        rules for ``y(2*n)`` and ``y(2*n + 1)``, and any conditions.
    y : Expr, list or Matrix
        The unknown, as ``y(n)``, ``y(n, m)`` or ``y[n]``, or several of them.
    init : dict, list, Matrix or Eq, optional
        Given values: ``{y(0): 1}``, ``{0: 1}``, a list that starts at index 0,
        or a ``Matrix`` with the value of each unknown there. Conditions may be
        equations, tie terms together as in ``{y(1) - y(0): 2}``, or name
        ``y(oo)`` or a ``Sum`` of the terms. ``{y(0): y(0)}`` keeps ``y(0)``.
    hint : str
        A name from ``classify_rsolve``, ``"default"``, or ``"all"`` for a dict
        with the answer of each hint that finishes. The suffix ``_Sum`` leaves
        sums and products as they arise.
    start : int, optional
        The equation, as written, holds for ``n >= start`` only.
    stop : int, optional
        The equation, as written, holds for ``n <= stop`` only. It may be a symbol.
    known : list, optional
        Solutions of the homogeneous equation, to lower its order with.
    real : bool
        Write conjugate roots with cosines and sines. If it is not set, they
        are written so where the given values are real.
    direction : str
        ``"backward"`` solves for the indices below the given values.
    periodic : bool
        Give a functional equation periodic functions in place of constants.

    Returns
    =======

    Expr, dict, Matrix or None
        The solution, with constants ``C0, C1, ...`` for what the given values
        leave free; for a system, a dict by unknown. A ``Matrix`` of unknowns
        gives a ``Matrix``, if matrices are equated or given as values. ``None``
        means that no solution meets the conditions.

    Warns
    =====

    UserWarning
        The equation cannot hold past some index, and the answer ends there.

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
    """Return ``None``, the formula, or the formulas as the user gave ``y``."""
    formulas = present(answer, problem)
    if not formulas:
        return None
    if answer.valid_to is not None:
        warn_of_end(forward(problem), problem.options["direction"])
    return shaped(formulas, y, problem)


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
