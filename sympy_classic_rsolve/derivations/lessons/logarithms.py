"""A product of powers of earlier terms, which logarithms make linear."""

from __future__ import annotations

from sympy import Add, Expr, Function, Mul, exp, expand_log, log

from ...problems.problem import Problem, derived, is_single_sequence, terms_of
from .linear import linear_lesson
from .lines import Lesson, equal, line

# Each term may have several times the digits of the one before.
COMPARED_PRODUCTS = 5

_LOGARITHM = Function("w'")


def logarithm_lesson(problem: Problem) -> Lesson | None:
    values = problem.init.values()
    if not is_single_sequence(problem) or not all(v.is_positive for v in values):
        return None
    (unknown,), sides = problem.unknowns, Add.make_args(problem.equations[0])
    terms, n = terms_of(problem, unknown), unknown.args[0]
    shifts = [term.args[0] - n for term in terms]
    if len(sides) != 2 or not all(shift.is_Integer for shift in shifts):
        return None
    # With fewer values, the signs of the terms are open.
    if len(values) < max(shifts) - min(shifts):
        return None
    left, right = sides[0], -sides[1]
    if left.could_extract_minus_sign():
        left, right = -left, -right
    logs = [_logarithm(side, terms) for side in (left, right)]
    if logs[0] is None or logs[1] is None:
        return None
    w = _LOGARITHM(n)
    init = {_LOGARITHM(*t.args): _plain_log(v) for t, v in problem.init.items()}
    if not (inner := linear_lesson(derived(problem, [logs[0] - logs[1]], [w], init))):
        return None
    (formula,) = inner.formulas
    lines = [
        line(
            "The terms are positive, so take logarithms.",
            equal(w, log(unknown)),
            *map(equal, init, init.values()),
        ),
        *inner.lines,
        line("So", equal(w, formula)),
        line("Go back.", equal(unknown, exp(w))),
    ]
    return Lesson(lines, [exp(formula)], inner.indices[:COMPARED_PRODUCTS])


def _plain_log(value: Expr) -> Expr:
    return expand_log(log(value), factor=True)


def _logarithm(product: Expr, terms: list[Expr]) -> Expr | None:
    """Return the logarithm of a positive factor times powers of the terms."""
    factor, rest = product.as_independent(*terms, as_Add=False)
    powers = [part.as_base_exp() for part in Mul.make_args(rest) if part != 1]
    if not factor.is_positive or not all(
        b in terms and e.is_Rational for b, e in powers
    ):
        return None
    return _plain_log(factor) + Add(*(e * _LOGARITHM(*b.args) for b, e in powers))
