"""What users wrote against a release, or stored with it, keeps working."""

import json
import pickle
import re
from pathlib import Path

import pytest
import sympy
from sympy import Rational, Symbol, latex

import sympy_classic_rsolve as package

from ..methods.checks import assert_steps
from ..processes import run_script, seeing
from .cases import ANSWERS, COMMANDS, a, n, x, y
from .store import command, parameters

FORMAT = Path(__file__).parent / "format_1"


def stored(name):
    if name.endswith(".json"):
        return json.loads((FORMAT / name).read_text())
    return pickle.loads((FORMAT / name).read_bytes())


@pytest.mark.parametrize("name", ANSWERS)
def test_answers_open_and_give_their_terms(name):
    equation, init, _ = ANSWERS[name]
    answer = stored("answers.pickle")[name]
    names = {**vars(sympy), **{key: getattr(package, key) for key in package.__all__}}
    assert answer.has(getattr(package, name))
    assert eval(stored("srepr.json")[name], names) == answer
    given = {y(k): value for k, value in enumerate(init)}
    assert_steps({y(n): answer}, [equation], given, range(4))


def test_a_derivation_opens():
    derivation = stored("derivation.pickle")
    assert derivation.solution.subs({a: 3, n: 4}) == 1 + 3 + 9 + 27
    assert (derivation.hint, derivation.valid_from) == ("lagrange", 0)
    assert derivation.conditions == (sympy.Ne(a, 1),)
    assert str(derivation).startswith(" 1. ") and "aligned" in latex(derivation)


def test_a_series_opens():
    series, first = stored("series.pickle"), {Symbol("C1"): 1, Symbol("C2"): 0}
    assert series.as_expr(7).subs(first) == 1 + x**3 / 6 + Rational(1, 180) * x**6
    assert series.exponents == (0, 1) and len(series.laws) == 2


def test_pickles_open_before_the_package_is_imported():
    paths = [str(path) for path in sorted(FORMAT.glob("*.pickle"), reverse=True)]
    script = f"import pickle\nfor p in {paths}: print(type(pickle.load(open(p, 'rb'))))"
    kinds = [re.search(r"(\w+)'>", line)[1] for line in run_script(script)]
    assert kinds == ["SeriesSolution", "Derivation", "dict"]


@pytest.mark.parametrize("name, released", stored("signatures.json").items())
def test_signatures_only_gain_options(name, released):
    current = parameters(name)
    assert [p for p in current if p in released] == released
    for place, parameter in enumerate(current):
        if parameter not in released:
            _, kind, default = parameter
            assert default is not None or kind == "VAR_KEYWORD"
            assert place >= sum(p[1] == "POSITIONAL_OR_KEYWORD" for p in released)


@pytest.mark.parametrize("words", COMMANDS, ids=" ".join)
def test_the_command_prints_as_it_did(words):
    status, released = stored("commands.json")[" | ".join(words)]
    got, output = command(words)
    assert got == status
    if "--steps" in words:
        # A derivation may show more, in the same layout.
        assert output.split()[0] == released.split()[0]
        assert re.search(r".*2(\*\*n|\^\{n\}) - 1", released)[0] in output
    elif "all" in words:
        # Each hint may improve the form of its answer.
        assert re.findall(".* = ", output) == re.findall(".* = ", released)
        assert output.splitlines()[0] == released.splitlines()[0]
    else:
        assert output == released


def test_a_hint_of_another_package(tmp_path):
    info = tmp_path / "geometric-1.dist-info"
    info.mkdir()
    (info / "METADATA").write_text("Name: geometric\nVersion: 1\n")
    (info / "entry_points.txt").write_text(
        "[sympy.rsolve_hints]\ngeometric = geometric_hint:GeometricSolver\n"
    )
    source = FORMAT / "geometric_hint.py"
    (tmp_path / source.name).write_bytes(source.read_bytes())
    script = (
        "from sympy_classic_rsolve import rsolve_steps\n"
        "steps = rsolve_steps(y(n + 1) - 3*y(n), y(n), [2])\n"
        "print(steps.hint, steps.solution)"
    )
    assert run_script(script, env=seeing(tmp_path)) == ["geometric 2*3**n"]


def test_a_matrix_of_unknowns_beside_scalar_values_gives_a_dict():
    z = sympy.Function("z")
    state, init = sympy.Matrix([y(n), z(n)]), {y(0): 0, z(0): 1}
    rows = state.subs(n, n + 1) - sympy.Matrix([[1, 1], [0, 2]]) * state
    for f in (rows, list(rows)):
        assert package.rsolve(f, state, init) == {y(n): 2**n - 1, z(n): 2**n}
        assert package.nth_term(f, state, init, 3) == {y(n): 7, z(n): 8}
        assert package.first_terms(f, state, init, 2) == {y(n): [0, 1], z(n): [1, 2]}
