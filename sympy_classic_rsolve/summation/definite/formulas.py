"""
A proved recurrence for a formula, from those of its parts.

>>> from sympy import Sum, binomial, symbols
>>> n, k = symbols("n k", integer=True)
>>> relation, term = holonomic(Sum(binomial(n, k)**2, (k, 0, n)), n).least(0)
>>> relation.operator.monic(), term(0)
(E + (-4*n - 2)/(n + 1), 1)
"""

from __future__ import annotations

from collections.abc import Iterable, Sequence
from contextlib import suppress
from dataclasses import replace
from functools import reduce
from itertools import product
from operator import add, mul

from sympy import (
    Add,
    Dummy,
    Expr,
    Mul,
    Product,
    S,
    Sum,
    Symbol,
    binomial,
    cos,
    cosh,
    factorial,
    sin,
    sinh,
)

from ...algebra import closure
from ...algebra.closure import Holonomic, NoValue
from ...algebra.fields import is_rational_in, rational_functions
from ...algebra.rational_functions import clear_denominators
from ...algebra.relations import Relation
from ...algebra.steps_and_impulses import stretches
from ...algebra.terms import linear_parts
from .certificates import FULL_EFFORT, Effort
from .convolutions import convolution
from .indices import (
    changes_of_index,
    expanded_arguments,
    halves,
    in_other_order,
    limit_forms,
    on_residue,
    period_in,
    pulled_out,
)
from .laws import Law, law_of
from .reading import is_hypergeometric
from .summands import Linear
from .sums import definite_sum, hypergeometric_sequence

# Each term of a summand, when multiplied out, is summed apart.
_MAX_SUMMANDS = 24
_INFINITE = (S.NaN, S.ComplexInfinity, S.Infinity, S.NegativeInfinity)


class InTheWay(NotImplementedError):
    """The innermost part of a formula for which no recurrence was found."""

    def __init__(self, part: Expr, reason: str):
        super().__init__(f"no recurrence was found for {part}: {reason}")
        self.part, self.reason = part, reason


def holonomic(expr: Expr, n: Symbol, effort: Effort = FULL_EFFORT) -> Holonomic:
    """Return a formula in the integer ``n`` as a sequence, or raise ``InTheWay``."""
    return _Reader(n, effort).sequence(expr)


