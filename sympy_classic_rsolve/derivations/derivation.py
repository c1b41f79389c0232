"""The derivation of an answer, step by step."""

from __future__ import annotations

import re
from collections.abc import Iterator
from dataclasses import dataclass
from textwrap import fill

from sympy import (
    Basic,
    Eq,
    Expr,
    MatrixBase,
    Ne,
    RisingFactorial,
    sympify,
)

from ..finding.indexed_terms import indexed_rows
from ..plugin.selection import forward, solve_problem
from ..problems.linear import read_linear
from ..problems.problem import Problem
from ..reading.arguments import read_problem
from ..reading.kinds import Equations, Given, Unknowns
from ..reading.results import by_unknown, with_kept_terms
from ..solutions.answer import Answer
from ..solver import as_result
from ..writing.conditions import conditions_of, independence
from ..writing.plain_names import PlainNames
from .evidence import evidence
from .lessons import working
from .lessons.lines import Line, equal, with_plain_bases
from .lessons.printing import as_latex, as_text

# With its number, a sentence fits a terminal of 80 columns.
_WIDTH = 76
# Enough to tell 1, 2, 4, 8 from 1, 2, 4, 16.
_SHOWN_INDICES = 4


@dataclass(frozen=True, repr=False)
class Derivation:
    """
    An answer with the steps that led to it. ``rsolve_steps`` makes it.

    Attributes
    ==========

    solution
        What ``rsolve`` returns.
    hint
        The hint that gave it.
    valid_from
        The first index at which it holds: the highest one for a backward
        problem, and ``None`` where no one index bounds its range.
    valid_to
        The last index at which it holds, or ``None`` for an endless range.
    conditions
        What it assumes of the parameters. A condition that holds an index is
        meant for each value of that index in the range.
    steps
        Pairs of a sentence and the formulas that go with it.
    """

    solution: Expr | dict[Expr, Expr] | MatrixBase | None
    hint: str
    valid_from: Expr | None
    conditions: tuple[Basic, ...]
    steps: tuple[tuple[str, tuple[Basic, ...]], ...]
    # A pickle of the first release lacks it, and so falls back on this default.
    valid_to: Expr | None = None

    def __str__(self) -> str:
        lines = []
        for number, (text, formulas) in enumerate(self.steps, 1):
            lines.append(fill(f"{number:>2}. {text}", _WIDTH, subsequent_indent="    "))
            lines += [f"        {as_text(formula)}" for formula in formulas]
        return "\n".join(lines)

    __repr__ = __str__

    def _latex(self, printer: object = None) -> str:
        rows = []
        for number, (text, formulas) in enumerate(self.steps, 1):
            lines = fill(f"{number}. {text}", _WIDTH).splitlines()
            rows += [f"&{_in_text_mode(line)}" for line in lines]
            rows += [rf"&\qquad {as_latex(formula)}" for formula in formulas]
        return "\\begin{aligned}\n" + " \\\\\n".join(rows) + "\n\\end{aligned}"

    def _repr_latex_(self) -> str:
        return f"$\\displaystyle {self._latex()}$"


def _in_text_mode(sentence: str) -> str:
    """Keep special characters out of text mode, where MathJax shows the escapes."""
    pieces = re.split(r"(\*\*|[_^{}&%#$]|\blambda\b)", sentence)
    marks = {"**": r"\hat{\ }", "^": r"\hat{\ }", "lambda": r"\lambda "}
    return "".join(
        marks.get(piece, f"\\{piece}") if place % 2 else rf"\text{{{piece}}}"
        for place, piece in enumerate(pieces)
    )


def rsolve_steps(
    f: Equations,
    y: Unknowns,
    init: Given = None,
    hint: str = "default",
    **options: object,
) -> Derivation:
    """
    Solve a recurrence, and return the derivation.

    Explanation
    ===========

    It takes the arguments and options of ``rsolve``. The problems of a first
    course are worked as a lecturer would; for the others, the steps are those
    of the method. The last line says whether the answer was proved, or stepped
    and how far. The result prints as text, and typesets in Jupyter and
    under ``latex``.

    Examples
    ========

    >>> from sympy import Function, symbols
    >>> from sympy_classic_rsolve import rsolve_steps
    >>> y, (n, r) = Function("y"), symbols("n r")
    >>> derivation = rsolve_steps(y(n + 1) - r*y(n) - 1, y(n), {y(0): 0})
    >>> derivation.solution
    r**n/(r - 1) - 1/(r - 1)
    >>> derivation.hint, derivation.valid_from, derivation.conditions
    ('lagrange', 0, (Ne(r, 1),))

    See Also
    ========

    rsolve, checkrecsol
    """
    if hint == "all":
        raise ValueError("a derivation follows one hint: pick one from classify_rsolve")
    problem = read_problem(f, y, init, options)
    name, answer = solve_problem(problem, hint)
    solution, conditions = as_result(answer, problem, y), _conditions(answer, problem)
    seen, names = forward(problem), PlainNames(problem)
    sign = 1 if seen is problem else -1
    conditions = tuple(with_kept_terms(c, y, problem) for c in conditions)
    first, last = (
        None if end is None else sign * sympify(end)
        for end in (answer.valid_from, answer.valid_to)
    )
    worked = [*_preliminaries(problem), *working(seen, name, answer)]
    check, verdict = evidence(seen, answer, sign) if answer.formulas else ([], None)
    lines = [_in_plain_names(line, names, y, problem) for line in worked]
    if solution is not None:
        reach = _orbit(problem, name, last) or _reach(problem, first, last)
        pairs = by_unknown(solution, y).items()
        lines.append(Line(f"The answer{reach} is", tuple(equal(*p) for p in pairs)))
    if conditions:
        lines.append(Line("It assumes that", conditions))
    lines += [_in_plain_names(line, names, y, problem) for line in check]
    lines += [verdict] if verdict else []
    steps = tuple((text, formulas) for text, formulas in lines)
    return Derivation(solution, name, first, conditions, steps, last)


