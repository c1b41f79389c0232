"""Exact terms of any equations in one index, one instance after another."""

from __future__ import annotations

from collections.abc import Sequence
from typing import Any

from sympy import (
    Add,
    Dummy,
    Expr,
    Mul,
    Pow,
    Product,
    Rational,
    S,
    Sum,
    Symbol,
    factorial,
    solve,
    together,
)
from sympy.core.function import AppliedUndef

from ..algebra.building import add, mul
from ..algebra.linear_systems import normal
from ..algebra.names import nodes_of
from ..algebra.zero import is_zero, where_zero
from ..numeric.arithmetic import rounded
from ..numeric.exact_values import rational_value
from .limits import MAX_TERM_BITS
from .linear import Indexing, linear_form, with_given_terms
from .problem import Problem

_NOT_FINITE = (S.NaN, S.ComplexInfinity, S.Infinity, S.NegativeInfinity)


class Contradiction(Exception):
    """No sequence meets the equations and the given values."""


def at_index(expr: Expr, n: Symbol, index: Any) -> Expr:
    """Put in an index and write out the sums; one with reversed limits is empty."""
    if isinstance(expr, (Sum, Product)):
        inner, (k, lower, upper) = expr.args[1:-1], expr.args[-1]
        lower, upper = at_index(lower, n, index), at_index(upper, n, index)
        if (upper - lower).is_Integer:
            body = expr.func(expr.function, *inner) if inner else expr.function
            body = body.xreplace({n: S(index)}) if k != n else body
            terms = _summands(body, k, [lower + i for i in range(upper - lower + 1)])
            return add(*terms) if isinstance(expr, Sum) else Mul(*terms)
    if not expr.has(Sum, Product):
        return expr.xreplace({n: S(index)})
    if isinstance(expr, (Sum, Product)):
        return expr.subs(n, index)
    build = add if expr.is_Add else mul if expr.is_Mul else expr.func
    return build(*(at_index(arg, n, index) for arg in expr.args))


def _summands(body: Expr, k: Symbol, indices: list[Expr]) -> list[Expr]:
    """Weights such as binomials are far quicker to evaluate without SymPy."""
    weight, rest = body.as_independent(AppliedUndef, Sum, Product, as_Add=False)
    terms = []
    for index in indices:
        value = rational_value(weight, k, int(index)) if index.is_Integer else None
        if value:
            size = Rational(value.numerator, value.denominator)
            terms.append(mul(size, at_index(rest, k, index)))
        else:
            terms.append(at_index(body, k, index))
    return terms


def shifted_equations(problem: Problem, indexing: Indexing) -> list[Expr]:
    """Return the equations in the solver's index, for terms counted from the origin."""
    equations = [indexing.inward(equation) for equation in with_given_terms(problem)]
    if indexing.origin != 0:
        for unknown in problem.unknowns:
            y = unknown.func
            equations = [
                e.replace(y, lambda k, y=y: y(k - indexing.origin)) for e in equations
            ]
    return equations


def given_terms(problem: Problem, indexing: Indexing) -> dict[Expr, Expr]:
    """Return the given values, keyed by terms counted from the origin."""
    return {t.func(t.args[0] - indexing.origin): v for t, v in problem.init.items()}


