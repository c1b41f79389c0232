"""Read a whole problem from text: its equations, given values and range."""

from __future__ import annotations

import warnings
from collections import Counter
from collections.abc import Iterator
from dataclasses import dataclass
from typing import Any

from sympy import Expr, S, Symbol
from sympy.core.function import AppliedUndef

from .names import read_names, refuse_prose, without_variable
from .parser import CLOSERS, Vocabulary, parse
from .tokens import Token, tokenize

_SEPARATORS = set(
    ", ; with and where for if when all each every given let starting then"
    " thereafter otherwise".split()
)
_COMPARISONS = {">", ">=", "<", "<="}
_USUAL_INDICES = "nmkijxtz"


@dataclass(frozen=True)
class Statement:
    equations: list[Expr]
    unknowns: list[Expr]
    init: dict[Expr, Expr]
    start: Expr | None


def read_statement(texts: list[str]) -> Statement:
    """Parse the arguments of the command, or raise ``ValueError``."""
    clauses = list(_clauses(tokenize(";".join(texts))))
    ranges = [c for c in clauses if any(t.text in _COMPARISONS for t in c)]
    clauses = [c for c in clauses if c not in ranges]
    clauses, vocabulary = read_names(without_variable(clauses))
    refuse_prose(clauses, vocabulary)
    equations: list[Any] = []
    conditions: list[Any] = []
    for clause in clauses:
        sides = [parse(side, vocabulary) for side in _split(clause, {"="})]
        if len(sides) == 1 and not sides[0].has(AppliedUndef):
            raise ValueError(f"{sides[0]} is neither an equation nor a given value")
        *lefts, right = sides if len(sides) > 1 else [sides[0], S.Zero]
        for left in lefts:
            if not (left.has(AppliedUndef) or right.has(AppliedUndef)):
                raise ValueError(f"{left} = {right} holds no sequence, such as a(n)")
            others = {t.text for c in clauses if c is not clause for t in c}
            given = _is_given(left, right, _indices(vocabulary), others)
            (conditions if given else equations).append((left, right))
    if not equations:
        raise ValueError("there is no recurrence, such as a(n) = 2a(n-1) + 1")
    for left, right in conditions:
        if dict(conditions)[left] != right:
            raise ValueError(f"two values are given for {left}")
    exprs = [left - right for left, right in equations]
    unknowns = _unknowns(equations, dict(conditions), vocabulary)
    return Statement(
        exprs, unknowns, dict(conditions), _start(ranges, vocabulary, unknowns[0])
    )


def _is_given(left: Expr, right: Expr, indices: list[Symbol], others: set[str]) -> bool:
    """Tell a given value from an equation; ``others`` are the rest of the words."""
    if not isinstance(left, AppliedUndef):
        return False
    if left.name in others and not right.has(AppliedUndef):
        indices = [index for index in indices if index.name in others]
    # One index in two places, as in C(n, n), marks a diagonal boundary.
    used = left.free_symbols & set(indices)
    return len(used) < len(left.args) or not all(a.has(*indices) for a in left.args)


def _split(tokens: list[Token], separators: set[str]) -> list[list[Token]]:
    """Cut at the separators that stand outside all brackets."""
    parts: list[list[Token]] = [[]]
    depth = 0
    for place, token in enumerate(tokens):
        depth += (token.text in CLOSERS) - (token.text in CLOSERS.values())
        if depth == 0 and token.text.lower() in separators:
            _refuse_decimal_comma(tokens[max(place - 1, 0) : place + 2])
            parts.append([])
        else:
            parts[-1].append(token)
    if depth:
        raise ValueError("the brackets do not match")
    return parts


def _refuse_decimal_comma(tokens: list[Token]) -> None:
    if [t.kind for t in tokens] == ["number", "sign", "number"]:
        whole, comma, rest = tokens
        if comma.text == "," and not rest.follows_space:
            raise ValueError(
                f"{whole.text},{rest.text} is ambiguous: a decimal needs a point, "
                "and thousands take no comma"
            )


def _clauses(tokens: list[Token]) -> Iterator[list[Token]]:
    for clause in filter(None, _split(tokens, _SEPARATORS)):
        # A range may follow in brackets: a(n) = ... (n >= 2).
        opening = max((i for i, t in enumerate(clause) if t.text == "("), default=0)
        if clause[-1].text == ")" and any(
            t.text in _COMPARISONS for t in clause[opening:]
        ):
            yield from filter(None, (clause[:opening], clause[opening + 1 : -1]))
        else:
            yield clause


def _indices(vocabulary: Vocabulary) -> list[Symbol]:
    usual = [
        vocabulary.symbols[name]
        for name in _USUAL_INDICES
        if name in vocabulary.symbols
    ]
    return usual or [vocabulary.symbols[name] for name in sorted(vocabulary.symbols)]


def _unknowns(
    equations: list[tuple[Expr, Expr]], init: dict[Expr, Expr], vocabulary: Vocabulary
) -> list[Expr]:
    """Take a sequence per equation: the given ones, those on the left, or the rest."""
    terms = sorted(
        {t for pair in equations for side in pair for t in side.atoms(AppliedUndef)},
        key=str,
    )
    if not terms:
        raise ValueError("the equation holds no sequence, such as a(n)")
    given, lefts = {t.func for t in init}, {left.func for left, _ in equations}
    counts = Counter(term.func for term in terms)
    ranked = sorted(counts, key=lambda f: (f not in given, f not in lefts, -counts[f]))
    free = {s for left, right in equations for s in (left - right).free_symbols}
    own = [t for t in terms if t.func == ranked[0]]
    indices: list[Symbol] = []
    for place in range(len(own[0].args)):
        seen = Counter(
            s
            for t in own
            if place < len(t.args)
            for s in t.args[place].free_symbols & free
        )
        options = [
            s
            for s in [*_indices(vocabulary), *vocabulary.symbols.values()]
            if s in seen and s not in indices
        ]
        if not options:
            raise ValueError(f"{ranked[0]} has no index that varies")
        indices.append(max(options, key=seen.__getitem__))
    return [f(*indices) for f in counts if f in ranked[: len(equations)]]


def _start(
    ranges: list[list[Token]], vocabulary: Vocabulary, unknown: Expr
) -> Expr | None:
    starts = set()
    for clause in ranges:
        relations = [t.text for t in clause if t.text in _COMPARISONS]
        sides = [parse(side, vocabulary) for side in _split(clause, _COMPARISONS)]
        if "<" in relations[0]:
            relations, sides = relations[::-1], sides[::-1]
        # Past a symbolic last index no value can be given, so it binds nothing.
        if len(sides) == 3 and sides[0].free_symbols:
            if relations[0][0] == relations[1][0]:
                relations, sides = relations[1:], sides[1:]
        if len(sides) != 2 or len(relations) != 1 or sides[0] not in unknown.args:
            raise ValueError(
                f"a range must give the first index, as in {unknown.args[0]} >= 2"
            )
        (relation,), bound = relations, sides[1]
        starts.add(bound if "=" in relation else bound + 1)
    if len(unknown.args) > 1:
        if starts:
            warnings.warn(
                "the range is not used: the equation holds off the given boundaries",
                stacklevel=1,
            )
        return None
    if len(starts) > 1:
        raise ValueError("two different ranges are given")
    return starts.pop() if starts else None
