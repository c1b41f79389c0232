"""Formulas as they stand on a blackboard: the latest term first."""

from __future__ import annotations

import re

from sympy import Basic, Eq, Expr, Ge, Gt, Le, Lt, Ne
from sympy.core.function import AppliedUndef
from sympy.printing.latex import LatexPrinter
from sympy.printing.str import StrPrinter


def _latest_first(summands: list[Expr]) -> list[Expr]:
    """Order the summands by their latest term; those with no term follow."""
    indices = {
        s: [t.args[0] for t in s.atoms(AppliedUndef) if t.args] for s in summands
    }
    held = [index for own in indices.values() for index in own]
    if not all((index - held[0]).is_Integer for index in held):
        return summands
    lags = {s: sorted(held[0] - index for index in own) for s, own in indices.items()}
    return sorted(summands, key=lambda s: (not lags[s], lags[s][:1]))


class _Text(StrPrinter):
    def _as_ordered_terms(self, expr: Expr, order: str | None = None) -> list[Expr]:
        return _latest_first(super()._as_ordered_terms(expr, order))


class _Latex(LatexPrinter):
    def _as_ordered_terms(self, expr: Expr, order: str | None = None) -> list[Expr]:
        return _latest_first(super()._as_ordered_terms(expr, order))


def as_latex(formula: Basic) -> str:
    return str(_Latex().doprint(formula))


def as_text(formula: Basic) -> str:
    if isinstance(formula, (Eq, Ne, Lt, Le, Gt, Ge)):
        sign = formula.rel_op.replace("==", "=")
        return f"{as_text(formula.lhs)} {sign} {as_text(formula.rhs)}"
    text = " ".join(_Text({"full_prec": False}).doprint(formula).split())
    # A matrix goes on one line, as a list of its rows.
    text = re.sub(r"Matrix\((\[.*?\]\])\)", r"\1", text)
    return re.sub(r"(?<=[\[(]) +|(?<=,) +(?= )", "", text)
