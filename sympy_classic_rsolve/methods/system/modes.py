"""
The general solution of a system with constant coefficients, root by root.

With the matrix ``P(E)`` of operators, each column of its adjugate turns a solution of
``det P(E)`` into one of the system. So every constant goes with one root.
"""

from __future__ import annotations

from collections.abc import Sequence
from dataclasses import replace
from functools import reduce
from itertools import islice
from operator import mul

from sympy import (
    Add,
    Dummy,
    Eq,
    Expr,
    Function,
    Lambda,
    Sum,
    Symbol,
    cos,
    expand_trig,
    sin,
)
from sympy.polys.matrices import DomainMatrix
from sympy.polys.rings import PolyElement

from ...algebra.factoring import Factors, factor
from ...algebra.fields import ExactField, element_to_expr
from ...algebra.names import fresh_constants
from ...algebra.singularities import poles
from ...algebra.terms import shifted
from ...algebra.zero import has_switches
from ...functions.root_trace import RootTrace
from ...problems.problem import Problem, taken_names
from ...problems.recurrence import Recurrence
from ...problems.system import LinearSystem
from ...solutions.answer import Step
from ...solutions.space import SolutionSpace, Task
from ...summation.collecting import collect_terms
from ..linear import best_space

# The adjugate has the square of this many minors.
_MAX_UNKNOWNS = 8


def general_by_modes(
    problem: Problem, system: LinearSystem, dimension: int, close: bool
) -> tuple[list[Expr], list[Step]] | None:
    """Return the formulas, unless a root is 0 or has several independent modes."""
    n, size = system.n, len(system.functions)
    if not len(system.rows) == size <= _MAX_UNKNOWNS:
        return None
    adjugate, determinant = _adjugate(system)
    lag = min(power for (power,) in determinant.itermonoms())
    determinant = determinant.exquo(determinant.ring.gens[0] ** lag)
    if not 0 < determinant.degree() == dimension:
        return None
    for row in system.rows:
        if has_switches(row.rhs) or poles(row.rhs, n, system.first - system.low - lag):
            return None
    task = Task(system.first, best_space, False, close, problem.options["real"])
    constants = iter(fresh_constants(dimension, taken_names(problem)))
    columns = sorted(zip(*adjugate), key=lambda column: sum(map(len, column)))
    parts = []
    for poly, count in (factors := factor(determinant)):
        column = next((c for c in columns if _is_coprime(c, poly)), None)
        if column is None:
            return None
        own = list(islice(constants, poly.degree() * count))
        parts.append(_modes(column, poly, count, own, n, task))
    if any(row.rhs != 0 for row in system.rows):
        parts.append(_forced(system, adjugate, determinant, factors, lag, task))
    step = Step(
        "Eliminating the other unknowns leaves the same equation for each. Every root"
        " of its characteristic polynomial gives one solution of the system.",
        lambda: Eq(determinant.monic().as_expr(), 0, evaluate=False),
    )
    return [Add(*terms) for terms in zip(*parts)], [step]


def _adjugate(system: LinearSystem) -> tuple[list[list[PolyElement]], PolyElement]:
    field = ExactField(c for row in system.rows for c in row.terms.values())
    ring, size = field.ring(Dummy("x")), len(system.rows)
    entries = [[ring.zero] * size for _ in system.rows]
    for own, row in zip(entries, system.rows):
        for (i, shift), c in row.terms.items():
            own[i] += ring.gens[0] ** (shift - system.low) * field.element(c)
    adjugate, determinant = DomainMatrix(
        entries, (size, size), ring.to_domain()
    ).adj_det()
    return adjugate.to_list(), determinant


def _is_coprime(column: Sequence[PolyElement], poly: PolyElement) -> bool:
    """Tell whether a column is 0 at no root of a factor, which may be reducible."""
    if poly.ring.domain.is_FractionField:
        # A gcd over many parameters is costly; the check would show a common root.
        return any(entry % poly for entry in column)
    return bool(reduce(PolyElement.gcd, column, poly).is_ground)


