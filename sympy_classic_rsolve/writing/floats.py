"""The answer to a problem with floats comes back in floats."""

from __future__ import annotations

from collections.abc import Iterable

from sympy import (
    Add,
    Basic,
    Expr,
    Lambda,
    Mul,
    S,
    Tuple,
    arg,
    cos,
    exp,
    sin,
)
from sympy.concrete.expr_with_limits import ExprWithLimits
from sympy.functions.elementary.piecewise import ExprCondPair, Piecewise

from ..algebra.names import with_args
from ..functions.hargreave import HargreaveCoefficient
from ..functions.lattice import LatticeCoefficient
from ..functions.root_trace import RootTrace

# A reciprocal with more decimals than this is no easier to read.
_SHORT_DECIMALS = 4


def to_floats(expr: Expr, digits: int) -> Expr:
    """Turn coefficients into floats; indices, limits and exponents stay exact."""
    if isinstance(expr, RootTrace) and not expr.expr.free_symbols - {expr.args[2]}:
        return _over_numerical_roots(expr, digits)
    if isinstance(expr, Expr) and expr.is_number:
        return expr.evalf(digits)
    if isinstance(expr, (Add, Mul)):
        numbers = [a for a in expr.args if a.is_number]
        others = [to_floats(a, digits) for a in expr.args if not a.is_number]
        number = expr.func(*numbers)
        if not (expr.is_Mul and number in (S.One, S.NegativeOne)):
            number = number.evalf(digits)
        return expr.func(number, *others)
    if isinstance(expr, (cos, sin, exp)) and not expr.has(S.Pi):
        return expr.func(to_floats(expr.args[0], digits))
    if expr.is_Pow and expr.base is S.NegativeOne:
        return expr
    if expr.is_Pow and _is_typed_as_reciprocal(expr):
        return (1 / expr.base).evalf(digits) ** -expr.exp
    if isinstance(expr, (Piecewise, Tuple)) and not isinstance(expr, ExprCondPair):
        return with_args(expr, [to_floats(a, digits) for a in expr.args])
    if expr.is_Pow or isinstance(expr, (ExprCondPair, ExprWithLimits)):
        return expr.func(to_floats(expr.args[0], digits), *expr.args[1:])
    if isinstance(expr, LatticeCoefficient):
        point, boundaries, law = expr.args
        cases = (
            Tuple(test, *_weights(rule, digits)) for test, *rule in boundaries.expr
        )
        return expr.func(
            point,
            Lambda(boundaries.variables, Tuple(*cases)),
            Lambda(law.variables, Tuple(*_weights(law.expr, digits))),
        )
    if isinstance(expr, HargreaveCoefficient):
        return expr.func(*expr.args[:2], *(to_floats(a, digits) for a in expr.args[2:]))
    if isinstance(expr, Lambda):
        return Lambda(expr.variables, to_floats(expr.expr, digits))
    return expr


def _is_typed_as_reciprocal(power: Expr) -> bool:
    """Tell whether this is like ``2**(k - n)``, which a person reads in ``0.5``."""
    base, exponent = power.args
    if not (base.is_Integer and base > 1 and 10**_SHORT_DECIMALS % base == 0):
        return False
    indices = [s for s in exponent.free_symbols if not s.is_Dummy]
    return bool(indices) and all(exponent.diff(s).is_negative for s in indices)


def _weights(rule: Iterable[Expr], digits: int) -> list[Basic]:
    """Round a source and the weights of steps, whose points stay exact."""
    source, *steps = rule
    rounded = (Tuple(to_floats(step.args[0], digits), *step.args[1:]) for step in steps)
    return [to_floats(source, digits), *rounded]


def _over_numerical_roots(trace: RootTrace, digits: int) -> Expr:
    """Write out the sum, with conjugate roots as cosines and sines."""
    (x,), body = trace.fun.variables, trace.fun.expr
    powers = [f for f in Mul.make_args(body) if f.is_Pow and f.base == x]
    exponent = Add(*(f.exp for f in powers))
    weight = body / Mul(*powers)
    is_real = not trace.has(S.ImaginaryUnit)
    terms = []
    for root in trace.numerical_roots(digits + 15):
        value = weight.xreplace({x: root}).expand()
        if root.is_real or not is_real:
            terms.append(value * root**exponent)
        elif root.as_real_imag()[1] > 0:
            real = value.xreplace({S.ImaginaryUnit: S.Zero})
            imaginary = value.coeff(S.ImaginaryUnit)
            angle = arg(root).evalf(digits + 15) * exponent
            wave = 2 * real * cos(angle) - 2 * imaginary * sin(angle)
            terms.append(abs(root) ** exponent * wave)
    return to_floats(Add(*terms), digits)
