"""Equations that take one rule or another, by the size or the residue of the index."""

from __future__ import annotations

from collections.abc import Collection
from typing import NamedTuple

from sympy import Basic, Expr, Integer, Piecewise, S, Symbol, ceiling, floor
from sympy.core.relational import Relational

from ..algebra.names import nodes_of
from ..algebra.terms import linear_parts
from .linear import calls
from .problem import Problem

# Stands for a symbolic index where indices are ordered: past every number in practice.
_LARGE = Integer(10**12)


class Stage(NamedTuple):
    """A rule that holds from ``start`` to the next stage; ``nan`` where none does."""

    start: Expr
    rule: Expr


def choices_in(expr: Basic, functions: Collection[object]) -> list[Piecewise]:
    """Return each ``Piecewise`` that has the unknown in a branch, and in no test."""
    nodes = nodes_of(expr)
    return [
        node
        for node in (nodes if Piecewise in map(type, nodes) else ())
        if isinstance(node, Piecewise)
        and calls(node, functions)
        and not any(calls(test, functions) for _, test in node.args)
    ]


def position(index: Expr) -> Expr:
    """Return a number to order an index by, with its symbols taken to be large."""
    return index.xreplace(dict.fromkeys(index.free_symbols, _LARGE))


def stages_of(equation: Expr, n: Symbol) -> list[Stage]:
    """Cut an expression where a test of the index changes, from ``-oo`` on."""
    tests = {
        test: root
        for choice in equation.atoms(Piecewise)
        for _, condition in choice.args
        for test in condition.atoms(Relational)
        if (root := _threshold(test, n)) is not None
    }
    edges = {
        edge
        for root in tests.values()
        for edge in (
            (ceiling(root), floor(root) + 1) if root.is_number else (root, root + 1)
        )
    }
    if len({frozenset(edge.free_symbols) for edge in edges} - {frozenset()}) > 1:
        raise NotImplementedError(f"the order of the cases of {equation} is not known")
    stages: list[Stage] = []
    for start in (S.NegativeInfinity, *sorted(edges, key=position)):
        rule = _decided(equation, {t: _holds(t, n, start) for t in tests})
        if not stages or rule != stages[-1].rule:
            stages.append(Stage(start, rule))
    return stages


def as_piecewise(stages: list[Stage], n: Symbol) -> Expr:
    ends = [n < stage.start for stage in stages[1:]]
    return Piecewise(*zip((stage.rule for stage in stages), [*ends, True]))


def rule_at(stages: list[Stage], index: Expr) -> Expr:
    """Return the rule of the stage that an index lies in."""
    return [s.rule for s in stages if position(s.start) <= position(index)][-1]


def joint_stages(problem: Problem) -> list[tuple[Expr, list[Expr]]]:
    """Return each index at which the equations change, and what they are then."""
    functions, n = [u.func for u in problem.unknowns], problem.unknowns[0].args[0]
    if len(problem.unknowns[0].args) > 1 or not any(
        choices_in(equation, functions) for equation in problem.equations
    ):
        return [(S.NegativeInfinity, list(problem.equations))]
    staged = [stages_of(equation, n) for equation in problem.equations]
    starts = sorted({s.start for stages in staged for s in stages}, key=position)
    return [(k, [rule_at(stages, k) for stages in staged]) for k in starts]


def _threshold(test: Relational, n: Symbol) -> Expr | None:
    parts = linear_parts(test.lhs - test.rhs, n)
    if parts is None or not parts[0].is_Rational or parts[0] == 0:
        return None
    root = -parts[1] / parts[0]
    return root if root.is_number or abs(parts[0]) == 1 else None


def _holds(test: Relational, n: Symbol, index: Expr) -> Basic:
    at = -(_LARGE**2) if index.is_infinite else index
    return test.func(position((test.lhs - test.rhs).xreplace({n: at})), 0)


def _decided(expr: Expr, truths: dict[Relational, Basic]) -> Expr:
    if not expr.has(Piecewise):
        return expr
    if not isinstance(expr, Piecewise):
        return expr.func(
            *(_decided(a, truths) if isinstance(a, Expr) else a for a in expr.args)
        )
    branches = [(value, test.xreplace(truths)) for value, test in expr.args]
    live = [(_decided(v, truths), test) for v, test in branches if test is not S.false]
    return Piecewise(*live) if live else S.NaN
