"""The law of the coefficients in a family of polynomials (Laplace, Art. XII)."""

from __future__ import annotations

from itertools import islice

from sympy import (
    Add,
    Dummy,
    Eq,
    Expr,
    Function,
    KroneckerDelta,
    Piecewise,
    Poly,
    Pow,
    S,
    Symbol,
    ceiling,
    factorial,
    gamma,
    jacobi,
    rf,
)

from ..algebra.fields import rational_functions
from ..algebra.names import as_typed, name_bound_variables, names_in
from ..algebra.terms import linear_parts
from ..checking.substitution import satisfies
from ..functions.finite import FiniteSum
from ..methods.choice import solve_derived
from ..methods.spitzer.families import recognise
from ..plugin.selection import forward, solve_problem
from ..problems.linear import LinearProblem
from ..problems.problem import Problem, derived, taken_names
from ..problems.stepping import Contradiction
from ..reading.arguments import read_problem
from ..reading.expressions import read_expr
from ..reading.kinds import Direction, Equations, Given, Index, Unknowns
from ..solutions.answer import CheckFailed
from ..transforms.factors import linear_problem
from ..writing.floats import to_floats
from .stepping import term_rows
from .triangles import hypergeometric_law

_ROWS = 20
_ROWS_CHECKED = 6
_C, _K = Function("c'"), Dummy("k", integer=True)

# The coefficients of each polynomial, by index and then by power.
Table = dict[int, dict[int, Expr]]


def coefficient_law(
    f: Equations,
    y: Unknowns,
    init: Given,
    u: Symbol,
    k: Index,
    *,
    start: Index | None = None,
    direction: Direction = "forward",
) -> Expr | None:
    """
    Return the coefficient of ``u**k`` in a family of polynomials ``y(n)``.

    Explanation
    ===========

    As Laplace does, it looks for the law in the first polynomials, and then
    proves it by the recurrence. A family with no such law gets the solution of
    the partial equation of its coefficients, as sums or a derivative. The
    formula is 0 where the polynomial has no such term.

    Parameters
    ==========

    f, y, init, start, direction
        A linear recurrence, as for ``rsolve``, whose terms are polynomials in ``u``.
    u : Symbol
        The variable of the polynomials.
    k : Symbol or int
        The power.

    Examples
    ========

    The expansion of ``sin(n*z)/sin(z)`` in powers of ``u = cos(z)``:

    >>> from sympy import Function, symbols
    >>> from sympy_classic_rsolve import coefficient_law
    >>> y, u = Function("y"), symbols("u")
    >>> n, k = symbols("n k", integer=True)
    >>> law = coefficient_law(y(n) - 2*u*y(n - 1) + y(n - 2), y(n), [0, 1], u, k)
    >>> [law.subs({n: 6, k: power}) for power in range(7)]
    [0, 6, 0, -32, 0, 32, 0]
    """
    problem = forward(
        read_problem(f, y, init, {"start": start, "direction": direction})
    )
    linear, power = linear_problem(problem, "coefficient_law"), read_expr(k, "k")
    typed = linear.indexing.typed
    if not isinstance(u, Symbol) or u == typed:
        raise ValueError(f"u must be a symbol other than the index, not {u!r}")
    if power.is_integer is False or u in power.free_symbols:
        raise ValueError(f"k must be an integer or stand for one, not {k}")
    try:
        law = _law(problem, linear, u)
    except Contradiction:
        return None
    law = as_typed(linear.indexing.outward(law), _K, power)
    if direction == "backward":
        law = law.xreplace({typed: -typed})
    law = name_bound_variables(law, taken_names(problem) | names_in([power]))
    return to_floats(law, problem._digits) if problem._digits else law


def _law(problem: Problem, linear: LinearProblem, u: Symbol) -> Expr:
    n, law = linear.recurrence.index, _jacobi_law(problem, linear, u)
    # Only a rational recurrence can have a law that the rows would show.
    if law is None and linear.recurrence.is_rational:
        table = _table(problem, linear, u, _ROWS)
        if (guess := hypergeometric_law(table, linear, u, _K)) is not None:
            guess = _plain_signs(_without_gammas(guess, n, table))
            if _gives(guess, n, table):
                return guess
    table = _table(problem, linear, u, _ROWS_CHECKED)
    if law is None:
        law = _by_partial_equation(problem, linear, u, table)
    if not _gives(law, n, table):
        raise CheckFailed("the law failed its check; please report this bug")
    return law


