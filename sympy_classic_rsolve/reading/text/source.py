"""Text that remembers, through every rewrite, where each character was typed."""

from __future__ import annotations

import re
from collections.abc import Callable, Iterable, Iterator
from dataclasses import dataclass
from typing import NamedTuple

# Enough of a line to recognise it by, in a message of one line.
EXCERPT_LENGTH = 24

# It parts two names, as the backslash does in ``n\pi``, and is no space.
JOINT = "\x00"
# A space so wide that it is no product, as ``\quad`` is.
WIDE = "\t"

# A template, with groups as \1, or a function that returns one.
Replacement = str | Callable[[re.Match[str]], str]
Rewrites = Iterable[tuple[str, Replacement]]


class Place(NamedTuple):
    typed: str
    offset: int

    def __str__(self) -> str:
        before, after = self.typed[: self.offset], self.typed[self.offset :]
        line, column = before.count("\n") + 1, len(before) - before.rfind("\n")
        excerpt = after.partition("\n")[0][:EXCERPT_LENGTH].rstrip()
        return f'line {line}, column {column}: "{excerpt}"'


def unreadable(cause: str, place: Place | None) -> ValueError:
    return ValueError(f"{cause} (at {place})" if place else cause)


@dataclass(frozen=True)
class Source:
    text: str
    typed: str
    offsets: tuple[int, ...]

    @classmethod
    def of(cls, typed: str) -> Source:
        typed = re.sub("\r\n?|[\x0b\x0c\x85\u2028\u2029]", "\n", typed)
        return cls(typed, typed, tuple(range(len(typed) + 1)))

    def place(self, position: int) -> Place:
        return Place(self.typed, self.offsets[position])

    def rewritten(self, rewrites: Rewrites) -> Source:
        """Apply each rewrite in turn, as ``re.sub`` does."""
        source = self
        for pattern, replacement in rewrites:
            if re.search(pattern, source.text):
                source = source._joined(source._pieces(pattern, replacement))
        return source

    def spliced(self, edits: Iterable[tuple[int, int, str]]) -> Source:
        """Put a text in place of each span; the spans do not overlap."""
        pieces, done = [], 0
        for start, end, text in sorted(edits):
            pieces += [self._kept(done, start), self._put(text, start)]
            done = end
        return self._joined([*pieces, self._kept(done, len(self.text))])

    def _kept(self, start: int, end: int) -> tuple[str, tuple[int, ...]]:
        return self.text[start:end], self.offsets[start:end]

    def _put(self, text: str, position: int) -> tuple[str, tuple[int, ...]]:
        return text, (self.offsets[position],) * len(text)

    def _pieces(
        self, pattern: str, replacement: Replacement
    ) -> Iterator[tuple[str, tuple[int, ...]]]:
        done = 0
        for match in re.finditer(pattern, self.text):
            yield self._kept(done, match.start())
            try:
                template = replacement(match) if callable(replacement) else replacement
            except ValueError as error:
                raise unreadable(str(error), self.place(match.start())) from None
            for count, part in enumerate(re.split(r"\\(\d)", template)):
                if count % 2:
                    yield self._kept(*match.span(int(part)))
                else:
                    yield self._put(part, match.start())
            done = match.end()
        yield self._kept(done, len(self.text))

    def _joined(self, pieces: Iterable[tuple[str, tuple[int, ...]]]) -> Source:
        texts, offsets = zip(*pieces)
        flat = (offset for own in offsets for offset in own)
        return Source("".join(texts), self.typed, (*flat, len(self.typed)))


def refusing(cause: str) -> Replacement:
    """Return a rewrite that stops at what it finds; ``{}`` in the cause shows that."""

    def refuse(match: re.Match[str]) -> str:
        raise ValueError(cause.replace("{}", match[0].strip(), 1))

    return refuse
