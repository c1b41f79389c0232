"""
Indefinite sums: closed where a closed form exists, finite sums elsewhere.

>>> from sympy import Symbol, factorial
>>> n = Symbol("n", integer=True)
>>> antidifference(n*factorial(n) + 1/(n + 1), n, 0)
[harmonic(n), factorial(n)]
"""

from __future__ import annotations

from functools import partial

from sympy import (
    Add,
    Dummy,
    Expr,
    Mul,
    Pow,
    S,
    Symbol,
    Tuple,
    count_ops,
    exp,
    factorial,
    harmonic,
    log,
    loggamma,
    polygamma,
    rf,
    subfactorial,
    uppergamma,
)

from ..algebra.factoring import integer_roots
from ..algebra.fields import is_rational_in
from ..algebra.hypergeometric_terms import HypergeometricTerm, hypergeometric_terms
from ..algebra.names import nodes_of
from ..algebra.operators import Operator
from ..algebra.rational_functions import RationalFunction
from ..algebra.rational_solutions import particular_rational_solution
from ..algebra.terms import (
    Term,
    linear_parts,
    shifted,
)
from ..algebra.tidying import factored
from ..functions.finite import FiniteSum
from ..numeric.evaluation import Evaluator, holds_numerically
from .collecting import has_high_degree, in_lowest_terms
from .harmonic_sums import harmonic_sum
from .rational_sums import sum_of_fraction
from .similar_terms import MAX_CRITICAL_DISTANCE, similar_terms
from .telescoping import telescoped

# Five copies of a long body cost much, and a shift would hardly shorten it.
_MAX_REINDEXED_NODES = 200
# Multiplying out a higher power seldom shortens a polynomial.
_MAX_EXPANDED_DEGREE = 6
# A partial sum of the exponential series may end this far from its factorial.
_MAX_SERIES_SHIFT = 3
# A harmonic number further out brings a constant of thousands of digits.
_MAX_FIRST_ARGUMENT = 1000


def antidifference(expr: Expr, n: Symbol, start: int) -> list[Expr]:
    """Return terms whose sum ``F`` has ``F(n + 1) - F(n) == expr`` from ``start``."""
    closed, remaining = close_sum(expr, n, start)
    return [*closed, open_sum(remaining, n, start)] if remaining != 0 else closed


def close_sum(expr: Expr, n: Symbol, start: int) -> tuple[list[Expr], Expr]:
    """Return the antidifferences of the terms that have one, and the other terms."""
    closed, terms = telescoped(similar_terms(expr, n, start), n, start)
    # Such terms may have a closed sum only together.
    parts = [t for t in terms if t.rest.has(harmonic) and t.base == t.kernel == 1]
    if parts and (found := harmonic_sum(Add(*(t.as_expr(n) for t in parts)), n, start)):
        closed, terms = closed + found, [t for t in terms if t not in parts]
    remaining = []
    for term in terms:
        found, rest = _close_term(term, n, start)
        if found and _starts_far_out(found, term, n, start):
            found, rest = [], term.as_expr(n)
        closed += found
        remaining.append(rest)
    return closed, Add(*remaining)


def _starts_far_out(closed: list[Expr], term: Term, n: Symbol, start: int) -> bool:
    """Tell whether a function that the term lacks is costly from its first value on."""
    kinds = harmonic, polygamma, loggamma, factorial, subfactorial, uppergamma
    new = Tuple(*closed).atoms(*kinds) - Tuple(*term).atoms(*kinds)
    firsts = (x.subs(n, start) for f in new for x in f.args if n in x.free_symbols)
    return any(x.is_Rational and abs(x) > _MAX_FIRST_ARGUMENT for x in firsts)


def open_sum(expr: Expr, n: Symbol, lower: Expr | int) -> Expr:
    """Return the sum of ``expr`` from ``lower`` to ``n - 1``, unevaluated."""
    k = Dummy("k", integer=True)
    return finite_sum(expr.xreplace({n: k}), k, S(lower), n - 1)


def finite_sum(
    summand: Expr, k: Symbol, lower: Expr, upper: Expr, shift: int = 1
) -> Expr:
    """Return a tidy unevaluated sum."""
    if summand == 0:
        return S.Zero
    summand, limits = reindexed(summand, k, lower, upper, shift)
    constant, summand = summand.as_independent(k, as_Add=False)
    return constant * FiniteSum(summand, limits)


