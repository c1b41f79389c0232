"""Read an equation as the running time of an algorithm: earlier terms and a cost."""

from __future__ import annotations

from collections.abc import Mapping
from math import lcm
from typing import NamedTuple

from sympy import (
    Add,
    Basic,
    Dummy,
    Equality,
    Expr,
    MatrixBase,
    Mod,
    Order,
    Piecewise,
    Pow,
    S,
    Sum,
    Symbol,
    Tuple,
)
from sympy.core.function import AppliedUndef

from ..algebra.inversion import invert
from ..algebra.signs import sign_of
from ..problems.history import HistoryTerms
from ..problems.linear import linear_form, nonzero_terms, with_given_terms
from ..problems.problem import Problem, restated
from ..problems.stepping import at_index
from ..reading.kinds import Equations
from .magnitudes import leading_term, without_rounding

# Stands for the constant that an O term hides.
HIDDEN_CONSTANT = Dummy("c", positive=True)
# A sum over earlier terms that is empty for longer than this is taken as it stands.
_MAX_BASE_CASES = 30


def without_orders(f: Equations) -> tuple[Equations, bool]:
    """Write each ``O(g)`` as ``HIDDEN_CONSTANT*g``, and tell if there was one."""
    if isinstance(f, (list, tuple)):
        pairs = [without_orders(equation) for equation in f]
        return type(f)(e for e, _ in pairs), any(found for _, found in pairs)
    if not isinstance(f, (Basic, MatrixBase)) or not (orders := f.atoms(Order)):
        return f, False
    for order in orders:
        if any(point is not S.Infinity for point in order.point):
            raise ValueError(
                f"{order} is a bound near 0: write O({order.expr}, "
                f"({order.variables[0]}, oo))"
            )
    exact = {order: HIDDEN_CONSTANT * order.expr for order in orders}
    if isinstance(f, Equality):
        return f.lhs.xreplace(exact) - f.rhs.xreplace(exact), True
    return f.xreplace(exact), True


class RunningTime(NamedTuple):
    """``T(n) = sum(c*T(argument) for argument, c in terms.items()) + cost``."""

    terms: Mapping[Expr, Expr]
    cost: Expr
    n: Symbol


def _last(terms: list[Expr], index: Symbol, n: Symbol) -> Expr:
    """Return the term whose argument is the largest, far out."""
    top, *others = sorted(terms, key=lambda t: (t.args[0] - index).has(index))
    for term in others:
        gap = without_rounding(term.args[0] - top.args[0]).xreplace({index: n}).expand()
        if gap != 0 and sign_of(leading_term(gap, n).bounds()[0]) > 0:
            top = term
    return top


def read_running_time(problem: Problem) -> RunningTime | None:
    """Solve one linear equation for its last term, in a positive index."""
    (equation,), (unknown,) = with_given_terms(problem), problem.unknowns
    n = Symbol(unknown.args[0].name, positive=True)
    form = linear_form(equation.xreplace({unknown.args[0]: n}), [unknown.func])
    if form is None:
        return None
    terms = {t.args[0]: c for t, c in nonzero_terms(form).items()}
    if not terms or not all(argument.has(n) for argument in terms):
        return None
    top = _last([unknown.func(argument) for argument in terms], n, n).args[0]
    if (place := invert(without_rounding(top), n, n)) is None:
        return None
    lead = -terms.pop(top)
    moved = {
        a.xreplace({n: place}): (c / lead).subs(n, place) for a, c in terms.items()
    }
    return RunningTime(moved, (form.get(S.One, S.Zero) / lead).subs(n, place), n)


def by_residue(time: RunningTime) -> list[RunningTime]:
    """Return the equation for each residue of the index, where its rule has cases."""
    exprs = Tuple(*time.terms.values(), time.cost)
    tests = {m for p in exprs.atoms(Piecewise) for m in p.atoms(Mod)}
    tests |= Tuple(*time.terms.values()).atoms(Mod)
    if not all(m.args[1].is_Integer and (m.args[0] - time.n).is_Integer for m in tests):
        return [time]
    cases = []
    for residue in range(lcm(*(int(m.args[1]) for m in tests))):
        *weights, cost = exprs.xreplace({m: m.subs(time.n, residue) for m in tests})
        terms = {a: c for a, c in zip(time.terms, weights) if c != 0}
        cases.append(RunningTime(terms, cost, time.n))
    return cases


