"""Find factors of a recurrence operator, on its right and on its left."""

from __future__ import annotations

from collections.abc import Iterator
from itertools import combinations, islice

from sympy import Add, Dummy, Expr, Mul, S, Symbol, expand, factor, sqrt, together
from sympy.polys.rings import PolyElement

from ...algebra.coefficients import AnyFunction, Coefficient
from ...algebra.fields import ExactField, is_rational_in, rational_functions
from ...algebra.hypergeometric_solutions import (
    HypergeometricSolution,
    hypergeometric_solutions,
    splitting_radicals,
)
from ...algebra.operators import Operator
from ...algebra.q_hypergeometric import q_hypergeometric_split
from ...algebra.rational_functions import RationalFunction, polynomial_ring
from ...algebra.right_factors import right_factor
from ...algebra.singularities import EndlesslySingular, zeros
from ...algebra.terms import linear_parts
from ...algebra.zero import is_zero

# Past this order or degree the search for hypergeometric solutions takes seconds.
_MAX_SEARCHED_ORDER, _MAX_SEARCHED_DEGREE = 30, 40
# The adjoint is a second such search, which seldom pays.
_MAX_ADJOINT_DEGREE = 16
# Each radical repeats the search, in a slower field.
_MAX_RADICALS = 2
# Products of the factors of a coefficient, tried as a term ratio.
_MAX_GUESSES = 40
# Every irreducible equation of order four or five pays this: under half a second.
_MAX_MIDDLE_WORK = 220


def rational_search(
    operator: Operator,
) -> tuple[Operator, list[HypergeometricSolution]]:
    """Return the hypergeometric solutions, and the operator over their field."""
    degree = max(poly.degree() for poly in operator.polynomials)
    if operator.order > _MAX_SEARCHED_ORDER or degree > _MAX_SEARCHED_DEGREE:
        return operator, []
    solutions = hypergeometric_solutions(operator)
    if _dimension(solutions) + 2 > operator.order:
        return operator, solutions
    for radical in splitting_radicals(operator)[:_MAX_RADICALS]:
        wider = over_field_with(operator, radical)
        more = hypergeometric_solutions(wider)
        if _dimension(more) > _dimension(solutions):
            return wider, more
    return operator, solutions


def over_field_with(operator: Operator, radical: Expr) -> Operator:
    """Adjoin a square root, of a number or of an expression in the parameters."""
    exprs, n = operator.as_exprs(), operator.coefficients[0].ring.symbols[0]
    root, square = Dummy(), expand(radical**2)
    lines = ((a, linear_parts(square, a)) for a in sorted(square.free_symbols, key=str))
    a, line = next((pair for pair in lines if pair[1]), (None, None))
    if line is None:
        field = ExactField([*exprs, radical], n)
        return Operator(field.rational_function(expr, n) for expr in exprs)
    # The root takes the place of a parameter, which is a polynomial in it.
    exprs = tuple(e.xreplace({a: (root**2 - line[1]) / line[0]}) for e in exprs)
    functions = rational_functions(exprs, n)
    domain = functions[0].ring.domain
    named = domain.domain.frac_field(
        *(sqrt(square) if s == root else s for s in domain.symbols)
    )

    def renamed(poly: PolyElement) -> PolyElement:
        part = named.field.ring.from_dict
        return polynomial_ring(n, named).from_dict(
            {k: named.field.new(part(c.numer), part(c.denom)) for k, c in poly.items()}
        )

    return Operator(
        RationalFunction(renamed(f.numer), renamed(f.denom)) for f in functions
    )


def _dimension(solutions: list[HypergeometricSolution]) -> int:
    return sum(solution.dimension for solution in solutions)


