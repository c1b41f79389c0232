"""
Move the singular indices of an equation off the integers, and bring its answer back.

The terms are rational functions of the displacement. So the poles that ``gamma`` and
``polygamma`` have at the negative integers cancel, and the reflection formulas may be
used without their trigonometric parts.
"""

from __future__ import annotations

from sympy import (
    Add,
    Basic,
    Dummy,
    EulerGamma,
    Expr,
    Mul,
    Pow,
    RisingFactorial,
    S,
    Sum,
    Symbol,
    binomial,
    collect,
    expand_mul,
    factorial,
    gamma,
    harmonic,
    polygamma,
    powsimp,
    zeta,
)

from ...algebra.fields import is_rational_in
from ...algebra.terms import linear_parts
from ...algebra.zero import is_zero
from ...functions.finite import FiniteProduct, FiniteSum
from ...problems.cases import position
from ...problems.linear import linear_form
from ...problems.ranges import ShiftEquations

# Factors that all move keep their distances, which become degrees in a search.
_MAX_MOVED_SPAN = 4


def moved_off_integers(
    shifted: ShiftEquations, stop: Expr
) -> tuple[list[Expr], dict[Symbol, Expr]]:
    """Return the equations, and the values of their new symbols that undo the move."""
    n, late = shifted.n, [k for k in shifted.singular if position(k) > position(stop)]
    symbols = sorted({s for k in late for s in k.free_symbols}, key=str)
    generic = {symbol: Dummy(symbol.name) for symbol in symbols}
    back: dict[Symbol, Expr] = {dummy: symbol for symbol, dummy in generic.items()}
    equations = [equation.xreplace(generic) for equation in shifted.equations]
    if not any(k.is_Integer for k in late):
        return equations, back
    t = Dummy("t")
    form = linear_form(equations[0], shifted.functions) if len(equations) == 1 else None
    back[t] = S.Zero
    if form:
        y, high = shifted.functions[0], shifted.high
        lead = form[y(n + high)]
        monic = {term: (c / lead).factor() for term, c in form.items()}
        if high - shifted.low < 2 or not any(
            c.has(n) for u, c in monic.items() if u != 1
        ):
            # Nothing ties the coefficients together, so the other factors may stay.
            moved = (u * _late_factors_moved(c, n, t, stop) for u, c in monic.items())
            return [Add(*moved)], back
        if is_zero(Add(*(c for term, c in form.items() if term != 1))):
            # Constants solve the equation of a walk, and must go on doing so.
            change = _late_factors_moved(lead.factor(), n, t, stop) - lead
            walk = equations[0] + change * (y(n + high) - y(n + high - 1))
            if not any(p.exp.is_negative and p.has(n) for p in walk.atoms(Pow)):
                return [walk], back
    if any(k.is_Integer and k - shifted.start > _MAX_MOVED_SPAN for k in late):
        raise NotImplementedError("the singular indices lie too far apart")
    return [_rational_parts_moved(e, n, t) for e in equations], back


def _late_factors_moved(expr: Expr, n: Symbol, t: Symbol, stop: Expr) -> Expr:
    factors = []
    for factor in Mul.make_args(expr):
        parts = linear_parts(factor.as_base_exp()[0], n)
        root = -parts[1] / parts[0] if parts and parts[0] != 0 else S.NaN
        is_late = root.is_Integer and root > position(stop)
        factors.append(factor.xreplace({n: n + t}) if is_late else factor)
    return Mul(*factors)


def _rational_parts_moved(expr: Expr, n: Symbol, t: Symbol) -> Expr:
    if is_rational_in(expr, n):
        return expr.xreplace({n: n + t})
    if expr.is_Add or expr.is_Mul or (expr.is_Pow and expr.exp.is_Integer):
        return expr.func(*(_rational_parts_moved(arg, n, t) for arg in expr.args))
    return expr


def on_integers(
    formula: Expr, n: Symbol, first: Expr, last: Expr, back: dict[Symbol, Expr]
) -> Expr:
    """Undo the move, in functions that are finite on the range."""
    bound = {s.limits[0][0] for s in formula.atoms(FiniteSum, FiniteProduct)}
    integers = {s: Dummy(integer=True) for s in {n, *last.free_symbols}}
    at_first = dict.fromkeys({n, *bound}, first)

    def is_whole(x: Expr) -> bool:
        return bool(x.xreplace(back).xreplace(integers).is_integer)

    def is_past(x: Expr) -> bool:
        value = position(x.xreplace(back).xreplace(at_first))
        return x.has(*back) and is_whole(x) and bool(value.is_nonpositive)

    def reflected(function: Basic) -> Basic:
        if isinstance(function, polygamma) and is_whole(function.args[1]):
            order, x = function.args
            sign, x = ((-1) ** order, 1 - x) if is_past(x) else (1, x)
            return sign * _polygamma(order, x.xreplace(back), n, last)
        x = function.args[0] + int(isinstance(function, factorial))
        if not is_past(x):
            return function
        x = x.xreplace(back)
        if isinstance(function, RisingFactorial):
            count = function.args[1]
            return (-1) ** count * binomial(-x, count) * factorial(count)
        return (-1) ** x / factorial(-x)

    kinds = (polygamma, gamma, factorial, RisingFactorial)
    formula = formula.replace(lambda e: isinstance(e, kinds), reflected)
    formula = _with_merged_signs(formula.xreplace(back), integers)
    return collected(formula, n) if formula.has(harmonic) else formula


def _polygamma(order: Expr, x: Expr, n: Symbol, last: Expr) -> Expr:
    """Write ``polygamma`` at a positive integer with a harmonic number."""
    count, partial_sum = x - 1, S.Zero
    # A harmonic number has a pole at -1, and harmonic(M - 1) reads as harmonic(M).
    while count.free_symbols and (
        (end := count.xreplace({n: last})).as_coeff_Add()[0] < 0
        and (end.is_Integer or not count.has(n))
    ):
        count += 1
        partial_sum -= 1 / count ** (order + 1)
    partial_sum += harmonic(count, order + 1)
    if order == 0:
        return partial_sum - EulerGamma
    return (-1) ** order * factorial(order) * (partial_sum - zeta(order + 1))


def _with_merged_signs(expr: Expr, integers: dict[Symbol, Dummy]) -> Expr:
    def merged(product: Expr) -> Expr:
        signs = [f for f in product.args if f.is_Pow and f.base == -1]
        sign = powsimp(Mul(*signs).xreplace(integers))
        others = (f for f in product.args if f not in signs)
        return Mul(*others, sign.xreplace({v: k for k, v in integers.items()}))

    return expr.replace(lambda e: e.is_Mul, merged)


def collected(formula: Expr, n: Symbol) -> Expr:
    """Gather the terms of each harmonic number, so that their poles cancel."""
    if formula.has(Sum) or formula.is_Piecewise:
        return formula
    numbers = sorted(formula.atoms(harmonic), key=str)
    groups = collect(expand_mul(formula), numbers, evaluate=False)
    tidy = Add(*(key * _shortest(weight, n) for key, weight in groups.items()))
    return tidy if numbers else min(formula, tidy, key=lambda e: e.count_ops())


def _shortest(weight: Expr, n: Symbol) -> Expr:
    has_pole = any(p.exp.is_negative and p.has(n) for p in weight.atoms(Pow))
    forms = [weight.factor()] if has_pole else [weight, weight.factor()]
    return min(forms, key=lambda e: e.count_ops())
