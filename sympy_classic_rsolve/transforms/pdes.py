"""Spitzer's transform of a partial equation, and its inverse."""

from __future__ import annotations

from collections.abc import Sequence

from sympy import (
    Add,
    Derivative,
    Dummy,
    Eq,
    Expr,
    Function,
    Mul,
    Poly,
    S,
    Sum,
    Symbol,
    factorial,
    ff,
)
from sympy.core.function import AppliedUndef

from ..algebra.names import name_bound_variables, names_in
from ..methods.spitzer.series_sums import generating_sum
from ..methods.spitzer.two_variables import cleared_shifts, transformed
from ..problems.lattice import stencils
from ..problems.linear import linear_form, nonzero_terms
from ..problems.problem import Problem
from ..reading.expressions import is_list, read_expr


def _read_point(func: Expr, unknown: Expr, point: object) -> Sequence[Expr]:
    size = len(unknown.args)
    variables = func.args if isinstance(func, AppliedUndef) else ()
    if (
        len({x for x in variables if x.is_Symbol} - set(unknown.args)) != size
        or variables[size:]
    ):
        raise ValueError(
            f"the function needs {size} variables of its own, not {func!r}"
        )
    centres = [
        read_expr(c, "point") for c in (point if is_list(point) else [point] * size)
    ]
    if len(centres) != size:
        raise ValueError(f"point must give one value for each variable of {func}")
    return centres


def to_pde(problem: Problem, func: Expr, point: object) -> Eq:
    """Return the equation of the function whose derivatives are the terms."""
    unknown, equation = problem.unknowns[0], problem.equations[0]
    centres, indices = _read_point(func, unknown, point), unknown.args
    if equation.has(*func.args):
        raise ValueError(f"a variable of {func} already occurs in the recurrence")
    ways = stencils(equation, unknown) if len(problem.equations) == 1 else []
    shifts, rhs = cleared_shifts(ways[0]) if ways else ({}, S.Zero)
    if not shifts or not all(c.is_polynomial(*indices) for c in shifts.values()):
        raise ValueError(
            "the transform needs one linear equation with rational coefficients"
        )
    moved = [x - centre for x, centre in zip(func.args, centres)]
    forcing = Add(
        *(_series(term, indices, moved) for term in Add.make_args(rhs.expand()))
    )
    right = name_bound_variables(forcing, names_in([equation, func, *centres]))
    return Eq(transformed(shifts, indices, func, centres), right, evaluate=False)


def _series(term: Expr, indices: Sequence[Symbol], variables: Sequence[Expr]) -> Expr:
    """Return the exponential generating function, summing over each index in turn."""
    for index, x in zip(indices, variables):
        k, t = Dummy("k", integer=True), Dummy()
        size, varying = term.as_independent(index, as_Add=False)
        summand = varying.xreplace({index: k}) / factorial(k)
        closed = None if summand.has(*indices) else generating_sum(summand, k, 0, t)
        total = Sum(summand * t**k, (k, 0, S.Infinity)) if closed is None else closed
        term = size * total.xreplace({t: x})
    return term


def from_pde(
    equation: Expr, func: Expr, unknown: Expr, point: object, exponential: bool
) -> Eq:
    """Return the recurrence of the Taylor coefficients, or of the derivatives."""
    centres, indices, marked = (
        _read_point(func, unknown, point),
        unknown.args,
        Function("d'"),
    )
    equation = equation.doit()
    marks = {
        d: marked(*(d.variables.count(x) for x in func.args))
        for d in equation.atoms(Derivative)
        if d.expr == func
    }
    equation = equation.xreplace({**marks, func: marked(*[0] * len(indices))})
    moved = equation.xreplace({x: x + centre for x, centre in zip(func.args, centres)})
    form = None if moved.has(func.func, *indices) else linear_form(moved, [marked])
    if (
        not form
        or 1 in form
        or not all(c.is_polynomial(*func.args) for c in form.values())
    ):
        raise ValueError(
            "the transform needs a homogeneous linear equation with polynomial"
            " coefficients, in which the indices do not occur"
        )
    terms: dict[tuple[int, ...], Expr] = {}
    for mark, coefficient in nonzero_terms(form).items():
        for powers, size in Poly(coefficient, *func.args).as_dict().items():
            shift = tuple(order - power for order, power in zip(mark.args, powers))
            factors = (
                ff(index, power) if exponential else ff(index + order - power, order)
                for index, order, power in zip(indices, mark.args, powers)
            )
            terms[shift] = terms.get(shift, S.Zero) + size * Mul(*factors)
    left = Add(
        *(c.factor() * unknown.func(*map(Add, indices, s)) for s, c in terms.items())
    )
    return Eq(left, 0, evaluate=False)
