"""Work out what a method's own steps only name: a reduced equation, the constants."""

from __future__ import annotations

from sympy import Basic, Dummy, Eq, Expr, S, Sum, collect, expand, factor
from sympy.core.function import AppliedUndef

from ...algebra.terms import linear_parts, value_at
from ...problems.problem import Problem, derived
from ...solutions.answer import Answer, Grade, grade_of
from .linear import linear_lesson
from .lines import MAX_ORDER, Line, agree, equal, first_indices, fitted, line

# A reduced equation may fail at this many first indices, where the sum was empty.
MAX_LATE_START = 2

_SUM = Dummy("sum")


def _only_equation(shown: Line) -> Eq | None:
    found = shown.formulas
    return found[0] if len(found) == 1 and isinstance(found[0], Eq) else None


def _is_term(expr: Basic) -> bool:
    return isinstance(expr, AppliedUndef) and len(expr.args) == 1


def _general_solution(lines: list[Line]) -> tuple[int, Eq, dict[Expr, Expr]] | None:
    """Find a formula for a sequence, right before a line that lists its values."""
    for place, (shown, given) in enumerate(zip(lines, lines[1:])):
        general = _only_equation(shown)
        if general is None or not _is_term(general.lhs) or not given.formulas:
            continue
        values = {f.lhs: f.rhs for f in given.formulas if isinstance(f, Eq)}
        if len(values) == len(given.formulas) and all(
            term.func == general.lhs.func and term.args[0].is_Integer for term in values
        ):
            return place, general, values
    return None


def _recurrence_for(unknown: Expr, lines: list[Line]) -> tuple[int, Expr] | None:
    """Find the last line that relates several terms of a sequence, and no sum."""
    for place, shown in reversed(list(enumerate(lines))):
        if (found := _only_equation(shown)) is not None and not found.has(Sum):
            terms = found.atoms(unknown.func)
            if len(terms) > 1 and all(len(term.args) == 1 for term in terms):
                if len(indices := {s for t in terms for s in t.free_symbols}) == 1:
                    index = {indices.pop(): unknown.args[0]}
                    return place, (found.lhs - found.rhs).xreplace(index)
    return None


def with_fitting(problem: Problem, lines: list[Line]) -> list[Line]:
    """Put the equations for the constants in place of a mere list of given values."""
    if not (found := _general_solution(lines)):
        return lines
    place, general, values = found
    constants = [c for c in problem.constants if general.has(c)]
    if not 0 < len(constants) <= MAX_ORDER or grade_of(general) > Grade.SUMS:
        return lines
    if len(values) != len(constants) or problem.options["start"] is not None:
        return lines
    worked, _ = fitted({general.lhs: general.rhs}, values, constants)
    return [*lines[: place + 1], *worked, *lines[place + 2 :]]


def with_substituted_lesson(problem: Problem, lines: list[Line]) -> list[Line]:
    """Work the linear equation that a change of variable has left."""
    if not (found := _general_solution(lines)):
        return lines
    end, general, values = found
    if not (reduced := _recurrence_for(general.lhs, lines[:end])):
        return lines
    start, equation = reduced
    if not (
        lesson := linear_lesson(derived(problem, [equation], [general.lhs], values))
    ):
        return lines
    result = line("So", equal(general.lhs, lesson.formulas[0]))
    given = line("The given values become", *map(equal, values, values.values()))
    return [*lines[:start], given, *lesson.lines, result, *lines[end + 2 :]]


def with_reduced_lesson(
    problem: Problem, answer: Answer, lines: list[Line]
) -> list[Line]:
    """Work the linear equation that is left when the sums have cancelled."""
    unknown, (formula,) = problem.unknowns[0], answer.formulas
    y, n = unknown.func, unknown.args[0]
    if not problem.init or not (reduced := _recurrence_for(unknown, lines)):
        return lines
    start, equation = reduced
    shifts = [term.args[0] - n for term in equation.atoms(y)]
    if not all(shift.is_Integer for shift in shifts):
        return lines
    for delay in range(MAX_LATE_START + 1):
        first = S(answer.valid_from) + delay
        indices = [first + k for k in range(max(shifts) - min(shifts))]
        values = {y(k): value_at(formula, n, k) for k in indices}
        inner = derived(problem, [equation], [unknown], values)
        lesson = linear_lesson(inner)
        if lesson and agree(
            lesson.formulas[0], formula, n, first_indices(inner, first)
        ):
            known = line(
                f"It holds for the terms from {n} = {first} on, which start with",
                *(equal(*pair) for pair in values.items()),
            )
            before = _subtraction(problem) or lines[:start]
            return [*before, lines[start], known, *lesson.lines[1:]]
    return lines


def _subtraction(problem: Problem) -> list[Line]:
    """Cancel one sum whose terms are free of ``n``, as is done for quicksort."""
    (unknown,), (equation,) = problem.unknowns, problem.equations
    n, sums = unknown.args[0], equation.atoms(Sum)
    if len(sums) != 1 or len((typed := sums.pop()).limits) != 1:
        return []
    k, lower, upper = typed.limits[0]
    weight, summand = typed.function.as_independent(k, as_Add=False)
    parts = linear_parts(equation.xreplace({typed: weight * _SUM}), _SUM)
    if not parts or summand.has(n) or lower.has(n) or not (upper - n).is_Integer:
        return []

    def collected(expr: Expr) -> Expr:
        return collect(expand(expr), sorted(expr.atoms(unknown.func), key=str), factor)

    total, value = Sum(summand, typed.limits[0]), collected(-parts[1] / parts[0])
    after = value.subs(n, n + 1)
    return [
        line(
            f"Solve for the sum, and write the same at {n + 1}.",
            equal(total, value),
            equal(total.subs(n, n + 1), after),
        ),
        line(
            "Subtract. The sums cancel, but for the last term.",
            equal(summand.subs(k, upper + 1), collected(after - value)),
        ),
    ]
