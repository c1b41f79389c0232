"""``parse_recurrence``: its result is what ``rsolve`` takes; and fuzzing."""

import random
import re
import warnings
from contextlib import suppress

from pytest import mark, raises
from sympy import Eq, Function, Rational, Symbol, expand, factorial, latex, sqrt
from sympy.printing.mathematica import mathematica_code

from sympy_classic_rsolve import first_terms, parse_recurrence, rsolve

from .test_formula_lines import LINES

a, n, r = Function("a"), Symbol("n", integer=True), Symbol("r")


@mark.parametrize(
    "text, first, terms",
    [
        ("a(n) = 3a(n-1) for n > 1, a(0) = 5, a(1) = 1", 0, [5, 1, 3, 9]),
        ("a(n) = a(n-1) + 5% a(n-1), a(0) = 8000", 0, [8000, 8400, 8820, 9261]),
        ("LinearRecurrence[{1, 1}, {2, 1}, 5]", 1, [2, 1, 3, 4, 7]),
        ("Join[{9}, LinearRecurrence[{2}, {1}, 5]]", 1, [9, 1, 2, 4]),
        ("a(n) = n if n < 2 else a(n-1) + a(n-2)", 0, [0, 1, 1, 2, 3, 5]),
        (
            r"a_n = \begin{cases} 1 & n = 0 \\ 2a_{n-1} & n \text{ odd} \\"
            r" a_{n-1} + 1 & \text{otherwise} \end{cases}",
            0,
            [1, 2, 3, 6, 7, 14],
        ),
        (
            "a(k) = 1 + (a(k-1) + a(k+1))/2 for 0 < k < 4, a(0) = a(4) = 0",
            0,
            [0, 3, 4, 3, 0],
        ),
    ],
)
def test_the_result_is_solved(text, first, terms):
    f, y, init = parse_recurrence(text)
    solution = rsolve(f, y, init)
    values = [solution.subs(y.args[0], first + k) for k in range(len(terms))]
    assert [expand(value.doit()) for value in values] == terms
    assert first_terms(f, y, init, len(terms)) == terms


def test_one_letter_for_a_sequence_and_a_parameter():
    f, y, init = parse_recurrence("q_k = q q_{k-1} + 1, q_0 = 0")
    assert rsolve(f, y, init).subs({Symbol("q"): 3, y.args[0]: 4}) == 1 + 3 + 9 + 27


def test_a_range_that_the_values_imply_leaves_no_trace():
    expected = (a(n) - 2 * a(n - 1), a(n), {a(0): 1})
    assert parse_recurrence("a(n) = 2a(n-1) for n >= 1, a(0) = 1") == expected


def test_a_system_comes_as_lists():
    f, y, init = parse_recurrence("a(n+1) = b(n), b(n+1) = a(n)")
    assert (len(f), y, init) == (2, [a(n), Function("b")(n)], {})


@mark.parametrize("text, cause", [(3, "a string"), ("1, 2, 4", "guess_recurrence")])
def test_what_is_no_recurrence(text, cause):
    with raises(ValueError, match=cause):
        parse_recurrence(text)


def random_right_side(rng):
    factors = [n, n + 2, 1 / (n + 1), r, r**2, 2**n, (-1) ** n, sqrt(2), factorial(n)]
    factors += [Rational(rng.randint(-9, 9) or 1, rng.randint(1, 4)) for _ in range(4)]
    terms = [a(n - 1), a(n - 2), a(n - 3) ** 2, 1]
    return sum(rng.choice(factors) * rng.choice(factors) * term for term in terms)


@mark.parametrize(
    "printed",
    [
        lambda left, right: f"{left} = {right}",
        lambda left, right: latex(Eq(left, right)),
        lambda left, right: f"rsolve({Eq(left, right)}, a(n))",
        lambda left, right: f"RSolve[{mathematica_code(Eq(left, right))}, a[n], n]",
    ],
    ids=["plain", "latex", "sympy", "mathematica"],
)
def test_printing_and_reading_back_gives_the_same_problem(printed):
    rng = random.Random(1)
    for _ in range(25):
        right = random_right_side(rng)
        f, y, _ = parse_recurrence(printed(a(n), right))
        assert y == a(n) and expand(f - a(n) + right) == 0


def mutated(text, rng):
    for _ in range(rng.randint(1, 3)):
        at, donor = rng.randrange(len(text) + 1), rng.choice(list(LINES))
        start = rng.randrange(len(donor))
        piece = donor[start : start + rng.choice([0, 1, 2, 6])]
        text = text[:at] + piece + text[at + rng.choice([0, 1, 4]) :]
    return text


def test_a_damaged_line_is_read_or_refused():
    rng = random.Random(2)
    for text in LINES:
        with suppress(ValueError), warnings.catch_warnings():
            warnings.simplefilter("ignore", UserWarning)
            f, y, _ = parse_recurrence(mutated(text, rng))
            assert f != [] and y != []


def test_a_stray_word_never_becomes_a_factor():
    rng = random.Random(3)
    for text in LINES:
        spaces = [found.end() for found in re.finditer(r"[\d)\]}] ", text)]
        at = rng.choice([len(text), *spaces])
        with suppress(ValueError):
            found = parse_recurrence(f"{text[:at]} walrus {text[at:]}")
            # It fell into a title, a comment or a signature.
            assert found == parse_recurrence(text), text
