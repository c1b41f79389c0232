"""Install the manual's example hint, and use it from a fresh process."""

import shutil
from pathlib import Path

import pytest

from ..printing import is_shown_as
from ..processes import install, run_python

EXAMPLE = Path(__file__).parents[2] / "doc" / "example_hint"

USE = """
from sympy import Function, Symbol, rsolve
from sympy_classic_rsolve import classify_rsolve, rsolve_steps

y, n = Function("y"), Symbol("n", integer=True)
cassini = y(n + 2)*y(n) - y(n + 1)**2 - 1

assert classify_rsolve(cassini, y(n))[0] == "cassini"
assert rsolve_steps(cassini, y(n)).hint == "cassini"
assert "cassini" not in classify_rsolve(y(n + 1) - 2*y(n), y(n))

solution = rsolve(cassini, y(n), {y(0): 1, y(1): 2}, hint="cassini")
print([solution.subs(n, k) for k in range(7)])
"""


@pytest.fixture(scope="module")
def environment(tmp_path_factory):
    """The variables of a process that sees the installed example."""
    root = tmp_path_factory.mktemp("example_hint")
    return install(shutil.copytree(EXAMPLE, root / "source"), root / "site")


def test_installed_hint_is_found_and_fitted(environment):
    output = run_python("-W", "error", "-c", USE, env=environment)
    assert output == "[1, 2, 5, 13, 34, 89, 233]\n"


def test_command_prints_what_the_manual_shows(environment):
    problem = "y(n+2) y(n) = y(n+1)^2 + 1, y(0) = 1, y(1) = 2"
    output = run_python(
        "-m", "sympy_classic_rsolve", problem, "--hint", "cassini", env=environment
    )
    page = EXAMPLE.parent / "extending" / "own_hint.rst"
    assert output.startswith("y(n) = ")
    lines = page.read_text(encoding="utf-8").splitlines()
    assert any(is_shown_as(output, line) for line in lines)
