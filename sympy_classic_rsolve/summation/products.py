"""Indefinite products of any term."""

from __future__ import annotations

from sympy import Add, Dummy, Expr, Mul, S, Symbol, expand_mul, expand_power_exp

from ..algebra.factoring import integer_roots
from ..algebra.fields import is_rational_in, rational_functions
from ..algebra.terms import power, shifted, value_at
from ..functions.finite import FiniteProduct, FiniteSum
from .collecting import collect_terms
from .doubling import doubling_product
from .gamma_products import GammaProduct
from .sums import antidifference, reindexed

# Factors that cancel over this many steps leave as many behind.
_MAX_DISTANCE = 6


def open_product(ratio: Expr, n: Symbol, lower: Expr | int) -> Expr:
    """Return the product of ``ratio`` from ``lower`` to ``n - 1``, unevaluated."""
    if ratio == 1:
        return S.One
    k = Dummy("k", integer=True)
    return FiniteProduct(*reindexed(ratio.xreplace({n: k}), k, S(lower), n - 1))


def closed_product(ratio: Expr, n: Symbol, start: int) -> tuple[Expr, Expr]:
    """
    Return ``h`` and ``rest`` such that ``h(n + 1)/h(n) == ratio/rest``.

    ``h`` is a closed form; ``rest`` holds the factors that have none.
    """
    if ratio.is_Add and not is_rational_in(ratio, n):
        ratio = ratio.factor()
    rational, closed, rest = [], [], []
    for part in Mul.make_args(ratio):
        base, exponent = part.as_base_exp()
        if is_rational_in(part, n):
            rational.append(part)
        elif n not in base.free_symbols:
            total = Add(*antidifference(expand_mul(exponent), n, start))
            if total.has(FiniteSum):
                rest.append(part)
            else:
                closed.append(
                    base ** collect_terms(total - value_at(total, n, start), n, start)
                )
        elif n not in exponent.free_symbols and _is_positive_from(base, n, start):
            (function,) = rational_functions([base], n)
            inner = GammaProduct(function, start).as_expr()
            closed.append((inner / value_at(inner, n, start)) ** exponent)
        elif exponent.is_Integer and (found := doubling_product(base, n, start)):
            closed.append(found[0] ** exponent)
            rational.append(found[1] ** exponent)
        else:
            rest.append(part)
    telescoped, remaining = _telescope(rest, n)
    (function,) = rational_functions([Mul(*rational)], n)
    if any(root >= start for root in integer_roots(function.denom)):
        return Mul(*closed, telescoped), Mul(*rational, remaining)
    if function.is_constant:
        closed.append(power(Mul(*rational), n))
    else:
        closed.append(GammaProduct(function, start).as_expr())
    return Mul(*closed, telescoped), remaining


def _is_positive_from(expr: Expr, n: Symbol, start: int) -> bool:
    if not is_rational_in(expr, n):
        return False
    offset = Dummy(integer=True, nonnegative=True)
    return bool(expr.xreplace({n: offset + start}).is_positive)


def _form(factor: Expr) -> Expr:
    return expand_power_exp(expand_mul(factor))


def _telescope(factors: list[Expr], n: Symbol) -> tuple[Expr, Expr]:
    """Cancel ``f(n + d)`` against ``1/f(n)``."""
    exponents = dict(part.as_base_exp() for part in factors)
    # Multiplied out, q**(n + 1) and q*q**n are the same.
    by_form = {_form(base): base for base in exponents}
    closed = []
    for low in list(exponents):
        for distance in range(1, _MAX_DISTANCE + 1):
            high = by_form.get(_form(shifted(low, n, distance)), low)
            exponent = exponents[high]
            if exponent.is_Integer and exponent and exponents[low] == -exponent:
                closed += [shifted(low, n, i) ** exponent for i in range(distance)]
                exponents[low] = exponents[high] = S.Zero
    return Mul(*closed), Mul(*(base**e for base, e in exponents.items()))
