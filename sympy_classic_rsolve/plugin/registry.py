"""Find the hints through their entry points."""

from __future__ import annotations

import warnings
from functools import cache
from importlib.metadata import EntryPoint, entry_points
from numbers import Real

from ..methods import OWN_HINTS
from ..methods.base import RecurrenceSolver

GROUP = "sympy.rsolve_hints"

# What importing and instantiating another package's code can go wrong with.
_LOAD_FAILURES = (
    ArithmeticError,
    AssertionError,
    AttributeError,
    ImportError,
    LookupError,
    NameError,
    OSError,
    RuntimeError,
    SyntaxError,
    TypeError,
    ValueError,
)


@cache
def hints() -> dict[str, RecurrenceSolver]:
    """Return every solver by its hint, in the order in which they are tried."""
    solvers = {
        name: EntryPoint(name, value, GROUP).load()()
        for name, value in OWN_HINTS.items()
    }
    for point in sorted(entry_points(group=GROUP), key=lambda p: (p.name, p.value)):
        if OWN_HINTS.get(point.name) == point.value:
            continue
        reserved = point.name in ("default", "all") or point.name.endswith(
            ("_Sum", "_Integral")
        )
        if point.name in solvers or reserved:
            _warn(point, "is ignored, as its name is taken")
            continue
        try:
            solvers[point.name] = _load(point)
        except _LOAD_FAILURES as error:
            _warn(point, f"failed to load: {error!r}")
    return dict(sorted(solvers.items(), key=lambda item: item[1].priority))


def _load(point: EntryPoint) -> RecurrenceSolver:
    kind = point.load()
    if not (isinstance(kind, type) and issubclass(kind, RecurrenceSolver)):
        raise TypeError("it is not a subclass of RecurrenceSolver")
    solver = kind()
    if not isinstance(solver.priority, Real):
        raise TypeError("its priority is not a number")
    return solver


def _warn(point: EntryPoint, trouble: str) -> None:
    warnings.warn(
        f"the rsolve hint {point.name!r} from {point.value} {trouble}",
        RuntimeWarning,
        stacklevel=2,
    )
