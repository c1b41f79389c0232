"""Exact terms, with no closed form needed."""

from __future__ import annotations

from collections.abc import Sequence
from itertools import islice

from sympy import Expr, MatrixBase

from ..plugin.selection import forward
from ..problems.problem import Problem, taken_names
from ..problems.ranges import finite_range, warn_of_end
from ..problems.stepping import Contradiction
from ..reading.arguments import read_problem
from ..reading.expressions import is_list, read_expr
from ..reading.kinds import Direction, Equations, Formulas, Given, Index, Unknowns
from ..reading.results import shaped, shaped_rows
from ..writing.floats import to_floats
from .stepping import term_rows, terms_at


def nth_term(
    f: Equations,
    y: Unknowns,
    init: Given,
    k: Index | Sequence[Index],
    *,
    start: Index | None = None,
    stop: Index | None = None,
    direction: Direction = "forward",
) -> Formulas:
    """
    Return the term at index ``k``, exactly.

    Explanation
    ===========

    Any equation that can be stepped will do: linear or not, with a sum over
    earlier terms, a system, or divide and conquer with its floors. A linear
    one skips the terms on the way, so ``k`` may be in the millions.

    Parameters
    ==========

    f, y, init, start, stop, direction
        As for ``rsolve``. The given values must determine the term.
    k : int
        The index; a tuple of them for a partial equation.

    Returns
    =======

    Expr, dict, Matrix or None
        The term; for a system, a dict by unknown or a ``Matrix``, as for
        ``rsolve``. ``None`` if no solution meets the conditions.

    Examples
    ========

    >>> from sympy import Function, Symbol, ceiling, floor
    >>> from sympy_classic_rsolve import nth_term
    >>> y, n = Function("y"), Symbol("n", integer=True)
    >>> nth_term(y(n) - y(n - 1) - y(n - 2), y(n), [0, 1], 100)
    354224848179261915075
    >>> nth_term(y(n) - y(floor(n/2)) - y(ceiling(n/2)) - n + 1, y(n), {y(1): 0}, 1000)
    8977

    See Also
    ========

    first_terms
    """
    problem = read_problem(
        f, y, init, {"start": start, "stop": stop, "direction": direction}
    )
    point = [read_expr(index, "k") for index in (k if is_list(k) else [k])]
    if len(point) != len(problem.unknowns[0].args):
        raise ValueError(f"k must give one value for each index of {y}")
    if problem.options["direction"] == "backward":
        point[0] = -point[0]
    found = finite_range(forward(problem))
    if found and (point[0] - found.last).is_positive:
        sign = -1 if direction == "backward" else 1
        raise ValueError(f"k lies past the end of the range, at {sign * found.last}")
    try:
        values = terms_at(forward(problem), point)
    except Contradiction:
        return None
    return shaped([finished(value, problem) for value in values], y, problem)


def first_terms(
    f: Equations,
    y: Unknowns,
    init: Given,
    count: Index,
    *,
    start: Index | None = None,
    stop: Index | None = None,
    direction: Direction = "forward",
) -> list[Expr] | dict[Expr, list[Expr]] | list[MatrixBase] | None:
    """
    Return a list of the first ``count`` terms, from the lowest given index on.

    Explanation
    ===========

    The arguments are those of ``nth_term``. A system gives a dict of lists,
    or a list of matrices if ``y`` is one. A finite range may give fewer terms.
    An equation such as ``T(n) = T(n/2) + 1`` gives its terms at the indices
    that it reaches; with ``floor`` or ``ceiling``, at every index.

    Examples
    ========

    >>> from sympy import Function, Symbol
    >>> from sympy_classic_rsolve import first_terms
    >>> y, n = Function("y"), Symbol("n", integer=True)
    >>> first_terms(y(n + 1) - y(n)**2 - 1, y(n), {y(0): 0}, 6)
    [0, 1, 2, 5, 26, 677]

    See Also
    ========

    nth_term
    """
    problem = read_problem(
        f, y, init, {"start": start, "stop": stop, "direction": direction}
    )
    amount = read_expr(count, "count")
    if not amount.is_Integer or amount < 0:
        raise ValueError(f"count must be an integer from 0 on, not {count}")
    if len(problem.unknowns[0].args) > 1:
        raise ValueError("a partial equation has no first terms: use nth_term")
    try:
        rows = list(islice(term_rows(forward(problem), int(amount))[1], int(amount)))
    except Contradiction:
        return None
    if len(rows) < amount:
        warn_of_end(forward(problem), direction)
    return shaped_rows(
        [[finished(v, problem) for v in row] for row in rows], y, problem
    )


def finished(value: Expr, problem: Problem) -> Expr:
    """Return a term as the user gets it, if the given values determine it."""
    if not value.is_Rational:
        functions = [unknown.func for unknown in problem.unknowns]
        fresh = any(
            s.name not in taken_names(problem) or s.is_Dummy for s in value.free_symbols
        )
        if fresh or value.has(*functions):
            raise ValueError("the given values do not determine the terms")
    return to_floats(value, problem._digits) if problem._digits else value
