"""Nonlinear systems whose unknowns can be solved for one after another."""

from __future__ import annotations

from dataclasses import replace

from sympy import Expr, S
from sympy.utilities.iterables import strongly_connected_components

from ...algebra.names import names_in
from ...problems.cases import position
from ...problems.linear import calls
from ...problems.problem import Problem, derived, taken_names
from ...solutions.answer import Answer, Step
from ...solutions.constraints import impose
from ..choice import solve_derived


def triangular_blocks(problem: Problem) -> list[tuple[list[Expr], list[Expr]]] | None:
    """Return equations with their unknowns, each block after those that it names."""
    unknowns, equations = problem.unknowns, problem.equations
    if len(unknowns) != len(equations) or len(unknowns[0].args) > 1:
        return None
    named = [
        [i for i, u in enumerate(unknowns) if calls(e, [u.func])] for e in equations
    ]
    # Each unknown gets an equation of its own, by augmenting paths.
    own: dict[int, int] = {}

    def assign(row: int, tried: set[int]) -> bool:
        for i in named[row]:
            if i not in tried:
                tried.add(i)
                if i not in own or assign(own[i], tried):
                    own[i] = row
                    return True
        return False

    if not all(assign(row, set()) for row in range(len(equations))):
        return None
    edges = [(i, j) for i, row in sorted(own.items()) for j in named[row]]
    blocks = strongly_connected_components((sorted(own), edges))
    if len(blocks) < 2:
        return None
    return [
        (
            [equations[own[i]] for i in sorted(block)],
            [unknowns[i] for i in sorted(block)],
        )
        for block in blocks
    ]


def solve_triangular(
    problem: Problem, blocks: list[tuple[list[Expr], list[Expr]]], close: bool
) -> Answer:
    """Put each block's formulas into the later equations, and solve those."""
    n, functions = problem.unknowns[0].args[0], [u.func for u in problem.unknowns]
    ties = {t: v for t, v in problem.init.items() if calls(v, functions)}
    solved: dict[Expr, Expr] = {}
    firsts: dict[type[Expr], Expr] = {}
    answers: list[Answer] = []
    steps: list[Step] = []
    for equations, unknowns in blocks:
        own = [unknown.func for unknown in unknowns]
        start = _start(problem, equations, own, firsts)
        for unknown, formula in solved.items():
            equations = [
                e.replace(unknown.func, lambda k, f=formula: f.subs(n, k))
                for e in equations
            ]
        init = {
            t: v for t, v in problem.init.items() if t.func in own and t not in ties
        }
        part = derived(problem, equations, unknowns, init, start=start)
        # The constants of the earlier blocks are taken, even if it does not name them.
        taken = taken_names(part) | names_in(solved.values())
        answer = solve_derived(replace(part, _reserved=taken), close)
        if not answer.formulas:
            return answer
        if answer.valid_from is None:
            raise NotImplementedError("an unknown has no first index")
        answers.append(answer)
        firsts |= dict.fromkeys(own, S(answer.valid_from))
        steps += [Step(f"Solve for {', '.join(map(str, own))} next."), *answer.steps]
        solved |= dict(zip(unknowns, answer.formulas))
    answer = Answer(
        tuple(solved[unknown] for unknown in problem.unknowns),
        tuple(steps),
        max(firsts.values(), key=position),
        tuple(assumed for part in answers for assumed in part.assumed),
    )
    return impose(problem, answer, [term - value for term, value in ties.items()])


def _start(
    problem: Problem,
    equations: list[Expr],
    own: list[type[Expr]],
    firsts: dict[type[Expr], Expr],
) -> Expr | None:
    """Return the index from which equations name no term before the solved ones."""
    n, declared = problem.unknowns[0].args[0], problem.options["start"]
    shifts = [
        (t.func, shift)
        for e in equations
        for t in e.atoms(*own, *firsts)
        if (shift := t.args[0] - n).is_Integer
    ]
    starts = [firsts[y] - shift for y, shift in shifts if y in firsts]
    return max(starts + [declared] * (declared is not None), key=position, default=None)
