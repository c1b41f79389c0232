"""Unfold a rounded recursion into a sum over its levels."""

from __future__ import annotations

from collections.abc import Callable
from dataclasses import dataclass

from sympy import (
    Add,
    Dummy,
    Eq,
    Expr,
    Mod,
    Piecewise,
    Rational,
    S,
    Symbol,
    ceiling,
    floor,
    log,
)

from ...algebra.zero import is_zero
from ...functions.finite import FiniteProduct, FiniteSum
from ...solutions.answer import Step
from ...summation.totals import total_of
from .rule import RoundedRule


@dataclass(frozen=True)
class LevelFormula:
    """A formula in the index and its ``level``, which is right from ``start`` on."""

    formula: Expr
    level: Symbol
    # The level is floor(log((n - centre)/scale, base)).
    base: int
    centre: Expr
    scale: Expr
    start: int
    steps: tuple[Step, ...]
    is_proved: bool = False

    def level_at(self, index: int) -> int | None:
        """Return the level as ``in_index`` writes it, if that has a value."""
        if not self.formula.has(self.level):
            return 0
        size = (index if self._rounds_up else index - self.centre) / self.scale
        if size <= 0:
            return None
        level = 0
        while size < 1:
            size, level = size * self.base, level - 1
        while size >= self.base:
            size, level = size / self.base, level + 1
        return level - int(self._rounds_up and size == 1)

    @property
    def _rounds_up(self) -> bool:
        return bool(self.centre == 1)

    def in_index(self, n: Symbol) -> Expr:
        """Return the formula with a logarithm for the level."""
        scale, shift = self.scale, 0
        while scale.p % self.base == 0:
            scale, shift = scale / self.base, shift - 1
        # An integer is at least k + 1 just if it is more than k.
        if self._rounds_up:
            rounded, shift = ceiling(log(n / scale, self.base)), shift - 1
        else:
            rounded = floor(log((n - self.centre) / scale, self.base))
        formula = self.formula.xreplace({self.level: self.level + shift})
        if not formula.has(FiniteSum, FiniteProduct):
            formula = min(formula.expand(), formula, key=lambda e: e.count_ops())
        return formula.xreplace({self.level: rounded})


def sum_over_levels(rule: RoundedRule, close: bool) -> LevelFormula | None:
    """
    Unfold the rule until it reaches the base cases.

    After ``k`` steps the arguments are ``q`` and at most ``q + 1``, where ``q`` is the
    index divided by ``base**k`` and rounded.
    """
    if (centre := _centre(rule)) is None or rule.start <= centre:
        return None
    n, k, level = rule.n, Dummy("k", integer=True), Dummy("L", integer=True)
    depth, base = level + 1, S(rule.base)

    def quotient(steps: Expr) -> Expr:
        if centre == 1:
            return ceiling(n / base**steps)
        return floor((n - centre) / base**steps + centre)

    weights = _Weights(rule, centre, quotient)
    if not weights.is_known:
        return None
    forcing = _by_remainders(rule.forcing, n)
    summand = weights.applied(k, forcing)
    if close and not summand.has(floor, ceiling, Mod, FiniteSum, FiniteProduct):
        total = total_of(summand, k, S.Zero, level)
    else:
        total = FiniteSum(summand, (k, 0, level)) if summand != 0 else S.Zero
    first = int(floor((rule.start - centre) / base + centre))
    ending = weights.ending(depth, range(max(first, rule.lowest), rule.start))
    shown = "this one and the next" if weights.is_split else "all this one"
    step = Step(
        "Put the equation into itself until it reaches the base cases. After k steps"
        f" the arguments are {shown}.",
        lambda: quotient(Symbol("k", integer=True)),
    )
    scale = rule.start - centre
    return LevelFormula(
        total + ending, level, rule.base, centre, scale, rule.start, (step,)
    )


