"""The integers at which an expression is undefined or vanishes."""

from __future__ import annotations

from sympy import Expr, Mul, Symbol, cos, exp, sin
from sympy.core.function import AppliedUndef

from ..numeric.arithmetic import Undefined
from ..numeric.evaluation import Evaluator
from .building import is_polynomial
from .factoring import integer_roots
from .fields import is_rational_in, rational_functions
from .periodic import period_of
from .terms import value_at
from .thresholds import thresholds
from .zero import is_zero

# So many indices in a row are tried at the start and at each threshold.
_SCANNED = 14
# As many terms as an answer may list before its formula.
_MAX_PERIOD = 2100
# A larger value is no zero, whatever rounding did to it.
_SMALL = 1e-20


class EndlesslySingular(NotImplementedError):
    """No index is past all the singular ones."""


def poles(expr: Expr, n: Symbol, lowest: int) -> set[int]:
    """Return the indices from ``lowest`` on at which ``expr`` has no value."""
    if is_polynomial(expr) or n not in expr.free_symbols:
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
        offset, varying = base.as_coeff_Add()
        slope, varying = varying.as_coeff_Mul()
        if (
            varying == n
            and exponent.is_Integer
            and offset.is_Integer
            and slope.is_Integer
        ):
            root, rest = divmod(-offset.p, slope.p)
            found.update([root] * (not rest and root >= lowest and exponent.p > 0))
        elif not is_rational_in(base, n):
            found |= _scan(part, n, lowest, for_zeros=True)
        elif not exponent.is_negative:
            (function,) = rational_functions([base], n)
            found |= {k for k in integer_roots(function.numer) if k >= lowest}
    return found


def _scan(expr: Expr, n: Symbol, lowest: int, for_zeros: bool) -> set[int]:
    """Try the first indices, those around every threshold, and a period past them."""
    centres = {lowest} | {k - 2 for k in thresholds(expr, n, lowest) if k - 2 > lowest}
    values = Evaluator().sequence(expr, n)

    def is_singular(k: int) -> bool:
        try:
            value = values(k)
        except Undefined:
            return not for_zeros
        is_small = for_zeros and abs(value) < _SMALL
        return is_small and is_zero(value_at(expr, n, k)) is not False

    last = max(centres) + _SCANNED
    period = period_of(expr, n, with_cosines=True, longest=_MAX_PERIOD) or 1
    late = range(last, last + max(_SCANNED, 2 * period))
    found = set(filter(is_singular, late))
    if len(found) > 1:
        verb = "vanishes" if for_zeros else "is undefined"
        raise EndlesslySingular(f"{expr} {verb} again and again")
    indices = {centre + i for centre in centres for i in range(2 * _SCANNED)}
    indices.update(range(lowest, lowest + period))
    return found.union(filter(is_singular, indices.difference(late)))
