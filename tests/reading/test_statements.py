"""Text as people type and paste it."""

from contextlib import suppress

import pytest
from hypothesis import given
from hypothesis import strategies as st
from pytest import mark, raises, warns
from sympy import (
    E,
    Float,
    Function,
    Mod,
    Rational,
    S,
    Sum,
    Symbol,
    binomial,
    expand,
    factorial,
    factorial2,
    floor,
    gamma,
    log,
    pi,
    sin,
    sqrt,
    symbols,
)

from sympy_classic_rsolve.reading.text.statements import read_statement

a, b = symbols("a b", cls=Function)
n, k, m, N = symbols("n k m N", integer=True)
r, x = symbols("r x")
_COLUMN = r"\begin{pmatrix} x_n \\ y_n \end{pmatrix}"


def right_side(text):
    (equation,) = read_statement([f"a(n) = {text}"]).equations
    return a(n) - equation


@mark.parametrize(
    "text",
    [
        "a(n) = 2a(n-1) + n^2, a(0) = 1",
        "a(n)=2*a(n-1)+n**2;a(0)=1",
        "a[n] == 2 a[n - 1] + n^2, a[0] == 1",
        "a_n = 2a_{n-1} + n^2, a_0 = 1",
        "a_{n} := 2·a_(n-1) + n^{2} with a_{0} = 1",
        "aₙ = 2aₙ₋₁ + n², a₀ = 1",
        "a(n) = 2×a(n−1) + n², a(0) = 1.",
        "a(n) = 2a(n–1) + n^2. a(0) = 1.",
        "\ufeff a(n)\u00a0=\u20092a(n\u200b-1)\t+ n^2\r\na(0) = 1\r\n",
        "ａ（ｎ）＝２ａ（ｎ－１）＋ｎ＾２，ａ（０）＝１",
        "𝑎(𝑛) = 2𝑎(𝑛 − 1) + 𝑛², 𝑎(0) = 1",
        "“a(n) = 2a(n-1) + n^2”, “a(0) = 1”",
        r"$a_n = 2 \cdot a_{n-1} + n^2$, \quad $a_0 = 1$",
        r"\[ a_n &= 2\,a\left(n-1\right) + n^2 \\ a_0 &= 1 \]",
        "Let a(n) = 2a(n-1) + n^2 with initial condition a(0) = 1",
        "a(0) = 1, a(n) = 2*a(n-1) + n^2. - _A. B. Name_, Nov 30 2012",
        "a(0) = 1, a(n) = 2*a(n-1) + n^2. - A. B. Name, Nov 30 2012",
        "a(0) = 1, a(n) = 2*a(n-1) + n^2. (End)",
        "Recurrence: a(n) - 2*a(n-1) - n^2 = 0, a(0) = 1",
        "a(n) - 2a(n-1) - n^2, a(0) = 1",
    ],
)
def test_spellings(text):
    statement = read_statement([text])
    assert statement.equations == [a(n) - 2 * a(n - 1) - n**2]
    assert statement.unknowns == [a(n)]
    assert (statement.init, statement.start) == ({a(0): 1}, None)


@mark.parametrize(
    "text, expected",
    [
        ("na(n-1)", n * a(n - 1)),
        ("ra(n-1)", r * a(n - 1)),
        ("ra_{n-1}", r * a(n - 1)),
        ("n(n-1)a(n-2)", n * (n - 1) * a(n - 2)),
        ("2^na(n-1)", 2**n * a(n - 1)),
        ("(n+1)! - n!!", factorial(n + 1) - factorial2(n)),
        ("-n^2", -(n**2)),
        ("2^3^2", 512),
        ("2ⁿ⁺¹", 2 ** (n + 1)),
        ("2^-n", 2**-n),
        ("1/2 n", n / 2),
        ("½n", n / 2),
        (r"\frac12 n + \frac{n}{n+1}", n / 2 + n / (n + 1)),
        (r"\binom{n}{2} + C(n, 3)", binomial(n, 2) + binomial(n, 3)),
        ("n log n", n * log(n)),
        ("log_2(n)", log(n, 2)),
        ("sin^2(n)", sin(n) ** 2),
        ("√5 π e", sqrt(5) * pi * E),
        ("a(⌊n/2⌋)", a(floor(n / 2))),
        ("n mod 2", Mod(n, 2)),
        (r"\gamma n + Gamma(n)", Symbol("gamma") * n + gamma(n)),
        (r"\lambda a(n-1)", Symbol("lambda") * a(n - 1)),
        ("rate*a(n-1)", Symbol("rate") * a(n - 1)),
        ("c_1 a(n-1)", Symbol("c_1") * a(n - 1)),
        ("1.5n + 1e-3", Float("1.5") * n + Float("1e-3")),
        ("Sum_{k=0..n-1} a(k)", Sum(a(k), (k, 0, n - 1))),
        (r"\sum_{k=0}^{n-1} a_k + 1", Sum(a(k), (k, 0, n - 1)) + 1),
        ("sum(a(k), k, 0, n-1)", Sum(a(k), (k, 0, n - 1))),
    ],
)
def test_notation(text, expected):
    assert right_side(text) == expected


