"""Rewrite LaTeX as the plain notation."""

from __future__ import annotations

import re
from collections.abc import Iterator

from sympy.core.alphabets import greeks

from .arithmetic import FUNCTIONS, RANGES
from .matrices import without_matrices
from .source import JOINT, WIDE, Rewrites, Source, refusing, unreadable

_END = r"(?![A-Za-z])"
_LAYOUTS = (
    "align|aligned|alignat|flalign|equation|eqnarray|gather|gathered|split|multline"
    "|displaymath|math|array|cases|dcases|subequations"
)
_SIGNS = {
    "cdot|times|ast": "*",
    "div": "/",
    "ge|geq|geqslant": ">=",
    "le|leq|leqslant": "<=",
    "gt": ">",
    "lt": "<",
    "ne|neq": "≠",
    "equiv": "≡",
    "coloneqq|gets|leftarrow": "=",
    "to|rightarrow": "->",
    "infty": f"{JOINT}oo{JOINT}",
    "forall": " for ",
    "in": " in ",
    "land|wedge": " and ",
    "lor|vee": " or ",
    "bmod|mod": " mod ",
    "lfloor": f"{JOINT}floor(",
    "lceil": f"{JOINT}ceiling(",
    "rfloor|rceil": ")",
    "[lr]?vert": "|",
    "[lc]?dots[bc]?": "...",
    "[dtc]frac": r"\frac",
    "[dt]binom": r"\binom",
}
_NAMES = {
    *FUNCTIONS,
    *RANGES,
    *greeks,
    "varepsilon",
    "varphi",
    "vartheta",
    "ell",
    "lim",
    "nabla",
}

_LAYOUT: Rewrites = [
    (r"(?<=\d)\\,(?=\d{3}(?![\d^]))", ""),
    (
        r"\d+\{,\}\d{3}(?!\d)",
        refusing("{} is ambiguous: a decimal needs a point, and thousands no comma"),
    ),
    (r"(?<=\d)\{,\}(?=\d)", "."),
    (r"\$+(?=[ \t]*\$)|(?<=\$)[ \t]*\$", WIDE),
    (r"\\?\$|</?math[^<>]*>", " "),
    (r"\\(?:tag\*?|label)\s*\{[^{}]*\}|\\l?eqno\s*\([^()]*\)", " "),
    (r"\\\\\*?(?:\[[\d.]+[a-z]{2}\])?|\\(?:cr|newline)" + _END, "\n"),
    (r"\\[\[\]]", "\n"),
    (r"\\(?:q?quad|hfill)" + _END + r"|\\hspace\*?\{[^{}]*\}", WIDE),
    (r"\\(?:left|right)\.|\\!", ""),
    (r"\\(?:left|right|[bB]igg?[lr]?|(?:no)?limits)" + _END + " ?", ""),
    (r"\\(?:(?:display|text)style|nonumber|notag)" + _END + r"|\\[,;:> ()]|~", " "),
    (r"\\mathbb\s*(?:\{[NZ]\}|[NZ])", " integers "),
    (r"\\(?:operatorname|math(?:rm|it|bf|cal|sf))\s*\{(\w+)\}", rf"{JOINT}\1{JOINT}"),
    (r"_\{?\\(?:text|textrm)\s*\{(\w+)\}\}", r"_{\1}"),
    (r"\\(?:text(?:rm|it|bf|normal)?|mbox|mathrm)\s*\{([^{}]*)\}", r" \1 "),
    (r"\\\{\s*(?=\\begin\{(?:array|aligned)\})", ""),
    (r"(\\begin\{(?:array|alignat)\*?\})\s*\{[^{}]*\}", r"\1"),
]


def _command(match: re.Match[str]) -> str:
    if match[1].lower() not in _NAMES:
        raise ValueError(f"the command {match[0]} is not understood")
    return rf"{JOINT}\1{JOINT}"


