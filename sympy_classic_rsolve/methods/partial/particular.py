"""A particular solution for a right side of polynomials and powers."""

from __future__ import annotations

from dataclasses import replace
from itertools import product

from sympy import Add, Dummy, Expr, Mul, Poly, S

from ...algebra.linear_systems import solve_linear
from ...algebra.terms import power, split_terms
from ...problems.boundaries import Boundaries
from ...problems.lattice import Lattice, Stencil

# The linear system for the undetermined coefficients has up to so many unknowns.
_MAX_MONOMIALS = 36
# Where the powers solve the homogeneous equation, the degree may rise so far.
_MAX_RESONANCE = 2


def particular_solution(stencil: Stencil) -> Expr | None:
    """Return a closed form that solves a constant equation, if one is found."""
    if not stencil.is_constant:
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
            loss = Mul(*(base**-d for base, d in zip(bases, offset)))
            residual -= weight * loss * stencil.at(trial, stencil.behind(offset))
        found = solve_linear(Poly(residual, *indices).coeffs(), list(monomials))
        if found is not None:
            polynomial = trial.xreplace(found).xreplace(
                dict.fromkeys(monomials, S.Zero)
            )
            return polynomial.factor() * Mul(*map(power, bases, indices))
    return None


def lowered_by(lattice: Lattice, part: Expr) -> Boundaries | None:
    """Return the boundaries of the solution less ``part``, unless edges meet."""
    stencil, boundaries = lattice.stencil, lattice.boundaries
    points = dict(boundaries.points)
    if boundaries.relations() or (lattice.rising[1:] and stencil.indices[2:]):
        return None
    # A boundary of 0 yields at a corner, but will not be 0 once it is lowered.
    for corner in (
        product(*map(boundaries.levels, (0, 1))) if lattice.rising[1:] else ()
    ):
        points[corner] = S(lattice.given(corner))
    layers = {
        axis: {
            level: value - part.subs(stencil.indices[axis], level)
            for level, value in own.items()
        }
        for axis, own in boundaries.layers.items()
    }
    points = {p: value - stencil.at(part, p) for p, value in points.items()}
    # The walls already hold their corners.
    return replace(boundaries, layers=layers, points=points)
