"""Judge a formula against a recurrence."""

from __future__ import annotations

from collections.abc import Callable, Iterable, Mapping, Sequence
from dataclasses import replace
from typing import Any

from sympy import (
    Basic,
    Equality,
    Expr,
    Integral,
    Rational,
    S,
    Subs,
    Sum,
    Tuple,
    ceiling,
    floor,
)
from sympy.core.assumptions import check_assumptions

from ..algebra.thresholds import has_tower
from ..algebra.zero import is_zero
from ..checking.indices import TOWER_TERMS
from ..checking.proofs.unproved import MAX_SKIPPED, Unproved
from ..checking.substitution import residual_test
from ..numeric.arithmetic import TOLERANCE, Undefined
from ..numeric.evaluation import Evaluator, holds_numerically
from ..plugin.selection import forward
from ..problems.boundaries import is_partial
from ..problems.linear import has_history, read_indexing
from ..problems.problem import Problem, terms_of
from ..problems.ranges import FiniteRange, as_endless, finite_range
from ..reading.arguments import check_namesakes, read_problem
from ..reading.expressions import as_functions, is_list, read_expr
from ..reading.floats import float_digits, to_exact
from ..reading.kinds import Direction, Equations, Given, Index, Scalar, Unknowns
from ..reading.results import with_kept_symbols
from ..solutions.answer import Answer, Grade, grade_of
from ..solutions.constraints import impose
from .claims import Claim, Solution, claims_in_one_index, substituted
from .partial_claims import proves_partial, residuals_on_grid

Verdict = tuple[bool | None, Expr]

_NO_VALUES = (S.NaN, S.ComplexInfinity, S.Infinity, S.NegativeInfinity)
# Most wrong formulas fail at once, before any proof is tried.
_FIRST_TRIED = 4
# Rounding errors grow, so floats are judged on so many first terms.
_ROUNDED_TERMS = 70
# Indices near the numbers in a formula: how many, and how far out, stay cheap.
_MAX_THRESHOLDS = 100
_MAX_THRESHOLD = 20_000
# Expanding a larger residual takes long, and nobody reads it.
_MAX_TIDIED_SIZE = 300
# How many indices are searched for a failure, by how costly a term is.
_SEARCHED = {Grade.CLOSED: 250, Grade.SUMS: 70, Grade.DERIVATIVE: 20, Grade.FORMAL: 70}
# A symbol in the end of the range takes this value, to look for a failure.
_SAMPLE_LENGTH = 7
# Floats agree to this, relatively; and a given value, absolutely, to the second.
_FLOAT_TOLERANCE, _GAP_TOLERANCE = 1e-9, 1e-6


