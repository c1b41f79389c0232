"""The derivation of an answer, step by step."""

from __future__ import annotations

import re
from dataclasses import dataclass
from textwrap import fill
from typing import Any

from sympy import Basic, Eq, Ge, Gt, Le, Lt, Ne, RisingFactorial, latex, sympify

from ..plugin.selection import forward, solve_problem
from ..problems.linear import read_linear
from ..problems.problem import Problem
from ..reading.arguments import read_problem
from ..reading.expressions import is_list
from ..reading.kinds import Equations, Given, Unknowns
from ..solutions.answer import Answer, Step
from ..solver import as_result
from ..writing.conditions import conditions_of, independence
from ..writing.plain_names import PlainNames

_WIDTH = 76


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
    conditions
        What it assumes of the parameters. A condition that holds an index is
        meant for each value of that index in the range.
    steps
        Pairs of a sentence and the formulas that go with it.
    """

    solution: Any
    hint: str
    valid_from: Any
    conditions: tuple[Basic, ...]
    steps: tuple[tuple[str, tuple[Basic, ...]], ...]

    def __str__(self) -> str:
        lines = []
        for number, (text, formulas) in enumerate(self.steps, 1):
            lines.append(fill(f"{number:>2}. {text}", _WIDTH, subsequent_indent="    "))
            lines += [f"        {_as_text(formula)}" for formula in formulas]
        return "\n".join(lines)

    __repr__ = __str__

    def _latex(self, printer: Any = None) -> str:
        rows = []
        for number, (text, formulas) in enumerate(self.steps, 1):
            lines = fill(f"{number}. {text}", _WIDTH).splitlines()
            rows += [f"&{_as_latex(line)}" for line in lines]
            rows += [rf"&\qquad {latex(formula)}" for formula in formulas]
        return "\\begin{aligned}\n" + " \\\\\n".join(rows) + "\n\\end{aligned}"

    def _repr_latex_(self) -> str:
        return f"$\\displaystyle {self._latex()}$"


def _as_latex(sentence: str) -> str:
    """Keep special characters out of text mode, where MathJax shows the escapes."""
    pieces = re.split(r"(\*\*|[_^{}&%#$])", sentence)
    marks = {"**": r"\hat{\ }", "^": r"\hat{\ }"}
    return "".join(
        marks.get(piece, f"\\{piece}") if place % 2 else rf"\text{{{piece}}}"
        for place, piece in enumerate(pieces)
    )


def _as_text(formula: Basic) -> str:
    if isinstance(formula, (Eq, Ne, Lt, Le, Gt, Ge)):
        return f"{formula.lhs} {formula.rel_op.replace('==', '=')} {formula.rhs}"
    return str(formula)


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

    It takes the arguments and options of ``rsolve``. The steps are those that
    the solver took. The result prints as text, and typesets in Jupyter and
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
    steps, first = list(answer.steps), answer.valid_from
    index, reach = problem.unknowns[0].args[0], "up to" if problem._inward else "from"
    if problem.options["direction"] == "backward":
        mirror = (
            f"Write -{index} for {index}, so that the equation runs upward. "
            "The last step turns it back."
        )
        steps.insert(0, Step(mirror))
        first, reach = None if first is None else -first, "up to"
    names = PlainNames(problem)
    shown = [(names.in_text(step.text), _shown(step, names)) for step in steps]
    if solution is not None:
        pairs = solution.items() if is_list(y) else [(y, solution)]
        ending = "" if first is None else f" It holds {reach} {index} = {first}."
        shown.append(
            (
                f"The answer was checked against the equation.{ending}",
                tuple(Eq(*pair, evaluate=False) for pair in pairs),
            )
        )
    if conditions:
        shown.append(("It assumes that", conditions))
    return Derivation(
        solution,
        name,
        None if first is None else sympify(first),
        conditions,
        tuple(shown),
    )


def _shown(step: Step, names: PlainNames) -> tuple[Basic, ...]:
    if step.formula is None:
        return ()
    value = step.formula()
    formulas = value if isinstance(value, list) else [value]
    return tuple(names.in_formula(sympify(formula)) for formula in formulas)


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
    # Summation indices of one name make relations that now read the same.
    distinct = list(dict.fromkeys(relations))
    return tuple(r for r in distinct if not _is_implied(r, distinct))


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
