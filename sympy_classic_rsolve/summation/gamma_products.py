"""
Products of rational functions, in powers, factorials and binomials.

>>> n = Symbol("n", integer=True)
>>> (ratio,) = rational_functions([(4*n + 2)/(n + 2)], n)
>>> GammaProduct(ratio, 0).as_expr()
binomial(2*n, n)/(n + 1)
"""

from __future__ import annotations

from collections import Counter
from fractions import Fraction
from itertools import product
from math import gcd

from sympy import QQ, Dummy, Expr, S, Symbol, binomial, factorial, rf, sqrt
from sympy.polys.rings import PolyElement

from ..algebra.building import add, mul, raised
from ..algebra.factored import Factored
from ..algebra.factoring import as_rational, shift_between
from ..algebra.fields import element_to_expr, rational_functions
from ..algebra.rational_functions import RationalFunction, shift
from ..algebra.terms import power
from ..algebra.tidying import primitive_factor
from ..functions.finite import FiniteProduct

# A factorial further from 0 would bring a constant of thousands of digits.
_MAX_FACTORIAL_OFFSET = 1000
# Gauss' formula is tried for fractions up to this denominator.
_MAX_MULTIPLE = 60
# So many linear factors are a fair price for a factorial or a binomial.
_MAX_NEW_FACTORS = 6

# (q, s) stands for factorial(q*n + s).
_Factorial = tuple[int, int]


def gamma_offsets(ratio: Expr, n: Symbol) -> tuple[Expr, Counter[Expr]] | None:
    """
    Return ``z`` and the exponent of each ``a`` in ``z**n*prod(gamma(n + a)**e)``.

    That term has the given rational ratio; ``None`` if a factor is not linear.
    """
    ring, constant, powers = Factored.of(*rational_functions([ratio], n))
    if any(poly.degree() > 1 for poly in powers):
        return None
    offsets = {element_to_expr(p.coeff(1), ring.domain): e for p, e in powers.items()}
    return element_to_expr(constant, ring.domain), Counter(offsets)


