"""One module or folder per hint."""

from __future__ import annotations

from importlib import import_module
from typing import Any

# The entry points of pyproject.toml, for a checkout that was never installed.
OWN_HINTS = {
    name: f"{__name__}.{name}:{name.title()}Solver"
    for name in (
        "lagrange",
        "laplace",
        "spitzer",
        "hargreave",
        "functional",
        "nonlinear",
        "history",
        "system",
        "partial",
        "bezout",
    )
}


def own_solver(name: str) -> Any:
    """Return the solver of one of this package's hints."""
    module, _, attribute = OWN_HINTS[name].partition(":")
    return getattr(import_module(module), attribute)()
