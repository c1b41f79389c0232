"""What the finders share: the unknown that they read, and the pair they return."""

from __future__ import annotations

from collections.abc import Callable
from math import gcd, lcm

from sympy import Add, Expr, Indexed, Mul, Rational, S, Symbol, gamma
from sympy.polys.rings import PolyElement, PolyRing

from ..algebra.factoring import factor
from ..algebra.rational_functions import flatten, has_parameters
from ..algebra.relations import Relation
from ..reading.arguments import read_unknown

Found = tuple[Expr, dict[Expr, Expr]]

# Past this many terms, a polynomial is left expanded, to save time.
_MAX_FACTORED_TERMS = 40


def read_index(y: Expr) -> Symbol:
    """Return the index of ``y(n)`` or ``y[n]``."""
    y = read_unknown(y)
    index, *others = y.indices if isinstance(y, Indexed) else y.args
    if others or not isinstance(index, Symbol):
        raise ValueError(f"the unknown must have one index, as y(n) has, not {y}")
    return index


def equation_and_init(
    relation: Relation, y: Expr, term: Callable[[int], Expr], stop: int
) -> Found:
    """Write a relation with its terms up to, but not including, ``y(stop)``."""
    n = read_index(y)
    *weights, rhs = _coefficients([*relation.polys, relation.rhs])
    summands = (weight * y.xreplace({n: n + i}) for i, weight in enumerate(weights))
    init = {y.xreplace({n: S(k)}): term(k) for k in range(relation.start, stop)}
    return Add(*summands, -rhs), init


def _coefficients(polys: list[PolyElement]) -> list[Expr]:
    """Scale to coprime integers with a positive lead, and factor."""
    polys = [poly.quo_ground(polys[-2].LC) for poly in polys]
    if has_parameters(polys[0]):
        polys = _flattened(polys)
    if not polys[0].ring.domain.is_QQ:
        return [poly.as_expr() for poly in polys]
    numbers = [c for poly in polys for c in poly.values()]
    scale = polys[0].ring.domain(
        lcm(*(int(c.denominator) for c in numbers)),
        gcd(*(int(c.numerator) for c in numbers)),
    )
    scale = scale if polys[-2].LC > 0 else -scale
    *weights, rhs = (poly.mul_ground(scale) for poly in polys)
    shared = _shared_gammas(weights)
    return [
        *(_factored(weight.exquo(shared)) for weight in weights),
        _factored(rhs) / shared.as_expr() if shared != 1 else _factored(rhs),
    ]


def _shared_gammas(polys: list[PolyElement]) -> PolyElement:
    """Return a factor that has poles at integers, and so belongs in a denominator."""
    ring = polys[0].ring
    powers = (
        min(m[i] for poly in polys for m in poly) if isinstance(symbol, gamma) else 0
        for i, symbol in enumerate(ring.symbols)
    )
    return ring.from_dict({tuple(powers): 1})


def _flattened(polys: list[PolyElement]) -> list[PolyElement]:
    """Make the parameters variables, with one factor for all the polynomials."""
    ring, width = polys[0].ring, max(len(poly.to_dense()) for poly in polys)
    joined = flatten(
        ring.from_dict(
            {(i * width + k,): c for i, p in enumerate(polys) for (k,), c in p.items()}
        )
    )
    flat: PolyRing = joined.ring
    return [
        flat.from_dict(
            {(m[0] % width, *m[1:]): c for m, c in joined.items() if m[0] // width == i}
        )
        for i in range(len(polys))
    ]


def _factored(poly: PolyElement) -> Expr:
    if poly.is_ground or len(poly) > _MAX_FACTORED_TERMS:
        return poly.as_expr()
    factors = factor(poly) if poly.ring.ngens == 1 else poly.factor_list()[1]
    constant, parts = poly.LC, []
    for part, count in factors:
        part = part.monic().clear_denoms()[1]
        constant /= part.LC**count
        parts.append(part.as_expr() ** count)
    number = Rational(int(constant.numerator), int(constant.denominator))
    # Unevaluated, or the number would be multiplied into a lone factor.
    return Mul(number, *parts, evaluate=len(parts) > 1 or number == 1)
