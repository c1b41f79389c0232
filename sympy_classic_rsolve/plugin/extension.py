"""
Give ``sympy.rsolve`` a ``hint`` argument, in place.

The function object stays the same, so names bound before the import see the
change too. Its code is swapped for ``_extended``, which runs in SymPy's module
and so reaches this package by an import of its own, not through a global.
"""

from __future__ import annotations

from collections.abc import Callable
from types import FunctionType
from typing import Any

import sympy

_TARGET = sympy.solvers.recurr.rsolve
_NOTE = """

    Hints
    =====

    With ``sympy_classic_rsolve`` imported, a call that passes ``hint=`` or one of
    ``start``, ``stop``, ``known``, ``real``, ``direction`` and ``periodic`` is solved
    by ``sympy_classic_rsolve.rsolve``. Try ``hint="default"``.
    """


def _extended(
    f: Any, y: Any, init: Any = None, hint: str | None = None, **options: object
) -> object:
    # Needed: this code runs with the globals of SymPy's module.
    from sympy_classic_rsolve.plugin.extension import route

    return route(f, y, init, hint, options)


def route(
    f: Any, y: Any, init: Any, hint: str | None, options: dict[str, object]
) -> object:
    """Send a call to SymPy's own code, unless it has a hint or an option."""
    if hint is None and not options:
        return vars(_TARGET)["_unextended"](f, y, init)
    rsolve = vars(_TARGET)["_load_solver"]()
    return rsolve(f, y, init, "default" if hint is None else hint, **options)


def install(load_solver: Callable[[], Callable[..., object]] | None = None) -> None:
    """Extend ``sympy.rsolve``, by default with the solver of the time before."""
    if load_solver is not None:
        vars(_TARGET)["_load_solver"] = load_solver
    if hasattr(_TARGET, "_unextended"):
        return
    original = FunctionType(
        _TARGET.__code__, _TARGET.__globals__, _TARGET.__name__, _TARGET.__defaults__
    )
    original.__kwdefaults__, original.__doc__ = _TARGET.__kwdefaults__, _TARGET.__doc__
    _TARGET.__dict__["_unextended"] = original
    _TARGET.__defaults__ = _extended.__defaults__
    _TARGET.__code__ = _extended.__code__.replace(co_name=_TARGET.__name__)
    _TARGET.__doc__ = (original.__doc__ or "").rstrip() + _NOTE


def uninstall() -> None:
    """
    Take the ``hint`` argument off ``sympy.rsolve`` again.

    ``sympy_classic_rsolve.rsolve`` keeps working. To extend SymPy's function
    once more, reload this package with ``importlib.reload``.
    """
    original = _TARGET.__dict__.pop("_unextended", None)
    if original is not None:
        _TARGET.__code__, _TARGET.__doc__ = original.__code__, original.__doc__
        _TARGET.__defaults__ = original.__defaults__
        _TARGET.__kwdefaults__ = original.__kwdefaults__
