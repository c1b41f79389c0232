import pytest
from hypothesis import given
from hypothesis import strategies as st
from pytest import raises
from sympy import (
    Eq,
    Heaviside,
    I,
    KroneckerDelta,
    Mod,
    Poly,
    Product,
    Rational,
    S,
    Sum,
    binomial,
    cos,
    factorial,
    floor,
    harmonic,
    log,
    pi,
    prod,
    rf,
    sin,
    sqrt,
    subfactorial,
)

from sympy_classic_rsolve import rsolve

from ..stepped import at
from .checks import (
    C0,
    C1,
    G,
    N,
    P,
    a,
    b,
    c,
    first,
    general,
    is_closed,
    n,
    nonzero,
    polynomials,
    small,
    solved,
    x,
    y,
)

HINT = "lagrange"


def with_roots(*roots):
    characteristic = Poly(prod(x - root for root in roots), x)
    return sum(c * y(n + i) for (i,), c in characteristic.terms())


def test_no_3_constant_ratio_and_term():
    answer = solved(y(n + 1) - a * y(n) - b, first(c), HINT)
    assert (answer - c * a**n - b * (a**n - 1) / (a - 1)).cancel() == 0


def test_no_2_any_coefficients():
    assert solved(y(n + 1) - P(n) * y(n) - G(n), first(a), HINT).has(Sum, Product)


def test_no_10_fifth_order_with_constant_right_side():
    answer = general(with_roots(2, 3, -1, -2, S.Half) - a, HINT)
    assert is_closed(answer)


def test_no_10_any_right_side_is_one_sum():
    answer = solved(with_roots(1, 2, 2) - G(n), first(1, 0, 2), HINT)
    assert len(answer.atoms(Sum)) == 1


@pytest.mark.parametrize(
    "equation, init, expected",
    [
        (y(n + 1) - 2 * y(n) - 1, [0], 2**n - 1),
        (y(n) - y(n - 1) - n, [0], n * (n + 1) / 2),
        (y(n) - n * y(n - 1), [1], factorial(n)),
        (y(n + 1) - (n + a) * y(n), [1], rf(a, n)),
        ((n + 2) * y(n + 1) - (4 * n + 2) * y(n), [1], binomial(2 * n, n) / (n + 1)),
        (y(n) - y(n - 1) - 1 / n, [0], harmonic(n)),
        (y(n) - y(n - 1) - 1 / n**2, [0], harmonic(n, 2)),
        (y(n) - n * y(n - 1) - (-1) ** n, [1], subfactorial(n)),
        (y(n) - y(n - 1) - n * factorial(n), [0], factorial(n + 1) - 1),
        (with_roots(2, 2), [0, 2], 2**n * n),
    ],
    ids=str,
)
def test_answers_read_as_in_a_book(equation, init, expected):
    assert solved(equation, first(*init), HINT) == expected


def test_rational_terms_sum_to_polygamma():
    assert is_closed(solved(y(n + 1) - y(n) - 1 / (3 * n + 1), first(0), HINT, 3))


def test_a_sum_without_closed_form_stays():
    assert solved(y(n) - y(n - 1) - factorial(n), first(1), HINT).has(Sum)


def test_sum_suffix_leaves_sums():
    assert solved(y(n) - y(n - 1) - n, first(0), "lagrange_Sum").has(Sum)


def test_a_vanishing_coefficient_restarts_the_sequence():
    solved(y(n + 1) - (n - 3) * y(n), first(1), HINT, 8)
    solved(y(n + 1) - (n - 3) * y(n) - 1, first(5), HINT, 8)


def test_a_vanishing_leading_coefficient_can_contradict():
    assert rsolve((n - 2) * y(n + 1) - y(n), y(n), first(1, start=2), hint=HINT) is None


@pytest.mark.parametrize(
    "roots",
    [(1, 1, 1), (sqrt(2), 3), (I, 1 + I), (a, b), (a, a), (2, -2, 2, -2)],
    ids=str,
)
def test_roots_of_each_kind(roots):
    assert is_closed(general(with_roots(*roots), HINT))


@pytest.mark.parametrize("order", [2, 3, 5, 10])
def test_irreducible_characteristic_polynomials(order):
    equation = y(n + order) - y(n + 1) - y(n)
    assert is_closed(solved(equation, first(*range(order)), HINT))


def test_zero_roots_keep_the_first_terms():
    init = first(7, 5, 1)
    answer = rsolve(y(n) - 2 * y(n - 1), y(n), init, hint=HINT, start=3)
    assert [at(answer, {n: i}) for i in range(6)] == [7, 5, 1, 2, 4, 8]


