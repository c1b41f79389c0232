"""Write an equation of LaTeX matrices as one equation for each row."""

from __future__ import annotations

import re

from .source import Source, refusing

_MATRIX = r"\\begin\{[pb]matrix\}((?:(?!\\begin|\\end\{).)*)\\end\{[pb]matrix\}"
# With a factor or a power beside it, the equation is of another form.
_EQUATION = (
    rf"(?ms)(?:^|(?<=[,;:\t}}])|(?<=\band)|(?<=\bwith))[ ]*{_MATRIX}[\s&]*=\s*{_MATRIX}"
    rf"(?:\s*(?:\\cdot|\\times)?\s*{_MATRIX})?(?:\s*\+\s*{_MATRIX})?"
    r"(?= *(?:$|[,;.\t]|\\end|\((?=[^()]*(?:[<>]|\\[gl]e))|(?:for|with|and)\b))"
)
_FORM = "a column = a matrix times a column, and perhaps + a column"


def _cells(body: str | None) -> list[list[str]]:
    return [row.split("&") for row in (body or "").split("\n") if row.strip()]


def _by_rows(match: re.Match[str]) -> str:
    left, matrix, vector, added = map(_cells, match.groups())
    vector, added = vector or [["1"]], added or [["0"]] * len(left)
    if (
        any(len(row) != 1 for row in (*left, *vector, *added))
        or any(len(row) != len(vector) for row in matrix)
        or not len(left) == len(matrix) == len(added) > 0
        or re.search(r"[^\s,;:].*\}\Z", _before(match))
    ):
        raise ValueError(f"the matrices do not fit: write {_FORM}")
    rows = [
        f"{own} = "
        + " + ".join(f"({entry})*({term})" for entry, (term,) in zip(row, vector))
        + f" + ({constant})"
        for (own,), row, (constant,) in zip(left, matrix, added)
    ]
    return ", ".join(rows).replace("\t", " ")


def _before(match: re.Match[str]) -> str:
    """Return what the line holds before an equation, but for an environment's name."""
    line = match.string[: match.start()].rpartition("\n")[2]
    return re.sub(r"\\begin\{\w+\*?\}\Z", "", line)


def without_matrices(source: Source) -> Source:
    return source.rewritten(
        [
            (_EQUATION, _by_rows),
            (r"\\begin\{[pb]matrix\}", refusing(f"matrices are read only as {_FORM}")),
        ]
    )
