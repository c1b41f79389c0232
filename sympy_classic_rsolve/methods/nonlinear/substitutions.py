"""The changes of variable that make an equation linear, each found from its form."""

from __future__ import annotations

from collections.abc import Callable, Iterator
from functools import partial
from itertools import product
from typing import NamedTuple

from sympy import (
    Basic,
    Dummy,
    Eq,
    Expr,
    Function,
    I,
    Lambda,
    Poly,
    Pow,
    S,
    Symbol,
    acos,
    acosh,
    acot,
    asinh,
    atan,
    cancel,
    cos,
    cosh,
    cot,
    expand_mul,
    sinh,
    tan,
)

from ...algebra.inversion import invert, moebius_parts
from ...algebra.linear_systems import normal
from ...algebra.singularities import zeros
from ...algebra.terms import shifted, value_at
from ...algebra.zero import is_zero
from ...problems.limits import degree_bound
from ...problems.linear import linear_form
from ...problems.problem import derived
from ...solutions.answer import Step
from ..choice import solve_derived
from .branches import is_undone, powers_combine
from .conjugacy import (
    MAX_MAP_DEGREE,
    Moebius,
    as_chebyshev,
    as_monomial,
    coordinates,
    monomial_in,
    special_points,
)
from .equation import NonlinearEquation
from .powers import solve_monomial

# A change of variable is tried by cancelling in one variable for each term.
_MAX_RATIONAL_ORDER = 6
_Y = Dummy("y")
_W = Function("w'")


class Candidate(NamedTuple):
    formula: Expr
    steps: list[Step]
    # Whether principal roots were taken, which not every first value allows.
    on_a_branch: bool = False
    # How many terms come before the formula holds.
    entry: int = 0


def _solve_linear(
    equation: NonlinearEquation, linear: Expr, initial: list[Expr]
) -> tuple[Expr, list[Step]] | None:
    n = equation.n
    init = {_W(equation.first + i): normal(value) for i, value in enumerate(initial)}
    if any(
        value.has(S.NaN, S.ComplexInfinity, S.Infinity, -S.Infinity)
        for value in init.values()
    ):
        return None
    problem = derived(
        equation.problem, [linear], [_W(n)], init, start=S(equation.first)
    )
    answer = solve_derived(problem, equation.close)
    return (answer.formulas[0], list(answer.steps)) if answer.formulas else None


def _substitution_step(
    equation: NonlinearEquation, image: Callable[[Expr], Expr]
) -> Step:
    y, n = equation.problem.unknowns[0].func, equation.n
    return Step("Change the variable.", partial(Eq, _W(n), image(y(n)), evaluate=False))


def _exponent_step(equation: NonlinearEquation, exponents: list[Expr]) -> Step:
    e, n = Function("e'"), equation.n
    return Step(
        "The equation is a product of powers, so the exponent e' of each first value"
        " solves a linear one.",
        lambda: Eq(
            e(n + equation.order),
            sum(c * e(n + i) for i, c in enumerate(exponents)),
            evaluate=False,
        ),
    )


def linear_in_a_function(equation: NonlinearEquation) -> Iterator[Candidate]:
    """Equations that are linear in ``y**2``, ``1/y``, ``log(y)`` and the like."""
    x, n = Dummy("x"), equation.n
    forms = [equation.expr]
    if equation.step is not None:
        # y(n + 1) = g(...) is also g^-1(y(n + 1)) = ...
        last: Expr = equation.terms[-1]
        inner = equation.step
        while len(varying := [a for a in inner.args if a.has(*equation.lower)]) == 1:
            peeled = invert(
                inner.func(*(x if a is varying[0] else a for a in inner.args)), x, last
            )
            if peeled is None:
                break
            last, inner = peeled, varying[0]
            forms.append(last - inner)
        if equation.step.has(Pow) and not equation.is_rational:
            # A quotient with a square root below it may be linear in 1/y**2.
            forms.append(equation.terms[-1] ** -2 - expand_mul(equation.step**-2))
    for form in forms:
        for function in _single_term_parts(form, equation, x):
            images = {
                function.xreplace({x: t}): _W(n + i)
                for i, t in enumerate(equation.terms)
            }
            linear, undo = form.subs(images), invert(function, x, x)
            if (
                undo is None
                or linear.has(*equation.terms)
                or not linear_form(linear, [_W])
            ):
                continue
            initial = [function.xreplace({x: value}) for value in equation.initial]
            found = _solve_linear(equation, linear, initial)
            if found and is_undone(equation, function.xreplace({x: undo}), x, found[0]):
                step = _substitution_step(equation, Lambda(x, function))
                steps = [step, *found[1], Step("Go back by the principal branch.")]
                yield Candidate(undo.xreplace({x: found[0]}), steps, True)


def _single_term_parts(
    form: Basic, equation: NonlinearEquation, x: Symbol
) -> list[Expr]:
    """Return the functions that the form applies to one term alone."""
    held = [t for t in equation.terms if form.has(t)]
    found = []
    if len(held) == 1 and not (form.is_Add or form.is_Mul or form.is_Atom):
        if equation.n not in form.free_symbols:
            found.append(form.xreplace({held[0]: x}))
    for arg in form.args if held else ():
        found += _single_term_parts(arg, equation, x)
    return list(dict.fromkeys(found))