class GammaProduct:
    """
    A term ``multiplier*h`` with ``h(n + 1) = ratio*h(n)`` for ``n >= start``.

    It is fixed up to a constant factor. The ratio may vanish from ``start`` on,
    but may have no pole there. Gamma functions at most ``spread`` apart cancel
    to a rational function.
    """

    def __init__(
        self,
        ratio: RationalFunction | Factored,
        start: int,
        multiplier: RationalFunction | None = None,
        spread: int = 4,
    ):
        ratio = ratio if isinstance(ratio, Factored) else Factored.of(ratio)
        self._ring, self._start = ratio.ring, start
        self._domain, self._n = ratio.ring.domain, ratio.ring.symbols[0]
        self._base = ratio.constant
        # A polynomial p stands for the product of p(k) over k < n.
        self._gammas = Counter(ratio.powers)
        self._rational = Factored.of(multiplier).powers if multiplier else Counter()
        self._factorials: Counter[_Factorial] = Counter()
        self._kernel: list[Expr] = []
        self._cancel_neighbours(spread)
        self._merge_fractions(spread)
        self._name_gammas()
        self._form_binomials()
        self._absorb_linear_factors()

    @property
    def base(self) -> Expr:
        return element_to_expr(self._base, self._domain)

    @property
    def kernel(self) -> Expr:
        factorials = (
            raised(factorial(self._line(q, s), evaluate=False), e)
            for (q, s), e in self._factorials.items()
            if e
        )
        return mul(*self._kernel, *factorials)

    @property
    def rational(self) -> Expr:
        return mul(
            *(raised(primitive_factor(p)[1], e) for p, e in self._rational.items() if e)
        )

    def as_expr(self) -> Expr:
        return mul(self.rational, power(self.base, self._n), self.kernel)

    def _line(self, slope: int, offset: int) -> Expr:
        return add(mul(S(slope), self._n), S(offset))

    def _offset(self, poly: PolyElement) -> Fraction | None:
        """Return ``a`` if the polynomial is ``n + a`` with a rational ``a``."""
        if poly.degree() != 1:
            return None
        value = as_rational(poly.coeff(1), self._domain)
        if value is None:
            return None
        return Fraction(int(value.numerator), int(value.denominator))

    def _linear(self, offset: Fraction) -> PolyElement:
        value = QQ(offset.numerator, offset.denominator)
        return self._ring.gens[0] + self._domain.convert_from(value, QQ)

    def _vanishes(self, poly: PolyElement) -> bool:
        offset = self._offset(poly)
        return offset is not None and offset.denominator == 1 and offset <= -self._start

    def _cancel_neighbours(self, spread: int) -> None:
        gammas = self._gammas
        pairs = [
            (abs(gap), gap, top, bottom)
            for top, bottom in product(+gammas, -gammas)
            if not self._vanishes(top)
            and (gap := shift_between(bottom, top)) is not None
        ]
        for distance, gap, top, bottom in sorted(pairs, key=lambda pair: pair[0]):
            count = min(gammas[top], -gammas[bottom])
            if count <= 0 or distance > _MAX_FACTORIAL_OFFSET:
                continue
            lower, sign = (bottom, count) if gap > 0 else (top, -count)
            if distance <= spread or (top.degree() > 1 and distance <= 4 * spread):
                for i in range(distance):
                    self._rational[shift(lower, i)] += sign
            elif top.degree() == 1:
                highest = lower.as_expr() + distance - 1
                self._kernel.append(binomial(highest, distance) ** sign)
            else:
                continue
            gammas[top] -= count
            gammas[bottom] += count

    def _merge_fractions(self, spread: int) -> None:
        """Apply Gauss' multiplication formula wherever all its fractions occur."""
        while found := self._complete_fractions():
            q, s, sign = found
            self._factorials[q, s] += sign
            scale = self._domain.convert(q**q)
            self._base = self._base / scale if sign > 0 else self._base * scale
            for j in range(1, q + 1):
                self._gammas[self._linear(Fraction(s + j, q))] -= sign
            self._cancel_neighbours(max(spread, _MAX_NEW_FACTORS + 1))

    def _complete_fractions(self) -> tuple[int, int, int] | None:
        groups: dict[tuple[int, int], list[Fraction]] = {}
        for poly, exponent in self._gammas.items():
            offset = self._offset(poly)
            if exponent and offset is not None and offset.denominator > 1:
                key = offset.denominator, 1 if exponent > 0 else -1
                groups.setdefault(key, []).append(offset)
        for (q, sign), offsets in sorted(groups.items(), reverse=True):
            residues = {offset.numerator % q for offset in offsets}
            if q > _MAX_MULTIPLE or len(residues) < sum(
                gcd(j, q) == 1 for j in range(q)
            ):
                continue
            s = max(min(offsets).numerator - 1, -q * self._start)
            near = all(abs(a - Fraction(s, q)) < _MAX_NEW_FACTORS for a in offsets)
            if near and s + q * self._start < _MAX_FACTORIAL_OFFSET:
                return q, s, sign
        return None

    def _name_gammas(self) -> None:
        n, start = self._n, self._start
        others = []
        for poly, exponent in self._gammas.items():
            offset = self._offset(poly)
            whole = offset is not None and offset.denominator == 1
            if (
                whole
                and offset is not None
                and 0 < offset + start < _MAX_FACTORIAL_OFFSET
            ):
                self._factorials[1, int(offset) - 1] += exponent
            elif exponent:
                others.append((poly, exponent))
        for poly, exponent in others:
            if poly.degree() == 1:
                self._kernel.append(self._rising(poly, exponent))
            elif poly.degree() == 2:
                _, b, c = (element_to_expr(c, self._domain) for c in poly.to_dense())
                radical = sqrt((b**2 - 4 * c).factor())
                for root in ((b + radical) / 2, (b - radical) / 2):
                    self._kernel.append(rf(root + start, n - start) ** exponent)
            else:
                k = Dummy("k", integer=True)
                scale, body = primitive_factor(poly)
                if self._domain.is_QQ:
                    self._base *= QQ.from_sympy(scale) ** exponent
                else:
                    body *= scale
                limits = (k, start, n - 1)
                self._kernel.append(
                    FiniteProduct(body.xreplace({n: k}), limits) ** exponent
                )

    def _rising(self, poly: PolyElement, exponent: int) -> Expr:
        count = self._n - self._start
        first = element_to_expr(poly.coeff(1), self._domain) + self._start
        falls = self._vanishes(poly) or (
            not first.is_number and first.expand().could_extract_minus_sign()
        )
        if falls and 0 < exponent <= -self._factorials[1, -self._start]:
            self._factorials[1, -self._start] += exponent
            self._base *= self._domain.convert((-1) ** exponent)
            return binomial(-first, count) ** exponent
        return rf(first, count) ** exponent

    def _moved(self, old: _Factorial, offset: int, exponent: int) -> Counter[Fraction]:
        """Return the linear factors that arise when a factorial gets a new offset."""
        q, s = old
        sign = exponent if s > offset else -exponent
        steps = range(min(s, offset) + 1, max(s, offset) + 1)
        return Counter({Fraction(j, q): sign for j in steps})

    def _linear_factors(self) -> Counter[Fraction]:
        offsets = ((self._offset(p), e) for p, e in self._rational.items())
        return Counter({a: e for a, e in offsets if a is not None})

    def _multiply(self, factors: Counter[Fraction]) -> None:
        for offset, exponent in factors.items():
            self._rational[self._linear(offset)] += exponent

    def _form_binomials(self) -> None:
        for sign in (1, -1):
            while triple := self._binomial_triple(sign):
                top, left, right = triple
                best = min(self._binomial_choices(triple, sign), default=None)
                if best is None:
                    break
                *_, a, b, factors = best
                self._multiply(factors)
                self._factorials.update({top: -sign})
                self._factorials.update([left, right] if sign > 0 else [])
                self._factorials.subtract([] if sign > 0 else [left, right])
                pair = self._line(top[0], a), self._line(left[0], b)
                self._kernel.append(raised(binomial(*pair, evaluate=False), sign))

    def _binomial_triple(self, sign: int) -> tuple[_Factorial, ...] | None:
        signed = {key: sign * e for key, e in self._factorials.items()}
        tops = sorted((key for key, e in signed.items() if e > 0), reverse=True)
        bottoms = sorted(key for key, e in signed.items() if e < 0)
        for top, left, right in product(tops, bottoms, bottoms):
            if top[0] == left[0] + right[0] and (left != right or signed[left] < -1):
                return top, left, right
        return None

    def _binomial_choices(
        self, triple: tuple[_Factorial, ...], sign: int
    ) -> list[tuple[int, int, int, int, Counter[Fraction]]]:
        """Rank nearby binomials by the linear factors that they leave."""
        top, left, right = triple
        present, choices = self._linear_factors(), []
        lefts, rights = ({0, *range(s - 2, s + 3)} for _, s in (left, right))
        for b, c in product(lefts, rights):
            far = abs(b + c - top[1]) + abs(b - left[1]) + abs(c - right[1])
            negative = min(left[0] * self._start + b, right[0] * self._start + c) < 0
            if negative or far > 2 * _MAX_NEW_FACTORS:
                continue
            factors = self._moved(top, b + c, sign)
            factors.update(self._moved(left, b, -sign))
            factors.update(self._moved(right, c, -sign))
            size = sum(abs(present[a] + factors[a]) for a in {*present, *factors})
            choices.append((size, abs(b) + abs(c), b + c, b, factors))
        return choices

    def _absorb_linear_factors(self) -> None:
        """Turn ``(n + 1)*factorial(n)`` into ``factorial(n + 1)``."""
        changed = True
        while changed:
            changed, present = False, self._linear_factors()
            for (q, s), exponent in list(self._factorials.items()):
                for offset in (s + 1, s - 1):
                    factors = self._moved((q, s), offset, exponent)
                    ((place, gain),) = factors.items()
                    cancels = gain * present[place] < 0 and abs(gain) <= abs(
                        present[place]
                    )
                    if cancels and not changed and q * self._start + offset >= 0:
                        self._multiply(factors)
                        self._factorials[q, s] = 0
                        self._factorials[q, offset] += exponent
                        changed = True
