"""The indices of a formula: their residue classes, limits and changes."""

from __future__ import annotations

from collections.abc import Iterator
from math import lcm

from sympy import (
    Abs,
    Add,
    Expr,
    Max,
    Min,
    Mod,
    Mul,
    Product,
    S,
    Sum,
    Symbol,
    Tuple,
    binomial,
    catalan,
    ceiling,
    factorial,
    factorial2,
    ff,
    floor,
    gamma,
    ordered,
    preorder_traversal,
    rf,
)

from ...algebra.terms import linear_parts
from .laws import law_of
from .reading import linear_form
from .summands import Linear

# Each residue class of an index is treated apart.
_MAX_PERIOD = 12


def _arguments(expr: Expr) -> Iterator[Expr]:
    """Yield what must move in whole steps with an index."""
    if isinstance(expr, (Sum, Product)):
        for limit in expr.limits:
            if not isinstance(expr, Sum):
                yield from (x for end in limit[1:] for x in (end, *_arguments(end)))
        yield from _arguments(expr.function)
        return
    if isinstance(expr, Mod):
        yield expr.args[0] / expr.args[1]
    elif isinstance(expr, factorial2):
        yield expr.args[0] / 2
    elif isinstance(
        expr, (floor, ceiling, binomial, factorial, gamma, rf, ff, catalan)
    ):
        yield from expr.args
    elif expr.is_Function and (law := law_of(expr)):
        yield law.place
    for arg in expr.args:
        if isinstance(arg, Expr):
            yield from _arguments(arg)
        elif expr.is_Piecewise:
            yield from (x for part in arg.atoms(Mod, floor) for x in _arguments(part))


def period_in(expr: Expr, index: Symbol) -> int:
    """Return the number of residue classes in which floors and halves settle."""
    lines = (linear_parts(x, index) for x in _arguments(expr) if x.has(index))
    period = lcm(*(line[0].q for line in lines if line and line[0].is_Rational))
    if period > _MAX_PERIOD:
        raise NotImplementedError(f"it has the period {period}")
    return period


def expanded_arguments(expr: Expr) -> Expr:
    return expr.replace(
        lambda e: e.is_Function and not e.is_Piecewise,
        lambda e: e.func(*(x.expand(deep=False) if x.is_Mul else x for x in e.args)),
    )


def on_residue(expr: Expr, index: Symbol, period: int, residue: int) -> Expr:
    part = expanded_arguments(expr.subs(index, period * index + residue))
    if any(Tuple(*e.args).has(index) for e in part.atoms(Mod)):
        raise NotImplementedError("a remainder does not repeat")
    return part


def pulled_out(body: Expr) -> Expr:
    """Take out of each inner sum the factors that do not hold its index."""

    def pull(total: Sum) -> Expr:
        outside, inside = total.function.as_independent(*total.variables, as_Add=False)
        return outside * total.func(inside, *total.limits)

    return body.replace(lambda e: isinstance(e, Sum), pull)


def changes_of_index(block: Expr, n: Symbol, k: Symbol) -> Iterator[tuple[int, int]]:
    """Yield ``(sign, slope)`` such that ``sign*k + slope*n`` may free it of ``n``."""
    yield 1, 0
    for node in preorder_traversal(block):
        form = linear_form(node, n, k) if isinstance(node, Add) else None
        if (
            form
            and form[1] != 0
            and form[1].is_Rational
            and (form[0] / form[1]).is_Integer
        ):
            yield (1 if form[1] > 0 else -1), int(-form[0] / form[1])


def limit_forms(lower: Expr, upper: Expr, n: Symbol, k: Symbol) -> list[Linear]:
    """Return forms that are not negative just between the limits."""
    forms = []
    for limit, sign, several in (lower, -1, Max), (upper, 1, Min):
        for end in limit.args if isinstance(limit, several) else [limit]:
            if end != sign * S.Infinity:
                slope, offset = _rounded_down(sign * end, n)
                scale = lcm(slope.q, offset.q)
                forms.append(
                    Linear(int(slope * scale), -sign * scale, int(offset * scale))
                )
    return forms


