"""Reduce shifted copies of a named function to its lowest ones, by its recurrence."""

from __future__ import annotations

from sympy import Add, Expr, Function, Product, Symbol, default_sort_key

from ...algebra.terms import linear_parts
from ...functions.hargreave import HargreaveCoefficient
from ...summation.definite.laws import Law, law_of

# Each step between two copies doubles the size of an unexpanded formula.
_MAX_DISTANCE = 80


def reduce_contiguous(expr: Expr, n: Symbol) -> tuple[Expr, list[Expr], list[Expr]]:
    """Return the reduced expression, what must not be negative, and the weights."""
    families: dict[Expr, list[tuple[Expr, Law]]] = {}
    for f in sorted(
        expr.atoms(Function, Product, HargreaveCoefficient), key=default_sort_key
    ):
        law = law_of(f) if n in f.free_symbols else None
        line = law and linear_parts(law.place, n)
        if law and line and line[0].is_Integer and line[0] > 0:
            whole = law.place.as_coeff_Add()[0] // 1
            key = law.member(law.place - whole)
            if law.member(law.place + 1) == f.subs(
                n, n + 1 / line[0]
            ) or not isinstance(f, Product):
                families.setdefault(key, []).append((f, law))
    rules, bounds, used = {}, [], []
    for members in families.values():
        lowest = min(
            (law for _, law in members), key=lambda law: law.place - members[0][1].place
        )
        order = len(lowest.weights(lowest.place))
        span = max(law.place - lowest.place for _, law in members)
        if span > _MAX_DISTANCE:
            continue
        values = [lowest.member(lowest.place + i) for i in range(order)]
        for i in range(order, span + 1):
            k = lowest.place + i
            used += [*lowest.weights(k), lowest.forcing(k)]
            values.append(
                Add(
                    *(w * v for w, v in zip(lowest.weights(k), values[::-1])),
                    lowest.forcing(k),
                )
            )
        rules.update({f: values[law.place - lowest.place] for f, law in members})
        bounds.append(lowest.place - lowest.start)
    return expr.xreplace(rules), bounds, used
