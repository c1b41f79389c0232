"""A sum over the roots of a polynomial that never computes the roots."""

from __future__ import annotations

from typing import Any

from sympy import (
    Add,
    Basic,
    Dummy,
    Expr,
    Lambda,
    Mul,
    PoleError,
    Poly,
    PurePoly,
    RootSum,
    S,
    Symbol,
)
from sympy.core.evalf import prec_to_dps
from sympy.polys.rings import PolyElement
from sympy.printing.precedence import PRECEDENCE
from sympy.printing.pretty.stringpict import prettyForm

from ..algebra.distant_terms import power_modulo
from ..algebra.fields import ExactField, is_rational_in
from ..algebra.sums_over_roots import for_limits
from .lambdified import Lambdifiable


class RootTrace(Lambdifiable, RootSum):
    """
    A ``RootSum`` that evaluates by arithmetic modulo its polynomial.

    Explanation
    ===========

    As soon as the function is rational, as it is when an index gets its
    value, the sum is an exact expression in the polynomial's coefficients.
    The polynomial must be squarefree; it need not be irreducible.

    Examples
    ========

    >>> from sympy import Lambda, symbols
    >>> from sympy_classic_rsolve import RootTrace
    >>> x, n = symbols("x n")
    >>> perrin = RootTrace(x**3 - x - 1, Lambda(x, x**n), x)
    >>> perrin
    RootSum(x**3 - x - 1, Lambda(x, x**n))
    >>> perrin.subs(n, 20)
    277
    """

    __slots__ = ("_expr", "_variable")
    _expr: Expr
    _variable: Symbol

    def __new__(cls, expr: Expr, func: Lambda, x: Symbol) -> Any:
        (root,), body = func.variables, func.expr
        if is_rational_in(body, root) and not expr.has(S.NaN, S.ComplexInfinity):
            return _trace(expr.xreplace({x: root}), body, root)
        obj = Expr.__new__(cls)
        obj._expr, obj._variable, obj.fun, obj.auto = expr, x, func, False
        return obj

    @property
    def expr(self) -> Expr:
        return self._expr

    @property
    def poly(self) -> PurePoly:
        return PurePoly(self._expr, self._variable)

    @property
    def args(self) -> tuple[Expr, Lambda, Expr]:
        return self._expr, self.fun, self._variable

    def _hashable_content(self) -> tuple[Basic, ...]:
        return self.args

    def __getstate__(self) -> None:
        return None

    @property
    def free_symbols(self) -> set[Basic]:
        return set(self._expr.free_symbols - {self._variable} | self.fun.free_symbols)

    def _eval_subs(self, old: Basic, new: Basic) -> Expr | None:
        bound = {self._variable, *self.fun.variables}
        if old.free_symbols & bound:
            return self
        if new.free_symbols & bound:
            fresh = Dummy("x")
            return self.xreplace(dict.fromkeys(bound, fresh))._subs(old, new)
        return None

    def doit(self, **hints: Any) -> Expr:
        return self.func(self._expr, self.fun.doit(**hints), self._variable)

    def _eval_derivative(self, symbol: Basic) -> Expr | None:
        if symbol in self._expr.free_symbols:
            return None
        slope = Lambda(self.fun.variables, self.fun.expr.diff(symbol))
        return self.func(self._expr, slope, self._variable)

    def _eval_rewrite_as_tractable(
        self, *args: Basic, limitvar: Symbol | None = None, **hints: Any
    ) -> Expr:
        if limitvar is None or limitvar not in self.free_symbols:
            return self
        return for_limits(self._expr, self.fun, self._variable, limitvar)

    def _eval_as_leading_term(self, x: Symbol, logx: Expr | None, cdir: int) -> Expr:
        # This sends ``limit`` on to Gruntz' algorithm, and so to the rewriting above.
        if x in self.free_symbols:
            raise PoleError(f"no leading term of {self} is known")
        return self

    def numerical_roots(self, digits: int) -> list[Expr]:
        """Return the roots of a polynomial with numerical coefficients."""
        poly = Poly(self._expr, self._variable)
        return list(poly.nroots(n=digits, maxsteps=200 + 20 * poly.degree()))

    def _eval_evalf(self, prec: int) -> Expr | None:
        if self.free_symbols:
            return None
        roots = self.numerical_roots(prec_to_dps(prec) + 10)
        return Add(*map(self.fun, roots))._eval_evalf(prec)

    def _sympyrepr(self, printer: Any) -> str:
        return f"RootTrace({', '.join(map(printer._print, self.args))})"

    def _sympystr(self, printer: Any) -> str:
        return f"RootSum({printer._print(self._expr)}, {printer._print(self.fun)})"

    def _latex(self, printer: Any, exp: str | None = None) -> str:
        (root,), body = self.fun.variables, self.fun.expr
        poly = printer._print(self._expr.xreplace({self._variable: root}))
        term = printer.parenthesize(body, PRECEDENCE["Mul"], strict=True)
        text = rf"\left(\sum_{{{poly} = 0}} {term}\right)"
        return text if exp is None else f"{text}^{{{exp}}}"

    def _pretty(self, printer: Any) -> prettyForm:
        arguments = printer._print_seq([self._expr, self.fun], "(", ")")
        return prettyForm(*arguments.left("RootSum"))

    @property
    def is_number(self) -> bool:  # type: ignore[override]
        return not self.free_symbols


def _trace(poly: Expr, body: Expr, x: Symbol) -> Expr:
    """Sum a rational function of ``x`` over the roots of ``poly``."""
    parts = [_split(term, x) for term in Add.make_args(body)]
    field = ExactField([poly, *(rational for _, _, rational in parts)], x)
    modulus = field.rational_function(poly, x).numer
    slope = modulus.diff(modulus.ring.gens[0])
    total = []
    for constant, exponent, rational in parts:
        numer, denom = (
            field.rational_function(side, x).numer for side in _numer_denom(rational, x)
        )
        value = numer * power_modulo(exponent, modulus) % modulus
        # Euler: the sum of f/p' over the roots is the top coefficient of f mod p.
        if denom.monic() == slope.monic():
            value = value.mul_ground(slope.LC / denom.LC)
        else:
            inverse = _inverse(denom, modulus)
            if inverse is None:
                return S.NaN
            value = value * inverse * slope % modulus
        top = value.get((modulus.degree() - 1,), field.domain.zero)
        total.append(constant * field.to_expr(top / modulus.LC))
    return Add(*total)


def _split(term: Expr, x: Expr) -> tuple[Expr, int, Expr]:
    """Set apart the constant and the power of ``x``, which may be huge."""
    constant, dependent = term.as_independent(x, as_Add=False)
    exponent, rest = 0, []
    for factor in Mul.make_args(dependent):
        base, power = factor.as_base_exp()
        if base == x:
            exponent += int(power)
        else:
            rest.append(factor)
    return constant, exponent, Mul(*rest)


def _numer_denom(rational: Expr, x: Expr) -> tuple[Expr, Expr]:
    numer: list[Expr] = []
    denom: list[Expr] = []
    for factor in Mul.make_args(rational):
        base, power = factor.as_base_exp()
        if not base.is_polynomial(x):
            return rational.as_numer_denom()
        (numer if power > 0 else denom).append(base ** abs(power))
    return Mul(*numer), Mul(*denom)


def _inverse(poly: PolyElement, modulus: PolyElement) -> PolyElement | None:
    inverse, common = poly.half_gcdex(modulus)
    return inverse if common.is_ground else None
