"""Parse one side of an equation, by recursive descent."""

from __future__ import annotations

from collections.abc import Collection, Iterator, Mapping
from contextlib import contextmanager
from dataclasses import dataclass

from sympy import Expr, Float, Function, Integer, Symbol
from sympy.core.function import AppliedUndef

from .arithmetic import CONSTANTS, FUNCTIONS, RANGES, called, checked, raised, ranging
from .tokens import Token

MAX_DEPTH = 40

CLOSERS = {"(": ")", "[": "]", "{": "}"}
_END = Token("end", "the end")


@dataclass(frozen=True)
class Vocabulary:
    """What the names in a text stand for."""

    sequences: Collection[str]
    symbols: Mapping[str, Symbol]

    def symbol(self, name: str) -> Expr:
        return self.symbols.get(name) or CONSTANTS.get(name) or Symbol(name)


def parse(tokens: list[Token], vocabulary: Vocabulary) -> Expr:
    parser = _Parser(tokens, vocabulary)
    expr = parser.sum()
    if parser.next is not _END:
        raise ValueError(f"did not expect {parser.next.text!r} there")
    return expr


def _may_be_rounded(expr: Expr) -> bool:
    """Older books, and OEIS, write the floor of a quotient in square brackets."""
    is_quotient = expr.as_numer_denom()[1] != 1
    return bool(is_quotient and expr.free_symbols and not expr.has(AppliedUndef))


