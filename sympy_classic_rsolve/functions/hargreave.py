"""The general term of Hargreave's series, as a SymPy object."""

from __future__ import annotations

from collections.abc import Iterable
from functools import lru_cache
from itertools import pairwise
from typing import Any

from sympy import Add, Basic, Dummy, Expr, Lambda, S, Tuple, expand, sympify
from sympy.core.evalf import prec_to_dps
from sympy.core.function import AppliedUndef
from sympy.polys.rings import PolyElement
from sympy.printing.pretty.stringpict import prettyForm

from ..algebra.distant_terms import advance
from ..algebra.fields import ExactField, is_rational_in
from ..algebra.names import nodes_of
from ..algebra.rational_functions import clear_denominators
from ..algebra.stepping import stepped
from ..numeric.evaluation import Evaluator
from .lambdified import Lambdifiable

# Each radical doubles the length of the exact value, which then waits for ``doit``.
_MAX_ROOTS = 6
# Past this, adding up products is quicker than arithmetic in a field of fractions.
_MAX_GENERATORS = 3
# Tried in turn, until two values agree.
_SPARE_DIGITS = (15, 30, 120, 500)


class HargreaveCoefficient(Lambdifiable):
    r"""
    The coefficient $M_p(n)$ of $G(n - p)$ in the solution of a recurrence.

    Explanation
    ===========

    For $y(n) = P(n) y(n-1) + Q(n) y(n-2) + \dots + G(n)$, it is the sum, over
    all ways down from $n$ to $n - p$, of the product of the coefficients met
    on the way. It is 1 for $p = 0$ and 0 for $p < 0$.

    Given ``first``, it is the whole series for those first values: the term at
    distance $p$ of the sequence that starts with them at the index $n - p$, and
    obeys the recurrence after them.

    It evaluates when ``p`` and ``n`` are integers, unless the value would hold
    many radicals; ``evalf`` then steps in floats. For an integer ``p`` alone,
    ``doit`` and ``expand(func=True)`` give the sum of products.

    Parameters
    ==========

    p : Expr
        The distance.
    n : Expr
        The index.
    law : Lambda
        Maps an index to the tuple $(P, Q, \dots)$.
    first : tuple, optional
        The terms at the distances 0, 1, ... By default there is one, which is 1.
    source : Lambda, optional
        Maps an index to $G$, which is 0 by default.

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
    >>> lucas = HargreaveCoefficient(n, n, Lambda(k, (1, 1)), (2, 1))
    >>> [lucas.subs(n, i) for i in range(6)]
    [2, 1, 3, 4, 7, 11]

    References
    ==========

    .. [1] C. J. Hargreave, Philosophical Transactions 140 (1850), Art. 8.
    """

    is_commutative = True

    def __new__(
        cls,
        p: Expr | int,
        n: Expr | int,
        law: Lambda,
        first: Iterable[Expr | int] = (1,),
        source: Lambda | None = None,
    ) -> Any:
        if isinstance(p, (tuple, Tuple)):
            from .lattice import LatticeCoefficient

            return LatticeCoefficient(p, n, law)
        p, n, values = sympify(p, strict=True), sympify(n, strict=True), Tuple(*first)
        if not isinstance(law, Lambda) or not isinstance(law.expr, Tuple):
            raise ValueError("the law must be a Lambda that returns a tuple")
        if not values or not isinstance(source, Lambda | None):
            raise ValueError("there must be a first value, and the source is a Lambda")
        if p.is_Integer and p < len(values):
            return values[p] if p >= 0 else S.Zero
        options: list[Basic] = [] if values == (1,) else [values]
        if source is not None and source.expr != 0:
            options = [values, source]
        elif all(value == 0 for value in values):
            return S.Zero
        term = Expr.__new__(cls, p, n, law, *options)
        return _evaluate(term) if p.is_Integer and n.is_Integer else term

    @property
    def law(self) -> Lambda:
        return self.args[2]

    @property
    def first_values(self) -> Tuple:
        return self.args[3] if len(self.args) > 3 else Tuple(1)

    @property
    def source(self) -> Lambda:
        return self.args[4] if len(self.args) > 4 else Lambda(self.law.variables, 0)

    @property
    def is_number(self) -> bool:  # type: ignore[override]
        is_fixed = self.args[0].is_Integer and not self.free_symbols
        return bool(is_fixed and not self.has(AppliedUndef))

    def _eval_subs(self, old: Basic, new: Basic) -> Expr:
        return self.func(
            *(
                _substituted(arg, old, new)
                if isinstance(arg, Lambda)
                else arg._subs(old, new)
                for arg in self.args
            )
        )

    def _eval_expand_func(self, **hints: Any) -> Expr:
        return _sum_of_products(self) if self.args[0].is_Integer else self

    def doit(self, **hints: Any) -> Expr:
        return self._eval_expand_func()

    def _eval_evalf(self, prec: int) -> Expr | None:
        if not self.is_number:
            return None
        digits = prec_to_dps(prec)
        # Stepping may cancel digits, so two precisions must agree.
        evaluators = [Evaluator(digits + spare) for spare in _SPARE_DIGITS]
        values = (
            evaluator.to_expr(evaluator.inexact(evaluator(self)))
            for evaluator in evaluators
        )
        for rough, fine in pairwise(values):
            if abs(rough - fine) <= abs(fine) / 10**digits:
                return fine.evalf(digits)
        return self.doit().evalf(digits)

    def _sympystr(self, printer: Any) -> str:
        # SymPy turns Lambda(k, k) into its identity function, of a dummy.
        identity = "Lambda({0}, {0})".format(printer._print(self.law.variables[0]))
        texts = (
            identity if a is S.IdentityFunction else printer._print(a)
            for a in self.args
        )
        return f"HargreaveCoefficient({', '.join(texts)})"

    def _latex(self, printer: Any, exp: str | None = None) -> str:
        p, n, *rest = map(printer._print, self.args)
        described = r";\ ".join(rest)
        text = rf"M_{{{p}}}\left({n} \,\middle|\, {described}\right)"
        return text if exp is None else f"{text}^{{{exp}}}"

    def _pretty(self, printer: Any) -> prettyForm:
        return prettyForm(*printer._print_seq(self.args, "(", ")").left("M"))


