"""
A family of polynomials ``y(n, x)``, by its coefficients (Laplace, Art. XII).

A factor ``x`` and a derivative by ``x`` each shift the power.
"""

from __future__ import annotations

from dataclasses import replace

from sympy import (
    Add,
    Derivative,
    Dummy,
    Eq,
    Expr,
    Function,
    Poly,
    S,
    Symbol,
    ceiling,
    ff,
)

from ...functions.finite import FiniteSum
from ...problems.linear import linear_form, nonzero_terms
from ...problems.problem import Problem, derived
from ...solutions.answer import Answer, Step
from ...summation.triangles import impulses
from ..choice import solve_derived


def is_differential(problem: Problem) -> bool:
    y = problem.unknowns[0].func
    return any(d.has(y) for e in problem.equations for d in e.atoms(Derivative))


def _powers(expr: Expr, x: Symbol) -> dict[int, Expr]:
    if not expr.is_polynomial(x):
        raise NotImplementedError(
            f"the equation and its values must be polynomial in {x}"
        )
    return {power: c.factor() for (power,), c in Poly(expr, x).as_dict().items()}


def coefficient_shifts(
    equation: Expr, unknown: Expr, k: Symbol
) -> tuple[dict[tuple[int, int], Expr], Expr]:
    """Return the equation at ``x**k``: its coefficients by shift, and right side."""
    (n, x), y, marked = unknown.args, unknown.func, Function("d'")
    equation = equation.replace(
        lambda e: isinstance(e, Derivative) and e.has(y), lambda d: d.doit()
    )
    marks = {
        term: marked(term.args[0] - n, 0)
        for term in equation.atoms(y)
        if term.args[1] == x
    }
    for d in equation.atoms(Derivative):
        if d.expr in marks and set(d.variables) == {x}:
            marks[d] = marked(d.expr.args[0] - n, d.derivative_count)
    equation = equation.xreplace(marks)
    form = None if equation.has(y) else linear_form(equation, [marked])
    if form is None or not all(term.args[0].is_Integer for term in nonzero_terms(form)):
        raise NotImplementedError(
            f"it must be linear in shifts of {n} and derivatives by {x}"
        )
    shifts: dict[tuple[int, int], Expr] = {}
    for term, coefficient in nonzero_terms(form).items():
        step, order = map(int, term.args)
        for power, c in _powers(coefficient, x).items():
            shift = step, order - power
            shifts[shift] = shifts.get(shift, S.Zero) + c * ff(k + order - power, order)
    return shifts, -impulses(_powers(form.get(S.One, S.Zero), x), k)


def coefficient_problem(problem: Problem, coefficient: Expr) -> Problem:
    """Return the partial equation for ``coefficient``, which is like ``c(n, k)``."""
    (unknown,), (n, k) = problem.unknowns, coefficient.args
    x, c = unknown.args[-1], coefficient.func
    is_rows = all(t.args[0].is_Integer and t.args[1:] == (x,) for t in problem.init)
    if not (problem.init and is_rows) or len(problem.equations) > 1:
        raise NotImplementedError(
            f"with a derivative, the first {unknown} must be given, as polynomials"
        )
    shifts, rhs = coefficient_shifts(problem.equations[0], unknown, k)
    if sum(i == max(shifts)[0] for i, _ in shifts) > 1 or max(shifts)[1]:
        raise NotImplementedError(f"the last term must stand alone, without {x}")
    equation = Add(*(size * c(n + i, k + p) for (i, p), size in shifts.items())) - rhs
    rows = {
        c(t.args[0], k): impulses(_powers(v, x), k) for t, v in problem.init.items()
    }
    return derived(problem, [equation], [coefficient], rows)


def polynomial_answer(problem: Problem, close: bool) -> Answer:
    """Solve an equation with derivatives for the polynomials that it gives."""
    (unknown,), k = problem.unknowns, Dummy("k", integer=True)
    (n, *_, x), coefficient = unknown.args, Function("c'")(unknown.args[0], k)
    inner = coefficient_problem(problem, coefficient)
    if not (answer := solve_derived(inner, close)).formulas:
        return answer
    shifts, rhs = coefficient_shifts(problem.equations[0], unknown, k)
    last, first = max(shifts)[0], min(term.args[0] for term in problem.init)
    slope = max([0, *(ceiling(S(p) / (i - last)) for i, p in shifts if i < last)])
    forcing = problem.equations[0].replace(unknown.func, lambda *_: S.Zero).doit()
    degree = max(
        max(_powers(v, x), default=0) for v in (*problem.init.values(), forcing)
    )
    total = FiniteSum(answer.formulas[0] * x**k, (k, 0, degree + slope * (n - first)))
    step = Step(
        "Compare the coefficients of each power.",
        lambda: Eq(inner.equations[0], 0, evaluate=False),
    )
    return replace(answer, formulas=(total,), steps=(step, *answer.steps))
