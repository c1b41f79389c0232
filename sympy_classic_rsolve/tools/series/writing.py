"""Write a series: its first terms, or its general term."""

from __future__ import annotations

from collections.abc import Iterator
from math import gcd

from sympy import (
    Add,
    CRootOf,
    Dummy,
    Expr,
    Function,
    Lambda,
    S,
    Sum,
    Symbol,
    cos,
    factorial,
    log,
    sin,
)

from ...algebra.extensions import RootField
from ...equations.problem import Problem
from ...equations.recurrence import Recurrence
from ...expressions.radicals import short_roots
from ...expressions.terms import shifted
from ...expressions.tidying import expanded
from ...functions.root_trace import RootTrace
from ...methods.from_terms import solve_from_terms
from ...solutions.answer import CheckFailed, Grade, grade_of
from ...solutions.checking import exceptions
from .coefficients import Branch
from .euler_form import THETA, EulerForm

# The terms that a general term is fitted to and checked against.
GENERAL_TERM_SAMPLE = 40


def roots_of(field: RootField) -> list[Expr] | None:
    """Return the roots; ``None`` if they have parameters and no radicals."""
    minimal = field.minimal
    if minimal.degree() <= 2:
        return [root for root, _ in short_roots(minimal.as_expr(), THETA)]
    if not minimal.ring.domain.is_QQ:
        return None
    poly = minimal.as_expr().xreplace({THETA: Symbol("x")})
    return [CRootOf(poly, i) for i in range(minimal.degree())]


def _coefficient(branch: Branch, element: object, root: Expr) -> Expr:
    value = expanded(branch.field.as_polynomial(element))
    return value if branch.field.is_trivial else value.xreplace({THETA: root})


def _series(branch: Branch, root: Expr, t: Expr, step: Expr) -> Expr:
    """Return the series without its leading power."""
    columns: dict[int, list[Expr]] = {}
    for m, vector in enumerate(branch.vectors):
        for logs, element in enumerate(vector):
            if element:
                term = (
                    _coefficient(branch, element, root)
                    / factorial(logs)
                    * t ** (m * step)
                )
                columns.setdefault(logs, []).append(term)
    return Add(*(Add(*terms) * _log(t) ** logs for logs, terms in columns.items()))


def _log(t: Expr) -> Expr:
    return -log(t.base) if t.is_Pow else log(t)


def _power(t: Expr, exponent: Expr) -> Expr:
    return t.base**-exponent if t.is_Pow else t**exponent


def truncated(branch: Branch, t: Expr, step: Expr) -> Iterator[Expr]:
    """Yield one solution per root; imaginary exponents give a cosine and a sine."""
    roots = roots_of(branch.field)
    if roots is None:
        x, minimal = Dummy("x"), branch.field.minimal
        poly, body = (
            minimal.as_expr().xreplace({THETA: x}),
            _power(t, x) * _series(branch, x, t, step),
        )
        yield from (
            RootTrace(poly, Lambda(x, x**j * body), x) for j in range(minimal.degree())
        )
        return
    imaginary = (roots[0] - roots[-1]).expand() / (2 * S.ImaginaryUnit)
    real = (roots[0] + roots[-1]).expand() / 2
    if (
        len(roots) == 2
        and not imaginary.has(S.ImaginaryUnit)
        and not real.has(S.ImaginaryUnit)
    ):
        unit = Dummy()
        series = _series(branch, real + unit * imaginary, t, step)
        even, odd, angle = (
            series.xreplace({unit: S.Zero}),
            series.diff(unit),
            imaginary * _log(t),
        )
        yield _power(t, real) * (even * cos(angle) - odd * sin(angle))
        yield _power(t, real) * (even * sin(angle) + odd * cos(angle))
        return
    for root in roots:
        series = _series(branch, root, t, step)
        yield (
            (_power(t, root) * series).expand(deep=False)
            if root.is_Integer and not series.has(log)
            else _power(t, root) * series
        )


def law_of(form: EulerForm, root: Expr, m: Symbol, a: type[Expr]) -> Expr:
    """Return the recurrence of the coefficients ``a(m)`` of ``t**(root + m*step)``."""
    return Add(
        *(
            poly.subs(THETA, root + (m - k) * form.step).factor() * a(m - k)
            for k, poly in enumerate(form.polynomials)
        )
    )


def whole_series(form: EulerForm, branch: Branch, root: Expr, t: Expr) -> Expr:
    """Return the series as sums with general terms, from the highest logarithm down."""
    used = [k for k, poly in enumerate(form.polynomials) if poly != 0]
    stride = gcd(*used, *(m for m, vector in enumerate(branch.vectors) if vector)) or 1
    vectors, order = branch.vectors[::stride], max(used) // stride
    m, depth = Dummy("m", integer=True), max(map(len, vectors))
    # The equation at m, with each derivative of the polynomials, lowest term first.
    rows = [
        [
            form.polynomials[stride * (order - i)]
            .diff(THETA, j)
            .subs(THETA, root + stride * (m + i) * form.step)
            / factorial(j)
            for i in range(order + 1)
        ]
        for j in range(depth)
    ]
    recurrence = Recurrence(m, tuple(c.factor() for c in rows[0]), Function("a"))
    problem = Problem((), (recurrence.function(m),))
    forced = [((e - root) / (stride * form.step)).cancel() for e, _ in form.rhs]
    start = max([0, *(int(place) + 1 - order for place in forced if place.is_Integer)])
    formulas: dict[int, Expr] = {}
    total = []
    for logs in reversed(range(depth)):

        def term(k: int, logs: int = logs) -> Expr:
            if k >= len(vectors):
                raise NotImplementedError("the law of the coefficients starts too late")
            return (
                _coefficient(branch, vectors[k][logs], root).expand()
                if logs < len(vectors[k])
                else S.Zero
            )

        rhs = -Add(
            *(
                c * shifted(formulas[higher], m, i)
                for higher in formulas
                for i, c in enumerate(rows[higher - logs])
            )
        )
        tail = solve_from_terms(problem, recurrence, rhs, start, term)
        if grade_of(tail.formula) is Grade.FORMAL:
            raise NotImplementedError(
                "the law of the coefficients has no explicit solution"
            )
        formulas[logs], start = tail.formula, tail.start
        missed = exceptions(
            tail.formula,
            m,
            {k: term(k) for k in range(min(len(vectors), start + order + 5))},
        )
        first = max(missed, default=-1) + 1
        if first > start + order:
            raise CheckFailed(
                "the general term failed its check; please report this bug"
            )
        exponent = root + stride * m * form.step
        series = Add(*(term(k) * _power(t, exponent.subs(m, k)) for k in range(first)))
        if tail.formula != 0:
            series += Sum(tail.formula * _power(t, exponent), (m, first, S.Infinity))
        total.append(series * _log(t) ** logs / factorial(logs))
    return Add(*total)
