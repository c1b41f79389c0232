"""Expected values are those of the books, or come from stepping in floats."""

from random import Random

import pytest
from mpmath import mp
from sympy import (
    CRootOf,
    E,
    Eq,
    EulerGamma,
    Float,
    Function,
    I,
    Matrix,
    Mod,
    Piecewise,
    Rational,
    S,
    Sum,
    Symbol,
    besselj,
    binomial,
    cos,
    exp,
    factorial,
    gamma,
    harmonic,
    lambdify,
    log,
    oo,
    pi,
    sin,
    sqrt,
    symbols,
    zeta,
)

from sympy_classic_rsolve import rsolve_asymptotic

y, z = symbols("y z", cls=Function)
n, k = symbols("n k", integer=True)
a, p = Symbol("a"), Symbol("p", positive=True)
C0, C1 = symbols("C0 C1")
PHI, HALF = (1 + sqrt(5)) / 2, S.Half

FIBONACCI = y(n) - y(n - 1) - y(n - 2)
MOTZKIN = (n + 2) * y(n) - (2 * n + 1) * y(n - 1) - 3 * (n - 1) * y(n - 2)
APERY = (
    n**3 * y(n)
    - (34 * n**3 - 51 * n**2 + 27 * n - 5) * y(n - 1)
    + (n - 1) ** 3 * y(n - 2)
)
QUICKSORT = Eq(y(n), n - 1 + 2 * Sum(y(k), (k, 0, n - 1)) / n)
BESSEL = y(n + 1) - 2 * n * y(n) + y(n - 1)


def expansion(f, init=None, terms=1, **options):
    return rsolve_asymptotic(f, y(n), init, terms, **options)


def as_function(expr):
    expr = expr.xreplace({root: root.evalf(40) for root in expr.atoms(CRootOf)})
    expr = expr.xreplace({number: Rational(number) for number in expr.atoms(Float)})
    function = lambdify(n, expr, "mpmath")
    return lambda index: function(mp.mpf(index))


def relative_error(found, coefficients, rhs, init, index):
    """Step ``sum(c[i]*y(n + i)) == rhs`` from ``y(0)``, and compare near an index."""
    with mp.workdps(50):
        row, source = lambdify(n, coefficients, "math"), as_function(S(rhs))
        terms = [mp.mpf(value) for value in init]
        for i in range(index + 6):
            *lower, lead = row(i)
            terms.append((source(i) - mp.fdot(lower, terms[i:])) / lead)
        formula, window = as_function(found), range(index, index + 6)
        worst = max(abs(formula(i) - terms[i]) for i in window)
        return worst / (max(abs(terms[i]) for i in window) or 1)


def equation(coefficients, rhs=0):
    return sum(c * y(n + i) for i, c in enumerate(coefficients)) - rhs


@pytest.mark.parametrize(
    "f, init, expected",
    [
        (FIBONACCI, [0, 1], PHI**n / sqrt(5)),
        (MOTZKIN, [1, 1], 3 * sqrt(3) / (2 * sqrt(pi)) * 3**n / n ** (3 * HALF)),
        (
            y(n) - y(n - 1) - (n - 1) * y(n - 2),
            [1, 1],
            (n / E) ** (n / 2) * exp(sqrt(n)) * exp(-HALF / 2) / sqrt(2),
        ),
        (QUICKSORT, [0], 2 * n * log(n)),
        (
            Eq(y(n + 1), Sum(y(k) * y(n - k), (k, 0, n))),
            [1],
            4**n / sqrt(pi) / n ** (3 * HALF),
        ),
        (y(n) - (n - 1) * (y(n - 1) + y(n - 2)), [1, 0], factorial(n) / E),
        (
            y(n) - y(n - 1) - binomial(2 * n, n),
            [1],
            4 * 4**n / (3 * sqrt(pi) * sqrt(n)),
        ),
        (y(n) - y(n - 1) - 1 / n**2, [0], pi**2 / 6),
        (y(n) - (n + a) * y(n - 1), [1], factorial(n) * n**a / gamma(a + 1)),
        (y(n) - (2 + p) * y(n - 1) - 1, [0], (2 + p) ** n / (1 + p)),
        (y(n + 1) - (n - 5) * y(n), [1], 0),
        (y(n) - 2 * y(n - 1), {y(k): 3}, 3 * 2 ** (n - k)),
        (y(n) - Piecewise((y(n - 1) + 1, n < 5), (2 * y(n - 1), True)), [0], 2**n / 4),
        (FIBONACCI, [0], C0 * PHI**n / sqrt(5)),
        (FIBONACCI, [0, 1, 5], None),
    ],
)
def test_exact_leading_terms(f, init, expected):
    assert expansion(f, init) == expected


