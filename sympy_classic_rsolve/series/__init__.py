"""Hargreave's series for linear differential equations."""

from __future__ import annotations

from collections.abc import Iterator
from dataclasses import replace
from functools import cached_property
from itertools import islice
from typing import Any

from sympy import (
    Add,
    Basic,
    Eq,
    Expr,
    Function,
    Piecewise,
    Poly,
    S,
    Symbol,
    UnevaluatedExpr,
    latex,
)

from ..algebra.extensions import RootField
from ..algebra.names import name_bound_variables, names_in, numbered_names
from ..algebra.radicals import short_roots
from ..problems.limits import MAX_DEGREE
from ..reading.differential import LinearODE, read_ode
from ..reading.expressions import read_expr
from ..reading.floats import to_exact
from ..reading.kinds import Scalar
from ..writing.floats import to_floats
from .coefficients import Branch, Coefficients
from .euler_form import THETA, EulerForm, euler_form
from .printing import SeriesLatex, SeriesText
from .radius import distance_to_singularities
from .writing import law_of, roots_of, truncated, whole_series

# As many as SymPy's own series show.
_SHOWN_TERMS = 6
_NO_SERIES = "no series but 0 solves the equation at this point"
# A series that has not ended after so many terms is taken to go on.
_LONGEST_POLYNOMIAL = 40


