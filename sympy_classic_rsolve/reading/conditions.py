"""Read conditions in any form, and write each as the value of one term if it can be."""

from __future__ import annotations

from collections.abc import Iterator
from typing import NamedTuple

from sympy import Add, Basic, Equality, Expr, Function, Indexed, S, Sum, Symbol
from sympy.core.function import AppliedUndef

from ..algebra.linear_systems import normal
from ..problems.linear import calls, linear_form
from .expressions import (
    as_functions,
    as_matrix,
    at_infinity,
    is_list,
    paired_entries,
    read_expr,
    read_sides,
    unrolled,
)

Sides = tuple[Expr, Expr]


class Conditions(NamedTuple):
    # A value may name other terms, as in {y(0): y(M)}.
    values: dict[Expr, Expr]
    # Limits, totals and what is left of a contradiction; each equals zero.
    constraints: tuple[Expr, ...]
    kept: tuple[tuple[Expr, Symbol], ...]


def is_condition(sides: Sides, unknowns: list[Expr]) -> bool:
    """Tell whether an equation is about fixed terms, and not about each index."""
    functions, indices = [u.func for u in unknowns], set(unknowns[0].args)
    lhs, rhs = sides
    if lhs.func in functions and not calls(rhs, functions):
        # The values on a boundary may vary along it.
        return (
            not indices <= lhs.free_symbols
            and not (rhs.free_symbols - lhs.free_symbols) & indices
        )
    is_fixed = not (lhs.free_symbols | rhs.free_symbols) & indices
    return is_fixed and (calls(lhs, functions) or calls(rhs, functions))


def read_conditions(
    init: object, typed: list[Expr], unknowns: list[Expr]
) -> list[Sides]:
    """Return both sides of each condition that ``init`` states."""
    if init is None:
        return []
    if isinstance(init, set | frozenset) and all(isinstance(e, Equality) for e in init):
        init = sorted(init, key=str)
    if isinstance(init, Equality) or (is_list(init) and any(map(_is_equation, init))):
        return [
            (as_functions(lhs, typed), as_functions(rhs, typed))
            for lhs, rhs in _equations_in(init)
        ]
    if len(unknowns) > 1 and as_matrix(init) is not None:
        init = [init]
    elif len(unknowns) > 1 and is_list(init) and len(init) == len(unknowns):
        if all(as_matrix(value) is None for value in init):
            init = dict(zip((u.func(0) for u in unknowns), init))
    if is_list(init):
        init = dict(enumerate(init))
    if not hasattr(init, "items"):
        raise ValueError(
            f"init must be a dict, a list of values or equations, not {init!r}"
        )
    return [
        (
            _read_key(key, typed, unknowns),
            as_functions(read_expr(value, "a value of init"), typed),
        )
        for entry, given in init.items()
        for key, value in _scalar_items(entry, given, unknowns)
    ]


def _is_equation(value: object) -> bool:
    return isinstance(value, Equality)


def _equations_in(init: object) -> list[Sides]:
    for entry in init if is_list(init) else ():
        if not _is_equation(entry):
            raise ValueError(f"init has {entry} among its equations")
    return read_sides(init, "a condition")


def _scalar_items(
    key: object, value: object, unknowns: list[Expr]
) -> list[tuple[object, object]]:
    """An index may stand for all the unknowns, beside a matrix of their values."""
    matrix = as_matrix(value)
    if matrix is None or as_matrix(key) is not None:
        return paired_entries(key, value)
    if len(matrix) != len(unknowns):
        raise ValueError(f"{value} must have one entry for each of {unknowns}")
    index = read_expr(key, "a key of init")
    return [(u.func(index), entry) for u, entry in zip(unknowns, matrix.flat())]


def _read_key(key: object, typed: list[Expr], unknowns: list[Expr]) -> Expr:
    term = (
        key
        if key is S.Infinity or key is S.NegativeInfinity
        else read_expr(key, "a key of init")
    )
    assert isinstance(term, Expr)
    term = as_functions(term, typed)
    if calls(term, [u.func for u in unknowns]):
        return term
    several = len(unknowns) > 1 or len(unknowns[0].args) > 1
    if several or term.has(AppliedUndef, Indexed):
        raise ValueError(f"the key {key} of init is not a term of the unknown")
    return unknowns[0].func(term)


