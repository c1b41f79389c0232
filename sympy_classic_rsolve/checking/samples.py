"""The values of the parameters at which a check runs, apart from those of solving."""

from __future__ import annotations

from collections.abc import Callable, Collection, Iterable, Mapping
from itertools import count, islice

from sympy import Basic, Expr, Integer, Piecewise, Pow, S, Symbol, log
from sympy.core.relational import Relational
from sympy.functions.elementary.trigonometric import InverseTrigonometricFunction

from ..algebra.names import nodes_of
from ..algebra.zero import SWITCHES, is_zero
from ..numeric.arithmetic import Undefined
from ..numeric.evaluation import Evaluator, holds_numerically
from ..numeric.sample_points import BANDS, FIRST_CHECK_SEED, sample_value

# Indices that are symbols get whole values; so many are tried for a regular one.
_PLACES_TRIED = 6


def passes(
    test: Callable[[Evaluator], bool],
    exprs: Iterable[Basic],
    indices: Collection[Basic] = (),
    values: Mapping[Symbol, Expr] | None = None,
    derived: Iterable[Basic] = (),
) -> bool:
    """
    Tell whether a test passes wherever the assumptions let the parameters lie.

    One point will do if ``exprs`` are rational in them. The roots in what a method
    has ``derived`` from those are tried at the other sign too. At further points an
    undefined value is passed over, as parameters are generic.
    """
    if not holds_numerically(test, values):
        return False
    fixed = {*indices, *(values or ())}
    if any(_depends_by_branch(node, fixed) for node in nodes_of(*exprs)):
        bands = BANDS
    else:
        bands = 1 + any(_depends_by_branch(node, fixed) for node in nodes_of(*derived))

    def where_defined(evaluator: Evaluator) -> bool:
        try:
            return test(evaluator)
        except Undefined:
            return True

    seeds = range(FIRST_CHECK_SEED + 1, FIRST_CHECK_SEED + bands)
    return all(holds_numerically(where_defined, values, seed) for seed in seeds)


def positive_values(symbols: Iterable[Symbol]) -> dict[Symbol, Expr]:
    """Return values to fix parameters at, which are positive if they may be."""
    return {symbol: sample_value(symbol, FIRST_CHECK_SEED) for symbol in symbols}


def _depends_by_branch(node: Basic, fixed: Collection[Basic]) -> bool:
    if node.is_Atom or node.is_Add or node.is_Mul:
        return False
    if node.is_Pow:
        if node.exp.is_Integer or node.base.is_Number or node.base.is_Dummy:
            return False
        is_whole = not node.exp.is_Rational and node.exp.is_integer
        operands = [] if is_whole else [node.base]
    else:
        is_branched = isinstance(
            node, (*SWITCHES, Relational, log, InverseTrigonometricFunction)
        )
        operands = list(node.args) if is_branched else []
    return any(
        not symbol.is_Dummy and symbol not in fixed
        for operand in operands
        for symbol in operand.free_symbols
    )


def regular_places(
    symbols: Collection[Symbol], lowest: int, fitted: Basic
) -> list[dict[Symbol, Expr]]:
    """
    Return whole values for the symbols in the given indices, to check at.

    A periodic solution can make the conditions singular at some of them, such as
    the odd ones. There the fitted constants have no value.
    """
    if not symbols:
        return [{}]
    ordered = sorted(symbols, key=str, reverse=True)
    places = [
        dict(zip(ordered, map(Integer, count(lowest + offset, gap))))
        for gap in (3, 2)
        for offset in range(_PLACES_TRIED)
    ]
    divisors = [
        p.base for p in fitted.atoms(Pow) if p.exp.is_negative and p.base.has(*symbols)
    ]
    cases = [e for e in fitted.atoms(Piecewise) if e.has(S.ComplexInfinity)]
    regular = (
        p
        for p in places
        if all(is_zero(d.subs(p)) is False for d in divisors)
        and not any(e.subs(p).has(S.ComplexInfinity) for e in cases)
    )
    return list(islice(regular, 2)) or places[:1]
