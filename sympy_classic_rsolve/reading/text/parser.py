"""Parse one side of an equation, or a condition, by recursive descent."""

from __future__ import annotations

from collections.abc import Callable, Iterator, Mapping
from contextlib import contextmanager
from dataclasses import dataclass
from typing import TypeVar

from sympy import Expr, Float, Function, Integer, Rational, S, Symbol
from sympy.core.function import AppliedUndef

from .arithmetic import FUNCTIONS, RANGES, called, checked, raised, ranging
from .source import WIDE
from .tokens import CLOSERS, Token

# Each level takes some frames of Python's stack, here and in SymPy.
MAX_DEPTH = 40

BOUNDS = {"O", "Θ", "Ω", "Theta", "Omega"}
# Words that end an expression.
_STOPS = {*"mod percent and or in is even odd for if when otherwise else".split()}
FILLERS = {"all", "each", "every", "any", "integer", "integers"}
KEYWORDS = {
    *_STOPS,
    *FILLERS,
    *"piecewise ifthen eq ne true thereafter evenq oddq".split(),
}
_WAVES = "sin cos tan sinh cosh tanh".split()
_UNBRACKETED = [*"sqrt cbrt exp log ln lg log2 log10".split(), *_WAVES]
_END = Token("end", "the end")
_Result = TypeVar("_Result")


@dataclass(frozen=True)
class Vocabulary:
    """What the names in a text stand for."""

    indices: Mapping[str, Symbol]
    constants: Mapping[str, Expr]

    def symbol(self, name: str) -> Expr:
        return self.indices.get(name) or self.constants.get(name) or Symbol(name)


def _may_be_rounded(expr: Expr) -> bool:
    """Older books, and OEIS, write the floor of a quotient in square brackets."""
    is_quotient = expr.as_numer_denom()[1] != 1
    return bool(is_quotient and expr.free_symbols and not expr.has(AppliedUndef))


