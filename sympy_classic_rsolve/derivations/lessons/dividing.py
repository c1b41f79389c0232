"""Divide and conquer: the substitution ``n = 2**k``."""

from __future__ import annotations

from sympy import (
    Expr,
    Function,
    Rational,
    S,
    Symbol,
    expand_log,
    log,
    perfect_power,
    powdenest,
)

from ...algebra.names import numbered_names
from ...algebra.terms import linear_parts
from ...problems.problem import (
    Problem,
    derived,
    is_single_sequence,
    taken_names,
    terms_of,
)
from .linear import linear_lesson
from .lines import Lesson, equal, line

# With n = 2**2**k, the numbers soon have too many digits.
COMPARED_POWERS = 5


def dividing_lesson(problem: Problem) -> Lesson | None:
    if not is_single_sequence(problem):
        return None
    (unknown,) = problem.unknowns
    y, n, taken = unknown.func, unknown.args[0], taken_names(problem)
    k = Symbol(_unused("k", taken), integer=True)
    t, terms = Function(_unused("t", taken)), terms_of(problem, unknown)
    given = [term.args[0] for term in problem.init]
    if not all(index.is_Rational and index > 0 for index in given):
        return None
    if not (found := _substitution([term.args[0] for term in terms], n, k, given)):
        return None
    point, exponent, shifts = found
    places = [_simplified(exponent.subs(n, index)) for index in given]
    if not all(place.is_Integer for place in places):
        return None
    renamed = {term: t(k + shift) for term, shift in zip(terms, shifts)}
    equation = _simplified(problem.equations[0].xreplace(renamed).xreplace({n: point}))
    equation = _with_powers_of(equation, k)
    init = {t(place): value for place, value in zip(places, problem.init.values())}
    if not (inner := linear_lesson(derived(problem, [equation], [t(k)], init))):
        return None
    (formula,) = inner.formulas
    known = [equal(term, value) for term, value in init.items()]
    lines = [
        line(
            "Substitute for the index, so that each argument is a whole number of "
            "steps from the next.",
            equal(n, point),
            equal(t(k), y(point)),
            *known,
        ),
        *inner.lines,
        line("So", equal(t(k), formula)),
        line(f"Go back to {n}.", equal(k, exponent)),
    ]
    indices = [point.subs(k, place) for place in inner.indices[:COMPARED_POWERS]]
    return Lesson(lines, [formula.xreplace({k: exponent})], indices)


def _unused(name: str, taken: frozenset[str]) -> str:
    return name if name not in taken else next(numbered_names(name, taken, 1))


def _simplified(expr: Expr) -> Expr:
    return powdenest(expand_log(expr, force=True), force=True)


def _with_powers_of(expr: Expr, k: Symbol) -> Expr:
    """Write ``2**(2*k + 1)`` as ``2*4**k``, which shows the base of the trial form."""

    def parted(part: Expr) -> Expr:
        slope, rest = linear_parts(part.exp, k) or (S.Zero, S.Zero)
        return part.base**rest * (part.base**slope) ** k if slope else part

    return expr.replace(lambda part: part.is_Pow and part.base.is_Rational, parted)


def _substitution(
    arguments: list[Expr], n: Symbol, k: Symbol, given: list[Expr]
) -> tuple[Expr, Expr, list[Expr]] | None:
    """Return ``n`` in terms of ``k``, its inverse, and the shift of each argument."""
    ratios = [argument / n for argument in arguments]
    is_power = not all(ratio.is_Rational for ratio in ratios)
    if is_power:
        pairs = [argument.as_base_exp() for argument in arguments]
        ratios = [exponent if base == n else S.Zero for base, exponent in pairs]
    if not all(ratio.is_Rational and ratio > 0 for ratio in ratios) or len(ratios) < 2:
        return None
    step = min(max(ratio, 1 / ratio) for ratio in ratios if ratio != 1)
    if not all(_exponent(ratio, step).is_Integer for ratio in ratios):
        step = Rational((step.is_Integer and perfect_power(step.p) or [step])[0])
    shifts = [_exponent(ratio, step) for ratio in ratios]
    if not all(shift.is_Integer for shift in shifts):
        return None
    first = min(given, default=S(2) if is_power else S.One)
    if is_power:
        return first ** (step**k), log(log(n, first), step), shifts
    if _exponent(first, step).is_Integer:
        return step**k, log(n, step), shifts
    return first * step**k, log(n / first, step), shifts


def _exponent(number: Expr, base: Expr) -> Expr:
    return expand_log(log(number) / log(base), factor=True).cancel()
