"""The quick constructors give what SymPy's own do."""

from hypothesis import given, settings
from hypothesis import strategies as st
from sympy import Add, I, Mul, Rational, S, binomial, exp, factorial, log, sqrt, srepr

from sympy_classic_rsolve.algebra.building import add, mul, raised, root_of_fraction

from ..methods.checks import a, n

numbers = st.builds(Rational, st.integers(-12, 12), st.integers(1, 6))
parts = numbers | st.sampled_from(
    [n, a, I, -n, n + 1, 2 * n - 1, n**2, 1 / (n + 1), a * n, 2**n, 3**n, (-2) ** n]
    + [sqrt(2), sqrt(3), 1 + sqrt(5), exp(n), exp(a), S.Exp1, factorial(n), sqrt(a)]
    + [
        binomial(2 * n, n),
        (a * n) ** S.Half,
        2 ** (1 - n),
        n**2 + a,
        log(2),
        2 ** (n / 2),
        (-2) ** Rational(1, 3),
        (-1) ** n,
        1 + I,
        -sqrt(2),
        (a - 1) ** 2,
    ]
)


@settings(max_examples=300)
@given(st.lists(parts, max_size=4))
def test_sums_and_products(operands):
    assert add(*operands).args == Add(*operands).args
    assert mul(*operands).args == Mul(*operands).args
    assert (add(*operands), mul(*operands)) == (Add(*operands), Mul(*operands))


@settings(max_examples=300)
@given(parts, st.sampled_from([-2, -1, 0, 1, 3, n, -n, n + 1, 2 * n, n / 2, S.Half]))
def test_powers(base, exponent):
    assert srepr(raised(base, exponent)) == srepr(base**exponent)


def test_square_roots():
    for number in (Rational(p, q) for p in range(-50, 50) for q in (1, 4, 6)):
        assert root_of_fraction(number) == sqrt(number)