def test_every_digit_of_an_estimate_is_right():
    found = expansion(APERY, [1, 5])
    constant, rest = found.as_coeff_Mul()
    assert rest == (17 + 12 * sqrt(2)) ** n / n ** (3 * HALF)
    known = (1 + sqrt(2)) ** 2 / (2 ** Rational(9, 4) * pi ** (3 * HALF))
    assert constant.is_Float and str(constant) == str(known.evalf(15))
    (constant,) = expansion(y(n) - y(n - 1) - sqrt(n), [0], 3).atoms(Float)
    assert str(constant) == str(zeta(-HALF).evalf(15))


def test_further_terms():
    assert (
        expansion(QUICKSORT, [0], 4).expand()
        == (2 * (n + 1) * (log(n) + EulerGamma) - 4 * n + 1).expand()
    )
    stirling = n * log(n) - n + log(n) / 2 + log(2 * pi) / 2 + 1 / (12 * n)
    found = expansion(y(n) - y(n - 1) - log(n), {y(1): 0}, 5)
    assert abs((found - stirling).subs(n, 7)) < 1e-14


@pytest.mark.parametrize(
    "coefficients, rhs, init",
    [
        ([-1, -1, -1, 1], 0, [0, 0, 1]),
        ([2, 1, 1], 0, [1, 2]),
        ([5, 2, 0, 1, 1], 0, [1, 2, 3, 4]),
        ([-1, 2], 2 * sin(n), [0]),
        ([-1, 1], Mod(n, 5), [0]),
        ([-1, 1], harmonic(n), [0]),
        ([-2, 1], n * log(n + 1), [0]),
        ([-1, 1], factorial(n) + 2**n, [1]),
        # Legendre and Laguerre polynomials, where they oscillate.
        ([3 * n + 3, -2 * n - 3, 3 * n + 6], 0, [3, 1]),
        ([n + 1, -2 * n - 1, n + 2], 0, [1, -1]),
        ([(n + 1) ** 2, -2 * n - 4, 1], 0, [1, 2]),
        ([-(n + 1) * (n + 2), 0, -1, 1], 0, [1, 1, 1]),
        ([-n - 2, 0, 1], 0, [1, 1]),
        ([3 * n + 1, 0, 0, 1], 0, [-2, -1, 3]),
        ([-4 * n - 4, -2, n + 3], 0, [1, 1]),
        # Complex exponents, and roots in a tower of two fields.
        ([3 * n + 3, -1, n + 2], 0, [2, 2]),
        ([(n + 1) ** 2 + 1, -2 * (n + 1) ** 2, (n + 1) ** 2], 0, [1, 1]),
        ([n + 2, 0, 2 * n + 2, 0, n + 1], 0, [1, 1, 0, 2]),
    ],
    ids=str,
)
def test_against_stepping(coefficients, rhs, init):
    found = expansion(equation(coefficients, rhs), init, 6)
    # The modulus and the angle of a gamma value are real.
    assert not found.xreplace(dict.fromkeys(found.atoms(gamma), a)).has(I)
    assert relative_error(found, coefficients, rhs, init, 1000) < 1e-6


@pytest.mark.parametrize("seed", range(12))
def test_random_recurrences(seed):
    draw = Random(seed).randint
    coefficients = [draw(1, 3) * n + draw(1, 3)]
    coefficients += [draw(-3, 3) * n + draw(-3, 3) for _ in range(draw(0, 2))]
    coefficients.append(draw(0, 2) * n + 1)
    rhs, init = [0, 1, 2**n][seed % 3], [draw(1, 5) for _ in coefficients[1:]]
    found = expansion(equation(coefficients, rhs), init, 8)
    assert relative_error(found, coefficients, rhs, init, 1500) < 1e-5


def test_values_that_pick_a_smaller_solution():
    assert expansion(FIBONACCI, [1, 1 - PHI]) == (1 - PHI) ** n
    assert expansion(FIBONACCI, {y(0): 1, y(oo): 0}) == (1 - PHI) ** n
    # The integral of x**n*exp(x - 1) from 0 to 1.
    assert expansion(y(n) + n * y(n - 1) - 1, [1 - 1 / E], 2) == 1 / n - 2 / n**2
    # Motzkin's numbers, in a left multiple with a larger solution.
    longer = MOTZKIN.subs(n, n + 1) - 7 * n * MOTZKIN
    assert expansion(longer, [1, 1, 2]) == expansion(MOTZKIN, [1, 1])
    assert expansion(longer, [1, 1, 3]).has(factorial)


def test_a_constant_that_looks_like_zero_is_not_zero():
    exact = [besselj(0, 1), besselj(1, 1)]
    with pytest.raises(NotImplementedError, match="told from zero"):
        expansion(BESSEL, exact)
    close = [Rational(str(value.evalf(60))) for value in exact]
    constant, rest = expansion(BESSEL, close).as_coeff_Mul()
    assert 0 < abs(constant) < 1e-55 and rest == 2**n * factorial(n) / n
    nearly = Rational(str((1 - PHI).evalf(90)))
    assert expansion(FIBONACCI, [1, nearly]).has(PHI**n)


