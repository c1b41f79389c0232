"""The integers at which an expression is undefined or vanishes."""

from __future__ import annotations

from collections.abc import Iterator

from sympy import Expr, Mul, Symbol, cos, exp, sin
from sympy.core.function import AppliedUndef

from ..algebra.factoring import integer_roots
from ..algebra.fields import is_rational_in, rational_functions
from .probe import Probe, Undefined
from .terms import value_at
from .zero import is_zero

_SCANNED = 14


class EndlesslySingular(NotImplementedError):
    """No index is past all the singular ones."""


def poles(expr: Expr, n: Symbol, lowest: int) -> set[int]:
    """Return the indices from ``lowest`` on at which ``expr`` has no value."""
    if not expr.args or n not in expr.free_symbols:
        return set()
    if isinstance(expr, (AppliedUndef, sin, cos, exp)) or expr.is_Add or expr.is_Mul:
        return {k for arg in expr.args for k in poles(arg, n, lowest)}
    if expr.is_Pow and n not in expr.base.free_symbols and expr.base != 0:
        return poles(expr.exp, n, lowest)
    if expr.is_Pow and expr.exp.is_positive:
        return poles(expr.base, n, lowest)
    if is_rational_in(expr, n):
        return poles(expr.base, n, lowest) | zeros(expr.base, n, lowest)
    return _scan(expr, n, lowest, for_zeros=False)


def zeros(expr: Expr, n: Symbol, lowest: int) -> set[int]:
    """Return the indices from ``lowest`` on at which ``expr`` vanishes."""
    found: set[int] = set()
    for part in Mul.make_args(expr):
        base, exponent = part.as_base_exp()
        if n not in base.free_symbols or isinstance(base, AppliedUndef):
            continue
        if not is_rational_in(base, n):
            found |= _scan(part, n, lowest, for_zeros=True)
        elif not exponent.is_negative:
            (function,) = rational_functions([base], n)
            found |= {k for k in integer_roots(function.numer) if k >= lowest}
    return found


def _scan(expr: Expr, n: Symbol, lowest: int, for_zeros: bool) -> set[int]:
    """Try the first indices, and those around the roots of every argument."""
    centres = {lowest}
    for function in rational_functions(_rational_parts(expr, n), n):
        for poly in (function.numer, function.denom):
            centres |= {k - 2 for k in integer_roots(poly) if k - 2 > lowest}
    probe = Probe()
    values = probe.sequence(expr, n)

    def is_singular(k: int) -> bool:
        try:
            value = values(k)
        except Undefined:
            return not for_zeros
        return for_zeros and abs(value) < 1e-20 and is_zero(value_at(expr, n, k))

    last = max(centres) + _SCANNED
    if sum(map(is_singular, range(last, last + _SCANNED))) > 1:
        verb = "vanishes" if for_zeros else "is undefined"
        raise EndlesslySingular(f"{expr} {verb} again and again")
    indices = {centre + i for centre in centres for i in range(2 * _SCANNED)}
    return set(filter(is_singular, indices))


def _rational_parts(expr: Expr, n: Symbol) -> Iterator[Expr]:
    if isinstance(expr, Expr) and is_rational_in(expr, n):
        if n in expr.free_symbols:
            yield expr
    else:
        for arg in expr.args:
            yield from _rational_parts(arg, n)
