"""
Where the classes that released pickles name have gone.

A pickle names the module of each class in it, so each former module lives on
as a stand-in that loads the class from its present home on first use.
"""

from __future__ import annotations

import sys
from importlib import import_module
from types import ModuleType

_HOMES = {
    "equations": {},
    "equations.differential": {"LinearODE": "reading.differential"},
    "tools": {},
    "tools.derivation": {"Derivation": "derivations.derivation"},
    "tools.series": {"SeriesSolution": "series"},
    "tools.series.euler_form": {"EulerForm": "series.euler_form"},
}


class _FormerModule(ModuleType):
    def __getattr__(self, name: str) -> object:
        homes = _HOMES[self.__name__.removeprefix(f"{__package__}.")]
        if name not in homes:
            raise AttributeError(f"module {self.__name__!r} has no attribute {name!r}")
        return getattr(import_module(f".{homes[name]}", __package__), name)


def register_former_modules() -> None:
    for name in _HOMES:
        module = _FormerModule(f"{__package__}.{name}")
        module.__path__ = []
        sys.modules[module.__name__] = module
        parent, _, child = module.__name__.rpartition(".")
        setattr(sys.modules[parent], child, module)
