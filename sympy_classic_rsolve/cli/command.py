"""Solve a recurrence from a shell."""

from __future__ import annotations

import argparse
import sys
import warnings
from collections.abc import Iterator, Sequence
from typing import NoReturn

from sympy import Eq, Function, Order, S, Symbol, latex, powdenest

from .. import __version__
from ..asymptotics.growth import growth_rate
from ..derivations.derivation import rsolve_steps
from ..finding.from_terms import guess_recurrence
from ..problems.stepping import Contradiction
from ..reading.text.number_lists import Numbers, read_numbers
from ..reading.text.statements import Statement, read_statement
from ..solver import rsolve
from .output import equation_line, range_options, reading, table_lines, term_lines
from .streams import read_text, write_line

# Longer lists are for first_terms, in a program.
MAX_TERMS = 2000
# A table that fits on a screen with the answer.
USUAL_TABLE_ROWS = 10

_EXAMPLES = """examples:
  %(prog)s "a(n) = 2a(n-1) + n^2" "a(0) = 1"
  %(prog)s "F_n = F_{n-1} + F_{n-2}, F_0 = 0, F_1 = 1" --table 10
  %(prog)s "T(n) = 2T(n/2) + n" "T(1) = 0" --steps
  %(prog)s "T(n) = T(n/3) + T(2n/3) + n" --growth
  %(prog)s "a(n+1) = a(n) + b(n)" "b(n+1) = 2b(n)"
  %(prog)s 1, 1, 2, 5, 14, 42, 132, 429, 1430, 4862
"""


class _Arguments(argparse.ArgumentParser):
    def error(self, message: str) -> NoReturn:
        raise ValueError(f"{message} (see --help)")


def _parser() -> argparse.ArgumentParser:
    parser = _Arguments(
        prog="rsolve",
        description="Solve a recurrence, typed or pasted as in a book or the OEIS, "
        "or guess one from a list of numbers. What was read goes to standard error.",
        epilog=_EXAMPLES,
        formatter_class=argparse.RawDescriptionHelpFormatter,
    )
    add = parser.add_argument
    add(
        "texts",
        metavar="EQUATION",
        nargs="*",
        default=[],
        help="such as 'a(n) = a(n-1) + n', then given values, a range such as 'n > 2' "
        "or further equations; with none, or for -, standard input is read",
    )
    add("--file", metavar="F", help="read the problem from this file")
    add("--hint", default="default", help="the method, such as laplace")
    add("--real", action="store_true", help="write complex roots with cos and sin")
    add("--steps", action="store_true", help="show the derivation")
    add("--growth", action="store_true", help="give the order of growth instead")
    add(
        "--terms",
        type=int,
        metavar="N",
        help="list the first N terms too; for T(n/2), those at 1, 2, 4, ...",
    )
    add(
        "--table",
        type=int,
        metavar="N",
        nargs="?",
        const=USUAL_TABLE_ROWS,
        help="the same as a table, with their indices",
    )
    add("--offset", type=int, metavar="K", help="the index of a list's first number")
    add("--latex", action="store_true", help="print LaTeX")
    add("--version", action="version", version=f"sympy-classic-rsolve {__version__}")
    return parser


def main(argv: Sequence[str] | None = None) -> int:
    """Run the command: status 0 for an answer, 1 for none, 2 for bad input."""
    words = [_as_value(word) for word in (sys.argv[1:] if argv is None else argv)]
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
        write_line(f"warning: {message}", sys.stderr)
    for line in lines:
        write_line(line, sys.stdout)
    return 0


def _as_value(word: str) -> str:
    """An equation that starts with a minus sign is no option."""
    is_option = word in ("-", "-h") or word[:2] == "--" or word[1:].isdigit()
    return f" {word}" if word[:1] == "-" and not is_option else word


def _fail(error: Exception | str, status: int) -> int:
    write_line(" ".join(["error:", *str(error).split()]), sys.stderr)
    return status


def _texts(arguments: argparse.Namespace) -> list[str]:
    texts = [read_text("-") if text == "-" else text for text in arguments.texts]
    if arguments.file is not None:
        return [read_text(arguments.file), *texts]
    if not texts and sys.stdin and not sys.stdin.isatty():
        texts = [read_text("-")]
    if not "".join(texts).strip():
        raise ValueError("give an EQUATION, or --file (see --help)")
    return texts