@mark.parametrize("name", "ESNCI")
def test_names_of_sympy_can_be_sequences(name):
    y = Function(name)
    statement = read_statement([f"{name}(n) = 2{name}(n-1)", f"{name}_0 = 1"])
    assert statement.equations == [y(n) - 2 * y(n - 1)]
    assert statement.init == {y(0): 1}


@mark.parametrize(
    "text",
    [
        "for n > 2",
        ", n ≥ 3",
        "(n >= 3)",
        "if 2 < n",
        r"\text{ for all } n \ge 3",
        "for n = 3, 4, 5, …",
        "for 2 < n < M",
        r"\quad \forall n \geq 3",
        "\nfor n>=3.",
    ],
)
def test_ranges(text):
    statement = read_statement([f"a(n) = 2a(n-1) {text}"])
    assert (statement.equations, statement.start) == ([a(n) - 2 * a(n - 1)], 3)


def test_given_values():
    def init(text):
        return read_statement(["a(n) = a(n-1) + a(n-2)", text]).init

    assert init("a(0) = a(1) = 1/2") == {a(0): S.Half, a(1): S.Half}
    assert init("a(0) = 0 and a(N) = r") == {a(0): 0, a(N): r}
    assert init("a(m) = 1") == {a(m): 1}


def test_systems_and_lattices():
    system = read_statement(["a(n+1) = a(n) + b(n)", "b(n+1) = 2b(n)"])
    assert system.unknowns == [a(n), b(n)]
    assert read_statement(["a(n+1) = a(n) + b(n)"]).unknowns == [a(n)]
    with warns(UserWarning, match="range is not used"):
        lattice = read_statement(["a(n,k) = a(n-1,k-1) for n > 0, a(n,0) = 1"])
    assert (lattice.unknowns, lattice.init) == ([a(n, k)], {a(n, 0): 1})


def test_the_variable_of_a_polynomial_is_no_factor():
    statement = read_statement(["a_{n+1}(x) = 2xa_n(x) + 1, a_0(x) = x"])
    assert statement.equations == [a(n + 1) - 2 * x * a(n) - 1]
    assert statement.init == {a(0): x}


