"""
The leading term of a cost at infinity.

>>> from sympy import Symbol, floor, harmonic, log
>>> n = Symbol("n", positive=True)
>>> leading_term(3*floor(n/2)*harmonic(n)/log(log(n)) - n, n)
Magnitude(coefficient=3/2, powers=(1, 1, -1), rapid=1)
"""

from __future__ import annotations

from contextlib import suppress
from functools import reduce
from itertools import zip_longest
from typing import NamedTuple

from sympy import (
    Abs,
    AccumBounds,
    Add,
    Expr,
    Function,
    GoldenRatio,
    KroneckerDelta,
    Max,
    Min,
    Mod,
    Mul,
    Piecewise,
    PoleError,
    S,
    Symbol,
    binomial,
    ceiling,
    cos,
    exp,
    expand_func,
    expand_log,
    factorial,
    fibonacci,
    floor,
    frac,
    gamma,
    harmonic,
    log,
    pi,
    sin,
    sqrt,
    zeta,
)

from ..algebra.signs import is_exactly_zero, sign_of


class Magnitude(NamedTuple):
    """``coefficient * rapid * n**powers[0] * log(n)**powers[1] * ...``."""

    # A constant, or the bounds of a factor that oscillates.
    coefficient: Expr = S.One
    powers: tuple[Expr, ...] = ()
    # Positive factors, such as 2**n, that outgrow every power or decay faster.
    rapid: Expr = S.One

    def times(self, other: Magnitude) -> Magnitude:
        pairs = zip_longest(self.powers, other.powers, fillvalue=S.Zero)
        return Magnitude(
            self.coefficient * other.coefficient,
            tuple(a + b for a, b in pairs),
            self.rapid * other.rapid,
        )

    def raised(self, exponent: Expr) -> Magnitude:
        return Magnitude(
            self.coefficient**exponent,
            tuple(p * exponent for p in self.powers),
            self.rapid**exponent,
        )

    def power(self, depth: int) -> Expr:
        return self.powers[depth] if depth < len(self.powers) else S.Zero

    def bounds(self) -> tuple[Expr, Expr]:
        c = self.coefficient
        return (c.min, c.max) if isinstance(c, AccumBounds) else (c, c)

    def scale(self, n: Symbol) -> Expr:
        """Return the term without its coefficient."""
        factors: list[Expr] = [self.rapid]
        base: Expr = n
        for exponent in self.powers:
            factors.append(base**exponent)
            base = log(base)
        return Mul(*factors)


def power_of_n(exponent: Expr) -> Magnitude:
    return Magnitude(powers=(exponent,))


def trend(size: Magnitude, n: Symbol) -> int:
    """Return 1 if it tends to infinity, -1 if to zero, and 0 if to neither."""
    if direction := rapid_trend(size, n):
        return direction
    return next(filter(None, map(sign_of, size.powers)), 0)


def rapid_trend(size: Magnitude, n: Symbol) -> int:
    if size.rapid == 1 or (exponent := _logarithm(size.rapid).expand()) == 0:
        return 0
    # Jumps and plateaus of such a factor would change its sums.
    if exponent.has(floor, ceiling, frac, Mod, sin, cos):
        raise _unknown(size.rapid)
    lead = leading_term(exponent, n)
    if compare(lead, Magnitude(powers=(S.Zero, S.One)), n) <= 0:
        raise _unknown(size.rapid)
    return sign_of(lead.coefficient)


def compare(left: Magnitude, right: Magnitude, n: Symbol) -> int:
    inverse = right._replace(coefficient=S.One).raised(S.NegativeOne)
    return trend(left.times(inverse), n)


def partial_sums(size: Magnitude, n: Symbol) -> Magnitude:
    """Return the size of the sums of positive terms of this size, up to ``n``."""
    if direction := rapid_trend(size, n):
        if direction < 0:
            return Magnitude()
        rate = _derivative(leading_term(_logarithm(size.rapid), n))
        slow = trend(rate, n) < 0
        return size.times(rate.raised(-S.One)) if slow else size
    depth = 0
    while not (direction := sign_of(size.power(depth) + 1)):
        depth += 1
    if direction < 0:
        return Magnitude()
    powers = (*[S.Zero] * depth, size.power(depth) + 1, *size.powers[depth + 1 :])
    return Magnitude(powers=powers)


