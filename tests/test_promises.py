"""The promises that hold of every answer, whichever hint gave it."""

import os
import pickle
from concurrent.futures import ProcessPoolExecutor, ThreadPoolExecutor
from multiprocessing import get_context
from pathlib import Path

import pytest
from sympy import (
    Float,
    Function,
    Mod,
    Rational,
    Sum,
    Symbol,
    floor,
    lambdify,
    latex,
    pretty,
    srepr,
    symbols,
)
from sympy.core.cache import clear_cache

from sympy_classic_rsolve import rsolve

from .methods.checks import C0, C1, GENERIC, G, a, first, general, k, n, solved, y
from .processes import run_script
from .stepped import at, same, specialise, stepped

ROOT = Path(__file__).parents[1]

CLOSED = [
    (y(n) - y(n - 1) - y(n - 2), first(0, 1)),
    (y(n) - y(n - 2) - y(n - 3), first(3, 0, 2)),
    (y(n) - 2 * y(n - 1) - Mod(n, 3), first(1)),
    ((n + 1) * y(n) - (4 * n - 2) * y(n - 1), first(1)),
    (y(n) - y(n - 1) - 1 / n, first(0)),
    (y(n) - (n - 1) * (y(n - 1) + y(n - 2)), first(1, 0)),
    (y(n) - (n - 3) * y(n - 1) - 1, first(2)),
    (y(n) - y(n - 1) / (1 + y(n - 1)), first(1)),
]
# Between them, the answers hold every class of our own.
OPEN = [
    (y(n) - a * y(n - 1) - G(n), first(1)),
    (y(n) - G(n) * y(n - 1), first(1)),
    (y(n) - y(n - 1) - (n - 1) * y(n - 2), first(1, 1)),
    (n * y(n) - y(n - 1) - y(n - 2) - y(n - 3) - y(n - 4), first(1, 1, 1, 1)),
    (y(n) - G(n) * y(n - 1) - y(n - 2), first(1, 1)),
]
PROBLEMS = CLOSED + OPEN


def answers():
    return [rsolve(equation, y(n), init) for equation, init in PROBLEMS]


def term(equation, init, index):
    equations = [specialise(equation, GENERIC)]
    return stepped(equations, [y(n)], init, range(len(init), index + 1))[y(index)]


def in_fresh_process(script, **keywords):
    return run_script(script, cwd=ROOT, **keywords)


@pytest.fixture(scope="module")
def here():
    return answers()


def test_the_problems_cover_our_classes(here):
    text = srepr(here)
    for name in ("FiniteSum", "FiniteProduct", "RootTrace", "NthDerivative", "Hargr"):
        assert name in text


@pytest.mark.parametrize("seed, types", [("1", "auto"), ("2", "python")])
def test_hash_seeds_and_ground_types_change_nothing(here, seed, types):
    script = (
        "from tests.test_promises import *; print(*map(srepr, answers()), sep='\\n')"
    )
    variables = {**os.environ, "PYTHONHASHSEED": seed, "SYMPY_GROUND_TYPES": types}
    assert in_fresh_process(script, env=variables) == [srepr(e) for e in here]


def test_threads(here):
    clear_cache()
    with ThreadPoolExecutor(4) as pool:
        jobs = [pool.submit(rsolve, f, y(n), init) for f, init in PROBLEMS * 2]
    assert [job.result() for job in jobs] == here * 2


def test_a_pool_that_spawns(here):
    with ProcessPoolExecutor(1, mp_context=get_context("spawn")) as pool:
        jobs = [pool.submit(rsolve, f, y(n), init) for f, init in PROBLEMS]
    assert [job.result() for job in jobs] == here


OPENING = """
import pickle, sys
from tests.stepped import at, specialise
from tests.methods.checks import GENERIC
pickled, texts = pickle.load(open({path!r}, "rb"))
from sympy import *
from sympy.functions.elementary.piecewise import ExprCondPair
from sympy_classic_rsolve import *
for answer, text in zip(pickled, texts):
    assert eval(text) == answer, text
    print(at(specialise(answer, GENERIC), {{n: 7}}).expand())
"""


def test_stored_answers_open_in_a_fresh_process(here, tmp_path):
    path = tmp_path / "answers.pickle"
    path.write_bytes(pickle.dumps((here, [srepr(answer) for answer in here])))
    values = in_fresh_process(OPENING.format(path=str(path)))
    assert values == [str(term(*problem, 7)) for problem in PROBLEMS]


def test_answers_print(here):
    for answer in here:
        assert "n" in latex(answer) and "n" in pretty(answer)
        assert "Dummy" not in srepr(answer)


@pytest.mark.parametrize("equation, init", CLOSED[:6] + CLOSED[7:])
def test_closed_forms_lambdify(equation, init):
    function = lambdify(n, rsolve(equation, y(n), init), ["mpmath", "sympy"])
    assert complex(function(9)) == pytest.approx(float(term(equation, init, 9)))


@pytest.mark.parametrize(
    "equation, init",
    [
        (y(n) - y(n - 1) - 1 / n**2, first(0)),
        (n * y(n) - (5 - n) * y(n - 1), first(1)),
        (y(n) - (n**2 + 1) * y(n - 1), first(1)),
        (n * y(n) - (2 * n - 4) * y(n - 1) + (n - 1) * y(n - 2), first(1, -2)),
    ],
)
def test_special_functions_lambdify_for_sympy(equation, init):
    function = lambdify(n, rsolve(equation, y(n), init), "sympy")
    assert complex(function(7)) == pytest.approx(float(term(equation, init, 7)))


