"""
Laplace's substitution: a variable ``z`` in which every argument is ``z + k``.

A coordinate first makes the maps between the arguments affine. Its orbit is
then a linear recurrence of first order.
"""

from __future__ import annotations

from collections.abc import Callable, Iterator, Sequence
from dataclasses import dataclass
from fractions import Fraction
from math import gcd, lcm

from sympy import (
    Abs,
    Basic,
    Expr,
    Function,
    Mul,
    Rational,
    S,
    Symbol,
    Tuple,
    acosh,
    cancel,
    cosh,
    exp,
    expand_log,
    log,
    powdenest,
    sift,
)

from ...algebra.inversion import moebius_parts
from ...algebra.linear_systems import normal
from ...algebra.radicals import short_roots
from ...algebra.terms import linear_parts
from ...algebra.zero import is_zero
from ...numeric.arithmetic import Undefined
from ...numeric.evaluation import Evaluator
from ...problems.recurrence import Recurrence
from ...solutions.space import Task
from ..lagrange.constant import ConstantSpace
from ..linear import best_space
from ..nonlinear.conjugacy import Moebius, as_chebyshev, as_monomial

Affine = tuple[Expr, Expr]

# Arguments further apart than this give an order that nothing would solve.
_MAX_RATIO_DENOMINATOR = 24


def real_logs(expr: Expr, variable: Symbol, maps: Basic) -> Expr:
    """
    Split logarithms and powers, as is right where the variable is positive.

    So are the parameters of the ``maps``. At a negative value of another one,
    ``log(1/a)`` is not ``-log(a)``.
    """
    positive = {variable, *maps.free_symbols}

    def may_split(part: Expr) -> bool:
        base = part.as_base_exp()[0]
        return (
            bool(base.is_positive or base.has(variable))
            or base.free_symbols <= positive
        )

    def split(node: Expr) -> Expr:
        if node.is_Pow:
            base, exponent = node.base.as_base_exp()
            return base ** (exponent * node.exp) if may_split(node.base) else node
        free, kept = sift(Mul.make_args(node.args[0]), may_split, binary=True)
        return expand_log(log(Mul(*free)), force=True) + expand_log(log(Mul(*kept)))

    return expr.replace(
        lambda e: (isinstance(e, log) or e.is_Pow) and e.args[0].has(variable), split
    )


@dataclass(frozen=True)
class Coordinate:
    forward: Callable[[Expr], Expr]
    inverse: Callable[[Expr], Expr]
    # Writes a map of t in this coordinate, if it is affine there.
    affine: Callable[[Expr], Affine | None]
    # The value at which an orbit starts when none is given.
    unit: Expr = S.One
    has_branches: bool = False


def _coordinates(step: Expr, t: Symbol) -> Iterator[Coordinate]:
    def by_moebius(change: Moebius) -> Coordinate:
        def affine(map_: Expr) -> Affine | None:
            image = change(map_.xreplace({t: change.inverse(t)}))
            at = [image.xreplace({t: Rational(k, 7)}) for k in (13, 20)]
            slope = normal((at[1] - at[0]).radsimp())
            offset = normal((at[0] - slope * Rational(13, 7)).radsimp())
            return (slope, offset) if is_zero(image - slope * t - offset) else None

        return Coordinate(change, change.inverse, affine)

    def by_logarithm(centre: Expr) -> Coordinate:
        def affine(map_: Expr) -> Affine | None:
            image = map_.xreplace({t: t + centre}) - centre
            form = as_monomial(image, [t]) or as_monomial(image.factor(), [t])
            return form and (form[1][0], expand_log(log(form[0]), force=True))

        return Coordinate(
            lambda x: log(x - centre), lambda w: centre + exp(w), affine, log(2), True
        )

    def as_written(map_: Expr) -> Affine | None:
        line = linear_parts(map_, t)
        return line and (cancel(line[0]), cancel(line[1]))

    if parts := moebius_parts(step, t):
        fixed = [root for root, _ in short_roots(step - t, t)]
        if parts[2] == 0:
            yield Coordinate(lambda x: x, lambda w: w, as_written)
        else:
            yield by_moebius(
                Moebius(*fixed) if len(fixed) == 2 else Moebius(None, fixed[0])
            )
    yield by_logarithm(S.Zero)
    if step.is_polynomial(t) and parts is None:
        yield from (by_logarithm(root) for root, _ in short_roots(step.diff(t), t))
        if (form := as_chebyshev(step, t)) and form.sign == 1:

            def affine(map_: Expr) -> Affine | None:
                other = as_chebyshev(map_, t)
                same = other is not None and other._replace(degree=form.degree) == form
                return (S(other.degree), S.Zero) if other and same else None

            yield Coordinate(
                lambda x: acosh((x - form.centre) / form.radius),
                lambda w: form.centre + form.radius * cosh(w),
                affine,
            )


