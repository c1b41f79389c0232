import pytest
from hypothesis import given
from hypothesis import strategies as st
from pytest import raises
from sympy import Function, I, Lambda, Rational, S, Symbol, ceiling, floor, log, sqrt

from sympy_classic_rsolve import first_terms, nth_term, rsolve

from ..stepped import at, same, specialise
from .checks import (
    C0,
    GENERIC,
    G,
    a,
    assert_steps,
    b,
    c,
    constants,
    is_closed,
    n,
    nonzero,
    polynomials,
    small,
    y,
)

HINT = "functional"
x = Symbol("x", positive=True)
F0 = Function("F0")
POINTS = [Rational(17, 3), Rational(61, 7), S(23)]


def assert_holds(equation, answer, points=POINTS):
    values = {
        **GENERIC,
        **{s: Rational(3 + i, 2) for i, s in enumerate(constants(answer))},
    }
    equation, answer = specialise(equation, values), specialise(answer, values)
    for point in points:
        row = equation.subs(x, point)
        assert same(row.replace(y, lambda t: at(answer, {x: t})), 0)


def whole(equation, order=1, points=POINTS):
    answer = rsolve(equation, y(x), hint=HINT)
    assert len(constants(answer)) == order
    assert_holds(equation, answer, points)
    return answer


def divided(rule, init, indices):
    answer = rsolve(y(n) - rule, y(n), init, hint=HINT)
    assert_steps({y(n): answer}, [y(n) - rule], init, indices)
    return answer


@pytest.mark.parametrize(
    "equation, order",
    [
        (y(x + a) - 2 * y(x) - x, 1),
        (y(x + 1) - 5 * y(x + S.Half) + 6 * y(x), 2),
        (y(a * x) - y(x) - 1, 1),
        (y(a * x) - x * y(x), 1),
        (y(2 * x + 1) - 3 * y(x) - x, 1),
        (y(x**2) - 2 * y(x), 1),
        (y(x) - y(sqrt(x)) - 1, 1),
        (y(x / (x + 1)) - y(x) - 1, 1),
        (y(4 * x) - 5 * y(2 * x) + 6 * y(x) - x, 2),
        (y(4 * x) - 4 * y(2 * x) + 4 * y(x), 2),
        (y(2 * x) + y(x) - x, 1),
        (y(2 * x) - y(x) - G(x), 1),
    ],
    ids=str,
)
def test_orbits(equation, order):
    whole(equation, order)


def test_laplace_power_against_multiple():
    assert is_closed(whole(y(x**a) - y(c * x) - b))


def test_laplace_square_against_double():
    assert is_closed(
        whole(y(x) ** 2 - y(2 * x) - 2, points=[Rational(3, 2), Rational(7, 3)])
    )


def test_laplace_complex_arguments():
    height = 1 + x / 3
    assert is_closed(whole(y(x + I * height) - y(x - I * height) - 2 * c * I))


def test_periodic_functions_for_constants():
    equation = y(2 * x) - 3 * y(x) - 1
    answer = rsolve(equation, y(x), hint=HINT, periodic=True)
    assert not constants(answer) and answer.has(F0)
    assert_holds(equation, answer.replace(F0, lambda t: t**2 + 1))


def test_periodic_takes_no_given_values():
    with raises(ValueError, match="periodic"):
        rsolve(y(2 * x) - y(x), y(x), {y(1): 1}, hint=HINT, periodic=True)


@pytest.mark.parametrize(
    "equation",
    [y(x) + 2 * y(1 / x) - x, 2 * y(x) + y(1 - x) - x**2, y(x) + y(1 / (1 - x)) - x],
    ids=str,
)
def test_maps_of_finite_order(equation):
    whole(equation, 0)


def test_a_singular_finite_system_leaves_an_arbitrary_function():
    equation = y(x) + y(1 / x) - 1
    answer = rsolve(equation, y(x), hint=HINT)
    assert answer.has(F0)
    assert_holds(equation, answer.replace(F0, lambda t: t**3))


def test_a_singular_finite_system_can_contradict():
    assert rsolve(y(x) + y(1 / x) - x, y(x), hint=HINT) is None


POWERS_OF_2 = [2, 4, 8, 16, 32]


def test_merge_sort():
    assert divided(2 * y(n / 2) + n, {y(1): 1}, POWERS_OF_2) == n * log(n) / log(2) + n


def test_karatsuba():
    assert divided(3 * y(n / 2), {y(1): 1}, POWERS_OF_2) == n ** (log(3) / log(2))


def test_strassen():
    answer = divided(7 * y(n / 2) + 18 * (n / 2) ** 2, {y(1): 1}, POWERS_OF_2)
    assert answer == 7 * n ** (log(7) / log(2)) - 6 * n**2


def test_symbolic_parts_and_ratio():
    answer = rsolve(y(n) - a * y(n / b) - n, y(n), {y(1): 1}, hint=HINT)
    formula = answer.subs({a: 5, b: 3})
    assert_steps({y(n): formula}, [y(n) - 5 * y(n / 3) - n], {y(1): 1}, [3, 9, 27])


