"""The stated limits hold for every public function."""

import pytest
from sympy import Function, S, symbols

import sympy_classic_rsolve as package
from sympy_classic_rsolve import rsolve

y, f = symbols("y f", cls=Function)
n, k = symbols("n k", integer=True)
u, x = symbols("u x")

ON_RECURRENCES = {
    "rsolve": (),
    "classify_rsolve": (),
    "rsolve_steps": (),
    "checkrecsol": (S.One,),
    "factor_recurrence": (),
    "nth_term": ([1], 5),
    "first_terms": ([1], 5),
    "recurrence_to_ode": (f(x),),
    "generating_function": ([1], x),
    "coefficient_law": ([1], u, k),
}
TOO_LARGE = [
    y(n + 2001) - y(n),
    y(n + 10**30) - y(n),
    y(n + 1) - y(n) - n**2001,
    y(n + 1) - (n + u) ** 10**9 * y(n),
    y(n + 1) - (((n + 1) ** 50 + 1) ** 50 + 1) ** 50 * y(n),
]


@pytest.mark.parametrize("name", ON_RECURRENCES)
def test_recurrences_past_the_limits(name):
    for equation in TOO_LARGE:
        with pytest.raises(ValueError, match="limit"):
            getattr(package, name)(equation, y(n), *ON_RECURRENCES[name])


HIGH = (x + 1) ** 10**9


@pytest.mark.parametrize(
    "name, arguments",
    [
        ("dsolve_series", (f(x).diff(x) - HIGH * f(x), f(x))),
        ("dsolve_series", (f(x).diff(x, 2001) - f(x), f(x))),
        ("ode_to_recurrence", (f(x).diff(x) - HIGH * f(x), f(x), y(n))),
        ("ode_to_recurrence", (f(x).diff(x, 2001) - f(x), f(x), y(n))),
        ("difference", (HIGH, {x: 1})),
        ("antidifference", (HIGH, x)),
        ("continued_fraction_value", (HIGH.subs(x, n), 1, n)),
        ("checkrecsol", (y(n + 1) - y(n), y(n), HIGH.subs(x, n))),
    ],
)
def test_other_input_past_the_limits(name, arguments):
    with pytest.raises(ValueError, match="limit"):
        getattr(package, name)(*arguments)


def test_distances_past_the_limits():
    with pytest.raises(ValueError, match="start is more than"):
        rsolve(y(n + 1) - 2 * y(n), y(n), [1], start=9**9)
    with pytest.raises(ValueError, match="indices apart"):
        rsolve(y(n + 2) - y(n + 1) - y(n), y(n), {y(0): 0, y(10**9): 1})


def test_the_limit_itself_is_allowed():
    assert rsolve(y(n + 1) - 2 * y(n) - n**2000, y(n), hint="lagrange_Sum").has(n)
    assert package.nth_term(y(n + 2000) - 2 * y(n), y(n), [*range(2000)], 4003) == 12
