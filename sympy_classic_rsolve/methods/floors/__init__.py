"""
Divide and conquer with its floors and ceilings, exactly at every index.

The solution is a polynomial between one power of the base and the next, or else a
sum over the levels of the recursion. This is part of the hint ``functional``.
"""

from __future__ import annotations

from itertools import groupby

from sympy import Expr, Mod, S, Tuple

from ...algebra.names import as_typed, fresh_constants
from ...checking.indices import indices_to_check
from ...checking.linear import exceptions
from ...checking.verdict import require
from ...numeric.evaluation import Evaluator
from ...problems.problem import Problem, taken_names
from ...problems.stepping import Contradiction
from ...solutions.answer import NO_SOLUTION, Answer
from ...writing.initial_terms import with_exceptions
from .blocks import polynomial_on_blocks
from .levels import LevelFormula, sum_over_levels
from .rule import RoundedRule, read_rounded

# The formula is compared with this many terms past its start.
_TERMS_CHECKED = 20


def solve_rounded(problem: Problem, close: bool = True) -> Answer | None:
    """Return the answer, or ``None`` for an equation of another kind."""
    try:
        if (rule := read_rounded(problem)) is None:
            return None
        found = (polynomial_on_blocks(rule) if close else None) or sum_over_levels(
            rule, close
        )
        if found is not None:
            return _answer(problem, rule, found)
    except Contradiction:
        return NO_SOLUTION
    if any(c.has(Mod) for c in rule.form.values()):
        raise NotImplementedError("the rules for the residues have no common formula")
    return None


def _answer(problem: Problem, rule: RoundedRule, found: LevelFormula) -> Answer:
    listed: dict[int, Expr] = {}
    run = range(rule.lowest, found.start + _TERMS_CHECKED)
    # The formula changes with the level, so the rule alone says where else to look.
    parts, unknown = (
        [rule.forcing, *rule.form.values()],
        problem.unknowns[0].func(rule.n),
    )
    own, later = indices_to_check(parts, {unknown: S.Zero}, found.start, Evaluator())
    for level, group in groupby(sorted({*run, *own, *later}), found.level_at):
        terms = {k: rule.term(k) for k in group}
        if level is None:
            listed |= terms
        else:
            formula = found.formula.xreplace({found.level: S(level)})
            listed |= exceptions(formula, rule.n, terms)
    require(all(k < found.start for k in listed), "the formula misses a term")
    formula = as_typed(found.in_index(rule.n), rule.n, problem.unknowns[0].args[0])
    formula = with_exceptions(
        formula, problem.unknowns[0].args[0], listed, rule.lowest, S.Zero
    )
    free = [c for _, c in sorted(rule.free.items()) if Tuple(formula).has(c)]
    names = dict(zip(free, fresh_constants(len(free), taken_names(problem))))
    return Answer(
        (formula.xreplace(names),),
        found.steps,
        S(rule.lowest),
        checked_to=run[-1],
        is_proved=found.is_proved
        and not formula.free_symbols - {*problem.unknowns[0].args},
    )