@pytest.mark.parametrize(
    "rhs",
    [
        n**2 * 3**n,
        n * 2**n,
        a**n,
        sin(n),
        cos(pi * n / 2),
        n * sin(pi * n / 3),
        Mod(n, 3),
        floor(n / 2),
        KroneckerDelta(n, 3),
        Heaviside(n - 2, 1),
    ],
    ids=str,
)
def test_right_sides_in_closed_form(rhs):
    equation = with_roots(2, I, -I) - rhs
    assert is_closed(solved(equation, first(1, 0, 2), HINT))


def test_real_form():
    answer = general(y(n + 2) + y(n), HINT, real=True)
    assert answer == C0 * cos(pi * n / 2) + C1 * sin(pi * n / 2)
    assert not solved(
        with_roots(1 + 2 * I, 1 - 2 * I), first(1, 3), HINT, real=True
    ).has(I)


def test_values_at_both_ends():
    ruin = Eq(2 * y(n), y(n + 1) + y(n - 1))
    assert rsolve(ruin, y(n), {y(0): 0, y(N): 1}, hint=HINT) == n / N


def test_too_many_values():
    equation = y(n + 1) - 2 * y(n)
    assert rsolve(equation, y(n), first(1, 2, 4), hint=HINT) == 2**n
    assert rsolve(equation, y(n), first(1, 2, 5), hint=HINT) is None


def test_backward():
    solved(y(n + 2) - y(n + 1) - y(n) - n, first(0, 1), HINT, direction="backward")
    solved(y(n + 1) - (n - 1) * y(n) - 1, first(1), HINT, direction="backward")


def test_variable_coefficients_of_second_order_do_not_fit():
    with raises(ValueError, match="hargreave"):
        rsolve(y(n + 2) - n * y(n + 1) - y(n), y(n), hint=HINT)


bases = st.sampled_from([S.One, S.NegativeOne, S(2), S(-3), Rational(1, 2)])
right_sides = st.one_of(
    st.builds(lambda p, base: p * base**n, polynomials(n, 2), bases),
    st.builds(lambda d: cos(pi * n / d), st.integers(2, 4)),
    st.builds(lambda d, s: Mod(n + s, d), st.integers(2, 4), small),
    st.builds(lambda d: floor(n / d), st.integers(2, 3)),
    st.builds(lambda i: KroneckerDelta(n, i), st.integers(0, 4)),
)


@given(nonzero, st.lists(small, max_size=3), nonzero, right_sides, small, st.data())
def test_random_constant_coefficients(low, middle, lead, rhs, start, data):
    row = [low, *middle, lead]
    equation = sum(c * y(n + i) for i, c in enumerate(row)) - rhs
    init = first(*(data.draw(small) for _ in row[1:]), start=start)
    assert is_closed(solved(equation, init, HINT))


@given(st.lists(bases, min_size=1, max_size=4), right_sides)
def test_random_repeated_roots_and_resonance(roots, rhs):
    assert is_closed(general(with_roots(*roots) - rhs, HINT))


@given(polynomials(n, 2).filter(bool), nonzero, st.integers(1, 3), right_sides, small)
def test_random_first_order(ratio, scale, offset, rhs, value):
    equation = scale * (n + offset) * y(n + 1) - ratio * y(n) - rhs
    solved(equation, first(value), HINT)


@pytest.mark.parametrize(
    "equation",
    [
        y(n) - 2 * y(n - 1) - binomial(n, 2),
        y(n) - y(n - 1) - sqrt(n) + sqrt(n - 1),
        y(n) - y(n - 1) - log(1 + 1 / n),
        y(n) - y(n - 1) - G(n + 1) + G(n - 1),
    ],
)
def test_hidden_polynomials_and_telescoping_terms_close(equation):
    assert is_closed(solved(equation, first(0), HINT))


def test_a_root_as_its_own_weight_joins_the_power():
    answer = solved(y(n + 2) - y(n + 1) - y(n), first(1, 3), "default")
    assert answer == sum((S.Half + s * sqrt(5) / 2) ** (n + 1) for s in (1, -1))


@pytest.mark.parametrize("period", [3, 4])
def test_residues_stand_in_for_the_radicals_of_a_short_period(period):
    answer = solved(y(n + period) - 2 * y(n) - 1, first(*range(period)), "default", 14)
    assert answer.has(Mod) and not answer.has(cos)


@pytest.mark.parametrize("rhs", [floor(n / 10), Mod(n + 3, 7), n * floor(n / 12)])
def test_a_sum_of_floors_is_a_polynomial_in_one_remainder(rhs):
    answer = solved(y(n + 1) - y(n) - rhs, first(0), "default", 26)
    assert is_closed(answer) and len(str(answer)) < 130


def test_a_decimal_ratio_stays_as_it_was_typed():
    assert rsolve(y(n + 1) - 0.5 * y(n), y(n), [1]) == 0.5**n
    filtered = rsolve(y(n) - 0.25 * y(n - 1) - G(n), y(n), {y(-1): 0})
    assert "0.25**(" in str(filtered)
    assert filtered.subs(n, 1).doit() == 0.25 * G(0) + G(1)
