"""Guess a recurrence from the first terms of a sequence."""

from __future__ import annotations

from collections.abc import Iterable

from sympy import QQ, Expr, Float

from ..algebra.fields import Element, ExactField
from ..algebra.guessing import guess_relation
from ..reading.arguments import check_namesakes
from ..reading.expressions import read_expr
from ..reading.kinds import Index, Scalar
from .equations import Found, equation_and_init, read_index

# The search uses the last 400 terms; checking the others takes seconds at these sizes.
_MAX_TERMS = 10_000
_MAX_DIGITS = 10**8
# Exact elimination grows steeply with the number of variables.
_MAX_PARAMETERS = 6


def guess_recurrence(
    terms: Iterable[Scalar], y: Expr, start: Index = 0
) -> Found | None:
    """
    Guess a linear recurrence with polynomial coefficients from terms.

    Explanation
    ===========

    The recurrence has the least order found, and may have a polynomial right
    side. It fits at least 5 equations more than it has free coefficients. That
    is evidence and no proof: the next term may break it.

    The first three terms, or the first quarter, need not follow the rule. The
    given values then begin after those that do not.

    Parameters
    ==========

    terms : list
        Exact numbers, or rational functions of up to 6 parameters; at most
        10,000 of them. Recurrences with up to about 390 coefficients are searched.
    y : Expr
        The unknown, such as ``y(n)``.
    start : int
        The index of the first term.

    Returns
    =======

    tuple or None
        ``(equation, init)`` for ``rsolve``, or ``None`` if no recurrence fits.
        ``init`` reaches past each term at which the leading coefficient vanishes.

    Examples
    ========

    >>> from sympy import Function, Symbol, prime
    >>> from sympy_classic_rsolve import guess_recurrence
    >>> y, n = Function("y"), Symbol("n", integer=True)
    >>> guess_recurrence([1, 1, 2, 5, 14, 42, 132, 429, 1430], y(n))
    ((n + 2)*y(n + 1) - 2*(2*n + 1)*y(n), {y(0): 1})
    >>> guess_recurrence([prime(k) for k in range(1, 50)], y(n)) is None
    True

    See Also
    ========

    find_recurrence
    """
    n, first, values = read_index(y), read_expr(start, "start"), _read_terms(terms)
    if not first.is_Integer:
        raise ValueError(f"start must be an integer, not {start}")
    check_namesakes(values, y)
    if any(value.has(n) for value in values):
        raise ValueError(
            f"the terms must not hold the index {n}; find_recurrence takes a formula"
        )
    field = ExactField(values)
    if field.domain.is_FractionField and len(field.domain.symbols) > _MAX_PARAMETERS:
        raise ValueError(
            f"the terms hold {len(field.domain.symbols)} independent constants,"
            f" and the limit is {_MAX_PARAMETERS}"
        )
    convert = _as_fraction if field.domain.is_QQ else field.element
    elements, offset = [convert(value) for value in values], int(first)
    relation = guess_relation(elements, field.ring(n), offset)
    if relation is None:
        return None
    stop = min(relation.regular_from + relation.order, offset + len(values))
    return equation_and_init(relation, y, lambda k: values[k - offset], stop)


def _as_fraction(value: Expr) -> Element:
    # The ordinary constructor would take the gcd of huge numbers again.
    return getattr(QQ.dtype, "_new", QQ.dtype)(value.p, value.q)


def _read_terms(terms: Iterable[Scalar]) -> list[Expr]:
    if isinstance(terms, (str, dict, set)) or not isinstance(terms, Iterable):
        raise ValueError(f"terms must be a list of the terms in order, not {terms!r}")
    values, bits = [], 0
    for term in terms:
        values.append(value := read_expr(term, "a term"))
        if value.is_Rational:
            bits += value.p.bit_length() + value.q.bit_length()
        elif value.has(Float):
            raise ValueError(
                f"the term {value} holds a float: a rounded value satisfies no exact"
                " recurrence, so give integers or fractions"
            )
        if len(values) > _MAX_TERMS or 3 * bits > 10 * _MAX_DIGITS:
            raise ValueError(
                f"the limit is {_MAX_TERMS:,} terms with {_MAX_DIGITS:,} digits in all"
            )
    return values