def _centre(rule: RoundedRule) -> Expr | None:
    """Return the fixed point of the rounded map whose value is named at each index."""
    base, indices = rule.base, range(2 * len(rule.residues))
    shifts = {
        base * a - i + j
        for i in indices
        for a in rule.arguments(i)
        for j in range(base)
    }
    for width in (0, 1):
        for shift in sorted(shifts, key=abs):
            gaps = {
                i: [a - (i + shift) // base for a in rule.arguments(i)] for i in indices
            }
            # Where the quotient is exact, the next term is not needed.
            if all(
                0 <= gap <= (width if (i + shift) % base else 0)
                for i in indices
                for gap in gaps[i]
            ):
                return Rational(shift, base - 1)
    return None


class _Weights:
    """The weights of ``y(q)`` and ``y(q + 1)`` after any number of steps."""

    def __init__(
        self, rule: RoundedRule, centre: Expr, quotient: Callable[[Expr], Expr]
    ):
        self._rule, self._centre, self._quotient = rule, centre, quotient
        shift, base = int(centre * (rule.base - 1)), rule.base
        # The weight of y(q + 1), by the remainder of the division.
        self._uppers = [S.Zero] * base
        totals = set()
        for index, residue in enumerate(rule.residues):
            totals.add(Add(*residue.weights.values()).expand())
            for argument, weight in zip(
                rule.arguments(index), residue.weights.values()
            ):
                if argument > (index + shift) // base:
                    self._uppers[(index + shift) % base] = weight
        self.is_split = any(weight != 0 for weight in self._uppers)
        self._total = _by_remainders(Add(*rule.form.values()), rule.n)
        self.is_known = not self.is_split or (
            len(totals) == 1
            and bool(centre.is_Integer)
            and not any(
                w.has(rule.n) for r in rule.residues for w in r.weights.values()
            )
            and all(
                list(r.weights.values())
                == list(rule.residues[i % base].weights.values())
                for i, r in enumerate(rule.residues)
            )
        )
        if len(totals) == 1 and not (total := totals.pop()).has(rule.n):
            self._total = total

    def applied(self, steps: Expr, function: Expr) -> Expr:
        """Return the weighted sum of a function over the arguments after some steps."""
        n, q = self._rule.n, self._quotient(steps)
        rise = (function.xreplace({n: n + 1}) - function).expand()
        split = (
            self._upper(steps, q) * rise.xreplace({n: q}) if self.is_split else S.Zero
        )
        return self._sum(steps) * function.xreplace({n: q}) + split

    def ending(self, steps: Expr, cases: range) -> Expr:
        """Return what the base cases add, where ``q`` is one of ``cases``."""
        term, q, x = self._rule.term, self._quotient(steps), Dummy()
        if not self.is_split:
            table = _table({i: term(i) for i in cases}, x)
            return self._sum(steps) * table.xreplace({x: q})
        parts = [
            self._sum(steps) * term(i)
            + self._upper(steps, S(i)) * (term(i + 1) - term(i))
            for i in cases
        ]
        parts = [part if part.has(FiniteSum) else part.expand() for part in parts]
        changes = [(a, q <= i) for i, a, b in zip(cases, parts, parts[1:]) if a != b]
        return Piecewise(*changes, (parts[-1], True))

    def _sum(self, steps: Expr) -> Expr:
        n, j = self._rule.n, Dummy("j", integer=True)
        if not self._total.has(n):
            return self._total**steps
        return FiniteProduct(
            self._total.xreplace({n: self._quotient(j)}), (j, 0, steps - 1)
        )

    def _upper(self, steps: Expr, q: Expr) -> Expr:
        """At a digit ``d`` it becomes ``total**k*uppers[d] + rises[d]*upper``."""
        base, uppers = self._rule.base, [*self._uppers, self._total]
        rises = [(b - a).expand() for a, b in zip(uppers, uppers[1:])]
        size = self._rule.n - self._centre
        if len(set(rises)) == 1:
            return rises[0] ** steps * (size - base**steps * (q - self._centre))
        i, j, d = Dummy("i", integer=True), Dummy("j", integer=True), Dummy()

        def at_digit(values: list[Expr], place: Symbol) -> Expr:
            digit = Mod(self._quotient(place) - self._centre, base)
            return _table(dict(enumerate(values)), d).xreplace({d: digit})

        later = FiniteProduct(at_digit(rises, j), (j, i + 1, steps - 1))
        return FiniteSum(
            self._total**i * at_digit(self._uppers, i) * later, (i, 0, steps - 1)
        )


def _table(values: dict[int, Expr], x: Symbol) -> Expr:
    """Return a function with these values: a linear one if they lie on a line."""
    (first, value), *others = values.items()
    line = value + (others[0][1] - value) * (x - first) if others else value
    if all(is_zero(line.subs(x, k) - v) for k, v in others):
        return line
    return Piecewise(*((v, Eq(x, k)) for k, v in others), (value, True))


def _by_remainders(expr: Expr, n: Symbol) -> Expr:
    """Write a choice by parity with ``Mod(n, 2)`` as a factor."""

    def blended(choice: Piecewise) -> Expr:
        tests = [test for _, test in choice.args]
        if len(tests) != 2 or tests[0] not in (Eq(Mod(n, 2), 0), Eq(Mod(n, 2), 1)):
            return choice
        even, odd = (
            branch.expr for branch in choice.args[:: 1 - 2 * int(tests[0].rhs)]
        )
        return even + (odd - even) * Mod(n, 2)

    return expr.replace(lambda e: isinstance(e, Piecewise), blended)
