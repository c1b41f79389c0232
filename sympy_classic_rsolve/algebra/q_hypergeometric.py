"""
Solutions whose term ratio is rational in ``q**n``, after Abramov, Paule and Petkovsek.

>>> from sympy import S, symbols
>>> n, q = symbols("n q")
>>> L = Operator.from_exprs([3*q**n + 3, -q**(n + 1) - 4, S.One], n)
>>> q_hypergeometric_split(L, n)
(E - 3, E - q**n - 1)
"""

from __future__ import annotations

from collections.abc import Iterator, Sequence
from itertools import islice, product
from math import prod

from sympy import Dummy, Expr, Pow, Symbol, exp, factor, multiplicity
from sympy.polys.rings import PolyElement

from . import factoring
from .differential import ground_roots
from .fields import Element, ExactField, is_rational_in
from .matrices import nullspace
from .newton_polygon import newton_polygon
from .operators import Operator, QShift
from .rational_functions import RationalFunction
from .terms import linear_parts

# Pairs of divisors of the first and last coefficients; each is a linear system.
_MAX_CANDIDATES = 100
# Of the polynomial in q**n that multiplies a solution.
_MAX_DEGREE = 12


def q_hypergeometric_split(
    whole: Operator, n: Symbol
) -> tuple[Operator, Operator] | None:
    """Split off, on the right, the factor of first order of one such solution."""
    x = Dummy("x")
    if (reading := _in_one_power(whole.as_exprs(), n, x)) is None:
        return None
    base, exprs = reading
    field = ExactField([*exprs, base], x)
    parent = QShift(field.element(base))
    operator = Operator((field.rational_function(e, x) for e in exprs), parent)
    for core in islice(_cores(operator, parent), _MAX_CANDIDATES):
        poly = _polynomial_solution(operator.twist(core).polynomials, parent.q)
        if poly is not None:
            ratio = core * parent.act(RationalFunction(poly)) / poly
            right = Operator.first_order(ratio, parent)
            rows = [
                [factor(c).xreplace({x: base**n}) for c in part.as_exprs()]
                for part in (operator // right, right)
            ]
            return Operator.from_exprs(rows[0], n), Operator.from_exprs(rows[1], n)
    return None


def _in_one_power(
    exprs: Sequence[Expr], n: Symbol, x: Symbol
) -> tuple[Expr, list[Expr]] | None:
    """Return ``q``, and the expressions as rational functions of ``x = q**n``."""
    powers = {p for e in exprs for p in e.atoms(Pow, exp) if p.exp.has(n)}
    bases = sorted({p.base for p in powers}, key=lambda base: base.sort_key())
    if not bases or bases[0].has(n) or bases[0].is_number and abs(bases[0]) == 1:
        return None
    q, rules = bases[0], {}
    for p in powers:
        count = multiplicity(q, p.base) if q.is_Integer and p.base.is_Integer else 1
        line = linear_parts(p.exp, n)
        if q**count != p.base or line is None or not line[0].is_Integer:
            return None
        rules[p] = x ** (count * line[0]) * p.base ** line[1]
    exprs = [e.xreplace(rules) for e in exprs]
    is_rational = all(is_rational_in(e, x) and not e.has(n) for e in exprs)
    return (q, exprs) if is_rational else None


def _cores(operator: Operator, parent: QShift) -> Iterator[RationalFunction]:
    """Yield each ``z*x**m*A/B`` that fits at 0, where ``A(0) == B(0) == 1``."""
    polys = operator.polynomials
    ring = polys[0].ring
    last = parent.act(RationalFunction(polys[-1]), 1 - operator.order).numer
    lowest = {i: min(poly)[0] for i, poly in enumerate(polys) if poly}
    units = []
    for slope, places in newton_polygon({i: -k for i, k in lowest.items()}):
        if slope.denominator == 1:
            m = -int(slope)
            edge = {
                (i,): polys[i][lowest[i],] * parent.q ** (m * i * (i - 1) // 2)
                for i in places
            }
            power = RationalFunction(ring.gens[0]) ** m
            units += [power * z for z in ground_roots(ring.dtype(edge)) if z]
    for top, bottom, unit in product(_divisors(polys[0]), _divisors(last), units):
        yield unit * RationalFunction(top, bottom)


def _divisors(poly: PolyElement) -> list[PolyElement]:
    parts = [
        [p.quo_ground(p.coeff(1)) ** k for k in range(count + 1)]
        for p, count in factoring.factor(poly)
        if p.coeff(1)
    ]
    choices = islice(product(*parts), _MAX_CANDIDATES)
    divisors = (prod(choice, start=poly.ring.one) for choice in choices)
    return sorted(divisors, key=lambda divisor: divisor.degree())


def _polynomial_solution(
    polys: Sequence[PolyElement], q: Element
) -> PolyElement | None:
    ring, top = polys[0].ring, max(poly.degree() for poly in polys)
    leads = ring.dtype({(i,): p.LC for i, p in enumerate(polys) if p.degree() == top})
    degrees = [d for d in range(_MAX_DEGREE + 1) if not factoring.value_at(leads, q**d)]
    images = [
        sum((p.mul_term(((d,), q ** (d * i))) for i, p in enumerate(polys)), ring.zero)
        for d in range(max(degrees, default=-1) + 1)
    ]
    found = nullspace(images, ring.domain.one)
    return ring.from_list(found[0][::-1]) if found else None
