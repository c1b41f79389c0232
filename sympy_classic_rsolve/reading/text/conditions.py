"""Parse conditions on an index, and the expressions by cases that hold them."""

from __future__ import annotations

from sympy import And, Eq, Expr, Ge, Gt, Le, Lt, Mod, Ne, Or, Piecewise, S
from sympy.core.function import AppliedUndef
from sympy.logic.boolalg import Boolean

from .clauses import INTRODUCERS, OTHERWISE, PARITIES
from .parser import FILLERS, ExpressionParser, Vocabulary
from .tokens import CLOSERS, RELATIONS, Token, group_end

_RELATIONS = {"=": Eq, "≠": Ne, "<": Lt, "<=": Le, ">": Gt, ">=": Ge}
_SIGNS_OF_CONDITIONS = {*RELATIONS, *PARITIES, "in", "eq", "ne"}


def parse_expression(tokens: list[Token], vocabulary: Vocabulary) -> Expr:
    parser = _Parser(tokens, vocabulary)
    return parser.whole(parser.sum)


def parse_condition(tokens: list[Token], vocabulary: Vocabulary) -> Boolean:
    parser = _Parser(tokens, vocabulary)
    return parser.whole(parser.condition)


class _Parser(ExpressionParser):
    def condition(self) -> Boolean:
        with self._nested():
            options = [self._conjunction()]
            while self._take("or"):
                options.append(self._conjunction())
        return Or(*options)

    def _conjunction(self) -> Boolean:
        parts = [self._simple_condition()]
        while self._take("and"):
            parts.append(self._simple_condition())
        return And(*parts)

    def _simple_condition(self) -> Boolean:
        while self._take(*INTRODUCERS, *FILLERS):
            pass
        if self._take(*OTHERWISE, "true"):
            return S.true
        if self._brackets_a_condition():
            self._pop()
            held = self.condition()
            self._expect(")")
            return held
        if name := self._take("eq", "ne", "evenq", "oddq"):
            arguments = self._group() if self.next.text in CLOSERS else []
            if len(arguments) != (1 if name.endswith("q") and name != "eq" else 2):
                raise ValueError(f"{name} has the wrong number of arguments")
            if name in ("eq", "ne"):
                return (Eq if name == "eq" else Ne)(*arguments)
            return Eq(Mod(arguments[0], 2), PARITIES[name[:-1]])
        parity = self._take(*PARITIES)
        while self._take(*FILLERS):
            pass
        subject = self.sum()
        self._take("is")
        parity = parity or self._take(*PARITIES)
        stated = self._membership(subject) if self._take("in") else self._chain(subject)
        if parity and subject.has(AppliedUndef):
            raise ValueError("a rule cannot depend on the parity of a term")
        if parity:
            return And(stated, Eq(Mod(subject, 2), PARITIES[parity]))
        if stated is S.true and not subject.is_Symbol:
            raise ValueError("a condition must compare an index, as in n >= 2")
        return stated

    def _brackets_a_condition(self) -> bool:
        if self.next.text != "(":
            return False
        held = self._tokens[self._position : group_end(self._tokens, self._position)]
        return any(token.text.lower() in _SIGNS_OF_CONDITIONS for token in held)

    def _membership(self, subject: Expr) -> Boolean:
        if self._take("integers", "n", "z"):
            return S.true
        if self.next.text != "{":
            raise ValueError("a set of indices needs braces, as in n in {0, 1}")
        return Or(*(Eq(subject, value) for value in self._group()))

    def _chain(self, left: Expr) -> Boolean:
        links = []
        while sign := self._take(*RELATIONS):
            start, right = self._position, self.sum()
            if (left - right).has(AppliedUndef):
                raise ValueError(
                    "a condition or an inequality on the terms cannot be solved: "
                    "write an equation, with ="
                )
            if (self.next.text, self._ahead(1).text) == ("(", "mod"):
                self._position += 2
                modulus = self.sum()
                self._expect(")")
                left, right = _residues(left, right, modulus)
            elif sign in ("=", "≡") and self._ahead(-2).text == "mod":
                # n = 1 mod 3 is a congruence.
                end, self._position = self._position, start
                residue = self._product()
                self._expect("mod")
                left, right = _residues(left, residue, self._product())
                self._position = end
            elif sign == "≡":
                raise ValueError("a congruence needs its modulus, as in (mod 3)")
            if left.is_extended_real is False or right.is_extended_real is False:
                raise ValueError("a condition must compare real numbers")
            links.append(_RELATIONS.get(sign, Eq)(left, right))
            left = right
        return And(*links)

    def _named(self, name: str) -> Expr:
        if name.lower() not in ("piecewise", "ifthen") or self.next.text not in CLOSERS:
            return super()._named(name)
        closer = CLOSERS[self._pop().text]
        cases = self._branches() if name.lower() == "ifthen" else self._cases(closer)
        self._expect(closer)
        return Piecewise(*cases)

    def _branches(self) -> list[tuple[Expr, Boolean]]:
        """Read the arguments of ``If[condition, value, other value]``."""
        condition = self.condition()
        self._expect(",")
        value = self.sum()
        self._expect(",")
        return [(value, condition), (self.sum(), S.true)]

    def _cases(self, closer: str) -> list[tuple[Expr, Boolean]]:
        """Read SymPy's pairs, or Mathematica's list of them with its default."""
        is_listed = closer == "]" and self._take("{")
        cases: list[tuple[Expr, Boolean]] = []
        while not cases or self._take(","):
            if not (opener := self._take("(", "{")):
                raise ValueError("a case must be a pair of a value and a condition")
            value = self.sum()
            self._expect(",")
            condition = self.condition()
            while self._take(","):
                condition = And(condition, self.condition())
            cases.append((value, condition))
            self._expect(CLOSERS[opener])
        if is_listed:
            self._expect("}")
            cases.append((self.sum() if self._take(",") else S.Zero, S.true))
        return cases


def _residues(left: Expr, right: Expr, modulus: Expr) -> tuple[Expr, Expr]:
    if not (modulus.is_Integer and modulus > 0):
        raise ValueError("a modulus must be a positive integer")
    return Mod(left, modulus), Mod(right, modulus)