def with_positive_symbols(cost: Expr, n: Symbol) -> Expr:
    """Take the factors of a cost to be positive, unless they are known not to be."""
    exponents = {s for p in cost.atoms(Pow) for s in p.exp.free_symbols}
    bases = {s for p in cost.atoms(Pow) if p.exp.has(n) for s in p.base.free_symbols}
    plain = (s for s in cost.free_symbols - exponents - bases if s.is_positive is None)
    return cost.xreplace({s: Dummy(s.name, positive=True) for s in plain})


def base_cases(problem: Problem) -> dict[Expr, Dummy]:
    """Return a positive symbol for each term such as ``T(1)`` in the equations."""
    calls = Tuple(*problem.equations).atoms(*(u.func for u in problem.unknowns))
    fixed = sorted((call for call in calls if call.args[0].is_number), key=str)
    return {call: Dummy(str(call), positive=True) for call in fixed}


def past_empty_sums(problem: Problem) -> Problem:
    """Free the first terms of a full history, which its empty sums would fix."""
    terms = HistoryTerms(problem)
    for start in range(terms.start, terms.start + _MAX_BASE_CASES):
        if len(at_index(terms.equation, terms.n, start).atoms(terms.function)) > 1:
            return restated(problem, start=S(start))
    return problem


def is_never_negative(expr: Expr, n: Symbol, first: Expr) -> bool:
    """Tell whether that is proved for all indices from ``first`` on."""
    moved = expr.subs(n, first + Dummy(nonnegative=True, integer=True))
    return bool(moved.is_nonnegative or moved.factor().is_nonnegative)


def with_largest_cost(problem: Problem) -> Problem:
    """
    Return a problem without ``O`` terms, whose positive solutions bound the others.

    That needs a last term that rises with each of the earlier ones.
    """
    if len(problem.unknowns) > 1:
        raise NotImplementedError("an O term needs a single equation")
    (equation,), (unknown,) = with_given_terms(problem), problem.unknowns
    y, index = unknown.func, unknown.args[0]
    n = Symbol(index.name, positive=True)
    # A sum over earlier terms counts as one term, with a small argument.
    totals = sorted((s for s in equation.atoms(Sum) if s.has(y)), key=str)
    marks = {s: y(index / (i + 2)) for i, s in enumerate(totals)}
    form = linear_form(equation.xreplace(marks), [y])
    if form is None or any(c.has(HIDDEN_CONSTANT) for t, c in form.items() if t != 1):
        raise NotImplementedError("an O term must be the cost of a linear equation")
    free, terms = form.get(S.One, S.Zero), nonzero_terms(form)
    top = _last(list(terms), index, n)
    weights = [-c / terms[top] for term, c in terms.items() if term != top]
    signs = (leading_term(w.xreplace({index: n}), n).bounds()[0] for w in weights)
    if not all(map(_has_positive_weights, totals)) or any(
        sign_of(s) < 0 for s in signs
    ):
        raise NotImplementedError(
            "an O term gives a bound only if earlier terms have positive coefficients"
        )
    cost = (free / terms[top]).xreplace({index: n})
    parts = [cost.subs(HIDDEN_CONSTANT, 0), *Add.make_args(cost.diff(HIDDEN_CONSTANT))]
    bound = Add(*(leading_term(part, n).scale(n) for part in parts if part != 0))
    largest = Add(*(c * term for term, c in terms.items()))
    largest -= terms[top] * bound.xreplace({n: index})
    return restated(problem, [largest.xreplace({m: s for s, m in marks.items()})], {})


def _has_positive_weights(total: Sum) -> bool:
    form = linear_form(total.function, [t.func for t in total.atoms(AppliedUndef)])
    if form is None or len(total.limits) > 1:
        return False
    ((k, _, upper),) = total.limits
    inner, gap = Dummy(positive=True), Dummy(positive=True)
    order = {k: inner, **dict.fromkeys(upper.free_symbols, inner + gap)}
    return all(weight.xreplace(order).is_nonnegative for weight in form.values())