def _derivative(size: Magnitude) -> Magnitude:
    """Return the size of the derivative, or a lower bound if it has a rapid factor."""
    if size.rapid != 1:
        return size.times(power_of_n(-S.One))
    depth = next(i for i, power in enumerate(size.powers) if sign_of(power))
    return size.times(Magnitude(powers=(-S.One,) * (depth + 1)))


def _unknown(expr: Expr) -> NotImplementedError:
    return NotImplementedError(f"the growth of {expr} is not known")


def leading_term(expr: Expr, n: Symbol) -> Magnitude:
    """Return the leading term of a nonzero expression, for a positive ``n``."""
    if not expr.has_free(n):
        return Magnitude(expr)
    if expr == n:
        return power_of_n(S.One)
    if expr.is_Mul:
        return reduce(Magnitude.times, (leading_term(a, n) for a in expr.args))
    if expr.is_Add:
        return _of_sum(expr, n)
    base, exponent = expr.as_base_exp()
    if exponent.has_free(n):
        return _of_exponential(base, exponent, n)
    if exponent != 1:
        lead = leading_term(base, n)
        low, high = lead.bounds()
        if low != high and not (low.is_positive or exponent.is_positive):
            raise _unknown(expr)
        return lead.raised(exponent)
    return _of_function(expr, n)


def _of_sum(expr: Expr, n: Symbol) -> Magnitude:
    terms = [t for t in expr.args if not _is_transient(t, n)]
    if not terms:
        raise _unknown(expr)
    best, *others = (leading_term(term, n) for term in terms)
    for size in others:
        order = compare(size, best, n)
        if order == 0:
            best = best._replace(coefficient=best.coefficient + size.coefficient)
        elif order > 0:
            best = size
    low, high = best.bounds()
    if low != high or not is_exactly_zero(low):
        return best
    # The leading terms cancel.
    plain = expr.replace(floor, lambda x: x - frac(x)).replace(
        ceiling, lambda x: x + frac(-x)
    )
    plain = plain.expand()
    if plain != expr and plain != 0:
        return leading_term(plain, n)
    if all(isinstance(f, (log, exp)) for f in expr.atoms(Function) if f.has(n)):
        with suppress(PoleError):
            lead = expr.subs(n, 1 / n).as_leading_term(n).subs(n, 1 / n)
            if not lead.is_Add and lead != 0:
                return leading_term(lead, n)
    raise _unknown(expr)


def _is_transient(term: Expr, n: Symbol) -> bool:
    return any(
        isinstance(f, KroneckerDelta) and (f.args[0] - f.args[1]).is_polynomial(n)
        for f in Mul.make_args(term)
        if f.has_free(n)
    )


def _of_exponential(base: Expr, exponent: Expr, n: Symbol) -> Magnitude:
    if not base.has_free(n) and base.is_negative:
        size = leading_term((-base) ** exponent, n)
        return size.times(Magnitude(AccumBounds(-1, 1)))
    if sign_of(leading_term(base, n).bounds()[0]) <= 0:
        raise _unknown(base**exponent)
    if exponent.has(floor, ceiling) and not base.has_free(n):
        # Each rounding changes the power by a bounded factor.
        smooth = without_rounding(exponent)
        gap = leading_term(exponent - smooth, n)
        if trend(gap, n) > 0:
            raise _unknown(base**exponent)
        spread = Max(base, 1 / base) ** Max(*map(abs, gap.bounds()))
        size = leading_term(base**smooth, n)
        return size.times(Magnitude(AccumBounds(1 / spread, spread)))
    result = Magnitude()
    for term in Add.make_args(exponent.expand(log=True)):
        lead = leading_term(term * log(base), n)
        weight, rest = expand_log(term * log(base), factor=True).as_independent(
            n, as_Add=False
        )
        if isinstance(rest, log):
            part = leading_term(rest.args[0], n).raised(weight)
        elif not term.has_free(n):
            part = leading_term(base, n).raised(term)
        elif trend(lead, n) <= 0:
            part = Magnitude(S.Exp1 ** (0 if trend(lead, n) else lead.coefficient))
        elif base.is_Rational and (base ** term.as_coeff_Mul()[0]).is_Rational:
            multiple, variable = term.as_coeff_Mul()
            part = Magnitude(rapid=(base**multiple) ** variable)
        else:
            part = Magnitude(rapid=base**term)
        result = result.times(part)
    return result


def without_rounding(expr: Expr) -> Expr:
    return expr.replace(lambda e: isinstance(e, (floor, ceiling)), lambda e: e.args[0])


