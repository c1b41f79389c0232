"""Cut typed or pasted text into tokens."""

from __future__ import annotations

import re
from collections.abc import Collection, Iterator
from typing import NamedTuple

from .source import JOINT, WIDE, Place, Rewrites, Source, refusing, unreadable

# Longer than any number that is typed, and quick to convert.
MAX_DIGITS = 1000

CLOSERS = {"(": ")", "[": "]", "{": "}"}
COMPARISONS = {">", ">=", "<", "<=", "≠", "≡"}
RELATIONS = {"=", *COMPARISONS}


class Token(NamedTuple):
    """A ``number``, ``name`` or ``sign``; a name may turn out to be a ``sequence``."""

    kind: str
    text: str
    # The space before it: none, one, or a wide one.
    gap: str = ""
    place: Place | None = None

    def error(self, cause: str) -> ValueError:
        return unreadable(cause, self.place)

    @property
    def starts_operand(self) -> bool:
        return self.kind in ("number", "name", "sequence") or self.text in CLOSERS

    @property
    def ends_operand(self) -> bool:
        return self.kind != "sign" or self.text in (*CLOSERS.values(), "!", "!!")


def _listed_range(match: re.Match[str]) -> str:
    """Read ``n = 1, 2, 3, ...`` as ``1 <= n``, and ``n = 1, ..., N`` with its end."""
    before = match.string[: match.start()]
    if before.count("(") > before.count(")") and re.search(r"[,{]\s*$|\w\($", before):
        # These are the limits of a sum.
        return r"\0"
    listed = [int(k) for k in re.findall(r"-?\d+", match[2])]
    if listed != list(range(listed[0], listed[0] + len(listed))):
        raise ValueError("a range must run through consecutive indices")
    return rf"{listed[0]} <= \1" + (r" <= \3" if match[3] else "")


def _listed_indices(match: re.Match[str]) -> str:
    """Read ``n = 0, 1`` as a set, but for the limits in ``sum(k=0, 5, ...)``."""
    is_argument = re.search(r"[^\W\d][(\[]\s*$", match.string[: match.start()])
    return r"\0" if is_argument else r"\1 in {\2}"


def _joined_function(match: re.Match[str]) -> str:
    """Read ``nlogn`` and ``nlog(n)`` as products."""
    before, factor, _, argument = match.groups()
    if argument:
        return r"\1(\2 \3 \4)"
    if factor and before:
        raise ValueError(f"{match[0]} is ambiguous: put the product in brackets")
    return r"\2 \3" if factor else r"\0"


def _chained_values(match: re.Match[str]) -> str:
    """Read ``a(0..2) =`` as ``a(0) = a(1) = a(2) =``."""
    return "".join(rf"\1({k}) =" for k in range(int(match[2]), int(match[3]) + 1))


def _listed_values(match: re.Match[str]) -> str:
    """Read ``a(0..2) = 1, 1, 2`` as three given values."""
    indices, values = range(int(match[2]), int(match[3]) + 1), match[4].split(",")
    if len(values) != len(indices):
        raise ValueError(f"there are {len(values)} values for {len(indices)} indices")
    return ", ".join(rf"\1({k}) = {value}" for k, value in zip(indices, values))


def _powers(match: re.Match[str]) -> str:
    """With ``T(n/2)``, the indices are the powers of 2 in any case."""
    divides = re.search(rf"(?:/|\}}\{{)\s*{match[1]}\b", match.string)
    return ";" if divides and not re.search("floor|ceil", match.string) else r"\0"


def _letter_x(match: re.Match[str]) -> str:
    x = match[1]
    if match.string.count(x) == len(re.findall(rf"\d {x} ", match.string)):
        raise ValueError(
            f"{x} is ambiguous: write * for times, or *{x}* for a factor {x}"
        )
    return r"\0"


