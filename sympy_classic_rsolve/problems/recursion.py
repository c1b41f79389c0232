"""Exact terms that need only some earlier ones, as in divide and conquer."""

from __future__ import annotations

from collections.abc import Callable

from sympy import Expr, S, ceiling, floor

from ..algebra.inversion import invert
from ..algebra.linear_systems import normal
from .problem import Problem, terms_of
from .stepping import at_index, solved_for

# So many terms wait in about a gigabyte.
_MAX_PENDING = 2_000_000
# At this argument, the arguments of the equation stand in their final order.
_LARGE = 10**6


class Recursion:
    """Evaluates a term by a rule that names other terms, without a call stack."""

    def __init__(
        self,
        function: type[Expr],
        rule: Callable[[Expr], Expr],
        values: dict[Expr, Expr],
    ):
        self._function, self._rule, self._values = function, rule, dict(values)

    def __call__(self, term: Expr) -> Expr:
        pending = [term]
        expansions: dict[Expr, Expr] = {}
        while pending:
            current = pending[-1]
            if current in self._values:
                pending.pop()
            elif current in expansions:
                expansion = expansions.pop(current)
                needed = {t: self._values[t] for t in expansion.atoms(self._function)}
                self._values[current] = normal(expansion.xreplace(needed))
            else:
                expansions[current] = expansion = self._rule(current)
                needed_terms = [
                    t for t in expansion.atoms(self._function) if t not in self._values
                ]
                if (
                    any(t in expansions for t in needed_terms)
                    or len(pending) > _MAX_PENDING
                ):
                    raise ValueError(f"the given values do not lead to {current}")
                pending += needed_terms
        return self._values[term]


class DividingRule:
    """Writes the term with the largest argument in the others, floors and all."""

    def __init__(self, problem: Problem):
        (unknown,), (self._equation,) = problem.unknowns, problem.equations
        self._x = unknown.args[0]
        given = [term.args[0] for term in problem.init]
        if not given or not all(a.is_real and a.is_number for a in given):
            raise ValueError("the terms need given values at real arguments")
        self._sign = -1 if problem._inward else 1
        self.first = min(given, key=lambda argument: self._sign * argument)
        arguments = [t.args[0] for t in terms_of(problem, unknown) if t.has(self._x)]
        sizes = {a: self._sign * a.subs(self._x, _LARGE) for a in arguments}
        if not all(size.is_real and size.is_number for size in sizes.values()):
            raise ValueError("the terms need arguments without parameters")
        *self._lower, self._top = sorted(arguments, key=sizes.__getitem__)
        self.is_rounded = any(a.has(floor, ceiling) for a in arguments)
        if self.is_rounded and problem._inward:
            raise NotImplementedError("a rounded argument cannot be stepped backward")

    def _where(self, argument: Expr, value: Expr) -> Expr:
        found = invert(argument, self._x, value)
        if found is None:
            raise NotImplementedError(f"the argument {argument} cannot be inverted")
        return found

    def __call__(self, term: Expr) -> Expr:
        if self._sign * (term.args[0] - self.first) < 0:
            raise ValueError(f"the given values do not lead to {term}")
        instance = at_index(
            self._equation, self._x, self._where(self._top, term.args[0])
        )
        if instance.has(S.NaN, S.ComplexInfinity) or not instance.has(term):
            raise ValueError(f"the equation does not give {term}")
        return solved_for(instance, term)

    def following(self, argument: Expr) -> Expr:
        """Return the next argument that the equation reaches."""
        if self.is_rounded or not self._lower:
            return argument + 1
        return self._top.subs(self._x, self._where(self._lower[-1], argument))
