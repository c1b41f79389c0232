"""Turn the conditions on the index into given values, cases and a range."""

from __future__ import annotations

import warnings
from dataclasses import replace
from typing import NamedTuple

from sympy import And, Eq, Expr, Ge, Gt, Le, Lt, Or, Piecewise, S, Symbol
from sympy.core.function import AppliedUndef
from sympy.logic.boolalg import Boolean

from ...problems.limits import MAX_ORDER
from .rules import Remark, Rule


class Range(NamedTuple):
    """The first and the last index at which the equation, as written, holds."""

    start: Expr | None = None
    stop: Expr | None = None

    def as_condition(self, n: Expr) -> Boolean:
        return And(
            S.true if self.start is None else n >= self.start,
            S.true if self.stop is None else n <= self.stop,
        )


def with_ranges(
    rules: list[Rule], given: list[Rule], remarks: list[Remark], unknowns: list[Expr]
) -> tuple[list[Rule], list[Rule], Range]:
    """Return the equations, the values that are given as cases, and the range."""
    indices = unknowns[0].args
    functions = [unknown.func for unknown in unknowns]
    values, kept = [], []
    for rule in rules:
        is_value = rule.left.func in functions and not rule.right.has(*functions)
        points = _points(rule.condition, indices) if is_value else None
        if points is None or len(rules) == 1:
            kept.append(rule)
        else:
            values += [
                Rule(rule.left.subs(at), rule.right.subs(at), rule.first)
                for at in points
            ]
    if not kept:
        raise ValueError("there is no recurrence, such as a(n) = 2a(n-1) + 1")
    if len(indices) > 1:
        return _off_the_boundaries(kept, remarks), values, Range()
    (n,) = indices
    if _has_gap(_listed(values)) and any(r.condition in (None, S.true) for r in kept):
        # The rule is set aside at these indices; it does not lead to their values.
        kept, values = rules, []
    equations, ranges = [], list(remarks)
    for left in dict.fromkeys(rule.left for rule in kept):
        cases = [rule for rule in kept if rule.left == left]
        only = cases[0].condition
        if len(cases) > 1 and any(case.condition is not None for case in cases):
            equations.append(_by_cases(cases))
            continue
        equations += cases
        if only is S.true or only is None and len(values) > 1 and not remarks:
            ranges += _after([*given, *values], left, n) if len(kept) == 1 else []
        elif only is not None:
            ranges.append(Remark(only, cases[0].first))
    return equations, values, _common_range(ranges, n, equations)


def _listed(values: list[Rule]) -> list[Expr]:
    return [v.left.args[0] for v in values if isinstance(v.left, AppliedUndef)]


def _has_gap(listed: list[Expr]) -> bool:
    if not listed or not all(k.is_Integer for k in listed):
        return False
    return len(set(listed)) != max(listed) - min(listed) + 1


def _after(values: list[Rule], left: Expr, n: Symbol) -> list[Remark]:
    """After the cases ``n = 0`` and ``n = 1``, "otherwise" means ``n > 1``."""
    listed = _listed(values)
    if not listed or not all(k.is_Integer for k in listed) or _has_gap(listed):
        return []
    if not isinstance(left, AppliedUndef) or not (left.args[0] - n).is_Integer:
        return []
    return [Remark(left.args[0] > max(listed), values[-1].first)]


def _points(
    condition: Boolean | None, indices: tuple[Symbol, ...]
) -> list[dict[Symbol, Expr]] | None:
    """List the indices that a condition allows, if it names them."""
    if condition is None or condition is S.true:
        return None
    points: list[dict[Symbol, Expr]] = []
    for option in Or.make_args(condition):
        parts = And.make_args(option)
        if all(isinstance(part, Eq) for part in parts):
            pairs = [p.args if p.lhs in indices else p.args[::-1] for p in parts]
            if not all(index in indices for index, _ in pairs):
                return None
            points.append(dict(pairs))
            continue
        start, stop = (len(indices) == 1 and _bounds(option, indices[0])) or Range()
        if start is None or stop is None or not (stop - start).is_Integer:
            return None
        if stop - start > MAX_ORDER:
            return None
        points += [{indices[0]: start + k} for k in range(stop - start + 1)]
    return points


def _bounds(condition: Boolean, n: Symbol) -> Range | None:
    """Return the range that a condition states, if it states nothing else."""
    found: dict[bool, Expr] = {}
    for part in And.make_args(condition):
        if not isinstance(part, (Ge, Gt, Le, Lt)):
            return None
        excess = part.gts - part.lts
        slope = excess.coeff(n)
        if S.Infinity in (part.gts, -part.lts):
            continue
        if slope not in (1, -1) or (excess - slope * n).has(n):
            return None
        bound = n - excess * slope + slope * int(isinstance(part, (Gt, Lt)))
        if bound.is_number and not bound.is_Integer:
            return None
        if found.setdefault(slope == 1, bound) != bound:
            raise ValueError("two different ranges are given")
    return Range(found.get(True), found.get(False))


def _common_range(remarks: list[Remark], n: Symbol, equations: list[Rule]) -> Range:
    ends: list[Expr | None] = [None, None]
    for remark in remarks:
        if remark.condition is S.true:
            continue
        if (own := _bounds(remark.condition, n)) is None:
            raise remark.first.error(
                f"the condition {remark.condition} leaves other indices without a "
                f"rule: give one for them too, or a range such as {n} >= 2"
            )
        for side, end in enumerate(own):
            if end is not None and ends[side] not in (None, end):
                raise remark.first.error("two different ranges are given")
            ends[side] = ends[side] if end is None else end
    return Range(*ends)


def _by_cases(cases: list[Rule]) -> Rule:
    """Join the rules for one left side; one with no condition covers the rest."""
    stated = [case for case in cases if case.condition not in (None, S.true)]
    rest = [case for case in cases if case.condition in (None, S.true)]
    if len(rest) > 1 or not isinstance(cases[0].left, AppliedUndef):
        raise cases[-1].first.error("two equations are given for the same indices")
    pairs = [(case.right, case.condition) for case in stated]
    pairs += [(case.right, S.true) for case in rest]
    return replace(cases[0], right=Piecewise(*pairs), condition=None)


def _off_the_boundaries(rules: list[Rule], remarks: list[Remark]) -> list[Rule]:
    lefts = [rule.left for rule in rules]
    for rule in rules:
        if lefts.count(rule.left) > 1 and rule.condition not in (None, S.true):
            raise rule.first.error(
                "with several indices, give each boundary as a value, as in "
                "T(n, 0) = 1, T(0, k) = 0"
            )
        if rule.condition is not None and rule.condition.has(Eq):
            raise rule.first.error("with several indices, the equation has no cases")
    if remarks or any(rule.condition not in (None, S.true) for rule in rules):
        warnings.warn(
            "the range is not used: the equation holds off the given boundaries",
            stacklevel=1,
        )
    return rules
