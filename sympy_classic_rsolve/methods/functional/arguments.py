"""Read the arguments of a functional equation as maps of one of them."""

from __future__ import annotations

from typing import NamedTuple

from sympy import Dummy, Expr, Symbol, Tuple, ceiling, floor

from ...algebra.inversion import invert, moebius_parts
from ...problems.linear import with_given_terms
from ...problems.problem import Problem
from .orbits import real_logs


class Arguments(NamedTuple):
    """``expr == 0`` for all ``t``, where ``terms[i]`` is the unknown at ``maps[i]``."""

    expr: Expr
    t: Symbol
    terms: tuple[Symbol, ...]
    maps: list[Expr]


def without_rounding(problem: Problem) -> Expr:
    """Return the equation as it is where the floors in its arguments are exact."""
    (typed,) = with_given_terms(problem)
    calls = typed.atoms(problem.unknowns[0].func)
    roundings = {r for call in calls for r in call.atoms(floor, ceiling)}
    quotients = sorted(
        (r.args[0] for r in roundings), key=lambda q: (q.count_ops(), str(q))
    )

    def exact(rounding: Expr) -> Expr:
        # Where n/2 is whole, floor((n + 1)/2) is n/2 too.
        sign, own = 1 if isinstance(rounding, floor) else -1, rounding.args[0]
        gaps = ((q, sign * (own - q).expand()) for q in quotients)
        return next(q for q, gap in gaps if gap.is_Rational and 0 <= gap < 1)

    return typed.xreplace({rounding: exact(rounding) for rounding in roundings})


def read_arguments(problem: Problem, equation: Expr) -> Arguments:
    f, (x,) = problem.unknowns[0].func, problem.unknowns[0].args
    calls = sorted(
        equation.atoms(f),
        key=lambda c: (
            moebius_parts(c.args[0], x) is None,
            c.args[0].count_ops(),
            str(c),
        ),
    )
    if not calls:
        raise ValueError(f"the unknown {f} cancels out of the equation")
    t = Dummy("t", positive=x.is_positive or x.is_integer or None)
    back = invert(calls[0].args[0], x, t)
    if back is None:
        raise NotImplementedError(f"the argument of {calls[0]} cannot be inverted")
    terms = tuple(Dummy() for _ in calls)
    maps = [
        t,
        *(
            real_logs(call.args[0].xreplace({x: back}), t, Tuple(*calls))
            for call in calls[1:]
        ),
    ]
    return Arguments(
        equation.xreplace(dict(zip(calls, terms))).xreplace({x: back}), t, terms, maps
    )
