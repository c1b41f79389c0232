"""Cut a text into clauses: the equations, and the conditions on their indices."""

from __future__ import annotations

from collections.abc import Iterator
from dataclasses import dataclass, replace

from .arithmetic import RANGES
from .source import WIDE
from .tokens import (
    COMPARISONS,
    RELATIONS,
    Token,
    group_end,
    inside,
    outermost,
    split,
    with_depths,
)

INTRODUCERS = {"for", "if", "when", "whenever"}
OTHERWISE = {"otherwise", "else", "thereafter"}
PARITIES = {"even": 0, "odd": 1}
_SEPARATORS = {
    *",;:\n",
    *"with and or where given let starting then but".split(),
    *INTRODUCERS,
}
# These words occur in conditions only.
CONDITION_WORDS = {"in", *PARITIES, *OTHERWISE}


@dataclass(frozen=True)
class Clause:
    tokens: list[Token]
    # The signs and words between the clause before and this one.
    lead: tuple[str, ...]

    @property
    def opens_sentence(self) -> bool:
        return bool({";", "\n"} & set(self.lead))

    @property
    def is_introduced(self) -> bool:
        return bool(INTRODUCERS & set(self.lead))


def read_clauses(tokens: list[Token]) -> list[Clause]:
    tokens = _without_wraps(tokens)
    cuts = sorted({*outermost(tokens, _SEPARATORS), *outermost(tokens, OTHERWISE)})
    clauses: list[Clause] = []
    lead: tuple[str, ...] = (";",)
    for start, end in zip([-1, *cuts], [*cuts, len(tokens)]):
        for part in _parted(_unwrapped(tokens[start + 1 : end])):
            clauses.append(Clause(part, lead))
            lead = ()
        if end == len(tokens):
            break
        _refuse_decimal_comma(tokens[max(end - 1, 0) : end + 2])
        if tokens[end].text.lower() in OTHERWISE:
            clauses.append(Clause([tokens[end]], lead))
            lead = ()
        else:
            lead += (tokens[end].text.lower(),)
    if set(lead) - set(",;:\n"):
        raise tokens[cuts[-1]].error("the text breaks off")
    return [
        inner
        for clause in clauses
        for inner in (_opened(clause) if inside(clause.tokens) else [clause])
    ]


def _opened(clause: Clause) -> list[Clause]:
    """Read ``(n > 1, a(0) = 1)`` as the clauses that it holds."""
    held = clause.tokens[1:-1]
    if not _states(held):
        return [clause]
    first, *others = read_clauses(held)
    return [replace(first, lead=(*clause.lead, *first.lead[1:])), *others]


def _states(tokens: list[Token]) -> bool:
    return bool(outermost(tokens, {*RELATIONS, *CONDITION_WORDS}))


def _unwrapped(tokens: list[Token]) -> list[Token]:
    while (held := inside(tokens)) and inside(held):
        tokens = held
    return tokens


def _without_wraps(tokens: list[Token]) -> list[Token]:
    """Join the lines of one long formula."""
    kept: list[Token] = []
    for line, mark in zip(split(tokens, "\n"), [-1, *outermost(tokens, "\n")]):
        if kept and line and _continues(split(kept, _SEPARATORS)[-1], line):
            line = [line[0]._replace(gap=" "), *line[1:]]
        elif kept and line:
            kept.append(tokens[mark])
        kept += line
    return kept


def _continues(before: list[Token], line: list[Token]) -> bool:
    after = split(line, _SEPARATORS)[0]
    if not before or not after:
        return False
    if not before[-1].ends_operand:
        return True
    if after[0].text in ("+", "-"):
        return not (_states(before) and outermost(after[: _first_wide(after)], "="))
    return not after[0].starts_operand


def _first_wide(tokens: list[Token]) -> int:
    return next((k for k in _junctions(tokens) if tokens[k].gap == WIDE), len(tokens))


def _junctions(tokens: list[Token]) -> list[int]:
    """Return the positions at which one operand follows another after a space."""
    return [
        position
        for position, (token, depth) in enumerate(with_depths(tokens))
        if position
        and not depth
        and token.gap
        and token.starts_operand
        and tokens[position - 1].ends_operand
        and "mod" not in (token.text, tokens[position - 1].text)
    ]


def _parted(tokens: list[Token]) -> Iterator[list[Token]]:
    """Part the statements that only a space or a bracket sets off."""
    while cut := _first_cut(tokens):
        yield tokens[:cut]
        tokens = tokens[cut:]
    if tokens:
        yield tokens


def _first_cut(tokens: list[Token]) -> int | None:
    marks = outermost(tokens, {*RELATIONS, "in", *PARITIES})
    junctions = _junctions(tokens)
    for left, right in zip(marks, marks[1:]):
        between = [k for k in junctions if left < k <= right]
        wide = [k for k in between if tokens[k].gap == WIDE]
        if len(wide) == 1:
            return wide[0]
        # A range and an equation cannot be one chain, as two equations can.
        kinds = {tokens[left].text, tokens[right].text}
        if len(between) == 1 and "=" in kinds and kinds & COMPARISONS:
            return between[0]
    for start in outermost(tokens, "("):
        end = group_end(tokens, start)
        is_call = start and tokens[start - 1].text.lower() in {*RANGES, "ifthen"}
        if not is_call and _states(tokens[start + 1 : end - 1]):
            if end - start < len(tokens):
                return start or end
    return None


def _refuse_decimal_comma(tokens: list[Token]) -> None:
    if [t.kind for t in tokens] == ["number", "sign", "number"]:
        whole, comma, rest = tokens
        if comma.text == "," and not rest.gap:
            raise whole.error(
                f"{whole.text},{rest.text} is ambiguous: a decimal needs a point, "
                "and thousands take no comma"
            )
