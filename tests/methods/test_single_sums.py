import pytest
from sympy import (
    Add,
    Function,
    Sum,
    binomial,
    catalan,
    factorial,
    floor,
    symbols,
)

from sympy_classic_rsolve import guess_recurrence, rsolve
from sympy_classic_rsolve.algebra.closure import agree_from
from sympy_classic_rsolve.summation.definite.formulas import holonomic

y = Function("y")
n, k = symbols("n k", integer=True)
B, F = binomial, factorial


def with_plain_index(answer):
    (total,) = answer.atoms(Sum)
    renamed = total.function.xreplace({total.variables[0]: k})
    return answer.xreplace({total: Sum(renamed, (k, *total.limits[0][1:]))})


@pytest.mark.parametrize(
    "equation, init, wanted",
    [
        (
            (n + 2) * y(n) - (2 * n + 1) * y(n - 1) - 3 * (n - 1) * y(n - 2),
            [1, 1],
            Sum(B(n, 2 * k) * catalan(k), (k, 0, floor(n / 2))),
        ),
        (
            n**3 * y(n)
            - (34 * n**3 - 51 * n**2 + 27 * n - 5) * y(n - 1)
            + (n - 1) ** 3 * y(n - 2),
            [1, 5],
            Sum(B(n, k) ** 2 * B(n + k, k) ** 2, (k, 0, n)),
        ),
        (
            n**2 * y(n)
            - (7 * n**2 - 7 * n + 2) * y(n - 1)
            - 8 * (n - 1) ** 2 * y(n - 2),
            [1, 2],
            Sum(B(n, k) ** 3, (k, 0, n)),
        ),
        (
            (n - 2) * y(n) - n * (n - 2) * y(n - 1) - n * y(n - 2) + 4 * (-1) ** n,
            {y(3): 1, y(4): 2},
            2 * n * Sum((-1) ** (n - k) * B(n + k, 2 * k) * F(k) / (n + k), (k, 0, n)),
        ),
    ],
    ids=["Motzkin", "Apéry", "Franel", "ménage"],
)
def test_the_sums_of_the_books(equation, init, wanted):
    assert with_plain_index(rsolve(equation, y(n), init)) == wanted


@pytest.mark.parametrize(
    "summand",
    [
        B(2 * n + k, n - k) * catalan(k) * 3 ** (n - k),
        B(3 * n + 1, k) * B(2 * n, n - k) * (-2) ** k,
        B(n + 2 * k + 1, k) * B(n + 1, n - k) / (n + 2 * k + 1),
        B(2 * n - k, n - 3 * k) * 2**k,
        F(n) * B(2 * k + 1, n - k) / F(k),
        F(3 * n) / F(n) ** 3 * B(n, k) ** 2 * B(2 * k, k),
    ],
    ids=str,
)
def test_a_sum_is_recovered_from_its_recurrence(summand):
    terms = [
        Add(*(summand.subs({n: i, k: j}) for j in range(i + 1))) for i in range(48)
    ]
    equation, init = guess_recurrence(terms, y(n))
    answer = rsolve(equation, y(n), init, hint="hargreave")
    assert len(answer.atoms(Sum)) == 1 and len(str(answer)) < 2 * len(str(summand)) + 40
    assert [answer.subs(n, i).doit() for i in (0, 1, 2, 47)] == terms[:3] + terms[-1:]


def test_other_first_values_get_no_such_sum():
    equation = (
        n**2 * y(n) - (7 * n**2 - 7 * n + 2) * y(n - 1) - 8 * (n - 1) ** 2 * y(n - 2)
    )
    answer = rsolve(equation, y(n), [1, 3], hint="hargreave")
    assert 4 * answer.subs(n, 2).doit() == 16 * 3 + 8


def test_hargreaves_third_example():
    a = symbols("a")
    equation = y(n) - a * y(n - 1) - n * y(n - 2)
    answer = rsolve(equation, y(n), {y(-1): 1, y(0): a}, hint="hargreave")
    assert len(answer.atoms(Sum)) == 1
    assert answer.subs(n, 3).doit().expand() == a**4 + 6 * a**2 + 3


def test_agreement_on_many_terms_is_no_proof():
    powers = holonomic(2**n, n)
    assert agree_from(powers, holonomic(Sum(B(n, k), (k, 0, n)), n), 0) == 0
    assert agree_from(powers, holonomic(2**n + B(n, 30), n), 0) is None
