"""
Read a definition by cases as given values and one equation.

Base cases become given values, and rules by residue become coefficients that
repeat. Only a rule that changes at an index stays a ``Piecewise``.
"""

from __future__ import annotations

from itertools import combinations
from typing import Any

from sympy import (
    Add,
    And,
    Basic,
    Eq,
    Expr,
    Ge,
    Gt,
    Le,
    Lt,
    Mod,
    Or,
    Piecewise,
    S,
    Sum,
    Symbol,
    piecewise_fold,
)

from ..algebra.terms import linear_parts
from ..problems.cases import Stage, as_piecewise, choices_in, position, stages_of
from ..problems.limits import MAX_ORDER
from ..problems.linear import calls, linear_form
from ..problems.stepping import at_index
from .conditions import Sides
from .residues import by_residue, early_instances, joined_rules

# A longer run of base cases stays a formula, and is not listed term by term.
_MAX_BASE_CASES = 40


def read_cases(
    equations: list[Expr],
    unknowns: list[Expr],
    given: list[Sides],
    settings: dict[str, Any],
) -> list[Expr]:
    """Return the equations, and add to ``given`` and ``settings`` what they state."""
    functions, indices = [u.func for u in unknowns], unknowns[0].args
    equations = _without_ranges(equations, indices, settings)
    if len(equations) > 1 and len(unknowns) == len(indices) == 1:
        equations = joined_rules(equations, unknowns[0], settings)
    if not any(choices_in(equation, functions) for equation in equations):
        return equations
    if len(indices) > 1:
        return [_without_boundaries(e, unknowns[0], given) for e in equations]
    if settings.get("direction") == "backward":
        raise NotImplementedError("a definition by cases is followed forward only")
    (n,) = indices
    staged = [_to_far_boundary(stages_of(e, n), unknowns, given) for e in equations]
    staged = [_past_base_cases(stages, unknowns, given) for stages in staged]
    _set_range(staged, unknowns, given, settings)
    rules = [
        [
            Stage(s.start, by_residue(s.rule, unknowns))
            for s in stages
            if s.rule != S.NaN
        ]
        for stages in staged
    ]
    if len(rules) == len(rules[0]) == 1 and rules[0][0].rule.has(Mod):
        given += early_instances(rules[0][0].rule, unknowns[0], given, settings)
    return [as_piecewise(stages, n) for stages in rules]


def _without_ranges(
    equations: list[Expr], indices: tuple[Symbol, ...], settings: dict[str, Any]
) -> list[Expr]:
    """Read ``Piecewise((equation, n >= a), (0, True))`` as ``start=a``; so ``stop``."""
    wrapped = [
        e for e in equations if isinstance(e, Piecewise) and e.args[1:] == ((0, True),)
    ]
    if len(wrapped) < len(equations) or len({e.args[0].cond for e in wrapped}) > 1:
        return equations
    bodies, (n, *others) = [e.args[0].expr for e in wrapped], indices
    if others:
        # The boundaries of a partial equation tell where it holds.
        return bodies
    stages = stages_of(Piecewise((1, wrapped[0].args[0].cond), (0, True)), n)
    if [stage.rule for stage in stages] not in ([0, 1], [1, 0], [0, 1, 0]):
        return equations
    names = ("start", "stop")
    for start, holds in stages[1:]:
        name = names[bool(holds) == (settings.get("direction") == "backward")]
        edges = [start if holds else start - 1, settings.get(name)]
        narrowest = max if holds else min
        settings[name] = narrowest((k for k in edges if k is not None), key=position)
    return bodies


def _is_base(rule: Expr, unknowns: list[Expr]) -> bool:
    terms = rule.atoms(*(u.func for u in unknowns))
    return len(terms) == 1 and not rule.has(Sum)


def _to_far_boundary(
    stages: list[Stage], unknowns: list[Expr], given: list[Sides]
) -> list[Stage]:
    """A rule that looks ahead, as a walk's does, ends at the next case with a value."""
    functions, (n,) = [u.func for u in unknowns], unknowns[0].args
    bases = [i for i, stage in enumerate(stages) if _is_base(stage.rule, unknowns)]
    if not bases or not bases[-1]:
        return stages
    (end, value), (start, rule) = stages[bases[-1]], stages[bases[-1] - 1]
    (own,) = value.atoms(*functions)
    shifts = [term.args[0] - own.args[0] for term in rule.atoms(*functions)]
    if not all(s.is_Integer for s in shifts) or max(shifts, default=0) <= 0:
        return stages
    if start.is_infinite:
        if min(shifts) < 0 or position(end) <= 0:
            return stages
        start = S.Zero
    following = stages[bases[-1] + 1 :]
    reach = [end + k for k in range(max(shifts))]
    reach = [
        k for k in reach if not following or position(k) < position(following[0].start)
    ]
    given += [(at_index(value, n, k), S.Zero) for k in reach]
    return [*stages[: bases[-1] - 1], Stage(start, rule), Stage(end, S.NaN)]


def _past_base_cases(
    stages: list[Stage], unknowns: list[Expr], given: list[Sides]
) -> list[Stage]:
    """Move the base cases to ``given``, and return the stages after them."""
    functions, (n,) = [u.func for u in unknowns], unknowns[0].args
    if len(stages) > 1 and not _is_base(stages[0].rule, unknowns):
        # The branch "otherwise" also covers what lies before a base case.
        is_used = any(
            position(term.args[0]) < position(stages[1].start)
            for side, _ in given
            for term in side.atoms(*functions)
            if term.func in {t.func for t in stages[1].rule.atoms(*functions)}
        )
        if stages[0].rule == S.NaN or (
            _is_base(stages[1].rule, unknowns) and not is_used
        ):
            stages = stages[1:]
    while len(stages) > 1 and _is_base(stages[0].rule, unknowns):
        (start, rule), following = stages[:2]
        if start.is_infinite:
            start = _lowest_needed(stages, unknowns)
        count = following.start - start
        terms = {t for stage in stages for t in stage.rule.atoms(*functions)}
        has_shifts = all((term.args[0] - n).is_Integer for term in terms)
        if not count.is_Integer or count > (
            _MAX_BASE_CASES if has_shifts else MAX_ORDER
        ):
            return [Stage(start, rule), *stages[1:]]
        given += [(at_index(rule, n, start + k), S.Zero) for k in range(count)]
        stages = stages[1:]
    return stages


