import pytest
from hypothesis import given
from hypothesis import strategies as st
from pytest import raises
from sympy import (
    Rational,
    S,
    assoc_laguerre,
    besseli,
    besselj,
    chebyshevu,
    exp,
    expand,
    factorial,
    gegenbauer,
    hermite,
    jacobi,
    laguerre,
    legendre,
    symbols,
)

from sympy_classic_rsolve import HargreaveCoefficient, generating_function, rsolve

from ..stepped import at, same
from .checks import (
    GENERIC,
    P,
    a,
    b,
    c,
    first,
    general,
    is_closed,
    is_explicit,
    n,
    nonzero,
    polynomials,
    small,
    solved,
    x,
    y,
)

HINT = "spitzer"
A, B = symbols("A B")


def three_terms(high, middle, low):
    return high * y(n + 2) + middle * y(n + 1) + low * y(n)


def derivatives(function, point, indices):
    return [function.diff(x, i).subs(x, point) for i in indices]


def assert_paper_solution(equation, start, terms, **options):
    """Fit the first two of the paper's terms, and expect the others."""
    step = -1 if options.get("direction") == "backward" else 1
    indices = range(start, start + step * len(terms), step)
    init = {y(i): term for i, term in zip(indices[:2], terms)}
    answer = rsolve(equation, y(n), init, hint=HINT, **options)
    for index, term in zip(indices, terms):
        assert same(at(answer, {n: index}), term)


EX_1 = three_terms(1, -2, n + 1)
EX_2 = three_terms(n, -2 * n, n + 1)
EX_3 = three_terms(1, n, -1)
EX_4 = y(n + 2) + (n - 1) * y(n + 1)
EX_6 = three_terms(2 * n**2, 3 * n, 1)
EX_7 = three_terms((n + 4) * (n + 5), -(7 * n + 25), 12)
EX_8 = three_terms((n + 4) * (n + 5), -n * (7 * n + 25), 12 * n * (n - 1))


def ex_5(alpha, beta):
    return three_terms(
        n + c,
        A + B - (alpha + beta + 2) * (n + c),
        -A * (1 + beta) - B * (1 + alpha) + (1 + alpha) * (1 + beta) * (n + c),
    )


@pytest.mark.parametrize(
    "equation, start",
    [(EX_1, 0), (EX_2, 1), (EX_3, 0), (EX_4, 3), (EX_6, 1), (EX_7, 0), (EX_8, 2)],
    ids=["ex_1", "ex_2", "ex_3", "ex_4", "ex_6", "ex_7", "ex_8"],
)
def test_the_examples_have_a_whole_basis(equation, start):
    # In Ex. 2 and 6 the paper's second function is a polynomial, and gives nothing.
    assert not general(equation, HINT, start).has(HargreaveCoefficient)
    assert is_explicit(general(equation, "default", start))


def test_ex_1():
    assert_paper_solution(EX_1, 0, derivatives(exp(2 - x**2 / 2), -2, range(7)))


def test_ex_2():
    indices = range(2, 8)
    terms = derivatives(x * exp(1 + 1 / x), -1, indices)
    assert_paper_solution(
        EX_2, 2, [t / factorial(i - 2) for i, t in zip(indices, terms)]
    )


def test_ex_3():
    # The derivatives of his first integral, sqrt(r)*I_1(2*sqrt(r)), at r = 1.
    assert_paper_solution(EX_3, 0, [besseli(i - 1, 2) for i in range(6)])
    assert solved(EX_3, first(1, 1), HINT).has(besseli)


def test_ex_4():
    answer = rsolve(EX_4, y(n), {y(3): -1}, hint=HINT)
    assert all(at(answer, {n: i}) == (-1) ** i * factorial(i - 3) for i in range(3, 9))


@pytest.mark.parametrize("alpha, beta", [(a, b), (-1, b)], ids=str)
def test_ex_5_with_parameters(alpha, beta):
    values = {**GENERIC, A: Rational(1, 3), B: Rational(5, 2)}
    answer = solved(ex_5(alpha, beta), first(1, 2), HINT, 3, values=values)
    assert not answer.has(HargreaveCoefficient)


@pytest.mark.parametrize(
    "alpha, beta, function",
    [
        (1, 2, (1 - 2 * x) ** Rational(-1, 2) * (1 - 3 * x) ** Rational(2, 3)),
        (-1, 2, exp(-x) * (1 - 3 * x) ** Rational(2, 3)),
    ],
    ids=["powers", "exponential"],
)
def test_ex_5(alpha, beta, function):
    terms = [t / factorial(i) for i, t in enumerate(derivatives(function, 0, range(6)))]
    assert_paper_solution(ex_5(alpha, beta).subs({c: 2, A: 1, B: 5}), 0, terms)


