"""
Decide whether a constant vanishes for all values of its parameters.

Only exact rewriting shows that it does. A value at a sample point may show that
it does not. Otherwise the answer is ``None``.

>>> from sympy import Symbol, cos, sin, sqrt
>>> b = Symbol("b", positive=True)
>>> is_zero(sin(b)**2 + cos(b)**2 - 1), is_zero(sqrt(1 - cos(b)**2) - sin(b))
(True, False)
"""

from __future__ import annotations

from collections.abc import Iterator, Mapping
from contextlib import suppress

from sympy import (
    Abs,
    And,
    Basic,
    Eq,
    Expr,
    Gt,
    Heaviside,
    I,
    Integer,
    KroneckerDelta,
    Lt,
    Max,
    Min,
    Mod,
    Not,
    Or,
    Piecewise,
    Pow,
    Product,
    S,
    Subs,
    Sum,
    Symbol,
    binomial,
    ceiling,
    exp,
    expand,
    expand_func,
    expand_log,
    factor,
    factorial,
    floor,
    frac,
    gamma,
    log,
    minimal_polynomial,
    piecewise_fold,
    sign,
    simplify,
    together,
)
from sympy.core.assumptions import check_assumptions
from sympy.core.function import AppliedUndef
from sympy.functions.elementary.hyperbolic import HyperbolicFunction
from sympy.functions.elementary.trigonometric import TrigonometricFunction
from sympy.functions.special.bessel import BesselBase
from sympy.logic.boolalg import Boolean
from sympy.polys.polyerrors import NotAlgebraic

from ..numeric.arithmetic import DIGITS, Undefined
from ..numeric.evaluation import Evaluator
from ..numeric.sample_points import BANDS, points_past_numbers
from .fields import ExactField, is_rational_in, rational_functions
from .names import nodes_of
from .periodic import on_residue, period_of
from .terms import linear_parts

# Past these sizes SymPy's simplification takes seconds; it multiplies out binomials.
_MAX_SIMPLIFIED_SIZE, _MAX_BINOMIAL_FACTORS = 400, 12
# The degree of a minimal polynomial multiplies with each radical.
_MAX_ALGEBRAIC_SIZE = 24
# Each switch doubles the number of cases.
_MAX_SWITCHES = 4
# A sum or a product may differ from its usual self when it has few terms.
_SMALL_NUMBERS = (0, 1, 2, 3, 7)
# Rounding noise changes with the precision; a true value keeps its first digits.
_MORE_DIGITS, _STABLE = 15, 1e-6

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


def has_branches(*exprs: Basic) -> bool:
    """Tell whether the sign, size or residue of a symbol can change a formula."""
    return any(
        node.free_symbols
        for node in nodes_of(*exprs)
        if (node.is_Function and not isinstance(node, AppliedUndef))
        or isinstance(node, (Max, Min))
        or (node.is_Pow and not node.exp.is_Integer)
    )


def is_zero(expr: Expr) -> bool | None:
    """Return ``True`` if proved zero, ``False`` if shown not to be, else ``None``."""
    if expr.is_Rational:
        return bool(expr.p == 0)
    if _looks_zero(expr) is False:
        return False
    others = [node for node in nodes_of(expr) if not _is_arithmetic(node)]
    if not others:
        return _cancels(expr)
    if all(map(_is_radical, others)) and expr.free_symbols and _cancels(expr):
        return True
    # Simplifying would expand an n-th derivative, at great cost and to no end.
    is_open = expr.has(Subs)
    if not is_open and expand(expr) == 0:
        return True
    if False in _across_the_range(expr):
        return False
    if not is_open and _rewrites_to_zero(expr):
        return True
    finer = () if expr.has(BesselBase) else DIGITS[1:]
    return False if any(_looks_zero(expr, digits=d) is False for d in finer) else None


def where_zero(expr: Expr) -> Boolean:
    """
    Return the condition under which a constant vanishes for generic parameters.

    It is ``false`` only if the constant is shown to be nonzero all over their range.
    """
    if (verdict := is_zero(expr)) or (verdict is False and not has_branches(expr)):
        return S(verdict)
    if verdict is False and True not in _across_the_range(expr):
        return S.false
    cases = _cases(expr)
    verdicts = [is_zero(value) for value, _ in cases]
    if (
        True in verdicts
        and None not in verdicts
        and not any(has_branches(v) for v, _ in cases)
    ):
        region = Or(*(where for (_, where), holds in zip(cases, verdicts) if holds))
        if region.is_Relational:
            # The cases meet at the threshold, which may belong to either.
            closed = region.weak if isinstance(region, (Lt, Gt)) else region
            (x, *others) = region.free_symbols
            edge = None if others else linear_parts(region.lhs - region.rhs, x)
            if edge and is_zero(expr.subs(x, -edge[1] / edge[0])):
                return closed.simplify()
        return region
    return Eq(expr, 0, evaluate=False)


