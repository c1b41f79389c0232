"""Read a product of SymPy's factorial functions as a ``Summand``."""

from __future__ import annotations

from collections.abc import Callable, Sequence

from sympy import (
    Expr,
    Mul,
    S,
    Symbol,
    binomial,
    catalan,
    default_sort_key,
    exp,
    factorial,
    factorial2,
    ff,
    gamma,
    rf,
)
from sympy.polys.rings import PolyElement, PolyRing

from ...algebra.fields import is_rational_in
from ...algebra.terms import linear_parts
from .factors import Factors, index_ring
from .summands import Linear, Quotient, Summand

# The top, bottom and fixed arguments of a ``Quotient``.
_QUOTIENTS: dict[type, Callable[..., tuple[Expr, ...]]] = {
    gamma: lambda x: (x,),
    factorial: lambda x: (x + 1,),
    binomial: lambda x, y: (x + 1, x - y + 1, y + 1),
    rf: lambda x, y: (x + y, x),
    ff: lambda x, y: (x + 1, x - y + 1),
}


def linear_form(expr: Expr, n: Symbol, k: Symbol) -> tuple[Expr, Expr, Expr] | None:
    """Return ``(a, b, c)`` if ``expr`` is ``a*n + b*k + c``."""
    outer = linear_parts(expr, n)
    inner = outer and not outer[0].has(k) and linear_parts(outer[1], k)
    return (outer[0], *inner) if outer and inner else None


def _integral_form(expr: Expr, n: Symbol, k: Symbol) -> Linear | None:
    parts = linear_form(expr, n, k)
    if not parts or not (parts[0].is_Integer and parts[1].is_Integer):
        return None
    whole = parts[2].as_coeff_Add(rational=True)[0] // 1
    return Linear(int(parts[0]), int(parts[1]), int(whole), parts[2] - whole)


def _plain_factors(factor: Expr, n: Symbol, k: Symbol) -> Sequence[Expr]:
    """Write Catalan numbers and double factorials by the functions of the table."""
    base, power = factor.as_base_exp()
    if not power.is_Integer or not isinstance(base, (catalan, factorial2)):
        return [factor]
    (x,) = base.args
    if isinstance(base, catalan):
        parts = [(4**x, 1), (rf(S.Half, x), 1), (factorial(x + 1), -1)]
    elif _integral_form(half := (x / 2).expand(), n, k) is None:
        return [factor]
    elif (x.xreplace({n: S.Zero, k: S.Zero})).is_even:
        parts = [(2**half, 1), (factorial(half), 1)]
    elif (x.xreplace({n: S.Zero, k: S.Zero})).is_odd:
        parts = [(2 ** (half + S.Half), 1), (rf(S.Half, half + S.Half), 1)]
    else:
        return [factor]
    return [part ** (sign * power) for part, sign in parts]


def _is_rational(factor: Expr, n: Symbol, k: Symbol) -> bool:
    return is_rational_in(factor, n) and is_rational_in(factor, k)


def _as_quotient(factor: Expr, n: Symbol, k: Symbol) -> Quotient | None:
    base, power = factor.as_base_exp()
    if not power.is_Integer or base.func not in _QUOTIENTS:
        return None
    forms = [_integral_form(x, n, k) for x in _QUOTIENTS[base.func](*base.args)]
    if None in forms:
        return None
    top, bottom, fixed = (*forms, None, None)[:3]
    return top and Quotient(top, bottom, fixed, int(power))


def _as_power(factor: Expr, n: Symbol, k: Symbol) -> tuple[Expr, Expr, Expr] | None:
    """Return the bases of ``n`` and of ``k``, and the constant."""
    if not (factor.is_Pow or isinstance(factor, exp)):
        return None
    base, exponent = factor.as_base_exp()
    if base.is_Pow and exponent.is_Integer:
        base, exponent = base.base, base.exp * exponent
    if base.has(n, k) or base.is_zero or not (parts := linear_form(exponent, n, k)):
        return None
    return base ** parts[0], base ** parts[1], base ** parts[2]


def is_hypergeometric(factor: Expr, n: Symbol, k: Symbol) -> bool:
    """Tell whether ``read_summand`` takes this factor."""
    return all(
        _is_rational(part, n, k) or _as_quotient(part, n, k) or _as_power(part, n, k)
        for part in _plain_factors(factor, n, k)
    )