@mark.parametrize(
    "text, cause",
    [
        ("a(n) = 1/2n", "a/bc is ambiguous"),
        ("a(n) = 2^2n", r"a\^2b is ambiguous"),
        ("a(n) = 2^-2n", r"a\^2b is ambiguous"),
        ("a(n) = sin 2n", "sin ab is ambiguous"),
        ("a(n) = sin^{-1}(n)", "is ambiguous"),
        ("a(n) = n + 2e-1", "2e-1 is ambiguous"),
        ("a_n+1 = 2a_n", r"a_n\+1 is ambiguous"),
        ("a_2n = 2a_n", "_2n is ambiguous"),
        ("a_n = a_{n-1}(x)", r"a_n\(x\) is ambiguous"),
        ("a(n) = r(1 + a(n-1))", "is ambiguous"),
        ("a(n) = 1,5 a(n-1)", "1,5 is ambiguous"),
        ("a(n) = (1,5) a(n-1)", "a decimal needs a point"),
        ("a(n) = 1 000 a(n-1)", "an operator is missing"),
        ("Hence a(n) = 2a(n-1)", "the word 'Hence'"),
        ("a(n) = 2a(n-1) if n is even", "leaves other indices without a rule"),
        ("a(n) = 2a(n-1), r = 2", "holds no sequence"),
        ("a(n) = 2a(n-1) for m > 3", "a range must be of the index"),
        ("a(n) = 2a(n-1) for n prime", "the word 'prime'"),
        ("a(n) = 2a(n-1) (2)", r"\(2\) is ambiguous"),
        ("a(n) = 2a(n-1) + 1 (3.1)", r"\(3.1\) is ambiguous"),
        ("a(n) = 2a(n-1) (A1)", r"\(A1\) is ambiguous"),
        ("a(n) = 2a(n-1)(2)", r"\(2\) is ambiguous"),
        ("(2) a(n) = 2a(n-1)", r"\(2\) is ambiguous"),
        ("Example 3 a(n) = 2a(n-1)", "end the label with a colon"),
        ("Recurrence - a(n) = 2a(n-1)", "end the label with a colon"),
        ("Recurrence(n+1)*a(n) = a(n-1)", "end the label with a colon"),
        ("a_n = 2a_{n-1} % doubling", "delete a comment"),
        ("a_n = a_{n-1} + n^22^n", "each exponent in braces"),
        (r"a_n = 2a_{n-1} \qquad n", "a wide space"),
        (r"a_n = a_{n-1} + \left\{\frac{n}{2}\right\}", "fractional part"),
        ("a(n) = 2a(n-1) - Name", "the word 'Name'"),
        ("Fibonacci a(n) = a(n-1) + a(n-2)", "the word 'Fibonacci'"),
        ("a(n) = a(n-1) + 5%", "say of what"),
        ("a(n) = a(n-1) + 5%a(n-1)", "5% is ambiguous"),
        ("a(n) = a(n-1) + r% a(n-1)", "r% is ambiguous"),
        ("a(n) = a(n-1) + a(n-2) mod 10", "mod in a sum is ambiguous"),
        ("a(n) = 2a(n-1) a(0) = 1", "run into each other"),
        ("a(n) = 2\na(n-1)", "may or may not continue"),
        ("a(n) = a(n-1) + 1\na(n) = 2a(n-1) - a(n-2)", "one formula at a time"),
        ("T(n) <= 2T(n/2) + n", "an inequality"),
        ("a(n) = a(n-1) + ... + a(0)", "dots"),
        ("a(n) = a^2(n-1)", "is ambiguous"),
        ("a(n) = 2a n-1", "a n is ambiguous"),
        ("a_n = a_n-1 + a_{n-2}", "a_n-1 is ambiguous"),
        ("a(n) = a(n-1) + n2", "n2 is ambiguous"),
        ("a(n) = 3 x a(n-1)", "x is ambiguous"),
        ("x(t+1) = x(t) + dt*x(t)", "dt is ambiguous"),
        ("T(n) = T(n/2) + 2^cn", "cn is ambiguous"),
        ("T(n) = T(n/2) + log n/2", "is ambiguous"),
        ("Y_t = C_t + I, C_t = cY_{t-1}", "I is ambiguous"),
        ("a(n) = Sum_{k=0..n-1} a(k) + k", "outside its sum"),
        ("a(n) = a(n-1), a(0), a(1) = 0, 1", "neither an equation"),
        (r"a_n = a_{n-1} + 2\frac{1}{2}", "mixed number"),
        (r"a_n = \hat{a}_{n-1}", r"the command \\hat"),
        ("a(n) = 2Ã—a(n-1)", "has no meaning"),
        ("rsolve(a(n) = 2*a(n-1), a(n), makeproc)", "this argument"),
        ("RSolve[a[n] == 2 a[n-1], b[n], n]", "the unknown b does not occur"),
        ("a(n) = 2a(n-1) for n = 2, 4, ...", "consecutive"),
        ("a(n) = 2a(n-1), n > 1, n > 2", "two different ranges"),
        ("a(n) = 2a(n-1), a(0) = 1, a(0) = 2", "two values are given"),
        ("a(n) = 2a(n-1", "brackets do not match"),
        ("a(n) = 2a(n-1) +", "found 'the end'"),
        ("a(n) = 1/0", "not finite"),
        (r"\Delta^2 y_n = n", "write a difference out"),
        ("Δx_t = r x_t", "write a difference out"),
        ("Delta(a(n)) = n", "write a difference out"),
        ("∇y(n) = n", "write a difference out"),
        (r"x_{n+1} = x_n + \Delta t x_n", "a step as h"),
        ("(E^2 - 5E + 6)y_n = 2^n", "write a shift out"),
        ("(1 - 0.5B)x_t = e_t", "write a shift out"),
        (r"a_n = a_{n-1} + \cos (n+1)\theta", r"cos\(a\)b is ambiguous"),
        (r"a_n = a_{n-1} + \sin(2n+1)\frac{\pi}{2}", r"sin\(a\)b is ambiguous"),
        ("a(n) = a(n-1) + sin 2(n+1)", "sin ab is ambiguous"),
        ("a_{n+1} = a_n + a_n-1", "a_n-1 is ambiguous"),
        ("a_{n} = a_{n-1} + a_n-2", "a_n-2 is ambiguous"),
        ("an = 5an-1 - 6an-2", "lost its subscript"),
        ("a(n) = a(n-1) + nC2", r"binomial\(n, 2\)"),
        ("a(n) = a(n-1) + A000217", "needs its index"),
        ("a(n) = a(n-1) + {n/3}", "fractional part"),
        ("a(n) = a(n-1) +- 2", "one sign at a time"),
        ("a(n) = 3 X a(n-1)", "X is ambiguous"),
        ("a_n = 1{,}005 a_{n-1}", "a decimal needs a point"),
        ("a(n) = a(n-3), a(0..2) = 1, 2", "2 values for 3 indices"),
        ("RSolve[a[n] == a[n-1] + EulerPhi[n], a[n], n]", "the function EulerPhi"),
        (rf"{_COLUMN} = {_COLUMN} {_COLUMN}", "do not fit"),
        (rf"\frac{{1}}{{2}} {_COLUMN} = {_COLUMN}", "do not fit"),
        (rf"{_COLUMN} = {_COLUMN}^2", "matrices are read only as"),
        ("a(0) = 1", "there is no recurrence"),
        ("", "there is no recurrence"),
        ("a(n) = __import__('os').getcwd()", "has no meaning"),
    ],
)
def test_refusals_name_the_cause(text, cause):
    with raises(ValueError, match=cause):
        read_statement([text])