class _Parser:
    def __init__(self, tokens: list[Token], vocabulary: Vocabulary):
        self._tokens, self._words = tokens[::-1], vocabulary
        self._depth = 0

    @property
    def next(self) -> Token:
        return self._tokens[-1] if self._tokens else _END

    def _take(self, *texts: str) -> str | None:
        return self._tokens.pop().text if self.next.text in texts else None

    def _expect(self, text: str) -> None:
        if not self._take(text):
            raise ValueError(f"expected {text!r} but found {self.next.text!r}")

    def sum(self) -> Expr:
        total = self._product()
        while sign := self._take("+", "-"):
            total = checked(total + self._product() * (-1 if sign == "-" else 1))
        return total

    def _starts_factor(self) -> bool:
        return (
            self.next.kind in ("number", "name")
            and self.next.text != "mod"
            or self.next.text in CLOSERS
        )

    def _product(self) -> Expr:
        product, divided = self._signed(), False
        while True:
            if operator := self._take("*", "/", "%", "mod"):
                factor, divided = self._signed(), operator == "/"
                if operator in ("%", "mod"):
                    product = called("mod", [product, factor])
                else:
                    product = product / factor if divided else product * factor
            elif not self._starts_factor():
                return product
            elif self.next.kind == "number":
                raise ValueError(f"an operator is missing before {self.next.text}")
            elif divided and not self.next.follows_space:
                raise ValueError("a/bc is ambiguous: write a/(b*c) or (a/b)*c")
            else:
                product *= self._signed()
            checked(product)

    def _runs_on(self) -> bool:
        """Tell whether a letter follows with no space, and starts no term."""
        return (
            self.next.kind == "name"
            and not self.next.follows_space
            and self.next.text not in self._words.sequences
        )

    def _starts_number(self) -> bool:
        ahead = (t for t in reversed(self._tokens) if t.text not in ("+", "-"))
        return next(ahead, _END).kind == "number"

    @contextmanager
    def _nested(self) -> Iterator[None]:
        self._depth += 1
        if self._depth > MAX_DEPTH:
            raise ValueError(f"the text is nested deeper than the limit of {MAX_DEPTH}")
        yield
        self._depth -= 1

    def _signed(self) -> Expr:
        with self._nested():
            if sign := self._take("+", "-"):
                return self._signed() * (-1 if sign == "-" else 1)
            return self._power()

    def _power(self) -> Expr:
        base = self._atom()
        for _ in range(MAX_DEPTH):
            if not (mark := self._take("!", "!!")):
                break
            base = called("factorial" if mark == "!" else "factorial2", [base])
        if not self._take("^"):
            return base
        is_number, exponent = self._starts_number(), self._signed()
        if is_number and self._runs_on():
            raise ValueError("a^2b is ambiguous: write a^(2*b) or a^2*b")
        return raised(base, exponent)

    def _group(self) -> list[Expr]:
        closer, items = CLOSERS[self._tokens.pop().text], [self.sum()]
        while self._take(","):
            items.append(self.sum())
        self._expect(closer)
        return items

    def _atom(self) -> Expr:
        if self.next.text in CLOSERS:
            is_square, (first, *others) = self.next.text == "[", self._group()
            if is_square and _may_be_rounded(first):
                raise ValueError(
                    f"[{first}] is ambiguous: write floor({first}) or ({first})"
                )
            if others:
                raise ValueError(
                    "a comma stands inside brackets; a decimal needs a point"
                )
            return first
        if self.next.kind not in ("number", "name"):
            raise ValueError(
                f"expected a number or a name but found {self.next.text!r}"
            )
        kind, text, _ = self._tokens.pop()
        if kind == "number":
            return Integer(text) if text.isdigit() else checked(Float(text))
        if text in self._words.sequences:
            return Function(text)(*self._indices(text))
        if text.lower() in RANGES:
            with self._nested():
                return self._range(text.lower())
        is_letter = text.lower() == "gamma" and self.next.text != "("
        if text.lower() in FUNCTIONS and not (is_letter or text in self._words.symbols):
            return self._function(text)
        if text == "C" and self.next.text == "(" and text not in self._words.symbols:
            return called("binomial", self._group())
        if self._take("_"):
            return Symbol(f"{text}_{self._subscript()[0]}")
        return self._words.symbol(text)

    def _subscript(self) -> list[Expr]:
        if self.next.text in CLOSERS:
            return self._group()
        if self.next.kind not in ("number", "name"):
            raise ValueError(f"expected a subscript but found {self.next.text!r}")
        kind, text, _ = self._tokens.pop()
        if kind == "number" and not text.isdigit():
            raise ValueError(f"the subscript {text} is not a whole number")
        if kind == "number" and self._runs_on():
            both = text + self.next.text
            raise ValueError(f"_{both} is ambiguous: write _{{{both}}} for a subscript")
        return [Integer(text) if text.isdigit() else self._words.symbol(text)]

    def _indices(self, name: str) -> list[Expr]:
        if self._take("_"):
            return self._subscript()
        if self.next.text not in CLOSERS:
            raise ValueError(f"{name} is a sequence, and so needs an index")
        return self._group()

    def _function(self, name: str) -> Expr:
        base = self._subscript() if self._take("_") else []
        power = self._subscript()[0] if self._take("^") else Integer(1)
        if not (power.is_Integer and power > 0):
            raise ValueError(
                f"{name}^({power}) is ambiguous: write {name}(x)^({power})"
            )
        if self.next.text in CLOSERS:
            braced, arguments = self.next.text == "{", self._group()
            if braced and name in ("frac", "binom", "root") and self.next.text == "{":
                arguments += self._group()
        else:
            arguments = [self._signed()]
            if self._runs_on():
                raise ValueError(
                    f"{name} ab is ambiguous: write {name}(a*b) or {name}(a)*b"
                )
        return raised(called(name, arguments + base), power)

    def _range(self, name: str) -> Expr:
        """Read ``Sum_{k=0..n} t``, its LaTeX form, or ``sum(t, k, 0, n)``."""
        if not self._take("_"):
            self._expect("(")
            body = self.sum()
            self._expect(",")
            bracketed = self._take("(")
            index = self._atom()
            if not self._take("="):
                self._expect(",")
            lower = self.sum()
            if not self._take(".."):
                self._expect(",")
            upper: Expr | None = self.sum()
            for _ in range(2 if bracketed else 1):
                self._expect(")")
        else:
            closer = CLOSERS.get(self._take(*CLOSERS) or "", "}")
            index = self._atom()
            self._expect("=")
            lower = self.sum()
            upper = self.sum() if self._take("..") else None
            self._expect(closer)
            if upper is None:
                self._expect("^")
                upper = self._subscript()[0]
            body = self._product()
        assert upper is not None
        return ranging(name, body, index, lower, upper)
