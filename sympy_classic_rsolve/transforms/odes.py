"""From a recurrence to the equation of its generating function, and back."""

from __future__ import annotations

from typing import Any

from sympy import (
    Add,
    Basic,
    Dummy,
    Eq,
    Expr,
    KroneckerDelta,
    Poly,
    S,
    Sum,
    Symbol,
    cos,
    cosh,
    exp,
    factorial,
    rf,
    sin,
    sinh,
)
from sympy.polys.rings import PolyElement

from ..algebra.fields import is_rational_in, rational_functions
from ..algebra.names import as_typed, name_bound_variables, names_in
from ..algebra.rational_functions import RationalFunction, clear_denominators
from ..algebra.tidying import expanded, factored
from ..functions.derivative import nth_derivative
from ..methods.linear import best_space
from ..methods.spitzer.coefficients import rational_coefficient
from ..methods.spitzer.series_sums import generating_sum
from ..methods.spitzer.transform import (
    exponential_transform,
    first_value_terms,
    inverse_transform,
    ordinary_transform,
)
from ..problems.linear import LinearProblem
from ..reading.arguments import read_problem, read_unknown
from ..reading.differential import read_function, read_ode
from ..reading.expressions import as_functions, read_equation, read_expr
from ..reading.kinds import Equations, Scalar, SeriesKind
from ..solutions.space import Task
from .factors import linear_problem
from .pdes import from_pde, to_pde


def is_exponential(kind: Any) -> bool:
    if kind not in ("ordinary", "exponential"):
        raise ValueError(f"kind must be 'ordinary' or 'exponential', not {kind!r}")
    return bool(kind == "exponential")


def polynomial_form(linear: LinearProblem) -> tuple[list[PolyElement], Expr]:
    """Return the coefficients as polynomials, and their right side."""
    recurrence = linear.recurrence
    if not recurrence.is_rational:
        raise ValueError(
            "the transform needs coefficients that are rational in the index"
        )
    *polys, gain = clear_denominators(
        rational_functions([*recurrence.coefficients, S.One], recurrence.index)
    )
    return polys, linear.rhs * factored(RationalFunction(gain))


def recurrence_to_ode(
    f: Equations, y: Expr, func: Expr, kind: SeriesKind = "ordinary", point: Scalar = 0
) -> Eq:
    r"""
    Return the differential equation of the generating function of a recurrence.

    Explanation
    ===========

    With ``func`` as $g(z)$, the function is the sum of $y(n) (z - point)^n$ over
    $n \ge 0$. The exponential kind divides each term by $n!$, so that $y(n)$ is
    the n-th derivative at the point: this is Spitzer's transform.

    The recurrence is taken to hold wherever its lowest index is 0 or more. In
    the ordinary kind, the first values ``y(0), y(1), ...`` stand on the right.

    With several indices, the exponential kind gives a partial differential equation
    in as many variables. ``point`` may then be a tuple.

    Examples
    ========

    >>> from sympy import Function, symbols
    >>> from sympy_classic_rsolve import recurrence_to_ode
    >>> y, g = Function("y"), Function("g")
    >>> n, z = symbols("n z")
    >>> recurrence_to_ode(y(n + 2) - y(n + 1) - y(n), y(n), g(z))
    Eq((-z**2 - z + 1)*g(z), z*(-y(0) + y(1)) + y(0))
    >>> recurrence_to_ode(y(n + 1) - (n + 1)*y(n), y(n), g(z), "exponential")
    Eq((1 - z)*Derivative(g(z), z) - g(z), 0)

    See Also
    ========

    ode_to_recurrence, generating_function
    """
    exponential = is_exponential(kind)
    problem = read_problem(f, y)
    if len(problem.unknowns[0].args) > 1:
        if not exponential:
            raise ValueError("with several indices, kind must be 'exponential'")
        return to_pde(problem, func, point)
    z, centre = read_function(func), read_expr(point, "point")
    linear = linear_problem(problem, "recurrence_to_ode")
    n, order, t = linear.recurrence.index, linear.recurrence.order, Dummy("t")
    if any(z in e.free_symbols for e in problem.equations):
        raise ValueError(
            f"the variable {z} of the function already occurs in the recurrence"
        )
    polys, rhs = polynomial_form(linear)
    term = rhs / factorial(n) if exponential else rhs
    forcing = generating_sum(term, n, 0, t)
    if forcing is None:
        k = Dummy("k", integer=True)
        forcing = Sum(term.xreplace({n: k}) * t**k, (k, 0, S.Infinity))
    if exponential:
        operator = exponential_transform(polys, t)
    else:
        operator = ordinary_transform(polys, t)
        initial = [y.subs(linear.indexing.typed, j) for j in range(order)]
        forcing = Add(
            forcing * t**order,
            *(c * t**j for j, c in enumerate(first_value_terms(polys, initial))),
        )
    moved = {t: z - centre}
    left = Add(
        *(
            expanded(c.numer).xreplace(moved) * func.diff(z, j)
            for j, c in enumerate(operator.coefficients)
        )
    )
    right = name_bound_variables(
        forcing.xreplace(moved), names_in([*problem.equations, func, centre])
    )
    return Eq(left, right, evaluate=False)