@mark.parametrize(
    "text",
    [
        "9^9^9",
        "2^(n + 9^9)",
        "1e999^9999",
        "floor(pi^30000)",
        "e^e^e^e^e",
        "(9^9)!",
        "(n + 9^9)!",
        "harmonic(2000, 2000)",
        "sum(k^k, k, 1, 9^9)",
        "9^9999 * 9^9999",
        "9" * 1001,
        "n+" * 2500 + "n",
        "(" * 50 + "n" + ")" * 50,
        "-" * 2000 + "n",
        "sum_{" * 700 + "}" * 700,
    ],
    ids=lambda text: text[:20],
)
def test_limits(text):
    with raises(ValueError, match="limit"):
        right_side(text)


def _joined(parts):
    (left, p), (sign, combine), (right, q) = parts
    return f"({left}){sign}({right})", combine(p, q)


_OPERATORS = [
    *((sign, lambda p, q: p + q) for sign in ("+", " + ", "\u00a0+\u00a0")),
    *((sign, lambda p, q: p - q) for sign in ("-", " − ", " – ")),
    *((sign, lambda p, q: p * q) for sign in ("*", "×", "·", "", " ", r"\cdot ")),
]
_ATOMS = [
    *((text, a(n - 1)) for text in ("a(n-1)", "a[n − 1]", "a_{n-1}", "aₙ₋₁")),
    *((text, n**2) for text in ("n^2", "n**2", "n²", "n^{2}")),
    *((text, Rational(3, 4)) for text in ("3/4", "¾", r"\frac{3}{4}")),
    ("n!", factorial(n)),
    ("2ⁿ", 2**n),
    ("3n", 3 * n),
    ("-r", -r),
]
_FORMULAS = st.recursive(
    st.sampled_from(_ATOMS),
    lambda inner: st.tuples(inner, st.sampled_from(_OPERATORS), inner).map(_joined),
    max_leaves=8,
)