def checkrecsol(
    f: Equations,
    y: Unknowns,
    sol: Scalar | Basic | Sequence[Basic] | Mapping[Expr, Expr],
    init: Given = None,
    *,
    start: Index | None = None,
    stop: Index | None = None,
    direction: Direction = "forward",
) -> Verdict:
    """
    Prove or refute that a formula solves a recurrence and meets its given values.

    Explanation
    ===========

    A proof is by normal forms, by peeling sums and products, by the
    recurrences of named functions, and by creative telescoping. Agreement at some
    indices is no proof.

    Parameters and constants are generic. A formula with floats is judged up to
    rounding, and so is proved only if its decimals are exact.

    Parameters
    ==========

    f, y, init, start, stop, direction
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
    options = {"start": start, "stop": stop, "direction": direction}
    typed = read_problem(f, y, init, options)
    formulas = [with_kept_symbols(e, y, typed) for e in _read_formulas(sol, y)]
    check_namesakes(formulas, typed.unknowns[0])
    if any(formula.has(*(u.func for u in typed.unknowns)) for formula in formulas):
        raise ValueError("the formula must not hold the unknown itself")
    return verdict_on(typed, formulas)


def verdict_on(
    typed: Problem, formulas: Sequence[Expr], refute: bool = True
) -> Verdict:
    """Judge one formula per unknown. Without ``refute``, no far failure is sought."""
    problem, n = forward(typed), typed.unknowns[0].args[0]
    inexact = bool(problem._digits or float_digits(formulas))
    mirror = {n: -n} if problem is not typed else {}
    solution = {
        u: to_exact(e).xreplace(mirror) for u, e in zip(problem.unknowns, formulas)
    }
    if is_partial(problem):
        verdict, residual = _judge_partial(problem, solution, inexact)
    else:
        verdict, residual = _judge(problem, solution, inexact, refute)
    return verdict, residual.xreplace(mirror)


def is_proved(typed: Problem, formulas: Sequence[Expr]) -> bool:
    """Tell whether ``checkrecsol`` proves the formulas."""
    n = typed.unknowns[0].args[0]
    # No proof looks inside an integral, and SymPy takes long to evaluate one.
    if any(i.has(n) for formula in formulas for i in formula.atoms(Integral)):
        return False
    try:
        return verdict_on(typed, formulas, refute=False)[0] is True
    except (NotImplementedError, ValueError):
        # The proof is past its limits.
        return False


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
        size = abs(Evaluator()(value))
    except Undefined:
        return bool(value.has(*_NO_VALUES))
    return bool(size > _GAP_TOLERANCE) if inexact else is_zero(value) is False


def _judge(
    problem: Problem, solution: Solution, inexact: bool, refute: bool
) -> Verdict:
    # With its floors an equation holds off the orbits too, where nothing is proved.
    proved = not any(
        term.has(floor, ceiling) for u in solution for term in terms_of(problem, u)
    )
    for term, value in problem.init.items():
        gap = substituted(term - value, solution).doit()
        # A symbolic index is generic, where a branch for the first terms is not taken.
        if _is_nonzero(gap, inexact) and not (term.free_symbols and gap.has(Sum)):
            return False, gap
        proved = proved and bool(is_zero(gap))
    end = finite_range(problem)
    endless = as_endless(problem, dict(problem.init)) if end else problem
    claims = claims_in_one_index(endless, solution)
    residuals = [substituted(equation, solution) for equation in problem.equations]
    for claim, residual in zip(claims, residuals * len(claims)):
        if end:
            verdict = _verdict_up_to(claim, _last_index(problem, end), inexact)
        else:
            verdict = _verdict(claim, residual, inexact, refute)
        if verdict is False:
            return False, _tidied(residual)
        if verdict is None:
            proved, residuals[0] = False, residual
    if problem._constraints:
        met = _meets_constraints(problem, solution, claims[0].start)
        if met is False and not inexact:
            return False, substituted(problem._constraints[0], solution)
        proved = proved and bool(met)
    return (True, S.Zero) if proved else (None, residuals[0])


def _verdict(claim: Claim, residual: Expr, inexact: bool, refute: bool) -> bool | None:
    if _fails(claim, range(claim.start, claim.start + _FIRST_TRIED), inexact):
        return False
    if _is_proved(claim):
        return True
    if not refute:
        return None
    # A residual can be far too small to see beside the terms.
    if grade_of(residual) is Grade.CLOSED and claim.start not in claim.skipped:
        if not inexact and _is_nonzero(claim.at(claim.start), inexact):
            return False
    suspects = _suspects(claim)[: _ROUNDED_TERMS if inexact else None]
    return False if _fails(claim, suspects, inexact) else None


def _last_index(problem: Problem, end: FiniteRange) -> Expr | None:
    """Return the end in the index of the claims; along an orbit it is not known."""
    if end.shifted is None and not has_history(problem):
        return None
    return end.stop - read_indexing(problem).origin


def _verdict_up_to(claim: Claim, last: Expr | None, inexact: bool) -> bool | None:
    """On a finite range, only a failure within it refutes."""
    if last is not None and last.is_Integer and last <= claim.start + MAX_SKIPPED:
        indices = range(claim.start, int(last) + 1)
        if _fails(claim, indices, inexact):
            return False
        return all(is_zero(claim.at(k)) for k in indices) or None
    if last is not None:
        sample = dict.fromkeys(last.free_symbols, S(_SAMPLE_LENGTH))
        is_allowed = all(check_assumptions(value, s) for s, value in sample.items())
        if is_allowed and (stop := last.subs(sample)).is_Integer:
            formulas = {u: e.subs(sample) for u, e in claim.solution.items()}
            own = replace(
                claim, equation=claim.equation.subs(sample), solution=formulas
            )
            indices = range(claim.start, int(stop) + 1)[:_ROUNDED_TERMS]
            # The sample may be a value of the parameter that is not generic.
            if not any(own.at(k).has(*_NO_VALUES) for k in indices[:_SAMPLE_LENGTH]):
                if _fails(own, indices, inexact):
                    return False
    return _is_proved(claim) or None


def _meets_constraints(problem: Problem, solution: Solution, first: int) -> bool | None:
    """Judge the conditions at infinity and on totals."""
    answer = Answer(tuple(solution.values()), valid_from=first)
    try:
        fitted = impose(problem, answer, problem._constraints)
    except NotImplementedError:
        return None
    if not fitted.formulas:
        return False
    is_unconditional = all(isinstance(entry, Expr) for entry in fitted.assumed)
    gaps = (a - b for a, b in zip(fitted.formulas, answer.formulas))
    return (is_unconditional and all(map(is_zero, gaps))) or None


def _is_proved(claim: Claim) -> bool:
    try:
        stop = claim.proved_from()
    except (Unproved, NotImplementedError):
        return False
    early = (k for k in range(claim.start, stop) if k not in claim.skipped)
    return stop <= claim.start + MAX_SKIPPED and all(
        is_zero(claim.at(k)) for k in early
    )


def _suspects(claim: Claim) -> list[int]:
    """Return the first indices, and those near the numbers in the formula."""
    formulas = Tuple(*claim.solution.values(), claim.equation)
    count = _SEARCHED[grade_of(formulas)] // max(
        1, sum(s.function.has(Sum, Subs) for s in formulas.atoms(Sum)) * 4
    )
    if has_tower(formulas, claim.n):
        return list(range(claim.start, claim.start + TOWER_TERMS))
    numbers = {abs(x) for r in formulas.atoms(Rational) for x in (r.p, r.q)}
    reach = _MAX_THRESHOLD if grade_of(formulas) is Grade.CLOSED else 3 * count
    near = sorted({k + i for k in numbers if count <= k <= reach for i in range(-3, 4)})
    return [
        *range(claim.start, claim.start + count),
        *(k for k in near[:_MAX_THRESHOLDS] if k >= claim.start),
    ]


def _fails(claim: Claim, indices: Iterable[int], inexact: bool) -> bool:
    """Tell whether the residual is surely not 0 at one of the indices."""

    def test_at(evaluator: Evaluator) -> Callable[[int], bool]:
        tolerance = _FLOAT_TOLERANCE if inexact else TOLERANCE
        return residual_test([claim.equation], claim.solution, evaluator, tolerance)

    def holds_at(index: int) -> bool:
        return holds_numerically(lambda evaluator: test_at(evaluator)(index))

    rough = test_at(Evaluator())
    symbols = Tuple(claim.equation, *claim.solution.values()).free_symbols
    has_parameters = bool(symbols - {claim.n, *(u.args[0] for u in claim.solution)})
    for index in indices:
        try:
            if index in claim.skipped or rough(index):
                continue
        except Undefined:
            if claim.at(index).has(*_NO_VALUES):
                return True
            continue
        if not holds_at(index):
            # Sampled parameters only point to a failure: the exact residual decides.
            return inexact or not has_parameters or is_zero(claim.at(index)) is False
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
