"""Generating functions in closed form, or with integrals."""

from __future__ import annotations

from typing import Any

from sympy import (
    Add,
    Dummy,
    Expr,
    Integral,
    S,
    Symbol,
    factor,
    factorial,
    together,
)
from sympy.polys.rings import PolyElement

from ..algebra.differential import hyperexponential_rates
from ..algebra.fields import is_rational_in, rational_functions
from ..algebra.names import fresh_constants, name_bound_variables
from ..algebra.operators import DERIVATION, Operator
from ..algebra.rational_functions import RationalFunction
from ..algebra.terms import shifted, value_at
from ..algebra.tidying import factored
from ..checking.series import check_series, check_sum, starts_with
from ..functions.taylor import UnknownSeries
from ..methods.ranges import is_plain
from ..methods.spitzer.coefficients import (
    origin_past_exponents,
    rational_and_hyperexponential,
)
from ..methods.spitzer.integration import inverse_of
from ..methods.spitzer.series_sums import generating_sum
from ..methods.spitzer.special_equations import special_solution
from ..methods.spitzer.transform import first_value_terms, ordinary_transform
from ..plugin.selection import forward, solve_problem
from ..problems.initial_terms import step_initial_terms
from ..problems.linear import LinearProblem, read_linear
from ..problems.problem import Problem, taken_names
from ..reading.arguments import read_problem
from ..reading.kinds import (
    Direction,
    Equations,
    Formulas,
    Given,
    Index,
    SeriesKind,
    Unknowns,
)
from ..reading.results import shaped
from ..summation.totals import total_of
from ..writing.floats import to_floats
from .odes import is_exponential

_Z = Dummy("z")
# The terms past the first values that the series is compared with.
_TERMS_CHECKED = 5


def generating_function(
    f: Equations,
    y: Unknowns,
    init: Given,
    z: Symbol,
    kind: SeriesKind = "ordinary",
    *,
    start: Index | None = None,
    stop: Index | None = None,
    direction: Direction = "forward",
) -> Formulas:
    r"""
    Return the generating function of a solution.

    Explanation
    ===========

    It is the sum of $y(n) z^n$ from the lowest given index on. The exponential
    kind divides each term by $n!$, and ``direction="backward"`` sums $y(-n) z^n$.
    A series that diverges comes as a Laplace integral with that expansion. A
    sequence that ends gives a polynomial.

    Raises
    ======

    NotImplementedError
        The function has no explicit form. ``recurrence_to_ode`` still gives
        its differential equation.

    Examples
    ========

    >>> from sympy import Function, symbols
    >>> from sympy_classic_rsolve import generating_function
    >>> y, (n, z) = Function("y"), symbols("n z")
    >>> generating_function(y(n) - y(n - 1) - y(n - 2), y(n), [0, 1], z)
    -z/(z**2 + z - 1)
    >>> generating_function((n + 2)*y(n + 1) - (4*n + 2)*y(n), y(n), [1], z)
    (1 - sqrt(1 - 4*z))/(2*z)
    >>> involutions = y(n) - y(n - 1) - (n - 1)*y(n - 2)
    >>> generating_function(involutions, y(n), [1, 1], z, "exponential")
    exp(z**2/2 + z)

    See Also
    ========

    recurrence_to_ode
    """
    exponential = is_exponential(kind)
    problem = forward(
        read_problem(f, y, init, {"start": start, "stop": stop, "direction": direction})
    )
    if not isinstance(z, Symbol) or z.name in taken_names(problem):
        raise ValueError(f"z must be a symbol that the problem does not use, not {z!r}")
    if len(problem.unknowns[0].args) > 1:
        raise ValueError("generating_function needs sequences in one index")
    functions = _functions(problem, exponential)
    if not functions:
        return None
    if problem._digits:
        functions = [to_floats(function, problem._digits) for function in functions]
    taken = {*taken_names(problem), z.name}
    functions = [
        name_bound_variables(function, taken).xreplace({_Z: z})
        for function in functions
    ]
    return shaped(functions, y, problem)


def _functions(problem: Problem, exponential: bool) -> list[Expr]:
    linear = read_linear(problem)
    solvable = (
        linear
        and is_plain(problem)
        and linear.recurrence.is_rational
        and not linear.constraints
        and linear.indexing.origin == 0
    )
    by_equation = None
    if linear and solvable and not (exponential and linear.recurrence.is_constant):
        by_equation = _from_equation(problem, linear, exponential)
        if by_equation is not None and not any(g.has(Integral) for g in by_equation):
            return by_equation
    try:
        by_formula = _from_formulas(problem, exponential)
    except NotImplementedError:
        by_formula = None
    if by_formula is None and by_equation is None and linear and solvable:
        by_equation = _from_equation(problem, linear, exponential)
    found = by_equation if by_formula is None else by_formula
    if found is None:
        raise NotImplementedError(
            "the generating function has no explicit form here; recurrence_to_ode gives"
            " its differential equation"
        )
    return found


