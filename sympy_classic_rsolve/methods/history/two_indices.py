"""
A sum inside an equation with two indices.

It cancels as in one index, which leaves a partial equation without sums. That one
needs more boundaries, and the first instances of the equation give them.
"""

from __future__ import annotations

from dataclasses import replace
from functools import partial

from sympy import Add, Eq, Expr, Function, KroneckerDelta, Piecewise, S, Sum, Symbol

from ...algebra.names import names_in
from ...algebra.terms import shifted
from ...checking.linear import exceptions
from ...checking.verdict import require
from ...problems.history_grid import HistoryGrid
from ...problems.linear import calls, linear_form
from ...problems.problem import Problem, derived, restated, taken_names
from ...problems.stepping import at_index
from ...solutions.answer import Answer, Grade, Step, grade_of
from ..choice import solve_derived
from .elimination import cancelling, combined, separated
from .powers import repeated_convolution
from .sums import split_sums

# The formula is compared with the terms on a square of this side.
_SIDE_CHECKED = 5
_ROW = Function("row'")


def solve_two_indices(problem: Problem, close: bool) -> Answer:
    (equation,), (unknown,) = problem.equations, problem.unknowns
    y, grid = unknown.func, HistoryGrid(problem)
    sums = [total for total in equation.atoms(Sum) if calls(total, [y])]
    axes = {
        axis
        for total in sums
        for term in total.atoms(y)
        for axis, argument in enumerate(term.args)
        if argument.has(*total.variables)
    }
    if len(unknown.args) != 2 or len(axes) != 1:
        raise NotImplementedError("the sums must all run along one of two indices")
    (axis,) = axes
    for side, layers in enumerate(grid.layers):
        if any(_term(unknown, side, S(k)) not in problem.init for k in layers):
            raise NotImplementedError("a boundary must be given at the plain index")
    widened = restated(problem, [_from_first_term(problem, grid, axis)])
    answer = _by_powers(widened, grid, axis)
    if answer is None or grade_of(*answer.formulas) is not Grade.CLOSED:
        try:
            answer = _by_differences(widened, grid, axis, close)
        except NotImplementedError:
            if answer is None:
                raise
    (n, m), corner = unknown.args, [min(layers, default=0) for layers in grid.layers]
    for formula in answer.formulas:
        for row in range(corner[0], corner[0] + _SIDE_CHECKED):
            columns = range(corner[1], corner[1] + _SIDE_CHECKED)
            terms = {k: grid(row, k) for k in columns if _is_reached(grid, row, k)}
            missed = exceptions(formula.subs(n, row), m, terms)
            require(not missed, "the formula does not give the terms of the equation")
    return answer


def _by_powers(problem: Problem, grid: HistoryGrid, axis: int) -> Answer | None:
    """Solve an equation that gives each row as one sum over the row before."""
    (equation,), (unknown,) = problem.equations, problem.unknowns
    y, m, n = unknown.func, unknown.args[axis], unknown.args[1 - axis]
    equation = shifted(shifted(equation, m, -grid.top[axis]), n, -grid.top[1 - axis])
    rows = {term.args[1 - axis] for term in equation.atoms(y) - {unknown}}
    edges = [problem.init[_term(unknown, axis, S(k))] for k in grid.layers[axis]]
    if (
        rows != {n - 1}
        or len(grid.layers[1 - axis]) != 1
        or not _is_linear(equation, y)
    ):
        return None
    (level,) = grid.layers[1 - axis]
    first_row = _term(unknown, axis, m, S(level))
    corner = first_row.subs(m, 0)
    rule = -equation.xreplace({unknown: S.Zero}) / equation.diff(unknown)
    form, sums = split_sums(rule.replace(y, lambda *args: _ROW(args[axis])), _ROW, m)
    if form or len(sums) != 1 or len(set(problem.init) - {corner}) != len(edges) + 1:
        return None
    # A boundary across the rows must say what the empty sum does.
    if edges and (grid.layers[axis], edges, sums[0].reach < 0) != ([0], [0], True):
        return None
    given = _with_corners(problem.init[first_row], m, {0: grid(*corner.args)})
    if sums[0].weight.has(n) or sums[0].reach > 0:
        return None
    formula = repeated_convolution(sums[0], m, given, n - level)
    step = Step(
        f"The sum is a convolution in {m}, so the generating function of each row is"
        " that of the first, times a power of the kernel's."
    )
    return None if formula is None else Answer((formula,), (step,))


