"""Products and powers: the exponents solve a linear recurrence."""

from __future__ import annotations

from collections.abc import Sequence

from sympy import Dummy, Expr, Function, Mul, S, expand_mul, fibonacci, floor

from ...algebra.periodic import interlaced
from ...functions.finite import FiniteProduct
from ...problems.recurrence import Recurrence
from ...solutions.space import Task
from ...summation.sums import reindexed
from ..lagrange.constant import ConstantSpace
from ..linear import best_space
from .equation import NonlinearEquation


def solve_monomial(
    equation: NonlinearEquation,
    factor: Expr,
    exponents: Sequence[Expr],
    initial: Sequence[Expr],
) -> Expr | None:
    """Solve ``w(n + r) = factor*prod(w(n + i)**exponents[i])``, given values."""
    n, first, order = equation.n, equation.first, equation.order
    if any(n in e.free_symbols for e in exponents) or not order or exponents[0] == 0:
        return None
    if list(exponents) == [2] and n not in factor.free_symbols:
        return expand_mul(factor * initial[0]) ** 2 ** (n - first) / factor
    if order > 1 and factor == 1 and not any(exponents[1:]):
        # Each residue of the index goes its own way.
        bases = [initial[(residue - first) % order] for residue in range(order)]
        return interlaced(bases, n) ** exponents[0] ** floor((n - first) / order)
    recurrence = Recurrence(n, (*(-e for e in exponents), S.One), Function("e'"))
    space = ConstantSpace(
        recurrence,
        Task(first, best_space, real=order <= 2 or equation.problem.options["real"]),
    )

    def exponent(rhs: Expr, values: list[Expr]) -> Expr:
        if list(exponents) == [1, 1] and n not in rhs.free_symbols:
            m, (a, b) = n - first, (value + rhs for value in values)
            return (
                a * fibonacci(m - 1) + b * fibonacci(m) - rhs
                if a != b
                else a * fibonacci(m + 1) - rhs
            )
        return space.with_initial_values(rhs, values, first)

    # For each base: its exponent in the factor, and in the first terms.
    forcing: dict[Expr, Expr] = {}
    varying = []
    for part in Mul.make_args(factor):
        base, power = part.as_base_exp()
        if n in base.free_symbols:
            varying.append((base, power))
        else:
            forcing[base] = forcing.get(base, S.Zero) + power
    parts = [
        base
        ** exponent(
            forcing.get(base, S.Zero), [S(int(value == base)) for value in initial]
        )
        for base in dict.fromkeys([*initial, *forcing])
        if base != 1
    ]
    if varying:
        k = Dummy("k", integer=True)
        body = Mul(
            *(
                b.xreplace({n: k}) ** (e.xreplace({n: k}) * space.response(k))
                for b, e in varying
            )
        )
        parts.append(FiniteProduct(*reindexed(body, k, S(first), n - order, order)))
    return Mul(*parts)
