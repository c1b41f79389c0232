"""
Solutions that are one polynomial on each block between two powers of the base.

The polynomial is read from the terms of one block. The equation carries it to the
next blocks, and an identity at each residue and at the edges proves the result.
"""

from __future__ import annotations

from collections.abc import Iterator

from sympy import (
    Add,
    Dummy,
    Eq,
    Expr,
    Function,
    Poly,
    Rational,
    S,
    Symbol,
    expand,
    factorial,
    ff,
)

from ...algebra.zero import is_zero
from ...problems.problem import Problem
from ...solutions.answer import Step
from ..choice import solve_derived
from .levels import LevelFormula
from .rule import RoundedRule

# The solution may have a degree so much higher than the right side's.
_EXTRA_DEGREE = 2
# A block is stepped whole, so it may be no longer than this.
_MAX_BLOCK = 3000
# Each base case can start a family of blocks; so many are tried.
_MAX_FAMILIES = 200


def polynomial_on_blocks(rule: RoundedRule) -> LevelFormula | None:
    """Return the proved formula, or ``None`` if the solution is not of this kind."""
    n, period = rule.n, len(rule.residues)
    if (
        rule.base**period % period
        or any(w.has(n) for residue in rule.residues for w in residue.weights.values())
        or not all(residue.forcing.is_polynomial(n) for residue in rule.residues)
    ):
        return None
    degree = (
        max(0, *(Poly(r.forcing, n).degree() for r in rule.residues)) + _EXTRA_DEGREE
    )
    found = []
    for centre, first in _blocks(rule, degree):
        last = int(centre + (first - centre) * rule.base)
        polynomial = _interpolated(rule, range(first, last), degree)
        if polynomial is not None and (
            proved := _carried(rule, polynomial, centre, first)
        ):
            if not proved.formula.has(proved.level):
                return proved
            found.append(proved)
    return min(found, key=lambda f: f.in_index(n).count_ops(), default=None)


def _blocks(rule: RoundedRule, degree: int) -> Iterator[tuple[Expr, int]]:
    """Yield fixed points of the rounded maps, each with the start of a long block."""
    base, period = rule.base, len(rule.residues)
    lags = [base * k - i for i in range(period) for k in rule.arguments(i)]
    if not lags:
        return
    # For k = floor((n + c)/base), base*k - n runs from c - base + 1 to c.
    for shift in range(min(max(lags), min(lags) + base - 1), max(lags) + 1):
        centre, seen = Rational(shift, base - 1), set()
        shortest = 2 * (degree + 2 + max(lags) - min(lags))
        edges = range(rule.start, max(rule.lowest, rule.start - _MAX_FAMILIES) - 1, -1)
        for edge in edges if len(edges) else [rule.start]:
            size = edge - centre
            while size > 0 and (
                size * (base - 1) < shortest or size + centre < rule.start
            ):
                size *= base
            if 0 < size * (base - 1) <= _MAX_BLOCK and size not in seen:
                seen.add(size)
                yield centre, int(size + centre)


def _interpolated(rule: RoundedRule, block: range, degree: int) -> Expr | None:
    """Return the polynomial through the terms of a block, by Newton's differences."""
    row = [rule.term(k) for k in block[: degree + 1]]
    polynomial = S.Zero
    for order in range(degree + 1):
        polynomial += row[0] * ff(rule.n - block[0], order) / factorial(order)
        row = [b - a for a, b in zip(row, row[1:])]
    polynomial = expand(polynomial, func=True)
    is_met = all(
        is_zero(polynomial.subs(rule.n, k) - rule.term(k)) for k in block[::-1]
    )
    return polynomial if is_met else None


def _carried(
    rule: RoundedRule, polynomial: Expr, centre: Expr, first: int
) -> LevelFormula | None:
    """Carry the polynomial of the block at ``first`` to every level, and prove it."""
    n, base, level = rule.n, S(rule.base), Dummy("L", integer=True)
    formula = _at_every_level(rule, polynomial, level)
    following = formula.xreplace({level: level + 1})
    for residue in range(len(rule.residues)):
        own = following.xreplace({n: len(rule.residues) * n + residue})
        if not is_zero(expand(own - _right_side(rule, formula, residue))):
            return None
    # Near an edge the rule names terms of the next block, where both must agree.
    edge = centre + (first - centre) * base ** (level + 1)
    for offset in _overshoots(rule, centre, first):
        if not is_zero(expand((following - formula).xreplace({n: edge + offset}))):
            return None
        index = first + offset
        if offset < 0 and not is_zero(polynomial.subs(n, index) - rule.term(index)):
            return None
    shown, scale, lag = Symbol("L", integer=True), first - centre, 0
    while scale.p % base == 0:
        scale, lag = scale / base, lag + 1
    low, high = (centre + scale * base ** (shown + i) for i in (0, 1))
    step = Step(
        f"On each block of indices from {low} to {high}, for whole L, the"
        " solution is a polynomial p. The equation gives its coefficients from those"
        " on the block before.",
        lambda: Eq(
            Function("p'")(shown, n),
            formula.xreplace({level: shown - lag}).expand(),
            evaluate=False,
        ),
    )
    size = first - centre
    return LevelFormula(formula, level, rule.base, centre, size, first, (step,), True)


def _right_side(rule: RoundedRule, formula: Expr, residue: int) -> Expr:
    n, (weights, forcing) = rule.n, rule.residues[residue]
    origin = n * len(rule.residues) / rule.base
    return Add(
        forcing, *(w * formula.xreplace({n: origin + j}) for j, w in weights.items())
    )


def _at_every_level(rule: RoundedRule, polynomial: Expr, level: Symbol) -> Expr:
    """Solve for the coefficients as sequences in the level, the highest first."""
    n, c, formula = rule.n, Function("c'"), S.Zero
    first, forcing = Poly(polynomial, n), Poly(rule.residues[0].forcing, n)
    for power in range(max(first.degree(), forcing.degree(), 0), -1, -1):
        image = Poly(_right_side(rule, formula + c(level) * n**power, 0), n).nth(power)
        equation = c(level + 1) * len(rule.residues) ** power - image
        given = ((c(0), first.nth(power)),)
        problem = Problem((equation,), (c(level),), given, (("start", S.Zero),))
        formula += solve_derived(problem).formulas[0] * n**power
    return formula


def _overshoots(rule: RoundedRule, centre: Expr, first: int) -> set[int]:
    """Return the places, from an edge, of the terms named from its other side."""
    base, found = rule.base, set()
    reach = base * (2 + max(abs(j) for r in rule.residues for j in r.weights)) + int(
        abs(centre) * base
    )
    # The residue of the edges settles after a few levels.
    for level in range(len(rule.residues).bit_length() + 1):
        edge = int(centre + (first - centre) * base**level)
        image = int(centre + (edge - centre) * base)
        for index in range(image - reach, image + reach):
            offsets = (k - edge for k in rule.arguments(index))
            found |= {j for j in offsets if (j < 0) != (index < image)}
    return found
