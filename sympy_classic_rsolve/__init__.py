"""
Classical methods for recurrences, as hints for SymPy's ``rsolve``.

Importing the package gives ``sympy.rsolve`` a ``hint`` argument. The solver
itself is loaded on first use.
"""

from __future__ import annotations

from importlib import import_module as _import_module
from typing import TYPE_CHECKING as _TYPE_CHECKING
from typing import Any as _Any

from .plugin.extension import install as _install
from .plugin.extension import uninstall

if _TYPE_CHECKING:
    from .functions.derivative import NthDerivative
    from .functions.finite import FiniteProduct, FiniteSum
    from .functions.hargreave import HargreaveCoefficient
    from .functions.root_trace import RootTrace
    from .methods.base import RecurrenceSolver
    from .solver import classify_rsolve, rsolve

_HOMES = {
    "FiniteProduct": "functions.finite",
    "FiniteSum": "functions.finite",
    "HargreaveCoefficient": "functions.hargreave",
    "NthDerivative": "functions.derivative",
    "RecurrenceSolver": "methods.base",
    "RootTrace": "functions.root_trace",
    "classify_rsolve": "solver",
    "rsolve": "solver",
}

__all__ = [
    "FiniteProduct",
    "FiniteSum",
    "HargreaveCoefficient",
    "NthDerivative",
    "RecurrenceSolver",
    "RootTrace",
    "classify_rsolve",
    "rsolve",
    "uninstall",
]


def __getattr__(name: str) -> _Any:
    if name not in _HOMES:
        raise AttributeError(f"module {__name__!r} has no attribute {name!r}")
    # One use loads them all, so that vars() of the package can read an srepr.
    for public, home in _HOMES.items():
        globals()[public] = getattr(_import_module(f".{home}", __name__), public)
    return globals()[name]


def __dir__() -> list[str]:
    return sorted(__all__)


_install()
