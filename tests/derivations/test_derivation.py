"""Derivations: their steps, their range and what they assume."""

import re

from pytest import mark, raises
from sympy import Eq, Function, Ne, Rational, S, Sum, Symbol, latex, symbols

from sympy_classic_rsolve import rsolve, rsolve_steps
from sympy_classic_rsolve.derivations.lessons.printing import as_latex

from ..stepped import at, same, stepped

y, w = symbols("y w", cls=Function)
n, m, k = symbols("n m k", integer=True)
a, b = symbols("a b")

# For each hint: a problem, and words that its method must say.
PROBLEMS = {
    "lagrange": (y(n + 2) - 3 * y(n + 1) + 2 * y(n) - n, y(n), [0, 1], "roots"),
    "laplace": (y(n) - (n - 1) * (y(n - 1) + y(n - 2)), y(n), [1, 0], "splits"),
    "spitzer": (
        y(n + 1) - 2 * a * y(n) + 2 * n * y(n - 1),
        y(n),
        [1, 2 * a],
        "Hermite",
    ),
    "hargreave": (y(n) - n * y(n - 1) - y(n - 2), y(n), [1, 1], "general term"),
    "bezout": (y(n) - y(n - 2) - n * (n + 2), y(n), [0, 0], "products"),
    "functional": (y(n) - 2 * y(n / 2) - n, y(n), {y(1): 0}, "Substitute"),
    "nonlinear": (y(n + 1) - y(n) / (1 + y(n)), y(n), [1], "variable"),
    "history": (y(n) - 1 - Sum(y(k), (k, 0, n - 1)), y(n), [1], "sums cancel"),
    "system": (
        [y(n + 1) - y(n) - w(n), w(n + 1) - 2 * w(n)],
        [y(n), w(n)],
        {y(0): 1, w(0): 1},
        "eigenvalues",
    ),
    "partial": (
        y(n, m) - y(n - 1, m) - y(n - 1, m - 1),
        y(n, m),
        {y(n, 0): 1, y(0, m): 0},
        "paths",
    ),
}


@mark.parametrize("hint", PROBLEMS)
def test_every_hint(hint):
    *problem, words = PROBLEMS[hint]
    derivation = rsolve_steps(*problem, hint)
    assert (derivation.hint, derivation.solution) == (hint, rsolve(*problem, hint))
    assert any(words in sentence for sentence, _ in derivation.steps)
    text, typeset = str(derivation), latex(derivation)
    numbers = re.findall(r"^ ?(\d+)\. ", text, re.MULTILINE)
    assert numbers == [str(i + 1) for i in range(len(derivation.steps))]
    # The solver's own variables print with an underscore or a prime.
    assert not re.search(r"\b_\w|\w'\(", text)
    assert typeset.count("{") == typeset.count("}")
    for _, formulas in derivation.steps:
        assert all(as_latex(formula) in typeset for formula in formulas)
    assert typeset in derivation._repr_latex_()


def test_the_steps_of_constant_coefficients():
    derivation = rsolve_steps(y(n + 2) - 5 * y(n + 1) + 6 * y(n), y(n), [0, 1])
    x, (C0, C1) = Symbol("x"), symbols("C0 C1")
    shown = [formula for _, formulas in derivation.steps for formula in formulas]
    assert list(map(str, shown)) == [
        str(Eq(y(n + 2) - 5 * y(n + 1) + 6 * y(n), 0)),
        str(Eq(x**2 - 5 * x + 6, 0)),
        str(Eq((x - 2) * (x - 3), 0)),
        str(Eq(x, 2)),
        str(Eq(x, 3)),
        str(Eq(y(n), C0 * 2**n + C1 * 3**n)),
        str(Eq(C0 + C1, 0)),
        str(Eq(2 * C0 + 3 * C1, 1)),
        str(Eq(C0, -1)),
        str(Eq(C1, 1)),
        str(Eq(y(n), 3**n - 2**n)),
        str(Eq(y(2), 5)),
        str(Eq(y(3), 19)),
    ]


