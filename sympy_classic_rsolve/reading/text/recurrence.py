"""Text, as people type or paste it, as the arguments of ``rsolve``."""

from __future__ import annotations

from sympy import Expr, Piecewise

from .number_lists import read_numbers
from .statements import Statement, read_statement


def parse_recurrence(
    text: str,
) -> tuple[Expr | list[Expr], Expr | list[Expr], dict[Expr, Expr]]:
    r"""
    Read a recurrence from text, and return ``(f, y, init)`` for ``rsolve``.

    Explanation
    ===========

    The text may be plain, a line of the OEIS with its label and signature,
    LaTeX, or a call of Mathematica, Maple or Maxima. It is parsed, and never
    run as Python. An index is an integer symbol, or a positive one if it is
    ``x``; a parameter is a plain ``Symbol``.

    Returns
    =======

    f : Expr or list
        The left side less the right side; a list for a system. Where the text
        states a range that the given values do not imply, it is a
        ``Piecewise`` that is zero outside the range.
    y : Expr or list
        The unknown; a list for a system.
    init : dict
        The given values.

    Raises
    ======

    ValueError
        Some part is not understood, or can be read in two ways. The message
        shows its place.

    Examples
    ========

    >>> from sympy_classic_rsolve import parse_recurrence, rsolve
    >>> parse_recurrence(r"a_n = 2a_{n-1} + 1 \quad (n \ge 1), \quad a_0 = 0")
    (a(n) - 2*a(n - 1) - 1, a(n), {a(0): 0})
    >>> rsolve(*parse_recurrence("RSolve[{y[n] == n y[n-1], y[0] == 1}, y[n], n]"))
    factorial(n)

    See Also
    ========

    rsolve, guess_recurrence
    """
    if not isinstance(text, str):
        raise ValueError(f"the text must be a string, not {type(text).__name__}")
    if read_numbers([text]):
        raise ValueError("the text is a list of numbers: see guess_recurrence")
    statement = read_statement([text])
    equations, unknowns = statement.equations, statement.unknowns
    if not _implies_its_range(statement):
        holds = statement.range.as_condition(unknowns[0].args[0])
        equations = [Piecewise((equation, holds), (0, True)) for equation in equations]
    return (
        equations[0] if len(equations) == 1 else equations,
        unknowns[0] if len(unknowns) == 1 else unknowns,
        statement.init,
    )


def _implies_its_range(statement: Statement) -> bool:
    """Tell whether the equation would hold on the same indices with no range."""
    if statement.start is None or statement.stop is not None:
        return statement.stop is None
    n, functions = statement.unknowns[0].args[0], [u.func for u in statement.unknowns]
    terms = [t for equation in statement.equations for t in equation.atoms(*functions)]
    shifts = [term.args[0] - n for term in terms]
    given = [t.args[0] for key in statement.init for t in key.atoms(*functions)]
    if not all(k.is_Integer for k in (*given, statement.start)):
        return False
    if all(shift.is_Integer for shift in shifts):
        return statement.start + min(shifts) == min(given, default=0)
    # An equation that looks far back holds after the given values.
    is_explicit = all(e.lhs in statement.unknowns for e in statement.typed)
    return is_explicit and statement.start == max(given, default=0) + 1