class SeriesSolution:
    """
    The series solutions of a linear differential equation about one point.

    ``dsolve_series`` makes it. The series run in powers of ``t``, which is
    ``x - x0``, or ``1/x`` at infinity, and are written for ``t > 0``.
    """

    def __init__(self, ode: LinearODE, point: Expr):
        self._ode, self._point = ode, point
        self._t = 1 / ode.x if point is S.Infinity else ode.x - point
        self._taken = names_in([ode.func, point, ode.rhs, *ode.coefficients])
        self._form = euler_form(ode, point, 1)

    def __getstate__(self) -> dict[str, object]:
        return {"_ode": self._ode, "_point": self._point}

    def __setstate__(self, state: dict[str, Any]) -> None:
        # The rest holds dummy symbols that mean nothing in another process.
        SeriesSolution.__init__(self, state["_ode"], state["_point"])

    def _expansion(
        self, terms: int
    ) -> tuple[EulerForm, list[Branch], list[tuple[Expr, Branch]]]:
        exact = self._form.is_finite and self._form.has_finite_rhs
        form = self._form if exact else euler_form(self._ode, self._point, terms)
        coefficients = Coefficients(form)
        return form, coefficients.homogeneous(), coefficients.forced()

    def _constants(self) -> list[Expr]:
        names = numbered_names("C", self._taken, 1)
        return [Symbol(name) for name in islice(names, self._ode.order)]

    def _combined(self, basis: list[Expr], particular: list[Expr]) -> Expr:
        total = Add(*(c * s for s, c in zip(basis, self._constants())), *particular)
        total = name_bound_variables(total, self._taken)
        return to_floats(total, self._ode.digits) if self._ode.digits else total

    def as_expr(self, terms: int = _SHOWN_TERMS) -> Expr:
        """
        Return the general solution, with constants ``C1, C2, ...`` and no ``O`` term.

        Each series runs through ``terms`` powers from its own first one. Where
        exponents differ by an integer that is a symbol, a ``Piecewise`` lists the
        values at which a logarithm can come in that early.
        """
        count = read_expr(terms, "terms")
        if not count.is_Integer or not 1 <= count <= MAX_DEGREE:
            raise ValueError(
                f"terms must be an integer from 1 to {MAX_DEGREE}, not {terms}"
            )
        return self._by_cases(int(count))

    def _by_cases(self, terms: int) -> Expr:
        """List the values of whole parameters at which two of the series meet."""
        form, cases = self._expansion(terms)[0], {}
        reach = terms * int(1 / form.step) if form.step.is_Rational else terms
        for gap in Coefficients(form).gaps():
            symbol = min(gap.free_symbols, key=str)
            for value in _whole_roots(gap, symbol, reach):
                cases[Eq(symbol, value)] = symbol, value
        branches = []
        for condition, case in cases.items():
            ode = self._ode
            special = replace(
                ode,
                coefficients=tuple(c.subs(*case) for c in ode.coefficients),
                rhs=ode.rhs.subs(*case),
            )
            if special.coefficients[-1] != 0:
                series = SeriesSolution(special, self._point.subs(*case))
                series._taken = self._taken
                branches.append((series._by_cases(terms), condition))
        generic = self._truncated(terms, self._t)
        return (
            Piecewise(*branches, (generic, True), evaluate=False)
            if branches
            else generic
        )

    def _truncated(self, terms: int, t: Expr) -> Expr:
        form, branches, forced = self._expansion(terms)
        # A fractional step takes several coefficients to gain one power.
        count = terms * int(1 / form.step) if form.step.is_Rational else terms
        basis = [s for b in branches for s in truncated(form, b, t, count)]
        particular = [
            size * s for size, b in forced for s in truncated(form, b, t, count)
        ]
        return self._combined(basis, particular)

    def as_sum(self) -> Expr:
        """
        Return the general solution as infinite sums with their general terms.

        Raise ``NotImplementedError`` where the laws have no explicit solution.
        """
        if not (self._form.is_finite and self._form.has_finite_rhs):
            raise NotImplementedError(
                "only polynomial and rational equations have a law"
            )
        form, branches, forced = self._expansion(1)
        if gaps := Coefficients(form).gaps():
            raise NotImplementedError(
                f"two series lie {gaps[0]} steps apart, where a logarithm may come in;"
                " give that a value, or use as_expr"
            )

        def sums(branch: Branch) -> list[Expr]:
            return [
                whole_series(form, branch, root, self._t)
                for root in self._roots(branch.field)
            ]

        basis = [total for branch in branches for total in sums(branch)]
        return self._combined(
            basis, [size * total for size, branch in forced for total in sums(branch)]
        )

    @staticmethod
    def _roots(field: RootField) -> list[Expr]:
        roots = roots_of(field)
        if roots is None:
            raise NotImplementedError(f"the exponents are the roots of {field.minimal}")
        return roots

    @cached_property
    def exponents(self) -> tuple[Expr, ...]:
        """The distinct powers of ``t`` with which the homogeneous series start."""
        return tuple(root for _, root in self._starts())

    def _starts(self) -> list[tuple[RootField, Expr]]:
        fields = [RootField(p) for p, _ in Coefficients(self._form).exponents]
        return [(field, root) for field in fields for root in self._roots(field)]

    @cached_property
    def coefficient(self) -> Expr:
        """The unknown of the laws: ``a(m)``, unless those names are taken."""
        function, index = (
            next(
                name
                for name in (*names, *islice(numbered_names(names[0], self._taken), 1))
                if name not in self._taken
            )
            for names in ("abcA", "mkj")
        )
        return Function(function)(Symbol(index, integer=True))

    @cached_property
    def laws(self) -> tuple[Expr, ...]:
        """
        For each exponent, the recurrence of the coefficients, as an expression.

        It holds for ``m >= 1``, with 0 for negative indices. In a series with
        logarithms it is that of their highest power. Coefficients that are
        infinite series give no laws.
        """
        if not self._form.is_finite:
            return ()
        return tuple(
            law_of(self._form, field, root, self.coefficient)
            for field, root in self._starts()
        )

    @property
    def is_complete(self) -> bool:
        """Whether there are as many series as the order: the point is not irregular."""
        return bool(Poly(self._form.polynomials[0], THETA).degree() == self._ode.order)

    @cached_property
    def radius(self) -> Expr | None:
        """
        The series converge for ``abs(t)`` below this: ``oo``, a distance, or 0.

        It is the distance to the next singular point, so a single solution may
        reach further. It is ``None`` if a function in the equation has
        singularities that are not known.
        """
        if not self.is_complete:
            return S.Infinity if self._terminates() else S.Zero
        return distance_to_singularities(self._ode, self._point)

    def _terminates(self) -> bool:
        form, branches, forced = self._expansion(1)
        every = [*branches, *(branch for _, branch in forced)]
        if not (form.is_finite and form.has_finite_rhs and every):
            return False

        def ends(branch: Branch) -> bool:
            last, width = branch.reach, len(form.polynomials)
            # With parameters, far terms are too dear to look at.
            generic = branch.field.minimal.ring.domain.is_FractionField
            longest = _SHOWN_TERMS if generic else _LONGEST_POLYNOMIAL
            return any(
                not any(branch.vectors(last + place + width)[-width:])
                for place in range(1, longest + 1)
            )

        return all(map(ends, every))

    def _shown(self, printer: type[SeriesText] | type[SeriesLatex]) -> str:
        # SymPy would multiply out a term such as 3*(x - 1).
        t = UnevaluatedExpr(self._t) if self._t.is_Add else self._t
        total = self._truncated(_SHOWN_TERMS, t)
        return printer(t, self._constants()).doprint(total) if total != 0 else ""

    def __str__(self) -> str:
        shown = self._shown(SeriesText)
        if not shown:
            return _NO_SERIES
        gaps = Coefficients(self._form).gaps()
        proviso = f" (as far as {gaps[0]} steps; see as_expr)" if gaps else ""
        return f"{self._ode.func} = {shown} + ...{proviso}"

    __repr__ = __str__

    def _latex(self, printer: Any = None) -> str:
        if shown := self._shown(SeriesLatex):
            return rf"{latex(self._ode.func)} = {shown} + \dots"
        return rf"\text{{{_NO_SERIES}}}"

    def _repr_latex_(self) -> str:
        return rf"$\displaystyle {self._latex()}$"


