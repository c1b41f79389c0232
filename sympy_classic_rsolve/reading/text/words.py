"""Split the names that are products, and refuse those that are prose or in doubt."""

from __future__ import annotations

import re
from collections.abc import Iterator

from .arithmetic import FUNCTIONS
from .parser import KEYWORDS
from .tokens import CLOSERS, Token, group_end, split, with_depths
from .uses import MATHEMATICS, Census, Clauses, Use, use_at

# A name such as 2nxP_n has this many letters before that of its sequence.
MAX_JOINED_FACTORS = 2

# Even between two operators, these are no parameters.
_PROSE = set(
    "an as at be by etc in inf infinity is it no not of on or see so the to".split()
)


def with_factors_parted(clauses: Clauses) -> Clauses:
    """Read ``na(n-1)`` as ``n*a(n-1)``."""
    census = Census.of(clauses)

    def parted(token: Token) -> list[Token]:
        name = token.text
        if name not in census.uses or name.lower() in MATHEMATICS:
            return [token]
        for size in range(1, MAX_JOINED_FACTORS + 1):
            factors, rest = name[:size], name[size:]
            is_defined = any(use.is_defined for use in census.uses[name])
            if rest in census.uses and (not is_defined or set(factors) <= census.bare):
                times = Token("sign", "*", "", token.place)
                pieces = [token._replace(text=text) for text in (*factors, rest)]
                return [t for piece in pieces for t in (times, piece)][1:]
        return [token]

    return [[part for token in clause for part in parted(token)] for clause in clauses]


def as_letters(
    clause: list[Token],
    known: set[str],
    letters: set[str],
    indices: set[str],
    sequences: set[str],
) -> Iterator[Token]:
    """Read ``cn`` as ``c*n``, where nothing else can be meant."""
    for position, token in enumerate(clause):
        name = token.text
        if token.kind == "name" and name[-1].isdigit() and name.lower() not in known:
            yield from _numbered(clause[position:], indices)
            continue
        if not (token.kind == "name" and _is_product(name, known, letters, indices)):
            yield token
            continue
        before = clause[position - 1].text.lower() if position else ""
        is_bound = before in ("^", "_", "/") or before in FUNCTIONS
        strangers = set(name) - letters
        if (
            is_bound
            or set(name) & sequences - letters
            or name in ("dt", "dx", "Δt", "Δx", *indices)
            or len(strangers) > bool(set(name) & indices)
        ):
            product = f"({'*'.join(name)})" if is_bound else "*".join(name)
            raise token.error(
                f"{name} is ambiguous: write {product}, or {name[0]}({name[1:]}) "
                "for a term"
            )
        yield token._replace(text=name[0])
        for letter in name[1:]:
            yield Token("sign", "*", "", token.place)
            yield token._replace(text=letter, gap="")


def _numbered(tokens: list[Token], indices: set[str]) -> list[Token]:
    """``c2`` is a parameter; in ``n2^n`` and ``sqrt2`` the number stands alone."""
    name, *after = tokens[:3]
    stem = name.text.rstrip("0123456789")
    digits = name.text[len(stem) :]
    is_raised = len(after) == 2 and after[0].text == "^" and after[1].kind != "number"
    if stem == "sqrt" or stem in indices and is_raised and int(digits) > 1:
        return [name._replace(text=stem), Token("number", digits, "", name.place)]
    if re.fullmatch(r"A\d{6}", name.text):
        raise name.error(f"{name.text} needs its index, as in {name.text}(n)")
    if len(stem) == 2 and stem[0] in indices:
        index, rest = name.text[0], name.text[1:]
        other = f", or binomial({index}, {digits})" * (stem[1] == "C")
        raise name.error(f"{name.text} is ambiguous: write {index}*{rest}{other}")
    is_doubtful = stem in indices or is_raised or stem.lower() in FUNCTIONS
    if is_doubtful and int(digits) > 1:
        raise name.error(
            f"{name.text} is ambiguous: write {stem}_{digits} for a parameter, or "
            "put an operator before the number"
        )
    return [name]


def _is_product(
    name: str, known: set[str], letters: set[str], indices: set[str]
) -> bool:
    """Tell whether a short name is made of letters that the text also uses alone."""
    if (
        not name.isalpha()
        or name.lower() in {*known, *_PROSE}
        or len(name) not in (2, 3)
    ):
        return False
    shared = set(name) & (letters | indices)
    is_word = name[0].isupper() and name[1:].islower() and name[1] in "aeiou"
    if len(name) == 2:
        return bool(shared)
    return not is_word and (len(shared) > 1 or name[-1] in indices)


def refuse_loose_subscripts(clauses: Clauses, terms: list[Use]) -> None:
    """``a_n+1 = 2a_n`` has lost its braces, if the term then occurs twice."""
    letters = {letter for term in terms for letter in term.letters}
    shifted = len(letters) > 1 or any(len(term.argument) > 1 for term in terms)
    for clause in clauses:
        texts = [token.text for token in clause]
        runs = list(zip(texts, texts[1:], texts[2:]))
        summands = _summands(clause)
        for name, mark, index, sign, number in zip(*(clause[i:] for i in range(5))):
            run = (name.text, mark.text, index.text)
            if (
                name.kind == "sequence"
                and (mark.text, index.kind, number.kind) == ("_", "name", "number")
                and sign.text in "+-"
                and (
                    not shifted
                    or not (sign.gap or number.gap)
                    and (
                        runs[0] == run
                        and (runs.count(run) > 1 or texts[5:6] == ["="])
                        or summands.count(run) > 1
                    )
                )
            ):
                loose = f"{index.text}{sign.text}{number.text}"
                raise name.error(
                    f"{name.text}_{loose} is ambiguous: write "
                    f"{name.text}_{{{loose}}} for a term"
                )


