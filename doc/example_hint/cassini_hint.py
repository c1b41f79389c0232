"""A hint for the equation y(n + 2)*y(n) = y(n + 1)**2 + 1."""

from sympy import chebyshevu

from sympy_classic_rsolve import RecurrenceSolver


class CassiniSolver(RecurrenceSolver):
    priority = 55  # ahead of "nonlinear"

    def matches(self, problem):
        unknown, *others = problem.unknowns
        if others or len(unknown.args) != 1:
            return False
        y, (n,) = unknown.func, unknown.args
        cassini = y(n + 2) * y(n) - y(n + 1) ** 2 - 1
        return problem.equations in [(cassini,), (-cassini,)]

    def solve(self, problem):
        (n,) = problem.unknowns[0].args
        a, b = problem.constants  # y(0) and y(1)
        x = (a**2 + b**2 + 1) / (2 * a * b)
        return b * chebyshevu(n - 1, x) - a * chebyshevu(n - 2, x)