_NOTATION: Rewrites = [
    (rf"\\(?:begin|end)\{{(?:{_LAYOUTS})\*?\}}", "\n"),
    (r"&&", WIDE),
    (r"&", WIDE),
    (
        r"\\\{\s*(?:\\frac\{[^{}_(]*\}\{[^{}]*\}|\w+/\w+)\s*\\\}",
        refusing("{} is ambiguous: write x - floor(x) for a fractional part"),
    ),
    (r"\\([{}])", r"\1"),
    (r"\\%", f"{JOINT}percent{JOINT}"),
    (r"\\pmod\s*(?:\{([^{}]*)\}|(\w+))", r" (mod \1\2)"),
    *((rf"\\(?:{names}){_END}", sign) for names, sign in _SIGNS.items()),
    (r"\\sqrt\s*\[([^][]*)\]", rf"{JOINT}root{{\1}}"),
    (
        r"(?<![\w^.}])\d+\s*\\frac\s*(?:\{\d+\}\{\d+\}|\d\d)",
        refusing("{} is ambiguous: write + for a mixed number, or * for a product"),
    ),
    # SymPy prints the power of a term before its index.
    (r"(?<=[^\W\d])(\^\{\d+\})\{(\([^()]*\))\}", r"\2\1"),
    # An argument of one character needs no braces.
    (r"\\(frac|binom)\s*(\w)", r"\\1{\2}"),
    (r"\\(frac|binom)\s*(\{(?:[^{}]|\{[^{}]*\})*\})\s*(\w)", r"\\1\2{\3}"),
    (r"\\([A-Za-z]+)", _command),
]


def _rows_as_cases(source: Source) -> Iterator[tuple[int, int, str]]:
    """Write the rows ``value & condition`` of an environment as a ``Piecewise``."""
    pattern = r"(?s)\\begin\{(d?cases|array)\*?\}(.*?)\\end\{\1\*?\}"
    for block in re.finditer(pattern, source.text):
        start, end = block.span(2)
        rows = list(re.compile(r"[^\n]*\S[^\n]*").finditer(source.text, start, end))
        if not rows or "=" in rows[0][0].partition("&")[0] or "&=" in rows[0][0]:
            continue
        if not re.search(r"[-+=*(][\s&]*$", source.text[: block.start()]):
            continue
        yield block.start(), rows[0].start(), f"{JOINT}piecewise("
        for row, after in zip(rows, [*(r.start() for r in rows[1:]), block.end()]):
            parts = re.match(
                r"(.*?)(?:[ ,;]*&+|[ ,;]+(?=if\b|for\b|otherwise|else))(.*?)[ ,;.\t]*$",
                row[0],
            )
            if not parts:
                raise unreadable("a case has no condition", source.place(row.start()))
            at = row.start()
            yield at, at, "("
            yield at + parts.end(1), at + parts.start(2), ","
            yield at + parts.end(2), after, "))" if after == block.end() else "),"


def _infix_as_prefix(source: Source) -> Source:
    r"""Write ``{a \over b}`` and ``{a \choose b}`` as ``\frac`` and ``\binom``."""
    edits: list[tuple[int, int, str]] = []
    groups: list[list[re.Match[str]]] = []
    for mark in re.finditer(rf"[{{}}]|\\(?:over|choose){_END}", source.text):
        if mark[0] == "{":
            groups.append([mark])
        elif mark[0] != "}":
            if not groups or len(groups[-1]) > 1:
                cause = f"{mark[0]} needs braces around its two parts"
                raise unreadable(cause, source.place(mark.start()))
            groups[-1].append(mark)
        elif groups and len(group := groups.pop()) > 1:
            opening, infix = group
            name = "frac" if infix[0] == r"\over" else "binom"
            edits += [
                (*opening.span(), f"{{{name}{{"),
                (*infix.span(), "}{"),
                (*mark.span(), "}}"),
            ]
    return source.spliced(edits)


def without_latex(source: Source) -> Source:
    if not re.search(r"\\(?!\n)|\{,\}", source.text):
        return source.rewritten(
            [
                (r"\\\n|\$|</?math>|&(?=\s*=)", " "),
                (r"&&?", " and "),
            ]
        )
    source = source.rewritten(
        [(r"(?<![\\\d])(?<!\d )%\s*[^\W\d_]{2,}\b(?![(\[_]).*", "")]
    )
    if "\\begin" in source.text:
        # Within an environment, only \\ ends a line.
        inside = re.finditer(r"(?s)\\begin\{([a-z]+\*?)\}.*?\\end\{\1\}", source.text)
        source = source.spliced(
            (at, at + 1, " ")
            for block in inside
            for at in range(*block.span())
            if source.text[at] == "\n"
        )
    source = without_matrices(source.rewritten(_LAYOUT))
    source = source.spliced(_rows_as_cases(source))
    return _infix_as_prefix(source).rewritten(_NOTATION)