def right_ratio(operator: Operator, n: Symbol) -> Coefficient | None:
    """Return an ``r`` for which ``E - r`` is a right factor, for any coefficients."""
    common = _rational_part(operator, n)
    if common is not None and common.order > 0:
        for solution in rational_search(common)[1]:
            if solution.dimension == 1:
                return AnyFunction(solution.ratio().as_expr(), n)
    exprs = operator.as_exprs()
    for guess in islice(_guesses(exprs[0] / exprs[-1], n), _MAX_GUESSES):
        terms, weight = [], S.One
        for i, coefficient in enumerate(exprs):
            terms.append(coefficient * weight)
            weight *= guess.subs(n, n + i)
        ratio = AnyFunction(guess, n)
        if is_zero(Add(*terms)) and not operator.twist(ratio)(ratio**0):
            if _can_divide_by(guess, n):
                return ratio
    return None


def any_right_factor(operator: Operator, n: Symbol) -> tuple[Operator, Operator] | None:
    """Split off ``E - r`` on the right, for coefficients that are not rational."""
    if (ratio := right_ratio(operator, n)) is None:
        return q_hypergeometric_split(operator, n)
    right = Operator.first_order(ratio)
    return operator.exact_quotient(right), right


def _can_divide_by(expr: Expr, n: Symbol) -> bool:
    """A sequence such as ``1 - (-1)**n`` is not zero, and yet has no reciprocal."""
    try:
        zeros(expr, n, 0)
    except EndlesslySingular:
        return False
    return True


def _rational_part(operator: Operator, n: Symbol) -> Operator | None:
    """Return the right factor that divides whatever the other functions are."""
    exprs = operator.as_exprs()
    common = together(Add(*(c * Dummy() for c in exprs)))
    divisor = common.as_numer_denom()[1]
    rows: dict[Expr, list[Expr]] = {}
    for i, coefficient in enumerate(exprs):
        for term in Add.make_args(expand((coefficient * divisor).cancel())):
            factors = Mul.make_args(term)
            other = Mul(*(f for f in factors if not is_rational_in(f, n)))
            rows.setdefault(other, [S.Zero] * len(exprs))[i] += term / other
    entries = [entry for row in rows.values() for entry in row]
    field = ExactField(entries, n)
    parts = [
        Operator(field.rational_function(e, n) for e in row) for row in rows.values()
    ]
    result = None
    for part in filter(None, parts):
        result = part if result is None else result.gcrd(part)
    return result if result and result.coefficients[0] else None


def _guesses(trailing: Expr, n: Symbol) -> Iterator[Expr]:
    """The ratio divides the trailing coefficient, if it is as plain as they are."""
    parts = [f for f in Mul.make_args(factor(trailing)) if f != -1]
    for size in range(1, len(parts) + 1):
        for chosen in combinations(parts, size):
            if not is_rational_in(Mul(*chosen), n):
                yield from (Mul(*chosen), -Mul(*chosen))


def middle_split(
    operator: Operator, max_work: int = _MAX_MIDDLE_WORK
) -> tuple[Operator, Operator] | None:
    """Split a rational operator into two factors of order two or more."""
    for order in range(2, operator.order - 1) if operator.is_rational else ():
        if (right := right_factor(operator, order, max_work)) is not None:
            return operator // right, right
    return None


def left_factor(operator: Operator, n: Symbol) -> tuple[Operator, Operator] | None:
    """Split off ``E - s`` on the left of an operator that has no such right factor."""
    if not operator.is_rational:
        found = right_ratio(operator.adjoint(), n)
    elif (
        operator.order == 2
        or max(p.degree() for p in operator.polynomials) > _MAX_ADJOINT_DEGREE
    ):
        # At order two, a factor on the left would have left one on the right.
        return None
    else:
        # The adjoint of the monic form would have a far higher degree.
        cleared = Operator(map(RationalFunction, operator.polynomials))
        lead = cleared.coefficients[-1]
        ratios = [
            s.ratio() for s in rational_search(cleared.adjoint())[1] if s.dimension == 1
        ]
        found = next(
            (r * lead.shift(1) / lead for r in ratios if r.ring == lead.ring), None
        )
    if found is None:
        return None
    ratio = (found**-1).shift(-1)
    return Operator.first_order(ratio), operator.left_quotient(ratio)