def _looks_zero(
    expr: Expr,
    seed: int = 0,
    values: Mapping[Symbol, Expr] | None = None,
    digits: int = DIGITS[0],
) -> bool | None:
    """Tell whether the value at a point is lost in rounding, if it has one."""
    try:
        evaluator = Evaluator(digits, seed, values)
        if evaluator.is_exact(rough := evaluator(expr)):
            return not rough
        evaluator = Evaluator(digits + _MORE_DIGITS, seed, values)
        value = evaluator(expr)
    except Undefined:
        return None
    return not (value and abs(evaluator.inexact(rough) / value - 1) < _STABLE)


def _across_the_range(expr: Expr) -> Iterator[bool | None]:
    """Yield how the constant looks at points of every sign, size and residue."""
    symbols = sorted(expr.free_symbols, key=str)
    if not symbols and not expr.has(AppliedUndef):
        return
    yield from (
        _looks_zero(expr, seed) for seed in range(2 * BANDS if symbols[1:] else BANDS)
    )
    # Limits and orders need whole numbers, and switches act at those that they name.
    named = {abs(k) for s in expr.atoms(*SWITCHES) for k in s.atoms(Integer)}
    for first in sorted({*_SMALL_NUMBERS, *named}):
        whole = {s: Integer(first + 2 * i) for i, s in enumerate(symbols)}
        if all(check_assumptions(k, s) for s, k in whole.items()):
            # A small whole number is often a root by chance.
            yield _looks_zero(expr, 0, whole) and None
    if has_switches(expr) or any(
        p.base.free_symbols for p in expr.atoms(Pow) if not p.exp.is_integer
    ):
        if not any(p.exp.free_symbols for p in expr.atoms(Pow)) and not expr.has(
            Sum, Product, factorial, binomial
        ):
            yield from (_looks_zero(expr, 0, p) for p in points_past_numbers(expr, 0))


def _is_arithmetic(node: Basic) -> bool:
    is_power = node.is_Pow and node.exp.is_Integer
    return bool(
        node.is_Rational or node.is_Symbol or node.is_Add or node.is_Mul or is_power
    )


def _is_radical(node: Basic) -> bool:
    return node is I or bool(
        node.is_Pow and node.base.is_Rational and node.exp.is_Rational
    )


def _cancels(expr: Expr) -> bool:
    """Tell whether it is 0 in the field that its other parts generate."""
    try:
        if len(symbols := expr.free_symbols) == 1 and is_rational_in(expr, *symbols):
            # These are several times quicker than SymPy's fractions.
            return not rational_functions([expr], *symbols)[0]
        return not ExactField([expr]).element(expr)
    except ZeroDivisionError:
        return False


def _rewrites_to_zero(expr: Expr) -> bool:
    for n in sorted(expr.free_symbols, key=str):
        if n.is_integer and (period := period_of(expr, n, with_cosines=True)):
            try:
                parts = [on_residue(expr, n, period, k) for k in range(period)]
            except NotImplementedError:
                continue
            # An angle such as pi/2**n has a denominator, and yet never repeats.
            if not any(period_of(part, n, with_cosines=True) for part in parts):
                return all(map(is_zero, parts))
    if len(cases := _cases(expr)) > 1 and all(is_zero(value) for value, _ in cases):
        return True
    numerator = expr
    # Radicals can leave new denominators, and logarithms new products.
    for rewrite in (lambda e: e, lambda e: expand_log(expand_func(e), factor=True)):
        if any(
            b.args[1].is_Integer and b.args[1] > _MAX_BINOMIAL_FACTORS
            for b in numerator.atoms(binomial)
        ):
            return False
        numerator = expand(together(rewrite(numerator)).as_numer_denom()[0])
        if numerator == 0:
            return True
    if numerator.count_ops() > _MAX_SIMPLIFIED_SIZE:
        return False
    if numerator.is_number and not numerator.has(log, gamma, BesselBase):
        if numerator.count_ops() <= _MAX_ALGEBRAIC_SIZE:
            with suppress(NotAlgebraic, NotImplementedError):
                return bool(minimal_polynomial(numerator).is_Symbol)
    if numerator.has(TrigonometricFunction, HyperbolicFunction):
        waves = numerator.rewrite(TrigonometricFunction, HyperbolicFunction, exp)
        if expand(together(waves).as_numer_denom()[0]) == 0:
            return True
    return _cancels(numerator) or simplify(numerator) is S.Zero


def _cases(expr: Expr) -> list[tuple[Expr, Boolean]]:
    """Split at the switches on real parameters, roots of squares among them."""
    roots = (p for p in expr.atoms(Pow) if p.exp.is_Rational and p.exp.q == 2)
    expr = expr.xreplace({p: factor(p.base) ** p.exp for p in roots if p.free_symbols})
    switches = expr.atoms(Abs, sign, Max, Min, Heaviside, KroneckerDelta, Piecewise)
    is_real = all(s.is_real for switch in switches for s in switch.free_symbols)
    if not 0 < len(switches) <= _MAX_SWITCHES or not is_real:
        return [(expr, S.true)]
    folded = piecewise_fold(expr.xreplace({s: s.rewrite(Piecewise) for s in switches}))
    if not isinstance(folded, Piecewise) or any(
        v.has(Piecewise) for v, _ in folded.args
    ):
        return [(expr, S.true)]
    tests = [test for _, test in folded.args]
    return [
        (value, And(test, *map(Not, tests[:i])))
        for i, (value, test) in enumerate(folded.args)
    ]
