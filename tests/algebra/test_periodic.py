import pytest
from sympy import Mod, Rational, Symbol, lambdify, sqrt

from sympy_classic_rsolve.algebra.periodic import without_subtracted_remainders

x = Symbol("x")


@pytest.mark.parametrize(
    "expr",
    [
        -2 * Mod(x, 3),
        -Mod(x, 3) * (x + 2),
        -Mod(x, 3) * (x + 2) * (x + 5) / 7,
        -0.5 * Mod(x, 3) * (x + 2),
        -sqrt(2) * Mod(x, 3) * Mod(x + 1, 4),
        -3 * Mod(x, 3) * Mod(x, 4) * Mod(x, 5),
        -(2**x) * Mod(x, 3) / (x + 1),
        -5 * Mod(x / 2, 3),
        -x * Mod(x, 3) ** 2,
        2 ** (-2 * Mod(x, 3)),
    ],
)
@pytest.mark.parametrize("whole, step", [([x], 1), ([], Rational(3, 4))])
def test_code_for_remainders_gives_their_values(expr, whole, step):
    function = lambdify(x, without_subtracted_remainders(expr, whole), "math")
    for point in (k * step for k in range(13)):
        assert function(float(point)) == pytest.approx(float(expr.subs(x, point)))