def test_several_powers_of_one_ratio():
    divided(y(n / 2) + y(n / 4) + n, {y(1): 1, y(2): 3}, POWERS_OF_2[1:])


def test_square_roots():
    divided(sqrt(n) * y(sqrt(n)) + n, {y(2): 1}, [4, 16, 256])


def test_any_cost():
    divided(2 * y(n / 2) + G(n), {y(1): a}, POWERS_OF_2)


def test_rounding_is_dropped_with_a_warning():
    equation = y(n) - y(floor(n / 2)) - 2 * y(ceiling(n / 4)) - n
    with pytest.warns(UserWarning, match="floor and ceiling"):
        answer = rsolve(equation, y(n), {y(1): 0, y(2): 1}, hint=HINT)
    assert [at(answer, {n: 2**i}).simplify() for i in range(5)] == [0, 1, 5, 15, 41]


def test_different_orbits_are_refused():
    with raises(NotImplementedError, match="orbit"):
        rsolve(y(n) - y(n / 2) - y(n / 3) - n, y(n), hint=HINT)


@given(
    st.lists(nonzero, min_size=1, max_size=2),
    st.integers(2, 4),
    polynomials(n, 2),
    st.integers(0, 2),
    st.integers(1, 3),
    small,
)
def test_random_divide_and_conquer(parts, ratio, cost, logs, base, value):
    rule = cost * log(n) ** logs + sum(
        p * y(n / ratio**i) for i, p in enumerate(parts, 1)
    )
    orbit = [base * ratio**i for i in range(len(parts) + 4)]
    init = {y(index): value + i for i, index in enumerate(orbit[: len(parts)])}
    assert is_closed(divided(rule, init, orbit[len(parts) :]))


@given(st.integers(2, 4), small, nonzero, polynomials(x, 2))
def test_random_affine_orbits(slope, offset, weight, rhs):
    whole(y(slope * x + offset) - weight * y(x) - rhs)


@pytest.mark.parametrize("scale", [-2, 1 + I, Rational(-1, 3)])
@pytest.mark.parametrize("weight, rhs", [(3, 0), (4, x), (-2, x**2 + 1)])
def test_orbits_that_turn(scale, weight, rhs):
    equation = y(scale * x) - weight * y(x) - rhs
    whole = rsolve(equation, y(x)).subs(C0, 5)
    for point in (S(-3), 2 * I - 7, S(11)):
        step = at(whole, {x: scale * point}) - weight * at(whole, {x: point})
        assert same(step + 1, S(rhs).subs(x, point) + 1)
    fitted, point, value = rsolve(equation, y(x), {y(1): 1}), S.One, S.One
    for _ in range(9):
        point, value = (scale * point).expand(), weight * value + S(rhs).subs(x, point)
        assert same(at(fitted, {x: point}), value.expand())


def test_an_orbit_through_infinity():
    answer = rsolve(y(1 + 1 / x) - 2 * y(x), y(x), {y(1): 1})
    assert same(at(answer, {x: Rational(8, 5)}), 16)


def test_an_orbit_round_a_circle_is_refused():
    with pytest.raises(NotImplementedError, match="winds round"):
        rsolve(y((3 + 4 * I) * x / 5) - 2 * y(x), y(x), {y(1): 1})


def test_backward_along_an_orbit():
    equation, init = y(n) - y(n / 2) - 2**n, {y(8): 277}
    answer = rsolve(equation, y(n), init, direction="backward")
    assert [at(answer, {n: i}) for i in (8, 4, 2, 1)] == [277, 21, 5, 1]
    assert first_terms(equation, y(n), init, 4, direction="backward") == [277, 21, 5, 1]
    assert nth_term(equation, y(n), init, 2, direction="backward") == 5


def test_a_whole_solution_holds_below_the_first_period():
    whole = rsolve(y(2 * x) - y(x) - 1 / (1 + x), y(x), periodic=True)
    whole = whole.replace(Function("F0"), Lambda(x, x**2))
    gain = at(whole, {x: Rational(2, 5)}) - at(whole, {x: Rational(1, 5)})
    assert same(gain, Rational(5, 6))


def test_floors_that_agree_on_the_powers_of_two():
    equation = y(n) - y(floor((n + 1) / 2)) - y(floor(n / 2)) - 3 * y(floor(n / 4))
    with pytest.warns(UserWarning, match="floor"):
        answer = rsolve(equation, y(n), {y(1): 1, y(2): 3}, hint=HINT)
    assert [at(answer, {n: 2**i}).simplify() for i in range(4)] == [1, 3, 9, 27]


@pytest.mark.parametrize(
    "forcing", [n * log(n**2 / a), log(a * b * n), (a**n) ** c, log(a**n)], ids=str
)
def test_a_negative_parameter_keeps_its_branch(forcing):
    answer = rsolve(y(n) - 3 * y(n / 2) - forcing, y(n), {y(1): 2})
    point, term = {a: -Rational(7, 3), b: -2, c: S.Half}, S(2)
    for index in (2, 4, 8):
        term = 3 * term + forcing.subs(n, index).subs(point)
        assert same(at(answer, {n: index, **point}), term)