def sort_conditions(
    given: list[Sides], unknowns: list[Expr], direction: str | None
) -> Conditions:
    """Solve each condition for a term of its own."""
    functions = [u.func for u in unknowns]
    values: dict[Expr, Expr] = {}
    kept, relations, constraints = [], [], []
    for lhs, rhs in given:
        is_term = lhs.func in functions and len(lhs.args) == len(unknowns[0].args) == 1
        if is_term and rhs.is_Rational and lhs.args[0].is_Integer and lhs not in values:
            values[lhs] = rhs
            continue
        _check_condition(lhs, rhs, unknowns)
        if lhs.func not in functions and rhs.func in functions:
            lhs, rhs = rhs, lhs
        if lhs.func not in functions or at_infinity(lhs) or lhs in values:
            relations.append(lhs - rhs)
        elif lhs == rhs and not lhs.free_symbols & set(unknowns[0].args):
            kept.append((lhs, Symbol(str(lhs))))
        elif len(lhs.args) > 1 or not calls(rhs, functions):
            values[lhs] = rhs
        else:
            relations.append(lhs - rhs)
    for term, symbol in kept:
        values.setdefault(term, symbol)
    for relation in relations:
        relation = unrolled(relation, unknowns)
        if len(unknowns[0].args) > 1:
            _add_boundary(relation, values, functions)
        elif _is_far(relation, functions):
            constraints.append(_checked_far(relation, functions))
        elif (rest := _eliminate(relation, values, functions, direction)) != 0:
            constraints.append(rest)
    return Conditions(values, tuple(constraints), tuple(kept))


def _check_condition(lhs: Expr, rhs: Expr, unknowns: list[Expr]) -> None:
    functions, indices = [u.func for u in unknowns], unknowns[0].args
    terms = [*lhs.atoms(*functions), *rhs.atoms(*functions)]
    if not terms:
        raise ValueError(f"the condition {lhs} = {rhs} names no term of the unknown")
    for term in terms:
        if len(term.args) != len(indices):
            raise ValueError(f"{term} of init has the wrong number of indices")
    loose = rhs.free_symbols - lhs.free_symbols
    if len(indices) == 1:
        loose |= lhs.free_symbols
    if loose.intersection(indices):
        raise ValueError(f"the condition {lhs} = {rhs} depends on the index")


def _is_far(relation: Expr, functions: list[type[Basic]]) -> bool:
    return any(map(at_infinity, relation.atoms(*functions))) or any(
        calls(total, functions) for total in relation.atoms(Sum)
    )


def _checked_far(relation: Expr, functions: list[type[Basic]]) -> Expr:
    totals = [total for total in relation.atoms(Sum) if calls(total, functions)]
    stand_in = Function("total'")
    outer = relation.xreplace({t: stand_in(i) for i, t in enumerate(totals)})
    for part in (outer, *(total.function for total in totals)):
        if linear_form(part, [*functions, stand_in]) is None:
            raise ValueError(f"the condition {relation} = 0 is not linear")
    if any(len(total.limits) > 1 for total in totals):
        raise ValueError(f"the condition {relation} = 0 has nested sums")
    return relation


def _add_boundary(
    relation: Expr, values: dict[Expr, Expr], functions: list[type[Basic]]
) -> None:
    form = linear_form(relation, functions) or {}
    for term in sorted(form, key=str):
        if term != 1 and term not in values and not at_infinity(term):
            values[term] = _solved(form, term)
            return
    if relation.xreplace(values) != 0:
        raise ValueError(f"the condition {relation} = 0 gives no new term one value")


def _eliminate(
    relation: Expr,
    values: dict[Expr, Expr],
    functions: list[type[Basic]],
    direction: str | None,
) -> Expr:
    """Add a relation to the values, or return what is left of it if they decide it."""
    form = linear_form(relation.xreplace(values), functions)
    if form is None:
        raise ValueError(f"the condition {relation} = 0 is not linear")
    form = {term: value for term, c in form.items() if (value := normal(c)) != 0}
    terms = list(_from_first(form, functions, -1 if direction == "backward" else 1))
    if not terms:
        return form.get(S.One, S.Zero)
    # The first term is the key, as the keys tell where the sequence starts.
    solved = {terms[0]: _solved(form, terms[0])}
    values.update({t: v.xreplace(solved) for t, v in values.items()} | solved)
    return S.Zero


def _from_first(
    form: dict[Expr, Expr], functions: list[type[Basic]], sign: int
) -> Iterator[Expr]:
    def place(term: Expr) -> tuple[bool, Expr, int, str]:
        offset, symbolic = term.args[0].as_coeff_Add()
        return symbolic != 0, sign * offset, functions.index(term.func), str(term)

    return iter(sorted((term for term in form if term != 1), key=place))


def _solved(form: dict[Expr, Expr], term: Expr) -> Expr:
    return Add(*(normal(-c / form[term]) * t for t, c in form.items() if t != term))