class _Reader:
    def __init__(self, n: Symbol, effort: Effort):
        self.n, self.effort = n, effort
        self.k = Dummy("k", integer=True)

    def sequence(self, expr: Expr) -> Holonomic:
        try:
            return self._sequence(expr)
        except InTheWay:
            raise
        except NoValue:
            raise InTheWay(expr, "it has no value at large indices") from None
        except NotImplementedError as error:
            raise InTheWay(expr, str(error)) from None

    def _sequence(self, expr: Expr) -> Holonomic:
        n, k = self.n, self.k
        if expr == 0:
            return closure.zero(n)
        if n not in expr.free_symbols:
            relation = hypergeometric_sequence([], n, k).relation
            return Holonomic(relation, lambda _: _value(expr))
        plain, others = self._sorted(Mul.make_args(expr))
        if not others:
            return hypergeometric_sequence(plain, n, k)
        if (period := period_in(expr, n)) > 1:
            parts = (on_residue(expr, n, period, r) for r in range(period))
            return closure.interlaced([*map(self.sequence, parts)])
        if expr.is_Mul:
            factors = [*map(self.sequence, others)]
            if plain:
                factors.append(hypergeometric_sequence(plain, n, k))
            return reduce(mul, factors)
        if expr.is_Add:
            rational = [term for term in expr.args if is_rational_in(term, n)]
            terms = [Add(*rational), *(t for t in expr.args if t not in rational)]
            return reduce(add, map(self.sequence, terms))
        if expr.is_Pow and expr.exp.is_Integer:
            base = self.sequence(expr.base)
            base = base if expr.exp > 0 else base.reciprocal()
            return reduce(mul, [base] * abs(int(expr.exp)))
        if isinstance(expr, Sum):
            try:
                return self._sum(expr)
            except NotImplementedError:
                with suppress(NotImplementedError):
                    if found := self._rearranged(expr):
                        return found
                raise
        if expr.is_Pow and expr.base == 0 and (expr.exp - n).is_Integer:
            first = max(int(n - expr.exp) + 1, 0)
            return self._directly(replace(closure.zero(n).relation, start=first), expr)
        if law := law_of(expr) or _wave_law(expr, n):
            return self._named(expr, law)
        return self._switched(expr)

    def _rearranged(self, total: Sum) -> Holonomic | None:
        """Sum in the other order, or term by term if there are few."""
        if (swapped := in_other_order(total, self.n)) is not None:
            return self._sum(swapped)
        index, lower, upper = total.limits[0]
        if len(total.limits) > 1 or not (lower.is_Integer and upper.is_Integer):
            return None
        if not 0 <= upper - lower < _MAX_SUMMANDS:
            return None
        terms = (total.function.subs(index, i) for i in range(lower, upper + 1))
        return self.sequence(Add(*terms))

    def _sorted(self, factors: Iterable[Expr]) -> tuple[list[Expr], list[Expr]]:
        """Return the hypergeometric factors, and the others."""
        sides: tuple[list[Expr], list[Expr]] = [], []
        for factor in factors:
            sides[not is_hypergeometric(factor, self.n, self.k)].append(factor)
        return sides

    def _directly(self, relation: Relation, expr: Expr) -> Holonomic:
        def term(index: int) -> Expr:
            try:
                return _value(expr.subs(self.n, index))
            except ValueError:
                # SymPy's way to say that hermite(-1, x) has no value.
                raise NoValue from None

        return Holonomic(relation, term)

    def _switched(self, expr: Expr) -> Holonomic:
        """Past its last step or impulse, a formula is another one."""
        cut = stretches(expr, self.n)
        point, last = (
            cut[1][-1] if cut and cut[1] else (S.Zero, cut[0] if cut else expr)
        )
        if last == expr or not point.is_Integer:
            raise NotImplementedError("it is not a known holonomic sequence")
        relation = self.sequence(last).relation
        return self._directly(
            replace(relation, start=max(relation.start, int(point))), expr
        )

    def _named(self, expr: Expr, law: Law) -> Holonomic:
        n = self.n
        line = linear_parts(law.place, n)
        if not line or not line[0].is_Integer or line[0] < 1:
            raise NotImplementedError(f"its index must grow with {n} in whole steps")
        whole = line[1].as_coeff_Add(rational=True)[0] // 1
        place = n + line[1] - whole
        if law.member(self.k).has(n) or not law.start.is_Integer:
            raise NotImplementedError(f"{n} occurs outside its index")
        order = len(law.weights(place))
        weights, forcing = law.weights(place + order), law.forcing(place + order)
        if not all(is_rational_in(weight, n) for weight in weights):
            raise NotImplementedError("its recurrence has no polynomial coefficients")
        *row, lead = clear_denominators(rational_functions([*weights[::-1], S.One], n))
        polys = [*(-poly for poly in row), lead]
        is_generic = not (place - n).is_number
        start = int(law.start) + (place != n and not is_generic)
        source = self.sequence(forcing * lead.as_expr()).relation
        relation = closure.of_source(
            replace(source, start=max(source.start, start)), polys
        )
        members = self._directly(relation.past_zeros_of(lead), law.member(place))
        if is_generic:
            first = max(source.start, members.relation.start)
            members = self._by_law(members, weights, forcing, first)
        members = members.stepped()
        if (line[0], whole) == (1, 0):
            return members
        return members.along(int(line[0]), int(whole))

    def _by_law(
        self, members: Holonomic, weights: list[Expr], forcing: Expr, start: int
    ) -> Holonomic:
        """Step, or ``harmonic(m)`` and ``harmonic(m + 1)`` would pass as unrelated."""

        def term(index: int) -> Expr:
            if (lowest := index - len(weights)) < start:
                return members(index)
            earlier = (w * found(index - 1 - i) for i, w in enumerate(weights))
            return _value(Add(forcing, *earlier).subs(self.n, lowest))

        found = Holonomic(members.relation, term)
        return found

    def _sum(self, total: Sum) -> Holonomic:
        n, k = self.n, self.k
        inner, (index, lower, upper) = total.limits[:-1], total.limits[-1]
        body = total.func(total.function, *inner) if inner else total.function
        if index == n or any(limit.has(index) for limit in (lower, upper)):
            raise NotImplementedError("its index also stands outside the sum")
        body = pulled_out(body.subs(index, k))
        found = self._over(body, limit_forms(lower, upper, n, k))
        if halves(body, n, k):
            # At small indices, the corner may lie outside the limits.
            start, early = found.relation.start, self._directly(found.relation, total)
            return Holonomic(
                found.relation, lambda i: (early if i < start else found)(i)
            )
        if lower.is_Integer and (upper - n).is_Integer and not body.has_free(n):
            return self._partial_sums(found, body.subs(k, upper + 1))
        return found

    def _partial_sums(self, sums: Holonomic, difference: Expr) -> Holonomic:
        """Telescoping finds only the constant tail of a sum whose terms end."""
        plain = self.sequence(Mul(*self._sorted(Mul.make_args(difference))[0]))
        if not plain.relation.start or plain(plain.relation.regular_from) != 0:
            return sums
        relation = self.sequence(difference).relation
        relation = replace(relation, start=max(relation.start, sums.relation.start))
        one = relation.ring.one
        return Holonomic(closure.of_source(relation, [-one, one]), sums)

    def _over(self, body: Expr, limits: Sequence[Linear]) -> Holonomic:
        """Sum over the ``k`` at which no form of ``limits`` is negative."""
        n, k = self.n, self.k
        if sides := halves(body, n, k):
            return reduce(add, (self._over(f, [*limits, form]) for f, form in sides))
        parts = []
        for term in self._multiplied_out(body):
            plain, others = self._sorted(Mul.make_args(term))
            outside = [factor for factor in others if k not in factor.free_symbols]
            block = Mul(*(factor for factor in others if factor not in outside))
            if (period := period_in(block, k)) > 1:
                parts += [
                    self._over(
                        on_residue(term, k, period, r),
                        [
                            f._replace(k=f.k * period, offset=f.offset + f.k * r)
                            for f in limits
                        ],
                    )
                    for r in range(period)
                ]
            else:
                found = self._with_block(plain, block, limits)
                parts.append(reduce(mul, map(self.sequence, outside), found))
        return reduce(add, parts, closure.zero(n)) if len(parts) != 1 else parts[0]

    def _multiplied_out(self, body: Expr) -> list[Expr]:
        """Open the brackets that hold both indices and are not rational."""
        choices: list[Sequence[Expr]] = []
        for factor in Mul.make_args(body):
            base, power = factor.as_base_exp()
            is_mixed = {self.n, self.k} <= base.free_symbols
            if base.is_Add and power.is_Integer and power > 0 and is_mixed:
                if not is_hypergeometric(base, self.n, self.k):
                    terms = [t for arg in base.args for t in self._multiplied_out(arg)]
                    choices += [terms] * int(power)
                    continue
            choices.append([factor])
        if reduce(mul, map(len, choices)) > _MAX_SUMMANDS**2:
            raise NotImplementedError("its summand has too many terms")
        products = [Mul(*choice) for choice in product(*choices)]
        terms = list(Add.make_args(Add(*products))) if len(products) > 1 else products
        if len(terms) > _MAX_SUMMANDS:
            raise NotImplementedError("its summand has too many terms")
        return [term for term in terms if term != 0]

    def _with_block(
        self, plain: Sequence[Expr], block: Expr, limits: Sequence[Linear]
    ) -> Holonomic:
        n, k = self.n, self.k
        if block == 1:
            return definite_sum(plain, None, limits, n, k, self.effort)
        for sign, slope in changes_of_index(block, n, k):
            change = {k: sign * k + slope * n}
            if n in (changed := expanded_arguments(block.subs(change))).free_symbols:
                continue
            try:
                sequence = self.sequence(changed.subs(k, n)).lowered()
            except InTheWay as error:
                raise InTheWay(error.part.subs(n, Symbol("k")), error.reason) from None
            moved = [Linear(f.n + f.k * slope, f.k * sign, f.offset) for f in limits]
            factors = [g for f in plain for g in Mul.make_args(f.subs(change))]
            return definite_sum(factors, sequence, moved, n, k, self.effort)
        if found := self._convolved([*plain, *Mul.make_args(block)], limits):
            return found
        raise NotImplementedError(
            f"the factor {block.subs(k, Symbol('k'))} is neither hypergeometric nor"
            " a sequence in one combination of the indices"
        )

    def _convolved(
        self, factors: Sequence[Expr], limits: Sequence[Linear]
    ) -> Holonomic | None:
        """Sum a sequence in ``k`` times one in ``n - k``."""
        n, k = self.n, self.k
        if [form[:2] for form in limits] != [(0, 1), (1, -1)]:
            return None
        low, gap = (-form.offset for form in limits)
        outside, left, right = (list[Expr]() for _ in range(3))
        for factor in factors:
            base, power = factor.as_base_exp()
            if base in (binomial(n, k), binomial(n, n - k)) and min(low, gap) >= 0:
                outside.append(factorial(n) ** power)
                left.append(factorial(k) ** -power)
                right.append(factorial(k) ** -power)
            elif k not in factor.free_symbols:
                outside.append(factor)
            elif n not in factor.free_symbols:
                left.append(factor)
            else:
                right.append(expanded_arguments(factor.subs(k, n - k)))
        if n in Mul(*right).free_symbols:
            return None
        first = self.sequence(Mul(*left).subs(k, n + low))
        second = self.sequence(Mul(*right).subs(k, n + gap))
        total = convolution(first, second).along(1, -low - gap)
        return total * self.sequence(Mul(*outside))


def _value(expr: Expr) -> Expr:
    value = expr.doit()
    if value.has(*_INFINITE) and not value.has(Sum, Product):
        raise NoValue
    return value


def _wave_law(wave: Expr, n: Symbol) -> Law | None:
    if not isinstance(wave, (sin, cos, sinh, cosh)):
        return None
    if not (line := linear_parts(wave.args[0], n)):
        return None
    even = cos if isinstance(wave, (sin, cos)) else cosh
    return Law(
        n, lambda k: wave.subs(n, k), lambda _: [2 * even(line[0]), S.NegativeOne]
    )
