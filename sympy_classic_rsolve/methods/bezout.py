"""
Bezout's summation at any step, by factorial products.

With step ``b``, the product ``u*(u - b)*...*(u - (k - 1)*b)`` sums to the one with
a further factor, over ``(k + 1)*b``. Every polynomial is a sum of such products.
"""

from __future__ import annotations

from collections.abc import Sequence
from typing import Any

from sympy import Add, Expr, Mul, Poly, Rational, S, Symbol, cancel, factor

from ..algebra.fields import is_rational_in
from ..algebra.terms import linear_parts
from ..checking.substitution import check_by_substitution
from ..problems.linear import linear_form, nonzero_terms, read_linear
from ..problems.problem import Problem, is_single_sequence
from ..problems.recurrence import Recurrence
from ..solutions.answer import Answer, Step
from ..solutions.space import SolutionSpace, Task
from ..summation.progressions import PROGRESSIONS, progression_sum
from .lagrange.constant import ConstantSpace
from .linear import LinearSolver

# Arguments that no small step takes to a pole.
_SAMPLES = [(Rational(k, 101),) for k in (717, 1234, 2003)]
_SUMMATION = Step(
    "Write the right side in products of factors in progression. Each sums to the"
    " one with a further factor."
)


def sum_of_products(expr: Expr, x: Symbol, step: Expr) -> tuple[Expr, Expr]:
    """Return ``F`` and ``rest``, with ``F(x + step) - F(x) == expr - rest``."""
    found: list[Expr] = []
    polynomial: list[Expr] = []
    rest: list[Expr] = []
    for term in Add.make_args(expr):
        total = _sum_of_run(term, x, step)
        if total is not None:
            found.append(total)
        else:
            (polynomial if term.is_polynomial(x) else rest).append(term)
    whole = (
        _sum_of_run(factor(expr), x, step)
        if expr.is_Add and is_rational_in(expr, x)
        else None
    )
    if whole is not None:
        return whole, S.Zero
    return Add(*found, _sum_of_polynomial(Add(*polynomial), x, step)), Add(*rest)


def _sum_of_run(term: Expr, x: Symbol, step: Expr) -> Expr | None:
    """Sum a product of factors in arithmetic progression, or its reciprocal."""
    constant, product = term.as_independent(x, as_Add=False)
    if product == 1:
        return constant * x / step
    if product.has(*PROGRESSIONS):
        return progression_sum(term, x, step)
    if not product.is_polynomial(x):
        product = factor(product)
        scale, product = product.as_independent(x, as_Add=False)
        constant *= scale
    bases, signs = zip(*(part.as_base_exp() for part in Mul.make_args(product)))
    lines = [linear_parts(base, x) for base in bases]
    if set(signs) not in ({1}, {-1}) or not all(lines):
        return None
    roots = [line[1] / line[0] for line in lines if line]
    places = [cancel((root - roots[0]) / step) for root in roots]
    if not all(p.is_Integer for p in places) or sorted(places) != list(
        range(min(places), max(places) + 1)
    ):
        return None
    count = len(bases)
    first = bases[places.index(min(places))]
    last = bases[places.index(max(places))]
    if signs[0] == 1:
        return Mul(
            constant / ((count + 1) * step),
            first.subs(x, x - step) / first.diff(x),
            *bases,
        )
    if count == 1:
        return None
    return -constant * product * last / (last.diff(x) * (count - 1) * step)


def _sum_of_polynomial(polynomial: Expr, x: Symbol, step: Expr) -> Expr:
    """Rewrite in the products ``x*(x - step)*...`` by division, and sum those."""
    coefficients, total, product = Poly(polynomial, x).all_coeffs(), [], []
    for count in range(len(coefficients)):
        for i in range(1, len(coefficients)):
            coefficients[i] = (
                coefficients[i] + coefficients[i - 1] * count * step
            ).expand()
        product.append(x - count * step)
        total.append(Mul(factor(coefficients.pop() / ((count + 1) * step)), *product))
    return Add(*total)