def _output(arguments: argparse.Namespace) -> Iterator[str]:
    for flag in ("terms", "table"):
        count = getattr(arguments, flag)
        if count is not None and not 0 < count <= MAX_TERMS:
            raise ValueError(f"--{flag} takes a number from 1 to {MAX_TERMS}")
    if arguments.growth and (arguments.steps or arguments.hint != "default"):
        raise ValueError("--growth goes with neither --steps nor --hint")
    texts = _texts(arguments)
    if numbers := read_numbers(texts):
        statement = _guessed(numbers, arguments.offset)
        yield from _guess_lines(statement, arguments.latex)
    elif arguments.offset is not None:
        raise ValueError("--offset goes with a list of numbers")
    else:
        statement = read_statement(texts, orders=arguments.growth)
        for line in reading(statement):
            write_line(line, sys.stderr)
    terms: list[str] = []
    if arguments.table:
        terms += table_lines(
            statement, arguments.terms or arguments.table, arguments.latex
        )
    elif arguments.terms:
        terms += term_lines(statement, arguments.terms, arguments.latex)
    try:
        yield from (_growth if arguments.growth else _solution)(statement, arguments)
    except NotImplementedError as error:
        if not terms and not numbers:
            raise
        warnings.warn(str(error), stacklevel=1)
    yield from terms


def _guessed(numbers: Numbers, offset: int | None) -> Statement:
    if None not in (offset, numbers.offset) and offset != numbers.offset:
        raise ValueError(f"the list itself starts at the index {numbers.offset}")
    a, n = Function("a"), Symbol("n", integer=True)
    first = numbers.offset or offset or 0
    span = (
        f"{len(numbers.terms)} terms, {a(first)} to {a(first + len(numbers.terms) - 1)}"
    )
    write_line(f"{'numbers:':<12}{span}", sys.stderr)
    found = guess_recurrence(numbers.terms, a(n), start=first)
    if found is None:
        raise NotImplementedError("no recurrence fits these terms: give more of them")
    warnings.warn(
        "the recurrence is a guess that fits the terms, not a proof", stacklevel=1
    )
    equation, init = found
    expr = equation.lhs - equation.rhs if isinstance(equation, Eq) else equation
    return Statement([expr], [a(n)], dict(init))


def _guess_lines(statement: Statement, as_latex: bool) -> Iterator[str]:
    yield equation_line(statement.equations[0], S.Zero, as_latex)
    if statement.init:
        given = (equation_line(*pair, as_latex) for pair in statement.init.items())
        yield ", ".join(given)


def _solution(statement: Statement, arguments: argparse.Namespace) -> Iterator[str]:
    f, y, init, hint = (
        statement.equations,
        statement.unknowns,
        statement.init,
        arguments.hint,
    )
    options: dict[str, object] = {**range_options(statement)}
    if arguments.real:
        options["real"] = True
    if arguments.steps:
        derivation = rsolve_steps(f, y, init, hint, **options)
        if derivation.solution is None:
            raise Contradiction
        yield latex(derivation) if arguments.latex else str(derivation)
        # Scripts read the answer from the end of the output.
        if isinstance(derivation.solution, dict) and not arguments.latex:
            for unknown, formula in derivation.solution.items():
                yield f"        {equation_line(unknown, formula, False)}"
        return
    found = rsolve(f, y, init, hint, **options)
    results: dict[str, object] = {"": found}
    if hint == "all" and isinstance(found, dict):
        results = {f"{name}: ": formulas for name, formulas in found.items()}
    for label, solution in results.items():
        if not isinstance(solution, dict):
            raise Contradiction
        for unknown, formula in solution.items():
            yield label + equation_line(unknown, formula, arguments.latex)


def _growth(statement: Statement, arguments: argparse.Namespace) -> Iterator[str]:
    problem = (statement.equations, statement.unknowns, statement.init or None)
    rates = growth_rate(*problem, start=statement.start, stop=statement.stop)
    if rates is None:
        raise Contradiction
    for unknown in statement.unknowns:
        rate = rates[unknown] if isinstance(rates, dict) else rates
        name = "O" if isinstance(rate, Order) else "Theta"
        if isinstance(rate, Order):
            # At infinity, Order writes an irrational power of n as one of 1/n.
            rate = powdenest(rate.expr, force=True)
        if arguments.latex:
            symbol = r"\Theta" if name == "Theta" else name
            yield rf"{latex(unknown)} = {symbol}\left({latex(rate)}\right)"
        else:
            yield f"{unknown} = {name}({rate})"
