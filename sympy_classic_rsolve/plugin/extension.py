"""
Give ``sympy.rsolve`` a ``hint`` argument, in place.

The function object stays the same, so names bound before the import see the
change too. Its code is swapped for ``_extended``, which runs in SymPy's module
and so reaches this package through a keyword default, not through a global.
"""

from __future__ import annotations

from types import FunctionType
from typing import Any

import sympy

_NOTE = """

    Hints
    =====

    With ``sympy_classic_rsolve`` imported, a call that passes ``hint=`` or one of
    ``start``, ``known``, ``real``, ``direction`` and ``periodic`` is solved by
    ``sympy_classic_rsolve.rsolve``. Try ``hint="default"``.
    """


def _extended(
    f: Any,
    y: Any,
    init: Any = None,
    hint: Any = None,
    *,
    _route: Any = None,
    **options: Any,
) -> Any:
    return _route(f, y, init, hint, options)


def install() -> None:
    """Extend ``sympy.rsolve``. Doing so again changes nothing."""
    target = sympy.rsolve
    if hasattr(target, "_unextended"):
        return
    original = FunctionType(
        target.__code__, target.__globals__, target.__name__, target.__defaults__
    )
    original.__kwdefaults__, original.__doc__ = target.__kwdefaults__, target.__doc__

    def route(f: Any, y: Any, init: Any, hint: Any, options: dict[str, Any]) -> Any:
        if hint is None and not options:
            return original(f, y, init)
        from ..solver import rsolve

        return rsolve(f, y, init, "default" if hint is None else hint, **options)

    target.__dict__["_unextended"] = original
    target.__kwdefaults__ = {"_route": route}
    target.__defaults__ = _extended.__defaults__
    target.__code__ = _extended.__code__.replace(co_name=target.__name__)
    target.__doc__ = (original.__doc__ or "").rstrip() + _NOTE


def uninstall() -> None:
    """
    Take the ``hint`` argument off ``sympy.rsolve`` again.

    ``sympy_classic_rsolve.rsolve`` keeps working. To extend SymPy's function
    once more, reload this package with ``importlib.reload``.
    """
    target = sympy.rsolve
    original = target.__dict__.pop("_unextended", None)
    if original is not None:
        target.__code__, target.__doc__ = original.__code__, original.__doc__
        target.__defaults__ = original.__defaults__
        target.__kwdefaults__ = original.__kwdefaults__
