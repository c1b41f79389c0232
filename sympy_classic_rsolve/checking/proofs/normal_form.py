"""
Prove that a sequence is eventually zero.

Switches settle, residues are taken in turn, sums lose their last terms, and
named functions go down to their lowest members. What is left is a sum of
hypergeometric terms, which vanishes if each class of similar terms does.
"""

from __future__ import annotations

from contextlib import suppress

from sympy import (
    Add,
    Dummy,
    Expr,
    Function,
    Mod,
    Mul,
    Pow,
    S,
    Sum,
    Symbol,
    Tuple,
    ceiling,
    cos,
    cosh,
    default_sort_key,
    exp,
    expand,
    expand_trig,
    factorial,
    factorrat,
    floor,
    frac,
    sin,
    sinh,
    together,
)

from ...algebra.fields import ExactField, is_rational_in
from ...algebra.periodic import on_residue, period_of, with_single_waves
from ...algebra.singularities import poles
from ...algebra.steps_and_impulses import stretches
from ...algebra.terms import Term, linear_parts, split_terms, value_at
from ...algebra.zero import is_zero
from ...functions.derivative import NthDerivative
from ...functions.root_trace import RootTrace
from ...summation.collecting import collect_terms
from .contiguous import reduce_contiguous
from .similar_terms import similar_classes
from .taylor_coefficients import R, last_exception
from .unproved import Unproved

# Sorting more operations than this into classes takes seconds.
_MAX_SIZE = 20_000
# Each term that is peeled off a sum is one more term to sort.
_MAX_PEELED = 60


def vanishes_from(expr: Expr, n: Symbol, start: int) -> int:
    """Return an index, not below ``start``, from which ``expr`` is proved to be 0."""
    if cut := stretches(expr, n):
        point, expr = cut[1][-1] if cut[1] else (S(start), cut[0])
        if not point.is_Integer:
            raise Unproved
        start = max(start, int(point))
    if expr.count_ops() > _MAX_SIZE:
        raise Unproved
    if all((s.limits[-1][2] - n).is_Integer for s in _outermost(expr, Sum)):
        # In a residue class these sums would no longer grow by one term at a time.
        expr, start = _without_sums(expr, n, start)
    if not (period := period_of(expr, n)):
        return _vanishes_as_a_whole(expr, n, start)
    if not expr.has(floor, ceiling, frac, Mod):
        # A sign is a power like any other, and residues would double the work.
        with suppress(Unproved):
            return _vanishes_as_a_whole(expr, n, start)
    return _by_residues(expr, n, start, period)


def _vanishes_as_a_whole(expr: Expr, n: Symbol, start: int) -> int:
    expr, start = _without_sums(expr, n, start)
    expr, bounds, weights = reduce_contiguous(expr, n)
    start = _past([*weights, expr], bounds, n, start)
    if expr.has(NthDerivative):
        return _derivatives_vanish(expr, n, start)
    return _terms_vanish(expr, n, start)


def _derivatives_vanish(expr: Expr, n: Symbol, start: int) -> int:
    """Turn each class of similar terms into a relation among Taylor coefficients."""
    marks, rules = {}, {}
    for derivative in sorted(expr.atoms(NthDerivative), key=default_sort_key):
        function, order = derivative._parts()
        (r,), (point,) = derivative.variables, derivative.point
        if not (order - n).is_Integer or n in Tuple(function, point).free_symbols:
            raise Unproved
        mark, start = Dummy(), max(start, int(n - order), 0)
        marks[mark] = function.subs(r, R + point) / R ** (order - n)
        rules[derivative] = mark * factorial(order)
    terms = split_terms(expr.xreplace(rules), n)
    if any(term.rest != 1 for term in terms):
        raise Unproved
    start, relations = similar_classes(terms, n, start)
    for relation in relations:
        weights = {1 / (1 - R): relation.xreplace(dict.fromkeys(marks, S.Zero))}
        for mark, function in marks.items():
            weights[function] = weights.get(function, S.Zero) + relation.diff(mark)
        if any(weight.has(*marks) for weight in weights.values()):
            raise Unproved
        if (last := last_exception(weights, n)) is None:
            raise Unproved
        start = _past([relation], [], n, max(start, last + 1))
    return start