def reciprocal(equation: NonlinearEquation) -> Iterator[Candidate]:
    """Rational equations that are linear in ``1/(y - p)`` for a fixed point ``p``."""
    if not _is_small_rational(equation):
        return
    n, step = equation.n, equation.step
    assert step is not None
    points = [] if n in step.free_symbols else special_points(step, equation.lower)
    for point in dict.fromkeys([S.Zero, *(p for p in points if p.is_Rational)]):
        coordinate = Moebius(None, point)
        back = {t: coordinate.inverse(_W(n + i)) for i, t in enumerate(equation.lower)}
        image = cancel(coordinate(step.xreplace(back)))
        if image.has(_W) and (form := linear_form(image, [_W])):
            linear = _W(n + equation.order) - sum(
                c.factor() * t for t, c in form.items()
            )
            if found := _solve_linear(
                equation, linear, [coordinate(v) for v in equation.initial]
            ):
                steps = [_substitution_step(equation, coordinate), *found[1]]
                yield Candidate(coordinate.inverse(found[0]), steps)


def riccati(equation: NonlinearEquation) -> Iterator[Candidate]:
    """``y(n + 1) = (a*y + b)/(c*y + d)``, by ``c*y + d = w(n + 1)/w(n)``."""
    if equation.order != 1 or not _is_small_rational(equation):
        return
    n, first = equation.n, equation.first
    assert equation.step is not None
    parts = moebius_parts(equation.step, equation.terms[0])
    if parts is None or parts[2] == 0 or zeros(parts[2], n, first):
        return
    a, b, c, d = parts
    growth = shifted(c, n, 1) / c
    linear = (
        _W(n + 2)
        - (shifted(d, n, 1) + a * growth).factor() * _W(n + 1)
        + ((a * d - b * c) * growth).factor() * _W(n)
    )
    initial = [
        S.One,
        value_at(c, n, first) * equation.initial[0] + value_at(d, n, first),
    ]
    if found := _solve_linear(equation, linear, initial):
        w, y = found[0], equation.problem.unknowns[0].func
        step = Step(
            "This is Riccati's equation. Change the variable.",
            lambda: Eq(c * y(n) + d, _W(n + 1) / _W(n), evaluate=False),
        )
        numerator = (w.subs(n, n + 1) - d * w) / c
        if n not in equation.step.free_symbols:
            # With constant coefficients the numerator solves the same equation.
            y0 = equation.initial[0]
            numerator = (
                _solve_linear(equation, linear, [y0, a * y0 + b]) or [numerator]
            )[0]
        yield Candidate(numerator / w, [step, *found[1]])


def monomial(equation: NonlinearEquation) -> Iterator[Candidate]:
    """Products and powers of the terms."""
    step, lower = equation.step, equation.lower
    if step is None:
        form = _implicit_monomial(equation)
    else:
        form = as_monomial(step, lower) or as_monomial(
            step.factor() if _is_small_rational(equation) else step, lower
        )
    if not form or not powers_combine(equation, *form):
        return
    formula = solve_monomial(equation, *form, equation.initial)
    if formula is None and equation.order == 1:
        formula = _with_varying_exponent(equation, form[0], form[1][0])
    if formula is not None:
        fractional = not all(e.is_integer for e in form[1]) or step is None
        steps = [_exponent_step(equation, form[1])]
        steps += [Step("Powers are principal ones.")] * fractional
        yield Candidate(formula, steps, fractional)


def _with_varying_exponent(
    equation: NonlinearEquation, factor: Expr, exponent: Expr
) -> Expr | None:
    """Solve ``y(n + 1) = factor*y(n)**exponent`` for a constant factor."""
    n = equation.n
    if n in factor.free_symbols or n not in exponent.free_symbols:
        return None
    linear = _W(n + 1) - exponent * _W(n)
    of_value = _solve_linear(equation, linear, [S.One])
    of_factor = _solve_linear(equation, linear - int(factor != 1), [S.Zero])
    if of_value is None or of_factor is None:
        return None
    return equation.initial[0] ** of_value[0] * factor ** of_factor[0]


def moebius_monomial(equation: NonlinearEquation) -> Iterator[Candidate]:
    """Rational equations that a Moebius change makes a product of powers."""
    step, lower = equation.step, equation.lower
    if (
        step is None
        or not _is_small_rational(equation)
        or equation.n in step.free_symbols
    ):
        return
    for coordinate in coordinates(special_points(step, lower)):
        if form := monomial_in(coordinate, step, lower):
            initial = [
                normal(coordinate(value).radsimp()) for value in equation.initial
            ]
            if equation.is_general:
                initial = list(equation.initial)
            if (formula := solve_monomial(equation, *form, initial)) is not None:
                steps = [
                    _substitution_step(equation, coordinate),
                    _exponent_step(equation, form[1]),
                ]
                yield Candidate(coordinate.inverse(formula), steps)