def ode_to_recurrence(
    eq: Basic, func: Expr, y: Expr, kind: SeriesKind = "ordinary", point: Scalar = 0
) -> Eq:
    r"""
    Return the recurrence of the Taylor coefficients of a differential equation.

    Explanation
    ===========

    ``y(n)`` is the coefficient of $(z - point)^n$ in ``func``, or for the
    exponential kind the n-th derivative at the point. The lowest term of the
    result is ``y(n)``, and it holds for $n \ge 0$. The equation may also bind
    the first few terms among themselves, which the recurrence does not show. A
    homogeneous equation in several variables gives a partial recurrence.

    Examples
    ========

    >>> from sympy import Function, symbols
    >>> from sympy_classic_rsolve import ode_to_recurrence
    >>> y, g = Function("y"), Function("g")
    >>> n, z = symbols("n z")
    >>> ode_to_recurrence(g(z).diff(z, 2) - z*g(z), g(z), y(n))
    Eq((n + 2)*(n + 3)*y(n + 3) - y(n), 0)
    >>> ode_to_recurrence(g(z).diff(z) - (1 + z)*g(z), g(z), y(n), "exponential")
    Eq((-n - 1)*y(n) - y(n + 1) + y(n + 2), 0)

    See Also
    ========

    recurrence_to_ode, dsolve_series
    """
    exponential = is_exponential(kind)
    unknown = as_functions(read_unknown(y), [y])
    if len(unknown.args) > 1:
        return from_pde(read_equation(eq), func, unknown, point, exponential)
    ode, centre = read_ode(eq, func), read_expr(point, "point")
    (typed,), n, t = unknown.args, Dummy("n", integer=True), Dummy("t")
    moved = [e.xreplace({ode.x: t + centre}) for e in (*ode.coefficients, ode.rhs)]
    if any(typed in e.free_symbols for e in moved):
        raise ValueError(
            f"the index {typed} already occurs in the differential equation"
        )
    if not all(is_rational_in(c, t) for c in moved[:-1]):
        raise ValueError("the transform needs coefficients that are rational functions")
    *polys, gain = clear_denominators(rational_functions([*moved[:-1], S.One], t))
    recurrence, low = inverse_transform(polys, n, unknown.func)
    coefficients = list(recurrence.coefficients)
    rhs = _taylor_term((moved[-1] * gain.as_expr()).cancel(), t, n, low)
    if exponential:
        # Multiply by the factorial that leaves the coefficients polynomials.
        scaled = [c / rf(n + 1, i) for i, c in enumerate(coefficients)]
        *polys, gain = clear_denominators(rational_functions([*scaled, S.One], n))
        coefficients = [factored(RationalFunction(poly)) for poly in polys]
        rhs = (rhs * factorial(n) * factored(RationalFunction(gain))).combsimp()
    left = Add(
        *(
            c.xreplace({n: typed}) * y.subs(typed, typed + i)
            for i, c in enumerate(coefficients)
        )
    )
    return Eq(
        left,
        name_bound_variables(as_typed(rhs, n, typed), names_in([*moved, unknown])),
        evaluate=False,
    )


def _taylor_term(function: Expr, t: Symbol, n: Symbol, low: int) -> Expr:
    """Return the coefficient of ``t**(n - low)``, for ``n >= 0``."""
    if function.is_polynomial(t):
        terms = Poly(function, t).terms()
        return Add(
            *(c * KroneckerDelta(n, k + low) for (k,), c in terms if k + low >= 0)
        )
    if function.is_rational_function(t) or function.has(exp, sin, cos, sinh, cosh):
        if (closed := _taylor_formula(function, t, n, -low)) is not None:
            return closed
    return (
        nth_derivative(function * t**low, t, n) / factorial(n)
        if low > 0
        else nth_derivative(function, t, n - low) / factorial(n - low)
    )


def _taylor_formula(function: Expr, t: Symbol, n: Symbol, offset: int) -> Expr | None:
    """Return the coefficient of ``t**(n + offset)`` in an elementary function."""
    if function.is_rational_function(t):
        (rational,) = rational_functions([function], t)
        return rational_coefficient(
            rational
            / rational.ring.gens[0] ** max(offset, 0)
            * rational.ring.gens[0] ** max(-offset, 0),
            n,
            Task(0, best_space),
        )
    total = []
    for term in Add.make_args(function.rewrite(sin, cos, sinh, cosh, exp).expand()):
        size, varying = term.as_independent(t, as_Add=False)
        rate, power = (t * varying.diff(t) / varying).expand().as_coeff_Add()[::-1]
        rate = rate / t
        if t in rate.free_symbols or not power.is_Integer or power < 0:
            return None
        m = n + offset - power
        total.append(
            size * (rate**m / factorial(m) if rate != 0 else KroneckerDelta(m, 0))
        )
    return Add(*total)
