"""A particular solution for a right side of polynomials and powers."""

from __future__ import annotations

from dataclasses import replace
from itertools import product

from sympy import Add, Dummy, Expr, Mul, Poly, S

from ...algebra.linear_systems import solve_linear
from ...algebra.terms import power, split_terms
from .layout import Boundaries, Stencil, boundary_value
from .sources import Domain

_MAX_MONOMIALS = 36
_MAX_RESONANCE = 2


def particular_solution(stencil: Stencil) -> Expr | None:
    """Return a closed form that solves a constant equation, if one is found."""
    if any(weight.has(*stencil.indices) for weight in stencil.weights.values()):
        return None
    groups: dict[tuple[Expr, ...], Expr] = {(): stencil.rhs}
    for index in stencil.indices:
        groups, earlier = {}, groups
        for bases, rest in earlier.items():
            for term in split_terms(rest, index):
                key = (*bases, term.base)
                part = term._replace(base=S.One).as_expr(index)
                groups[key] = groups.get(key, S.Zero) + part
    parts = [_with_bases(stencil, *group) for group in groups.items()]
    return None if None in parts else Add(*filter(None, parts))


def _with_bases(stencil: Stencil, bases: tuple[Expr, ...], factor: Expr) -> Expr | None:
    """Solve for ``factor`` times powers of ``bases``, by undetermined coefficients."""
    indices = stencil.indices
    if not factor.is_polynomial(*indices) or any(b.has(*indices) for b in bases):
        return None
    lowest = Poly(factor, *indices).total_degree()
    for degree in range(lowest, lowest + _MAX_RESONANCE + 1):
        if (degree + 1) ** len(indices) > _MAX_MONOMIALS:
            break
        powers = product(range(degree + 1), repeat=len(indices))
        # The later unknowns are solved for first, and the others are left at 0.
        monomials = {
            Dummy(): Mul(*map(pow, indices, exponents))
            for exponents in sorted(powers, key=sum, reverse=True)
            if sum(exponents) <= degree
        }
        trial = Add(*(c * monomial for c, monomial in monomials.items()))
        residual = trial - factor
        for offset, weight in stencil.weights.items():
            behind = tuple(index - d for index, d in zip(indices, offset))
            loss = Mul(*(base**-d for base, d in zip(bases, offset)))
            residual -= weight * loss * stencil.at(trial, behind)
        found = solve_linear(Poly(residual, *indices).coeffs(), list(monomials))
        if found is not None:
            polynomial = trial.xreplace(found).xreplace(
                dict.fromkeys(monomials, S.Zero)
            )
            return polynomial.factor() * Mul(*map(power, bases, indices))
    return None


def lowered_by(
    stencil: Stencil, boundaries: Boundaries, domain: Domain, part: Expr
) -> Boundaries | None:
    """Return the boundaries of the solution less ``part``, unless edges meet."""
    points = dict(boundaries.points)
    if len(domain.rising) > 1:
        if len(stencil.indices) > 2:
            return None
        # A boundary of 0 yields at a corner, but will not be 0 once it is lowered.
        for corner in product(*map(boundaries.levels, (0, 1))):
            value = boundary_value(
                stencil, boundaries, corner, domain.unknown, domain.lenient
            )
            assert value is not None
            points[corner] = value
    layers = {
        axis: {
            level: value - part.subs(stencil.indices[axis], level)
            for level, value in own.items()
        }
        for axis, own in boundaries.layers.items()
    }
    points = {p: value - stencil.at(part, p) for p, value in points.items()}
    return replace(boundaries, layers=layers, points=points)
