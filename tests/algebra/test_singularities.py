import pytest
from pytest import raises
from sympy import (
    Abs,
    Eq,
    KroneckerDelta,
    Max,
    Mod,
    Piecewise,
    Symbol,
    binomial,
    ff,
    pi,
    rf,
    sin,
    sqrt,
)

from sympy_classic_rsolve.algebra.singularities import EndlesslySingular, poles, zeros

n = Symbol("n", integer=True)


@pytest.mark.parametrize(
    "expr",
    [
        1 - KroneckerDelta(n, 100),
        Piecewise((0, Eq(n, 100)), (n + 1, True)),
        Max(n, 60) - 100,
        Abs(n - 30) - 70,
        sqrt(n) - 10,
        2**n - 2**100,
    ],
    ids=str,
)
def test_a_zero_far_from_the_start(expr):
    assert zeros(expr, n, 0) == {100}
    assert poles(1 / expr, n, 0) == {100}


@pytest.mark.parametrize(
    "expr",
    [binomial(100, n), ff(100, n), rf(-100, n), Mod(n, 150), sin(pi * n / 100)],
    ids=str,
)
def test_zeros_that_begin_late_and_never_end(expr):
    with raises(EndlesslySingular):
        zeros(expr, n, 1)
