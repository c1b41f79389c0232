"""
The check of formulas against equations in one index.

It is an identity where the exact ring of ``identity.py`` decides one. Otherwise the
formulas are put in at the indices that ``indices.py`` picks, with the parameters at
the values of ``samples.py``.

>>> from sympy import Function, S, Symbol, floor
>>> y, n = Function("y"), Symbol("n", integer=True)
>>> verify([y(n + 2) - y(n) - 1], {y(n): floor(n/2)}, 0, {y(1): S.Zero})
Checked(is_proof=True, last=None)
>>> verify([y(n + 1) - y(n)], {y(n): floor(n/900)}, 0) is None
True
"""

from __future__ import annotations

from collections.abc import Mapping, Sequence
from typing import NamedTuple

from sympy import Expr, Symbol, Tuple

from ..numeric.arithmetic import Undefined
from ..numeric.evaluation import Evaluator
from .identity import decide
from .indices import LEAST_RUN, indices_to_check
from .samples import passes
from .substitution import has_values, residual_test
from .verdict import require


class Checked(NamedTuple):
    is_proof: bool
    # If it is none: the last index of the unbroken run at which the equations held.
    last: int | None = None


def verify(
    equations: Sequence[Expr],
    solution: Mapping[Expr, Expr],
    start: int,
    values: Mapping[Expr, Expr] = {},
    fixed: Sequence[Mapping[Symbol, Expr]] = ({},),
    is_trusted: bool = True,
) -> Checked | None:
    """
    Return how well the equations hold from ``start`` on; ``None`` if they do not.

    Some terms must have ``values``. Parameters that cannot be sampled freely are
    ``fixed``, in each way in turn. Formulas from another package are not trusted to
    be wrong at once if they are wrong at all.
    """
    verdict = decide(equations, solution, start, values, is_trusted)
    if verdict is not None:
        return Checked(True) if verdict else None
    (n,), formulas = next(iter(solution)).args, [*solution.values()]
    runs = []

    def test(evaluator: Evaluator) -> bool:
        vanishes = residual_test(equations, solution, evaluator)
        run, later = indices_to_check(equations, solution, start, evaluator, is_trusted)
        runs.append(run)
        for k in (*run, *later):
            try:
                if not vanishes(k):
                    return False
            except Undefined:
                # A whole parameter, which is not generic, makes later indices singular.
                symbols = Tuple(*equations).free_symbols - {n}
                is_whole = (s.is_integer or s in fixed[0] for s in symbols)
                if k < start + LEAST_RUN or not any(is_whole):
                    raise
        return has_values(values, evaluator)

    given = [*equations, *values.values(), *([] if is_trusted else formulas)]
    if all(passes(test, given, [n], whole, formulas) for whole in fixed):
        return Checked(False, runs[0][-1])
    return None


def check(
    equations: Sequence[Expr],
    solution: Mapping[Expr, Expr],
    start: int,
    values: Mapping[Expr, Expr] = {},
    fixed: Sequence[Mapping[Symbol, Expr]] = ({},),
    is_trusted: bool = True,
) -> Checked:
    """Verify what a method has every reason to believe, or raise."""
    checked = verify(equations, solution, start, values, fixed, is_trusted)
    require(checked is not None, "the formula does not satisfy the equation")
    assert checked
    return checked
