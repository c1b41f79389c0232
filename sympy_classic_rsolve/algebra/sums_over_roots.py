"""
A sum over the roots of a polynomial, in a form whose limits SymPy can take.

The positive roots that outgrow all others are written out. The rest turn about,
and are known only as a bounded factor times a slightly larger power.

>>> from sympy import Lambda, Symbol
>>> n, x = Symbol("n", positive=True), Symbol("x")
>>> for_limits(x**2 - 3*x + 1, Lambda(x, x**n), x, n)
(3/2 - sqrt(5)/2)**n + (sqrt(5)/2 + 3/2)**n
"""

from __future__ import annotations

from itertools import count
from typing import NoReturn

from mpmath import mp
from sympy import (
    Add,
    Dummy,
    Expr,
    Float,
    Function,
    Lambda,
    Mul,
    PoleError,
    Rational,
    S,
    Symbol,
    exp,
    invert,
    rem,
)

from .comparisons import compare_moduli, imaginary_sign
from .embeddings import Embedding, Value, embeddings, is_numeric
from .extensions import RootField
from .factoring import factor
from .fields import is_rational_in, rational_functions
from .terms import linear_parts

# The base of the bound is within this share of the largest modulus that it covers.
_SLACK = 1e-3


class _Vanishing(Function):
    """Tends to 0, with unknown signs. A limit that needs to know more fails."""

    def _fail(self, *args: object, **hints: object) -> NoReturn:
        raise PoleError("the terms of the sum over the roots oscillate")

    def _eval_power(self, exponent: Expr) -> None:
        if not exponent.is_positive:
            self._fail()

    def _eval_nseries(self, x: Symbol, *args: object, **hints: object) -> Expr:
        return self._fail() if self.has(x) else self

    _eval_as_leading_term = _eval_nseries


def for_limits(poly: Expr, function: Lambda, x: Symbol, n: Symbol) -> Expr:
    """
    Return the sum as ``n`` tends to infinity, or raise ``PoleError``.

    The function must be a sum of terms ``r(x, n)*x**(a*n + b)``, with rational ``r``.
    """
    (root,), body = function.variables, function.expr
    (whole,) = rational_functions([poly], x)
    if not is_numeric(whole.numer):
        raise PoleError(f"the limit depends on the sizes of the roots of {poly}")
    fields = [RootField(minimal) for minimal, _ in factor(whole.numer)]
    total = []
    for term in Add.make_args(body):
        rate, outer, inner = _split(term, root, n)
        pairs = [
            (e, Value(e, field.root**rate))
            for field in fields
            for e in (embeddings(field) if field.root else ())
        ]
        turning = [power for _, power in pairs if not _is_positive(power)]
        kept = [
            (embedding, power)
            for embedding, power in pairs
            if all(compare_moduli(power, other) > 0 for other in turning)
        ]
        for embedding, power in kept:
            weight = _at_root(inner, root, embedding)
            if weight.has(Float) or power.expr.has(Float):
                raise PoleError(f"the largest root of {poly} has no formula")
            total.append(outer * weight * power.expr**n)
        if turning:
            rate_above = _bound(turning, [power for _, power in kept])
            total.append(outer * _Vanishing(n, Dummy()) * exp(rate_above * n))
    return Add(*total)


def _at_root(function: Expr, x: Symbol, embedding: Embedding) -> Expr:
    """Evaluate without a root in the denominator, which SymPy would not cancel."""
    minimal = embedding.field.minimal.as_expr(x)
    # A power stays apart, so that the rest cancels between neighbouring terms.
    power = Mul(*(f for f in Mul.make_args(function) if f.as_base_exp()[0] == x))
    function /= power
    numer, denom = function.as_numer_denom()
    if denom.free_symbols == {x}:
        function = rem(numer * invert(denom, minimal, x), minimal, x)
    return (power * function).xreplace({x: embedding.expr(embedding.field.root)})


def _is_positive(value: Value) -> bool:
    return not imaginary_sign(value) and value.number.real > 0


def _bound(turning: list[Value], kept: list[Value]) -> Expr:
    """Return a short ``r`` with ``exp(r)`` just above these, below those and 1."""
    with mp.workdps(max(value.tie_digits for value in turning)):
        low = max(abs(value.number) for value in turning) * (1 + mp.sqrt(mp.eps))
        limits = [low * (1 + _SLACK), 1, *(abs(value.number) for value in kept)]
        high = min(limit for limit in limits if limit > low)
        low, high = mp.log(low), mp.log(high)
        scales = (2**bits for bits in count())
        scale = next(s for s in scales if mp.floor(low * s) + 1 < high * s)
        return Rational(int(mp.floor(low * scale)) + 1, scale)


def _split(term: Expr, x: Symbol, n: Symbol) -> tuple[int, Expr, Expr]:
    """Return ``a``, the factor without ``x``, and that with it, but ``x**(a*n)``."""
    outer, dependent = term.as_independent(x, as_Add=False)
    rate, inner = 0, S.One
    for part in Mul.make_args(dependent):
        base, exponent = part.as_base_exp()
        slopes = linear_parts(exponent, n)
        if is_rational_in(part, x) and is_rational_in(part, n):
            inner *= part
        elif base in (x, 1 / x) and slopes and all(s.is_Integer for s in slopes):
            rate += int(slopes[0]) * (1 if base == x else -1)
            inner *= base ** slopes[1]
        else:
            raise PoleError(f"the limit of {part} over the roots is not known")
    return rate, outer, inner
