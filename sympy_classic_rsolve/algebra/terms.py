"""
Split an expression into terms by how they behave under a shift.

>>> from sympy import Symbol, factorial, log
>>> n = Symbol("n", integer=True)
>>> split_terms(3*n*2**(n + 1)*log(n)/factorial(n), n)
[Term(constant=6, rational=n, base=2, kernel=1/factorial(n), rest=log(n))]
"""

from __future__ import annotations

from typing import NamedTuple

from sympy import (
    Add,
    Expr,
    FallingFactorial,
    Mul,
    Product,
    Rational,
    RisingFactorial,
    S,
    Symbol,
    binomial,
    catalan,
    cosh,
    exp,
    expand,
    expand_func,
    expand_log,
    expand_mul,
    factorial,
    factorrat,
    gamma,
    log,
    sinh,
)

from ..numeric.exact_values import rational_value
from .building import add, mul, raised
from .fields import is_rational_in

# Multiplying out into more terms costs more than leaving the product whole.
_MAX_TERMS = 3000
# The ratio of ``factorial(q*n)`` has ``q`` factors.
_MAX_SLOPE = 60
# ``binomial(n, k)`` is multiplied out up to this ``k``; a sum, up to this power.
_MAX_RUN, _MAX_POWER = 20, 64
# Trial division factors a base of this size at once.
_MAX_FACTORED_BASE = 10**9


class Term(NamedTuple):
    """The product ``constant * rational * base**n * kernel * rest``."""

    constant: Expr = S.One
    rational: Expr = S.One
    base: Expr = S.One
    # A product of factorials and their kin.
    kernel: Expr = S.One
    rest: Expr = S.One

    def times(self, other: Term) -> Term:
        return Term(
            *(
                b if a is S.One else a if b is S.One else mul(a, b)
                for a, b in zip(self, other)
            )
        )

    def as_expr(self, n: Symbol) -> Expr:
        return Mul(
            self.constant, self.rational, power(self.base, n), self.kernel, self.rest
        )


def power(base: Expr, exponent: Expr) -> Expr:
    """Return ``base**exponent`` for an integer exponent, as people write it."""
    if base is S.One:
        return base
    if base.is_Rational and base.p == 1:
        return raised(S(base.q), mul(S.NegativeOne, S(exponent)))
    return raised(base, exponent)


def shifted(expr: Expr, n: Symbol, amount: Expr | int) -> Expr:
    """Return ``expr`` at ``n + amount``."""
    if amount == 0 or expr.is_Number:
        return expr
    return _moved(expr, n, add(n, S(amount)))


def _moved(expr: Expr, n: Symbol, index: Expr) -> Expr:
    if not expr.args:
        return index if expr == n else expr
    if not (expr.is_Add or expr.is_Mul or expr.is_Pow):
        return expr.xreplace({n: index})
    args = [_moved(arg, n, index) for arg in expr.args]
    if all(new is old for new, old in zip(args, expr.args)):
        return expr
    return raised(*args) if expr.is_Pow else (add if expr.is_Add else mul)(*args)


def shift_of(argument: Expr, n: Symbol) -> Expr:
    """Return ``argument - n``, without arithmetic in the common case."""
    number, rest = argument.as_coeff_Add()
    return number if rest == n else argument - n


def value_at(expr: Expr, n: Symbol, index: Expr | int) -> Expr:
    """Return the exact value at an index, with sums and products carried out."""
    if expr.is_Number:
        return expr
    if isinstance(index, int) or index.is_Integer:
        if (number := rational_value(expr, n, int(index))) is not None:
            return Rational(number.numerator, number.denominator)
    value = expr.subs(n, index)
    return value if value.is_Number else value.doit()


def linear_parts(expr: Expr, n: Symbol) -> tuple[Expr, Expr] | None:
    """Return ``(a, b)`` if ``expr`` is ``a*n + b``."""
    if expr == n:
        return S.One, S.Zero
    number, rest = expr.as_coeff_Add()
    size, rest = rest.as_coeff_Mul()
    if rest == n:
        return size, number
    for candidate in (expr, None):
        offset, varying = (candidate or expand_mul(expr)).as_independent(n, as_Add=True)
        if varying == 0:
            return S.Zero, offset
        parts = [t.as_independent(n, as_Add=False) for t in Add.make_args(varying)]
        if all(part == n for _, part in parts):
            return Add(*(slope for slope, _ in parts)), offset
    return None


def split_terms(expr: Expr, n: Symbol) -> list[Term]:
    """Return terms that add up to ``expr``; rational factors stay unexpanded."""
    if expr == 0:
        return []
    if expr.is_Add:
        return [term for arg in expr.args for term in split_terms(arg, n)]
    terms = [Term()]
    for factor in Mul.make_args(expr):
        terms = _multiply(terms, _split_factor(factor, n))
        if len(terms) > _MAX_TERMS:
            return [Term(rest=expr)]
    return [_with_merged_exponentials(t, n) if t.rest.is_Mul else t for t in terms]


def _with_merged_exponentials(term: Term, n: Symbol) -> Term:
    """Find the plain power in a product such as ``2**(n**2)/4**(n*(n - 1)/2)``."""
    exponents: dict[Expr, Expr] = {}
    others = []
    for part in term.rest.args:
        base, exponent = part.as_base_exp()
        if n in base.free_symbols:
            others.append(part)
            continue
        small = base.is_Rational and 0 < base.p * base.q < _MAX_FACTORED_BASE
        for prime, count in (factorrat(base) if small else {base: 1}).items():
            exponents[S(prime)] = exponents.get(S(prime), S.Zero) + count * exponent
    merged = term._replace(rest=Mul(*others))
    for base, exponent in exponents.items():
        if not (parts := linear_parts(expand(exponent), n)):
            return term
        merged = merged.times(Term(constant=base ** parts[1], base=base ** parts[0]))
    return merged


