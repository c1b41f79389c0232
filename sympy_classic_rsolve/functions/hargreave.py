"""The general term of Hargreave's series, as a SymPy object."""

from __future__ import annotations

from functools import lru_cache
from typing import Any

from sympy import Add, Basic, Dummy, Expr, Lambda, S, Tuple, expand, sympify
from sympy.polys.rings import PolyElement
from sympy.printing.pretty.stringpict import prettyForm

from ..algebra.distant_terms import advance
from ..algebra.fields import ExactField, is_rational_in
from ..algebra.rational_functions import clear_denominators


class HargreaveCoefficient(Expr):
    r"""
    The coefficient $M_p(n)$ of $G(n - p)$ in the solution of a recurrence.

    Explanation
    ===========

    For $y(n) = P(n) y(n-1) + Q(n) y(n-2) + \dots + G(n)$, it is the sum, over
    all ways down from $n$ to $n - p$, of the product of the coefficients met
    on the way. It is 1 for $p = 0$ and 0 for $p < 0$.

    It evaluates when ``p`` and ``n`` are integers. For an integer ``p`` alone,
    ``doit`` and ``expand(func=True)`` give the sum of products.

    Parameters
    ==========

    p : Expr
        The distance.
    n : Expr
        The index.
    law : Lambda
        Maps an index to the tuple $(P, Q, \dots)$.

    Examples
    ========

    >>> from sympy import Function, Lambda, symbols
    >>> from sympy_classic_rsolve import HargreaveCoefficient
    >>> k, n = symbols("k n", integer=True)
    >>> P, Q = Function("P"), Function("Q")
    >>> HargreaveCoefficient(2, n, Lambda(k, (P(k), Q(k)))).doit()
    P(n)*P(n - 1) + Q(n)
    >>> HargreaveCoefficient(n, n, Lambda(k, (1, k - 1))).subs(n, 6)
    76

    References
    ==========

    .. [1] C. J. Hargreave, Philosophical Transactions 140 (1850), Art. 8.
    """

    is_commutative = True

    def __new__(cls, p: Any, n: Any, law: Lambda) -> Any:
        p, n = sympify(p, strict=True), sympify(n, strict=True)
        if not isinstance(law, Lambda) or not isinstance(law.expr, Tuple):
            raise ValueError("the law must be a Lambda that returns a tuple")
        if p.is_Integer and p <= 0:
            return S.One if p == 0 else S.Zero
        if p.is_Integer and n.is_Integer:
            return _evaluate(int(p), n, law)
        return Expr.__new__(cls, p, n, law)

    is_number = False

    def _eval_subs(self, old: Basic, new: Basic) -> Expr:
        p, n, law = self.args
        (index,) = law.variables
        if index not in old.free_symbols and old.free_symbols <= law.free_symbols:
            if index in new.free_symbols:
                law = law.xreplace({index: Dummy(index.name, integer=True)})
            law = Lambda(law.variables, law.expr._subs(old, new))
        return self.func(p._subs(old, new), n._subs(old, new), law)

    def _eval_expand_func(self, **hints: Any) -> Expr:
        p, n, law = self.args
        return _sum_of_products(int(p), n, law) if p.is_Integer else self

    def doit(self, **hints: Any) -> Expr:
        return self._eval_expand_func()

    def _latex(self, printer: Any, exp: str | None = None) -> str:
        p, n, law = map(printer._print, self.args)
        text = rf"M_{{{p}}}\left({n} \,\middle|\, {law}\right)"
        return text if exp is None else f"{text}^{{{exp}}}"

    def _pretty(self, printer: Any) -> prettyForm:
        return prettyForm(*printer._print_seq(self.args, "(", ")").left("M"))


@lru_cache(maxsize=16)
def _cleared(law: Lambda) -> tuple[ExactField, list[PolyElement]] | None:
    """Return the law as a row of polynomials, if it is rational."""
    (index,), coefficients = law.variables, law.expr
    if not all(is_rational_in(c, index) for c in coefficients):
        return None
    exprs = [*(-c for c in reversed(coefficients)), S.One, S.Zero]
    field = ExactField(exprs, index)
    return field, clear_denominators([field.rational_function(e, index) for e in exprs])


def _evaluate(p: int, n: Expr, law: Lambda) -> Expr:
    if (cleared := _cleared(law)) is None:
        return _sum_of_products(p, n, law)
    (field, polys), coefficients = cleared, law.expr
    first, domain = int(n) - p + 1, field.domain
    window = [domain.zero] * (len(coefficients) - 1) + [domain.one]
    try:
        last = advance(polys, window, first, p)
    except ZeroDivisionError:
        # The pole may be in a coefficient that no way down meets.
        return _sum_of_products(p, n, law)
    return field.to_expr(last)


def _sum_of_products(p: int, n: Expr, law: Lambda) -> Expr:
    (index,), coefficients = law.variables, law.expr
    window = [S.One]
    for step in range(1 - p, 1):
        terms = [
            c.subs(index, n + step) * value for c, value in zip(coefficients, window)
        ]
        total = expand(Add(*terms), deep=False, power_exp=False, log=False)
        window = [total, *window[: len(coefficients) - 1]]
    return window[0]
