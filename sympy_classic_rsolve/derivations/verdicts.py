"""Judge a formula against a recurrence."""

from __future__ import annotations

from collections.abc import Callable, Iterable, Mapping, Sequence
from typing import Any

from sympy import (
    Add,
    Basic,
    Equality,
    Expr,
    Pow,
    Rational,
    S,
    Subs,
    Sum,
    Tuple,
    ceiling,
    cos,
    cosh,
    fibonacci,
    floor,
)

from ..algebra.zero import is_zero
from ..checking.proofs.constants import is_identically_zero
from ..checking.proofs.unproved import MAX_SKIPPED, Unproved
from ..numeric.arithmetic import Undefined
from ..numeric.evaluation import Probe, holds
from ..plugin.selection import forward
from ..problems.boundaries import is_partial
from ..problems.problem import Problem, terms_of
from ..problems.stepping import at_index
from ..reading.arguments import check_namesakes, read_problem
from ..reading.expressions import as_functions, is_list, read_expr
from ..reading.floats import float_digits, to_exact
from ..reading.kinds import Direction, Equations, Given, Index, Scalar, Unknowns
from ..solutions.answer import Grade, grade_of
from .claims import Claim, Solution, claims_in_one_index, substituted
from .partial_claims import proves_partial, residuals_on_grid

Verdict = tuple[bool | None, Expr]

_FIRST_TRIED = 4
_ROUNDED_TERMS = 70
_MAX_LANDMARKS = 100
_MAX_LANDMARK = 20_000
_MAX_TIDIED_SIZE = 300
# How many indices are searched for a failure, by how costly a term is.
_SEARCHED = {Grade.CLOSED: 250, Grade.SUMS: 70, Grade.DERIVATIVE: 20, Grade.FORMAL: 70}
_FLOAT_TOLERANCE = 1e-9


def checkrecsol(
    f: Equations,
    y: Unknowns,
    sol: Scalar | Basic | Sequence[Basic] | Mapping[Expr, Expr],
    init: Given = None,
    *,
    start: Index | None = None,
    direction: Direction = "forward",
) -> Verdict:
    """
    Prove or refute that a formula solves a recurrence and meets its given values.

    Explanation
    ===========

    A proof is by normal forms, by peeling sums and products, and by the
    recurrences of named functions. Agreement at some indices is no proof.
    Parameters and constants are generic. A formula with floats is judged up to
    rounding, and so is proved only if its decimals are exact.

    Parameters
    ==========

    f, y, init, start, direction
        As for ``rsolve``, which also fixes where the equation must hold.
    sol : Expr, Eq, dict or list
        The formula; for a system, one per unknown.

    Returns
    =======

    tuple
        ``(True, 0)`` when proved, ``(False, residual)`` when refuted, and
        ``(None, residual)`` otherwise.

    Examples
    ========

    >>> from sympy import Function, Symbol, floor, harmonic
    >>> from sympy_classic_rsolve import checkrecsol
    >>> y, n = Function("y"), Symbol("n", integer=True)
    >>> checkrecsol(y(n) - y(n - 1) - 1/n, y(n), harmonic(n), {y(0): 0})
    (True, 0)
    >>> checkrecsol(y(n + 1) - y(n), y(n), 1 + floor(n/60))[0]
    False

    See Also
    ========

    rsolve, rsolve_steps
    """
    typed = read_problem(f, y, init, {"start": start, "direction": direction})
    problem, formulas = forward(typed), _read_formulas(sol, y)
    check_namesakes(formulas, problem.unknowns[0])
    inexact = bool(problem._digits or float_digits(formulas))
    n = problem.unknowns[0].args[0]
    mirror = {n: -n} if problem is not typed else {}
    solution = {
        u: to_exact(e).xreplace(mirror) for u, e in zip(problem.unknowns, formulas)
    }
    if any(formula.has(*(u.func for u in solution)) for formula in solution.values()):
        raise ValueError("the formula must not hold the unknown itself")
    if len(problem.unknowns[0].args) > 1:
        verdict, residual = _judge_partial(problem, solution, inexact)
    else:
        verdict, residual = _judge(problem, solution, inexact)
    return verdict, residual.xreplace(mirror)


def _read_formulas(sol: Any, y: Any) -> list[Expr]:
    unknowns = list(y) if is_list(y) else [y]
    entries = list(sol) if is_list(sol) else [sol]
    if all(isinstance(entry, Equality) for entry in entries):
        sol = {entry.lhs: entry.rhs for entry in entries}
    if isinstance(sol, dict):
        entries = [sol.get(unknown) for unknown in unknowns]
    if len(entries) != len(unknowns) or any(entry is None for entry in entries):
        raise ValueError(f"sol must give one formula for each of {unknowns}")
    return [
        as_functions(read_expr(entry, "the formula"), unknowns) for entry in entries
    ]


def _is_nonzero(value: Expr, inexact: bool) -> bool:
    """Tell whether a residual is surely not 0; one with no value is not."""
    try:
        size = abs(Probe()(value))
    except Undefined:
        return bool(value.has(S.NaN, S.ComplexInfinity, S.Infinity, S.NegativeInfinity))
    return not inexact and not is_zero(value) or bool(inexact and size > 1e-6)


