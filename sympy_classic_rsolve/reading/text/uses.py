"""Where each name of a text stands with an index, and where it stands bare."""

from __future__ import annotations

from dataclasses import dataclass
from typing import NamedTuple

from sympy.core.alphabets import greeks

from .arithmetic import FUNCTIONS, RANGES
from .parser import BOUNDS, KEYWORDS
from .tokens import CLOSERS, Token, group_end

MATHEMATICS = {
    *FUNCTIONS,
    *RANGES,
    *KEYWORDS,
    *greeks,
    *"varepsilon varphi vartheta ell".split(),
}
Clauses = list[list[Token]]


class Use(NamedTuple):
    """A name with its index, which ``(``, ``[``, ``{`` or ``_`` opens."""

    name: Token
    opener: str
    argument: list[Token]
    # Whether it is the whole left side of an equation.
    is_defined: bool
    is_first: bool
    # Whether a space stands between the name and its bracket.
    is_apart: bool

    @property
    def letters(self) -> set[str]:
        return {token.text for token in self.argument if token.kind == "name"}


def use_at(clause: list[Token], position: int) -> tuple[Use, int] | None:
    """Return the name with the index that follows it, and where that ends."""
    texts = [token.text for token in clause] + [""] * 5
    start = position + 1
    # A power may come first, as in a^2_n.
    if texts[start] == "^":
        braced = texts[start + 1] == "{"
        start = group_end(clause, start + 1) if braced else start + 2
        if texts[start] != "_":
            return None
    opener = texts[start]
    start += opener == "_"
    if texts[start] in CLOSERS:
        end = group_end(clause, start)
        index = clause[start + 1 : end - 1]
    elif opener == "_":
        index, end = clause[start : start + 1], start + 1
    else:
        return None
    # LaTeX printers write a{\left(n\right)}.
    if opener == "{" and index and index[0].text == "(":
        opener, index = "(", index[1:-1]
    first, apart = position == 0, bool(clause[position + 1].gap)
    return Use(
        clause[position], opener, index, first and texts[end] == "=", first, apart
    ), end


@dataclass
class Census:
    uses: dict[str, list[Use]]
    bare: set[str]

    @classmethod
    def of(cls, clauses: Clauses) -> Census:
        census = cls({}, set())
        for clause in clauses:
            for position, token in enumerate(clause):
                if token.kind != "name" or token.text.lower() in {*RANGES, *KEYWORDS}:
                    continue
                is_subscript = position and clause[position - 1].text == "_"
                if not is_subscript and (found := use_at(clause, position)):
                    census.uses.setdefault(token.text, []).append(found[0])
                else:
                    census.bare.add(token.text)
        return census

    def is_head(self, name: str) -> bool:
        return any(use.is_first for use in self.uses.get(name, ()))

    def is_surely_sequence(self, name: str) -> bool:
        uses = self.uses[name]
        varying = [use for use in uses if use.letters]
        if not varying or any(name in use.letters for use in uses if use.is_defined):
            return False
        if name.lower() in FUNCTIONS:
            fixed = ("frac", "binom", "sqrt", "log", "exp")
            return (
                self.is_head(name)
                and name.lower() not in fixed
                and (any(use.is_defined for use in uses) or len(uses) > 1)
            )
        if any(use.is_defined for use in uses):
            return True
        shifts = {" ".join(t.text for t in use.argument) for use in varying}
        if all(use.is_apart for use in uses) and not self.is_head(name):
            return False
        if name in self.bare:
            return len(shifts) > 1 and all(use.opener in "_[" for use in varying)
        if name == "C" and all("," in shift for shift in shifts):
            return self.is_head(name) and len(shifts) > 2
        return len(shifts) > 1 and name not in BOUNDS or self.is_head(name)


def without_variable(clauses: Clauses) -> Clauses:
    """Read ``P_n(x)`` as ``P_n``, if every term of ``P`` has that variable."""
    tails: dict[str, list[tuple[Token, int, int, str]]] = {}
    for row, clause in enumerate(clauses):
        for position, name in enumerate(clause):
            if name.kind != "name" or name.text.lower() in MATHEMATICS - set(greeks):
                continue
            if (found := use_at(clause, position)) and found[0].opener == "_":
                end = found[1]
                tail = [token.text for token in clause[end : end + 3]]
                plain = tail[::2] == ["(", ")"] and tail[1].isalpha()
                entry = (name, row, end, tail[1] if plain else "")
                tails.setdefault(name.text, []).append(entry)
    dropped = set()
    for text, own in tails.items():
        variables = {variable for *_, variable in own}
        if len(variables) > 1:
            raise own[0][0].error(
                f"{text}_n({max(variables)}) is ambiguous: give every term the same "
                "variable, or write * for a product"
            )
        if len(own) > 1:
            dropped |= {(row, end + i) for _, row, end, x in own if x for i in range(3)}
    return [
        [token for at, token in enumerate(clause) if (row, at) not in dropped]
        for row, clause in enumerate(clauses)
    ]
