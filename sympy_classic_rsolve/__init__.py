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
    from .tools.coefficient_laws import coefficient_law
    from .tools.continued_fractions import continued_fraction_value
    from .tools.derivation import rsolve_steps
    from .tools.differences import antidifference, difference
    from .tools.factors import factor_recurrence
    from .tools.generating_functions import generating_function
    from .tools.series import dsolve_series
    from .tools.terms import first_terms, nth_term
    from .tools.transforms import ode_to_recurrence, recurrence_to_ode
    from .tools.verdicts import checkrecsol

_HOMES = {
    "FiniteProduct": "functions.finite",
    "FiniteSum": "functions.finite",
    "HargreaveCoefficient": "functions.hargreave",
    "NthDerivative": "functions.derivative",
    "RecurrenceSolver": "methods.base",
    "RootTrace": "functions.root_trace",
    "antidifference": "tools.differences",
    "checkrecsol": "tools.verdicts",
    "classify_rsolve": "solver",
    "coefficient_law": "tools.coefficient_laws",
    "continued_fraction_value": "tools.continued_fractions",
    "difference": "tools.differences",
    "dsolve_series": "tools.series",
    "factor_recurrence": "tools.factors",
    "first_terms": "tools.terms",
    "generating_function": "tools.generating_functions",
    "nth_term": "tools.terms",
    "ode_to_recurrence": "tools.transforms",
    "recurrence_to_ode": "tools.transforms",
    "rsolve": "solver",
    "rsolve_steps": "tools.derivation",
}

__all__ = [
    "FiniteProduct",
    "FiniteSum",
    "HargreaveCoefficient",
    "NthDerivative",
    "RecurrenceSolver",
    "RootTrace",
    "antidifference",
    "checkrecsol",
    "classify_rsolve",
    "coefficient_law",
    "continued_fraction_value",
    "difference",
    "dsolve_series",
    "factor_recurrence",
    "first_terms",
    "generating_function",
    "nth_term",
    "ode_to_recurrence",
    "recurrence_to_ode",
    "rsolve",
    "rsolve_steps",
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
