"""
Names for constants, arbitrary functions and bound variables.

The solver's own unknowns end in a prime, as in ``Function("w'")``, so that none is
taken for one of the user's. A derivation gives them plain names.
"""

from __future__ import annotations

from collections.abc import Collection, Iterable, Iterator, Mapping, Sequence
from itertools import chain, count, islice, repeat
from typing import TypeVar, cast

from sympy import (
    Basic,
    Dummy,
    Expr,
    KroneckerDelta,
    Lambda,
    Piecewise,
    RootSum,
    Subs,
    Symbol,
)
from sympy.concrete.expr_with_limits import ExprWithLimits
from sympy.core.function import AppliedUndef
from sympy.core.relational import Relational

from .building import add, mul

Node = TypeVar("Node", bound=Basic)


def nodes_of(*exprs: Basic) -> list[Basic]:
    """Return all subexpressions, several times faster than ``atoms`` or ``has``."""
    nodes = [*exprs]
    for node in nodes:
        # The property ``args`` would take most of the time.
        if node.is_Add or node.is_Mul:
            nodes += node._args
        elif not (node.is_Symbol or node.is_Number):
            nodes += node.args
    return nodes


def holds_kind(nodes: Iterable[Basic], *kinds: type) -> bool:
    """Tell whether a node is of one of these classes."""
    return any(map(isinstance, nodes, repeat(kinds)))


def names_in(exprs: Iterable[Basic]) -> frozenset[str]:
    """Return the names of all symbols and undefined functions."""
    named = (Symbol, AppliedUndef)
    return frozenset(node.name for node in nodes_of(*exprs) if isinstance(node, named))


def numbered_names(
    prefix: str, taken: Collection[str], first: int = 0
) -> Iterator[str]:
    return (name for i in count(first) if (name := f"{prefix}{i}") not in taken)


def fresh_constants(amount: int, taken: Collection[str]) -> tuple[Symbol, ...]:
    """Return ``C0, C1, ...``, skipping the names in use."""
    return tuple(map(Symbol, islice(numbered_names("C", taken), amount)))


def name_bound_variables(expr: Node, taken: Collection[str]) -> Node:
    """Give bound dummies plain names, so that equal answers compare equal."""
    has_dummies = any(node.is_Dummy for node in nodes_of(expr))
    return _named(expr, taken) if has_dummies else expr


def _named(expr: Node, taken: Collection[str]) -> Node:
    if not expr.args:
        return expr
    renaming = {}
    for variable in _bound_by(expr):
        if isinstance(variable, Dummy) and variable not in renaming:
            letters = "kjilm" if variable.is_integer else variable.name + "xtsuvw"
            options = chain(letters, numbered_names(letters[0], (), 1))
            name = next(name for name in options if name not in taken)
            taken = {*taken, name}
            renaming[variable] = (
                Symbol(name, integer=True) if variable.is_integer else Symbol(name)
            )
    if renaming:
        expr = _renamed(expr, renaming)
    args = [_named(arg, taken) for arg in expr.args]
    return with_args(expr, args)


def _renamed(expr: Node, names: Mapping[Dummy, Symbol]) -> Node:
    if not expr.args:
        return expr.xreplace(names)
    args = [_renamed(arg, names) for arg in expr.args]
    if all(new is old for new, old in zip(args, expr.args)):
        return expr
    # A new name changes the order of the operands, and nothing else.
    if expr.is_Pow:
        return expr.func(*args, evaluate=False)
    return cast(
        Node,
        add(*args) if expr.is_Add else mul(*args) if expr.is_Mul else expr.func(*args),
    )


def with_args(expr: Node, args: Sequence[Basic]) -> Node:
    """Rebuild ``expr``; a ``Piecewise`` keeps its branches as they are."""
    if all(new is old for new, old in zip(args, expr.args)):
        return expr
    if isinstance(expr, Piecewise):
        return expr.func(*args, evaluate=False)
    return expr.func(*args)


def _bound_by(expr: Basic) -> list[Symbol]:
    if isinstance(expr, ExprWithLimits):
        return [limit[0] for limit in reversed(expr.limits)]
    if isinstance(expr, RootSum):
        return list(expr.fun.variables)
    return list(expr.variables) if isinstance(expr, (Lambda, Subs)) else []


def as_typed(expr: Expr, own: Symbol, typed: Expr) -> Expr:
    """
    Put the user's index for the solver's.

    Cases are left undecided, so that an index declared positive keeps its term at 0.
    """
    has_cases = typed.is_nonnegative is not None or expr.has(Relational)
    if not expr.args or not typed.is_Symbol or not has_cases:
        return expr.xreplace({own: typed})
    args = [as_typed(arg, own, typed) for arg in expr.args]
    if isinstance(expr, (Relational, KroneckerDelta)) or (
        expr.is_Pow and expr.base == 0
    ):
        return expr.func(*args, evaluate=False)
    return with_args(expr, args)