def _by_differences(
    problem: Problem, grid: HistoryGrid, axis: int, close: bool
) -> Answer:
    (equation,), (unknown,) = problem.equations, problem.unknowns
    differenced, start, last = _without_sums(equation, unknown, grid, axis)
    init = dict(problem.init)
    rows = {k: init[_term(unknown, axis, S(k))] for k in grid.layers[axis]}
    for layer in range(min(grid.layers[axis], default=0), last + start):
        if layer not in grid.layers[axis]:
            rows[layer] = _layer(problem, grid, rows, axis, layer)
            init |= _as_boundary(rows[layer], unknown, axis, layer)
    answer = solve_derived(derived(problem, [differenced], [unknown], init), close)
    step = Step(
        f"The sums cancel when shifted copies in {unknown.args[axis]} are subtracted.",
        partial(Eq, differenced, 0, evaluate=False),
    )
    return replace(answer, steps=(step, *answer.steps))


def _is_reached(grid: HistoryGrid, *point: int) -> bool:
    """Past a boundary such as the diagonal, the equation says nothing."""
    return not any(
        grid.given(grid.function(*before)) is not None
        and not any(k in layers for k, layers in zip(before, grid.layers))
        for axis in range(len(point))
        for step in range(1, _SIDE_CHECKED)
        for before in [[k - step * (i == axis) for i, k in enumerate(point)]]
    )


def _term(unknown: Expr, axis: int, along: Expr, across: Expr | None = None) -> Expr:
    across = unknown.args[1 - axis] if across is None else across
    return unknown.func(*((across, along) if axis else (along, across)))


def _without_sums(
    equation: Expr, unknown: Expr, grid: HistoryGrid, axis: int
) -> tuple[Expr, int, int]:
    """Return the new equation, the index from which it holds, and its last shift."""
    y, m = unknown.func, unknown.args[axis]
    rows = sorted({term.args[1 - axis] for term in equation.atoms(y)}, key=str)
    free = equation.replace(y, lambda *_: S.Zero).replace(
        lambda e: isinstance(e, Sum) and e.function == 0, lambda e: S.Zero
    )
    if not all((row - unknown.args[1 - axis]).is_Integer for row in rows):
        raise NotImplementedError("a sum runs along both indices")
    if not _is_linear(equation, y):
        raise NotImplementedError("the equation is not linear in its terms and sums")
    parts, start = [], max(grid.layers[axis], default=-1) + 1 - int(grid.top[axis])
    for row in rows:
        own = equation.replace(
            y, lambda *args, row=row: _ROW(args[axis]) * int(args[1 - axis] == row)
        )
        form, sums = split_sums(own, _ROW, m)
        if (groups := separated(sums, m)) is None:
            raise NotImplementedError("the weights of the sum do not separate")
        parts.append((form, groups))
        start = max([start, *(total.lower - total.reach - 1 for total in sums)])
    multipliers = cancelling([groups for _, groups in parts], m)
    terms = [
        (shift, coefficient * _term(unknown, axis, m + shift, row))
        for row, (form, groups) in zip(rows, parts)
        for shift, coefficient in combined(form, groups, multipliers, m).items()
    ]
    rest = Add(*(c * shifted(free, m, i) for i, c in multipliers.items())).expand()
    last = max(shift for shift, _ in terms)
    return shifted(Add(rest, *(term for _, term in terms)), m, -last), start, last


