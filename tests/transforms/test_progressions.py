"""Bezout's products with a symbol for the number of factors."""

import pytest
from sympy import Function, Product, Rational, Sum, Symbol, ff, rf, symbols

from sympy_classic_rsolve import antidifference, difference, rsolve

x, h, j = symbols("x h j")
M = Symbol("M", integer=True, positive=True)
RUN = Product(x + j * h, (j, 0, M - 1))
POINT = {x: Rational(5, 7), h: Rational(2, 3)}
TERMS = [
    (RUN, h),
    (RUN, -h),
    (3 * x**2 * RUN, h),
    (1 / RUN, h),
    (Product(1 / (x + j * h), (j, 0, M - 1)), -h),
    (Product(2 * x + 1 - j, (j, 1, M)), Rational(1, 2)),
    (x / rf(x, M + 1), 1),
    (ff(x, M), 1),
]


def stepped(expr, step, count):
    expr = expr.subs(M, count).doit()
    return (expr.subs(x, x + step) - expr).subs(POINT)


def test_as_bezout_writes_them():
    assert difference(RUN, {x: h}) == M * h * Product(x + j * h, (j, 1, M - 1))
    twice = M * (M - 1) * h**2 * Product(x + j * h, (j, 2, M - 1))
    assert difference(RUN, {x: h}, {x: h}) == twice
    longer = Product(x + j * h, (j, -1, M - 1))
    assert antidifference(RUN, x, h) == longer / ((M + 1) * h)


@pytest.mark.parametrize("term, step", TERMS, ids=str)
def test_against_the_products_written_out(term, step):
    gap, total = difference(term, {x: step}), antidifference(term, x, step)
    assert not gap.is_Add and not total.has(Sum)
    for count in (2, 5):
        assert gap.subs(M, count).doit().subs(POINT) == stepped(term, step, count)
        assert stepped(total, step, count) == term.subs(M, count).doit().subs(POINT)


def test_the_hint_sums_them():
    f = Function("f")
    answer = rsolve(f(x + h) - f(x) - RUN, f(x), hint="bezout")
    assert stepped(answer, h, 4) == RUN.subs(M, 4).doit().subs(POINT)
