"""Read a call of another system: Mathematica, Maple, Maxima or SymPy."""

from __future__ import annotations

import re
from collections.abc import Mapping
from dataclasses import dataclass, field

from sympy import Catalan, E, EulerGamma, Expr, GoldenRatio, I, oo, pi

from .arithmetic import CONSTANTS
from .source import JOINT, Rewrites, Source
from .tokens import Token, group_end, inside, outermost, split


@dataclass(frozen=True)
class Dialect:
    """What a system makes of the names that the plain notation leaves open."""

    constants: Mapping[str, Expr] = field(default_factory=lambda: CONSTANTS)
    # In Mathematica, f(x) is a product.
    parentheses_multiply: bool = False
    rewrites: Rewrites = ()


_NAMED = {"GoldenRatio": GoldenRatio, "EulerGamma": EulerGamma, "Catalan": Catalan}
_MATHEMATICA = Dialect(
    {"Pi": pi, "E": E, "I": I, "Infinity": oo, "oo": oo, "Degree": pi / 180, **_NAMED},
    parentheses_multiply=True,
    rewrites=[
        (r"//\s*(?:(?:Full)?Simplify|Expand|Factor|Flatten|First)\b", ""),
        (r"_(?:Integer)?\s*/;([^][]*)\]([^;\n]*)", r"]\2 /; \1"),
        (r"(?<=[^\W_])_(?:Integer)?(?=\s*[,\]])", ""),
        # What follows a definition only lists its terms.
        (r";\s*(?:Table\[\s*\w+\[\w\]\s*,\s*\{[^{}]*\}|Array\[[\w\s,]*)\s*\]", ";"),
        (r"([\d.]+)\*\^(-?\d+)", r"(\1*10^(\2))"),
        (r"\bPower\[([^][,]*),([^][,]*)\]", r"((\1)^(\2))"),
        (r"\bQuotient\[([^][,]*),([^][,]*)\]", r"Floor[(\1)/(\2)]"),
        # A definition that stores its values.
        (r"(\w+\[[^][]*\])\s*:=\s*\1\s*=(?!=)", r"\1 ="),
        (r"/;", " if "),
        (r"\\\[([A-Z][a-z]+)\]", lambda letter: f" {letter[1].lower()} "),
        (r"\bIf\[", "IfThen["),
        (
            r"Join\[\s*\{([^{}]+)\}\s*,\s*(LinearRecurrence\[\s*\{[^{}]*\}\s*,\s*\{)"
            r"([^][]*\])\s*\]",
            r"\2\1, \3",
        ),
    ],
)
_BRANCH = r"\b((?:(?!\b(?:if|then|else|fi|end)\b)[^;])*)(?:;\s*)?\b"
_MAPLE = Dialect(
    {"Pi": pi, "pi": pi, "I": I, "infinity": oo, "oo": oo}
    | {"gamma": EulerGamma, "Catalan": Catalan},
    rewrites=[
        (r":(?!=)", ";"),
        (r"\blog\[(\w+)\]", r"log_{\1}"),
        (r",\s*'makeproc'", ""),
        (r"\b(\w+)\s*:=\s*\(?(\w)\)?\s*->", r"\1(\2) ="),
        (
            r"(?s)\b(\w+)\s*:=\s*proc\s*\((\w)\)\s*(?:option\s+remember\s*;)?"
            r"(.*?)\bend\b(?!\s+if)(?:\s+proc)?",
            r"\1(\2) = \3",
        ),
        (
            rf"\bif{_BRANCH}then{_BRANCH}else{_BRANCH}(?:fi|end\s+if)\b",
            r"IfThen(\1, \2, \3)",
        ),
        (r";\s*seq\(\s*\w+\(\w\)\s*,[^()]*\)", ";"),
        # An equation with a name, which nothing then uses.
        (r"(?ms)^\s*([^\W\d]\w*)\s*:=(?=[^;=]*=)(?!.*\b\1\b)", ""),
        # An equation that is named first, and then solved.
        (r"(?s)\b(\w+)\s*:=([^;]*=[^;]*);\s*(rsolve\s*\(\s*\{?)\s*\1\b", r"\3\2"),
    ],
)
_SYMPY = Dialect({"pi": pi, "E": E, "I": I, "oo": oo, **_NAMED})
_MAXIMA = Dialect(
    {"Pi": pi, "Euler": E, "Imaginary": I, "Golden": GoldenRatio, "inf": oo}
    | {"EulerGamma": EulerGamma},
    rewrites=[
        (r"load\s*\(\s*solve_rec\s*\)", ""),
        (r"\$", ";"),
        (r"solve_rec", "solverec"),
        (r"(?<=\])\s*:(?!=)", " ="),
        (r"(?s)\b(\w+)\s*:(?!=)([^;]*=[^;]*);\s*(solverec\s*\()\s*\1\b", r"\3\2"),
        (r"%gamma\b", f"{JOINT}EulerGamma"),
        (r"%pi\b", f"{JOINT}Pi"),
        (r"%phi\b", f"{JOINT}Golden"),
        (r"%e\b", f"{JOINT}Euler"),
        (r"%i\b", f"{JOINT}Imaginary"),
    ],
)
_DIALECTS = {
    r"\b(?:RSolve(?:Value)?|RecurrenceTable|LinearRecurrence)\s*\[": _MATHEMATICA,
    r"\w_(?:Integer)?(?:\]|\s*/;)": _MATHEMATICA,
    r"\bsolve_rec\b|\w\[\d+\]\s*:(?!=)": _MAXIMA,
    r"(?m):=\s*(?:proc\b|\(?\w\)?\s*->)|^\s*\w+\s*:=[^;=]*=.*[:;]\s*$": _MAPLE,
    r"(?s)\brsolve\s*\((?!.*\bEq\().*=|:=.*\brsolve": _MAPLE,
    r"\brsolve\s*\(": _SYMPY,
}
_SOLVERS = {"RSolve", "RSolveValue", "RecurrenceTable", "rsolve", "solverec"}
_SIGNATURE = (
    r"(?i)(?:index entries for )?(?:linear recurrences? with constant coefficients, )?"
    r"\bsignature\s*\(([-\d,\s]+)\)",
    r"LinearRecurrence[{\1}, {}]",
)
# The if(condition, value, other value) of PARI and Maple, where a value is due.
_IF = (r"([-+*/=(,>;]\s*)if\s*(?=\([^()]*(?:\([^()]*\)[^()]*)*,)", r"\1IfThen")


