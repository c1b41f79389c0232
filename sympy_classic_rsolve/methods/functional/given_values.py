"""Fit a functional equation to values that are given on one orbit or several."""

from __future__ import annotations

from functools import partial
from itertools import islice

from sympy import Basic, Eq, Expr, Piecewise, S, Symbol, ceiling, floor

from ...algebra.zero import is_zero
from ...checking.substitution import check_by_substitution
from ...problems.stepping import Contradiction, Stepper
from ...solutions.answer import NO_SOLUTION, Answer, Step
from .along_orbit import OrbitEquation, textbook_form
from .both_ways import carried_back

# More steps than any chance agreement has lasted.
_STEPS_CHECKED = 3


def solve_with_values(equation: OrbitEquation) -> Answer:
    """Return the solution on the orbits of the given arguments."""
    problem, orbit, x = equation.problem, equation.orbit, equation.x
    (unknown,) = problem.unknowns
    fixed, orbits = given_orbits(equation)
    branches: list[tuple[Expr, object]] = []
    steps: list[Step] = []
    assumed: tuple[Basic, ...] = ()
    firsts = []
    for start, values in orbits:
        answer = equation.solve(start, values)
        if not answer.formulas:
            return NO_SOLUTION
        formula = textbook_form(equation.in_argument(answer.formulas[0], start), x)
        is_off_axis = orbit.coordinate.has_branches and start.is_real is False
        if is_off_axis or (orbit.turns and not orbit.is_spiral):
            if not formula.is_rational_function(x):
                raise NotImplementedError(
                    "the orbit winds round in the complex plane, where no logarithm"
                    " counts its steps"
                )
        top = max(len(values), int(answer.valid_from) + equation.order) - max(
            orbit.steps
        )
        top = max(top, equation.declared_start(start) or top)
        check_by_substitution(
            [equation.in_t(unknown.func)],
            {unknown: formula},
            _finite_points(equation, start, top),
            {unknown.func(equation.argument(start, k)): v for k, v in values.items()},
        )
        formula, direction = carried_back(equation, formula, start, S.Zero)
        place = orbit.place(x, start)
        branches.append(
            (
                formula,
                Eq(equation.argument(start, floor(place + S.Half)), x, evaluate=False),
            )
        )
        firsts.append(equation.argument(start, answer.valid_from))
        steps += [
            *answer.steps,
            Step(
                "Write z' in terms of the argument. The answer holds where z' is a"
                " whole number from 0 on.",
                partial(Eq, Symbol("z'"), place, evaluate=False),
            ),
        ]
        assumed = (*answer.assumed, *direction)
    *others, (last, _) = branches[::-1]
    listed = [
        (v, Eq(x, a, evaluate=False)) for a, v in fixed.items() if last.subs(x, a) != v
    ]
    others = [branch for branch in others if branch[0] != last]
    formula = (
        Piecewise(*listed, *others, (last, True), evaluate=False)
        if listed or others
        else last
    )
    return Answer((formula,), tuple(steps), firsts[0], assumed)


def _finite_points(equation: OrbitEquation, start: Expr, top: int) -> list[tuple[Expr]]:
    """Return points to check at; the orbit of a Moebius map may pass infinity once."""

    def is_finite(z: int) -> bool:
        argument = equation.argument(start, z)
        is_regular = is_zero(argument.as_numer_denom()[1]) is False
        return is_regular and not argument.has(S.ComplexInfinity, S.NaN)

    places = range(top, top + _STEPS_CHECKED + equation.order + 1)
    regular = (z for z in places if all(is_finite(z + k) for k in equation.orbit.steps))
    return [(equation.argument(start, z),) for z in islice(regular, _STEPS_CHECKED)]


def given_orbits(
    equation: OrbitEquation,
) -> tuple[dict[Expr, Expr], list[tuple[Expr, dict[int, Expr]]]]:
    """Return the values at fixed points, and the start and the values of each orbit."""
    given = {term.args[0]: value for term, value in equation.problem.init.items()}
    fixed = {a: v for a, v in given.items() if _is_fixed(equation, a)}
    moving = {a: v for a, v in given.items() if a not in fixed} or _after_rounding(
        equation
    )
    return fixed, _by_orbit(equation, moving) or [(equation.orbit.default_start, {})]


def _is_fixed(equation: OrbitEquation, argument: Expr) -> bool:
    """Tell whether the maps leave an argument where it is."""
    orbit = equation.orbit
    coordinate = orbit.coordinate.forward(argument)
    if coordinate.has(S.ComplexInfinity, S.NaN):
        return True
    return orbit.scale != 1 and bool(is_zero(coordinate - orbit.centre))


def _after_rounding(equation: OrbitEquation) -> dict[Expr, Expr]:
    """Step off a fixed point that a floor leads to, as from ``T(0)`` to ``T(1)``."""
    problem = equation.problem
    (unknown,), (typed,) = problem.unknowns, problem.equations
    indices = [term.args[0] for term in problem.init]
    if (
        not indices
        or not typed.has(floor, ceiling)
        or not all(index.is_Integer for index in indices)
    ):
        return {}
    index = int(max(indices)) + 1
    stepper = Stepper([typed], equation.x, [unknown.func], dict(problem.init), index)
    try:
        stepper.run_to(index + 1)
    except Contradiction:
        return {}
    value = stepper.value(unknown.func(index))
    return {} if value.has(unknown.func) else {S(index): value}


def _by_orbit(
    equation: OrbitEquation, given: dict[Expr, Expr]
) -> list[tuple[Expr, dict[int, Expr]]]:
    """Group the values by orbit, each counted from its first argument."""
    orbits: list[tuple[Expr, dict[int, Expr]]] = []
    arguments = (
        sorted(given) if all(a.is_real and a.is_number for a in given) else list(given)
    )
    for argument in arguments:
        coordinate = equation.orbit.coordinate.forward(argument)
        for i, (start, values) in enumerate(orbits):
            steps = equation.steps_between(start, argument)
            if steps is not None:
                values[steps] = given[argument]
                if steps < 0:
                    orbits[i] = coordinate, {k - steps: v for k, v in values.items()}
                break
        else:
            orbits.append((coordinate, {0: given[argument]}))
    return orbits
