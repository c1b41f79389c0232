"""``nth_term`` and ``first_terms``, against plain loops."""

import math
from decimal import Context, Decimal, localcontext
from fractions import Fraction
from functools import cache

import pytest
from hypothesis import given
from hypothesis import strategies as st
from sympy import Mod, Rational, Sum, ceiling, fibonacci, floor, harmonic, pi, sin

from sympy_classic_rsolve import first_terms, nth_term

from ..methods.checks import G, a, k, m, n, nonzero, polynomials, small, y, z

FIBONACCI = y(n) - y(n - 1) - y(n - 2)


def test_a_far_fibonacci_number():
    assert nth_term(FIBONACCI, y(n), [0, 1], 20_001) == fibonacci(20_001)


def test_a_far_apery_number():
    equation = (
        n**3 * y(n)
        - (2 * n - 1) * (17 * n**2 - 17 * n + 5) * y(n - 1)
        + (n - 1) ** 3 * y(n - 2)
    )
    expected = sum(
        (math.comb(1500, j) * math.comb(1500 + j, j)) ** 2 for j in range(1501)
    )
    assert nth_term(equation, y(n), [1, 5], 1500) == expected


def test_backward_and_start():
    assert first_terms(FIBONACCI, y(n), [0, 1], 5, direction="backward") == [
        1,
        0,
        1,
        -1,
        2,
    ]
    assert nth_term(FIBONACCI, y(n), [0, 1], -10, direction="backward") == -55
    assert first_terms(FIBONACCI, y(n), [9, 1, 1], 5, start=3) == [9, 1, 1, 2, 3]


def test_parameters_and_undefined_functions():
    term = nth_term(y(n) - a * y(n - 1) - G(n), y(n), [1], 2)
    assert term.expand() == a**2 + a * G(1) + G(2)


def test_nonlinear_and_full_history():
    assert nth_term(y(n) - y(n - 1) ** 2 + y(n - 1) - 1, y(n), [2], 4) == 1807
    catalan = y(n) - Sum(y(k) * y(n - 1 - k), (k, 0, n - 1))
    assert nth_term(catalan, y(n), [1], 30) == math.comb(60, 30) // 31


def test_systems():
    pair = [y(n + 1) - y(n) - 2 * z(n), z(n + 1) - y(n) - z(n)]
    far = nth_term(pair, [y(n), z(n)], {y(0): 1, z(0): 0}, 501)
    assert far[y(n)] ** 2 - 2 * far[z(n)] ** 2 == -1 and far[z(n)] > 10**190


def test_divide_and_conquer_with_floors():
    @cache
    def cost(size):
        return 0 if size == 1 else cost(size // 2) + cost(-(-size // 2)) + size - 1

    merge = y(n) - y(floor(n / 2)) - y(ceiling(n / 2)) - n + 1
    assert nth_term(merge, y(n), {y(1): 0}, 10**30 + 7) == cost(10**30 + 7)
    assert first_terms(merge, y(n), {y(1): 0}, 9) == [cost(i) for i in range(1, 10)]


def test_a_partial_equation():
    pascal = y(n, m) - y(n - 1, m) - y(n - 1, m - 1)
    assert nth_term(pascal, y(n, m), {y(n, 0): 1, y(0, m): 0}, (30, 12)) == math.comb(
        30, 12
    )


def test_values_that_contradict_or_do_not_suffice():
    assert nth_term(FIBONACCI, y(n), [0, 1, 5], 9) is None
    with pytest.raises(ValueError, match="do not determine"):
        nth_term(FIBONACCI, y(n), [0], 9)
    with pytest.raises(ValueError, match="count"):
        first_terms(FIBONACCI, y(n), [0, 1], -1)


@given(
    st.lists(polynomials(n, 2), min_size=1, max_size=3),
    st.sampled_from([1, 3, n + 1, 2 * n**2 + 1]),
    nonzero,
    polynomials(n, 1),
    st.sampled_from([0, 5, 33, 100, 700]),
    st.data(),
)
def test_random_linear_equations(row, lead, low, rhs, steps, data):
    row = [low, *row[1:]]
    init = data.draw(st.lists(small, min_size=len(row), max_size=len(row)))
    equation = lead * y(n + len(row)) - rhs
    equation -= sum(c * y(n + i) for i, c in enumerate(row))
    polys = [(n**3 + c).as_poly(n) - n**3 for c in (lead, rhs, *row)]
    terms = [Fraction(value) for value in init]
    for index in range(steps):
        divisor, total, *weights = (int(poly.eval(index)) for poly in polys)
        total += sum(w * t for w, t in zip(weights, terms[index:]))
        terms.append(total / divisor)
    assert nth_term(equation, y(n), init, len(terms) - 1) == Rational(terms[-1])
    assert first_terms(equation, y(n), init, len(terms[:9])) == terms[:9]


def test_far_terms_of_full_histories():
    quicksort = y(n) - n + 1 - 2 * Sum(y(k), (k, 0, n - 1)) / n
    assert nth_term(quicksort, y(n), [0], 1000) == 2002 * harmonic(1000) - 4000
    catalan = y(n + 1) - Sum(y(k) * y(n - k), (k, 0, n))
    assert first_terms(catalan, y(n), [1], 300) == [
        math.comb(2 * i, i) // (i + 1) for i in range(300)
    ]


def test_a_periodic_right_side_is_skipped_over():
    assert nth_term(y(n) - y(n - 1) - Mod(n, 3), y(n), [0], 3 * 10**9) == 3 * 10**9
    assert nth_term(y(n) - y(n - 1) - sin(pi * n / 2), y(n), [0], 10**9 + 2) == 1


def test_floats_are_stepped_with_digits_to_spare():
    with localcontext(Context(prec=200)):
        term = Decimal("0.2")
        for _ in range(150):
            term = Decimal("3.7") * term * (1 - term)
    chaotic = y(n + 1) - 3.7 * y(n) * (1 - y(n))
    assert float(nth_term(chaotic, y(n), [0.2], 150)) == pytest.approx(float(term))
    response = sum(0.9 ** (200 - i) * math.sin(0.3 * i) for i in range(1, 201))
    filtered = nth_term(y(n) - 0.9 * y(n - 1) - sin(0.3 * n), y(n), [0], 200)
    assert float(filtered) == pytest.approx(response)
