"""Install the manual's example hint, and use it from a fresh process."""

import os
import shutil
import subprocess
import sys
from pathlib import Path

import pytest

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


def run_python(*arguments, **keywords):
    done = subprocess.run(
        [sys.executable, *arguments],
        capture_output=True,
        text=True,
        timeout=120,
        **keywords,
    )
    assert done.returncode == 0, done.stdout + done.stderr
    return done.stdout


@pytest.fixture(scope="module")
def environment(tmp_path_factory):
    """The variables of a process that sees the installed example."""
    root = tmp_path_factory.mktemp("example_hint")
    # A build writes into its source tree.
    source = shutil.copytree(EXAMPLE, root / "source")
    target = root / "site"
    offline = ["--no-deps", "--no-build-isolation", "--no-index"]
    run_python("-m", "pip", "install", *offline, "--target", target, source)
    paths = filter(None, [str(target), os.environ.get("PYTHONPATH")])
    return {**os.environ, "PYTHONPATH": os.pathsep.join(paths)}


def test_installed_hint_is_found_and_fitted(environment):
    output = run_python("-W", "error", "-c", USE, env=environment)
    assert output == "[1, 2, 5, 13, 34, 89, 233]\n"


def test_command_prints_what_the_manual_shows(environment):
    problem = "y(n+2) y(n) = y(n+1)^2 + 1, y(0) = 1, y(1) = 2"
    output = run_python(
        "-m", "sympy_classic_rsolve", problem, "--hint", "cassini", env=environment
    )
    page = EXAMPLE.parent / "guides" / "own_hint.rst"
    assert output.startswith("y(n) = ")
    assert output in page.read_text(encoding="utf-8")
