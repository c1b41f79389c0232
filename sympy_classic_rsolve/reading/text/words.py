"""Split the names that are products, and refuse those that are prose or in doubt."""

from __future__ import annotations

from collections.abc import Iterator

from .arithmetic import FUNCTIONS
from .parser import KEYWORDS
from .tokens import Token
from .uses import MATHEMATICS, Census, Clauses, Use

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
        for name, mark, index, sign, number in zip(*(clause[i:] for i in range(5))):
            run = (name.text, mark.text, index.text)
            if (
                name.kind == "sequence"
                and (mark.text, index.kind, number.kind) == ("_", "name", "number")
                and sign.text in "+-"
                and (
                    not shifted
                    or not (sign.gap or number.gap)
                    and runs[0] == run
                    and (runs.count(run) > 1 or texts[5:6] == ["="])
                )
            ):
                loose = f"{index.text}{sign.text}{number.text}"
                raise name.error(
                    f"{name.text}_{loose} is ambiguous: write "
                    f"{name.text}_{{{loose}}} for a term"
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
