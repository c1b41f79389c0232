"""Limits of sums over roots; the values are those of renewal theory."""

from sympy import CRootOf, Function, Limit, Rational, RootSum, Symbol, limit, oo

from sympy_classic_rsolve import rsolve

y, n, x = Function("y"), Symbol("n", integer=True), Symbol("x")
DIE = y(n) - sum(y(n - i) for i in range(1, 7)) / 6


def solved(f, init):
    solution = rsolve(f, y(n), init)
    assert solution.has(RootSum)
    return solution


def test_a_chain_tends_to_its_stationary_value():
    assert limit(solved(DIE, [0, 0, 0, 0, 0, 1]), n, oo) == Rational(2, 7)
    assert limit(solved(DIE - 1, [0] * 6) / n, n, oo) == Rational(2, 7)


def test_the_largest_root_decides():
    tribonacci = solved(y(n) - y(n - 1) - y(n - 2) - y(n - 3), [0, 0, 1])
    assert limit(tribonacci, n, oo) == oo and limit(-tribonacci, n, oo) == -oo
    assert limit(tribonacci / 2**n, n, oo) == 0
    ratio = tribonacci.subs(n, n + 1) / tribonacci
    assert limit(ratio, n, oo) == CRootOf(x**3 - x**2 - x - 1, 0)


def test_growing_oscillations_have_no_limit():
    swinging = solved(y(n) + y(n - 1) + 3 * y(n - 3), [1, 2, 3])
    assert isinstance(limit(swinging, n, oo), Limit)
    assert limit(swinging / 2**n, n, oo) == 0