def _substituted(function: Lambda, old: Basic, new: Basic) -> Lambda:
    indices = set(function.variables)
    if indices & old.free_symbols or not old.free_symbols <= function.free_symbols:
        return function
    captured = indices & new.free_symbols
    function = function.xreplace({k: Dummy(k.name, integer=True) for k in captured})
    return Lambda(function.variables, function.expr._subs(old, new))


@lru_cache(maxsize=16)
def _cleared(
    law: Lambda, source: Lambda, first: Tuple
) -> tuple[ExactField, list[PolyElement]] | None:
    """Return the recurrence as a row of polynomials, if it is rational."""
    (index,) = law.variables
    exprs = [*(-c for c in reversed(law.expr)), S.One, source(index)]
    if not all(is_rational_in(e, index) for e in exprs):
        return None
    field = ExactField([*exprs, *first], index)
    return field, clear_denominators([field.rational_function(e, index) for e in exprs])


def _evaluate(term: HargreaveCoefficient) -> Expr:
    first, order = term.first_values, len(term.law.expr)
    if (cleared := _cleared(term.law, term.source, first)) is None:
        return _from_values(term)
    (field, polys), steps = cleared, int(term.args[0]) + 1 - len(first)
    initial = [field.element(value) for value in [*[S.Zero] * order, *first][-order:]]
    try:
        last = advance(polys, initial, int(term.args[1]) + 1 - steps, steps)
    except ZeroDivisionError:
        # The pole may be in a coefficient that no way down meets.
        return _sum_of_products(term)
    return field.to_expr(last)


def _from_values(term: HargreaveCoefficient) -> Expr:
    """Step through the values of coefficients that are not rational functions."""
    first, order, last = term.first_values, len(term.law.expr), int(term.args[1])
    indices = range(last + len(first) - int(term.args[0]), last + 1)
    rows = [[*(-c for c in term.law(k)[::-1]), S.One, term.source(k)] for k in indices]
    constants = [c for row in rows for c in row[:-1]]
    if len({e for e in nodes_of(*constants) if e.is_Pow and e.is_number}) > _MAX_ROOTS:
        return term
    constants += [*first, *(row[-1] for row in rows)]
    field = ExactField(constants)
    is_finite = not Tuple(*constants).has(S.NaN, S.ComplexInfinity)
    if not is_finite or len(getattr(field.domain, "symbols", ())) > _MAX_GENERATORS:
        return _sum_of_products(term)
    initial = map(field.element, [*[S.Zero] * order, *first][-order:])
    *_, value = stepped(([*map(field.element, row)] for row in rows), initial)
    return field.to_expr(value)


def _sum_of_products(term: HargreaveCoefficient) -> Expr:
    """Go down from ``n``, so that no value of the source is multiplied twice."""
    (p, n), (index,), first = term.args[:2], term.law.variables, term.first_values
    steps, source = int(p) + 1 - len(first), term.source(index)
    # The weight of the term at each distance below n.
    ways: list[list[Expr]] = [[S.One], *([] for _ in range(int(p)))]
    total = []
    for distance, parts in enumerate(ways):
        weight = expand(Add(*parts), deep=False, power_exp=False, log=False)
        if distance >= steps:
            total.append(weight * first[int(p) - distance])
            continue
        total.append(weight * source.subs(index, n - distance))
        for below, c in zip(ways[distance + 1 :], term.law.expr):
            below.append(weight * c.subs(index, n - distance))
    return Add(*total)
