"""The parts that all lessons share: lines, and the fitting of constants."""

from __future__ import annotations

from collections.abc import Iterable, Mapping, Sequence
from typing import NamedTuple

from sympy import Basic, Eq, Expr, Symbol, cos, expand, radsimp, sin, together

from ...algebra.linear_systems import solve_linear
from ...algebra.terms import value_at
from ...numeric.evaluation import holds_numerically
from ...plugin.selection import solve_problem
from ...problems.problem import Problem

# Past this order or size, nobody works a problem by hand.
MAX_ORDER = 6
# A lesson is compared with the answer at more indices than its order can fit.
COMPARED_TERMS = MAX_ORDER + 3

# The names of a lesson's own variables end in a prime, which is not shown.
ROOT = Symbol("x'")


class Line(NamedTuple):
    text: str
    formulas: tuple[Basic, ...] = ()


class Lesson(NamedTuple):
    lines: list[Line]
    # Where it arrives, for each unknown.
    formulas: list[Expr]
    # Some indices in the range.
    indices: list[Expr]


def equal(left: Basic, right: Basic | int) -> Eq:
    return Eq(left, right, evaluate=False)


def line(text: str, *formulas: Basic) -> Line:
    return Line(text, formulas)


def solved(problem: Problem) -> list[Expr]:
    formulas = solve_problem(problem)[1].formulas
    if not formulas:
        raise NotImplementedError("a part of the lesson has no solution")
    return list(formulas)


def agree(left: Expr, right: Expr, n: Symbol, indices: Iterable[Expr]) -> bool:
    pairs = [(left.subs(n, k), right.subs(n, k)) for k in indices]
    return holds_numerically(
        lambda evaluator: all(
            evaluator.agree(evaluator(a), evaluator(b)) for a, b in pairs
        )
    )


def first_indices(problem: Problem, usual: Expr) -> list[Expr]:
    given = [term.args[0] for term in problem.init if term.args[0].is_Integer]
    return [min(given, default=usual) + k for k in range(COMPARED_TERMS)]


def tidy(value: Expr) -> Expr:
    """Return a constant as it would be written by hand."""
    if value.has(sin):
        squares = {w**2: 1 - cos(w.args[0]) ** 2 for w in value.atoms(sin)}
        value = min(value, value.xreplace(squares), key=lambda v: expand(v).count_ops())
    if value.is_number:
        return expand(radsimp(value))
    return with_plain_bases(value.factor())


def with_plain_bases(expr: Expr) -> Expr:
    """Write the base of each symbolic power as one fraction, ``(1 - p)/p``."""
    return expr.replace(
        lambda part: part.is_Pow and part.exp.free_symbols and part.base.free_symbols,
        lambda part: together(part.base) ** part.exp,
    )


def fitted(
    general: Mapping[Expr, Expr], init: Mapping[Expr, Expr], constants: Sequence[Symbol]
) -> tuple[list[Line], list[Expr]]:
    """Return the equations for the constants, their values, and the formulas."""
    if not init:
        return [], list(general.values())

    def inserted(expr: Expr) -> Expr:
        for unknown, formula in general.items():
            for term in expr.atoms(unknown.func):
                value = value_at(formula, unknown.args[0], term.args[0])
                expr = expr.xreplace({term: value})
        return expr

    equations = [equal(inserted(term), inserted(v)) for term, v in init.items()]
    values = solve_linear([e.lhs - e.rhs for e in equations], constants[::-1], [])
    if values is None:
        raise NotImplementedError("the general solution does not reach a given value")
    values = {c: tidy(values[c]) for c in constants if c in values}
    found = [equal(constant, value) for constant, value in values.items()]
    terms = " and ".join(", ".join(map(str, init)).rsplit(", ", 1))
    lines = [line(f"Put in the given {terms}.", *equations)]
    if found != equations:
        lines.append(line(f"Solve for the constant{'s' * (len(found) > 1)}.", *found))
    return lines, [formula.xreplace(values) for formula in general.values()]
