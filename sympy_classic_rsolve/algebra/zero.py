"""Decide whether a constant vanishes for all values of its parameters."""

from __future__ import annotations

from sympy import (
    Abs,
    Basic,
    Dummy,
    Expr,
    Function,
    Heaviside,
    KroneckerDelta,
    Max,
    Min,
    Mod,
    Piecewise,
    Pow,
    binomial,
    ceiling,
    floor,
    frac,
    sign,
)
from sympy.core.function import AppliedUndef
from sympy.functions.special.bessel import BesselBase

from ..numeric.arithmetic import DIGITS, Undefined
from ..numeric.evaluation import Probe

_SEEDS = 6
_MAX_FACTORS = 12
# These can vanish on a whole stretch of values, and not on the rest.
SWITCHES = (
    Abs,
    Heaviside,
    KroneckerDelta,
    Max,
    Min,
    Mod,
    Piecewise,
    ceiling,
    floor,
    frac,
    sign,
)


def has_switches(expr: Basic) -> bool:
    """Tell whether values of the parameters can tell nothing about other values."""
    if any(atom.free_symbols for atom in expr.atoms(*SWITCHES)):
        return True
    return any(b.args[0].is_integer and b.free_symbols for b in expr.atoms(binomial))


def seeds_for(*exprs: Basic) -> range:
    """Return the seeds to try: one, unless signs or residues can matter."""
    for expr in exprs:
        for atom in expr.atoms(Pow, Function):
            plain = isinstance(atom, AppliedUndef) or (
                atom.is_Pow and atom.exp.is_Integer
            )
            if not plain and atom.free_symbols:
                return range(_SEEDS)
    return range(1)


def is_zero(expr: Expr) -> bool:
    """Tell whether the expression is zero; if in doubt, it is not."""
    if expr.is_Rational:
        return bool(expr.p == 0)
    if not _vanishes(expr, 0):
        return False
    if has_switches(expr):
        # Simplifying multiplies out a binomial, however long.
        is_long = any(
            b.args[1].is_Integer and b.args[1] > _MAX_FACTORS
            for b in expr.atoms(binomial)
        )
        return bool(expr.expand() == 0 or (not is_long and expr.simplify() == 0))
    # One seed may be a root by chance, as small whole numbers often are.
    whole = {s: Dummy(s.name) for s in expr.free_symbols if s.is_integer}
    if whole and expr.is_rational_function(*whole):
        return is_zero(expr.xreplace(whole))
    count = _SEEDS if whole else max(len(seeds_for(expr)), 1 + bool(expr.free_symbols))
    return all(_vanishes(expr, seed) is not False for seed in range(1, count))


def _vanishes(expr: Expr, seed: int) -> bool | None:
    """Tell whether the value at a seed is zero; ``None`` if there is none."""
    try:
        probe = Probe(seed=seed)
        value = probe(expr)
        if probe.is_exact(value):
            return not value
        # Rounding noise changes with the precision; a true value does not.
        finer = () if seed or expr.has(BesselBase) else DIGITS[1:]
        for digits in (DIGITS[0] + 15, *finer):
            probe = Probe(digits, seed)
            rough, value = value, probe(expr)
            if value and abs(probe.inexact(rough) / value - 1) < 1e-3:
                return False
    except Undefined:
        return None
    return True