@pytest.mark.parametrize("index", [n, Symbol("n")])
@pytest.mark.parametrize(
    "rhs", [-2 * Mod(n, 3), 2**n * Mod(n, 4), n * floor(n / 3), -n * Mod(n, 5)]
)
def test_remainders_lambdify(index, rhs):
    equation = y(n) + 3 * y(n - 1) - rhs
    answer = rsolve(equation.subs(n, index), y(index), [1])
    expected = [float(term(equation, first(1), k)) for k in range(8)]
    # NumPy, the default where it is installed, does not use the operator %.
    for modules in ("math", "mpmath", None):
        function = lambdify(index, answer, modules)
        assert [function(k) for k in range(8)] == pytest.approx(expected)


@pytest.mark.parametrize(
    "assumptions",
    [{}, {"positive": True}, {"integer": True, "positive": True}, {"real": True}],
)
def test_assumptions_on_the_index_change_no_term(assumptions):
    index = Symbol("n", **assumptions)
    for equation, init in [*CLOSED, OPEN[-1]]:
        answer = rsolve(equation.subs(n, index), y(index), init)
        assert answer.free_symbols == {index}
        for i in (0, 6):
            value = specialise(at(answer, {index: i}), GENERIC)
            assert same(value, term(equation, init, i))


@pytest.mark.parametrize("sign, value", [("positive", 3), ("negative", -3)])
def test_assumptions_on_a_parameter(sign, value):
    p = Symbol("p", **{sign: True})
    solved(y(n + 2) - p * y(n) - 1, first(1, 2), "default", values={p: value})
    solved(y(n + 2) - p**2 * y(n), first(1, 2), "default", values={p: value})


def test_constants_skip_names_in_use():
    answer = rsolve(y(n + 2) - y(n) - C0 * n - Symbol("C2", positive=True), y(n))
    assert {s.name for s in answer.free_symbols} == {"n", "C0", "C1", "C2", "C3"}
    assert rsolve(y(n + 1) - 2 * y(n), y(n), {y(0): C1}) == C1 * 2**n


def test_parameters_named_like_a_bound_variable():
    names = symbols("i j k l r x", integer=True)
    values = {name: Rational(3 + i) for i, name in enumerate(names)} | {G: GENERIC[G]}
    total = sum(names)
    answer = solved(y(n) - total * y(n - 1) - G(n), first(1), "default", values=values)
    bound = {s.variables[0].name for s in answer.atoms(Sum)}
    assert bound and not bound & {name.name for name in names}
    r, x = names[-2:]
    solved(y(n + 3) - x * y(n + 1) - y(n), first(1, 0, 0), "default", values=values)
    general(y(n + 2) - r * y(n + 1) - (n + x) * y(n), "default", values=values)


def test_an_answer_takes_its_own_summation_index():
    answer = rsolve(y(n) - y(n - 1) - G(n), y(n), [0])
    (bound,) = answer.variables
    assert answer.subs(n, bound).subs(bound, 2).doit() == G(1) + G(2)


def test_floats_are_solved_exactly():
    answer = rsolve(y(n + 2) - 0.2 * y(n + 1) + 0.01 * y(n), y(n), [0.0, 0.1])
    assert answer.has(Float)
    assert float(answer.subs(n, 5)) == pytest.approx(5e-5, rel=1e-12)


@pytest.mark.parametrize("name", "g w u v e R U phi S0".split())
def test_functions_named_like_the_solvers_own(name):
    f = Function(name)
    answer = rsolve(y(n) - 2 * y(n / 2) - f(n), y(n), {y(1): 1})
    assert at(answer, {n: 4}).expand() == 4 + 2 * f(2) + f(4)
    answer = rsolve(y(n + 1) - y(n) / (1 + f(n) * y(n)), y(n), [1])
    assert at(answer, {n: 2}) == 1 / (1 + f(0) + f(1))
    answer = rsolve(y(n) - Sum(y(k), (k, 0, n - 1)) - f(n), y(n), [1])
    assert at(answer, {n: 2}).expand() == 2 + f(1) + f(2)


def test_the_last_bit_of_a_float_hides_no_resonance():
    answer = rsolve(y(n) - (0.1 + 0.2) * y(n - 1) - 0.3**n, y(n), [1])
    assert lambdify(n, answer)(1) == pytest.approx(0.6)
    answer = rsolve(y(n) - (y(n - 1) + y(n - 2) + y(n - 3)) / 3.0 - 1, y(n), [0, 0, 0])
    assert lambdify(n, answer)(4) == pytest.approx(4 / 3)


def test_floats_keep_their_precision_where_a_term_is_zero():
    equation = y(n) - 1.5 * y(n - 1) + 0.7 * y(n - 2) - 1
    answer = rsolve(equation, y(n), first(0, 0, start=-2), real=True)
    assert max(len(str(number)) for number in answer.atoms(Float)) < 20
    assert lambdify(n, answer)(1) == pytest.approx(2.5)


def test_a_sum_over_roots_lambdifies_with_numpy():
    numpy = pytest.importorskip("numpy")
    answer = rsolve(y(n) - y(n - 1) - y(n - 2) - y(n - 3), y(n), [0, 0, 1])
    terms = lambdify(n, answer, "numpy")(numpy.arange(2, 7))
    assert terms == pytest.approx([1, 1, 2, 4, 7])


def test_equal_first_terms_survive_pickling():
    answer = rsolve(y(n) - 2 * y(n - 1), y(n), [7, 3, 3, 5], start=4)
    assert pickle.loads(pickle.dumps(answer)) == answer
