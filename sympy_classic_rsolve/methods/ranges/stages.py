"""A rule that changes at an index: each stage starts from the terms of the last."""

from __future__ import annotations

from dataclasses import replace
from functools import partial

from sympy import Basic, Eq, Expr, Lt, Piecewise, S

from ...problems.cases import position
from ...problems.linear import calls
from ...problems.problem import Problem, restated
from ...problems.ranges import ShiftEquations, read_shift_equations
from ...solutions.answer import Answer, Step
from ...solutions.constraints import impose, term_at
from .finite import Solve


def solve_stages(
    problem: Problem, stages: list[tuple[Expr, list[Expr]]], hint: str, solve: Solve
) -> tuple[str, Answer]:
    """Solve the stages in turn, and join their formulas in a ``Piecewise``."""
    readings = [_shift_equations(problem, equations) for _, equations in stages]
    if len({shifted.high for shifted in readings}) > 1:
        raise NotImplementedError("the cases must all give the same last term")
    n, high, stop = readings[0].n, readings[0].high, problem.options["stop"]
    ends = [start - 1 for start, _ in stages[1:]] + [S.Infinity]
    branches: list[list[tuple[Expr, Basic]]] = [[] for _ in problem.unknowns]
    answers: list[Answer] = []
    steps: list[Step] = []
    later = dict(problem.init)
    for (start, equations), shifted, end in zip(stages, readings, ends):
        if position(end) < position(shifted.start):
            continue
        is_last = end is S.Infinity or (
            stop is not None and position(stop) <= position(end)
        )
        if answers:
            values = {
                y(start + shift): term_at(_joined(own), n, start + shift)
                for y, own in zip(shifted.functions, branches)
                for shift in range(shifted.low, high)
                if position(start + shift) >= position(S(answers[0].valid_from))
            }
        else:
            start, values = problem.options["start"], _early(shifted, end + high)
            later = {t: v for t, v in later.items() if t not in values}
        part = restated(
            problem, equations, values, start=start, stop=stop if is_last else end
        )
        name, answer = solve(part, hint)
        if not answer.formulas:
            return name, answer
        answers.append(answer)
        steps += [Step("This rule holds for a stretch.", partial(_shown, equations))]
        steps += answer.steps
        for own, formula in zip(branches, answer.formulas):
            own.append((formula, Lt(n, end + high + 1, evaluate=False)))
        if is_last or answer.valid_to != end + high:
            break
    joined = replace(
        answer,
        formulas=tuple(map(_joined, branches)),
        steps=tuple(steps),
        valid_from=answers[0].valid_from,
        is_proved=all(part.is_proved for part in answers),
        assumed=tuple(a for part in answers for a in part.assumed),
    )
    return name, impose(problem, joined, [term - v for term, v in later.items()])


def _shift_equations(problem: Problem, equations: list[Expr]) -> ShiftEquations:
    shifted = read_shift_equations(restated(problem, equations))
    if shifted is None:
        raise NotImplementedError("a rule that changes at an index needs whole shifts")
    return shifted


def _early(shifted: ShiftEquations, last: Expr) -> dict[Expr, Expr]:
    """Return the given values that lie in the first stage."""
    return {
        term: value
        for term, value in shifted.problem.init.items()
        if position(term.args[0]) <= position(last)
        and not calls(value, shifted.functions)
    }


def _joined(branches: list[tuple[Expr, Basic]]) -> Expr:
    if len(branches) == 1:
        return branches[0][0]
    flat: list[tuple[Expr, Basic]] = []
    for formula, test in [*branches[:-1], (branches[-1][0], S.true)]:
        # Terms that a stage lists lie inside it, so they need no second test.
        while isinstance(formula, Piecewise) and _lists_a_term(formula):
            flat.append(formula.args[0].args)
            formula = Piecewise(*formula.args[1:]) if len(formula.args) > 1 else S.NaN
        if formula is not S.NaN:
            flat.append((formula, test))
    return Piecewise(*flat, evaluate=False)


def _lists_a_term(formula: Piecewise) -> bool:
    test = formula.args[0].cond
    return isinstance(test, Eq) and test.lhs.is_Symbol


def _shown(equations: list[Expr]) -> list[Eq]:
    return [Eq(equation, 0, evaluate=False) for equation in equations]
