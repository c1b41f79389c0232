"""Every line of a worked problem is verified, by SymPy and by stepping."""

import random

from pytest import mark
from sympy import (
    Eq,
    Function,
    Lambda,
    Matrix,
    Poly,
    Rational,
    S,
    Symbol,
    cos,
    floor,
    pi,
    sin,
    solve,
)
from sympy.core.function import AppliedUndef

from sympy_classic_rsolve import first_terms, nth_term, parse_recurrence, rsolve_steps
from sympy_classic_rsolve.derivations.evidence import evidence
from sympy_classic_rsolve.reading.arguments import read_problem
from sympy_classic_rsolve.solutions.answer import Answer

VALUES = {"r": Rational(3, 7), "b": 5, "c": 2, "p": Rational(2, 5)}
x = Symbol("x")


def vanishes(expr):
    entries = expr.doit().as_explicit() if expr.is_Matrix else [expr.doit()]
    return all(abs(entry.evalf(40, chop=1e-30)) < 1e-9 for entry in entries)


class Reader:
    """Follows a derivation as a student would, and doubts each formula."""

    def __init__(self, f, y, init, hint="default"):
        self.derivation = rsolve_steps(f, y, init, hint)
        parameters = {Symbol(name): value for name, value in VALUES.items()}
        self.unknowns = y if isinstance(y, list) else [y]
        self.f = Matrix(f if isinstance(f, list) else [f]).subs(parameters)
        self.init = {t: S(v).subs(parameters) for t, v in init.items()}
        self.n, self.first = self.unknowns[0].args[0], self.derivation.valid_from
        self.formulas = [
            Eq(
                *(
                    side.doit().subs(parameters)
                    if side.is_Matrix
                    else side.subs(parameters)
                    for side in formula.args
                ),
                evaluate=False,
            )
            for _, formulas in self.derivation.steps
            for formula in formulas
            if isinstance(formula, Eq)
        ]
        self.definitions, self.point = {}, None

    def term(self, term):
        """Step the equation itself, with no formula."""
        found = nth_term(list(self.f), self.unknowns, self.init, term.args[0])
        return found[term.func(self.n)]

    def value(self, expr):
        for function, definition in self.definitions.items():
            expr = expr.replace(function, definition)
        functions = [unknown.func for unknown in self.unknowns]
        return expr.replace(lambda e: e.func in functions, self.term)

    def verify(self):
        formulas = [
            Eq(*(side.subs(Symbol("lambda"), x) for side in f.args), evaluate=False)
            for f in self.formulas
        ]
        roots = [f.rhs for f in formulas if f.lhs == x]
        others = [f for f in formulas if f.lhs != x]
        for formula in (f for f in others if x in f.free_symbols):
            self.verify_characteristic(formula.lhs, roots)
        others = [f for f in others if x not in f.free_symbols]
        capitals = {s for f in others for s in f.free_symbols if s.name[0].isupper()}
        # All the equations for the coefficients and constants must have one solution.
        plain = [f.lhs - f.rhs for f in others if f.free_symbols <= capitals]
        plain = [e for e in plain if e.free_symbols and not e.has(AppliedUndef)]
        (values,) = solve(plain, capitals, dict=True) if capitals else [{}]
        assert set(values) == capitals
        for formula in others:
            self.verify_formula(*(side.subs(values) for side in formula.args))

    def verify_characteristic(self, polynomial, roots):
        assert all(vanishes(polynomial.subs(x, root)) for root in roots)
        if roots:
            assert len(polynomial.as_poly(x).sqf_part().nroots()) == len(roots)

    def verify_formula(self, left, right):
        known = [*self.definitions, *(unknown.func for unknown in self.unknowns)]
        if isinstance(right, AppliedUndef) and right.func not in known:
            left, right = right, left
        if left == self.n:
            self.point = right
        elif isinstance(left, AppliedUndef) and left.func not in known:
            self.definitions[left.func] = Lambda(left.args, right)
        else:
            for at in self.places((left - right).free_symbols):
                gap = self.value(left.subs(at).doit()) - self.value(
                    right.subs(at).doit()
                )
                assert vanishes(gap), (left, right, at)

    def places(self, symbols):
        if self.point is None:
            return [dict.fromkeys(symbols, self.first + step) for step in (3, 4, 5)]
        (k,) = self.point.free_symbols
        return [{k: step, self.n: self.point.subs(k, step)} for step in (2, 3)]


