"""Laws of coefficients, against the polynomials themselves."""

from pytest import mark, raises
from sympy import (
    Derivative,
    Function,
    Poly,
    Rational,
    Symbol,
    asin,
    chebyshevt,
    chebyshevu,
    factorial,
    gegenbauer,
    hermite,
    jacobi,
    laguerre,
    legendre,
    rf,
    sqrt,
    symbols,
)

from sympy_classic_rsolve import coefficient_law

from ..stepped import at

y, u = Function("y"), Symbol("u")
n, k = symbols("n k", integer=True)
SINES = y(n) - 2 * u * y(n - 1) + y(n - 2)
LAGUERRE = (n + 1) * y(n + 1) - (2 * n + 1 - u) * y(n) + n * y(n - 1)
THIRD = Rational(1, 3)


def check(law, polynomial, indices=range(7)):
    for index in indices:
        poly = Poly(polynomial(index), u)
        powers = range(index + 3)
        assert [at(law, {n: index, k: p}) for p in powers] == [
            poly.nth(p) for p in powers
        ]
        assert at(law, {n: index, k: -1}) == 0


def test_laplace_sines():
    law = coefficient_law(SINES, y(n), [0, 1], u, k)
    check(law, lambda i: chebyshevu(i - 1, u))
    # His third coefficient, far past the polynomials that the law was read from.
    assert at(law, {n: 60, k: 55}) == 2**55 * 57 * 56 // 2


def test_laplace_derivatives_of_asin():
    def numerator(i):
        return (asin(u).diff(u, i + 1) * sqrt(1 - u**2) ** (2 * i + 1)).cancel()

    equation = y(n + 1) - (2 * n + 1) * u * y(n) - n**2 * (1 - u**2) * y(n - 1)
    law = coefficient_law(equation, y(n), [1, u], u, k)
    check(law, numerator, range(5))
    assert at(law, {n: 40, k: 38}) == factorial(40) * 40 * 39 / 4


@mark.parametrize(
    "equation, family",
    [
        (SINES, chebyshevt),
        ((n + 1) * y(n + 1) - (2 * n + 1) * u * y(n) + n * y(n - 1), legendre),
        (y(n + 1) - 2 * u * y(n) + 2 * n * y(n - 1), hermite),
        (LAGUERRE, laguerre),
        (
            (n + 1) * y(n + 1) - 2 * (n + THIRD) * u * y(n) + (n - THIRD) * y(n - 1),
            lambda i, u: gegenbauer(i, THIRD, u),
        ),
    ],
)
def test_orthogonal_families(equation, family):
    law = coefficient_law(equation, y(n), [family(0, u), family(1, u)], u, k)
    check(law, lambda i: family(i, u), [0, 1, 2, 3, 6, 31])


def test_the_sign_of_laguerre_is_plain():
    law = coefficient_law(LAGUERRE, y(n), [1, 1 - u], u, k)
    expected = (-1) ** k * factorial(n) / (factorial(k) ** 2 * factorial(n - k))
    assert law.args[0].expr == expected


def test_a_given_power():
    law = coefficient_law(SINES, y(n), [0, 1], u, 2)
    assert [at(law, {n: i}) for i in range(8)] == [0, 0, 0, 4, 0, -12, 0, 24]


def test_families_with_no_product_law():
    check(
        coefficient_law(y(n + 1) - (n + u) * y(n), y(n), [1], u, k),
        lambda i: rf(u, i),
        range(5),
    )
    check(
        coefficient_law(y(n + 1) - u * y(n) - 1, y(n), [1], u, k),
        lambda i: sum(u**j for j in range(i + 1)),
    )


def test_a_plain_symbol_as_index():
    j = Symbol("j")
    law = coefficient_law(y(j + 1) - (1 + u) * y(j), y(j), [1], u, k)
    check(law.subs(j, n), lambda i: (1 + u) ** i)


def test_refusals():
    assert coefficient_law(y(n + 1) - u * y(n), y(n), [1, 1], u, k) is None
    raises(ValueError, lambda: coefficient_law(SINES, y(n), [0], u, k))
    raises(ValueError, lambda: coefficient_law(SINES, y(n), [0, 1 / u], u, k))
    raises(ValueError, lambda: coefficient_law(SINES, y(n), [0, 1], n, k))
    raises(ValueError, lambda: coefficient_law(SINES, y(n), [0, 1], u, THIRD))
    raises(ValueError, lambda: coefficient_law(y(n + 1) - y(n) ** 2, y(n), [u], u, k))


def test_jacobi_polynomials():
    equation = (
        n * (n + 3) * (2 * n + 1) * y(n)
        - (n + 1) * ((2 * n + 3) * (2 * n + 1) * u - 3) * y(n - 1)
        + n * (n + 1) * (2 * n + 3) * y(n - 2)
    )
    law = coefficient_law(equation, y(n), [1, (5 * u - 1) / 2], u, k)
    assert not law.has(Derivative)
    for power in range(11):
        assert at(law, {n: 9, k: power}) == jacobi(9, 1, 2, u).expand().coeff(u, power)
