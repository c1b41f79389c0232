"""The ``hint`` argument on SymPy's own ``rsolve``."""

import inspect

import pytest
import sympy
from sympy import Function, Symbol, cos, pi

from sympy_classic_rsolve import uninstall
from sympy_classic_rsolve.plugin.extension import install

from ..processes import run_script

y, n = Function("y"), Symbol("n", integer=True)
HANOI = y(n) - 2 * y(n - 1) - 1
# SymPy's own code finds no answer to this one.
ARRANGEMENTS = y(n) - n * y(n - 1) - 1


@pytest.mark.parametrize(
    "imports",
    [
        "from sympy import *; import sympy_classic_rsolve",
        "import sympy_classic_rsolve; from sympy.solvers.recurr import rsolve",
    ],
)
def test_either_import_order(imports):
    call = "print(rsolve(y(n) - 2*y(n - 1) - 1, y(n), [0], hint='lagrange'))"
    assert run_script(f"{imports}; {call}") == ["2**n - 1"]


def test_the_import_does_not_load_the_solver():
    script = "import sys, sympy_classic_rsolve; print(*sys.modules, sep='\\n')"
    assert "sympy_classic_rsolve.solver" not in run_script(script)


def test_only_a_hint_or_an_option_comes_to_us():
    assert sympy.rsolve(ARRANGEMENTS, y(n)) is None
    answer = sympy.rsolve(ARRANGEMENTS, y(n), [1], hint="default")
    assert answer.subs(n, 4).doit() == 65
    assert sympy.rsolve(y(n + 2) + y(n), y(n), [1, 0], real=True) == cos(pi * n / 2)


def test_help_mentions_the_hint_once():
    install()
    assert sympy.rsolve.__doc__.count('Try ``hint="default"``') == 1
    assert sympy.rsolve.__name__ == "rsolve"


def test_uninstall_undoes_any_number_of_installs():
    install()
    try:
        uninstall()
        uninstall()
        assert "hint" not in sympy.rsolve.__doc__
        assert sympy.rsolve(HANOI, y(n), [0]) == 2**n - 1
        with pytest.raises(TypeError):
            sympy.rsolve(HANOI, y(n), hint="lagrange")
    finally:
        install()
    assert sympy.rsolve(HANOI, y(n), [0], hint="lagrange") == 2**n - 1


def test_the_signature_shows_nothing_private():
    parameters = inspect.signature(sympy.rsolve).parameters
    assert list(parameters) == ["f", "y", "init", "hint", "options"]


def test_stop_is_an_option_of_ours():
    assert sympy.rsolve(HANOI, y(n), [0], stop=5).subs(n, 5) == 31
