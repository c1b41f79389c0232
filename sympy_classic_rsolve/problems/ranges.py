"""Where the range of an equation ends: by ``stop=``, or as it cannot hold further."""

from __future__ import annotations

import warnings
from contextlib import suppress
from dataclasses import dataclass
from functools import cached_property

from sympy import Dummy, Expr, Mul, Pow, S, Sum, Symbol, Tuple, together

from ..algebra.names import nodes_of
from ..algebra.singularities import poles, zeros
from ..algebra.terms import linear_parts
from ..algebra.zero import is_zero
from .cases import position
from .history import HistoryTerms
from .limits import MAX_ORDER
from .linear import calls, has_history, integer_shifts, read_linear, with_given_terms
from .problem import Problem, is_single_sequence, restated
from .stepping import Contradiction, Stepper, at_index

# The lengths at which a symbolic range is tried: one even and one odd.
_SAMPLE_LENGTHS = (5, 6)
# So many indices are tried for the first singular one, where it has no formula.
_MAX_SCANNED = 200


class ShiftEquations:
    """The equations of a problem in one index, and the terms that each one names."""

    def __init__(self, problem: Problem, shifts: dict[Expr, int]):
        self.problem, self._shifts = problem, shifts
        self.n: Symbol = problem.unknowns[0].args[0]
        self.functions = [unknown.func for unknown in problem.unknowns]
        self.equations = with_given_terms(problem)
        self.low, self.high = min(shifts.values()), max(shifts.values())
        self.given = [term.args[0] for term in problem.init]
        start = problem.options["start"]
        declared = [] if start is None else [start + self.low]
        self.first: Expr = min(self.given + declared, key=position, default=S.Zero)
        self.start: Expr = max([self.first, *declared], key=position) - self.low

    @cached_property
    def _divisors(self) -> tuple[list[Expr], list[Expr]]:
        """The equations with symbols for their terms, and the leading coefficients."""
        symbols = {term: Dummy() for term in self._shifts}
        bodies, leads = [], []
        for equation in self.equations:
            bodies.append(body := equation.xreplace(symbols))
            own = {t: shift for t, shift in self._shifts.items() if equation.has(t)}
            lasts = [t for t, shift in own.items() if shift == max(own.values())]
            if len(lasts) == 1:
                slope = body.diff(symbols[lasts[0]])
                leads.append(slope.as_independent(*symbols.values(), as_Add=False)[0])
        return bodies, leads

    @cached_property
    def singular(self) -> list[Expr]:
        """The indices, in order, at which the last terms are not given."""
        if not self.start.is_Integer:
            return []
        bodies, leads = self._divisors
        n, start = Dummy(integer=True), int(self.start)
        found: set[int] = set()
        try:
            for body in bodies:
                found |= poles(body.xreplace({self.n: n}), n, start)
            for lead in leads:
                found |= zeros(lead.xreplace({self.n: n}), n, start)
        except NotImplementedError:
            return self._first_of_many()
        return [*map(S, sorted(found)), *self._symbolic()]

    def _first_of_many(self) -> list[Expr]:
        """Return the first singular index of an equation that has no last one."""
        stop, (bodies, leads) = self.problem.options["stop"], self._divisors
        if stop is not None and stop.free_symbols:
            return [stop + 1]
        for index in range(int(self.start), int(self.start) + _MAX_SCANNED):
            entries = [*bodies, *(1 / lead for lead in leads)]
            if any(
                at_index(e, self.n, index).has(S.NaN, S.ComplexInfinity)
                for e in entries
            ):
                return [S(index)]
        return []

    def _symbolic(self) -> list[Expr]:
        """Return the singular indices that lie a whole distance from a symbolic end."""
        bodies, leads = self._divisors
        divisors = [p.base for b in bodies for p in b.atoms(Pow) if p.exp.is_negative]
        stop = self.problem.options["stop"]
        ends = {s for k in [*self.given, stop or S.Zero] for s in k.free_symbols}
        roots = set()
        for divisor in [*divisors, *leads]:
            if divisor.free_symbols > {self.n} and divisor.is_polynomial(self.n):
                for factor in Mul.make_args(divisor.factor()):
                    parts = linear_parts(factor.as_base_exp()[0], self.n)
                    if parts and parts[0] != 0:
                        roots.add((-parts[1] / parts[0]).expand())
        integers = {symbol: Dummy(integer=True) for symbol in ends}
        whole = [
            root
            for root in roots
            if root.free_symbols
            and root.xreplace(integers).is_integer
            and not root.is_negative
            and (position(root) > MAX_ORDER) is S.true
        ]
        if (
            len({root.as_coeff_Add()[1] for root in whole})
            > 1
            < len(Tuple(*whole).free_symbols)
        ):
            whole = [root for root in whole if root.free_symbols <= ends]
        return sorted(whole, key=position)

    def instances(self, index: Expr) -> list[Expr]:
        """Return the equations at an index, with their poles there cleared."""
        return [
            at_index(together(e).as_numer_denom()[0], self.n, index).expand()
            for e in self.equations
        ]

    def is_impossible(self, index: Expr) -> bool:
        """Tell whether an equation fails at an index, whatever the terms are."""
        return any(
            not calls(instance, self.functions) and is_zero(instance) is False
            for instance in self.instances(index)
        )

    def stepper(self, last: Expr, values: dict[Symbol, Expr] | None = None) -> Stepper:
        """Return a stepper that knows the given values up to the index ``last``."""
        known = {
            term.xreplace(values or {}): value.xreplace(values or {})
            for term, value in self.problem.init.items()
            if (last - term.args[0]).is_nonnegative
            or (term.args[0].is_Integer and not last.is_Integer)
        }
        equations = [equation.xreplace(values or {}) for equation in self.equations]
        return Stepper(equations, self.n, self.functions, known, int(self.start))

    def samples(self, index: Expr) -> list[dict[Symbol, Expr]]:
        """Return small values of the symbols in an index, for which it is in range."""
        symbols = sorted(index.free_symbols, key=str)
        least = max([self.start, *(k for k in self.given if k.is_Integer)])
        least += abs(index.as_coeff_Add()[0])
        # The symbol that makes the index large gets the largest value.
        symbols.sort(key=lambda symbol: not index.diff(symbol).is_negative)
        return [
            {s: least * (i + 1) + length + 7 * i for i, s in enumerate(symbols)}
            for length in _SAMPLE_LENGTHS[: 2 if symbols else 1]
        ]


