"""Read a file in any usual encoding, and write to a console of any."""

from __future__ import annotations

import codecs
import sys
import unicodedata
from typing import TextIO

from ..reading.text.number_lists import MAX_LIST_LENGTH

# No encoding takes more than four bytes for a character.
MAX_FILE_BYTES = 4 * MAX_LIST_LENGTH

# The mark of UTF-32 starts as that of UTF-16 does, so it comes first.
_MARKS = {
    codecs.BOM_UTF32_LE: "utf-32",
    codecs.BOM_UTF32_BE: "utf-32",
    codecs.BOM_UTF16_LE: "utf-16",
    codecs.BOM_UTF16_BE: "utf-16",
    codecs.BOM_UTF8: "utf-8-sig",
}


def read_text(path: str) -> str:
    """Return the text of a file, or of standard input for ``-``."""
    try:
        if path != "-":
            with open(path, "rb") as file:
                data = file.read(MAX_FILE_BYTES + 1)
        elif hasattr(sys.stdin, "buffer"):
            data = sys.stdin.buffer.read(MAX_FILE_BYTES + 1)
        else:
            return sys.stdin.read() if sys.stdin else ""
    except OSError as error:
        name = "an EQUATION from standard input" if path == "-" else path
        raise ValueError(f"cannot read {name}: {error.strerror or error}") from None
    if len(data) > MAX_FILE_BYTES:
        raise ValueError(f"the file is past the limit of {MAX_FILE_BYTES} bytes")
    for encoding in _encodings(data):
        try:
            return data.decode(encoding)
        except UnicodeDecodeError:
            continue
    raise ValueError("the file is no text in UTF-8, UTF-16, UTF-32 or Windows-1252")


def _encodings(data: bytes) -> list[str]:
    for mark, encoding in _MARKS.items():
        if data.startswith(mark):
            return [encoding]
    if 0 not in data:
        return ["utf-8", "cp1252"]
    # Most characters of a formula are ASCII, which wide encodings pad with zeros.
    order = "be" if data[::2].count(0) > data[1::2].count(0) else "le"
    if 2 * data.count(0) > len(data):
        return [f"utf-32-{'be' if data[0] == 0 else 'le'}"]
    return [f"utf-16-{order}"]


def write_line(line: str, stream: TextIO) -> None:
    """Print a line; a Greek letter that the stream lacks is spelled out."""
    encoding = getattr(stream, "encoding", None) or "utf-8"
    print("".join(_printable(c, encoding) for c in line), file=stream)


def _printable(character: str, encoding: str) -> str:
    if character.isascii() or character.encode(encoding, "ignore"):
        return character
    words = unicodedata.name(character, "").split()
    if words[:1] == ["GREEK"] and words[2:3] == ["LETTER"]:
        name = words[-1].lower().replace("lamda", "lambda")
        return name.title() if words[1] == "CAPITAL" else name
    return character.encode("ascii", "backslashreplace").decode()
