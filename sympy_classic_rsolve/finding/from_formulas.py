"""Find a recurrence for a formula, with proof."""

from __future__ import annotations

from dataclasses import replace

from sympy import Dummy, Expr, Float

from ..algebra.closure import Holonomic, NoValue
from ..reading.arguments import check_namesakes
from ..reading.expressions import read_expr
from ..reading.kinds import Scalar
from ..summation.definite.formulas import InTheWay, holonomic
from ..summation.definite.indices import without_moving_origin
from .equations import Found, equation_and_init, read_index


def find_recurrence(expr: Scalar, y: Expr) -> Found:
    """
    Find and prove a linear recurrence with polynomial coefficients for a formula.

    Explanation
    ===========

    The formula is built by sums, products and powers from hypergeometric terms,
    named sequences such as ``harmonic``, ``fibonacci``, ``legendre`` and
    ``besselj``, and definite sums over these. Indices and limits are linear in
    ``n``, perhaps with a ``floor``. Parameters are generic.

    Sums are treated by creative telescoping. The proof covers their limits and
    the poles of the certificate. The equation has the least order found, and its
    right side, if any, is a polynomial.

    Parameters
    ==========

    expr : Expr
        A formula in ``n``.
    y : Expr
        The unknown, such as ``y(n)``.

    Returns
    =======

    tuple
        ``(equation, init)`` for ``rsolve``. ``init`` begins at the first index, from
        0 on, from which the formula has values that obey the equation. It reaches
        past each term at which the leading coefficient vanishes.

    Raises
    ======

    NotImplementedError
        With the part of the formula for which no recurrence was found.

    Examples
    ========

    >>> from sympy import Function, Sum, binomial, symbols
    >>> from sympy_classic_rsolve import find_recurrence
    >>> y, (n, k) = Function("y"), symbols("n k", integer=True)
    >>> equation, init = find_recurrence(Sum(binomial(n, k)**3, (k, 0, n)), y(n))
    >>> equation
    -8*(n + 1)**2*y(n) + (n + 2)**2*y(n + 2) - (7*n**2 + 21*n + 16)*y(n + 1)
    >>> init
    {y(0): 1, y(1): 2}

    See Also
    ========

    guess_recurrence, zeilberger_sum

    References
    ==========

    .. [1] M. Petkovsek, H. S. Wilf and D. Zeilberger, A = B, 1996, chapter 6.
    """
    n = read_index(y)
    formula, origin = without_moving_origin(read_expr(expr, "the formula"), n)
    equation, init = recurrence_and_terms(formula, y)[0]
    if origin == 0:
        return equation, init
    # Only the coefficients move, as the equation is still one in y(n), y(n + 1), ...
    unknowns = {term: term for term in equation.atoms(type(y)) if term.has(n)}
    moved = equation.xreplace({**unknowns, n: n - origin})
    return moved, {
        y.xreplace({n: term.args[-1] + origin}): value for term, value in init.items()
    }


def recurrence_and_terms(expr: Scalar, y: Expr) -> tuple[Found, Holonomic]:
    """Return what ``find_recurrence`` does, and the values of the formula."""
    n, formula = read_index(y), read_expr(expr, "the formula")
    check_namesakes([formula], y)
    if formula.has(Float):
        raise ValueError("the formula holds a float, and a proof needs exact numbers")
    # Floors settle only for an integer; a sign would decide too much at small indices.
    is_plain = n.is_integer and n.is_nonnegative is None
    index = n if is_plain else Dummy(n.name, integer=True)
    try:
        sequence = holonomic(formula.xreplace({n: index}), index)
        relation, term = sequence.least(0)
    except InTheWay as error:
        part = error.part.xreplace({index: n})
        raise InTheWay(part, error.reason.replace(str(index), str(n))) from None
    except NoValue:
        raise InTheWay(formula, "it has no value at large indices") from None
    if not is_plain:
        ring = relation.ring.clone(symbols=(n,))
        *polys, rhs = (ring.from_dict(p) for p in (*relation.polys, relation.rhs))
        relation = replace(relation, polys=tuple(polys), rhs=rhs)
    stop = relation.regular_from + relation.order
    return equation_and_init(relation, y, term, stop), sequence
