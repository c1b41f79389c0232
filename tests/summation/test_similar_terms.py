"""Right sides whose terms have rational quotients, or mix numbers and parameters."""

import pytest
from sympy import I, S, Sum, binomial, catalan, factorial, gamma, rf, sqrt

from sympy_classic_rsolve.summation.similar_terms import similar_terms

from ..methods.checks import a, first, is_closed, n, solved, y

TERMS = [
    catalan(n),
    I**n * binomial(2 * n, n),
    a**n * binomial(3 * n, n) / (n + 1),
    binomial(7, n) * binomial(a + n, n),
    n / binomial(2 * n, n),
    gamma(n + S.Half) / factorial(n),
]


@pytest.mark.parametrize("term", TERMS, ids=str)
@pytest.mark.parametrize("ratio", [1, n + 1])
def test_a_difference_as_typed_has_a_closed_sum(term, ratio):
    rhs = term.subs(n, n + 1) - ratio * term
    assert is_closed(solved(y(n + 1) - ratio * y(n) - rhs, first(1), "default", 10))


def test_the_shortest_kernel_is_kept():
    rhs = 1 / factorial(n + 2) - 1 / factorial(n)
    assert solved(y(n + 2) - y(n) - rhs, first(1, 1), "default") == 1 / factorial(n)


@pytest.mark.parametrize("other", [binomial(2 * n, n), binomial(2 * n + 1, n + 1)])
def test_kernels_that_differ_at_a_first_index_are_joined_after_it(other):
    rhs = other - binomial(2 * n - 1, n)
    for start, count in [(0, 2), (1, 1)]:
        terms = similar_terms(rhs, n, start)
        assert len(terms) == count
        for i in range(start, 4):
            assert sum(term.as_expr(n).subs(n, i) for term in terms) == rhs.subs(n, i)
    solved(y(n + 1) - y(n) - rhs, first(0), "default")


def test_a_summand_with_algebraic_numbers_and_a_parameter_stays_plain():
    rhs = ((1 + sqrt(5)) / 2) ** n * rf(a + 1, n) / (2 * n + 1)
    (total,) = solved(y(n + 1) - y(n) - rhs, first(0), "default").atoms(Sum)
    assert total.function.subs(total.variables[0], n) == rhs


def test_a_cube_root_in_the_exponential_series():
    rhs = 2 ** (n / 3) * n**2 / factorial(n + 2)
    assert is_closed(solved(y(n + 1) - y(n) - rhs, first(0), "default"))
