"""The command, from its arguments to its output and status."""

import runpy
import subprocess
import sys

from pytest import fixture, mark, raises
from sympy import Symbol, sympify

from sympy_classic_rsolve.cli import command


@fixture
def run(capsys):
    def run(*arguments):
        status = command.main(arguments)
        out, err = capsys.readouterr()
        return status, out.splitlines(), err.splitlines()

    return run


def values(line, count):
    formula = sympify(line.split(" = ")[1])
    return [formula.subs(Symbol("n"), k) for k in range(count)]


def test_as_a_module():
    arguments = ["a(n) = 2a(n-1) + n^2", "a(0) = 1"]
    done = subprocess.run(
        [sys.executable, "-m", "sympy_classic_rsolve", *arguments],
        capture_output=True,
        text=True,
        check=True,
    )
    assert done.stdout.startswith("a(n) = ") and not done.stderr
    assert values(done.stdout, 5) == [1, 3, 10, 29, 74]


def test_a_system(run):
    status, (a, b), _ = run("a(n+1) = a(n) + b(n)", "b(n+1) = 2b(n)", "a(0)=0, b(0)=1")
    assert (status, values(a, 4), values(b, 4)) == (0, [0, 1, 3, 7], [1, 2, 4, 8])


def test_a_leading_minus_is_no_option(run):
    assert run("-a(n)+2a(n-1)=0", "a(0)=1") == (0, ["a(n) = 2**n"], [])


def test_a_range_keeps_the_earlier_values(run):
    _, (formula, terms), _ = run(
        "a(n) = 3a(n-1) for n > 1, a(0)=5, a(1)=1", "--terms=4"
    )
    assert (values(formula, 4), terms) == ([5, 1, 3, 9], "a: 5, 1, 3, 9")


def test_terms_need_no_formula(run):
    status, out, (warning,) = run("--terms", "5", "a(n) = a(n-1)^2 + 1", "a(0) = 1")
    assert (status, out) == (0, ["a: 1, 2, 5, 26, 677"])
    assert warning.startswith("warning: no hint could solve")


def test_latex(run):
    assert run("a_n = 2a_{n-1}, a_0 = 1", "--latex")[1] == [
        r"a{\left(n \right)} = 2^{n}"
    ]


def test_steps(run):
    _, text, _ = run("a(n) = 2a(n-1), a(0) = 1", "--steps")
    assert text[0].startswith(" 1. ") and text[-1].strip() == "a(n) = 2**n"
    _, typeset, _ = run("a(n) = 2a(n-1), a(0) = 1", "--steps", "--latex")
    assert (typeset[0], typeset[-1]) == (r"\begin{aligned}", r"\end{aligned}")


def test_hints(run):
    problem = "a(n) = n a(n-1), a(0) = 1"
    assert run(problem, "--hint", "laplace")[1] == ["a(n) = factorial(n)"]
    assert "lagrange: a(n) = factorial(n)" in run(problem, "--hint", "all")[1]


def test_help(capsys):
    with raises(SystemExit) as stop:
        command.main(["--help"])
    text = capsys.readouterr().out
    assert stop.value.code == 0
    assert all(option in text for option in ("--hint", "--steps", "--terms", "--latex"))


@mark.parametrize(
    "arguments, status, cause",
    [
        ([], 2, "EQUATION"),
        (["a(n) = a(n-1)", "--fast"], 2, "--fast"),
        (["a(n) = a(n-1)", "--hint", "euler"], 2, "unknown hint"),
        (["a(n) = a(n-1)", "--terms", "-3"], 2, "from 1 to 2000"),
        (["a(n) = a(n-1)", "--terms", "3"], 2, "need given values"),
        (["a(n) = a(n-1) + 9^9^9"], 2, "limit"),
        (["a(n) = a(n-9^9)"], 2, "limit"),
        (["a(n) = a(n-1)^2, a(0) = 2", "--terms", "100"], 2, "limit"),
        (["a(n) = a(n-1), a(0) = 1, a(1) = 2"], 1, "no solution"),
        (["a(n) = a(n-1), a(0) = 1, a(1) = 2", "--terms", "3"], 1, "no solution"),
        (["a(n) = a(n-1)^2 + 1"], 1, "no hint could solve"),
    ],
)
def test_an_error_is_one_line(run, arguments, status, cause):
    found, out, (line,) = run(*arguments)
    assert (found, out) == (status, [])
    assert line.startswith("error: ") and cause in line


def test_an_interrupt_shows_no_traceback(monkeypatch, capsys):
    def interrupted():
        raise KeyboardInterrupt

    monkeypatch.setattr(command, "main", interrupted)
    monkeypatch.setattr(sys, "set_int_max_str_digits", int, raising=False)
    monkeypatch.delitem(sys.modules, "sympy_classic_rsolve.__main__", raising=False)
    with raises(SystemExit) as stop:
        runpy.run_module("sympy_classic_rsolve", run_name="__main__")
    assert (stop.value.code, capsys.readouterr().err) == (130, "")
