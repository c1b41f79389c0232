"""The n-th derivative of a function at 0."""

from __future__ import annotations

from typing import Any

from sympy import (
    Basic,
    Derivative,
    Dummy,
    Expr,
    S,
    Subs,
    Symbol,
    Tuple,
    cacheit,
    factorial,
    sympify,
)
from sympy.core.function import AppliedUndef
from sympy.printing.printer import Printer
from sympy.printing.pycode import AbstractPythonCodePrinter
from sympy.utilities.iterables import is_sequence

from .finite import FiniteProduct, FiniteSum
from .lambdified import Lambdifiable
from .taylor import UnknownSeries, taylor_coefficient

# A higher derivative waits for ``doit``, so that ``subs`` stays quick.
_MAX_EAGER_ORDER = 200


class _Inner(Derivative):
    """What ``lambdify`` prints, having taken the ``Subs`` around it apart."""

    def _pythoncode(self, printer: AbstractPythonCodePrinter) -> str:
        (variable, order), r = self.variable_count[0], Dummy("r")
        whole = nth_derivative(self.expr.xreplace({variable: r}), r, order, variable)
        return Lambdifiable._pythoncode(whole, printer)

    _numpycode = _mpmathcode = _lambdacode = _pythoncode

    def _sympyrepr(self, printer: Printer) -> str:
        return f"Derivative({', '.join(map(printer._print, self.args))})"


class NthDerivative(Lambdifiable, Subs):
    """
    A ``Subs`` of a ``Derivative`` that evaluates by series arithmetic.

    Explanation
    ===========

    Differentiating thirty times swells an expression beyond use. Once the
    order is an integer, ``doit`` takes a Taylor coefficient instead. A
    singularity that is only apparent at the point does no harm.

    Examples
    ========

    >>> from sympy import Derivative, exp, symbols
    >>> from sympy_classic_rsolve import NthDerivative
    >>> r, n = symbols("r n")
    >>> involutions = NthDerivative(Derivative(exp(r + r**2/2), (r, n)), r, 0)
    >>> involutions
    Subs(Derivative(exp(r**2/2 + r), (r, n)), r, 0)
    >>> involutions.subs(n, 6).doit()
    76
    """

    def __new__(cls, expr: Any, variables: Any, point: Any) -> Any:
        # Subs would rebuild the whole function, for a hash that is not used here.
        pair = (Tuple(*v) if is_sequence(v) else Tuple(v) for v in (variables, point))
        if type(expr := sympify(expr)) is Derivative and len(expr.args) == 2:
            expr = Expr.__new__(_Inner, *expr.args)
        return Expr.__new__(cls, expr, *pair)

    # Subs ignores its variable's name, so SymPy's cache would undo a renaming.
    def _hashable_content(self) -> tuple[Basic, ...]:
        return tuple(self.args)

    def __eq__(self, other: object) -> bool:
        return isinstance(other, NthDerivative) and self.args == other.args

    def __hash__(self) -> int:
        return hash((type(self).__name__, self.args))

    def _parts(self) -> tuple[Expr, Expr]:
        expr = self.expr
        if isinstance(expr, Derivative) and len(expr.variable_count) == 1:
            ((variable, order),) = expr.variable_count
            if variable == self.variables[0]:
                return expr.expr, order
        return expr, S.Zero

    @property
    def is_number(self) -> bool:  # type: ignore[override]
        is_fixed = self._parts()[1].is_Integer
        return bool(is_fixed and not self.free_symbols and not self.has(AppliedUndef))

    def _eval_subs(self, old: Basic, new: Basic) -> Expr:
        (r,), (point,) = self.variables, self.point
        function, order = self._parts()
        if r in old.free_symbols:
            return self
        if r in new.free_symbols:
            return self.xreplace({r: Dummy(r.name)})._subs(old, new)
        order = order._subs(old, new)
        if order.is_negative:
            return S.Zero
        if old.free_symbols <= function.free_symbols:
            function = function._subs(old, new)
        result = nth_derivative(function, r, order, point._subs(old, new))
        # N of an outer Sum stops at a term that is zero and does not look it.
        is_near = order.is_Integer and order <= _MAX_EAGER_ORDER
        return result.doit() if is_near and result.is_number else result

    def _xreplace(self, rule: Any) -> tuple[Basic, bool]:
        # Derivative refuses a negative order, even in a branch that is not taken.
        if self not in rule and S(self._parts()[1].xreplace(rule)).is_negative:
            return S.Zero, True
        return tuple(super()._xreplace(rule))

    def doit(self, **hints: Any) -> Expr:
        function, order = self._parts()
        if not order.is_Integer:
            return self
        return derivative_value(function, self.variables[0], int(order), self.point[0])

    def evalf(self, n: int = 15, **options: Any) -> Expr:  # type: ignore[override]
        value = self.doit()
        return self if value is self else value.evalf(n, **options)

    n = evalf  # type: ignore[assignment]

    def _eval_evalf(self, prec: int) -> Expr | None:
        value = self.doit()
        return None if value is self else value._eval_evalf(prec)

    def _sympyrepr(self, printer: Any) -> str:
        return f"NthDerivative({', '.join(map(printer._print, self.args))})"


def nth_derivative(
    function: Expr, r: Symbol, order: Expr, point: Expr | int = 0
) -> NthDerivative:
    return NthDerivative(Derivative(function, (r, order)), r, point)


@cacheit
def _unrolled(function: Expr) -> Expr:
    """Write out the sums; the factors of a determinant recur from point to point."""
    if function.is_Add or function.is_Mul:
        return function.func(*map(_unrolled, function.args))
    return function.doit(integrals=False)


def derivative_value(function: Expr, r: Symbol, order: int, point: Expr) -> Expr:
    """Return a derivative of a given order, from the Taylor series if possible."""
    if function.has(FiniteSum, FiniteProduct):
        function = _unrolled(function)
    try:
        centred = function.subs(r, r + point) if point != 0 else function
        return factorial(order) * taylor_coefficient(centred, r, order)
    except UnknownSeries:
        return function.diff(r, order).doit().limit(r, point)