def in_dialect(source: Source) -> tuple[Source, Dialect]:
    """Tell which system wrote a text, and undo its own spellings."""
    source = source.rewritten([_SIGNATURE, _IF])
    for pattern, dialect in _DIALECTS.items():
        if re.search(pattern, source.text):
            return source.rewritten(dialect.rewrites), dialect
    return source, Dialect()


def without_calls(tokens: list[Token]) -> tuple[list[Token], list[Token]]:
    """Put the equations of a call in its place; return the unknowns it names too."""
    calls = [
        position
        for position, (name, opener) in enumerate(zip(tokens, tokens[1:]))
        if name.text in (*_SOLVERS, "LinearRecurrence") and opener.text in "(["
    ]
    if not calls:
        return tokens, []
    if len(calls) > 1:
        raise tokens[calls[1]].error("there are two calls: give one at a time")
    (start,) = calls
    name, end = tokens[start], group_end(tokens, start + 1)
    for neighbour in (*tokens[:start][-1:], *tokens[end : end + 1]):
        if neighbour.text not in (";", "\n", ","):
            raise neighbour.error(f"the call of {name.text} must stand alone")
    arguments = split(tokens[start + 2 : end - 1], ",")
    if len(arguments) < 2 or not all(arguments):
        raise name.error(f"{name.text} needs more arguments")
    unknowns: list[Token] = []
    if name.text == "LinearRecurrence":
        equations = _linear_recurrence(name, arguments)
    else:
        equations, unknowns = _solver_call(name, arguments)
    body = [t for equation in equations for t in (*equation, *_written(";", name))]
    return [*tokens[:start], *body, *tokens[end:]], unknowns


def _items(tokens: list[Token]) -> list[list[Token]]:
    """Return the items of a list or a set; anything else is its own one item."""
    listed = inside(tokens)
    if listed is None or tokens[0].text == "(":
        return [tokens]
    return [item for item in split(listed, ",") if item]


def _written(words: str, at: Token) -> list[Token]:
    def kind(word: str) -> str:
        return "number" if word.isdigit() else "name" if word.isalpha() else "sign"

    return [Token(kind(word), word, "", at.place) for word in words.split()]


def _linear_recurrence(name: Token, arguments: list[list[Token]]) -> list[list[Token]]:
    """As in Mathematica, the first value has the index 1."""
    kernel, values = _items(arguments[0]), _items(arguments[1])
    if len(arguments) > 3 or not kernel or 0 < len(values) < len(kernel):
        raise name.error("LinearRecurrence takes a kernel, as many values, and a count")
    taken = {token.text for argument in arguments[:2] for token in argument}
    a = next(
        letter * size for size in (1, 9) for letter in "ayuvw" if letter not in taken
    )
    n = next(
        letter * size for size in (1, 9) for letter in "nkmjt" if letter not in taken
    )
    rule = _written(f"{a} [ {n} ] =", name)
    for lag, factor in enumerate(kernel, 1):
        term = _written(f") * {a} [ {n} - {lag} ]", name)
        rule += [*_written("+ (", name), *factor, *term]
    if values:
        rule += _written(f"for {n} > {len(values)}", name)
    given = [[*_written(f"{a} [ {k} ] =", name), *v] for k, v in enumerate(values, 1)]
    return [rule, *given]


def _solver_call(
    name: Token, arguments: list[list[Token]]
) -> tuple[list[list[Token]], list[Token]]:
    equations, unknowns, *others = arguments
    clauses = [_as_equation(item) for item in _items(equations)]
    # Mathematica's further arguments name the index, and how much to list.
    for other in others if name.text in ("rsolve", "solverec") else ():
        listed = other[0].text == "[" and not outermost(other[1:-1], "=")
        for k, item in enumerate(_items(other)):
            if listed:
                item = [unknowns[0], *_written(f"( {k} ) =", name), *item]
            elif len(pair := split(item, ":")) == 2:
                key = pair[0]
                if key and key[0].kind == "number":
                    key = [
                        unknowns[0],
                        *_written("(", name),
                        *key,
                        *_written(")", name),
                    ]
                item = [*key, *_written("=", name), *pair[1]]
            elif not outermost(item, "="):
                raise item[0].error(f"this argument of {name.text} is not understood")
            clauses.append(item)
    return clauses, [item[0] for item in _items(unknowns)]


def _as_equation(tokens: list[Token]) -> list[Token]:
    if tokens[0].text == "Eq" and (listed := inside(tokens[1:])):
        if len(sides := split(listed, ",")) == 2:
            return [*sides[0], *_written("=", tokens[0]), *sides[1]]
    return tokens
