"""Read one expression or equation, or say what is malformed in it."""

from __future__ import annotations

from collections.abc import Sequence
from typing import Any, TypeGuard

from sympy import (
    Add,
    Basic,
    Equality,
    Expr,
    Function,
    Indexed,
    Limit,
    MatrixBase,
    MatrixExpr,
    Mul,
    Order,
    Product,
    S,
    Sum,
    SympifyError,
    Tuple,
    sympify,
)
from sympy.core.function import AppliedUndef

from ..algebra.names import holds_kind, nodes_of
from ..problems.limits import check_degree, check_order

_SEQUENCES = (list, tuple, Tuple, MatrixBase)
INFINITIES = (S.Infinity, S.NegativeInfinity)
_NOT_FINITE = (S.NaN, S.ComplexInfinity, *INFINITIES)


def is_list(value: object) -> TypeGuard[Sequence[Any]]:
    return isinstance(value, _SEQUENCES)


def read_expr(value: Any, role: str) -> Expr:
    """Return a finite SymPy expression. Strings are refused, as they could run."""
    if isinstance(value, str):
        raise ValueError(f"{role} must be a SymPy expression, not the string {value!r}")
    try:
        expr = sympify(value, strict=True)
    except SympifyError:
        expr = None
    if not isinstance(expr, Expr) or expr.is_Matrix:
        raise ValueError(f"{role} must be a SymPy expression, not {value!r}")
    if not expr.is_commutative:
        expr = expr.replace(_is_limit_of_a_term, lambda e: e.args[0].func(e.args[2]))
    if not expr.is_commutative:
        raise ValueError(f"{role} must not hold noncommutative symbols")
    if not expr.is_Rational:
        if holds_kind(nodes_of(expr), Order, *map(type, _NOT_FINITE)):
            if expr.has(Order):
                raise ValueError(
                    f"{role} holds an O term: give an exact one, such as c*n"
                )
            _check_finite(expr, role)
        check_degree(expr)
    return expr


def _is_limit_of_a_term(node: Basic) -> bool:
    """Tell whether this is ``Limit(y(n), n, oo)``, which is read as ``y(oo)``."""
    return (
        isinstance(node, Limit)
        and isinstance(node.args[0], AppliedUndef)
        and node.args[0].args == node.args[1:2]
        and node.args[2] in INFINITIES
    )


def _check_finite(expr: Basic, role: str) -> None:
    if expr.is_Atom and any(expr is bad for bad in _NOT_FINITE):
        raise ValueError(f"{role} holds {expr}, which is not a finite number")
    if expr.is_Add or expr.is_Mul or expr.is_Pow or isinstance(expr, AppliedUndef):
        for arg in expr.args:
            if not (isinstance(expr, AppliedUndef) and arg in INFINITIES):
                _check_finite(arg, role)


def at_infinity(term: Basic) -> bool:
    return holds_kind(term.args, *map(type, INFINITIES))


def read_equation(value: object) -> Expr:
    """Return the expression that one scalar equation says is zero."""
    sides = read_sides(value, "the equation")
    if len(sides) != 1:
        raise ValueError(f"the equation must be a single one, not {value}")
    return sides[0][0] - sides[0][1]


def as_matrix(value: object) -> MatrixBase | None:
    """Return a matrix with its entries written out, or ``None`` for anything else."""
    if isinstance(value, MatrixBase):
        return value
    if not isinstance(value, MatrixExpr):
        return None
    if not all(S(size).is_Integer for size in value.shape):
        raise ValueError(f"the matrix {value} must have a definite size")
    matrix: MatrixBase = value.as_explicit()
    return matrix


def paired_entries(left: object, right: object) -> list[tuple[object, object]]:
    """Pair the entries of two matrices; two scalars make one pair."""
    matrix, other = as_matrix(left), as_matrix(right)
    if matrix is None and other is None:
        return [(left, right)]
    if matrix is None or other is None or matrix.shape != other.shape:
        raise ValueError(f"{left} and {right} must be matrices of one shape")
    return list(zip(matrix.flat(), other.flat()))


def read_sides(value: object, role: str) -> list[tuple[Expr, Expr]]:
    """Return both sides of each scalar equation in an equation, matrix or list."""
    if isinstance(value, Equality):
        pairs = paired_entries(value.lhs, value.rhs)
        return [(read_expr(lhs, role), read_expr(rhs, role)) for lhs, rhs in pairs]
    if isinstance(value, bool) or value is S.true or value is S.false:
        raise ValueError(
            f"{role} is just {value}: write Eq(a, b), not a == b, with sides that"
            " differ and have one shape"
        )
    matrix = as_matrix(value)
    entries = value if matrix is None else matrix.flat()
    if is_list(entries):
        return [sides for entry in entries for sides in read_sides(entry, role)]
    return [(read_expr(value, role), S.Zero)]


def as_functions(expr: Expr, unknowns: list[Expr]) -> Expr:
    """Write the unknowns ``y[n]`` as ``y(n)``."""
    bases = {u.base for u in unknowns if isinstance(u, Indexed)}
    if not bases:
        return expr
    return expr.replace(
        lambda e: isinstance(e, Indexed) and e.base in bases,
        lambda e: Function(e.base.name)(*e.indices),
    )


def unrolled(expr: Expr, unknowns: list[Expr]) -> Expr:
    """Write out the sums and products over a window of fixed length."""

    def is_window(node: Expr) -> bool:
        if not isinstance(node, (Sum, Product)) or len(node.limits) > 1:
            return False
        _, lower, upper = node.limits[0]
        length = (upper - lower).expand()
        return bool(length.is_Integer and length >= 0) and node.has(*functions)

    def written_out(node: Expr) -> Expr:
        ((index, lower, upper),) = node.limits
        length = (upper - lower).expand()
        check_order([S.Zero, length])
        terms = (node.function.subs(index, lower + i) for i in range(length + 1))
        return Add(*terms) if isinstance(node, Sum) else Mul(*terms)

    functions = [unknown.func for unknown in unknowns]
    if not holds_kind(nodes_of(expr), Sum, Product):
        return expr
    return expr.replace(is_window, written_out)
