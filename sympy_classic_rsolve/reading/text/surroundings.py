"""Take away what stands around a formula: title, label, number and signature."""

from __future__ import annotations

import re

from .arithmetic import FUNCTIONS
from .source import Source, refusing

_MONTH = r"(?:Jan|Feb|Mar|Apr|May|Jun|Jul|Aug|Sep|Oct|Nov|Dec)[a-z]*\.?"
_DATE = (
    rf"(?:{_MONTH}\s+\d\d?,?\s+\d{{4}}|\d\d?\s+{_MONTH}\s+\d{{4}}|\d{{4}}-\d\d-\d\d)"
)
_LINKED_NAME = r"_[^\W\d_a-z][^_=\n]*_"
_WORD_OF_NAME = r"[^\W\d_]+(?:['-][^\W\d_]+)*"
_PLAIN_NAME = (
    rf"(?![a-z])(?:{_WORD_OF_NAME}(?:\.-?|\.?,?\s+)){{1,7}}{_WORD_OF_NAME}\.?"
    r"(?:\s+\(\S+(?:\(AT\)|@)[^\s()]+\))?"
)
_LINKED = rf"{_LINKED_NAME}(?:(?:,|,?\s+and)\s+{_LINKED_NAME})*(?:,?\s+{_DATE})?"
_SIGNED = rf"(?:{_LINKED}|{_PLAIN_NAME},?\s+{_DATE})"
_EDITED = r"(?i:from|after|(?:corrected|edited|simplified|proved|added|adapted)\s+by)"
_SEE = r"(?i:cf\.?|see(?:\s+also)?)\s+"
_ENTRIES = r"A\d{6}(?:(?:,|,?\s+and)\s+A\d{6})*(?![\w(])"

_REMARKS = [
    (r"(?m)^[ \t]*%[A-Za-z][ \t]+A\d{6}\b", ""),
    (r"(?s)\(\*(?!\)).*?\*\)|/\*.*?\*/", " "),
    (r"(?m)(?:^|(?<=\s))#.*|^[ \t]*(?:%+(?![a-z])|//).*", ""),
    (r"(?m)^[ \t]*(?:[-=*_~]{3,}|(?:latex|tex|math|text))[ \t]*$", ""),
    (r"(?m)^[ \t]*(?:>+(?!=)|In\[\d+\]:=|\(%i\d+\)|sage:)", ""),
    (rf"\s*[\[(]\s*(?:{_EDITED}|-)?\s*{_SIGNED}\.?\s*[\])]", ""),
    (rf"(?:\s|(?<=\.))-+\s*{_SIGNED}\.?", ""),
    (r"(?m)\.\s+-\s+(?:[A-Z]\. ?){1,3}[A-Z][a-z]{2,}(?:, \d{4})?\.?[ \t]*$", ""),
    (rf"(?:[,;]\s*)?\b{_EDITED}\s+{_SIGNED}:?", ";"),
    (r"\((?:Start|End)\)", ";"),
    (rf"\s[\[(](?:{_SEE})?{_ENTRIES}\.?[\])]|(?<=[.,;])\s+{_SEE}{_ENTRIES}\.?", ""),
    (r"(?i)[\[(](?:conjectured?|conjectural|empirical(?:ly)?|guessed)\.?[\])]", ""),
]

_LABEL_WORDS = """
    conjecture conjectures conjectured conjectural conjecturally empirical empirically
    d-finite p-finite c-finite p-recursive holonomic linear homogeneous inhomogeneous
    nonhomogeneous recurrence recurrences recursion recursive recursively relation
    formula equation difference theorem lemma corollary proposition definition example
    exercise problem question solve consider define defined suppose also apparently
    it appears seems that we have the this following sequence satisfies is given by
    another alternative alternatively equivalently with let to be
""".split()
_NUMBERED = "theorem|lemma|corollary|proposition|definition|example|exercise|problem"
_LABEL = (
    rf"(?:(?:{_NUMBERED}|question|conjecture|recurrence|equation|formula|eq\.)"
    r"[ \t]+\(?\d+(?:\.\d+)*[a-z]?\)?(?=[:.]\s|[:.]$)\.?"
    r"|\(?(?:of[ \t]+)?order[ \t]+\d+\)?(?=[ \t]*:)"
    r"|for[ \t]+(?:column|row|diagonal)[ \t]+(?:\w[ ]?=[ ]?)?\d+(?=:)"
    r"|(?:first|second|third|fourth|\d+(?:st|nd|rd|th))[- ]order"
    r"|\((?:Maple|Mathematica|Maxima|PARI|Python|SymPy)\)|A\d{6}(?=[:\s]+[^\W\d])"
    rf"|(?:{'|'.join(sorted(_LABEL_WORDS, key=len, reverse=True))})(?![\w(\[*^/]|\s*=))"
)
_LABELS = [
    (
        rf"(?im)^[ \t]*(?:{_LABEL}[ \t]+)+(?:- |\d+ (?![-+*/^]))"
        r"|\b(?:recurrence|conjecture)\((?!of |order |for )",
        refusing("{} is ambiguous: end the label with a colon"),
    ),
    (rf"(?im)(^|[;,]|\.\s)(?:[ \t]*{_LABEL}[ \t]*[:,]?)+", r"\1 "),
    (r"(?i)\b(?:the\s+)?(?:initial|boundary|base|starting)\s+"
     r"(?:condition|value|term|case)s?\b:?|\bsubject\s+to\b", ","),
]  # fmt: skip