def test_the_general_solution_has_a_constant_for_each_solution():
    assert (
        expansion(FIBONACCI - n, terms=2) == C0 * PHI**n + C1 * (1 - PHI) ** n - n - 3
    )
    assert expansion(y(n + 2) + y(n)) == C0 * cos(pi * n / 2) + C1 * sin(pi * n / 2)
    assert (
        expansion((n + 2) * y(n + 2) - (2 * n + 3) * y(n + 1) + (n + 1) * y(n))
        == C0 * log(n) + C1
    )
    scale = sqrt(factorial(n)) / n ** (HALF / 2)
    assert expansion(y(n) - y(n - 1) - (n - 1) * y(n - 2)) == (
        C0 * scale * exp(sqrt(n)) + C1 * (-1) ** n * scale * exp(-sqrt(n))
    )


@pytest.mark.parametrize(
    "coefficients",
    [
        [-1, 0, n, 1],
        [n + 2, 0, 2 * n + 2, 0, n + 1],
        [-n - 1, 3 * n, -3 * n, n],
        [n**2, n, -1, n],
    ],
    ids=str,
)
def test_each_formal_solution_solves_the_equation(coefficients):
    general = expansion(equation(coefficients), terms=9)
    constants = general.free_symbols - {n}
    assert len(constants) == len(coefficients) - 1
    with mp.workdps(60):
        for constant in constants:
            solution, far = as_function(general.diff(constant)), 10**4
            parts = [
                int(S(c).subs(n, far)) * solution(far + i)
                for i, c in enumerate(coefficients)
            ]
            assert abs(sum(parts)) < 1e-10 * max(map(abs, parts))


def test_parameters():
    with pytest.raises(NotImplementedError, match="assume enough of p"):
        expansion(y(n) - p * y(n - 1) - 1, [0])
    # Hermite and Laguerre polynomials at a positive argument.
    for coefficients in ([2 * n + 2, -2 * p, S.One], [n + 1, p - 2 * n - 3, n + 2]):
        init = [1, 2 * p if coefficients[-1] == 1 else 1 - p]
        found = expansion(equation(coefficients), init, 3).subs(p, 2)
        numbers = [c.subs(p, 2) for c in coefficients]
        assert (
            relative_error(found, numbers, 0, [S(v).subs(p, 2) for v in init], 1000)
            < 1e-3
        )


def test_systems():
    chain = Matrix([[HALF, Rational(1, 3)], [HALF, Rational(2, 3)]])
    state = Matrix([y(n), z(n)])
    step = Eq(state.subs(n, n + 1), chain * state)
    assert rsolve_asymptotic(step, state, {y(0): 1, z(0): 0}) == Matrix([2, 3]) / 5
    pair = [y(n + 1) - n * y(n) - z(n), z(n + 1) - 2 * z(n) - 1]
    general = rsolve_asymptotic(pair, [y(n), z(n)], terms=8)
    for values in ({C0: 0, C1: 0}, {C0: 0, C1: 1}, {C0: 1, C1: 0}):
        u, v = (general[unknown].subs(values) for unknown in (y(n), z(n)))
        residual = (u.subs(n, n + 1) - n * u - v) / (n * u)
        assert abs(residual.subs(n, 500)) < 1e-12


def test_ranges_and_floats():
    backward = expansion(FIBONACCI, [0, 1], direction="backward")
    assert abs(backward.subs(n, -30).evalf() + 832040) < 1e-3
    late = expansion(FIBONACCI, [0, 1, 5], start=3)
    assert abs(late.subs(n, 30).evalf() - (317811 + 5 * 514229)) < 1e-3
    assert expansion(y(n) - 1.5 * y(n - 1), [2]) == 2.0 * 1.5**n


@pytest.mark.parametrize(
    "f, options, error",
    [
        (FIBONACCI, {"terms": 0}, ValueError),
        (FIBONACCI, {"terms": 1.5}, ValueError),
        (FIBONACCI, {"stop": 9}, ValueError),
        (y(n) - y(n - 1) ** 2 - y(n - 2), {}, NotImplementedError),
        (y(n) - 2**n * y(n - 1) - y(n - 2), {}, NotImplementedError),
        (FIBONACCI - z(n), {}, NotImplementedError),
    ],
)
def test_refusals(f, options, error):
    with pytest.raises(error):
        expansion(f, [1, 1], **options)


def test_a_real_constant_is_written_without_i():
    found = rsolve_asymptotic(y(n) - y(n - 1) - sin(n), y(n), [0])
    assert not found.has(I)
    assert abs(found.subs(n, 3) - sin(1) - sin(2) - sin(3)).evalf(chop=True) == 0
