"""Collect like terms of a sequence, and cancel their factorials."""

from __future__ import annotations

from sympy import Add, Expr, Integer, Mul, Pow, Sum, Symbol, count_ops

from ..algebra.factoring import integer_roots
from ..algebra.fields import ExactField, compact
from ..algebra.hypergeometric_terms import HypergeometricTerm, hypergeometric_terms
from ..algebra.names import nodes_of
from ..algebra.terms import (
    Term,
    group_terms,
    split_terms,
    value_at,
)
from ..algebra.tidying import rational_expr, times_power
from .gamma_products import GammaProduct

# Gosper's algorithm takes the cube of the degree, in fractions.
_MAX_CLOSED_DEGREE = 200
# A polynomial of higher degree is not factored again once it is multiplied out.
_MAX_EXPANDED_DEGREE = 12
# Factoring in more parameters takes seconds.
_MAX_GENERATORS = 4


def has_high_degree(term: Term, limit: int = _MAX_CLOSED_DEGREE) -> bool:
    """Tell whether a closed sum would fill a book, and take seconds to find."""
    exponents = (e.exp for e in nodes_of(term.rational) if isinstance(e, Pow))
    return any(isinstance(e, Integer) and e.p > limit for e in exponents)


def collect_terms(expr: Expr, n: Symbol, start: int) -> Expr:
    """Return a shorter expression that equals ``expr`` from ``start`` on."""
    groups: dict[tuple[Expr, Expr], list[Expr]] = {}
    for term in group_terms(split_terms(expr, n)):
        term = _shortened(term, n, start)
        weight, shape = _content_and_shape(term.rational, n)
        key = shape * term.kernel, term.base
        groups.setdefault(key, []).append(Mul(weight, term.constant, term.rest))
    total = []
    for (shape, base), parts in groups.items():
        if shape == 1 and not any(part.has(Sum) for part in parts):
            total += [times_power(part, base, n) for part in parts]
        elif len(parts) > 1:
            total.append(times_power(Add(*parts), base, n) * shape)
        else:
            number, part = parts[0].as_coeff_Mul()
            total.append(
                Mul(times_power(number, base, n), part, shape)
                if base != 1
                else Mul(number, part, shape)
            )
    return Add(*total)


def _shortened(term: Term, n: Symbol, start: int) -> Term:
    field = ExactField([term.rational], n)
    domain = field.domain
    is_large = domain.is_FractionField and (
        len(domain.symbols) > _MAX_GENERATORS or not domain.domain.is_QQ
    )
    if is_large or has_high_degree(term):
        return term
    rational = rational_expr(field.rational_function(term.rational, n))
    if has_high_degree(term, _MAX_EXPANDED_DEGREE) and term.rest != 1:
        rational = min(rational, term.rational, key=count_ops)
    term = term._replace(rational=rational)
    if term.kernel == 1:
        return term
    (exact,) = hypergeometric_terms([term], n)
    return min(term, in_lowest_terms(term, exact, start), key=_size)


def _content_and_shape(rational: Expr, n: Symbol) -> tuple[Expr, Expr]:
    content, primitive = rational.as_content_primitive()
    constant, shape = primitive.as_independent(n, as_Add=False)
    if shape.could_extract_minus_sign() and shape.is_Add:
        constant, shape = -constant, -shape
    return content * constant, shape


def _size(term: Term) -> int:
    if term.kernel == 1:
        return int(count_ops(term.rational))
    return int(count_ops(term.rational) + 2 * count_ops(term.kernel))


def in_lowest_terms(term: Term, exact: HypergeometricTerm, start: int) -> Term:
    """Cancel the factorials of a term against one another and its rational part."""
    if term.kernel == 1 or not exact.multiplier or exact.critical_indices(start):
        return term
    if any(not f.as_base_exp()[0].is_Function for f in Mul.make_args(term.kernel)):
        return term
    product = GammaProduct(exact.ratio, start, exact.multiplier, spread=12)
    zeros = integer_roots(exact.multiplier.numer)
    index = next(k for k in range(start, start + len(zeros) + 1) if k not in zeros)
    scale = exact.at(index) / value_at(product.as_expr(), exact.index, index)
    if scale == 0 or not scale.is_finite and scale.is_number:
        return term
    constant = scale if scale.is_Rational else compact(scale).factor()
    return Term(constant, product.rational, product.base, product.kernel, term.rest)