_LETTER = r"(?<![\w)\]}])([^\W\d_])"
_BOUND = r"[^\W_]+(?:\s*[-+]\s*\d+)?"
_SPAN = r"(\w+)\((\d)\.\.(\d\d?)\)\s*="
_CLAUSE_END = r"(?=\s*(?:[,;\n]|\.(?!\d)|$|and\b))"
_REWRITES: Rewrites = [
    (r"\*\*", "^"),
    (r"\]\[", ", "),
    (
        r"([/^]?)(?<![^\W\d])(c?[nNkmx]?)(log|lg|ln|sqrt)([nNkmx]?)(?![^\W\d_])",
        _joined_function,
    ),
    (r"\s!=|<>", " ≠"),
    (r":=|==", "="),
    (r"(?<![<>=])=>", refusing("=> is not understood: write >= for a range")),
    (rf"{_SPAN}\s*(-?[\d/]+(?:,\s*-?[\d/]+)+){_CLAUSE_END}", _listed_values),
    (_SPAN, _chained_values),
    (r"(?:\b(?:for|if|when|where)|,)\s+\w\s+(?:is\s+)?a\s+power\s+of\s+(\d+)", _powers),
    (r"(?<=\d) ([xX]) (?=[\w(])", _letter_x),
    (r"\+/-|(?<=\s)\+-(?=\s)", refusing("{} is ambiguous: give one sign at a time")),
    (
        r"(?:(?<=[-+=*])|(?<=[-+=*] ))\{[^\W\d]/\w+\}",
        refusing("{} is ambiguous: write x - floor(x) for a fractional part, or (x)"),
    ),
    (
        r"\b([^\W\d_])([nkt])(?:[-+]\d)?(?=\s*=[^,;\n]*(?<![^\W\d])\1\2(?![\w(\[]))",
        refusing("{} has lost its subscript: write each term as a(n-1) or a_{n-1}"),
    ),
    (r"\|\|", " or "),
    (r"\|([^|\n]+)\|", rf"{JOINT}abs(\1)"),
    (
        r"(?i)\blim(?:it)?\0?_?[{(]\s*(\w)\s*->[\s+\0]*(?:oo|inf|infinity)\0?\s*[})]"
        r"\s*(\w+?)(?:[(\[]\1[)\]]|_\1|_[{(]\1[})])\s*=",
        r"\2(oo) =",
    ),
    (
        rf"{_LETTER}\s*=\s*((?:-?\d{{1,9}}\s*,\s*)*-?\d{{1,9}})[\s,]*\.\.\.?"
        rf"(?:[ ,]*({_BOUND})(?=\s*(?:[,;.)\n]|$|and|with)))?(?![^\s,;.)])(?<!\w\.\.)",
        _listed_range,
    ),
    (
        rf"(?<!\[){_LETTER}\s*=\s*(\d+(?:\s*,\s*\d+)+)(?=\s*(?:[,;.)\n]|$))",
        _listed_indices,
    ),
    (
        r"((?:^|[,;\n]|\b(?:for|all|if))\s*)([^\W\d])\s*,\s*([^\W\d])\s*(>=?\s*\d+)",
        r"\1\2 \4 and \3 \4",
    ),
    (rf"\bin\s+integers\s*(?:\^\{{?[+*]\}}?|_\{{?\+\}}?|[+*]{_CLAUSE_END})", " >= 1"),
    (r"\bin\s+integers\s*_\{\s*(>=?\s*\d+)\s*\}", r" \1"),
    (rf"\bpositive\s+(?:integers?\s+)?([^\W\d]){_CLAUSE_END}", r"\1 >= 1"),
    (rf"\bnon-?negative\s+(?:integers?\s+)?([^\W\d]){_CLAUSE_END}", r"\1 >= 0"),
    (r"\bintegers\s*_[{(]?0[})]?", "integers"),
    (r"\^\d\d+\^", refusing("{} is ambiguous: put each exponent in braces")),
    (r"(?<!\.)\.(?=\s*(?:[;\n]|$))|(?<!\.)\.[ \t]+(?=[^\W\d_]|\()", ";"),
    (r"(?<=[)\]}])\.(?=\s)", ";"),
    (
        r"\s%\s*[^\W\d_]{3,}\b(?![(\[_])",
        refusing("{} is ambiguous: delete a comment, or write mod(x, y)"),
    ),
    # A percentage; a remainder has a space on both sides or on neither.
    (r"(?<![\w^.])([\d.]+) ?%\s*of\b", rf"\1{JOINT}percent{JOINT}"),
    (
        r"(?<![\w^.])([\d.]+)(?: ?%(?=\s*(?:[*/)\]},;\n]|$|[-+] ))|%(?= +[^\d ]))",
        rf"\1{JOINT}percent{JOINT}",
    ),
    (
        r"(?<![\w^.])[\d.]+(?: ?%(?! ?\d)|% )|\w%(?= +[^\d ])",
        refusing("{} is ambiguous: write x/100 for a percentage, or mod(x, y)"),
    ),
]
_TOKEN = re.compile(
    r"(?P<number>(?:[0-9]+(?:\.(?!\.)[0-9]*)?|\.[0-9]+)"
    r"(?:[eE][-+]?[0-9]{1,3}(?![\w(\[]))?)"
    r"|(?P<name>[^\W\d_]+[0-9]*)"
    r"|(?P<sign>\.\.(?!\.)|>=|<=|!!|//|[-+*/^!_=<>≠≡,;:%()\[\]{}\n])"
    r"|(?P<space>[ \t\0]+)"
)


