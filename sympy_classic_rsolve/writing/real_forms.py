"""A real problem with given values gets a real answer."""

from __future__ import annotations

from collections.abc import Iterable, Sequence
from dataclasses import replace
from enum import Enum

from sympy import Basic, Dummy, Expr, I, Mul, S, expand, rf

from ..algebra.names import nodes_of
from ..functions.finite import FiniteProduct
from ..problems.problem import Problem


class Real(Enum):
    """What the option ``real`` is for our own hints, where the user left it unset."""

    # As ``True``, but a sum over roots, which is real too, stays where it is shorter.
    IN_ANY_FORM = 1


def with_real_default(problem: Problem) -> Problem:
    """Set the option ``real``, if it is unset and real values are given."""
    options = dict(problem._options)
    if options.get("real") is not None or not problem._conditions:
        return problem
    if Real not in problem._readings:
        real = problem
        if not _is_typed_complex(problem):
            real = replace(
                problem, _options=(*options.items(), ("real", Real.IN_ANY_FORM))
            )
            # Nothing that was read depends on the option.
            real.__dict__.update(_readings=problem._readings, _names=problem._names)
        problem._readings[Real] = real
    known: Problem = problem._readings[Real]
    return known


def has_imaginary_unit(nodes: Iterable[Basic]) -> bool:
    return type(I) in map(type, nodes)


def _is_typed_complex(problem: Problem) -> bool:
    return has_imaginary_unit(nodes_of(*problem.equations, *problem.init.values()))


def is_complex_unasked(formulas: Sequence[Expr], problem: Problem) -> bool:
    return (
        bool(problem.options["real"])
        and has_imaginary_unit(nodes_of(*formulas))
        and not _is_typed_complex(problem)
    )


def with_real_products(formula: Expr) -> Expr:
    """Multiply out the pairs of conjugate rising factorials."""

    def paired(product: Expr) -> Expr:
        powers = dict(part.as_base_exp() for part in product.args)
        for rising in [p for p in powers if isinstance(p, rf) and p.args[0].has(I)]:
            first, count = rising.args
            other, k = first.xreplace({I: -I}), Dummy("k", integer=True)
            if (e := powers[rising]) and e == powers.get(rf(other, count)):
                powers[rising] = powers[rf(other, count)] = S.Zero
                body = expand((k + first) * (k + other))
                powers[FiniteProduct(body, (k, 0, count - 1))] = e
        return Mul(*(base**e for base, e in powers.items()))

    return formula.replace(lambda e: e.is_Mul and e.has(rf), paired)
