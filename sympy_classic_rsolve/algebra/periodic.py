"""Sines, cosines, floors and remainders as parts of a sequence."""

from __future__ import annotations

from collections import Counter
from collections.abc import Collection, Iterator, Sequence
from itertools import pairwise
from math import lcm

from sympy import (
    Add,
    Basic,
    Dummy,
    Eq,
    Expr,
    Mod,
    Mul,
    Piecewise,
    S,
    Symbol,
    binomial,
    ceiling,
    cos,
    count_ops,
    expand,
    expand_func,
    expand_mul,
    expand_power_exp,
    floor,
    frac,
    pi,
    sin,
)
from sympy.simplify.fu import TR8

from ..numeric.exact_values import half_turns
from .building import mul
from .fields import compact
from .names import holds_kind, nodes_of, with_args
from .terms import Term, split_terms

# Each residue is solved by itself, and may take a term of the answer.
_MAX_PERIOD = 120
# Each sum over a floor raises the degree in its remainder by one.
_MAX_REMAINDER_DEGREE = 4


def with_single_waves(rhs: Expr, n: Symbol) -> Iterator[Term]:
    """Turn products of sines and cosines into sums."""
    for term in split_terms(rhs, n):
        rest = term.rest
        if rest.has(sin, cos) and not rest.is_Function:
            while (linear := expand_mul(TR8(rest))) != rest:
                rest = linear
        yield from (term._replace(rest=S.One).times(t) for t in split_terms(rest, n))


def period_of(
    expr: Basic, n: Symbol, with_cosines: bool = False, longest: int = _MAX_PERIOD
) -> int | None:
    """Return a period after which every floor and remainder repeats."""
    quotients = []
    for node in dict.fromkeys(e for e in nodes_of(expr) if e.is_Function or e.is_Pow):
        if isinstance(node, Mod):
            quotients.append(node.args[0] / node.args[1])
        elif isinstance(node, (floor, ceiling, frac)):
            quotients.append(node.args[0])
        elif node.is_Pow and node.base is S.NegativeOne:
            quotients.append(mul(S.Half, node.exp))
        elif with_cosines and isinstance(node, (sin, cos)) and node.has(pi):
            (angle,) = node.args
            quotients.append(mul(S.Half, half_turns(angle) or angle / pi))
    period = 1
    for quotient in quotients:
        is_flat = not holds_kind(nodes_of(quotient), Add)
        terms = Add.make_args(quotient if is_flat else expand(quotient))
        parts = (t.as_coeff_Mul() for t in terms)
        step = lcm(*(c.q for c, monomial in parts if monomial.has(n) and c.is_Rational))
        period = period * step if quotient.has(floor, Mod) else lcm(period, step)
    return period if 1 < period <= longest else None


def on_residue(expr: Expr, n: Symbol, period: int, residue: int) -> Expr:
    """Return ``expr`` at ``period*n + residue``, where floors and remainders settle."""
    part = expr.subs(n, period * n + residue).replace(
        lambda e: (
            isinstance(e, (floor, ceiling, Mod, sin, cos)) or e.is_Pow and e.base == -1
        ),
        lambda e: e.func(*map(expand, e.args)),
    )
    part = expand_power_exp(part)
    if period_of(part, n):
        raise NotImplementedError("a floor or a remainder does not repeat")
    return part


def interlaced(parts: Sequence[Expr], n: Symbol) -> Expr:
    """Return the sequence that is ``parts[j]`` where ``n`` has the residue ``j``."""
    listed = ((part, Eq(Mod(n, len(parts)), j)) for j, part in enumerate(parts[:-1]))
    return Piecewise(*listed, (parts[-1], True))


def periodic_expr(table: list[Expr], n: Symbol) -> Expr:
    """Return the sequence that repeats ``table``, in terms of ``Mod``."""
    period = next(
        t for t in range(1, len(table) + 1) if table == table[:t] * (len(table) // t)
    )
    if period == 2:
        return (table[0] + table[1]) / 2 + (table[0] - table[1]) / 2 * (-1) ** n
    rises = [compact(table[(j + 1) % period] - table[j]) for j in range(period)]
    usual = Counter(rises).most_common(1)[0][0]
    # Mod(n + i, period) rises by 1 but for one drop, which makes up one rise.
    saw = Add(
        *(
            compact((usual - rise) / period) * Mod(n + period - 1 - j, period)
            for j, rise in enumerate(rises)
        )
    )
    saw += compact(table[0] - saw.subs(n, 0))
    curves = (_in_one_remainder(table[:period], shift, n) for shift in range(period))
    return min([saw, *filter(None, curves)], key=count_ops)


def _in_one_remainder(table: list[Expr], shift: int, n: Symbol) -> Expr | None:
    """Return the table as a polynomial of low degree in ``Mod(n + shift, period)``."""
    x, period = Dummy(), len(table)
    row, total = table[period - shift :] + table[: period - shift], S.Zero
    for degree in range(min(_MAX_REMAINDER_DEGREE, period - 2) + 1):
        total += row[0] * expand_func(binomial(x, degree))
        if all(value == row[0] for value in row):
            return expand(total).xreplace({x: Mod(n + shift, period)})
        row = [compact(b - a) for a, b in pairwise(row)]
    return None


def without_subtracted_remainders(expr: Expr, whole: Collection[Symbol]) -> Expr:
    """
    Write ``expr`` so that no product with a ``Mod`` has a minus sign in front.

    SymPy 1.14 turns ``-2*Mod(n, 3)`` into the code ``-2*n % 3``, so ``lambdify``
    would give other values. For ``whole`` indices it becomes
    ``2*Mod(2 - n, 3) - 4``, and for others a ``floor``.
    """
    if not any(isinstance(node, Mod) for node in nodes_of(expr)):
        return expr
    integers = {index: Dummy(integer=True) for index in whole}

    def rewritten(node: Expr) -> Expr:
        node = with_args(node, [rewritten(arg) for arg in node.args])
        if not (node.is_Mul and node.could_extract_minus_sign()):
            return node
        remainder = next((arg for arg in node.args if isinstance(arg, Mod)), None)
        if remainder is None or node == -remainder:
            return node
        if total := next((arg for arg in node.args if arg.is_Add), None):
            scale, *rest = (arg for arg in node.args if arg is not total)
            return Mul(scale * total, *rest)
        weight, (value, period) = -node / remainder, remainder.args
        if all(arg.xreplace(integers).is_integer for arg in remainder.args):
            added, taken = Mod(-value - 1, period), period - 1
        else:
            added, taken = period * floor(value / period), value
        return rewritten(weight * added) + rewritten(-weight * taken)

    return rewritten(expr)
