"""Read a whole problem from text: its equations, given values and range."""

from __future__ import annotations

import warnings
from collections import Counter
from collections.abc import Sequence
from dataclasses import dataclass, field, replace

from sympy import Eq, Expr, Function, Order, Product, S, Sum, Symbol
from sympy.core.function import AppliedUndef

from .characters import plain_characters
from .clauses import read_clauses
from .latex import without_latex
from .names import read_names
from .parser import BOUNDS, Vocabulary
from .programs import Dialect, in_dialect, without_calls
from .ranges import Range, with_ranges
from .rules import Remark, Rule, read_rules
from .source import Source
from .surroundings import without_labels, without_remarks, without_title
from .tokens import Token, tokenize

# Room for the longest formulas in print, and still read within a second.
MAX_LENGTH = 5000

_USUAL_INDICES = "nmkijxtz"


@dataclass(frozen=True)
class Statement:
    # Each equals zero.
    equations: list[Expr]
    unknowns: list[Expr]
    init: dict[Expr, Expr]
    start: Expr | None = None
    stop: Expr | None = None
    # The equations with their sides as they were typed.
    typed: list[Eq] = field(default_factory=list, compare=False)
    titles: list[str] = field(default_factory=list, compare=False)

    @property
    def range(self) -> Range:
        return Range(self.start, self.stop)


def read_statement(texts: Sequence[str], orders: bool = False) -> Statement:
    """
    Read the texts as one problem, or raise ``ValueError``.

    With ``orders``, only the order of growth is wanted: Θ(f) is read as f, and
    O(f) is kept, and parameters are positive.
    """
    tokens, dialect, titles = _tokens(texts)
    tokens, declared = without_calls(tokens)
    clauses = read_clauses(tokens)
    names = [token.text for token in declared]
    marked, vocabulary = read_names([c.tokens for c in clauses], dialect, names)
    clauses = [replace(clause, tokens=own) for clause, own in zip(clauses, marked)]
    rules, remarks = read_rules(clauses, vocabulary)
    rules = [_checked(rule, orders) for rule in _with_parameters(rules, vocabulary)]
    indices = _indices(rules, vocabulary)
    given = [rule for rule in rules if _is_given(rule, indices, rules)]
    rules = [rule for rule in rules if not any(rule is other for other in given)]
    if not rules:
        raise ValueError("there is no recurrence, such as a(n) = 2a(n-1) + 1")
    unknowns = _unknowns(rules, given, declared, indices)
    # In "a(0) = a(N) = 0 for 0 < n < N", the range is that of the equation.
    remarks += [Remark(r.condition, r.first) for r in given if r.condition is not None]
    remarks = [
        remark for remark in remarks if _is_range(remark, rules + given, unknowns)
    ]
    rules, values, (start, stop) = with_ranges(rules, given, remarks, unknowns)
    typed = [Eq(rule.left, rule.right, evaluate=False) for rule in rules]
    equations = [equation.lhs - equation.rhs for equation in typed]
    init = _init(given + values, unknowns)
    return Statement(equations, unknowns, init, start, stop, typed, titles)


def _tokens(texts: Sequence[str]) -> tuple[list[Token], Dialect, list[str]]:
    if sum(map(len, texts)) > MAX_LENGTH:
        raise ValueError(
            f"the text is longer than the limit of {MAX_LENGTH} characters"
        )
    tokens: list[Token] = []
    titles: list[str] = []
    dialect = Dialect()
    for text in texts:
        source = without_remarks(plain_characters(Source.of(text)))
        source, skipped = without_title(source)
        source, own = in_dialect(source)
        tokens += [*tokenize(without_labels(without_latex(source))), Token("sign", ";")]
        dialect, titles = own if own != Dialect() else dialect, titles + skipped
    return tokens, dialect, titles


def _terms(*exprs: Expr) -> list[Expr]:
    found = {t for e in exprs for t in e.atoms(AppliedUndef)}
    return sorted(found, key=str)


