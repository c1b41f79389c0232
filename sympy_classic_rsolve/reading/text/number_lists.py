"""Read a row of numbers, the terms of a sequence."""

from __future__ import annotations

import re
from collections.abc import Sequence
from itertools import dropwhile
from typing import NamedTuple

from sympy import Expr, Rational

from .characters import plain_characters
from .source import EXCERPT_LENGTH, Source
from .surroundings import without_remarks, without_title

# Some thousand terms of some hundred digits.
MAX_LIST_LENGTH = 1_000_000
# Fewer lines of two numbers may well be a row that was wrapped.
MIN_TABLE_ROWS = 3

_NUMBER = r"[-+]?[0-9]+(?:/[0-9]*[1-9][0-9]*|\.[0-9]+)?"
# A formula is no header; Excel's line "sep=;" is no formula.
_FORMULA = r"(?<!sep)=|[(\[{]\w[-+]"


class Numbers(NamedTuple):
    terms: list[Expr]
    # The index of the first one, if the text gives the indices.
    offset: int | None


def read_numbers(texts: Sequence[str]) -> Numbers | None:
    """Return the numbers, if the texts hold nothing else."""
    text = " ".join(texts)
    if len(text) > MAX_LIST_LENGTH or not re.search(r'\d[.…,;"`\s\])}]*\Z', text):
        return None
    source, _ = without_title(without_remarks(plain_characters(Source.of(text))))
    body = source.text.strip(" \t\n[](){}.,;")
    lines = (re.findall(r"[^\s,;]+", line) for line in body.splitlines())
    rows = [row for row in lines if row]
    if table := _table(rows):
        return table
    words = [word for row in rows for word in row]
    if len(words) < 2 or not _are_numbers(words):
        return None
    is_spaced = re.search(r"\d,?[ \t;]+[-+]?\d|;", body)
    if (grouped := re.search(r"\d+,\d+", body)) and is_spaced:
        raise ValueError(
            f"{grouped[0]} is ambiguous: part all the terms alike, with a point for a "
            "decimal and no comma for thousands"
        )
    return Numbers([Rational(word) for word in words], None)


def _are_numbers(words: list[str]) -> bool:
    return all(re.fullmatch(_NUMBER, word) for word in words)


def _table(rows: list[list[str]]) -> Numbers | None:
    """Read rows of an index and a term, below a header of any kind."""
    if any(re.search(_FORMULA, word) for row in rows for word in row):
        return None
    rows = list(dropwhile(lambda row: not re.search(r"^[-+]?\d", row[0]), rows))
    odd = [row for row in rows if len(row) != 2 or not _are_numbers(row)]
    firsts = [Rational(row[0]) for row in rows if _are_numbers(row[:1])]
    counts = all(k.is_Integer and k - firsts[0] == i for i, k in enumerate(firsts))
    if len(firsts) < MIN_TABLE_ROWS or all(len(row) == 1 for row in rows):
        return None
    if not odd and not counts:
        raise ValueError("in two columns, the first must hold consecutive indices")
    if not odd:
        return Numbers([Rational(term) for _, term in rows], int(firsts[0]))
    if counts or not all(map(_are_numbers, odd)) and 2 * len(odd) < len(rows):
        raise ValueError(
            f'the row "{" ".join(odd[0])[:EXCERPT_LENGTH]}" is not one index and one '
            "term: a decimal needs a point, and thousands take no comma or space"
        )
    return None
