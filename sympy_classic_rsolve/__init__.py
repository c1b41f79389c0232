"""
Classical methods for recurrences, as hints for SymPy's ``rsolve``.

Importing the package gives ``sympy.rsolve`` a ``hint`` argument. The solver
itself is loaded on first use.
"""

from __future__ import annotations

from importlib import import_module as _import_module
from typing import TYPE_CHECKING as _TYPE_CHECKING
from typing import Any as _Any

from .moved import register_former_modules as _register_former_modules
from .plugin.extension import install as _install
from .plugin.extension import uninstall

if _TYPE_CHECKING:
    from .asymptotics.expansion import rsolve_asymptotic
    from .asymptotics.growth import growth_rate
    from .derivations.derivation import rsolve_steps
    from .derivations.verdicts import checkrecsol
    from .finding.coefficient_laws import coefficient_law
    from .finding.definite_sums import zeilberger_sum
    from .finding.from_formulas import find_recurrence
    from .finding.from_terms import guess_recurrence
    from .finding.terms import first_terms, nth_term
    from .functions.derivative import NthDerivative
    from .functions.finite import FiniteProduct, FiniteSum
    from .functions.hargreave import HargreaveCoefficient
    from .functions.root_trace import RootTrace
    from .methods.base import RecurrenceSolver
    from .reading.text.recurrence import parse_recurrence
    from .series import dsolve_series
    from .solver import classify_rsolve, rsolve
    from .transforms.continued_fractions import continued_fraction_value
    from .transforms.differences import antidifference, difference
    from .transforms.factors import factor_recurrence
    from .transforms.generating_functions import generating_function
    from .transforms.odes import ode_to_recurrence, recurrence_to_ode

__version__ = "0.1.0"

_HOMES = {
    "FiniteProduct": "functions.finite",
    "FiniteSum": "functions.finite",
    "HargreaveCoefficient": "functions.hargreave",
    "NthDerivative": "functions.derivative",
    "RecurrenceSolver": "methods.base",
    "RootTrace": "functions.root_trace",
    "antidifference": "transforms.differences",
    "checkrecsol": "derivations.verdicts",
    "classify_rsolve": "solver",
    "coefficient_law": "finding.coefficient_laws",
    "continued_fraction_value": "transforms.continued_fractions",
    "difference": "transforms.differences",
    "dsolve_series": "series",
    "factor_recurrence": "transforms.factors",
    "find_recurrence": "finding.from_formulas",
    "first_terms": "finding.terms",
    "generating_function": "transforms.generating_functions",
    "growth_rate": "asymptotics.growth",
    "guess_recurrence": "finding.from_terms",
    "nth_term": "finding.terms",
    "ode_to_recurrence": "transforms.odes",
    "parse_recurrence": "reading.text.recurrence",
    "recurrence_to_ode": "transforms.odes",
    "rsolve": "solver",
    "rsolve_asymptotic": "asymptotics.expansion",
    "rsolve_steps": "derivations.derivation",
    "zeilberger_sum": "finding.definite_sums",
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
    "find_recurrence",
    "first_terms",
    "generating_function",
    "growth_rate",
    "guess_recurrence",
    "nth_term",
    "ode_to_recurrence",
    "parse_recurrence",
    "recurrence_to_ode",
    "rsolve",
    "rsolve_asymptotic",
    "rsolve_steps",
    "uninstall",
    "zeilberger_sum",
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


_register_former_modules()
_install(lambda: _import_module(".solver", __name__).rsolve)