def _index_symbols(*exprs: Expr) -> set[Symbol]:
    """Return the free symbols that decide which terms these expressions hold."""
    sums = (s for e in exprs for s in e.atoms(Sum, Product) if s.has(AppliedUndef))
    parts = [*_terms(*exprs), *(limits for s in sums for limits in s.limits)]
    free = {symbol for expr in exprs for symbol in expr.free_symbols}
    return {symbol for part in parts for symbol in part.free_symbols} & free


def _with_parameters(rules: list[Rule], vocabulary: Vocabulary) -> list[Rule]:
    """Put in the values of ``where r = 2``; ``a0 = 1`` gives the term ``a(0)``."""
    sequences = {term.name for rule in rules for term in _terms(rule.left, rule.right)}
    values: dict[Expr, Expr] = {}
    kept = []
    for rule in rules:
        left = rule.left
        if rule.is_bare or not isinstance(left, Symbol) or _terms(rule.right):
            kept.append(rule)
        elif (name := left.name.rstrip("0123456789")) in sequences - {left.name}:
            values[left] = Function(name)(int(left.name[len(name) :]))
            kept.append(rule)
        elif left in rule.right.free_symbols or rule.condition is not None:
            kept.append(rule)
        elif not any(left in other.symbols for other in rules if other.left != left):
            kept.append(rule)
        elif values.setdefault(left, rule.right) != rule.right:
            raise rule.first.error(f"two values are given for {left}")
    # One value may be given in terms of another.
    for _ in values:
        kept = [
            replace(
                rule,
                left=rule.left.xreplace(values),
                right=rule.right.xreplace(values),
                condition=None
                if rule.condition is None
                else rule.condition.xreplace(values),
            )
            for rule in kept
        ]
    if circular := [s for s in values if any(s in rule.symbols for rule in kept)]:
        raise ValueError(f"the value of {circular[0]} is given in terms of itself")
    return kept


def _checked(rule: Rule, orders: bool) -> Rule:
    """Return the rule with a term on its left, or say what is wrong with it."""
    left, right = rule.left, rule.right
    for bound in (term for term in _terms(left, right) if term.name in BOUNDS):
        if not orders or bound.name not in ("Θ", "Theta", "O"):
            raise rule.first.error(
                f"{bound.name}(...) is only a bound: give an exact cost, such as c*n, "
                "or ask for the growth only"
            )
        cost = bound.args[0]
        if bound.name == "O":
            cost = Order(cost, *((s, S.Infinity) for s in left.free_symbols))
        left, right = (side.xreplace({bound: cost}) for side in (left, right))
    if orders:
        factors = (s for s in (left - right).free_symbols if s == Symbol(s.name))
        positive = {s: Symbol(s.name, positive=True) for s in factors}
        left, right = left.xreplace(positive), right.xreplace(positive)
    terms = _terms(left, right)
    if rule.is_bare and not any(term.free_symbols for term in terms):
        raise rule.first.error(f"{left} is neither an equation nor a given value")
    if not terms:
        raise rule.first.error(f"{left} = {right} holds no sequence, such as a(n)")
    if any(_is_infinite(side) for side in (left, right)):
        raise rule.first.error("a value is not finite, as after a division by zero")
    summed = {k for s in (left - right).atoms(Sum, Product) for k in s.variables}
    for k in sorted(summed & (left - right).free_symbols - left.free_symbols, key=str):
        raise rule.first.error(
            f"{k} also stands outside its sum: put the whole summand in brackets"
        )
    if not _terms(left):
        left, right = right, left
    return replace(rule, left=left, right=right)


def _is_infinite(expr: Expr) -> bool:
    """Only an index or a limit may be infinite."""
    if expr.has(S.NaN, S.ComplexInfinity) or expr in (S.Infinity, S.NegativeInfinity):
        return True
    return not isinstance(expr, (AppliedUndef, Sum, Product, Order)) and any(
        _is_infinite(part) for part in expr.args if isinstance(part, Expr)
    )


def _indices(rules: list[Rule], vocabulary: Vocabulary) -> list[Symbol]:
    """Return the symbols that run: those of the equations, and not of a(N) = 0."""
    relating = [rule for rule in rules if len(_terms(rule.left, rule.right)) > 1]
    for chosen in (relating, rules):
        seen = {
            symbol.name: symbol
            for rule in chosen
            for symbol in _index_symbols(rule.left, rule.right)
        }
        if usual := [seen[name] for name in _USUAL_INDICES if name in seen]:
            return usual
        if seen:
            lower = [seen[name] for name in sorted(seen) if not name.isupper()]
            return lower or [seen[name] for name in sorted(seen)]
    return []


