"""Read a whole problem from text: its equations, given values and range."""

from __future__ import annotations

from collections import Counter
from collections.abc import Iterator
from dataclasses import dataclass
from typing import Any

from sympy import Expr, Symbol
from sympy.core.function import AppliedUndef

from .arithmetic import CONSTANTS, FUNCTIONS
from .parser import CLOSERS, Vocabulary, parse
from .tokens import Token, tokenize

_SEPARATORS = {
    ",",
    ";",
    "with",
    "and",
    "where",
    "for",
    "if",
    "when",
    "all",
    "given",
    "starting",
    "then",
    "otherwise",
}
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
    clauses, vocabulary = _vocabulary(clauses)
    equations: list[Any] = []
    conditions: list[Any] = []
    for clause in clauses:
        sides = [parse(side, vocabulary) for side in _split(clause, {"="})]
        if len(sides) == 1 and not sides[0].has(AppliedUndef):
            raise ValueError(
                f"{sides[0]} is neither an equation nor a given value; a "
                "decimal needs a point"
            )
        *lefts, right = sides if len(sides) > 1 else [sides[0], 0 * sides[0]]
        for left in lefts:
            given = isinstance(left, AppliedUndef) and not all(
                a.has(*_indices(vocabulary)) for a in left.args
            )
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


def _split(tokens: list[Token], separators: set[str]) -> list[list[Token]]:
    """Cut at the separators that stand outside all brackets."""
    parts: list[list[Token]] = [[]]
    depth = 0
    for token in tokens:
        depth += (token.text in CLOSERS) - (token.text in CLOSERS.values())
        if depth == 0 and token.text.lower() in separators:
            parts.append([])
        else:
            parts[-1].append(token)
    if depth:
        raise ValueError("the brackets do not match")
    return parts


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


def _argument(clause: list[Token], place: int) -> list[Token] | None:
    """Return the tokens of the index that follows a name, if one does."""
    rest = clause[place + 1 :]
    subscripted = bool(rest) and rest[0].text == "_"
    rest = rest[subscripted:]
    if not rest or rest[0].text not in CLOSERS:
        return rest[:1] if subscripted else None
    depth = 0
    for end, token in enumerate(rest):
        depth += (token.text in CLOSERS) - (token.text in CLOSERS.values())
        if depth == 0:
            return rest[1:end]
    return rest[1:]


def _vocabulary(clauses: list[list[Token]]) -> tuple[list[list[Token]], Vocabulary]:
    """Tell the sequences from the symbols, and split a name such as ``na`` into
    both.
    """
    for _ in range(2):
        uses: dict[str, list[tuple[str, list[Token]]]] = {}
        bare: set[str] = set()
        for clause in clauses:
            for place, token in enumerate(clause):
                if token.kind == "name" and token.text.lower() != "sum":
                    if (argument := _argument(clause, place)) is None:
                        bare.add(token.text)
                    else:
                        uses.setdefault(token.text, []).append(
                            (clause[place + 1].text, argument)
                        )
        heads = {
            c[0].text for c in clauses if c[0].kind == "name" and c[0].text in uses
        }
        joined = {
            name: [Token("name", name[0]), Token("sign", "*"), Token("name", name[1:])]
            for name in uses
            if name[0] in bare and name[1:] in uses and name.lower() not in FUNCTIONS
        }
        clauses = [
            [part for t in c for part in joined.get(t.text, [t])] for c in clauses
        ]
    sequences = {
        name for name, own in uses.items() if _is_sequence(name, own, bare, heads)
    }
    inside = [
        {t.text for t in argument if t.kind == "name"} - sequences
        for name in sequences
        for _, argument in uses[name]
    ]
    counts = Counter(
        name
        for names in inside
        for name in names
        if name in bare and name not in ("pi", "I")
    )
    for name in bare - set(counts):
        if (
            len(name) == 2
            and name.isalpha()
            and set(name) & set(counts)
            and name.lower() not in {*FUNCTIONS, *CONSTANTS}
        ):
            raise ValueError(
                f"{name} is ambiguous: write {name[0]}*{name[1]}, or "
                f"{name[0]}({name[1]}) for a term"
            )
    symbols = {
        name: Symbol(name, positive=True) if name == "x" else Symbol(name, integer=True)
        for name in counts
    }
    _refuse_loose_subscripts(clauses, uses, sequences)
    return clauses, Vocabulary(sequences, symbols)


def _is_sequence(
    name: str, uses: list[tuple[str, list[Token]]], bare: set[str], heads: set[str]
) -> bool:
    if name in bare:
        return False
    arguments = {" ".join(t.text for t in argument) for _, argument in uses}
    if name.lower() in FUNCTIONS or (name == "C" and all("," in a for a in arguments)):
        return name in heads and name.lower() not in ("frac", "sqrt", "log", "exp")
    if name in heads:
        return True
    if all(opener == "_" and a[0].kind == "number" for opener, a in uses if a):
        return False
    if (
        len(arguments) > 1
        or any(opener != "(" or len(a) == 1 for opener, a in uses)
        or len(heads) > 1
    ):
        return True
    (argument,) = arguments
    text = argument.replace(" ", "")
    raise ValueError(
        f"{name}({text}) is ambiguous: write {name}*({text}) for a product, or "
        f"{name}[{text}] for a term"
    )


def _refuse_loose_subscripts(
    clauses: list[list[Token]],
    uses: dict[str, list[tuple[str, list[Token]]]],
    sequences: set[str],
) -> None:
    """``a_n+1 = 2a_n`` has lost its braces, if nothing else is shifted."""
    shifted = any(len(argument) > 1 for name in sequences for _, argument in uses[name])
    for clause in clauses if not shifted else ():
        for name, mark, index, sign, number in zip(*(clause[i:] for i in range(5))):
            if (
                name.text in sequences
                and mark.text == "_"
                and sign.text in "+-"
                and number.kind == "number"
            ):
                loose = f"{index.text}{sign.text}{number.text}"
                raise ValueError(
                    f"{name.text}_{loose} is ambiguous: write "
                    f"{name.text}_{{{loose}}} for a term"
                )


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
    """Take a sequence per equation: those with given values, or on the left, or
    shifted most.
    """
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
        (relation, *more), sides = (
            [t.text for t in clause if t.text in _COMPARISONS],
            _split(clause, _COMPARISONS),
        )
        index, bound, *_ = (
            parse(side, vocabulary) for side in sides[:: 1 if ">" in relation else -1]
        )
        if more or index not in unknown.args:
            raise ValueError(
                f"a range must give the first index, as in {unknown.args[0]} >= 2"
            )
        starts.add(bound if "=" in relation else bound + 1)
    if len(unknown.args) > 1:
        return None
    if len(starts) > 1:
        raise ValueError("two different ranges are given")
    return starts.pop() if starts else None
