"""Read a row of numbers, the terms of a sequence."""

from __future__ import annotations

import re
from collections.abc import Sequence
from typing import NamedTuple

from sympy import Expr, Rational

from .characters import plain_characters
from .source import Source
from .surroundings import without_remarks, without_title

# Some thousand terms of some hundred digits.
MAX_LIST_LENGTH = 1_000_000
# Fewer lines of two numbers may well be a row that was wrapped.
MIN_TABLE_ROWS = 3

_NUMBER = r"[-+]?[0-9]+(?:/[0-9]*[1-9][0-9]*|\.[0-9]+)?"


class Numbers(NamedTuple):
    terms: list[Expr]
    # The index of the first one, if the text gives the indices.
    offset: int | None


def read_numbers(texts: Sequence[str]) -> Numbers | None:
    """Return the numbers, if the texts hold nothing else."""
    text = " ".join(texts)
    if len(text) > MAX_LIST_LENGTH or not re.search(r"\d[.…,\s\])}]*\Z", text):
        return None
    source, _ = without_title(without_remarks(plain_characters(Source.of(text))))
    body = source.text.strip(" \t\n[](){}.,;")
    rows = [re.findall(r"[^\s,;]+", line) for line in body.splitlines() if line.strip()]
    words = [word for row in rows for word in row]
    if len(words) < 2 or not all(re.fullmatch(_NUMBER, word) for word in words):
        return None
    is_table = len(rows) >= MIN_TABLE_ROWS and all(len(row) == 2 for row in rows)
    is_spaced = re.search(r"\d,?[ \t;]+[-+]?\d|;", body) or is_table
    if (grouped := re.search(r"\d+,\d+", body)) and is_spaced and not is_table:
        raise ValueError(
            f"{grouped[0]} is ambiguous: part all the terms alike, with a point for a "
            "decimal and no comma for thousands"
        )
    numbers = [Rational(word) for word in words]
    if not is_table:
        return Numbers(numbers, None)
    first, indices = numbers[0], numbers[::2]
    if not first.is_Integer or indices != [first + k for k in range(len(indices))]:
        raise ValueError("in two columns, the first must hold consecutive indices")
    return Numbers(numbers[1::2], int(first))
