"""
Equations that link the points of one curve (Laplace, Problem V).

The curve is a diagonal, a line on which the other indices stay as they are, or
the orbit of an argument that moves. Along it the equation has one index.
"""

from __future__ import annotations

from collections.abc import Iterator
from dataclasses import dataclass, replace

from sympy import Dummy, Eq, Expr, Function, Mul, Piecewise, Pow, S, Symbol, expand_mul

from ...algebra.factoring import integer_roots
from ...algebra.fields import is_rational_in, rational_functions
from ...algebra.names import numbered_names
from ...algebra.zero import is_zero
from ...checking.lattice import holds_on_grid
from ...problems.boundaries import Boundaries, with_coordinate
from ...problems.lattice import Lattice, Stencil
from ...problems.problem import Problem, derived, taken_names
from ...solutions.answer import Answer, Step
from ..choice import solve_derived

_T, _U = Dummy("t'", integer=True), Function("u'")


@dataclass(frozen=True)
class Curve:
    """One step down along ``axis`` takes each other index to its entry of ``back``."""

    axis: int
    back: dict[Symbol, Expr]
    # The equation, moved so that its highest term is y(n, m).
    equation: Expr
    # How many steps down each of its terms lies.
    depths: dict[Expr, int]


def curve_answer(
    problem: Problem, equation: Expr, boundaries: Boundaries, close: bool
) -> Answer | None:
    """Return the checked answer, if the equation and its boundaries suit a curve."""
    if boundaries.points or boundaries.rings or boundaries.relations():
        return None
    unknown = boundaries.unknown
    lattice = Lattice(Stencil(unknown.args, {}, S.Zero), boundaries)
    for curve in _curves(equation, unknown):
        axis, order = curve.axis, max(curve.depths.values())
        if not set(boundaries.layers) <= {axis}:
            continue
        layers = boundaries.layers.get(axis, {})
        if 0 < len(layers) < order:
            level = boundaries.levels(axis)[0] + boundaries.thickness(axis)
            missing = boundaries.chart.term(with_coordinate(unknown.args, axis, level))
            raise ValueError(
                f"the boundaries do not fix the solution: {missing} must be given too"
            )
        for closed in (True, False) if close else (False,):
            answer = _solve_along(problem, curve, layers, closed)
            if not answer.formulas:
                return answer
            formula: Expr | None = answer.formulas[0]
            if closed:
                formula = _with_special_values(
                    problem, curve, layers, answer.formulas[0]
                )
            first = {axis: S(answer.valid_from) + order}
            if formula is not None and holds_on_grid(
                lattice, curve.equation, formula, first
            ):
                is_late = axis == 0 and not layers and answer.valid_from != 0
                start = answer.valid_from if is_late else None
                return replace(answer, formulas=(formula,), valid_from=start)
    return None


def _curves(equation: Expr, unknown: Expr) -> Iterator[Curve]:
    """Yield the curve as seen from each axis along which it moves by single steps."""
    indices, terms = unknown.args, sorted(equation.atoms(unknown.func), key=str)
    for axis, n in enumerate(indices):
        heights = {term: expand_mul(term.args[axis] - n) for term in terms}
        if not all(h.is_Integer for h in heights.values()) or len(
            set(heights.values())
        ) < len(terms):
            continue
        top = max(terms, key=heights.__getitem__)
        if len(terms) < 2 or not all(
            (a - index).is_Integer for a, index in zip(top.args, indices)
        ):
            continue
        move = {index: 2 * index - a for a, index in zip(top.args, indices)}
        depths = {t.xreplace(move): int(heights[top] - heights[t]) for t in terms}
        nearest = min((t for t in depths if depths[t]), key=depths.__getitem__)
        others = [(index, a) for index, a in zip(indices, nearest.args) if index != n]
        back = {
            index: a if depths[nearest] == 1 else index + (a - index) / depths[nearest]
            for index, a in others
        }
        fits = all(
            not a.has(*(set(indices) - {index}))
            and not (a - index).is_Rational
            or (a - index).is_Integer
            for index, a in back.items()
        )
        if fits and all(
            _lies_on(term, depth, back, indices) for term, depth in depths.items()
        ):
            yield Curve(axis, back, equation.xreplace(move), depths)


