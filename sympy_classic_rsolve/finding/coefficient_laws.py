"""The law of the coefficients in a family of polynomials (Laplace, Art. XII)."""

from __future__ import annotations

from dataclasses import replace
from functools import partial
from itertools import islice

from sympy import (
    Add,
    Basic,
    Derivative,
    Dummy,
    Eq,
    Expr,
    Function,
    Piecewise,
    S,
    Symbol,
    factorial,
    jacobi,
    rf,
)
from sympy.core.function import AppliedUndef

from ..algebra.fields import rational_functions
from ..algebra.names import as_typed, name_bound_variables, names_in
from ..algebra.terms import linear_parts, shifted
from ..checking.substitution import satisfies
from ..checking.verdict import require
from ..functions.finite import FiniteSum
from ..methods.choice import solve_derived
from ..methods.partial.polynomials import coefficient_problem, coefficient_shifts
from ..methods.ranges import is_plain
from ..methods.spitzer.families import recognise
from ..plugin.selection import forward, solve_problem
from ..problems.linear import LinearProblem
from ..problems.problem import Problem, derived, taken_names
from ..problems.stepping import Contradiction
from ..reading.arguments import read_problem
from ..reading.expressions import read_expr
from ..reading.kinds import Direction, Equations, Given, Index, Unknowns
from ..solutions.answer import Grade, grade_of
from ..summation.triangles import Table, hypergeometric_law, impulses
from ..transforms.factors import linear_problem
from ..writing.floats import to_floats
from .stepping import term_rows

# The partial equation has its own check, so a few rows past the start will do.
_ROWS_CHECKED = 4
# Each further coefficient nests the sums of those before it one deeper.
_MAX_CHAIN = 3
_C, _K = Function("c'"), Dummy("k", integer=True)