def _preliminaries(problem: Problem) -> Iterator[Line]:
    n = problem.unknowns[0].args[0]
    if problem._digits:
        yield Line("Write the decimals as fractions. The answer turns them back.")
    if problem.options["direction"] == "backward":
        yield Line(
            f"Write -{n} for {n}, so that the equation runs upward. "
            "The answer turns it back."
        )


def _orbit(problem: Problem, hint: str, last: Expr | None) -> str:
    """Name the indices that an equation reaches, where it leaps over others."""
    if hint != "functional" or last is not None or forward(problem) is not problem:
        return ""
    if not problem.init or not all(t.args[0].is_Rational for t in problem.init):
        return ""
    try:
        indices = [index for index, _ in indexed_rows(problem, _SHOWN_INDICES)]
    except (ValueError, NotImplementedError):
        return ""
    # Other given values start orbits of their own.
    if not {term.args[0] for term in problem.init} <= set(indices):
        return ""
    if all(after - before == 1 for before, after in zip(indices, indices[1:])):
        return ""
    return f", for {problem.unknowns[0].args[0]} = {', '.join(map(str, indices))}, ...,"


def _reach(problem: Problem, first: Expr | None, last: Expr | None) -> str:
    n = problem.unknowns[0].args[0]
    is_downward = problem._inward or problem.options["direction"] == "backward"
    if first is None:
        return ""
    if last is not None:
        return f", from {n} = {first} to {n} = {last},"
    return f", up to {n} = {first}," if is_downward else f", from {n} = {first} on,"


def _in_plain_names(
    line: Line, names: PlainNames, y: Unknowns, problem: Problem
) -> Line:
    def plain(formula: Basic) -> Basic:
        if isinstance(formula, Eq):
            return equal(*map(plain, formula.args))
        if getattr(formula, "is_Matrix", False):
            return formula
        return with_kept_terms(names.in_formula(formula), y, problem)

    return Line(names.in_text(line.text), tuple(map(plain, line.formulas)))


def _conditions(answer: Answer, problem: Problem) -> tuple[Basic, ...]:
    seen, indices = forward(problem), problem.unknowns[0].args
    given = [side for condition in problem.init.items() for side in condition]
    parameters = {
        s for e in (*problem.equations, *given) for s in e.free_symbols
    } - set(indices)
    assumed, linear = list(answer.assumed), read_linear(seen)
    if (
        linear
        and parameters
        and answer.formulas
        and not problem.init
        and linear.indexing.origin == 0
    ):
        assumed += independence(
            answer.formulas[0], list(problem.constants), indices[0], linear.first
        )
    found = conditions_of(
        answer.formulas, assumed, parameters, indices[0], answer.valid_from
    )
    sign, names = -1 if seen is not problem else 1, PlainNames(problem)
    relations = [
        relation.func(
            *(
                names.in_formula(side).xreplace({indices[0]: sign * indices[0]})
                for side in relation.args
            ),
            evaluate=False,
        )
        for relation in found
    ]
    # Summation indices of one name, and powers of one base, make repetitions.
    distinct: list[Basic] = []
    for relation in relations:
        if not any(_says_the_same(relation, other) for other in distinct):
            distinct.append(relation)
    return tuple(r for r in distinct if not _is_implied(r, distinct))


def _says_the_same(first: Basic, second: Basic) -> bool:
    if not (isinstance(first, Ne) and isinstance(second, Ne)):
        return bool(first == second)
    gap, other = (with_plain_bases(r.lhs - r.rhs) for r in (first, second))
    return gap in (other, -other)


def _is_implied(relation: Basic, others: list[Basic]) -> bool:
    """Tell whether another relation already keeps each factor of a product from 0."""
    if not (isinstance(relation, Ne) and isinstance(relation.lhs, RisingFactorial)):
        return False
    first, count = relation.lhs.args
    return (
        relation.rhs == 0
        and count.is_Symbol
        and any(
            isinstance(other, Ne) and other.lhs - other.rhs == first + count
            for other in others
        )
    )
