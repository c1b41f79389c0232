"""Laws of coefficients, against the polynomials themselves."""

from pytest import mark, raises
from sympy import (
    Derivative,
    Function,
    Poly,
    Rational,
    S,
    Sum,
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

from sympy_classic_rsolve import HargreaveCoefficient, coefficient_law, rsolve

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


def stepped_polynomials(rule, *rows):
    """Return the family whose next member is ``rule(index, *earlier)``."""
    rows = list(rows)
    while len(rows) < 7:
        rows.append(rule(len(rows), *rows[::-1][:2]).expand())
    return rows.__getitem__


def test_laplace_arcsine_from_the_equation_with_a_derivative():
    family = stepped_polynomials(
        lambda i, last, *_: (1 - u**2) * last.diff(u) + (2 * i - 1) * u * last, S.One
    )
    equation = y(n + 1, u) - (1 - u**2) * y(n, u).diff(u) - (2 * n + 1) * u * y(n, u)
    law = coefficient_law(equation, y(n, u), {y(0, u): 1}, u, k)
    check(law, family)
    assert at(law, {n: 40, k: 38}) == factorial(40) * 40 * 39 / 4
    plain = y(n + 1) - (1 - u**2) * Derivative(y(n), u) - (2 * n + 1) * u * y(n)
    assert coefficient_law(plain, y(n), [1], u, k) == law
    assert at(rsolve(equation, y(n, u), {y(0, u): 1}), {n: 5}) == family(5)


def test_other_equations_with_a_derivative():
    equation = y(n + 1, u) - (1 + u**2) * y(n, u).diff(u)
    family = stepped_polynomials(lambda i, last, *_: (1 + u**2) * last.diff(u), u)
    check(coefficient_law(equation, y(n, u), [u], u, k), family)
    with raises(NotImplementedError, match="polynomial"):
        rsolve(equation, y(n, u), {y(0, u): asin(u)})


def test_laplace_general_constant_coefficients():
    a, b, c, d, e = symbols("a:e")
    equation = y(n) - (a * u + b) * y(n - 1) - (c * u**2 + d * u + e) * y(n - 2)
    law = coefficient_law(equation, y(n), [1, a * u + b], u, k)
    family = stepped_polynomials(
        lambda i, p, q: (2 * u + 3) * p + (5 * u**2 - u + 7) * q, S.One, 2 * u + 3
    )
    check(law.subs({a: 2, b: 3, c: 5, d: -1, e: 7}), family, range(5))


def test_laplace_general_variable_coefficients():
    P, Q = symbols("P Q", cls=Function)
    equation = y(n) - (P(n) * u + 1) * y(n - 1) - Q(n) * y(n - 2)
    family = stepped_polynomials(
        lambda i, p, q: (P(i) * u + 1) * p + Q(i) * q, S.One, u
    )
    law = coefficient_law(equation, y(n), [1, u], u, k)
    assert not law.has(Derivative)
    check(law, family, range(5))
    third = coefficient_law(equation, y(n), [1, u], u, n - 2)
    assert third.has(Sum) and not third.has(HargreaveCoefficient)
    assert at(third, {n: 5}).expand() == Poly(family(5), u).nth(3)
