"""A real problem with given values gets a real answer."""

from __future__ import annotations

from dataclasses import replace
from enum import Enum

from sympy import I

from ..algebra.names import nodes_of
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
    if I in nodes_of(*problem.equations, *problem.init.values()):
        return problem
    real = replace(problem, _options=(*options.items(), ("real", Real.IN_ANY_FORM)))
    # Nothing that was read depends on the option.
    real.__dict__.update(_readings=problem._readings, _names=problem._names)
    return real