def reindexed(
    body: Expr, k: Symbol, lower: Expr, upper: Expr, shift: int = 1
) -> tuple[Expr, tuple[Symbol, Expr, Expr]]:
    """Shift the index of a sum or product to where its body is shortest."""
    if len(nodes_of(body)) > _MAX_REINDEXED_NODES:
        return body, (k, lower, upper)
    bodies = {s: _shifted_tidily(body, k, -s) for s in (shift, 1, 0, 2, -1)}

    def cost(s: int) -> int:
        # Limits such as -1 and n + 1 look odd, unless they were there before.
        odd = bool(lower.is_Number and lower + s < min(lower, 0)) + bool(
            s > 0 and upper.as_coeff_Add()[0] + s > 0
        )
        return int(2 * count_ops(bodies[s]) + count_ops(upper + s) + 3 * odd)

    best = min(bodies, key=cost)
    return bodies[best], (k, lower + best, upper + best)


def _shifted_tidily(body: Expr, k: Symbol, amount: int) -> Expr:
    """Shift, and multiply out each polynomial factor that this shortens."""
    factors = []
    for part in Mul.make_args(shifted(body, k, amount)):
        base, exponent = part.as_base_exp()
        if base.is_Add and base.has(Pow) and base.is_polynomial(k):
            if not has_high_degree(Term(rational=base), _MAX_EXPANDED_DEGREE):
                part = min(base, base.expand(), key=count_ops) ** exponent
        factors.append(part)
    return Mul(*factors)


def hypergeometric_particular(
    operator: Operator, term: HypergeometricTerm, start: int
) -> HypergeometricTerm | None:
    """Solve ``operator(y) == term`` from ``start`` on by a similar term."""
    found = particular_rational_solution(operator.twist(term.ratio), term.multiplier)
    if found is None:
        return None
    solution = term.with_multiplier(found[0])
    critical = solution.critical_indices(start)
    if max(critical, default=start) > start + MAX_CRITICAL_DISTANCE:
        return None
    indices = {k - i for k in critical for i in range(-1, operator.order + 1)}
    indices = {k for k in indices if k >= start}
    is_right = not indices or _holds_at(operator, solution, term, indices)
    return solution if is_right else None


def _holds_at(
    operator: Operator,
    solution: HypergeometricTerm,
    term: HypergeometricTerm,
    indices: set[int],
) -> bool:
    n, formula, right = term.index, solution.as_expr(), term.as_expr()
    left = Add(*(c * shifted(formula, n, i) for i, c in enumerate(operator.as_exprs())))

    def test(evaluator: Evaluator) -> bool:
        got, true = evaluator.sequence(left, n), evaluator.sequence(right, n)
        return all(evaluator.agree(got(k), true(k)) for k in indices)

    return holds_numerically(test)


def _gosper(term: HypergeometricTerm, start: int) -> HypergeometricTerm | None:
    """Return a similar term whose difference is this one."""
    return hypergeometric_particular(Operator.first_order(term.ratio**0), term, start)


def _close_term(term: Term, n: Symbol, start: int) -> tuple[list[Expr], Expr]:
    if has_high_degree(term):
        return [], term.as_expr(n)
    (exact,) = hypergeometric_terms([term], n)
    if not exact.multiplier:
        return [], S.Zero
    if any(k >= start for k in integer_roots(exact.multiplier.denom)):
        return [], term.as_expr(n)
    if term.rest == 1 and (whole := _gosper(exact, start)):
        return [whole.as_expr()], S.Zero
    term = term._replace(constant=S.One, rational=factored(exact.multiplier))
    if term.rest != 1:
        return _close_with_rest(term, exact, start)
    if (lowest := in_lowest_terms(term, exact, start)) is not term:
        term, (exact,) = lowest, hypergeometric_terms([lowest], n)
    if term.kernel != 1:
        return _close_exponential_series(term, exact, start)
    quotient, remainder = divmod(exact.multiplier.numer, exact.multiplier.denom)
    proper = RationalFunction(remainder, exact.multiplier.denom)
    closed = []
    if quotient:
        polynomial = _gosper(exact.with_multiplier(RationalFunction(quotient)), start)
        if polynomial is None:
            return [], term.as_expr(n)
        closed = [polynomial.as_expr()]
    if term.base != 1:
        return closed, factored(proper) * exact.expr
    more, rest = sum_of_fraction(proper)
    return closed + more, rest