class ExpressionParser:
    def __init__(self, tokens: list[Token], vocabulary: Vocabulary):
        self._tokens, self._words = tokens, vocabulary
        self._position = self._depth = 0

    def whole(self, rule: Callable[[], _Result]) -> _Result:
        """Apply a rule of the grammar to all the tokens; an error shows its place."""
        try:
            result = rule()
            if self.next is not _END:
                raise ValueError(f"did not expect {self.next.text!r} there")
        except ValueError as error:
            near = self._tokens[: self._position + 1][-1]
            raise near.error(str(error)) from None
        return result

    def _ahead(self, count: int) -> Token:
        position = self._position + count
        return self._tokens[position] if 0 <= position < len(self._tokens) else _END

    @property
    def next(self) -> Token:
        return self._ahead(0)

    def _pop(self) -> Token:
        self._position += 1
        return self._ahead(-1)

    def _take(self, *texts: str) -> str | None:
        is_wanted = self.next.kind != "sequence" and self.next.text.lower() in texts
        return self._pop().text.lower() if is_wanted else None

    def _expect(self, text: str) -> None:
        if not self._take(text):
            raise ValueError(f"expected {text!r} but found {self.next.text!r}")

    @contextmanager
    def _nested(self) -> Iterator[None]:
        self._depth += 1
        if self._depth > MAX_DEPTH:
            raise ValueError(f"the text is nested deeper than the limit of {MAX_DEPTH}")
        yield
        self._depth -= 1

    def sum(self) -> Expr:
        terms, has_percentage = [self._product()], False
        while sign := self._take("+", "-"):
            terms.append(self._product() * (-1 if sign == "-" else 1))
            has_percentage |= self._ahead(-1).text == "percent" and terms[-1].is_number
        total = checked(sum(terms[1:], terms[0]))
        if has_percentage and total.has(AppliedUndef):
            raise ValueError("a percentage is ambiguous: say of what, as in 5% a(n-1)")
        if self.next.text == "mod":
            if len(terms) == 1:
                self._pop()
                total = called("mod", [total, self._product()])
            if len(terms) > 1 or self.next.text in ("+", "-"):
                raise ValueError(
                    "mod in a sum is ambiguous: write (a + b) mod m or a + (b mod m)"
                )
        return total

    def _starts_factor(self) -> bool:
        is_call = (
            self.next.text == "Mod" or self.next.text == "mod" and not self.next.gap
        )
        if self.next.text == "(" and self._ahead(1).text == "mod":
            return self._ahead(2).text == "("
        return self.next.starts_operand and (
            is_call
            and self._ahead(1).text in CLOSERS
            or self.next.text.lower() not in _STOPS
        )

    def _product(self) -> Expr:
        product, divided = self._signed(), False
        while True:
            if operator := self._take("*", "/", "//", "%"):
                factor, divided = self._signed(), operator in ("/", "//")
                if operator == "%":
                    product = called("mod", [product, factor])
                else:
                    product = product / factor if divided else product * factor
                if operator == "//":
                    product = called("floor", [checked(product)])
            elif not self._starts_factor():
                return product
            elif self.next.kind == "number":
                # LaTeX writes n 2^n, with no sign between.
                if self._ahead(1).text != "^" or self._ahead(-1).kind == "number":
                    raise ValueError(f"an operator is missing before {self.next.text}")
                product *= self._signed()
            elif self.next.gap == WIDE and self._ahead(-1).kind != "number":
                raise ValueError("a wide space is ambiguous: write a comma or a *")
            elif divided and not self.next.gap:
                raise ValueError("a/bc is ambiguous: write a/(b*c) or (a/b)*c")
            else:
                self._refuse_equation_number()
                product *= self._signed()
            checked(product)

    def _refuse_equation_number(self) -> None:
        opener, number, closer, after = map(self._ahead, range(4))
        if after.text in CLOSERS.values() or after.text in ("^", "!"):
            return
        if opener.text in "([" and number.kind == "number":
            if closer.kind == "name" and after.text == ")" and opener.gap:
                label = number.text + closer.text
            elif closer.text in (")", "]") and (opener.gap or after is _END):
                label = number.text
            else:
                return
            raise ValueError(
                f"({label}) is ambiguous: delete the number of an equation, or write "
                "* before a factor"
            )

    def _runs_on(self) -> bool:
        """Tell whether a letter follows with no space, and starts no term."""
        return (
            self.next.kind == "name"
            and not self.next.gap
            and self.next.text.lower()
            not in {*FUNCTIONS, *RANGES, *KEYWORDS} - {"gamma"}
        )

    def _starts_number(self) -> bool:
        ahead = (t for t in self._tokens[self._position :] if t.text not in ("+", "-"))
        return next(ahead, _END).kind == "number"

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
        if self._take("percent"):
            base = (Rational(str(base)) if base.is_Float else base) / 100
        if not self._take("^"):
            return base
        is_number, exponent = self._starts_number(), self._signed()
        if is_number and self._runs_on():
            raise ValueError("a^2b is ambiguous: write a^(2*b) or a^2*b")
        return raised(base, exponent)

    def _group(self) -> list[Expr]:
        closer, items = CLOSERS[self._pop().text], [self.sum()]
        while self._take(","):
            items.append(self.sum())
        self._expect(closer)
        return items

    def _arguments(self) -> list[Expr]:
        """Read a group; LaTeX printers put braces around its brackets."""
        if (self.next.text, self._ahead(1).text) == ("{", "("):
            start = self._position
            self._pop()
            items = self._group()
            if self._take("}"):
                return items
            self._position = start
        return self._group()

    def _atom(self) -> Expr:
        if self.next.text in CLOSERS:
            return self._bracketed()
        if not self.next.starts_operand:
            raise ValueError(
                f"expected a number or a name but found {self.next.text!r}"
            )
        kind, text, *_ = self._pop()
        if kind == "number":
            # A point with no digit after it is a full stop, or a sign of product.
            whole = text.rstrip(".")
            return Integer(whole) if whole.isdigit() else checked(Float(text))
        if kind == "sequence":
            power = self._subscript()[0] if self._take("^") else S.One
            indices = self._subscript() if self._take("_") else self._arguments()
            return raised(Function(text)(*indices), power)
        return self._named(text)

    def _bracketed(self) -> Expr:
        is_square, (first, *others) = self.next.text == "[", self._group()
        if is_square and _may_be_rounded(first):
            raise ValueError(
                f"[{first}] is ambiguous: write floor({first}) or ({first})"
            )
        if others:
            raise ValueError("a comma stands inside brackets; a decimal needs a point")
        return first

    def _named(self, name: str) -> Expr:
        is_call = self.next.text in CLOSERS
        if name.lower() in RANGES:
            with self._nested():
                return self._range(name.lower())
        if name in self._words.indices:
            is_call = False
        elif name.lower() in FUNCTIONS:
            if is_call or name.lower() != "gamma" and name not in self._words.constants:
                return self._function(name)
        elif name.lower() in KEYWORDS:
            self._position -= 1
            raise ValueError(f"did not expect {name!r} there")
        if name in BOUNDS and is_call:
            return Function(name)(*self._group())
        if name == "C" and is_call:
            start = self._position
            if len(arguments := self._group()) == 2:
                return called("binomial", arguments)
            self._position = start
        if self._take("_"):
            return Symbol(f"{name}_{''.join(map(str, self._subscript()))}")
        return self._words.symbol(name)

    def _subscript(self) -> list[Expr]:
        if self.next.text in CLOSERS:
            return self._group()
        if self.next.kind not in ("number", "name"):
            raise ValueError(f"expected a subscript but found {self.next.text!r}")
        kind, text, *_ = self._pop()
        if kind == "number" and not text.isdigit():
            raise ValueError(f"the subscript {text} is not a whole number")
        if (
            kind == "number"
            and self._runs_on()
            and self.next.text in self._words.indices
        ):
            both = text + self.next.text
            raise ValueError(f"_{both} is ambiguous: write _{{{both}}} for a subscript")
        return [Integer(text) if text.isdigit() else self._words.symbol(text)]

    def _function(self, name: str) -> Expr:
        base = self._subscript() if self._take("_") else []
        power = self._subscript()[0] if self._take("^") else S.One
        if not (power.is_Integer and power > 0):
            raise ValueError(
                f"{name}^({power}) is ambiguous: write {name}(x)^({power})"
            )
        opener = self.next.text
        if opener == "{" and name in ("frac", "binom", "root"):
            arguments = self._group()
            if self.next.text != "{":
                raise ValueError(f"{name} needs a second part in braces")
            arguments += self._group()
        elif opener in CLOSERS:
            arguments = self._arguments()
            if name == "root":
                arguments.reverse()
            if opener == "(" and name in _WAVES and arguments[0].is_Add:
                self._refuse_angle(name)
        elif name.lower() not in _UNBRACKETED:
            self._position -= 1
            raise ValueError(f"the word {name!r} is not understood with no brackets")
        else:
            arguments = [self._unbracketed_argument(name)]
        # Mathematica names the base first.
        if (name, opener) == ("Log", "["):
            arguments.reverse()
        return raised(called(name, arguments + base), power)

    def _refuse_angle(self, name: str) -> None:
        """Books write ``cos (n+1)x`` for the cosine of the whole product."""
        others = {*FUNCTIONS, *KEYWORDS, *RANGES} - {"frac", "gamma"}
        if self.next.kind == "name" and self.next.text.lower() not in others:
            raise ValueError(
                f"{name}(a)b is ambiguous: write {name}((a)*b) or {name}(a)*b"
            )

    def _unbracketed_argument(self, name: str) -> Expr:
        argument = self._signed()
        is_root = name in ("sqrt", "cbrt")
        goes_on = (
            self.next.kind == "name"
            and self.next.text.lower() not in {*FUNCTIONS, *KEYWORDS, *RANGES}
            or self.next.text == "("
            or self.next.text == "frac"
            and name in _WAVES
            or self.next.text == "/"
            and not self.next.gap
            and self._ahead(1).text.lower() not in FUNCTIONS
        )
        if self._runs_on() or goes_on and not is_root:
            raise ValueError(
                f"{name} ab is ambiguous: write {name}(a*b) or {name}(a)*b"
            )
        return argument

    def _range(self, name: str) -> Expr:
        """Read a sum or a product, with its limits below it or among its arguments."""
        if self._take("_"):
            index, lower, upper = self._limits_below()
            return ranging(name, self._product(), index, lower, upper)
        if self.next.text not in CLOSERS:
            raise ValueError(f"{name} needs its limits, as in {name}_{{k=0..n}}")
        closer = CLOSERS[self._pop().text]
        if self._ahead(1).text == "=":
            limits = self._limits()
            self._expect(",")
            body = self.sum()
        else:
            body = self.sum()
            self._expect(",")
            opener = self._take("(", "{")
            limits = self._limits()
            if opener:
                self._expect(CLOSERS[opener])
        self._expect(closer)
        return ranging(name, body, *limits)

    def _limits(self) -> tuple[Expr, Expr, Expr]:
        index = self._atom()
        if not self._take("="):
            self._expect(",")
        lower = self.sum()
        if self.next.text == "}":
            return index, S.One, lower
        if not self._take(".."):
            self._expect(",")
        return index, lower, self.sum()

    def _limits_below(self) -> tuple[Expr, Expr, Expr]:
        """Read ``{k=0..n}``, ``{k=0}^n``, ``{0 <= k < n}`` or ``{k >= 0}``."""
        closer, first = CLOSERS.get(self._take(*CLOSERS) or "", "}"), self.sum()
        upper: Expr | None = None
        if sign := self._take("<", "<="):
            lower, index = first + int(sign == "<"), self.sum()
            if not (sign := self._take("<", "<=")):
                raise ValueError("a sum needs both of its limits")
            upper = self.sum() - int(sign == "<")
        elif sign := self._take(">", ">="):
            index, lower, upper = first, self.sum() + int(sign == ">"), S.Infinity
        else:
            self._expect("=")
            index, lower = first, self.sum()
            upper = self.sum() if self._take("..") else None
        self._expect(closer)
        if upper is None:
            self._expect("^")
            upper = self._subscript()[0]
        return index, lower, upper
