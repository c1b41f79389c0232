"""The exact terms of an equation with sums over earlier terms."""

from __future__ import annotations

from sympy import Add, Expr, Product, S, Sum, Symbol

from ..algebra.names import fresh_constants
from .linear import read_indexing, with_given_terms
from .problem import Problem, taken_names
from .stepping import Stepper, at_index

# So many later instances may fix a term that its own one leaves open.
_LOOKAHEAD = 2
# Without given values, singular indices are looked for below this one.
_MAX_SINGULAR_INDEX = 30


class HistoryTerms:
    """Maps an index to its term, with constants for the terms that are free."""

    def __init__(self, problem: Problem):
        self.function, self._taken = problem.unknowns[0].func, taken_names(problem)
        indexing = read_indexing(problem)
        given = [term.args[0] for term in problem.init]
        start = problem.options["start"]
        if not all(index.is_Integer for index in [*given, start or S.Zero]):
            raise NotImplementedError("a full-history equation needs integer indices")
        self.n: Symbol = indexing.index
        self.equation = indexing.inward(with_given_terms(problem)[0])
        far = (
            3 * _MAX_SINGULAR_INDEX + int(max(given, default=0)) + self._largest_limit()
        )
        calls = self._indices(far)
        self.reach = max(calls) - far
        if start is not None:
            self.start = int(start)
        elif given:
            self.start = int(max(given)) + 1 - self.reach
        else:
            singular = (k for k in range(_MAX_SINGULAR_INDEX) if self._is_singular(k))
            self.start = max(singular, default=-1) + 1
        used = self._indices(self.start) + calls
        self.lowest = int(min(*used, *given, self.start + self.reach))
        self._stepper = Stepper(
            [self.equation], self.n, [self.function], dict(problem.init), self.start
        )
        self._constants: dict[Expr, Symbol] = {}

    def _largest_limit(self) -> int:
        limits = [
            limit for s in self.equation.atoms(Sum, Product) for limit in s.limits
        ]
        return max(
            (int(abs(lower)) for _, lower, _ in limits if lower.is_Integer), default=0
        )

    def _indices(self, index: int) -> list[int]:
        """Return the indices of the terms that the equation at ``index`` names."""
        found = []
        for part in self.equation.atoms(Sum, Product) | {self.equation}:
            summands = Add.make_args(part) if part is self.equation else [part]
            # A right side such as 2**2**n has no value to spare at a far index.
            for summand in (s for s in summands if s.has(self.function)):
                found += [
                    t.args[0]
                    for t in at_index(summand, self.n, index).atoms(self.function)
                ]
        if not all(index.is_Integer for index in found):
            raise NotImplementedError("the sums must name terms at whole indices")
        return [int(index) for index in found]

    def _is_singular(self, index: int) -> bool:
        instance = at_index(self.equation, self.n, index)
        return (
            instance.has(S.NaN, S.ComplexInfinity)
            or min(self._indices(index), default=0) < 0
        )

    def __call__(self, index: int) -> Expr:
        term = self.function(index)
        # A later equation can still fix a term that is open.
        for ahead in range(_LOOKAHEAD + 1):
            self._stepper.run_to(max(index - self.reach, self.start) + 1 + ahead)
            value = self._stepper.value(term)
            if not value.has(self.function):
                return value
        for free in sorted(value.atoms(self.function), key=lambda t: t.args[0]):
            if free not in self._constants:
                self._constants[free] = fresh_constants(
                    len(self._constants) + 1, self._taken
                )[-1]
        return value.xreplace(self._constants)