def test_ex_5_of_first_order():
    answer = rsolve(ex_5(-1, -1).subs(c, 2), y(n), {y(1): -A - B}, hint=HINT)
    for i in range(1, 5):
        assert expand(at(answer, {n: i}) - (-A - B) ** i / factorial(i)) == 0


def test_ex_6():
    assert_paper_solution(
        EX_6, 2, [(-1) ** i * i / factorial(i - 2) for i in range(2, 8)]
    )


def ex_7_term(i):
    return 3**i * (i**2 - 15 * i + 20) / factorial(i + 2)


def test_ex_7():
    assert_paper_solution(EX_7, 0, [ex_7_term(i) for i in range(7)])


def test_ex_8():
    assert_paper_solution(
        EX_8, 2, [ex_7_term(i) * factorial(i - 2) for i in range(2, 8)]
    )


@pytest.mark.parametrize(
    "power, polynomial", [(1, x), (2, x + x**2), (3, x + 3 * x**2 + x**3)], ids=str
)
def test_ex_9_powers_as_derivatives(power, polynomial):
    equation = y(n)
    for _ in range(power + 1):
        equation = equation.subs(n, n + 1) - equation
    init = first(*(i**power for i in range(power + 1)))
    assert expand(rsolve(equation, y(n), init, hint=HINT)) == n**power
    function = generating_function(equation, y(n), init, x, kind="exponential")
    assert expand(function - polynomial * exp(x)) == 0


@pytest.mark.parametrize("middle", [2 * n + 1, a * n], ids=str)
def test_ex_10_recurrences_of_the_fractions(middle):
    assert is_closed(solved(three_terms(1, middle, -1), first(1, 2), HINT, 4))


def test_negative_ex_1():
    terms = derivatives(exp(x**2 / 2 - 2), -2, range(6))
    terms = [t / factorial(i) for i, t in enumerate(terms)]
    assert_paper_solution(EX_1, -1, terms, direction="backward")


def test_negative_ex_2():
    assert is_explicit(solved(EX_2, first(1, 3, start=-1), HINT, direction="backward"))


def test_negative_ex_3():
    assert is_closed(solved(EX_3, first(1, 2), HINT, direction="backward"))


def test_negative_ex_4():
    answer = rsolve(EX_4, y(n), {y(0): S.Half}, hint=HINT, direction="backward")
    assert all(at(answer, {n: -i}) == 1 / factorial(i + 2) for i in range(6))


def test_negative_ex_5():
    terms = [i * factorial(i + 1) for i in range(6)]
    assert_paper_solution(EX_6, 0, terms, direction="backward")


@pytest.mark.parametrize(
    "equation, init",
    [
        (three_terms(1, -1, -(n + 1)), (1, 1)),
        (three_terms(n + 4, -(2 * n + 5), -3 * (n + 1)), (1, 1)),
        (three_terms(n + 2, -(2 * n + 3), -3 * (n + 1)), (1, 1)),
        (three_terms(n + 4, -3 * (2 * n + 5), n + 1), (1, 3)),
        (three_terms(1, -2 * (n + 2), (n + 1) ** 2), (1, 2)),
        (y(n + 3) - y(n + 2) - (n + 1) * (n + 2) * y(n), (1, 1, 1)),
        (three_terms(1, -1, -(n + 1)) - 2**n, (1, 0)),
        (three_terms(1, -a, -b / (n + 2)), (1, a)),
    ],
    ids=[
        "involutions",
        "motzkin",
        "trinomial",
        "schroeder",
        "partial_permutations",
        "cube_roots_of_identity",
        "right_side",
        "rational_with_parameters",
    ],
)
def test_sequences_without_a_first_order_factor(equation, init):
    assert is_explicit(solved(equation, first(*init), HINT, 5))


def test_apparent_singularities():
    # It holds for n*I(n) + I(n + 1), where I counts involutions.
    equation = three_terms(n**2 + n - 1, -(n**2) - n + 3, -(n + 1) * (n**2 + 3 * n + 1))
    answer = solved(equation, first(1, 3), HINT, 4)
    assert not answer.has(HargreaveCoefficient)
    assert at(answer, {n: 4}) == 4 * 10 + 26


