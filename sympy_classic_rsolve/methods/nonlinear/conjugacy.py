"""Changes of variable that turn a map into a power or a Chebyshev polynomial."""

from __future__ import annotations

from collections.abc import Iterator, Sequence
from dataclasses import dataclass
from itertools import combinations
from typing import NamedTuple

from sympy import Dummy, Expr, Mul, Poly, Rational, S, Symbol, chebyshevt, factor_terms

from ...algebra.fields import rational_functions
from ...algebra.linear_systems import normal
from ...algebra.radicals import short_roots, square_root
from ...algebra.zero import is_zero
from ...numeric.arithmetic import Undefined
from ...numeric.evaluation import Evaluator

# The search for special points factors a polynomial of twice this degree.
MAX_MAP_DEGREE = 32


@dataclass(frozen=True)
class Moebius:
    """The coordinate with this ``zero`` and ``pole``; ``None`` is infinity."""

    zero: Expr | None
    pole: Expr | None

    def __call__(self, y: Expr) -> Expr:
        numer = S.One if self.zero is None else y - self.zero
        return numer if self.pole is None else numer / (y - self.pole)

    def inverse(self, w: Expr) -> Expr:
        if self.pole is None:
            return w + self.zero
        if self.zero is None:
            return self.pole + 1 / w
        # Factoring inside w would write it in two ways.
        t = Dummy()
        return factor_terms(self.zero - self.pole * t).xreplace({t: w}) / (1 - w)


def special_points(step: Expr, variables: Sequence[Symbol]) -> list[Expr]:
    """Return the finite points that a change could send to 0 or infinity."""
    x = variables[0]
    if len(variables) > 1:
        diagonal = step.xreplace(dict.fromkeys(variables, x))
        return [root for root, _ in short_roots(diagonal - x, x)]
    # A map of degree d that is conjugate to a polynomial has a point of order d.
    (function,) = rational_functions([step], x)
    numer, denom, t = function.numer, function.denom, function.ring.gens[0]
    degree = max(numer.degree(), denom.degree())
    if degree == 1:
        return [root for root, _ in short_roots(step - x, x)]
    slope = (numer.diff(t) * denom - numer * denom.diff(t)).as_expr()
    return [root for root, count in short_roots(slope, x) if count == degree - 1]


def coordinates(points: Sequence[Expr]) -> Iterator[Moebius]:
    yield from (Moebius(point, None) for point in points)
    yield from (Moebius(*pair) for pair in combinations(points, 2))


def as_monomial(
    step: Expr, variables: Sequence[Symbol]
) -> tuple[Expr, list[Expr]] | None:
    """Return ``c`` and the exponents, if ``step`` is written as ``c*prod(v**e)``."""
    exponents: dict[Expr, Expr] = dict.fromkeys(variables, S.Zero)
    constant = []
    for part in Mul.make_args(step):
        base, exponent = part.as_base_exp()
        if not part.has(*variables):
            constant.append(part)
        elif exponent.has(*variables):
            return None
        elif base in exponents:
            exponents[base] += exponent
        elif base is not part and (inner := as_monomial(base, variables)):
            constant.append(inner[0] ** exponent)
            for variable, power in zip(variables, inner[1]):
                exponents[variable] += power * exponent
        else:
            return None
    return Mul(*constant), list(exponents.values())


def monomial_in(
    coordinate: Moebius, step: Expr, variables: Sequence[Symbol]
) -> tuple[Expr, list[Expr]] | None:
    """Return the monomial that a rational step becomes in a coordinate."""
    image = coordinate(step.xreplace({v: coordinate.inverse(v) for v in variables}))
    exponents = []
    for variable in variables:
        try:
            power = complex(Evaluator()(variable * image.diff(variable) / image))
        except Undefined:
            return None
        exponents.append(S(round(power.real)))
    rest = image / Mul(*(v**e for v, e in zip(variables, exponents)))
    constant = rest.xreplace(
        {v: Rational(7 + 4 * i, 3) for i, v in enumerate(variables)}
    )
    if constant.has(S.NaN, S.ComplexInfinity) or not is_zero(rest - constant):
        return None
    return normal(constant.radsimp()), exponents


class Chebyshev(NamedTuple):
    """With ``y = centre + radius*t``, the map is ``t -> sign*T_degree(t)``."""

    centre: Expr
    radius: Expr
    degree: int
    sign: int


def as_chebyshev(step: Expr, x: Symbol) -> Chebyshev | None:
    if not step.is_polynomial(x) or (degree := Poly(step, x).degree()) < 2:
        return None
    lead, second = Poly(step, x).all_coeffs()[:2]
    centre = normal(-second / (degree * lead))
    third = Poly(step.subs(x, x + centre) - centre, x).all_coeffs()[2]
    square = normal(-4 * third / (lead * degree))
    if square == 0:
        return None
    if degree % 2:
        radius = square_root(square)
    else:
        radius = normal(2 ** (degree - 1) / (lead * square ** (degree // 2 - 1)))
    image = step.subs(x, centre + radius * x) - centre
    for sign in (1, -1):
        if is_zero(image - sign * radius * chebyshevt(degree, x)):
            return Chebyshev(centre, radius, degree, sign)
    return None