@dataclass(frozen=True)
class FiniteRange:
    """The equations hold up to ``stop``, and give the terms up to ``last``."""

    stop: Expr
    last: Expr
    # Whether the problem itself says that it ends there.
    is_stated: bool
    # None for an equation whose terms are no whole shifts.
    shifted: ShiftEquations | None = None


def read_shift_equations(problem: Problem) -> ShiftEquations | None:
    if len(problem.unknowns[0].args) > 1 or has_history(problem):
        return None
    shifts = integer_shifts(problem)
    whole = all(term.args[0].is_integer is not False for term in problem.init)
    return ShiftEquations(problem, shifts) if shifts and whole else None


def finite_range(problem: Problem) -> FiniteRange | None:
    """Return the end of a forward problem's range, or ``None`` if it has none."""
    if FiniteRange not in problem._readings:
        problem._readings[FiniteRange] = _finite_range(problem)
    found: FiniteRange | None = problem._readings[FiniteRange]
    return found


def as_endless(problem: Problem, init: dict[Expr, Expr]) -> Problem:
    """Return the problem with no end, for the terms that are known to be in range."""
    endless = restated(problem, None, init, stop=None)
    endless._readings[FiniteRange] = None
    return endless


def warn_of_end(problem: Problem, direction: str) -> None:
    """Say once that a forward problem's range ends, unless the user has said so."""
    found = finite_range(problem)
    if found is None or found.is_stated or warn_of_end in problem._readings:
        return
    problem._readings[warn_of_end] = True
    n, sign = problem.unknowns[0].args[0], -1 if direction == "backward" else 1
    warnings.warn(
        f"the equation cannot hold at {n} = {sign * (found.stop + 1)}, so the solution"
        f" ends at {n} = {sign * found.last}. stop={sign * found.stop} says so.",
        UserWarning,
        stacklevel=4,
    )


def _finite_range(problem: Problem) -> FiniteRange | None:
    stop = problem.options["stop"]
    if stop is None and not (problem.init and _may_be_singular(problem)):
        return None
    shifted = read_shift_equations(problem)
    if shifted is None:
        stated = None if stop is None else _stated_range(problem, stop)
        return _end_of_history(problem, stop) or stated
    if _starts_at_its_end(shifted):
        whole = read_shift_equations(restated(problem, start=S(-shifted.low)))
        return FiniteRange(shifted.start - 1, shifted.first, True, whole)
    if stop is not None and (stop - shifted.start).is_negative and problem.init:
        return FiniteRange(stop, shifted.start + shifted.high - 1, True, shifted)
    for index in shifted.singular if problem.init else ():
        if stop is not None and not _is_at_most(index, stop):
            break
        last = index + shifted.high - 1
        if index == shifted.start or any(
            not _is_at_most(k, last)
            for k in shifted.given
            if k.is_Integer or last.free_symbols
        ):
            continue
        is_boundary = last in shifted.given and last - 1 not in shifted.given
        if (is_boundary and index != stop) or _fails_at(shifted, index):
            return FiniteRange(index - 1, last, last in shifted.given, shifted)
    if stop is None:
        return None
    last = stop + shifted.high - int(stop in shifted.singular)
    return FiniteRange(stop, last, True, shifted)


