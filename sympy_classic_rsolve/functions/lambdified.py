"""
Code for ``lambdify`` that evaluates our classes exactly, and rounds at the end.

In floats, an alternating sum of binomials loses every digit; and no numerical
library takes an n-th derivative.
"""

from __future__ import annotations

from collections.abc import Sequence
from functools import lru_cache
from importlib import import_module
from typing import SupportsComplex

import mpmath
from sympy import Basic, Expr, Lambda, Rational, parse_expr, srepr, sympify
from sympy.core.sorting import default_sort_key
from sympy.printing.pycode import AbstractPythonCodePrinter


class Lambdifiable(Expr):
    """An expression whose code is a call of ``evaluate``."""

    __slots__ = ()

    def _pythoncode(self, printer: AbstractPythonCodePrinter) -> str:
        symbols = sorted(self.free_symbols, key=default_sort_key)
        text = srepr(Lambda(tuple(symbols), self))
        function = printer._module_format(f"{__name__}.evaluate_exactly")
        values = ", ".join(map(printer._print, symbols))
        return f"{function}({text!r}, {printer.printmethod!r}, [{values}])"

    _numpycode = _mpmathcode = _lambdacode = _pythoncode


@lru_cache(maxsize=64)
def _function(text: str) -> Lambda:
    package = import_module(__name__.partition(".")[0])
    classes = {name: getattr(package, name) for name in package.__all__ if name in text}
    function: Lambda = parse_expr(text, classes)
    return function


def _exact(value: object) -> Basic:
    number = sympify(value)
    return Rational(number) if number.is_Float else number


def _value(text: str, values: Sequence[object]) -> Expr:
    function = _function(text)
    return function.expr.subs(zip(function.variables, map(_exact, values))).doit()


def _rounded(value: SupportsComplex) -> complex:
    number = complex(value)
    return number if number.imag else number.real


def evaluate_exactly(text: str, library: str, values: Sequence[object]) -> object:
    """Apply the ``Lambda`` whose ``srepr`` is ``text``, in the numbers of a library."""
    if any(isinstance(value, Basic) for value in values):
        return _value(text, values)
    if library == "_numpycode" and any(
        getattr(v, "ndim", 0) or isinstance(v, list) for v in values
    ):
        numpy = import_module("numpy")
        grid = numpy.broadcast_arrays(*values)
        points = zip(*(axis.ravel().tolist() for axis in grid))
        results = numpy.array([_rounded(_value(text, point)) for point in points])
        return results.reshape(grid[0].shape)
    value = _value(text, values)
    if library == "_mpmathcode":
        return value._to_mpmath(mpmath.mp.prec, allow_ints=False)
    return int(value) if value.is_Integer else _rounded(value)