@dataclass(frozen=True)
class Orbit:
    """In the coordinate, one step in ``z`` is ``w -> scale*w + offset``."""

    coordinate: Coordinate
    scale: Expr
    offset: Expr
    # The number of steps that each map makes.
    steps: tuple[int, ...]

    @property
    def centre(self) -> Expr:
        return normal(self.offset / (1 - self.scale))

    @property
    def turns(self) -> bool:
        """Whether the scale is known to be negative or complex."""
        return self.scale.is_positive is False

    @property
    def is_spiral(self) -> bool:
        return self.turns and is_zero(abs(self.scale) - 1) is False

    @property
    def default_start(self) -> Expr:
        return S.Zero if self.scale == 1 else self.centre + self.coordinate.unit

    def split_logs(self, expr: Expr, z: Symbol) -> Expr:
        """Split logarithms and powers of the points, as far as their branches allow."""
        if self.turns:
            return expand_log(expr)
        return real_logs(expr, z, Tuple(self.scale, self.offset))

    def point(self, z: Symbol, start: Expr) -> Expr:
        """Return the argument after ``z`` steps from the coordinate ``start``."""
        recurrence = Recurrence(z, (-self.scale, S.One), Function("u'"))
        space = ConstantSpace(recurrence, Task(0, best_space))
        return self.coordinate.inverse(
            space.with_initial_values(self.offset, [start], 0)
        )

    def growth(self, x: Expr, start: Expr) -> Expr:
        """Return ``scale**z`` at the argument ``x``."""
        return (self.coordinate.forward(x) - self.centre) / (start - self.centre)

    def distance(self, x: Expr, start: Expr) -> Expr:
        """Return ``abs(scale)**z``, also past the sign that ``x`` was declared with."""
        growth = self.growth(x, start)
        return Abs(growth, evaluate=not (x.is_Symbol and x.is_real))

    def place(self, x: Expr, start: Expr) -> Expr:
        """Return ``z`` at the argument ``x``."""
        if self.scale == 1:
            return (self.coordinate.forward(x) - start) / self.offset
        if self.is_spiral:
            # The logarithm itself would jump each time that the orbit comes round.
            return log(self.distance(x, start)) / log(abs(self.scale))
        return log(self.growth(x, start)) / log(self.scale)


def find_orbit(maps: Sequence[Expr], t: Symbol, inward: bool = False) -> Orbit:
    """Write maps of ``t``, of which the first is the identity, as steps of one."""
    for coordinate in (c for step in maps[1:] for c in _coordinates(step, t)):
        forms = [coordinate.affine(step) for step in maps[1:]]
        if None not in forms:
            return _common_step(coordinate, [form for form in forms if form], inward)
    raise NotImplementedError("the orbit of the arguments has no closed form")


def rational_ratio(numer: Expr, denom: Expr) -> Fraction | None:
    """Return the quotient of two constants, if it is a small fraction."""
    evaluator = Evaluator()
    try:
        value = evaluator.inexact(evaluator(numer / denom))
    except Undefined:
        return None
    nearest = Fraction(float(value.real)).limit_denominator(_MAX_RATIO_DENOMINATOR)
    return nearest if evaluator.agree(value, nearest) else None


def _common_step(coordinate: Coordinate, forms: list[Affine], inward: bool) -> Orbit:
    translates = all(scale == 1 for scale, _ in forms)
    sizes = [offset if translates else log(scale) for scale, offset in forms]
    ratios = [rational_ratio(size, sizes[0]) for size in sizes]
    if not translates:
        # A negative scale has whole powers that its logarithm does not show.
        for i, (scale, _) in enumerate(forms):
            powers = (k for k in range(-12, 13) if is_zero(forms[0][0] ** k - scale))
            ratios[i] = ratios[i] or next(map(Fraction, powers), None)
        centres = [
            offset / (1 - scale) if scale != 1 else S.NaN for scale, offset in forms
        ]
        if not all(
            is_zero(centre - centres[0]) for centre in centres if centre is not S.NaN
        ):
            ratios.append(None)
    if None in ratios or 0 in ratios:
        raise NotImplementedError(
            "the arguments lie on different orbits: no one map, repeated, "
            "leads from each to the next"
        )
    fractions = [ratio for ratio in ratios if ratio]
    unit = Rational(
        gcd(*(f.numerator for f in fractions)), lcm(*(f.denominator for f in fractions))
    )
    scale, offset = forms[0]
    if _points_inward(offset if translates else scale, translates) != inward:
        unit = -unit
    steps = (0, *(int(Rational(f.numerator, f.denominator) / unit) for f in fractions))
    if translates:
        return Orbit(coordinate, S.One, offset * unit, steps)
    generator = powdenest(scale**unit, force=True)
    return Orbit(
        coordinate, generator, normal(offset / (1 - scale) * (1 - generator)), steps
    )


def _points_inward(size: Expr, translates: bool) -> bool:
    """Orbits run away from their start: to larger arguments."""
    if translates:
        return bool(size.could_extract_minus_sign())
    if size.is_number:
        return bool(abs(size).evalf(30) < 1 - 1e-20)
    return bool(size.as_numer_denom()[0].is_number)