def _rounded_down(end: Expr, n: Symbol) -> tuple[Expr, Expr]:
    """Return the slope and offset of a line whose floor is that of ``end``."""
    line = end
    for term in Add.make_args(end):
        sign, rounded = term.as_coeff_Mul()
        whole = end - term
        if (
            isinstance(rounded, (floor, ceiling))
            and abs(sign) == 1
            and whole.is_integer
        ):
            inner = linear_parts(sign * rounded.args[0], n)
            if inner and all(part.is_Rational for part in inner):
                is_up = isinstance(rounded, ceiling) == (sign > 0)
                gap = 1 - S.One / lcm(inner[0].q, inner[1].q) if is_up else 0
                line = whole + inner[0] * n + inner[1] + gap
    parts = linear_parts(line, n)
    if not parts or not all(part.is_Rational for part in parts):
        raise NotImplementedError(
            f"its limits are not linear in {n} with rational numbers"
        )
    return parts


def in_other_order(total: Sum, n: Symbol) -> Sum | None:
    """Swap a double sum over a square, or a triangle, that ends at ``n``."""
    k, lower, upper = total.limits[-1]
    body = total.function
    if len(total.limits) == 2:
        j, inner_lower, inner_upper = total.limits[0]
    else:
        inner = [f for f in Mul.make_args(body) if isinstance(f, Sum)]
        if len(total.limits) > 1 or len(inner) != 1 or len(inner[0].limits) > 1:
            return None
        j, inner_lower, inner_upper = inner[0].limits[0]
        if j in body.free_symbols or j in (n, k):
            return None
        body = body / inner[0] * inner[0].function
    # Then no inner sum has reversed limits.
    if not (lower.is_Integer and upper == n):
        return None
    if (inner_lower, inner_upper) == (k, n):
        return total.func(body, (k, lower, j), (j, lower, n))
    if inner_lower != lower:
        return None
    if inner_upper == k:
        return total.func(body.subs(k, k + j), (k, 0, n - j), (j, lower, n))
    if inner_upper == n or (inner_upper == n - k and lower == 0):
        return total.func(body, (k, lower, inner_upper.subs(k, j)), (j, lower, n))
    return None


def halves(body: Expr, n: Symbol, k: Symbol) -> list[tuple[Expr, Linear]]:
    """Return a summand on each side of a corner, with a form that is >= 0 there."""
    for corner in ordered(body.atoms(Abs, Min, Max)):
        sides: list[Expr] = [*corner.args, -corner.args[0]]
        first, second, *others = sides
        form = linear_form(first - second, n, k)
        if len(others) > 1 or not form or not all(x.is_Integer and x for x in form[:2]):
            continue
        if form[2].is_Integer:
            a, b, c = map(int, form)
            above, below = (second, first) if corner.func is Min else (first, second)
            return [
                (body.xreplace({corner: above}), Linear(a, b, c)),
                (body.xreplace({corner: below}), Linear(-a, -b, -c - 1)),
            ]
    return []


def without_moving_origin(formula: Expr, n: Symbol) -> tuple[Expr, Expr]:
    """
    Return a sum with no parameter in its limits, and the origin of its ``n``.

    The sum from ``m`` to ``n`` becomes one from 0 to ``n``, with the origin ``m``.
    """
    if not isinstance(formula, Sum) or len(formula.limits) > 1:
        return formula, S.Zero
    ((k, lower, upper),) = formula.limits
    low, high = (linear_parts(end, n) for end in (lower, upper))
    if not (low and high and low[0].is_Integer and high[0].is_Integer):
        return formula, S.Zero
    first, last = (line[1].as_coeff_Add()[1] for line in (low, high))
    first, last = (x if x.free_symbols else S.Zero for x in (first, last))
    if first == last == 0 or (low[0] == high[0] and first != last):
        return formula, S.Zero
    origin = ((first - last) / ((high[0] - low[0]) or 1)).expand()
    if origin.has(k) or not all(
        c.is_Integer for c in origin.as_coefficients_dict().values()
    ):
        return formula, S.Zero
    change = {n: n + origin, k: k + first + low[0] * origin}
    body = expanded_arguments(formula.function.subs(change, simultaneous=True))
    return formula.func(body, (k, lower - first, upper - last)), origin
