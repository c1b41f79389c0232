"""Read SymPy's own recurrent sequences as an equation with given values."""

from __future__ import annotations

from sympy import Add, Expr
from sympy.holonomic.recurrence import HolonomicSequence
from sympy.series.sequences import RecursiveSeq


def sequence_as_equation(
    f: object, unknowns: list[Expr], init: object
) -> tuple[object, object]:
    """Return the equation and ``init``, which replaces a sequence's own values."""
    if not isinstance(f, (RecursiveSeq, HolonomicSequence)):
        return f, init
    if len(unknowns) > 1 or len(unknowns[0].args) > 1:
        raise ValueError(f"a {type(f).__name__} has one unknown, with one index")
    y, (n,) = unknowns[0].func, unknowns[0].args
    if isinstance(f, RecursiveSeq):
        equation = (f.yn - f.recurrence.rhs).xreplace({f.n: n}).replace(f.y, y)
        # Where it was given no values, it has made up dummies for them.
        own = {y(f.start + k): v for k, v in enumerate(f.initial) if not v.is_Dummy}
    else:
        to_expr = f.recurrence.parent.base.to_sympy
        coefficients = (to_expr(c).xreplace({f.n: n}) for c in f.recurrence.listofpoly)
        equation = Add(*(c * y(n + k) for k, c in enumerate(coefficients)))
        own = {y(k): value for k, value in enumerate(f.u0)}
    return equation, own if init is None else init
