"""The order of growth of a solution."""

from __future__ import annotations

from sympy import Expr, Order, S

from ..plugin.selection import forward
from ..reading.arguments import read_problem
from ..reading.kinds import Direction, Equations, Given, Index, Unknowns
from .akra_bazzi import dividing_growth
from .costs import read_running_time, upper_bound, without_orders
from .magnitudes import leading_term


def growth_rate(
    f: Equations,
    y: Unknowns,
    init: Given = None,
    *,
    start: Index | None = None,
    stop: Index | None = None,
    direction: Direction = "forward",
) -> Expr | dict[Expr, Expr] | None:
    """
    Return the ``g(n)`` for which the solution is ``Θ(g(n))``.

    Examples
    ========

    >>> from sympy import Function, Symbol
    >>> from sympy_classic_rsolve import growth_rate
    >>> T, n = Function("T"), Symbol("n", integer=True)
    >>> growth_rate(T(n) - T(n/3) - T(2*n/3) - n, T(n))
    n*log(n)
    """
    f, is_bound = without_orders(f)
    problem = forward(
        read_problem(f, y, init, {"start": start, "direction": direction})
    )
    if stop is not None:
        raise ValueError("an equation that stops has no behaviour at infinity")
    if len(problem.unknowns) > 1 or not (time := read_running_time(problem)):
        raise NotImplementedError("the growth needs one linear equation")
    terms, cost, n = time
    cost = upper_bound(cost, n) if is_bound else cost
    if problem.init or not leading_term(cost or S.One, n).bounds()[0].is_positive:
        raise NotImplementedError("the growth needs a positive cost and no values")
    index = problem.unknowns[0].args[0]
    size = dividing_growth(terms, cost, n).size.scale(n).xreplace({n: index})
    return Order(size, (index, S.Infinity)) if is_bound else size