def _lowest_needed(stages: list[Stage], unknowns: list[Expr]) -> Expr:
    """Return where a base case such as ``n < 2`` begins: at 0, as a rule."""
    (n,), arguments, reached = unknowns[0].args, [], [stages[1].start]
    for start, rule in stages[1:]:
        own = [t.args[0] for t in rule.atoms(*(u.func for u in unknowns))]
        reached += [k for a in own if (k := a.xreplace({n: start})).is_Integer]
        arguments += own
    if not _is_base(stages[1].rule, unknowns):
        reached.append(stages[1].start - 1)
    lowest = min(reached, key=position)
    # Nothing leads from 0 to the arguments of an equation such as T(n) = T(n/2) + 1.
    is_scaled = any((p := linear_parts(a, n)) and p[0] not in (0, 1) for a in arguments)
    return min(lowest, S.One if is_scaled else S.Zero, key=position)


def _set_range(
    staged: list[list[Stage]],
    unknowns: list[Expr],
    given: list[Sides],
    settings: dict[str, Any],
) -> None:
    """Narrow ``start`` and ``stop`` to the indices that have a rule."""
    functions, (n,) = [u.func for u in unknowns], unknowns[0].args
    for stages in staged:
        if any(stage.rule == S.NaN for stage in stages[:-1]) or stages[0].rule == S.NaN:
            raise ValueError("the cases leave out some indices between their rules")
        if stages[-1].rule == S.NaN:
            stops = [stages[-1].start - 1, settings.get("stop")]
            settings["stop"] = min((s for s in stops if s is not None), key=position)
    starts = [
        stages[0].start for stages in staged if stages[0].start.is_finite is not False
    ]
    if not starts:
        return
    start = max(starts, key=position)
    for stages in staged:
        # One equation of a system may take effect before the others.
        if (count := start - stages[0].start).is_Integer:
            given += [
                (at_index(as_piecewise(stages, n), n, start - 1 - k), S.Zero)
                for k in range(count)
            ]
    terms = [t for stages in staged for t in stages[0].rule.atoms(*functions)]
    # Other equations hold after the given values in any case.
    if all((term.args[0] - n).is_Integer for term in terms):
        declared = settings.get("start")
        settings["start"] = max(
            start, start if declared is None else declared, key=position
        )


def _without_boundaries(equation: Expr, unknown: Expr, given: list[Sides]) -> Expr:
    """Move the cases such as ``Eq(m, 0)`` of a partial equation to ``given``."""
    folded = piecewise_fold(equation)
    if not isinstance(folded, Piecewise):
        return equation
    rules, boundaries = [], []
    for rule, condition in folded.args:
        form = linear_form(rule, [unknown.func]) or {}
        terms = [term for term in form if term != 1]
        if len(terms) != 1 or condition is S.true:
            rules.append(rule)
            continue
        value = -Add(*(c for t, c in form.items() if t == 1)) / form[terms[0]]
        for case in Or.make_args(condition):
            place = _edge(case, unknown)
            boundaries.append((terms[0].subs(place), value.subs(place)))
    if len(rules) != 1:
        raise ValueError(
            f"the cases of {equation} must be boundaries and one rule for the rest"
        )
    given += _corners(boundaries, unknown) + list(dict(boundaries[::-1]).items())[::-1]
    return rules[0]


def _edge(case: Basic, unknown: Expr) -> dict[Symbol, Expr]:
    """Return the indices on the line or the point where a case begins."""
    place: dict[Symbol, Expr] = {}
    for test in case.args if isinstance(case, And) else [case]:
        if not isinstance(test, (Eq, Ge, Gt, Le, Lt)):
            raise ValueError(f"the case {case} is no boundary")
        # On whole numbers, a > b begins at a = b + 1.
        gap = (
            test.lhs - test.rhs - int(isinstance(test, Gt)) + int(isinstance(test, Lt))
        )
        for index in unknown.args[::-1]:
            parts = linear_parts(gap.subs(place), index)
            if parts and parts[0] in (1, -1):
                root = -parts[1] / parts[0]
                place = {i: v.subs(index, root) for i, v in place.items()}
                place[index] = root
                break
        else:
            raise ValueError(f"the case {case} is no boundary")
    return place


def _corners(boundaries: list[Sides], unknown: Expr) -> list[Sides]:
    """Where two boundaries meet, the case that is listed first counts."""
    corners: dict[Expr, Expr] = {}
    for (term, value), (other, rival) in combinations(boundaries, 2):
        if term.free_symbols & other.free_symbols or len(unknown.args) > 2:
            continue
        meeting = [
            Eq(i, a) for t in (term, other) for i, a in zip(unknown.args, t.args)
        ]
        place = {e.lhs: e.rhs for e in meeting if isinstance(e, Eq)}
        if len(place) == len(unknown.args) and term.subs(place) == other.subs(place):
            if value.subs(place) != rival.subs(place) and not calls(value, [term.func]):
                corners.setdefault(term.subs(place), value.subs(place))
    listed = {term for term, _ in boundaries}
    return [(term, value) for term, value in corners.items() if term not in listed]
