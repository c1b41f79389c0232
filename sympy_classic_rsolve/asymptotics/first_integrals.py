"""
Exact constants from left factors of first order.

If the operator is ``(E - s)*M``, then ``M(y)`` is a hypergeometric term, whose
constant is a quotient of gamma values. Applying ``M`` to the formal solutions
turns that into a linear equation for their constants.
"""

from __future__ import annotations

from collections.abc import Iterator, Sequence
from functools import cached_property

from sympy import Abs, Add, Dummy, Expr, Mul, Symbol, expand_func, gamma, gammasimp
from sympy.polys.rings import PolyElement

from ..algebra.factoring import as_integer, factor, shift_classes, value_at
from ..algebra.fields import Element, element_to_expr
from ..algebra.hypergeometric_solutions import hypergeometric_solutions
from ..algebra.linear_systems import solve_linear
from ..algebra.operators import Operator
from ..algebra.radicals import short_roots
from ..algebra.rational_functions import RationalFunction, clear_denominators
from .formal import FormalSolution, formal_basis, indicial_polynomial_at
from .frobenius import LocalOperator, exact_numbers, excess
from .homogeneous import Tail, regular_from

# The search for left factors, and the series that meet them, grow fast past these.
_MAX_ORDER, _MAX_DEGREE, _MAX_DEPTH = 8, 16, 40


def gamma_constant(ratio: RationalFunction, start: int) -> Expr | None:
    """
    Return the constant of the term with this ratio that is 1 at ``start``.

    It is the one beside ``factorial(n)**r * z**n * n**a``. There is none if a gamma
    function would need the roots of a cubic.
    """
    domain, n = ratio.ring.domain, Dummy()
    counts = dict(factor(ratio.numer)) | {p: -m for p, m in factor(ratio.denom)}
    plain, gammas = (domain.one / ratio.numer.LC) ** start, []
    for members in shift_classes(counts).values():
        lowest = min(members, key=members.__getitem__)
        for poly, amount in members.items():
            for k in range(amount - members[lowest]):
                plain /= value_at(lowest, start + k) ** counts[poly]
        if count := sum(counts[poly] for poly in members):
            roots = [root for root, _ in short_roots(lowest.as_expr(n), n)]
            if not roots:
                return None
            if roots[0].is_real is False and roots[1:] == [roots[0].conjugate()]:
                size = Abs(gamma(start - roots[0]), evaluate=False)
                gammas.append(size ** (-2 * count))
            else:
                gammas += [gamma(start - root) ** -count for root in roots]
    product = Mul(*gammas)
    if product.is_number and not product.has(Abs):
        product = expand_func(product)
        product = gammasimp(product) if len(product.atoms(gamma)) > 1 else product
    return element_to_expr(plain, domain) * product


class FirstIntegrals:
    """Maps a formal solution to its constant, if the left factors determine it."""

    def __init__(self, tail: Tail, basis: Sequence[FormalSolution]):
        self._tail = tail
        self._unknowns = {s: Dummy() for s in basis if _is_plain(s)}

    def __call__(self, solution: FormalSolution) -> Expr | None:
        if solution not in self._unknowns:
            return None
        value = self._solved.get(self._unknowns[solution])
        return None if value is None or value.has(*self._unknowns.values()) else value

    @cached_property
    def _solved(self) -> dict[Symbol, Expr]:
        equations, values = [], {}
        for polys, ratio in self._left_factors():
            if found := self._equation(polys, ratio):
                values[name := Dummy()] = found[1]
                equations.append(found[0] - name)
        solved = solve_linear(equations, list(self._unknowns.values())) or {}
        return {unknown: value.xreplace(values) for unknown, value in solved.items()}

    def _left_factors(self) -> Iterator[tuple[list[PolyElement], RationalFunction]]:
        """Yield operators ``M`` and the term ratio of ``M(y)``."""
        polys = self._tail.polys
        if len(polys) == 2:
            yield [polys[0].ring.one], RationalFunction(-polys[0], polys[1])
        elif (
            len(polys) - 1 <= _MAX_ORDER
            and max(p.degree() for p in polys) <= _MAX_DEGREE
        ):
            operator = Operator(map(RationalFunction, polys))
            for multiplier in hypergeometric_solutions(operator.adjoint()):
                if multiplier.dimension == 1:
                    ratio = multiplier.ratio() ** -1
                    scaled = Operator(c * ratio for c in operator.coefficients)
                    right = scaled.left_quotient(ratio).coefficients
                    *cleared, common = clear_denominators([*right, ratio**0])
                    weight = RationalFunction(common)
                    yield cleared, ratio * weight.shift(1) / weight

    def _equation(
        self, polys: list[PolyElement], ratio: RationalFunction
    ) -> tuple[Expr, Expr] | None:
        """Return the constant of ``M(y)`` by the unknown constants, and its value."""
        tail, domain = self._tail, ratio.ring.domain
        (term,) = formal_basis([-ratio.numer, ratio.denom])
        start = regular_from([ratio.numer, ratio.denom], tail.start)
        if (constant := gamma_constant(ratio, start)) is None:
            return None
        weights = []
        for solution, unknown in self._unknowns.items():
            if (weight := _image(polys, solution, term)) is None:
                return None
            weights.append(element_to_expr(weight, domain) * unknown)
        row, parts = [value_at(poly, start) for poly in polys], []
        for atom, values in tail.parts.items():
            terms = zip(row, tail.extended(values, start, len(row)))
            value = sum((c * v for c, v in terms), domain.zero)
            parts.append(atom * element_to_expr(value, domain))
        return Add(*weights), Add(*parts) * constant


def _is_plain(solution: FormalSolution) -> bool:
    part = solution.part
    return part.field.is_trivial and part.ramification == 1


def _image(
    polys: list[PolyElement], solution: FormalSolution, term: FormalSolution
) -> Element | None:
    """Return the multiple of ``term`` that the operator makes of a solution."""
    part, domain = solution.part, polys[0].ring.domain
    gap = as_integer(solution.family.exponent - term.family.exponent, domain)
    if gap is None or part.slope != term.part.slope or part.base - term.part.base:
        return domain.zero
    level, _ = indicial_polynomial_at(polys, part)
    depth = gap + int(excess(polys, part.slope)) - level
    if not 0 <= depth <= _MAX_DEPTH:
        return domain.zero if depth < 0 else None
    local = LocalOperator(polys, part, level, exact_numbers(part.field), depth + 1)
    image = local.image(solution.family.exponent, solution.family.series(depth + 1))
    return image[depth][0] if image[depth] else domain.zero
