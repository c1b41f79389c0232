"""Solve a functional equation along its orbit, and come back to the argument."""

from __future__ import annotations

from dataclasses import dataclass
from typing import Any

from sympy import (
    Add,
    Basic,
    Dummy,
    Eq,
    Expr,
    Function,
    KroneckerDelta,
    Mod,
    Mul,
    Piecewise,
    Product,
    Rational,
    S,
    Subs,
    Sum,
    Symbol,
    ceiling,
    expand_mul,
    floor,
    log,
)
from sympy.utilities.iterables import sift

from ...algebra.terms import linear_parts
from ...algebra.zero import is_zero
from ...functions.hargreave import HargreaveCoefficient
from ...problems.problem import Problem, derived
from ...solutions.answer import Answer, Step
from ..choice import solve_derived
from .orbits import Orbit, rational_ratio

Z, G = Dummy("z'", integer=True), Function("g'")
# What has a value only at a whole number.
NEEDS_INTEGERS = (KroneckerDelta, Mod, floor, HargreaveCoefficient, Subs)
# The exponents that are tried, as far as those of the arguments themselves go.
_WHOLE_POWERS = sorted(range(-24, 25), key=abs)


@dataclass(frozen=True)
class OrbitEquation:
    """``expr == 0``, where ``terms[i]`` is ``orbit.steps[i]`` steps from ``t``."""

    problem: Problem
    expr: Expr
    t: Symbol
    terms: tuple[Symbol, ...]
    maps: list[Expr]
    orbit: Orbit
    close: bool

    @property
    def x(self) -> Symbol:
        return self.problem.unknowns[0].args[0]

    @property
    def order(self) -> int:
        return max(self.orbit.steps) - min(self.orbit.steps)

    def along(self, start: Expr, offset: Expr = S.Zero) -> tuple[Expr, Expr]:
        """Return the argument at ``z + offset``, and the equation there."""
        point = self.orbit.point(Z, start).xreplace({Z: Z + offset})
        terms = {term: G(Z + step) for term, step in zip(self.terms, self.orbit.steps)}
        equation = self.orbit.split_logs(self.expr.xreplace({self.t: point}), Z)
        return point, equation.xreplace(terms)

    def solve(
        self, start: Expr, values: dict[int, Expr], offset: Expr = S.Zero
    ) -> Answer:
        """Solve for ``g(z)``, the unknown ``z + offset`` steps from ``start``."""
        point, equation = self.along(start, offset)
        options = {}
        if (
            values
            and sorted(values) == list(range(len(values)))
            and len(values) > self.order
        ):
            options["start"] = S(len(values) - max(self.orbit.steps))
        if values and (declared := self.declared_start(start)) is not None:
            options["start"] = S(max(declared, options.get("start", declared)))
        init = {G(k): value for k, value in values.items()}
        answer = solve_derived(
            derived(self.problem, [equation], [G(Z)], init, **options), self.close
        )
        f = self.problem.unknowns[0].func
        steps = (
            Step(
                "Follow the orbit of the argument, on which each map adds a "
                "whole number to z'.",
                lambda: [
                    Eq(G(Z), f(point), evaluate=False),
                    Eq(equation, 0, evaluate=False),
                ],
            ),
            *answer.steps,
        )
        return Answer(answer.formulas, steps, answer.valid_from, answer.assumed)

    def declared_start(self, start: Expr) -> int | None:
        """Return the first ``z`` at which ``start=`` lets the equation hold."""
        declared = self.problem.options["start"]
        place = (
            S.NaN if declared is None else self.orbit.place(declared, start).evalf(30)
        )
        if not (place.is_real and place.is_number):
            return None
        return max(int(ceiling(place - 1e-20)), -min(self.orbit.steps))

    def in_t(self, f: Any) -> Expr:
        """Return the equation with the argument ``t`` called ``x``."""
        calls = {term: f(step) for term, step in zip(self.terms, self.maps)}
        return self.expr.xreplace(calls).xreplace({self.t: self.x})

    def argument(self, start: Expr, z: Any) -> Expr:
        return self.orbit.point(Z, start).xreplace({Z: S(z)})

    def in_argument(self, formula: Expr, start: Expr, z: Expr | None = None) -> Expr:
        """Write a formula in ``z`` as one in the argument, as a textbook would."""
        place = self.orbit.place(self.x, start)
        if z is not None:
            return formula.xreplace({Z: z})
        if Z not in formula.free_symbols:
            return formula
        if formula == Z:
            return place
        if isinstance(formula, Piecewise):
            branches = [
                (self.in_argument(e, start), self._condition(c, start))
                for e, c in formula.args
            ]
            return Piecewise(*branches, evaluate=False)
        if isinstance(formula, NEEDS_INTEGERS):
            return formula.xreplace({Z: floor(place + S.Half)})
        if self.orbit.turns:
            if (turned := self._turning_power(formula, start)) is not None:
                return turned
        elif (
            formula.is_Pow
            and self.orbit.scale != 1
            and Z not in formula.base.free_symbols
        ):
            parts = linear_parts(formula.exp, Z)
            if (
                parts
                and not formula.base.is_negative
                and formula.base.is_real is not False
            ):
                power = self._logarithm(formula.base) * parts[0]
                return (
                    formula.base ** parts[1] * self.orbit.growth(self.x, start) ** power
                )
        return formula.func(*(self.in_argument(arg, start) for arg in formula.args))

    def _turning_power(self, formula: Expr, start: Expr) -> Expr | None:
        """Only a whole power of a negative or complex scale is one of the argument."""
        powers, others = sift(
            Mul.make_args(formula) if isinstance(formula, Expr) else (),
            lambda f: bool(
                f.is_Pow
                and not f.base.has(Z)
                and f.exp.has(Z)
                and linear_parts(f.exp, Z)
            ),
            binary=True,
        )
        if not powers:
            return None
        base = Mul(*(f.base ** f.exp.diff(Z) for f in powers))
        size = Mul(*powers).xreplace({Z: S.Zero})
        growth, scale = self.orbit.growth(self.x, start), self.orbit.scale
        whole = next((k for k in _WHOLE_POWERS if is_zero(scale**k - base)), None)
        if whole is not None:
            power = growth**whole
        elif base.is_positive and self.orbit.is_spiral:
            power = self.orbit.distance(self.x, start) ** (log(base) / log(abs(scale)))
        else:
            power = base ** self.orbit.place(self.x, start)
        return size * power * Mul(*(self.in_argument(f, start) for f in others))

    def _logarithm(self, base: Expr) -> Expr:
        ratio = rational_ratio(log(base), log(self.orbit.scale))
        if ratio is not None:
            return Rational(ratio.numerator, ratio.denominator)
        return log(base) / log(self.orbit.scale)

    def _condition(self, condition: Basic, start: Expr) -> Basic:
        if isinstance(condition, Eq) and condition.lhs == Z:
            return Eq(self.x, self.argument(start, condition.rhs), evaluate=False)
        return condition.xreplace({Z: floor(self.orbit.place(self.x, start) + S.Half)})

    def steps_between(self, start: Expr, x: Expr) -> int | None:
        """Return the whole number of steps from ``start`` to ``x``, if there is one."""
        ratio = rational_ratio(self.orbit.place(x, start) + 1, S.One)
        if ratio is None or ratio.denominator != 1:
            return None
        steps = int(ratio) - 1
        is_on = not self.orbit.turns or is_zero(self.argument(start, steps) - x)
        if is_on is None:
            raise NotImplementedError(f"cannot tell whether {x} lies on the orbit")
        return steps if is_on else None


def textbook_form(formula: Expr, x: Symbol) -> Expr:
    """Multiply out where that is no longer: ``n*log(n)/log(2) + n``."""
    if formula.has(Sum, Product, Piecewise):
        return formula
    sizes: dict[Expr, Expr] = {}
    for term in Add.make_args(expand_mul(formula, deep=False)):
        for part in Add.make_args(expand_mul(term, deep=False)):
            size, shape = part.as_independent(x, as_Add=False)
            sizes[shape] = sizes.get(shape, S.Zero) + size
    expanded = Add(
        *(
            (size.factor() if size.is_Mul else size) * shape
            for shape, size in sizes.items()
        )
    )
    return expanded if expanded.count_ops() <= formula.count_ops() + 2 else formula
