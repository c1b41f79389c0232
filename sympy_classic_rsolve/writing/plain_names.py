"""Plain names for the solver's own variables, where a derivation shows them."""

from __future__ import annotations

import re
from itertools import chain

from sympy import Basic, Dummy, Eq, Function, Symbol
from sympy.core.function import AppliedUndef

from ..algebra.names import name_bound_variables, numbered_names
from ..problems.problem import Problem, taken_names

_PRIMED = re.compile(r"\b\w+'(?!\w)")


class PlainNames:
    """Drops the prime from a name, or numbers it if the user's problem has it too."""

    def __init__(self, problem: Problem):
        self._typed = taken_names(problem)
        self._indices = {index.name: index for index in problem.unknowns[0].args}
        self._chosen: dict[str, str] = {}

    def _plain(self, name: str) -> str:
        if name not in self._chosen:
            stem, taken = name.rstrip("'"), {*self._typed, *self._chosen.values()}
            options = chain([stem], numbered_names(stem, taken, 1))
            self._chosen[name] = next(plain for plain in options if plain not in taken)
        return self._chosen[name]

    def _is_own(self, name: str) -> bool:
        return name.endswith("'") and name not in self._typed

    def in_text(self, text: str) -> str:
        return _PRIMED.sub(
            lambda found: self._plain(found[0]) if self._is_own(found[0]) else found[0],
            text,
        )

    def in_formula(self, formula: Basic) -> Basic:
        if isinstance(formula, Eq):
            return Eq(*map(self.in_formula, formula.args), evaluate=False)
        symbols = {}
        for symbol in sorted(formula.free_symbols, key=str):
            if isinstance(symbol, Dummy) and symbol.name in self._indices:
                symbols[symbol] = self._indices[symbol.name]
            elif isinstance(symbol, Dummy) or self._is_own(symbol.name):
                symbols[symbol] = Symbol(
                    self._plain(symbol.name), **symbol.assumptions0
                )
        formula = formula.xreplace(symbols)
        for call in sorted(formula.atoms(AppliedUndef), key=str):
            if self._is_own(call.name):
                formula = formula.replace(call.func, Function(self._plain(call.name)))
        return name_bound_variables(formula, {*self._typed, *self._chosen.values()})
