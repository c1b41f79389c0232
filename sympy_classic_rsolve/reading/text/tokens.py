"""Clean up typed or pasted text, and cut it into tokens."""

from __future__ import annotations

import re
import unicodedata
from collections.abc import Callable
from typing import NamedTuple

MAX_LENGTH = 5000
MAX_DIGITS = 1000

_SUPERSCRIPTS = "⁰¹²³⁴⁵⁶⁷⁸⁹⁺⁻⁽⁾ⁿⁱᵏᵐʲˣ"
_SUBSCRIPTS = "₀₁₂₃₄₅₆₇₈₉₊₋₍₎ₙₖₘᵢⱼₓ"
_CHARACTERS = str.maketrans(
    {
        **dict.fromkeys("−–—‐‑‒﹣", "-"),
        **dict.fromkeys("×·⋅∗∙•✕", "*"),
        **dict.fromkeys("÷⁄∕", "/"),
        **dict.fromkeys('$"“”‘’`&', " "),
        **dict.fromkeys("≥⩾≧", ">="),
        **dict.fromkeys("≤⩽≦", "<="),
        "⌊": " floor(",
        "⌈": " ceiling(",
        "⌋": ")",
        "⌉": ")",
        "√": " sqrt ",
        "∛": " cbrt ",
        "∏": " product",
        "π": " pi ",
        "∑": " sum",
        "Σ": " sum",
        "ˆ": "^",
        "\n": ";",
    }
)


def _listed_range(match: re.Match[str]) -> str:
    """Read ``= 1, 2, 3, ...`` as ``>= 1``."""
    first, later = int(match[1]), [int(k) for k in match[2].split(",")[1:]]
    if later != list(range(first + 1, first + 1 + len(later))):
        raise ValueError("a range must run through consecutive indices")
    return f">= {first}"


def _joined_function(match: re.Match[str]) -> str:
    """Read ``nlogn`` and ``nlog(n)`` as products."""
    before, factor, function, argument = match.groups()
    if argument:
        return f"{before}({factor} {function} {argument})"
    if factor and before:
        raise ValueError(f"{match[0]} is ambiguous: put the product in brackets")
    return f"{factor} {function}" if factor else match[0]


_REWRITES: list[tuple[str, str | Callable[[re.Match[str]], str]]] = [
    # OEIS signs its formulas, and announces some.
    (r"\s-\s*_[A-Z][^_;]*_,?[^;]*", ""),
    (r"\.\s+-\s+[^\W\d][^;=]*?, [A-Z][a-z]{2} \d{1,2},? \d{4}", ""),
    (r"(?i)\b(d-finite with |conjecture:? *)?recurrence:?|\bconjecture:", " "),
    (r"\((Start|End)\)", ";"),
    (r"\{\s*\\displaystyle([^;]*)\}", r"\1"),
    (r"\\\\", ";"),
    (r"\\sqrt\[([^][]*)\]", r" root{\1}"),
    (r"\\(left|right|big+[lr]?|displaystyle|q?quad)\b|\\[,;:! ()\[\]]", " "),
    (r"\\(?:text|mathrm|operatorname)\{([^{}]*)\}", r" \1 "),
    (r"\\(cdot|times)(?![A-Za-z])", "*"),
    (r"\\geq?(?![A-Za-z])", ">="),
    (r"\\leq?(?![A-Za-z])", "<="),
    (r"\\l(floor|ceil)", r" \1("),
    (r"\\r(floor|ceil)", ")"),
    (r"\\[dt]?frac\s*(\d)(\d)", r" frac{\1}{\2} "),
    (r"\\[dt]?frac", " frac "),
    (r"\\[lc]?dots", "..."),
    (r"\\bmod", " mod "),
    (r"\\([A-Za-z]+)", r" \1"),
    (r"\*\*", "^"),
    (r"\]\[", ", "),
    (
        r"([/^]?)(?<![^\W\d])([nNkmx]?)(log|lg|ln|sqrt)([nNkmx]?)(?![^\W\d_])",
        _joined_function,
    ),
    (r":=|==", "="),
    (r"=\s*(\d{1,9})((?:\s*,\s*\d{1,9})+)[\s,]*\.\.\.", _listed_range),
    # A first value as a case: T(n) = 1 if n = 1.
    (
        r"(\w+)\((\w)\)\s*=\s*([-+./0-9]+)[\s,]*(?:if|for|when)\s+\2\s*=\s*(\d+)",
        r"\1(\4) = \3",
    ),
    (r"(?i)\binitial (condition|value|term)s?:?|\bsubject to\b", ";"),
    (r"\.(?=\s*(;|$))|\.\s+(?=[^\W\d_])", ";"),
]
_TOKEN = re.compile(
    r"(?P<number>(?:[0-9]+(?:\.(?!\.)[0-9]*)?|\.[0-9]+)"
    r"(?:[eE][-+]?[0-9]{1,3}(?![\w(\[]))?)"
    r"|(?P<name>[^\W\d_]+[0-9]*)"
    r"|(?P<sign>\.\.|>=|<=|!!|[-+*/^!_=<>,;%()\[\]{}])"
    r"|(?P<space>\s+)"
)


class Token(NamedTuple):
    kind: str
    text: str
    follows_space: bool = False


def tokenize(text: str) -> list[Token]:
    """Return the tokens, or raise ``ValueError``."""
    if len(text) > MAX_LENGTH:
        raise ValueError(
            f"the text is longer than the limit of {MAX_LENGTH} characters"
        )
    text = re.sub(f"[{_SUPERSCRIPTS}]+", lambda run: f"^({run[0]})", text)
    text = re.sub(f"[{_SUBSCRIPTS}]+", lambda run: f"_({run[0]})", text)
    text = re.sub("([0-9]*)([¼-¾⅐-⅞])", r"(0\1+\2)", text)
    text = unicodedata.normalize("NFKC", text).translate(_CHARACTERS)
    text = "".join(c for c in text if unicodedata.category(c) != "Cf")
    for pattern, replacement in _REWRITES:
        text = re.sub(pattern, replacement, text)
    if re.search(r"\s!=", text):
        raise ValueError("!= has no meaning here: parameters are taken to be generic")
    tokens, position, spaced = [], 0, False
    while position < len(text):
        match = _TOKEN.match(text, position)
        if match is None or match.lastgroup is None:
            raise ValueError(f"the character {text[position]!r} has no meaning here")
        if match.lastgroup == "number" and len(match[0]) > MAX_DIGITS:
            raise ValueError(
                f"a number is longer than the limit of {MAX_DIGITS} digits"
            )
        if either := re.fullmatch(r"([2-9]|[0-9]{2,})([eE])([-+][0-9]+)", match[0]):
            size, e, power = either.groups()
            raise ValueError(
                f"{match[0]} is ambiguous: write {size}.0{e}{power} or "
                f"{size}*{e}{power}"
            )
        if match.lastgroup != "space":
            tokens.append(Token(match.lastgroup, match[0], spaced))
        position, spaced = match.end(), match.lastgroup == "space"
    return tokens
