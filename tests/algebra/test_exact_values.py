"""Fields, rational functions and terms, against SymPy's arithmetic on expressions."""

from hypothesis import given
from hypothesis import strategies as st
from sympy import I, Mul, Rational, S, binomial, factorial, pi, rf, sqrt

from sympy_classic_rsolve.algebra.factoring import factor, integer_roots
from sympy_classic_rsolve.algebra.fields import ExactField, rational_functions
from sympy_classic_rsolve.algebra.hypergeometric_terms import (
    hypergeometric_terms,
    rational_with_ratio,
)
from sympy_classic_rsolve.algebra.operators import Operator
from sympy_classic_rsolve.algebra.rational_functions import gcd
from sympy_classic_rsolve.algebra.rational_solutions import particular_rational_solution
from sympy_classic_rsolve.algebra.terms import Term
from sympy_classic_rsolve.algebra.tidying import factored

from ..methods.checks import a, n, nonzero, polynomials, small
from ..stepped import same

constants = st.builds(
    lambda c, x: c + x, nonzero, st.sampled_from([a, 1 / a, sqrt(2), I, pi, S.Half])
)
fractions = st.builds(
    lambda top, c, k: (n * top + 1) / (2 * n + 2 * c + 1) ** k,
    polynomials(n, 2),
    small,
    st.integers(1, 2),
)
POINT = {a: Rational(7, 3), n: 17}


@given(constants, constants, constants)
def test_a_field_computes_as_expressions_do(u, v, w):
    field = ExactField([u, v, w])
    x, y, z = map(field.element, (u, v, w))
    assert same(field.to_expr(x * y / z - y).subs(POINT), (u * v / w - v).subs(POINT))


@given(fractions, fractions, small)
def test_rational_functions_compute_as_expressions_do(u, v, step):
    f, g = rational_functions([u, v], n)
    got = ((f + g).shift(step) / g - f.derivative()).as_expr()
    assert got.subs(POINT) == ((u + v).subs(n, n + step) / v - u.diff(n)).subs(POINT)


@given(
    st.lists(st.tuples(st.integers(1, 3), st.integers(-40, 40)), min_size=1, max_size=5)
)
def test_roots_and_factors(lines):
    product = Mul(*(q * n - p for q, p in lines))
    for extra in (1, n**2 + 2):
        (f,) = rational_functions([product * extra], n)
        assert integer_roots(f.numer) == sorted(
            {p // q for q, p in lines if p % q == 0}
        )
        rebuilt = Mul(*(p.as_expr() ** m for p, m in factor(f.numer)))
        assert rebuilt.expand() == f.numer.monic().as_expr()


@given(fractions, nonzero)
def test_a_rational_solution_is_found_again(u, c):
    solution, low, high = rational_functions([u, n + c, n**2 + 1], n)
    operator = Operator([low, high])
    found, _ = particular_rational_solution(operator, operator(solution))
    assert found == solution


@given(fractions)
def test_a_rational_function_is_found_from_its_ratio(u):
    (f,) = rational_functions([u], n)
    assert (rational_with_ratio(f.shift(1) / f) / f).is_constant
    assert rational_with_ratio(f.shift(1) / f * 2) is None


@given(st.integers(0, 4), st.integers(1, 3))
def test_ratio_value_and_similarity_of_terms(offset, base):
    kernels = [binomial(2 * n + offset, n), binomial(2 * n, n), rf(a, n), factorial(n)]
    terms = hypergeometric_terms([Term(base=S(base), kernel=k) for k in kernels], n)
    for term, kernel in zip(terms, kernels):
        assert term.at(5) == base**5 * kernel.subs(n, 5)
        assert (term.ratio.as_expr().subs(n, 5) * term.at(5) - term.at(6)).expand() == 0
    quotient = terms[0].quotient(terms[1], 0)
    assert quotient.subs(n, 9) == (kernels[0] / kernels[1]).subs(n, 9)
    assert terms[2].quotient(terms[3], 0) is None


def test_zeros_and_poles_of_terms():
    ending, late = hypergeometric_terms(
        [Term(kernel=binomial(6, n)), Term(kernel=1 / factorial(n - 4))], n
    )
    assert ending.zeros == {6} and (ending.at(6), ending.at(7)) == (1, 0)
    assert late.poles == {3} and (late.at(3), late.at(4)) == (0, 1)
    assert late.regular_from(0) == 4


@given(constants, constants)
def test_equal_elements_of_a_field_are_written_alike(u, v):
    field = ExactField([u, v, a, sqrt(5)])
    x, y = field.element(u * a + sqrt(5)), field.element(v + sqrt(5))
    assert x * y / y == x and field.to_expr(x * y / y) == field.to_expr(x)


def test_a_field_leaves_no_trace_of_its_other_numbers():
    function, _ = rational_functions([(2 * n + a) / (n**2 + 1), I * sqrt(2)], n)
    assert factored(function) == (2 * n + a) / (n**2 + 1)
    assert [p.as_expr() for p, _ in factor(function.denom)] == [n - I, n + I]


def test_a_term_keeps_its_rational_multiplier():
    (term,) = hypergeometric_terms([Term(S(3), 1 / (n - 2), S(2), factorial(n))], n)
    assert term.at(4) == 3 * 16 * 24 // 2
    assert term.ratio.as_expr() == 2 * n + 2
    assert (term.critical_indices(0), term.regular_from(0)) == ({2}, 3)


@given(constants, constants, st.integers(0, 2))
def test_common_factors_over_numbers_and_parameters(u, v, power):
    # The factors n + a and n + 7 meet where the quick test looks first.
    common = (n + u * a + sqrt(2)) ** power
    exprs = [common * (n + a), common * (n + 7) * (n + v + sqrt(3)), common]
    f, g, expected = (r.numer for r in rational_functions(exprs, n))
    assert gcd(f, g) == gcd(expected, g) == expected
