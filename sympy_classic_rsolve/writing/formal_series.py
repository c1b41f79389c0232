"""A formal answer states its recurrence once."""

from __future__ import annotations

from sympy import Add, Eq, Expr, KroneckerDelta, Lambda, Piecewise, Symbol

from ..algebra.linear_systems import normal
from ..algebra.names import nodes_of
from ..algebra.terms import value_at
from ..functions.hargreave import HargreaveCoefficient

# More first values than this would be longer than a second law.
_MAX_FIRST_VALUES = 30


def as_one_series(formula: Expr, n: Symbol, first: int) -> Expr:
    """Merge a combination of series with one law, and the terms listed before it."""
    # The indices of the terms that stand apart, and of the last first values.
    tail, apart, ends, laws, sources = formula, [], [], [], []
    if isinstance(formula, Piecewise):
        *listed, (tail, _) = (case.args for case in formula.args)
        if not all(isinstance(test, Eq) and test.args[0] == n for _, test in listed):
            return formula
        apart += [test.args[1] for _, test in listed]
    for term in Add.make_args(tail):
        weight, part = term.as_independent(n, as_Add=False)
        if isinstance(part, KroneckerDelta) and n in part.args:
            apart.append(sum(part.args) - n)
        elif type(part) is HargreaveCoefficient:
            if part.args[1] != n or any(arg.has(n) for arg in part.args[2:]):
                return formula
            laws.append(part.law)
            sources.append(weight * part.source(n))
            ends.append(n - part.args[0] + len(part.first_values) - 1)
        else:
            return formula
    if len({law(n) for law in laws}) != 1:
        return formula
    ends += [k + len(laws[0].expr) for k in [first - 1, *apart]]
    if not all(isinstance(k, int) or k.is_Integer for k in ends):
        return formula
    if max(ends) >= first + _MAX_FIRST_VALUES:
        return formula
    values = [normal(value_at(formula, n, k)) for k in range(first, max(ends) + 1)]
    (k,) = laws[0].variables
    source = Lambda(k, Add(*sources).xreplace({n: k}))
    merged: Expr = HargreaveCoefficient(n - first, n, laws[0], values, source)
    return min(formula, merged, key=lambda form: len(nodes_of(form)))
