"""How much use a right answer is: short, real, and quick to evaluate."""

from __future__ import annotations

from collections.abc import Iterator, Sequence
from typing import NamedTuple

from sympy import (
    Add,
    Basic,
    Derivative,
    Expr,
    I,
    Integral,
    Matrix,
    Product,
    Rational,
    RootSum,
    S,
    Subs,
    Sum,
    Symbol,
    cos,
    cosh,
    hyper,
)
from sympy.concrete.expr_with_limits import ExprWithLimits
from sympy.functions.special.bessel import BesselBase

from ..algebra.names import holds_kind, nodes_of
from ..functions.exact_sums import outer_parts
from ..functions.hargreave import HargreaveCoefficient
from ..solutions.answer import Grade, grade_of
from .real_forms import has_imaginary_unit

# About four lines of print. A long problem allows twice its own length.
_READABLE_LENGTH = 300
# This leaves room for a factor, or for a first term that is listed.
_READABLE_PART_LENGTH = 270
# No expression of so few nodes is longer than that, and printing is slow.
_SURELY_SHORT_NODES = 50
# Past this an estimate will do, and Python refuses to print longer numbers.
_MAX_PRINTED_LENGTH = 3000
# What each grade adds to the length: a derivative must save two lines over sums.
_HANDICAPS = {Grade.CLOSED: 0, Grade.SUMS: 60, Grade.DERIVATIVE: 190, Grade.FORMAL: 190}
# A closed form is still worth more than a formal object at this length.
_READABLE_CLOSED_LENGTH = 1000

_DOUBTFUL = (
    ExprWithLimits,
    Subs,
    Derivative,
    HargreaveCoefficient,
    BesselBase,
    type(I),
)


class Use(NamedTuple):
    """What ranks an answer; a lower tuple is better."""

    is_unreadable: bool
    is_formal: bool
    # Long, complex for a real problem, or slow to evaluate.
    flaws: int
    cost: int
    grade: Grade
    length: int

    @property
    def is_flawless(self) -> bool:
        return not (self.is_formal or self.flaws)


def length_of(expr: Basic) -> int:
    """Count the characters in print, without spaces and the marks of dummies."""
    # A node prints as about two characters, and a digit holds about three bits.
    nodes = nodes_of(expr)
    bits = sum(e.p.bit_length() for e in nodes if isinstance(e, Rational))
    bits += sum(e.q.bit_length() - 1 for e in nodes if isinstance(e, Rational))
    if (estimate := 2 * len(nodes) + bits // 3) > _MAX_PRINTED_LENGTH:
        return estimate
    text = str(expr)
    return len(text) - text.count(" ") - text.count("_")


def is_plainly_useful(formulas: tuple[Expr, ...], at_any_length: bool) -> bool:
    """Tell, at next to no cost, that these are short closed forms with no flaw."""
    nodes = nodes_of(*formulas)
    if len(nodes) > _SURELY_SHORT_NODES and not at_any_length:
        return False
    return not holds_kind(nodes, *_DOUBTFUL)


def use_of(
    formulas: tuple[Expr, ...], typed: Sequence[Expr] = (), real: bool = False
) -> Use:
    """Rank the answer to a problem that was ``typed`` as these expressions."""
    grade, length = grade_of(*formulas), max(map(length_of, formulas), default=0)
    is_long = length > _READABLE_LENGTH and length > 2 * sum(map(length_of, typed))
    is_formal = grade is Grade.FORMAL
    is_slow = not (is_long or is_formal) and any(map(_is_slow, formulas))
    nodes = nodes_of(*formulas)
    is_complex = real and has_imaginary_unit(nodes)
    flaws = is_long + is_slow + is_complex + _hides_a_number(nodes, typed)
    cost = length + _HANDICAPS[grade]
    is_unreadable = is_long and (
        grade > Grade.CLOSED or length > _READABLE_CLOSED_LENGTH
    )
    # A derivative that is slow to take says no more than the recurrence does.
    is_unreadable |= (grade is Grade.DERIVATIVE and is_slow) or is_complex
    return Use(is_unreadable, is_formal and not is_long, flaws, cost, grade, length)


def sums_or_derivative(sums: Expr, derivative: Expr) -> Expr:
    """Choose between two forms of a part of an answer."""
    use = use_of((sums,))
    if use.is_flawless and use.length <= _READABLE_PART_LENGTH:
        return sums
    return derivative if use_of((derivative,))._replace(cost=0) < use else sums


def _hides_a_number(nodes: list[Basic], typed: Sequence[Expr]) -> bool:
    """Tell whether Bessel values as weights keep plain terms from showing."""
    weights = (e for e in nodes if isinstance(e, BesselBase) and e.args[0].is_number)
    return any(weights) and not any(e.has(BesselBase) for e in typed)


def _is_slow(formula: Expr) -> bool:
    """Tell whether a far term takes over ``n**2`` steps, or that many inexact ones."""
    for node, indices in _with_indices(formula, ()):
        if isinstance(node, Integral) and node.limits[-1][-1] is S.Infinity:
            return True
        if isinstance(node, Subs) and _is_dense_composition(node):
            return True
        if isinstance(node, Subs) and indices:
            return bool(node.expr.expr.has(*indices)) or len(indices) > 1
        if isinstance(node, BesselBase) and indices:
            return True
        if len(indices) > 1 and _is_irrational(node):
            return True
        if isinstance(node, (Sum, Product)) and len(indices) > 1:
            if _freedom(node, indices) > 1:
                return True
    return False


def _is_dense_composition(derivative: Subs) -> bool:
    return any(
        f.args[-1].has(Add, Integral) for f in derivative.atoms(hyper, cos, cosh)
    )


def _with_indices(
    expr: Basic, indices: tuple[Symbol, ...]
) -> Iterator[tuple[Basic, tuple[Symbol, ...]]]:
    """Yield each node, with the indices of the sums and products around it."""
    yield expr, indices
    if isinstance(expr, (Sum, Product)):
        indices = (*indices, *expr.variables)
    for arg in expr.args:
        yield from _with_indices(arg, indices)


def _is_irrational(node: Basic) -> bool:
    is_radical = (
        node.is_Pow and node.args[1].is_Rational and not node.args[1].is_Integer
    )
    return bool(is_radical or node is I or isinstance(node, RootSum))


def _freedom(total: Sum | Product, indices: tuple[Symbol, ...]) -> int:
    """Count the independent ways in which the terms depend on outer indices."""
    parts = set(outer_parts(total.function, frozenset(total.variables)))
    slopes = []
    for part in parts:
        row = [part.diff(k) for k in indices] if isinstance(part, Expr) else None
        if row is None or not all(slope.is_Rational for slope in row):
            return len(total.function.free_symbols & set(indices))
        slopes.append(row)
    return int(Matrix(slopes).rank())