def _lies_on(
    term: Expr, depth: int, back: dict[Symbol, Expr], indices: tuple[Symbol, ...]
) -> bool:
    point = {index: index for index in back}
    for _ in range(depth):
        point = {index: value.xreplace(back) for index, value in point.items()}
    return all(
        is_zero(a - point[index])
        for a, index in zip(term.args, indices)
        if index in back
    )


def _solve_along(
    problem: Problem, curve: Curve, layers: dict[Expr, Expr], close: bool
) -> Answer:
    """Solve from the layers of the curve's axis, or with arbitrary functions."""
    indices = problem.unknowns[0].args
    n = indices[curve.axis]
    # The curve through the point of the answer, whose coordinates are parameters.
    frozen = {index: Dummy(index.name, **index.assumptions0) for index in indices}
    orbits = {
        index: _orbit(problem, step, index, frozen[index])
        for index, step in curve.back.items()
    }
    path = {
        index: orbit.xreplace({_T: frozen[n] - _T}) for index, orbit in orbits.items()
    }
    calls = {term: _U(_T - depth) for term, depth in curve.depths.items()}
    along = curve.equation.xreplace(calls).xreplace({**path, n: _T})
    init = {
        _U(level): value.xreplace({**path, n: _T}).subs(_T, level)
        for level, value in layers.items()
    }
    answer = solve_derived(derived(problem, [along], [_U(_T)], init), close)
    if not answer.formulas:
        return answer
    (formula,) = answer.formulas
    constants = sorted(
        (
            s
            for s in formula.free_symbols
            if not s.is_Dummy and s.name not in taken_names(problem)
        ),
        key=lambda s: (len(s.name), s.name),
    )
    labels = [coordinate.subs(_T, 0) for coordinate in path.values()]
    names = numbered_names("F", taken_names(problem))
    formula = formula.xreplace({c: Function(next(names))(*labels) for c in constants})
    thawed = {dummy: index for index, dummy in frozen.items()}
    formula = formula.xreplace({_T: frozen[n]}).xreplace(thawed)
    step = Step(
        "The equation links the points of one curve. Call its values u'(t').",
        lambda: [
            Eq(_U(_T), problem.unknowns[0].xreplace({**path, n: _T})),
            Eq(along, 0, evaluate=False),
        ],
    )
    return Answer((formula,), (step, *answer.steps), answer.valid_from, answer.assumed)


def _with_special_values(
    problem: Problem, curve: Curve, layers: dict[Expr, Expr], formula: Expr
) -> Expr | None:
    """
    Mend a closed form at the whole values of another index at which it has a pole.

    It was found for generic values of them. ``None`` means that it cannot be mended.
    """
    branches = []
    for divisor in sorted(
        _divisors(formula, curve) - _divisors(curve.equation, curve), key=str
    ):
        index, *others = divisor.free_symbols & set(problem.unknowns[0].args)
        if others or curve.back[index] != index or not is_rational_in(divisor, index):
            return None
        for root in integer_roots(rational_functions([divisor], index)[0].numer):
            at = {index: S(root)}
            calls = {term: Dummy() for term in curve.depths}
            equation = (
                curve.equation.xreplace(calls)
                .xreplace(at)
                .xreplace({d: t for t, d in calls.items()})
            )
            special = replace(curve, equation=equation)
            found = _solve_along(
                problem, special, {k: v.xreplace(at) for k, v in layers.items()}, True
            )
            if not found.formulas:
                return None
            branches.append((found.formulas[0], Eq(index, root)))
    return (
        Piecewise(*branches, (formula, True), evaluate=False) if branches else formula
    )


def _divisors(expr: Expr, curve: Curve) -> set[Expr]:
    bases = (p.base.factor() for p in expr.atoms(Pow) if p.exp.is_negative)
    factors = (part.as_base_exp()[0] for base in bases for part in Mul.make_args(base))
    return {factor for factor in factors if factor.has(*curve.back)}


def _orbit(problem: Problem, step: Expr, index: Symbol, start: Expr) -> Expr:
    """Return where an index is after ``t`` steps down."""
    if (step - index).is_Integer:
        return start + (step - index) * _T
    equation = _U(_T + 1) - step.xreplace({index: _U(_T)})
    return solve_derived(
        derived(problem, [equation], [_U(_T)], {_U(0): start})
    ).formulas[0]
