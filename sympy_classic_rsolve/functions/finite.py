"""Sums and products that evaluate term by term."""

from __future__ import annotations

from typing import Any

from sympy import Add, Basic, Dummy, Expr, Mul, Product, Sum, Tuple, sympify


def _as_integer(count: Expr) -> int | None:
    """See through ``log(8)/log(2)``, which SymPy leaves as it is."""
    if count.is_Integer:
        return int(count)
    if not count.is_number or not (value := count.evalf(50)).is_Float:
        return None
    nearest = int(value.round())
    return nearest if abs(value - nearest) < 1e-40 else None


class _Unrolling:
    """What ``FiniteSum`` and ``FiniteProduct`` share."""

    __slots__ = ()

    def __new__(cls: Any, function: Any, *limits: Any) -> Any:
        # SymPy's constructors fold every Piecewise, at an exponential cost.
        body = sympify(function)
        for limit in limits:
            limit = Tuple(*limit)
            if len(limit) != 3 or not limit[0].is_Symbol:
                raise ValueError(f"a limit is a symbol and two bounds, not {limit}")
            body = Expr.__new__(cls, body, limit)
            body.is_commutative = True
        return body

    def doit(self: Any, **hints: Any) -> Expr:
        ((index, lower, upper),) = self.limits
        count = _as_integer(upper - lower + 1)
        if count is None:
            return self
        terms = [
            self.function._subs(index, lower + i).doit(**hints) for i in range(count)
        ]
        return Add(*terms) if isinstance(self, Sum) else Mul(*terms)

    def _eval_evalf(self: Any, prec: int) -> Expr | None:
        unrolled = self.doit()
        return None if unrolled is self else unrolled._eval_evalf(prec)

    def _eval_subs(self: Any, old: Basic, new: Basic) -> Expr:
        ((index, lower, upper),), body = self.limits, self.function
        if index not in old.free_symbols:
            if index in new.free_symbols and old.free_symbols <= body.free_symbols:
                fresh = Dummy(index.name, integer=True)
                body, index = body.xreplace({index: fresh}), fresh
            body = body._subs(old, new)
        return self.func(body, (index, lower._subs(old, new), upper._subs(old, new)))

    @property
    def free_symbols(self: Any) -> set[Basic]:
        ((index, lower, upper),) = self.limits
        inner = self.function.free_symbols - {index}
        return set(inner | lower.free_symbols | upper.free_symbols)

    # Else every question about a sign would add up the terms numerically.
    is_number = False

    def _eval_simplify(self: Any, **kwargs: Any) -> Expr:
        return self.doit()

    def _eval_is_zero(self) -> None:
        return None

    _eval_is_finite = _eval_is_positive = _eval_is_negative = _eval_is_zero
    _eval_is_extended_positive = _eval_is_extended_negative = _eval_is_zero


class FiniteSum(_Unrolling, Sum):
    """
    A ``Sum`` whose ``doit`` adds up the terms, from the outermost sum inward.

    Explanation
    ===========

    ``Sum.doit`` looks for a closed form of each inner sum first, which can take
    minutes. This class waits for integer limits. Use
    ``expr.replace(FiniteSum, Sum)`` to let SymPy search.

    With its limits reversed it is empty, as it is under ``lambdify``. In an
    answer, the convention of ``Sum`` gives the same value.

    Examples
    ========

    >>> from sympy import symbols
    >>> from sympy_classic_rsolve import FiniteSum
    >>> k, n = symbols("k n", integer=True)
    >>> total = FiniteSum(k**k, (k, 1, n))
    >>> total
    Sum(k**k, (k, 1, n))
    >>> total.subs(n, 3).doit()
    32
    """

    __slots__ = ()


class FiniteProduct(_Unrolling, Product):
    """
    A ``Product`` whose ``doit`` multiplies out the factors.

    Examples
    ========

    >>> from sympy import symbols
    >>> from sympy_classic_rsolve import FiniteProduct
    >>> k, n = symbols("k n", integer=True)
    >>> FiniteProduct(k**3 + 2, (k, 1, n)).subs(n, 2).doit()
    30

    See Also
    ========

    FiniteSum
    """

    __slots__ = ()

    def _sympystr(self, printer: Any) -> str:
        return f"Product({printer.stringify(self.args, ', ')})"
