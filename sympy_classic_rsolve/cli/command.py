"""Solve a recurrence from a shell."""

from __future__ import annotations

import argparse
import sys
import warnings
from collections.abc import Iterator, Sequence
from itertools import islice
from typing import Any, NoReturn

from sympy import Eq, Rational, latex

from ..derivations.derivation import rsolve_steps
from ..finding.stepping import term_rows
from ..finding.terms import finished
from ..problems.stepping import Contradiction
from ..reading.arguments import read_problem
from ..reading.text.statements import Statement, read_statement
from ..solver import rsolve

MAX_TERMS = 2000
MAX_TERM_BITS = 100_000

_EXAMPLES = """examples:
  %(prog)s "a(n) = 2a(n-1) + n^2" "a(0) = 1"
  %(prog)s "F_n = F_{n-1} + F_{n-2}, F_0 = 0, F_1 = 1" --terms 10
  %(prog)s "T(n) = 2T(n/2) + n" "T(1) = 0" --steps
  %(prog)s "a(n+1) = a(n) + b(n)" "b(n+1) = 2b(n)"
"""


class _Arguments(argparse.ArgumentParser):
    def error(self, message: str) -> NoReturn:
        raise ValueError(f"{message} (see --help)")


def _parser() -> argparse.ArgumentParser:
    parser = _Arguments(
        prog="python -m sympy_classic_rsolve",
        description="Solve a recurrence, typed or pasted as in a book or the OEIS.",
        epilog=_EXAMPLES,
        formatter_class=argparse.RawDescriptionHelpFormatter,
    )
    parser.add_argument(
        "equation", metavar="EQUATION", help="such as 'a(n) = a(n-1) + n'"
    )
    parser.add_argument(
        "conditions",
        metavar="CONDITION",
        nargs="*",
        default=[],
        help="a given value, 'n > 2', or a further equation",
    )
    parser.add_argument("--hint", default="default", help="the method, such as laplace")
    parser.add_argument("--steps", action="store_true", help="show the derivation")
    parser.add_argument(
        "--terms",
        type=int,
        metavar="N",
        help="list the first N terms too; for T(n/2), those at 1, 2, 4, ...",
    )
    parser.add_argument("--latex", action="store_true", help="print LaTeX")
    return parser


def main(argv: Sequence[str] | None = None) -> int:
    """Run the command: status 0 for an answer, 1 for none, 2 for bad input."""
    # An equation that starts with a minus sign is no option.
    words = [
        f" {w}"
        if w[:1] == "-" and w[:2] != "--" and w != "-h" and not w[1:].isdigit()
        else w
        for w in (sys.argv[1:] if argv is None else argv)
    ]
    try:
        with warnings.catch_warnings(record=True) as caught:
            warnings.simplefilter("always")
            lines = list(_output(_parser().parse_intermixed_args(words)))
    except Contradiction:
        return _fail("no solution meets the conditions", 1)
    except NotImplementedError as error:
        return _fail(error, 1)
    except ValueError as error:
        return _fail(error, 2)
    for message in dict.fromkeys(str(warning.message) for warning in caught):
        print(f"warning: {message}", file=sys.stderr)
    print(*lines, sep="\n")
    return 0


def _fail(error: Exception | str, status: int) -> int:
    print("error:", *str(error).split(), file=sys.stderr)
    return status


def _output(arguments: argparse.Namespace) -> Iterator[str]:
    if arguments.terms is not None and not 0 < arguments.terms <= MAX_TERMS:
        raise ValueError(f"--terms takes a number from 1 to {MAX_TERMS}")
    statement = read_statement([arguments.equation, *arguments.conditions])
    terms = list(_terms(statement, arguments)) if arguments.terms else []
    try:
        yield from _solution(statement, arguments)
    except NotImplementedError as error:
        if not terms:
            raise
        warnings.warn(str(error), stacklevel=1)
    yield from terms


def _solution(statement: Statement, arguments: argparse.Namespace) -> Iterator[str]:
    problem = (statement.equations, statement.unknowns, statement.init, arguments.hint)
    if arguments.steps:
        derivation = rsolve_steps(*problem, start=statement.start)
        results = {"": derivation.solution}
    elif arguments.hint == "all":
        by_hint = rsolve(*problem, start=statement.start)
        assert isinstance(by_hint, dict)
        results = {f"{hint}: ": found for hint, found in by_hint.items()}
    else:
        results = {"": rsolve(*problem, start=statement.start)}
    if None in results.values():
        raise Contradiction
    if arguments.steps:
        yield latex(derivation) if arguments.latex else str(derivation)
        return
    for label, solution in results.items():
        for unknown, formula in solution.items():
            yield label + (
                latex(Eq(unknown, formula, evaluate=False))
                if arguments.latex
                else f"{unknown} = {formula}"
            )


def _terms(statement: Statement, arguments: argparse.Namespace) -> Iterator[str]:
    problem = read_problem(
        statement.equations,
        statement.unknowns,
        statement.init,
        {"start": statement.start},
    )
    if len(problem.unknowns[0].args) > 1:
        raise ValueError("--terms needs a sequence in one index")
    rows: list[Any] = []
    for row in islice(term_rows(problem, arguments.terms)[1], arguments.terms):
        if any(
            max(abs(r.p), r.q).bit_length() > MAX_TERM_BITS
            for v in row
            for r in v.atoms(Rational)
        ):
            raise ValueError(
                f"term {len(rows) + 1} is past the limit of {MAX_TERM_BITS} bits"
            )
        rows.append([finished(value, problem) for value in row])
    for unknown, column in zip(statement.unknowns, zip(*rows)):
        shown = ", ".join(map(latex if arguments.latex else str, column))
        yield f"{unknown.func}: {shown}"