def _is_linear(equation: Expr, y: type[Expr]) -> bool:
    summands = equation.replace(lambda e: isinstance(e, Sum), lambda e: e.function)
    return linear_form(summands, [y]) is not None


def _layer(
    problem: Problem, grid: HistoryGrid, rows: dict[int, Expr], axis: int, layer: int
) -> Expr:
    """Solve the equation at one value of the summed index, along the other."""
    (equation,), (unknown,) = problem.equations, problem.unknowns
    m, n = unknown.args[axis], unknown.args[1 - axis]
    points = (t.args for t in problem.init if not t.free_symbols)
    given = grid.layers[1 - axis] or [
        int(p[1 - axis]) for p in points if p[axis] == layer
    ]

    def term(*args: Expr) -> Expr:
        along, across = args[axis], args[1 - axis]
        if along == layer:
            return _ROW(across)
        if along not in rows:
            missing = _term(unknown, axis, along)
            raise ValueError(f"the boundaries do not fix the solution: give {missing}")
        corners = {k: grid(*_term(unknown, axis, along, S(k)).args) for k in given}
        return _with_corners(rows[int(along)], n, corners).subs(n, across)

    instance = at_index(equation, m, layer - grid.top[axis]).replace(unknown.func, term)
    values = {_ROW(k): grid(*_term(unknown, axis, S(layer), S(k)).args) for k in given}
    start = max(given, default=-1) + 1 - grid.top[1 - axis]
    line = derived(problem, [instance], [_ROW(n)], values, start=start)
    formulas = solve_derived(line).formulas
    if not formulas or not names_in(formulas[0].free_symbols) <= taken_names(line):
        raise ValueError("the boundaries do not fix the solution")
    return formulas[0]


def _as_boundary(
    formula: Expr, unknown: Expr, axis: int, layer: int
) -> dict[Expr, Expr]:
    """Give the terms that a formula lists as points, beside its boundary."""
    n, points = unknown.args[1 - axis], {}
    while isinstance(formula, Piecewise) and isinstance(
        test := formula.args[0].cond, Eq
    ):
        if test.lhs != n:
            break
        points[_term(unknown, axis, S(layer), test.rhs)] = formula.args[0].expr
        formula = Piecewise(*formula.args[1:])
    return {_term(unknown, axis, S(layer)): formula, **points}


def _from_first_term(problem: Problem, grid: HistoryGrid, axis: int) -> Expr:
    """
    Let a sum start at 0 where it starts later on each row, but leaves out zeros only.

    A term whose sum is empty is 0, so these spread from one row to the next.
    """
    (equation,), (unknown,) = problem.equations, problem.unknowns
    y, m, n = unknown.func, unknown.args[axis], unknown.args[1 - axis]
    total, *others = (s for s in equation.atoms(Sum) if calls(s, [y]))
    k, lower, upper = total.limits[0]
    if others or not (lower - n).is_Integer or not grid.layers[1 - axis]:
        return equation
    top, first = grid.top[1 - axis], max(grid.layers[1 - axis]) + 1 - grid.top[1 - axis]
    outside = equation.xreplace({total: S.Zero})
    if (
        total.atoms(y) == {_term(unknown, axis, k, n + top - 1)}
        and len(linear_form(outside, [y]) or ()) == len(outside.atoms(y)) == 1
        and (upper - m - grid.top[axis]).is_negative
        and lower.subs(n, first) == 0
        and all(
            problem.init[_term(unknown, axis, S(j))] == 0 for j in grid.layers[axis]
        )
    ):
        return equation.xreplace({total: Sum(total.function, (k, 0, upper))})
    return equation


def _with_corners(formula: Expr, n: Symbol, values: dict[int, Expr]) -> Expr:
    jumps = ((v - formula.subs(n, k)) * KroneckerDelta(n, k) for k, v in values.items())
    return Add(formula, *jumps)