def _leaves(expr: Expr) -> set[Expr]:
    if expr.is_Add or expr.is_Mul:
        return {leaf for arg in expr.args for leaf in _leaves(arg)}
    if expr.is_Pow and expr.exp.is_Integer:
        return _leaves(expr.base)
    return set() if expr.is_Rational else {expr}


class Variables:
    """The two indices, and each other constant as an independent variable."""

    def __init__(self, exprs: Sequence[Expr], n: Symbol, k: Symbol):
        leaves = {leaf for expr in exprs for leaf in _leaves(expr)} - {n, k}
        self.parameters = sorted(leaves, key=default_sort_key)
        self.ring: PolyRing = index_ring(len(leaves))
        self._images = dict(zip([k, n, *self.parameters], self.ring.gens))

    def fraction(self, expr: Expr) -> tuple[PolyElement, PolyElement]:
        """Return a numerator and a denominator; nothing cancels, so poles stay."""
        ring = self.ring
        if expr.is_Rational:
            return ring(expr.p), ring(expr.q)
        if expr in self._images:
            return self._images[expr], ring.one
        if expr.is_Pow:
            (top, bottom), power = self.fraction(expr.base), int(expr.exp)
            top, bottom = (top, bottom) if power > 0 else (bottom, top)
            return top ** abs(power), bottom ** abs(power)
        (top, bottom), *others = map(self.fraction, expr.args)
        for numer, denom in others:
            if expr.is_Mul:
                top, bottom = top * numer, bottom * denom
            elif denom == bottom:
                top = top + numer
            else:
                top, bottom = top * denom + numer * bottom, bottom * denom
        return top, bottom

    def factors(self, expr: Expr, irreducible: bool = False) -> Factors | None:
        """Return a product with an irreducibly factored divisor; ``None`` for 0."""
        parts = []
        for factor in Mul.make_args(expr):
            is_power = factor.is_Pow and factor.exp.is_Integer
            base, power = factor.args if is_power else (factor, S.One)
            top, bottom = self.fraction(base)
            top, bottom = (top, bottom) if power > 0 else (bottom, top)
            if not bottom:
                raise NotImplementedError(f"{factor} has no value")
            if not top:
                return None
            numer = Factors.irreducible(top) if irreducible else Factors.of(top)
            parts.append((numer / Factors.irreducible(bottom)) ** abs(int(power)))
        return Factors.product(parts)


def read_summand(
    factors: Sequence[Expr], n: Symbol, k: Symbol, others: Sequence[Expr] = ()
) -> tuple[Summand, Variables] | None:
    """
    Read factors that pass ``is_hypergeometric``; ``None`` if their product is 0.

    The variables also cover the constants of ``others``.
    """
    constants, rational, in_n, in_k = (list[Expr]() for _ in range(4))
    quotients = []
    for part in (p for factor in factors for p in _plain_factors(factor, n, k)):
        if not part.has(n, k):
            constants.append(part)
        elif _is_rational(part, n, k):
            rational.append(part)
        elif quotient := _as_quotient(part, n, k):
            quotients.append(quotient)
        elif power := _as_power(part, n, k):
            for own, base in zip((in_n, in_k, constants), power):
                own.append(base)
    bases = [Mul(*in_k), Mul(*in_n)]
    rests = {S.Zero, *(form.rest for q in quotients for form, _ in q.gammas())}
    variables = Variables([*rational, *bases, *rests, *others], n, k)
    weights = [variables.factors(part) for part in rational]
    of_k, of_n = map(variables.factors, bases)
    if None in weights or of_k is None or of_n is None:
        return None
    offsets = {}
    for rest in rests:
        top, bottom = variables.fraction(rest)
        if not bottom.is_ground or (top.is_ground and top and not top.LC % bottom.LC):
            raise NotImplementedError(f"a factorial function is taken at {rest}")
        offsets[rest] = top, int(bottom.LC)
    summand = Summand(
        variables.ring,
        variables.parameters,
        Mul(*constants),
        Factors.product(filter(None, weights)),
        (of_k, of_n),
        quotients,
        offsets,
    )
    return summand, variables