def _starts_at_its_end(shifted: ShiftEquations) -> bool:
    """Tell whether the one given value is at a last state, such as an absorbing one."""
    return (
        shifted.problem.options["start"] is None
        and set(shifted.given) == {shifted.first}
        and shifted.high - shifted.low == 1
        and (position(shifted.first) > 0) is S.true
        and shifted.is_impossible(shifted.start)
    )


def _is_at_most(index: Expr, bound: Expr) -> bool:
    return bool(position(index) <= position(bound))


def _may_be_singular(problem: Problem) -> bool:
    """Rule out most problems at next to no cost."""
    if (linear := read_linear(problem)) is None:
        return True
    n = linear.recurrence.index
    entries = [linear.rhs]
    if not linear.recurrence.is_constant:
        entries += linear.recurrence.coefficients
    symbols = {node for node in nodes_of(*entries) if node.is_Symbol} - {n}
    if any(
        s.assumptions0.get("integer") or s in nodes_of(*problem.init) for s in symbols
    ):
        return True
    try:
        return bool(linear.blocked)
    except NotImplementedError:
        return True


def _end_of_history(problem: Problem, stop: Expr | None) -> FiniteRange | None:
    """Find the first singular index at which an equation with sums cannot hold."""
    if not (problem.init and is_single_sequence(problem) and has_history(problem)):
        return None
    (equation,), (unknown,), n = (
        problem.equations,
        problem.unknowns,
        Dummy(integer=True),
    )
    body = equation.xreplace(
        {s: Dummy() for s in equation.atoms(Sum) if s.has(unknown.func)}
    )
    body, top = body.xreplace({unknown.args[0]: n}), Dummy()
    own = [t for t in body.atoms(unknown.func) if (t.args[0] - n).is_Integer]
    if not own:
        return None
    last = max(own, key=lambda term: term.args[0] - n)
    body, reach = body.xreplace({last: top}), last.args[0] - n
    try:
        singular = poles(body, n, 1) | zeros(body.diff(top), n, 1)
        terms = HistoryTerms(problem) if singular else None
        for index in sorted(singular):
            is_inside = stop is None or _is_at_most(S(index), stop)
            if terms and terms.start < index <= _MAX_SCANNED and is_inside:
                terms(index + reach - 1)
                with suppress(Contradiction):
                    terms(index + reach)
                    continue
                return FiniteRange(S(index - 1), index + reach - 1, False)
    except (Contradiction, NotImplementedError):
        return None
    return None


def _stated_range(problem: Problem, stop: Expr) -> FiniteRange:
    """Find the last term of an equation with sums or scaled arguments."""
    n, *others = problem.unknowns[0].args
    if others:
        raise ValueError(
            "a partial equation ends at its boundaries, and takes no stop="
        )
    functions = [unknown.func for unknown in problem.unknowns]
    index = position(stop) if not has_history(problem) else S(_SAMPLE_LENGTHS[1])
    if has_history(problem):
        instances = [at_index(equation, n, index) for equation in problem.equations]
        reach = max(t.args[0] for e in instances for t in e.atoms(*functions)) - index
        return FiniteRange(stop, stop + reach, True)
    arguments = [t.args[0] for e in problem.equations for t in e.atoms(*functions)]
    top = max(arguments, key=lambda argument: position(argument.subs(n, index)))
    return FiniteRange(stop, top.subs(n, stop), True)


def _fails_at(shifted: ShiftEquations, index: Expr) -> bool:
    """Tell whether the equations hold before a singular index, and cannot there."""
    if shifted.is_impossible(index):
        return True
    for values in shifted.samples(index):
        at = index.xreplace(values)
        if not at.is_Integer or not 0 < at - shifted.start <= MAX_ORDER:
            return False
        stepper = shifted.stepper(index + shifted.high - 1, values)
        try:
            stepper.run_to(int(at) + 1)
        except Contradiction:
            if stepper.next == at:
                continue
        except NotImplementedError:
            pass
        return False
    return True
