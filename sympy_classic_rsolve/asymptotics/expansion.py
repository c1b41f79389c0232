"""The expansion of a solution at infinity."""

from __future__ import annotations

from contextlib import suppress

from sympy import Expr, Float, MatrixBase, S, Symbol, Tuple

from ..algebra.names import numbered_names
from ..plugin.selection import solve_problem
from ..problems.linear import read_indexing
from ..problems.problem import Problem, taken_names
from ..problems.stepping import Contradiction
from ..reading.expressions import read_expr
from ..reading.kinds import Direction, Equations, Given, Index, Unknowns
from ..reading.results import shaped
from ..solutions.answer import Grade, grade_of
from ..writing.floats import to_floats
from .constants import Decomposition, decomposed
from .dominance import Series, dominant_series, exponent_gap
from .estimates import NoEstimate
from .formulas import DIGITS, as_formula
from .general import general_expansion
from .right_sides import particular_solutions
from .sequences import (
    LinearSequence,
    is_real,
    linear_sequences,
    plain_problem,
    read_forward,
)
from .systems import general_system

# Exact series cost the cube of their length: this many terms take seconds.
MAX_TERMS = 100
# Beyond this order the search for a closed form is slow, and seldom finds one.
_MAX_SOLVED_ORDER = 3


def rsolve_asymptotic(
    f: Equations,
    y: Unknowns,
    init: Given = None,
    terms: Index = 1,
    *,
    start: Index | None = None,
    stop: Index | None = None,
    direction: Direction = "forward",
) -> Expr | dict[Expr, Expr] | MatrixBase | None:
    """
    Return the expansion of a solution at infinity, with no ``O`` term.

    Explanation
    ===========

    The recurrence must be linear, with coefficients that are rational in the
    index, or be a system or a full history that leads to one. It needs no
    closed form.

    Without given values, each formal solution has a constant ``C0, C1, ...``.
    With them, the result holds the largest solutions that are present.
    An exact constant is proved. A ``Float`` is an estimate from far terms,
    or a number without a short formula; it has 15 correct digits.

    Parameters
    ==========

    f, y, init, start, stop, direction
        As for ``rsolve``. Backward, the index tends to minus infinity.
    terms : int
        The number of terms of each series. A series that lies below the last
        term of another one is cut there.

    Returns
    =======

    Expr, dict, Matrix or None
        The expansion, or one for each unknown of a system. ``None`` if no
        solution meets the conditions.

    Raises
    ======

    NotImplementedError
        The equation is of another kind; the parameters' assumptions do not
        settle which solution dominates; or a constant looks like zero, and
        that could not be proved.
    ValueError
        The input is malformed, or the equation holds on a finite range.

    Examples
    ========

    >>> from sympy import Function, Symbol, Tuple
    >>> from sympy_classic_rsolve import rsolve_asymptotic
    >>> y, n = Function("y"), Symbol("n", integer=True)
    >>> motzkin = (n + 2)*y(n) - (2*n + 1)*y(n - 1) - 3*(n - 1)*y(n - 2)
    >>> rsolve_asymptotic(motzkin, y(n), [1, 1], terms=2)
    3*sqrt(3)*3**n*(1 - 39/(16*n))/(2*sqrt(pi)*n**(3/2))
    >>> rsolve_asymptotic(motzkin, y(n))
    (-1)**n*C1/n**(3/2) + 3**n*C0/n**(3/2)

    See Also
    ========

    growth_rate
    """
    count = read_expr(terms, "terms")
    if not count.is_Integer or not 1 <= count <= MAX_TERMS:
        raise ValueError(f"terms must be an integer from 1 to {MAX_TERMS}, not {terms}")
    typed, index = read_forward(f, y, init, start, stop, direction)
    try:
        problem = plain_problem(typed)
        formulas = _expansions(
            problem, int(count), index - read_indexing(problem).origin
        )
    except Contradiction:
        return None
    if typed._digits:
        formulas = [
            to_floats(formula, min(typed._digits, DIGITS)) for formula in formulas
        ]
    return shaped(formulas, y, typed)


def _expansions(problem: Problem, terms: int, n: Expr) -> list[Expr]:
    sequences, real = linear_sequences(problem), is_real(problem)
    names = map(Symbol, numbered_names("C", taken_names(problem)))
    if len(sequences) > 1 and not problem.init:
        return general_system(problem, sequences, names, terms, n)
    if not sequences[0].term:
        return [general_expansion(sequences[0], names, terms, real, n)]
    formulas = [
        as_formula(first_series(problem, place, sequence, terms), n)
        for place, sequence in enumerate(sequences)
    ]
    # The terms that the given values leave free.
    free = {s for formula in formulas for s in formula.free_symbols if s.is_Dummy}
    free -= Tuple(*problem.equations, *problem.init.values()).free_symbols
    named = dict(zip(sorted(free, key=lambda s: s.dummy_index), names))
    return [formula.xreplace(named) for formula in formulas]


def first_series(
    problem: Problem, place: int, sequence: LinearSequence, terms: int
) -> list[Series]:
    """Return the largest terms of one unknown; exact ones, if a closed form helps."""
    found, real = decomposed(sequence), is_real(problem)
    try:
        expansion = dominant_series(found.solutions, found, terms, real)
    except NoEstimate:
        if exact := _from_closed_form(problem, place, sequence, terms):
            return exact
        raise
    # Only sums of rational functions, such as harmonic numbers, are left to find.
    if any(_may_have_formula(series, found) for series in expansion):
        return _from_closed_form(problem, place, sequence, terms) or expansion
    return expansion


def _may_have_formula(series: Series, found: Decomposition) -> bool:
    leader, numbers = series.leader, [t.coefficient for t in series.terms]
    return (
        any(number.has(Float) for number in (series.constant, *numbers))
        and leader.part.field.is_trivial
        and sum(exponent_gap(leader, s) is not None for s in found.solutions) > 1
    )


def _from_closed_form(
    problem: Problem, place: int, sequence: LinearSequence, terms: int
) -> list[Series] | None:
    recurrence = sequence.recurrence
    if recurrence.order > _MAX_SOLVED_ORDER:
        return None
    with suppress(NotImplementedError):
        formula = solve_problem(problem)[1].formulas[place]
        if grade_of(formula) is Grade.CLOSED:
            indexing = read_indexing(problem)
            formula = indexing.inward(formula).xreplace(
                {indexing.index: recurrence.index}
            )
            identity = recurrence.with_coefficients([S.One])
            rhs = LinearSequence(identity, formula, 0, None).settled().rhs
            constants = particular_solutions(identity, rhs)
            found = Decomposition(list(constants), [constants.get])
            return dominant_series(found.solutions, found, terms, is_real(problem))
    return None
