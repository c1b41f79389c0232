"""The classes that an answer may hold behave as SymPy's own."""

import pytest
from sympy import (
    Derivative,
    Function,
    I,
    Lambda,
    N,
    Piecewise,
    Rational,
    S,
    Sum,
    atan,
    bell,
    bernoulli,
    binomial,
    exp,
    factorial,
    floor,
    harmonic,
    lambdify,
    latex,
    log,
    oo,
    pi,
    pretty,
    rf,
    sin,
    sqrt,
    symbols,
    zoo,
)

from sympy_classic_rsolve import (
    FiniteProduct,
    FiniteSum,
    HargreaveCoefficient,
    NthDerivative,
    RootTrace,
)

j, k, n = symbols("j k n", integer=True)
a, r, x = symbols("a r x")


def test_nested_sums_unroll_from_the_outside():
    nested = FiniteSum(FiniteSum(I**j / (j + k), (j, 1, k)), (k, 1, n))
    assert nested.doit() == nested
    assert nested.subs(n, 2).doit() == I / 2 + I / 3 - Rational(1, 4)


def test_reversed_limits_are_empty():
    total = FiniteSum(k, (k, 3, n))
    assert total.subs(n, 0).doit() == lambdify(n, total)(0) == 0
    assert FiniteProduct(k, (k, 3, n)).subs(n, 0).doit() == 1


def test_a_sum_binds_its_index():
    total = FiniteSum(a * k, (k, 1, n))
    assert total.subs(k, 5) == total and total.free_symbols == {a, n}
    assert total.subs(a, k).subs({k: 10, n: 3}).doit() == 60


def test_traces_follow_newtons_identities():
    powers = RootTrace(x**10 - a * x - 1, Lambda(x, x**n), x)
    assert [powers.subs(n, i) for i in (0, 1, 9, 10, -1)] == [10, 0, 9 * a, 10, -a]
    assert powers.subs(a, x).subs(n, 9) == 9 * x


def test_a_trace_evaluates_numerically():
    total = RootTrace(x**2 - 2, Lambda(x, exp(x)), x)
    assert abs(total.evalf(30) - exp(sqrt(2)) - exp(-sqrt(2))) < 1e-28


@pytest.mark.parametrize(
    "function",
    [sqrt(1 - 4 * r) * exp(r), atan(r) / (1 + r) ** a, log(1 + sin(r)), 2**r],
)
def test_derivatives_agree_with_differentiating(function):
    derivative = NthDerivative(Derivative(function, (r, n)), r, 0)
    for order in range(5):
        expected = function.diff(r, order).subs(r, 0)
        assert (derivative.subs(n, order).doit() - expected).expand() == 0
        assert (derivative.xreplace({n: order}).doit() - expected).expand() == 0


@pytest.mark.parametrize(
    "function, numbers", [(exp(exp(r) - 1), bell), (r / (exp(r) - 1), bernoulli)]
)
def test_far_derivatives(function, numbers):
    derivative = NthDerivative(Derivative(function, (r, n)), r, 0)
    assert derivative.subs(n, 40).doit() == numbers(40)


# Each is 0 at some index from 0 to 6 without looking it.
OBJECTS = [
    FiniteSum(1 / (k**3 + 2), (k, 1, n)),
    FiniteProduct(k**3 + 2, (k, 1, n)) - 3,
    NthDerivative(Derivative(exp(r**2), (r, n)), r, 0),
    RootTrace(x**3 - x - 1, Lambda(x, x**n), x),
    HargreaveCoefficient(n, n, Lambda(k, (k**2, 1)), (0, 1), Lambda(k, 1 / k)),
]


@pytest.mark.parametrize("sequence", OBJECTS, ids=str)
def test_numerical_values(sequence):
    terms = [sequence.subs(n, i) for i in range(7)]
    assert all(term.is_Rational for term in terms)
    assert abs(N(Sum(sequence, (n, 0, 6))) / sum(terms) - 1) < 1e-12
    assert not sequence.is_number and sequence.xreplace({n: S(4)}).is_number
    for module in ("math", "mpmath"):
        assert abs(lambdify(n, 2 * sequence, module)(6) / (2 * terms[6]) - 1) < 1e-12
    assert "Trace" not in latex(sequence) + pretty(sequence)


@pytest.mark.parametrize("sequence", OBJECTS, ids=str)
def test_numpy_arrays(sequence):
    numpy = pytest.importorskip("numpy")
    values = lambdify(n, sequence, "numpy")(numpy.arange(5))
    assert numpy.allclose(values, [float(sequence.subs(n, i)) for i in range(5)])


def test_lambdify_with_parameters_and_functions():
    assert lambdify((n, a), FiniteProduct(k + a, (k, 1, n)), "math")(2, 0.5) == 3.75
    total = FiniteSum(Function("g")(k), (k, 1, floor(n / 2)))
    assert lambdify(n, total, [{"g": lambda i: i * i}, "math"])(7) == 14


def test_infinite_limits():
    assert FiniteSum(1 / k**2, (k, 1, n)).subs(n, oo).doit() == pi**2 / 6
    assert abs(N(FiniteSum(2**-k, (k, 0, oo))) - 2) < 1e-12


def test_quick_sums_agree_with_sympy():
    term = (
        binomial(S.Half, k - j) * binomial(k - j, j) * rf(-3, j) / factorial(k - 2 * j)
    )
    term += Piecewise((harmonic(j), j < 2), ((-2) ** -j, True))
    inner = FiniteSum(term, (j, 0, k))
    expected = sum(term.subs({k: p, j: q}) for p in range(7) for q in range(p + 1))
    assert FiniteSum(inner, (k, 0, n)).subs(n, 6) == expected
    assert FiniteSum(1 / (k - 2), (k, 0, n)).subs(n, 3) is zoo


def test_a_series_with_many_radicals_is_stepped_in_floats():
    terms = [1.0, 1.0]
    for i in range(2, 41):
        terms.append(i * terms[-1] + i**0.5 * terms[-2])
    series = HargreaveCoefficient(n, n, Lambda(k, (k, sqrt(k))), (1, 1))
    assert abs(N(series.subs(n, 40)) / terms[40] - 1) < 1e-12