def _implicit_monomial(equation: NonlinearEquation) -> tuple[Expr, list[Expr]] | None:
    """Solve ``monomial == monomial`` for the last term, by its principal root."""
    if not equation.expr.is_Add or len(equation.expr.args) != 2:
        return None
    left, right = equation.expr.args
    form = as_monomial(-left / right, equation.terms)
    if form is None or (last := form[1][-1]) == 0:
        return None
    return form[0] ** (-1 / last), [-e / last for e in form[1][:-1]]


def chebyshev(equation: NonlinearEquation) -> Iterator[Candidate]:
    """Maps that multiply an angle."""
    step, x = equation.step, equation.terms[0]
    if equation.order != 1 or not _is_small_rational(equation):
        return
    assert step is not None
    if equation.n in step.free_symbols:
        return
    poles = [] if step.is_polynomial(x) else special_points(step, [x])
    for coordinate in [Moebius(S.Zero, None), *(Moebius(None, p) for p in poles)]:
        form = as_chebyshev(cancel(coordinate(step.subs(x, coordinate.inverse(x)))), x)
        if form is None:
            continue
        m, first = equation.n - equation.first, equation.initial[0]
        t = normal((coordinate(first) - form.centre) / form.radius)
        if equation.is_general:
            wave = cos(first * form.degree**m)
        elif form.degree % 2 and t.is_imaginary:
            turn = S.NegativeOne ** (form.degree // 2)
            wave = I * turn**m * sinh(asinh(t / I) * form.degree**m)
        elif t.is_real and (abs(t) - 1).is_positive:
            wave = cosh(acosh(t) * form.degree**m)
        else:
            wave = cos(acos(t) * form.degree**m)
        steps = [
            _substitution_step(
                equation, Lambda(_Y, (coordinate(_Y) - form.centre) / form.radius)
            ),
            Step(
                "The map is then Chebyshev's polynomial of degree "
                f"{form.degree}, which multiplies an angle."
            ),
        ]
        yield Candidate(
            coordinate.inverse(form.centre + form.radius * form.sign**m * wave), steps
        )


def tangent(equation: NonlinearEquation) -> Iterator[Candidate]:
    """Real maps that multiply an angle whose tangent or cotangent is the term."""
    step, x = equation.step, equation.terms[0]
    if equation.order != 1 or step is None or not _is_small_rational(equation):
        return
    if step.free_symbols != {x} or step.has(I):
        return
    points = special_points(step, [x])
    if len(points) != 2 or points[0].is_real is not False:
        return
    centre, radius = points[0].as_real_imag()[0], abs(points[0].as_real_imag()[1])
    image = cancel((step.subs(x, centre + radius * x) - centre) / radius)
    degree = max(Poly(part, x).degree() for part in image.as_numer_denom())
    # The parts of (1 + I*t)**degree are those of the tangent of the multiple.
    t = Dummy(real=True)
    below, above = ((1 + I * t) ** degree).expand().as_real_imag()
    waves = (
        (tan, atan, (above / below).subs(t, x)),
        (cot, acot, (below / above).subs(t, 1 / x)),
    )
    for (wave, angle, multiple), sign in product(waves, (1, -1)):
        if degree > 1 and is_zero(image - sign * multiple):
            first = equation.initial[0]
            first = first if equation.is_general else angle((first - centre) / radius)
            turns = (sign * S(degree)) ** (equation.n - equation.first)
            steps = [
                _substitution_step(equation, Lambda(_Y, angle((_Y - centre) / radius))),
                Step(f"The map then multiplies this angle by {sign * degree}."),
            ]
            yield Candidate(centre + radius * wave(turns * first), steps)


def half_angle(equation: NonlinearEquation) -> Iterator[Candidate]:
    """Nested square roots, whose inverse map doubles an angle."""
    step, x = equation.step, equation.terms[0]
    if equation.order != 1 or step is None or equation.n in step.free_symbols:
        return
    inverse = None if equation.is_rational else invert(step, x, x)
    if (
        inverse is None
        or not inverse.is_polynomial(x)
        or degree_bound(inverse, [x]) != 2
    ):
        return
    form = as_chebyshev(inverse.expand(), x)
    if form is None or form.sign != 1:
        return
    t = normal((equation.initial[0] - form.centre) / form.radius)
    wave, angle = (cosh, acosh(t)) if (t - 1).is_positive else (cos, acos(t))
    formula = wave(angle / 2 ** (equation.n - equation.first))
    steps = [
        _substitution_step(equation, Lambda(_Y, (_Y - form.centre) / form.radius)),
        Step("The map then halves an angle, with principal square roots."),
    ]
    yield Candidate(form.centre + form.radius * formula, steps, True)


def _is_small_rational(equation: NonlinearEquation) -> bool:
    if (
        equation.step is None
        or not equation.is_rational
        or not 0 < equation.order <= _MAX_RATIONAL_ORDER
    ):
        return False
    return degree_bound(equation.step, equation.lower) <= MAX_MAP_DEGREE
