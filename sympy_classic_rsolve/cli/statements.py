"""Read a whole problem from text: its equations, given values and range."""

from __future__ import annotations

import warnings
from collections import Counter
from collections.abc import Iterator
from dataclasses import dataclass
from typing import Any

from sympy import Expr, S, Symbol
from sympy.core.alphabets import greeks
from sympy.core.function import AppliedUndef

from .arithmetic import CONSTANTS, FUNCTIONS, RANGES
from .parser import CLOSERS, Vocabulary, parse
from .tokens import Token, tokenize

_SEPARATORS = set(
    ", ; with and where for if when all each every given let starting then"
    " thereafter otherwise".split()
)
_COMPARISONS = {">", ">=", "<", "<="}
_BOUNDS = {"O", "Θ", "Ω", "Theta", "Omega"}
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
    clauses, vocabulary = _vocabulary(_without_variable(clauses))
    _refuse_prose(clauses, vocabulary)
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


def _refuse_prose(clauses: list[list[Token]], vocabulary: Vocabulary) -> None:
    """A word beside a formula would else be taken for a factor."""
    known = {*FUNCTIONS, *CONSTANTS, *RANGES, *greeks, "varepsilon", "varphi"}
    for left, right in (pair for c in clauses for pair in zip(c, c[1:])):
        if (
            right.follows_space
            and (left.kind != "sign" or left.text in (*CLOSERS.values(), "!"))
            and (right.kind != "sign" or right.text in CLOSERS)
            and "mod" not in (left.text, right.text)
        ):
            for word in (left.text, right.text):
                if (
                    word.isalpha()
                    and len(word) > 1
                    and word.lower() not in known
                    and word not in vocabulary.sequences
                ):
                    raise ValueError(
                        f"the word {word!r} is not understood; a factor of that "
                        "name needs a *"
                    )


def _without_variable(clauses: list[list[Token]]) -> list[list[Token]]:
    """Read ``P_n(x)`` as ``P_n``, if every term of ``P`` has that variable."""
    tails: dict[str, list[tuple[int, int, str]]] = {}
    for row, clause in enumerate(clauses):
        for place, (name, mark) in enumerate(zip(clause, clause[1:])):
            if (
                name.kind != "name"
                or mark.text != "_"
                or name.text.lower() in FUNCTIONS
            ):
                continue
            index = _argument(clause, place) or []
            braced = bool(index) and clause[place + 2].text in CLOSERS
            end = place + 2 + len(index) + 2 * braced
            tail = [t.text for t in clause[end : end + 3]]
            plain = tail[::2] == ["(", ")"] and tail[1].isalpha()
            # A factor may be joined to the name, as in xP_n(x).
            tails.setdefault(name.text[-1], []).append(
                (row, end, tail[1] if plain else "")
            )
    dropped = set()
    for letter, own in tails.items():
        variables = {variable for _, _, variable in own}
        if len(variables) > 1:
            raise ValueError(
                f"{letter}_n({max(variables)}) is ambiguous: give every term the same "
                "variable, or write * for a product"
            )
        dropped |= {(row, end + i) for row, end, x in own if x for i in range(3)}
    return [
        [token for place, token in enumerate(clause) if (row, place) not in dropped]
        for row, clause in enumerate(clauses)
    ]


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
                if token.kind == "name" and token.text.lower() not in RANGES:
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
            if name[1:] in uses
            and (name[0] in bare or name not in heads)
            and name.lower() not in FUNCTIONS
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
        if name in bare
        and name not in ("pi", "I")
        and (name.lower() not in FUNCTIONS or name in greeks)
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
    if name in _BOUNDS:
        raise ValueError(
            f"{name}(...) is only a bound: give an exact cost, such as c*n"
        )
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
    indices = [argument for name in sequences for _, argument in uses[name]]
    letters = {t.text for index in indices for t in index if t.kind == "name"}
    shifted = len(letters) > 1 or any(len(index) > 1 for index in indices)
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
