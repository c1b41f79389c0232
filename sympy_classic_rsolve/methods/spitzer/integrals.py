"""The hint ``spitzer_Integral``: solutions as definite integrals."""

from __future__ import annotations

from sympy import Add, Dummy, Eq, Expr, Integral, Matrix, S, Symbol

from ...algebra.names import fresh_constants
from ...algebra.terms import split_terms
from ...algebra.tidying import factored
from ...checking.integrals import check_integrals
from ...functions.quadrature import Quadrature
from ...problems.initial_terms import step_initial_terms
from ...problems.linear import LinearProblem, read_linear
from ...problems.problem import Problem, taken_names
from ...solutions.answer import NO_SOLUTION, Answer, Step
from ...solutions.composite import gauge_start
from ...summation.products import closed_product, open_product
from ...writing.initial_terms import with_exceptions
from ..base import ClassicSolver
from .contours import Path, T, Weight
from .gauges import simplest_gauges

# The constants are quotients of determinants of integrals, written out.
_MAX_FITTED_ORDER = 4


class IntegralSolver(ClassicSolver):
    """Laplace's transform, which Spitzer and Hargreave both use."""

    accepts = "a linear equation whose coefficients are rational in the index"

    def matches(self, problem: Problem) -> bool:
        linear = read_linear(problem)
        return bool(
            linear and linear.recurrence.order and linear.recurrence.is_rational
        )

    def answer(self, problem: Problem, close: bool = True) -> Answer:
        linear = read_linear(problem)
        assert linear is not None
        recurrence, n, indexing = (
            linear.recurrence,
            linear.recurrence.index,
            linear.indexing,
        )
        gauges = [
            g for g in simplest_gauges(recurrence.operator.polynomials) if g.degree == 1
        ]
        if not gauges or linear.constraints:
            raise NotImplementedError(
                "the integrals need given values at numbers, and coefficients of degree"
                " one, once factorials are taken out"
            )
        gauge = min(gauges, key=lambda g: g.cost[2])
        ratio, polys = factored(gauge.ratio), [poly.as_expr() for poly in gauge.polys]
        whole = Add(*(poly * T**i for i, poly in enumerate(polys))).expand()
        weight = Weight(whole.subs(n, 0), whole.diff(n), n)
        start = recurrence.regular_from(linear.determined_from)
        start = weight.first_index(gauge_start(ratio, n, start))
        closed, rest = closed_product(ratio, n, start)
        scale = closed * open_product(rest, n, start)
        basis = [
            Path(scale * p.integral, p.value and scale * p.value)
            for p in weight.paths()
        ]
        forcing = linear.monic_rhs * polys[-1]
        if forcing != 0 and ratio != 1:
            raise NotImplementedError("a right side needs coefficients of degree one")
        particular = _particular(weight, forcing, linear)
        conditions = weight.conditions(start)
        check_integrals(
            linear, [p.integral for p in basis], particular, start, conditions
        )
        constants = fresh_constants(recurrence.order, taken_names(problem))
        found = _fitted(linear, basis, particular, start, constants)
        if found is None:
            return NO_SOLUTION
        formula, early = found
        first = linear.first if linear.values else start
        step = Step(
            "Seek the integral of t**n*v(t). By parts, v solves an equation of first"
            " order, and the paths end where nothing is left at the ends.",
            lambda: [
                Eq(recurrence.function(n), p.integral, evaluate=False) for p in basis
            ],
        )
        formula = indexing.outward(formula)
        formula = with_exceptions(
            formula, indexing.typed, early, first, indexing.origin
        )
        return Answer((formula,), (step,), first + indexing.origin, tuple(conditions))


def _particular(weight: Weight, forcing: Expr, linear: LinearProblem) -> Expr:
    """A path that ends at ``r`` leaves ``r**n`` there."""
    n, total = linear.recurrence.index, []
    for term in split_terms(forcing.cancel(), n):
        size = term._replace(base=S.One).as_expr(n)
        if size.has(n):
            raise NotImplementedError("the right side must be a sum of powers")
        total.append(size * weight.forced(term.base))
    return Add(*total)


def _constant(solution: Expr, n: Symbol, index: int) -> Expr:
    return solution.replace(Integral, Quadrature).subs(n, index)


def _fitted(
    linear: LinearProblem,
    basis: list[Path],
    particular: Expr,
    start: int,
    constants: tuple[Expr, ...],
) -> tuple[Expr, dict[int, Expr]] | None:
    """Return the solution with the given values, and the terms before its start."""
    n, order = linear.recurrence.index, linear.recurrence.order
    if linear.values:
        if order > _MAX_FITTED_ORDER:
            raise NotImplementedError(
                f"values are fitted up to order {_MAX_FITTED_ORDER}"
            )
        opening = step_initial_terms(linear, max(start + order, max(linear.values) + 1))
        if opening is None:
            return None
        names = dict(zip(opening.free, constants))
        values = {k: value.xreplace(names) for k, value in opening.values.items()}
        initial = range(start, start + order)
        matrix = Matrix(
            [[_constant(p.value or p.integral, n, k) for p in basis] for k in initial]
        )
        targets = Matrix([values[k] - _constant(particular, n, k) for k in initial])
        # Cramer's rule, on symbols, so that no integral is expanded.
        marks = Matrix(order, order, lambda i, j: Dummy())
        entries = dict(zip(marks.flat(), matrix.flat()))
        sizes = (marks.adjugate(method="berkowitz") * targets).xreplace(entries)
        constants = tuple(sizes / marks.det(method="berkowitz").xreplace(entries))
    early = {k: values[k] for k in range(linear.first, start)} if linear.values else {}
    return Add(*(c * p.integral for c, p in zip(constants, basis)), particular), early
