"""Polynomials with fractional exponents and their relations, against SymPy's."""

from hypothesis import given
from hypothesis import strategies as st
from pytest import raises
from sympy import Rational, expand, symbols

from sympy_classic_rsolve.algebra.generators import Budget, Generators
from sympy_classic_rsolve.algebra.laurent import (
    ONE,
    UNIT,
    Laurent,
    TooLarge,
    exponent_at,
    exponents,
    monomial,
)

SYMBOLS = symbols("u v w", positive=True)
digits = st.lists(st.integers(-6, 6), min_size=3, max_size=3)


def term_of(halves):
    return sum(monomial(i, k * UNIT // 2) for i, k in enumerate(halves, 1))


polynomials = st.builds(
    Laurent,
    st.dictionaries(digits.map(term_of), st.integers(-9, 9).filter(bool), max_size=4),
    st.integers(1, 6),
)


def new_ring(work=10**6):
    ring = Generators(Budget(work))
    for symbol in SYMBOLS:
        ring.add(symbol, lambda symbol=symbol: symbol, is_free=True)
    return ring


@given(digits)
def test_a_monomial_keeps_its_exponents(halves):
    term = term_of(halves)
    wanted = {i: k * UNIT // 2 for i, k in enumerate(halves, 1) if k}
    assert dict(exponents(term)) == wanted
    assert all(exponent_at(term, i) == wanted.get(i, 0) for i in range(5))
    assert Laurent({term: 1, 0: 2}).places() == set(wanted)


@given(polynomials, polynomials, polynomials)
def test_arithmetic_is_that_of_expressions(f, g, h):
    expr = new_ring().as_expr
    assert expr(f * g - h) == expand(expr(f) * expr(g) - expr(h))
    assert hash(f * 6 * Rational(1, 6) + g - g) == hash(f)


@given(polynomials.filter(bool), polynomials.filter(bool))
def test_a_named_polynomial_has_an_inverse_and_roots(f, g):
    ring = new_ring()
    name = ring.named(f)
    assert ring.is_zero(name.to(-UNIT) * f * g - g)
    assert ring.is_zero(name.to(UNIT // 3) ** 4 - name.to(UNIT // 3) * f)
    assert not ring.is_zero(name.to(-UNIT) * f * g + g)


def test_cosines_meet_square_roots():
    ring = new_ring()

    def twice_cosine(parts):
        return ring.minus_one.to(UNIT // parts) + ring.minus_one.to(-UNIT // parts)

    two, three, five = (ring.prime(p).to(UNIT // 2) for p in (2, 3, 5))
    assert ring.is_zero(twice_cosine(4) - two)
    assert ring.is_zero(twice_cosine(6) - three)
    assert ring.is_zero(twice_cosine(5) * 2 - five - 1)
    assert ring.is_zero(twice_cosine(12) * 2 - two * (three + 1))
    assert not ring.is_zero(twice_cosine(6) + three)


def test_the_work_and_the_exponents_are_bounded():
    ring = new_ring(1000)
    with raises(TooLarge):
        ring.is_zero(ring.named(ring.listed[1].to() + 1).to(500 * UNIT) - ONE)
    with raises(TooLarge):
        ring.listed[1].to() ** 10**30
