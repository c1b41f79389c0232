"""Fit the constants of an answer to any linear conditions, at infinity too."""

from __future__ import annotations

from collections.abc import Iterator, Sequence
from dataclasses import replace
from itertools import islice, permutations, product

from sympy import (
    Add,
    Basic,
    Dummy,
    Eq,
    Expr,
    Mod,
    Not,
    Piecewise,
    Rational,
    S,
    Sum,
    Symbol,
    Tuple,
    ceiling,
    floor,
)
from sympy.core.assumptions import check_assumptions

from ..algebra.decay import Part, parts_by_size
from ..algebra.linear_systems import solve_linear
from ..algebra.names import fresh_constants, with_args
from ..algebra.periodic import on_residue, period_of
from ..algebra.terms import value_at
from ..functions.finite import FiniteSum
from ..functions.hargreave import HargreaveCoefficient
from ..problems.cases import rule_at, stages_of
from ..problems.linear import calls
from ..problems.problem import Problem, taken_names
from ..summation.collecting import collect_terms
from ..summation.totals import total_of
from .answer import NO_SOLUTION, Answer, Step

# Parameters take these values to find which terms can die out together.
_TRIAL_VALUES = tuple(map(Rational, ("1/3", "3", "3/4", "1/11", "11", "-1/3", "-3")))
# Enough for every combination of three parameters.
_MAX_TRIALS = 350
# A trial value this near to a threshold is on neither side of it.
_LEAST_GAP = 1e-9


def impose(problem: Problem, answer: Answer, constraints: Sequence[Expr]) -> Answer:
    """Return the answer with its constants fitted, and those that remain renumbered."""
    if not answer.formulas:
        return answer
    fit = _Fit(problem, answer)
    residuals = [_aligned(fit.residual(constraint)) for constraint in constraints]
    found = []
    regimes = list(_regimes(fit.open_questions()))
    for regime in regimes:
        assumed: list[Basic] = [q if holds else Not(q) for q, holds in regime.items()]
        if (fixed := fit.solved(residuals, regime, assumed)) is not None:
            found.append((regime, fixed, assumed))
    if not found:
        if len(regimes) < 2 ** len(fit.open_questions()):
            raise NotImplementedError("which terms die out depends on the parameters")
        return NO_SOLUTION
    # The conditions are meant to pick one solution, by terms that die out.
    _, fixed, assumed = min(
        found,
        key=lambda item: (
            not any(item[0].values()),
            -len(item[1]),
            -sum(item[0].values()),
        ),
    )
    free = [c for c in fit.constants if c not in fixed]
    names = dict(zip(free, fresh_constants(len(free), taken_names(problem))))
    rules = names | {c: value.xreplace(names) for c, value in fixed.items()}
    step = Step(
        "The other conditions fix the constants.",
        lambda: [Eq(constraint, 0, evaluate=False) for constraint in constraints],
    )
    return replace(
        answer,
        formulas=tuple(fit.substituted(f, rules, bool(fixed)) for f in answer.formulas),
        steps=(*answer.steps, step) if constraints else answer.steps,
        assumed=(*answer.assumed, *assumed),
    )


def term_at(formula: Expr, n: Symbol, index: Expr) -> Expr:
    """Return a formula at an index; a symbolic one lies past every listed term."""
    if index.is_number:
        return value_at(formula, n, index)
    return rule_at(stages_of(formula, n), index).subs(n, index)


def _affine(formula: Expr, constants: list[Symbol]) -> Expr:
    """Take the constants out of the first values of Hargreave's formal series."""
    zeros, rules = dict.fromkeys(constants, S.Zero), {}
    for series in formula.atoms(HargreaveCoefficient):
        held = [c for c in constants if c in series.free_symbols]
        firsts = series.args[3] if len(series.args) > 3 else ()
        is_affine = not any(v.diff(c).has(*held) for v in firsts for c in held)
        others = Tuple(*series.args[:3], *series.args[4:])
        if held and is_affine and not others.has(*held):
            origin = series.xreplace(zeros)
            moves = (c * (series.xreplace(zeros | {c: S.One}) - origin) for c in held)
            rules[series] = Add(origin, *moves)
    return formula.xreplace(rules)


