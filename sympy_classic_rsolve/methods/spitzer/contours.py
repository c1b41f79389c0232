"""
The integrals of ``t**n*v(t)`` that solve a recurrence with coefficients of degree one.

For ``sum((a[i] + b[i]*n)*y(n + i))``, let ``A`` and ``B`` be the polynomials with those
coefficients, and ``w = t*B*v``. If ``w'/w == A/(t*B)``, the integral leaves only the
values of ``t**n*w`` at its ends. Those vanish at 0, at the roots of ``B``, and far out,
which makes as many paths as the order.
"""

from __future__ import annotations

from collections.abc import Iterator
from typing import NamedTuple

from sympy import (
    Add,
    Basic,
    Dummy,
    Expr,
    I,
    Integral,
    Min,
    Mul,
    Poly,
    S,
    Symbol,
    arg,
    ceiling,
    exp,
    factorial,
    gamma,
    log,
    pi,
    re,
    rf,
    sign,
)

from ...algebra.radicals import short_roots

T = Dummy("t")
# Quadrature loses digits at an end that is more singular than this power.
_LOWEST_EXPONENT = -S.Half
# Each integration by parts lengthens the integrand by a factor.
_MAX_PARTS = 6


class Path(NamedTuple):
    """An integral, and its value in gamma functions if it is one of Euler's."""

    integral: Expr
    value: Expr | None = None