class Stepper:
    """
    Uses the equations at ``first, first + 1, ...``, each for its last open term.

    A term that no equation gives stays as it is, in the values that depend on it.
    With ``digits``, a term that outgrows them is rounded.
    """

    def __init__(
        self,
        equations: Sequence[Expr],
        n: Symbol,
        functions: Sequence[Any],
        values: dict[Expr, Expr],
        first: int,
        digits: int | None = None,
    ):
        self._digits = digits
        self._equations, self._n, self._functions = equations, n, list(functions)
        self.values, self.next = dict(values), first
        self._open = {t for value in values.values() for t in self._terms(value)}

    def _terms(self, expr: Expr) -> list[Expr]:
        return [t for t in expr.atoms(AppliedUndef) if t.func in self._functions]

    def run_to(self, stop: int) -> None:
        """Use the equations at every index below ``stop``."""
        while self.next < stop:
            for equation in self._equations:
                self.impose(equation, self.next)
            self.next += 1

    def value(self, term: Expr) -> Expr:
        return self.values.get(term, term)

    def impose(self, equation: Expr, index: int) -> None:
        """Use one equation at one index, or raise ``Contradiction``."""
        instance = at_index(equation, self._n, index)
        if instance.has(*_NOT_FINITE) and not equation.has(Sum, Product):
            instance = at_index(together(equation).as_numer_denom()[0], self._n, index)
        self._check_growth(instance)
        residual = instance.xreplace(self.values)
        if residual.has(*_NOT_FINITE):
            raise Contradiction(f"the equation has no value at index {index}")
        terms = self._terms(residual)
        form = linear_form(residual, self._functions) if terms else {S.One: residual}
        if form is None:
            term = max(terms, key=self._rank)
            self._assign(term, solved_for(residual, term))
            return
        form = {t: value for t, c in form.items() if (value := _tidy(c)) != 0}
        terms = [t for t in form if t != 1]
        if terms:
            term = max(terms, key=self._rank)
            lead = form.pop(term)
            require_nonzero(lead)
            self._assign(term, Add(*(_tidy(-c / lead) * t for t, c in form.items())))
        elif form:
            require_nonzero(form[S.One], everywhere=True)
            raise Contradiction(f"the equation fails at index {index}")

    def _check_growth(self, instance: Expr) -> None:
        """One step of a tower of powers can fill the memory."""
        for node in instance.atoms(Pow, factorial):
            if node.has(*self._functions):
                base, exponent = node.args * (2 // len(node.args))
                base = base.xreplace(self.values)
                exponent = exponent.xreplace(self.values)
                if base.is_Rational and exponent.is_Rational:
                    if (
                        abs(exponent) * (max(abs(base.p), base.q).bit_length() - 1)
                        > MAX_TERM_BITS
                    ):
                        raise ValueError(
                            f"a term would have over {MAX_TERM_BITS} bits, the limit"
                        )

    def _rank(self, term: Expr) -> tuple[Any, int]:
        if not term.args[0].is_number:
            raise NotImplementedError(f"the term {term} has no place in the sequence")
        return term.args[0], self._functions.index(term.func)

    def _assign(self, term: Expr, value: Expr) -> None:
        if self._digits and value.is_number:
            value = rounded(value, self._digits)
        if term in self._open:
            self._open.remove(term)
            self.values = {t: v.xreplace({term: value}) for t, v in self.values.items()}
        self._open.update(self._terms(value))
        self.values[term] = value


def _tidy(value: Expr) -> Expr:
    """A function of itself has no shorter form, and is costly to evaluate."""
    is_nested = not value.is_Atom and any(
        isinstance(node, AppliedUndef) and any(a.has(AppliedUndef) for a in node.args)
        for node in nodes_of(value)
    )
    return value if is_nested else normal(value)


def require_nonzero(value: Expr, everywhere: bool = False) -> None:
    """Go on only if a value is shown not to be 0, for generic or for all parameters."""
    if (
        (where_zero(value) is not S.false)
        if everywhere
        else (is_zero(value) is not False)
    ):
        raise NotImplementedError(f"cannot tell whether {value} is zero")


def solved_for(residual: Expr, term: Expr) -> Expr:
    x = Dummy("x")
    equation = residual.xreplace({term: x})
    slope = equation.diff(x)
    if x not in slope.free_symbols and slope != 0:
        return -equation.xreplace({x: S.Zero}) / slope
    roots = solve(equation, x)
    if not roots:
        raise Contradiction(f"no value of {term} meets the equation")
    if len(roots) > 1:
        raise NotImplementedError(f"the equation leaves {len(roots)} values for {term}")
    return roots[0]