def _of_function(expr: Expr, n: Symbol) -> Magnitude:
    if isinstance(expr, Piecewise):
        return leading_term(_last_branch(expr, n), n)
    if isinstance(expr, (Max, Min)):
        return _of_extremum(expr, n)
    if isinstance(expr, binomial):
        top, count = expr.args
        if count.is_Integer:
            return leading_term(expand_func(expr), n)
        return leading_term(
            factorial(top) / factorial(count) / factorial(top - count), n
        )
    if isinstance(expr, Mod) and expr.args[1].is_positive and expr.args[1].is_number:
        return Magnitude(AccumBounds(0, expr.args[1]))
    if isinstance(expr, frac):
        return Magnitude(AccumBounds(0, 1))
    known = (sin, cos, Abs, floor, ceiling, log, harmonic, factorial, gamma, fibonacci)
    if not isinstance(expr, known) or any(a.has_free(n) for a in expr.args[1:]):
        raise _unknown(expr)
    argument = expr.args[0]
    if isinstance(expr, log) and isinstance(argument, (factorial, gamma)):
        return leading_term(argument.args[0] * log(argument.args[0]), n)
    inner = leading_term(argument, n)
    direction = trend(inner, n)
    if isinstance(expr, Abs):
        return inner._replace(coefficient=abs(inner.coefficient))
    if isinstance(expr, (sin, cos)):
        if direction < 0:
            return inner if isinstance(expr, sin) else Magnitude()
        if inner.bounds()[0].is_real:
            return Magnitude(AccumBounds(-1, 1))
    elif isinstance(expr, log) and sign_of(inner.bounds()[0]) > 0:
        if rapid_trend(inner, n):
            return leading_term(_logarithm(inner.rapid).expand(), n)
        if direction:
            depth = next(i for i, p in enumerate(inner.powers) if sign_of(p))
            return Magnitude(inner.powers[depth], (*[S.Zero] * (depth + 1), S.One))
        if inner.coefficient == 1:
            return leading_term(argument - 1, n)
        return Magnitude(log(inner.coefficient))
    elif direction > 0 and sign_of(inner.bounds()[0]) > 0:
        return _of_unbounded(expr, inner, n)
    raise _unknown(expr)


def _of_unbounded(expr: Expr, inner: Magnitude, n: Symbol) -> Magnitude:
    """Return the size of a function whose argument tends to infinity."""
    argument = expr.args[0]
    if isinstance(expr, (floor, ceiling)):
        return inner
    if isinstance(expr, harmonic):
        excess = 1 - (expr.args[1] if len(expr.args) > 1 else S.One)
        if not (direction := sign_of(excess)):
            return leading_term(log(argument), n)
        if direction < 0:
            return Magnitude(zeta(1 - excess))
        return leading_term(argument**excess / excess, n)
    if isinstance(expr, fibonacci):
        if len(expr.args) > 1:
            raise _unknown(expr)
        return leading_term(GoldenRatio.rewrite(sqrt) ** argument / sqrt(5), n)
    offset, rest = (argument - int(isinstance(expr, gamma))).as_independent(
        n, as_Add=True
    )
    return inner.raised(offset).times(Magnitude(rapid=factorial(rest)))


def _of_extremum(expr: Expr, n: Symbol) -> Magnitude:
    best, *others = expr.args
    for other in others:
        low, high = leading_term(other - best, n).bounds()
        if sign_of(low) * sign_of(high) < 0:
            raise _unknown(expr)
        if (sign_of(low + high) > 0) == isinstance(expr, Max):
            best = other
    return leading_term(best, n)


def _last_branch(expr: Expr, n: Symbol) -> Expr:
    for value, condition in expr.args:
        if condition is S.true:
            return value
        if not condition.is_Relational:
            break
        low, high = leading_term(condition.lhs - condition.rhs, n).bounds()
        if sign_of(low) * sign_of(high) <= 0:
            break
        if condition.func(sign_of(low), 0):
            return value
    raise _unknown(expr)


def _logarithm(expr: Expr) -> Expr:
    """Return the logarithm of a positive product, with Stirling's formula."""
    total = []
    for factor in Mul.make_args(expr):
        base, exponent = factor.as_base_exp()
        if isinstance(base, factorial):
            (x,) = base.args
            total.append(exponent * (x * log(x) - x + log(2 * pi * x) / 2))
        else:
            total.append(exponent * log(base))
    return Add(*total)
