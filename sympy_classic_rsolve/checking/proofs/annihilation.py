"""Find a recurrence for a residual, which is then 0 if enough first terms are."""

from __future__ import annotations

from collections.abc import Mapping

from sympy import Add, Dummy, Expr, S, Sum, Symbol, Tuple
from sympy.functions.special.bessel import BesselBase

from ...algebra import closure
from ...algebra.fields import is_rational_in, rational_functions
from ...algebra.rational_functions import clear_denominators
from ...algebra.relations import Relation
from ...summation.definite.certificates import Effort
from ...summation.definite.formulas import holonomic
from .unproved import Unproved

# A proof within these takes a second or two.
_EFFORT = Effort(order=7, degree=45)
# Elimination with more parameters than this, or on a longer formula, takes too long.
_MAX_PARAMETERS, _MAX_SIZE = 3, 400


def decided_by_terms(
    equation: Expr, solution: Mapping[Expr, Expr], n: Symbol, start: int
) -> int:
    """Return an index up to which the residual must be 0, to be 0 from ``start``."""
    whole = Tuple(equation, *solution.values())
    # A recurrence is proved for generic parameters, which whole numbers are not.
    if any(symbol.is_integer for symbol in whole.free_symbols - {n}):
        raise Unproved
    if (
        len(equation.free_symbols - {n}) > _MAX_PARAMETERS
        or whole.count_ops() > _MAX_SIZE
    ):
        raise Unproved
    # Each value of a Bessel function would be one more parameter.
    if any(total.has(BesselBase) for total in whole.atoms(Sum)):
        raise Unproved
    index = Dummy("n", integer=True)
    equation = equation.xreplace({n: index})
    marks = {t: Dummy() for u in solution for t in equation.atoms(u.func)}
    marked = equation.xreplace(marks)
    weights = {term: marked.diff(mark) for term, mark in marks.items()}
    if not all(
        is_rational_in(weight, index)
        and not weight.has(*marks.values())
        and (term.args[0] - index).is_Integer
        for term, weight in weights.items()
    ):
        raise Unproved
    *polys, scale = clear_denominators(
        rational_functions([*weights.values(), S.One], index)
    )
    source = marked.xreplace(dict.fromkeys(marks.values(), S.Zero)) * scale.as_expr()
    parts: list[Relation] = [
        holonomic(source, index, _EFFORT).relation.past_zeros_of(scale)
    ]
    for unknown, formula in solution.items():
        row = {
            int(term.args[0] - index): poly
            for term, poly in zip(weights, polys)
            if term.func == unknown.func
        }
        # Apart from the constants, each part of a general solution solves the equation.
        constants = formula.free_symbols - equation.free_symbols - {unknown.args[0]}
        groups: dict[Expr, list[Expr]] = {}
        for summand in Add.make_args(formula.xreplace({unknown.args[0]: index})):
            constant, rest = summand.as_independent(index, as_Add=False)
            is_free = constant.has(*constants)
            groups.setdefault(constant if is_free else S.One, []).append(
                rest if is_free else summand
            )
        for group in groups.values() if row else ():
            relation = holonomic(Add(*group), index, _EFFORT).lowered().relation
            parts.append(closure.of_combination(relation, 1, row))
    residual = closure.of_sum(parts)
    return max(residual.regular_from, start) + residual.order
