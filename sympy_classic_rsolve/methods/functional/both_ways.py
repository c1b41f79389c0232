"""Carry a solution on before its start, as parameters may turn the orbit round."""

from __future__ import annotations

from sympy import Add, Basic, Expr, Piecewise, Product, StrictGreaterThan, Sum

from ...checking.substitution import satisfies
from ...functions.finite import FiniteProduct, FiniteSum
from .along_orbit import NEEDS_INTEGERS, OrbitEquation

# More steps than any chance agreement has lasted.
_STEPS_CHECKED = 3


def carried_back(
    equation: OrbitEquation, formula: Expr, start: Expr, phase: Expr
) -> tuple[Expr, tuple[Basic, ...]]:
    """Return a formula for both sides of the start, or what the given one assumes."""
    orbit, (unknown,) = equation.orbit, equation.problem.unknowns
    size = orbit.offset if orbit.scale == 1 else abs(orbit.scale) - 1
    if orbit.scale == 1:
        is_open = any(t.could_extract_minus_sign() for t in Add.make_args(size))
    else:
        is_open = bool(orbit.scale.as_numer_denom()[1].free_symbols)
    is_known = size.is_number or size.is_positive
    # Given values start the orbit, unless nothing says which way it then runs.
    if phase or (is_open and not is_known):
        below = [
            (equation.argument(start, phase - k),)
            for k in range(equation.order + _STEPS_CHECKED)
        ]
        both = _both_ways(formula)
        if satisfies([equation.in_t(unknown.func)], {unknown: both}, below):
            return both, ()
    if is_known or not formula.has(Sum, Product, *NEEDS_INTEGERS):
        return formula, ()
    if is_open:
        raise NotImplementedError(
            "the solution runs one way along the orbit, and the parameters do not say"
            " which; give the arguments as x and q*x with q > 1, or x and x + h"
        )
    return formula, (StrictGreaterThan(size, 0, evaluate=False),)


def _both_ways(formula: Expr) -> Expr:
    """Give reversed limits Karr's meaning, in which a sum telescopes both ways."""
    ranges = formula.atoms(FiniteSum, FiniteProduct)
    if not any(r.function.has(Sum, Product) for r in ranges):
        plain = {r: (Sum if isinstance(r, Sum) else Product)(*r.args) for r in ranges}
        return formula.xreplace(plain)

    # SymPy's own classes would try for minutes to close the inner ones.
    def by_cases(total: Sum | Product) -> Expr:
        ((k, low, high),) = total.limits
        back = total.func(total.function, (k, high + 1, low - 1))
        back = -back if isinstance(total, Sum) else 1 / back
        return Piecewise((total, high >= low - 1), (back, True), evaluate=False)

    return formula.replace(
        lambda e: isinstance(e, (FiniteSum, FiniteProduct)), by_cases
    )