def _jacobi_law(problem: Problem, linear: LinearProblem, u: Symbol) -> Expr | None:
    """Jacobi's polynomials have a law in powers of ``x - 1``: multiply those out."""
    recurrence, n = linear.recurrence, linear.recurrence.index
    if recurrence.order != 2 or not recurrence.is_rational or linear.rhs != 0:
        return None
    family = recognise(recurrence.monic.operator, n)
    if family is None or family.name != "Jacobi":
        return None
    formulas = solve_problem(problem, "spitzer")[1].formulas
    size, function = (
        formulas[0].as_independent(u, as_Add=False) if formulas else (S.Zero, S.Zero)
    )
    if not isinstance(function, jacobi) or any(a.has(u) for a in function.args[:3]):
        return None
    size, function = (linear.indexing.inward(e) for e in (size, function))
    degree, a, b, x = function.args
    # With no constant term in (x - 1)/2 the law is one product, which induction finds.
    if (line := linear_parts((x - 1) / 2, u)) is None or line[1] == 0:
        return None
    j = Dummy("j", integer=True)
    term = rf(a + j + 1, degree - j) * rf(degree + a + b + 1, j) * line[1] ** (j - _K)
    total = FiniteSum(term / factorial(degree - j) / factorial(j - _K), (j, _K, degree))
    law = size * line[0] ** _K * total / factorial(_K)
    return Piecewise((law, (_K >= 0) & (_K <= degree)), (0, True))


def _without_gammas(law: Expr, n: Symbol, table: Table) -> Expr:
    """Write rising factorials, which multiply out when the indices are put in."""
    corner = {n: max(table), _K: max(table[max(table)])}
    rising = {}
    for call in law.atoms(gamma):
        value = call.args[0].subs(corner)
        base = value - ceiling(value.as_coeff_Add()[0]) + 1
        rising[call] = gamma(base) * rf(base, call.args[0] - base)
    return law.xreplace(rising)


def _plain_signs(law: Expr) -> Expr:
    """Reduce the integer exponents of -1 modulo 2."""

    def reduced(exponent: Expr) -> Expr:
        terms = exponent.as_coefficients_dict().items()
        return Add(
            *((c % 2 if c.is_Integer and x.is_integer else c) * x for x, c in terms)
        )

    signs = (p for p in law.atoms(Pow) if p.base == -1 and p.exp.is_integer)
    return law.xreplace({p: p.base ** reduced(p.exp) for p in signs})


def _table(problem: Problem, linear: LinearProblem, u: Symbol, amount: int) -> Table:
    amount += linear.determined_from - linear.first + linear.recurrence.order
    first, rows = term_rows(problem, amount)
    table = {}
    for index, (value,) in enumerate(islice(rows, amount), first):
        if any(s.is_Dummy and s != u for s in value.free_symbols):
            raise ValueError("the given values do not determine the polynomials")
        if not value.is_polynomial(u):
            raise ValueError(f"the term at index {index} is not a polynomial in {u}")
        # Poly would multiply out the expression, far more slowly.
        poly = rational_functions([value], u)[0].numer
        table[index] = {k: poly.ring.domain.to_sympy(c) for (k,), c in poly.items()}
    return table


def _gives(law: Expr, n: Symbol, table: Table) -> bool:
    values = {
        _C(index, power): row.get(power, S.Zero)
        for index, row in table.items()
        for power in range(max(row, default=0) + 3)
    }
    return satisfies([], {_C(n, _K): law}, [], values)


def _by_partial_equation(
    problem: Problem, linear: LinearProblem, u: Symbol, table: Table
) -> Expr:
    recurrence, first = linear.recurrence.monic, linear.determined_from
    n, rhs = recurrence.index, linear.rhs / linear.recurrence.coefficients[-1]
    if not all(e.is_polynomial(u) for e in (*recurrence.coefficients, rhs)):
        raise NotImplementedError(
            f"solved for its last term, the recurrence must be polynomial in {u}"
        )

    def impulses(row: dict[int, Expr]) -> Expr:
        return Add(*(c * KroneckerDelta(_K, power) for power, c in row.items()))

    terms = [-impulses({power: c for (power,), c in Poly(rhs, u).as_dict().items()})]
    for i, coefficient in enumerate(recurrence.coefficients):
        terms += [
            c * _C(n + i, _K - power)
            for (power,), c in Poly(coefficient, u).as_dict().items()
        ]
    layers = {
        _C(index, _K): impulses(table[index])
        for index in range(first, first + recurrence.order)
    }
    (law,) = solve_derived(
        derived(problem, [Add(*terms)], [_C(n, _K)], layers)
    ).formulas
    early = [
        (impulses(table[index]), Eq(n, index)) for index in range(linear.first, first)
    ]
    return Piecewise(*early, (law, True), evaluate=False) if early else law
