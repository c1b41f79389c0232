"""Print a series as it is read: by constants, logarithms and rising powers."""

from __future__ import annotations

from typing import Any

from sympy import Expr, Mul, log
from sympy.printing.latex import LatexPrinter
from sympy.printing.str import StrPrinter


class _Rising:
    def __init__(self, t: Expr, constants: list[Expr]):
        super().__init__()
        self._t, self._constants = t, constants

    def _rank(self, term: Expr) -> tuple[Any, ...]:
        base, sign = self._t.as_base_exp()
        parts = [part.as_base_exp() for part in Mul.make_args(term)]
        power = sign * sum(e for b, e in parts if b == base)
        logs = sum(e for b, e in parts if b == log(base))
        # A symbolic step counts as positive.
        size = power.xreplace(dict.fromkeys(power.free_symbols, 1))
        return (
            [not term.has(constant) for constant in self._constants],
            -logs,
            size if getattr(size, "is_Rational", True) else 0,
        )

    def _as_ordered_terms(self, expr: Expr, order: Any = None) -> list[Expr]:
        return sorted(expr.as_ordered_terms(), key=self._rank)


class SeriesText(_Rising, StrPrinter):
    pass


class SeriesLatex(_Rising, LatexPrinter):
    pass
