"""
Decide in an exact ring whether formulas solve an equation at every index.

>>> from sympy import Function, Symbol, harmonic, sqrt
>>> y, n, a = Function("y"), Symbol("n", integer=True), Symbol("a")
>>> decide([y(n + 1) - a*y(n) - a**n/(n + 1)], {y(n): a**(n - 1)*harmonic(n)}, 0)
True
>>> decide([y(n + 2) - y(n + 1) - y(n)], {y(n): sqrt(2)**n}, 0)
False
"""

from __future__ import annotations

from collections.abc import Callable, Iterable, Iterator, Mapping, Sequence

from sympy import Expr, Symbol, Tuple

from ..algebra.generators import Budget, Generators
from ..algebra.laurent import Laurent, TooLarge
from ..algebra.periodic import period_of
from .proofs.leftovers import require_zero_by_classes
from .proofs.ranges import Limits, NewLimit, Ranges
from .proofs.sequences import Sequences
from .proofs.unproved import Unproved

# The check may take about a tenth of a second; a proof that is asked for, two.
_CHECK_WORK, _PROOF_WORK = 150_000, 3_000_000
# More terms before an identity starts are left to stepping, which skips most of them.
_MAX_EARLY_TERMS = 30

Values = Callable[[Sequences], Iterable[Laurent]]


class NotZero(Unproved):
    """The residual is a polynomial in independent sequences, and not the zero one."""


class _Proof:
    """The rings in which the parts of one proof run, within one budget."""

    def __init__(self, solution: Mapping[Expr, Expr], is_quick: bool):
        self._solution, self._is_quick = solution, is_quick
        self._budget = Budget(_CHECK_WORK if is_quick else _PROOF_WORK)
        self._last: Sequences | None = None

    def _run(
        self, values: Values, start: int, used: Sequences | None = None
    ) -> Sequences:
        """Prove values 0; the ranges then show where the rules were valid."""
        limits: Limits = {}
        while True:
            sequences = used or Sequences(
                Ranges(Generators(self._budget), start, limits, not self._is_quick),
                self._solution,
            )
            try:
                for value in values(sequences):
                    self._require_zero(value, sequences)
            except NewLimit:
                used = None
            except (TooLarge, NotImplementedError, ZeroDivisionError) as error:
                raise Unproved from error
            else:
                return sequences

    def first_terms(
        self,
        values: Mapping[Expr, Expr],
        exprs: Sequence[Expr],
        n: Symbol,
        early: range,
    ) -> None:
        """Prove the values, and the expressions 0 at some indices."""

        def gaps(s: Sequences) -> Iterator[Laurent]:
            for term, value in values.items():
                yield s.read(term, s.unbound) - s.read(value, s.unbound)
            for k in early:
                yield from (s.read(e, s.binding({n: Laurent.of(k)})) for e in exprs)

        self._run(gaps, 0, self._last)

    def zero_from(self, exprs: Sequence[Expr], n: Symbol, start: int) -> int:
        """Return an index from which the expressions are 0, on each residue."""
        try:
            return self._on_residue(exprs, n, start, 1, 0)
        except Unproved as error:
            period = period_of(Tuple(*exprs, *self._solution.values()), n)
            if isinstance(error, NotZero) or not period:
                raise
        return max(self._on_residue(exprs, n, start, period, k) for k in range(period))

    def _on_residue(
        self, exprs: Sequence[Expr], n: Symbol, start: int, period: int, k: int
    ) -> int:
        def residuals(s: Sequences) -> Iterator[Laurent]:
            index = s.ranges.index.to()
            scope = s.binding({n: index * period + k if period > 1 else index})
            return (s.read(e, scope) for e in exprs)

        self._last = self._run(residuals, -((k - start) // period))
        return max(start, period * (self._last.ranges.start - 1) + k + 1)

    def _require_zero(self, value: Laurent, sequences: Sequences) -> None:
        ring, ranges = sequences.ring, sequences.ranges
        if not ring.is_zero(value) and not ring.is_zero(
            value := ring.with_equal_powers_merged(ring.folded(value))
        ):
            if ring.is_free(value):
                ranges.settle()
                raise NotZero
            if self._is_quick:
                raise Unproved
            require_zero_by_classes(value, ranges, sequences.coefficients)
        ranges.settle()


def vanishes_from(
    expr: Expr, n: Symbol, start: int, solution: Mapping[Expr, Expr] = {}
) -> int:
    """Return an index, not below ``start``, from which it is 0; or raise."""
    return _Proof(solution, is_quick=False).zero_from([expr], n, start)


def decide(
    equations: Sequence[Expr],
    solution: Mapping[Expr, Expr],
    start: int,
    values: Mapping[Expr, Expr] = {},
    is_quick: bool = True,
) -> bool | None:
    """Tell whether the equations hold from ``start`` on, and terms have ``values``."""
    (n,) = next(iter(solution)).args
    proof = _Proof(solution, is_quick)
    try:
        early = range(start, proof.zero_from(equations, n, start))
        if early.stop > start + _MAX_EARLY_TERMS:
            return None
        proof.first_terms(values, equations, n, early)
    except Unproved as error:
        return False if isinstance(error, NotZero) else None
    return True