@pytest.mark.parametrize(
    "row, family",
    [
        ((n + 2, -(2 * n + 3) * a, n + 1), legendre(n, a)),
        ((1, -2 * a, 2 * (n + 1)), hermite(n, a)),
        ((n + 2, a - 2 * n - 3, n + 1), laguerre(n, a)),
        ((n + 2, a - b - 2 * n - 3, n + b + 1), assoc_laguerre(n, b, a)),
        ((n + 2, -2 * (n + b + 1) * a, n + 2 * b), gegenbauer(n, b, a)),
        ((1, -2 * (n + 1) / a, 1), besselj(n, a)),
        ((1, 2 * (n + 1) / a, -1), besseli(n, a)),
    ],
    ids=str,
)
def test_named_functions(row, family):
    init = first(family.subs(n, 0), family.subs(n, 1))
    assert solved(three_terms(*row), init, HINT, 3) == family


def test_jacobi_polynomials():
    s = 2 * n + b + c
    row = (
        2 * (n + 2) * (n + b + c + 2) * (s + 2),
        -(s + 3) * ((s + 4) * (s + 2) * a + b**2 - c**2),
        2 * (n + b + 1) * (n + c + 1) * (s + 4),
    )
    init = first(1, jacobi(1, b, c, a))
    assert solved(three_terms(*row), init, HINT, 3) == jacobi(n, b, c, a)


def test_named_functions_under_a_shift_and_a_factor():
    # It holds for n!*legendre(n + 1, a).
    equation = three_terms(n + 3, -(2 * n + 5) * (n + 2) * a, (n + 1) * (n + 2) ** 2)
    answer = solved(equation, first(a, legendre(2, a)), HINT, 3)
    assert is_closed(answer) and answer.has(legendre)


def test_other_coefficients_do_not_fit():
    with raises(ValueError, match="hargreave"):
        rsolve(three_terms(1, P(n), 1), y(n), hint=HINT)


def test_a_failed_search_gives_way():
    equation = three_terms(1, n**4 + n + 1, n**3 + 2)
    with raises(NotImplementedError):
        rsolve(equation, y(n), first(1, 1), hint=HINT)
    assert solved(equation, first(1, 1), "default").has(HargreaveCoefficient)


leading = st.builds(
    lambda slope, offset: slope * n + offset, st.integers(0, 2), st.integers(1, 4)
)


@given(leading, st.lists(polynomials(n, 1), min_size=2, max_size=3), st.data())
def test_random_degree_one_is_always_solved(lead, row, data):
    row = [row[0] or n + 1, *row[1:], lead]
    equation = sum(c * y(n + i) for i, c in enumerate(row))
    init = first(*(data.draw(small) for _ in row[1:]))
    assert not solved(equation, init, HINT, 4).has(HargreaveCoefficient)


@given(leading, polynomials(n, 1), nonzero, st.integers(1, 3), polynomials(n, 1))
def test_random_degree_one_has_a_whole_basis(lead, middle, scale, offset, rhs):
    equation = three_terms(lead, middle, scale * (n + offset)) - rhs
    assert not general(equation, HINT).has(HargreaveCoefficient)


def test_degree_one_with_every_coefficient_a_parameter():
    equation = (a * n + b) * y(n + 2) + (c * n + 1) * y(n + 1) + (n + 3) * y(n)
    solved(equation, first(1, 0), "spitzer", count=3)


def test_chebyshev_polynomials_of_the_second_kind():
    equation = y(n + 1) - 2 * a * y(n) + y(n - 1)
    assert solved(equation, first(1, 2 * a), "spitzer") == chebyshevu(n, a)


@pytest.mark.parametrize("value", [1, 2, 4])
def test_a_derivative_holds_at_whole_values_of_a_parameter(value):
    equation = (n + a) * y(n + 2) + (3 * n + 1) * y(n + 1) + (n + 2) * y(n)
    solved(equation, first(1, 0), "spitzer", count=3, values={a: value})


def test_jacobi_polynomials_whose_parameters_differ_by_one():
    equation = (
        n * (n + 3) * (2 * n + 1) * y(n)
        - (n + 1) * ((2 * n + 3) * (2 * n + 1) * a - 3) * y(n - 1)
        + n * (n + 1) * (2 * n + 3) * y(n - 2)
    )
    assert solved(equation, first(1, (5 * a - 1) / 2), "spitzer") == jacobi(n, 1, 2, a)
