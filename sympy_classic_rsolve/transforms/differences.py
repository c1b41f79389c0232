"""Bezout's calculus of differences and sums, at any step."""

from __future__ import annotations

from collections.abc import Mapping
from contextlib import suppress
from typing import Any

from sympy import (
    Add,
    Dummy,
    Expr,
    Function,
    Rational,
    S,
    Symbol,
    expand,
    factor,
    floor,
    sring,
)

from ..algebra.fields import is_rational_in
from ..algebra.names import name_bound_variables, names_in
from ..algebra.zero import SWITCHES
from ..checking.substitution import satisfies
from ..checking.verdict import require
from ..functions.finite import FiniteSum
from ..methods.bezout import sum_of_products
from ..methods.choice import solve_derived
from ..problems.problem import Problem
from ..reading.expressions import read_expr
from ..reading.floats import float_digits, to_exact
from ..reading.kinds import Scalar
from ..solutions.answer import Grade, grade_of
from ..summation.progressions import progression_difference
from ..writing.floats import to_floats

_F = Function("F'")


def difference(expr: Scalar, *steps: Mapping[Symbol, Scalar]) -> Expr:
    """
    Take one difference for each of ``steps``.

    Explanation
    ===========

    Each step is a dict from variables to their increments, which may be
    symbolic or negative. A polynomial first loses the terms whose degree is
    below the number of differences, as they cannot survive. A product of factors
    in progression stays in factors, also where their number is a symbol.

    Examples
    ========

    >>> from sympy import sin, symbols
    >>> from sympy_classic_rsolve import difference
    >>> x, y, k, l = symbols("x y k l")
    >>> difference(x**2*y, {x: k}, {x: k, y: l})
    3*k**2*l + 2*k**2*y + 2*k*l*x
    >>> difference(sin(x), {x: k})
    -sin(x) + sin(k + x)

    See Also
    ========

    antidifference
    """
    result = read_expr(expr, "the expression")
    moves = [_read_step(step) for step in steps]
    variables = list(dict.fromkeys(x for move in moves for x in move))
    polynomial = bool(variables) and bool(result.is_polynomial(*variables))
    fixed = not any(size.has(*variables) for move in moves for size in move.values())
    if polynomial and fixed:
        return _of_polynomial(result, moves, variables)
    for move in moves:
        result = Add(*(_of_term(term, move) for term in Add.make_args(result)))
    if polynomial:
        return expand(result)
    return (
        factor(result)
        if variables and all(is_rational_in(result, x) for x in variables)
        else result
    )


def _of_term(term: Expr, move: Mapping[Symbol, Expr]) -> Expr:
    places = {x: x + size for x, size in move.items()}
    in_factors = progression_difference(term, places)
    if in_factors is not None:
        return in_factors
    return term.subs(places, simultaneous=True) - term


def _of_polynomial(
    expr: Expr, moves: list[dict[Symbol, Expr]], variables: list[Symbol]
) -> Expr:
    """Take each difference as a Taylor series, as far as its terms can survive."""
    sizes = [size for move in moves for size in move.values()]
    ring, (poly, *elements) = sring([expr, *variables, *sizes], field=True)
    element = dict(zip([*variables, *sizes], elements))
    places = [ring.symbols.index(x) for x in variables]
    for done, move in enumerate(moves, 1):
        term, poly, order = poly, ring.zero, 0
        while term:
            order += 1
            slopes = (term.diff(element[x]) * element[size] for x, size in move.items())
            term = ring.from_dict(
                {
                    powers: c / order
                    for powers, c in sum(slopes, ring.zero).items()
                    if sum(powers[i] for i in places) >= len(moves) - done
                }
            )
            poly += term
    return poly.as_expr()


def _read_step(step: Any) -> dict[Symbol, Expr]:
    if not isinstance(step, Mapping) or not all(isinstance(x, Symbol) for x in step):
        raise ValueError(
            f"a step must be a dict from symbols to increments, not {step!r}"
        )
    return {x: read_expr(size, f"the step of {x}") for x, size in step.items()}


def antidifference(expr: Scalar, x: Symbol, step: Scalar = 1) -> Expr:
    """
    Return an ``F`` with ``F(x + step) - F(x) == expr``.

    Explanation
    ===========

    Polynomials, products of factors in arithmetic progression and their
    reciprocals come in factored form, as Bezout gives them, also as a ``Product``
    with a symbol for the number of factors. Other terms go to the solver.
    What has no closed form is a finite sum, which holds where
    ``x/step`` is not negative and is past the poles of ``expr``.

    Examples
    ========

    >>> from sympy import symbols
    >>> from sympy_classic_rsolve import antidifference
    >>> x, b = symbols("x b")
    >>> antidifference(x*(x + b), x, b)
    x*(-b + x)*(b + x)/(3*b)
    >>> antidifference(1/(x*(x + 2)), x, 2)
    -1/(2*x)
    >>> antidifference(x*2**x, x)
    2**x*(x - 2)

    See Also
    ========

    difference
    """
    if not isinstance(x, Symbol):
        raise ValueError(f"the variable must be a symbol, not {x!r}")
    typed = [read_expr(expr, "the expression"), read_expr(step, "the step")]
    expr, step = map(to_exact, typed)
    if step == 0 or x in step.free_symbols:
        raise ValueError(f"the step must be a nonzero constant, not {step}")
    total, rest = sum_of_products(expr, x, step)
    require(_is_antidifference(total, expr - rest, x, step), "the sum failed its check")
    if rest != 0:
        total += _by_solver(rest, x, step)
    total = name_bound_variables(total, names_in([*typed, x]))
    digits = float_digits(typed)
    return to_floats(total, digits) if digits else total


def _is_antidifference(total: Expr, expr: Expr, x: Symbol, step: Expr) -> bool:
    places = [
        (S(k),) if x.is_integer else (k + Rational(3, 101),) for k in (31, 32, 34)
    ]
    points = [
        (k * abs(step) + 1,) if x.is_integer and step.is_Integer else (k,)
        for (k,) in places
    ]
    if total.has(FiniteSum) and step.is_negative:
        points = [(-k,) for (k,) in points]
    return satisfies([_F(x + step) - _F(x) - expr], {_F(x): total}, points)


def _by_solver(expr: Expr, x: Symbol, step: Expr) -> Expr:
    m, k = Dummy("m", integer=True), Dummy("k", integer=True)
    whole, first = x.is_integer and step == 1, 0
    # The solver sees the multiples of the step only. Between them its formula
    # still holds for an analytic term, but not for one that has cases.
    if whole or not any(part.has(x) for part in expr.atoms(*SWITCHES)):
        equation = _F(m + 1) - _F(m) - expr.subs(x, step * m)
        problem = Problem((equation,), (_F(m),), _reserved=names_in([x]))
        with suppress(NotImplementedError):
            answer = solve_derived(problem)
            first, (formula,) = answer.valid_from, answer.formulas
            total = formula.xreplace({problem.constants[0]: S.Zero, m: x / step})
            if (whole or grade_of(total) is Grade.CLOSED) and _is_antidifference(
                total, expr, x, step
            ):
                return total
    return FiniteSum(expr.subs(x, x - k * step), (k, 1, floor(x / step) - first))
