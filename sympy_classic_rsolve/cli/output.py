"""The lines that the command prints."""

from __future__ import annotations

from collections.abc import Iterator

from sympy import E, Eq, Expr, Function, I, Order, Rational, latex
from sympy.core.function import AppliedUndef

from ..finding.indexed_terms import indexed_rows
from ..finding.terms import finished
from ..problems.problem import Problem
from ..reading.arguments import read_problem
from ..reading.text.statements import Statement

# Some hundred lines of digits; a square at each step passes it at once.
MAX_TERM_BITS = 100_000


def range_options(statement: Statement) -> dict[str, Expr]:
    ends = statement.range._asdict()
    return {name: end for name, end in ends.items() if end is not None}


def reading(statement: Statement) -> Iterator[str]:
    """Say what was read, so that a slip shows before its answer is believed."""
    n, functions = statement.unknowns[0].args[0], {u.func for u in statement.unknowns}
    sides = [side for pair in statement.init.items() for side in pair]
    parts = [*statement.equations, *sides]
    given = [f"{term} = {value}" for term, value in statement.init.items()]
    ends = [
        f"{n} {sign} {k}"
        for sign, k in zip((">=", "<="), statement.range)
        if k is not None
    ]
    symbols = {s for part in parts for s in part.free_symbols}
    others = {t.func for part in parts for t in part.atoms(AppliedUndef)} - functions
    names = [*map(str, symbols - set(statement.unknowns[0].args))]
    names += [f"the sequence {function}" for function in others]
    constants = [
        meaning
        for constant, meaning in ((E, "E is Euler's number"), (I, "I is sqrt(-1)"))
        if any(part.has(constant) for part in parts)
    ]
    rows = [
        *(("title", title) for title in statement.titles),
        *(("equation", f"{e.lhs} = {_as_typed(e.rhs)}") for e in statement.typed),
        ("unknown", ", ".join(map(str, statement.unknowns))),
        ("parameters", ", ".join(sorted(names))),
        ("constants", ", ".join(constants)),
        ("conditions", ", ".join(given) or "none"),
        ("range", ", ".join(ends) or "not stated"),
    ]
    return (f"{label + ':':<12}{text}" for label, text in rows if text)


def _as_typed(expr: Expr) -> Expr:
    """Show ``O(n)`` without the point at which SymPy takes it."""
    return expr.replace(Order, lambda cost, *_: Function("O")(cost))


def equation_line(left: Expr, right: Expr, as_latex: bool) -> str:
    return latex(Eq(left, right, evaluate=False)) if as_latex else f"{left} = {right}"


def _problem(statement: Statement) -> Problem:
    problem = read_problem(
        statement.equations,
        statement.unknowns,
        statement.init,
        range_options(statement),
    )
    if len(problem.unknowns[0].args) > 1:
        raise ValueError("a list of terms needs a sequence in one index")
    return problem


def _rows(problem: Problem, count: int) -> list[list[Expr]]:
    """Return each index, followed by its terms."""
    rows: list[list[Expr]] = []
    for index, row in indexed_rows(problem, count):
        numbers = (r for value in row for r in value.atoms(Rational))
        if any(max(abs(r.p), r.q).bit_length() > MAX_TERM_BITS for r in numbers):
            raise ValueError(
                f"term {len(rows) + 1} is past the limit of {MAX_TERM_BITS} bits"
            )
        rows.append([index, *(finished(value, problem) for value in row)])
    return rows


def term_lines(statement: Statement, count: int, as_latex: bool) -> Iterator[str]:
    rows = [row[1:] for row in _rows(_problem(statement), count)]
    for unknown, column in zip(statement.unknowns, zip(*rows)):
        yield f"{unknown.func}: {', '.join(map(latex if as_latex else str, column))}"


def table_lines(statement: Statement, count: int, as_latex: bool) -> Iterator[str]:
    table = [[statement.unknowns[0].args[0], *statement.unknowns]]
    table += _rows(_problem(statement), count)
    cells = [[(latex if as_latex else str)(value) for value in row] for row in table]
    if as_latex:
        head, *body = (" & ".join(row) + r" \\" for row in cells)
        yield rf"\begin{{array}}{{{'r' * len(cells[0])}}}"
        yield from (head + r" \hline", *body, r"\end{array}")
        return
    widths = [max(map(len, column)) for column in zip(*cells)]
    for row in cells:
        yield "  ".join(cell.rjust(width) for cell, width in zip(row, widths))