def _is_given(rule: Rule, indices: list[Symbol], rules: list[Rule]) -> bool:
    """Tell a given value, or another condition on the terms, from an equation."""
    left, running = rule.left, (rule.left - rule.right).free_symbols & set(indices)
    if not isinstance(left, AppliedUndef):
        return not _index_symbols(left, rule.right) & running
    if not left.free_symbols and any(
        t.free_symbols & running for t in _terms(rule.right)
    ):
        return False
    # One index in two places, as in C(n, n), marks a diagonal boundary.
    used = left.free_symbols & running
    return len(used) < len(left.args) or not all(a.has(*used) for a in left.args)


def _unknowns(
    rules: list[Rule], given: list[Rule], declared: list[Token], indices: list[Symbol]
) -> list[Expr]:
    """Take a sequence per equation: the given ones, those on the left, or the rest."""
    terms = _terms(*(side for rule in rules for side in (rule.left, rule.right)))
    counts = Counter(term.func for term in terms)
    for name in declared:
        if Function(name.text) not in counts:
            raise name.error(f"the unknown {name.text} does not occur in the equation")
    valued = {term.func for rule in given for term in _terms(rule.left)}
    lefts = [rule.left.func for rule in rules if isinstance(rule.left, AppliedUndef)]
    ranked = sorted(counts, key=lambda f: (f not in valued, f not in lefts, -counts[f]))
    # Several rules for one sequence are its cases, unless they are just as many.
    is_by_cases = any(rule.condition is not None for rule in rules) or any(
        not (rule.left.args[0] - index).is_number
        for rule in rules
        if isinstance(rule.left, AppliedUndef)
        for index in rule.left.args[0].free_symbols
    )
    count = len(rules) - (len(lefts) - len(set(lefts))) * is_by_cases
    chosen = [Function(name.text) for name in declared] or ranked[:count]
    if len(chosen) < count:
        raise rules[-1].first.error(
            "there are more equations than sequences: give one formula at a time"
        )
    own = [term for term in terms if term.func == chosen[0]]
    free = {s for rule in rules for s in (rule.left - rule.right).free_symbols}
    arguments: list[Symbol] = []
    for place in range(len(own[0].args)):
        seen = Counter(
            s for t in own for a in t.args[place : place + 1] for s in a.free_symbols
        )
        options = [
            s
            for s in [*indices, *sorted(seen, key=str)]
            if s in seen and s in free and s not in arguments
        ]
        if not options and len(own[0].args) == 1:
            options = [s for s in indices if s in free]
        if not options:
            raise rules[0].first.error(f"{chosen[0]} has no index that varies")
        arguments.append(max(options, key=seen.__getitem__))
    return [f(*arguments) for f in counts if f in chosen]


def _is_range(remark: Remark, rules: list[Rule], unknowns: list[Expr]) -> bool:
    symbols = remark.condition.free_symbols
    if symbols & set(unknowns[0].args) or remark.condition is S.true:
        return True
    if not symbols or not symbols <= {s for rule in rules for s in rule.symbols}:
        raise remark.first.error(
            f"a range must be of the index, as in {unknowns[0].args[0]} >= 2"
        )
    if remark.condition.has(Eq):
        raise remark.first.error("a rule cannot depend on the value of a parameter")
    warnings.warn(
        f"{remark.condition} is not used: parameters are taken to be generic",
        stacklevel=1,
    )
    return False


def _init(given: list[Rule], unknowns: list[Expr]) -> dict[Expr, Expr]:
    init: dict[Expr, Expr] = {}
    functions = [unknown.func for unknown in unknowns]
    for rule in given:
        if not rule.left.has(*functions):
            raise rule.first.error(f"{rule.left} is no term of {unknowns[0].func}")
        if init.setdefault(rule.left, rule.right) != rule.right:
            raise rule.first.error(f"two values are given for {rule.left}")
    return init
