import random
from fractions import Fraction

import pytest
from sympy import (
    Function,
    IndexedBase,
    Poly,
    Rational,
    Symbol,
    binomial,
    catalan,
    expand,
    factorial,
    fibonacci,
    harmonic,
    legendre,
    prime,
    sqrt,
    symbols,
)
from sympy.functions.combinatorial.numbers import partition

from sympy_classic_rsolve import first_terms, guess_recurrence

y, n = Function("y"), Symbol("n", integer=True)
x, a = symbols("x a")


def order_of(equation):
    return max(term.args[0] - n for term in equation.atoms(y))


def test_motzkin_numbers():
    terms = [1, 1, 2, 4, 9, 21, 51, 127, 323, 835, 2188, 5798, 15511, 41835]
    equation, init = guess_recurrence(terms, y(n))
    known = (n + 4) * y(n + 2) - (2 * n + 5) * y(n + 1) - 3 * (n + 1) * y(n)
    assert expand(equation - known) == 0
    assert init == {y(0): 1, y(1): 1}


@pytest.mark.parametrize(
    "term, count, order",
    [
        (lambda k: 0, 9, 1),
        (lambda k: k**2, 14, 1),
        (lambda k: k % 7, 40, 6),
        (lambda k: Fraction(1, k + 1), 12, 1),
        (harmonic, 15, 1),
        (lambda k: harmonic(k) ** 2, 60, 2),
        (lambda k: binomial(12, k), 20, 1),
        (lambda k: (k - 10) * 2**k, 20, 1),
        (lambda k: catalan(k // 2) * (1 - k % 2), 24, 2),
        (lambda k: (10**40 + 7) ** k * (k + 3**50), 12, 1),
        (lambda k: legendre(k, x), 14, 2),
        (lambda k: (a**5 + k**4 * x) * (x**4 + k) * a**k, 24, 1),
        (lambda k: a**k / (x + k), 10, 1),
        (lambda k: expand((1 + sqrt(2)) ** k) * factorial(k), 10, 1),
    ],
)
def test_the_guess_predicts_further_terms(term, count, order):
    true = [term(k) for k in range(count + 3)]
    equation, init = guess_recurrence(true[:count], y(n))
    assert order_of(equation) == order
    found = first_terms(equation, y(n), init, len(true))
    assert all((got - value).cancel() == 0 for got, value in zip(found, true))


def test_the_first_terms_may_break_the_rule():
    equation, init = guess_recurrence([7, 3, *map(fibonacci, range(12))], y(n), 5)
    assert equation == y(n + 2) - y(n + 1) - y(n)
    assert init == {y(7): 0, y(8): 1}


def test_an_indexed_unknown():
    u = IndexedBase("u")
    assert guess_recurrence([3**k for k in range(7)], u[n]) == (
        u[n + 1] - 3 * u[n],
        {u[0]: 1},
    )


@pytest.mark.parametrize("seed", range(6))
def test_random_recurrences_are_recovered(seed):
    draw = random.Random(seed)
    order, degree = draw.randint(1, 4), draw.randint(0, 3)
    polys = [
        Poly([draw.randint(1, 9) for _ in range(degree + 1)], n)
        for _ in range(order + 1)
    ]
    true = [Rational(draw.randint(1, 99)) for _ in range(order)]
    for k in range(60):
        rest = sum(p.eval(k) * v for p, v in zip(polys[:-1], true[k:]))
        true.append(-rest / polys[-1].eval(k))
    equation, init = guess_recurrence(true[: (order + 1) * (degree + 2) + 4], y(n))
    assert first_terms(equation, y(n), init, len(true)) == true


def test_sequences_without_a_recurrence():
    draw, indices = random.Random(1), range(45)
    for terms in (
        [prime(k + 1) for k in indices],
        [partition(k) for k in indices],
        [draw.randint(0, 9) for _ in indices],
        [prime(k + 1) if k % 4 == 0 else 0 for k in indices],
        [prime(k + 1) if k % 4 == 0 else 1 for k in indices],
    ):
        assert not any(guess_recurrence(terms[:count], y(n)) for count in indices)


def test_the_margin():
    powers = [2**k for k in range(7)]
    assert guess_recurrence(powers, y(n)) == (y(n + 1) - 2 * y(n), {y(0): 1})
    assert guess_recurrence(powers[:-1], y(n)) is None


@pytest.mark.parametrize(
    "arguments, reason",
    [
        (([1, 2.0, 4], y(n)), "float"),
        (([1, n, 4], y(n)), "index"),
        (("1, 2, 4", y(n)), "list"),
        (([1, 2], y(n, x)), "one index"),
        (([1, 2], y(n), x), "integer"),
        ((range(10**9), y(n)), "limit"),
        ((symbols("p:9"), y(n)), "limit"),
    ],
)
def test_bad_input(arguments, reason):
    with pytest.raises(ValueError, match=reason):
        guess_recurrence(*arguments)


def test_plateaus_are_no_evidence():
    assert guess_recurrence([int(k**0.5) for k in range(48)], y(n)) is None
    assert guess_recurrence([k.bit_length() for k in range(64)], y(n)) is None
