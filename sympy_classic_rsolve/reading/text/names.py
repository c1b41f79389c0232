"""Find out what each name in a text stands for: a sequence, a symbol or a word."""

from __future__ import annotations

from collections import Counter

from sympy import Symbol
from sympy.core.alphabets import greeks

from .arithmetic import CONSTANTS, FUNCTIONS, RANGES
from .parser import CLOSERS, Vocabulary
from .tokens import Token

_BOUNDS = {"O", "Θ", "Ω", "Theta", "Omega"}


def read_names(clauses: list[list[Token]]) -> tuple[list[list[Token]], Vocabulary]:
    """Tell the sequences from the symbols, and split a name such as ``na`` in two."""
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


def refuse_prose(clauses: list[list[Token]], vocabulary: Vocabulary) -> None:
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


def without_variable(clauses: list[list[Token]]) -> list[list[Token]]:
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
