"""The command, from its arguments to its output and status."""

import io
import os
import runpy
import subprocess
import sys

from pytest import fixture, mark, raises
from sympy import Symbol, sympify

from sympy_classic_rsolve import __version__
from sympy_classic_rsolve.cli import command

MESSAGES = ("error: ", "warning: ")


@fixture
def run(capsys):
    def run(*arguments):
        status = command.main(arguments)
        out, err = capsys.readouterr()
        lines = err.splitlines()
        run.reading = [line for line in lines if not line.startswith(MESSAGES)]
        return status, out.splitlines(), [e for e in lines if e.startswith(MESSAGES)]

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
    assert done.stdout.startswith("a(n) = ") and done.stderr.startswith("equation:")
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
    assert text[0].startswith(" 1. ") and text[-1] == "        a(n) = 2**n"
    assert "proved" in text[-2]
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
        (["--file", "no such file"], 2, "cannot read no such file"),
        (["a(n) = a(n-1)", "--offset", "1"], 2, "list of numbers"),
        (["1,000, 2,000, 3,000"], 2, "1,000 is ambiguous"),
        (["2, 3, 5, 7, 11, 13, 17, 19"], 1, "no recurrence fits"),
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


def test_it_says_what_it_read(run):
    run("Empirical: a(n) = r a(n-1) + e for 1 < n < N", "a(1) = 2")
    assert run.reading == [
        "equation:   a(n) = r*a(n - 1) + E",
        "unknown:    a(n)",
        "parameters: r",
        "constants:  E is Euler's number",
        "conditions: a(1) = 2",
        "range:      n >= 2, n <= N - 1",
    ]


@mark.parametrize("ending", ["\n", "\r\n", "\r"])
@mark.parametrize(
    "encoding",
    ["utf-8", "utf-8-sig", "utf-16", "utf-16-le", "utf-16-be", "utf-32", "cp1252"],
)
def test_a_file_in_any_encoding(run, tmp_path, encoding, ending):
    lines = ["Tours de Hanoï (1883)", "", "h(n) = 2×h(n–1)", " + 1", "", "h(0) = 0", ""]
    (path := tmp_path / "problem.txt").write_bytes(ending.join(lines).encode(encoding))
    assert run("--file", str(path)) == (0, ["h(n) = 2**n - 1"], [])
    assert run.reading[0] == "title:      Tours de Hanoï (1883)"


@mark.parametrize("arguments", [[], ["-"], ["--file", "-"]])
def test_standard_input(run, monkeypatch, arguments):
    data = io.BytesIO("aₙ = 2aₙ₋₁\r\na₀ = 1".encode("utf-16"))
    monkeypatch.setattr(sys, "stdin", io.TextIOWrapper(data, encoding="ascii"))
    assert run(*arguments) == (0, ["a(n) = 2**n"], [])


def test_a_console_without_unicode():
    done = subprocess.run(
        [sys.executable, "-m", "sympy_classic_rsolve"],
        input="Zoë\na(n) = λ a(n-1), a(0) = 1".encode(),
        capture_output=True,
        env={**os.environ, "PYTHONIOENCODING": "ascii"},
    )
    assert (done.returncode, done.stdout.split()) == (0, [b"a(n)", b"=", b"lambda**n"])


def test_real(run):
    assert run("a(n+2) = -a(n)", "--real")[1] == [
        "a(n) = C0*cos(pi*n/2) + C1*sin(pi*n/2)"
    ]


def test_version(capsys):
    raises(SystemExit, command.main, ["--version"])
    assert capsys.readouterr().out == f"sympy-classic-rsolve {__version__}\n"


@mark.parametrize(
    "problem, rows",
    [
        ("a(n) = 10a(n-1), a(3) = 1", ["n  a(n)", "3     1", "4    10", "5   100"]),
        ("a(n) = 2a(n-1), n < 4, a(2) = 1", ["n  a(n)", "2     1", "3     2"]),
        ("T(n) = 2T(n/2) + n, T(1) = 0", ["n  T(n)", "1     0", "2     2", "4     8"]),
    ],
)
def test_a_table_has_the_indices(run, problem, rows):
    assert run(problem, "--table", "3")[1][1:] == rows


@mark.parametrize(
    "cost, growth",
    [("cn", "Theta(n*log(n))"), ("Θ(1)", "Theta(n)"), ("O(n^2)", "O(n**2)")],
)
def test_growth(run, cost, growth):
    assert run(f"T(n) = 2T(n/2) + {cost}", "--growth")[1] == [f"T(n) = {growth}"]


def test_a_bound_keeps_its_power_of_n(run):
    assert run("T(n) = 3T(n/2) + O(n)", "--growth")[1] == [
        "T(n) = O(n**(log(3)/log(2)))"
    ]
    assert run.reading[0].endswith("O(n) + 3*T(n/2)")


@mark.parametrize(
    "arguments, first",
    [
        (["1, 3, 7, 15, 31, 63, 127, 255, 511, 1023, ..."], 0),
        ("1 3 7 15 31 63 127 255 511 1023 --offset 1".split(), 1),
        (["# A table\n" + "\n".join(f"{k + 2} {2**k - 1}" for k in range(1, 11))], 3),
    ],
)
def test_a_guess_from_numbers(run, arguments, first):
    status, (*_, formula), (warning,) = run(*arguments)
    assert status == 0 and "not a proof" in warning
    assert values(formula, 15)[first:] == [2**k - 1 for k in range(1, 16 - first)]