_NUMBER = r"(?:(?:[Ee]q\.? ?|[A-Z]\.?)?[1-9]\d{0,2}(?:[-.]\d{1,3}){0,2}[a-h']?|\*+)"
_ITEM = rf"(?:{_NUMBER}|[a-h]|i{{2,3}}|iv|vi*|i(?=\)[ \t]*\w))"
_AT_END = r"(?=[ .,]*(?:[\t\n;]|$))"
_EQUATION_NUMBERS = [
    (rf"(?<=[\w)\]}}!])[ \x00]*\t\s*\({_ITEM}\){_AT_END}", "\t"),
    (rf"(?:\s*\.{{3,}}|\s+-{{2,}}>?)[ \t]*\({_NUMBER}\){_AT_END}", ""),
    (rf"(?m)(^|[.,;]\s)[ \t]*(?:\({_NUMBER}\)|\[\d+\]){_AT_END}", r"\1"),
    (rf"((?:[<>]=?\s*\d+\)?|=\s*0))\s+\({_NUMBER}\){_AT_END}", r"\1"),
    (
        rf"(?m)^[ \t]*(?:\({_ITEM}\)[.:\t]|{_ITEM}\)|\(1\) |\d\d?\.[ \t])"
        r"(?!\s*[-+*/^])",
        "",
    ),
    (
        rf"(?m)^[ \t]*\({_ITEM}\) (?![-+*/^])"
        rf"|(?<=[\d)\]}}!]) +\({_ITEM}\)(?=[ .]*(?:[,;\n\t]|$))",
        refusing("{} is ambiguous: delete it, or write * for a product"),
    ),
]
_BULLET = r"(?m)^[ \t]*[-*][ \t]+(?=\$?\w+(?:\([^()]*\)|\[[^][]*\]|\{[^{}]*\})?\s*=)"


def without_remarks(source: Source) -> Source:
    """Drop comments, signatures and the labels that are known."""
    # One dash before an equation is a minus sign; one before each is a list.
    if len(re.findall(_BULLET, source.text)) > 1:
        source = source.rewritten([(_BULLET, "")])
    return source.rewritten(_REMARKS)


def without_labels(source: Source) -> Source:
    """Drop the labels that are known, and the numbers of equations."""
    return source.rewritten([*_LABELS, *_EQUATION_NUMBERS, *_LABELS])


def _is_title(line: str, below: str) -> bool:
    if re.search(r"(?i)[=<>]|\\begin|\b(?:even|odd|mod|modulo|signature)\b", line):
        return False
    is_open = sum(map(line.count, "([{")) != sum(map(line.count, ")]}"))
    has_term = re.search(r"[^\W\d_](?:[(\[]|_[\w{(])", line)
    computes = re.search(r"[\w)] ?[*^+] ?[\w(]|[-+/^]\s*$", line)
    if is_open or computes or has_term and re.search(r"[-+*/\[]", line):
        return False
    words = re.findall(r"(?<![\\\w])[^\W\d_]{2,}", line)
    is_prose = any(word.lower() not in FUNCTIONS for word in words)
    is_name = re.fullmatch(r"\s*(?:[A-Z]\d+|[A-Z][a-z]+[ \d]*)[.:]?\s*", line)
    return bool(is_prose or is_name) and not re.match(r"\s*[+*/^=]", below)


def without_title(source: Source) -> tuple[Source, list[str]]:
    """Drop the lines of prose above the first formula, and return them too."""
    lines = list(re.finditer(r"(?m)^.*[^\s,;].*$", source.text))
    titles = []
    for line, below in zip(lines, lines[1:]):
        if not _is_title(line[0], below[0]):
            break
        titles.append(line)
    end = titles[-1].end() if titles else 0
    return source.spliced([(0, end, "")]), [" ".join(t[0].split()) for t in titles]
