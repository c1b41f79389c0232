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
    rem,
    sin,
)

from ..algebra.extensions import RootField
from ..algebra.radicals import short_roots
from ..algebra.terms import shifted
from ..algebra.tidying import expanded
from ..checking.linear import exceptions
from ..checking.verdict import require
from ..functions.root_trace import RootTrace
from ..methods.from_terms import solve_from_terms
from ..problems.problem import Problem
from ..problems.recurrence import Recurrence
from ..solutions.answer import Grade, grade_of
from .coefficients import Branch
from .euler_form import THETA, EulerForm

# The terms past its start that a general term is checked against.
_TERMS_CHECKED = 4
# The terms before the general one are listed, up to this many.
_MAX_REACH = 500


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


def _is_in_products(form: EulerForm, branch: Branch) -> bool:
    """Tell whether the law has two terms, whose products parameters would expand."""
    return bool(
        sum(p != 0 for p in form.polynomials) == 2
        and branch.field.minimal.degree() <= 2
        and branch.field.minimal.ring.domain.is_FractionField
        and branch.reach == 0
        and len(branch.vectors(1)[0]) == 1
    )


def _sizes(
    form: EulerForm, branch: Branch, root: Expr, terms: int, in_products: bool
) -> list[list[Expr]]:
    """Return the first coefficient vectors as expressions."""
    field, later = branch.field, [p for p in form.polynomials[1:] if p != 0]
    sizes = [
        [_coefficient(branch, element, root) for element in vector]
        for vector in branch.vectors(1 if in_products else terms)
    ]
    gap = len(form.polynomials) - 1
    for m in range(len(sizes), terms):
        if m % gap:
            sizes.append([])
        else:
            above = _at_root(later[0], field, root, (m - gap) * form.step)
            below = _at_root(form.polynomials[0], field, root, m * form.step)
            sizes.append([-sizes[m - gap][0] * above / below])
    return sizes


def _series(sizes: list[list[Expr]], t: Expr, first: Expr, step: Expr) -> Expr:
    columns: dict[int, list[Expr]] = {}
    for m, vector in enumerate(sizes):
        for logs, size in enumerate(vector):
            term = size / factorial(logs) * _power(t, first + m * step)
            columns.setdefault(logs, []).append(term)
    return Add(*(Add(*terms) * _log(t) ** logs for logs, terms in columns.items()))


def _log(t: Expr) -> Expr:
    return -log(t.base) if t.is_Pow else log(t)


def _power(t: Expr, exponent: Expr) -> Expr:
    return t.base**-exponent if t.is_Pow else t**exponent


def truncated(form: EulerForm, branch: Branch, t: Expr, terms: int) -> Iterator[Expr]:
    """Yield one solution per root; imaginary exponents give a cosine and a sine."""

    def series_from(root: Expr, first: Expr = S.Zero) -> Expr:
        sizes = _sizes(form, branch, root, terms, in_products)
        return _series(sizes, t, first, form.step)

    roots, in_products = roots_of(branch.field), _is_in_products(form, branch)
    if roots is None:
        x, minimal = Dummy("x"), branch.field.minimal
        poly = minimal.as_expr().xreplace({THETA: x})
        body = _power(t, x) * series_from(x)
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
        and (imaginary.is_real or not in_products)
    ):
        in_products = False
        unit = Dummy()
        series = series_from(real + unit * imaginary)
        even = series.xreplace({unit: S.Zero})
        odd = series.diff(unit)
        angle = imaginary * _log(t)
        yield _power(t, real) * (even * cos(angle) - odd * sin(angle))
        yield _power(t, real) * (even * sin(angle) + odd * cos(angle))
        return
    for root in roots:
        if root.is_Integer:
            yield series_from(root, root)
        else:
            yield _power(t, root) * series_from(root)


def _at_root(poly: Expr, field: RootField, root: Expr, offset: Expr) -> Expr:
    """Return a polynomial in ``THETA`` at ``root + offset``."""
    moved = poly.subs(THETA, THETA + offset)
    if not field.is_trivial:
        moved = rem(moved.expand(), field.minimal.as_expr(), THETA)
    return (
        moved.factor().subs(THETA, root)
        if root.has(CRootOf)
        else moved.subs(THETA, root).factor()
    )


def law_of(form: EulerForm, field: RootField, root: Expr, unknown: Expr) -> Expr:
    """Return the recurrence of the coefficients ``a(m)`` of ``t**(root + m*step)``."""
    (m,), a = unknown.args, unknown.func
    return Add(
        *(
            _at_root(poly, field, root, (m - k) * form.step) * a(m - k)
            for k, poly in enumerate(form.polynomials)
        )
    )


def whole_series(form: EulerForm, branch: Branch, root: Expr, t: Expr) -> Expr:
    """Return the series as sums with general terms, from the highest logarithm down."""
    used = [k for k, poly in enumerate(form.polynomials) if poly != 0]
    if branch.reach > _MAX_REACH:
        raise NotImplementedError("the law of the coefficients starts too late")
    early = branch.vectors(branch.reach + 1)
    stride = gcd(*used, *(m for m, vector in enumerate(early) if vector)) or 1
    order = max(used) // stride
    m, depth = Dummy("m", integer=True), max(map(len, early))
    # The equation at m, with each derivative of the polynomials, lowest term first.
    rows = [
        [
            _at_root(
                form.polynomials[stride * (order - i)].diff(THETA, j),
                branch.field,
                root,
                stride * (m + i) * form.step,
            )
            / factorial(j)
            for i in range(order + 1)
        ]
        for j in range(depth)
    ]
    recurrence = Recurrence(m, tuple(rows[0]), Function("a'"))
    problem = Problem((), (recurrence.function(m),))
    start = max(0, branch.last_forced // stride + 1 - order)
    formulas: dict[int, Expr] = {}
    total = []
    for logs in reversed(range(depth)):

        def term(k: int, logs: int = logs) -> Expr:
            vector = branch.vectors(stride * k + 1)[-1]
            if logs >= len(vector):
                return S.Zero
            return _coefficient(branch, vector[logs], root)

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
            {k: term(k) for k in range(start + order + _TERMS_CHECKED)},
        )
        first = max(missed, default=-1) + 1
        require(first <= start + order, "the general term failed its check")
        exponent = root + stride * m * form.step
        scale = factorial(logs)
        series = Add(
            *(term(k) / scale * _power(t, exponent.subs(m, k)) for k in range(first))
        )
        if tail.formula != 0:
            general = tail.formula / scale * _power(t, exponent)
            series += Sum(general, (m, first, S.Infinity))
        total.append(series * _log(t) ** logs)
    return Add(*total)
