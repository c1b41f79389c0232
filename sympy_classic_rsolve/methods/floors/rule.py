"""Read an equation whose other terms all lie near ``n/base``, and step it."""

from __future__ import annotations

from dataclasses import dataclass, field
from math import lcm
from typing import NamedTuple

from sympy import Add, Dummy, Expr, Piecewise, S, Symbol, Tuple, ceiling, expand, floor

from ...algebra.linear_systems import normal
from ...algebra.periodic import period_of
from ...algebra.terms import linear_parts, shifted, value_at
from ...problems.limits import MAX_ORDER
from ...problems.linear import linear_form, with_given_terms
from ...problems.problem import Problem

# Each residue is treated by itself.
_MAX_PERIOD = 64


class Residue(NamedTuple):
    """At ``period*n + r``: the weight of each ``y(n*period/base + offset)``."""

    weights: dict[int, Expr]
    forcing: Expr


@dataclass
class RoundedRule:
    """``y(n) == sum(c*y(a) for a, c in form.items()) + forcing`` from ``start`` on."""

    n: Symbol
    form: dict[Expr, Expr]
    forcing: Expr
    base: int
    residues: list[Residue]
    start: int = 0
    lowest: int = 0
    values: dict[int, Expr] = field(default_factory=dict)
    # A symbol for each term that is needed and was not given.
    free: dict[int, Symbol] = field(default_factory=dict)

    def arguments(self, index: int) -> list[int]:
        """Return the indices of the terms that the rule names at an index."""
        quotient, residue = divmod(index, len(self.residues))
        origin = quotient * len(self.residues) // self.base
        return [origin + offset for offset in self.residues[residue].weights]

    def term(self, index: int) -> Expr:
        if index not in self.values:
            arguments = self.arguments(index)
            is_reached = all(self.lowest <= k < index for k in arguments)
            if index < self.start and not (
                is_reached and index > min(self.values, default=index)
            ):
                return self.free.setdefault(index, Dummy("C"))
            quotient, residue = divmod(index, len(self.residues))
            weights, forcing = self.residues[residue]
            parts = [
                value_at(w, self.n, quotient) for w in (*weights.values(), forcing)
            ]
            value = Add(
                *(w * self.term(k) for w, k in zip(parts, arguments)), parts[-1]
            )
            if value.has(S.NaN, S.ComplexInfinity, S.Infinity, S.NegativeInfinity):
                raise NotImplementedError(f"the equation has no value at index {index}")
            self.values[index] = (
                expand(value) if value.is_polynomial() else normal(value)
            )
        return self.values[index]


def read_rounded(problem: Problem) -> RoundedRule | None:
    """Return the rule, if the equation is linear and rounds at one scale."""
    y, (typed,), n = (
        problem.unknowns[0].func,
        problem.unknowns[0].args,
        Dummy("n", integer=True),
    )
    equation = with_given_terms(problem)[0].xreplace({typed: n})
    start = problem.options["start"]
    indices = [term.args[0] for term in problem.init] + (
        [] if start is None else [start]
    )
    if (
        problem._inward
        or problem.options["periodic"]
        or not any(term.has(floor, ceiling) for term in equation.atoms(y))
        or not all(k.is_Integer and abs(k) <= MAX_ORDER for k in indices)
        or any(value.has(y) for value in problem.init.values())
        or (form := linear_form(equation, [y])) is None
    ):
        return None
    tops = [term for term in form if term != 1 and (term.args[0] - n).is_Integer]
    if len(tops) != 1:
        return None
    shift, lead = tops[0].args[0] - n, form.pop(tops[0])
    form = {
        shifted(t, n, -shift): shifted(-c / lead, n, -shift) for t, c in form.items()
    }
    forcing = form.pop(S.One, S.Zero)
    rule = _by_residue({t.args[0]: c for t, c in form.items()}, forcing, n)
    if rule is None:
        return None
    rule.values = {int(term.args[0]): value for term, value in problem.init.items()}
    return _with_range(rule, None if start is None else int(start + shift))


def _by_residue(form: dict[Expr, Expr], forcing: Expr, n: Symbol) -> RoundedRule | None:
    slopes = {_slope(argument, n) for argument in form}
    base = 1 / slopes.pop() if len(slopes) == 1 and S.Zero not in slopes else S.Zero
    if not base.is_Integer or base < 2:
        return None
    period = lcm(int(base), period_of(Tuple(*form, *form.values(), forcing), n) or 1)
    if period > _MAX_PERIOD:
        return None

    def at(expr: Expr, residue: int) -> Expr:
        return expr.subs(n, period * n + residue).replace(
            lambda e: isinstance(e, floor | ceiling),
            lambda e: e.func(expand(e.args[0])),
        )

    residues = []
    for residue in range(period):
        weights: dict[int, Expr] = {}
        for argument, coefficient in form.items():
            offset = expand(at(argument, residue) - n * period / base)
            if not offset.is_Integer:
                return None
            weights[int(offset)] = weights.get(int(offset), S.Zero) + at(
                coefficient, residue
            )
        weights = {offset: w for offset, w in sorted(weights.items()) if w != 0}
        residues.append(Residue(weights, at(forcing, residue)))
    return RoundedRule(n, form, forcing, int(base), residues)


def _slope(argument: Expr, n: Symbol) -> Expr:
    smooth = argument.replace(
        lambda e: isinstance(e, floor | ceiling), lambda e: e.args[0]
    )
    parts = None if smooth.has(Piecewise) else linear_parts(smooth, n)
    return parts[0] if parts else S.Zero


def _with_range(rule: RoundedRule, declared: int | None) -> RoundedRule | None:
    """The rule holds after the given values, where it names earlier terms only."""
    period = len(rule.residues)
    offsets = [abs(offset) for residue in rule.residues for offset in residue.weights]
    start = max(rule.values, default=1) + 1 if declared is None else declared
    # Past this index every argument is smaller, and none is negative.
    horizon = max(start, 0) + 2 * (period + max(offsets, default=0)) * rule.base
    if horizon > 4 * MAX_ORDER:
        return None
    floor_ = -horizon if rule.values or declared is not None else 1
    stuck = [
        index
        for index in range(start, horizon)
        if not all(floor_ <= k < index for k in rule.arguments(index))
    ]
    rule.start = max(stuck, default=start - 1) + 1
    if (stuck and rule.values) or max(rule.values, default=start - 1) >= rule.start:
        return None
    reached = (k for i in range(rule.start, horizon) for k in rule.arguments(i))
    rule.lowest = min([rule.start, *rule.values, *reached])
    return rule
