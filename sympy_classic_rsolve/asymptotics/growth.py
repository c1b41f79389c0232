"""The order of growth of a solution."""

from __future__ import annotations

from sympy import Dummy, Expr, MatrixBase, Order, S, Symbol, ceiling, floor

from ..algebra.signs import sign_of
from ..plugin.selection import solve_problem
from ..problems.linear import has_history, integer_shifts, read_indexing
from ..problems.problem import Problem, is_single_sequence, restated
from ..problems.stepping import Contradiction
from ..reading.kinds import Direction, Equations, Given, Index, Unknowns
from ..reading.results import shaped
from ..solutions.answer import Grade, grade_of
from ..writing.floats import to_floats
from .akra_bazzi import dividing_growth, fails
from .costs import (
    RunningTime,
    base_cases,
    by_residue,
    is_never_negative,
    past_empty_sums,
    read_running_time,
    with_largest_cost,
    with_positive_symbols,
    without_orders,
)
from .formulas import DIGITS
from .linear_growth import linear_growth
from .magnitudes import leading_term
from .sequences import NotLinear, linear_sequences, plain_problem, read_forward


def growth_rate(
    f: Equations,
    y: Unknowns,
    init: Given = None,
    *,
    start: Index | None = None,
    stop: Index | None = None,
    direction: Direction = "forward",
) -> Expr | dict[Expr, Expr] | MatrixBase | None:
    """
    Return the ``g(n)``, with no constant factor, for which a solution is ``Θ(g(n))``.

    Explanation
    ===========

    It takes whatever ``rsolve_asymptotic`` does, and the recurrences of
    algorithms: those of the master theorem and of Akra and Bazzi, with floors
    and ceilings, and with arguments such as ``sqrt(n)`` or ``n - 1``.

    Without given values, the first ones are taken to be positive and generic.
    If the cost is an ``O`` term at infinity, so is the result.

    Parameters
    ==========

    f, y, init, start, stop, direction
        As for ``rsolve``.

    Returns
    =======

    Expr, dict, Matrix or None
        The growth of the absolute value, or one for each unknown of a system.
        An exponent without a formula is a ``Float``. ``None`` if no solution
        meets the conditions.

    Raises
    ======

    NotImplementedError
        A hypothesis of the theorem fails, the terms oscillate through zero,
        or a parameter needs an assumption. The message says which.
    ValueError
        The input is malformed, or the equation holds on a finite range.

    Examples
    ========

    >>> from sympy import Eq, Function, O, Symbol, log, oo, sqrt
    >>> from sympy_classic_rsolve import growth_rate
    >>> T, n = Function("T"), Symbol("n", integer=True)
    >>> growth_rate(Eq(T(n), T(n/3) + T(2*n/3) + n), T(n))
    n*log(n)
    >>> growth_rate(Eq(T(n), 2*T(sqrt(n)) + log(n)), T(n))
    log(n)*log(log(n))
    >>> growth_rate(Eq(T(n), T(n - 1) + O(n, (n, oo))), T(n))
    O(n**2, (n, oo))

    See Also
    ========

    rsolve_asymptotic
    """
    f, is_bound = without_orders(f)
    typed, index = read_forward(f, y, init, start, stop, direction)
    if is_bound and direction == "backward":
        raise ValueError("an O term at oo says nothing about falling indices")
    problem, names = typed, {}
    if _is_generic(typed) and (names := base_cases(typed)):
        problem = restated(typed, [e.xreplace(names) for e in typed.equations])
    try:
        rates = _rates(with_largest_cost(problem) if is_bound else problem, index)
    except Contradiction:
        return None
    rates = [r.xreplace({name: t for t, name in names.items()}) for r in rates]
    if digits := typed._digits:
        rates = [r if r.is_number else to_floats(r, min(digits, DIGITS)) for r in rates]
    if is_bound:
        rates = [Order(rate, (index, S.Infinity)) for rate in rates]
    return shaped(rates, y, typed)


def _is_generic(problem: Problem) -> bool:
    return not (problem.init or problem._constraints)


def _rates(problem: Problem, index: Expr) -> list[Expr]:
    is_single = is_single_sequence(problem) and not has_history(problem)
    if is_single and integer_shifts(problem) is None:
        if time := read_running_time(problem):
            return [_of_algorithm(problem, time, index)]
    problem = plain_problem(problem)
    if _is_generic(problem) and is_single_sequence(problem) and has_history(problem):
        problem = past_empty_sums(problem)
    try:
        sequences = linear_sequences(problem)
    except NotLinear as error:
        return _from_closed_form(problem, index, error)
    n = index - read_indexing(problem).origin
    return [linear_growth(problem, i, s, n) for i, s in enumerate(sequences)]


def _of_algorithm(problem: Problem, time: RunningTime, index: Expr) -> Expr:
    """Apply the theorem of Akra and Bazzi, in each case that the rule has."""
    found, n = set(), time.n
    for terms, typed_cost, _ in by_residue(time):
        cost = with_positive_symbols(typed_cost, n)
        try:
            growth = dividing_growth(terms, cost, n)
            growth.check_cost(cost, n)
            if problem.init and not growth.is_from_cost:
                _check_positive(problem, cost, n)
        except NotImplementedError as error:
            return _from_closed_form(problem, index, error)[0]
        found.add((growth.size.scale(n), growth.is_from_cost))
    if len(found) > 1:
        raise NotImplementedError("the cases of the rule have different growths")
    return found.pop()[0].xreplace({n: index})


def _check_positive(problem: Problem, cost: Expr, n: Symbol) -> None:
    """Where the calls outweigh the cost, no negative term may cancel the others."""
    values = [with_positive_symbols(value, n) for value in problem.init.values()]
    first = max(term.args[0] for term in problem.init) + 1
    is_fed = cost != 0 and sign_of(leading_term(cost, n).bounds()[0]) > 0
    if not all(v.is_nonnegative if is_fed else v.is_positive for v in values) or (
        not is_never_negative(cost, n, first)
    ):
        raise fails("positive values and a cost that is never negative")


def _from_closed_form(
    problem: Problem, index: Expr, error: NotImplementedError
) -> list[Expr]:
    """Read the growth off a closed form; without one, the first refusal stands."""
    if not problem.init or any(e.has(floor, ceiling) for e in problem.equations):
        raise error
    n = Dummy("n", positive=True)
    try:
        formulas = solve_problem(problem)[1].formulas
        if not formulas:
            raise Contradiction
        if grade_of(*formulas) is not Grade.CLOSED:
            raise error
        moved = [f.xreplace({problem.unknowns[0].args[0]: n}) for f in formulas]
        sizes = [leading_term(formula, n) for formula in moved]
        for low, high in (size.bounds() for size in sizes):
            if low != high and sign_of(low * high) <= 0:
                raise error
    except NotImplementedError:
        raise error from None
    return [
        size.scale(n).xreplace({n: index}) if size.coefficient != 0 else S.Zero
        for size in sizes
    ]