def _summands(clause: list[Token]) -> list[tuple[str, ...]]:
    """Return the terms such as ``a_n`` that end a summand, outside all brackets."""
    found = []
    for position, (token, depth) in enumerate(with_depths(clause)):
        texts = [t.text for t in clause[position : position + 6]] + ["="] * 5
        if texts[2:5:2] == ["{", "}"]:
            del texts[2:5:2]
        if token.kind == "sequence" and not depth and texts[3] in ("+", "-", "="):
            found.append(tuple(texts[:3]))
    return found


def refuse_differences(clauses: Clauses) -> None:
    """``Δy(n)`` runs forward in some fields, and backward in others."""
    for clause in clauses:
        for position, token in enumerate(clause):
            if token.text in ("Δ", "Delta"):
                acts = _is_operand_of_delta(clause[position + 1 :])
            else:
                is_joined = token.text[0] == "Δ" and use_at(clause, position)
                acts = token.text == "nabla" or bool(is_joined)
            if acts:
                raise token.error(
                    f"{token.text} is ambiguous: write a difference out, as "
                    "y(n+1) - y(n) or y(n) - y(n-1), and a step as h"
                )


def _is_operand_of_delta(tokens: list[Token]) -> bool:
    """Tell a name, or a term in brackets, from the index of a sequence ``Δ``."""
    if len(tokens) > 1 and tokens[0].text == "^":
        tokens = tokens[group_end(tokens, 1) if tokens[1].text in CLOSERS else 2 :]
    if tokens and tokens[0].text in CLOSERS:
        return any(t.text in ("_", *CLOSERS) for t in tokens[1 : group_end(tokens, 0)])
    return any(t.kind == "name" and t.text not in KEYWORDS for t in tokens[:1])


def refuse_shift_operators(clauses: Clauses, terms: list[Use]) -> None:
    """Where no term is shifted, ``(E - 2)y(n)`` and ``(1 - L)y_t`` hold operators."""
    varying = {
        (term.name.text, *(token.text for token in term.argument))
        for term in terms
        if term.letters
    }
    if len(varying) > len({name for name, *_ in varying}):
        return
    for side in (side for clause in clauses for side in split(clause, "=")):
        for position, token in enumerate(side):
            if token.kind == "name" and token.text in ("E", "B", "L"):
                if any(later.kind == "sequence" for later in side[position:]):
                    raise token.error(
                        f"{token.text} is ambiguous: write a shift out, as y(n+1) or "
                        f"y(n-1), or write {token.text}_0 for a parameter"
                    )


def refuse_prose(
    clause: list[Token], known: set[str], letters: set[str], indices: set[str]
) -> None:
    """A word is a parameter only where operators bind it on both sides."""
    edge = Token("sign", "")
    for left, word, right in zip([edge, *clause], clause, [*clause[1:], edge]):
        name = word.text
        if word.kind != "name" or not name.isalpha() or len(name) == 1:
            continue
        if name.lower() in known:
            continue
        if left.text == "_" or _is_product(name, known, letters, indices):
            continue
        if (
            name.lower() in _PROSE
            or left is right
            or (
                left.text
                and left.ends_operand
                and left.text not in KEYWORDS - {"percent"}
            )
            or (right.gap and right.starts_operand and right.text not in KEYWORDS)
            or (left.text == "-" and not word.gap and not left.gap and right is edge)
            or (left.text == "-" and name.istitle() and right is edge)
            or (left.text in "([" and left.gap and right.text in (")", "]"))
        ):
            raise word.error(
                f"the word {name!r} is not understood; a factor of that name needs a *"
            )


def refuse_doubtful_constants(clauses: Clauses, terms: list[Use]) -> None:
    """In ``Y_t = C_t + I`` and in ``d*n + e``, the last letter may be a parameter."""
    names = {token.text for c in clauses for token in c if token.kind == "name"}
    indices = {letter for term in terms for letter in term.letters}
    capitals = {name for name in names - indices if name.isupper()} - {"I", "E"}
    capitals |= {term.name.text for term in terms if term.name.text.isupper()}
    meanings = {"I": "sqrt(-1)", "E": "exp(1)"} if len(capitals) > 1 else {}
    meanings |= {"e": "exp(1)"} if "d" in names else {}
    for clause in clauses:
        for token, after in zip(clause, [*clause[1:], None]):
            is_bare = after is None or after.text not in ("^", "_")
            if token.kind == "name" and token.text in meanings and is_bare:
                raise token.error(
                    f"{token.text} is ambiguous: write {meanings[token.text]}, or "
                    f"{token.text}_0 for a parameter"
                )