@given(_FORMULAS)
def test_any_spelling_gives_the_formula(formula):
    text, expected = formula
    assert expand(right_side(text) - expected) == 0


_PIECES = (
    "a(n) a(n-1) a_n a_{n+1} a(0) b n k x 0 1 2 9 1.5 e I + - * / ^ ! _ = , ; . .."
    " ( ) [ ] { } (0) (-1) (I) (n,k) > <= for sum sqrt log mod max floor binomial"
    " gamma C frac sign heaviside harmonic fibonacci ² ₙ ⌊ ⌋ \\"
).split() + [" "]


@given(st.lists(st.sampled_from(_PIECES), max_size=8).map("".join) | st.text())
def test_any_text_is_read_or_refused(text):
    with suppress(ValueError, UserWarning):
        statement = read_statement([f"a(n) = a(n-1) + {text}"])
        assert statement.equations and statement.unknowns


@pytest.mark.parametrize(
    "pasted, plain",
    [
        ("T(n) = T(√n) + 1", "T(n) = T(sqrt(n)) + 1"),
        (r"a_{n+1} = \sqrt[3]{a_n}", "a(n+1) = a(n)^(1/3)"),
        ("a(n) = a(n-1) + 1½", "a(n) = a(n-1) + 3/2"),
        (
            "T(n) = T(n/2) + nlog(n) + 1/nlogn",
            "T(n) = T(n/2) + n*log(n) + 1/(n*log(n))",
        ),
        ("d[i][j] = d[i-1][j], d[0][j] = 1", "d(i, j) = d(i-1, j), d(0, j) = 1"),
        ("T(n) = 2T(n/2), T(n) = 1 if n = 1", "T(n) = 2T(n/2), T(1) = 1"),
        (r"{\displaystyle T(n)=2T\left({\frac {n}{2}}\right)}", "T(n) = 2T(n/2)"),
        ("a(n) = Product_{k=0..n-1} a(k)", "a(n) = prod(a(k), k, 0, n - 1)"),
    ],
)
def test_pasted_forms_read_as_the_plain_ones(pasted, plain):
    assert read_statement([pasted]) == read_statement([plain])


@pytest.mark.parametrize(
    "text, cause",
    [("a(n) = a(n-1) + [n/2]", "floor"), ("T(n) = 2T(n/2) + Θ(n)", "only a bound")],
)
def test_old_floors_and_bounds_are_not_guessed_at(text, cause):
    with pytest.raises(ValueError, match=cause):
        read_statement([text])


@mark.parametrize("text", ["3.a_{n-1} + 1", r"3a_{n-1} + 1.\,", "(3.a(n-1) + 1.)"])
def test_a_point_with_no_digit_after_it_makes_no_float(text):
    assert right_side(text) == 3 * a(n - 1) + 1


@mark.parametrize(
    "text, constant",
    [
        ("rsolve(a(n) = a(n-1) + gamma, a(n));", S.EulerGamma),
        ("RSolve[a[n] == a[n-1] + EulerGamma, a[n], n]", S.EulerGamma),
        ("solve_rec(a[n] = a[n-1] + %gamma, a[n]);", S.EulerGamma),
        ("RSolve[a[n] == a[n-1] + Catalan, a[n], n]", S.Catalan),
    ],
)
def test_a_system_has_its_own_constants(text, constant):
    assert read_statement([text]).equations == [a(n) - a(n - 1) - constant]


def test_a_diagonal_is_a_boundary():
    text = "C(n,k) = C(n-1,k) + C(n-1,k-1), C(n,0) = 1, C(n,n) = 1"
    assert len(read_statement([text]).init) == 2


def test_a_condition_on_a_parameter_is_not_dropped_silently():
    with warns(UserWarning, match=r"Ne\(r, 1\) is not used"):
        statement = read_statement(["a(n) = r a(n-1), r != 1"])
    assert statement.equations == [a(n) - r * a(n - 1)]


def test_an_error_shows_its_place_in_the_text_as_typed():
    text = "A title\r\n" + r"aₙ = \frac{1}{2} aₙ₋₁ approximately + 1"
    with raises(ValueError, match='line 2, column 23: "approximately'):
        read_statement([text])
