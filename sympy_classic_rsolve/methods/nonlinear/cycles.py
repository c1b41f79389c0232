"""First values that land on a fixed point or a short cycle."""

from __future__ import annotations

from collections.abc import Iterator

from sympy import (
    Eq,
    Expr,
    Mod,
    Piecewise,
    Pow,
    Rational,
    S,
    Symbol,
    binomial,
    factorial,
    gamma,
)

from ...algebra.linear_systems import normal
from ...algebra.periodic import periodic_expr
from ...problems.stepping import Contradiction
from ...solutions.answer import Step
from .equation import NonlinearEquation
from .substitutions import Candidate

# Longer cycles would not be worth listing.
_MAX_STEPS = 60
# Terms past these sizes do not come back to a first value, and get costly.
_MAX_BITS, _MAX_SIZE, _MAX_EXPONENT = 2000, 30, 6


def first_steps(equation: NonlinearEquation) -> list[Expr]:
    """Step exactly while the terms stay small, or raise ``Contradiction``."""
    values = list(equation.initial)
    if equation.step is None:
        return values
    for k in range(_MAX_STEPS):
        if any(map(_is_large, values[k:])) or _grows_fast(equation):
            break
        try:
            value = equation.following(values[k:], equation.first + k)
        except ZeroDivisionError:
            value = S.NaN
        if value.has(S.NaN, S.ComplexInfinity, S.Infinity, S.NegativeInfinity):
            equation.require_determined(values[k:], equation.first + k)
            raise Contradiction("the sequence runs into a pole")
        values.append(
            normal(value) if equation.is_rational and not _is_large(value) else value
        )
    return values


def _grows_fast(equation: NonlinearEquation) -> bool:
    """A single step of a tower of powers can fill the memory."""
    assert equation.step is not None
    return any(p.exp.has(*equation.lower) for p in equation.step.atoms(Pow)) or any(
        f.has(*equation.lower) for f in equation.step.atoms(factorial, gamma, binomial)
    )


def _is_large(value: Expr) -> bool:
    numbers = value.atoms(Rational)
    bits = max((max(abs(r.p), r.q).bit_length() for r in numbers), default=0)
    powers = (abs(p.exp) for p in value.atoms(Pow) if p.exp.is_Integer)
    if (
        bits > _MAX_BITS
        or value.count_ops() > _MAX_SIZE
        or max(powers, default=0) > _MAX_EXPONENT
    ):
        return True
    # SymPy takes exponential time over nested roots of complex numbers.
    roots = (p.base for p in value.atoms(Pow) if not p.exp.is_Integer)
    return any(not base.is_real and not base.is_Symbol for base in roots)


def cycle(equation: NonlinearEquation, values: list[Expr]) -> Iterator[Candidate]:
    """Yield the periodic sequence that the stepped values enter, if they do."""
    n, order = equation.n, equation.order
    seen: dict[tuple[Expr, ...], int] = {}
    for k in range(len(values) - order + 1):
        state = tuple(values[k : k + order])
        if state in seen and order:
            entry = seen[state]
            windows = (values[i : i + order] for i in range(entry, k))
            # It must return whatever the index is.
            if all(n not in equation.following(w, n).free_symbols for w in windows):
                table = [
                    values[entry + (j - equation.first - entry) % (k - entry)]
                    for j in range(k - entry)
                ]
                yield Candidate(
                    _repeating(table, n),
                    [Step(f"The values enter a cycle of length {k - entry}.")],
                    entry=entry,
                )
            return
        seen[state] = k


def _repeating(table: list[Expr], n: Symbol) -> Expr:
    if len(table) <= 2:
        return periodic_expr(table, n) if len(table) == 2 else table[0]
    branches = [
        (value, Eq(Mod(n, len(table)), j)) for j, value in enumerate(table[:-1])
    ]
    return Piecewise(*branches, (table[-1], True))
