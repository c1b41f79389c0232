"""Bézout's summation of a polynomial, in products of factors in progression."""

from __future__ import annotations

from sympy import Add, Expr, Function, Mul, Poly, S, Symbol

from ...algebra.names import fresh_constants
from ...problems.problem import Problem, derived, taken_names
from .linear import read_equation
from .lines import MAX_ORDER, Lesson, equal, first_indices, fitted, line, solved


def _product(weight: Expr, n: Symbol, step: int, count: int) -> Expr:
    """Return ``weight*n*(n - step)*...``, with its factors left as they are."""
    factors = [n - step * j for j in range(count)]
    return Mul(*[weight] * (weight != 1), *factors, evaluate=False)


def progression_lesson(problem: Problem) -> Lesson | None:
    equation = read_equation(problem)
    if equation is None or len(equation.coefficients) != 2:
        return None
    unknown, step, low = equation.unknown, equation.order, min(equation.coefficients)
    y, n, lead = unknown.func, unknown.args[0], equation.coefficients[low + step]
    source = (equation.rhs / lead).subs(n, n - low)
    if lead.has(n) or equation.coefficients[low] != -lead or step > MAX_ORDER:
        return None
    if source == 0 or not source.is_polynomial(n):
        return None
    # Dividing by n, n - step, ... in turn leaves the weights as remainders.
    weights, rest = {}, Poly(source, n)
    for count in range(rest.degree() + 1):
        rest, remainder = rest.div(Poly(n - step * count, n))
        if not remainder.is_zero:
            weights[count] = remainder.as_expr()
    products = Add(*(_product(w, n, step, count) for count, w in weights.items()))
    total = Add(
        *(_product(w / (step * (c + 1)), n, step, c + 1) for c, w in weights.items())
    )
    left = y(n + step) - unknown
    general = solved(derived(problem, [left], [unknown]))[0] + total
    constants = fresh_constants(step, taken_names(problem))
    fitting, formulas = fitted({unknown: general}, problem.init, constants)
    lines = [
        line("The equation gives the difference of the unknown.", equal(left, source)),
        line(
            "Write the right side in products of factors in progression.",
            equal(left, products),
        ),
        line(
            "To sum such a product, give it one factor more, and divide by the new "
            "number of factors times the step.",
            equal(Function("p'")(n), total),
        ),
        line("The general solution is", equal(unknown, general)),
    ]
    return Lesson(lines + fitting, formulas, first_indices(problem, S.Zero))
