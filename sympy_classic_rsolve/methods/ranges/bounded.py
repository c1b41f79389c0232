"""Of the roots that only a sum over them can name, keep those whose powers die out."""

from __future__ import annotations

from collections.abc import Collection
from dataclasses import replace

from mpmath import mp
from sympy import Add, Expr, Poly, S, Sum, Symbol

from ...functions.root_trace import RootTrace
from ...numeric.roots import complex_roots
from ...problems.linear import read_linear
from ...problems.problem import Problem, restated, taken_names
from ...solutions.answer import Answer, Step

# A root this near to the unit circle may lie on it.
_DIGITS, _LEAST_GAP = 40, 1e-20
_X = Symbol("x")


def general_if_bounded(problem: Problem, free: Problem) -> Problem | None:
    """Return ``free`` without its values, if its growing roots are sure to drop out."""
    linear = read_linear(free)
    if not (linear and linear.recurrence.is_constant and _must_be_bounded(problem)):
        return None
    start = linear.holds_from - linear.lowest_shift + linear.indexing.origin
    return restated(free, None, {}, start=start)


def _must_be_bounded(problem: Problem) -> bool:
    """Tell whether a condition takes the limit of the unknown, or its total."""
    y = problem.unknowns[0].func
    return any(
        constraint.has(y(S.Infinity))
        or any(
            total.function == y(k) and upper is S.Infinity
            for total in constraint.atoms(Sum)
            for k, _, upper in total.limits
        )
        for constraint in problem._constraints
    )


def without_growing_roots(general: Answer, problem: Problem) -> Answer:
    """Write each sum over roots in a general solution by the roots that are small."""
    (formula,), (n,) = general.formulas, problem.unknowns[0].args
    taken = taken_names(problem)
    rules = {trace: _small_part(trace, n, taken) for trace in formula.atoms(RootTrace)}
    step = Step("The solution is bounded, so roots outside the unit circle drop out.")
    return replace(
        general, formulas=(formula.xreplace(rules),), steps=(*general.steps, step)
    )


def _small_part(trace: RootTrace, n: Symbol, taken: Collection[str]) -> Expr:
    poly = Poly(trace.expr, trace.args[2])
    constants = sorted((s for s in trace.free_symbols if s.name not in taken), key=str)
    is_plain = poly.domain.is_ZZ and len(constants) == poly.degree()
    if not is_plain or not poly.is_irreducible:
        raise NotImplementedError(f"the sizes of the roots of {trace.expr} are unknown")
    with mp.workdps(_DIGITS):
        roots = complex_roots([mp.mpf(int(c)) for c in poly.all_coeffs()])
        if any(abs(abs(root) - 1) < _LEAST_GAP for root in roots):
            raise NotImplementedError(f"{trace.expr} may have a root of modulus 1")
        count = sum(abs(root) < 1 for root in roots)
    small = [root for root in poly.replace(poly.gen, _X).real_roots() if abs(root) < 1]
    # SymPy takes seconds for each question about a complex root.
    if len(small) < count:
        raise NotImplementedError(f"the small roots of {trace.expr} are not all real")
    return Add(*(c * root**n for c, root in zip(constants, small)))