def _space(poly: PolyElement, n: Symbol, task: Task) -> SolutionSpace:
    coefficients = _coefficients(poly.monic())
    return best_space(Recurrence(n, tuple(coefficients), Function("u'")), task)


def _coefficients(poly: PolyElement) -> list[Expr]:
    return [element_to_expr(c, poly.ring.domain) for c in poly.to_dense()[::-1]]


def _applied(operator: PolyElement, sequence: Expr, n: Symbol, start: int) -> Expr:
    terms = (c * shifted(sequence, n, i) for i, c in enumerate(_coefficients(operator)))
    total = collect_terms(Add(*terms), n, start)
    if total.has(Sum):
        return total
    # Radicals and shifted waves cancel once they are multiplied out.
    weight, shape = total.as_independent(n, as_Add=False)
    waves = {w: expand_trig(w.expand()) for w in total.atoms(sin, cos)}
    forms = [
        total,
        weight.expand() * shape,
        *([total.xreplace(waves).expand()] if waves else []),
    ]
    return min(forms, key=lambda e: e.count_ops())


def _modes(
    column: Sequence[PolyElement],
    poly: PolyElement,
    count: int,
    constants: list[Symbol],
    n: Symbol,
    task: Task,
) -> list[Expr]:
    """Return the part of each unknown that belongs to the roots of one factor."""
    modulus = poly**count
    reduced = [entry % modulus for entry in column]
    if poly.degree() > 2:
        x, r = poly.ring.symbols[0], Dummy("x")
        shortest = min(
            reduced, column, key=lambda c: sum(e.as_expr().count_ops() for e in c)
        )
        weight = Add(
            *(
                c * r ** (i % poly.degree()) * n ** (i // poly.degree())
                for i, c in enumerate(constants)
            )
        )
        bodies = (
            Add(
                *(
                    c * r**i * shifted(weight, n, i)
                    for i, c in enumerate(_coefficients(e))
                )
            )
            if count > 1
            else weight * e.as_expr().xreplace({x: r})
            for e in shortest
        )
        return [
            RootTrace(poly.as_expr(r), Lambda(r, r**n * body), r) for body in bodies
        ]
    # Scale the modes so that one unknown has the plain solutions.
    unit = next(entry for entry in reduced if entry % poly)
    inverse, _ = unit.half_gcdex(modulus)
    scaled = [entry * inverse % modulus for entry in reduced]
    basis = _space(modulus, n, task).basis
    return [
        Add(*(c * _applied(entry, u, n, task.start) for c, u in zip(constants, basis)))
        for entry in scaled
    ]


def _forced(
    system: LinearSystem,
    adjugate: list[list[PolyElement]],
    determinant: PolyElement,
    factors: Factors,
    lag: int,
    task: Task,
) -> list[Expr]:
    """Return a particular solution by Cramer's rule, for one right side at a time."""
    n, ring, parts = system.n, determinant.ring, []
    sides = [row.rhs.as_coeff_Mul(rational=True) for row in system.rows]
    for source in dict.fromkeys(source for weight, source in sides if weight):
        weights = [
            ring(weight) if own == source else ring.zero for weight, own in sides
        ]
        numerators = [sum(map(mul, row, weights), ring.zero) for row in adjugate]
        divisor = determinant
        for poly in (poly for poly, count in factors for _ in range(count)):
            if not any(entry % poly for entry in numerators):
                numerators, divisor = [e // poly for e in numerators], divisor // poly
        rhs = shifted(source, n, -system.low - lag) / _coefficients(divisor)[-1]
        if not divisor.is_ground:
            space = _space(divisor, n, replace(task, forced=True))
            rhs = space.particular(rhs, task.start)
        parts.append([_applied(entry, rhs, n, task.start) for entry in numerators])
    return [collect_terms(Add(*terms), n, task.start) for terms in zip(*parts)]