def _judge(problem: Problem, solution: Solution, inexact: bool) -> Verdict:
    # With its floors an equation holds off the orbits too, where nothing is proved.
    proved = not any(
        term.has(floor, ceiling) for u in solution for term in terms_of(problem, u)
    )
    for term, value in problem.init.items():
        gap = substituted(term - value, solution).doit()
        # A symbolic index is generic, where a branch for the first terms is not taken.
        if _is_nonzero(gap, inexact) and not (term.free_symbols and gap.has(Sum)):
            return False, gap
        proved = proved and is_identically_zero(gap)
    claims = claims_in_one_index(problem, solution)
    residuals = [substituted(equation, solution) for equation in problem.equations]
    for claim, residual in zip(claims, residuals * len(claims)):
        first_indices = range(claim.start, claim.start + _FIRST_TRIED)
        if _fails(claim, first_indices, inexact):
            return False, _tidied(residual)
        if not _is_proved(claim):
            # A residual can be far too small to see beside the terms.
            if grade_of(residual) is Grade.CLOSED and claim.start not in claim.skipped:
                if not inexact and _is_nonzero(claim.at(claim.start), inexact):
                    return False, _tidied(residual)
            suspects = _suspects(claim)
            # Rounding errors grow, so floats are judged on the first terms.
            if _fails(
                claim, suspects[:_ROUNDED_TERMS] if inexact else suspects, inexact
            ):
                return False, _tidied(residual)
            proved, residuals[0] = False, residual
    return (True, S.Zero) if proved else (None, residuals[0])


def _is_proved(claim: Claim) -> bool:
    try:
        stop = claim.proved_from()
    except (Unproved, NotImplementedError):
        return False
    early = [
        k
        for k in range(claim.start, min(stop, claim.start + MAX_SKIPPED + 1))
        if k not in claim.skipped
    ]
    return stop <= claim.start + MAX_SKIPPED and all(
        is_identically_zero(claim.at(k)) for k in early
    )


def _suspects(claim: Claim) -> list[int]:
    """Return the first indices, and those near the numbers in the formula."""
    formulas = Tuple(*claim.solution.values(), claim.equation)
    count = _SEARCHED[grade_of(formulas)] // max(
        1, sum(s.function.has(Sum, Subs) for s in formulas.atoms(Sum)) * 4
    )
    towers = any(p.exp.has(Pow, fibonacci) for p in formulas.atoms(Pow)) or any(
        w.args[0].has(Pow) and not w.args[0].is_rational_function(claim.n)
        for w in formulas.atoms(cos, cosh)
    )
    if towers:
        return list(range(claim.start, claim.start + 12))
    numbers = {abs(x) for r in formulas.atoms(Rational) for x in (r.p, r.q)}
    reach = _MAX_LANDMARK if grade_of(formulas) is Grade.CLOSED else 3 * count
    near = sorted({k + i for k in numbers if count <= k <= reach for i in range(-3, 4)})
    return [
        *range(claim.start, claim.start + count),
        *(k for k in near[:_MAX_LANDMARKS] if k >= claim.start),
    ]


def _fails(claim: Claim, indices: Iterable[int], inexact: bool) -> bool:
    """Tell whether the residual is surely not 0 at one of the indices."""

    def residual_test(probe: Probe) -> Callable[[int], bool]:
        for unknown, formula in claim.solution.items():
            probe.define(unknown, formula)
        equation = claim.equation
        terms = [probe.sequence(term, claim.n) for term in Add.make_args(equation)]

        def vanishes(index: int) -> bool:
            if equation.has(Sum):
                values = [
                    probe(t) for t in Add.make_args(at_index(equation, claim.n, index))
                ]
            else:
                values = [term(index) for term in terms]
            return (
                probe.cancel(values, _FLOAT_TOLERANCE)
                if inexact
                else probe.cancel(values)
            )

        return vanishes

    def holds_at(index: int) -> bool:
        return holds(lambda probe: residual_test(probe)(index))

    rough = residual_test(Probe())
    for index in indices:
        try:
            if index in claim.skipped or rough(index):
                continue
        except Undefined:
            if claim.at(index).has(
                S.NaN, S.ComplexInfinity, S.Infinity, S.NegativeInfinity
            ):
                return True
            continue
        if not holds_at(index):
            return True
    return False


def _judge_partial(problem: Problem, solution: Solution, inexact: bool) -> Verdict:
    if not is_partial(problem):
        raise NotImplementedError("systems of partial equations are not judged")
    for residual in residuals_on_grid(problem, solution):
        if _is_nonzero(residual, inexact):
            return False, residual
    if proves_partial(problem, solution):
        return True, S.Zero
    return None, substituted(problem.equations[0], solution)


def _tidied(residual: Expr) -> Expr:
    if residual.count_ops() > _MAX_TIDIED_SIZE:
        return residual
    return min(residual, residual.expand(), key=lambda e: e.count_ops())
