"""Lines as people paste them, each against its reading in SymPy's notation."""

import re
from dataclasses import replace
from functools import cache
from pathlib import Path

import sympy
from pytest import mark
from sympy import Function, Symbol, expand

from sympy_classic_rsolve.cli.output import reading
from sympy_classic_rsolve.reading.text.statements import read_statement

_FILE = Path(__file__).with_name("formula_lines.txt")
LINES = dict(
    line.replace("⏎", "\n").split(" ⟹ ")
    for line in _FILE.read_text(encoding="utf-8").splitlines()
    if line and not line.startswith("#")
)
_OWN = "Sum Product Piecewise Eq Mod Rational binomial factorial factorial2 floor"
_OWN += " ceiling fibonacci log sqrt sin cos gamma"
_CONSTANTS = {
    **{name: getattr(sympy, name) for name in ("pi", "E", "oo")},
    "ImaginaryUnit": sympy.I,
    "lamda": Symbol("lambda"),
    "True": True,
}


def plain(text):
    """Read SymPy's notation with Python itself; a name before ``(`` is a sequence."""

    def meaning(match):
        name, called = match.groups()
        if called:
            return match[0] if name in _OWN.split() else f"Function({name!r})("
        return f"_CONSTANTS[{name!r}]" if name in _CONSTANTS else f"Symbol({name!r})"

    names = {**vars(sympy), "_CONSTANTS": _CONSTANTS, "Function": Function}
    return eval(re.sub(r"\b([^\W\d]\w*)(\(?)", meaning, text), names)


def unassuming(expr):
    expr = sympy.sympify(expr)
    return expr.xreplace({s: Symbol(s.name) for s in expr.atoms(Symbol)})


def agree(found, expected):
    if not expected.has(sympy.Piecewise):
        return expand(unassuming(found) - expected) == 0
    at = [{Symbol("n"): k} for k in range(7)]
    return all(unassuming(found).subs(k) == expected.subs(k) for k in at)


@cache
def outcome(text):
    try:
        found = read_statement([text])
    except ValueError as error:
        return error
    equations, init, start, stop = [*LINES[text].split("|"), "", "", ""][:4]
    expected = plain(f"[{equations}]")
    ends = [plain(end.strip()) if end.strip() else None for end in (start, stop)]
    return (
        len(found.equations) == len(expected)
        and all(map(agree, found.equations, expected))
        and {unassuming(k): unassuming(v) for k, v in found.init.items()}
        == plain(f"{{{init}}}")
        and [end if end is None else unassuming(end) for end in found.range] == ends
    )


@mark.parametrize("text", LINES, ids=range(len(LINES)))
def test_a_line_is_read_right_or_refused_with_its_place(text):
    found = outcome(text)
    assert found is True or "(at line " in str(found), text


def test_nearly_all_are_read():
    refused = [text for text in LINES if outcome(text) is not True]
    assert len(LINES) >= 200 and len(refused) <= len(LINES) // 50, refused


def test_what_the_command_says_it_read_reads_back_the_same():
    for text in (text for text in LINES if outcome(text) is True):
        statement = read_statement([text])
        rows = (line.split(":", 1) for line in reading(statement))
        said = [
            words
            for label, words in rows
            if label in ("equation", "conditions", "range")
            and words.strip() not in ("none", "not stated")
        ]
        # In the plain notation, e is Euler's number.
        if not any(e.has(Symbol("e")) for e in statement.equations):
            again = read_statement(said)
            gaps = (f - g for f, g in zip(again.equations, statement.equations))
            assert not any(map(expand, gaps)), text
            assert replace(again, equations=statement.equations) == statement, text
