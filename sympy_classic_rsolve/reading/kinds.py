"""The types of what users pass to the public functions, and get back."""

from __future__ import annotations

from collections.abc import Mapping, Sequence
from fractions import Fraction
from typing import Any, Literal

from sympy import Basic, Expr, MatrixBase
from sympy.holonomic.recurrence import HolonomicSequence

Scalar = Expr | complex | Fraction
Equations = Basic | MatrixBase | Sequence[Basic | MatrixBase] | HolonomicSequence
Unknowns = Expr | MatrixBase | Sequence[Expr]
# The keys are terms or indices; those of a Mapping cannot be widened.
Given = Mapping[Any, Scalar] | Sequence[Scalar | Basic] | MatrixBase | Basic | None
Index = Expr | int
Direction = Literal["forward", "backward"]
SeriesKind = Literal["ordinary", "exponential"]
# One formula, or one for each unknown of a system.
Formulas = Expr | dict[Expr, Expr] | MatrixBase | None
