"""SymPy's named sequences and polynomials, put for what is identical to them."""

from __future__ import annotations

from collections.abc import Sequence

from sympy import (
    Add,
    Dummy,
    Eq,
    Expr,
    Mod,
    Mul,
    Piecewise,
    Pow,
    S,
    Symbol,
    cancel,
    chebyshevt,
    chebyshevu,
    count_ops,
    expand,
    factor,
    factorial2,
    floor,
    powsimp,
)
from sympy.concrete.expr_with_limits import ExprWithLimits

from ..algebra.names import nodes_of
from ..algebra.terms import Term, power, shifted, split_terms, term_ratio, value_at
from ..functions.derivative import NthDerivative
from ..functions.hargreave import HargreaveCoefficient
from ..summation.gamma_products import gamma_offsets
from .formal_series import as_one_series
from .named_numbers import named_coefficient

# Cancelling a radical out of a longer formula takes over a tenth of a second.
_MAX_CANCELLED_NODES = 250


def with_names(formula: Expr, n: Symbol, first: int) -> Expr:
    """Return a formula with the same values at the integers from ``first`` on."""
    nodes = nodes_of(formula)
    for node in nodes:
        if isinstance(node, NthDerivative):
            return _with_named_numbers(formula, n, first)
        if isinstance(node, HargreaveCoefficient):
            return as_one_series(formula, n, first)
        if isinstance(node, Mod) and isinstance(formula, Piecewise):
            return _with_double_factorials(formula, n, first)
    powers = [e for e in nodes if isinstance(e, Pow) and _radical_of(e) is not None]
    if powers and len(nodes) <= _MAX_CANCELLED_NODES:
        return _with_chebyshev(formula, powers, n)
    return formula


def _with_named_numbers(formula: Expr, n: Symbol, first: int) -> Expr:
    names = {}
    for derivative in formula.atoms(NthDerivative):
        function, order = derivative._parts()
        is_natural = (order - n).is_Integer and order.subs(n, first) >= 0
        if is_natural and derivative.point == (0,):
            name = named_coefficient(function, derivative.variables[0], order)
            if name is not None:
                names[derivative] = name
    return formula.xreplace(names)


def _radical_of(node: Pow) -> Expr | None:
    """Return the square root of parameters in the base of a varying power."""
    if node.exp.is_Number or not node.base.is_Add:
        return None
    roots = [e for e in nodes_of(node.base) if isinstance(e, Pow) and e.exp is S.Half]
    return roots[0] if len(roots) == 1 and roots[0].free_symbols else None


def _with_chebyshev(formula: Expr, powers: Sequence[Pow], n: Symbol) -> Expr:
    """Use ``(x + s)**e == T(e, x) + s*U(e - 1, x)``, where ``s**2 == x**2 - 1``."""
    radical, root = _radical_of(powers[0]), Dummy()
    if radical is None or formula.has(Piecewise, ExprWithLimits):
        return formula
    square, whole = radical.args[0], Dummy(integer=True, nonnegative=True)
    if square.has(n):
        return formula
    x = powers[0].base.xreplace({radical: S.Zero})
    rules, exponents = {}, []
    for node in powers:
        is_whole = node.exp.xreplace({n: whole}).is_integer
        if not is_whole or expand((node.base - x) ** 2 - x**2 + 1) != 0:
            return formula
        e = node.exp
        rules[node] = chebyshevt(e, x) + (node.base - x) * chebyshevu(e - 1, x)
        exponents.append(e)
    named = formula.xreplace(rules).replace(
        lambda e: e.is_Pow and e.base == square and (2 * e.exp).is_odd,
        lambda e: root ** (2 * e.exp),
    )
    e = exponents[0]
    t, u = chebyshevt(e, x), chebyshevu(e - 1, x)
    forms = []
    for other in (
        t,
        chebyshevu(e, x) - x * u,
        x * u - chebyshevu(e - 2, x),
        (chebyshevt(e + 1, x) - (x**2 - 1) * u) / x,
        (chebyshevt(e - 1, x) + (x**2 - 1) * u) / x,
    ):
        form = cancel(named.xreplace({t: other})).xreplace({root: radical})
        if (form := factor(form)).has(radical, 1 / radical):
            return formula
        forms.append(form)
    return min([*forms, formula], key=count_ops)


def _with_double_factorials(formula: Piecewise, n: Symbol, first: int) -> Expr:
    """Write the factorials of half the index, in the cases of its parity."""
    if len(formula.args) < 2 or formula.args[-2].args[1] != Eq(Mod(n, 2), 0):
        return formula
    *listed, even, odd = formula.args
    half, parts = Dummy(integer=True), []
    for residue, case in enumerate((even, odd)):
        at = -((residue - first) // 2)
        terms = split_terms(case.args[0].xreplace({n: 2 * half + residue}), half)
        named = [_double_factorials(t, half, at, n - residue) for t in terms]
        if any(term is None for term in named):
            return formula
        parts.append(Add(*filter(None, named)))
    arguments = (f.args[0].subs(n, first) for p in parts for f in p.atoms(factorial2))
    if any(argument < -1 for argument in arguments):
        return formula
    common = Mul(*set(Mul.make_args(parts[0])).intersection(Mul.make_args(parts[1])))
    tail = Piecewise((parts[0], even.args[1]), (parts[1], True))
    if common != 0 and not listed:
        cases = (parts[0] / common, even.args[1]), (parts[1] / common, True)
        tail = common * Piecewise(*cases)
    if listed:
        rest = tail.args if isinstance(tail, Piecewise) else [(tail, True)]
        tail = Piecewise(*listed, *rest, evaluate=False)
    return min(formula, tail, key=lambda e: len(str(e)))


def _double_factorials(term: Term, half: Symbol, at: int, even: Expr) -> Expr | None:
    """Rewrite a hypergeometric term in ``half >= at``, where ``even == 2*half``."""
    if term.rest != 1:
        return None
    absorbed = term._replace(rational=S.One, rest=factor(term.rational))
    forms = [_by_ratio(t, half, at, even) for t in (term, absorbed)]
    return min((f for f in forms if f is not None), key=count_ops, default=None)


def _by_ratio(term: Term, half: Symbol, at: int, even: Expr) -> Expr | None:
    """Rewrite all but ``term.rational``; ``term.rest`` is rational too."""
    growth = shifted(term.rest, half, 1) / term.rest
    if (gammas := gamma_offsets(term_ratio(term, half) * growth, half)) is None:
        return None
    base, kernel = gammas[0], S.One
    for offset, exponent in gammas[1].items():
        if not (2 * offset).is_Integer or at + offset <= 0:
            return None
        kernel *= factorial2(2 * (half + offset - 1)) ** exponent
        base /= S(2) ** exponent
    old = term.constant * power(term.base, half) * term.kernel * term.rest
    scale = value_at(old, half, at) / value_at(base**half * kernel, half, at)
    if scale == 0 or scale.has(S.NaN, S.ComplexInfinity):
        return None
    shape = (factor(term.rational) * kernel).xreplace({half: even / 2})
    return powsimp(scale) * shape * power(base, floor(even.as_coeff_Add()[1] / 2))