def _single_difference(recurrence: Recurrence) -> bool:
    return recurrence.order > 0 and list(recurrence.monic.coefficients[:-1]) == [-1] + [
        0
    ] * (recurrence.order - 1)


class BezoutSolver(LinearSolver):
    """The hint ``bezout``."""

    priority = 15
    accepts = "y(n) - y(n - b) equal to polynomials and factorial products"

    def matches(self, problem: Problem) -> bool:
        linear = read_linear(problem)
        if linear is None:
            return _with_any_step(problem) is not None
        n = linear.recurrence.index
        rhs = linear.monic_rhs
        return _single_difference(linear.recurrence) and _is_summable(
            rhs, n, S(linear.recurrence.order)
        )

    def find_space(self, recurrence: Recurrence, task: Task) -> SolutionSpace:
        return _SummedSpace(recurrence, task)

    def answer(self, problem: Problem, close: bool = True) -> Answer:
        if read_linear(problem) is not None:
            return super().answer(problem, close)
        found = _with_any_step(problem)
        assert found is not None
        return _fitted(problem, *found)


def _is_summable(rhs: Expr, x: Symbol, step: Expr) -> bool:
    if rhs.is_polynomial(x):
        return True
    is_plain = rhs.has(*PROGRESSIONS) or is_rational_in(rhs, x)
    return is_plain and sum_of_products(rhs, x, step)[1] == 0


class _SummedSpace(ConstantSpace):
    """Bezout's sum, and a periodic part to meet the given values."""

    def __init__(self, recurrence: Recurrence, task: Task):
        super().__init__(recurrence, task)
        self.steps = [_SUMMATION]

    def particular(self, rhs: Expr, start: int) -> Expr:
        n = self.recurrence.index
        return sum_of_products(rhs, n, S(self.recurrence.order))[0]

    def with_initial_values(self, rhs: Expr, initial: Sequence[Expr], at: Any) -> Expr:
        n, total = self.recurrence.index, self.particular(rhs, at)
        rest = [value - total.subs(n, k) for k, value in enumerate(initial, at)]
        return total + super().with_initial_values(S.Zero, rest, at)


def _with_any_step(problem: Problem) -> tuple[Expr, Expr] | None:
    """Return a fractional ``step`` and ``g`` of ``y(x + step) - y(x) == g``."""
    if (
        not is_single_sequence(problem)
        or problem.options["periodic"]
        or len(problem.init) > 1
    ):
        return None
    (unknown,), (x,) = problem.unknowns, problem.unknowns[0].args
    form = linear_form(problem.equations[0], [unknown.func]) or {}
    terms = sorted(nonzero_terms(form), key=str)
    if (
        len(terms) != 2
        or form[terms[0]] + form[terms[1]] != 0
        or any(x in (t.args[0] - x).free_symbols for t in terms)
    ):
        return None
    low, high = (
        terms[::-1]
        if (terms[1].args[0] - terms[0].args[0]).could_extract_minus_sign()
        else terms
    )
    step = high.args[0] - low.args[0]
    rhs = (-form.get(S.One, S.Zero) / form[high]).xreplace({x: 2 * x - low.args[0]})
    return (step, rhs) if _is_summable(rhs, x, step) else None


def _fitted(problem: Problem, step: Expr, rhs: Expr) -> Answer:
    (unknown,), (x,) = problem.unknowns, problem.unknowns[0].args
    total = sum_of_products(rhs, x, step)[0]
    constant = problem.constants[0]
    for term, value in problem.init.items():
        constant = value - total.subs(x, term.args[0])
    if constant.has(S.NaN, S.ComplexInfinity):
        raise NotImplementedError("the sum has a pole at the given argument")
    check_by_substitution(
        problem.equations, {unknown: total + constant}, _SAMPLES, problem.init
    )
    return Answer(
        (total + constant,),
        (_SUMMATION._replace(formula=lambda: total),),
        assumed=(step,),
    )