def _whole_roots(gap: Expr, symbol: Symbol, reach: int) -> Iterator[Expr]:
    """Yield the values of the symbol that make ``gap`` a place below ``reach``."""
    for place in range(reach):
        for root, _ in short_roots(gap - place, symbol):
            if root.is_polynomial() and Eq(symbol, root) != S.false:
                yield root


def dsolve_series(eq: Basic, func: Expr, x0: Scalar = 0) -> SeriesSolution:
    r"""
    Solve a linear differential equation of any order in series.

    Explanation
    ===========

    Written in $\theta = x\,d/dx$, the equation is a recurrence for the
    coefficients. At an ordinary or regular singular point that gives a full
    basis, with the logarithms that it needs, and a particular solution. At an
    irregular point it gives the series that exist.

    Parameters
    ==========

    eq : Expr or Eq
        Its coefficients are rational or analytic, or powers with a symbolic
        exponent. The right side is made of powers and logarithms, or has a series.
    func : Expr
        The unknown, such as ``f(x)``.
    x0 : Expr
        The point; ``oo`` gives descending series.

    Returns
    =======

    SeriesSolution

    Examples
    ========

    >>> from sympy import Function, Symbol
    >>> from sympy_classic_rsolve import dsolve_series
    >>> f, x = Function("f"), Symbol("x")
    >>> bessel = dsolve_series(x*f(x).diff(x, 2) + f(x).diff(x) + x*f(x), f(x))
    >>> bessel.as_expr(3)
    C1*(1 - x**2/4) + C2*(x**2/4 + (1 - x**2/4)*log(x))
    >>> bessel.laws, bessel.radius
    ((m**2*a(m) + a(m - 2),), oo)

    References
    ==========

    .. [1] C. J. Hargreave, Philosophical Transactions 140 (1850), Art. 10 to 17.
    """
    point = (
        S.Infinity
        if x0 is S.Infinity or x0 == float("inf")
        else to_exact(read_expr(x0, "x0"))
    )
    ode = read_ode(eq, func)
    if ode.x in point.free_symbols:
        raise ValueError(f"the point must not depend on {ode.x}")
    return SeriesSolution(ode, point)
