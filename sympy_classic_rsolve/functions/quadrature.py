"""A definite integral that stands for a constant."""

from __future__ import annotations

from mpmath import workprec
from sympy import Expr, Integral, cacheit, lambdify
from sympy.printing.printer import Printer


class Quadrature(Integral):
    """An ``Integral`` that is evaluated only on demand, once, and by mpmath."""

    __slots__ = ()

    # Else printing a sum would evaluate each integral, to put the terms in order.
    is_number = False

    @cacheit
    def _eval_evalf(self, prec: int) -> Expr | None:
        if self.free_symbols:
            return None
        # An end like 1/sqrt(t) halves the digits.
        with workprec(2 * prec + 10):
            value = lambdify([], Integral(*self.args), "mpmath")()
        return Expr._from_mpmath(value, prec)

    def _sympyrepr(self, printer: Printer) -> str:
        return str(printer._print(Integral(*self.args)))
