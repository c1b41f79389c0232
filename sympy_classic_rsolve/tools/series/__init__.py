"""Hargreave's series for linear differential equations."""

from __future__ import annotations

from functools import cached_property
from itertools import islice
from typing import Any

from sympy import (
    Add,
    CRootOf,
    Expr,
    Function,
    Min,
    Mul,
    Poly,
    Pow,
    S,
    Symbol,
    cos,
    cosh,
    exp,
    latex,
    log,
    sin,
    sinh,
    sstr,
)

from ...algebra.extensions import RootField
from ...equations.differential import LinearODE, read_ode
from ...equations.reading import read_expr
from ...expressions.floats import to_exact, to_floats
from ...expressions.names import name_bound_variables, names_in, numbered_names
from ...expressions.radicals import short_roots
from .coefficients import Branch, Coefficients
from .euler_form import THETA, EulerForm, T, euler_form
from .writing import GENERAL_TERM_SAMPLE, law_of, roots_of, truncated, whole_series

_SHOWN_TERMS = 6


class SeriesSolution:
    """
    The series solutions of a linear differential equation about one point.

    ``dsolve_series`` makes it. The series run in powers of ``t``, which is
    ``x - x0``, or ``1/x`` at infinity.
    """

    def __init__(self, ode: LinearODE, point: Expr):
        self._ode, self._point = ode, point
        self._t = 1 / ode.x if point is S.Infinity else ode.x - point
        self._taken = names_in([ode.func, point, ode.rhs, *ode.coefficients])
        self._form = euler_form(ode, point, 1)

    def _expansion(
        self, terms: int
    ) -> tuple[EulerForm, list[Branch], list[tuple[Expr, Branch]]]:
        exact = self._form.is_finite and self._form.has_finite_rhs
        form = self._form if exact else euler_form(self._ode, self._point, terms)
        # A fractional step takes several coefficients to gain one power.
        count = terms * int(1 / form.step) if form.step.is_Rational else terms
        coefficients = Coefficients(form)
        return form, coefficients.homogeneous(count), coefficients.forced(count)

    def _combined(self, basis: list[Expr], particular: list[Expr]) -> Expr:
        constants = map(Symbol, numbered_names("C", self._taken, 1))
        total = Add(
            *(c * solution for solution, c in zip(basis, constants)), *particular
        )
        total = name_bound_variables(total, self._taken)
        return to_floats(total, self._ode.digits) if self._ode.digits else total

    def as_expr(self, terms: int = _SHOWN_TERMS) -> Expr:
        """
        Return the general solution, with constants ``C1, C2, ...`` and no ``O`` term.

        Each series runs through ``terms`` powers from its own first one.
        """
        count = read_expr(terms, "terms")
        if not count.is_Integer or count < 1:
            raise ValueError(f"terms must be a positive integer, not {terms}")
        form, branches, forced = self._expansion(int(count))
        basis = [
            s for branch in branches for s in truncated(branch, self._t, form.step)
        ]
        particular = [
            size * s
            for size, branch in forced
            for s in truncated(branch, self._t, form.step)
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
        form, branches, forced = self._expansion(GENERAL_TERM_SAMPLE)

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
        factors = Coefficients(self._form).exponents
        return tuple(
            root for minimal, _ in factors for root in self._roots(RootField(minimal))
        )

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
        (m,), a = self.coefficient.args, self.coefficient.func
        return tuple(law_of(self._form, root, m, a) for root in self.exponents)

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
        entries = [*self._ode.coefficients, self._ode.rhs]
        calls = {f for e in entries for f in e.atoms(Function) if f.has(self._ode.x)}
        entire = all(
            isinstance(f, (exp, sin, cos, sinh, cosh))
            and f.args[0].is_polynomial(self._ode.x)
            for f in calls
            if f != log(self._t)
        )
        roots = {
            p
            for e in entries
            for p in e.atoms(Pow)
            if p.base.has(self._ode.x)
            and p.base != self._t
            and not p.base.is_rational_function(self._ode.x)
            or not p.exp.is_Integer
            and p.base.has(self._ode.x)
            and p.base not in (self._t, 1 / self._t)
        }
        leading = Mul(
            *(
                f
                for f in Mul.make_args(self._form.leading.factor())
                if f.as_base_exp()[0] != T
            )
        )
        if (
            not entire
            or roots
            or not leading.is_polynomial(T)
            or (calls and self._point is S.Infinity)
        ):
            return None
        return _distance_to_roots(leading)

    def _terminates(self) -> bool:
        if not self._form.is_finite:
            return False
        _, branches, forced = self._expansion(
            GENERAL_TERM_SAMPLE + len(self._form.polynomials)
        )
        every = [*branches, *(branch for _, branch in forced)]
        return bool(every) and not any(
            v for b in every for v in b.vectors[GENERAL_TERM_SAMPLE:]
        )

    def __str__(self) -> str:
        return f"{self._ode.func} = {sstr(self.as_expr(), order='rev-lex')} + ..."

    __repr__ = __str__

    def _latex(self, printer: Any = None) -> str:
        terms = latex(self.as_expr(), order="rev-lex")
        return rf"{latex(self._ode.func)} = {terms} + \dots"

    def _repr_latex_(self) -> str:
        return rf"$\displaystyle {self._latex()}$"


def _distance_to_roots(poly: Expr) -> Expr | None:
    polynomial = Poly(poly, T).sqf_part()
    roots = [root for root, _ in short_roots(polynomial.as_expr(), T)]
    if len(roots) < polynomial.degree():
        if polynomial.free_symbols != {T} or not (
            polynomial.domain.is_QQ or polynomial.domain.is_ZZ
        ):
            return None
        # Rounded values pick the nearest root; only that one is kept exact.
        exact = Poly(poly.xreplace({T: Symbol("x")})).sqf_part().all_roots()
        return abs(
            min(
                exact,
                key=lambda root: abs(
                    root.eval_approx(15) if isinstance(root, CRootOf) else root.evalf()
                ),
            )
        )
    return Min(S.Infinity, *(abs(root) for root in roots))


def dsolve_series(eq: Any, func: Any, x0: Any = 0) -> SeriesSolution:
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