def _aligned(expr: Expr) -> Expr:
    """Split the last terms off sums that differ by no more, so that they cancel."""
    rules = {}
    for short, long in permutations(sorted(expr.atoms(FiniteSum), key=str), 2):
        (k, lower, upper), end = long.limits[0], short.limits[0][2]
        is_longer = (upper - end).is_Integer and upper > end and upper.free_symbols
        if is_longer and short == FiniteSum(long.function, (k, lower, end)):
            last = (long.function.subs(k, end + 1 + i) for i in range(upper - end))
            rules[long] = short + Add(*last)
    return expr.xreplace(rules)


class _Fit:
    """Puts formulas into conditions, and remembers what must die out."""

    def __init__(self, problem: Problem, answer: Answer):
        self._answer, self._n = answer, problem.unknowns[0].args[0]
        self._formulas = {u.func: f for u, f in zip(problem.unknowns, answer.formulas)}
        symbols, taken = Tuple(*answer.formulas).free_symbols, taken_names(problem)
        self.constants: list[Symbol] = sorted(
            (s for s in symbols if s.is_Dummy or s.name not in taken),
            key=lambda s: (not s.is_Dummy, len(s.name), s.name),
        )
        self._formulas = {
            y: _affine(f, self.constants) for y, f in self._formulas.items()
        }
        self._given = problem.init
        self._k = Dummy("k", integer=True)
        # Each part with the power of n that it must outweigh.
        self._dying: list[tuple[Part, int]] = []
        self._limits: list[Expr] = []
        self._totals: dict[Symbol, tuple[Expr, Expr, Expr]] = {}

    def residual(self, expr: Expr) -> Expr:
        """Put in the formulas, and a symbol for each sum."""
        if not calls(expr, self._formulas):
            return expr
        if isinstance(expr, Sum):
            return self._total(expr)
        if expr.func not in self._formulas:
            return expr.func(*map(self.residual, expr.args))
        formula, (index,) = self._formulas[expr.func], expr.args
        if index.is_infinite:
            self._require_infinite(index)
            return self._limit(formula.xreplace({self._n: self._k}))
        first = self._answer.valid_from
        if first is not None and (index - first).is_negative:
            raise NotImplementedError(f"{expr} lies before the range of the solution")
        return term_at(formula, self._n, index)

    def _require_infinite(self, end: Expr) -> None:
        if end is not S.Infinity:
            raise ValueError("a condition at infinity lies against the direction=")
        if self._answer.valid_to is not None:
            raise ValueError("a condition lies at infinity, but the range is finite")

    def _far_parts(self, formula: Expr, margin: int = 0) -> list[list[Part]]:
        """Return the parts of the formula on each residue."""
        k = self._k
        formula = stages_of(formula, k)[-1].rule
        period = period_of(formula, k) if formula.has(Mod, floor, ceiling) else None
        if period is None:
            return [parts_by_size(formula, k, margin)]
        residues = (on_residue(formula, k, period, r) for r in range(period))
        return [parts_by_size(part, k, margin) for part in residues]

    def _limit(self, formula: Expr) -> Expr:
        limits = []
        for parts in self._far_parts(formula):
            if any(part.is_constant and not part.is_plain for part in parts):
                raise NotImplementedError("the limit of the solution was not found")
            limits.append(Add(*(part.weight for part in parts if part.is_constant)))
            self._dying += [(part, 0) for part in parts if not part.is_constant]
        self._limits += [limit - limits[0] for limit in limits[1:]]
        return limits[0]

    def _total(self, total: Sum) -> Expr:
        ((index, lower, upper),), k = total.limits, self._k
        summand = total.function.xreplace({index: k})
        if lower.is_infinite:
            summand, lower, upper = summand.xreplace({k: -k}), -upper, -lower
        for y, formula in self._formulas.items():
            if upper.is_infinite:
                for term in summand.atoms(y):
                    self._require_infinite(term.args[0].subs(k, upper))
                    self._require_infinite(lower if lower.is_infinite else upper)
            summand = summand.replace(y, lambda i, f=formula: f.xreplace({self._n: i}))
        if upper.is_infinite:
            self._dying += [
                (p, 1) for parts in self._far_parts(summand, 1) for p in parts
            ]
        self._totals[symbol := Dummy()] = summand, lower, upper
        return symbol

    def open_questions(self) -> list[Basic]:
        """Return the relations in the parameters that decide whether parts die out."""
        questions = (part.decays(margin) for part, margin in self._dying)
        return list(dict.fromkeys(q for q in questions if q.free_symbols))

    def solved(
        self, residuals: list[Expr], regime: dict[Basic, bool], assumed: list[Basic]
    ) -> dict[Symbol, Expr] | None:
        """Return the constants that meet the conditions, or ``None`` if none do."""
        lasting = [
            part.weight
            for part, margin in self._dying
            if not regime.get(answer := part.decays(margin), answer is S.true)
        ]
        totals = list(self._totals)
        plain = [r for r in residuals if not r.has(*totals)]
        fixed = self._linear([*lasting, *self._limits, *plain], self.constants, assumed)
        if fixed is None or not totals:
            return fixed
        free = [c for c in self.constants if c not in fixed]
        values = {
            symbol: total_of(summand.xreplace(fixed), self._k, lower, upper, free)
            for symbol, (summand, lower, upper) in self._totals.items()
        }
        rest = [r.xreplace(fixed | values) for r in residuals if r not in plain]
        if (more := self._linear(rest, free, assumed)) is None:
            return None
        return {c: value.xreplace(more) for c, value in fixed.items()} | more

    @staticmethod
    def _linear(
        residuals: list[Expr], free: list[Symbol], assumed: list[Basic]
    ) -> dict[Symbol, Expr] | None:
        for residual in residuals:
            if residual.has(S.NaN, S.ComplexInfinity):
                raise NotImplementedError("the formula has no value at a given index")
            if any(residual.diff(c).has(*free) for c in free):
                raise NotImplementedError(
                    "the conditions are not linear in the constants"
                )
        return solve_linear(residuals, free, assumed)

    def substituted(self, formula: Expr, rules: dict[Symbol, Expr], tidy: bool) -> Expr:
        if isinstance(formula, Piecewise):
            branches = [
                branch.func(self.substituted(branch.expr, rules, tidy), branch.cond)
                for branch in formula.args
            ]
            return with_args(formula, branches)
        is_whole = formula in self._formulas.values()
        formula, first = formula.xreplace(rules), self._answer.valid_from
        if (
            not tidy
            or self._answer.valid_to is not None
            or not S(first or 0).is_Integer
        ):
            return formula
        n, k, first = self._n, self._k, int(first or 0)
        forms = [collect_terms(formula.xreplace({n: k}), k, first).xreplace({k: n})]
        if len(self._formulas) == len(self._given) == 1 and is_whole:
            # A single term is best scaled by the value that it was given.
            ((term, value),) = self._given.items()
            shape = forms[0].as_independent(n, as_Add=False)[1]
            if term.args[0] == first and not calls(value, self._formulas):
                scale = value_at(shape, n, first)
                forms += [value * shape / scale] if value != 0 else []
        return min([*forms, formula], key=lambda e: e.count_ops())


def _regimes(questions: list[Basic]) -> Iterator[dict[Basic, bool]]:
    """Yield the answers to the questions that some values of the parameters give."""
    symbols = sorted(Tuple(*questions).free_symbols, key=str)
    choices = [[v for v in _TRIAL_VALUES if check_assumptions(v, s)] for s in symbols]
    seen = set()
    for point in islice(product(*choices), _MAX_TRIALS):
        place = dict(zip(symbols, point))
        gaps = [(q.lhs - q.rhs).xreplace(place).evalf(chop=True) for q in questions]
        if all(gap.is_Float and abs(gap) > _LEAST_GAP for gap in gaps):
            truths = tuple(q.func(gap, 0) is S.true for q, gap in zip(questions, gaps))
            if truths not in seen:
                seen.add(truths)
                yield dict(zip(questions, truths))
        if len(seen) == 2 ** len(questions):
            return
