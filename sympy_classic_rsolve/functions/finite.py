"""Sums and products that evaluate term by term."""

from __future__ import annotations

from typing import Any

from sympy import Add, Basic, Dummy, Expr, Mul, Product, Sum, Tuple, sympify
from sympy.core.evalf import prec_to_dps
from sympy.core.function import AppliedUndef
from sympy.printing.pycode import AbstractPythonCodePrinter

from .exact_sums import rational_total
from .lambdified import Lambdifiable

# A longer sum waits for ``doit``, so that ``subs`` stays quick.
_MAX_EAGER_TERMS = 1000


def _as_integer(count: Expr) -> int | None:
    """See through ``log(8)/log(2)``, which SymPy leaves as it is."""
    if count.is_Integer:
        return int(count)
    if not count.is_number or not (value := count.evalf(50)).is_Float:
        return None
    nearest = int(value.round())
    return nearest if abs(value - nearest) < 1e-40 else None


class _Unrolling(Lambdifiable):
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
        if upper.is_infinite or lower.is_infinite:
            return self._as_plain().doit(**hints)
        count = _as_integer(upper - lower + 1)
        if count is None:
            return self
        if (total := rational_total(self)) is not None:
            return total
        terms = [
            self.function._subs(index, lower + i).doit(**hints) for i in range(count)
        ]
        return Add(*terms) if isinstance(self, Sum) else Mul(*terms)

    def _as_plain(self: Any) -> Expr:
        return (Sum if isinstance(self, Sum) else Product)(*self.args)

    def _eval_evalf(self: Any, prec: int) -> Expr | None:
        if any(bound.is_infinite for bound in self.limits[0][1:]):
            return self._as_plain().evalf(prec_to_dps(prec))
        unrolled = self.doit()
        return None if unrolled is self else unrolled._eval_evalf(prec)

    def _eval_subs(self: Any, old: Basic, new: Basic) -> Expr:
        ((index, lower, upper),), body = self.limits, self.function
        if index not in old.free_symbols:
            if index in new.free_symbols and old.free_symbols <= body.free_symbols:
                fresh = Dummy(index.name, integer=True)
                body, index = body.xreplace({index: fresh}), fresh
            body = body._subs(old, new)
        lower, upper = lower._subs(old, new), upper._subs(old, new)
        result = self.func(body, (index, lower, upper))
        if upper.is_infinite or lower.is_infinite:
            return result._as_plain()
        # N of an outer Sum stops at a term that is zero and does not look it.
        count = upper - lower
        is_short = count.is_Integer and count < _MAX_EAGER_TERMS
        return result.doit() if is_short and result.is_number else result

    @property
    def free_symbols(self: Any) -> set[Basic]:
        ((index, lower, upper),) = self.limits
        inner = self.function.free_symbols - {index}
        return set(inner | lower.free_symbols | upper.free_symbols)

    @property
    def is_number(self: Any) -> bool:  # type: ignore[override]
        _, lower, upper = self.limits[0]
        is_fixed = upper.is_number and lower.is_number
        return bool(is_fixed and not self.free_symbols and not self.has(AppliedUndef))

    def _pythoncode(self: Any, printer: AbstractPythonCodePrinter) -> str:
        if not self.has(AppliedUndef):
            return Lambdifiable._pythoncode(self, printer)
        # Only the generated code knows what an undefined function stands for.
        index, lower, upper = map(printer._print, self.limits[0])
        total = "builtins.sum"
        if isinstance(self, Product):
            total = printer._module_format("math.prod")
        steps = f"for {index} in range(int({lower}), int({upper}) + 1)"
        return f"{total}([{printer._print(self.function)} {steps}])"

    _numpycode = _mpmathcode = _lambdacode = _pythoncode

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
    minutes. This class waits for integer limits, and ``subs`` gives the number
    once no symbol is left. With an infinite limit it is a plain ``Sum``. Use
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
    >>> total.subs(n, 3)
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
