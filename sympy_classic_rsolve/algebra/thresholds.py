"""The indices near which a sequence that is not rational may change its ways."""

from __future__ import annotations

from collections.abc import Iterator
from itertools import combinations, pairwise
from math import lcm

from sympy import (
    Add,
    Basic,
    Dummy,
    Expr,
    Function,
    Max,
    Min,
    Pow,
    Product,
    RisingFactorial,
    Sum,
    Symbol,
    binomial,
    cos,
    cosh,
    exp,
    factorial,
    fibonacci,
    harmonic,
    log,
    lucas,
    sin,
    tan,
)
from sympy.core.relational import Relational

from ..numeric.arithmetic import Undefined
from ..numeric.evaluation import Evaluator
from .factoring import integer_roots
from .fields import is_rational_in, rational_functions
from .terms import linear_parts
from .zero import SWITCHES

# Signs are compared up to 2**12 indices from the start, past all that are listed.
_DOUBLINGS = range(4, 13)
_CHEAP = (log, exp, factorial, binomial, fibonacci, lucas, harmonic)


def thresholds(expr: Expr, n: Symbol, lowest: int) -> set[int]:
    """Return where an argument vanishes, two of them meet, or a sum changes sign."""
    found: set[int] = set()
    for function in rational_functions(_rational_parts(expr, n), n):
        found.update(integer_roots(function.numer), integer_roots(function.denom))
    for total in expr.atoms(Add):
        if total.free_symbols == {n} and not is_rational_in(total, n):
            found.update(_sign_changes(total, n, lowest), _roots_in_a_radical(total, n))
    return found


def _rational_parts(expr: Basic, n: Symbol) -> Iterator[Expr]:
    if isinstance(expr, Expr) and is_rational_in(expr, n):
        if n in expr.free_symbols:
            yield expr
        return
    parts = list(expr.args)
    if isinstance(expr, RisingFactorial):
        parts.append(Add(*expr.args))
    elif isinstance(expr, (Function, Max, Min, Relational)):
        operands = [arg for arg in expr.args if isinstance(arg, Expr)]
        parts += [a - b for a, b in combinations(operands, 2)]
    for part in parts:
        yield from _rational_parts(part, n)


def _roots_in_a_radical(expr: Expr, n: Symbol) -> list[int]:
    """Return the zeros of a rational function of a root of ``n``, however close."""
    depth = lcm(
        *(p.exp.q for p in expr.atoms(Pow) if p.base == n and p.exp.is_Rational)
    )
    t = Dummy(positive=True)
    if not is_rational_in(in_root := expr.xreplace({n: t**depth}), t):
        return []
    return [k**depth for k in integer_roots(rational_functions([in_root], t)[0].numer)]


def _sign_changes(expr: Expr, n: Symbol, lowest: int) -> Iterator[int]:
    """Bisect between indices, ever further apart, at which the signs differ."""
    if not _is_cheap_far_out(expr, n):
        return
    values = Evaluator().sequence(expr, n)

    def side(k: int) -> int | None:
        try:
            value = values(k).real
        except Undefined:
            return None
        return int(value > 0) - int(value < 0)

    for low, high in pairwise(lowest + 2**i for i in _DOUBLINGS):
        if (before := side(low)) == side(high):
            continue
        while high - low > 1:
            middle = (low + high) // 2
            low, high = (middle, high) if side(middle) == before else (low, middle)
        yield high


def _is_cheap_far_out(expr: Expr, n: Symbol) -> bool:
    calls = expr.atoms(Function, Sum, Product)
    return all(isinstance(f, (*SWITCHES, *_CHEAP)) for f in calls if f.has(n)) and all(
        linear_parts(size, n)
        for size in (
            *(power.exp for power in expr.atoms(Pow)),
            *(arg for f in expr.atoms(*_CHEAP[1:]) for arg in f.args),
        )
        if size.has(n)
    )


def has_tower(expr: Basic, n: Symbol) -> bool:
    """Tell whether an exponent or an angle grows exponentially."""
    inner = [p.exp for p in expr.atoms(Pow)]
    inner += [wave.args[0] for wave in expr.atoms(cos, sin, tan, cosh)]
    growing = (part for e in inner for part in e.atoms(Pow, fibonacci, factorial))
    return not all(is_rational_in(part, n) for part in growing)