def _check_first_index(first: Any, exponential: bool) -> int:
    if not S(first).is_Integer or (exponential and first < 0):
        raise ValueError(f"the series cannot start at the index {first}")
    return int(first)


def _from_formulas(problem: Problem, exponential: bool) -> list[Expr] | None:
    """Sum the closed form of the solution."""
    answer, n = solve_problem(problem)[1], Dummy("n", integer=True)
    if answer.formulas and answer.valid_from is None:
        return None
    functions = []
    for formula in answer.formulas:
        first = _check_first_index(answer.valid_from, exponential)
        term = formula.xreplace({problem.unknowns[0].args[0]: n})
        if answer.valid_to is not None:
            size = term / factorial(n) if exponential else term
            functions.append(total_of(size * _Z**n, n, S(first), answer.valid_to))
            continue
        function = generating_sum(
            term / factorial(n) if exponential else term, n, first, _Z
        )
        if function is None:
            return None
        check_sum(function, _Z, term / factorial(n) if exponential else term, n, first)
        functions.append(
            _as_fraction(function) if is_rational_in(function, _Z) else function
        )
    return functions


def _as_fraction(function: Expr) -> Expr:
    """Conjugate radicals cancel in the field that they generate."""
    return factor(rational_functions([function], _Z)[0].as_expr())


def _from_equation(
    problem: Problem, linear: LinearProblem, exponential: bool
) -> list[Expr] | None:
    """Solve the differential equation for the terms past its exponents at 0."""
    recurrence, first = linear.recurrence, _check_first_index(linear.first, exponential)
    n, order = recurrence.index, recurrence.order
    scale = factorial(n) if exponential else S.One
    operator = recurrence.operator
    if exponential:
        operator = operator.twist(
            operator.coefficients[0] ** 0 * (operator.polynomials[0].ring.gens[0] + 1)
        )
    polys = operator.polynomials
    origin = origin_past_exponents(polys, linear.determined_from)
    opening = step_initial_terms(
        linear, max([origin + order + _TERMS_CHECKED, *(k + 1 for k in linear.values)])
    )
    if opening is None:
        return []
    names = dict(
        zip(opening.free, fresh_constants(len(opening.free), taken_names(problem)))
    )
    values = {
        k: v.xreplace(names) / value_at(scale, n, k) for k, v in opening.values.items()
    }
    gain = factored(RationalFunction(polys[-1]) / operator.coefficients[-1])
    if linear.rhs == 0 and (special := _special_multiple(polys, values, first)):
        return [special]
    forcing = generating_sum(shifted(linear.rhs * gain / scale, n, origin), n, 0, _Z)
    if forcing is None:
        return None
    initial = [values[k] for k in range(origin, origin + order)]
    rhs = Add(
        forcing * _Z**order,
        *(c * _Z**j for j, c in enumerate(first_value_terms(polys, initial, origin))),
    )
    tail = _series_solution(ordinary_transform(polys, _Z, origin), rhs)
    if tail is None:
        return None
    try:
        check_series(
            tail,
            _Z,
            [values[k] for k in range(origin, origin + order + _TERMS_CHECKED)],
        )
    except UnknownSeries:
        return None
    rational = [values[k] * _Z**k for k in range(first, origin)]
    rest: list[Expr] = []
    for term in Add.make_args(tail):
        (rational if is_rational_in(term, _Z) else rest).append(term * _Z**origin)
    total = Add(*rational)
    fraction = min(factor(total), _as_fraction(total), key=lambda e: e.count_ops())
    function = fraction + Add(*rest)
    return [min(function, together(function), key=lambda e: e.count_ops())]


def _special_multiple(
    polys: list[PolyElement], values: dict[int, Expr], first: int
) -> Expr | None:
    """
    Return the function if it is one Bessel, Kummer or Gauss solution.

    Its coefficients obey the recurrence, so it is enough that they start alike.
    """
    operator = ordinary_transform(polys, _Z, first)
    if operator.order != 2 or next(hyperexponential_rates(operator), None) is not None:
        return None
    if (solution := special_solution(operator)) is None or values[first] == 0:
        return None
    function = values[first] * solution(_Z)
    terms = [values[k] for k in range(first, max(values) + 1)]
    try:
        return _Z**first * function if starts_with(function, _Z, terms) else None
    except UnknownSeries:
        return None


def _series_solution(operator: Operator, rhs: Expr) -> Expr | None:
    if is_rational_in(rhs, _Z):
        *coefficients, right = rational_functions(
            [*(c.as_expr() for c in operator.coefficients), rhs], _Z
        )
        if split := rational_and_hyperexponential(
            Operator(coefficients, DERIVATION), right
        ):
            rational, size, h = split
            return Add(*(factored(rational), size * h.as_expr(_Z) if h else 0))
    inverse = inverse_of(operator)
    return None if inverse is None else inverse(lambda t: rhs.xreplace({_Z: t}))(_Z)
