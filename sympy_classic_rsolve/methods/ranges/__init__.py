"""
Reduce a problem to plain ones, for which one rule holds from some index on for ever.

A rule that changes, a range that ends and a condition at infinity are dealt with
here, whichever hint then solves the plain problems.
"""

from __future__ import annotations

from contextlib import suppress
from dataclasses import replace
from functools import partial

from sympy import Dummy, Expr, Max, Min, Piecewise, S, Sum, Tuple

from ...functions.root_trace import RootTrace
from ...problems.cases import as_piecewise, joint_stages, position, stages_of
from ...problems.linear import calls, has_history, read_linear
from ...problems.problem import Problem, restated
from ...problems.ranges import finite_range, read_shift_equations
from ...solutions.answer import NO_SOLUTION, Answer
from ...solutions.constraints import impose, term_at
from .. import own_solver
from .bounded import general_if_bounded, without_growing_roots
from .finite import Solve, solve_finite
from .stages import solve_stages


def solve_on_range(problem: Problem, hint: str, solve: Solve) -> tuple[str, Answer]:
    """Solve a forward problem, given how to solve a plain one by a hint."""
    if problem._constraints or _ties(problem):
        return _solve_constrained(problem, hint, solve)
    if len(stages := joint_stages(problem)) > 1:
        return solve_stages(problem, stages, hint, partial(solve_on_range, solve=solve))
    if (found := finite_range(problem)) is not None:
        return solve_finite(problem, found, hint, solve)
    return solve(problem, hint)


def is_plain(problem: Problem) -> bool:
    """Tell whether the equations and ``init`` say all, for an endless range."""
    return (
        not problem._constraints
        and len(joint_stages(problem)) == 1
        and finite_range(problem) is None
    )


def last_stage(problem: Problem) -> Problem:
    """Return the problem whose form decides which hints apply."""
    stages = joint_stages(problem)
    return problem if len(stages) == 1 else restated(problem, stages[-1][1], {})


def with_first_values(problem: Problem, answer: Answer) -> Problem:
    """Return a plain problem for the far terms of the answer to an endless one."""
    start, equations = joint_stages(problem)[-1]
    shifted = read_shift_equations(restated(problem, equations, {}))
    if shifted is None:
        raise NotImplementedError("the equation has no first values of its own")
    start = max(start, shifted.start, answer.valid_from - shifted.low, key=position)
    values = {
        y(start + shift): term_at(formula, shifted.n, start + shift)
        for y, formula in zip(shifted.functions, answer.formulas)
        for shift in range(shifted.low, shifted.high)
    }
    return restated(problem, equations, values, start=start)


def _ties(problem: Problem) -> dict[Expr, Expr]:
    """Return the given values that name other terms, unless the hints can fit them."""
    functions = [unknown.func for unknown in problem.unknowns]
    ties = {t: value for t, value in problem._conditions if calls(value, functions)}
    if not ties or len(problem.unknowns[0].args) > 1 or len(functions) > 1:
        return {}
    return {} if read_linear(last_stage(problem)) else ties


def _solve_constrained(problem: Problem, hint: str, solve: Solve) -> tuple[str, Answer]:
    functions = [unknown.func for unknown in problem.unknowns]
    if any(c.is_zero is False for c in problem._constraints if not calls(c, functions)):
        return hint, NO_SOLUTION
    free = _with_symbols(_from_lowest_term(_in_stages(problem)))
    ties = _ties(free)
    free = restated(free, None, {**free.init, **{term: Dummy("C") for term in ties}})
    name, answer = solve_on_range(free, hint, solve)
    constraints = [*problem._constraints, *(t - value for t, value in ties.items())]
    try:
        return name, impose(problem, answer, constraints)
    except NotImplementedError:
        has_roots = any(formula.has(RootTrace) for formula in answer.formulas)
        if has_roots and (unfitted := general_if_bounded(problem, free)):
            given = (term - value for term, value in problem._conditions)
            name, general = solve_on_range(unfitted, hint, solve)
            bounded = without_growing_roots(general, problem)
            return name, impose(problem, bounded, [*problem._constraints, *given])
        # The shortest formula need not be one whose size at infinity can be told.
        for other in ("laplace", "spitzer") if hint == "default" else ():
            if other != name and own_solver(other).matches(last_stage(free)):
                with suppress(NotImplementedError):
                    answer = solve_on_range(free, other, solve)[1]
                    return other, impose(problem, answer, constraints)
        raise


def _in_stages(problem: Problem) -> Problem:
    """Read a coefficient such as ``Min(n, 3)`` as cases: each has a closed form."""
    n, equations = problem.unknowns[0].args[0], []
    for equation in problem.equations:
        switches = [
            s for s in equation.atoms(Min, Max) if s.has(n) and len(s.args) == 2
        ]
        equation = equation.xreplace({s: s.rewrite(Piecewise) for s in switches})
        equations.append(as_piecewise(stages_of(equation, n), n))
    return replace(problem, equations=tuple(equations))


def _with_symbols(problem: Problem) -> Problem:
    """Make relations among the first terms plain values, which a hint can aim at."""
    free = Tuple(*problem.init.values()).atoms(*(u.func for u in problem.unknowns))
    shifted = read_shift_equations(last_stage(problem))
    if shifted is None and not has_history(problem):
        return problem
    # An equation with a sum holds after all the given values.
    end = shifted.start + shifted.high if shifted else S.Infinity
    if not all(
        t.args[0].is_number and (t.args[0] - end).is_extended_negative
        for t in [*free, *problem.init]
    ):
        return problem
    symbols = {term: Dummy("C") for term in sorted(free, key=str)}
    values = {term: value.xreplace(symbols) for term, value in problem.init.items()}
    return restated(problem, None, values | symbols)


def _from_lowest_term(problem: Problem) -> Problem:
    """Start the sequence where a sum over it does, with a symbol for that term."""
    functions = [unknown.func for unknown in problem.unknowns]
    terms: list[Expr] = []
    for constraint in problem._constraints:
        for total in constraint.atoms(Sum):
            ((k, *ends),) = total.limits
            terms += [t.subs(k, end) for t in total.atoms(*functions) for end in ends]
        terms += constraint.atoms(*functions)
    terms = [term for term in [*problem.init, *terms] if term.args[0].is_Integer]
    lowest = min(
        terms, key=lambda t: (t.args[0], t not in problem.init, str(t)), default=None
    )
    shifted = read_shift_equations(last_stage(problem))
    if (
        lowest is None
        or lowest in problem.init
        or (shifted and shifted.low == shifted.high)
    ):
        return restated(problem)
    return restated(problem, None, {lowest: Dummy("C"), **problem.init})
