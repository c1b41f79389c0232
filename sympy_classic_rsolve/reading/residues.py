"""Read rules that hold on the residues of the index as one equation."""

from __future__ import annotations

from math import lcm
from typing import Any

from sympy import (
    Add,
    Dummy,
    Eq,
    Expr,
    Mod,
    Piecewise,
    S,
    Symbol,
    Tuple,
    expand_mul,
    floor,
    piecewise_fold,
)

from ..algebra.periodic import period_of
from ..algebra.terms import linear_parts
from ..problems.cases import choices_in
from ..problems.linear import linear_form
from ..problems.stepping import at_index
from .conditions import Sides


def joined_rules(
    equations: list[Expr], unknown: Expr, settings: dict[str, Any]
) -> list[Expr]:
    """Write rules for ``y(2*n)``, ``y(2*n + 1)`` and the like as one for ``y(n)``."""
    y, (n,) = unknown.func, unknown.args
    tops = [top for equation in equations if (top := _last_term(equation, y, n))]
    if len(tops) < len(equations) or any(step < 2 for step, _ in tops):
        return equations
    period = lcm(*(step for step, _ in tops))
    for residue in range(period):
        count = sum((residue - offset) % step == 0 for step, offset in tops)
        if count != 1:
            amount = "more than one rule" if count else "no rule"
            raise ValueError(f"there is {amount} for {y(period * n + residue)}")
    for name, choose in (("start", min), ("stop", max)):
        if (end := settings.get(name)) is not None:
            if len({step for step, _ in tops}) > 1:
                raise ValueError(f"{name}= needs rules with one modulus")
            settings[name] = period * end + choose(offset for _, offset in tops)
    branches = [
        (
            equation.xreplace({n: (n - offset) / S(step)}),
            Eq(Mod(n, step), offset % step),
        )
        for equation, (step, offset) in zip(equations, tops)
    ]
    return [Piecewise(*branches[:-1], (branches[-1][0], True))]


def _last_term(equation: Expr, y: Any, n: Symbol) -> tuple[int, int] | None:
    """Return ``(p, r)`` for the term ``y(p*n + r)`` that an equation gives."""
    found = []
    for term in equation.atoms(y):
        parts = linear_parts(term.args[0], n) if len(term.args) == 1 else None
        if parts is None or not all(part.is_Integer for part in parts):
            return None
        found.append((int(parts[0]), int(parts[1])))
    return max(found, default=None)


def by_residue(rule: Expr, unknowns: list[Expr]) -> Expr:
    """Write a linear rule that goes by residue with coefficients that repeat."""
    functions, (n,) = [u.func for u in unknowns], unknowns[0].args
    choices = choices_in(rule, functions)
    period = period_of(Tuple(*(test for c in choices for _, test in c.args)), n)
    if period is None:
        return _with_chosen_coefficients(rule, functions) if choices else rule
    rules = [_on_residue(rule, functions, n, period, r) for r in range(period)]
    forms = [form for rule in rules if (form := linear_form(rule, functions))]
    if len(forms) < period:
        return _repeating(rules, n)
    terms = dict.fromkeys(term for form in forms for term in form)
    return Add(*(_repeating([f.get(t, S.Zero) for f in forms], n) * t for t in terms))


def _with_chosen_coefficients(rule: Expr, functions: list[Any]) -> Expr:
    """Let any other test, such as one of a parameter, choose the coefficients."""
    folded = piecewise_fold(rule)
    if not isinstance(folded, Piecewise):
        return rule
    forms = [
        form for value, _ in folded.args if (form := linear_form(value, functions))
    ]
    if len(forms) < len(folded.args):
        return rule
    tests = [test for _, test in folded.args]
    terms = dict.fromkeys(term for form in forms for term in form)
    return Add(
        *(t * Piecewise(*zip((f.get(t, 0) for f in forms), tests)) for t in terms)
    )


def _on_residue(
    rule: Expr, functions: list[Any], n: Symbol, period: int, residue: int
) -> Expr:
    """Pick the branch, and write a term like ``y((n - 1)/2)`` with ``floor(n/2)``."""
    point = period * Dummy(integer=True) + residue

    def chosen(choice: Piecewise) -> Expr:
        for place, (value, test) in enumerate(choice.args):
            truth = test.subs(n, point).expand()
            if truth is S.true:
                return value
            if truth is not S.false:
                return Piecewise(*choice.args[place:])
        raise ValueError(f"{choice} has no rule for the residue {residue} mod {period}")

    def whole(term: Expr) -> Expr:
        parts = linear_parts(term.args[0], n)
        if parts is None or not (parts[0].is_Rational and 0 < parts[0] < 1):
            return term
        quotient = floor(parts[0] * n)
        gap = expand_mul((term.args[0] - quotient).subs(n, point))
        return term.func(quotient + gap) if gap.is_Integer else term

    rule = rule.replace(lambda e: isinstance(e, Piecewise), chosen)
    return rule.replace(lambda e: e.func in functions, whole)


def _repeating(parts: list[Expr], n: Symbol) -> Expr:
    tests = [Eq(Mod(n, len(parts)), r) for r in range(len(parts) - 1)]
    if len(set(parts)) == 1:
        return parts[0]
    return Piecewise(*zip(parts, [*tests, True]))


def early_instances(
    rule: Expr, unknown: Expr, given: list[Sides], settings: dict[str, Any]
) -> list[Sides]:
    """
    Return the instances that come before the rule of highest order can hold.

    They are conditions, and ``start`` moves past them.
    """
    y, (n,), start = unknown.func, unknown.args, settings.get("start")
    shifts = [term.args[0] - n for term in rule.atoms(y)]
    indices = [t.args[0] for side, _ in given for t in side.atoms(y)]
    if not all(k.is_Integer for k in [*shifts, start or S.Zero]):
        return []
    first = min((k for k in indices if k.is_Integer), default=S.Zero)
    initial = range(first, first + max(shifts) - min(shifts))
    last = max((k for k in indices if k in initial), default=first - 1)
    places = range(
        last + 1 - max(shifts) if start is None else start, first - min(shifts)
    )
    instances = [at_index(rule, n, k) for k in places]
    usable = [
        (instance, S.Zero)
        for instance in instances
        if min((t.args[0] for t in instance.atoms(y)), default=first - 1) >= first
        and linear_form(instance, [y])
    ]
    if start is not None and places:
        if len(usable) < len(instances):
            return []
        settings["start"] = S(places.stop)
    return usable