def _by_residues(expr: Expr, n: Symbol, start: int, period: int) -> int:
    firsts = [start]
    for residue in range(period):
        part = on_residue(expr, n, period, residue)
        firsts.append(period * vanishes_from(part, n, start // period) + residue)
    return max(firsts)


def _past(exprs: list[Expr], bounds: list[Expr], n: Symbol, start: int) -> int:
    """Return an index past the poles of the expressions, where no bound is negative."""
    for bound in bounds:
        slope, offset = linear_parts(bound, n) or (S.Zero, bound)
        if slope.is_positive and offset.is_real and offset.is_number:
            start = max(start, int(ceiling(-offset / slope)))
        elif (
            any(s.is_integer for s in offset.free_symbols)
            and not bound.xreplace({n: start + Dummy(nonnegative=True)}).is_nonnegative
        ):
            raise Unproved
    divisors = {
        p
        for e in exprs
        for p in S(e).atoms(Pow)
        if p.exp.is_negative and is_rational_in(p, n)
    }
    return max(
        (k + 1 for divisor in divisors for k in poles(divisor, n, start)), default=start
    )


def _outermost(expr: Expr, kind: type) -> set[Expr]:
    if isinstance(expr, kind):
        return {expr}
    return {found for arg in expr.args for found in _outermost(arg, kind)}


def _without_sums(expr: Expr, n: Symbol, start: int) -> tuple[Expr, int]:
    """Peel the sums to common limits, and prove that their summands cancel."""
    sums = sorted(
        (s for s in _outermost(expr, Sum) if n in s.free_symbols), key=default_sort_key
    )
    if not sums:
        return expr, start
    if any(s.function.has(NthDerivative) and s.function.has(n) for s in sums):
        raise Unproved
    limits = [s.limits[-1] for s in sums]
    if not all(
        lower.is_Integer and (upper - n).is_Integer for _, lower, upper in limits
    ):
        raise Unproved
    low = max(lower for _, lower, _ in limits)
    reach = min(upper - n for _, _, upper in limits)
    if max(low - lower + upper - n - reach for _, lower, upper in limits) > _MAX_PEELED:
        raise Unproved
    k, marks, summands, peeled = Dummy("k", integer=True), [], [], {}
    for total, (index, lower, upper) in zip(sums, limits):
        body = (
            total.func(total.function, *total.limits[:-1])
            if len(total.limits) > 1
            else total.function
        )
        ends = [*range(lower, low), *(n + j for j in range(reach + 1, upper - n + 1))]
        marks.append(Dummy())
        summands.append(body.subs(index, k))
        peeled[total] = marks[-1] + Add(*(body.subs(index, j) for j in ends))
    expr = expr.xreplace(peeled)
    weights = [expr.diff(mark) for mark in marks]
    if any(weight.has(*marks) for weight in weights):
        raise Unproved
    start = max(start, int(low - reach))
    families: dict[Expr, list[Expr]] = {}
    for weight, summand in zip(weights, summands):
        families.setdefault(S.One if summand.has(n) else summand, []).append(
            weight * summand if summand.has(n) else weight
        )
    for family in families.values():
        start = max(start, _summands_vanish(Add(*family), n, k, reach, start))
    return _without_sums(expr.xreplace(dict.fromkeys(marks, S.Zero)), n, start)


def _summands_vanish(
    summand: Expr, n: Symbol, k: Symbol, reach: Expr, start: int
) -> int:
    """Prove a sum of summands 0 for every ``k`` up to ``n + reach``."""
    if not summand.has(k):
        return vanishes_from(summand, n, start)
    if _vanishes_as_convolution(summand, n, k, reach):
        return start
    summand, bounds, weights = reduce_contiguous(summand, n)
    below = n + reach - Dummy(nonnegative=True)
    if not all(
        bound.xreplace({k: below}).expand().is_nonnegative
        for bound in bounds
        if bound.has(k)
    ):
        raise Unproved
    # With k as a parameter, only identities that hold at every value will do.
    if summand.has(Sum) and any(s.has(n) for s in summand.atoms(Sum)):
        raise Unproved
    if any(term.kernel.has(k) for term in split_terms(summand, n)):
        raise Unproved
    return _terms_vanish(
        summand,
        n,
        _past([*weights, summand], [b for b in bounds if not b.has(k)], n, start),
    )


def _vanishes_as_convolution(summand: Expr, n: Symbol, k: Symbol, reach: Expr) -> bool:
    """Prove that each factor in ``k`` multiplies a sequence in ``n - k`` that is 0."""
    m, groups = Dummy("m", integer=True), dict[Expr, list[Expr]]()
    for term in Add.make_args(summand):
        source, response = term.as_independent(n, as_Add=False)
        weight, source = source.as_independent(k, as_Add=False)
        groups.setdefault(source, []).append(weight * response.subs(k, n - m))
    for responses in groups.values():
        total = Add(*responses)
        if n in total.free_symbols:
            return False
        try:
            first = vanishes_from(total, m, int(-reach))
        except Unproved:
            return False
        early = range(int(-reach), first)
        if len(early) > _MAX_PEELED or not all(
            is_zero(value_at(total, m, i)) for i in early
        ):
            return False
    return True


def _without_traces(expr: Expr, n: Symbol) -> Expr:
    """Reduce each sum over roots to the sums of ``x**(n + e)/p'(x)``, as symbols."""

    def reduce(trace: RootTrace) -> Expr:
        (x,), root = trace.fun.variables, Symbol("root'")
        poly = trace.expr.xreplace({trace.args[2]: root})
        total = []
        for term in split_terms(trace.fun.expr.xreplace({x: root}), n):
            constant, weight = (term.constant * term.rational).as_independent(
                root, as_Add=False
            )
            powers = [f for f in Mul.make_args(weight) if not is_rational_in(f, root)]
            if term.base != root or term.kernel != 1 or term.rest != 1:
                raise Unproved
            field = ExactField([poly, weight / Mul(*powers)], root)
            modulus, function = (
                field.rational_function(e, root) for e in (poly, weight / Mul(*powers))
            )
            function *= modulus.derivative()
            reduced = (
                function.numer
                * function.denom.half_gcdex(modulus.numer)[0]
                % modulus.numer
            )
            for (e,), c in reduced.items():
                total.append(
                    constant
                    * field.to_expr(c)
                    * Function(f"trace {poly} {Mul(*powers)} {e}")(n)
                )
        return Add(*total)

    return expr.replace(
        lambda e: isinstance(e, RootTrace) and n in e.free_symbols, reduce
    )


def _opened(expr: Expr, n: Symbol) -> Expr:
    """Split powers and waves at the sums in their arguments."""

    def split_power(node: Expr) -> Expr:
        base, exponent = node.as_base_exp()
        if linear_parts(exponent, n):
            return node
        small = base.is_Rational and 0 < abs(base.p * base.q) < 10**9
        bases = factorrat(base) if small else {base: 1}
        exponent = (
            collect_terms(expand(exponent), n, 0) if exponent.has(Pow) else exponent
        )
        return Mul(
            *(
                S(b) ** (count * part)
                for b, count in bases.items()
                for part in Add.make_args(expand(exponent))
            )
        )

    def split_wave(node: Expr) -> Expr:
        return expand_trig(node.func(expand(node.args[0])), deep=False)

    expr = expr.replace(
        lambda e: (
            (e.is_Pow or isinstance(e, exp)) and e.exp.has(n) and not e.base.has(n)
        ),
        split_power,
    )
    return expr.replace(
        lambda e: isinstance(e, (sin, cos, sinh, cosh)) and e.has(n), split_wave
    )


def _terms_vanish(expr: Expr, n: Symbol, start: int) -> int:
    expr = _without_traces(expr, n)
    if any(
        p.exp.is_negative and p.base.is_Add and not is_rational_in(p, n)
        for p in expr.atoms(Pow)
    ):
        expr = together(expr).as_numer_denom()[0]
    if expr.has(sin, cos):
        expr = Add(*(term.as_expr(n) for term in with_single_waves(expr, n)))
    groups: dict[Expr, list[Term]] = {}
    for term in split_terms(_opened(expr, n), n):
        groups.setdefault(term.rest, []).append(term)
    try:
        return max(
            [
                start,
                *(
                    _hypergeometric_terms_vanish(terms, n, start)
                    for terms in groups.values()
                ),
            ]
        )
    except Unproved:
        # Identities between the other factors, such as sin**2 + cos**2, are left.
        if len(groups) > 1 and is_zero(_opened(expr, n)):
            return start
        raise


def _hypergeometric_terms_vanish(terms: list[Term], n: Symbol, start: int) -> int:
    start, totals = similar_classes(terms, n, start)
    if not all(map(is_zero, totals)):
        raise Unproved
    return start