def test_powers_in_a_sentence_leave_text_mode():
    derivation = rsolve_steps(y(n + 1) - y(n) - 1, y(n), [0], "spitzer")
    assert "**" in " ".join(sentence for sentence, _ in derivation.steps)
    assert not re.search(r"\\text\{[^}]*(\*\*|[\\^_])", latex(derivation))


def test_valid_from():
    assert rsolve_steps(y(n + 1) - 2 * y(n), y(n), {y(5): 1}).valid_from == 5
    # At n = 3 the equation says only that y(3) is 0.
    equation = (n - 3) * y(n + 1) - y(n)
    derivation = rsolve_steps(equation, y(n))
    assert derivation.valid_from == 4
    solution = derivation.solution.subs("C0", 1)
    terms = stepped([equation], [y(n)], {y(4): at(solution, {n: 4})}, range(4, 9))
    assert all(at(solution, {n: t.args[0]}) == v != 0 for t, v in terms.items())


def test_backward():
    derivation = rsolve_steps(
        y(n + 1) - 2 * y(n), y(n), {y(3): 8}, direction="backward"
    )
    assert (derivation.solution, derivation.valid_from) == (2**n, 3)
    assert "up to n = 3" in str(derivation)


@mark.parametrize(
    "equation, init, conditions",
    [
        (y(n + 1) - a * y(n) - 1, [0], (Ne(a, 1),)),
        (y(n + 1) - a * y(n) - 2**n, [0], (Ne(a, 2),)),
        (y(n + 2) - (a + 3) * y(n + 1) + 3 * a * y(n), [0, 1], (Ne(a, 3),)),
        (y(n + 2) - 2 * a * y(n + 1) + y(n), [1, a], ()),
        (a * y(n + 1) - y(n), [1], (Ne(a, 0),)),
        ((n + a) * y(n + 1) - y(n), [1], (Ne(a, -n),)),
        (y(n + 1) - (n + a) * y(n) - 1, [1], (Ne(a, -k),)),
    ],
)
def test_the_formula_holds_wherever_its_conditions_do(equation, init, conditions):
    derivation = rsolve_steps(equation, y(n), init)
    assert str(derivation.conditions) == str(conditions)
    for value in (S(-2), S(-1), Rational(-1, 2), S(0), S(1), S(2), S(3)):
        if all(c.subs({a: value, n: i, k: i}) for c in conditions for i in range(8)):
            given = {y(i): S(v).subs(a, value) for i, v in enumerate(init)}
            terms = stepped([equation.subs(a, value)], [y(n)], given, range(5))
            for term, expected in terms.items():
                found = at(derivation.solution, {a: value, n: term.args[0]})
                assert same(found, expected)


def test_a_general_solution_assumes_that_it_is_whole():
    derivation = rsolve_steps(y(n + 2) - (a + b) * y(n + 1) + a * b * y(n), y(n))
    assert derivation.conditions == (Ne(a, b),)
    assert str(derivation).splitlines()[-2].strip() == "a != b"


def test_no_solution():
    derivation = rsolve_steps(y(n + 1) - y(n), y(n), [1, 2])
    assert derivation.solution is None
    assert "Nothing meets" in str(derivation)


def test_one_hint_only():
    raises(ValueError, lambda: rsolve_steps(y(n + 1) - y(n), y(n), hint="all"))


def test_the_solvers_own_names_avoid_the_users():
    g, x, z = Function("g"), Symbol("x"), Symbol("z")
    assert "r**2" in str(rsolve_steps(y(n + 2) - x * y(n + 1) - y(n), y(n)))
    text = str(rsolve_steps(y(z) - 2 * y(z / 2) - g(z), y(z), {y(1): 1}))
    assert "t(k) = y(2**k)" in text
    t, p = symbols("t p")
    text = str(rsolve_steps(y(k) - t * y(k / 2) - p, y(k), {y(1): 1}))
    assert "t1(k1) = y(2**k1)" in text and "p1(k1) = A" in text
