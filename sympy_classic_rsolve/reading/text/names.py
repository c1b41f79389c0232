"""Find out what each name in a text stands for: a sequence, a symbol or a word."""

from __future__ import annotations

import re
from collections.abc import Collection, Iterator
from dataclasses import dataclass

from sympy import Symbol
from sympy.core.alphabets import greeks

from .arithmetic import FUNCTIONS
from .parser import BOUNDS, KEYWORDS, Vocabulary
from .programs import Dialect
from .tokens import CLOSERS, Token, group_end
from .uses import MATHEMATICS, Census, Clauses, Use, use_at, without_variable
from .words import (
    as_letters,
    refuse_differences,
    refuse_doubtful_constants,
    refuse_loose_subscripts,
    refuse_prose,
    refuse_shift_operators,
    with_factors_parted,
)

_USUAL_FUNCTIONS = set("fghFGH")


def read_names(
    clauses: Clauses, dialect: Dialect, declared: Collection[str]
) -> tuple[Clauses, Vocabulary]:
    """Mark the terms of sequences, and split a name such as ``na`` in two."""
    refuse_differences(clauses)
    clauses = without_variable(with_factors_parted(clauses))
    census = Census.of(clauses)
    sure = {
        name
        for name, uses in census.uses.items()
        if name in declared or census.is_surely_sequence(name)
        if not dialect.parentheses_multiply or any(u.opener != "(" for u in uses)
    }
    indices = {
        letter
        for name in sure or census.uses
        for use in census.uses[name]
        for letter in use.letters
        if letter in census.bare
    }
    judge = _Judge(census, sure, indices, dialect)
    clauses = [list(judge.marked(clause)) for clause in clauses]
    terms = [
        found[0]
        for clause in clauses
        for position, token in enumerate(clause)
        if token.kind == "sequence" and (found := use_at(clause, position))
    ]
    refuse_loose_subscripts(clauses, terms)
    symbols = {
        name: Symbol(name, positive=True) if name == "x" else Symbol(name, integer=True)
        # The index of a sum over earlier terms may stand in its limits only.
        for name in sorted(
            {"n", *(letter for term in terms for letter in term.letters)}
        )
        if name in census.bare
        and (name in ("e", "E") or name not in dialect.constants)
        and (name.lower() not in {*FUNCTIONS, *KEYWORDS} or name in greeks)
    }
    if dialect == Dialect():
        refuse_shift_operators(clauses, terms)
        refuse_doubtful_constants(clauses, terms)
    known = {*MATHEMATICS, *(name.lower() for name in dialect.constants)}
    letters = {name for name in census.bare if len(name) == 1}
    sequences = {term.name.text for term in terms}
    for clause in clauses:
        refuse_prose(clause, known, letters, set(symbols))
    clauses = [
        list(as_letters(clause, known, letters, set(symbols), sequences))
        for clause in clauses
    ]
    return clauses, Vocabulary(symbols, dialect.constants)


@dataclass
class _Judge:
    """Tells, for each name with an index, a term from a product or a parameter."""

    census: Census
    sure: set[str]
    indices: set[str]
    dialect: Dialect

    def marked(self, clause: list[Token]) -> Iterator[Token]:
        for position, token in enumerate(clause):
            is_subscript = position and clause[position - 1].text == "_"
            if token.kind == "name" and token.text in self.census.uses:
                found = None if is_subscript else use_at(clause, position)
                if found and self._is_term(found[0]):
                    token = token._replace(kind="sequence")
                elif not found and token.text in self.sure:
                    _refuse_lost_brackets(clause[position:], self.indices)
            yield token

    def _is_term(self, use: Use) -> bool:
        name = use.name.text
        if use.opener == "(" and self.dialect.parentheses_multiply:
            return False
        if name in self.sure:
            return name not in self.census.bare or self._is_term_of_namesake(use)
        if name.lower() in FUNCTIONS or name in BOUNDS:
            return False
        if self.dialect.parentheses_multiply and use.opener == "[":
            # Mathematica keeps such names for its own functions.
            if re.fullmatch(r"[A-Z][a-z]{2}\w+", name) and not use.is_defined:
                raise use.name.error(f"the function {name} is not understood")
        if name == "C" and any(token.text == "," for token in use.argument):
            if use.opener == "(" and name not in self.census.bare:
                return False
        if use.opener in "_[":
            if use.opener == "[" and name in self.census.bare:
                return self._is_plain_index(use) and name not in self.indices
            varies = any(u.letters & self.indices for u in self.census.uses[name])
            return varies or use.is_defined and use.opener == "["
        if name in self.census.bare or name in self.dialect.constants:
            if name not in self.indices and [t.text for t in use.argument] in (
                [index] for index in self.indices
            ):
                raise _term_or_product(use)
            return False
        if use.is_apart and len(use.argument) > 1 and name not in _USUAL_FUNCTIONS:
            if not any(
                u.is_apart for sure in self.sure for u in self.census.uses[sure]
            ):
                return False
        if len(use.argument) == 1 or re.fullmatch(r"A\d{6}", name):
            return True
        if self._is_plain_index(use) and any(t.text == "," for t in use.argument):
            return True
        parenthesised = any(
            u.opener == "(" for sure in self.sure for u in self.census.uses[sure]
        )
        if parenthesised or name in _USUAL_FUNCTIONS or self._is_plain_index(use):
            others = [u for u in self.census.uses[name] if len(u.argument) == 1]
            if self._is_plain_index(use) and (others or name in _USUAL_FUNCTIONS):
                return True
            raise _term_or_product(use)
        return False

    def _is_plain_index(self, use: Use) -> bool:
        return bool(use.letters & self.indices) and not use.letters & self.sure

    def _is_term_of_namesake(self, use: Use) -> bool:
        """One letter is a sequence and a parameter, as in ``q_k = q q_{k-1}``."""
        if use.opener != "(":
            return True
        if any(u.opener != "(" for u in self.census.uses[use.name.text]):
            if not self._is_plain_index(use):
                return False
        elif not use.letters or self._is_plain_index(use):
            return True
        raise _term_or_product(use)


def _term_or_product(use: Use) -> ValueError:
    name, index = use.name.text, "".join(token.text for token in use.argument)
    return use.name.error(
        f"{name}({index}) is ambiguous: write {name}*({index}) for a product, or "
        f"{name}[{index}] for a term"
    )


def _refuse_lost_brackets(tokens: list[Token], indices: set[str]) -> None:
    """In ``a^2(n)`` and in ``a n-1``, the sequence ``a`` is no parameter."""
    texts = [token.text for token in tokens] + [""] * 3
    if texts[1] in indices:
        name, index = texts[:2]
        raise tokens[0].error(
            f"{name} {index} is ambiguous: write {name}*{index} or {name}({index})"
        )
    if texts[1] == "^":
        end = group_end(tokens, 2) if texts[2] in CLOSERS else 3
        if texts[end] in CLOSERS:
            name = texts[0]
            raise tokens[0].error(f"{name}^k(n) is ambiguous: write {name}(n)^k")
