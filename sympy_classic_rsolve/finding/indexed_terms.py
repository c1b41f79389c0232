"""The first terms of a problem, each with its index."""

from __future__ import annotations

from collections.abc import Iterator
from itertools import count, islice

from sympy import Expr, S

from ..methods.ranges import is_plain
from ..problems.linear import has_history, integer_shifts, read_indexing
from ..problems.problem import Problem, is_single_sequence
from ..problems.recursion import DividingRule
from .stepping import term_rows, terms_at


def indexed_rows(problem: Problem, amount: int) -> Iterator[tuple[Expr, list[Expr]]]:
    """Yield at most ``amount`` indices, with the term of each unknown there."""
    first, rows = term_rows(problem, amount)
    is_dividing = is_single_sequence(problem) and not has_history(problem)
    if is_dividing and integer_shifts(problem) is None:
        indices = _reached(problem)
    elif not is_plain(problem):
        terms = (
            t for u in problem.unknowns for c in problem.init for t in c.atoms(u.func)
        )
        first = min((t.args[0] for t in terms if t.args[0].is_Integer), default=0)
        labels = (S(k) for _, k in zip(islice(rows, amount), count(first)))
        return ((k, terms_at(problem, [k])) for k in labels)
    else:
        indices = (read_indexing(problem).origin + k for k in count(first))
    return ((index, row) for row, index in zip(islice(rows, amount), indices))


def _reached(problem: Problem) -> Iterator[Expr]:
    rule = DividingRule(problem)
    index, given = rule.first, [term.args[0] for term in problem.init]
    while True:
        yield index
        following = rule.following(index)
        index = min(k for k in given if k > index) if following == index else following