class Weight:
    """``v = t**power * exp(exponent)`` times a power of ``1 - t/r`` for each root."""

    def __init__(self, a: Expr, b: Expr, n: Symbol):
        self._n, self._b = n, b
        (self._depth,), lowest = Poly(b, T).terms()[-1]
        rest = (b / T**self._depth / lowest).expand()
        roots = short_roots(rest, T)
        if sum(count == 1 for _, count in roots) < Poly(rest, T).degree():
            raise NotImplementedError(
                "the coefficients of the index must form a polynomial with simple"
                " roots that square roots can write"
            )
        self.roots = {
            r: ((a / (T * b.diff(T))).subs(T, r) - 1).radsimp().simplify()
            for r, _ in roots
        }
        # The terms of w'/w at 0, and those that grow far out.
        near = [
            (a / (lowest * rest)).diff(T, k).subs(T, 0) / factorial(k)
            for k in range(self._depth + 1)
        ]
        far = Poly(a, T).quo(Poly(T * b, T)).integrate()
        self.power = (near[-1] - 1 - self._depth).expand()
        poles = (
            c * T ** (k - self._depth) / (k - self._depth)
            for k, c in enumerate(near[:-1])
        )
        self._exponent = Add(far.as_expr(), *poles)
        self._signs: list[Basic] = []
        self._steepest = self._direction(-near[0]) if self._depth else S.One
        angle = arg(-1 / self._direction(far.LC())) if far.degree() > 0 else S.Zero
        self._far = [
            (angle + 2 * pi * k) / far.degree() for k in range(max(far.degree(), 0))
        ]
        self._radius = Min(1, *(abs(r) / 2 for r in self.roots))

    def _direction(self, size: Expr) -> Expr:
        """Take a symbol to have a positive real part, so that the paths can be real."""
        if size.is_number:
            return size
        if size.is_positive or size.is_negative:
            return sign(size)
        unit = S.NegativeOne if size.could_extract_minus_sign() else S.One
        self._signs.append(re(unit * size) > 0)
        return unit

    def parts(self, root: Expr) -> int:
        """Return how often to integrate by parts, for the integral to reach a root."""
        exponent = re(self.roots[root])
        count = (
            max(ceiling(_LOWEST_EXPONENT - exponent), 0) if exponent.is_number else 0
        )
        if count > _MAX_PARTS:
            raise NotImplementedError(f"the integrand is too singular at {root}")
        return int(count)

    def _is_pole(self, root: Expr) -> bool:
        return bool(self.roots[root].is_Integer and self.roots[root] < 0)

    def first_index(self, lowest: int) -> int:
        """Return the index from which on the integrals converge at 0."""
        if self._depth or not self.power.is_number:
            return lowest
        parts = [self.parts(r) for r in self.roots if not self._is_pole(r)]
        if not parts and not self._far:
            return lowest
        return max(
            lowest,
            int(ceiling(_LOWEST_EXPONENT - re(self.power))) + max(parts, default=0),
        )

    def conditions(self, first: int) -> list[Basic]:
        """Return what the parameters must meet for the integrals to converge."""
        parts = max(
            (self.parts(r) for r in self.roots if not self._is_pole(r)), default=0
        )
        exponents = [
            *self.roots.values(),
            *[self.power + first - parts] * (not self._depth),
        ]
        found = [*self._signs, *(re(e) > -1 for e in exponents if not e.is_number)]
        if S.false in found:
            raise NotImplementedError("the integrals diverge")
        return [condition for condition in found if condition is not S.true]

    def _rest(
        self, t: Expr, passed: tuple[Expr, ...] = (), omit: Expr | None = None
    ) -> Expr:
        """Return ``v`` without its power of ``t``, positive past these roots too."""
        factors = (
            ((1 - t / r) * (-1 if r in passed else 1)) ** e
            for r, e in self.roots.items()
            if r != omit
        )
        return Mul(exp(self._exponent.subs(T, t)), *factors)

    def paths(self) -> Iterator[Path]:
        """Yield a basis."""
        for root in self.roots:
            yield self._residue(root) if self._is_pole(root) else self._to_root(root)
        for angle in self._far:
            yield self._to(exp(I * angle), S.Infinity)
        for k in range(self._depth):
            start, turn = self._valley(), 2 * pi / self._depth
            yield Path(self._detour(start + k * turn, start + (k + 1) * turn, S.Zero))

    def forced(self, base: Expr) -> Expr:
        """Return an integral that the operator takes to ``base**n``."""
        if any((base - root).expand() == 0 for root in self.roots):
            raise NotImplementedError("the right side resonates with the equation")
        scale, end = _polar(base)
        size = self._b.subs(T, base) * self._rest(base)
        if self._is_open(scale):
            if any(self.parts(root) for root in self._before(scale, end)):
                raise NotImplementedError("a pole lies on the way")
            return self._ray(scale, S.Zero, end) / (
                scale * end ** (self.power + 1) * size
            )
        size *= exp((self.power + 1) * (log(abs(base)) + I * arg(base)))
        return self._detour(self._valley(), arg(base), abs(base)) / size

    def _residue(self, root: Expr) -> Path:
        """A loop round a pole leaves a power times a polynomial."""
        function = T ** (self._n + self.power) * self._rest(T, omit=root)
        slope = function.diff(T, -1 - self.roots[root]) / function
        term = root**self._n * slope.powsimp().cancel().subs(T, root).factor()
        return Path(term, term)

    def _to_root(self, root: Expr) -> Path:
        return self._to(*_polar(root), root)

    def _to(self, scale: Expr, end: Expr, root: Expr | None = None) -> Path:
        """Return the path that ends at ``scale*end``."""
        passed, n = self._before(scale, end), self._n
        ends = [*passed[-1:], *([] if root is None else [root])]
        if (passed or not self._is_open(scale)) and any(map(self.parts, ends)):
            raise NotImplementedError("the integrand is too singular at an end")
        if passed:
            return Path(self._ray(scale, (passed[-1] / scale).cancel(), end, passed))
        if not self._is_open(scale):
            return Path(self._detour(self._valley(), arg(scale), abs(scale) * end))
        value, size = None, n + self.power + 1
        if root is not None and self._exponent == 0 and self._is_binomial(root):
            count, other = len(self.roots), self.roots[root] + 1
            beta = gamma(size / count) * gamma(other) / gamma(size / count + other)
            value = end**size * beta / count
        elif not self.roots and not (rate := self._exponent.diff(T)).has(T):
            value = gamma(size) / (-rate * scale) ** size
        integral = self._ray(scale, S.Zero, end, root=root)
        return Path(integral, None if value is None else scale ** (n + 1) * value)

    def _is_binomial(self, root: Expr) -> bool:
        """Tell whether the ``d`` roots make one power of ``1 - (t/root)**d``."""
        return all(
            exponent == self.roots[root]
            and ((r / root) ** len(self.roots)).expand() == 1
            for r, exponent in self.roots.items()
        )

    def _before(self, scale: Expr, end: Expr) -> tuple[Expr, ...]:
        """Return the roots that evidently lie on a ray, from 0 outward."""
        places = {r: (r / scale).cancel() for r in self.roots}
        found = [
            r
            for r, p in places.items()
            if p.is_positive and (end - p).is_extended_positive
        ]
        return tuple(
            sorted(
                found,
                key=lambda r: sum(
                    bool((places[r] - places[s]).is_positive) for s in found
                ),
            )
        )

    def _is_open(self, direction: Expr) -> bool:
        """Tell whether the integrand evidently dies away toward 0 along a ray."""
        return not self._depth or bool(
            re(self._steepest / direction**self._depth).is_negative
        )

    def _valley(self) -> Expr:
        return arg(-self._steepest) / self._depth

    def _ray(
        self,
        scale: Expr,
        start: Expr,
        end: Expr,
        passed: tuple[Expr, ...] = (),
        root: Expr | None = None,
    ) -> Expr:
        """Integrate from ``scale*start`` to ``scale*end``."""
        n = self._n
        if root is not None and (count := self.parts(root)):
            # Hadamard's finite part, which a loop round the root amounts to.
            smooth = T ** (n + self.power) * self._rest(scale * T, omit=root)
            body = (smooth.diff(T, count) / smooth).powsimp().factor() * smooth
            body *= (1 - T / end) ** (self.roots[root] + count)
            gain = end**count / rf(self.roots[root] + 1, count)
            return gain * scale ** (n + 1) * Integral(body.powsimp(), (T, start, end))
        if scale in (1, -1):
            body = T**n * (scale * T) ** self.power * self._rest(T, passed)
            low, high = (start, end) if scale == 1 else (-end, -start)
            return scale * Integral(body, (T, low, high))
        body = T ** (n + self.power) * self._rest(scale * T, passed)
        return scale ** (n + 1) * Integral(body, (T, start, end))

    def _detour(self, start: Expr, angle: Expr, end: Expr) -> Expr:
        """Leave 0 at one angle, turn on a circle, and go to ``end`` at another."""

        def body(radius: Expr, turn: Expr) -> Expr:
            # The logarithm keeps count of the turns, at an index that is not whole.
            power = exp((self._n + self.power + 1) * (log(radius) + I * turn))
            return power * self._rest(radius * exp(I * turn))

        radius = self._radius
        circle = I * Integral(body(radius, T), (T, start, angle))
        if end == 0:
            there_and_back = (body(T, start) - body(T, angle)) / T
            return circle + Integral(there_and_back, (T, 0, radius))
        outward = Integral(body(T, start) / T, (T, 0, radius))
        return outward + circle + Integral(body(T, angle) / T, (T, radius, end))


def _polar(point: Expr) -> tuple[Expr, Expr]:
    """Split a point into a scale and a length; the scale is 1 or -1 where it can be."""
    return (
        (sign(point), abs(point))
        if point.is_positive or point.is_negative
        else (point, S.One)
    )
