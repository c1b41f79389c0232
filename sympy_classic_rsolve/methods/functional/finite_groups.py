"""Maps of finite order, such as ``1/x`` and ``1 - x``, give a finite linear system."""

from __future__ import annotations

from collections.abc import Sequence

from sympy import Add, Dummy, Expr, Symbol, cancel, expand, factor

from ...algebra.inversion import moebius_parts
from ...algebra.linear_systems import affine_parts, solve_linear

# The largest finite group of maps with rational entries has this order.
_MAX_GROUP_ORDER = 12


def _composed(outer: Expr, inner: Expr, t: Symbol) -> Expr:
    a, b, c, d = moebius_parts(outer.xreplace({t: inner}), t) or (1, 0, 0, 1)
    scale = c if c != 0 else d
    a, b, c, d = (expand(cancel(entry / scale).radsimp()) for entry in (a, b, c, d))
    return (a * t + b) / (c * t + d)


def finite_group(maps: Sequence[Expr], t: Symbol) -> list[Expr] | None:
    """Return the group that Moebius maps generate, identity first, if it is small."""
    for step in maps[1:]:
        parts = moebius_parts(step, t)
        if parts is None:
            return None
        a, b, c, d = parts
        # The map has finite order only if this is 4*cos(angle)**2, below 4.
        size = cancel((a + d) ** 2 / (a * d - b * c))
        if not size.is_number or not (size.expand() - 4).is_negative:
            return None
    group: list[Expr] = [t]
    for element in group:
        for step in maps[1:]:
            if (product := _composed(step, element, t)) not in group:
                group.append(product)
        if len(group) > _MAX_GROUP_ORDER:
            return None
    return group


def solve_on_group(
    expr: Expr,
    t: Symbol,
    terms: Sequence[Symbol],
    maps: Sequence[Expr],
    group: list[Expr],
    arbitrary: type[Expr],
) -> Expr | None:
    """Solve the equation at every image of ``t``; ``None`` if they conflict."""
    values = {element: Dummy() for element in group}
    equations = [
        expr.xreplace({t: element}).xreplace(
            {
                term: values[_composed(step, element, t)]
                for term, step in zip(terms, maps)
            }
        )
        for element in group
    ]
    unknowns = list(values.values())
    if any(e.diff(v).has(*unknowns) for e in equations for v in unknowns):
        raise NotImplementedError(
            "with maps of finite order, the equation must be linear"
        )
    solved = solve_linear(equations, unknowns)
    if solved is None:
        return None
    if len(solved) == len(unknowns):
        return solved[values[t]]
    # Averaging over the group turns one choice of free values into a function.
    free = {value: arbitrary(factor(element)) for element, value in values.items()}
    total = []
    for element, value in values.items():
        inverse = next(g for g in group if _composed(element, g, t) == t)
        total.append(solved.get(value, value).xreplace(free).xreplace({t: inverse}))
    average = (Add(*total) / len(group)).replace(
        arbitrary, lambda u: arbitrary(factor(u))
    )
    calls = {call: Dummy() for call in sorted(average.atoms(arbitrary), key=str)}
    *weights, constant = affine_parts(average.xreplace(calls), list(calls.values()))
    return Add(constant, *(weight * call for weight, call in zip(weights, calls)))