def _close_exponential_series(
    term: Term, exact: HypergeometricTerm, start: int
) -> tuple[list[Expr], Expr]:
    """Reduce a term to ``x**n/n!``, whose partial sums have names."""
    function, exponent = term.kernel.as_base_exp()
    x, n = term.base, exact.index
    if (
        (x == -1 or x.is_positive)
        and exponent == -1
        and isinstance(function, factorial)
    ):
        (m,) = function.args
        if (m - n).is_Integer:
            lasts = [
                last for last in (n, m - 1, m) if abs(last - m) <= _MAX_SERIES_SHIFT
            ]
            found = [_with_series(exact, x, m, last, start) for last in lasts]
            if any(found):
                return min(filter(None, found), key=count_ops), S.Zero
    return [], term.as_expr(n)


def _with_series(
    term: HypergeometricTerm, x: Expr, m: Expr, last: Expr, start: int
) -> list[Expr] | None:
    """Write the sum of a multiple of ``x**n/m!`` with the series up to ``last``."""
    n = term.index
    if min(m.subs(n, start), last.subs(n, start)) < 0:
        return None
    read = partial(term.field.rational_function, variable=n)
    spare = -(read(x) ** int(last + 1 - n)) / read(rf(m + 1, last + 1 - m))
    one = spare**0
    operator = Operator.first_order(one).twist(term.ratio)
    found = particular_rational_solution(operator, term.multiplier, [spare])
    if not found or any(k >= start for k in integer_roots(found[0].denom)):
        return None
    series = subfactorial(last) if x == -1 else exp(x) * uppergamma(last + 1, x)
    return [
        term.with_multiplier(found[0]).as_expr(),
        factored(one * found[1][0]) * series / factorial(last),
    ]


def _close_with_rest(
    term: Term, exact: HypergeometricTerm, start: int
) -> tuple[list[Expr], Expr]:
    n = exact.index
    weight = term._replace(rest=S.One).as_expr(n)
    if n not in weight.free_symbols:
        named = _named_sum(term.rest, n, start)
        if named is not None:
            return [weight * named], S.Zero
    step = _known_difference(term.rest, n)
    if step is not None and (summed := _gosper(exact, start)):
        # Summation by parts.
        outer = summed.as_expr()
        closed, rest = close_sum(-shifted(outer, n, 1) * step, n, start)
        if rest == 0 or isinstance(term.rest, FiniteSum):
            return [outer * term.rest, *closed], rest
    return [], in_lowest_terms(term, exact, start).as_expr(n)


def _named_sum(function: Expr, n: Symbol, start: int) -> Expr | None:
    """Sum ``log(a*n + b)`` and ``(n + b)**c``."""
    base, exponent = function.as_base_exp()
    if isinstance(function, log) and (parts := linear_parts(function.args[0], n)):
        slope, offset = parts[0], parts[1] / parts[0]
        if slope.is_positive and (offset + start).is_positive:
            whole = offset.is_Integer
            total = log(factorial(n + offset - 1)) if whole else loggamma(n + offset)
            return total + n * log(slope)
    if n not in exponent.free_symbols and (base - n).is_Integer:
        if base.subs(n, start) > 0:
            return harmonic(base - 1, -exponent)
    return None


def _known_difference(function: Expr, n: Symbol) -> Expr | None:
    """Return ``f(n + 1) - f(n)`` for a function that is itself a sum."""
    if isinstance(function, harmonic):
        argument, order = (*function.args, S.One)[:2]
        if (argument - n).is_number and order.is_Integer:
            return (argument + 1) ** -order
    if isinstance(function, polygamma):
        order, argument = function.args
        if is_rational_in(argument, n) and argument.diff(n) == 1 and order.is_Integer:
            return (-1) ** order * factorial(order) / argument ** (order + 1)
    if isinstance(function, FiniteSum) and len(function.limits) == 1:
        ((k, lower, upper),) = function.limits
        fixed = n not in lower.free_symbols | function.function.free_symbols
        if fixed and (upper - n).is_Integer:
            return function.function.xreplace({k: upper + 1})
    return None