def group_terms(terms: list[Term]) -> list[Term]:
    """Add up the terms that differ by a rational factor; constants join that."""
    groups: dict[tuple[Expr, ...], list[Expr]] = {}
    for term in terms:
        groups.setdefault(term[2:], []).append(term.constant * term.rational)
    return [Term(S.One, Add(*parts), *key) for key, parts in groups.items()]


def _multiply(left: list[Term], right: list[Term]) -> list[Term]:
    if len(left) == 1 or len(right) == 1:
        return [a.times(b) for a in left for b in right]
    constants: dict[tuple[Expr, ...], Expr] = {}
    for a in left:
        for b in right:
            term = a.times(b)
            constants[term[1:]] = constants.get(term[1:], S.Zero) + term.constant
    return [Term(constant, *key) for key, constant in constants.items()]


def _split_factor(factor: Expr, n: Symbol) -> list[Term]:
    if factor.is_Number or n not in factor.free_symbols:
        return [Term(constant=factor)]
    if is_rational_in(factor, n):
        return [Term(rational=factor)]
    if factor.is_Add:
        return split_terms(factor, n)
    if isinstance(factor, (sinh, cosh)) and linear_parts(factor.args[0], n):
        return split_terms(factor.rewrite(exp), n)
    base, exponent = factor.as_base_exp()
    if n not in base.free_symbols:
        return _split_exponential(factor, base, exponent, n)
    if base.is_Add and exponent.is_Integer and 0 < exponent <= _MAX_POWER:
        terms, single = [Term()], split_terms(base, n)
        for _ in range(exponent):
            terms = _multiply(terms, single)
            if len(terms) > _MAX_TERMS:
                return [Term(rest=factor)]
        return terms
    if exponent.is_Integer and exponent > 0 and _is_short_run(base, n):
        return [Term(rational=expand_func(base) ** exponent)]
    if exponent.is_Integer and _ratio_factors(base, n) is not None:
        return [Term(kernel=factor)]
    return [Term(rest=factor)]


def _is_short_run(function: Expr, n: Symbol) -> bool:
    """Tell whether this is a polynomial in disguise, such as ``binomial(n, 2)``."""
    if not isinstance(function, binomial):
        return False
    top, count = function.args
    return bool(count.is_Integer and count <= _MAX_RUN and is_rational_in(top, n))


def _split_exponential(
    factor: Expr, base: Expr, exponent: Expr, n: Symbol
) -> list[Term]:
    if parts := linear_parts(exponent, n):
        return [Term(constant=base ** parts[1], base=raised(base, parts[0]))]
    weight, varying = exponent.as_independent(n, as_Add=False)
    if isinstance(varying, log) and base.is_positive:
        degree = expand_log(expand_log(weight * log(base), factor=True)).cancel()
        if degree.is_Integer:
            return split_terms(varying.args[0] ** degree, n)
    return [Term(rest=factor)]


def _gamma_arguments(function: Expr) -> list[tuple[Expr, int]] | None:
    """Write a function as a quotient of gamma functions."""
    if isinstance(function, (factorial, gamma, catalan)):
        (x,) = function.args
        if isinstance(function, catalan):
            return [(2 * x + 1, 1), (x + 1, -1), (x + 2, -1)]
        return [(x + 1 if isinstance(function, factorial) else x, 1)]
    if isinstance(function, (binomial, RisingFactorial, FallingFactorial)):
        x, k = function.args
        if isinstance(function, RisingFactorial):
            return [(x + k, 1), (x, -1)]
        quotient = [(x + 1, 1), (x - k + 1, -1)]
        return [*quotient, (k + 1, -1)] if isinstance(function, binomial) else quotient
    return None


def _ratio_factors(function: Expr, n: Symbol) -> list[tuple[Expr, int]] | None:
    if isinstance(function, Product) and len(function.limits) == 1:
        ((k, lower, upper),), body = function.limits, function.function
        fixed = n not in lower.free_symbols | body.free_symbols
        if fixed and (upper - n).is_Integer and is_rational_in(body, k):
            return [(body.xreplace({k: upper + 1}), 1)]
    arguments = _gamma_arguments(function)
    if arguments is None:
        return None
    factors = []
    for argument, sign in arguments:
        parts = linear_parts(argument, n)
        if not parts or not parts[0].is_Integer or abs(parts[0]) > _MAX_SLOPE:
            return None
        factors += [(argument + i, sign) for i in range(parts[0])]
        factors += [(argument + i, -sign) for i in range(parts[0], 0)]
    return factors


def kernel_ratio(kernel: Expr, n: Symbol) -> list[tuple[Expr, int]]:
    """Return the uncancelled factors of ``kernel(n + 1)/kernel(n)``, with exponents."""
    factors = []
    for part in Mul.make_args(kernel):
        function, exponent = part.as_base_exp()
        found = _ratio_factors(function, n) or []
        factors += [(f, sign * int(exponent)) for f, sign in found]
    return factors


def term_ratio(term: Term, n: Symbol) -> Expr:
    """Return the ratio of ``base**n * kernel`` at consecutive indices."""
    return Mul(term.base, *(f**e for f, e in kernel_ratio(term.kernel, n)))
