"""
Right factors of order two and more, by Beke's method.

The Casoratian of the solutions of a right factor is a hypergeometric solution of
an exterior power of the operator, and the other minors give the coefficients.

>>> from sympy import S, Symbol
>>> n = Symbol("n")
>>> left, right = (Operator.from_exprs([c, S.One, S.One], n) for c in (2*n, n + 1))
>>> right_factor(left*right, 2, 100)
E**2 + E + n + 1
"""

from __future__ import annotations

from itertools import combinations
from math import comb

from .hypergeometric_solutions import hypergeometric_solutions
from .matrices import nullspace
from .operators import Operator
from .rational_functions import RationalFunction

# The shifts in a minor, rising.
Minor = tuple[int, ...]

# The exterior power has one order per minor.
_MAX_MINORS = 10


def right_factor(operator: Operator, order: int, max_work: int) -> Operator | None:
    """
    Return a monic right factor of this order, if one is found.

    The work is the square of the number of minors times the degree.
    """
    count = comb(operator.order, order)
    degree = max(poly.degree() for poly in operator.polynomials)
    if count > _MAX_MINORS or count**2 * degree > max_work:
        return None
    monic, first = operator.monic(), tuple(range(order))
    one = monic.coefficients[-1]
    shifts = [{first: one}]
    for _ in range(count):
        shifts.append(_shifted(shifts[-1], monic))
    # Each minor of the first rows, by the shifts of the Casoratian.
    minors = list(combinations(range(order + 1), order))[::-1]
    power, *found = nullspace([*shifts, *({minor: -one} for minor in minors)], one)
    weights = [Operator(relation[: count + 1]) for relation in found[-order - 1 :]]
    if len(Operator(power).coefficients) <= count:
        return None
    for solution in hypergeometric_solutions(Operator(power)):
        if solution.dimension == 1:
            ratio = solution.ratio()
            factor = Operator(
                weight.twist(ratio)(one) * (-1) ** (order - i)
                for i, weight in enumerate(weights)
            )
            if factor.coefficients[0] and not monic % factor:
                return factor
    return None


def _shifted(
    form: dict[Minor, RationalFunction], monic: Operator
) -> dict[Minor, RationalFunction]:
    """Shift a combination of minors, and reduce the last row by the operator."""
    image: dict[Minor, RationalFunction] = {}
    for minor, weight in form.items():
        *kept, last = (i + 1 for i in minor)
        row = {last: monic.coefficients[-1]}
        if last == monic.order:
            row = {
                j: -c for j, c in enumerate(monic.coefficients[:-1]) if j not in kept
            }
        for j, c in row.items():
            key = tuple(sorted([*kept, j]))
            term = weight.shift(1) * c * (-1) ** sum(i > j for i in kept)
            image[key] = image[key] + term if key in image else term
    return image
