"""The manual: its shell examples run, and its claims have their tests."""

import re
import shlex
from contextlib import redirect_stderr, redirect_stdout
from io import StringIO
from pathlib import Path

from pytest import mark, raises
from sympy import Function, Symbol

import sympy_classic_rsolve as package
from sympy_classic_rsolve import nth_term, rsolve
from sympy_classic_rsolve.cli.command import main

from .printing import is_shown_as

ROOT = Path(__file__).parents[1]
y, n = Function("y"), Symbol("n", integer=True)


def page(name):
    return (ROOT / name).read_text(encoding="utf-8")


SESSIONS = [
    found[1:]
    for name in ("README.md", "doc/index.rst", "doc/guides/command_line.rst")
    for found in re.findall(
        r"(?m)^( *)\$ rsolve (.*)\n((?:\1[^$`\n].*\n)+)", page(name)
    )
]


@mark.parametrize("command, shown", SESSIONS, ids=range(len(SESSIONS)))
def test_a_shell_example(command, shown):
    words, output = shlex.split(command), StringIO()
    errors = StringIO() if "2>/dev/null" in words else output
    with redirect_stdout(output), redirect_stderr(errors):
        main([word for word in words if word != "2>/dev/null"])
    assert is_shown_as(output.getvalue(), shown)


def test_every_public_name_is_in_the_reference():
    listed = re.findall(
        r"auto(?:function|class):: (\w+)$", page("doc/reference.rst"), re.M
    )
    assert sorted(listed) == sorted(package.__all__)


def test_every_function_answers_a_want():
    listed = re.findall(r"~sympy_classic_rsolve\.(\w+)", page("doc/which_function.rst"))
    assert set(listed) == {name for name in package.__all__ if name.islower()} - {
        "uninstall"
    }


def test_the_tests_that_the_promises_name_exist():
    named = re.findall(r"\.\. shown by ([\w/.]+)(?:::(\w+))?", page("doc/promises.rst"))
    assert named and all(f"def {test or 'test_'}" in page(path) for path, test in named)


@mark.parametrize(
    "error, call",
    [
        (ValueError, lambda: rsolve(y(n + 2001) - y(n), y(n))),
        (ValueError, lambda: rsolve(y(n + 1) - y(n) - n**2001, y(n))),
        (ValueError, lambda: rsolve(y(n + 1) - y(n) - 2 ** (100_001 * n), y(n))),
        (ValueError, lambda: rsolve(y(n + 1) - y(n), y(n), {0: 1, 100_001: 1})),
        (ValueError, lambda: rsolve(y(n + 1) - y(n), y(n), [1], start=2001)),
        (ValueError, lambda: nth_term(y(n + 1) - 2 ** y(n), y(n), [1], 7)),
        (NotImplementedError, lambda: rsolve((n - 2200) * y(n + 1) - y(n), y(n), [1])),
        (NotImplementedError, lambda: rsolve(y(n + 1) - y(n) ** 2 - 1, y(n), [1])),
        (NotImplementedError, lambda: rsolve(y(n) - y(n / 2) - y(n / 3), y(n), {1: 1})),
    ],
)
def test_the_stated_limits(error, call):
    raises(error, call)