PROBLEMS = {
    "a(n) = a(n-1) + a(n-2), a(0) = 0, a(1) = 1": "characteristic equation",
    "a(n) = 4a(n-1) - 4a(n-2) + n*2^n + 3, a(0) = 0, a(1) = 1": "takes a factor n",
    "a(n+2) = 2a(n+1) - 2a(n) + cos(pi*n/2), a(0) = 0, a(1) = 1": "modulus and angle",
    "a(n+2) + a(n) = sin(pi*n/2 + 1), a(1) = 0, a(2) = 1": "takes a factor n",
    "a(n+1) = r*a(n) + b, a(0) = c": "Put it into the equation",
    "a(n) = 1.05a(n-1) - 100, a(0) = 1000": "decimals as fractions",
    "a(n) = a(n-1) + a(n-2) + a(n-3), a(0) = a(1) = 0, a(2) = 1": "sums over them",
    "a(n) = 3a(n-1) - 2a(n-2) + n!, a(0) = 0, a(1) = 1": "no trial form",
    "a(n) = p*a(n+1) + (1-p)*a(n-1), a(0) = 0, a(9) = 1": "a(0) and a(9)",
    "n*a(n) = (n+1)*a(n-1) + 2n, a(0) = 0": "summing factor",
    "a(n) = n*a(n-1) + 1, a(2) = 1": "summing factor",
    "(n+2)a(n+1) = (4n+2)a(n), a(0) = 1": "again and again",
    "a(n) = a(n-1) + 1/(n*(n+1)), a(0) = 0": "telescope",
    "a(n) = 2a(n/2) + c*n, a(1) = 0": "Substitute",
    "a(n) = 7a(n/2) + n^2, a(2) = 1": "Substitute",
    "a(3n) = a(n) + 1, a(2) = 1": "Substitute",
    "a(n) = a(n/2) + 2a(n/4), a(1) = 1, a(2) = 3": "Substitute",
    "a(n) = 2a(sqrt(n)) + 1, a(2) = 1": "Substitute",
    "a(n+1) = a(n) + 2y(n), y(n+1) = 3a(n) + 2y(n) + 1, a(0) = y(0) = 1": "equilibrium",
    "a(n) = 2a(n-1) + y(n-1), y(n) = 2y(n-1), a(0) = y(0) = 1": "generalized",
    "a(n+1) = a(n)/2 + y(n)/4, y(n+1) = a(n)/2 + 3y(n)/4, a(0) = 1, y(0) = 0": "eigenv",
    "a(n+1) = y(n) + n, y(n+1) = a(n), a(0) = 1, y(0) = 0": "particular solution",
    "a(n) = n - 1 + 2/n*Sum_{k=0..n-1} a(k), a(0) = 0": "summing factor",
    "a(n+1) = a(n)/(1 + 2a(n)), a(0) = 1": "characteristic equation",
    "a(n) = a(n-1) + n^2, a(0) = 0": "compare the coefficients",
    "a(n) = 1 + Sum_{k=1..n} 2/n*a(k-1), a(0) = 0": "but for the last term",
    "a(n) = n + Sum_{k=0..n-2} a(k), a(0) = a(1) = 1": "but for the last term",
    "a(n) = a(n-1)^2*a(n-2)^3, a(0) = 1, a(1) = 2": "take logarithms",
    "a(n+1) = 3*sqrt(a(n)), a(0) = 5": "take logarithms",
    "a(n+1)*a(n-1) = 2a(n)^2, a(0) = 1, a(1) = 4": "take logarithms",
}


@mark.parametrize("text", PROBLEMS)
def test_every_line_is_true(text):
    reader = Reader(*parse_recurrence(text))
    assert any(PROBLEMS[text] in sentence for sentence, _ in reader.derivation.steps)
    reader.verify()


@mark.parametrize(
    "hint, text, words",
    [
        ("bezout", "a(n+1) = a(n) + n^3 + 2, a(0) = 1", "one factor more"),
        ("bezout", "a(n) = a(n-2) + n^2, a(0) = 0, a(1) = 1", "one factor more"),
        ("laplace", "a(n) = (n-1)(a(n-1) + a(n-2)), a(0) = 1, a(1) = 0", "splits"),
    ],
)
def test_the_lines_of_an_author_are_true(hint, text, words):
    reader = Reader(*parse_recurrence(text), hint)
    assert any(words in sentence for sentence, _ in reader.derivation.steps)
    reader.verify()


