"""
Store what the installed release returns: ``python -m tests.released.store FOLDER``.

Run it once for each new format, with the release that wrote that format.
"""

import inspect
import io
import json
import pickle
import sys
from contextlib import redirect_stderr, redirect_stdout
from pathlib import Path

from sympy import srepr

import sympy_classic_rsolve as package
from sympy_classic_rsolve.cli.command import main

from .cases import AIRY, ANSWERS, COMMANDS, DERIVATION, n, y


def parameters(name):
    """Return the name, kind and default of each parameter of a public name."""
    found = inspect.signature(getattr(package, name)).parameters.values()
    return [
        [p.name, p.kind.name, None if p.default is p.empty else repr(p.default)]
        for p in found
    ]


def command(words):
    """Return the status and the standard output."""
    with redirect_stdout(io.StringIO()) as output, redirect_stderr(io.StringIO()):
        status = main(words)
    return [status, output.getvalue()]


def store(folder):
    answers = {
        name: package.rsolve(equation, y(n), init, hint)
        for name, (equation, init, hint) in ANSWERS.items()
    }
    assert all(answer.has(getattr(package, name)) for name, answer in answers.items())
    results = {
        "answers": answers,
        "derivation": package.rsolve_steps(*DERIVATION),
        "series": package.dsolve_series(*AIRY),
    }
    assert results["series"].laws
    for name, result in results.items():
        (folder / f"{name}.pickle").write_bytes(pickle.dumps(result, protocol=4))
    texts = {
        "srepr": {name: srepr(answer) for name, answer in answers.items()},
        "signatures": {name: parameters(name) for name in package.__all__},
        "commands": {" | ".join(words): command(words) for words in COMMANDS},
    }
    for name, text in texts.items():
        (folder / f"{name}.json").write_text(json.dumps(text, indent=1) + "\n")


if __name__ == "__main__":
    store(Path(sys.argv[1]))
