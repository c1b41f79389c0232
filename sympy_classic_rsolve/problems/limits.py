"""The stated limits on the size of a problem, measured without expanding."""

from __future__ import annotations

from collections.abc import Collection, Iterable

from sympy import Add, Basic, Expr, Pow, RootSum

from ..algebra.names import holds_kind, nodes_of

# Dense polynomials of this order or degree still take seconds, not minutes.
MAX_ORDER = 2000
MAX_DEGREE = 2000
# The terms between two given values may have to be stepped.
MAX_SPAN = 100_000
# A number in an exponent multiplies the length of every term.
MAX_GROWTH = 100_000
# Multiplying longer numbers takes seconds without python-flint.
MAX_TERM_BITS = 2**24


def check_order(shifts: Iterable[Expr]) -> None:
    whole = [int(s) for s in shifts if s.is_Integer]
    if whole and max(whole) - min(whole) > MAX_ORDER:
        raise ValueError(
            f"the order is {max(whole) - min(whole)}, past the limit of {MAX_ORDER}"
        )


def check_span(indices: Collection[int]) -> None:
    if indices and max(indices) - min(indices) > MAX_SPAN:
        raise ValueError(f"the given values are more than {MAX_SPAN} indices apart")


def check_start(start: Expr | None, given: Iterable[Expr]) -> None:
    """Bound the number of terms that ``start`` leaves free."""
    gaps = [] if start is None else [start - index for index in given]
    if any(gap.is_Integer and abs(gap) > MAX_ORDER for gap in gaps):
        raise ValueError(f"start is more than {MAX_ORDER} indices from a given value")


def check_degree(expr: Basic) -> None:
    """Raise ``ValueError`` if the degree in some symbol is past the limit."""
    if len(nodes := nodes_of(expr)) > MAX_DEGREE or holds_kind(nodes, Pow):
        _degrees(expr)


def degree_bound(expr: Basic, symbols: Iterable[Basic]) -> int:
    """Bound the total degree in some symbols, without expanding."""
    degrees = _degrees(expr)
    return sum(degrees.get(symbol, 0) for symbol in symbols)


def _degrees(expr: Basic) -> dict[Basic, int]:
    if not expr.args or isinstance(expr, RootSum):
        return {} if expr.is_Rational else {expr: 1}
    parts = [_degrees(arg) for arg in expr.args if not arg.is_Rational]
    degrees: dict[Basic, int] = {}
    if expr.is_Add or expr.is_Mul:
        for key, d in (item for part in parts for item in part.items()):
            old = degrees.get(key, 0)
            degrees[key] = old + d if expr.is_Mul else max(old, d)
    elif expr.is_Pow and expr.exp.is_Rational:
        power = abs(expr.exp.p) // expr.exp.q
        degrees = {key: d * power for part in parts for key, d in part.items()}
    else:
        degrees[expr] = 1
        exponents = Add.make_args(expr.exp) if expr.is_Pow else ()
        if any(abs(int(term.as_coeff_Mul()[0])) > MAX_GROWTH for term in exponents):
            raise ValueError(f"a number in an exponent is past the limit {MAX_GROWTH}")
    if max(degrees.values(), default=0) > MAX_DEGREE:
        raise ValueError(f"the degree is past the limit of {MAX_DEGREE}")
    return degrees
