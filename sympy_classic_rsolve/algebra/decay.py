"""
Split a formula into parts by their size at infinity, to tell which ones die out.

>>> from sympy import Symbol
>>> n = Symbol("n", integer=True)
>>> [(p.weight, p.base, p.decays()) for p in parts_by_size(3*2**n + 5/2**n, n)]
[(3, 2, False), (5, 1/2, True)]
"""

from __future__ import annotations

from typing import NamedTuple

from sympy import (
    Abs,
    Basic,
    E,
    Expr,
    Function,
    Lt,
    Poly,
    S,
    Sum,
    Symbol,
    besseli,
    besselj,
    besselk,
    bessely,
    cancel,
    cos,
    exp,
    expand_power_exp,
    factorial,
    fibonacci,
    fraction,
    harmonic,
    log,
    lucas,
    re,
    sin,
    sqrt,
    subfactorial,
    together,
    zeta,
)

from .terms import Term, group_terms, linear_parts, split_terms, term_ratio

# Stands for a sequence whose limit is finite and not 0; the first argument names it.
_STEADY = Function("steady'")
# Below this, a modulus is taken for one that must be proved to be 1.
_NEARLY_ONE = 1e-20


class Part(NamedTuple):
    """A term of the size ``weight * n!**degree * base**n * n**power * rest``."""

    weight: Expr
    degree: int
    base: Expr
    power: Expr
    rest: Expr
    # Whether it is that product itself, to leading order.
    is_plain: bool

    def decays(self, margin: int = 0) -> Basic:
        """Return when it tends to 0, even if multiplied by ``n**margin``."""
        if self.degree:
            return S(self.degree < 0)
        size = Abs(self.base)
        if size.is_number and abs((size - 1).evalf(40, chop=True)) > _NEARLY_ONE:
            return S(size.evalf(40) < 1)
        if size.is_number and (size - 1).equals(0) is not True:
            raise NotImplementedError(f"whether |{self.base}| is 1 is not known")
        return Lt(re(self.power), -margin) if size.is_number else Lt(size, 1)

    @property
    def is_constant(self) -> bool:
        return (self.degree, self.base, self.power) == (0, 1, 0) and not self.rest.has(
            log, harmonic
        )


def parts_by_size(formula: Expr, n: Symbol, margin: int = 0) -> list[Part]:
    """Return parts of which those that outlast ``n**-margin`` cannot cancel."""
    formula = (
        formula.rewrite(fibonacci, lucas, sqrt)
        if formula.has(fibonacci, lucas)
        else formula
    )
    formula = formula.replace(
        lambda e: isinstance(e, Function | Sum) and n in e.free_symbols,
        lambda e: _in_hypergeometric_terms(e, n),
    )
    parts, classes = [], []
    for term in group_terms(split_terms(formula, n)):
        found = _parts(term, n)
        if any(part.decays(margin) is not S.true for part in found):
            logs = term.rest.atoms(log, harmonic)
            classes.append((found[0].degree, found[0].base, bool(logs)))
        parts += found
    if len(set(classes)) < len(classes):
        raise NotImplementedError("terms of one size may cancel at infinity")
    return parts


def _parts(term: Term, n: Symbol) -> list[Part]:
    """Return one part for each power of ``n`` in the numerator."""
    for factor in term.rest.as_ordered_factors():
        base, exponent = factor.as_base_exp()
        slow = isinstance(base, log | harmonic) and linear_parts(base.args[0], n)
        if not (factor == 1 or base.func == _STEADY or (slow and exponent.is_positive)):
            raise NotImplementedError(f"the size of {factor} at infinity is not known")
    top, bottom = (Poly(p, n) for p in fraction(cancel(term_ratio(term, n))))
    power = _second(top) - _second(bottom)
    numer, denom = (Poly(p, n) for p in fraction(together(term.rational)))
    return [
        Part(
            weight / denom.LC(),
            top.degree() - bottom.degree(),
            term.base if term.kernel == 1 else top.LC() / bottom.LC(),
            power + degree - denom.degree(),
            term.rest,
            term.kernel == term.rest == 1,
        )
        for (degree,), weight in numer.terms()
        if weight != 0
    ]


def _second(poly: Poly) -> Expr:
    return poly.nth(poly.degree() - 1) / poly.LC() if poly.degree() > 0 else S.Zero


def _in_hypergeometric_terms(function: Expr, n: Symbol) -> Expr:
    """Write a function by terms that are exact, and one of the size of what is left."""
    steady = _STEADY(Symbol(str(function)), n)
    if isinstance(function, sin | cos):
        return function.rewrite(exp)
    if isinstance(function, Sum):
        return _by_its_tail(function, n, steady)
    argument = function.args[0]
    if not isinstance(argument, Expr) or n in (argument - n).free_symbols:
        return function
    if isinstance(function, subfactorial):
        return factorial(argument) / E + steady * (-1) ** n / n
    if isinstance(function, harmonic) and len(function.args) > 1:
        order = function.args[1]
        if order.is_Integer and order > 1:
            return zeta(order) + steady / n ** (order - 1)
    if isinstance(function, besselj | besseli) and not function.args[1].has(n):
        return steady * (function.args[1] / 2) ** n / factorial(argument)
    if isinstance(function, bessely | besselk) and not function.args[1].has(n):
        return steady * (2 / function.args[1]) ** n * factorial(argument - 1)
    return function


def _by_its_tail(total: Sum, n: Symbol, steady: Expr) -> Expr:
    """A sum of a hypergeometric term is its limit, if any, and about one more term."""
    k, lower, upper = total.limits[-1]
    outer, inner = expand_power_exp(total.function).as_independent(k, as_Add=False)
    if len(total.limits) > 1 or inner.has(n) or (upper - n).has(n):
        return total
    last = inner.xreplace({k: n})
    terms = group_terms(split_terms(last, n))
    if len(terms) != 1 or terms[0].rest != 1:
        return total
    size = _parts(terms[0], n)[0]
    converges = size.decays(1)
    is_slow = size.degree == 0 and size.base == 1
    if converges is S.true:
        whole = Sum(inner, (k, lower, S.Infinity))
        return outer * (closed_series(whole) + steady * last * (n if is_slow else 1))
    grows = size.degree > 0 or (size.base.is_number and abs(size.base) > 1)
    return steady * outer * inner.xreplace({k: upper}) if grows else total


def closed_series(series: Sum) -> Expr:
    """Return a series that converges in closed form, if SymPy has a plain one."""
    value: Expr = series.doit()
    return (
        series
        if value.has(Sum, S.NaN, S.ComplexInfinity) or value.is_Piecewise
        else value
    )
