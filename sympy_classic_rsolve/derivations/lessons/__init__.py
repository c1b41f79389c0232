"""
What a lecturer would write, for the problems of a first course.

A lesson works its problem by the textbook's method, and is shown only if it
arrives at the solver's answer.
"""

from __future__ import annotations

from collections.abc import Callable
from contextlib import suppress

from sympy import Basic, Eq, I, Piecewise, Symbol, sympify

from ...problems.problem import Problem, derived, taken_names
from ...solutions.answer import Answer, Step
from .dividing import dividing_lesson
from .linear import linear_lesson
from .lines import ROOT, Lesson, Line, agree, equal
from .logarithms import logarithm_lesson
from .progressions import progression_lesson
from .reductions import with_fitting, with_reduced_lesson, with_substituted_lesson
from .systems import system_lesson

_LESSONS: dict[str, Callable[[Problem], Lesson | None]] = {
    "lagrange": linear_lesson,
    "bezout": progression_lesson,
    "functional": dividing_lesson,
    "system": system_lesson,
    "nonlinear": logarithm_lesson,
}


def working(problem: Problem, hint: str, answer: Answer) -> list[Line]:
    """Return the lines that lead to an answer: a lesson, or the method's own steps."""
    lines, taken = _worked(problem, hint, answer), taken_names(problem)
    if hint not in (*_LESSONS, "history") or ROOT not in _symbols(lines):
        return lines
    # A sequence x is common, and x1 beside it would read as one of its terms.
    names = ["lambda"] if hint == "system" else ["x", "r", "lambda"]
    spoken = taken | {s.name.rstrip("'") for s in _symbols(lines) - {ROOT}}
    spoken |= {"lambda"} if "λ" in taken else set()
    root = Symbol(next((name for name in names if name not in spoken), "x") + "'")
    return [
        Line(
            text.replace(ROOT.name, root.name),
            tuple(_renamed(formula, root) for formula in formulas),
        )
        for text, formulas in lines
    ]


def _symbols(lines: list[Line]) -> set[Symbol]:
    return {s for _, formulas in lines for f in formulas for s in f.free_symbols}


def _renamed(formula: Basic, root: Symbol) -> Basic:
    if isinstance(formula, Eq):
        return equal(*(side.xreplace({ROOT: root}) for side in formula.args))
    return formula.xreplace({ROOT: root})


def _worked(problem: Problem, hint: str, answer: Answer) -> list[Line]:
    with suppress(NotImplementedError):
        if lesson := _lesson(problem, hint, answer):
            return lesson
    lines = []
    for step in answer.steps:
        # A method may reach the given values with no general solution to show.
        with suppress(NotImplementedError):
            lines.append(_shown(step))
    with suppress(NotImplementedError):
        if hint == "history" and answer.formulas:
            return with_reduced_lesson(problem, answer, lines)
        if hint in ("nonlinear", "functional"):
            return with_substituted_lesson(problem, lines)
        if not any(formula.has(Piecewise) for formula in answer.formulas):
            return with_fitting(problem, lines)
    return lines


def _shown(step: Step) -> Line:
    value = [] if step.formula is None else step.formula()
    formulas = value if isinstance(value, list) else [value]
    return Line(step.text, tuple(map(sympify, formulas)))


def _lesson(problem: Problem, hint: str, answer: Answer) -> list[Line] | None:
    is_by_cases = any(e.has(Piecewise) for e in (*problem.equations, *answer.formulas))
    if hint not in _LESSONS or is_by_cases or not answer.formulas:
        return None
    if problem._constraints or problem._inward or problem.options["periodic"]:
        return None
    plain = derived(
        problem,
        list(problem.equations),
        list(problem.unknowns),
        problem.init,
        start=problem.options["start"],
        real=not any(formula.has(I) for formula in answer.formulas),
    )
    if (lesson := _LESSONS[hint](plain)) is None:
        return None
    n = problem.unknowns[0].args[0]
    pairs = zip(lesson.formulas, answer.formulas)
    if problem.init and not all(agree(*pair, n, lesson.indices) for pair in pairs):
        return None
    is_repeated = lesson.lines[-1].formulas == tuple(
        map(equal, problem.unknowns, answer.formulas)
    )
    return lesson.lines[:-1] if is_repeated else lesson.lines
