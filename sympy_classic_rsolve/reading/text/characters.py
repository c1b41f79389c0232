"""Write the characters of typeset mathematics as a keyboard has them."""

from __future__ import annotations

import re
import unicodedata

from .source import JOINT, WIDE, Source

_SUPERSCRIPTS = "⁰¹²³⁴⁵⁶⁷⁸⁹⁺⁻⁽⁾ⁿⁱᵏᵐʲˣᵗ"
_SUBSCRIPTS = "₀₁₂₃₄₅₆₇₈₉₊₋₍₎ₙₖₘᵢⱼₓₜ"
_SPELLINGS = {
    **dict.fromkeys("−–—‐‑‒﹣", "-"),
    **dict.fromkeys("×·⋅∗∙•✕", "*"),
    **dict.fromkeys("÷⁄∕", "/"),
    **dict.fromkeys('"“”„«»‘`', " "),
    **dict.fromkeys("≥⩾≧", ">="),
    **dict.fromkeys("≤⩽≦", "<="),
    **dict.fromkeys("∑Σ", f"{JOINT}sum"),
    **dict.fromkeys("≔⩵←", "="),
    **dict.fromkeys("£€¥₹", " "),
    **dict.fromkeys("ℕℤ", " integers "),
    **dict.fromkeys("\u2001\u2003", WIDE),
    "’": "'",
    "⌊": f"{JOINT}floor(",
    "⌈": f"{JOINT}ceiling(",
    "⌋": ")",
    "⌉": ")",
    "√": f"{JOINT}sqrt{JOINT}",
    "∛": f"{JOINT}cbrt{JOINT}",
    "∏": f"{JOINT}product",
    "π": f"{JOINT}pi{JOINT}",
    "∞": f"{JOINT}oo{JOINT}",
    "∆": "Δ",
    "∇": f"{JOINT}nabla{JOINT}",
    "∀": " for ",
    "∈": " in ",
    "→": "->",
    "⋯": "...",
    "ˆ": "^",
}


def _spelled(match: re.Match[str]) -> str:
    character = match[0]
    if character in _SPELLINGS:
        return _SPELLINGS[character]
    if unicodedata.category(character) == "Cf":
        return ""
    if unicodedata.category(character) == "Cc":
        raise ValueError(f"the character {character!r} has no meaning here")
    plain = unicodedata.normalize("NFKC", character)
    return "".join(_SPELLINGS.get(c, c) for c in plain)


def plain_characters(source: Source) -> Source:
    return source.rewritten(
        [
            (f"([{_SUPERSCRIPTS}]+)", r"^(\1)"),
            (f"([{_SUBSCRIPTS}]+)", r"_(\1)"),
            (r"(?:(?<![\w^./])([0-9]+) ?|)([¼-¾⅐-⅞])", r"(0\1+\2)"),
            # Typesetters part thousands by a thin space.
            (r"(?<=[0-9])[\u2009\u202f](?=[0-9]{3}(?![0-9^]))", ""),
            # The mark with which DOS ends a file.
            (r"\x1a\s*\Z", ""),
            (r'[^ -~\n\t]|["`]', _spelled),
            (r"Γ(?=\()", f"{JOINT}Gamma"),
            (r"[ \t]{2,}", WIDE),
        ]
    )
