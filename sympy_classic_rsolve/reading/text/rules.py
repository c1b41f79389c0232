"""Pair each equation of a text with the condition under which it holds."""

from __future__ import annotations

from collections.abc import Iterator
from dataclasses import dataclass, replace

from sympy import And, Expr, Piecewise, S, Symbol
from sympy.core.function import AppliedUndef
from sympy.logic.boolalg import Boolean

from .clauses import CONDITION_WORDS, OTHERWISE, Clause
from .conditions import parse_condition, parse_expression
from .parser import Vocabulary
from .tokens import COMPARISONS, Token, outermost, split


@dataclass(frozen=True)
class Rule:
    left: Expr
    right: Expr
    first: Token
    # None where nothing is said; true for "otherwise".
    condition: Boolean | None = None
    starts_line: bool = False
    # Whether the left side stood alone, with no "= 0".
    is_bare: bool = False

    @property
    def symbols(self) -> set[Symbol]:
        return self.left.atoms(Symbol) | self.right.atoms(Symbol)


@dataclass(frozen=True)
class Remark:
    """A condition that belongs to no one equation."""

    condition: Boolean
    first: Token


def read_rules(
    clauses: list[Clause], vocabulary: Vocabulary
) -> tuple[list[Rule], list[Remark]]:
    merged = list(_with_conditions_joined(clauses, vocabulary))
    groups: list[list[Rule]] = []
    remarks: list[Remark] = []
    pending: Boolean | None = None
    for position, (clause, is_condition) in enumerate(merged):
        if not is_condition:
            groups.append(_with(_rules(clause, vocabulary), pending))
            pending = None
            continue
        condition = parse_condition(clause.tokens, vocabulary)
        is_otherwise = clause.tokens[0].text.lower() in OTHERWISE
        if condition is S.true and not is_otherwise:
            continue
        following = merged[position + 1 : position + 2]
        leads = any(not c.opens_sentence and not other for c, other in following)
        last = groups[-1][-1] if groups and not clause.opens_sentence else None
        fits = last is not None and (
            is_otherwise
            and (last.is_bare or last.left.free_symbols)
            or condition.free_symbols & last.symbols
            or last.is_bare
        )
        is_attached = not set(clause.lead) & {",", "and", "with", "but"}
        if not condition.free_symbols & set(vocabulary.indices.values()) and (
            not is_otherwise
        ):
            remarks.append(Remark(condition, clause.tokens[0]))
        elif last and fits and (not leads or last.condition is None):
            groups[-1] = _with(groups[-1], condition)
        elif last and fits and is_attached and not is_otherwise:
            groups[-1] = _with(groups[-1], condition)
        elif leads:
            pending = condition
        else:
            remarks.append(Remark(condition, clause.tokens[0]))
    rules = _with_left_sides([rule for group in groups for rule in group])
    return [case for rule in rules for case in _cases(rule)], remarks


def _with(rules: list[Rule], condition: Boolean | None) -> list[Rule]:
    if condition is None:
        return rules
    return [
        replace(
            r, condition=And(S.true if r.condition is None else r.condition, condition)
        )
        for r in rules
    ]


def _is_condition(clause: Clause, vocabulary: Vocabulary) -> bool:
    tokens = clause.tokens
    if outermost(tokens, {*COMPARISONS, *CONDITION_WORDS}):
        return True
    if any(token.kind == "sequence" for token in tokens):
        return False
    is_stated = bool(outermost(tokens, "=")) and tokens[0].text in vocabulary.indices
    # "N = 10" gives a value to a parameter, though N is the index of a(N).
    return clause.is_introduced or is_stated and not tokens[0].text.isupper()


def _with_conditions_joined(
    clauses: list[Clause], vocabulary: Vocabulary
) -> Iterator[tuple[Clause, bool]]:
    """Join the conditions that "and" and "or" link; tell which clauses they are."""
    held: Clause | None = None
    for clause in clauses:
        is_condition = _is_condition(clause, vocabulary)
        if held and is_condition and clause.lead in (("and",), ("or",), (",", "or")):
            link = clause.tokens[0]._replace(kind="name", text=clause.lead[-1])
            held = replace(held, tokens=[*held.tokens, link, *clause.tokens])
            continue
        if "or" in clause.lead:
            raise clause.tokens[0].error('"or" may join only conditions on the index')
        if held:
            yield held, True
        held = clause if is_condition else None
        if not is_condition:
            yield clause, False
    if held:
        yield held, True


def _rules(clause: Clause, vocabulary: Vocabulary) -> list[Rule]:
    first, sides = clause.tokens[0], split(clause.tokens, "=")
    if not all(sides):
        sign = clause.tokens[outermost(clause.tokens, "=")[0]]
        raise sign.error("a side of the equation is missing")
    *lefts, right = (parse_expression(side, vocabulary) for side in sides)
    for left, side in zip(lefts[1:], sides[1:]):
        # Only terms are chained, as in a(0) = a(1) = 1.
        if (
            not isinstance(left, AppliedUndef)
            or left.free_symbols
            and not right.is_number
        ):
            raise side[0].error(
                "two equations run into each other: part them with a comma"
            )
    starts_line = clause.lead == ("\n",)
    if not lefts:
        return [Rule(right, S.Zero, first, None, starts_line, is_bare=True)]
    return [Rule(left, right, first, None, starts_line) for left in lefts]


def _with_left_sides(rules: list[Rule]) -> Iterator[Rule]:
    """In ``a(n) = 1 if n = 0, 2a(n-1) otherwise``, the cases share one left side."""
    before: Rule | None = None
    for rule in rules:
        if before and before.condition is not None and not before.is_bare:
            if rule.is_bare and rule.condition is not None:
                rule = replace(rule, left=before.left, right=rule.left, is_bare=False)
        if before and rule.starts_line and rule.is_bare != before.is_bare:
            if rule.is_bare or rule.left.free_symbols:
                raise rule.first.error(
                    "this line may or may not continue the one above: start it with "
                    "an operator, or make it an equation"
                )
        yield (before := rule)


def _cases(rule: Rule) -> list[Rule]:
    if not (isinstance(rule.left, AppliedUndef) and isinstance(rule.right, Piecewise)):
        return [rule]
    if rule.condition is not None:
        return [rule]
    pairs = (pair.args for pair in rule.right.args)
    return [replace(rule, right=value, condition=held) for value, held in pairs]