def coefficient_law(
    f: Equations,
    y: Unknowns,
    init: Given,
    u: Symbol,
    k: Index,
    *,
    start: Index | None = None,
    stop: Index | None = None,
    direction: Direction = "forward",
) -> Expr | None:
    """
    Return the coefficient of ``u**k`` in a family of polynomials ``y(n)``.

    Explanation
    ===========

    It guesses a quotient of factorials from the first polynomials, and proves it
    by the recurrence. A family with no such law gets the solution of the partial
    equation of its coefficients: sums, or else Hargreave's series in two indices.
    The first few coefficients from either end are found one from the other, as
    Laplace does. The formula is 0 where the polynomial has no such term.

    Parameters
    ==========

    f, y, init, start, stop, direction
        A linear recurrence, as for ``rsolve``, whose terms are polynomials in ``u``.
        With the unknown ``y(n, u)``, it may hold derivatives by ``u``.
    u : Symbol
        The variable of the polynomials.
    k : Symbol or int
        The power. It may hold the index, as ``n - 1`` does.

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
    power, options = (
        read_expr(k, "k"),
        {"start": start, "stop": stop, "direction": direction},
    )
    if not isinstance(u, Symbol):
        raise ValueError(f"u must be a symbol other than the index, not {u!r}")
    if power.is_integer is False or u in power.free_symbols:
        raise ValueError(f"k must be an integer or stand for one, not {k}")
    problem = forward(read_problem(*_with_variable(f, y, init, u), options))
    if not is_plain(problem):
        raise NotImplementedError("the recurrence must hold from its given values on")
    typed, *others = problem.unknowns[0].args
    if u == typed:
        raise ValueError(f"u must be a symbol other than the index, not {u!r}")
    sign = -1 if direction == "backward" else 1
    try:
        if others == [u]:
            laws = solve_derived(coefficient_problem(problem, _C(typed, _K))).formulas
        else:
            linear = linear_problem(problem, "coefficient_law")
            place = linear.indexing.inward(power.xreplace({typed: sign * typed}))
            laws = (linear.indexing.outward(_law(problem, linear, u, place)),)
    except Contradiction:
        return None
    if not laws:
        return None
    law = as_typed(laws[0].xreplace({typed: sign * typed}), _K, power)
    law = name_bound_variables(law, taken_names(problem) | names_in([power]))
    return to_floats(law, problem._digits) if problem._digits else law


def _with_variable(
    f: Equations, y: Unknowns, init: Given, u: Symbol
) -> tuple[Equations, Unknowns, Given]:
    """Write the unknown as ``y(n, u)`` if it is differentiated, else as ``y(n)``."""
    if not isinstance(f, Basic) or not isinstance(y, AppliedUndef):
        return f, y, init
    is_differentiated = any(d.has(y.func) for d in f.atoms(Derivative))
    if y.args[1:] not in ((), (u,)) or not (is_differentiated or y.args[1:]):
        return f, y, init

    def term(index: Expr, *_: Expr) -> Expr:
        return y.func(index, *[u] * is_differentiated)

    if isinstance(init, (list, tuple)):
        init = dict(enumerate(init))
    if isinstance(init, dict):
        keys = (read_expr(key, "a key of init") for key in init)
        indices = (key.args[0] if key.func == y.func else key for key in keys)
        init = dict(zip(map(term, indices), init.values()))
    return f.replace(y.func, term), term(y.args[0]), init


def _law(problem: Problem, linear: LinearProblem, u: Symbol, power: Expr) -> Expr:
    n, law = linear.recurrence.index, _jacobi_law(problem, linear, u)
    table = _table(problem, linear, u, _ROWS_CHECKED, {})
    law = (
        law
        or _guessed_law(problem, linear, u)
        or _by_partial_equation(problem, linear, u, table)
    )
    places = [
        (i, S(p)) for i, row in table.items() for p in range(max(row, default=0) + 3)
    ]
    if grade_of(law) > Grade.SUMS and (
        chained := _by_chain(problem, linear, u, power, table)
    ):
        law, places = chained, [(i, power.subs(n, i)) for i in table]
    values = {_C(i, p): table[i].get(int(p), S.Zero) for i, p in places}
    require(satisfies([], {_C(n, _K): law}, [], values), "the law failed its check")
    return law


def _guessed_law(problem: Problem, linear: LinearProblem, u: Symbol) -> Expr | None:
    recurrence, n = linear.recurrence, linear.recurrence.index
    if linear.rhs != 0 or not recurrence.is_rational:
        return None
    cleared = recurrence.applied_to(_C(n, u)).together().as_numer_denom()[0]
    parameters = cleared.free_symbols.union(
        *(v.free_symbols for v in problem.init.values())
    )
    if not all(cleared.diff(term).is_polynomial(u) for term in cleared.atoms(_C)):
        return None
    return hypergeometric_law(
        partial(_table, problem, linear, u),
        parameters - {n, u},
        coefficient_shifts(cleared, _C(n, u), _K)[0],
        n,
        _K,
        linear.determined_from,
    )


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


def _table(
    problem: Problem,
    linear: LinearProblem,
    u: Symbol,
    amount: int,
    values: dict[Symbol, Expr],
) -> Table:
    """Return the coefficients of the first polynomials, at values of the parameters."""
    amount += linear.determined_from - linear.first + linear.recurrence.order
    special = replace(
        problem,
        equations=tuple(e.xreplace(values) for e in problem.equations),
        _conditions=tuple((t, v.xreplace(values)) for t, v in problem.init.items()),
    )
    first, rows = term_rows(special, amount)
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


def _by_partial_equation(
    problem: Problem, linear: LinearProblem, u: Symbol, table: Table
) -> Expr:
    recurrence, first = linear.recurrence.monic, linear.determined_from
    n, y = recurrence.index, Function("p'")
    equation = recurrence.applied_to(y(n, u)) - linear.monic_rhs
    rows = {
        y(i, u): Add(*(c * u**p for p, c in table[i].items()))
        for i in range(first, first + recurrence.order)
    }
    family = derived(problem, [equation], [y(n, u)], rows)
    (law,) = solve_derived(coefficient_problem(family, _C(n, _K))).formulas
    early = [(impulses(table[i], _K), Eq(n, i)) for i in range(linear.first, first)]
    return Piecewise(*early, (law, True), evaluate=False) if early else law


def _by_chain(
    problem: Problem, linear: LinearProblem, u: Symbol, power: Expr, table: Table
) -> Expr | None:
    """Solve for the coefficients from the top or the bottom, each from those before."""
    recurrence, first = linear.recurrence.monic, linear.determined_from
    n, order, y = recurrence.index, recurrence.order, Function("p'")
    slope, offset = linear_parts(power, n) or (S.Zero, power)
    if not (slope.is_Integer and offset.is_Integer) or first > linear.first:
        return None
    equation = recurrence.applied_to(y(n, u)) - linear.monic_rhs
    shifts, rhs = coefficient_shifts(equation, y(n, u), _K)
    # The coefficient at ``slope*n + place`` rests on those at ``place + gap``.
    gaps = {(i, p): p + slope * (order - i) for i, p in shifts}
    way = 1 if slope else -1
    if any(way * gap < 0 for gap in gaps.values()) or (slope and rhs != 0):
        return None
    starts = range(first, first + order)
    given = [way * (p - slope * i) for i in starts for p in table[i]]
    outermost = max([*given, way * offset] + [0] * (not slope))
    if outermost - way * offset > _MAX_CHAIN:
        return None
    found: dict[Expr, Expr] = {}
    for place in (way * S(i) for i in range(outermost, way * offset - 1, -1)):
        terms = (
            c
            * shifted(
                found.get(place + gaps[i, p], S.Zero) if gaps[i, p] else y(n), n, i
            )
            for (i, p), c in shifts.items()
        )
        init = {y(i): table[i].get(slope * i + place, S.Zero) for i in starts}
        inner = derived(
            problem, [Add(*terms) - rhs.subs(_K, place)], [y(n)], init, start=S(first)
        )
        try:
            (found[place],) = solve_derived(inner).formulas
        except NotImplementedError:
            return None
    return found[offset]
