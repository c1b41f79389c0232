"""Sums and products that evaluate term by term."""

from __future__ import annotations

from typing import Any

from sympy import Add, Basic, Dummy, Expr, Mul, Product, Sum


class _Unrolling:
    """What ``FiniteSum`` and ``FiniteProduct`` share."""

    __slots__ = ()

    def doit(self: Any, **hints: Any) -> Expr:
        *inner, (index, lower, upper) = self.limits
        count = upper - lower + 1
        if not count.is_Integer:
            return self
        body = self.func(self.function, *inner) if inner else self.function
        terms = [body.subs(index, lower + i).doit(**hints) for i in range(count)]
        return Add(*terms) if isinstance(self, Sum) else Mul(*terms)

    def _eval_evalf(self: Any, prec: int) -> Expr | None:
        unrolled = self.doit()
        return None if unrolled is self else unrolled._eval_evalf(prec)

    def _eval_subs(self: Any, old: Basic, new: Basic) -> Expr:
        captured = new.free_symbols & set(self.variables) - old.free_symbols
        if captured and old.free_symbols & self.free_symbols:
            fresh = {k: Dummy(k.name, integer=True) for k in captured}
            return self.xreplace(fresh)._subs(old, new)
        return Sum._eval_subs(self, old, new)

    def _eval_simplify(self: Any, **kwargs: Any) -> Expr:
        return self.doit()

    def _eval_is_zero(self) -> None:
        return None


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