def test_spitzers_lines_are_true():
    problem = parse_recurrence("a(n+2) = a(n+1) + 3a(n), a(0) = 1, a(1) = 2")
    steps = rsolve_steps(*problem, "spitzer").steps
    phi = Function("phi")
    equation, solution = (f for _, own in steps for f in own if f.has(phi))
    (r,) = solution.lhs.args

    def applied_to(function):
        return equation.lhs.replace(phi, Lambda(r, function)).doit(integrals=False)

    # The series of the stepped terms leaves a polynomial of low degree.
    series = sum(term * r**k for k, term in enumerate(first_terms(*problem, 9)))
    assert not any(Poly(applied_to(series), r).nth(k) for k in range(2, 8))
    assert (applied_to(solution.rhs) - equation.rhs).simplify() == 0


def test_random_right_sides_have_their_trial_forms():
    rng, a, n = random.Random(5), Function("a"), Symbol("n", integer=True)
    forms = [1, n, n**2, 2**n, n * 2**n, (-1) ** n, 3 ** (n + 1), cos(pi * n / 3)]
    forms += [n * sin(pi * n / 2)]
    for _ in range(6):
        r, s = (rng.choice([-1, 1, 2, 3]) for _ in range(2))
        left = a(n + 2) - (r + s) * a(n + 1) + r * s * a(n)
        right = rng.choice(forms) + 2 * rng.choice(forms)
        reader = Reader(left - right, a(n), {a(0): 1, a(1): rng.randint(-3, 3)})
        reader.verify()
        homogeneous, particular = (
            reader.definitions[Function(name)] for name in ("h", "p")
        )
        for k in range(3):
            assert vanishes(left.replace(a, homogeneous).subs(n, k))
            assert vanishes((left - right).replace(a, particular).subs(n, k))


def test_the_last_line_tells_a_proof_from_stepping():
    proved = rsolve_steps(*parse_recurrence("a(n) = n*a(n-1), a(0) = 1"))
    assert "is proved" in str(proved).splitlines()[-1]
    # A formula that meets the equation only on the first terms cannot be proved.
    a, n = Function("a"), Symbol("n", integer=True)
    problem = read_problem(a(n + 1) - a(n), a(n), [1])
    _, verdict = evidence(problem, Answer((1 + floor(n / 60),), valid_from=0), 1)
    assert "stepped as far as n = 8, which is no proof" in verdict.text


def worked(text):
    return str(rsolve_steps(*parse_recurrence(text)))


def test_logarithms_need_positive_terms():
    assert "logarithms" not in worked("a(n) = a(n-1)*a(n-2), a(0) = -1, a(1) = 2")
    assert "logarithms" not in worked("a(n) = -2a(n-1)^3, a(0) = 1")


def test_an_answer_names_the_indices_that_the_equation_reaches():
    text = worked("T(n) = 7T(n/2) + 18n^2, T(1) = 1")
    assert "for n = 1, 2, 4, 8, ..., is" in text and "= 18*4**k" in text
    assert "from n = 1 on" in worked("T(n) = T(floor(n/2)) + 1, T(1) = 1")
    assert "1, 2, 4" not in worked("T(n) = T(n/2) + n, T(1) = 1, T(3) = 2")


def test_formulas_are_written_as_by_hand():
    text = worked("x(n) = 1.5x(n-1) - 0.5x(n-2), x(0) = 0, x(1) = 1")
    assert "x(n) - 3*x(n - 1)/2 + x(n - 2)/2 = 0" in text
    assert "r = 1/2" in text and "x(2) = 1.5\n" in text


def test_squares_of_a_sine_and_a_cosine_are_added_up():
    text = worked("a(n) = r*a(n-1) + sin(n), a(0) = 0")
    assert "A = -r*sin(1)/(r**2 - 2*r*cos(1) + 1)" in text


def test_an_eigenvalue_is_not_named_as_a_parameter_is():
    text = "u(n+1) = {}*u(n) + v(n), v(n+1) = 2v(n), u(0) = v(0) = 1"
    assert "lambda = 2" in worked(text.format(3))
    assert "lambda" not in worked(text.format("λ"))


def test_a_condition_is_stated_once():
    problem = parse_recurrence("a(n) = p a(n+1) + (1-p)a(n-1), a(0) = 0, a(N) = 1")
    conditions = rsolve_steps(*problem).conditions
    assert sum("**N" in str(condition) for condition in conditions) == 1


def test_valid_to():
    a, n = Function("a"), Symbol("n", integer=True)
    derivation = rsolve_steps(a(n + 1) - 2 * a(n), a(n), [1], stop=5)
    assert (derivation.valid_from, derivation.valid_to) == (0, 6)
    assert "from n = 0 to n = 6" in str(derivation)
    assert rsolve_steps(a(n + 1) - 2 * a(n), a(n), [1]).valid_to is None
