"""A checked answer, with the steps that led to it."""

from __future__ import annotations

from collections.abc import Callable
from dataclasses import dataclass
from enum import IntEnum
from typing import Any, NamedTuple

from sympy import Basic, Derivative, Expr, Integral, Product, Subs, Sum

from ..algebra.names import nodes_of
from ..functions.hargreave import HargreaveCoefficient


class CheckFailed(NotImplementedError):
    """A method gave a formula that is not the solution."""


class Step(NamedTuple):
    """One line of a derivation. Its formula is built only when it is shown."""

    text: str
    formula: Callable[[], Any] | None = None


class Grade(IntEnum):
    """How explicit a formula is; lower is better."""

    CLOSED = 0
    SUMS = 1
    DERIVATIVE = 2
    FORMAL = 3


def grade_of(*formulas: Basic) -> Grade:
    found = {type(node) for node in nodes_of(*formulas)}
    for grade, kinds in (
        (Grade.FORMAL, (HargreaveCoefficient,)),
        (Grade.DERIVATIVE, (Subs, Derivative, Integral)),
        (Grade.SUMS, (Sum, Product)),
    ):
        if any(issubclass(kind, kinds) for kind in found):
            return grade
    return Grade.CLOSED


@dataclass(frozen=True)
class Answer:
    """One formula per unknown; none if no solution meets the conditions."""

    formulas: tuple[Expr, ...]
    steps: tuple[Step, ...] = ()
    valid_from: Any = None
    # Expressions in the parameters that the method took to be nonzero, and
    # relations that it took to hold.
    assumed: tuple[Basic, ...] = ()
    # The last index that the check stepped to, and whether that amounts to a proof.
    checked_to: int | None = None
    is_proved: bool = False
    # The last index at which the formulas hold, where the range is finite.
    valid_to: Expr | None = None


NO_SOLUTION = Answer((), (Step("Nothing meets the equation and its conditions."),))