def tokenize(source: Source) -> list[Token]:
    """Return the tokens, or raise ``ValueError``."""
    source = source.rewritten(_REWRITES)
    text, tokens, position, gap = source.text, [], 0, ""
    while position < len(text):
        match, place = _TOKEN.match(text, position), source.place(position)
        if text.startswith("...", position):
            raise unreadable("dots are not understood: write Sum_{k=0..n}", place)
        if match is None or match.lastgroup is None:
            cause = f"the character {text[position]!r} has no meaning here"
            raise unreadable(cause, place)
        position = match.end()
        if match.lastgroup == "space":
            gap = WIDE if WIDE in match[0] else " " if " " in match[0] else ""
            continue
        tokens.append(Token(match.lastgroup, match[0], gap, place))
        gap = ""
        if match.lastgroup == "number":
            _check_number(tokens[-1])
        elif match.lastgroup == "name":
            _check_name(tokens[-1])
    _check_brackets(tokens)
    return [t for t, depth in with_depths(tokens) if t.text != "\n" or not depth]


def _check_number(token: Token) -> None:
    if len(token.text) > MAX_DIGITS:
        raise token.error(f"a number is longer than the limit of {MAX_DIGITS} digits")
    if either := re.fullmatch(r"([2-9]|[0-9]{2,})([eE])([-+][0-9]+)", token.text):
        size, e, power = either.groups()
        raise token.error(
            f"{token.text} is ambiguous: write {size}.0{e}{power} or {size}*{e}{power}"
        )


def _check_name(token: Token) -> None:
    """Refuse the traces of a wrong encoding, and letters that only look Latin."""
    if len(token.text) <= 3 and (strange := re.search("[^ -~Α-ϵ]", token.text)):
        raise token.error(f"the character {strange[0]!r} has no meaning here")


def _check_brackets(tokens: list[Token]) -> None:
    opened = []
    for token in tokens:
        if token.text in CLOSERS:
            opened.append(token)
        elif token.text in CLOSERS.values():
            if not opened or CLOSERS[opened.pop().text] != token.text:
                raise token.error("the brackets do not match")
    if opened:
        raise opened[-1].error("the brackets do not match")


def with_depths(tokens: list[Token]) -> Iterator[tuple[Token, int]]:
    """Pair each token with the number of brackets around it; theirs are outside."""
    depth = 0
    for token in tokens:
        depth -= token.text in CLOSERS.values()
        yield token, depth
        depth += token.text in CLOSERS


def outermost(tokens: list[Token], texts: Collection[str]) -> list[int]:
    """Return the positions of these signs or words, outside all brackets."""
    return [
        position
        for position, (token, depth) in enumerate(with_depths(tokens))
        if not depth and token.text.lower() in texts
    ]


def split(tokens: list[Token], separators: Collection[str]) -> list[list[Token]]:
    """Cut at the separators that stand outside all brackets."""
    cuts = [-1, *outermost(tokens, separators), len(tokens)]
    return [tokens[start + 1 : end] for start, end in zip(cuts, cuts[1:])]


def group_end(tokens: list[Token], start: int) -> int:
    """Return the position after the bracket that closes the one at ``start``."""
    ends = (
        end
        for end, (token, depth) in enumerate(with_depths(tokens[start:]), start + 1)
        if not depth and token.text in CLOSERS.values()
    )
    return next(ends)


def inside(tokens: list[Token]) -> list[Token] | None:
    """Return what one pair of brackets holds, if the tokens are no more than that."""
    if tokens and tokens[0].text in CLOSERS and group_end(tokens, 0) == len(tokens):
        return tokens[1:-1]
    return None
